"""The undamaged hull: upright hydrostatics, and levers at free trim."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from loadcomp.geometry.bodies import Bodies, level_holding
from loadcomp.geometry.cuts import AREA, IXX, IYY, MX, MY, MZ, SX, SY, VOLUME, Solids
from loadcomp.geometry.equilibrium import BY_HEEL, LEVEL, ROWS, SLOPE, settle
from loadcomp.ship.grid import Floats

_USUAL_FULLNESS = 0.55  # of the bounding box under the waterline
_MARCH_FROM = 40  # bodies; with fewer, numpy's overhead outweighs the better guesses of one heel after another


class Upright(NamedTuple):
    """Hydrostatics at several waterlines."""

    planes: Floats
    volume: Floats
    buoyancy: Floats  # its centre, by axis
    kmt: Floats
    waterplane: Floats
    lcf: Floats
    longitudinal_inertia: Floats

    def centre_of_gravity(self, kg: Floats | float) -> Floats:
        """Where G must be, at this height, for her to float so."""
        lcb, tcb, kb = self.buoyancy
        return np.array([lcb - (kg - kb) * self.planes[1], tcb, kg + 0 * kb])


@dataclass(frozen=True)
class IntactHull:
    solids: Solids
    buoyancy: Floats  # a weight for each solid: the hull, less any room that never gives buoyancy
    lpp: float

    def weights(self, count: int) -> Floats:
        return np.repeat(self.buoyancy[:, None], count, axis=1)

    def upright(self, draught: Floats, trim: Floats) -> Upright:
        planes = np.array([draught + trim / 2, -trim / self.lpp, np.zeros(len(trim))])
        cut = self.solids.cut(planes, self.weights(len(trim)))
        with np.errstate(divide="ignore", invalid="ignore"):
            return Upright(
                planes=planes,
                volume=cut[VOLUME],
                buoyancy=cut[[MX, MY, MZ]] / cut[VOLUME],
                kmt=(cut[MZ] + cut[IYY] - cut[SY] ** 2 / cut[AREA]) / cut[VOLUME],
                waterplane=cut[AREA],
                lcf=cut[SX] / cut[AREA],
                longitudinal_inertia=cut[IXX] - cut[SX] ** 2 / cut[AREA],
            )

    def even_keel_draught(self, volume: Floats) -> Floats:
        middle = np.full(len(volume), (self.solids.low[2] + self.solids.high[2]) / 2)
        return level_holding(self.solids, self.weights(len(volume)), volume, np.zeros((2, len(volume))), middle)

    def heeled(self, volume: Floats, centre: Floats, heels: Floats, rise: Floats | None = None) -> Floats:
        """Floating positions by row, body and heel. The heels are in degrees, in order from near upright."""
        count, radians = len(volume), np.radians(heels)
        bodies = Bodies(self.solids, self.weights(count), volume, centre)
        # One Newton step from a box-shaped guess is near enough to start from.
        (length, breadth, depth), keel = self.solids.high - self.solids.low, self.solids.low[2]
        draught = keel + np.minimum(volume / (_USUAL_FULLNESS * length * breadth), 0.9 * depth)
        cut = self.solids.cut(np.array([draught, 0 * draught, 0 * draught]), bodies.buoyancy)
        draught += np.clip((volume - cut[VOLUME]) / np.maximum(cut[AREA], 1e-6), (keel - draught) / 2, 0.09 * depth)
        guess = np.array([draught, np.zeros(count), draught])
        if count < _MARCH_FROM:
            which = np.repeat(np.arange(count), len(heels))
            return settle(bodies, which, np.tile(radians, count), guess[:, which], rise).reshape(ROWS, count, -1)
        positions = []
        for heel, turn in zip(radians, np.diff(radians, append=radians[-1]), strict=True):
            positions.append(found := settle(bodies, np.arange(count), np.full(count, heel), guess, rise))
            ahead = found[[LEVEL, SLOPE, LEVEL]] + turn * found[[BY_HEEL + LEVEL, BY_HEEL + SLOPE, BY_HEEL + LEVEL]]
            guess = np.where(np.isnan(ahead), guess, ahead)
        return np.stack(positions, axis=2)
