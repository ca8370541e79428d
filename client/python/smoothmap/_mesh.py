import hashlib
import os
from collections.abc import Iterator
from typing import Any, NamedTuple, Protocol

import numpy as np

from ._arrays import Floats, Indices, numbers, shaped
from ._errors import InputError
from ._polygons import triangles_of
from .v1 import mesh_pb2

_ROWS_PER_CHUNK = 1 << 15


class Mesh(NamedTuple):
    """Triangles, or with none a point cloud."""
    vertices: Floats
    faces: Indices


class HasVertices(Protocol):
    """And `faces`, unless it is a cloud."""
    @property
    def vertices(self) -> Any: ...


MeshLike = tuple[Any, Any] | HasVertices | str | os.PathLike[str]


def as_mesh(given: Any, name: str) -> Mesh:
    if hasattr(given, "vertices"):
        given = given.vertices, getattr(given, "faces", getattr(given, "triangles", None))
    if not isinstance(given, (tuple, list)) or len(given) != 2:
        raise InputError(f"{name} is a {type(given).__name__}, must be (vertices, faces) or have "
                         "those attributes")
    field = f"{name}.vertices"
    vertices = shaped(numbers(given[0], field), field, 3).astype(np.float64)
    for wrong in np.flatnonzero(~np.isfinite(vertices).all(axis=1))[:1]:
        raise InputError(f"{field}[{wrong}] is {vertices[wrong].tolist()}, must be finite")
    return Mesh(vertices, triangles_of([] if given[1] is None else given[1], vertices,
                                       f"{name}.faces"))


def id_of(mesh: Mesh) -> str:
    digest = hashlib.sha256(np.array([len(mesh.vertices), len(mesh.faces)], "<u8").tobytes())
    digest.update(mesh.vertices.astype("<f8").tobytes())
    digest.update(mesh.faces.astype("<u4").tobytes())
    return digest.hexdigest()


def chunks_of(mesh: Mesh) -> Iterator[mesh_pb2.UploadMeshRequest]:
    vertices, faces = mesh
    yield mesh_pb2.UploadMeshRequest(vertex_count=len(vertices), triangle_count=len(faces))
    for first in range(0, max(len(vertices), len(faces)), _ROWS_PER_CHUNK):
        rows = slice(first, first + _ROWS_PER_CHUNK)
        yield mesh_pb2.UploadMeshRequest(positions=vertices[rows].ravel().tolist(),
                                         triangles=faces[rows].ravel().tolist())
