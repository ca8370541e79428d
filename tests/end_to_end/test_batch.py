"""`smoothmap batch`."""
import base64
import contextlib
import io
import json
import shutil

import numpy as np
from browser import Page
from harness import ROOT, ScratchTest, run, run_json
from mesh_files import write_ply
from PIL import Image


def maps_in(directory):
    return {path.name: path.read_bytes() for path in directory.glob("*.txt")}


class BatchTest(ScratchTest):
    def pairs(self, count):
        positions, faces = self.creatures()[1]
        for i in range(count):
            write_ply(self.dir / f"scan{i}.ply", positions * [1, 1 + i / 50, 1], faces)
        return self.write("pairs.tsv", "".join(f"{self.ape}\tscan{i}.ply\t{self.landmarks}\n"
                                               for i in range(count)))


class Batch(BatchTest):
    def test_it_carries_on_past_a_failure_and_resumes(self):
        batch = ["batch", self.pairs(4), "--out-dir", self.dir / "maps"]
        good = (self.dir / "scan1.ply").read_bytes()
        self.write("scan1.ply", good[:5000])
        self.assert_fails(10, ["line 2", "scan1.ply", "ends early"], *batch)
        report = json.loads((self.dir / "maps" / "report.json").read_text())
        self.assertEqual([p["status"] for p in report["pairs"]], ["done", "failed", "done", "done"])
        self.assertEqual(report["pairs"][1]["error"]["exit_code"], 3)

        self.write("scan1.ply", good)
        self.write("scan2.ply", good)
        self.write("maps/ape-scan3.reverse.txt", "0\n")
        self.assertEqual([p["status"] for p in run_json(*batch)["pairs"]],
                         ["skipped", "done", "done", "done"])
        self.assertEqual(run_json(*batch)["skipped"], 4)
        self.assertEqual(run_json(*batch, "--method", "dirichlet")["done"], 4)
        run_json("refine", self.ape, self.dir / "scan3.ply", "--landmarks", self.landmarks,
                 "--method", "dirichlet", "--out", self.dir / "alone")
        self.assertEqual(maps_in(self.dir / "maps")["ape-scan3.forward.txt"],
                         (self.dir / "alone").read_bytes())

    def test_a_run_of_format_version_1_is_resumed_and_reported_alike(self):
        folder = shutil.copytree(ROOT / "tests" / "stored" / "batch1", self.dir / "old")
        maps, report = maps_in(folder / "maps"), folder / "maps" / "report.json"
        before = json.loads(report.read_text())
        with contextlib.chdir(folder):
            run_json("batch", "pairs.tsv", "--out-dir", "maps", "--precise")
        self.assertEqual(maps_in(folder / "maps"), maps)
        before["pairs"][0]["status"] = "skipped"
        self.assertEqual(json.loads(report.read_text()), {**before, "done": 0, "skipped": 1})


class Transfers(BatchTest):
    def statuses(self, *command):
        return [pair["status"] for pair in json.loads(run(*command, "--json").stdout)["pairs"]]

    def test_each_result_is_the_single_commands_and_only_what_changed_is_done_again(self):
        self.pairs(3)
        targets, cast = [self.dir / f"scan{i}.ply" for i in range(3)], self.dir / "cast"
        flags = ["--carry", "skin,animations", "--max-influences", 2]
        batch = ["batch", "--transfer", "--source", self.hero, *targets, *flags, "--format", "fbx",
                 "--out-dir", cast]
        report = run_json(*batch)
        for target, entry in zip(targets, report["pairs"]):
            alone = self.dir / f"{target.stem}.fbx"
            single = run_json("transfer", self.hero, target, *flags, "--out", alone)
            self.assertEqual(entry["files"], [str(cast / alone.name)])
            self.assertTrue((cast / alone.name).read_bytes() == alone.read_bytes())
            self.assertEqual({**entry, **single, "files": entry["files"]}, entry)
        again = run_json(*batch)["pairs"]
        self.assertEqual(again, [{**entry, "status": "skipped"} for entry in report["pairs"]])

        shutil.copy(targets[2], targets[0])
        self.write("cast/scan1.fbx", "cut")
        self.assertEqual(self.statuses(*batch), ["done", "done", "skipped"])
        self.write("cast/scan2.fbx.receipt.json", '{"version": 1, "beside": 3}')
        self.assertEqual(self.statuses(*batch), ["skipped", "skipped", "done"])
        self.assertEqual(self.statuses(*batch, "--no-fit"), ["done"] * 3)

    def test_a_list_gives_landmarks_and_names_and_a_texture_that_turns_up_is_a_change(self):
        head = self.write("head.obj", "mtllib head.mtl\nusemtl skin\n"
                          + (self.example / "head.obj").read_text())
        self.write("head.mtl", "newmtl skin\nmap_Kd skin.png\n")
        pairs = self.write("list.tsv", f"source target landmarks out\n{head} {head} - a.obj\n"
                           f"{self.hero} {self.runner} {self.landmarks} deep/b\n")
        batch = ["batch", pairs, "--transfer", "--ignore", "Sword", "--out-dir", self.dir / "cast",
                 "--out-shapes", self.dir / "shapes"]
        self.assertIn('--ignore "Sword" names no part here', run_json(*batch)["pairs"][1]["notes"])
        run_json("transfer", self.hero, self.runner, "--landmarks", self.landmarks, "--out",
                 self.dir / "alone.glb")
        self.assertTrue((self.dir / "cast/deep/b.glb").read_bytes()
                        == (self.dir / "alone.glb").read_bytes())
        Image.new("RGB", (4, 4), "red").save(self.dir / "skin.png")
        self.assertEqual(self.statuses(*batch), ["done", "skipped"])
        (self.dir / "shapes/b/belly.obj").unlink()
        self.assertEqual(self.statuses(*batch), ["skipped", "done"])
        (self.dir / "cast/a_texture0.png").unlink()
        self.assertEqual(self.statuses(*batch), ["done", "skipped"])

    def test_the_page_stands_alone_with_the_doubtful_first_and_names_stay_text(self):
        marked = shutil.copy(self.example / "imp.glb", self.dir / "<script>.glb")
        targets = [marked, self.example / "head.obj", self.write("<img src=x>&lt;.ply", "ply\n")]
        self.assert_fails(10, ["[3/3]"], "batch", "--transfer", "--source", self.hero, *targets,
                          "--carry", "skin,animations", "--out-dir", self.dir / "cast")
        report = json.loads((self.dir / "cast/report.json").read_text())
        alone = shutil.move(self.dir / "cast/report.html", self.dir / "alone.html")
        shutil.rmtree(self.dir / "cast")
        with Page(alone.as_uri(), self.dir) as page:
            self.assertEqual([title.text for title in page.all("h2")],
                             ["<img src=x>&lt;.ply failed", "head.obj doubtful",
                              "<script>.glb done"])
            self.assertEqual(page.all("script"), [])
            self.assertEqual([line.text for line in page.all(".doubtful .warnings li")],
                             [warning["message"] for warning in report["pairs"][1]["warnings"]])
            self.assertEqual([image.get_property("naturalWidth") for image in page.all("img")],
                             [960] * 2)
            jpeg = base64.b64decode(page.one(".done img").get_attribute("src").split(",")[1])
        red, green, _ = np.asarray(Image.open(io.BytesIO(jpeg)), int).transpose(2, 0, 1)
        self.assertGreater((green > red + 30).mean(), 0.05)  # the imp's own skin

    def test_what_is_wrong_for_all_is_said_once_and_at_once(self):
        batch = ["batch", "--out-dir", self.dir]
        cast = [*batch, "--transfer", "--source", self.hero]
        self.assert_fails(2, ["--source"], *batch, self.ape, self.runner)
        self.assert_fails(2, ["--transfer"], *batch, self.pairs(1), "--bake")
        self.assert_fails(2, ["--bake", "--wrap"], *cast, self.runner, "--bake", "--wrap")
        self.assert_fails(2, ["same names"], *cast, "a b.glb", "a_b.glb", "--format", "obj")
        self.assert_fails(6, ["input"], *cast, self.dir / "scan0.ply", "--format", "ply")
