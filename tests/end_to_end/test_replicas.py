"""Replicas behind HAProxy, with the deployed configuration."""
import json
import signal
import socket
import subprocess

from harness import (BIN, DATA, ROOT, Server, bipeds, clean_environment, needs_shared, run,
                     run_json, wait_until)
from rpc import Caller, metrics_of, smoothmap
from test_batch import BatchTest, maps_in

HAPROXY = ["/usr/sbin/haproxy", "-f", ROOT / "deploy" / "haproxy" / "haproxy.cfg", "-f"]
LONG = ["--first-basis-size", "60", "--last-basis-size", "60", "--rounds-per-size", "2000"]


def served(replica, rpc="RefineMap"):
    return [c for c in replica.events("call") if (c["rpc"], c["code"]) == (rpc, "OK")]


class Replicas(BatchTest):
    def start_replicas(self, count):
        return [self.enterContext(Server("--data-dir", self.dir / "data",
                                         "--metrics-listen", "127.0.0.1:0")) for _ in range(count)]

    def start_long_call(self, replicas, address):
        """The client's process, the replica that is running its call, and the other one."""
        client = self.enterContext(subprocess.Popen(
            [BIN / "smoothmap", "refine", *self.pair, *LONG, "--out", self.dir / "map", "--server",
             address, "--timeout", "120"], env=clean_environment(), stdout=subprocess.DEVNULL,
            stderr=subprocess.PIPE, text=True))
        next(line for line in client.stderr if "round" in line)
        idle, busy = sorted(replicas, key=lambda r: metrics_of(r)["smoothmap_jobs_running"])
        return client, busy, idle

    def test_a_call_on_a_frozen_replica_finishes_on_the_other(self):
        replicas = self.start_replicas(2)
        client, frozen, other = self.start_long_call(replicas, self.start_proxy(replicas))
        frozen.process.send_signal(signal.SIGSTOP)
        self.assertEqual(client.wait(150), 0, client.stderr.read())
        self.assertEqual((len(served(frozen)), len(served(other))), (0, 1))

    def test_a_draining_replica_finishes_its_own_call_and_gets_no_more(self):
        replicas = self.start_replicas(2)
        address = self.start_proxy(replicas)
        client, draining, other = self.start_long_call(replicas, address)
        client.send_signal(signal.SIGSTOP)  # so that the call outlasts the proxy's checks
        self.addCleanup(client.kill)
        draining.process.send_signal(signal.SIGTERM)
        wait_until(lambda: "stopping" in (self.dir / "proxy.log").read_text(), "the proxy's check")
        run_json("refine", *self.pair, "--out", self.dir / "next", "--server", address,
                 "--retries", 0)
        client.send_signal(signal.SIGCONT)
        self.assertEqual(client.wait(150), 0, client.stderr.read())
        self.assertEqual((len(served(draining)), len(served(other))), (1, 1))
        self.assertEqual(draining.process.wait(60), 0)

    def test_a_transfer_keeps_to_one_replica_and_survives_its_loss(self):
        replicas = self.start_replicas(2)
        address = self.start_proxy(replicas)
        self.assertEqual(Caller(address).health(), "SERVING")
        with smoothmap.Client(address, timeout=120) as client:
            expected = client.transfer(self.hero, self.runner).data
            client.transfer(self.hero, self.runner)
            wait_until(lambda: any(len(served(r, "TransferAsset")) == 2 for r in replicas), "logs")
            other, home = sorted(replicas, key=lambda r: len(served(r, "TransferAsset")))
            again = client.transfer(self.hero, self.runner, progress=lambda _: home.stop())
        self.assertEqual(again.data, expected)
        wait_until(lambda: served(other, "TransferAsset"), "the other replica's log")

    def start_proxy(self, replicas):
        servers = "".join(f"    server r{i} {replica.address} port {replica.metrics_port()}\n"
                          for i, replica in enumerate(replicas))
        with socket.create_server(("127.0.0.1", 0)) as listener:
            proxy = subprocess.Popen(
                [*HAPROXY, self.write("replicas.cfg", "backend replicas\n" + servers), "-db"],
                env=clean_environment(SMOOTHMAP_BIND=f"fd@{listener.fileno()}"),
                pass_fds=[listener.fileno()],
                stderr=self.enterContext(open(self.dir / "proxy.log", "w")))
            self.addCleanup(proxy.wait)
            self.addCleanup(proxy.kill)
            return "127.0.0.1:%d" % listener.getsockname()[1]

    def test_three_replicas_keep_their_pairs_and_survive_the_loss_of_one(self):
        pairs = self.pairs(18)
        run_json("batch", pairs, "--out-dir", self.dir / "alone")
        replicas = self.start_replicas(3)
        remote = ["--server", self.start_proxy(replicas)]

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

    def rig_a_cast_with_a_kill(self, source, targets):
        replicas, cast = self.start_replicas(2), self.dir / "cast"
        damaged = self.write("damaged.glb", source.read_bytes()[:5000])
        flags = ["--carry", "skin,animations"]
        batch = ["batch", "--transfer", "--source", source, damaged, *targets, *flags, "--out-dir",
                 cast, "--server", self.start_proxy(replicas), "--json"]
        with subprocess.Popen([BIN / "smoothmap", *batch], env=clean_environment(),
                              stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL) as first:
            wait_until(lambda: len([*cast.glob("*.receipt.json")]) >= len(targets) // 2,
                       "half", 300)
            first.kill()
        finished = len([*cast.glob("*.receipt.json")])
        second = run(*batch)
        report = json.loads(second.stdout)
        self.assertEqual((second.returncode, report["failed"], report["skipped"], report["done"]),
                         (10, 1, finished, len(targets) - finished))
        self.assertGreater(report["done"], 0)
        self.assertIn("damaged.glb", report["pairs"][0]["error"]["message"])
        self.assertTrue(all(served(replica, "TransferAsset") for replica in replicas))
        for target in targets:
            run_json("transfer", source, target, *flags, "--out", self.dir / "alone.glb")
            self.assertTrue((cast / f"{target.stem}.glb").read_bytes()
                            == (self.dir / "alone.glb").read_bytes(), target.name)

    def test_a_killed_batch_of_transfers_resumes_over_two_replicas(self):
        self.pairs(16)
        self.rig_a_cast_with_a_kill(self.hero, sorted(self.dir.glob("scan*.ply")))

    @needs_shared
    def test_so_does_one_of_artists_characters(self):
        self.rig_a_cast_with_a_kill(DATA / "rigs" / "source_biped.glb", bipeds())

    def test_the_deployed_proxy_configuration_is_valid(self):
        done = subprocess.run([*HAPROXY, ROOT / "deploy" / "haproxy" / "replicas.cfg", "-c"],
                              env={"SMOOTHMAP_BIND": "127.0.0.1:50051",
                                   "SMOOTHMAP_REPLICAS": "localhost"},
                              capture_output=True, text=True)
        self.assertEqual(done.returncode, 0, done.stderr)
