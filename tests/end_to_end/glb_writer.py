"""Writes a GLB file of one rigged mesh, without the product's code."""
import json
import struct
from pathlib import Path

import numpy as np


class GlbWriter:
    def __init__(self, positions, faces):
        self.chunks, self.size, self.positions = [], 0, positions
        self.json = {"asset": {"version": "2.0"}, "scenes": [{"nodes": [0]}],
                     "nodes": [{"mesh": 0}], "accessors": [], "bufferViews": []}
        self.primitive = {"attributes": {"POSITION": self.accessor(positions, "<f4")},
                          "indices": self.accessor(faces.reshape(-1, 1), "<u4")}
        self.json["meshes"] = [{"primitives": [self.primitive]}]

    def view(self, values, kind):
        data = values.astype(kind).tobytes()
        self.json["bufferViews"].append(
            {"buffer": 0, "byteOffset": self.size, "byteLength": len(data)})
        self.chunks.append(data + bytes(-len(data) % 4))
        self.size += len(self.chunks[-1])
        return len(self.json["bufferViews"]) - 1

    def accessor(self, values, kind):
        self.json["accessors"].append({
            "bufferView": self.view(values, kind), "count": len(values),
            "componentType": {"<f4": 5126, "<u4": 5125, "<u2": 5123}[kind],
            "type": {1: "SCALAR", 16: "MAT4"}.get(values.shape[1], f"VEC{values.shape[1]}")})
        return len(self.json["accessors"]) - 1

    def add_spine(self, count):
        """A chain of joints along y, each vertex between two of them."""
        low, high = self.positions[:, 1].min(), self.positions[:, 1].max()
        step = (high - low) / (count - 1)
        place = np.minimum((self.positions[:, 1] - low) / step, count - 1.001)
        zeros = np.zeros((len(place), 2))
        self.primitive["attributes"].update(
            JOINTS_0=self.accessor(np.c_[place // 1, place // 1 + 1, zeros], "<u2"),
            WEIGHTS_0=self.accessor(np.c_[1 - place % 1, place % 1, zeros], "<f4"))
        inverses = np.tile(np.eye(4).ravel(), (count, 1))
        inverses[:, 13] = -low - step * np.arange(count)
        self.json["nodes"] += [{"name": f"spine{j}", "translation": [0, step if j else low, 0],
                                "children": [j + 2]} for j in range(count)]
        del self.json["nodes"][-1]["children"]
        self.json["nodes"][0]["skin"] = 0
        self.json["scenes"][0]["nodes"].append(1)
        self.json["skins"] = [{"joints": list(range(1, count + 1)),
                               "inverseBindMatrices": self.accessor(inverses, "<f4")}]
        return self

    def add_morph(self, vertices, offsets):
        self.primitive.setdefault("targets", []).append({"POSITION": len(self.json["accessors"])})
        self.json["accessors"].append({
            "count": len(self.positions), "componentType": 5126, "type": "VEC3",
            "sparse": {"count": len(vertices), "values": {"bufferView": self.view(offsets, "<f4")},
                       "indices": {"bufferView": self.view(vertices, "<u4"),
                                   "componentType": 5125}}})

    def save(self, path):
        text = json.dumps({**self.json, "buffers": [{"byteLength": self.size}]}).encode()
        text += b" " * (-len(text) % 4)
        Path(path).write_bytes(b"".join([
            struct.pack("<4sIII4s", b"glTF", 2, 28 + len(text) + self.size, len(text), b"JSON"),
            text, struct.pack("<I4s", self.size, b"BIN"), *self.chunks]))
        return path
