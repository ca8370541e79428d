"""Landmarks and masks, as arrays or as files, the same for every call."""
import os
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ._arrays import indices
from ._errors import InputError
from ._files import PathLike, name_of, read_file
from ._requests import SIDES, pairs_of
from .v1 import refine_pb2

Marks = PathLike | ArrayLike | None
Points = tuple[PathLike, PathLike] | None


def _is_path(given: object) -> bool:
    return isinstance(given, (str, os.PathLike))


def add_marks(request: refine_pb2.RefineMapRequest, landmarks: Marks, points: Points,
              masks: tuple[Marks, Marks], one_based: bool,
              counts: tuple[int, int] | None = None) -> list[PathLike]:
    """Returns the paths that it read. `counts` are the meshes' vertices, if they are known."""
    files: dict[str, Any] = {}
    if _is_path(landmarks):
        files["landmarks"] = landmarks
    elif landmarks is not None and (pairs := pairs_of(landmarks, "landmarks")).source:
        request.landmarks.CopyFrom(pairs)
    if points is not None:
        if not isinstance(points, (tuple, list)) or list(map(_is_path, points)) != [True, True]:
            raise InputError("points must be two paths: the source's file and the target's")
        files["source_points"], files["target_points"] = points
    for side, mask in enumerate(masks):
        if _is_path(mask):
            files[f"{SIDES[side]}_mask"] = mask
        elif mask is not None:
            _add_mask(request, f"{SIDES[side]}_mask", mask, counts[side] if counts else None)
    for field, path in files.items():
        getattr(request.mark_files, field).CopyFrom(
            refine_pb2.TableFile(name=name_of(path), content=read_file(path)))
        request.mark_files.one_based = bool(one_based)
    return list(files.values())


def _add_mask(request: refine_pb2.RefineMapRequest, name: str, mask: Any,
              count: int | None) -> None:
    if np.asarray(mask).dtype == bool:
        if np.ndim(mask) != 1 or len(mask) < 3 or count not in (None, len(mask)):
            raise InputError(f"{name} has the shape {np.shape(mask)}, must have a truth value "
                             f"for each of {count or 'the'} vertices")
        if count is None:  # as a file, so that the server checks its length
            text = np.where(mask, b"1\n", b"0\n").tobytes()
            getattr(request.mark_files, name).CopyFrom(refine_pb2.TableFile(content=text))
            return
        mask = np.flatnonzero(mask)
    getattr(request.fit, name).extend(indices(mask, name).tolist())
