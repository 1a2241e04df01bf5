"""The typed line that sets a tank's level: `85%`, `1.20m`, `u0.30`, `120m3` or `188t`."""

import datetime as dt
import re

from loadcomp import figures
from loadcomp.files.errors import InputError, quoted
from loadcomp.files.numbers import parse_number
from loadcomp.loading import entries
from loadcomp.loading.condition import MEASURES, Condition, TankEntry
from loadcomp.loading.tanks import tank_load
from loadcomp.ship.folder import Ship

ALL = "all"
UNITS = "85% · 1.2m sounding · u0.3 ullage · 120m3 · 188t · d1.005 density"
_WORDS: dict[str, dict[str, object]] = {
    "empty": {"percent": 0.0},
    "full": {"percent": 100.0},
    "max": {"free_surface": "max"},
    "actual": {"free_surface": None},
}
_PREFIXES = {
    "s": "sounding",
    "sounding": "sounding",
    "u": "ullage",
    "ullage": "ullage",
    "d": "density",
    "density": "density",
}
_SUFFIXES = {"%": "percent", "m": "sounding", "cm": "sounding", "m3": "volume", "m³": "volume", "t": "mass"}
_TERM = re.compile(r"\s*(?:(empty|full|max|actual)|([a-z]*)\s*([-−]?[\d.,]+)\s*(%|m3|m³|cm|m|t)?)(?=\s|$)")


def apply_line(
    ship: Ship, condition: Condition, selected: str, line: str, now: dt.datetime
) -> tuple[Condition, str, str]:
    """The condition after the line, the tank that it set, and what it did. The line may begin with a tank's id."""
    text, tank = line.strip().casefold(), selected
    if text == ALL:
        if not condition.tanks:
            raise InputError("no tank has a level to confirm")
        confirmed = entries.with_tanks_confirmed(condition, list(condition.tanks), now)
        return confirmed, tank, "every level confirmed as still true"
    for name in sorted(ship.tank_tables, key=len, reverse=True):
        rest = text.removeprefix(f"{name.casefold()} ")
        if rest != text and rest.strip() not in _SUFFIXES:
            text, tank = rest, name
            break
    before = condition.tanks.get(tank)
    given = _terms(text)
    if given.keys() & set(MEASURES):
        kept = {"density": before.density, "free_surface": before.free_surface} if before else {}
        entry = TankEntry.checked({**kept, **given, "read_at": now})
    elif before is None:
        raise InputError(f"{tank} has no level yet: {UNITS}")
    else:
        # A new density says nothing of the level, which keeps its age. An empty line confirms the level.
        entry = before.replace(**given) if given else before.replace(source="typed", read_at=now)
    changed = entries.with_tank(ship, condition, tank, entry)
    load = tank_load(ship, ship.particulars.tank_by_id[tank], entry)
    level = f"{figures.plain(load.percent, 1)} %, sounding {figures.plain(load.sounding)} m"
    return changed, tank, f"{tank} at {level}, {figures.plain(load.contents.mass, 1)} t"


def _terms(text: str) -> dict[str, object]:
    given: dict[str, object] = {}
    while text.strip():
        if not (term := _TERM.match(text)):
            raise InputError(f"{quoted(text.strip())} is not a level: {UNITS}")
        word, prefix, number, unit = term.groups()
        found = _WORDS[word] if word else _figure(prefix, number, unit or "")
        if found.keys() & given.keys():
            raise InputError(f"the {next(iter(found))} is given twice")
        given.update(found)
        text = text[term.end() :]
    return given


def _figure(prefix: str, number: str, unit: str) -> dict[str, object]:
    value = parse_number(number) / (100 if unit == "cm" else 1)
    if not prefix and (unit or value == 0):
        return {_SUFFIXES.get(unit, "percent"): value}
    if prefix in _PREFIXES and unit in (("",) if prefix[0] == "d" else ("", "m", "cm")):
        return {_PREFIXES[prefix]: value}
    raise InputError(f"{quoted(prefix + number + unit)} needs a unit: {UNITS}")
