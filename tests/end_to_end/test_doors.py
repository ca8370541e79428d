"""Every door does what the CLI does: with companions, shapes, and files of marks."""
import json
import multiprocessing
import os
import pickle
import struct
import subprocess
import threading
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from unittest import mock

import numpy as np
from harness import (ROOT, ScratchTest, Server, children_of, installed_environment, run_json,
                     wait_until)
from mesh_files import read_triangles, write_pairs
from rpc import LONG, Caller, Code, failure_of, file_of, smoothmap, transfer_parts, transfer_pb2

DOT = (ROOT / "tests" / "samples" / "dot.png").read_bytes()


def files_under(folder):
    return {path.relative_to(folder): path.read_bytes() for path in folder.rglob("*.*")}


class Doors(ScratchTest):
    def setUp(self):
        super().setUp()
        self.enterContext(mock.patch.dict(os.environ, installed_environment(), clear=True))
        for folder in ("model/lib/maps", "shapes", "cli", "python"):
            (self.dir / folder).mkdir(parents=True)

    def textured_head(self, statements="map_Kd -clamp on maps\\my skin.png # the face\n"
                      "map_Ke C:\\Users\\artist\\glow.png\n"):
        self.write("model/lib/a b.mtl", "newmtl skin\n" + statements)
        self.write("model/lib/maps/my skin.png", DOT)
        self.write("model/glow.png", DOT + b"glow")
        return self.write("model/head.obj", b"mtllib lib/a b.mtl\nusemtl skin\n"
                          + (self.example / "head.obj").read_bytes())

    def split_hero(self):
        glb = self.hero.read_bytes()
        length = struct.unpack_from("<I", glb, 12)[0]
        document = json.loads(glb[20:20 + length])
        document["buffers"][0]["uri"] = "lib/hero%20data.bin"
        self.write("model/lib/hero data.bin", glb[28 + length:])
        return self.write("model/hero.gltf", json.dumps(document))

    def head_shapes(self):
        positions = read_triangles(self.example / "head.obj")[0]
        for name, axis in (("wide", 0), ("Tall", 1)):
            np.savetxt(self.dir / "shapes" / f"{name}.obj",
                       positions * (1 + 0.1 * np.eye(3)[axis]), "v %.9g %.9g %.9g")
        return self.dir / "shapes"

    def test_python_in_a_pool_of_processes_gives_the_bytes_of_the_cli(self):
        cli, python = self.dir / "cli", self.dir / "python"
        head, hero, shapes = self.textured_head(), self.split_hero(), self.head_shapes()
        face = self.example / "face.ply"
        points = self.example / "head_points.txt", self.example / "face_points.txt"
        flags = ["--source-points", points[0], "--target-points", points[1], "--partial", "target"]
        marks = {"points": points, "partial": "target"}
        run_json("transfer", head, face, *flags, "--out", cli / "textured.obj")
        run_json("transfer", hero, self.runner, "--out", cli / "rigged.glb",
                 "--preview", cli / "map.png")
        run_json("transfer", head, face, *flags, "--shapes", shapes, "--out", cli / "face.glb",
                 "--out-shapes", cli / "shapes")
        with ProcessPoolExecutor(2, multiprocessing.get_context("spawn")) as pool:
            results = [future.result(600) for future in (
                pool.submit(smoothmap.transfer, head, face, python / "textured.obj", **marks),
                pool.submit(smoothmap.transfer, hero, self.runner, python / "rigged.glb",
                            preview=python / "map.png"),
                pool.submit(smoothmap.Client().transfer, head, face, python / "face.glb", **marks,
                            shapes=shapes, out_shapes=python / "shapes"))]
            found = pool.submit(smoothmap.match, self.ape, self.runner, self.landmarks).result(600)
        self.assertEqual(set(files_under(python)), set(files_under(cli)))
        self.assertTrue(files_under(python) == files_under(cli))
        self.assertLessEqual({DOT, DOT + b"glow"}, set(results[0].companions.values()))
        self.assertEqual(list(results[2].shapes), ["Tall.obj", "wide.obj"])
        self.assertEqual(len(found.forward), len(self.creatures()[0][0]))
        self.assertIs(pickle.loads(pickle.dumps(smoothmap.fit)).__self__, smoothmap.fit.__self__)

    def test_a_name_that_leads_out_of_the_models_folder_reaches_no_file(self):
        secret = self.write("x.png", DOT + b"secret")
        (self.dir / "model" / "link.png").symlink_to(secret)
        head = self.textured_head(f"map_Kd ../../x.png\nmap_Ke {secret}\nnorm ../link.png\n")
        with Server(cwd=self.dir / "model") as server, smoothmap.Client(server.address) as client:
            result = client.transfer(head, self.runner, carry="uvs,materials", fit=False)
            self.assertNotIn(b"PNG", result.data)
            self.assertEqual(sum("outside the model's folder" in n for n in result.notes), 3)
            sent = wait_until(lambda: server.events("call"), "the log")[0]["received_bytes"]
            self.assertEqual(sent, sum(path.stat().st_size for path in (
                head, self.runner, self.dir / "model" / "lib" / "a b.mtl")))

            caller, pair = Caller(server.address), (file_of(head), file_of(self.runner))
            for field in ("source_companions", "target_companions", "shapes"):
                for name in ("../x.png", str(secret)):
                    code, message = failure_of(
                        lambda: caller.transfer(*pair, **{field: [{"name": name, "size": 1}]}))
                    self.assertEqual(code, Code.INVALID_ARGUMENT)
                    self.assertIn(f"{field}[0].name", message)
            stray = transfer_pb2.TransferAssetRequest(further_chunk={"index": 0, "data": b"x"})
            self.assertIn("further_chunk.index is 0", failure_of(
                lambda: caller.service.TransferAsset(iter([*transfer_parts(*pair), stray])))[1])

    def test_with_a_server_the_cli_leaves_it_what_it_can_and_gives_the_same(self):
        self.write("outside.png", DOT)
        with Server() as server:
            for source, flags, rpc in (
                    (self.split_hero, ["--landmarks", self.landmarks], "TransferAsset"),
                    (self.textured_head, [], "TransferAsset"),
                    (lambda: self.textured_head("map_Kd ../../outside.png\n"), [], "RefineMap"),
                    (self.textured_head, ["--shapes", self.head_shapes()], "RefineMap")):
                command = ["transfer", source(), self.runner, *flags, "--out", "a.obj"]
                here = run_json(*command, cwd=self.dir / "cli")
                before = len(server.events("call"))
                there = run_json(*command, "--server", server.address, cwd=self.dir / "python")
                self.assertEqual(there, here)
                self.assertTrue(files_under(self.dir / "python") == files_under(self.dir / "cli"))
                wait_until(lambda: any((call["rpc"], call["code"]) == (rpc, "OK")
                                       for call in server.events("call")[before:]), rpc)

    def test_every_call_takes_marks_as_arrays_or_as_files(self):
        source, target, pairs = self.creatures()
        from_one = write_pairs(self.dir / "marks", pairs + 1)
        mask = source[0][:, 1] < -0.5
        mask_file = self.write("mask", "".join(f"{i + 1}\n" for i in np.flatnonzero(mask)))
        run_json("refine", *self.pair, "--hull", "auto,on", "--out", self.dir / "map")
        run_json("transfer", *self.pair[:2], "--landmarks", from_one, "--source-mask", mask_file,
                 "--one-based", "--wrap", "--out", self.dir / "cli.glb")
        run_json("transfer", self.hero, self.runner, "--map", self.dir / "map",
                 "--out", self.dir / "saved.glb")
        with smoothmap.Client() as client:
            for hull in ("auto,on", ["auto", "on"]):
                found = client.match(source, target, from_one, one_based=True, hull=hull)
                np.testing.assert_array_equal(found.forward, np.loadtxt(self.dir / "map"))
            fits = []
            for given in (mask, np.flatnonzero(mask), mask_file):
                marks = {"landmarks": from_one, "source_mask": given, "one_based": True}
                fits.append(client.fit(source, target, **marks).forward_matched)
                self.assertTrue(client.transfer(self.ape, self.runner, wrap=True, **marks).data
                                == (self.dir / "cli.glb").read_bytes())
            self.assertFalse(np.any(fits[0][mask]))
            np.testing.assert_array_equal(fits[1:], [fits[0]] * 2)
            self.assertTrue(client.transfer(self.hero, self.runner, maps=self.dir / "map").data
                            == (self.dir / "saved.glb").read_bytes())
            self.assertRaisesRegex(smoothmap.InputError, "source_mask: it has 3 zeros and ones",
                                   client.transfer, self.ape, self.runner, source_mask=[True] * 3)
            self.assertRaisesRegex(smoothmap.InputError, "bad.txt: line 2", client.match, source,
                                   target, self.write("bad.txt", "0 0\n1 99999\n"))

    def test_a_private_servers_callers_wait_and_a_shared_file_counts_once(self):
        def padded(tail):  # a GLB's reader passes over what follows its chunks
            glb = self.hero.read_bytes() + struct.pack("<I4s", 8 << 20, tail) + bytes(8 << 20)
            return glb[:8] + struct.pack("<I", len(glb)) + glb[12:]

        def errors_of(sources, *flags, **options):
            """Only 32 MiB may wait in a server of this size."""
            with Server("--memory", "256MiB", "--max-jobs", 1, *flags, **options) as server, \
                    smoothmap.Client(server.address, retries=0) as client, \
                    ThreadPoolExecutor(len(sources)) as pool:
                calls = [pool.submit(client.transfer, source, self.runner, landmarks=self.landmarks)
                         for source in sources]
                return [str(error) for call in calls if (error := call.exception(600))]

        self.assertEqual(errors_of([padded(b"same")] * 10), [])
        self.assertEqual(errors_of([padded(b"own%d" % i) for i in range(10)], "--private",
                                   stdin=subprocess.PIPE), [])

    def test_closing_a_client_ends_its_call_and_starts_no_other_server(self):
        client, running = smoothmap.Client(), threading.Event()
        before = children_of(os.getpid())
        with ThreadPoolExecutor(1) as pool:
            call = pool.submit(client.match, *self.creatures(), options=LONG,
                               progress=lambda _: running.set())
            self.assertTrue(running.wait(60))
            client.close()
            self.assertRaisesRegex(smoothmap.UnavailableError, "closed", call.result, 60)
        self.assertEqual(children_of(os.getpid()), before)
        with client:
            self.assertGreater(len(client.match(*self.creatures()).forward), 0)

    def test_the_package_has_the_programs_version(self):
        self.assertEqual(self.output_of("smoothmap", "--version").split(),
                         ["smoothmap", smoothmap.__version__])
