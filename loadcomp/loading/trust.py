"""Which level to believe, where a tank has both an entry and a gauge."""

from collections.abc import Mapping
from typing import NamedTuple

from loadcomp import figures
from loadcomp.loading.condition import Condition, TankEntry
from loadcomp.loading.readings import Reading
from loadcomp.loading.tanks import tank_load
from loadcomp.rules.check import Check, doubt
from loadcomp.ship.folder import Ship

RULE = "SOLAS II-1/8.7.4"


class Trusted(NamedTuple):
    levels: Mapping[str, TankEntry]  # a tank that is not here is unknown
    disputed: Mapping[str, TankEntry]  # the gauge's level, where the typed one contradicts it


def trusted_levels(ship: Ship, condition: Condition) -> Trusted:
    if condition.readings is None:
        return Trusted(condition.tanks, {})
    levels, disputed = dict(condition.tanks), {}
    for tank, reading in condition.readings.tanks.items():
        if tank in condition.faulty_gauges:
            continue
        entry, volume = levels.pop(tank, None), reading.live_value(condition.clock)
        if entry and entry.override:
            levels[tank] = entry
            # A gauge that dies does not settle a dispute. Only a level typed since its last word does.
            if volume is None and reading.read_at and not (entry.read_at and entry.read_at >= reading.read_at):
                volume = reading.last_value if reading.value is None else reading.value
            if volume is not None and _contradicts(ship, tank, entry, volume):
                disputed[tank] = _from_gauge(entry, reading, volume)
        elif volume is not None:
            levels[tank] = _from_gauge(entry, reading, volume)
    return Trusted(levels, disputed)


def sensor_checks(ship: Ship, condition: Condition, trusted: Trusted) -> list[Check]:
    if (readings := condition.readings) is None:
        return []
    checks = []
    dead = [tank for tank in readings.tanks if tank not in trusted.levels and tank not in condition.faulty_gauges]
    if dead:
        detail = figures.some_of([f"{tank} {readings.tanks[tank].words(condition.clock)}" for tank in dead], 3)
        checks.append(doubt("gauges_live", "Gauges", RULE, detail, "Sound each such tank and type its level."))
    if readings.simulated and not ship.particulars.demonstration:
        detail = "they come from the simulator, and this is a real ship"
        checks.append(doubt("gauges_real", "Readings", RULE, detail, "Use her own gauges."))
    return checks


def sensor_notes(ship: Ship, condition: Condition, trusted: Trusted) -> list[str]:
    notes = [f"The gauge of {tank} is marked as faulty: {reason}" for tank, reason in condition.faulty_gauges.items()]
    if readings := condition.readings:
        if readings.simulated:
            notes.append("The readings are simulated.")
        if trusted.disputed:
            notes.append(f"The typed level contradicts the gauge of {', '.join(trusted.disputed)}.")
        for closure in ship.particulars.closures:
            if (state := readings.contact(closure.id, condition.clock)) not in (None, "secured"):
                notes.append(f"The contact on {closure.title} reads: {state}.")
    return notes


def _contradicts(ship: Ship, tank: str, entry: TankEntry, volume: float) -> bool:
    typed = tank_load(ship, ship.particulars.tank_by_id[tank], entry).volume
    allowed = ship.particulars.policy.gauge_tolerance_percent / 100 * ship.tank_tables[tank].capacity
    return abs(typed - volume) > allowed


def _from_gauge(entry: TankEntry | None, reading: Reading, volume: float) -> TankEntry:
    """The gauge gives the level. The density and the free surface setting are still the master's."""
    density, free_surface = (entry.density, entry.free_surface) if entry else (None, None)
    return TankEntry(volume=volume, density=density, free_surface=free_surface, source="gauge", read_at=reading.read_at)
