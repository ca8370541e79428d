"""Files in and out. Errors name the path."""
import os
import re
import secrets
import shutil
import subprocess
import tempfile
from collections.abc import Sequence
from pathlib import Path

import numpy as np

from ._errors import Error, InputError, UnavailableError
from ._mesh import Mesh

PathLike = str | os.PathLike[str]


def program(name: str) -> str:
    if (path := shutil.which(name)) is None:
        raise UnavailableError(f"{name} is not on the PATH; install smoothmap's programs")
    return path


def local_environment() -> dict[str, str]:
    """Without the settings that would name another server, a port or a folder."""
    kept = {"SMOOTHMAP_THREADS", "SMOOTHMAP_MEMORY", "SMOOTHMAP_CACHE"}
    return {k: v for k, v in os.environ.items() if k in kept or not k.startswith("SMOOTHMAP_")}


def read_mesh(path: PathLike) -> Mesh:
    """Any format, numbered as the CLI numbers it. Needs the program `smoothmap`."""
    with tempfile.TemporaryDirectory() as folder:
        export = Path(folder, "mesh.ply")
        for flags in (["--export-only"], ["--hull", "off"]):  # the second for programs before 1.2
            done = subprocess.run(
                [program("smoothmap"), "info", *flags, "--export", export, "--", path],
                capture_output=True, text=True, errors="replace", env=local_environment())
            if done.returncode != 2:
                break
        if done.returncode != 0:
            message = done.stderr.strip().removeprefix("smoothmap: error: ")
            raise InputError(message) if done.returncode == 3 else Error(message)
        header, body = export.read_bytes().split(b"end_header\n", 1)
    counts = [int(line.split()[2]) for line in header.splitlines() if line.startswith(b"element")]
    vertices = np.frombuffer(body, "<f8" if b"double" in header else "<f4", 3 * counts[0])
    faces = np.frombuffer(body[vertices.nbytes:], [("size", "u1"), ("corners", "<u4", 3)])
    return Mesh(vertices.reshape(-1, 3).astype(np.float64), faces["corners"].astype(np.int64))


def read_file(path: PathLike) -> bytes:
    try:
        return Path(path).read_bytes()
    except OSError as error:
        raise InputError(f"{path}: it cannot be read: {error.strerror}") from None


def name_of(path: PathLike) -> str:
    """A name on disk need not be UTF-8, but one in a message must."""
    return Path(path).name.encode(errors="replace").decode()


def is_plain_path(path: str) -> bool:
    """Whether it leads down from a folder and nowhere else, and is fit for a message."""
    return not {"", ".", ".."} & set(path.split("/")) and not re.search(
        r"[\\\x00-\x1f\x7f-\x9f\ud800-\udfff]", path)


def check_output(path: Path, inputs: list[PathLike]) -> None:
    if not path.parent.is_dir() or path.is_dir():
        raise InputError(f"{path}: it must name a file in a folder that exists")
    if path.exists() and any(path.samefile(given) for given in inputs):
        raise InputError(f"{path}: it is an input, and must not be replaced")


def write_files(files: Sequence[tuple[Path, bytes]], inputs: list[PathLike],
                folder: Path | None) -> None:
    """Moves them into place only once all are whole. `folder` is made if it is missing."""
    places = [os.path.realpath(path) for path, _ in files]
    if len(set(places)) < len(places):
        raise InputError(f"{max(places, key=places.count)}: two outputs have this path")
    partial = {path: path.with_name(f".smoothmap-{secrets.token_hex(8)}") for path, _ in files}
    at = folder
    try:
        if folder is not None:
            folder.mkdir(exist_ok=True)
        for at, content in files:
            check_output(at, inputs)
            partial[at].write_bytes(content)
        for at, _ in files:
            partial[at].replace(at)
    except OSError as error:
        raise Error(f"{at}: it cannot be written: {error.strerror}") from None
    finally:
        for path in filter(os.path.exists, partial.values()):
            path.unlink()
