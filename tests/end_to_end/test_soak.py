"""Many clients, mixed calls and cancellations, on a server that is short of everything."""
import collections
import functools
import random
import re
import signal
import sys
import threading
from concurrent.futures import ThreadPoolExecutor

import grpc
from greedy_files import greedy_files
from harness import SANITIZED, ScratchTest, Server, run_json
from mesh_files import subdivided
from rpc import (Caller, Code, evaluate_pb2, file_of, files_in, mesh_pb2, refine_pb2,
                 result_bytes)

CLIENTS, CALLS = 32, 100 if SANITIZED else 500
BUDGET = 160 << 20


def read_events(call, cancel_after):
    events = []
    for event in call:
        events.append(event)
        if len(events) == cancel_after:
            call.cancel()
    return events


class Soak(ScratchTest):
    def kinds_of_call(self, caller):
        """Each takes a Caller and the number of events to cancel after, and returns bytes."""
        source, target, landmarks = self.creatures()
        meshes = [(source[0] * scale, source[1]) for scale in (1, 2, 3)] + [subdivided(*source)]
        kinds = []
        for number, method in enumerate(range(1, len(refine_pb2.Method.keys()))):
            mesh = meshes[number % len(meshes)]
            request = caller.request(
                mesh, target, landmarks, precise=number % 2 == 0, return_confidence=True,
                options={"method": method, "last_basis_size": 30, "rounds_per_size": 1,
                         "proxy_vertices": 1000})

            if number % 4 == 0:
                request.ClearField("landmarks")
                request.runner_up_count = 1
            if number % 3 == 0:
                request.fit.return_positions = True
                request.fit.partial = refine_pb2.PARTIAL_TARGET if number == 3 else 0

            def refine(client, cancel_after, request=request):
                call = client.service.RefineMap(request, timeout=600)
                return result_bytes(read_events(call, cancel_after))

            forward = next(e.map_chunk.map for e in caller.service.RefineMap(request)
                           if e.HasField("map_chunk"))
            evaluation = evaluate_pb2.EvaluateMapRequest(
                source_id=request.source_id, target_id=request.target_id,
                maps={"forward": forward}, truth={"source": [0], "target": [0]})
            spectrum = mesh_pb2.GetMeshRequest(mesh_id=request.source_id, eigenvalue_count=8)
            kinds += [
                refine, refine,
                lambda client, _, asked=evaluation: list(
                    client.service.EvaluateMap(asked))[-1].summary.mean.SerializeToString(),
                lambda client, cancel_after, asked=spectrum: client.service.GetMesh(
                    asked, timeout=0.01 * cancel_after or None).SerializeToString(),
                lambda client, _, mesh=mesh: client.upload(*mesh)]
        return kinds

    def kinds_of_transfer(self, _):
        """Likewise; a refusal returns its status."""
        hero, runner = file_of(self.hero), file_of(self.runner)
        run_json("transfer", self.hero, self.hero, "--wrap", "--out", self.dir / "hero.fbx")
        fbx = file_of(self.dir / "hero.fbx")
        sound = [(fbx, {"out_name": "a.fbx"}),
                 (hero, {}),  (hero, {"wrap": True}), (hero, {"out_name": "a.obj", "no_fit": True}),
                 (hero, {"landmarks_file": self.landmarks.read_bytes(), "carry": ["CARRIED_SKIN"]})]
        cut = [((name, content[:int(share * len(content))]), {})
               for name, content in (hero, runner, fbx) for share in (0.001, 0.5, 0.99)]
        cut.append((hero, {"source": {"size": len(hero[1]) + 1}}))
        greedy = [entry[:2] for entry in greedy_files(self.dir, self.creatures()[0])]

        def transfer(source, fields, must_fail, client, cancel_after):
            try:
                events = read_events(client.transfer(source, runner, **fields), cancel_after)
            except grpc.RpcError as error:
                if must_fail and error.code() in (Code.INVALID_ARGUMENT, Code.RESOURCE_EXHAUSTED):
                    # The two files are read side by side, so the sum so far may differ.
                    return error.code(), re.sub(r"about \d+ MiB", "", error.details())
                raise
            self.assertFalse(must_fail)
            return files_in(events)

        return [functools.partial(transfer, *entry, entry not in sound)
                for entry in 3 * sound + cut + greedy]

    def test_each_call_gives_the_single_callers_bytes_or_a_documented_status(self):
        self.soak(self.kinds_of_call)

    def test_so_does_each_transfer_also_of_files_that_are_cut_short_or_past_a_limit(self):
        self.soak(self.kinds_of_transfer)

    def soak(self, kinds_of_call):
        with Server("--memory", BUDGET, "--cache", "2MiB", "--max-queue", 29, "--max-jobs", 3,
                    "--data-dir", self.dir, "--basis-disk", "1MiB") as server:
            caller = Caller(server.address)
            kinds = kinds_of_call(caller)
            expected = [kind(caller, 0) for kind in kinds]
            outcomes, health, done = [], [], threading.Event()

            def client(seed):
                chance, own = random.Random(seed), Caller(server.address)
                for _ in range(seed, CALLS, CLIENTS):
                    kind = chance.randrange(len(kinds))
                    cancel_after = chance.randint(1, 12) if chance.random() < 0.25 else 0
                    try:
                        same = kinds[kind](own, cancel_after) == expected[kind]
                        outcomes.append(Code.OK if same else "other bytes")
                    except grpc.RpcError as error:
                        asked_for = cancel_after and error.code() in (Code.CANCELLED,
                                                                      Code.DEADLINE_EXCEEDED)
                        outcomes.append("cancelled" if asked_for else error.code())

            def watch_health():
                while not done.wait(0.05):
                    health.append(caller.health())

            with ThreadPoolExecutor(CLIENTS + 1) as pool:
                watcher = pool.submit(watch_health)
                try:
                    list(pool.map(client, range(CLIENTS)))
                finally:
                    done.set()
                watcher.result()
            peak, counts = server.peak_memory(), collections.Counter(outcomes)
            self.assertEqual(server.stop(signal.SIGTERM), 0, server.log()[-5000:])

        print(f"\n{dict(counts)}; peak {peak >> 20} of {BUDGET >> 20} MiB", file=sys.stderr)
        self.assertEqual(len(outcomes), CALLS)
        self.assertLessEqual(set(counts), {Code.OK, Code.UNAVAILABLE, "cancelled"})
        self.assertGreater(counts[Code.OK], CALLS / 3)
        self.assertGreater(counts["cancelled"], 0)
        self.assertEqual(set(health), {"SERVING"})
        if not SANITIZED:
            self.assertLess(peak, 1.25 * BUDGET)
