"""Clothes for a doll, as positions and faces."""
import numpy as np
from dolls import capsule


def tube(start, end, radius, rings=14, around=28):
    """Open at both ends. `radius` may be a function of the share of the way and the angle."""
    axis = np.subtract(end, start)
    u = np.cross(axis, [0, 0, 1]) / np.linalg.norm(np.cross(axis, [0, 0, 1]))
    v = np.cross(axis, u) / np.linalg.norm(axis)
    along, angle = (grid.reshape(-1, 1) for grid in np.meshgrid(
        np.linspace(0, 1, rings), np.linspace(0, 2 * np.pi, around, endpoint=False), indexing="ij"))
    radii = radius(along, angle) if callable(radius) else radius
    here = np.arange(rings * around).reshape(rings, around)
    on = np.roll(here, -1, 1)
    faces = np.stack([here[:-1], on[:-1], on[1:], here[:-1], on[1:], here[1:]], -1).reshape(-1, 3)
    return start + along * axis + radii * (np.cos(angle) * u + np.sin(angle) * v), faces


def skirt(doll, slack=0.0, **mesh):
    """Snug at the waist, and free of the legs at the knees."""
    return tube([0, doll.leg + 0.15, 0], [0, doll.leg / 2, 0],
                lambda along, _: doll.belly + 0.012 + slack + 0.2 * np.maximum(along - 0.25, 0),
                **mesh)


def sleeve(doll, slack=0.012, **mesh):
    shoulder, wrist = doll.joints["left arm"], doll.joints["left hand"]
    return tube(0.8 * shoulder + 0.2 * wrist, wrist,
                slack if callable(slack) else doll.limb + slack, **mesh)


def button(place):
    return capsule(place, np.add(place, [0.012, 0, 0.002]), 0.012, rings=3, around=8)


def together(*pieces):
    """Positions, faces, and each piece's vertices."""
    ends = np.cumsum([0, *(len(positions) for positions, _ in pieces)])
    return (np.concatenate([positions for positions, _ in pieces]),
            np.concatenate([faces + first for (_, faces), first in zip(pieces, ends)]),
            [slice(*pair) for pair in zip(ends, ends[1:])])


def spread_over(positions, faces):
    """Points on the faces, corners and middles of edges among them."""
    shares = np.array([[2, 0, 0], [1, 1, 0], [1, 0, 1], [0, 1, 1], [1, 1, 1]], float)
    return (shares / shares.sum(1, keepdims=True) @ positions[faces]).reshape(-1, 3)
