"""Clothes that go from one body to another."""
import numpy as np
from dolls import Doll
from glb import Glb, Rig, validation_errors
from glb_writer import GlbWriter
from harness import ScratchTest, Server, run_json
from mesh_files import write_ply
from outfits import button, skirt, sleeve, spread_over, together, tube
from rpc import smoothmap
from scipy.spatial.distance import pdist

SLIM, STOUT = Doll(), Doll(leg=0.7, belly=0.19, limb=0.065, droop=0.5)


class Clothes(ScratchTest):
    def setUp(self):
        super().setUp()
        self.out = self.dir / "a.glb"
        self.body = write_ply(self.dir / "body.ply", *STOUT.scanned()[:2])

    def dressed(self, **parts):
        """Each part is bound to the hips by three quarters, and else to the chest."""
        writer = GlbWriter.of(Glb(SLIM.save_rigged(self.dir / "dressed.glb")))
        for name, (positions, faces, *_) in parts.items():
            rows = len(positions), 1
            writer.add_part(name, positions, faces, np.tile([0, 1, 0, 0], rows),
                            np.tile([0.75, 0.25, 0, 0], rows))
        return writer.save(self.dir / "dressed.glb")

    def refit(self, source, *flags):
        summary = run_json("transfer", source, self.body, "--clothes", "my*", "--out", self.out,
                           *flags)
        self.assertEqual([warning["message"] for warning in summary["warnings"]], [])
        self.assertEqual(validation_errors(self.out), [])
        return summary, Rig(self.out)

    def test_they_lie_close_outside_the_new_body_and_keep_their_order(self):
        vest, coat = (tube([0, 0.98, 0], [0, 1.26, 0], SLIM.belly + gap, rings, around)
                      for gap, rings, around in ((0.003, 9, 12), (0.012, 14, 28)))
        positions, faces, pieces = together(vest, coat, sleeve(SLIM, 0.004, around=10),
                                            button([0, 1.1, SLIM.belly + 0.025]))
        summary, rig = self.refit(self.dressed(**{"my top": (positions, faces)}))
        self.assertEqual((summary["vertices"], len(rig.json["meshes"])), (len(positions), 1))
        np.testing.assert_array_equal(rig.faces, faces)
        fitted = rig.posed()
        heights = STOUT.distances(spread_over(fitted, faces)).min(0)
        self.assertLess(np.mean(heights < -0.001), 0.005)
        self.assertLess(np.median(heights), 0.02)
        radii = [np.linalg.norm(fitted[piece][:, ::2], axis=1) for piece in pieces]
        self.assertGreater(np.median(radii[1]), np.median(radii[0]))
        self.assertGreater(radii[3].mean(), np.median(radii[1]))
        ratios = pdist(fitted[pieces[3]]) / pdist(positions[pieces[3]])
        self.assertLess(np.ptp(ratios), 0.01)
        on_the_arm = STOUT.distances(fitted[pieces[2]]).argmin(0)
        self.assertGreater(np.mean(np.char.startswith(np.array(list(STOUT.parts))[on_the_arm],
                                                      "left")), 0.85)
        np.testing.assert_allclose(rig.weights("hips"), 0.75)

    def test_a_rigged_body_lends_its_skeleton(self):
        source = self.dressed(**{"my skirt": skirt(SLIM)})
        self.body = STOUT.save_rigged(self.dir / "body.glb")
        summary, rig = self.refit(source)
        body = Glb(self.body)
        np.testing.assert_array_equal(rig.joint_worlds(), body.joint_worlds())
        np.testing.assert_equal(rig.channels(), body.channels())
        np.testing.assert_allclose(rig.weights("hips"), 0.75)
        self.assertIn({"source": "hips", "target": "hips"}, summary["bones"])
        self.assertGreater(STOUT.distances(spread_over(rig.posed(), rig.faces)).min(), -0.001)

        self.body = GlbWriter(*STOUT.mesh()[:2]).add_spine(12).save(self.dir / "body.glb")
        summary, rig = self.refit(source)
        self.assertIn("take its body's weights", " ".join(summary["notes"]))
        middles = rig.joint_worlds()[rig.attribute("JOINTS_0"), 1, 3]
        np.testing.assert_allclose((middles * rig.attribute("WEIGHTS_0")).sum(1)[:56],
                                   rig.posed()[:56, 1], atol=0.02)

    def test_a_group_of_an_obj_comes_alone_with_its_own_vertices(self):
        positions, faces, (_, cloth) = together(SLIM.mesh()[:2], skirt(SLIM))
        lines = [f"v {x} {y} {z}" for x, y, z in positions]
        for name, own in ("skin", faces[:, 0] < cloth.start), ("my skirt",
                                                               faces[:, 0] >= cloth.start):
            lines += [f"g {name}", *(f"f {a} {b} {c}" for a, b, c in faces[own] + 1)]
        source = self.write("dressed.obj", "\n".join(lines))
        run_json("transfer", source, self.body, "--clothes", "my*", "--aligned", "--out", self.out)
        result = Glb(self.out)
        np.testing.assert_array_equal(result.faces, skirt(SLIM)[1])
        self.assertGreater(STOUT.distances(result.positions).min(), 0)
        self.body = STOUT.save_rigged(self.dir / "body.glb")
        np.testing.assert_equal(self.refit(source)[1].channels(), Glb(self.body).channels())

    def test_wrong_names_and_flags(self):
        command = "transfer", self.dressed(skirt=skirt(SLIM)), self.body, "--out", self.out
        self.assert_fails(2, ['--clothes "hat"', '"skirt"'], *command, "--clothes", "hat")
        for flag in "--in-place", "--bake":
            self.assert_fails(2, ["--clothes", flag], *command, "--clothes", "skirt", flag)
        self.assert_fails(2, ["must have a body too"], "transfer", self.example / "dressed.glb",
                          self.body, "--clothes", "*", "--out", self.out)

    def test_python_gives_the_bytes_of_the_cli(self):
        pair = self.example / "dressed.glb", self.example / "athlete.glb"
        summary = run_json("transfer", *pair, "--clothes", "Shirt", "--out", self.out)
        with Server() as server, smoothmap.Client(server.address) as client:
            result = client.transfer(*pair, clothes="Shirt")
        self.assertEqual(result.data, self.out.read_bytes())
        self.assertEqual(result.bones, [(b["source"], b["target"]) for b in summary["bones"]])
