"""Ships to be floated, many at once, and how far each is from balance at a trial waterline."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from loadcomp.geometry.cuts import AREA, IXX, IXY, IYY, MX, MY, SX, SY, VOLUME, Solids
from loadcomp.geometry.mesh import Ints
from loadcomp.geometry.roots import bracketed_root
from loadcomp.ship.grid import Floats


@dataclass(frozen=True)
class DeckWater:
    """Water that stands `height` above the lowest of `deck_edge`, or above the sea once that point is under."""

    rooms: Floats  # permeability, by solid and body
    height: Floats
    deck_edge: Floats  # by axis, body and point


@dataclass(frozen=True)
class HeldWater:
    """A fixed volume under one free surface."""

    rooms: Floats
    volume: Floats


@dataclass(frozen=True)
class Bodies:
    """The last axis of each array runs over the bodies."""

    solids: Solids
    buoyancy: Floats  # by solid: 1 for the hull, and minus its permeability for a room open to the sea
    volume: Floats  # displaced when intact
    centre: Floats  # of gravity
    water: DeckWater | HeldWater | None = None


class Balance(NamedTuple):
    """The net buoyancy at a trial waterline, with its derivatives by the plane's c, a and b."""

    excess: Floats  # m³ more than she needs
    moment: Floats  # about G, by axis
    excess_by: Floats
    moment_by: Floats  # by axis, then by c, a and b
    inner: Floats  # c of the water's surface inside
    inner_miss: Floats  # how far that surface must still move
    inner_by: Floats


def balance(bodies: Bodies, which: Ints, planes: Floats, inner: Floats, exact_inner: bool) -> Balance:
    """`inner` is a guess at a held volume's surface. Unless `exact_inner`, its error is corrected to first order."""
    values, slopes = _linearised(bodies.solids.cut(planes, bodies.buoyancy[:, which]), planes)
    water, miss, inner_by = bodies.water, np.zeros(len(which)), np.zeros((3, len(which)))
    if water is None:
        inner, inner_by[0] = planes[0], 1.0
    else:
        if isinstance(water, DeckWater):
            inner, inner_by = _deck_water_surface(water, which, planes)
        elif exact_inner:
            inner = level_holding(bodies.solids, water.rooms[:, which], water.volume[which], planes[1:], inner)
        surface = np.vstack([inner, planes[1:]])
        held, held_slopes = _linearised(bodies.solids.cut(surface, water.rooms[:, which]), surface)
        if isinstance(water, HeldWater):
            area = np.maximum(held_slopes[0, 0], 1e-6)
            miss, inner_by[1:] = (water.volume[which] - held[0]) / area, -held_slopes[0, 1:] / area
        by_level = held_slopes[:, 0].copy()
        held_slopes[:, 0] = 0.0
        values, slopes = values - held - by_level * miss, slopes - held_slopes - by_level[:, None] * inner_by
    centre = bodies.centre[:, which]
    return Balance(
        excess=values[0] - bodies.volume[which],
        moment=values[1:] - centre * values[0],
        excess_by=slopes[0],
        moment_by=slopes[1:] - centre[:, None] * slopes[0],
        inner=inner,
        inner_miss=miss,
        inner_by=inner_by,
    )


def level_holding(solids: Solids, weights: Floats, volume: Floats, tilt: Floats, guess: Floats) -> Floats:
    """c of the plane with slopes `tilt` that has this volume under it."""

    def surplus(which: Ints, level: Floats) -> tuple[Floats, Floats]:
        cut = solids.cut(np.vstack([level, tilt[:, which]]), weights[:, which])
        return cut[VOLUME] - volume[which], cut[AREA]

    return bracketed_root(surplus, guess, *level_range(solids, tilt), tolerance=1e-4)


def level_range(solids: Solids, tilt: Floats) -> tuple[Floats, Floats]:
    """c of planes that are clear under, and clear over, every solid. At large heel these are far from the hull's z."""
    ends = np.array([solids.low[:2, None] * tilt, solids.high[:2, None] * tilt])
    return solids.low[2] - ends.max(axis=0).sum(axis=0) - 1, solids.high[2] - ends.min(axis=0).sum(axis=0) + 1


def heights_above(points: Floats, planes: Floats) -> Floats:
    """True vertical heights. `points` is by axis, plane (or one for all) and point."""
    c, a, b = planes[..., None]
    heights: Floats = (points[2] - c - a * points[0] - b * points[1]) / np.sqrt(1 + a * a + b * b)
    return heights


def _linearised(cut: Floats, planes: Floats) -> tuple[Floats, Floats]:
    """Volume and moments, and their derivatives, which are the waterplane's own moments."""
    slopes = np.empty((4, 3, cut.shape[1]))
    slopes[:3] = cut[[[AREA, SX, SY], [SX, IXX, IXY], [SY, IXY, IYY]]]
    slopes[3] = planes[0] * slopes[VOLUME] + planes[1] * slopes[MX] + planes[2] * slopes[MY]
    return cut[:4], slopes


def _deck_water_surface(water: DeckWater, which: Ints, planes: Floats) -> tuple[Floats, Floats]:
    (c, a, b), (x, y, z), height = planes, water.deck_edge[:, which], water.height[which]
    levels = z - a[:, None] * x - b[:, None] * y
    lowest = np.arange(len(which)), levels.argmin(axis=1)
    dry, norm = levels[lowest] > c, np.sqrt(1 + a * a + b * b)
    slopes = np.array([~dry, height * a / norm - dry * x[lowest], height * b / norm - dry * y[lowest]])
    return np.maximum(levels[lowest], c) + height * norm, slopes
