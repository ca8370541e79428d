"""The command line's promises: files, JSON, progress and exit codes."""
import json
import os
import pty
import resource
import socket
import subprocess

import numpy as np
from harness import BIN, ROOT, ScratchTest, Server, clean_environment, run, run_json
from mesh_files import read_triangles, write_pairs

SAMPLES = ROOT / "tests" / "samples"


class Cli(ScratchTest):
    def refine(self, *flags):
        maps = self.dir / "forward.txt", self.dir / "reverse.txt"
        summary = run_json("refine", *self.pair, "--out", maps[0], "--out-reverse", maps[1], *flags)
        return summary, *maps

    def test_in_process_and_over_a_socket_give_the_same_files(self):
        expected = self.refine("--threads", 1)[1].read_bytes()
        with Server() as server:
            cold, forward, _ = self.refine("--server", server.address)
            self.assertEqual(forward.read_bytes(), expected)
            warm = self.refine("--server", server.address)[0]
        self.assertEqual(cold["cache"]["bases_computed"], 4)
        self.assertEqual(warm["cache"]["misses"], 0)
        self.assertEqual(warm["options"]["method"], "oriented")
        self.assertEqual(len(expected.split()), len(read_triangles(self.ape)[0]))

    def test_tuning_flags_reach_the_solver(self):
        options = self.refine("--method", "rhm", "--start", "spectral", "--last-basis-size", 20,
                              "--bijectivity-weight", "0")[0]["options"]
        self.assertEqual([options[key] for key in ("start", "last_basis_size",
                                                   "bijectivity_weight")], ["spectral", 20, 0])

    def test_evaluate_reads_plain_and_precise_maps_and_both_kinds_of_truth(self):
        _, forward, reverse = self.refine()
        command = ["evaluate", self.ape, self.runner, "--map", forward, "--reverse", reverse]
        plain = run_json(*command, "--truth", self.truth, "--curve", "--errors", self.dir / "e")
        errors = np.loadtxt(self.dir / "e")
        self.assertAlmostEqual(errors[:, 2].mean(), plain["forward"]["accuracy"], 4)
        point = plain["reverse"]["error_curve"][20]
        self.assertAlmostEqual(point["percent"], 100 * np.mean(errors[:, 3] <= point["error"]))

        truth = np.loadtxt(self.truth, int)
        vts = [write_pairs(self.dir / f"{side}.vts", truth[:, side] + 1) for side in (0, 1)]
        self.assertEqual(run_json(*command, "--truth-vts", *vts)["mean"]["accuracy"],
                         plain["mean"]["accuracy"])
        self.assertIn("standard error", run(*command, "--samples", 200).stdout)
        self.assertEqual(list(run_json(*command[:5])), ["forward", "mean"])

        self.refine("--precise", "--confidence", self.dir / "c")
        self.assertLess(run_json(*command)["mean"]["smoothness"], plain["mean"]["smoothness"])
        confidence = np.loadtxt(self.dir / "c")
        self.assertTrue(0 <= confidence.min() < confidence.mean() < confidence.max() <= 1)

    def test_one_based_indices_go_in_and_come_out(self):
        expected = np.loadtxt(self.refine()[1], int)
        shifted = write_pairs(self.dir / "shifted.txt", np.loadtxt(self.landmarks, int) + 1)
        run_json("refine", self.ape, self.runner, "--landmarks", shifted, "--one-based",
                 "--out", self.dir / "map")
        np.testing.assert_array_equal(np.loadtxt(self.dir / "map", int), expected + 1)

    def test_a_saved_map_is_a_start(self):
        forward = self.refine()[1]
        run_json("refine", self.ape, self.runner, "--init", forward, "--rounds-per-size", 0,
                 "--out", self.dir / "same")
        self.assertEqual((self.dir / "same").read_text(), forward.read_text())

    def test_without_landmarks_it_writes_those_that_it_found_and_its_runner_ups(self):
        found = self.dir / "found.txt"
        command = ["refine", self.ape, self.runner, "--one-based", "--out", self.dir / "map.txt"]
        summary = run_json(*command, "--out-landmarks", found, "--runner-ups", 2)
        self.assertEqual(summary["options"]["start"], "auto")
        self.assertEqual(summary["margin"], summary["runner_ups"][0]["margin"])
        maps = [np.loadtxt(self.dir / f"map{rank}.txt", int) for rank in ("", ".2", ".3")]
        self.assertGreater(np.mean(maps[0] != maps[1]), 0.2)
        pairs = np.loadtxt(found, int, skiprows=1, usecols=(1, 2))
        np.testing.assert_array_equal(maps[0][pairs[:, 0] - 1], pairs[:, 1])
        again = run_json(*command, "--landmarks", found)
        self.assertEqual((again["options"]["start"], again["warnings"]), ("geodesic", []))
        self.assert_fails(2, ["--out-landmarks"], *command, "--landmarks", found, "--method", "rhm",
                          "--out-landmarks", self.dir / "none.txt")

    def test_info(self):
        info = run_json("info", SAMPLES / "box.stl", "--eigenvalues", 20,
                        "--export", self.dir / "box.obj")
        self.assertEqual([info[key] for key in ("vertices", "triangles", "components")], [8, 12, 1])
        self.assertAlmostEqual(info["area"], 9.5)
        self.assertEqual(len(info["eigenvalues"]), 8)
        self.assertEqual(run_json("info", self.dir / "box.obj")["id"], info["id"])

    def test_benchmark_prints_what_evaluate_would(self):
        pairs = self.write("pairs.tsv", f"demo\t{self.ape}\t{self.runner}\t{self.landmarks}\t"
                                        f"{self.truth}\n")
        rows = run_json("benchmark", pairs, "--methods", "oriented,zoomout:wks")["rows"]
        _, forward, reverse = self.refine()
        mean = run_json("evaluate", self.ape, self.runner, "--map", forward, "--reverse", reverse,
                        "--truth", self.truth)["mean"]
        self.assertEqual([row["method"] for row in rows], ["oriented", "zoomout:wks"])
        for metric in ("accuracy", "bijectivity", "smoothness", "coverage"):
            self.assertEqual(rows[0][metric], mean[metric])

    def test_progress_is_a_bar_on_a_terminal_and_lines_elsewhere(self):
        command = ["refine", *self.pair, "--out", self.dir / "map"]
        lines = run(*command).stderr
        self.assertIn("refine round", lines)
        self.assertNotIn("\x1b", lines)

        ours, theirs = pty.openpty()
        with subprocess.Popen([BIN / "smoothmap", *command], stderr=theirs,
                              stdout=subprocess.DEVNULL, env=clean_environment(TERM="xterm")):
            os.close(theirs)
            shown = b""
            try:
                while chunk := os.read(ours, 4096):
                    shown += chunk
            except OSError:  # the other end has closed
                os.close(ours)
        self.assertIn(b"\rrefine  [" + b"#" * 20 + b"]", shown)
        self.assertNotIn(b"\n", shown)

    def test_every_help_page_has_examples_and_exit_codes(self):
        for command in ([], ["refine"], ["evaluate"], ["transfer"], ["info"], ["batch"],
                        ["benchmark"]):
            done = run(*command, "--help")
            self.assertEqual(done.returncode, 0)
            self.assertIn("Examples:\n  smoothmap " + " ".join(command), done.stdout)
            self.assertIn("Exit codes:", done.stdout)

    def test_each_kind_of_failure_has_its_own_code_and_leaves_old_output_alone(self):
        out = self.write("map.txt", "old")
        refine = ["refine", *self.pair, "--out", out]
        self.assert_fails(2, ["--method"], *refine, "--method", "best")
        self.assert_fails(2, ["--out"], *refine[:-2])
        self.assert_fails(3, ["coupling_weight is -1"], *refine, "--coupling-weight", -1)
        self.assert_fails(5, [], *refine, "--timeout", 0.001)
        self.assert_fails(6, ["nowhere"], *refine, "--out-reverse", self.dir / "nowhere" / "g")
        self.assert_fails(6, ["another input or output"], *refine, "--out-reverse", self.ape)
        self.assert_fails(6, ["too large"], *refine, preexec_fn=lambda: resource.setrlimit(
            resource.RLIMIT_FSIZE, (100, 100)))
        with socket.socket() as ours:  # bound, but not listening
            ours.bind(("127.0.0.1", 0))
            address = "127.0.0.1:%d" % ours.getsockname()[1]
            self.assert_fails(4, [address], *refine, "--server", address, "--retries", 1)
        self.assertEqual(list(self.dir.iterdir()), [out])
        self.assertEqual(out.read_text(), "old")

    def test_errors_are_json_too_and_file_names_stay_text(self):
        flat = self.write("a\x1b[2J\n.obj", "v 0 0 0\nv 1 0 0\nv 2 0 0\nf 1 2 3\n")
        done = self.assert_fails(3, ["a\\x1b[2J\\x0a.obj", "no area"], "refine", self.ape, flat,
                                 "--out", self.dir / "map", "--json")
        self.assertEqual(json.loads(done.stdout)["error"]["exit_code"], 3)

    def test_strict_turns_a_warning_into_an_exit_code(self):
        pairs = np.loadtxt(self.landmarks, int)
        pairs[[1, 3], 1] = pairs[[3, 1], 1]
        swapped = write_pairs(self.dir / "swapped.txt", pairs)
        refine = ["refine", self.ape, self.runner, "--out", self.dir / "map", "--landmarks"]
        self.assert_fails(0, ["warning", "disagree"], *refine, swapped)
        self.assert_fails(7, ["disagree"], *refine, swapped, "--strict")
        self.assertEqual(run_json(*refine, self.landmarks, "--strict")["warnings"], [])

    def test_a_mistyped_command_or_flag_gets_a_suggestion(self):
        for typed, words in ((["trasnfer", "a", "b"], "did you mean transfer?"),
                             (["eval"], "did you mean evaluate?"), (["VIEW"], "mean view?"),
                             (["wrap"], "there are refine, evaluate"),
                             (["refine", "a", "b", "--landmark=f"], "did you mean --landmarks?"),
                             (["info", "a", "--nothing-like-it"], "see --help")):
            self.assert_fails(2, [words], *typed)
