"""`smoothmap batch`."""
import json

from harness import ScratchTest, run_json
from mesh_files import write_ply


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
