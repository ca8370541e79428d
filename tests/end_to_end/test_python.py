"""The Python package, against the CLI and against real servers."""
import os
import subprocess
import sys
import threading
import types
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from unittest import mock

import numpy as np
from harness import (ROOT, ScratchTest, Server, children_of, installed_environment, run_json,
                     wait_until)
from mesh_files import part_of, read_obj, read_triangles
from rpc import LONG, smoothmap


def calls_of(server, count):
    """The log line of a call may follow its reply."""
    wait_until(lambda: len(server.events("call")) >= count, "the log")
    return [(call["rpc"], call["code"]) for call in server.events("call")]


def is_running(pid):
    try:
        return "(zombie)" not in Path(f"/proc/{pid}/status").read_text()
    except OSError:
        return False


class Python(ScratchTest):
    def setUp(self):
        super().setUp()
        self.enterContext(mock.patch.dict(os.environ, installed_environment(), clear=True))
        self.client = self.enterContext(smoothmap.Client())
        self.source, self.target, self.pairs = self.creatures()

    def test_the_stubs_are_those_of_the_protos(self):
        self.output_of(ROOT / "scripts" / "generate-stubs", self.dir)
        kept = ROOT / "client" / "python" / "smoothmap" / "v1"
        self.assertTrue({p.name: p.read_bytes() for p in self.dir.glob("smoothmap/v1/*")}
                        == {p.name: p.read_bytes() for p in kept.glob("*_pb2*")},
                        "run scripts/generate-stubs")

    def test_match_and_evaluate_give_what_the_cli_does(self):
        maps = self.dir / "forward", self.dir / "reverse"
        run_json("refine", *self.pair, "--method", "rhm", "--last-basis-size", 30,
                 "--out", maps[0], "--out-reverse", maps[1], "--confidence", self.dir / "trust")
        like_a_trimesh = types.SimpleNamespace(vertices=self.target[0].tolist(),
                                               faces=self.target[1].astype(np.int32))
        found = self.client.match(self.source, like_a_trimesh, self.pairs, confidence=True,
                                  options={"method": "rhm", "last_basis_size": 30})
        np.testing.assert_array_equal(found.forward, np.loadtxt(maps[0]))
        np.testing.assert_array_equal(found.pull @ np.arange(len(found.forward)),
                                      np.loadtxt(maps[1]))
        np.testing.assert_allclose(found.forward_confidence, np.loadtxt(self.dir / "trust"),
                                   atol=6e-4)
        told = run_json("evaluate", self.ape, self.runner, "--map", maps[0], "--reverse", maps[1],
                        "--truth", self.truth)["mean"]
        for given in ([found], [found.forward, found.reverse]):
            scores = self.client.evaluate(self.source, self.target, *given,
                                          truth=np.loadtxt(self.truth))
            self.assertEqual(vars(scores.mean), {name: told[name] for name in vars(scores.mean)})
        self.assertIsNone(self.client.evaluate(self.source, self.target, found).mean.accuracy)

    def test_a_precise_pull_interpolates_the_clis_points(self):
        run_json("refine", *self.pair, "--precise", "--out", self.dir / "forward",
                 "--out-reverse", self.dir / "reverse")
        found = self.client.match(self.ape, str(self.runner), self.pairs, precise=True)
        for pull, name, (vertices, faces) in ((found.pull, "reverse", self.source),
                                              (found.pull_reverse, "forward", self.target)):
            rows = np.loadtxt(self.dir / name)
            points = np.einsum("ic,icx->ix", rows[:, 1:], vertices[faces[rows[:, 0].astype(int)]])
            np.testing.assert_allclose(pull @ vertices, points, atol=1e-5)
            np.testing.assert_allclose(pull.tocsr() @ vertices, points, atol=1e-5)

    def test_fit_finds_a_similarity_from_half_of_it_and_a_cloud_matches(self):
        vertices, faces = self.source
        kept, half, pairs = part_of(vertices, faces, vertices[:, 1] > 0.1)
        moved = 3 * vertices[:, [1, 2, 0]] + 5
        fitted = self.client.fit(self.source, (moved[kept], half), pairs, partial="target",
                                 source_mask=vertices[:, 1] < -0.3)
        np.testing.assert_allclose(fitted.vertices, moved, atol=1e-2)
        self.assertFalse(fitted.forward_matched[vertices[:, 1] < 0].any())
        self.assertTrue(fitted.reverse_matched.all())
        onto_cloud = self.client.match(self.source, (self.target[0], None), precise=True)
        self.assertEqual((onto_cloud.pull_reverse @ self.target[0]).shape, vertices.shape)

    def test_polygons_are_split_as_the_cli_splits_them(self):
        random, lines, first = np.random.default_rng(0), [], 1
        for size in random.integers(3, 12, 300):  # stars, most of them concave
            angles = np.sort(random.uniform(0, 2 * np.pi, size))
            star = random.uniform(0.2, 1, (size, 1)) * np.c_[np.cos(angles), np.sin(angles)]
            lines += ["v %r %r %r" % tuple(p) for p in (star @ random.normal(size=(2, 3))).tolist()]
            lines.append("f " + " ".join(map(str, range(first, first := first + size))))
        for path in (self.write("stars.obj", "\n".join(lines)), self.example / "head.obj"):
            vertices, _, polygons, _ = read_obj(path)
            np.testing.assert_array_equal(smoothmap._mesh.as_mesh((vertices, polygons), "").faces,
                                          smoothmap.read_mesh(path).faces)

    def test_transfer_writes_the_clis_files_and_spares_its_inputs(self):
        head, face = self.example / "head.obj", self.example / "face.ply"
        points = self.example / "face_points.txt", self.example / "head_points.txt"
        for folder in ("cli", "python"):
            (self.dir / folder).mkdir()
        run_json("transfer", face, head, "--source-points", points[0], "--target-points", points[1],
                 "--partial", "source", "--bake", "--bake-size", 64,
                 "--out", self.dir / "cli/a.obj")
        self.client.transfer(face, head, self.dir / "python/a.obj", points=points,
                             partial="source", bake=True, bake_size=64)
        self.output_of("diff", "--brief", "cli", "python")

        run_json("transfer", self.hero, *self.pair[1:], "--carry", "skin,animations",
                 "--out", self.dir / "a.glb")
        for landmarks in (self.landmarks, self.pairs):
            made = self.client.transfer(self.hero.read_bytes(), self.runner, landmarks=landmarks,
                                        carry=["skin", "animations"])
            self.assertTrue(made.data == (self.dir / "a.glb").read_bytes())
        with self.assertRaisesRegex(smoothmap.InputError, "is an input"):
            self.client.transfer(self.hero, self.runner, self.runner)

    def test_bad_input_is_named(self):
        (vertices, faces), match = self.source, self.client.match
        holed = np.r_[vertices[:7], [[0, np.nan, 0]], vertices[8:]]
        for call, words in (
                (lambda: match("gone.obj", self.target), "gone.obj"),
                (lambda: match(vertices, self.target), "source is a ndarray"),
                (lambda: match(self.source, (vertices.T, faces)), "target.vertices has the shape"),
                (lambda: match((holed, faces), self.target), r"source.vertices\[7\]"),
                (lambda: match((vertices, faces - 1), self.target), "source.faces.* is -1"),
                (lambda: match((vertices, faces + 0.5), self.target), "whole number"),
                (lambda: match((vertices, faces.ravel()), self.target), "a row of vertex numbers"),
                (lambda: match((vertices, [[0, 1]]), self.target), "has 2 corners"),
                (lambda: match((vertices[:5], None), self.target), "source: "),
                (lambda: match(self.source, self.target, [[0, 10**6]]), "1000000"),
                (lambda: match(self.source, self.target, options={"speed": 1}), "'speed'"),
                (lambda: match(self.source, self.target, options={"basis_step": -1}), "basis_step"),
                (lambda: match(self.source, self.target, hull="yes"), "auto, on, off"),
                (lambda: self.client.fit(self.source, self.target, partial="target"), "landmarks"),
                (lambda: self.client.transfer(self.hero, self.runner, carry="hair"), "'hair'"),
                (lambda: self.client.transfer(self.hero, self.dir / "gone.ply"), "gone.ply"),
                (lambda: smoothmap.read_mesh(self.write("-cut.ply", "ply\n")), "-cut.ply")):
            with self.assertRaisesRegex(smoothmap.InputError, words):
                call()

    def test_a_warning_names_its_landmarks(self):
        self.pairs[[1, 3], 1] = self.pairs[[3, 1], 1]
        warning = self.client.match(self.source, self.target, self.pairs).warnings[0]
        self.assertEqual(warning.kind, "inconsistent_landmarks")
        self.assertTrue({1, 3} & set(warning.landmarks))

    def test_it_sends_only_what_the_server_lacks(self):
        with Server() as server, smoothmap.Client(server.address) as client:
            client.match(self.source, self.target, self.pairs)
            self.assertEqual(calls_of(server, 6).count(("UploadMesh", "OK")), 2)
            client.match(self.source, (2 * self.target[0], self.target[1]), self.pairs)
            self.assertEqual(calls_of(server, 11).count(("UploadMesh", "OK")), 3)
            for target in (self.runner, self.ape, self.ape):
                client.transfer(self.hero, target)
            calls_of(server, 14)
            self.assertEqual([call["received_bytes"] for call in server.events("call")[-2:]],
                             [self.ape.stat().st_size, 0])

    def test_it_retries_while_the_server_is_busy_and_a_callback_can_cancel(self):
        with Server("--max-jobs", 1, "--max-queue", 0) as server, ThreadPoolExecutor(1) as pool:
            client = self.enterContext(smoothmap.Client(server.address, retries=20))
            running = threading.Event()

            def give_way(progress):
                if progress.stage == "refine":
                    running.set()
                if server.log().count("UNAVAILABLE") >= 2:
                    raise InterruptedError

            long = pool.submit(client.match, self.source, self.target, self.pairs, options=LONG,
                               progress=give_way)
            self.assertTrue(running.wait(60))
            with smoothmap.Client(server.address, retries=0) as impatient:
                with self.assertRaisesRegex(smoothmap.UnavailableError, "queue is full"):
                    impatient.match(self.source, self.target)
            self.assertEqual(len(client.match(self.source, self.target).forward),
                             len(self.source[0]))
            self.assertRaises(InterruptedError, long.result)
            self.assertIn(("RefineMap", "CANCELLED"), calls_of(server, 1))

    def test_tls_tokens_and_limits_raise_their_own_errors(self):
        authority = self.certificate("authority")[0]
        own, mine = (self.certificate(name, "authority") for name in ("server", "client"))
        right = {"token": "secret", "tls_ca": authority, "tls_cert": mine[0], "tls_key": mine[1]}
        with Server("--tls-cert", own[0], "--tls-key", own[1], "--tls-client-ca", authority,
                    "--token-file", self.write("tokens", "secret\n"),
                    "--max-request", "100KiB") as server:
            def transfer(options=None, **settings):
                with smoothmap.Client(server.address, retries=0, **settings) as client:
                    return client.transfer(self.runner, ROOT / "tests" / "samples" / "box.off",
                                           options=options)

            self.assertTrue(transfer(**right).data.startswith(b"glTF"))
            self.assertRaises(smoothmap.AccessError, transfer, **{**right, "token": "guess"})
            self.assertRaises(smoothmap.AccessError, transfer, token="secret", tls_ca=authority)
            self.assertRaises(smoothmap.DeadlineError, transfer, LONG, **right, timeout=1e-3)
            self.assertRaisesRegex(smoothmap.UnavailableError, "uses TLS", transfer)
            with smoothmap.Client(server.address, **right) as client:
                self.assertRaises(smoothmap.TooLargeError, client.transfer, self.hero, self.runner)

    def test_its_own_server_is_restarted_and_ends_with_it(self):
        before = children_of(os.getpid())
        expected = self.client.match(self.source, self.target).forward
        (first,) = children_of(os.getpid()) - before
        os.kill(first, 9)
        np.testing.assert_array_equal(self.client.match(self.source, self.target).forward, expected)
        self.client.close()
        self.assertEqual(children_of(os.getpid()), before)

        script = (f"import smoothmap; mesh = smoothmap.read_mesh({str(self.ape)!r}); "
                  "smoothmap.match(mesh, mesh); print(flush=True); input()")
        with subprocess.Popen([sys.executable, "-B", "-c", script], cwd=ROOT / "client" / "python",
                              stdin=subprocess.PIPE, stdout=subprocess.PIPE) as parent:
            parent.stdout.readline()
            (orphan,) = children_of(parent.pid)
            parent.kill()
        wait_until(lambda: not is_running(orphan), "the server to follow its killed parent")

        with mock.patch.dict(os.environ, PATH=str(self.dir)):
            with self.assertRaisesRegex(smoothmap.UnavailableError, "not on the PATH"):
                self.client.match(read_triangles(self.ape), self.target)
