"""A bumpy sphere, and a smooth one to bake it onto."""
import io

import numpy as np
from glb import Glb
from glb_writer import GlbWriter
from PIL import Image


def unit(vectors):
    return vectors / np.linalg.norm(vectors, axis=-1, keepdims=True)


def radius(directions):
    return 1 + 0.06 * np.sin(9 * directions + [1, 2, 3]).prod(axis=-1)


def bumpy_normals(directions):
    """By the gradient of the distance from the centre less the radius."""
    def level(points):
        return np.linalg.norm(points, axis=-1) - radius(unit(points))

    points = directions * radius(directions)[:, None]
    return unit(np.stack([level(points + step) - level(points - step)
                          for step in 1e-5 * np.eye(3)], axis=-1))


def degrees_between(first, second):
    return np.degrees(np.arccos(np.clip((unit(first) * unit(second)).sum(-1), -1, 1)))


def globe(rows):
    """Directions, faces and UVs. Each half is a chart, and the lower one is mirrored."""
    across, down = np.meshgrid(np.linspace(0, 1, 4 * rows + 1), np.linspace(0, 1, rows + 1))
    numbers = np.arange(across.size).reshape(across.shape)
    a, b, c, d = numbers[:-1, :-1], numbers[1:, :-1], numbers[1:, 1:], numbers[:-1, 1:]
    faces = np.r_[np.stack([a, b, c], -1).reshape(-1, 3),
                  np.stack([a, c, d], -1)[1:].reshape(-1, 3)]
    longitude, polar = 2 * np.pi * (across.ravel() % 1), np.pi / 2 * down.ravel()
    upper = np.c_[np.sin(polar) * np.sin(longitude), np.cos(polar).round(12),
                  np.sin(polar) * np.cos(longitude)]
    uvs = np.c_[0.02 + 0.96 * across.ravel(), 0.02 + 0.46 * down.ravel()]
    return (np.r_[upper, upper * [1, -1, 1]] + 0, np.r_[faces, faces[:, ::-1] + len(upper)],
            np.r_[uvs, uvs + [0, 0.5]])


def write_bumpy(path, rows=64):
    directions, faces, _ = globe(rows)
    return GlbWriter(directions * radius(directions)[:, None], faces).save(path)


def smooth_globe(rows=12, motion=np.eye(3), with_normals=True):
    directions, faces, uvs = globe(rows)
    writer = GlbWriter(directions @ motion.T, faces)
    attributes = writer.primitive["attributes"]
    attributes["TEXCOORD_0"] = writer.accessor(uvs, "<f4")
    if with_normals:
        attributes["NORMAL"] = writer.accessor(unit(directions @ np.linalg.inv(motion)), "<f4")
    return writer


def shading_of(path, count=4000):
    """Random points of a baked globe, with the normal at each and what its map makes of it. The
    tangents are the faces' own, which MikkTSpace's are near to."""
    glb, random = Glb(path), np.random.default_rng(1)
    corners = glb.positions[glb.faces]
    areas = np.linalg.norm(np.cross(*(corners[:, 1:] - corners[:, :1]).swapaxes(0, 1)), axis=1)
    faces = glb.faces[random.choice(len(areas), count, p=areas / areas.sum())]
    weights = random.dirichlet(np.ones(3), count)
    places, normals, uvs = (glb.attribute(name)[faces].astype(float)
                            for name in ("POSITION", "NORMAL", "TEXCOORD_0"))
    by_u, by_v = np.linalg.solve(uvs[:, 1:] - uvs[:, :1],
                                 places[:, 1:] - places[:, :1]).swapaxes(0, 1)
    place, normal, uv = (np.einsum("pc,pcd->pd", weights, values)
                         for values in (places, normals, uvs))
    right = unit(np.cross(np.cross(normal, by_u), normal))
    up = np.cross(unit(normal), right)
    up *= -np.sign((up * by_v).sum(1, keepdims=True))
    texture = glb.json["textures"][glb.json["materials"][0]["normalTexture"]["index"]]
    image = np.asarray(Image.open(io.BytesIO(
        glb.view(glb.json["images"][texture["source"]]["bufferView"]))))
    x, y, z = (image[tuple((uv * len(image)).astype(int).T[::-1])][:, :3] / 127.5 - 1).T[..., None]
    return place, normal, x * right + y * up + z * unit(normal)
