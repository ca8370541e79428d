"""Scans whose limbs are fused, at every door."""
import json
import subprocess
import sys

import numpy as np
from dolls import Doll
from glb import Glb, validation_errors
from glb_writer import GlbWriter
from harness import BIN, SHARED, ScratchTest, Server, needs_shared, run, run_json
from mesh_files import write_ply
from rpc import smoothmap


def longest_edge_with_the_arm_raised(path):
    rig = Glb(path)
    points = rig.posed({"left arm": [0, 0, 1.5]})
    return np.linalg.norm(points[rig.faces] - points[np.roll(rig.faces, 1, 1)], axis=2).max()


class HandOnHip(ScratchTest):
    def setUp(self):
        super().setUp()
        self.doll = Doll().with_a_hand_on_its_hip()
        self.positions, self.faces, self.parts = self.doll.scanned()
        self.scan = write_ply(self.dir / "scan.ply", self.positions, self.faces)
        self.source = Doll().save_rigged(self.dir / "source.glb")

    def assert_at_the_hand(self, vertices):
        self.assertTrue(vertices)
        hand = self.doll.parts["left hand"][1]
        self.assertLess(np.linalg.norm(self.positions[vertices[0]] - hand), 0.12)

    def test_info_and_the_summary_say_where_and_a_server_keeps_the_opening(self):
        self.assert_at_the_hand(run_json("info", self.scan)["glue"])
        self.assertIn("seems fused", run("info", self.scan).stdout)
        command = ["refine", self.source, self.scan, "--out", self.dir / "map.txt"]
        with Server() as server, smoothmap.Client(server.address) as client:
            cold, warm = (run_json(*command, "--server", server.address) for _ in range(2))
            meshes = Doll().mesh()[:2], (self.positions, self.faces)
            found = [client.match(*meshes, keep_fused=keep).target_glue for keep in (False, True)]
        self.assert_at_the_hand(cold["target_glue"])
        self.assertEqual((cold["source_glue"], warm["cache"]["misses"]), ([], 0))
        self.assert_at_the_hand(found[0])
        self.assertEqual(found[1], [])
        self.assertEqual(run_json(*command, "--keep-fused")["target_glue"], [])

    def test_a_rig_names_the_webbing_and_without_it_a_raised_arm_drags_no_skin(self):
        kept, removed = self.dir / "kept.glb", self.dir / "removed.glb"
        target = GlbWriter(self.positions, self.faces).save(self.dir / "scan.glb")
        command = ["transfer", self.source, target, "--aligned", "--out"]
        before, after = run_json(*command, kept), run_json(*command, removed, "--remove-webbing")
        self.assertEqual(before["faces"], len(self.faces))
        for summary, words in ((before, "will stretch"), (after, "are removed")):
            self.assertRegex(" ".join(summary["notes"]),
                             f"{before['faces'] - after['faces']} of .* webbing .* {words}")
        self.assertLess(before["faces"] - after["faces"], len(self.faces) / 50)
        self.assertGreater(longest_edge_with_the_arm_raised(kept), 0.5)
        self.assertLess(longest_edge_with_the_arm_raised(removed), 0.2)
        self.assertEqual(validation_errors(removed), [])
        np.testing.assert_allclose(Glb(removed).posed(), self.positions, atol=1e-5)
        with Server() as server, smoothmap.Client(server.address) as client:
            remote = client.transfer(self.source, target, aligned=True, remove_webbing=True)
        self.assertEqual(remote.data, removed.read_bytes())
        self.assert_fails(2, ["--remove-webbing", "--wrap"], *command, kept, "--remove-webbing",
                          "--wrap")

    def test_a_hand_that_is_sunk_into_another_part_is_freed_from_it(self):
        positions, faces, parts = self.doll.mesh()
        target = write_ply(self.dir / "parts.ply", positions, faces)
        run_json("refine", target, self.source, "--out", self.dir / "map.txt")
        reach = Doll().mesh()[0][np.loadtxt(self.dir / "map.txt", int), 0]
        shows = self.doll.distances(positions).min(0) > -0.005
        self.assertGreater(np.percentile(reach[shows & (parts == "left hand")], 10), 0.5)
        self.assertLess(np.percentile(reach[parts == "hips"], 99), 0.2)


@needs_shared
class Published(ScratchTest):
    def scores(self, name, every):
        lines = subprocess.check_output(
            [sys.executable, "-B", SHARED / "yardstick" / "published.py", name, "--every",
             str(every), "--", BIN / "smoothmap", "refine"], text=True).splitlines()
        return json.loads(lines[-1])

    def test_raw_scans_and_a_close_call_have_no_gross_error(self):
        for name, every, bound in (("topkids", 6, 1.5), ("scans", 9, 3), ("smal", 97, 4.5)):
            scores = self.scores(name, every)
            self.assertEqual(scores["gross"], 0, name)
            self.assertLess(scores["error"], bound, name)
