"""Limits, the queue, stalled callers, draining, and what the server reports."""
import os
import signal
import socket
import subprocess
import threading
from pathlib import Path

import numpy as np
from harness import ScratchTest, Server, wait_until
from mesh_files import subdivided
from rpc import LONG, Caller, Code, failure_of, mesh_pb2, metrics_of, result_bytes

WATCHED = ("--metrics-listen", "127.0.0.1:0")


def read_until_a_round(call):
    return next(event for event in call if event.progress.HasField("round"))


class Operation(ScratchTest):
    def test_health_reflection_metrics_and_the_log(self):
        with Server(*WATCHED) as server:
            caller = Caller(server.address)
            self.assertEqual(caller.health("smoothmap.v1.CorrespondenceService"), "SERVING")
            self.assertIn("smoothmap.v1.CorrespondenceService",
                          [s.name for s in next(caller.reflect()).list_services_response.service])
            call = caller.service.RefineMap(caller.request(*self.creatures()),
                                            metadata=[("x-request-id", 'job"7')])
            list(call)
            self.assertIn(("x-request-id", 'job"7'), call.initial_metadata())
            failure_of(lambda: caller.service.GetMesh(mesh_pb2.GetMeshRequest(mesh_id='\n"}\x1b')))
            metrics, calls = metrics_of(server), server.events("call")
        self.assertEqual([(c["rpc"], c["code"]) for c in calls], [("UploadMesh", "OK")] * 2
                         + [("RefineMap", "OK"), ("GetMesh", "NOT_FOUND")])
        self.assertEqual(calls[2]["request_id"], 'job"7')
        self.assertEqual(len({c["request_id"] for c in calls}), 4)
        self.assertEqual(metrics['smoothmap_calls_total{code="OK",rpc="UploadMesh"}'], 2)
        self.assertEqual(metrics['smoothmap_call_seconds_count{rpc="RefineMap"}'], 1)
        self.assertGreater(metrics["process_resident_memory_bytes"],
                           metrics["smoothmap_cache_bytes"])
        self.assertGreater(metrics["smoothmap_cache_bytes"], 2 * 1500 * 60 * 4)

    def test_each_limit_is_refused_before_any_work(self):
        with Server(*WATCHED, "--memory", "128MiB", "--max-vertices", 2_000_000, "--max-triangles",
                    4_000_000, "--max-basis-size", 80, "--max-rounds", 100, "--max-landmarks", 5,
                    "--max-request", "1MiB") as server:
            caller = Caller(server.address)
            source, target, landmarks = self.creatures()
            request = caller.request(source, target, landmarks)
            misses = metrics_of(server)["smoothmap_cache_misses_total"]

            def upload(**fields):
                return lambda: caller.service.UploadMesh(
                    iter([mesh_pb2.UploadMeshRequest(**fields)]))

            def refine(**fields):
                changed = type(request)(**fields)
                changed.MergeFrom(request)
                return lambda: caller.service.RefineMap(changed)

            wrong, too_large = Code.INVALID_ARGUMENT, Code.RESOURCE_EXHAUSTED
            for call, code, words in (
                    (upload(vertex_count=2_000_001), wrong, "2000000 (--max-vertices)"),
                    (upload(triangle_count=2**32 - 1), wrong, "4000000 (--max-triangles)"),
                    (upload(vertex_count=10**6, triangle_count=2 * 10**6), too_large, "--memory"),
                    (upload(positions=[0.5] * 200_000), too_large, "1048576"),
                    (upload(vertex_count=3, positions=[0]), wrong, "3 × vertex_count"),
                    (refine(options={"last_basis_size": 81}), wrong, "--max-basis-size"),
                    (refine(options={"rounds_per_size": 20}), wrong, "120, past"),
                    (refine(landmarks={"source": [7], "target": [7]}), wrong, "--max-landmarks"),
                    (lambda: caller.service.GetMesh(mesh_pb2.GetMeshRequest(
                        mesh_id=request.source_id, eigenvalue_count=81)), wrong, "is 81")):
                found, message = failure_of(call)
                self.assertEqual(found, code, message)
                self.assertIn(words, message)
            self.assertEqual(metrics_of(server)["smoothmap_cache_misses_total"], misses)

            finer = subdivided(*subdivided(*source))
            heavy = caller.request(finer, finer, landmarks, options={"proxy_vertices": 0})
            self.assertEqual(failure_of(lambda: caller.service.RefineMap(heavy))[0], too_large)
            self.assertEqual(failure_of(refine())[0], Code.OK)
            self.assertLess(server.peak_memory(), 128 << 20)

    def test_the_queue_streams_places_and_refuses_past_its_length(self):
        with Server(*WATCHED, "--max-jobs", 1, "--max-queue", 2) as server:
            caller = Caller(server.address)
            short = caller.request(*self.creatures())
            running = caller.service.RefineMap(caller.request(*self.creatures(), options=LONG))
            read_until_a_round(running)
            waiting = []
            for place in (1, 2):
                waiting.append(caller.service.RefineMap(short))
                self.assertEqual(next(waiting[-1]).progress.queue_position, place)
            code, message = failure_of(lambda: caller.service.RefineMap(short))
            self.assertEqual(code, Code.UNAVAILABLE)
            self.assertIn("retry", message)
            self.assertEqual(metrics_of(server)["smoothmap_queue_length"], 2)

            waiting[0].cancel()
            self.assertEqual(next(waiting[1]).progress.queue_position, 1)
            running.cancel()
            self.assertTrue(result_bytes(waiting[1]))
            self.assertEqual([c["code"] for c in server.events("call")].count("CANCELLED"), 2)

    def test_a_stalled_reader_and_an_abandoned_upload_are_cut_off(self):
        with Server(*WATCHED, "--stall-timeout", 0.5) as server:
            caller, done = Caller(server.address), threading.Event()
            self.addCleanup(done.set)

            def abandoned():
                yield mesh_pb2.UploadMeshRequest(vertex_count=1000, triangle_count=2000)
                done.wait(60)

            # Unused vertices make the reply far longer than any buffer on the way.
            (positions, faces), target, landmarks = self.creatures()
            padded = np.tile(positions, (250, 1)), faces
            unread = caller.service.RefineMap(
                caller.request(padded, target, landmarks, precise=True))
            upload = caller.service.UploadMesh.future(abandoned())
            wait_until(lambda: server.log().count("stalled") == 2, "both to be cut off")
            self.assertEqual(metrics_of(server)["smoothmap_memory_reserved_bytes"], 0)
            self.assertEqual(upload.code(), Code.CANCELLED)
            self.assertEqual(failure_of(lambda: unread)[0], Code.CANCELLED)

    def test_sigterm_turns_health_off_finishes_open_calls_and_exits(self):
        with Server() as server:
            caller = Caller(server.address)
            request = caller.request(*self.creatures(), options=LONG)
            running = caller.service.RefineMap(request)
            read_until_a_round(running)
            server.process.send_signal(signal.SIGTERM)
            wait_until(lambda: caller.health() == "NOT_SERVING", "health to change")
            self.assertEqual(failure_of(lambda: caller.service.RefineMap(request))[0],
                             Code.UNAVAILABLE)
            self.assertTrue(result_bytes(running))
            self.assertEqual(server.process.wait(60), 0)

    def test_as_process_1_a_second_signal_ends_it_at_once(self):
        as_init = ["unshare", "--map-root-user", "--pid", "--fork", "--kill-child"]
        if subprocess.run([*as_init, "true"], capture_output=True).returncode != 0:
            self.skipTest("this machine gives no PID namespace")
        with Server(under=as_init) as server:
            parent = server.process.pid
            pid = int(Path(f"/proc/{parent}/task/{parent}/children").read_text())
            caller = Caller(server.address)
            running = caller.service.RefineMap(caller.request(*self.creatures(), options=LONG))
            read_until_a_round(running)
            os.kill(pid, signal.SIGTERM)
            wait_until(lambda: caller.health() == "NOT_SERVING", "health to change")
            os.kill(pid, signal.SIGTERM)
            self.assertEqual(server.process.wait(60), 128 + signal.SIGTERM)
            self.assertEqual(failure_of(lambda: running)[0], Code.UNAVAILABLE)

    def test_metrics_are_served_on_ipv6_and_by_name(self):
        try:
            socket.create_server(("::1", 0), family=socket.AF_INET6).close()
        except OSError:
            self.skipTest("this machine has no IPv6 loopback")
        for host, asked in (("[::1]", "[::1]"), ("localhost", "127.0.0.1")):
            with Server("--metrics-listen", f"{host}:0") as server:
                self.assertEqual(metrics_of(server, asked)["smoothmap_jobs_running"], 0)
