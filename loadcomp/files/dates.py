"""Dates as people write them, where only one day can be meant."""

import datetime as dt
import re

from loadcomp.files.errors import InputError, quoted


def parse_date(text: str) -> dt.date:
    parts = re.fullmatch(r"(\d{1,4})([-./])(\d{1,2})\2(\d{1,4})", text.strip(), re.ASCII)
    if not parts or 4 not in (len(parts[1]), len(parts[4])):
        raise InputError(f"{quoted(text)} is not a date; write it as 2027-03-21")
    first, month, last = int(parts[1]), int(parts[3]), int(parts[4])
    if len(parts[1]) == 4:
        year, day = first, last
    else:
        year, day = last, first
        # Dotted dates put the day first everywhere. Slashes and dashes differ from country to country.
        if parts[2] != "." and day <= 12 and month != day:
            if month <= 12:
                raise InputError(f"{quoted(text)} could be day or month first; write it as 2027-03-21")
            day, month = month, day
    try:
        return dt.date(year, month, day)
    except ValueError:
        raise InputError(f"{quoted(text)} is not a day in the calendar") from None
