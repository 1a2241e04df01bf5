"""Righting-lever curves of many bodies at once.

Each is solved every 4°, with its slope. An interval is halved, down to a quarter of a degree, wherever a cubic would
not follow the curve; the cubics give the points in between.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from loadcomp.geometry.bodies import Bodies, HeldWater, heights_above, level_holding
from loadcomp.geometry.equilibrium import BY_HEEL, BY_RISE, INNER, LEVEL, LEVER, ROWS, SLOPE, settle
from loadcomp.geometry.mesh import Bools, Ints
from loadcomp.ship.grid import Floats

STRIDE = 4.0  # degrees
STEP = 0.25  # degrees
UPRIGHT = 0.001  # m: a lever under this at 0° is no list
_HALVINGS = 4
_WANDER = 0.0005  # m: how far a curve may be from a parabola, over an interval that is not halved
_BEND = 0.008  # m: and how far from its chord


@dataclass(frozen=True)
class Curves:
    """Each array has a row for each body, and a column for each STEP of heel towards its `side`. NaN beyond its end."""

    side: Floats  # 1 to starboard, -1 to port
    end: Floats  # degrees: where water finds a way in, or the curve was left off
    upright_slope: Floats  # GM, as the moment per radian over the intact displacement
    lever: Floats
    level: Floats
    slope: Floats
    lever_by_rise: Floats
    level_by_rise: Floats
    slope_by_rise: Floats

    @property
    def heels(self) -> Floats:
        return np.arange(self.lever.shape[1], dtype=np.float64) * STEP

    def levers(self, which: Ints, rise: Floats) -> Floats:
        """The curves with G raised. KG hardly moves the floating position at a given heel, so first order is enough."""
        raised: Floats = self.lever[which] + self.lever_by_rise[which] * rise[:, None].astype(self.lever.dtype)
        return raised

    def planes(self, which: Ints, heel: Floats, rise: Floats) -> Floats:
        """The sea's planes at these heels, in degrees. NaN where the heel is."""
        place = np.nan_to_num(heel) / STEP
        before = np.minimum(place.astype(np.intp), self.lever.shape[1] - 2)

        def at(values: Floats) -> Floats:
            low, high = values[which, before], values[which, before + 1]
            between: Floats = low + np.nan_to_num(high - low) * (place - before)
            return between

        level, slope = at(self.level) + rise * at(self.level_by_rise), at(self.slope) + rise * at(self.slope_by_rise)
        return np.where(np.isnan(heel), np.nan, [level, slope, np.tan(np.radians(self.side[which] * heel))])


def float_upright(bodies: Bodies, guess: Floats, rise: Floats | None = None) -> Floats:
    """`guess` has the rows c and a."""
    count = len(bodies.volume)
    inner = guess[0]
    if isinstance(bodies.water, HeldWater):
        tilt = np.array([guess[1], np.zeros(count)])
        inner = level_holding(bodies.solids, bodies.water.rooms, bodies.water.volume, tilt, inner)
    return settle(bodies, np.arange(count), np.zeros(count), np.vstack([guess, inner]), rise)


def trace(
    bodies: Bodies,
    guess: Floats,
    preferred_side: Floats,
    *,
    openings: Floats,
    weirs: Floats,
    rise: Floats,
    last_heel: float,
    enough: Callable[[Ints, Floats], Bools],
) -> Curves:
    """Curves towards the list, or towards `preferred_side` where a body floats upright.

    A curve ends where the sea reaches one of `openings`, or the water inside reaches one of the body's `weirs`.
    `enough(which, levers)` is given the levers at every STRIDE so far, and says which curves need go no further.
    """
    count = len(bodies.volume)
    nodes = [float_upright(bodies, guess, rise)]
    side = np.where(preferred_side * nodes[0][LEVER] > UPRIGHT, -preferred_side, preferred_side)

    def clearance(which: Ints, heel: Floats | float, position: Floats) -> Floats:
        tangent = np.tan(np.radians(side[which] * heel))
        outside = heights_above(openings, np.array([position[LEVEL], position[SLOPE], tangent]))
        inside = heights_above(weirs[:, which], np.array([position[INNER], position[SLOPE], tangent]))
        least: Floats = np.minimum(outside.min(axis=1), inside.min(axis=1))
        return least

    active = np.flatnonzero(np.isfinite(nodes[0][LEVER]))
    strides, lost = np.zeros(count, dtype=np.intp), np.zeros(count, dtype=bool)
    while len(nodes) < 2 or (len(active) and STRIDE * len(nodes) <= last_heel):
        heel, last = STRIDE * len(nodes), nodes[-1][:, active]
        turn = np.radians(STRIDE) * side[active]
        ahead = last[1:4] + turn * last[BY_HEEL + 1 : BY_RISE]
        if len(nodes) > 1:
            ahead += np.clip(turn / 2 * (last - nodes[-2][:, active])[BY_HEEL + 1 : BY_RISE], -0.3, 0.3)
        nodes.append(np.full((ROWS, count), np.nan))
        nodes[-1][:, active] = settle(bodies, active, np.radians(heel * side[active]), ahead, rise)
        strides[active] += 1
        lost[active] = np.isnan(nodes[-1][LEVER, active])
        active = active[clearance(active, heel, nodes[-1][:, active]) > 0]
        active = active[~enough(active, side[active, None] * np.array([node[LEVER, active] for node in nodes]).T)]

    fine = _refined(bodies, np.stack(nodes, axis=2).astype(np.float32), side, lost, rise)
    heels = np.radians(np.arange(fine.shape[2]) * STEP)
    across, up = (side * rise[1])[:, None], rise[2][:, None]
    return Curves(
        side=side,
        end=_ends(fine, strides, clearance),
        upright_slope=nodes[0][BY_HEEL + LEVER],
        lever=(side[:, None] * fine[LEVER]).astype(fine.dtype),
        level=fine[LEVEL].copy(),
        slope=fine[SLOPE].copy(),
        lever_by_rise=(side[:, None] * fine[BY_RISE] - across * np.cos(heels) - up * np.sin(heels)).astype(fine.dtype),
        level_by_rise=fine[BY_RISE + LEVEL].copy(),
        slope_by_rise=fine[BY_RISE + SLOPE].copy(),
    )


def _refined(bodies: Bodies, nodes: Floats, side: Floats, lost: Bools, rise: Floats) -> Floats:
    width = np.radians(STRIDE)
    for _ in range(_HALVINGS):
        left, right = nodes[:, :, :-1], nodes[:, :, 1:]
        turn = (width * side[:, None]).astype(nodes.dtype)
        middle = (left + right) / 2
        sag = turn / 8 * (left[BY_HEEL:BY_RISE] - right[BY_HEEL:BY_RISE])
        wander = right[:BY_HEEL] - left[:BY_HEEL] - turn * middle[BY_HEEL:BY_RISE]
        middle[:BY_HEEL] += sag
        middle[BY_HEEL:BY_RISE] += 1.5 * wander / turn
        foundering = lost[:, None] & np.isfinite(left[LEVER]) & np.isnan(right[LEVER])
        body, place = np.nonzero((np.abs(wander[LEVER]) > _WANDER) | (np.abs(sag[LEVER]) > _BEND) | foundering)
        if len(body):
            guess = np.where(foundering[body, place], left[1:4, body, place], middle[1:4, body, place]).astype(float)
            middle[:, body, place] = settle(bodies, body, side[body] * width * (place + 0.5), guess, rise)
        halved = np.empty((ROWS, len(side), 2 * nodes.shape[2] - 1), dtype=nodes.dtype)
        halved[:, :, ::2], halved[:, :, 1::2] = nodes, middle
        nodes, width = halved, width / 2
    return nodes


def _ends(fine: Floats, strides: Ints, clearance: Callable[[Ints, Floats, Floats], Floats]) -> Floats:
    """Water finds its way in during a curve's last stride, if at all."""
    everyone, per_stride = np.arange(len(strides)), 2**_HALVINGS
    solved = np.isfinite(fine[LEVER])
    end: Floats = STEP * np.maximum(np.where(solved.all(axis=1), solved.shape[1], solved.argmin(axis=1)) - 1, 0)
    first, before = np.maximum(strides - 1, 0) * per_stride, None
    for offset in range(per_stride + 1):
        heel = (first + offset) * STEP
        now = clearance(everyone, heel, fine[:BY_HEEL, everyone, first + offset])
        wet = now <= 0
        back = 0.0 if before is None else STEP * now[wet] / np.minimum(now[wet] - before[wet], -1e-12)
        end[wet] = np.minimum(end[wet], heel[wet] - np.minimum(back, STEP))
        before = now
    return end
