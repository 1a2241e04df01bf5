"""A hull from a table of offsets, with flat panels between its points."""

from itertools import pairwise

import numpy as np

from loadcomp.files.errors import InputError
from loadcomp.files.source import Source
from loadcomp.files.table import read_table
from loadcomp.geometry.mesh import Mesh

_HAIR = 1e-4  # m: the two sides never quite meet, so that a stem or a keel line still encloses a solid


def read_offsets(source: Source) -> Mesh:
    """A row for each point (`x, z, half_breadth`), or a row for each station with a column for each waterline."""
    table = read_table(source, {"x": "m"}, {"z": "m", "half_breadth": "m"}, numbered=True)
    stations: dict[float, list[tuple[float, float]]] = {}
    for row in table.rows:
        if "z" in table.columns or "half_breadth" in table.columns:
            points = [(row.number("z"), row.non_negative("half_breadth"))]
        else:
            points = [(float(z), row.non_negative(z)) for z in table.columns if z != "x" and row.text(z)]
        station = stations.setdefault(row.number("x"), [])
        if len(points) > 1 and station:
            raise row.error("this station is given twice")
        station += points
    for x, points in stations.items():
        if len({z for z, _ in points}) < 2:
            raise InputError("a station needs points at two heights or more", source.name, f"station x = {x:g}")
    if len(stations) < 2:
        raise InputError("a hull needs two stations or more", source.name)
    return _lofted([(x, _from_keel_up(points)) for x, points in sorted(stations.items())])


def _from_keel_up(points: list[tuple[float, float]]) -> list[tuple[float, float]]:
    """Points at one height keep their order, so that a flat bottom or a step can be drawn."""
    upwards = points if points[0][0] <= points[-1][0] else points[::-1]
    return sorted(upwards, key=lambda point: point[0])


def _lofted(stations: list[tuple[float, list[tuple[float, float]]]]) -> Mesh:
    vertices: list[tuple[float, float, float]] = []
    rings = []
    for x, points in stations:
        rings.append(range(len(vertices), len(vertices) + len(points)))
        vertices += [(x, max(half_breadth, _HAIR), z) for z, half_breadth in points]
    port = len(vertices)  # add this to a starboard point for its mirror image
    starboard: list[tuple[int, int, int]] = []
    across: list[tuple[int, int]] = [*pairwise(rings[0]), *((upper, lower) for lower, upper in pairwise(rings[-1]))]
    for aft, fore in pairwise(rings):
        across += [(fore[0], aft[0]), (aft[-1], fore[-1])]
        i, j = aft[0], fore[0]
        # Stations with as many points are joined point to point. Others are joined by height.
        while i < aft[-1] or j < fore[-1]:
            if j == fore[-1] or i == aft[-1]:
                aft_next = j == fore[-1]
            elif len(aft) == len(fore):
                aft_next = i - aft[0] <= j - fore[0]
            else:
                aft_next = vertices[i + 1][2] <= vertices[j + 1][2]
            starboard.append((i, i + 1, j) if aft_next else (i, j + 1, j))
            i, j = i + aft_next, j + (not aft_next)
    faces = [*starboard, *((a + port, c + port, b + port) for a, b, c in starboard)]
    for start, end in across:
        faces += [(end, start, start + port), (end, start + port, end + port)]
    half = np.array(vertices)
    return Mesh(np.vstack([half, half * (1, -1, 1)]), np.array(faces, dtype=np.intp))
