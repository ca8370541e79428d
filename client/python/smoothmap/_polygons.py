"""Splits polygons by the rule in docs/formats.md: as a fan, unless that would fold."""
from typing import Any

import numpy as np

from ._arrays import Floats, Indices, indices
from ._errors import InputError

_MOST_CORNERS = 2000


def triangles_of(faces: Any, vertices: Floats, name: str) -> Indices:
    """`faces` has a row of any length for each polygon."""
    try:
        if isinstance(faces, np.ndarray) and faces.ndim == 2:
            sizes, flat = np.full(len(faces), faces.shape[1]), faces.ravel()
        else:
            sizes = np.array([len(face) for face in faces], np.int64)
            flat = np.array([corner for face in faces for corner in face])
    except (TypeError, ValueError):
        raise InputError(f"{name} must have a row of vertex numbers for each polygon") from None
    for wrong in np.flatnonzero((sizes < 3) | (sizes > _MOST_CORNERS))[:1]:
        raise InputError(f"{name}[{wrong}] has {sizes[wrong]} corners, must have from 3 to "
                         f"{_MOST_CORNERS}")
    corners = indices(flat, f"{name}.flat", count=len(vertices))
    first_corner, first_triangle = np.cumsum(sizes) - sizes, np.cumsum(sizes - 2) - (sizes - 2)
    triangles = np.empty(((sizes - 2).sum(), 3), np.int64)
    for size in np.unique(sizes):
        rows = np.flatnonzero(sizes == size)
        polygons = corners[first_corner[rows, None] + np.arange(size)]
        triangles[first_triangle[rows, None] + np.arange(size - 2)] = _split(polygons, vertices)
    return triangles


def _fan(corners: list[int]) -> list[list[int]]:
    return [[corners[0], a, b] for a, b in zip(corners[1:], corners[2:])]


def _split(polygons: Indices, vertices: Floats) -> Indices:
    """Of polygons with equally many corners."""
    size = polygons.shape[1]
    split = polygons[:, _fan(list(range(size)))]
    if size == 3:
        return split
    outlines = vertices[polygons] - vertices[polygons[:, :1]]
    blades = np.cross(outlines[:, 1:-1], outlines[:, 2:])
    normals = blades.sum(axis=1)
    folds = (np.einsum("pcx,px->pc", blades, normals) <= 0).any(axis=1) & normals.any(axis=1)
    for p in np.flatnonzero(folds):
        split[p] = polygons[p][_clip_ears(outlines[p], normals[p])]
    return split


def _clip_ears(outline: Floats, normal: Floats) -> list[list[int]]:
    def left_of(a: int, b: int, points: Floats) -> Any:
        return np.cross(outline[b] - outline[a], points - outline[a]) @ normal

    def is_ear(a: int, b: int, c: int) -> bool:
        others = outline[remaining]
        others = others[(others[:, None] != outline[[a, b, c]]).any(axis=2).all(axis=1)]
        inside = [left_of(*edge, others) >= 0 for edge in ((a, b), (b, c), (c, a))]
        return bool(left_of(a, b, outline[c]) > 0 and not np.all(inside, axis=0).any())

    remaining = list(range(len(outline)))
    ears, tip, misses = [], 1, 0
    while len(remaining) > 3 and misses < len(remaining):
        tip %= len(remaining)
        ear = [remaining[tip - 1], remaining[tip], remaining[(tip + 1) % len(remaining)]]
        misses += 1
        if is_ear(*ear):
            ears.append(ear)
            del remaining[tip]
            misses = 0
        tip += 1
    return ears + _fan(remaining)
