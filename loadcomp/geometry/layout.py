"""What `geometry.toml` says of the ship."""

from typing import Annotated, Literal, Self

from pydantic import AfterValidator, Field, model_validator

from loadcomp.files.errors import BadKeyError, KeyPath
from loadcomp.files.model import Folded, Format, Model, Name, NonNegative, Number, Positive, Span, Text
from loadcomp.ship.particulars import by_id, refer

# SOLAS 90 II-1/8.3, and Directive 2003/25/EC for ro-ro spaces. A tank's other value, 0, is the tank left unflooded.
PERMEABILITY = {
    "stores": 0.60, "cargo": 0.60, "machinery": 0.85, "roro": 0.90, "accommodation": 0.95, "void": 0.95, "tank": 0.95,
}  # fmt: skip


def _rising_box(box: tuple[float, ...]) -> tuple[float, ...]:
    if not (box[0] < box[1] and box[2] < box[3] and box[4] < box[5]):
        raise ValueError("must be [x0, x1, y0, y1, z0, z1], with each pair rising")
    return box


def _in_order(values: tuple[float, ...]) -> tuple[float, ...]:
    return tuple(sorted(set(values)))


Point = tuple[Number, Number, Number]
Box = Annotated[tuple[Number, Number, Number, Number, Number, Number], AfterValidator(_rising_box)]
Share = Annotated[Number, Field(gt=0, le=1)]
Series = Annotated[tuple[Number, ...], Field(max_length=100), AfterValidator(_in_order)]
Compartments = Annotated[int, Field(ge=1, le=20)]


class LimitGrid(Model):
    """What is left out is chosen by the build."""

    draughts: Series = ()
    trims: Series = ()
    wave_heights: Annotated[tuple[NonNegative, ...], Field(max_length=20), AfterValidator(_in_order)] = ()


class Opening(Model):
    id: Name
    at: Point


class FreeingPorts(Model):
    area: Positive  # m², on each side
    top: Positive  # m above the deck
    sill: NonNegative
    flaps: bool


class Room(Model):
    id: Name
    name: Text = ""
    kind: Annotated[Literal["stores", "cargo", "machinery", "roro", "accommodation", "void", "tank"], Folded]
    boxes: Annotated[tuple[Box, ...], Field(min_length=1, max_length=50)]
    permeability: Share | None = None
    cross_floods_to: tuple[Name, ...] = ()
    elastic_thruster: bool = False
    freeing_ports: FreeingPorts | None = None

    @model_validator(mode="after")
    def _ports_on_a_vehicle_deck(self) -> Self:
        if self.freeing_ports and self.kind != "roro":
            raise BadKeyError("only a room of kind roro has freeing ports", ("freeing_ports",))
        return self


class Barrier(Model):
    """Two ro-ro rooms with no barrier listed between them are parted by a bulkhead up to the deck above."""

    id: Name
    between: tuple[Name, Name]
    height: Positive
    movable: bool = False


class ListedCase(Model):
    id: Name
    side: Annotated[Literal["port", "starboard"], Folded]
    x: Span
    compartments: Compartments
    rooms: Annotated[tuple[Name, ...], Field(min_length=1)]


class FlagStateFigure(Model):
    """What the flag State allows for approved drainage or a model test."""

    water_height_factor: Annotated[Number, Field(ge=0, le=1)]
    approval: Name


class Layout(Model):
    format: Format = 1
    hull: Name
    hull_shift: Point = (0.0, 0.0, 0.0)
    hull_z_down: bool = False
    bulkhead_deck: Positive
    bulkheads: Series = ()
    subdivision_length: Positive | None = None
    compartment_standard: Annotated[int, Field(ge=1, le=3)] | None = None
    intermediate_stages: Annotated[tuple[Annotated[Number, Field(gt=0, lt=1)], ...], Field(max_length=10)] = (
        0.25,
        0.5,
        0.75,
    )
    initial_heel: Annotated[NonNegative, Field(le=10)] | None = None
    water_on_deck: FlagStateFigure | None = None
    grid: LimitGrid = Field(default_factory=LimitGrid)
    openings: Annotated[tuple[Opening, ...], Field(max_length=500)] = ()
    rooms: Annotated[tuple[Room, ...], Field(max_length=500)] = ()
    barriers: Annotated[tuple[Barrier, ...], Field(max_length=100)] = ()
    damage_cases: Annotated[tuple[ListedCase, ...], Field(max_length=5000)] = ()

    @model_validator(mode="after")
    def _ids_are_sound(self) -> Self:
        for key in ("openings", "barriers", "damage_cases"):
            by_id(getattr(self, key), (key,))
        rooms = by_id(self.rooms, ("rooms",))
        roro = {name: room for name, room in rooms.items() if room.kind == "roro"}
        named: list[tuple[KeyPath, tuple[str, ...]]] = [
            *((("rooms", number, "cross_floods_to"), room.cross_floods_to) for number, room in enumerate(self.rooms)),
            *((("damage_cases", number, "rooms"), case.rooms) for number, case in enumerate(self.damage_cases)),
        ]
        for path, names in named:
            for name in names:
                refer("room", name, rooms, path)
        for number, barrier in enumerate(self.barriers):
            for name in barrier.between:
                refer("ro-ro room", name, roro, ("barriers", number, "between"))
        return self
