"""What the benchmarks measure of refitted clothes and of clips on another rig. Files are posed by
the shared evaluator."""
import random
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
from glb import Glb
from glb_writer import GlbWriter
from harness import DATA, SHARED, run_json
from mesh_files import cloud_on
from numpy.typing import NDArray

Points = NDArray[np.float64]
GARMENTS = DATA / "garments"
# Shoulder, elbow, wrist; hip, knee, ankle. The left side comes first.
LIMBS = {
    "rigs/source_biped.glb": [f"DEF-{bone}.{side}" for side in "LR" for bone in (
        "upper_arm", "forearm", "hand", "thigh", "shin", "foot")],
    "parts/real/brunette-t.glb": [side + bone for side in ("Left", "Right") for bone in (
        "Arm", "ForeArm", "Hand", "UpLeg", "Leg", "Foot")],
    "parts/real/CesiumMan.glb": [
        *(f"Skeleton_arm_joint_L__{k}_" for k in "432"), *(f"leg_joint_L_{k}" for k in "123"),
        *(f"Skeleton_arm_joint_R{k}" for k in ("", "__2_", "__3_")),
        *(f"leg_joint_R_{k}" for k in "123")],
    "character/character.glb": [f"{bone}.{side}" for side in "LR" for bone in (
        "upperarm01", "lowerarm01", "wrist", "upperleg01", "lowerleg01", "foot")]}


def model(path: Path | str) -> Any:
    sys.path.append(str(SHARED / "yardstick"))
    return __import__("rigs").Model(path)


def wearing(garment: Path, path: str) -> Any:
    """Its body with it on, as the node "garment", with its artist's weights."""
    truth, cloth = np.load(garment.with_suffix(".npz")), model(garment)
    body = Glb(GARMENTS / f"{truth['body']}.glb")
    joints = np.array([body.joint_names().index(bone) for bone in truth["bones"]])[truth["joints"]]
    weights = truth["weights"] / truth["weights"].sum(1, keepdims=True)
    heaviest = np.argsort(-weights, 1)[:, :4]
    return GlbWriter.of(body).add_part(
        "garment", cloth.positions(), cloth.triangles,
        *(np.take_along_axis(values, heaviest, 1) for values in (joints, weights))).save(path)


def share_inside(body: Any, cloth: Any) -> float:
    """In percent, of 20,000 points on the cloth, by the sign of the nearest point of the body."""
    sys.path.append(str(SHARED / "prototypes"))
    geometry, skin = __import__("garment"), body.positions()
    points = cloud_on(cloth.positions(), cloth.triangles, 20_000, 0)
    corners, shares, _ = geometry.closest_points(points, skin, body.triangles)
    feet, normals = (np.einsum("vk,vkd->vd", shares, values[corners])
                     for values in (skin, geometry.vertex_normals(skin, body.triangles)))
    return float(100 * np.mean(((points - feet) * normals).sum(1) < 0))


def refit_rows() -> Iterator[list[Any]]:
    for truth in sorted(GARMENTS.glob("*.npz")):
        garment, own = truth.with_suffix(".glb"), str(np.load(truth)["body"])
        other = GARMENTS / ("heavy_man.glb" if own == "woman" else "woman.glb")
        summary = run_json("transfer", wearing(garment, "dressed.glb"), other, "--clothes",
                           "garment", "--out", "out.glb")
        yield [garment.stem, other.stem,
               share_inside(model(GARMENTS / f"{own}.glb"), model(garment)),
               share_inside(model(other), model("out.glb")), len(summary["warnings"])]


def stance(rig: Any, joints: list[int], pose: Any) -> tuple[Points, float]:
    """The directions of the eight segments, and the soles' height in percent of the body's."""
    worlds, rest = rig.worlds(pose), rig.positions()[:, 1]
    ways = np.diff(np.array([worlds[j][:3, 3] for j in joints]).reshape(4, 3, 3), axis=1)
    return (ways / np.linalg.norm(ways, axis=2, keepdims=True),
            100 * (rig.positions(pose)[:, 1].min() - rest.min()) / np.ptp(rest))


def retarget_rows() -> Iterator[list[Any]]:
    first, *targets = LIMBS
    source = model(DATA / first)
    joints = [source.names("nodes").index(name) for name in LIMBS[first]]
    frames = [(clip["name"],
               phase * max(source.accessor(s["input"]).max() for s in clip["samplers"]))
              for clip in source.json["animations"] for phase in np.linspace(0.03, 0.97, 15)]
    wanted = [stance(source, joints, source.pose(*frame)) for frame in frames]
    for name in targets:
        glb, chance = Glb(DATA / name), random.Random(0)
        joints = [model(DATA / name).names("nodes").index(bone) for bone in LIMBS[name]]
        for node in glb.json["nodes"]:
            node["name"] = f"{chance.getrandbits(40):x}"
        summary = run_json("transfer", DATA / first, GlbWriter.of(glb).save("renamed.glb"),
                           "--carry", "animations", "--out", "out.glb")
        result = model("out.glb")
        found = [stance(result, joints, result.pose(*frame)) for frame in frames]
        cosines = np.array([(a[0] * b[0]).sum(2) for a, b in zip(wanted, found)])
        heights = [abs(b[1]) for a, b in zip(wanted, found) if abs(a[1]) < 0.5]
        yield [Path(name).name, len(summary["bones"]),
               np.degrees(np.arccos(cosines.clip(-1, 1))).mean(), np.mean(heights), max(heights),
               len(summary["warnings"])]
