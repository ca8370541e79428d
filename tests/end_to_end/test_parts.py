"""Meshes of many parts, and point clouds, through the CLI."""
import json

import numpy as np
from glb import validation_errors
from harness import ScratchTest, needs_shared, pairs_of, run_json, score_parts
from mesh_files import cloud_on, read_obj, read_triangles, write_pairs
from scipy.spatial import cKDTree


def obj_text(objects):
    lines, first = [], 1
    for name, (positions, faces) in objects.items():
        lines += [f"o {name}", *(f"v {x} {y} {z}" for x, y, z in positions),
                  *(f"f {a} {b} {c}" for a, b, c in faces + first)]
        first += len(positions)
    return "\n".join(lines) + "\n"


class Parts(ScratchTest):
    def staged_ape(self):
        """The ape as two halves, which share no vertex, on a floor."""
        positions, faces = read_triangles(self.ape)
        upper = positions[faces[:, 0], 1] > positions[:, 1].mean()
        size, low = np.ptp(positions), positions[:, 1].min()
        floor = [[x * size, low, z * size] for x in (-1, 1) for z in (-1, 1)]
        return self.write("staged.obj", obj_text({
            "legs": (positions, faces[~upper]),
            "trunk": (positions + [0, 0.004 * size, 0], faces[upper]),
            "floor": (floor, np.array([[0, 1, 2], [1, 3, 2]]))}))

    def test_info_reports_and_exports_the_hull_and_names_a_floor(self):
        staged, hull = self.staged_ape(), self.dir / "hull.obj"
        self.assertIn("ground plane", run_json("info", staged)["warnings"][0])
        info = run_json("info", staged, "--ignore", "fl*", "--export-hull", hull)
        self.assertEqual(info["warnings"], [])
        whole = run_json("info", self.ape)
        self.assertIsNone(whole["hull"])
        self.assertAlmostEqual(info["hull"]["area"] / whole["area"], 1, delta=0.03)
        self.assertEqual(len(read_obj(hull)[0]), info["hull"]["vertices"])
        self.assertIsNone(run_json("info", staged, "--hull", "off")["hull"])
        self.assert_fails(2, ["flor", '"trunk"'], "info", staged, "--ignore", "flor")
        self.assert_fails(2, ["--hull"], "info", staged, "--hull", "yes")

    def test_a_coloured_cloud_paints_a_mesh_of_parts_and_takes_its_wrap(self):
        source, target, landmarks = self.creatures()
        points = cloud_on(*target, 6000, 1)
        height = (points[:, 1] - points[:, 1].min()) / np.ptp(points[:, 1])
        cloud = self.dir / "cloud.xyz"
        np.savetxt(cloud, np.c_[points, (255 * height).round(), 0 * points[:, :2]], "%g")
        marks = np.c_[target[0][landmarks[:, 1]], source[0][landmarks[:, 0]]]
        np.savetxt(self.dir / "marks", marks)
        command = ["transfer", cloud, self.staged_ape(), "--landmarks", self.dir / "marks",
                   "--ignore", "floor", "--proxy-vertices", 2000]
        summary = run_json(*command, "--out", self.dir / "a.obj", "--preview", self.dir / "a.png")
        self.assertEqual(summary["warnings"], [])
        self.assertGreater(min(summary["source_hull_vertices"], summary["target_hull_vertices"]), 0)
        red = np.array([line.split()[4] for line in (self.dir / "a.obj").read_text().splitlines()
                        if line.startswith("v ")], float)
        truth = np.loadtxt(self.truth, int)
        self.assertGreater(np.corrcoef(red[truth[:, 0]], target[0][truth[:, 1], 1])[0, 1], 0.97)

        run_json(*command, "--wrap", "--out", self.dir / "a.glb")
        self.assertEqual(validation_errors(self.dir / "a.glb"), [])
        run_json("info", self.dir / "a.glb", "--export", self.dir / "b.obj")
        gaps = cKDTree(source[0]).query(read_obj(self.dir / "b.obj")[0])[0]
        self.assertLess(gaps.max(), 0.05 * np.ptp(source[0]))


@needs_shared
class RealParts(ScratchTest):
    def test_the_independent_scorers_bounds_hold(self):
        figures = json.loads(score_parts().splitlines()[-1])
        for name, bound in (("made_match", 2.6), ("made_worst_match", 5), ("made_weights", 0.35),
                            ("twins_weights", 0.75)):
            self.assertLessEqual(figures[name], bound, figures)
        self.assertGreater(figures["real_joints"], 80)

    def test_a_cloud_with_touching_hands_and_a_foot_on_its_knee(self):
        source, target, landmarks, truth = pairs_of("faust")[1]
        positions, faces = read_triangles(target)
        for seed in range(2):
            points, marks = cloud_on(positions, faces, 10000, seed), np.loadtxt(landmarks, int)
            np.savetxt(self.dir / "cloud.xyz", points)
            marks[:, 1] = cKDTree(points).query(positions[marks[:, 1]])[1]
            run_json("refine", source, self.dir / "cloud.xyz", "--out", self.dir / "map",
                     "--landmarks", write_pairs(self.dir / "marks", marks))
            back = cKDTree(positions).query(points[np.loadtxt(self.dir / "map", int)])[1]
            figures = run_json("evaluate", source, target, "--truth", truth,
                               "--map", write_pairs(self.dir / "back", back))
            self.assertLess(figures["mean"]["accuracy"], 8)
