"""`transfer --bake`: the source's shape in a normal map, and textures of other formats."""
import io

import numpy as np
from glb import Glb, validation_errors
from globes import (bumpy_normals, degrees_between, globe, shading_of, smooth_globe, unit,
                    write_bumpy)
from harness import ScratchTest, run_json
from PIL import Image
from scipy.spatial import cKDTree
from scipy.spatial.transform import Rotation

KTX2 = b"\xabKTX 20\xbb\r\n\x1a\n" + bytes(68)


def with_texture(writer, image, extension):
    writer.json.update(
        images=[{"bufferView": writer.view(np.frombuffer(image, "u1"), "u1")}],
        textures=[{"extensions": {extension: {"source": 0}}}],
        materials=[{"name": "paint", "pbrMetallicRoughness": {"baseColorTexture": {"index": 0}}}],
        extensionsUsed=[extension], extensionsRequired=[extension])
    writer.primitive["material"] = 0
    return writer


def image_in(path, index=0):
    glb = Glb(path)
    return glb.view(glb.json["images"][index]["bufferView"])


class Bake(ScratchTest):
    def setUp(self):
        super().setUp()
        self.bumpy, self.out = write_bumpy(self.dir / "bumpy.glb"), self.dir / "out.glb"

    def bake(self, source, target, *flags):
        result = run_json("transfer", source, target.save(self.dir / "target.glb"), "--bake",
                          "--bake-size", 512, *flags, "--out", self.out)
        self.assertEqual(validation_errors(self.out), [])
        return result

    def radial_map(self, rows):
        nearest = cKDTree(globe(64)[0]).query(globe(rows)[0])[1]
        return "--reverse", self.write("map.txt", "\n".join(map(str, nearest)))

    def assert_bumpy(self, turn=np.eye(3)):
        places, normals, shaded = (values @ turn for values in shading_of(self.out))
        wanted, (x, y, z) = bumpy_normals(unit(places)), places.T
        self.assertGreater(degrees_between(normals, wanted).mean(), 9)
        for name, chosen in {"upper": y > 0, "mirrored": y < 0, "equator": abs(y) < 0.1,
                             "meridian": (abs(x) < 0.1) & (z > 0)}.items():
            self.assertLess(degrees_between(shaded, wanted)[chosen].mean(), 3, name)

    def test_a_sculpt_shades_its_game_mesh_across_seams_and_on_a_mirrored_chart(self):
        for rows, with_normals in (12, True), (12, False), (64, True):
            self.bake(self.bumpy, smooth_globe(rows, with_normals=with_normals), "--in-place")
            self.assert_bumpy()
            self.assertEqual(len(Glb(self.out).positions), len(globe(rows)[0]))

    def test_a_game_mesh_that_lies_on_its_sculpt_is_baked_in_place_unasked(self):
        result = self.bake(self.bumpy, smooth_globe())
        self.assertEqual((result["way"], result["warnings"]), ("in_place", []))
        self.assert_bumpy()
        self.assertEqual(self.bake(self.bumpy, smooth_globe(12, np.diag([1, 1.3, 1])))["way"],
                         "surface")

    def test_also_through_a_map_onto_one_that_is_turned_and_larger(self):
        turn = Rotation.from_rotvec([1, 2, 0.5]).as_matrix()
        self.bake(self.bumpy, smooth_globe(16, 3 * turn), *self.radial_map(16))
        self.assert_bumpy(turn)

    def test_another_shape_keeps_its_form_and_takes_the_bumps(self):
        stretch = np.diag([1, 1.8, 1])
        self.bake(self.bumpy, smooth_globe(16, stretch), *self.radial_map(16))
        places, normals, shaded = shading_of(self.out)
        directions = unit(places @ np.linalg.inv(stretch))
        bumps, tilts = bumpy_normals(directions) - directions, unit(shaded) - unit(normals)
        self.assertGreater(np.corrcoef(bumps.ravel(), tilts.ravel())[0, 1], 0.85)
        self.assertLess(abs(tilts[directions[:, 1] > 0.3, 1].mean()), 0.02)

    def test_a_smoother_source_leaves_the_targets_detail_alone(self):
        target = smooth_globe(64)
        target.primitive["attributes"]["POSITION"] = target.accessor(
            Glb(self.bumpy).positions, "<f4")
        del target.primitive["attributes"]["NORMAL"]
        result = self.bake(smooth_globe().save(self.dir / "plain.glb"), target, "--in-place")
        self.assertIn("nothing is baked", " ".join(result["notes"]))
        self.assertNotIn("images", Glb(self.out).json)

    def test_a_bare_sculpt_leaves_the_target_its_look_and_mends_its_tangents(self):
        target = with_texture(smooth_globe(), KTX2, "KHR_texture_basisu")
        target.primitive["attributes"]["TANGENT"] = target.accessor(
            np.tile([0, 1, 0, 1], (len(target.positions), 1)), "<f4")
        run_json("transfer", self.bumpy, target.save(self.dir / "target.glb"), "--bake",
                 "--in-place", "--out", self.out)
        self.assert_bumpy()
        self.assertEqual(image_in(self.out), KTX2)
        places, tangents = Glb(self.out).positions, Glb(self.out).attribute("TANGENT")
        tropics = (abs(places[:, 1]) < 0.9) & (places[:, 1] != 0)
        east = np.cross([0, 1, 0], places[tropics])
        self.assertLess(degrees_between(tangents[tropics, :3], east).max(), 5)
        np.testing.assert_array_equal(tangents[tropics, 3], np.sign(places[tropics, 1]))

    def test_webp_is_decoded_and_ktx2_is_only_passed_on(self):
        webp = io.BytesIO()
        Image.new("RGB", (8, 8), (200, 100, 50)).save(webp, "WEBP", lossless=True)
        source = self.dir / "source.glb"
        with_texture(smooth_globe(), webp.getvalue(), "EXT_texture_webp").save(source)
        self.bake(source, smooth_globe(), "--in-place")
        self.assertEqual(Image.open(io.BytesIO(image_in(self.out))).getcolors(),
                         [(512 * 512, (200, 100, 50))])
        self.assertNotIn("normalTexture", Glb(self.out).json["materials"][0])

        command = ["transfer", source, self.dir / "target.glb", "--in-place", "--out", self.out]
        with_texture(smooth_globe(), webp.getvalue()[:-6], "EXT_texture_webp").save(source)
        self.assert_fails(3, [source, "paint", "damaged"], *command, "--bake")
        with_texture(smooth_globe(), KTX2, "KHR_texture_basisu").save(source)
        self.assert_fails(3, [source, "paint", "KTX2", "PNG"], *command, "--bake")
        run_json(*command, "--preview", self.dir / "preview.png")
        self.assertEqual(image_in(self.out), KTX2)
        self.assertIn("KHR_texture_basisu", Glb(self.out).json["extensionsRequired"])

    def test_a_name_to_spare_must_be_the_targets_and_leave_something(self):
        target = with_texture(smooth_globe(), KTX2, "KHR_texture_basisu").save(self.dir / "a.glb")
        command = ["transfer", self.bumpy, target, "--out", self.out]
        self.assert_fails(2, ["--spare", "--bake"], *command, "--spare", "paint")
        self.assert_fails(2, ["--spare", "eyes", "paint"], *command, "--bake", "--spare", "eyes")
        self.assert_fails(3, [target, "spared"], *command, "--bake", "--spare", "p*")
