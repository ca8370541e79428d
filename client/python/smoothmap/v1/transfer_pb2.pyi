from smoothmap.v1 import map_pb2 as _map_pb2
from smoothmap.v1 import progress_pb2 as _progress_pb2
from smoothmap.v1 import refine_pb2 as _refine_pb2
from google.protobuf.internal import containers as _containers
from google.protobuf.internal import enum_type_wrapper as _enum_type_wrapper
from google.protobuf import descriptor as _descriptor
from google.protobuf import message as _message
from typing import ClassVar as _ClassVar, Iterable as _Iterable, Mapping as _Mapping, Optional as _Optional, Union as _Union

CARRIED_ANIMATIONS: Carried
CARRIED_COLOURS: Carried
CARRIED_MATERIALS: Carried
CARRIED_MORPHS: Carried
CARRIED_SKIN: Carried
CARRIED_UNSPECIFIED: Carried
CARRIED_UVS: Carried
DESCRIPTOR: _descriptor.FileDescriptor
WAY_IN_PLACE: Way
WAY_LIMBS: Way
WAY_NAMES: Way
WAY_SURFACE: Way
WAY_UNSPECIFIED: Way

class AssetFile(_message.Message):
    __slots__ = ["name", "sha256", "size"]
    NAME_FIELD_NUMBER: _ClassVar[int]
    SHA256_FIELD_NUMBER: _ClassVar[int]
    SIZE_FIELD_NUMBER: _ClassVar[int]
    name: str
    sha256: str
    size: int
    def __init__(self, name: _Optional[str] = ..., size: _Optional[int] = ..., sha256: _Optional[str] = ...) -> None: ...

class BonePair(_message.Message):
    __slots__ = ["source", "target"]
    SOURCE_FIELD_NUMBER: _ClassVar[int]
    TARGET_FIELD_NUMBER: _ClassVar[int]
    source: str
    target: str
    def __init__(self, source: _Optional[str] = ..., target: _Optional[str] = ...) -> None: ...

class FileChunk(_message.Message):
    __slots__ = ["data", "is_shape", "name"]
    DATA_FIELD_NUMBER: _ClassVar[int]
    IS_SHAPE_FIELD_NUMBER: _ClassVar[int]
    NAME_FIELD_NUMBER: _ClassVar[int]
    data: bytes
    is_shape: bool
    name: str
    def __init__(self, name: _Optional[str] = ..., data: _Optional[bytes] = ..., is_shape: bool = ...) -> None: ...

class FilesWanted(_message.Message):
    __slots__ = ["further", "revision", "source", "target"]
    FURTHER_FIELD_NUMBER: _ClassVar[int]
    REVISION_FIELD_NUMBER: _ClassVar[int]
    SOURCE_FIELD_NUMBER: _ClassVar[int]
    TARGET_FIELD_NUMBER: _ClassVar[int]
    further: _containers.RepeatedScalarFieldContainer[int]
    revision: int
    source: bool
    target: bool
    def __init__(self, source: bool = ..., target: bool = ..., further: _Optional[_Iterable[int]] = ..., revision: _Optional[int] = ...) -> None: ...

class FurtherChunk(_message.Message):
    __slots__ = ["data", "index"]
    DATA_FIELD_NUMBER: _ClassVar[int]
    INDEX_FIELD_NUMBER: _ClassVar[int]
    data: bytes
    index: int
    def __init__(self, index: _Optional[int] = ..., data: _Optional[bytes] = ...) -> None: ...

class TransferAssetRequest(_message.Message):
    __slots__ = ["further_chunk", "source_chunk", "spec", "target_chunk"]
    FURTHER_CHUNK_FIELD_NUMBER: _ClassVar[int]
    SOURCE_CHUNK_FIELD_NUMBER: _ClassVar[int]
    SPEC_FIELD_NUMBER: _ClassVar[int]
    TARGET_CHUNK_FIELD_NUMBER: _ClassVar[int]
    further_chunk: FurtherChunk
    source_chunk: bytes
    spec: TransferSpec
    target_chunk: bytes
    def __init__(self, spec: _Optional[_Union[TransferSpec, _Mapping]] = ..., source_chunk: _Optional[bytes] = ..., target_chunk: _Optional[bytes] = ..., further_chunk: _Optional[_Union[FurtherChunk, _Mapping]] = ...) -> None: ...

class TransferAssetResponse(_message.Message):
    __slots__ = ["file_chunk", "note", "progress", "summary", "wanted"]
    FILE_CHUNK_FIELD_NUMBER: _ClassVar[int]
    NOTE_FIELD_NUMBER: _ClassVar[int]
    PROGRESS_FIELD_NUMBER: _ClassVar[int]
    SUMMARY_FIELD_NUMBER: _ClassVar[int]
    WANTED_FIELD_NUMBER: _ClassVar[int]
    file_chunk: FileChunk
    note: str
    progress: _progress_pb2.Progress
    summary: TransferSummary
    wanted: FilesWanted
    def __init__(self, wanted: _Optional[_Union[FilesWanted, _Mapping]] = ..., progress: _Optional[_Union[_progress_pb2.Progress, _Mapping]] = ..., note: _Optional[str] = ..., file_chunk: _Optional[_Union[FileChunk, _Mapping]] = ..., summary: _Optional[_Union[TransferSummary, _Mapping]] = ...) -> None: ...

class TransferSpec(_message.Message):
    __slots__ = ["bake", "bake_size", "carry", "clothes", "ignore", "in_place", "landmarks_file", "map_file", "maps", "match", "max_influences", "no_fit", "one_based", "out_name", "preview_name", "remove_webbing", "return_shapes", "reverse_map_file", "shapes", "source", "source_companions", "source_points_file", "spare", "target", "target_companions", "target_points_file", "wrap"]
    BAKE_FIELD_NUMBER: _ClassVar[int]
    BAKE_SIZE_FIELD_NUMBER: _ClassVar[int]
    CARRY_FIELD_NUMBER: _ClassVar[int]
    CLOTHES_FIELD_NUMBER: _ClassVar[int]
    IGNORE_FIELD_NUMBER: _ClassVar[int]
    IN_PLACE_FIELD_NUMBER: _ClassVar[int]
    LANDMARKS_FILE_FIELD_NUMBER: _ClassVar[int]
    MAPS_FIELD_NUMBER: _ClassVar[int]
    MAP_FILE_FIELD_NUMBER: _ClassVar[int]
    MATCH_FIELD_NUMBER: _ClassVar[int]
    MAX_INFLUENCES_FIELD_NUMBER: _ClassVar[int]
    NO_FIT_FIELD_NUMBER: _ClassVar[int]
    ONE_BASED_FIELD_NUMBER: _ClassVar[int]
    OUT_NAME_FIELD_NUMBER: _ClassVar[int]
    PREVIEW_NAME_FIELD_NUMBER: _ClassVar[int]
    REMOVE_WEBBING_FIELD_NUMBER: _ClassVar[int]
    RETURN_SHAPES_FIELD_NUMBER: _ClassVar[int]
    REVERSE_MAP_FILE_FIELD_NUMBER: _ClassVar[int]
    SHAPES_FIELD_NUMBER: _ClassVar[int]
    SOURCE_COMPANIONS_FIELD_NUMBER: _ClassVar[int]
    SOURCE_FIELD_NUMBER: _ClassVar[int]
    SOURCE_POINTS_FILE_FIELD_NUMBER: _ClassVar[int]
    SPARE_FIELD_NUMBER: _ClassVar[int]
    TARGET_COMPANIONS_FIELD_NUMBER: _ClassVar[int]
    TARGET_FIELD_NUMBER: _ClassVar[int]
    TARGET_POINTS_FILE_FIELD_NUMBER: _ClassVar[int]
    WRAP_FIELD_NUMBER: _ClassVar[int]
    bake: bool
    bake_size: int
    carry: _containers.RepeatedScalarFieldContainer[Carried]
    clothes: _containers.RepeatedScalarFieldContainer[str]
    ignore: _containers.RepeatedScalarFieldContainer[str]
    in_place: bool
    landmarks_file: bytes
    map_file: _refine_pb2.TableFile
    maps: _map_pb2.MapPair
    match: _refine_pb2.RefineMapRequest
    max_influences: int
    no_fit: bool
    one_based: bool
    out_name: str
    preview_name: str
    remove_webbing: bool
    return_shapes: bool
    reverse_map_file: _refine_pb2.TableFile
    shapes: _containers.RepeatedCompositeFieldContainer[AssetFile]
    source: AssetFile
    source_companions: _containers.RepeatedCompositeFieldContainer[AssetFile]
    source_points_file: bytes
    spare: _containers.RepeatedScalarFieldContainer[str]
    target: AssetFile
    target_companions: _containers.RepeatedCompositeFieldContainer[AssetFile]
    target_points_file: bytes
    wrap: bool
    def __init__(self, source: _Optional[_Union[AssetFile, _Mapping]] = ..., target: _Optional[_Union[AssetFile, _Mapping]] = ..., out_name: _Optional[str] = ..., match: _Optional[_Union[_refine_pb2.RefineMapRequest, _Mapping]] = ..., landmarks_file: _Optional[bytes] = ..., source_points_file: _Optional[bytes] = ..., target_points_file: _Optional[bytes] = ..., one_based: bool = ..., no_fit: bool = ..., maps: _Optional[_Union[_map_pb2.MapPair, _Mapping]] = ..., ignore: _Optional[_Iterable[str]] = ..., carry: _Optional[_Iterable[_Union[Carried, str]]] = ..., wrap: bool = ..., bake: bool = ..., bake_size: _Optional[int] = ..., preview_name: _Optional[str] = ..., source_companions: _Optional[_Iterable[_Union[AssetFile, _Mapping]]] = ..., target_companions: _Optional[_Iterable[_Union[AssetFile, _Mapping]]] = ..., shapes: _Optional[_Iterable[_Union[AssetFile, _Mapping]]] = ..., return_shapes: bool = ..., map_file: _Optional[_Union[_refine_pb2.TableFile, _Mapping]] = ..., reverse_map_file: _Optional[_Union[_refine_pb2.TableFile, _Mapping]] = ..., remove_webbing: bool = ..., in_place: bool = ..., clothes: _Optional[_Iterable[str]] = ..., max_influences: _Optional[int] = ..., spare: _Optional[_Iterable[str]] = ...) -> None: ...

class TransferSummary(_message.Message):
    __slots__ = ["animations", "bones", "colours", "elapsed_seconds", "faces", "joints", "match", "materials", "morph_targets", "uvs", "vertices", "way"]
    ANIMATIONS_FIELD_NUMBER: _ClassVar[int]
    BONES_FIELD_NUMBER: _ClassVar[int]
    COLOURS_FIELD_NUMBER: _ClassVar[int]
    ELAPSED_SECONDS_FIELD_NUMBER: _ClassVar[int]
    FACES_FIELD_NUMBER: _ClassVar[int]
    JOINTS_FIELD_NUMBER: _ClassVar[int]
    MATCH_FIELD_NUMBER: _ClassVar[int]
    MATERIALS_FIELD_NUMBER: _ClassVar[int]
    MORPH_TARGETS_FIELD_NUMBER: _ClassVar[int]
    UVS_FIELD_NUMBER: _ClassVar[int]
    VERTICES_FIELD_NUMBER: _ClassVar[int]
    WAY_FIELD_NUMBER: _ClassVar[int]
    animations: int
    bones: _containers.RepeatedCompositeFieldContainer[BonePair]
    colours: int
    elapsed_seconds: float
    faces: int
    joints: int
    match: _refine_pb2.RefineSummary
    materials: int
    morph_targets: int
    uvs: int
    vertices: int
    way: Way
    def __init__(self, match: _Optional[_Union[_refine_pb2.RefineSummary, _Mapping]] = ..., elapsed_seconds: _Optional[float] = ..., vertices: _Optional[int] = ..., faces: _Optional[int] = ..., uvs: _Optional[int] = ..., colours: _Optional[int] = ..., materials: _Optional[int] = ..., joints: _Optional[int] = ..., morph_targets: _Optional[int] = ..., animations: _Optional[int] = ..., way: _Optional[_Union[Way, str]] = ..., bones: _Optional[_Iterable[_Union[BonePair, _Mapping]]] = ...) -> None: ...

class Carried(int, metaclass=_enum_type_wrapper.EnumTypeWrapper):
    __slots__ = []

class Way(int, metaclass=_enum_type_wrapper.EnumTypeWrapper):
    __slots__ = []
