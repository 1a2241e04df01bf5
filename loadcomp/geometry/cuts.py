"""The part of a solid under a plane, exactly, for many planes at once.

A plane is z = c + a x + b y, and an array of planes has the rows c, a and b. By the divergence theorem, the volume,
its moments and the waterplane's all follow from the integrals of 1, x, y, z and their products over the wetted
surface projected along z. So a vertical face counts for nothing, a face wholly under water adds integrals that are
known in advance, and only the faces that cross the plane are clipped.
"""

from collections.abc import Sequence

import numpy as np

from loadcomp.geometry.mesh import Ints, Mesh
from loadcomp.ship.grid import Floats

# The rows of a cut: the volume and its moments, then the waterplane's area and moments as projected along z.
VOLUME, MX, MY, MZ, AREA, SX, SY, IXX, IXY, IYY = range(10)

_PAIRS = ((0, 0), (0, 1), (0, 2), (1, 1), (1, 2), (2, 2))
_CLASSIFY_AT_ONCE = 160_000  # triangles × planes, and
_CLIP_AT_ONCE = 6000  # triangles: both keep the working arrays in the processor's cache
_LONE_CORNER = np.array([0, 1, 2, 0])  # by whether corners 1 and 2 are on the other side from corner 0


class Solids:
    """Several solids, prepared for cutting. The first is usually the hull, and the rest its rooms."""

    def __init__(self, meshes: Sequence[Mesh]) -> None:
        self.low = np.min([mesh.low for mesh in meshes], axis=0)
        self.high = np.max([mesh.high for mesh in meshes], axis=0)
        self._parts: list[tuple[Floats, Ints, Floats, int]] = []
        corners_of, areas_of, first = [], [], 0
        for mesh in meshes:
            (ax, bx, cx), (ay, by, cy), _ = mesh.by_axis
            area = ((by - ay) * (cx - ax) - (bx - ax) * (cy - ay)) / 2  # positive where the face looks down
            sloping = np.flatnonzero(np.abs(area) > 1e-11)
            corners, area, faces = mesh.by_axis.take(sloping, axis=2), area[sloping], mesh.faces.T.take(sloping, axis=1)
            points = np.empty((len(mesh.vertices), 4))
            points[:, 0], points[:, 1:] = 1.0, mesh.vertices
            whole = _integrals(corners[:, 0], corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0], area)
            self._parts.append((points, faces, whole, first))
            corners_of.append(corners)
            areas_of.append(area)
            first += len(area)
        self._corners, self._areas = np.concatenate(corners_of, axis=2).reshape(3, -1), np.concatenate(areas_of)

    def cut(self, planes: Floats, weights: Floats) -> Floats:
        """For each plane, the sum over the solids of their weight times their cut. `weights` has a row for each."""
        c, a, b = planes
        one, x, y, z, xx, xy, xz, yy, yz, zz = self._wetted(np.array([c, a, b, -np.ones(len(c))]), weights)
        on_plane = c * one + a * x + b * y, c * x + a * xx + b * xy, c * y + a * xy + b * yy
        height_squared = c * on_plane[0] + a * on_plane[1] + b * on_plane[2]
        return np.array(
            [on_plane[0] - z, on_plane[1] - xz, on_plane[2] - yz, (height_squared - zz) / 2, one, x, y, xx, xy, yy]
        )

    def _wetted(self, planes: Floats, weights: Floats) -> Floats:
        total = np.zeros((10, planes.shape[1]))
        crossings: list[tuple[Ints, Ints, Floats]] = []
        for index in np.flatnonzero(weights.any(axis=1)):
            points, faces, whole, first = self._parts[index]
            cutting, triangles = np.flatnonzero(weights[index]), faces.shape[1]
            step = max(16, _CLASSIFY_AT_ONCE // triangles)
            for start in range(0, len(cutting), step):
                chosen = cutting[start : start + step]
                weight = weights[index, chosen]
                first_wet, second_wet, third_wet = (points @ planes[:, chosen] > 0).view(np.uint8).take(faces, axis=0)
                second_differs, third_differs = first_wet ^ second_wet, first_wet ^ third_wet
                mostly_wet = first_wet ^ (second_differs & third_differs)
                total[:, chosen] += (whole @ mostly_wet.astype(np.float64)) * weight
                # A crossing face has one corner alone on its side. Its tip is added if wet, and taken off if dry.
                kind = second_differs + third_differs + third_differs
                plane, triangle = np.divmod(np.flatnonzero(kind.astype(bool).T), triangles)
                at = triangle * len(chosen) + plane
                corner = _LONE_CORNER.take(kind.take(at)) * len(self._areas) + first + triangle
                crossings.append((chosen.take(plane), corner, weight.take(plane) * (1.0 - 2 * mostly_wet.take(at))))
        if crossings:
            plane, corner, weight = (np.concatenate(column) for column in zip(*crossings, strict=True))
            for start in range(0, len(plane), _CLIP_AT_ONCE):
                part = slice(start, start + _CLIP_AT_ONCE)
                self._add_tips(total, planes, plane[part], corner[part], weight[part])
        return total

    def _add_tips(self, total: Floats, planes: Floats, plane: Ints, corner: Ints, weight: Floats) -> None:
        corners, triangles = self._corners, len(self._areas)
        tip = corners.take(corner, axis=1)
        c, a, b = planes[:3].take(plane, axis=1)
        depth = c + a * tip[0] + b * tip[1] - tip[2]
        area, edges = weight * self._areas.take(corner, mode="wrap"), []
        for onward in (triangles, 2 * triangles):
            edge = corners.take(corner + onward, axis=1, mode="wrap") - tip
            with np.errstate(divide="ignore", invalid="ignore"):
                share = np.fmin(np.abs(depth / (edge[2] - a * edge[0] - b * edge[1])), 1.0)
            area *= share
            edge *= share
            edges.append(edge)
        starts = np.flatnonzero(np.diff(plane, prepend=-1))
        sums = np.add.reduceat(_integrals(tip, edges[0], edges[1], area), starts, axis=1)
        owners = plane.take(starts)
        for row, values in zip(total, sums, strict=True):
            row += np.bincount(owners, values, minlength=len(row))


def _integrals(corner: Floats, one: Floats, other: Floats, area: Floats) -> Floats:
    """∫ 1, x, y, z, xx, xy, xz, yy, yz, zz over triangles, each given by a corner and its two edges."""
    # The mean of a quadratic over a triangle is its mean over the midpoints of the edges.
    midpoints, integrals = np.empty((3, 3, len(area))), np.empty((10, len(area)))
    np.multiply(one, 0.5, out=midpoints[0])
    np.multiply(other, 0.5, out=midpoints[1])
    midpoints[0] += corner
    np.add(midpoints[0], midpoints[1], out=midpoints[2])
    midpoints[1] += corner
    midpoints.sum(axis=0, out=integrals[1:4])
    for row, (i, j) in enumerate(_PAIRS, start=4):
        np.einsum("kn,kn->n", midpoints[:, i], midpoints[:, j], out=integrals[row])
    integrals[0] = area
    integrals[1:] *= area / 3
    return integrals
