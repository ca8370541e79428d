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

    @classmethod
    def of(cls, glb):
        """To go on with a Glb that was read."""
        writer = cls.__new__(cls)
        writer.json, writer.chunks, writer.size = glb.json, [glb.binary], len(glb.binary)
        writer.positions, writer.primitive = glb.positions, glb.primitive
        return writer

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
        return self.add_skin(
            [f"spine{j}" for j in range(count)], [None, *range(count - 1)],
            np.outer(low + step * np.arange(count), [0, 1, 0]),
            np.c_[place // 1, place // 1 + 1, zeros], np.c_[1 - place % 1, place % 1, zeros])

    def add_skin(self, names, parents, places, joints, weights):
        """Each joint comes after its parent."""
        for four in range(joints.shape[1] // 4):
            own = np.s_[:, 4 * four:4 * four + 4]
            self.primitive["attributes"].update({
                f"JOINTS_{four}": self.accessor(joints[own], "<u2"),
                f"WEIGHTS_{four}": self.accessor(weights[own], "<f4")})
        nodes = self.json["nodes"]
        for name, parent, place in zip(names, parents, places):
            siblings = (self.json["scenes"][0]["nodes"] if parent is None
                        else nodes[parent + 1].setdefault("children", []))
            siblings.append(len(nodes))
            offset = place if parent is None else place - places[parent]
            nodes.append({"name": name, "translation": offset.tolist()})
        inverses = np.tile(np.eye(4).ravel(), (len(names), 1))
        inverses[:, 12:15] = -places
        nodes[0]["skin"] = 0
        self.json["skins"] = [{"joints": list(range(1, len(nodes))),
                               "inverseBindMatrices": self.accessor(inverses, "<f4")}]
        return self

    def add_keys(self, name, path, values, interpolation="LINEAR"):
        """One a second, in the only clip."""
        clip = self.json.setdefault("animations", [{"channels": [], "samplers": []}])[0]
        node = [node.get("name") for node in self.json["nodes"]].index(name)
        clip["channels"].append(
            {"sampler": len(clip["samplers"]), "target": {"node": node, "path": path}})
        count = len(values) // (3 if interpolation == "CUBICSPLINE" else 1)
        clip["samplers"].append({"input": self.accessor(np.arange(count)[:, None], "<f4"),
                                 "output": self.accessor(values, "<f4"),
                                 "interpolation": interpolation})

    def add_part(self, name, positions, faces, joints, weights):
        """A further mesh on the same skin."""
        attributes = {"POSITION": self.accessor(positions, "<f4"),
                      "JOINTS_0": self.accessor(joints, "<u2"),
                      "WEIGHTS_0": self.accessor(weights, "<f4")}
        self.json["scenes"][0]["nodes"].append(len(self.json["nodes"]))
        self.json["nodes"].append({"name": name, "mesh": len(self.json["meshes"]), "skin": 0})
        self.json["meshes"].append({"primitives": [
            {"attributes": attributes, "indices": self.accessor(faces.reshape(-1, 1), "<u4")}]})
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
