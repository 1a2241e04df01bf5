"""From a gauge's value to the volume in its tank, and back again for the simulator."""

import math
from typing import NamedTuple

from loadcomp.gauges.gauge_map import Gauge
from loadcomp.ship.quantities import GRAVITY
from loadcomp.ship.tank_table import TankTable

NOISE = 0.02  # of the tank's range: this far beyond empty or full is still a reading
_LOW_SENSOR = 0.15  # m: under a pressure sensor this low, the level is taken to be at it


class Attitude(NamedTuple):
    trim_slope: float = 0.0  # trim ÷ Lpp
    heel: float = 0.0  # degrees


def in_range(gauge: Gauge, table: TankTable, density: float, value: float) -> bool:
    if gauge.measures in ("percent", "volume"):
        share = value / (100 if gauge.measures == "percent" else table.capacity)
    else:
        share = _sounding(gauge, table, density, value) / table.depth
    lowest = gauge.height / table.depth if gauge.measures == "pressure" else 0.0
    return lowest - NOISE <= share <= 1 + NOISE + 1e-6


def volume_of(gauge: Gauge, table: TankTable, density: float, value: float, attitude: Attitude) -> float | str:
    """In m³, or a word for why the value gives none."""
    if not in_range(gauge, table, density, value):
        return "out_of_range"
    if gauge.measures in ("percent", "volume"):
        return min(max(value * table.capacity / 100 if gauge.measures == "percent" else value, 0.0), table.capacity)
    sounding = _sounding(gauge, table, density, value)
    if gauge.measures == "pressure":
        if gauge.height > _LOW_SENSOR and sounding <= gauge.height + 0.005:
            return "uncovered"
        sounding = max(sounding, gauge.height)
    if sounding <= 1e-6:
        return 0.0
    return table.at_sounding(sounding + _correction(gauge, table, sounding, attitude)).volume


def value_for(gauge: Gauge, table: TankTable, density: float, volume: float, attitude: Attitude) -> float:
    if gauge.measures in ("percent", "volume"):
        return 100 * volume / table.capacity if gauge.measures == "percent" else volume
    sounding = table.at_volume(volume).sounding
    sounding = max(sounding - _correction(gauge, table, sounding, attitude), 0.0) if volume else 0.0
    if gauge.measures == "pressure":
        return max(sounding - gauge.height, 0.0) * density * GRAVITY
    return sounding if gauge.measures == "sounding" else table.depth - sounding


def _sounding(gauge: Gauge, table: TankTable, density: float, value: float) -> float:
    if gauge.measures == "pressure":
        return gauge.height + value / (density * GRAVITY)  # kPa over t/m³ × m/s²
    return value if gauge.measures == "sounding" else table.depth - value


def _correction(gauge: Gauge, table: TankTable, sounding: float, attitude: Attitude) -> float:
    """The surface tilts about its own centre, which the table gives as the centre of a thin layer."""
    if gauge.position is None:
        return 0.0
    step = 0.02 * table.depth
    middle = min(max(sounding, step), table.depth - step)
    under, over = table.at_sounding(middle - step), table.at_sounding(middle + step)
    x, y = over.lcg, over.tcg
    if (layer := over.volume - under.volume) > 0:
        x, y = (
            (over.volume * x - under.volume * under.lcg) / layer,
            (over.volume * y - under.volume * under.tcg) / layer,
        )
    return (gauge.position[0] - x) * attitude.trim_slope - (gauge.position[1] - y) * math.tan(
        math.radians(attitude.heel)
    )
