"""Reads, poses and validates GLB files, by the specification and not by the product's code."""
import json
import struct
import subprocess
from pathlib import Path

import numpy as np
from scipy.spatial.transform import Rotation

TYPES = {5121: "u1", 5123: "<u2", 5125: "<u4", 5126: "<f4"}
WIDTHS = {"SCALAR": 1, "VEC2": 2, "VEC3": 3, "VEC4": 4, "MAT4": 16}


def validation_errors(path):
    """What the Khronos validator finds."""
    done = subprocess.run(["node", Path(__file__).with_name("validate_gltf.js"), path],
                          capture_output=True, text=True, check=True)
    return [m for m in json.loads(done.stdout)["messages"] if m["severity"] == 0]


class Glb:
    def __init__(self, path):
        data = Path(path).read_bytes()
        length = struct.unpack_from("<I", data, 12)[0]
        self.json, self.binary = json.loads(data[20:20 + length]), data[28 + length:]
        self.primitive = self.json["meshes"][0]["primitives"][0]
        self.positions = self.attribute("POSITION").astype(float)
        corners = (self.accessor(self.primitive["indices"]) if "indices" in self.primitive
                   else np.arange(len(self.positions)))
        is_cloud = self.primitive.get("mode") == 0
        self.faces = corners[:0 if is_cloud else None].reshape(-1, 3).astype(int)

    def view(self, index):
        view = self.json["bufferViews"][index]
        return self.binary[view.get("byteOffset", 0):][:view["byteLength"]]

    def accessor(self, index):
        accessor = self.json["accessors"][index]
        width = WIDTHS[accessor["type"]]
        return np.frombuffer(self.view(accessor["bufferView"]), TYPES[accessor["componentType"]],
                             accessor["count"] * width,
                             accessor.get("byteOffset", 0)).reshape(-1, width)

    def attribute(self, name):
        return self.accessor(self.primitive["attributes"][name])

    def joint_names(self):
        return [self.json["nodes"][node]["name"] for node in self.json["skins"][0]["joints"]]

    def seek(self, time):
        """Sets the nodes as the first clip has them, at a time when each channel has a key or has
        ended."""
        clip = self.json["animations"][0]
        for channel in clip["channels"]:
            sampler, target = clip["samplers"][channel["sampler"]], channel["target"]
            times = self.accessor(sampler["input"]).ravel().tolist()
            self.json["nodes"][target["node"]][target["path"]] = self.accessor(
                sampler["output"])[times.index(min(time, times[-1]))].astype(float)
        return self

    def channels(self):
        """Of the first clip, by the node's name and the path: interpolation, times and values."""
        clip, found = self.json["animations"][0], {}
        for channel in clip["channels"]:
            sampler, target = clip["samplers"][channel["sampler"]], channel["target"]
            found[self.json["nodes"][target["node"]]["name"], target["path"]] = (
                sampler.get("interpolation", "LINEAR"), self.accessor(sampler["input"]),
                self.accessor(sampler["output"]))
        return found

    def morph(self, place):
        """The offsets of that target, which may be sparse."""
        index = self.primitive["targets"][place]["POSITION"]
        if not (sparse := self.json["accessors"][index].get("sparse")):
            return self.accessor(index)
        offsets, rows, count = np.zeros_like(self.positions), sparse["indices"], sparse["count"]
        offsets[np.frombuffer(self.view(rows["bufferView"]), TYPES[rows["componentType"]], count,
                              rows.get("byteOffset", 0))] = np.frombuffer(
            self.view(sparse["values"]["bufferView"]), "<f4", 3 * count,
            sparse["values"].get("byteOffset", 0)).reshape(-1, 3)
        return offsets

    def joint_worlds(self, turns=None):
        """`turns` gives some joints, by name, an extra rotation vector in their own frame."""
        worlds = {}

        def descend(index, parent):
            node, local = self.json["nodes"][index], np.eye(4)
            turn = Rotation.from_rotvec((turns or {}).get(node.get("name"), [0, 0, 0]))
            rotation = Rotation.from_quat(node.get("rotation", [0, 0, 0, 1])) * turn
            local[:3, :3] = rotation.as_matrix() * node.get("scale", [1, 1, 1])
            local[:3, 3] = node.get("translation", [0, 0, 0])
            worlds[index] = parent @ local
            for child in node.get("children", []):
                descend(child, worlds[index])

        for root in self.json["scenes"][0]["nodes"]:
            descend(root, np.eye(4))
        return np.array([worlds[node] for node in self.json["skins"][0]["joints"]])

    def posed(self, turns=None):
        inverses = self.accessor(self.json["skins"][0]["inverseBindMatrices"])
        motions = self.joint_worlds(turns) @ inverses.reshape(-1, 4, 4).transpose(0, 2, 1)
        blend = np.einsum("vk,vkij->vij", self.attribute("WEIGHTS_0"),
                          motions[self.attribute("JOINTS_0")])
        return np.einsum("vij,vj->vi", blend[:, :3, :3], self.positions) + blend[:, :3, 3]


class Rig(Glb):
    def joints(self):
        return dict(zip(self.joint_names(), self.joint_worlds()[:, :3, 3]))

    def weights(self, *names):
        """Of those joints together, by vertex."""
        chosen = np.isin(np.array(self.joint_names())[self.attribute("JOINTS_0")], names)
        return (self.attribute("WEIGHTS_0") * chosen).sum(1)
