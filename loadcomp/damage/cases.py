"""The damage cases: those that the geometry lists, or else every one that SOLAS 90 II-1/8.4 implies."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import combinations

import numpy as np

from loadcomp.files.errors import InputError
from loadcomp.geometry.mesh import Ints, Mesh, half_breadths, spans
from loadcomp.geometry.model import Geometry
from loadcomp.rules import solas90
from loadcomp.ship.grid import Floats

MAX_CASES = 5000
_SLICE = 0.5  # m: the hull is examined in slices no longer than this, which also end wherever a room does
_TOUCH = 0.005  # m: a damage must reach this far into a room to open it


@dataclass(frozen=True)
class DamageCase:
    id: str
    side: int  # 1 for starboard, -1 for port
    x: tuple[float, float]  # every position of the damage, over which residual freeboard is measured
    compartments: int
    breached: frozenset[int]  # spaces, before any cross-flooding
    flooded: frozenset[int]


def damage_cases(geometry: Geometry) -> tuple[DamageCase, ...]:
    listed = []
    for case in geometry.layout.damage_cases:
        rooms = frozenset(geometry.index[name] for name in case.rooms)
        listed.append(
            DamageCase(case.id, 1 if case.side == "starboard" else -1, case.x, case.compartments, rooms, rooms)
        )
    return tuple(listed or (case for side in (1, -1) for case in _generated(geometry, side)))


def compartment_standard(geometry: Geometry) -> int:
    """Two means that the damage is taken anywhere. It is also the reading for a ship that states no standard."""
    ship, stated = geometry.ship, geometry.layout.compartment_standard or 2
    crew = (ship.crew and ship.crew.complement) or 0
    persons = max(ship.certificate.max_persons or 0, (ship.certificate.max_passengers or 0) + crew)
    return max(stated, 2) if persons >= solas90.DAMAGE_ANYWHERE_FROM else stated


def _generated(geometry: Geometry, side: int) -> list[DamageCase]:
    extents: dict[tuple[int, int, frozenset[int]], tuple[float, float]] = {}
    for first, last, touched, aft, fore in _openings(geometry, side):
        for breached in _variants(geometry, touched, first, last):
            known = extents.get((first, last, breached), (aft, fore))
            extents[first, last, breached] = min(known[0], aft), max(known[1], fore)
            if len(extents) > MAX_CASES // 2:
                raise InputError(f"the rooms give more than {MAX_CASES} damage cases; list the cases", "geometry.toml")

    def place(key: tuple[int, int, frozenset[int]]) -> tuple[int, int, float, list[int]]:
        return key[0], key[1], -round(sum(geometry.spaces[space].mesh.volume for space in key[2]), 1), sorted(key[2])

    cases, seen = [], Counter[str]()
    for first, last, breached in sorted(extents, key=place):
        name = ("S" if side > 0 else "P") + "+".join(str(number + 1) for number in range(first, last + 1))
        seen[name] += 1
        name += f".{seen[name]}" if seen[name] > 1 else ""
        flooded = _cross_flooded(geometry, breached)
        cases.append(DamageCase(name, side, extents[first, last, breached], last - first + 1, breached, flooded))
    return cases


def _openings(geometry: Geometry, side: int) -> Iterator[tuple[int, int, frozenset[int], float, float]]:
    """Each set of spaces that some position, length, depth and height of the damage opens.

    With it come its first and last compartment, and how far aft and forward such a damage can lie.
    """
    edges = _slice_edges(geometry)
    middles = (edges[:-1] + edges[1:]) / 2
    compartment = np.searchsorted(geometry.bulkheads, middles)
    start, end, aft, fore = _positions(geometry, edges, compartment)
    load_line = geometry.ship.certificate.max_draught
    shell = np.nan_to_num(half_breadths(geometry.hull.outline(load_line), side, middles))
    deepest = solas90.penetration(geometry.ship.breadth) - _TOUCH
    floors = {box[4] for room in geometry.layout.rooms for box in room.boxes if _TOUCH < box[4] < load_line}
    sections = [space.mesh.sections(0, middles) for space in geometry.spaces]
    tags = np.random.default_rng(0).integers(1, 2**62, len(sections) + 2)  # a set is known by the sum of its tags
    for bottom in (-np.inf, *sorted(floors)):
        depth = np.array(
            [np.maximum(shell - _reach(*section, side, bottom, len(middles)), 0.0) for section in sections]
        )
        # The least depth that opens each space, for each position; then the spaces in the order that they open.
        needed = np.minimum.reduceat(np.pad(depth, ((0, 0), (0, 1))), np.column_stack([start, end + 1]).ravel(), axis=1)
        needed = needed[:, ::2].T
        order = needed.argsort(axis=1, kind="stable")
        needed = np.take_along_axis(needed, order, axis=1)
        next_needed = np.column_stack([needed[:, 1:], np.full(len(needed), np.inf)])
        distinct = (needed < deepest) & ((next_needed > needed + _TOUCH) | (next_needed >= deepest))
        position, rank = np.nonzero(distinct)
        keys = np.cumsum(tags[order], axis=1)[position, rank]
        keys += tags[-1] * compartment[start[position]] + tags[-2] * compartment[end[position]]
        _, examples, group = np.unique(keys, return_index=True, return_inverse=True)
        for number, example in enumerate(examples):
            at, alike = position[example], position[group == number]
            touched = frozenset(order[at, : rank[example] + 1].tolist())
            yield (
                int(compartment[start[at]]),
                int(compartment[end[at]]),
                touched,
                aft[alike].min().item(),
                fore[alike].max().item(),
            )


def _slice_edges(geometry: Geometry) -> Floats:
    aft, fore = geometry.hull.low[0], geometry.hull.high[0]
    ends = [x for space in geometry.spaces for x in (space.aft, space.fore)]
    ends += [x for room in geometry.layout.rooms for box in room.boxes for x in box[:2]]
    fixed = np.unique(np.clip([aft, fore, *geometry.bulkheads, *ends], aft, fore).round(3))
    pieces = np.ceil(np.diff(fixed) / _SLICE).astype(np.intp)
    gap, piece = spans(np.zeros(len(pieces), dtype=np.intp), pieces)
    return np.append(fixed[gap] + np.diff(fixed)[gap] * piece / pieces[gap], fixed[-1])


def _positions(geometry: Geometry, edges: Floats, compartment: Ints) -> tuple[Ints, Ints, Floats, Floats]:
    """Every run of slices that one damage can touch: its first and last slice, and how far it can lie each way."""
    length = solas90.damage_length(geometry.layout.subdivision_length or geometry.ship.lpp)
    slices, standard = np.arange(len(compartment)), compartment_standard(geometry)
    furthest = np.minimum(edges.searchsorted(edges[1:] + length - 1e-6) - 1, slices[-1])
    first_beyond = compartment.searchsorted(compartment, "right")  # the first slice of the next compartment
    if standard == 1:
        # Bulkheads closer together than the damage is long do not both count.
        too_short = np.append(np.diff([-np.inf, *geometry.bulkheads, np.inf]) < length, False)
        counted = np.where(too_short[compartment] | too_short[compartment + 1], compartment + 1, compartment)
        furthest = np.minimum(furthest, compartment.searchsorted(counted, "right") - 1)
    elif standard == 3:
        before_bulkhead = np.minimum(compartment[np.minimum(slices + 1, slices[-1])], compartment[-1])
        furthest = np.maximum(furthest, np.minimum(first_beyond[compartment.searchsorted(before_bulkhead)], slices[-1]))
    start, end = spans(slices, furthest + 1)
    aft = np.clip(edges[end] - length, edges[start], edges[start + 1])
    return start, end, aft, np.clip(edges[start + 1] + length, edges[end], edges[end + 1])


def _reach(level: Ints, segments: Floats, side: int, bottom: float, slices: int) -> Floats:
    """How far out to that side a space reaches in each slice, above the damage's lower edge."""
    (y0, z0), (y1, z1) = segments[:, :, 1:].transpose(1, 2, 0)
    edge, reach = max(bottom + _TOUCH, -1e3), np.full(slices, -np.inf)
    crosses = (z0 > edge) != (z1 > edge)
    on_edge = y0 + (edge - z0) / np.where(crosses, z1 - z0, 1.0) * (y1 - y0)
    for y, counts in ((y0, z0 > edge), (y1, z1 > edge), (on_edge, crosses)):
        np.maximum.at(reach, level[counts], side * y[counts])
    return reach


def _variants(geometry: Geometry, touched: frozenset[int], first: int, last: int) -> Iterator[frozenset[int]]:
    """Each damaged tank both flooded and not; and the compartments' unassigned voids, of which nothing is known."""
    bounds = [-np.inf, *geometry.bulkheads, np.inf]
    voids = {
        number
        for number, space in enumerate(geometry.spaces)
        if not space.room and space.floor < geometry.layout.bulkhead_deck - _TOUCH
        if bounds[first] < space.mesh.centre[0] < bounds[last + 1]
    }
    tanks = sorted(number for number in touched if geometry.spaces[number].kind == "tank")
    for count in range(len(tanks) + 1):
        for dry in combinations(tanks, count):
            yield from (spaces for spaces in (touched - set(dry), (touched | voids) - set(dry)) if spaces)


def _cross_flooded(geometry: Geometry, breached: frozenset[int]) -> frozenset[int]:
    flooded, waiting = set(breached), list(breached)
    while waiting:
        room = geometry.spaces[waiting.pop()].room
        reached = {geometry.index[name] for name in room.cross_floods_to} - flooded if room else set()
        flooded |= reached
        waiting += reached
    return frozenset(flooded)


def without_mirror_images(geometry: Geometry, cases: tuple[DamageCase, ...]) -> tuple[DamageCase, ...]:
    """On a ship that is the same on both sides, a port case gives the same limit as its starboard twin."""
    twin = _twins(geometry)
    if twin is None:
        return cases
    starboard = {replace(case, id="") for case in cases if case.side > 0}

    def mirrored(case: DamageCase) -> DamageCase:
        breached, flooded = (frozenset(twin.get(space, -1) for space in one) for one in (case.breached, case.flooded))
        return replace(case, id="", side=1, breached=breached, flooded=flooded)

    return tuple(case for case in cases if case.side > 0 or mirrored(case) not in starboard)


def _twins(geometry: Geometry) -> dict[int, int] | None:
    """Each space's mirror image, where it has one. None if the ship as a whole has none."""
    openings = {opening.at for opening in geometry.layout.openings}
    if not _mirror_images(geometry.hull, geometry.hull) or openings != {(x, -y, z) for x, y, z in openings}:
        return None
    twin = {
        number: other_number
        for number, space in enumerate(geometry.spaces)
        for other_number, other in enumerate(geometry.spaces)
        if (space.kind, space.permeability) == (other.kind, other.permeability)
        and (space.room and space.room.freeing_ports) == (other.room and other.room.freeing_ports)
        and abs(space.aft - other.aft) < _TOUCH
        and _mirror_images(space.mesh, other.mesh)
    }
    buoyancy = geometry.intact.buoyancy[1:]
    if any(
        number not in twin or buoyancy[twin[number]] != buoyancy[number] for number in np.flatnonzero(buoyancy).tolist()
    ):
        return None
    barriers = {
        (frozenset(geometry.index[name] for name in one.between), one.height) for one in geometry.layout.barriers
    }
    turned = {(frozenset(twin.get(room, -1) for room in rooms), height) for rooms, height in barriers}
    return twin if barriers == turned else None


def _mirror_images(one: Mesh, other: Mesh) -> bool:
    flip = np.array([1, -1, 1])
    corners = np.sort([other.low * flip, other.high * flip], axis=0)
    close = np.abs([one.low, one.high, one.centre] - np.vstack([corners, other.centre * flip])).max() < 0.002
    return bool(close) and abs(one.volume - other.volume) < 1e-3 * one.volume
