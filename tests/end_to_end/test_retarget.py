"""Clips on a character that keeps its own skeleton."""
import dolls
import numpy as np
from dolls import SIDES, STRIDES
from glb import Glb, Rig, validation_errors
from glb_writer import GlbWriter
from harness import ScratchTest, Server, run_json
from rpc import smoothmap
from scipy.spatial.transform import Rotation

SEGMENTS = [(f"{side} {start}", f"{side} {end}") for side in SIDES for start, end in (
    ("arm", "forearm"), ("forearm", "hand"), ("thigh", "shin"), ("shin", "foot"))]
TIMES = range(len(STRIDES))


class Doll(dolls.Doll):
    """With joints at its toes, which move no skin."""

    def __post_init__(self):
        super().__post_init__()
        for side in SIDES:
            self.joints[f"{side} toe"] = self.parts[f"{side} foot"][1]
            self.parents[f"{side} toe"] = f"{side} foot"


def turns(axis, angles):
    return Rotation.from_rotvec(np.outer(angles, axis)).as_quat()


def rebuilt(doll, path, seed=0, name=lambda bone: bone, **changes):
    """The doll's rig without clips, with each joint's axes at random, and under a frame that is
    turned and in other units. `changes` give a bone another parent; None leaves it out."""
    rig, chance = Rig(doll.save_rigged(path)), np.random.default_rng(seed)
    parents = {**doll.parents, "hips": "frame",
               **{k.replace("_", " "): v for k, v in changes.items()}}
    bones = [bone for bone in doll.joints if parents[bone]]
    worlds = {}
    for bone, place in {"frame": np.zeros(3), **doll.joints}.items():
        worlds[bone] = np.eye(4)
        worlds[bone][:3] = np.c_[0.01 * Rotation.random(random_state=chance).as_matrix(), place]
    nodes = [{"mesh": 0, "skin": 0}]
    for bone in ("frame", *bones):
        local = np.linalg.solve(worlds.get(parents.get(bone), np.eye(4)), worlds[bone])
        scale = np.linalg.norm(local[:3, 0])
        nodes.append({"name": name(bone), "translation": local[:3, 3].tolist(),
                      "scale": [scale] * 3,
                      "rotation": Rotation.from_matrix(local[:3, :3] / scale).as_quat().tolist()})
        if children := [2 + b for b, child in enumerate(bones) if parents[child] == bone]:
            nodes[-1]["children"] = children
    writer = GlbWriter(rig.positions, rig.faces)
    places = np.array([bones.index(bone if parents[bone] else doll.parents[bone])
                       for bone in doll.joints])
    writer.primitive["attributes"].update(
        JOINTS_0=writer.accessor(places[rig.attribute("JOINTS_0")], "<u2"),
        WEIGHTS_0=writer.accessor(rig.attribute("WEIGHTS_0"), "<f4"))
    inverses = np.array([np.linalg.inv(worlds[bone]).T.ravel() for bone in bones])
    writer.json.update(nodes=nodes, scenes=[{"nodes": [0, 1]}], skins=[{
        "joints": list(range(2, len(nodes))), "inverseBindMatrices": writer.accessor(inverses,
                                                                                     "<f4")}])
    return writer.save(path)


class Retarget(ScratchTest):
    def setUp(self):
        super().setUp()
        self.source, self.out = self.dir / "source.glb", self.dir / "a.glb"
        writer = GlbWriter.of(Glb(Doll().save_rigged(self.source)))
        writer.add_keys("left arm", "rotation", turns([0, 0.3, -1], np.linspace(0, 1.2, 5)))
        writer.add_keys("right forearm", "rotation", turns([0, 1, 0], np.linspace(0, 1.5, 5)))
        for bone in "neck", "head":
            writer.add_keys(bone, "rotation", turns([0, 1, 0], np.linspace(0, 0.4, 5)))
        writer.json["animations"][0]["name"] = "walk"
        writer.save(self.source)

    def play(self, source, target):
        summary = run_json("transfer", source, target, "--carry", "animations", "--out", self.out)
        self.assertEqual(summary["warnings"], [])
        self.assertEqual(validation_errors(self.out), [])
        given, result = Glb(target), Glb(self.out)
        np.testing.assert_allclose(result.joint_worlds(), given.joint_worlds(), atol=1e-9)
        np.testing.assert_allclose(result.posed({given.joint_names()[1]: [1, 0, 0]}),
                                   given.posed({given.joint_names()[1]: [1, 0, 0]}), atol=1e-6)
        return summary

    def assert_moves_as_the_source(self, name=lambda bone: bone, source=None):
        for time in TIMES:
            given, rig = Rig(source or self.source).seek(time).joints(), Rig(self.out).seek(time)
            for start, end in SEGMENTS:
                ways = np.array([given[end] - given[start],
                                 rig.joints()[name(end)] - rig.joints()[name(start)]])
                cosine = ways[0] @ ways[1] / np.linalg.norm(ways, axis=1).prod()
                self.assertGreater(cosine, np.cos(np.radians(2)), (start, time))
            self.assertLess(abs(rig.posed()[:, 1].min()), 0.006, time)

    def test_any_build_stance_axes_and_names(self):
        chance = np.random.default_rng(3)
        for seed in range(3):
            doll = Doll(*chance.uniform([0.5, 0.35, 0.5, 0.1, 0.12, 0.04, 0.3],
                                        [1, 0.55, 0.7, 0.2, 0.17, 0.06, 0.9]))
            # Each bone has another's name.
            names = dict(zip(doll.joints, np.roll(list(doll.joints), seed + 1)), frame="frame")
            summary = self.play(self.source, rebuilt(doll, self.dir / "b.glb", seed, names.get))
            pairs = {pair["source"]: pair["target"] for pair in summary["bones"]}
            for bone in {"hips", "head", *np.ravel(SEGMENTS)}:
                self.assertEqual(pairs[bone], names[bone], doll)
            self.assert_moves_as_the_source(names.get)

    def test_a_bone_without_a_partner_passes_its_turn_on_or_keeps_its_rest(self):
        fewer = rebuilt(Doll(leg=0.6), self.dir / "b.glb", neck=None, head="chest")
        notes = self.play(self.source, fewer)["notes"]
        self.assertIn('the source\'s bones "neck" have no partner', " ".join(notes))
        head = Glb(fewer).joint_names().index("head")
        rest, posed = (glb.joint_worlds()[head] for glb in (Glb(fewer), Glb(self.out).seek(4)))
        turn = posed @ np.linalg.inv(rest)
        np.testing.assert_allclose(Rotation.from_matrix(turn[:3, :3]).as_rotvec(), [0, 0.8, 0],
                                   atol=0.01)

        back = self.out.rename(self.dir / "back.glb")
        notes = self.play(back, self.source)["notes"]
        self.assertIn('the target\'s bones "neck" have no partner', " ".join(notes))
        self.assertNotIn(("neck", "rotation"), Glb(self.out).channels())

    def test_feet_that_hang_from_handles_stay_on_their_shins_and_give_their_turn(self):
        doll = Doll(leg=0.6)
        self.play(self.source,
                  rebuilt(doll, self.dir / "b.glb", left_foot="frame", right_foot="frame"))
        self.assert_moves_as_the_source()
        back = self.out.rename(self.dir / "back.glb")
        self.play(back, rebuilt(Doll(), self.dir / "c.glb", 1))
        self.assert_moves_as_the_source()

    def test_a_clip_onto_its_own_character_is_unchanged_and_other_clips_stay(self):
        writer = GlbWriter.of(Glb(self.source))
        writer.add_keys("chest", "rotation", turns([1, 0, 0], [0, 0.2, 0.1]), "STEP")
        writer.add_keys("head", "scale", np.array([[1, 1, 1], [1, 1.5, 2]]))
        writer.add_keys("left hand", "translation", np.linspace(0, 0.3, 18).reshape(6, 3),
                        "CUBICSPLINE")
        writer.save(self.source)
        names = dict(zip(Doll().joints, map(str, range(99))))
        own = Glb(Doll().save_rigged(self.dir / "own.glb"))
        for node in own.json["nodes"][1:]:
            node["name"] = names[node["name"]]
        own.json["animations"][0]["name"] = "its own"
        self.play(self.source, GlbWriter.of(own).save(self.dir / "own.glb"))
        given, result = Glb(self.source).channels(), Glb(self.out)
        self.assertEqual([clip["name"] for clip in result.json["animations"]], ["walk", "its own"])
        self.assertEqual(len(result.channels()), len(given))
        for (bone, path), (interpolation, times, values) in given.items():
            found = result.channels()[names[bone], path]
            np.testing.assert_equal(found[:2], (interpolation, times))
            np.testing.assert_allclose(found[2], values, atol=1e-7)

    def clips_alone(self, name, source=None, time=None):
        glb = Glb(source or self.source)
        if time is not None:
            glb.seek(time)
        for node in glb.json["nodes"]:
            node.update({key: list(value) for key, value in node.items()
                         if isinstance(value, np.ndarray)},
                        name=name(node.get("name", "")))
        glb.json["nodes"][0] = {}
        del glb.json["meshes"], glb.json["skins"]
        return GlbWriter.of(glb).save(self.dir / "clips.glb")

    def test_clips_without_a_mesh_go_by_names_apart_from_a_prefix(self):
        clips = self.clips_alone("mixamorig:{}".format)
        target = rebuilt(Doll(leg=0.5, droop=0.7), self.dir / "b.glb", name="Bip01 {}".format)
        summary = self.play(clips, target)
        self.assertEqual((summary["way"], len(summary["bones"])), ("names", len(Doll().joints)))
        self.assert_moves_as_the_source("Bip01 {}".format)
        with Server() as server, smoothmap.Client(server.address) as client:
            result = client.transfer(clips, target)
        self.assertEqual((result.data, result.bones[0]),
                         (self.out.read_bytes(), ("mixamorig:hips", "Bip01 hips")))

    def test_such_clips_may_rest_in_one_of_their_frames(self):
        self.play(self.clips_alone(str, time=4), Doll(leg=0.5).save_rigged(self.dir / "b.glb"))
        self.assert_moves_as_the_source()

    def test_such_clips_need_a_skeleton_with_their_names(self):
        clips = self.clips_alone(str.upper)
        self.assert_fails(3, ["clips.glb", '"HIPS"', '"hips"'], "transfer", clips, self.source,
                          "--out", self.out)
        self.assert_fails(3, ["runner.ply", "no skeleton"], "transfer", clips, self.runner,
                          "--out", self.out)
        self.assert_fails(3, ["clips.glb", "no faces"], "transfer", self.source, clips, "--out",
                          self.out)
        self.assert_fails(3, ["clips.glb", "no mesh"], "transfer", clips, self.source, "--wrap",
                          "--out", self.out)
