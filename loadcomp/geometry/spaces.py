"""Rooms as solids, and the parts of the hull that are in no room."""

from dataclasses import dataclass
from itertools import combinations, pairwise

from manifold3d import Manifold

from loadcomp.files.errors import BadKeyError, quoted
from loadcomp.geometry import booleans
from loadcomp.geometry.layout import PERMEABILITY, Layout, Room
from loadcomp.geometry.mesh import Mesh
from loadcomp.ship.particulars import Particulars

_NOTHING = 0.02  # m³: less than this is the rounding of a box's edge, not a space
_SAME_PLACE = 0.01  # m


@dataclass(frozen=True, eq=False)
class Space:
    id: str
    kind: str
    permeability: float
    mesh: Mesh
    room: Room | None  # None for a part of the hull that no room covers

    @property
    def aft(self) -> float:
        return float(self.mesh.low[0])

    @property
    def fore(self) -> float:
        return float(self.mesh.high[0])

    @property
    def floor(self) -> float:
        return float(self.mesh.low[2])


def carve(hull: Mesh, layout: Layout, ship: Particulars) -> tuple[list[Space], tuple[float, ...]]:
    """Every space in the hull, rooms first, and the main transverse bulkheads."""
    whole = booleans.from_mesh(hull)
    blocks = [booleans.union([booleans.box(box) for box in room.boxes]) for room in layout.rooms]
    solids = [whole ^ block for block in blocks]
    _refuse_strays(layout, solids)
    spaces = [
        Space(room.id, room.kind, room.permeability or PERMEABILITY[room.kind], booleans.to_mesh(solid), room)
        for room, solid in zip(layout.rooms, solids, strict=True)
    ]
    inside = (hull.low[0] + _SAME_PLACE, hull.high[0] - _SAME_PLACE)
    bulkheads = tuple(x for x in layout.bulkheads or _bulkheads_between(spaces, layout) if inside[0] < x < inside[1])
    rest = whole - booleans.union(blocks) if blocks else whole
    return [*spaces, *_unassigned(rest, hull, bulkheads, layout, ship)], bulkheads


def _refuse_strays(layout: Layout, solids: list[Manifold]) -> None:
    for number, (room, solid) in enumerate(zip(layout.rooms, solids, strict=True)):
        if solid.volume() < _NOTHING:
            raise BadKeyError(f"room {quoted(room.id)} lies outside the hull", ("rooms", number, "boxes"))
    for (first, one), (second, other) in combinations(enumerate(layout.rooms), 2):
        meet = any(
            all(a[axis] < b[axis + 1] and b[axis] < a[axis + 1] for axis in (0, 2, 4))
            for a in one.boxes
            for b in other.boxes
        )
        if meet and (shared := (solids[first] ^ solids[second]).volume()) > _NOTHING:
            cause = f"rooms {quoted(one.id)} and {quoted(other.id)} overlap by {shared:.1f} m³"
            raise BadKeyError(cause, ("rooms", second, "boxes"))


def _bulkheads_between(spaces: list[Space], layout: Layout) -> list[float]:
    """Where a dry room under the bulkhead deck ends, and no other runs on past."""
    dry = [space for space in spaces if space.kind != "tank" and space.floor < layout.bulkhead_deck - _SAME_PLACE]
    ends = sorted({round(x, 3) for space in dry for x in (space.aft, space.fore)})
    return [x for x in ends if not any(space.aft + _SAME_PLACE < x < space.fore - _SAME_PLACE for space in dry)]


def _unassigned(
    rest: Manifold, hull: Mesh, bulkheads: tuple[float, ...], layout: Layout, ship: Particulars
) -> list[Space]:
    """These flood like any room, so that forgetting one cannot make the ship look safer."""
    (aft, port, bottom), (fore, starboard, top), deck = hull.low - 1, hull.high + 1, layout.bulkhead_deck
    spaces = []
    for number, (start, end) in enumerate(pairwise([aft, *bulkheads, fore]), start=1):
        for part, mesh in enumerate(_parts(rest ^ booleans.box((start, end, port, starboard, bottom, deck))), start=1):
            spaces.append(Space(f"(void {number}.{part})", "void", PERMEABILITY["void"], mesh, None))
    lanes = [lane for one in ship.decks if abs(one.z - deck) < 0.5 for lane in one.lanes]
    for part, mesh in enumerate(_parts(rest ^ booleans.box((aft, fore, port, starboard, deck, max(top, deck + 1)))), 1):
        (x0, y0, z0), (x1, y1, _) = mesh.low, mesh.high
        driven_on = z0 < deck + _SAME_PLACE and any(
            y0 < lane.y < y1 and lane.x[0] < x1 and x0 < lane.x[1] for lane in lanes
        )
        kind = "roro" if driven_on else "void"
        spaces.append(Space(f"({kind} above deck {part})", kind, PERMEABILITY[kind], mesh, None))
    return spaces


def _parts(solid: Manifold) -> list[Mesh]:
    parts = solid.decompose()
    if any(part.volume() < -_NOTHING for part in parts):  # a room wholly inside it comes out as a shell of its own
        parts = [solid]
    meshes = [booleans.to_mesh(part) for part in parts if part.volume() > _NOTHING]
    return sorted(meshes, key=lambda mesh: tuple(mesh.centre.round(3)))
