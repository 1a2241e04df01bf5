"""Reading departures back. None of this needs the ship."""

from collections.abc import Iterator
from pathlib import Path
from typing import Any

from loadcomp.logbook.database import reading

PLAIN_COLUMNS = (
    "id", "time", "ship", "demonstration", "master", "from_port", "to_port", "verdict", "reason", "displacement",
    "draught", "trim", "heel", "kg_fluid", "gm", "max_kg", "kg_margin", "hs", "passengers", "crew", "persons",
    "vehicles", "simulated",
)  # fmt: skip
Summary = dict[str, Any]
_PAGE = 1000


def departures(log: Path) -> Iterator[Summary]:
    """The plain columns of every departure, oldest first. It reads by pages, so a slow reader never locks the log."""
    return _by_pages(log, PLAIN_COLUMNS)


def whole_departures(log: Path) -> Iterator[Summary]:
    """The same, with what each was computed from."""
    return _by_pages(log, (*PLAIN_COLUMNS, "ship_digest", "condition"))


def ship_files(log: Path, digest: str) -> dict[str, bytes]:
    with reading(log) as db:
        return dict(db.execute("SELECT path, CAST(data AS BLOB) FROM ship_files WHERE digest = ?", [digest]).fetchall())


def _by_pages(log: Path, columns: tuple[str, ...]) -> Iterator[Summary]:
    after = 0
    while page := _select(log, "WHERE id > ? ORDER BY id LIMIT ?", [after, _PAGE], columns):
        yield from page
        after = page[-1]["id"]


def latest_departures(log: Path, count: int, skip: int = 0) -> list[Summary]:
    """One page, newest first. A log that is not there yet has no departures."""
    return _select(log, "ORDER BY id DESC LIMIT ? OFFSET ?", [count, skip]) if log.exists() else []


def is_last_departure(log: Path, stored_condition: str) -> bool:
    return log.exists() and bool(
        _select(log, "WHERE id = (SELECT max(id) FROM departures) AND condition = ?", [stored_condition])
    )


def _select(log: Path, clause: str, values: list[Any], columns: tuple[str, ...] = PLAIN_COLUMNS) -> list[Summary]:
    with reading(log) as db:
        if not db.table("departures").exists():
            return []
        return list(db.query(f"SELECT {', '.join(columns)} FROM departures {clause}", values))
