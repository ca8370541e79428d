"""`smoothmap transfer` and the previews, on the project's own meshes."""
import struct
import zlib

import numpy as np
from glb import Glb, validation_errors
from harness import ROOT, ScratchTest, run_json
from mesh_files import read_obj, read_triangles, subdivided, write_pairs, write_ply

SAMPLES = ROOT / "tests" / "samples"


def png_size_and_variety(path):
    data = path.read_bytes()
    length = struct.unpack_from(">I", data, data.index(b"IDAT") - 4)[0]
    rows = zlib.decompress(data[data.index(b"IDAT") + 4:][:length])
    return struct.unpack_from(">II", data, 16), len(set(rows))


class Transfer(ScratchTest):
    def setUp(self):
        super().setUp()
        positions, faces = read_triangles(SAMPLES / "box.obj")
        for _ in range(3):
            positions, faces = subdivided(positions, faces)
        self.positions = 2 * positions + [5, 0, 0]
        self.fine = write_ply(self.dir / "fine.ply", self.positions, faces)
        self.corners = write_pairs(self.dir / "corners.txt", np.arange(8))

    def transfer(self, source, name, *flags):
        summary = run_json("transfer", SAMPLES / source, self.fine, "--map", self.corners,
                           "--out", self.dir / name, *flags)
        return self.dir / name, summary

    def test_a_rig_arrives_valid_and_bends_the_right_end(self):
        path, summary = self.transfer("box.gltf", "out.glb")
        self.assertEqual(validation_errors(path), [])
        self.assertEqual([summary[key] for key in ("joints", "morph_targets", "animations")],
                         [2, 1, 1])
        out = Glb(path)
        np.testing.assert_allclose(out.positions[:len(self.positions)], self.positions)
        np.testing.assert_allclose(out.posed(), out.positions, atol=1e-5)
        np.testing.assert_allclose(out.joint_worlds()[:, :3, 3], [[6, 0, 0.5], [6, 2, 0.5]],
                                   atol=1e-4)
        moved = np.linalg.norm(out.posed({"top": [0, 0, 1]}) - out.positions, axis=1)
        self.assertLess(moved[out.positions[:, 1] == 0].max(), 1e-4)
        self.assertGreater(moved[out.positions[:, 1] == 4].min(), 1)
        peak = out.accessor(out.primitive["targets"][0]["POSITION"])
        np.testing.assert_allclose(peak[[0, 7]], [[0, 0, 0], [0, 1, 0]], atol=1e-4)

    def test_material_and_texture_come_along_into_every_format(self):
        texture = (SAMPLES / "dot.png").read_bytes()
        for source in ("box.obj", "box.gltf"):
            obj = self.transfer(source, "a b.obj")[0]
            self.assertIn("mtllib a_b.mtl", obj.read_text())
            self.assertRegex((self.dir / "a_b.mtl").read_text(), "map_Kd.* a_b_texture0.png")
            self.assertEqual((self.dir / "a_b_texture0.png").read_bytes(), texture)
            self.assertIn(b"TextureFile c_texture0.png",
                          self.transfer(source, "c.ply")[0].read_bytes())
            glb = self.transfer(source, "d.glb")[0]
            self.assertEqual(validation_errors(glb), [])
            self.assertEqual(Glb(glb).view(Glb(glb).json["images"][0]["bufferView"]), texture)
        self.assertIn("hold no skin", self.transfer("box.gltf", "e.obj")[1]["notes"][0])

    def test_colours_come_along(self):
        lines = self.transfer("box.ply", "out.obj")[0].read_text().splitlines()
        colours = np.array([line.split()[4:] for line in lines if line.startswith("v ")], float)
        np.testing.assert_allclose(colours, np.tile([1, 0.2, 0], (len(self.positions), 1)))

    def test_wrap_keeps_the_sources_quads_and_uvs(self):
        positions, *rest = read_obj(self.transfer("box.obj", "out.obj", "--wrap")[0])
        np.testing.assert_allclose(positions, self.positions[:8])
        np.testing.assert_equal(rest, read_obj(SAMPLES / "box.obj")[1:])

    def test_a_companion_never_overwrites_an_input(self):
        source = self.write("hero.obj", (SAMPLES / "box.obj").read_text())
        self.write("box.mtl", "newmtl paint\n")
        self.assert_fails(6, ["box.mtl"], "transfer", source, self.fine, "--map", self.corners,
                          "--out", self.dir / "box.obj")
        self.assertFalse((self.dir / "box.obj").exists())
        self.assert_fails(2, [".glb"], "transfer", source, self.fine, "--out", self.dir / "a.usd")

    def test_every_command_can_draw_its_map(self):
        picture, saved = self.dir / "preview.png", self.dir / "map"
        evaluate = ["evaluate", self.ape, self.runner, "--map", saved]
        for command in (["refine", *self.pair, "--out", saved], evaluate,
                        [*evaluate, "--truth", self.truth],
                        ["transfer", *self.pair, "--wrap", "--out", self.dir / "out.ply"]):
            run_json(*command, "--preview", picture)
            size, variety = png_size_and_variety(picture)
            self.assertEqual(size, (1520, 916 + 434 * (command[0] == "transfer")))
            self.assertGreater(variety, 200)
            picture.unlink()
