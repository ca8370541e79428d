import os
from collections.abc import Iterable
from pathlib import Path
from typing import Literal

from numpy.typing import ArrayLike

from ._arrays import indices
from ._connection import Connection, Settings
from ._errors import Error, InputError
from ._files import PathLike, check_output, read_file, read_mesh, write_files
from ._mesh import Mesh, MeshLike, as_mesh
from ._operation import OnProgress, Operation
from ._requests import Options, add_fit, enum_value, pairs_of, refine_request, set_hulls, words
from ._results import Evaluation, Fit, Match, Transfer, evaluation_of, match_of, warnings_of
from .v1 import evaluate_pb2, refine_pb2, transfer_pb2

Side = Literal["source", "target"]
Hull = str | tuple[str, str]


class Client:
    """Calls the server at `address`, or at $SMOOTHMAP_SERVER, or else one that it starts.

    It connects on first use, and any number of threads may share it. `timeout` is in seconds for
    one call, with its uploads and retries. The TLS arguments are paths of PEM files.
    """

    def __init__(self, address: str | None = None, *, token: str | None = None, tls: bool = False,
                 tls_ca: PathLike | None = None, tls_cert: PathLike | None = None,
                 tls_key: PathLike | None = None, timeout: float | None = None,
                 retries: int = 5) -> None:
        if address == "":  # as an unset variable gives
            raise InputError("the address is empty, must be HOST:PORT or None")
        self._connection = Connection(Settings(address, token, tls, (tls_ca, tls_key, tls_cert)))
        self._timeout, self._retries = timeout, retries

    def close(self) -> None:
        """Also stops the server that it started."""
        self._connection.close()

    def __enter__(self) -> "Client":
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def match(self, source: MeshLike, target: MeshLike, landmarks: ArrayLike | None = None, *,
              precise: bool = False, confidence: bool = False, aligned: bool = False,
              hull: Hull = "auto", options: Options | None = None,
              progress: OnProgress | None = None) -> Match:
        """The maps of `smoothmap refine`. `landmarks` has rows of a source and a target vertex.

        With `precise` the pulls interpolate within triangles, and else they copy.
        """
        request = refine_request(landmarks, aligned, hull, options)
        request.precise, request.return_confidence = bool(precise), bool(confidence)
        return self._refine(request, _meshes(source, target), progress)

    def fit(self, source: MeshLike, target: MeshLike, landmarks: ArrayLike | None = None, *,
            partial: Side | None = None, source_mask: ArrayLike | None = None,
            target_mask: ArrayLike | None = None, confidence: bool = False, aligned: bool = False,
            hull: Hull = "auto", options: Options | None = None,
            progress: OnProgress | None = None) -> Fit:
        """A precise match that ends by bending the source onto the target.

        A mask has vertex numbers, or a truth value for each vertex.
        """
        meshes = _meshes(source, target)
        request = refine_request(landmarks, aligned, hull, options)
        request.precise, request.return_confidence = True, bool(confidence)
        request.fit.return_positions = True
        add_fit(request, partial, (source_mask, target_mask),
                (len(meshes[0].vertices), len(meshes[1].vertices)))
        found = self._refine(request, meshes, progress)
        if not isinstance(found, Fit):
            raise Error("the server cannot fit; it is older than the client")
        return found

    def evaluate(self, source: MeshLike, target: MeshLike, forward: Match | ArrayLike,
                 reverse: ArrayLike | None = None, *, truth: ArrayLike | None = None,
                 hull: Hull = "auto", progress: OnProgress | None = None) -> Evaluation:
        """Measures a Match, or vertex maps. `truth` has rows of a source and a target vertex."""
        request = evaluate_pb2.EvaluateMapRequest()
        set_hulls(request, hull)
        if not isinstance(forward, Match):
            request.maps.forward.vertices.extend(indices(forward, "forward").tolist())
            if reverse is not None:
                request.maps.reverse.vertices.extend(indices(reverse, "reverse").tolist())
        elif reverse is None:
            request.maps.CopyFrom(forward._maps)
        else:
            raise InputError("reverse must be None, since a Match has its own")
        if truth is not None:
            request.truth.CopyFrom(pairs_of(truth, "truth"))
        meshes = _meshes(source, target)
        events = self._begin(progress).on_meshes("EvaluateMap", request, meshes)
        return evaluation_of(events[-1].summary)

    def transfer(self, source: PathLike | bytes, target: PathLike | bytes,
                 out: PathLike | None = None, *, landmarks: PathLike | ArrayLike | None = None,
                 points: tuple[PathLike, PathLike] | None = None,
                 carry: str | Iterable[str] | None = None, wrap: bool = False, bake: bool = False,
                 bake_size: int | None = None, fit: bool = True, partial: Side | None = None,
                 source_mask: ArrayLike | None = None, target_mask: ArrayLike | None = None,
                 ignore: str | Iterable[str] = (), aligned: bool = False, hull: Hull = "auto",
                 options: Options | None = None, progress: OnProgress | None = None) -> Transfer:
        """What `smoothmap transfer` makes of two self-contained files, or of their content.

        It is written to `out` if that is given, and else only returned, as GLB. `landmarks` may be
        a file, and `points` are the files picked on each mesh. Masks have vertex numbers.
        """
        spec = transfer_pb2.TransferSpec(wrap=bool(wrap), bake=bool(bake), no_fit=not fit)
        inputs: list[PathLike] = []

        def content_of(given: PathLike | bytes) -> bytes:
            if isinstance(given, bytes):
                return given
            if not isinstance(given, (str, os.PathLike)):
                raise InputError(f"transfer takes paths or bytes, not a {type(given).__name__}")
            inputs.append(given)
            return read_file(given)

        files = [content_of(source), content_of(target)]
        spec.source.name, spec.target.name = (
            "" if isinstance(given, bytes) else _name_of(given) for given in (source, target))
        if isinstance(landmarks, (str, os.PathLike)):
            spec.landmarks_file, landmarks = content_of(landmarks), None
        if points is not None:
            spec.source_points_file, spec.target_points_file = map(content_of, points)
        spec.match.CopyFrom(refine_request(landmarks, aligned, hull, options))
        add_fit(spec.match, partial, (source_mask, target_mask))
        spec.ignore.extend(words(ignore))
        if bake_size is not None:
            spec.bake_size = int(indices([bake_size], "bake_size")[0])
        if carry is not None:
            kinds = [kind.strip() for word in words(carry) for kind in word.split(",")] or [""]
            spec.carry.extend(enum_value(transfer_pb2.Carried, kind.replace("colors", "colours"),
                                         "carry") for kind in kinds)
        spec.out_name = "result.glb" if out is None else _name_of(out)
        if out is not None:
            check_output(Path(out), inputs)

        events = self._begin(progress).on_files(spec, files)
        chunks: dict[str, list[bytes]] = {}
        for chunk in (event.file_chunk for event in events if event.HasField("file_chunk")):
            chunks.setdefault(chunk.name, []).append(chunk.data)
        companions = {name: b"".join(parts) for name, parts in chunks.items()}
        data = companions.pop(spec.out_name)
        if out is not None:
            write_files(Path(out).parent, {**companions, Path(out).name: data}, inputs)
        return Transfer(data, companions, [event.note for event in events if event.note],
                        warnings_of(events[-1].summary.match))

    def _begin(self, progress: OnProgress | None) -> Operation:
        return Operation(self._connection, self._timeout, self._retries, progress)

    def _refine(self, request: refine_pb2.RefineMapRequest, meshes: tuple[Mesh, Mesh],
                progress: OnProgress | None) -> Match:
        return match_of(self._begin(progress).on_meshes("RefineMap", request, meshes), *meshes)


def _meshes(source: MeshLike, target: MeshLike) -> tuple[Mesh, Mesh]:
    def mesh_of(given: MeshLike, name: str) -> Mesh:
        return read_mesh(given) if isinstance(given, (str, os.PathLike)) else as_mesh(given, name)

    return mesh_of(source, "source"), mesh_of(target, "target")


def _name_of(path: PathLike) -> str:
    """A name on disk need not be UTF-8, but one in a message must."""
    return Path(path).name.encode(errors="replace").decode()
