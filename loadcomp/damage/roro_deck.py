"""The ro-ro deck: which of its compartments hold water, given its barriers and freeing ports."""

from dataclasses import dataclass

import numpy as np

from loadcomp.files.errors import InputError, quoted
from loadcomp.geometry.layout import Barrier
from loadcomp.geometry.model import Geometry
from loadcomp.geometry.spaces import Space
from loadcomp.rules import water_on_deck
from loadcomp.ship.grid import Floats

_SAME_PLACE = 0.01  # m


@dataclass(frozen=True, eq=False)
class _Wall:
    """A barrier that stops short of the deck above."""

    rooms: frozenset[int]
    confines: float  # the greatest hw
    top: Floats  # points along its upper edge


class RoroDeck:
    def __init__(self, geometry: Geometry) -> None:
        self._spaces = geometry.spaces
        deck = geometry.layout.bulkhead_deck
        self.rooms = frozenset(
            number
            for number, space in enumerate(geometry.spaces)
            if space.kind == "roro" and space.floor > deck - _SAME_PLACE
        )
        self.exemptible = frozenset(number for number in self.rooms if _has_enough_ports(geometry.spaces[number]))
        self._walls = [wall for barrier in geometry.layout.barriers if (wall := _wall(geometry, barrier))]
        self.thresholds = np.unique([wall.confines for wall in self._walls])  # of hw, at which more rooms flood

    def reached(self, flooded: frozenset[int], water_height: float) -> frozenset[int]:
        """The flooded spaces, with those beyond any barrier that cannot confine so much water."""
        reached = flooded
        while over := [w.rooms for w in self._walls if w.confines < water_height and len(w.rooms & reached) == 1]:
            reached = reached.union(*over)
        return reached

    def weirs(self, flooded: frozenset[int]) -> Floats:
        """The tops of the barriers that have water on one side only."""
        return np.vstack([np.empty((0, 3)), *(wall.top for wall in self._walls if len(wall.rooms & flooded) == 1)])

    def edge_of(self, rooms: frozenset[int]) -> Floats:
        """The corners of these rooms' own deck, of which one is the lowest at any heel and trim."""
        spaces = [self._spaces[room] for room in sorted(rooms)]
        floors = [space.mesh.vertices[space.mesh.vertices[:, 2] < space.floor + 1e-6] for space in spaces]
        return np.vstack([np.empty((0, 3)), *floors])


def _has_enough_ports(space: Space) -> bool:
    ports = space.room.freeing_ports if space.room else None
    if ports is None:
        return False
    return water_on_deck.ports_can_exempt(ports.area, space.fore - space.aft, ports.top, ports.sill, ports.flaps)


def _wall(geometry: Geometry, barrier: Barrier) -> _Wall | None:
    numbers = [geometry.index[name] for name in barrier.between]
    one, other = (geometry.spaces[number] for number in numbers)
    floor = max(one.floor, other.floor)
    if floor + barrier.height >= min(one.mesh.high[2], other.mesh.high[2]) - _SAME_PLACE:
        return None
    # Its top is where the two rooms' outlines meet at that height.
    outlines = [space.mesh.outline(floor + barrier.height) for space in (one, other)]
    top = np.vstack([_points_on(*outlines), _points_on(*outlines[::-1])])
    if numbers[0] == numbers[1] or not len(top):
        raise InputError(f"the rooms of barrier {quoted(barrier.id)} do not meet", "geometry.toml", "barriers")
    aft, fore = top[:, 0].min() - 1.0, top[:, 0].max() + 1.0
    undersides = [
        deck.hanging.clear_height_below
        for deck in geometry.ship.decks
        if deck.hanging and deck.x[0] < fore and aft < deck.x[1] and floor < deck.z < one.mesh.high[2]
    ]
    return _Wall(
        frozenset(numbers), water_on_deck.most_water_confined(barrier.height, max(undersides, default=0.0)), top
    )


def _points_on(outline: Floats, other: Floats) -> Floats:
    """The corners of one outline that lie on the other."""
    points = np.unique(outline.reshape(-1, 3).round(9), axis=0)
    start, along = other[:, 0], other[:, 1] - other[:, 0]
    offset = points[:, None] - start
    share = np.clip((offset * along).sum(axis=2) / np.maximum((along * along).sum(axis=1), 1e-18), 0, 1)
    distance = np.linalg.norm(offset - share[..., None] * along, axis=2)
    touching: Floats = points[distance.min(axis=1, initial=np.inf) < _SAME_PLACE]
    return touching
