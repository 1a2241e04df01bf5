"""From loose triangles to one closed solid. What is certain is mended and noted; the rest is named."""

from collections import defaultdict

import numpy as np

from loadcomp.files.errors import InputError
from loadcomp.geometry.mesh import Ints, Mesh
from loadcomp.ship.grid import Floats

WELD = 1e-4  # m: corners this close are one point


def closed_solid(corners: Floats, notes: list[str]) -> Mesh:
    mesh = _welded(corners, 1e-7)
    if not _is_closed(mesh):
        mesh = _closed(_without_repeats(_welded(corners, WELD), notes), notes)
    if len(mesh.vertices) - len(mesh.faces) // 2 != 2:  # Euler: not simply one shell
        return _one_shell(mesh, notes)
    return _facing_out(mesh, notes)


def _welded(corners: Floats, within: float) -> Mesh:
    points = corners.reshape(-1, 3)
    cells = np.rint(points / within).astype(np.int64)
    # One key sorts several times faster than three. A clash could only split a point, which shows as a hole.
    order = (cells @ np.array([0x1E3779B97F4A7C15, 0x2545F4914F6CDD1D, 0x632BE59BD9B4E019])).argsort()
    in_order = cells.take(order, axis=0)
    differs = in_order[1:] != in_order[:-1]
    first = np.concatenate([[True], differs[:, 0] | differs[:, 1] | differs[:, 2]])
    index = np.empty(len(points), dtype=np.intp)
    index[order] = np.cumsum(first) - 1
    a, b, c = index.reshape(-1, 3).T
    return Mesh(
        points.take(order[first], axis=0), index.reshape(-1, 3).compress((a != b) & (b != c) & (c != a), axis=0)
    )


def _edges(faces: Ints) -> tuple[Ints, Ints]:
    return faces.ravel(), np.column_stack([faces[:, 1], faces[:, 2], faces[:, 0]]).ravel()


def _is_closed(mesh: Mesh) -> bool:
    """Each edge is run once each way."""
    start, end = _edges(mesh.faces)
    rising = start < end
    if not len(start) or 2 * np.count_nonzero(rising) != len(start):
        return False
    keys = 2 * (np.minimum(start, end) * len(mesh.vertices) + np.maximum(start, end)) + rising
    keys.sort()
    return bool(((keys[::2] ^ keys[1::2]) == 1).all())


def _without_repeats(mesh: Mesh, notes: list[str]) -> Mesh:
    _, kept = np.unique(np.sort(mesh.faces, axis=1), axis=0, return_index=True)
    if len(kept) < 4:
        raise InputError("the triangles enclose no solid")
    if repeats := len(mesh.faces) - len(kept):
        notes.append(f"{repeats} repeated triangles were dropped.")
    return Mesh(mesh.vertices, mesh.faces[np.sort(kept)])


def _closed(mesh: Mesh, notes: list[str]) -> Mesh:
    faces, _ = _turned_alike(mesh)
    if turned := int((faces != mesh.faces).any(axis=1).sum()):
        notes.append(f"{min(turned, len(faces) - turned)} triangles faced the wrong way, and were turned.")
    start, end = (ends.tolist() for ends in _edges(faces))
    edges = set(zip(start, end, strict=True))
    onward: dict[int, list[int]] = defaultdict(list)
    for a, b in sorted(edges):
        if (b, a) not in edges:
            onward[b].append(a)
    patches = [faces]
    while starts := [point for point, ends in onward.items() if ends][:1]:
        loop = starts
        while onward[loop[-1]] and (point := onward[loop[-1]].pop()) != loop[0]:
            loop.append(point)
        patches.append(_patch(mesh, np.array(loop), notes))
    closed = Mesh(mesh.vertices, np.vstack(patches))
    if not _is_closed(closed):
        raise InputError("the shell cannot be closed; mend it in the program that made it")
    return closed


def _patch(mesh: Mesh, loop: Ints, notes: list[str]) -> Ints:
    from manifold3d import triangulate

    points = mesh.vertices[loop]
    where = "x = {:.2f}, y = {:.2f}, z = {:.2f}".format(*points.mean(axis=0))
    if len(loop) == 3:
        notes.append(f"A missing triangle near {where} was put back.")
        return loop[None]
    if points[:, 2].min() < mesh.high[2] - 10 * WELD:
        raise InputError(f"the shell is open: a hole with {len(loop)} edges lies around {where}")
    notes.append(f"The hull was open at its top, and was closed with a flat deck at z = {mesh.high[2]:.2f} m.")
    x, y = points[:, 0], points[:, 1]
    anticlockwise = x @ np.roll(y, -1) > y @ np.roll(x, -1)
    return loop[np.asarray(triangulate([np.column_stack([x, y if anticlockwise else -y])]), dtype=np.intp)]


def _turned_alike(mesh: Mesh) -> tuple[Ints, Ints]:
    """The faces with each wound like its neighbours, and the shell that each belongs to."""
    start, end = _edges(mesh.faces)
    key = np.minimum(start, end) * len(mesh.vertices) + np.maximum(start, end)
    order = key.argsort()
    if len(crowded := np.flatnonzero(key[order][2:] == key[order][:-2])):
        where = "x = {:.2f}, y = {:.2f}, z = {:.2f}".format(*mesh.vertices[start[order[crowded[0]]]])
        raise InputError(f"more than two triangles share an edge at {where}; remove inner walls and overlaps")
    shared = np.flatnonzero(key[order][1:] == key[order][:-1])
    twin = np.full(len(key), -1)
    twin[order[shared]], twin[order[shared + 1]] = order[shared + 1], order[shared]
    twins, opposed = twin.tolist(), (start == start[twin]).tolist()
    flipped, shell = [False] * len(mesh.faces), [-1] * len(mesh.faces)
    for seed in range(len(shell)):
        if shell[seed] >= 0:
            continue
        shell[seed], waiting = seed, [seed]
        while waiting:
            face = waiting.pop()
            for edge in range(3 * face, 3 * face + 3):
                if twins[edge] >= 0 and shell[neighbour := twins[edge] // 3] < 0:
                    shell[neighbour], flipped[neighbour] = seed, flipped[face] ^ opposed[edge]
                    waiting.append(neighbour)
    return np.where(np.array(flipped)[:, None], mesh.faces[:, ::-1], mesh.faces), np.array(shell)


def _facing_out(mesh: Mesh, notes: list[str]) -> Mesh:
    if mesh.volume >= 0:
        return mesh
    notes.append("The triangles faced inwards, and were turned.")
    return Mesh(mesh.vertices, np.ascontiguousarray(mesh.faces[:, ::-1]))


def _one_shell(mesh: Mesh, notes: list[str]) -> Mesh:
    """Shells that overlap, such as a hull and its skeg, must not count their common volume twice."""
    from loadcomp.geometry import booleans

    _, shell = _turned_alike(mesh)
    shells = [Mesh(mesh.vertices, mesh.faces[shell == seed]) for seed in np.unique(shell)]
    if len(shells) == 1:
        return _facing_out(mesh, notes)
    if len(shells) > 200:
        raise InputError(f"the file holds {len(shells)} separate shells; export the hull alone")
    notes.append(f"The hull's {len(shells)} separate shells were joined into one solid.")
    return booleans.to_mesh(booleans.union([booleans.from_mesh(_facing_out(one, [])) for one in shells]))
