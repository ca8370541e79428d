"""match.py HOST:PORT SOURCE.obj TARGET.obj LANDMARKS: prints each source vertex's target vertex.

It needs python3-grpcio, and the stubs on PYTHONPATH. With the protos in /usr/include:

    protoc -I/usr/include --python_out=. --grpc_out=. \\
        --plugin=protoc-gen-grpc=/usr/bin/grpc_python_plugin /usr/include/smoothmap/v1/*.proto
"""
import sys
from collections.abc import Iterator
from pathlib import Path

import grpc
from smoothmap.v1 import map_pb2, mesh_pb2, refine_pb2, service_pb2_grpc

CHUNK = 100_000


def rows_of(path: str) -> list[list[str]]:
    return [line.split() for line in Path(path).read_text().splitlines() if line.strip()]


def chunks_of(triangle_obj: str) -> Iterator[mesh_pb2.UploadMeshRequest]:
    rows = rows_of(triangle_obj)
    positions = [float(x) for row in rows if row[0] == "v" for x in row[1:4]]
    triangles = [int(c.split("/")[0]) - 1 for row in rows if row[0] == "f" for c in row[1:]]
    yield mesh_pb2.UploadMeshRequest(vertex_count=len(positions) // 3,
                                     triangle_count=len(triangles) // 3)
    for i in range(0, max(len(positions), len(triangles)), CHUNK):
        yield mesh_pb2.UploadMeshRequest(positions=positions[i:i + CHUNK],
                                         triangles=triangles[i:i + CHUNK])


def main(address: str, source: str, target: str, landmarks: str) -> None:
    service = service_pb2_grpc.CorrespondenceServiceStub(grpc.insecure_channel(address))
    pairs = [(int(a), int(b)) for a, b in rows_of(landmarks)]
    request = refine_pb2.RefineMapRequest(
        source_id=service.UploadMesh(chunks_of(source)).mesh.id,
        target_id=service.UploadMesh(chunks_of(target)).mesh.id,
        landmarks={"source": [a for a, _ in pairs], "target": [b for _, b in pairs]})
    for event in service.RefineMap(request):
        if event.map_chunk.direction == map_pb2.DIRECTION_FORWARD:
            print(*event.map_chunk.map.vertices, sep="\n")
        for warning in event.summary.warnings:
            print("warning:", warning.message, file=sys.stderr)


if __name__ == "__main__":
    if len(sys.argv) != 5:
        sys.exit(__doc__)
    main(*sys.argv[1:])
