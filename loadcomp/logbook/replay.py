"""Computing each verdict again from what the log stored, and from nothing else."""

import json
from collections.abc import Iterator
from functools import lru_cache, partial
from pathlib import Path
from typing import Any, NamedTuple

from loadcomp.damage.direct import run_cases
from loadcomp.damage.flooding import Flooding
from loadcomp.damage.verdict import Direct, flooding_of, is_run_on, loading_of, with_direct
from loadcomp.files.errors import InputError
from loadcomp.loading.assess import assess
from loadcomp.loading.assessment import Assessment
from loadcomp.loading.condition import Condition
from loadcomp.logbook.queries import ship_files, whole_departures
from loadcomp.ship.folder import Ship, ship_from_files

# Far under anything that is shown, and far over what another processor's rounding can do.
_SAME_WITHIN = 1e-4
_FIGURES = ("displacement", "trim", "heel", "kg_fluid", "gm", "max_kg", "kg_margin", "hs")


class Replayed(NamedTuple):
    departure: int
    differences: list[str]


def replay(log: Path) -> Iterator[Replayed]:
    """Every departure, oldest first. One that cannot be computed again differs."""
    stored_ship = lru_cache(maxsize=4)(partial(_stored_ship, log))
    for row in whole_departures(log):
        try:
            differences = _differences(row, _judged(*stored_ship(row["ship_digest"]), row["condition"]))
        except (ValueError, TypeError, RecursionError) as error:
            differences = [f"it cannot be computed again: {error}"]
        yield Replayed(row["id"], differences)


def _stored_ship(log: Path, digest: str) -> tuple[Ship, Flooding | InputError | None]:
    ship = ship_from_files(ship_files(log, digest))
    if ship.digest != digest:
        raise InputError("the stored files of the ship are not those that were used")
    try:
        return ship, flooding_of(ship) if is_run_on(ship) else None
    except InputError as error:
        return ship, error


def _judged(ship: Ship, flooding: Flooding | InputError | None, stored_condition: str) -> Assessment:
    condition = Condition.checked(json.loads(stored_condition))
    result = assess(ship, condition)
    if flooding is None:
        return result
    direct: Direct
    try:
        direct = flooding if isinstance(flooding, InputError) else run_cases(flooding, loading_of(condition, result))
    except InputError as error:
        direct = error
    return with_direct(ship, condition, result, direct)


def _differences(row: dict[str, Any], result: Assessment) -> list[str]:
    def same(logged: float | None, computed: float | None) -> bool:
        return logged == computed if logged is None or computed is None else abs(logged - computed) <= _SAME_WITHIN

    differing = [name for name in _FIGURES if not same(row[name], getattr(result, name))]
    again = {"verdict": result.verdict.value, **{name: getattr(result, name) for name in differing}}
    return [
        f"{name} was logged as {row[name]!r}, and is {value!r}" for name, value in again.items() if row[name] != value
    ]
