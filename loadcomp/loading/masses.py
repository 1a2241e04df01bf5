"""Masses and their common centre."""

from collections.abc import Iterable
from math import fsum
from operator import itemgetter, mul
from typing import NamedTuple


class Mass(NamedTuple):
    mass: float
    lcg: float
    tcg: float
    vcg: float


_NOTHING = Mass(0.0, 0.0, 0.0, 0.0)


def combined(parts: Iterable[tuple[float, float, float, float]]) -> Mass:
    """The sums are exact, so the order of the entries cannot change a verdict."""
    items = list(parts)
    masses, *arms = (list(map(itemgetter(column), items)) for column in range(4))
    total = fsum(masses)
    return Mass(total, *(fsum(map(mul, masses, arm)) / total for arm in arms)) if total else _NOTHING


def tidy(value: float) -> float:
    """A sum of decimal figures without its binary noise, so that a lane or a deck can be filled exactly."""
    return round(value, 9)
