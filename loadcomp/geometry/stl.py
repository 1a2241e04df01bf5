"""Triangles from an STL file, binary or text."""

import re

import numpy as np

from loadcomp.files.errors import InputError
from loadcomp.files.source import Source
from loadcomp.geometry.mesh import MAX_TRIANGLES
from loadcomp.ship.grid import Floats

_FAR = 1e7
_HEADER = 84
_FACET = np.dtype([("normal", "<f4", 3), ("corners", "<f4", (3, 3)), ("spare", "<u2")])
_VERTEX = re.compile(r"^[ \t]*vertex[ \t]+(.*)$", re.MULTILINE | re.IGNORECASE)


def read_stl(source: Source) -> Floats:
    """Corners by triangle, corner and axis. The stored normals are often wrong, and are not used."""
    data = source.data
    count = int.from_bytes(data[80:_HEADER], "little")
    # A binary file's header may begin with "solid" too, so only the length tells the two apart.
    if len(data) >= _HEADER and 0 <= len(data) - _HEADER - count * _FACET.itemsize < _FACET.itemsize:
        _check_count(source, count)
        with np.errstate(invalid="ignore"):
            corners = np.frombuffer(data, _FACET, count, _HEADER)["corners"].astype(np.float64)
    else:
        corners = _from_text(source, count)
    if not -_FAR < corners.min() <= corners.max() < _FAR:
        faulty = np.flatnonzero(~(np.abs(corners) < _FAR).all(axis=(1, 2)))
        raise InputError("a corner is not a finite number of a ship's size", source.name, f"triangle {faulty[0] + 1}")
    return corners


def _from_text(source: Source, binary_count: int) -> Floats:
    try:
        text = source.text()
    except InputError:
        cause = f"this is no STL file, or it is cut short: its header promises {binary_count} triangles"
        raise InputError(cause, source.name) from None
    lines = _VERTEX.findall(text)
    _check_count(source, len(lines) // 3)
    if len(lines) % 3:
        raise InputError("the last triangle lacks a corner; the file may be cut short", source.name)
    values = []
    for number, line in enumerate(lines):
        try:
            x, y, z = map(float, line.replace(",", ".").split())
        except ValueError:
            raise InputError("a vertex needs three numbers", source.name, f"triangle {number // 3 + 1}") from None
        values.append((x, y, z))
    return np.array(values).reshape(-1, 3, 3)


def _check_count(source: Source, count: int) -> None:
    if count < 4:
        raise InputError("this is no STL file of a solid: it has fewer than four triangles", source.name)
    if count > MAX_TRIANGLES:
        raise InputError(f"the hull has {count} triangles, and the limit is {MAX_TRIANGLES}", source.name)
