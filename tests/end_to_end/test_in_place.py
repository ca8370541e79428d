"""Clothes and copies that lie on their source."""
import io
import json

import numpy as np
from dolls import Doll
from glb import Glb, Rig, validation_errors
from glb_writer import GlbWriter
from harness import DATA, ScratchTest, Server, needs_shared, run_json, score
from mesh_files import write_ply
from outfits import button, skirt, sleeve, together, tube
from PIL import Image
from rpc import smoothmap
from scipy.spatial import cKDTree
from scipy.spatial.distance import pdist

DOLL = Doll()
LEFT_LEG, RIGHT_LEG = ("left thigh", "left shin"), ("right thigh", "right shin")
STRIDE = {"left thigh": [0.6, 0, 0], "right thigh": [-0.6, 0, 0], "left forearm": [0, -1, 0]}


class InPlace(ScratchTest):
    def setUp(self):
        super().setUp()
        self.body, self.out = DOLL.save_rigged(self.dir / "body.glb"), self.dir / "a.glb"

    def command(self, positions, faces, *flags):
        target = write_ply(self.dir / "target.ply", positions, faces)
        return "transfer", self.body, target, "--out", self.out, *flags

    def dress(self, positions, faces):
        summary = run_json(*self.command(positions, faces, "--in-place"))
        self.assertEqual((summary["way"], summary["warnings"]), ("in_place", []))
        return Rig(self.out)

    def test_the_skeleton_and_its_clips_are_the_sources_even_in_a_pose(self):
        posed = Glb(self.body)
        posed.json["nodes"][1 + posed.joint_names().index("left forearm")]["rotation"] = [
            0, -0.28, 0, 0.96]
        GlbWriter.of(posed).save(self.body)
        arm = np.isin(DOLL.mesh()[2], ("left arm", "left forearm"))
        positions = posed.posed() + [0, 0.004, 0]
        rig = self.dress(positions, posed.faces[arm[posed.faces].all(1)])
        self.assertEqual(validation_errors(self.out), [])
        np.testing.assert_allclose(rig.posed(), positions, atol=1e-6)
        np.testing.assert_array_equal(rig.joint_worlds(), posed.joint_worlds())
        np.testing.assert_array_equal(*(
            glb.accessor(glb.json["skins"][0]["inverseBindMatrices"]) for glb in (rig, posed)))
        np.testing.assert_equal(rig.channels(), posed.channels())
        turns = {"left forearm": [0, 0.6, 0]}
        np.testing.assert_allclose(rig.posed(turns)[arm], posed.posed(turns)[arm], atol=0.02)

    def test_a_skirt_goes_smoothly_from_leg_to_leg_whichever_way_it_is_wound(self):
        positions, faces = skirt(DOLL)
        rig = self.dress(positions, faces)
        hem = positions[:, 1] < 0.5
        lead = (rig.weights(*LEFT_LEG) - rig.weights(*RIGHT_LEG))[hem]
        self.assertGreater(np.corrcoef(lead, positions[hem, 0])[0, 1], 0.95)
        lengths = [np.linalg.norm(x[faces] - x[np.roll(faces, 1, 1)], axis=2)
                   for x in (positions, rig.posed(STRIDE))]
        self.assertLess((lengths[1] / lengths[0]).max(), 2)
        np.testing.assert_allclose(self.dress(positions, faces[:, ::-1]).weights(*LEFT_LEG),
                                   rig.weights(*LEFT_LEG), atol=1e-4)

    def test_a_sleeve_that_touches_the_flank_takes_nothing_from_it(self):
        doll = Doll(droop=1.25)
        doll.save_rigged(self.body)
        positions, faces = sleeve(doll, 0.025)
        low = positions[:, 1] < doll.joints["left arm"][1] - 0.2
        self.assertGreater(np.mean(doll.distances(positions[low]).argmin(0) < 2), 0.02)
        self.assertLess(self.dress(positions, faces).weights("hips", "chest")[low].max(), 0.05)

    def test_a_sleeve_in_pleats_bends_at_the_elbow(self):
        def pleats(along, _):
            return DOLL.limb + 0.006 + 0.03 * along * (np.arange(len(along))[:, None] // 28 % 2)

        positions, faces = sleeve(DOLL, lambda *at: pleats(*at) + 0.01 * at[0], rings=80)
        forearm = self.dress(positions, faces).weights("left forearm", "left hand")
        past = positions[:, 0] - DOLL.joints["left forearm"][0]
        self.assertGreater(forearm[past > 0.16].min(), 0.85)
        self.assertLess(forearm[past < -0.12].max(), 0.15)

    def test_buttons_stay_rigid_and_on_their_cloth(self):
        cloth = skirt(DOLL)
        seats = [7 + 28 * ring for ring in (3, 7, 12)]
        positions, faces, pieces = together(
            cloth, *(button(cloth[0][seat] * [1.05, 1, 1.05]) for seat in seats))
        posed = self.dress(positions, faces).posed(STRIDE)
        for seat, piece in zip(seats, pieces[1:]):
            self.assertEqual(len(np.unique(Rig(self.out).attribute("WEIGHTS_0")[piece], axis=0)), 1)
            np.testing.assert_allclose(pdist(posed[piece]), pdist(positions[piece]), atol=0.006)
            self.assertLess(np.linalg.norm(posed[piece].mean(0) - posed[seat]), 0.025)

    def test_a_skirt_stays_over_its_petticoat(self):
        outer, inner = skirt(DOLL, 0.02, rings=17, around=36), skirt(DOLL, rings=40, around=90)
        # Alone, this one would hang from the waist, and not feel the legs.
        apron = tube([0, 0.7, 0], [0, 0.45, 0], lambda along, _: 0.25 + 0.087 * along)
        positions, faces, pieces = together(inner, outer, apron)
        posed = self.dress(positions, faces).posed(STRIDE)
        for under, over in zip(pieces, pieces[1:]):
            gaps, beneath = cKDTree(positions[under]).query(positions[over])
            before, after = (x[over] - x[under][beneath] for x in (positions, posed))
            self.assertGreater((before * after).sum(1).min(), 0)
            self.assertLess(np.max(np.linalg.norm(after, axis=1) / gaps), 2)

    def test_clothes_follow_a_body_shape_and_a_local_one_stays_sparse(self):
        writer, (skin, _, parts) = GlbWriter.of(Glb(self.body)), DOLL.mesh()
        writer.add_morph(np.arange(len(skin)), np.tile([0.01, 0.02, 0.03], (len(skin), 1)))
        trunk = np.flatnonzero(np.isin(parts, ("hips", "chest")))
        writer.add_morph(trunk, skin[trunk] * [0.3, 0, 0.3])
        writer.save(self.body)
        positions, faces, (cloth, arm) = together(skirt(DOLL), sleeve(DOLL))
        rig = self.dress(positions, faces)
        np.testing.assert_allclose(rig.morph(0), np.tile([0.01, 0.02, 0.03], (len(positions), 1)),
                                   atol=1e-6)
        waist = positions[cloth, 1] > DOLL.leg + 0.06
        girths = np.linalg.norm((positions + rig.morph(1))[cloth][waist][:, ::2], axis=1)
        np.testing.assert_allclose(girths, 1.3 * DOLL.belly + 0.012, atol=0.004)
        self.assertFalse(rig.morph(1)[arm][28:].any())

    def test_aligned_takes_it_unasked_and_otherwise_a_warning_says_so(self):
        positions, faces, _ = together(sleeve(DOLL), tube([0, 0.95, 0], [0, 1.3, 0], 0.14))
        self.dress(positions, faces)
        asked = self.out.read_bytes()
        marks = self.dir / "marks.txt"
        summary = run_json(*self.command(positions, faces, "--aligned", "--out-landmarks", marks))
        self.assertEqual(summary["way"], "in_place")
        here, there = np.loadtxt(marks, int, skiprows=1, usecols=(1, 2)).T
        np.testing.assert_allclose(DOLL.mesh()[0][here], positions[there], atol=0.06)
        self.assertEqual(self.out.read_bytes(), asked)
        warnings = run_json(*self.command(positions, faces))["warnings"]
        self.assertIn("looks_partial",
                      [w["kind"] for w in warnings if "--in-place" in w["message"]])
        stout = run_json(*self.command(*Doll(belly=0.15, limb=0.06).mesh()[:2], "--aligned"))
        self.assertEqual((stout["way"], stout["warnings"]), ("limbs", []))

    def test_what_does_not_lie_on_the_source_is_refused_or_doubted(self):
        positions, faces, _ = together(sleeve(DOLL), tube([0, 0.95, 0], [0, 1.3, 0], 0.14))
        for moved, words in ((100 * positions, "100 times"), (positions / 1000, "0.001 times"),
                             (positions / 0.0254, "39.4 times"),
                             (positions[:, [0, 2, 1]] * [1, -1, 1], "another axis up"),
                             (positions + [0, 0, 2.27], "the gap is 2,")):
            self.assert_fails(3, ["target.ply", words], *self.command(moved, faces, "--in-place"))
        self.assertFalse(self.out.exists())
        self.assert_fails(7, ["deep inside the source"],
                          *self.command(positions + [0, 0, 0.08], faces, "--in-place", "--strict"))
        for flags in ["--wrap"], ["--landmarks", self.landmarks], ["--partial", "target"]:
            self.assert_fails(2, ["--in-place"],
                              *self.command(positions, faces, "--in-place", *flags))

    def test_a_sculpts_colours_and_uvs_go_to_its_coarse_copy(self):
        def unwrapped(name, radius, rings, around, paint):
            positions, faces = tube([0, 0, 0], [0, 2, 0], radius, rings, around)
            faces = faces[(positions[faces, 2] < 1e-9).all(1)]
            writer = GlbWriter(positions, faces)
            attributes = writer.primitive["attributes"]
            attributes["TEXCOORD_0"] = writer.accessor(uvs_at(positions), "<f4")
            if paint:
                attributes["COLOR_0"] = writer.accessor(colours_at(uvs_at(positions)), "<f4")
            return writer.save(self.dir / name)

        def uvs_at(x):
            return np.c_[np.arctan2(abs(x[:, 2]), x[:, 0]) / np.pi, x[:, 1] / 2]

        def colours_at(uvs):
            return 0.5 + 0.4 * np.sin(uvs @ [[25, 0, 9], [0, 25, 9]])

        sculpt = unwrapped("sculpt.glb", lambda t, a: 1 + 0.02 * np.sin(40 * t) * np.sin(20 * a),
                           150, 300, True)
        coarse = unwrapped("coarse.glb", 1, 4, 24, False)
        run_json("transfer", sculpt, coarse, "--in-place", "--out", self.out)
        result = Glb(self.out)
        used = np.unique(result.faces)
        wanted = uvs_at(result.positions[used])
        np.testing.assert_allclose(result.attribute("TEXCOORD_0")[used], wanted, atol=0.005)
        np.testing.assert_allclose(result.attribute("COLOR_0")[used, :3], colours_at(wanted),
                                   atol=0.05)

        run_json("transfer", sculpt, coarse, "--in-place", "--bake", "--bake-size", 64, "--out",
                 self.out)
        baked = Glb(self.out)
        image = Image.open(io.BytesIO(baked.view(baked.json["images"][0]["bufferView"])))
        linear = ((np.asarray(image.convert("RGB")) / 255 + 0.055) / 1.055) ** 2.4
        centres = (np.stack(np.meshgrid(np.arange(64), np.arange(64)), -1) + 0.5) / 64
        np.testing.assert_allclose(linear, colours_at(centres), atol=0.03)

    def test_clouds_give_and_take(self):
        scan = self.example / "scan.xyz"
        run_json("transfer", self.example / "athlete.glb", scan, "--in-place", "--out", self.out)
        body, cloud = Rig(self.example / "athlete.glb"), Glb(self.out)
        own = [np.array(glb.joint_names())[glb.attribute("JOINTS_0")[:, 0]]
               for glb in (body, cloud)]
        self.assertGreater(np.mean(own[0] == own[1]), 0.95)
        painted = self.dir / "painted.xyz"
        np.savetxt(painted, np.c_[body.positions, np.outer(body.positions[:, 0] > 0, [255] * 3)],
                   "%g")
        run_json("transfer", painted, self.runner, "--in-place", "--out", self.out)
        self.assertGreater(np.mean((Glb(self.out).attribute("COLOR_0")[:, 0] > 0.5)
                                   == (body.positions[:, 0] > 0)), 0.97)

    def test_every_door_gives_the_same_bytes(self):
        command = self.command(*skirt(DOLL), "--in-place", "--preview", self.dir / "a.png")
        run_json(*command)
        alone = self.out.read_bytes(), (self.dir / "a.png").read_bytes()
        with Server("--threads", 1) as server, smoothmap.Client(server.address) as client:
            result = client.transfer(*command[1:3], in_place=True, preview=True)
            run_json(*command, "--server", server.address)
            self.assertEqual([call["rpc"] for call in server.events("call")], ["TransferAsset"] * 2)
        self.assertEqual((result.data, result.preview, result.way), (*alone, "in_place"))
        self.assertEqual(self.out.read_bytes(), alone[0])


@needs_shared
class ArtistsGarments(ScratchTest):
    def test_all_are_usable_and_quiet(self):
        lines = score("garments.py", "--data", DATA / "garments", flags=["--in-place"]).stdout
        found = json.loads(lines.splitlines()[-1])
        self.assertEqual((found["usable"], found["needless"]), (9, 0), lines)
        self.assertLess(found["motion"], 0.3)
        self.assertLess(found["torn"], 0.6)

    def test_the_awkward_cases(self):
        done = score("cases.py", "--only", "sleeve_in_place", "--only", "animations_onto_a_rig")
        self.assertEqual(done.returncode, 0, done.stdout)
