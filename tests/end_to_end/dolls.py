"""Characters made of capsules, whose true joints are known. They stand on y = 0 and face +z."""
from dataclasses import dataclass

import numpy as np
from glb_writer import GlbWriter
from scipy.spatial.transform import Rotation

SIDES = {"left": 1, "right": -1}
STRIDES = np.linspace(-0.6, 0.6, 5)  # the angle of the left thigh at each key of the walk


def capsule(start, end, radius, rings=6, around=14):
    axis = np.subtract(end, start)
    length = np.linalg.norm(axis)
    turn = Rotation.from_rotvec(np.cross([0, 0, 1], axis + 1e-9) * np.arccos(axis[2] / length)
                                / np.linalg.norm(np.cross([0, 0, 1], axis + 1e-9)))
    cap = np.linspace(0, np.pi / 2, rings)[1:]
    tube = np.linspace(0, length, 2 + int(40 * length))[1:-1]
    radii = radius * np.r_[np.sin(cap), np.ones(len(tube)), np.sin(cap[::-1])]
    heights = np.r_[-radius * np.cos(cap), tube, length + radius * np.cos(cap[::-1])]
    angles = np.linspace(0, 2 * np.pi, around, endpoint=False)
    grid = np.stack(np.broadcast_arrays(np.outer(radii, np.cos(angles)),
                                        np.outer(radii, np.sin(angles)), heights[:, None]), -1)
    points = np.r_[grid.reshape(-1, 3), [[0, 0, -radius], [0, 0, length + radius]]]
    here = np.arange(len(points) - 2).reshape(-1, around)
    on, poles = np.roll(here, -1, 1), np.full((2, around), [[len(points) - 2], [len(points) - 1]])
    corners = [(here[:-1], on[:-1], on[1:]), (here[:-1], on[1:], here[1:]),
               (poles[0], on[0], here[0]), (poles[1], here[-1], on[-1])]
    return (turn.apply(points) + start,
            np.concatenate([np.stack(c, -1).reshape(-1, 3) for c in corners]))


@dataclass
class Doll:
    leg: float = 0.85
    trunk: float = 0.5
    arm: float = 0.62
    head: float = 0.1  # these three are radii
    belly: float = 0.13
    limb: float = 0.05
    droop: float = 0  # of the arms, as an angle

    def __post_init__(self):
        self.joints, self.parents, self.parts = {}, {}, {}
        hips, chest = np.array([0, self.leg, 0]), np.array([0, self.leg + self.trunk, 0])
        self.skull = chest + [0, 0.7 * self.belly + 0.03 + self.head, 0]
        self.bone("hips", None, hips + [0, 0.05, 0], (hips + chest) / 2, self.belly)
        self.bone("chest", "hips", (hips + chest) / 2, chest - [0, 0.3 * self.belly, 0], self.belly)
        self.bone("neck", "chest", chest + [0, 0.04, 0], self.skull, 0.8 * self.limb)
        self.bone("head", "neck", self.skull - [0, 0.1 * self.head, 0],
                  self.skull + [0, 0.2 * self.head, 0], self.head)
        for side, x in SIDES.items():
            self.add_arm(side, chest + [0.9 * x * self.belly, 0, 0])
            hip = hips + [x * max(0.65 * self.belly, 1.5 * self.limb), 0, 0]
            ankle = np.array([hip[0], 2 * self.limb, 0])
            self.bone(f"{side} thigh", "hips", hip, (hip + ankle) / 2, 1.2 * self.limb)
            self.bone(f"{side} shin", f"{side} thigh", (hip + ankle) / 2, ankle, self.limb)
            self.bone(f"{side} foot", f"{side} shin", ankle - [0, self.limb, 0],
                      ankle + [0, -self.limb, 3 * self.limb], self.limb)

    def bone(self, name, parent, start, end, radius):
        self.joints[name], self.parents[name] = start, parent
        self.parts[name] = start, end, radius

    def add_arm(self, side, shoulder):
        way = self.arm * np.array([np.sign(shoulder[0]) * np.cos(self.droop),
                                   -np.sin(self.droop), 0])
        names = ["chest", f"{side} arm", f"{side} forearm", f"{side} hand"]
        for k, (start, end) in enumerate(((0, 0.43), (0.43, 0.82), (0.82, 1))):
            self.bone(names[k + 1], names[k], shoulder + start * way, shoulder + end * way,
                      (1 - 0.1 * k) * self.limb)

    def with_ears(self):
        for side, x in SIDES.items():
            self.parts[f"{side} ear"] = (self.skull + self.head * np.array([0.6 * x, 0.6, 0]),
                                         self.skull + self.head * np.array([1.5 * x, 1.5, 0]),
                                         self.limb)
        return self

    def without(self, *names):
        self.parts = {name: part for name, part in self.parts.items() if not name.endswith(names)}
        return self

    def mesh(self):
        """Positions, faces, and the name of each vertex's part."""
        positions, faces, names = [], [], []
        for name, part in self.parts.items():
            points, triangles = capsule(*part)
            positions.append(points)
            faces.append(triangles + len(names))
            names += [name] * len(points)
        return np.concatenate(positions), np.concatenate(faces), np.array(names)

    def with_a_hand_on_its_hip(self):
        shoulder = self.joints["left arm"]
        hip = np.array([self.belly + 0.3 * self.limb, self.leg + 0.08, 0])
        elbow = (shoulder + hip) / 2 + [0.2, 0, 0]
        stations = shoulder, elbow, (elbow + 2 * hip) / 3, hip
        for k, bone in enumerate(("left arm", "left forearm", "left hand")):
            self.bone(bone, self.parents[bone], *stations[k:k + 2], self.parts[bone][2])
        return self

    def distances(self, points):
        """From each part's surface; negative inside it."""
        found = []
        for start, end, radius in self.parts.values():
            along = np.clip((points - start) @ (end - start) / np.sum((end - start) ** 2), 0, 1)
            nearest = start + along[..., None] * (end - start)
            found.append(np.linalg.norm(points - nearest, axis=-1) - radius)
        return np.array(found)

    def scanned(self, spacing=0.022):
        """As `mesh`, but one surface that is fused wherever parts touch, by surface nets."""
        corners = self.mesh()[0]
        axes = map(np.arange, corners.min(0) - 0.05, corners.max(0) + 0.05, [spacing] * 3)
        grid = np.stack(np.meshgrid(*axes, indexing="ij"), -1)
        depth, steps = self.distances(grid).min(0), np.eye(3, dtype=int)
        cells, crossings = [], []
        for axis in range(3):
            beyond = np.roll(depth, -1, axis)
            at = np.argwhere((depth < 0) != (beyond < 0))
            here, there = depth[tuple(at.T)], beyond[tuple(at.T)]
            u, v = steps[(axis + 1) % 3], steps[(axis + 2) % 3]
            quads = at[:, None] - [u + v, v, 0 * u, u]
            cells.append(np.where((here < 0)[:, None, None], quads, quads[:, ::-1]))
            crossings.append(grid[tuple(at.T)]
                             + spacing * np.outer(here / (here - there), steps[axis]))
        quads = np.unique(np.concatenate(cells).reshape(-1, 3), axis=0, return_inverse=True)[1]
        positions = np.array([np.bincount(quads, np.repeat(column, 4)) / np.bincount(quads)
                              for column in np.concatenate(crossings).T]).T
        faces = quads.reshape(-1, 4)[:, [0, 1, 2, 0, 2, 3]].reshape(-1, 3)
        return positions, faces, np.array(list(self.parts))[self.distances(positions).argmin(0)]

    def save_rigged(self, path):
        """With a walk that keeps its lower foot on the ground."""
        positions, faces, parts = self.mesh()
        names, writer = list(self.joints), GlbWriter(positions, faces)
        own = np.array([names.index(name) for name in parts])
        above = np.array([names.index(self.parents[name] or name) for name in parts])
        reach = np.linalg.norm(positions - [self.joints[name] for name in parts], axis=1)
        share = np.where((parts == "head") | (own == above), 1, np.minimum(0.3 + 6 * reach, 1))
        zeros = np.zeros((len(own), 2))
        writer.add_skin(
            names, [names.index(p) if p else None for p in self.parents.values()],
            np.array(list(self.joints.values())), np.c_[own, above * (share < 1), zeros],
            np.c_[share, 1 - share, zeros])
        hip, sole = self.joints["left thigh"], positions[parts == "left foot"]
        lifts = [min((Rotation.from_rotvec([a * x, 0, 0]).apply(sole - hip) + hip)[:, 1].min()
                     for x in (1, -1)) for a in STRIDES]
        writer.add_keys("hips", "translation", self.joints["hips"] - np.outer(lifts, [0, 1, 0]))
        for side, x in SIDES.items():
            turns = Rotation.from_rotvec(np.outer(STRIDES, [x, 0, 0]))
            writer.add_keys(f"{side} thigh", "rotation", turns.as_quat())
        return writer.save(path)
