"""The files of a transfer, on their way to the server and back."""
import os
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from ._companions import Companions
from ._errors import Error, InputError
from ._files import PathLike, check_output, is_plain_path, name_of, read_file, write_files
from ._requests import SIDES
from ._results import Transfer, warnings_of, way_of
from .v1 import transfer_pb2

_PREVIEW = "preview"  # with no extension, so that no other file has its name


class TransferFiles:
    """Enters each file in `spec` as it reads it."""

    def __init__(self, spec: transfer_pb2.TransferSpec) -> None:
        self._spec = spec
        self.models: list[bytes] = []
        self.further: list[bytes] = []
        self.paths: list[PathLike] = []  # no output may replace these
        self._notes: list[str] = []
        self._out: Path | None = None
        self._out_shapes: Path | None = None
        self._preview: Path | None = None

    def add_models(self, models: Sequence[PathLike | bytes]) -> None:
        for side, model in zip(SIDES, models):
            if isinstance(model, bytes):
                self.models.append(model)
                continue
            if not isinstance(model, (str, os.PathLike)):
                raise InputError(f"transfer takes paths or bytes, not a {type(model).__name__}")
            self.models.append(read_file(model))
            getattr(self._spec, side).name = name_of(model)
            companions = Companions(Path(model), self.models[-1])
            for name, content in companions.files.items():
                getattr(self._spec, f"{side}_companions").add(name=name)
                self.further.append(content)
            self.paths += [model, *companions.paths]
            self._notes += companions.notes

    def add_shapes(self, folder: PathLike) -> None:
        """After the models, which may lie there too and are no shapes."""
        try:
            entries = sorted(Path(folder).iterdir(), key=os.fsencode)
        except OSError as error:
            raise InputError(f"{folder}: cannot be listed: {error.strerror}") from None
        known = {os.path.realpath(path) for path in self.paths}
        others = []
        for path in entries:
            if path.name[0] == "." or path.suffix.lower() == ".mtl" or (
                    os.path.realpath(path) in known):
                continue
            if path.suffix.lower() != ".obj" or not path.is_file():
                others.append(f'"{name_of(path)}"')
                continue
            self._spec.shapes.add(name=name_of(path))
            self.further.append(read_file(path))
            self.paths.append(path)
        if not self._spec.shapes:
            raise InputError(f"{folder}: it holds no OBJ file of a shape")
        if others:
            self._notes.append(f"{folder}: only OBJ files are shapes, so not {', '.join(others)}")

    def shorten_marks(self) -> None:
        """Moves landmark files to the spec's own fields, which every server reads."""
        files: Any = self._spec.match.mark_files
        for field in ("landmarks", "source_points", "target_points"):
            if files.HasField(field):
                setattr(self._spec, f"{field}_file", getattr(files, field).content)
                files.ClearField(field)
        if not files.HasField("source_mask") and not files.HasField("target_mask"):
            self._spec.match.ClearField("mark_files")

    def add_maps(self, maps: Sequence[PathLike | None]) -> None:
        if isinstance(maps, (str, bytes)) or len(maps) != 2:
            raise InputError("maps must be a path, or a pair of a forward and a reverse one")
        for file, path in zip((self._spec.map_file, self._spec.reverse_map_file), maps):
            if path is not None:
                file.name, file.content = name_of(path), read_file(path)
                self.paths.append(path)

    def add_outputs(self, out: PathLike | None, shapes: PathLike | bool,
                    preview: PathLike | bool) -> None:
        """Last, to hold them against all inputs."""
        self._spec.out_name = "result.glb" if out is None else name_of(out)
        self._spec.return_shapes = shapes is not False
        self._spec.preview_name = "" if preview is False else _PREVIEW
        self._out, self._out_shapes, self._preview = (
            None if path is None or isinstance(path, bool) else Path(path)
            for path in (out, shapes, preview))
        for path in filter(None, (self._out, self._preview)):
            check_output(path, self.paths)
        if (folder := self._out_shapes) and not folder.is_dir():
            if folder.exists() or not folder.parent.is_dir():
                raise InputError(f"{folder}: it must be a folder, or name a new one in a folder")

    def result_of(self, events: Sequence[Any]) -> Transfer:
        """Also writes what was given a path."""
        companions, shapes = _files_in(events, False), _files_in(events, True)
        data, preview = companions.pop(self._spec.out_name), companions.pop(_PREVIEW, None)
        files: list[tuple[Path, bytes]] = []
        if self._out_shapes is not None:
            files += [(self._out_shapes / name, content) for name, content in shapes.items()]
        if self._preview is not None and preview is not None:
            files.append((self._preview, preview))
        if self._out is not None:
            files += [(self._out.with_name(name), content) for name, content in companions.items()]
            files.append((self._out, data))
        write_files(files, self.paths, self._out_shapes)
        notes = [*dict.fromkeys(self._notes), *(event.note for event in events if event.note)]
        summary = events[-1].summary
        return Transfer(data, companions, notes, warnings_of(summary.match), shapes, preview,
                        way_of(summary), [(pair.source, pair.target) for pair in summary.bones])


def _files_in(events: Sequence[Any], shapes: bool) -> dict[str, bytes]:
    chunks: dict[str, list[bytes]] = {}
    for chunk in (event.file_chunk for event in events if event.HasField("file_chunk")):
        if "/" in chunk.name or not is_plain_path(chunk.name):
            raise Error(f"the server named a file {chunk.name!r}, which is no plain name")
        if chunk.is_shape == shapes:
            chunks.setdefault(chunk.name, []).append(chunk.data)
    return {name: b"".join(parts) for name, parts in chunks.items()}
