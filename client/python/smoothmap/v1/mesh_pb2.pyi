from google.protobuf.internal import containers as _containers
from google.protobuf.internal import enum_type_wrapper as _enum_type_wrapper
from google.protobuf import descriptor as _descriptor
from google.protobuf import message as _message
from typing import ClassVar as _ClassVar, Iterable as _Iterable, Mapping as _Mapping, Optional as _Optional, Union as _Union

DESCRIPTOR: _descriptor.FileDescriptor
HULL_USE_AUTO: HullUse
HULL_USE_OFF: HullUse
HULL_USE_ON: HullUse
HULL_USE_UNSPECIFIED: HullUse

class DeleteMeshRequest(_message.Message):
    __slots__ = ["mesh_id"]
    MESH_ID_FIELD_NUMBER: _ClassVar[int]
    mesh_id: str
    def __init__(self, mesh_id: _Optional[str] = ...) -> None: ...

class DeleteMeshResponse(_message.Message):
    __slots__ = []
    def __init__(self) -> None: ...

class GetMeshRequest(_message.Message):
    __slots__ = ["eigenvalue_count", "hull", "mesh_id"]
    EIGENVALUE_COUNT_FIELD_NUMBER: _ClassVar[int]
    HULL_FIELD_NUMBER: _ClassVar[int]
    MESH_ID_FIELD_NUMBER: _ClassVar[int]
    eigenvalue_count: int
    hull: HullUse
    mesh_id: str
    def __init__(self, mesh_id: _Optional[str] = ..., eigenvalue_count: _Optional[int] = ..., hull: _Optional[_Union[HullUse, str]] = ...) -> None: ...

class GetMeshResponse(_message.Message):
    __slots__ = ["eigenvalues", "glue", "hull", "mesh", "warnings"]
    EIGENVALUES_FIELD_NUMBER: _ClassVar[int]
    GLUE_FIELD_NUMBER: _ClassVar[int]
    HULL_FIELD_NUMBER: _ClassVar[int]
    MESH_FIELD_NUMBER: _ClassVar[int]
    WARNINGS_FIELD_NUMBER: _ClassVar[int]
    eigenvalues: _containers.RepeatedScalarFieldContainer[float]
    glue: _containers.RepeatedScalarFieldContainer[int]
    hull: HullInfo
    mesh: MeshInfo
    warnings: _containers.RepeatedScalarFieldContainer[str]
    def __init__(self, mesh: _Optional[_Union[MeshInfo, _Mapping]] = ..., eigenvalues: _Optional[_Iterable[float]] = ..., hull: _Optional[_Union[HullInfo, _Mapping]] = ..., warnings: _Optional[_Iterable[str]] = ..., glue: _Optional[_Iterable[int]] = ...) -> None: ...

class HullInfo(_message.Message):
    __slots__ = ["area", "triangle_count", "vertex_count"]
    AREA_FIELD_NUMBER: _ClassVar[int]
    TRIANGLE_COUNT_FIELD_NUMBER: _ClassVar[int]
    VERTEX_COUNT_FIELD_NUMBER: _ClassVar[int]
    area: float
    triangle_count: int
    vertex_count: int
    def __init__(self, vertex_count: _Optional[int] = ..., triangle_count: _Optional[int] = ..., area: _Optional[float] = ...) -> None: ...

class ListMeshesRequest(_message.Message):
    __slots__ = ["page_size", "page_token"]
    PAGE_SIZE_FIELD_NUMBER: _ClassVar[int]
    PAGE_TOKEN_FIELD_NUMBER: _ClassVar[int]
    page_size: int
    page_token: str
    def __init__(self, page_size: _Optional[int] = ..., page_token: _Optional[str] = ...) -> None: ...

class ListMeshesResponse(_message.Message):
    __slots__ = ["meshes", "next_page_token"]
    MESHES_FIELD_NUMBER: _ClassVar[int]
    NEXT_PAGE_TOKEN_FIELD_NUMBER: _ClassVar[int]
    meshes: _containers.RepeatedCompositeFieldContainer[MeshInfo]
    next_page_token: str
    def __init__(self, meshes: _Optional[_Iterable[_Union[MeshInfo, _Mapping]]] = ..., next_page_token: _Optional[str] = ...) -> None: ...

class MeshInfo(_message.Message):
    __slots__ = ["area", "component_count", "id", "repairs", "triangle_count", "vertex_count"]
    AREA_FIELD_NUMBER: _ClassVar[int]
    COMPONENT_COUNT_FIELD_NUMBER: _ClassVar[int]
    ID_FIELD_NUMBER: _ClassVar[int]
    REPAIRS_FIELD_NUMBER: _ClassVar[int]
    TRIANGLE_COUNT_FIELD_NUMBER: _ClassVar[int]
    VERTEX_COUNT_FIELD_NUMBER: _ClassVar[int]
    area: float
    component_count: int
    id: str
    repairs: Repairs
    triangle_count: int
    vertex_count: int
    def __init__(self, id: _Optional[str] = ..., vertex_count: _Optional[int] = ..., triangle_count: _Optional[int] = ..., area: _Optional[float] = ..., component_count: _Optional[int] = ..., repairs: _Optional[_Union[Repairs, _Mapping]] = ...) -> None: ...

class Repairs(_message.Message):
    __slots__ = ["degenerate_faces", "flipped_faces", "loose_vertices", "non_manifold_edges", "open_edges", "repeated_faces", "stray_vertices", "welded_vertices"]
    DEGENERATE_FACES_FIELD_NUMBER: _ClassVar[int]
    FLIPPED_FACES_FIELD_NUMBER: _ClassVar[int]
    LOOSE_VERTICES_FIELD_NUMBER: _ClassVar[int]
    NON_MANIFOLD_EDGES_FIELD_NUMBER: _ClassVar[int]
    OPEN_EDGES_FIELD_NUMBER: _ClassVar[int]
    REPEATED_FACES_FIELD_NUMBER: _ClassVar[int]
    STRAY_VERTICES_FIELD_NUMBER: _ClassVar[int]
    WELDED_VERTICES_FIELD_NUMBER: _ClassVar[int]
    degenerate_faces: int
    flipped_faces: int
    loose_vertices: int
    non_manifold_edges: int
    open_edges: int
    repeated_faces: int
    stray_vertices: int
    welded_vertices: int
    def __init__(self, welded_vertices: _Optional[int] = ..., stray_vertices: _Optional[int] = ..., loose_vertices: _Optional[int] = ..., repeated_faces: _Optional[int] = ..., degenerate_faces: _Optional[int] = ..., flipped_faces: _Optional[int] = ..., open_edges: _Optional[int] = ..., non_manifold_edges: _Optional[int] = ...) -> None: ...

class UploadMeshRequest(_message.Message):
    __slots__ = ["positions", "triangle_count", "triangles", "vertex_count"]
    POSITIONS_FIELD_NUMBER: _ClassVar[int]
    TRIANGLES_FIELD_NUMBER: _ClassVar[int]
    TRIANGLE_COUNT_FIELD_NUMBER: _ClassVar[int]
    VERTEX_COUNT_FIELD_NUMBER: _ClassVar[int]
    positions: _containers.RepeatedScalarFieldContainer[float]
    triangle_count: int
    triangles: _containers.RepeatedScalarFieldContainer[int]
    vertex_count: int
    def __init__(self, positions: _Optional[_Iterable[float]] = ..., triangles: _Optional[_Iterable[int]] = ..., vertex_count: _Optional[int] = ..., triangle_count: _Optional[int] = ...) -> None: ...

class UploadMeshResponse(_message.Message):
    __slots__ = ["mesh"]
    MESH_FIELD_NUMBER: _ClassVar[int]
    mesh: MeshInfo
    def __init__(self, mesh: _Optional[_Union[MeshInfo, _Mapping]] = ...) -> None: ...

class HullUse(int, metaclass=_enum_type_wrapper.EnumTypeWrapper):
    __slots__ = []
