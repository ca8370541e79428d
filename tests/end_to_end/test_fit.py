"""--fit, --partial, masks and wraps, from the command line."""
import json
import subprocess
import sys

import numpy as np
from glb import Glb, validation_errors
from glb_writer import GlbWriter
from harness import (BIN, DATA, SHARED, ScratchTest, clean_environment, needs_shared, pairs_of,
                     run_json)
from mesh_files import part_of, read_triangles, write_pairs, write_ply
from scipy.spatial import cKDTree


class HalfScan(ScratchTest):
    """The ape, and its upper half at 30 times the size, turned."""

    def setUp(self):
        super().setUp()
        self.rest, self.faces = read_triangles(self.ape)
        self.size = np.ptp(self.rest[:, 1])
        self.height = (self.rest[:, 1] - self.rest[:, 1].min()) / self.size
        self.true = 30 * self.rest[:, [1, 2, 0]] + 5
        self.homes, faces, self.pairs = part_of(self.rest, self.faces, self.height > 0.45)
        self.half = write_ply(self.dir / "half.ply", self.true[self.homes], faces)
        self.marks = ["--landmarks", write_pairs(self.dir / "marks", self.pairs)]

    def test_the_mask_comes_beside_the_map_and_the_flag_is_suggested(self):
        command = ["refine", self.ape, self.half, *self.marks, "--out", self.dir / "map.txt"]
        self.assertIn("--partial target", run_json(*command)["warnings"][0]["message"])
        self.assertFalse((self.dir / "map.matched.txt").exists())
        summary = run_json(*command, "--partial", "target", "--confidence", self.dir / "trust")
        self.assertEqual(summary["warnings"], [])
        matched = np.loadtxt(self.dir / "map.matched.txt") == 1
        self.assertTrue(matched[self.homes].all() and not matched[self.height < 0.4].any())
        np.testing.assert_array_equal(np.loadtxt(self.dir / "trust") > 0, matched)
        np.testing.assert_array_equal(np.loadtxt(self.dir / "map.txt")[self.homes],
                                      np.arange(len(self.homes)))

    def test_a_wrap_keeps_what_the_scan_lacks_with_its_rig_and_morphs(self):
        source = GlbWriter(self.rest, self.faces).add_spine(4)
        source.add_morph(np.arange(len(self.rest)), 0.1 * self.rest)
        source, out = source.save(self.dir / "ape.glb"), self.dir / "out.glb"
        run_json("transfer", source, self.half, *self.marks, "--partial", "target", "--wrap",
                 "--out", out)
        self.assertEqual(validation_errors(out), [])
        before, after, tolerance = Glb(source), Glb(out), 0.03 * self.size
        np.testing.assert_allclose(after.posed(), self.true, atol=tolerance)
        np.testing.assert_allclose(after.joint_worlds()[:, :3, 3],
                                   30 * before.joint_worlds()[:, [1, 2, 0], 3] + 5, atol=tolerance)
        np.testing.assert_allclose(after.accessor(after.primitive["targets"][0]["POSITION"]),
                                   3 * self.rest[:, [1, 2, 0]], atol=tolerance)

    def test_a_transfer_fills_what_has_no_match_from_its_surroundings(self):
        part = GlbWriter(*read_triangles(self.half))
        part.add_morph(np.arange(len(self.homes)), np.tile([30.0, 0, 0], (len(self.homes), 1)))
        marks, out = write_pairs(self.dir / "back", self.pairs[:, ::-1]), self.dir / "out.glb"
        run_json("transfer", part.save(self.dir / "half.glb"), self.ape, "--landmarks", marks,
                 "--partial", "source", "--out", out)
        whole = Glb(out)
        lift = whole.accessor(whole.primitive["targets"][0]["POSITION"])[:, 1]
        np.testing.assert_allclose(lift[self.homes], 1, atol=0.01)
        self.assertLess(np.abs(lift[self.height < 0.1]).max(), 0.01)
        self.assertTrue(((lift > 0.05) & (lift < 0.8)).any())

    def test_a_mask_implies_the_fit_and_goes_with_nothing_that_skips_it(self):
        mask = ["--source-mask", self.write("mask", "5\n6\n7\n")]
        run_json("refine", *self.pair, *mask, "--out", self.dir / "map")
        self.assertEqual(list(np.flatnonzero(np.loadtxt(self.dir / "map.matched") == 0)), [5, 6, 7])
        self.assert_fails(2, ["--no-fit"], "transfer", *self.pair, *mask, "--no-fit",
                          "--out", self.dir / "out.obj")
        self.assert_fails(3, ["at least 3"], "refine", self.ape, self.half, "--partial", "target",
                          "--out", self.dir / "none")
        self.assertFalse((self.dir / "none").exists())

    def test_a_batch_writes_the_masks_and_redoes_a_pair_that_lost_one(self):
        listed = self.write("list", f"{self.ape} {self.half} {self.marks[1]} one\n")
        command = ["batch", listed, "--out-dir", self.dir / "maps", "--partial", "target"]
        run_json(*command)
        masks = sorted((self.dir / "maps").glob("*matched*"))
        self.assertEqual([len(np.loadtxt(m)) for m in masks], [len(self.rest), len(self.homes)])
        masks[0].unlink()
        run_json(*command)
        self.assertTrue(masks[0].exists())


@needs_shared
class RealScans(ScratchTest):
    def scored(self, suite, *arguments):
        return json.loads(subprocess.check_output(
            [sys.executable, "-B", SHARED / "yardstick" / "fit.py", suite, "--", BIN / "smoothmap",
             *arguments, "--quiet", "--strict"], env=clean_environment()).splitlines()[-1])

    def test_heads_and_parts_by_the_independent_scorer(self):
        heads = self.scored("heads", "--partial", "target")
        for name, most in {"face": 2.5, "unseen": 6.5, "landmarks": 0.1, "gap": 0.25,
                           "eyeballs": 0.05, "spoiled": 0.3}.items():
            self.assertLessEqual(heads[name], most, name)
        for suite in ("partial", "pfarm"):
            self.assertLessEqual(self.scored(suite, "--partial", "source")["error"], 2)

    def test_a_fit_of_wholes_is_more_accurate_and_as_smooth(self):
        most = {"nonisometric": 4.35, "faust": 1.8, "animals": 1.0, "character": 1.25}
        plain, fitted = (run_json("benchmark", DATA / "pairs.tsv", "--suite", ",".join(most),
                                  "--methods", "oriented", *flags)["rows"]
                         for flags in ([], ["--fit"]))
        for before, after in zip(plain, fitted, strict=True):
            self.assertLessEqual(after["accuracy"], most[after["suite"]], after)
            self.assertLess(after["smoothness"], 1.06 * before["smoothness"])
            self.assertGreater(after["coverage"], 0.94 * before["coverage"])
            self.assertEqual(after["warned"], 0)

    def test_each_finger_of_a_transferred_rig_moves_only_itself(self):
        body, scan, _, truth = next(p for p in pairs_of("character") if "heavy" in p[1].name)
        run_json("transfer", body.with_suffix(".glb"), scan, "--out", self.dir / "rigged.glb")
        source, rigged = Glb(body.with_suffix(".glb")), Glb(self.dir / "rigged.glb")
        # The GLB is the OBJ at another size, split at its seams.
        plain, pairs = read_triangles(body)[0], np.loadtxt(truth, int)
        scale = np.ptp(source.positions) / np.ptp(plain)
        split = cKDTree(source.positions - source.positions.min(0)).query(
            scale * (plain - plain.min(0))[pairs[:, 0]])[1]

        def moved(mesh, joint):
            return np.linalg.norm(mesh.posed({joint: [0, 0, 1]}) - mesh.posed(), axis=1)

        fingers = [(number, side) for number in range(1, 6) for side in "LR"]
        tips = {(n, s): pairs[moved(source, f"finger{n}-2.{s}")[split] > 0.005, 1]
                for n, s in fingers}
        for number, side in fingers:
            motion = moved(rigged, f"finger{number}-1.{side}")
            for finger, vertices in tips.items():
                if finger == (number, side):
                    self.assertGreater(np.median(motion[vertices]), 20, finger)
                else:
                    self.assertLess(motion[vertices].max(), 1, (number, side, finger))
