import os
from collections.abc import Iterable
from functools import partial as bound
from typing import Any, Literal

from numpy.typing import ArrayLike

from ._arrays import indices
from ._connection import Connection, Settings
from ._errors import Error, InputError
from ._files import PathLike, read_mesh
from ._marks import Marks, Points, add_marks
from ._mesh import Mesh, MeshLike, as_mesh
from ._operation import OnProgress, Operation
from ._requests import Hull, Options, enum_value, pairs_of, refine_request, set_hulls, words
from ._results import Evaluation, Fit, Match, Transfer, evaluation_of, match_of
from ._transfer import TransferFiles
from .v1 import evaluate_pb2, refine_pb2, transfer_pb2

Side = Literal["source", "target"]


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
        """Ends the calls that are running, and the server that it started."""
        self._connection.close()

    def __reduce__(self) -> str | tuple[Any, ...]:
        """Another process gets its own connection, and its own shared client."""
        if self is _shared:
            return "_shared"
        given = self._connection.settings
        pems = dict(zip(("tls_ca", "tls_key", "tls_cert"), given.pem_paths))
        return bound(type(self), given.address, token=given.token, tls=given.tls,
                     timeout=self._timeout, retries=self._retries, **pems), ()

    def __enter__(self) -> "Client":
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def match(self, source: MeshLike, target: MeshLike, landmarks: Marks = None, *,
              points: Points = None, one_based: bool = False, precise: bool = False,
              confidence: bool = False, aligned: bool = False, hull: Hull = "auto",
              keep_fused: bool = False, options: Options | None = None,
              progress: OnProgress | None = None) -> Match:
        """The maps of `smoothmap refine`. With `precise` the pulls interpolate, and else they copy.

        `landmarks` is a file, or has rows of a source and a target vertex; or else `points` are the
        files picked on each mesh. With `one_based`, indices in files count from 1.
        """
        request = refine_request(aligned, hull, keep_fused, options)
        request.precise, request.return_confidence = bool(precise), bool(confidence)
        add_marks(request, landmarks, points, (None, None), one_based)
        return self._refine(request, _meshes(source, target), progress)

    def fit(self, source: MeshLike, target: MeshLike, landmarks: Marks = None, *,
            points: Points = None, one_based: bool = False, partial: Side | None = None,
            source_mask: Marks = None, target_mask: Marks = None, confidence: bool = False,
            aligned: bool = False, hull: Hull = "auto", keep_fused: bool = False,
            options: Options | None = None, progress: OnProgress | None = None) -> Fit:
        """A precise match that ends by bending the source onto the target.

        A mask is a file, or has vertex numbers, or a truth value for each vertex.
        """
        meshes = _meshes(source, target)
        request = refine_request(aligned, hull, keep_fused, options, partial)
        request.precise, request.return_confidence = True, bool(confidence)
        request.fit.return_positions = True
        add_marks(request, landmarks, points, (source_mask, target_mask), one_based,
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
                 out: PathLike | None = None, *, landmarks: Marks = None, points: Points = None,
                 maps: PathLike | tuple[PathLike | None, PathLike | None] | None = None,
                 one_based: bool = False, carry: str | Iterable[str] | None = None,
                 wrap: bool = False, bake: bool = False, bake_size: int | None = None,
                 shapes: PathLike | None = None, out_shapes: PathLike | bool = False,
                 preview: PathLike | bool = False, fit: bool = True, partial: Side | None = None,
                 source_mask: Marks = None, target_mask: Marks = None,
                 ignore: str | Iterable[str] = (), aligned: bool = False, hull: Hull = "auto",
                 keep_fused: bool = False, remove_webbing: bool = False, in_place: bool = False,
                 clothes: str | Iterable[str] = (), max_influences: int | None = None,
                 spare: str | Iterable[str] = (),
                 options: Options | None = None, progress: OnProgress | None = None) -> Transfer:
        """What `smoothmap transfer` makes of two files, or of their content.

        A path brings along the files in its folder that it names. The result is written to `out` if
        that is given, and else only returned, as GLB. `out_shapes` and `preview` are paths too, or
        True to have them only returned.
        """
        spec = transfer_pb2.TransferSpec(wrap=bool(wrap), bake=bool(bake), no_fit=not fit,
                                         one_based=bool(one_based), in_place=bool(in_place),
                                         remove_webbing=bool(remove_webbing))
        spec.match.CopyFrom(refine_request(aligned, hull, keep_fused, options, partial))
        files = TransferFiles(spec)
        files.add_models((source, target))
        files.paths += add_marks(spec.match, landmarks, points, (source_mask, target_mask),
                                 one_based)
        files.shorten_marks()
        if maps is not None:
            files.add_maps((maps, None) if isinstance(maps, (str, os.PathLike)) else maps)
        if shapes is not None:
            files.add_shapes(shapes)
        files.add_outputs(out, out_shapes or False, preview or False)
        spec.ignore.extend(words(ignore))
        spec.clothes.extend(words(clothes))
        spec.spare.extend(words(spare))
        if bake_size is not None:
            spec.bake_size = int(indices([bake_size], "bake_size")[0])
        if max_influences is not None:
            spec.max_influences = int(indices([max_influences], "max_influences")[0])
        if carry is not None:
            kinds = [kind.strip() for word in words(carry) for kind in word.split(",")] or [""]
            spec.carry.extend(enum_value(transfer_pb2.Carried, kind.replace("colors", "colours"),
                                         "carry") for kind in kinds)
        return files.result_of(self._begin(progress).on_files(spec, files.models, files.further))

    def _begin(self, progress: OnProgress | None) -> Operation:
        return Operation(self._connection, self._timeout, self._retries, progress)

    def _refine(self, request: refine_pb2.RefineMapRequest, meshes: tuple[Mesh, Mesh],
                progress: OnProgress | None) -> Match:
        events = self._begin(progress).on_meshes("RefineMap", request, meshes)
        if request.HasField("mark_files") and not events[-1].summary.HasField("marks_read"):
            raise Error("the server reads no landmark or mask files; it is older than the client")
        return match_of(events, *meshes)


_shared = Client()


def _meshes(source: MeshLike, target: MeshLike) -> tuple[Mesh, Mesh]:
    def mesh_of(given: MeshLike, name: str) -> Mesh:
        return read_mesh(given) if isinstance(given, (str, os.PathLike)) else as_mesh(given, name)

    return mesh_of(source, "source"), mesh_of(target, "target")
