"""Scenes, blend shapes, baking and picked points through the CLI."""
import json
import shutil
import subprocess
import sys

import numpy as np
from glb import Glb, validation_errors
from harness import BIN, DATA, ROOT, SHARED, ScratchTest, needs_shared, run, run_json
from mesh_files import read_obj, read_triangles, write_pairs

SAMPLES, EXPORTED = ROOT / "tests" / "samples", ROOT / "tests" / "exported"
REAL = DATA / "parts" / "real"


class AssetTest(ScratchTest):
    def onto_itself(self, path, *flags, out="out.glb"):
        identity = write_pairs(self.dir / "identity", np.arange(run_json("info", path)["vertices"]))
        summary = run_json("transfer", path, path, "--map", identity, *flags,
                           "--out", self.dir / out)
        return self.dir / out, summary


class Assets(AssetTest):
    def test_whatever_is_carried_between_formats_is_valid(self):
        for path in (SAMPLES / "arm.fbx", SAMPLES / "box.gltf", EXPORTED / "meshopt.glb",
                     EXPORTED / "draco.glb"):
            for flags in ([], ["--wrap"], ["--carry", "uvs"], ["--bake", "--bake-size", 32],
                          ["--wrap", "--carry", "morphs,materials"]):
                with self.subTest(path=path.name, flags=flags):
                    self.assertEqual(validation_errors(self.onto_itself(path, *flags)[0]), [])

    def test_a_folder_of_shapes_comes_out_on_the_target_and_as_morph_targets(self):
        box = (SAMPLES / "box.obj").read_text().replace("mtllib box.mtl", "")
        neutral = self.write("neutral.obj", box)
        self.write("jaw open.obj", box.replace("v 1.25 2 0.5", "v 1.25 3 0.5"))
        large = shutil.copy(SAMPLES / "box.off", self.dir / ".large.off")
        command = ["transfer", neutral, large, "--shapes", self.dir, "--map",
                   write_pairs(self.dir / ".map", np.arange(8))]
        summary = run_json(*command, "--out", self.dir / ".a.obj", "--out-shapes", self.dir / ".s")
        self.assertEqual((summary["morph_targets"], summary["notes"]), (1, []))
        move = read_obj(self.dir / ".s" / "jaw_open.obj")[0] - read_obj(self.dir / ".a.obj")[0]
        np.testing.assert_allclose(move, [[0, 0, 0]] * 7 + [[0, 1, 0]], atol=1e-6)
        run_json(*command, "--out", self.dir / ".a.glb")
        self.assertEqual(Glb(self.dir / ".a.glb").json["meshes"][0]["extras"]["targetNames"],
                         ["jaw open"])
        self.write("short.obj", "v 0 0 0\n")
        self.assert_fails(3, ["short.obj", "1 vertices"], *command, "--out", self.dir / ".b.obj",
                          "--out-shapes", self.dir / ".t")
        self.assertFalse((self.dir / ".t").exists())

    def test_a_warning_calls_picked_points_by_name(self):
        source, target, landmarks = self.creatures()
        names = ["head", "Hände", "c", "Füße", "e"]
        swapped = ["head", "Füße", "c", "Hände", "e"]
        files = [self.write(file, json.dumps({
            name: dict(zip("xyz", mesh[0][vertex])) for name, vertex in zip(labels, vertices)}))
            for file, mesh, labels, vertices in (("a.json", source, names, landmarks[:, 0]),
                                                 ("b.json", target, swapped, landmarks[:, 1]))]
        summary = run_json("refine", self.ape, self.runner, "--source-points", files[0],
                           "--target-points", files[1], "--out", self.dir / "map",
                           "--preview", self.dir / "preview.png")
        warning, = (w for w in summary["warnings"] if w["kind"] == "inconsistent_landmarks")
        self.assertRegex(warning["message"], '"Hände"|"Füße"')

    def test_wrong_usage_and_confinement(self):
        command = ["transfer", *self.pair, "--out", self.dir / "a.glb"]
        self.assert_fails(2, ["bones", "morphs"], *command, "--carry", "skin,bones")
        self.assert_fails(2, ["--bake", "uvs"], *command, "--bake", "--carry", "uvs")
        self.assert_fails(2, ["--target-points"], "refine", self.ape, self.runner, "--out",
                          self.dir / "map", "--source-points", self.landmarks)
        self.assert_fails(3, [self.runner, "no UVs"], *command, "--bake")
        self.assert_fails(3, [self.ape, "outside"], *command, "--confine", self.dir)
        pairs = self.write("pairs.txt", f"{self.ape} {self.runner}\n")
        self.assert_fails(10, ["outside"], "batch", pairs, "--out-dir", self.dir,
                          "--confine", self.dir)


@needs_shared
class RealAssets(AssetTest):
    def shown(self, path):
        sys.path.append(str(SHARED / "yardstick"))
        self.addCleanup(sys.path.pop)
        from gltf import Gltf
        return Gltf(path)

    def test_every_case_of_the_independent_scorer_is_right_and_valid(self):
        done = subprocess.run([sys.executable, "-B", SHARED / "yardstick" / "assets.py", "--keep",
                               self.dir, "--", BIN / "smoothmap"], capture_output=True, text=True)
        self.assertEqual(done.returncode, 0, done.stdout + done.stderr)
        outputs = list(self.dir.glob("*/out.glb"))
        self.assertGreater(len(outputs), 25)
        for path in outputs:
            self.assertEqual(validation_errors(path), [], path)

    def test_awkward_tables(self):
        tables, assets = SHARED / "tables", SHARED / "assets"
        refine = ["refine", assets / "figure.obj", assets / "other.obj", "--landmarks"]
        self.assert_fails(3, ["line 4", "#DIV/0!"], *refine, tables / "spreadsheet_error.csv",
                          "--out", self.dir / "map")
        run_json(*refine, tables / "target_first.csv", "--out", self.dir / "map")
        for name in ("with_title", "with_notes", "cp1252"):
            report = run_json("batch", tables / f"pairs_{name}.csv", "--out-dir", self.dir / name)
            self.assertEqual(report["done"], 1)
        self.assertEqual((self.dir / "cp1252" / "Bär.forward.txt").read_text(),
                         (self.dir / "map").read_text())

    def test_a_character_wrapped_onto_itself_is_itself(self):
        for name in ("CesiumMan", "RobotExpressive", "brunette-t", "riggedMesh"):
            path, summary = self.onto_itself(REAL / f"{name}.glb", "--wrap")
            self.assertEqual(validation_errors(path) + summary["notes"], [])
            given, out = self.shown(REAL / f"{name}.glb"), self.shown(path)
            for kind in ("nodes", "meshes", "materials", "animations"):
                self.assertEqual(out.names(kind), given.names(kind))
            self.assertEqual(*([mesh.get("extras") for mesh in g.json["meshes"]]
                               for g in (out, given)))
            moments = [(n, time) for n in given.names("animations") for time in (0.2, 0.9)]
            for moment in [None, *moments]:
                np.testing.assert_allclose(
                    *(g.positions(moment and g.pose(*moment)) for g in (out, given)),
                    atol=1e-5 * np.ptp(given.positions()))

    def test_a_walk_arrives_upright_at_the_targets_size_and_on_the_ground(self):
        marks = [np.loadtxt(REAL / f"{name}.landmarks")
                 for name in ("CesiumMan-brunette-t", "brunette-t-human_man")]
        np.savetxt(self.dir / "marks", np.c_[marks[0][:, :3], marks[1][:, 3:]])
        done = run("transfer", REAL / "CesiumMan.glb", REAL / "human_man.obj", "--landmarks",
                   self.dir / "marks", "--out", self.dir / "a.glb")
        self.assertEqual(done.returncode, 0, done.stderr)
        out = self.shown(self.dir / "a.glb")
        height = read_triangles(REAL / "human_man.obj")[0].max()
        source = self.shown(REAL / "CesiumMan.glb")
        ups, given = (
            np.array([g.positions(g.pose("", time))[:, 1] for time in np.linspace(0, 2, 17)]) / top
            for g, top in ((out, height), (source, source.positions()[:, 1].max())))
        np.testing.assert_allclose(ups.max(1), given.max(1), atol=0.04)
        np.testing.assert_allclose(ups.min(1), given.min(1), atol=0.02)
