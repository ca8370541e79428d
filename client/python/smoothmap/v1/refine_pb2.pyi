from smoothmap.v1 import map_pb2 as _map_pb2
from smoothmap.v1 import mesh_pb2 as _mesh_pb2
from smoothmap.v1 import progress_pb2 as _progress_pb2
from google.protobuf.internal import containers as _containers
from google.protobuf.internal import enum_type_wrapper as _enum_type_wrapper
from google.protobuf import descriptor as _descriptor
from google.protobuf import message as _message
from typing import ClassVar as _ClassVar, Iterable as _Iterable, Mapping as _Mapping, Optional as _Optional, Union as _Union

DESCRIPTOR: _descriptor.FileDescriptor
METHOD_ARAP: Method
METHOD_DIRICHLET: Method
METHOD_DISCRETE: Method
METHOD_ICP: Method
METHOD_NICP: Method
METHOD_ORIENTED: Method
METHOD_RHM: Method
METHOD_SHELLS: Method
METHOD_UNSPECIFIED: Method
METHOD_ZOOMOUT: Method
PARTIAL_SOURCE: Partial
PARTIAL_TARGET: Partial
PARTIAL_UNSPECIFIED: Partial
START_AUTO: Start
START_GEODESIC: Start
START_HKS: Start
START_SPECTRAL: Start
START_UNSPECIFIED: Start
START_WKS: Start
WARNING_KIND_AMBIGUOUS: WarningKind
WARNING_KIND_DOUBTFUL_HULL: WarningKind
WARNING_KIND_DOUBTFUL_RIG: WarningKind
WARNING_KIND_DOUBTFUL_SHAPE: WarningKind
WARNING_KIND_FUSED_LIMBS: WarningKind
WARNING_KIND_INCONSISTENT_LANDMARKS: WarningKind
WARNING_KIND_LOOKS_PARTIAL: WarningKind
WARNING_KIND_LOOSE_PARTS: WarningKind
WARNING_KIND_POOR_FIT: WarningKind
WARNING_KIND_POOR_MAP: WarningKind
WARNING_KIND_UNSPECIFIED: WarningKind

class Fit(_message.Message):
    __slots__ = ["partial", "return_positions", "source_mask", "source_places", "target_mask", "target_places"]
    PARTIAL_FIELD_NUMBER: _ClassVar[int]
    RETURN_POSITIONS_FIELD_NUMBER: _ClassVar[int]
    SOURCE_MASK_FIELD_NUMBER: _ClassVar[int]
    SOURCE_PLACES_FIELD_NUMBER: _ClassVar[int]
    TARGET_MASK_FIELD_NUMBER: _ClassVar[int]
    TARGET_PLACES_FIELD_NUMBER: _ClassVar[int]
    partial: Partial
    return_positions: bool
    source_mask: _containers.RepeatedScalarFieldContainer[int]
    source_places: _containers.RepeatedScalarFieldContainer[float]
    target_mask: _containers.RepeatedScalarFieldContainer[int]
    target_places: _containers.RepeatedScalarFieldContainer[float]
    def __init__(self, partial: _Optional[_Union[Partial, str]] = ..., return_positions: bool = ..., source_places: _Optional[_Iterable[float]] = ..., target_places: _Optional[_Iterable[float]] = ..., source_mask: _Optional[_Iterable[int]] = ..., target_mask: _Optional[_Iterable[int]] = ...) -> None: ...

class FunctionalMapResult(_message.Message):
    __slots__ = ["direction", "map"]
    DIRECTION_FIELD_NUMBER: _ClassVar[int]
    MAP_FIELD_NUMBER: _ClassVar[int]
    direction: _map_pb2.Direction
    map: _map_pb2.FunctionalMap
    def __init__(self, direction: _Optional[_Union[_map_pb2.Direction, str]] = ..., map: _Optional[_Union[_map_pb2.FunctionalMap, _Mapping]] = ...) -> None: ...

class MapChunk(_message.Message):
    __slots__ = ["confidence", "direction", "first_vertex", "map", "matched", "positions", "runner_up"]
    CONFIDENCE_FIELD_NUMBER: _ClassVar[int]
    DIRECTION_FIELD_NUMBER: _ClassVar[int]
    FIRST_VERTEX_FIELD_NUMBER: _ClassVar[int]
    MAP_FIELD_NUMBER: _ClassVar[int]
    MATCHED_FIELD_NUMBER: _ClassVar[int]
    POSITIONS_FIELD_NUMBER: _ClassVar[int]
    RUNNER_UP_FIELD_NUMBER: _ClassVar[int]
    confidence: _containers.RepeatedScalarFieldContainer[float]
    direction: _map_pb2.Direction
    first_vertex: int
    map: _map_pb2.Map
    matched: _containers.RepeatedScalarFieldContainer[bool]
    positions: _containers.RepeatedScalarFieldContainer[float]
    runner_up: int
    def __init__(self, direction: _Optional[_Union[_map_pb2.Direction, str]] = ..., first_vertex: _Optional[int] = ..., map: _Optional[_Union[_map_pb2.Map, _Mapping]] = ..., confidence: _Optional[_Iterable[float]] = ..., runner_up: _Optional[int] = ..., matched: _Optional[_Iterable[bool]] = ..., positions: _Optional[_Iterable[float]] = ...) -> None: ...

class MarkFiles(_message.Message):
    __slots__ = ["landmarks", "one_based", "source_mask", "source_points", "target_mask", "target_points"]
    LANDMARKS_FIELD_NUMBER: _ClassVar[int]
    ONE_BASED_FIELD_NUMBER: _ClassVar[int]
    SOURCE_MASK_FIELD_NUMBER: _ClassVar[int]
    SOURCE_POINTS_FIELD_NUMBER: _ClassVar[int]
    TARGET_MASK_FIELD_NUMBER: _ClassVar[int]
    TARGET_POINTS_FIELD_NUMBER: _ClassVar[int]
    landmarks: TableFile
    one_based: bool
    source_mask: TableFile
    source_points: TableFile
    target_mask: TableFile
    target_points: TableFile
    def __init__(self, landmarks: _Optional[_Union[TableFile, _Mapping]] = ..., source_points: _Optional[_Union[TableFile, _Mapping]] = ..., target_points: _Optional[_Union[TableFile, _Mapping]] = ..., source_mask: _Optional[_Union[TableFile, _Mapping]] = ..., target_mask: _Optional[_Union[TableFile, _Mapping]] = ..., one_based: bool = ...) -> None: ...

class MarksRead(_message.Message):
    __slots__ = ["notes"]
    NOTES_FIELD_NUMBER: _ClassVar[int]
    notes: _containers.RepeatedScalarFieldContainer[str]
    def __init__(self, notes: _Optional[_Iterable[str]] = ...) -> None: ...

class RefineMapRequest(_message.Message):
    __slots__ = ["aligned", "fit", "functional_map", "initial_maps", "keep_fused", "landmark_names", "landmarks", "mark_files", "options", "precise", "return_confidence", "return_functional_maps", "runner_up_count", "source_hull", "source_id", "target_hull", "target_id"]
    ALIGNED_FIELD_NUMBER: _ClassVar[int]
    FIT_FIELD_NUMBER: _ClassVar[int]
    FUNCTIONAL_MAP_FIELD_NUMBER: _ClassVar[int]
    INITIAL_MAPS_FIELD_NUMBER: _ClassVar[int]
    KEEP_FUSED_FIELD_NUMBER: _ClassVar[int]
    LANDMARKS_FIELD_NUMBER: _ClassVar[int]
    LANDMARK_NAMES_FIELD_NUMBER: _ClassVar[int]
    MARK_FILES_FIELD_NUMBER: _ClassVar[int]
    OPTIONS_FIELD_NUMBER: _ClassVar[int]
    PRECISE_FIELD_NUMBER: _ClassVar[int]
    RETURN_CONFIDENCE_FIELD_NUMBER: _ClassVar[int]
    RETURN_FUNCTIONAL_MAPS_FIELD_NUMBER: _ClassVar[int]
    RUNNER_UP_COUNT_FIELD_NUMBER: _ClassVar[int]
    SOURCE_HULL_FIELD_NUMBER: _ClassVar[int]
    SOURCE_ID_FIELD_NUMBER: _ClassVar[int]
    TARGET_HULL_FIELD_NUMBER: _ClassVar[int]
    TARGET_ID_FIELD_NUMBER: _ClassVar[int]
    aligned: bool
    fit: Fit
    functional_map: _map_pb2.FunctionalMap
    initial_maps: _map_pb2.MapPair
    keep_fused: bool
    landmark_names: _containers.RepeatedScalarFieldContainer[str]
    landmarks: _map_pb2.VertexPairs
    mark_files: MarkFiles
    options: RefineOptions
    precise: bool
    return_confidence: bool
    return_functional_maps: bool
    runner_up_count: int
    source_hull: _mesh_pb2.HullUse
    source_id: str
    target_hull: _mesh_pb2.HullUse
    target_id: str
    def __init__(self, source_id: _Optional[str] = ..., target_id: _Optional[str] = ..., landmarks: _Optional[_Union[_map_pb2.VertexPairs, _Mapping]] = ..., initial_maps: _Optional[_Union[_map_pb2.MapPair, _Mapping]] = ..., functional_map: _Optional[_Union[_map_pb2.FunctionalMap, _Mapping]] = ..., options: _Optional[_Union[RefineOptions, _Mapping]] = ..., precise: bool = ..., return_confidence: bool = ..., return_functional_maps: bool = ..., landmark_names: _Optional[_Iterable[str]] = ..., source_hull: _Optional[_Union[_mesh_pb2.HullUse, str]] = ..., target_hull: _Optional[_Union[_mesh_pb2.HullUse, str]] = ..., aligned: bool = ..., runner_up_count: _Optional[int] = ..., fit: _Optional[_Union[Fit, _Mapping]] = ..., mark_files: _Optional[_Union[MarkFiles, _Mapping]] = ..., keep_fused: bool = ...) -> None: ...

class RefineMapResponse(_message.Message):
    __slots__ = ["functional_map", "map_chunk", "progress", "summary"]
    FUNCTIONAL_MAP_FIELD_NUMBER: _ClassVar[int]
    MAP_CHUNK_FIELD_NUMBER: _ClassVar[int]
    PROGRESS_FIELD_NUMBER: _ClassVar[int]
    SUMMARY_FIELD_NUMBER: _ClassVar[int]
    functional_map: FunctionalMapResult
    map_chunk: MapChunk
    progress: _progress_pb2.Progress
    summary: RefineSummary
    def __init__(self, progress: _Optional[_Union[_progress_pb2.Progress, _Mapping]] = ..., map_chunk: _Optional[_Union[MapChunk, _Mapping]] = ..., functional_map: _Optional[_Union[FunctionalMapResult, _Mapping]] = ..., summary: _Optional[_Union[RefineSummary, _Mapping]] = ...) -> None: ...

class RefineOptions(_message.Message):
    __slots__ = ["band_weight", "basis_step", "bijectivity_weight", "commutativity_weight", "conformal_weight", "coupling_weight", "density_smoothing", "descriptor_weight", "first_basis_size", "first_gamma", "landmark_spatial_weight", "landmark_spectral_weight", "laplacian_weight", "last_basis_size", "last_gamma", "method", "normal_smoothing", "normal_weight", "orientation_weight", "price_decay", "price_weight", "proxy_ratio", "proxy_vertices", "rounds_per_size", "side_smoothing", "side_weight", "spectral_weight", "start", "start_basis_size"]
    BAND_WEIGHT_FIELD_NUMBER: _ClassVar[int]
    BASIS_STEP_FIELD_NUMBER: _ClassVar[int]
    BIJECTIVITY_WEIGHT_FIELD_NUMBER: _ClassVar[int]
    COMMUTATIVITY_WEIGHT_FIELD_NUMBER: _ClassVar[int]
    CONFORMAL_WEIGHT_FIELD_NUMBER: _ClassVar[int]
    COUPLING_WEIGHT_FIELD_NUMBER: _ClassVar[int]
    DENSITY_SMOOTHING_FIELD_NUMBER: _ClassVar[int]
    DESCRIPTOR_WEIGHT_FIELD_NUMBER: _ClassVar[int]
    FIRST_BASIS_SIZE_FIELD_NUMBER: _ClassVar[int]
    FIRST_GAMMA_FIELD_NUMBER: _ClassVar[int]
    LANDMARK_SPATIAL_WEIGHT_FIELD_NUMBER: _ClassVar[int]
    LANDMARK_SPECTRAL_WEIGHT_FIELD_NUMBER: _ClassVar[int]
    LAPLACIAN_WEIGHT_FIELD_NUMBER: _ClassVar[int]
    LAST_BASIS_SIZE_FIELD_NUMBER: _ClassVar[int]
    LAST_GAMMA_FIELD_NUMBER: _ClassVar[int]
    METHOD_FIELD_NUMBER: _ClassVar[int]
    NORMAL_SMOOTHING_FIELD_NUMBER: _ClassVar[int]
    NORMAL_WEIGHT_FIELD_NUMBER: _ClassVar[int]
    ORIENTATION_WEIGHT_FIELD_NUMBER: _ClassVar[int]
    PRICE_DECAY_FIELD_NUMBER: _ClassVar[int]
    PRICE_WEIGHT_FIELD_NUMBER: _ClassVar[int]
    PROXY_RATIO_FIELD_NUMBER: _ClassVar[int]
    PROXY_VERTICES_FIELD_NUMBER: _ClassVar[int]
    ROUNDS_PER_SIZE_FIELD_NUMBER: _ClassVar[int]
    SIDE_SMOOTHING_FIELD_NUMBER: _ClassVar[int]
    SIDE_WEIGHT_FIELD_NUMBER: _ClassVar[int]
    SPECTRAL_WEIGHT_FIELD_NUMBER: _ClassVar[int]
    START_BASIS_SIZE_FIELD_NUMBER: _ClassVar[int]
    START_FIELD_NUMBER: _ClassVar[int]
    band_weight: float
    basis_step: int
    bijectivity_weight: float
    commutativity_weight: float
    conformal_weight: float
    coupling_weight: float
    density_smoothing: float
    descriptor_weight: float
    first_basis_size: int
    first_gamma: float
    landmark_spatial_weight: float
    landmark_spectral_weight: float
    laplacian_weight: float
    last_basis_size: int
    last_gamma: float
    method: Method
    normal_smoothing: float
    normal_weight: float
    orientation_weight: float
    price_decay: float
    price_weight: float
    proxy_ratio: float
    proxy_vertices: int
    rounds_per_size: int
    side_smoothing: float
    side_weight: float
    spectral_weight: float
    start: Start
    start_basis_size: int
    def __init__(self, method: _Optional[_Union[Method, str]] = ..., start: _Optional[_Union[Start, str]] = ..., first_basis_size: _Optional[int] = ..., last_basis_size: _Optional[int] = ..., basis_step: _Optional[int] = ..., rounds_per_size: _Optional[int] = ..., first_gamma: _Optional[float] = ..., last_gamma: _Optional[float] = ..., proxy_vertices: _Optional[int] = ..., proxy_ratio: _Optional[float] = ..., spectral_weight: _Optional[float] = ..., coupling_weight: _Optional[float] = ..., bijectivity_weight: _Optional[float] = ..., normal_weight: _Optional[float] = ..., normal_smoothing: _Optional[float] = ..., price_weight: _Optional[float] = ..., price_decay: _Optional[float] = ..., density_smoothing: _Optional[float] = ..., landmark_spectral_weight: _Optional[float] = ..., landmark_spatial_weight: _Optional[float] = ..., band_weight: _Optional[float] = ..., conformal_weight: _Optional[float] = ..., descriptor_weight: _Optional[float] = ..., side_weight: _Optional[float] = ..., side_smoothing: _Optional[float] = ..., start_basis_size: _Optional[int] = ..., laplacian_weight: _Optional[float] = ..., commutativity_weight: _Optional[float] = ..., orientation_weight: _Optional[float] = ...) -> None: ...

class RefineSummary(_message.Message):
    __slots__ = ["cache", "elapsed_seconds", "implied_landmarks", "margin", "marks_read", "options", "runner_ups", "source_glue", "source_hull_vertices", "source_proxy_vertices", "stage_times", "target_glue", "target_hull_vertices", "target_proxy_vertices", "warnings"]
    CACHE_FIELD_NUMBER: _ClassVar[int]
    ELAPSED_SECONDS_FIELD_NUMBER: _ClassVar[int]
    IMPLIED_LANDMARKS_FIELD_NUMBER: _ClassVar[int]
    MARGIN_FIELD_NUMBER: _ClassVar[int]
    MARKS_READ_FIELD_NUMBER: _ClassVar[int]
    OPTIONS_FIELD_NUMBER: _ClassVar[int]
    RUNNER_UPS_FIELD_NUMBER: _ClassVar[int]
    SOURCE_GLUE_FIELD_NUMBER: _ClassVar[int]
    SOURCE_HULL_VERTICES_FIELD_NUMBER: _ClassVar[int]
    SOURCE_PROXY_VERTICES_FIELD_NUMBER: _ClassVar[int]
    STAGE_TIMES_FIELD_NUMBER: _ClassVar[int]
    TARGET_GLUE_FIELD_NUMBER: _ClassVar[int]
    TARGET_HULL_VERTICES_FIELD_NUMBER: _ClassVar[int]
    TARGET_PROXY_VERTICES_FIELD_NUMBER: _ClassVar[int]
    WARNINGS_FIELD_NUMBER: _ClassVar[int]
    cache: _progress_pb2.CacheUse
    elapsed_seconds: float
    implied_landmarks: _map_pb2.VertexPairs
    margin: float
    marks_read: MarksRead
    options: RefineOptions
    runner_ups: _containers.RepeatedCompositeFieldContainer[RunnerUp]
    source_glue: _containers.RepeatedScalarFieldContainer[int]
    source_hull_vertices: int
    source_proxy_vertices: int
    stage_times: _containers.RepeatedCompositeFieldContainer[_progress_pb2.StageTime]
    target_glue: _containers.RepeatedScalarFieldContainer[int]
    target_hull_vertices: int
    target_proxy_vertices: int
    warnings: _containers.RepeatedCompositeFieldContainer[Warning]
    def __init__(self, options: _Optional[_Union[RefineOptions, _Mapping]] = ..., warnings: _Optional[_Iterable[_Union[Warning, _Mapping]]] = ..., cache: _Optional[_Union[_progress_pb2.CacheUse, _Mapping]] = ..., stage_times: _Optional[_Iterable[_Union[_progress_pb2.StageTime, _Mapping]]] = ..., elapsed_seconds: _Optional[float] = ..., source_proxy_vertices: _Optional[int] = ..., target_proxy_vertices: _Optional[int] = ..., source_hull_vertices: _Optional[int] = ..., target_hull_vertices: _Optional[int] = ..., margin: _Optional[float] = ..., implied_landmarks: _Optional[_Union[_map_pb2.VertexPairs, _Mapping]] = ..., runner_ups: _Optional[_Iterable[_Union[RunnerUp, _Mapping]]] = ..., marks_read: _Optional[_Union[MarksRead, _Mapping]] = ..., source_glue: _Optional[_Iterable[int]] = ..., target_glue: _Optional[_Iterable[int]] = ...) -> None: ...

class RunnerUp(_message.Message):
    __slots__ = ["implied_landmarks", "margin"]
    IMPLIED_LANDMARKS_FIELD_NUMBER: _ClassVar[int]
    MARGIN_FIELD_NUMBER: _ClassVar[int]
    implied_landmarks: _map_pb2.VertexPairs
    margin: float
    def __init__(self, margin: _Optional[float] = ..., implied_landmarks: _Optional[_Union[_map_pb2.VertexPairs, _Mapping]] = ...) -> None: ...

class TableFile(_message.Message):
    __slots__ = ["content", "name"]
    CONTENT_FIELD_NUMBER: _ClassVar[int]
    NAME_FIELD_NUMBER: _ClassVar[int]
    content: bytes
    name: str
    def __init__(self, name: _Optional[str] = ..., content: _Optional[bytes] = ...) -> None: ...

class Warning(_message.Message):
    __slots__ = ["kind", "landmarks", "message", "source_vertices", "target_vertices"]
    KIND_FIELD_NUMBER: _ClassVar[int]
    LANDMARKS_FIELD_NUMBER: _ClassVar[int]
    MESSAGE_FIELD_NUMBER: _ClassVar[int]
    SOURCE_VERTICES_FIELD_NUMBER: _ClassVar[int]
    TARGET_VERTICES_FIELD_NUMBER: _ClassVar[int]
    kind: WarningKind
    landmarks: _containers.RepeatedScalarFieldContainer[int]
    message: str
    source_vertices: _containers.RepeatedScalarFieldContainer[int]
    target_vertices: _containers.RepeatedScalarFieldContainer[int]
    def __init__(self, kind: _Optional[_Union[WarningKind, str]] = ..., message: _Optional[str] = ..., landmarks: _Optional[_Iterable[int]] = ..., source_vertices: _Optional[_Iterable[int]] = ..., target_vertices: _Optional[_Iterable[int]] = ...) -> None: ...

class Partial(int, metaclass=_enum_type_wrapper.EnumTypeWrapper):
    __slots__ = []

class Method(int, metaclass=_enum_type_wrapper.EnumTypeWrapper):
    __slots__ = []

class Start(int, metaclass=_enum_type_wrapper.EnumTypeWrapper):
    __slots__ = []

class WarningKind(int, metaclass=_enum_type_wrapper.EnumTypeWrapper):
    __slots__ = []
