from smoothmap.v1 import map_pb2 as _map_pb2
from smoothmap.v1 import mesh_pb2 as _mesh_pb2
from smoothmap.v1 import progress_pb2 as _progress_pb2
from google.protobuf.internal import containers as _containers
from google.protobuf import descriptor as _descriptor
from google.protobuf import message as _message
from typing import ClassVar as _ClassVar, Iterable as _Iterable, Mapping as _Mapping, Optional as _Optional, Union as _Union

DESCRIPTOR: _descriptor.FileDescriptor

class CurvePoint(_message.Message):
    __slots__ = ["error", "percent"]
    ERROR_FIELD_NUMBER: _ClassVar[int]
    PERCENT_FIELD_NUMBER: _ClassVar[int]
    error: float
    percent: float
    def __init__(self, error: _Optional[float] = ..., percent: _Optional[float] = ...) -> None: ...

class ErrorChunk(_message.Message):
    __slots__ = ["direction", "errors", "first_pair"]
    DIRECTION_FIELD_NUMBER: _ClassVar[int]
    ERRORS_FIELD_NUMBER: _ClassVar[int]
    FIRST_PAIR_FIELD_NUMBER: _ClassVar[int]
    direction: _map_pb2.Direction
    errors: _containers.RepeatedScalarFieldContainer[float]
    first_pair: int
    def __init__(self, direction: _Optional[_Union[_map_pb2.Direction, str]] = ..., first_pair: _Optional[int] = ..., errors: _Optional[_Iterable[float]] = ...) -> None: ...

class EvaluateMapRequest(_message.Message):
    __slots__ = ["maps", "return_error_curve", "return_vertex_errors", "samples", "source_hull", "source_id", "target_hull", "target_id", "truth"]
    MAPS_FIELD_NUMBER: _ClassVar[int]
    RETURN_ERROR_CURVE_FIELD_NUMBER: _ClassVar[int]
    RETURN_VERTEX_ERRORS_FIELD_NUMBER: _ClassVar[int]
    SAMPLES_FIELD_NUMBER: _ClassVar[int]
    SOURCE_HULL_FIELD_NUMBER: _ClassVar[int]
    SOURCE_ID_FIELD_NUMBER: _ClassVar[int]
    TARGET_HULL_FIELD_NUMBER: _ClassVar[int]
    TARGET_ID_FIELD_NUMBER: _ClassVar[int]
    TRUTH_FIELD_NUMBER: _ClassVar[int]
    maps: _map_pb2.MapPair
    return_error_curve: bool
    return_vertex_errors: bool
    samples: int
    source_hull: _mesh_pb2.HullUse
    source_id: str
    target_hull: _mesh_pb2.HullUse
    target_id: str
    truth: _map_pb2.VertexPairs
    def __init__(self, source_id: _Optional[str] = ..., target_id: _Optional[str] = ..., maps: _Optional[_Union[_map_pb2.MapPair, _Mapping]] = ..., truth: _Optional[_Union[_map_pb2.VertexPairs, _Mapping]] = ..., return_error_curve: bool = ..., return_vertex_errors: bool = ..., samples: _Optional[int] = ..., source_hull: _Optional[_Union[_mesh_pb2.HullUse, str]] = ..., target_hull: _Optional[_Union[_mesh_pb2.HullUse, str]] = ...) -> None: ...

class EvaluateMapResponse(_message.Message):
    __slots__ = ["error_chunk", "progress", "summary"]
    ERROR_CHUNK_FIELD_NUMBER: _ClassVar[int]
    PROGRESS_FIELD_NUMBER: _ClassVar[int]
    SUMMARY_FIELD_NUMBER: _ClassVar[int]
    error_chunk: ErrorChunk
    progress: _progress_pb2.Progress
    summary: EvaluateSummary
    def __init__(self, progress: _Optional[_Union[_progress_pb2.Progress, _Mapping]] = ..., error_chunk: _Optional[_Union[ErrorChunk, _Mapping]] = ..., summary: _Optional[_Union[EvaluateSummary, _Mapping]] = ...) -> None: ...

class EvaluateSummary(_message.Message):
    __slots__ = ["elapsed_seconds", "forward", "mean", "reverse"]
    ELAPSED_SECONDS_FIELD_NUMBER: _ClassVar[int]
    FORWARD_FIELD_NUMBER: _ClassVar[int]
    MEAN_FIELD_NUMBER: _ClassVar[int]
    REVERSE_FIELD_NUMBER: _ClassVar[int]
    elapsed_seconds: float
    forward: Metrics
    mean: Metrics
    reverse: Metrics
    def __init__(self, forward: _Optional[_Union[Metrics, _Mapping]] = ..., reverse: _Optional[_Union[Metrics, _Mapping]] = ..., mean: _Optional[_Union[Metrics, _Mapping]] = ..., elapsed_seconds: _Optional[float] = ...) -> None: ...

class Metrics(_message.Message):
    __slots__ = ["accuracy", "accuracy_sampling", "bijectivity", "bijectivity_sampling", "collapsed_faces", "conformal_distortion", "coverage", "error_curve", "flipped_faces", "smoothness"]
    ACCURACY_FIELD_NUMBER: _ClassVar[int]
    ACCURACY_SAMPLING_FIELD_NUMBER: _ClassVar[int]
    BIJECTIVITY_FIELD_NUMBER: _ClassVar[int]
    BIJECTIVITY_SAMPLING_FIELD_NUMBER: _ClassVar[int]
    COLLAPSED_FACES_FIELD_NUMBER: _ClassVar[int]
    CONFORMAL_DISTORTION_FIELD_NUMBER: _ClassVar[int]
    COVERAGE_FIELD_NUMBER: _ClassVar[int]
    ERROR_CURVE_FIELD_NUMBER: _ClassVar[int]
    FLIPPED_FACES_FIELD_NUMBER: _ClassVar[int]
    SMOOTHNESS_FIELD_NUMBER: _ClassVar[int]
    accuracy: float
    accuracy_sampling: Sampling
    bijectivity: float
    bijectivity_sampling: Sampling
    collapsed_faces: float
    conformal_distortion: float
    coverage: float
    error_curve: _containers.RepeatedCompositeFieldContainer[CurvePoint]
    flipped_faces: float
    smoothness: float
    def __init__(self, accuracy: _Optional[float] = ..., bijectivity: _Optional[float] = ..., smoothness: _Optional[float] = ..., coverage: _Optional[float] = ..., conformal_distortion: _Optional[float] = ..., collapsed_faces: _Optional[float] = ..., flipped_faces: _Optional[float] = ..., accuracy_sampling: _Optional[_Union[Sampling, _Mapping]] = ..., bijectivity_sampling: _Optional[_Union[Sampling, _Mapping]] = ..., error_curve: _Optional[_Iterable[_Union[CurvePoint, _Mapping]]] = ...) -> None: ...

class Sampling(_message.Message):
    __slots__ = ["samples", "standard_error"]
    SAMPLES_FIELD_NUMBER: _ClassVar[int]
    STANDARD_ERROR_FIELD_NUMBER: _ClassVar[int]
    samples: int
    standard_error: float
    def __init__(self, samples: _Optional[int] = ..., standard_error: _Optional[float] = ...) -> None: ...
