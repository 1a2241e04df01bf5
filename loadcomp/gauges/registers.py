"""Numbers as Modbus registers, in each byte order."""

import struct
from collections.abc import Sequence
from typing import NamedTuple, get_args

from loadcomp.gauges.gauge_map import Contact, Order, Sensor, Word

ORDERS: tuple[str, ...] = get_args(Order)
_FORMATS = {"float32": ">f", "int16": ">h", "uint16": ">H", "int32": ">i", "uint32": ">I"}


class Place(NamedTuple):
    """Where one value is on a link."""

    device: int
    table: str
    address: int
    width: int


def place_of(sensor: Sensor | Contact, word: Word | None = None) -> Place:
    """The sensor's own value, or one of its words."""
    if isinstance(sensor, Contact):
        return Place(sensor.device, sensor.table, sensor.address, 1)
    own = word or sensor
    return Place(sensor.device, own.table or sensor.table, own.address, struct.calcsize(_FORMATS[own.type]) // 2)


def places_of(sensor: Sensor | Contact) -> list[Place]:
    words = () if isinstance(sensor, Contact) else (sensor.status, sensor.heartbeat)
    return [place_of(sensor), *(place_of(sensor, word) for word in words if word)]


def decode(registers: Sequence[int], kind: str, order: str) -> float:
    """The order names the bytes as they come on the wire, with A the most significant."""
    value: float = struct.unpack(_FORMATS[kind], _reordered(struct.pack(f">{len(registers)}H", *registers), order))[0]
    return value


def encode(value: float, kind: str, order: str) -> list[int]:
    """An integer that does not fit saturates, as a converter's would."""
    if kind != "float32":
        bits = 8 * struct.calcsize(_FORMATS[kind])
        lowest = 0 if kind.startswith("u") else -(2 ** (bits - 1))
        value = min(max(round(value), lowest), lowest + 2**bits - 1)
    data = _reordered(struct.pack(_FORMATS[kind], value), order)
    return list(struct.unpack(f">{len(data) // 2}H", data))


def _reordered(data: bytes, order: str) -> bytes:
    """Each order undoes itself. A single register has only its two bytes to swap."""
    if len(data) == 2:
        return data[::-1] if order in ("BADC", "DCBA") else data
    return bytes(data["ABCD".index(letter)] for letter in order)
