"""`smoothmap batch`, alone and through HAProxy."""
import json
import socket
import subprocess

from harness import BIN, ROOT, ScratchTest, Server, clean_environment, run_json, wait_until
from mesh_files import write_ply

HAPROXY = ["/usr/sbin/haproxy", "-f", ROOT / "deploy" / "haproxy" / "haproxy.cfg", "-f"]


def maps_in(directory):
    return {path.name: path.read_bytes() for path in directory.glob("*.txt")}


class Batch(ScratchTest):
    def pairs(self, count):
        positions, faces = self.creatures()[1]
        for i in range(count):
            write_ply(self.dir / f"scan{i}.ply", positions * [1, 1 + i / 50, 1], faces)
        return self.write("pairs.tsv", "".join(f"{self.ape}\tscan{i}.ply\t{self.landmarks}\n"
                                               for i in range(count)))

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

    def start_proxy(self, replicas):
        servers = "".join(f"    server r{i} {replica.address} port {replica.metrics_port()}\n"
                          for i, replica in enumerate(replicas))
        with socket.create_server(("127.0.0.1", 0)) as listener:
            proxy = subprocess.Popen(
                [*HAPROXY, self.write("replicas.cfg", "backend replicas\n" + servers), "-db"],
                env=clean_environment(SMOOTHMAP_BIND=f"fd@{listener.fileno()}"),
                pass_fds=[listener.fileno()], stderr=subprocess.DEVNULL)
            self.addCleanup(proxy.wait)
            self.addCleanup(proxy.kill)
            return "127.0.0.1:%d" % listener.getsockname()[1]

    def test_three_replicas_keep_their_pairs_and_survive_the_loss_of_one(self):
        pairs = self.pairs(18)
        run_json("batch", pairs, "--out-dir", self.dir / "alone")
        replicas = [self.enterContext(Server("--data-dir", self.dir / "data",
                                             "--metrics-listen", "127.0.0.1:0")) for _ in range(3)]
        remote = ["--server", self.start_proxy(replicas)]

        def served(replica):
            return [c for c in replica.events("call")
                    if (c["rpc"], c["code"]) == ("RefineMap", "OK")]

        for name in ("cold", "warm"):
            run_json("batch", pairs, "--out-dir", self.dir / name, *remote)
        for calls in map(served, replicas):
            self.assertGreater(len(calls), 0)
            self.assertEqual({c["cache_misses"] for c in calls[len(calls) // 2:]}, {0})

        victim = max(replicas, key=lambda replica: len(served(replica)))
        before = len(served(victim))
        with subprocess.Popen([BIN / "smoothmap", "batch", pairs, "--out-dir", self.dir / "killed",
                               "--jobs", "9", "--quiet", *remote], env=clean_environment(),
                              stdout=subprocess.DEVNULL) as batch:
            wait_until(lambda: len(served(victim)) > before, "the batch to be under way")
            victim.stop()
        self.assertEqual(batch.returncode, 0)
        self.assertLess(len(served(victim)), 1.5 * before)  # the others took over some of its pairs
        for name in ("cold", "killed"):
            self.assertEqual(maps_in(self.dir / name), maps_in(self.dir / "alone"))

    def test_the_deployed_proxy_configuration_is_valid(self):
        done = subprocess.run([*HAPROXY, ROOT / "deploy" / "haproxy" / "replicas.cfg", "-c"],
                              env={"SMOOTHMAP_BIND": "127.0.0.1:50051",
                                   "SMOOTHMAP_REPLICAS": "localhost"},
                              capture_output=True, text=True)
        self.assertEqual(done.returncode, 0, done.stderr)
