"""A logged departure as one row of a table."""

from loadcomp import figures
from loadcomp.logbook.queries import Summary

HEADINGS = ("No", "Time (UTC)", "Voyage", "Verdict", "Margin", "Trim", "Δ t", "Persons", "Master", "Reason")
ALIGNMENT = "><<<><>><<"


def departure_cells(row: Summary) -> tuple[str, ...]:
    kg, limit = _number(row["kg_fluid"]), _number(row["max_kg"])
    return (
        str(row["id"]),
        _printable(row["time"])[:16].replace("T", " "),
        f"{_printable(row['from_port'])} → {_printable(row['to_port'])}",
        _printable(row["verdict"]).upper()
        + (" (simulated)" if row["simulated"] else " (demo)" if row["demonstration"] else ""),
        "no limit" if kg is None or limit is None else f"{figures.margin(kg, limit)} m",
        figures.NO_VALUE if (trim := _number(row["trim"])) is None else figures.trim_words(trim),
        figures.plain(_number(row["displacement"]), 0),
        _printable(row["persons"]),
        _printable(row["master"]),
        _printable(row["reason"] or ""),
    )


def departure_details(row: Summary) -> str:
    """What a narrow table has no room for."""
    cells = dict(zip(HEADINGS, departure_cells(row), strict=True))
    parts = [
        f"{cells['Master']}: {cells['Δ t']} t, {cells['Trim']}",
        f"KG {figures.up(_number(row['kg_fluid']))} m, limit {figures.down(_number(row['max_kg']))} m",
        f"{_printable(row['vehicles'])} vehicles, {cells['Persons']} persons",
    ]
    return " · ".join([*parts, f"Reason: {cells['Reason']}"] if cells["Reason"] else parts)


# A log may have been through other hands, so its cells are not trusted to be what was written.
def _printable(cell: object) -> str:
    return "".join(character if character.isprintable() else "�" for character in str(cell))


def _number(cell: object) -> float | None:
    return cell if isinstance(cell, float | int) and abs(cell) < 1e15 else None
