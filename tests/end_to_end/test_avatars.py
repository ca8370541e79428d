"""What a rig brings beside its joints: VRM, eight influences, and FBX as Autodesk reads it."""
import json

import numpy as np
from dolls import SIDES, STRIDES, Doll
from glb import Glb, validation_errors
from glb_writer import GlbWriter
from harness import ROOT, ScratchTest, Server, run_json
from rpc import smoothmap
from scipy.spatial import cKDTree

AUTODESK = ROOT / "node_modules" / "fbx2gltf" / "bin" / "Linux" / "FBX2glTF"
HUMANOID = {"hips": "hips", "head": "head", **{
    side + bone: f"{side} {joint}" for side in SIDES for bone, joint in (
        ("UpperArm", "arm"), ("LowerArm", "forearm"), ("UpperLeg", "thigh"), ("LowerLeg", "shin"))}}


def save_avatar(doll, path, version, shapes=("smile", "wink"), prefix=""):
    """Under a node "Armature". It is happy by its first shape, and blinks by its second."""
    writer = GlbWriter.of(Glb(doll.save_rigged(path)))
    head, nodes = np.flatnonzero(doll.mesh()[2] == "head"), writer.json["nodes"]
    for axis in range(2):
        writer.add_morph(head, np.tile(0.02 * np.eye(3)[axis], (len(head), 1)))
    writer.json["meshes"][0]["extras"] = {"targetNames": shapes}
    numbers = {node.get("name"): n for n, node in enumerate(nodes)}
    bones = {bone: numbers[joint] for bone, joint in HUMANOID.items()}
    for node in nodes[1:]:
        node["name"] = prefix + node["name"]
    nodes.append({"name": "Armature", "children": writer.json["scenes"][0]["nodes"]})
    writer.json["scenes"][0]["nodes"] = [len(nodes) - 1]
    writer.json["extensions"] = {
        0: {"VRM": {
            "humanoid": {"humanBones": [{"bone": b, "node": n} for b, n in bones.items()]},
            "blendShapeMaster": {"blendShapeGroups": [
                {"presetName": name, "binds": [{"mesh": 0, "index": k, "weight": 50}]}
                for k, name in enumerate(("joy", "blink"))]},
            "secondaryAnimation": {"boneGroups": [{"bones": [bones["head"]]}]}}},
        1: {"VRMC_springBone": {"springs": [{"joints": [{"node": bones["head"]}]}]}, "VRMC_vrm": {
            "humanoid": {"humanBones": {b: {"node": n} for b, n in bones.items()}},
            "expressions": {"preset": {
                name: {"morphTargetBinds": [{"node": 0, "index": k, "weight": 0.5}]}
                for k, name in enumerate(("happy", "blink"))}}}},
        None: {}}[version]
    writer.json["extensionsUsed"] = list(writer.json["extensions"])
    return writer.save(path)


def avatar_in(path):
    """Its bones' joints, and its expressions' shapes with their weights, all by name."""
    gltf = Glb(path).json
    nodes, shapes = gltf["nodes"], gltf["meshes"][0]["extras"]["targetNames"]
    if vrm := gltf["extensions"].get("VRM"):
        return ({b["bone"]: nodes[b["node"]]["name"] for b in vrm["humanoid"]["humanBones"]},
                {g["presetName"].replace("joy", "happy"): (shapes[b["index"]], b["weight"] / 100)
                 for g in vrm["blendShapeMaster"]["blendShapeGroups"] for b in g["binds"]})
    vrm = gltf["extensions"]["VRMC_vrm"]
    return ({bone: nodes[b["node"]]["name"] for bone, b in vrm["humanoid"]["humanBones"].items()},
            {name: (shapes[b["index"]], b["weight"])
             for name, expression in vrm["expressions"]["preset"].items()
             for b in expression.get("morphTargetBinds", [])})


class Avatars(ScratchTest):
    def test_a_rig_brings_its_humanoid_and_expressions(self):
        target = GlbWriter(*Doll(belly=0.15).mesh()[:2]).save(self.dir / "bare.glb")
        for version in (0, 1):
            source, out = save_avatar(Doll(), self.dir / "a.vrm", version), self.dir / "out.vrm"
            run_json("transfer", source, target, "--aligned", "--out", out)
            self.assertEqual(avatar_in(out),
                             (HUMANOID, {"happy": ("smile", 0.5), "blink": ("wink", 0.5)}))
            self.assertEqual(validation_errors(out), [])
        self.assert_fails(3, ["out.vrm", "humanoid"], "transfer", source, target, "--aligned",
                          "--carry", "morphs", "--out", out)

    def test_a_targets_own_follow_the_new_joints_and_shapes_or_go_with_a_note(self):
        source = save_avatar(Doll(), self.dir / "a.glb", None, ("wink", "frown"))
        for version in (0, 1):
            target = save_avatar(Doll(belly=0.15), self.dir / "b.vrm", version, prefix="old ")
            out = self.dir / "out.vrm"
            notes = " ".join(
                run_json("transfer", source, target, "--aligned", "--out", out)["notes"])
            self.assertEqual(avatar_in(out), (HUMANOID, {"blink": ("wink", 0.5)}))
            self.assertIn('expressions "happy" play no shape', notes)
            self.assertIn("springs or constraints are removed", notes)
            gltf = Glb(out).json
            self.assertNotRegex(json.dumps(gltf), '"old |"springs"|"bones"')
            self.assertEqual([node.get("name") for node in gltf["nodes"]].count("Armature"), 1)

    def test_eight_influences_are_kept_unless_they_are_capped(self):
        positions, faces = self.creatures()[0]
        places = np.outer(np.linspace(*np.sort(positions[:, 1])[[0, -1]], 8), [0, 1, 0])
        weights = 1 / (0.5 + np.abs(positions[:, 1:2] - places[:, 1]))
        weights /= weights.sum(1, keepdims=True)
        source = GlbWriter(positions, faces).add_skin(
            [f"joint{j}" for j in range(8)], [None, *range(7)], places,
            np.tile(np.arange(8), (len(weights), 1)), weights).save(self.dir / "a.glb")
        out = self.dir / "out.glb"

        def carried():
            glb, dense = Glb(out), np.zeros_like(weights)
            for name in glb.primitive["attributes"]:
                if name.startswith("JOINTS"):
                    np.add.at(dense, (np.arange(len(dense))[:, None], glb.attribute(name)),
                              glb.attribute(name.replace("JOINTS", "WEIGHTS")))
            return dense

        target = GlbWriter(1.1 * positions, faces).save(self.dir / "b.glb")
        run_json("transfer", source, target, "--aligned", "--out", out)
        np.testing.assert_allclose(carried(), weights, atol=2e-3)
        run_json("transfer", source, target, "--aligned", "--max-influences", 2, "--out", out)
        np.testing.assert_array_equal((carried() > 0).sum(1), 2)
        np.testing.assert_allclose(carried().sum(1), 1, atol=1e-5)
        with Server() as server, smoothmap.Client(server.address) as client:
            self.assertEqual(client.transfer(source, target, aligned=True, max_influences=2).data,
                             out.read_bytes())
        self.assert_fails(2, ["--max-influences", "1 to 8"], "transfer", source, target,
                          "--max-influences", 9, "--out", out)

    def test_a_clip_in_survey_coordinates_is_said_to_be_coarse(self):
        positions, faces, _ = Doll().mesh()
        source, target = Doll().save_rigged(self.dir / "a.glb"), self.dir / "b.obj"
        for offset in (0, 5e6):
            target.write_text("".join(f"v {x} {y} {z}\n" for x, y, z in positions + offset)
                              + "".join(f"f {a} {b} {c}\n" for a, b, c in faces + 1))
            summary = run_json("transfer", source, target, "--out", self.dir / "out.glb")
            self.assertEqual("in jerks" in " ".join(summary["notes"]), offset > 0)

    def test_autodesks_reader_plays_an_fbx_as_its_glb_plays(self):
        source = Doll().save_rigged(self.dir / "a.glb")
        target = GlbWriter(*Doll(belly=0.15).mesh()[:2]).save(self.dir / "b.glb")
        for name in ("out.glb", "out.fbx"):
            run_json("transfer", source, target, "--aligned", "--out", self.dir / name)
        AUTODESK.chmod(0o755)
        self.output_of(AUTODESK, "--binary", "--input", self.dir / "out.fbx", "--output",
                       self.dir / "read")
        ours, theirs = Glb(self.dir / "out.glb"), Glb(self.dir / "read.glb")
        for time in range(len(STRIDES)):
            for glb in (ours, theirs):
                glb.seek(time)
            self.assertLess(cKDTree(theirs.posed()).query(ours.posed())[0].max(), 1e-3)

    def test_a_server_reads_fbx_with_the_textures_that_it_names(self):
        samples = ROOT / "tests" / "samples"
        arm = self.write("arm.fbx", (samples / "arm.fbx").read_bytes())
        image = self.write("dot.png", (samples / "dot.png").read_bytes()).read_bytes()
        same = self.write("same.txt", "".join(f"{i}\n" for i in range(7)))
        with Server() as server, smoothmap.Client(server.address) as client:
            client.transfer(arm, arm, self.dir / "out.fbx", maps=same, carry="morphs")
        self.assertIn(image, (self.dir / "out.fbx").read_bytes())
