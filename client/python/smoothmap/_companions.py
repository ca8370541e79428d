"""Finds the files that a model names: MTL, textures and buffers. Only its own folder is searched.

It may find a file too many, since the server alone reads the formats in full.
"""
import codecs
import json
import os
import posixpath
import re
import struct
from collections.abc import Iterator
from pathlib import Path
from urllib.parse import unquote

from ._errors import InputError
from ._files import is_plain_path, read_file

_MOST_FILES = 10_000
_LONGEST_PATH = 4096
_MOST_WORDS = 40  # of a texture's options and name


def _text_of(content: bytes) -> str:
    if content.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        text = content.decode("utf-16", "replace")
    elif b"\0" in content[:2]:
        text = content.decode("utf-16-le" if content[0] else "utf-16-be", "replace")
    else:
        text = content.decode("utf-8-sig", "surrogateescape")
    return text.replace("\r", "\n")


def _statements(keyword: str, text: str) -> Iterator[str]:
    """What follows the keyword on each line that begins with it."""
    for line in re.finditer(rf"^[ \t]*(?:{keyword})[ \t]+(.*)", text, re.I | re.M):
        yield line[1].replace("\\", "/")


def _readings(words: str) -> list[str]:
    """A name may hold a #, or have a comment after it."""
    return [name.strip().strip('"') for name in (words, re.split(r"\s#", words)[0])]


def _libraries_of(obj: str) -> Iterator[str]:
    for line in _statements("mtllib", obj):
        for names in _readings(line):
            yield from re.split(r'(?<=\.mtl)[ \t"]+', names, flags=re.I)


def _textures_of(library: str, mtl: str) -> Iterator[str]:
    """Options come before the name, which may hold blanks: so it is some tail of the line."""
    for line in _statements(r"map_\w+|bump|norm|disp|decal|refl", mtl):
        for word in list(re.finditer(r"\S+", line))[:_MOST_WORDS]:
            for name in _readings(line[word.start():]):
                yield posixpath.join(posixpath.dirname(library), name)


def _uris_of(document: bytes) -> Iterator[str]:
    try:
        gltf = json.loads(document)
        uris = [item.get("uri") for key in ("buffers", "images") for item in gltf.get(key, [])]
    except (AttributeError, RecursionError, TypeError, ValueError):
        return  # the server says what is wrong with it
    for uri in uris:
        if isinstance(uri, str) and not uri.lower().startswith("data:"):
            yield from (unquote(uri), unquote(uri).replace("\\", "/"))


def _files_of_fbx(content: bytes) -> Iterator[str]:
    """A binary record's name is followed by S, a length and the text; in text, by a quotation."""
    pattern = rb'File[Nn]ame(?:S(....)|:[ \t]*"([^"\n]*)")'
    for found in re.finditer(pattern, content, re.S):
        name = found[2] if found[1] is None else content[
            found.end():found.end() + min(struct.unpack("<I", found[1])[0], _LONGEST_PATH)]
        yield name.decode("utf-8", "surrogateescape").replace("\\", "/")


class Companions:
    """`files` has them by the names that the server seeks them under."""

    def __init__(self, model: Path, content: bytes) -> None:
        self.files: dict[str, bytes] = {}
        self.paths: list[Path] = []
        self.notes: list[str] = []
        self._model, self._folder = model, Path(os.path.realpath(model.parent))
        for name in self._named_by(content):
            self._add(name)

    def _named_by(self, content: bytes) -> Iterator[str]:
        head = _text_of(content[:4096]).lstrip()
        if content.startswith(b"glTF") and len(content) >= 20:
            yield from _uris_of(content[20:20 + struct.unpack_from("<I", content, 12)[0]])
        elif head.startswith("{"):
            yield from _uris_of(content)
        elif head.startswith("Kaydara FBX") or "FBXHeaderExtension" in head:
            yield from _files_of_fbx(content)
        elif head[:3].lower() == "ply":
            header = _text_of(content.split(b"end_header", 1)[0])
            for line in _statements(r"\S+[ \t]+texturefile", header):
                yield from _readings(line)
        else:
            for library in dict.fromkeys(_libraries_of(_text_of(content))):
                yield from _textures_of(library, _text_of(self._add(library)))

    def _add(self, named: str) -> bytes:
        """Exporters write their own machine's paths; the file then usually lies beside the mesh."""
        for place in filter(is_plain_path, (posixpath.normpath(named), posixpath.basename(named))):
            path = Path(os.path.realpath(self._folder / place))
            is_inside = path.is_relative_to(self._folder)
            if place not in self.files and is_inside and os.path.isfile(path):
                if len(self.files) == _MOST_FILES:
                    raise InputError(f"{self._model}: it names more than {_MOST_FILES} files")
                self.files[place] = read_file(path)
                self.paths.append(path)
            if place in self.files:
                return self.files[place]
        if named.isprintable() and os.path.isfile(self._folder / named):
            self.notes.append(f'{self._model}: the file "{named}" is not sent, as it lies outside '
                              "the model's folder")
        return b""
