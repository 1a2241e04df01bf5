"""The damaged ship's curves at each stage of flooding, for many trials at once.

The method is lost buoyancy: the centre of gravity stays the intact one, and GZ is the righting moment over the intact
displacement.
"""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, fields
from typing import NamedTuple

import numpy as np

from loadcomp.damage.cases import DamageCase
from loadcomp.damage.roro_deck import RoroDeck
from loadcomp.files.errors import InputError
from loadcomp.geometry import heeling
from loadcomp.geometry.bodies import Bodies, DeckWater, HeldWater, heights_above
from loadcomp.geometry.cuts import VOLUME
from loadcomp.geometry.equilibrium import LEVER
from loadcomp.geometry.heeling import STEP, STRIDE, UPRIGHT, Curves
from loadcomp.geometry.mesh import Bools, Ints
from loadcomp.geometry.model import FAR_ABOVE, Geometry
from loadcomp.rules import solas90, water_on_deck
from loadcomp.rules.crowding import crowding_moment
from loadcomp.rules.residual import Residual, residual
from loadcomp.ship.grid import Floats

Enough = Callable[[Ints, Floats], Bools]
_LAST_HEEL = 84.0


@dataclass(frozen=True)
class Trials:
    """Each is one damage case on one loading. The last axis of every array runs over the trials."""

    case: Ints
    volume: Floats
    centre: Floats
    rise: Floats  # how G moves for each metre that KG rises
    waterline: Floats  # c and a of the intact ship
    gz_required: Floats

    def some(self, which: Ints, raised: Floats | float = 0.0) -> "Trials":
        chosen = {field.name: getattr(self, field.name)[..., which] for field in fields(self)}
        return Trials(**{**chosen, "centre": chosen["centre"] + raised * chosen["rise"]})


class FinalState(NamedTuple):
    curve: Residual
    planes: Floats  # the sea at equilibrium
    freeboard: Floats
    margin_line: Floats
    gm: Floats  # infinite where the flooding is not symmetrical


def range_has_ended(levers: Floats) -> Bools:
    ended: Bools = (levers[:, 1:-1] > UPRIGHT).any(axis=1) & (levers[:, -1] <= 0)
    return ended


def _stage_is_met(_: Ints, levers: Floats) -> Bools:
    """It has stood positive for longer than a stage's range, and reached its GZ."""
    recent = levers[:, -int(solas90.STAGE_RANGE // STRIDE) - 2 :]
    met = (recent > -1e-6).all(axis=1) & (recent.max(axis=1) > 1.2 * solas90.STAGE_GZ)
    decided: Bools = met & (STRIDE * (levers.shape[1] - 1) > solas90.STAGE_RANGE)
    return decided


class Flooding:
    def __init__(self, geometry: Geometry, cases: Sequence[DamageCase]) -> None:
        ship = geometry.ship
        if ship.certificate.max_passengers and crowding_moment(ship) is None:
            cause = "is missing; damage stability needs it, or muster_areas to compute it from"
            raise InputError(cause, "ship.toml", "heeling_moments.crowding")
        self.geometry, self.cases, self.deck = geometry, cases, RoroDeck(geometry)
        self.side = np.array([float(case.side) for case in cases])
        self.compartments = np.array([float(case.compartments) for case in cases])
        self.cross_floods = np.array([case.breached != case.flooded for case in cases])
        self._intact = geometry.intact.buoyancy
        self._permeability = np.array([0.0, *(space.permeability for space in geometry.spaces)])
        self._flooded = np.array([self._buoyancy(case.flooded) for case in cases]).T
        self._breached = np.array([self._buoyancy(case.breached) for case in cases]).T
        self._weirs = _padded(self.deck.weirs(case.flooded) for case in cases)
        self._damaged_edge = _padded(geometry.deck_edge(case.side, *case.x) for case in cases)
        margin_line = geometry.hull.outline(geometry.layout.bulkhead_deck - solas90.MARGIN_LINE_DROP)
        self._margin_line = np.unique(margin_line.reshape(-1, 3).round(9), axis=0).T[:, None]

    def natural_lever(self, trials: Trials) -> Floats:
        """The righting lever at 0° against a heel to starboard, with G on the centreline."""
        bodies = self._bodies(trials, self._flooded[:, trials.case])
        lever: Floats = heeling.float_upright(bodies, trials.waterline)[LEVER] + trials.centre[1]
        return lever

    def final(self, trials: Trials, enough: Enough) -> Curves:
        return self._trace(trials, self._bodies(trials, self._flooded[:, trials.case]), enough)

    def before_cross_flooding(self, trials: Trials, enough: Enough = _stage_is_met) -> Curves:
        return self._trace(trials, self._bodies(trials, self._breached[:, trials.case]), enough)

    def stage(self, trials: Trials, floodwater: Floats, enough: Enough = _stage_is_met) -> Curves:
        """A fixed volume in the flooded rooms, under one free surface."""
        water = HeldWater(self._intact[:, None] - self._flooded[:, trials.case], floodwater)
        bodies = self._bodies(trials, self.geometry.intact.weights(len(floodwater)), water)
        return self._trace(trials, bodies, enough)

    def floodwater(self, trials: Trials, planes: Floats) -> Floats:
        """The volume that has come in by the final state, which `planes` gives."""
        rooms = self._intact[:, None] - self._flooded[:, trials.case]
        volume: Floats = self.geometry.intact.solids.cut(np.nan_to_num(planes), rooms)[VOLUME]
        return volume

    def water_height(self, trials: Trials, freeboard: Floats, hs: Floats | float, ports_exempt: bool) -> Floats:
        """hw, which is zero where no damaged ro-ro compartment is left to hold it."""
        holding = self.deck.rooms - self.deck.exemptible if ports_exempt else self.deck.rooms
        holds = np.array([bool(case.flooded & holding) for case in self.cases])[trials.case]
        allowed = self.geometry.layout.water_on_deck
        factor = allowed.water_height_factor if allowed else 1.0
        height: Floats = holds * factor * water_on_deck.water_height(freeboard, hs)
        return height

    def with_deck_water(self, trials: Trials, height: Floats, ports_exempt: bool, enough: Enough) -> Curves:
        """Each height must be above zero."""
        kinds = trials.case * (len(self.deck.thresholds) + 1) + self.deck.thresholds.searchsorted(height)
        _, examples, kind = np.unique(kinds, return_index=True, return_inverse=True)
        reached = [self.deck.reached(self.cases[trials.case[one]].flooded, height[one]) for one in examples]
        wet = [(rooms & self.deck.rooms) - (self.deck.exemptible if ports_exempt else set()) for rooms in reached]
        held = np.array([self._permeability * _mask(rooms, len(self._intact)) for rooms in wet]).T[:, kind]
        # The sea's share of those rooms is part of the water under the inner surface, so it is not lost twice.
        buoyancy = np.array([self._buoyancy(rooms) for rooms in reached]).T[:, kind] + held
        water = DeckWater(held, height, _padded(self.deck.edge_of(rooms) for rooms in wet)[:, kind])
        weirs = _padded(self.deck.weirs(rooms) for rooms in reached)[:, kind]
        return self._trace(trials, self._bodies(trials, buoyancy, water), enough, weirs)

    def measured(self, trials: Trials, curves: Curves, which: Ints, raised: Floats) -> Residual:
        area_limit = solas90.area_limit(self.compartments[trials.case[which]])
        return residual(curves.levers(which, raised), STEP, curves.end[which], area_limit, UPRIGHT)

    def final_state(self, trials: Trials, curves: Curves, which: Ints, raised: Floats) -> FinalState:
        curve = self.measured(trials, curves, which, raised)
        planes = curves.planes(which, curve.heel, raised)
        natural_lever = curves.side[which] * curves.lever[which, 0] + trials.centre[1, which]
        return FinalState(
            curve=curve,
            planes=planes,
            freeboard=heights_above(self._damaged_edge[:, trials.case[which]], planes).min(axis=1),
            margin_line=heights_above(self._margin_line, planes).min(axis=1),
            gm=np.where(np.abs(natural_lever) < UPRIGHT, curves.upright_slope[which] - raised, np.inf),
        )

    def final_reserves(self, trials: Trials, which: Ints, state: FinalState) -> solas90.Reserves:
        compartments = self.compartments[trials.case[which]]
        return {
            **solas90.residual_stability(state.curve, trials.gz_required[which]),
            **solas90.final_state(state.curve.heel, compartments, state.gm, state.margin_line),
        }

    def _buoyancy(self, flooded: frozenset[int]) -> Floats:
        lost = np.minimum(self._intact, -self._permeability)
        return np.where(_mask(flooded, len(lost)), lost, self._intact)

    def _bodies(self, trials: Trials, buoyancy: Floats, water: DeckWater | HeldWater | None = None) -> Bodies:
        return Bodies(self.geometry.intact.solids, buoyancy, trials.volume, trials.centre, water)

    def _trace(self, trials: Trials, bodies: Bodies, enough: Enough, weirs: Floats | None = None) -> Curves:
        return heeling.trace(
            bodies,
            trials.waterline,
            self.side[trials.case],
            openings=self.geometry.openings,
            weirs=self._weirs[:, trials.case] if weirs is None else weirs,
            rise=trials.rise,
            last_heel=_LAST_HEEL,
            enough=enough,
        )


def _mask(spaces: frozenset[int], solids: int) -> Bools:
    mask = np.zeros(solids, dtype=bool)
    mask[[space + 1 for space in spaces]] = True
    return mask


def _padded(point_lists: Iterable[Floats]) -> Floats:
    """By axis, list and point."""
    lists = list(point_lists)
    table = np.tile(np.array(FAR_ABOVE), (len(lists), max([1, *map(len, lists)]), 1))
    for row, points in zip(table, lists, strict=True):
        row[: len(points)] = points
    return np.ascontiguousarray(table.transpose(2, 0, 1))
