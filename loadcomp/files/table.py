"""A table of text: any usual separator and decimal mark, a title above the header, empty rows."""

import csv
import io
import re
import unicodedata
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from itertools import islice

from loadcomp.files.errors import InputError, quoted, unknown
from loadcomp.files.numbers import POINT, NumberStyle, parse_number
from loadcomp.files.source import Source

MAX_ROWS = 100_000
MAX_COLUMNS = 400
_HEADER_WITHIN = 50  # rows from the top
_SEPARATORS = ",;\t|"
_REMARKS = ("remark", "remarks", "note", "notes", "comment", "comments")  # the only columns that are passed over
_COMMENT = re.compile(r"#(?![A-Z/0#]+[!?]?$)")  # but not #DIV/0! or #N/A, which is a row that has gone wrong
_NAME_AND_UNIT = re.compile(r"([^(\[]*)[(\[]([^)\]]*)[)\]]")
_UNIT_SPELLINGS = {"°": "deg", "degrees": "deg", "tonnes": "t", "metres": "m", "t·m/cm": "tm/cm"}


@dataclass(frozen=True)
class Row:
    """One row's cells by column name. `line` is the row's number as an editor or a spreadsheet shows it."""

    file: str
    line: int
    cells: Mapping[str, str]
    style: NumberStyle

    def error(self, cause: str) -> InputError:
        return InputError(cause, self.file, f"row {self.line}")

    def text(self, column: str) -> str:
        return self.cells.get(column, "")

    def optional_number(self, column: str) -> float | None:
        return self.number(column) if self.text(column) else None

    def number(self, column: str) -> float:
        if not (cell := self.cells.get(column)):
            raise self.error(f"{column} is empty")
        try:
            return parse_number(cell, self.style)
        except InputError as error:
            raise self.error(f"{column}: {error.cause}") from None

    def non_negative(self, column: str) -> float:
        if (value := self.number(column)) < 0:
            raise self.error(f"{column} is {value:g}, and cannot be negative")
        return value


@dataclass(frozen=True)
class Table:
    columns: tuple[str, ...]
    rows: tuple[Row, ...]


def read_table(
    source: Source, required: Mapping[str, str], optional: Mapping[str, str] | None = None, *, numbered: bool = False
) -> Table:
    """Read a table whose columns are given as name -> unit. With `numbered`, a number may head a column too."""
    text = source.text()
    units = {**required, **(optional or {})}
    try:
        separator, header_line, header = _find_header(source.name, text, required, units)
        columns = _column_names(source.name, header_line, header, units, numbered)
        if missing := [name for name in required if name not in columns]:
            raise InputError(f"the header lacks {', '.join(missing)}", source.name, f"row {header_line}")
        body = list(islice(_filled_rows(text, separator, after=header_line), MAX_ROWS + 1))
    except csv.Error as error:
        raise InputError(f"this is not a readable table: {error}", source.name) from None
    if len(body) > MAX_ROWS:
        raise InputError(f"the table has more than the limit of {MAX_ROWS} rows", source.name)
    style = POINT
    if any("," in "".join(cells) for _, cells in body):
        style = NumberStyle.shown_by((cell for _, cells in body for cell in cells), "." if separator == "," else ",")
    rows, unnamed = [], [index for index, name in enumerate(columns) if not name]
    for line, cells in body:
        row = Row(source.name, line, dict(zip(columns, cells, strict=False)), style)
        if any(cells[len(columns) :]) or any(cells[index] for index in unnamed if index < len(cells)):
            raise row.error("a value stands under no heading; is a decimal comma being taken for a separator?")
        if cells != header:
            rows.append(row)
    if not rows:
        raise InputError("the table has no rows under its header", source.name)
    return Table(tuple(name for name in columns if name and name not in _REMARKS), tuple(rows))


def _filled_rows(text: str, separator: str, after: int = 0) -> Iterator[tuple[int, list[str]]]:
    reader = csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=True)
    for raw in reader:
        if reader.line_num <= after:
            continue
        cells = [cell.strip() for cell in raw]
        if any(cells) and not _COMMENT.match(cells[0]):
            yield reader.line_num, cells


def _name_and_unit(heading: str) -> tuple[str, str]:
    heading = unicodedata.normalize("NFKC", heading).casefold()
    split = _NAME_AND_UNIT.fullmatch(heading)
    name, unit = (split[1], split[2].replace(" ", "")) if split else (heading, "")
    name = re.sub(r"(?<=\w)[\s-]+(?=\w)", "_", name.strip())
    return {"draft": "draught"}.get(name, name), _UNIT_SPELLINGS.get(unit, unit)


def _find_header(
    file: str, text: str, required: Mapping[str, str], units: Mapping[str, str]
) -> tuple[str, int, list[str]]:
    """The first row that names every required column under some separator, or else the nearest to it."""
    most_known, best = 0, None
    for separator in _SEPARATORS:
        for line, cells in islice(_filled_rows(text, separator), _HEADER_WITHIN):
            known = units.keys() & {_name_and_unit(cell)[0] for cell in cells[:MAX_COLUMNS]}
            if known >= required.keys():
                return separator, line, cells
            if len(known) > most_known:
                most_known, best = len(known), (separator, line, cells)
    if best is None:
        raise InputError(f"no header row was found; it must name {', '.join(required)}", file)
    return best


def _column_names(file: str, line: int, header: list[str], units: Mapping[str, str], numbered: bool) -> list[str]:
    if len(header) > MAX_COLUMNS:
        raise InputError(f"the table has more than the limit of {MAX_COLUMNS} columns", file, f"row {line}")
    names: list[str] = []
    for heading in header:
        name, unit = _name_and_unit(heading)
        if numbered and re.fullmatch(r"\d{1,3}([.,]\d+)?(e[+-]\d\d)?°?", name, re.ASCII):
            name = f"{float(name.rstrip('°').replace(',', '.')):g}"
        elif name and name not in units and name not in _REMARKS:
            raise InputError(unknown("column", heading, units), file, f"row {line}")
        elif unit and unit != units.get(name):
            raise InputError(f"column {quoted(heading)} must be in {units.get(name) or 'words'}", file, f"row {line}")
        if name and name in names:
            raise InputError(f"column {quoted(heading)} appears twice", file, f"row {line}")
        names.append(name)
    return names
