"""From the calls' arguments to the contract's messages."""
from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np

from ._arrays import indices
from ._errors import InputError
from .v1 import map_pb2, mesh_pb2, refine_pb2

SIDES = ("source", "target")
Options = Mapping[str, float | str]


def enum_value(enum: Any, word: object, name: str) -> Any:
    """That which the CLI calls `word`."""
    prefix = len(enum.Name(0)) - len("UNSPECIFIED")
    known = {key[prefix:].lower(): value for key, value in enum.items() if value > 0}
    if not isinstance(word, str) or word not in known:
        raise InputError(f"{name} is {word!r}, must be one of {', '.join(known)}")
    return known[word]


def words(given: str | Iterable[str]) -> list[str]:
    return [given] if isinstance(given, str) else list(given)


def pairs_of(given: Any, name: str) -> map_pb2.VertexPairs:
    source, target = indices(given, name, 2).T.tolist()
    return map_pb2.VertexPairs(source=source, target=target)


def set_hulls(request: Any, hull: str | tuple[str, str]) -> None:
    uses = hull if isinstance(hull, tuple) and len(hull) == 2 else (hull, hull)
    request.source_hull, request.target_hull = (
        enum_value(mesh_pb2.HullUse, use, "hull") for use in uses)


def refine_request(landmarks: Any, aligned: bool, hull: str | tuple[str, str],
                   options: Options | None) -> refine_pb2.RefineMapRequest:
    request = refine_pb2.RefineMapRequest(aligned=bool(aligned))
    set_hulls(request, hull)
    if landmarks is not None and (pairs := pairs_of(landmarks, "landmarks")).source:
        request.landmarks.CopyFrom(pairs)
    enums = {"method": refine_pb2.Method, "start": refine_pb2.Start}
    for name, value in (options or {}).items():
        if name not in request.options.DESCRIPTOR.fields_by_name:
            raise InputError(f"options has {name!r}, which is no option")
        number = enum_value(enums[name], value, name) if name in enums else value
        try:
            setattr(request.options, name, number)
        except (TypeError, ValueError) as error:
            raise InputError(f"options[{name!r}] is {value!r}: {error}") from None
    return request


def add_fit(request: refine_pb2.RefineMapRequest, partial: str | None, masks: tuple[Any, Any],
            counts: tuple[int, int] | None = None) -> None:
    """A mask has vertex numbers, or a truth value for each of `counts` vertices."""
    if partial is not None:
        request.fit.partial = enum_value(refine_pb2.Partial, partial, "partial")
    for side, mask in enumerate(masks):
        name = f"{SIDES[side]}_mask"
        if mask is None:
            continue
        if counts is not None and np.asarray(mask).dtype == bool:
            if np.shape(mask) != (counts[side],):
                raise InputError(f"{name} has the shape {np.shape(mask)}, must have a truth value "
                                 f"for each of {counts[side]} vertices")
            mask = np.flatnonzero(mask)
        getattr(request.fit, name).extend(indices(mask, name).tolist())
