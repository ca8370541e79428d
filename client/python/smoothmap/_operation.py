"""The RPCs behind one call of a Client."""
import hashlib
import queue
import random
import time
from collections.abc import Callable, Iterator, Sequence
from typing import Any, TypeVar

import grpc

from ._connection import Connection
from ._errors import Error, InputError, MissingMeshError, UnavailableError, error_of
from ._mesh import Mesh, chunks_of, id_of
from ._requests import SIDES
from ._results import Progress, progress_of
from .v1 import mesh_pb2, transfer_pb2

T = TypeVar("T")
OnProgress = Callable[[Progress], object]

_CHUNK_BYTES = 1 << 20
_MOST_UPLOADS = 4  # a replica may die, or someone may delete the mesh, in between
_SIGNS_OF_ANOTHER_PROTOCOL = "Socket closed", "Connection reset", "Ssl handshake failed"


def _pieces(content: bytes) -> Iterator[bytes]:
    return (content[first:first + _CHUNK_BYTES] for first in range(0, len(content), _CHUNK_BYTES))


def _revision_of(spec: transfer_pb2.TransferSpec) -> int:
    """The least that will do. A server says by itself that it goes without companions."""
    if spec.spare:
        return 4
    if spec.in_place or spec.clothes or spec.HasField("max_influences"):
        return 3
    if spec.remove_webbing:
        return 2
    return int(bool(spec.shapes or spec.return_shapes or spec.HasField("map_file")
                    or spec.HasField("reverse_map_file") or spec.match.HasField("mark_files")))


class Operation:
    """They share a deadline, and a header that makes a proxy send them all to one replica."""

    def __init__(self, connection: Connection, timeout: float | None, retries: int,
                 on_progress: OnProgress | None) -> None:
        self._connection, self._retries, self._on_progress = connection, retries, on_progress
        self._closings = connection.closings
        self._link = connection.link(self._closings)
        self._deadline = None if timeout is None else time.monotonic() + timeout
        self._route = ""

    def on_meshes(self, rpc: str, request: Any, meshes: Sequence[Mesh]) -> list[Any]:
        """Calls at once, and uploads only what turns out to be missing."""
        ids = request.source_id, request.target_id = [id_of(mesh) for mesh in meshes]
        self._route_by(ids)

        def attempt() -> list[Any]:
            for _ in range(_MOST_UPLOADS):
                try:
                    return self._events(self._start(rpc, request))
                except MissingMeshError:
                    for side, mesh, mesh_id in zip(SIDES, meshes, ids):
                        self._upload_if_missing(side, mesh, mesh_id)
            return self._events(self._start(rpc, request))

        return self._with_retries(attempt)

    def on_files(self, spec: transfer_pb2.TransferSpec, models: Sequence[bytes],
                 further: Sequence[bytes]) -> list[Any]:
        """Sends only those that the server asks for."""
        entries = (spec.source, spec.target, *spec.source_companions, *spec.target_companions,
                   *spec.shapes)
        for entry, content in zip(entries, (*models, *further), strict=True):
            entry.size, entry.sha256 = len(content), hashlib.sha256(content).hexdigest()
        self._route_by([spec.source.sha256, spec.target.sha256])

        def parts(answers: "queue.SimpleQueue[Any]") -> Iterator[Any]:
            yield transfer_pb2.TransferAssetRequest(spec=spec)
            wanted = answers.get()
            for side, content in zip(SIDES, models):
                for data in _pieces(content if getattr(wanted, side) else b""):
                    chunk: Any = {f"{side}_chunk": data}
                    yield transfer_pb2.TransferAssetRequest(**chunk)
            for index in wanted.further:
                for data in _pieces(further[index]):
                    yield transfer_pb2.TransferAssetRequest(
                        further_chunk=transfer_pb2.FurtherChunk(index=index, data=data))

        def attempt() -> list[Any]:
            answers: "queue.SimpleQueue[Any]" = queue.SimpleQueue()

            def answer(wanted: transfer_pb2.FilesWanted) -> None:
                if wanted.revision < _revision_of(spec):
                    raise Error("the server is older than the client, and would pass over a part "
                                "of this request")
                answers.put(wanted)

            try:
                return self._events(self._start("TransferAsset", parts(answers)), answer)
            finally:
                answers.put(transfer_pb2.FilesWanted())  # frees the thread that sends

        return self._with_retries(attempt)

    def _route_by(self, digests: Sequence[str]) -> None:
        self._route = "".join(digest[:16] for digest in sorted(digests))

    def _start(self, rpc: str, request: Any) -> Any:
        timeout = None if self._deadline is None else self._deadline - time.monotonic()
        metadata = [*self._link.metadata, ("x-smoothmap-route", self._route)]
        try:
            return getattr(self._link.stub, rpc)(request, timeout=timeout, metadata=metadata)
        except grpc.RpcError as failure:
            raise error_of(failure) from None

    def _events(self, call: Any, on_wanted: Callable[[Any], None] | None = None) -> list[Any]:
        """All but progress. An exception from the callback, or Ctrl-C, cancels the call."""
        events = []
        try:
            for event in call:
                kind = event.WhichOneof("event")
                if kind == "wanted" and on_wanted is not None:
                    on_wanted(event.wanted)
                elif kind == "progress" and self._on_progress is not None:
                    self._on_progress(progress_of(event.progress))
                elif kind not in ("progress", None):
                    events.append(event)
        except grpc.RpcError as failure:
            raise error_of(failure) from None
        finally:
            call.cancel()
        if not events or not events[-1].HasField("summary"):
            raise UnavailableError("the reply ended before its summary")
        return events

    def _upload_if_missing(self, side: str, mesh: Mesh, mesh_id: str) -> None:
        try:
            self._start("GetMesh", mesh_pb2.GetMeshRequest(mesh_id=mesh_id))
        except MissingMeshError:
            try:
                self._start("UploadMesh", chunks_of(mesh))
            except InputError as error:
                raise InputError(f"{side}: {error}") from None

    def _with_retries(self, attempt: Callable[[], T]) -> T:
        retry = 0
        while True:
            try:
                return attempt()
            except ValueError:  # gRPC's word for a closed channel
                self._connection.check_open(self._closings)
                raise
            except UnavailableError as error:
                self._connection.check_open(self._closings)
                # Jitter keeps clients that were refused together from returning together.
                pause = min(5, 0.1 * 2**min(retry, 10)) * random.SystemRandom().uniform(0.75, 1.25)
                late = self._deadline is not None and time.monotonic() + pause >= self._deadline
                if retry >= self._retries or late:
                    raise UnavailableError(self._explained(str(error))) from None
            time.sleep(pause)
            retry, self._link = retry + 1, self._connection.link(self._closings)

    def _explained(self, message: str) -> str:
        if self._link.server is None and any(s in message for s in _SIGNS_OF_ANOTHER_PROTOCOL):
            message += ("; check that the server uses TLS, tls_ca, and any tls_cert that it needs"
                        if self._link.tls else "; if the server uses TLS, give tls or tls_ca")
        return f"server {self._link.address}: {message}"
