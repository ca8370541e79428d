"""A Python gRPC client of the published protos, as an outside caller would have."""
import atexit
import importlib
import shutil
import subprocess
import sys
import tempfile
import urllib.request
from pathlib import Path

import grpc
import numpy as np
from harness import ROOT

STUBS = Path(tempfile.mkdtemp())
atexit.register(shutil.rmtree, STUBS)


def generate(include, *protos):
    subprocess.run(["protoc", f"-I{include}", f"--python_out={STUBS}", f"--grpc_out={STUBS}",
                    "--plugin=protoc-gen-grpc=" + shutil.which("grpc_python_plugin"), *protos],
                   check=True)


generate("/usr/share/grpc-proto/grpc/health/v1", "health.proto")
generate("/usr/share/grpc-proto/grpc/reflection/v1alpha", "reflection.proto")
sys.path[:0] = [str(STUBS), str(ROOT / "client" / "python")]
smoothmap, mesh_pb2, refine_pb2, evaluate_pb2, transfer_pb2, service_grpc, health_pb2, \
    health_grpc, reflection_pb2, reflection_grpc = map(importlib.import_module, (
        "smoothmap", "smoothmap.v1.mesh_pb2", "smoothmap.v1.refine_pb2",
        "smoothmap.v1.evaluate_pb2", "smoothmap.v1.transfer_pb2", "smoothmap.v1.service_pb2_grpc",
        "health_pb2", "health_pb2_grpc", "reflection_pb2", "reflection_pb2_grpc"))

Code = grpc.StatusCode
LONG = {"first_basis_size": 60, "rounds_per_size": 2000}  # options for a call that takes a while


def chunks(positions, faces):
    yield mesh_pb2.UploadMeshRequest(vertex_count=len(positions), triangle_count=len(faces))
    for i in range(0, max(len(positions), len(faces)), 10_000):
        yield mesh_pb2.UploadMeshRequest(positions=positions[i:i + 10_000].ravel().tolist(),
                                         triangles=faces[i:i + 10_000].ravel().tolist())


def result_bytes(events):
    return b"".join(e.map_chunk.SerializeToString() for e in events if e.HasField("map_chunk"))


def transfer_parts(source, target, /, **fields):
    """Each file is a name and its content."""
    spec = transfer_pb2.TransferSpec(out_name="out.glb", **{
        side: {"name": name, "size": len(content)}
        for side, (name, content) in (("source", source), ("target", target))})
    spec.MergeFrom(transfer_pb2.TransferSpec(**fields))
    return [transfer_pb2.TransferAssetRequest(spec=spec)] + [
        transfer_pb2.TransferAssetRequest(**{field: content[i:i + 100_000]})
        for field, (_, content) in (("source_chunk", source), ("target_chunk", target))
        for i in range(0, len(content), 100_000)]


def file_of(path):
    return path.name, path.read_bytes()


def files_in(events):
    files = {}
    for chunk in (event.file_chunk for event in events if event.HasField("file_chunk")):
        files[chunk.name] = files.get(chunk.name, b"") + chunk.data
    return files


def metrics_of(server, host="127.0.0.1"):
    opener = urllib.request.build_opener(urllib.request.ProxyHandler({}))
    with opener.open(f"http://{host}:{server.metrics_port()}/metrics", timeout=10) as page:
        rows = [line.rsplit(" ", 1) for line in page.read().decode().splitlines() if line[0] != "#"]
    return {name: float(value) for name, value in rows}


class Caller:
    def __init__(self, address, credentials=None):
        options = [("grpc.enable_http_proxy", 0), ("grpc.use_local_subchannel_pool", 1),
                   ("grpc.http2.bdp_probe", 0)]
        self.channel = (grpc.secure_channel(address, credentials, options) if credentials
                        else grpc.insecure_channel(address, options))
        self.service = service_grpc.CorrespondenceServiceStub(self.channel)

    def upload(self, positions, faces):
        return self.service.UploadMesh(chunks(positions, faces), timeout=120).mesh.id

    def request(self, source, target, landmarks, **fields):
        pairs = np.asarray(landmarks)
        return refine_pb2.RefineMapRequest(
            source_id=self.upload(*source), target_id=self.upload(*target),
            landmarks={"source": pairs[:, 0].tolist(), "target": pairs[:, 1].tolist()}, **fields)

    def transfer(self, source, target, /, **fields):
        return self.service.TransferAsset(iter(transfer_parts(source, target, **fields)),
                                          timeout=600)

    def health(self, service=""):
        reply = health_grpc.HealthStub(self.channel).Check(
            health_pb2.HealthCheckRequest(service=service), timeout=10)
        return health_pb2.HealthCheckResponse.ServingStatus.Name(reply.status)

    def reflect(self, **options):
        asked = iter([reflection_pb2.ServerReflectionRequest(list_services="")])
        return reflection_grpc.ServerReflectionStub(self.channel).ServerReflectionInfo(
            asked, **options)


def failure_of(call):
    """The status code and message of a call, its stream read to the end."""
    try:
        reply = call()
        if hasattr(reply, "__next__"):
            list(reply)
    except grpc.RpcError as error:
        return error.code(), error.details()
    return Code.OK, ""
