"""What the calls return."""
from collections.abc import Sequence
from dataclasses import dataclass, field, fields
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._arrays import Floats, Indices
from ._mesh import Mesh
from ._pull import Pull
from .v1 import evaluate_pb2, map_pb2, progress_pb2, refine_pb2, transfer_pb2


def _enum_name(message: Any, name: str) -> str:
    """As the CLI's JSON has it: "poor_map" for WARNING_KIND_POOR_MAP."""
    values = message.DESCRIPTOR.fields_by_name[name].enum_type.values_by_number
    number = getattr(message, name)
    prefix = len(values[0].name) - len("UNSPECIFIED")
    return str(values[number].name[prefix:].lower() if number in values else number)


@dataclass(frozen=True)
class Progress:
    stage: str
    fraction: float  # of that stage
    elapsed_seconds: float


@dataclass(frozen=True)
class MapWarning:
    """A reason to distrust a result, with the landmarks and vertices where it applies."""
    kind: str
    message: str
    landmarks: list[int]
    source_vertices: list[int]
    target_vertices: list[int]


@dataclass(frozen=True, eq=False)
class Match:
    forward: Indices  # the target vertex of each source vertex
    reverse: Indices
    pull: Pull  # the source's data to the target
    pull_reverse: Pull
    warnings: list[MapWarning]
    landmarks: Indices  # those that the map implies
    forward_confidence: Floats | None
    reverse_confidence: Floats | None
    _maps: map_pb2.MapPair = field(repr=False)
    notes: list[str] = field(default_factory=list, kw_only=True)  # on landmark and mask files
    # A few of the vertices where each mesh was fused, and has been opened.
    source_glue: list[int] = field(default_factory=list, kw_only=True)
    target_glue: list[int] = field(default_factory=list, kw_only=True)


@dataclass(frozen=True, eq=False)
class Fit(Match):
    vertices: Floats  # the source's, in the target's shape
    forward_matched: NDArray[np.bool_]
    reverse_matched: NDArray[np.bool_]


@dataclass(frozen=True)
class Metrics:
    accuracy: float | None
    bijectivity: float | None
    smoothness: float
    coverage: float
    conformal_distortion: float
    collapsed_faces: float
    flipped_faces: float


@dataclass(frozen=True)
class Evaluation:
    forward: Metrics
    reverse: Metrics | None
    mean: Metrics


@dataclass(frozen=True)
class Transfer:
    data: bytes = field(repr=False)
    companions: dict[str, bytes] = field(repr=False)  # the files that an OBJ or PLY names
    notes: list[str]
    warnings: list[MapWarning]
    shapes: dict[str, bytes] = field(default_factory=dict, repr=False)  # an OBJ file for each
    preview: bytes | None = field(default=None, repr=False)  # a PNG
    way: str | None = None  # "limbs", "surface", "in_place" or "names"; None with saved maps
    bones: list[tuple[str, str]] = field(default_factory=list, repr=False)  # source's, target's


def way_of(summary: transfer_pb2.TransferSummary) -> str | None:
    return _enum_name(summary, "way") if summary.way else None


def progress_of(given: progress_pb2.Progress) -> Progress:
    return Progress(_enum_name(given, "stage"), given.fraction, given.elapsed_seconds)


def warnings_of(summary: refine_pb2.RefineSummary) -> list[MapWarning]:
    return [MapWarning(_enum_name(w, "kind"), w.message, list(w.landmarks),
                       list(w.source_vertices), list(w.target_vertices)) for w in summary.warnings]


def evaluation_of(summary: evaluate_pb2.EvaluateSummary) -> Evaluation:
    def metrics_of(given: Any) -> Metrics:
        values = {entry.name: getattr(given, entry.name) for entry in fields(Metrics)}
        unset = [name for name in ("accuracy", "bijectivity") if not given.HasField(name)]
        return Metrics(**{**values, **dict.fromkeys(unset)})

    return Evaluation(metrics_of(summary.forward),
                      metrics_of(summary.reverse) if summary.HasField("reverse") else None,
                      metrics_of(summary.mean))


def _array(values: Any, dtype: type) -> NDArray[Any]:
    return np.fromiter(values, dtype, len(values))


def _pull_of(given: map_pb2.Map, onto: Mesh) -> Pull:
    shape = len(given.vertices), len(onto.vertices)
    if not given.faces:
        return Pull(_array(given.vertices, np.int64)[:, None], np.ones((shape[0], 1)), shape)
    weights = _array(given.weights, np.float64).reshape(-1, 3)
    return Pull(onto.faces[_array(given.faces, np.int64)],
                weights / weights.sum(axis=1, keepdims=True), shape)


def match_of(events: Sequence[refine_pb2.RefineMapResponse], source: Mesh, target: Mesh) -> Match:
    """A Fit, if the events have positions."""
    forward, reverse = refine_pb2.MapChunk(), refine_pb2.MapChunk()
    for event in events:
        is_forward = event.map_chunk.direction == map_pb2.DIRECTION_FORWARD
        (forward if is_forward else reverse).MergeFrom(event.map_chunk)
    summary = events[-1].summary
    implied = summary.implied_landmarks
    found = Match(
        _array(forward.map.vertices, np.int64), _array(reverse.map.vertices, np.int64),
        _pull_of(reverse.map, source), _pull_of(forward.map, target), warnings_of(summary),
        np.column_stack([_array(implied.source, np.int64), _array(implied.target, np.int64)]),
        _array(forward.confidence, np.float64) if forward.confidence else None,
        _array(reverse.confidence, np.float64) if reverse.confidence else None,
        map_pb2.MapPair(forward=forward.map, reverse=reverse.map),
        notes=list(summary.marks_read.notes),
        source_glue=list(summary.source_glue), target_glue=list(summary.target_glue))
    if not forward.positions:
        return found
    return Fit(**vars(found), vertices=_array(forward.positions, np.float64).reshape(-1, 3),
               forward_matched=_array(forward.matched, bool),
               reverse_matched=_array(reverse.matched, bool))
