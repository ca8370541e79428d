"""Small readers and writers of the tests' own, independent of the product's."""
from pathlib import Path

import numpy as np


def read_obj(path):
    """Positions, UVs, and each polygon's vertices and UV numbers."""
    rows = [line.split() for line in Path(path).read_text().splitlines() if line.strip()]
    corners = [[c.split("/") for c in r[1:]] for r in rows if r[0] == "f"]
    return (np.array([r[1:4] for r in rows if r[0] == "v"], float),
            np.array([r[1:3] for r in rows if r[0] == "vt"], float),
            [[int(c[0]) - 1 for c in polygon] for polygon in corners],
            [[int(c[1]) - 1 for c in polygon if len(c) > 1] for polygon in corners])


def read_triangles(path):
    """An OBJ, a plain OFF, or a little-endian PLY of positions and triangles alone."""
    path = Path(path)
    if path.suffix == ".obj":
        positions, _, polygons, _ = read_obj(path)
        fans = [(p[0], p[i - 1], p[i]) for p in polygons for i in range(2, len(p))]
        return positions, np.array(fans)
    if path.suffix == ".off":
        count = int(path.read_text().split(maxsplit=2)[1])
        return (np.loadtxt(path, skiprows=2, max_rows=count),
                np.loadtxt(path, int, skiprows=2 + count)[:, 1:])
    header, _, body = path.read_bytes().partition(b"end_header\n")
    count = int(header.partition(b"element vertex")[2].split()[0])
    positions = np.frombuffer(body, "<f8" if b"double x" in header else "<f4", 3 * count)
    faces = np.frombuffer(body, "u1,3<i4", offset=positions.nbytes)["f1"]
    return positions.reshape(-1, 3).astype(float), faces.astype(int)


def write_ply(path, positions, faces):
    rows = np.zeros(len(faces), "u1,3<i4")
    rows["f0"], rows["f1"] = 3, faces
    header = (f"ply\nformat binary_little_endian 1.0\nelement vertex {len(positions)}\n"
              "property double x\nproperty double y\nproperty double z\n"
              f"element face {len(faces)}\nproperty list uchar int vertex_indices\nend_header\n")
    Path(path).write_bytes(header.encode() + positions.astype("<f8").tobytes() + rows.tobytes())
    return path


def write_pairs(path, pairs):
    np.savetxt(path, pairs, "%d")
    return path


def subdivided(positions, faces):
    """Each triangle in four; the old vertices keep their numbers."""
    ends = np.sort(np.stack([faces, np.roll(faces, -1, 1)], 2), 2).astype(np.int64)
    keys, middles = np.unique(ends[..., 0] << 32 | ends[..., 1], return_inverse=True)
    a, b, c = faces.T
    ab, bc, ca = (len(positions) + middles.reshape(-1, 3)).T
    return (np.r_[positions, (positions[keys >> 32] + positions[keys & 0xffffffff]) / 2],
            np.stack([a, ab, ca, b, bc, ab, c, ca, bc, ab, bc, ca], 1).reshape(-1, 3))


def part_of(positions, faces, wanted):
    """The vertices and faces of the wanted part, and seven landmarks from the whole to it."""
    homes, kept = np.unique(faces[wanted[faces].all(1)], return_inverse=True)
    chosen, part = [0], positions[homes]
    while len(chosen) < 7:
        chosen.append(np.linalg.norm(part[:, None] - part[chosen], axis=2).min(1).argmax())
    return homes, kept.reshape(-1, 3), np.c_[homes[chosen], chosen]


def cloud_on(positions, faces, count, seed):
    """Points at random on the faces, evenly by area."""
    a, b, c = positions[faces.T]
    areas, random = np.linalg.norm(np.cross(b - a, c - a), axis=1), np.random.default_rng(seed)
    chosen = faces[random.choice(len(faces), count, p=areas / areas.sum())]
    return np.einsum("pc,pcd->pd", random.dirichlet([1, 1, 1], count), positions[chosen])
