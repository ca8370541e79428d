"""Published meshes and an independent scorer, from the folder that SMOOTHMAP_SHARED names."""
import json
import subprocess
import sys

import numpy as np
from glb import Glb, validation_errors
from harness import DATA, SHARED, ScratchTest, Server, needs_shared, pairs_of, run, run_json
from mesh_files import read_obj, read_triangles, subdivided, write_pairs, write_ply
from scipy.spatial import cKDTree

METRICS = ("accuracy", "bijectivity", "smoothness", "coverage")
CHARACTER = DATA / "character"


def edge_lengths(points, faces):
    return np.linalg.norm(points[faces] - points[np.roll(faces, 1, 1)], axis=2)


@needs_shared
class RealData(ScratchTest):
    @classmethod
    def setUpClass(cls):
        super().setUpClass()
        cls.remote = ["--server", cls.enterClassContext(Server()).address]

    def table(self, suites, methods, *flags):
        return run_json("benchmark", DATA / "pairs.tsv", "--suite", suites, "--methods", methods,
                        *self.remote, *flags)["rows"]

    def match(self, source, target, landmarks, truth):
        maps = self.dir / "forward", self.dir / "reverse"
        run_json("refine", source, target, "--landmarks", landmarks, "--out", maps[0],
                 "--out-reverse", maps[1], *self.remote)
        return maps, run_json("evaluate", source, target, "--map", maps[0], "--reverse", maps[1],
                              "--truth", truth, *self.remote)

    def test_the_default_method_holds_its_figures_and_precise_maps_improve_on_them(self):
        prototype = {"nonisometric": (4.53, 0.84, 4.25, 73.4), "faust": (1.86, 0.61, 2.86, 85.4),
                     "animals": (1.13, 0.49, 3.39, 84.4), "character": (1.43, 0.55, 4.61, 61.3),
                     "smal": (2.30, 0.67, 3.02, 82.6), "shrec19": (3.16, 0.62, 3.18, 81.0)}
        names = ",".join(prototype)
        for row, precise in zip(self.table(names, "oriented"),
                                self.table(names, "oriented", "--precise"), strict=True):
            ratios = np.array([row[metric] for metric in METRICS]) / prototype[row["suite"]]
            self.assertTrue(all(ratios[:3] < [1.04, 1.06, 1.06]) and ratios[3] > 0.94, row)
            self.assertEqual(row["warned"], 0)
            self.assertLess(precise["smoothness"], row["smoothness"])
            self.assertLessEqual(precise["accuracy"], 1.01 * row["accuracy"])

    def test_no_landmarks_do_nearly_as_well(self):
        prototype = {"nonisometric": 4.79, "faust": 1.85, "animals": 1.13, "character": 1.45,
                     "smal": 2.75, "shrec19": 3.21}
        rows = self.table(",".join(prototype), "oriented:auto")
        for row in rows:
            self.assertLess(row["accuracy"], 1.06 * prototype[row["suite"]], row)
        self.assertLessEqual(sum(row["warned"] for row in rows), 3)

    def test_the_auto_starts_turned_around_guess_is_flagged_as_a_start(self):
        for source, target, _, truth in pairs_of("faust"):
            run_json("refine", source, target, "--out", self.dir / "map", "--runner-ups", 1,
                     *self.remote)
            summary = run_json("refine", source, target, "--init", self.dir / "map.2",
                               "--out", self.dir / "map", *self.remote)
            error = run_json("evaluate", source, target, "--map", self.dir / "map", "--truth",
                             truth, *self.remote)["mean"]["accuracy"]
            self.assertGreater(error, 12)
            self.assertIn("poor_map", [warning["kind"] for warning in summary["warnings"]])

    def test_the_papers_methods_match_the_scipy_baseline(self):
        baseline = {"dirichlet:spectral": (11.63, 4.19, 5.44, 40.8),
                    "rhm:spectral": (9.62, 2.23, 5.49, 53.4),
                    "zoomout:spectral": (17.02, 15.25, 33.76, 53.0)}
        for row in self.table("nonisometric", ",".join(baseline)):
            np.testing.assert_allclose([row[m] for m in METRICS], baseline[row["method"]], 0.1)
        for row in self.table("nonisometric", "arap,nicp,shells"):
            self.assertTrue(row["accuracy"] <= 7.5 and row["smoothness"] <= 5
                            and row["coverage"] >= 45, row)
        for row in self.table("faust", "zoomout,discrete"):
            self.assertLessEqual(row["accuracy"], 3.5)

    def test_evaluate_agrees_with_the_independent_scorer(self):
        for pair in (pairs_of("nonisometric")[4], pairs_of("character")[0]):
            maps, ours = self.match(*pair)
            theirs = json.loads(subprocess.check_output(
                [sys.executable, "-B", SHARED / "yardstick" / "score.py", *pair[:2], pair[3],
                 *maps]))
            for direction, figures in theirs.items():
                np.testing.assert_allclose([ours[direction][metric] for metric in figures],
                                           list(figures.values()), 1e-3)

    def test_a_swapped_hand_and_foot_are_noticed(self):
        for number, (source, target, landmarks, _) in enumerate(pairs_of("nonisometric")):
            pairs = np.loadtxt(landmarks, int)
            # The landmarks are hand, foot, hand, foot and head, or start with a foot.
            first, second = [(0, 1), (0, 3), (1, 2), (2, 3)][number % 4]
            pairs[[first, second], 1] = pairs[[second, first], 1]
            summary = run_json("refine", source, target, "--out", self.dir / "map", "--landmarks",
                               write_pairs(self.dir / "swapped", pairs), *self.remote)
            self.assertIn("inconsistent_landmarks", [w["kind"] for w in summary["warnings"]])

    def test_awkward_files(self):
        for line in (SHARED / "inputs" / "expected.tsv").read_text().splitlines()[1:]:
            name, vertices, triangles, area, _ = line.split("\t")
            with self.subTest(name):
                if vertices == "refused":
                    self.assert_fails(3, [name], "info", SHARED / "inputs" / name)
                    continue
                info = run_json("info", SHARED / "inputs" / name)
                self.assertEqual((info["vertices"], info["triangles"], info["components"]),
                                 (int(vertices), int(triangles), 1))
                self.assertAlmostEqual(info["area"], float(area), 4)

    def test_a_dirty_target_is_matched_as_well_as_the_clean_one(self):
        source, target, landmarks, truth = pairs_of("nonisometric")[0]
        clean = self.match(source, target, landmarks, truth)[1]["mean"]["accuracy"]
        x, faces = read_triangles(target)
        chance, same = np.random.default_rng(1).random(len(faces)), np.arange(len(x))
        corners = np.arange(faces.size).reshape(-1, 3)
        dirty = {
            "inside out": (x, faces[:, ::-1], same),
            "mixed winding": (x, np.where(chance[:, None] < 0.5, faces, faces[:, ::-1]), same),
            "soup": (x[faces.ravel()], corners, np.unique(faces, return_index=True)[1]),
            "holes": (x, faces[chance > 0.01], same),
            "doubled faces": (x, np.r_[faces, faces[chance < 0.3]], same),
            "loose part": (np.r_[x, 0.1 * x + x.max(0)], np.r_[faces, faces + len(x)], same),
            "far away": (1000 * x + 3e7, faces, same),
        }
        for kind, (positions, triangles, numbers) in dirty.items():
            files = []
            for path in (landmarks, truth):
                pairs = np.loadtxt(path, int)
                files.append(write_pairs(self.dir / path.name,
                                         np.c_[pairs[:, 0], numbers[pairs[:, 1]]]))
            mesh = write_ply(self.dir / "dirty.ply", positions, triangles)
            accuracy = self.match(source, mesh, *files)[1]["mean"]["accuracy"]
            self.assertAlmostEqual(accuracy, clean, delta=0.15 * clean, msg=kind)

    def test_uvs_arrive_without_smearing(self):
        source, target, landmarks, truth = pairs_of("character")[0]
        run_json("transfer", source, target, "--landmarks", landmarks, "--out", self.dir / "a.obj",
                 *self.remote)
        _, uvs, faces, uv_faces = read_obj(self.dir / "a.obj")
        self.assertLess(np.mean(edge_lengths(uvs, np.array(uv_faces)).max(1) > 0.05), 0.005)
        ours = dict(zip(np.ravel(faces), uvs[np.ravel(uv_faces)]))
        _, uvs, faces, uv_faces = read_obj(source)
        theirs = dict(zip(np.ravel(faces), uvs[np.ravel(uv_faces)]))
        errors = [np.linalg.norm(theirs[i] - ours[j]) for i, j in np.loadtxt(truth, int)]
        self.assertLess(np.median(errors), 0.02)

    def assert_rigged(self, source_path, target, landmarks, truth, joint):
        """`truth` pairs vertices of the source with those of the target."""
        done = run("transfer", source_path, target, "--out", self.dir / "a.glb", "--landmarks",
                   write_pairs(self.dir / "landmarks", landmarks), *self.remote)
        self.assertEqual(done.returncode, 0, done.stderr)
        self.assertEqual(validation_errors(self.dir / "a.glb"), [])
        source, out = Glb(source_path), Glb(self.dir / "a.glb")
        self.assertEqual(out.joint_names(), source.joint_names())
        size = np.ptp(out.positions, axis=0).max()
        self.assertLess(np.abs(out.posed() - out.positions).max(), 1e-4 * size)

        def moves(mesh):
            travel = np.linalg.norm(mesh.posed({joint: [0, 0, 1]}) - mesh.posed(), axis=1)
            return travel / travel.max()

        there, here = moves(source)[truth[:, 0]], moves(out)[truth[:, 1]]
        self.assertGreater(here[there > 0.5].min(), 0.2)
        self.assertLess(np.percentile(here[there == 0], 99), 0.1)

        def longest_spike(mesh):
            growth = (edge_lengths(mesh.posed({joint: [0, 0, 1]}), mesh.faces)
                      - edge_lengths(mesh.posed(), mesh.faces))
            return growth.max() / np.ptp(mesh.positions, axis=0).max()

        # A rig with hard weights stretches its own edges too.
        self.assertLess(longest_spike(out), max(0.04, longest_spike(source)))

    def test_the_characters_rig_bends_the_right_arm_of_another_body(self):
        source, target, *files = pairs_of("character")[1]
        rigged = CHARACTER / "character.glb"
        numbers = cKDTree(Glb(rigged).positions).query(read_obj(source)[0])[1]
        landmarks, truth = (np.loadtxt(path, int) for path in files)
        landmarks[:, 0], truth[:, 0] = numbers[landmarks[:, 0]], numbers[truth[:, 0]]
        self.assert_rigged(rigged, target, landmarks, truth, "lowerarm01.R")

    def test_the_foxs_rig_bends_the_right_leg_of_a_stretched_copy(self):
        fox = Glb(DATA / "fox" / "Fox.glb")
        x, first, welded = np.unique(fox.positions, axis=0, return_index=True, return_inverse=True)
        positions, faces = subdivided(*subdivided(x, welded[fox.faces]))
        target = write_ply(self.dir / "fox.ply", positions * [1.4, 1.2, 0.8], faces)
        truth, spread = np.c_[first, np.arange(len(x))], [x[:, 2].argmax()]
        for _ in range(5):
            spread.append(np.linalg.norm(x[:, None] - x[spread], axis=2).min(1).argmax())
        self.assert_rigged(DATA / "fox" / "Fox.glb", target, truth[spread], truth,
                           "b_LeftUpperArm_09")
