"""From the calls' arguments to the contract's messages."""
from collections.abc import Iterable, Mapping
from typing import Any

from ._arrays import indices
from ._errors import InputError
from .v1 import map_pb2, mesh_pb2, refine_pb2

SIDES = ("source", "target")
Options = Mapping[str, float | str]
Hull = str | tuple[str, str]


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


def set_hulls(request: Any, hull: Hull) -> None:
    """One word for both meshes, or one for each."""
    uses = hull.split(",") if isinstance(hull, str) else hull
    if not isinstance(uses, (list, tuple)) or len(uses) not in (1, 2):
        raise InputError(f"hull is {hull!r}, must be auto, on or off, or two of them")
    request.source_hull, request.target_hull = (
        enum_value(mesh_pb2.HullUse, use, "hull") for use in (uses[0], uses[-1]))


def refine_request(aligned: bool, hull: Hull, keep_fused: bool, options: Options | None,
                   partial: str | None = None) -> refine_pb2.RefineMapRequest:
    request = refine_pb2.RefineMapRequest(aligned=bool(aligned), keep_fused=bool(keep_fused))
    set_hulls(request, hull)
    if partial is not None:
        request.fit.partial = enum_value(refine_pb2.Partial, partial, "partial")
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
