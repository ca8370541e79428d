"""Small files that ask for much, each past a limit of the formats or of a small server."""
import json
import struct
import zlib

import numpy as np
from glb_writer import GlbWriter

TRIANGLE = np.eye(3), np.array([[0, 1, 2]])


def gltf(**members):
    return "greedy.gltf", json.dumps({"asset": {"version": "2.0"}, **members}).encode()


def blank_png(side):
    def chunk(kind, data):
        return struct.pack(f">I4s{len(data)}sI", len(data), kind, data, zlib.crc32(kind + data))

    rows = zlib.compress(bytes(side * (side // 8 + 1)))
    header = struct.pack(">IIBBBBB", side, side, 1, 0, 0, 0, 0)
    chunks = chunk(b"IHDR", header) + chunk(b"IDAT", rows) + chunk(b"IEND", b"")
    return b"\x89PNG\r\n\x1a\n" + chunks


def greedy_files(folder, mesh):
    """The source, the spec's fields, and words of the refusal. They suit 160 MiB of memory."""
    def saved(writer):
        return "greedy.glb", writer.save(folder / "greedy.glb").read_bytes()

    def instanced(count):
        writer = GlbWriter(*mesh)
        writer.json.update(nodes=[{"mesh": 0}] * count, scenes=[{"nodes": list(range(count))}])
        return saved(writer)

    def textured(side):
        writer = GlbWriter(*mesh)
        writer.primitive["attributes"]["TEXCOORD_0"] = writer.accessor(mesh[0][:, :2], "<f4")
        writer.primitive["material"] = 0
        writer.json.update(
            images=[{"bufferView": writer.view(np.frombuffer(blank_png(side), "u1"), "u1")}],
            textures=[{"source": 0}],
            materials=[{"pbrMetallicRoughness": {"baseColorTexture": {"index": 0}}}])
        return saved(writer)

    morphs = GlbWriter(*TRIANGLE)
    morphs.primitive["targets"] = [{}] * 10_001
    zeros = gltf(scenes=[{"nodes": [0]}], nodes=[{"mesh": 0}],
                 meshes=[{"primitives": [{"attributes": {"POSITION": 0}}]}],
                 accessors=[{"count": 16_000_000, "componentType": 5126, "type": "VEC3"}])
    corners = b"v 0 0 0\nv 1 0 0\nv 0 1 0\n" + (b"f" + b" 1 2 3" * 4 + b"\n") * 60_000
    return [
        (("large.ply", bytes(11 << 20)), {}, "--max-request"),
        (zeros, {}, "no buffer view"),
        (gltf(nodes=[{}] * 100_001), {}, "100000"),
        (saved(morphs), {}, "10000"),
        (gltf(materials=[{}] * 1_000_000), {}, "--memory"),
        (instanced(3000), {}, "--memory"),
        (("corners.obj", corners), {}, "--memory"),
        (("counted.off", b"OFF\n40000000 1 0\n0 0 0\n"), {}, "30000000"),
        (textured(16_000), {"bake": True}, "--memory"),
        (textured(64), {"bake": True, "bake_size": 8192}, "--memory"),
        (textured(64), {"bake": True, "bake_size": 8193}, "8192"),
        (textured(64), {"match": {"options": {"last_basis_size": 301}}}, "300")]
