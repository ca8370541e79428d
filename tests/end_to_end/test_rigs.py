"""Rigs by limbs, on dolls whose true joints are known, and on artists' characters."""
import json
import subprocess
import sys

import numpy as np
from dolls import SIDES, STRIDES, Doll
from glb import Glb, Rig, validation_errors
from glb_writer import GlbWriter
from harness import BIN, DATA, SHARED, ScratchTest, Server, needs_shared, run, run_json
from mesh_files import write_ply
from rpc import smoothmap
from scipy.spatial.transform import Rotation

LIMBS = [f"{side} {bone}" for side in SIDES for bone in ("arm", "forearm", "hand", "thigh", "shin")]


def cartoon(**changes):
    return Doll(**{"leg": 0.4, "trunk": 0.3, "arm": 0.45, "head": 0.3, "belly": 0.16,
                   "limb": 0.055, **changes}).with_ears()


class DollTest(ScratchTest):
    def setUp(self):
        super().setUp()
        self.source = Doll().save_rigged(self.dir / "source.glb")

    def rig(self, positions, faces, *flags):
        target = write_ply(self.dir / "target.ply", positions, faces)
        summary = run_json("transfer", self.source, target, "--out", self.dir / "a.glb", *flags)
        return summary, Rig(self.dir / "a.glb")

    def assert_joints(self, rig, doll, turn=np.eye(3)):
        found, height = rig.joints(), doll.mesh()[0][:, 1].max()
        misses = [np.linalg.norm(found[name] - turn @ doll.joints[name]) / height for name in LIMBS]
        self.assertLess(np.mean(misses), 0.035, doll)
        self.assertLess(np.max(misses), 0.07, doll)


class ByLimbs(DollTest):
    def test_a_cartoon_gets_its_joints_and_its_ears_ride_on_its_head(self):
        positions, faces, parts = cartoon().mesh()
        summary, rig = self.rig(positions, faces)
        self.assertEqual((summary["way"], summary["warnings"]), ("limbs", []))
        self.assertEqual(validation_errors(self.dir / "a.glb"), [])
        self.assert_joints(rig, cartoon())
        self.assertGreater(rig.weights("head")[np.char.endswith(parts, "ear")].min(), 0.99)
        self.assertEqual(self.rig(positions, faces, "--start", "auto")[0]["way"], "surface")

    def test_a_root_that_is_no_joint_stays_on_the_ground_beneath_the_hips(self):
        source = GlbWriter.of(Glb(self.source))
        nodes, roots = source.json["nodes"], source.json["scenes"][0]["nodes"]
        nodes.append({"name": "root", "children": [roots.pop()]})
        roots.append(len(nodes) - 1)
        source.save(self.source)
        positions, faces, _ = cartoon().mesh()
        rig = self.rig(positions + [3, 2, 1], faces)[1]
        root = next(node for node in rig.json["nodes"] if node.get("name") == "root")
        beneath = rig.joints()["hips"] * [1, 0, 1] + [0, 2 + positions[:, 1].min(), 0]
        np.testing.assert_allclose(root["translation"], beneath, atol=0.03)

    def test_a_root_stays_on_the_ground_and_hips_sway_by_the_legs_despite_a_stray_weight(self):
        doll, given = Doll(), Glb(self.source)
        names, sway = ["root", *doll.joints], np.outer(STRIDES, [0.1, 0, 0])
        parents = [None, *(names.index(parent or "root") for parent in doll.parents.values())]
        joints, weights = given.attribute("JOINTS_0") + 1, given.attribute("WEIGHTS_0").copy()
        soles = np.argsort(given.positions[:, 1])[:4]
        positions, faces, _ = cartoon().mesh()
        for stray in 0, 0.05:
            joints[soles, 1], weights[soles, :2] = 0, [1 - stray, stray]
            source = GlbWriter(given.positions, given.faces)
            source.add_skin(names, parents, np.array([[0, 0, 0], *doll.joints.values()]),
                            joints * (weights > 0), weights)
            source.add_keys("hips", "translation", doll.joints["hips"] + sway)
            source.save(self.source)
            rig = self.rig(positions + [3, 2, 1], faces)[1]
            np.testing.assert_allclose(rig.joints()["root"], [3, 2, 1], atol=0.03)
            legs = (rig.joints()["hips"][1] - 2) / doll.joints["hips"][1]
            np.testing.assert_allclose(np.ptp(rig.channels()["hips", "translation"][2][:, 0]),
                                       legs * np.ptp(sway), rtol=0.05)

    def test_a_big_head_on_a_thin_neck_is_no_webbing(self):
        summary = run_json("transfer", self.hero, self.example / "imp.glb", "--carry",
                           "skin,animations", "--out", self.dir / "imp.glb")
        self.assertEqual((summary["way"], summary["notes"], summary["warnings"]), ("limbs", [], []))

    def test_any_build_is_rigged_however_it_is_turned(self):
        chance = np.random.default_rng(5)
        for angles in (0, 0), (90, 0), (0, 180), (0, 90), (180, 0):
            doll = Doll(*chance.uniform([0.4, 0.3, 0.4, 0.1, 0.12, 0.04, 0],
                                        [1, 0.55, 0.7, 0.28, 0.18, 0.06, 0.9]))
            turn = Rotation.from_euler("xy", angles, degrees=True).as_matrix().round()
            positions, faces, _ = doll.mesh()
            summary, rig = self.rig(positions @ turn.T, faces)
            self.assertEqual((summary["way"], summary["warnings"]), ("limbs", []), doll)
            self.assert_joints(rig, doll, turn)

    def test_aligned_is_the_callers_word_on_where_the_front_is(self):
        positions, faces, _ = cartoon().mesh()
        for flags, side in ([], -1), (["--aligned"], 1):
            rig = self.rig(positions * [-1, 1, -1], faces, *flags)[1]
            self.assertEqual(np.sign(rig.joints()["left hand"][0]), side)

    def test_one_landmark_says_which_of_two_arms_is_meant(self):
        doll, tips = Doll(trunk=0.7), {}
        for side, x in SIDES.items():
            tips[side] = doll.parts[f"{side} hand"][1] - [0, 0.3, 0]
            doll.parts[f"{side} lower arm"] = tips[side] * [0.15, 1, 1], tips[side], doll.limb
        np.savetxt(self.dir / "mark", [[*Doll().parts["left hand"][1] + [0.04, 0, 0],
                                        *tips["left"] + [doll.limb, 0, 0]]])
        for flags, height in (([], doll.joints["left hand"][1]),
                              (["--landmarks", self.dir / "mark"], tips["left"][1])):
            rig = self.rig(*doll.mesh()[:2], *flags)[1]
            self.assertAlmostEqual(rig.joints()["left hand"][1], height, delta=0.05)

    def test_the_implied_landmarks_pair_the_limbs_ends_and_can_be_given_back(self):
        positions, faces, parts = cartoon().mesh()
        self.rig(positions, faces, "--out-landmarks", self.dir / "found.txt")
        pairs = np.loadtxt(self.dir / "found.txt", int, skiprows=1, usecols=(1, 2))
        ends = ["head", *(f"{side} {end}" for side in SIDES for end in ("hand", "foot"))]
        self.assertCountEqual(zip(Doll().mesh()[2][pairs[:, 0]], parts[pairs[:, 1]]),
                              zip(ends, ends))
        summary, rig = self.rig(positions, faces, "--landmarks", self.dir / "found.txt")
        self.assertEqual((summary["way"], summary["warnings"]), ("limbs", []))
        self.assert_joints(rig, cartoon())

    def test_a_wrap_takes_the_cartoons_shape_and_keeps_its_own_head(self):
        doll = cartoon()
        summary, wrapped = self.rig(*doll.mesh()[:2], "--wrap")
        self.assertEqual(summary["way"], "limbs")
        self.assert_joints(wrapped, doll)
        crown = wrapped.positions[Doll().mesh()[2] == "head"]
        radii = np.linalg.norm(crown - doll.skull, axis=1)
        self.assertAlmostEqual(np.median(radii) / doll.head, 1, delta=0.15)

    def test_a_body_in_a_pose_goes_by_its_surface(self):
        summary = run_json("transfer", self.hero, self.runner, "--out", self.dir / "a.glb")
        self.assertEqual((summary["way"], summary["warnings"]), ("surface", []))

    def test_a_server_gives_python_the_clis_bytes_and_the_way(self):
        self.rig(*cartoon().mesh()[:2], "--threads", 1)
        with Server() as server, smoothmap.Client(server.address) as client:
            result = client.transfer(self.source, self.dir / "target.ply")
        self.assertEqual(result.way, "limbs")
        self.assertTrue(result.data == (self.dir / "a.glb").read_bytes())

    def test_a_skeleton_of_very_many_joints_is_no_figure_and_is_still_carried(self):
        self.source = GlbWriter(*Doll().mesh()[:2]).add_spine(1900).save(self.dir / "spine.glb")
        summary = self.rig(*Doll(belly=0.15).mesh()[:2])[0]
        self.assertEqual((summary["way"], summary["joints"]), ("surface", 1900))


class Finish(DollTest):
    def test_both_ways_end_mirrored_untwisted_and_on_the_ground(self):
        doll = Doll(leg=0.7, head=0.12, limb=0.06)
        positions, faces, parts = doll.mesh()
        for flags in [], ["--start", "auto"]:
            rig = self.rig(positions, faces, *flags)[1]
            joints = rig.joints()
            for name in LIMBS[:5]:
                twin = name.replace("left", "right")
                np.testing.assert_allclose(joints[name] * [-1, 1, 1], joints[twin], atol=2e-3)
                self.assertAlmostEqual(rig.weights(name).sum() / rig.weights(twin).sum(), 1,
                                       delta=0.03)
            head = rig.joint_worlds()[rig.joint_names().index("head")]
            self.assertLess(abs(head[0, 2]), 0.01)  # how far its front points to the side
            for key in range(len(STRIDES)):
                self.assertAlmostEqual(Rig(self.dir / "a.glb").seek(key).posed()[:, 1].min(), 0,
                                       delta=0.004)

    def test_a_scabbard_stays_rigid_though_it_lies_along_two_bones(self):
        doll = Doll()
        doll.parts["scabbard"] = np.array([0.17, 1.0, 0]), np.array([0.16, 0.3, 0]), 0.025
        positions, faces, parts = doll.mesh()
        rig = self.rig(positions, faces)[1]
        bent = rig.posed({"left thigh": [-1, 0, 0], "left shin": [1.2, 0, 0]})[parts == "scabbard"]
        np.testing.assert_allclose(
            *(np.linalg.norm(x - x[0], axis=1) for x in (bent, positions[parts == "scabbard"])),
            atol=1e-5)


class Doubts(DollTest):
    def doubts(self, doll):
        warnings = self.rig(*doll.mesh()[:2])[0]["warnings"]
        return [warning for warning in warnings if warning["kind"] == "doubtful_rig"]

    def test_a_limb_with_no_place_is_named_with_its_end(self):
        doubt, = self.doubts(Doll().without("arm", "hand"))
        self.assertRegex(doubt["message"], "no place for the .* arm and the .* arm.*landmark")
        self.assertCountEqual(Doll().mesh()[2][doubt["source_vertices"]],
                              ["left hand", "right hand"])
        self.assertEqual(run("transfer", self.source, self.dir / "target.ply", "--strict", "--out",
                             self.dir / "b.glb").returncode, 7)

    def test_a_quadruped_and_a_ball_are_told_from_a_biped(self):
        beast = Doll().without("")
        beast.parts["trunk"] = np.array([0, 0.6, -0.4]), np.array([0, 0.6, 0.4]), 0.16
        beast.parts["head"] = np.array([0, 0.7, 0.45]), np.array([0, 0.9, 0.75]), 0.09
        for x, z in (1, 1), (1, -1), (-1, 1), (-1, -1):
            hip = np.array([0.1 * x, 0.6, 0.4 * z])
            beast.parts[f"{x} {z}"] = hip, hip - [0, 0.55, 0], 0.05
        self.assertIn("stand on 4 legs", self.doubts(beast)[0]["message"])
        self.assertIn("no body like", self.doubts(Doll().without(*LIMBS, "foot", "head", "neck"))
                      [0]["message"])

    def test_a_landmark_on_a_sword_gives_way_to_its_twin(self):
        doll, tip = Doll(head=0.2), Doll().parts["left hand"][1] + [0.04, 0, 0]
        doll.parts["sword"] = tip - [0.08, 0, 0], tip + [0, 0, 0.6], 0.02
        np.savetxt(self.dir / "marks", [[*tip, *tip + [0, 0, 0.62]], 2 * [*tip * [-1, 1, 1]]])
        summary, rig = self.rig(*doll.mesh()[:2], "--landmarks", self.dir / "marks")
        self.assert_joints(rig, doll)
        self.assertRegex(summary["warnings"][-1]["message"], "of the left arm .* that it holds")

    def notes_on(self, move):
        """From a saved map, which no matcher has judged, onto the source as `move` changes it."""
        positions, faces, parts = Doll().mesh()
        np.savetxt(self.dir / "map", np.arange(len(parts)), "%d")
        positions = positions * [1.1, 1, 1]
        move(positions, parts)
        return "\n".join(self.rig(positions, faces, "--map", self.dir / "map")[0]["notes"])

    def test_the_rig_itself_is_checked(self):
        def turn_the_head(positions, parts):
            positions[parts == "head"] *= [-1, 1, -1]

        def break_the_knee(positions, parts):
            positions[parts == "left shin"] += [0.15, 0, 0.3]

        self.assertEqual(self.notes_on(lambda *_: None), "")
        self.assertRegex(self.notes_on(break_the_knee), "joint of the left leg lies outside")
        self.assertIn("the head seems to face away", self.notes_on(turn_the_head))

    def test_skin_that_tears_in_the_sources_walk_is_found(self):
        self.source, hero = self.hero, Glb(self.hero)
        mapped = np.arange(len(hero.positions))
        low = np.flatnonzero(hero.positions[:, 1] < hero.positions[:, 1].min() + 0.3)[::3]
        np.savetxt(self.dir / "map", mapped, "%d")
        mapped[low] = np.random.default_rng(1).permutation(low)
        np.savetxt(self.dir / "reverse", mapped, "%d")
        notes = self.rig(hero.positions * [1.1, 1, 1], hero.faces, "--map", self.dir / "map",
                         "--reverse", self.dir / "reverse")[0]["notes"]
        self.assertRegex("\n".join(notes), "skin tears .* at the (left|right) leg")


@needs_shared
class Artists(ScratchTest):
    def test_the_independent_scorer_finds_stylised_characters_usable(self):
        done = subprocess.run(
            [sys.executable, "-B", SHARED / "yardstick" / "rigs.py", "--data", DATA / "rigs",
             "--only", "mage,platformer,witch,toy_robot,bull,stag", "--", BIN / "smoothmap"],
            capture_output=True, text=True, check=True)
        scores = json.loads(done.stdout.splitlines()[-1])
        self.assertEqual([scores[f"{kind}_{count}"] for count in ("usable", "warned")
                          for kind in ("biped", "quadruped")], [4, 2, 0, 0], done.stdout)
