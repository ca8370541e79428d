"""TransferAsset, through the bare stubs."""
import hashlib
import socket

import numpy as np
from glb import validation_errors
from glb_writer import GlbWriter
from greedy_files import greedy_files
from harness import ROOT, SANITIZED, ScratchTest, Server, run_json, wait_until
from mesh_files import subdivided, write_ply
from rpc import LONG, Caller, Code, failure_of, file_of, files_in, metrics_of, transfer_parts


class TransferRpc(ScratchTest):
    def serve(self, *flags):
        self.server = self.enterContext(Server("--metrics-listen", "127.0.0.1:0", *flags))
        self.caller = Caller(self.server.address)
        self.rig = file_of(self.hero), file_of(self.runner)

    def assert_refused(self, words, call, code=Code.INVALID_ARGUMENT):
        found, message = failure_of(call)
        self.assertEqual(found, code, message)
        self.assertIn(words, message)

    def test_each_option_gives_the_bytes_notes_and_counts_of_the_cli(self):
        self.serve()
        here = self.example
        head, face = here / "head.obj", here / "face.ply"
        points = here / "head_points.txt", here / "face_points.txt"
        run_json("refine", *self.pair, "--out", self.dir / "map")
        from_one = self.write("from_one", "".join(
            f"{a + 1} {b + 1}\n" for a, b in np.loadtxt(self.landmarks, int)))

        def picked(source, target):
            return (["--source-points", source, "--target-points", target],
                    {"source_points_file": source.read_bytes(),
                     "target_points_file": target.read_bytes()})

        on_face, on_head = picked(*points), picked(*points[::-1])
        for number, (pair, out, flags, fields) in enumerate([
                ((self.hero, self.runner), "a.glb", ["--preview", "a.png"],
                 {"preview_name": "a.png"}),
                ((self.hero, self.runner), "a.ply",
                 ["--landmarks", from_one, "--one-based", "--no-fit", "--method", "rhm"],
                 {"landmarks_file": from_one.read_bytes(), "one_based": True, "no_fit": True,
                  "match": {"options": {"method": "METHOD_RHM"}}}),
                ((self.hero, self.runner), "a.glb", ["--map", self.dir / "map", "--carry", "skin"],
                 {"maps": {"forward": {"vertices": np.loadtxt(self.dir / "map", int).tolist()}},
                  "carry": ["CARRIED_SKIN"]}),
                ((here / "knight.glb", here / "scan.xyz"), "a.glb",
                 ["--ignore", "Sw*", "--aligned"],
                 {"ignore": ["Sw*"], "match": {"aligned": True}}),
                ((head, face), "a.obj",
                 [*on_face[0], "--partial", "target", "--wrap", "--source-mask",
                  self.write("mask", "5\n6\n7\n")],
                 {**on_face[1], "wrap": True,
                  "match": {"fit": {"partial": "PARTIAL_TARGET", "source_mask": [5, 6, 7]}}}),
                ((face, head), "a.obj",
                 [*on_head[0], "--partial", "source", "--bake", "--bake-size", 64],
                 {**on_head[1], "bake": True, "bake_size": 64,
                  "match": {"fit": {"partial": "PARTIAL_SOURCE"}}})]):
            with self.subTest(flags=flags):
                (folder := self.dir / str(number)).mkdir()
                told = run_json("transfer", *pair, "--out", out, *flags, cwd=folder)
                events = list(self.caller.transfer(*map(file_of, pair), out_name=out, **fields))
                files = files_in(events)
                self.assertEqual(list(files)[-1], out)
                self.assertTrue(files == dict(map(file_of, folder.iterdir())), list(files))
                self.assertEqual([event.note for event in events if event.note], told["notes"])
                for count in ("vertices", "faces", "uvs", "joints", "morph_targets"):
                    self.assertEqual(getattr(events[-1].summary, count), told[count])
        self.assertEqual(validation_errors(self.dir / "0" / "a.glb"), [])

    def test_a_second_call_needs_neither_the_files_nor_new_bases(self):
        self.serve()
        parts = transfer_parts(*self.rig, **{
            side: {"sha256": hashlib.sha256(content).hexdigest()}
            for side, (_, content) in zip(("source", "target"), self.rig)})
        transfer = self.caller.service.TransferAsset
        self.assert_refused("source_chunk brought 0 bytes", lambda: transfer(iter(parts[:1])))
        cold, warm = list(transfer(iter(parts))), list(transfer(iter(parts[:1])))
        self.assertEqual([(e[0].wanted.source, e[0].wanted.target) for e in (cold, warm)],
                         [(True, True), (False, False)])
        self.assertEqual([e[-1].summary.match.cache.bases_computed for e in (cold, warm)], [4, 0])
        self.assertTrue(files_in(cold) == files_in(warm) != {})
        self.assert_refused("target.sha256 is not that", lambda: self.caller.transfer(
            *self.rig, target={"sha256": "0" * 64}))

    def test_no_reply_passes_a_mebibyte(self):
        self.serve()
        large = write_ply(self.dir / "large.ply", *subdivided(*subdivided(*self.creatures()[1])))
        events = list(self.caller.transfer(self.rig[0], file_of(large)))
        self.assertGreater(len(files_in(events)["out.glb"]), 1 << 20)
        self.assertLess(max(event.ByteSize() for event in events), 1 << 20)

    def test_it_opens_no_path_and_follows_no_uri(self):
        self.serve()
        secret = self.write("secret.png", (ROOT / "tests" / "samples" / "dot.png").read_bytes())
        listener = self.enterContext(socket.create_server(("127.0.0.1", 0)))
        for uri in (str(secret), "secret.png", f"file://{secret}",
                    "http://127.0.0.1:%d/a" % listener.getsockname()[1]):
            for where in ("images", "buffers"):
                writer = GlbWriter(*self.creatures()[0])
                writer.json["images"] = [{"uri": uri}]
                name, content = file_of(writer.save(self.dir / "a.glb"))
                if where == "buffers":  # the later member of that name wins
                    content = content.replace(b'"buffers"', b'"buffer_"').replace(
                        b'"images": ', b'"buffers":')
                self.assert_refused(f"a.glb: {where}[0] names",
                                    lambda: self.caller.transfer((name, content), self.rig[1]))
        listener.setblocking(False)
        self.assertRaises(BlockingIOError, listener.accept)

        library = self.write("a.mtl", f"newmtl skin\nmap_Kd {secret}\n")
        named = f"mtllib {library}\nusemtl skin\n".encode() + self.ape.read_bytes()
        events = list(self.caller.transfer(("a.obj", named), self.rig[1]))
        self.assertIn("are not read here", next(event.note for event in events if event.note))
        self.assertNotIn(b"PNG", files_in(events)["out.glb"])
        arm = (ROOT / "tests" / "samples" / "arm.fbx").read_bytes()
        self.assert_refused("arm.fbx: line", lambda: (
            self.caller.transfer(("arm.fbx", arm[:len(arm) // 2]), self.rig[1])))

    def test_a_wrong_request_names_its_field(self):
        self.serve("--max-vertices", 3000)
        for fields, words in (
                ({"out_name": "../a.glb"}, "out_name is"), ({"out_name": "a.stl"}, "must be .obj"),
                ({"preview_name": "out.glb"}, "preview_name"),
                ({"match": {"source_id": "a"}}, "mesh id"), ({"carry": [7]}, "carry has 7"),
                ({"bake": True, "wrap": True}, "bake cannot"), ({"bake_size": 64}, "needs bake"),
                ({"no_fit": True, "match": {"fit": {}}}, "no_fit"),
                ({"landmarks_file": b"", "maps": {}}, "at most one"),
                ({"source_points_file": b"1"}, "together"),
                ({"landmarks_file": b"0 0\n1 99999\n"}, "landmarks_file: line 2"),
                ({"maps": {"forward": {"vertices": [0]}}}, "forward"),
                ({"match": {"landmarks": {"source": [0]}}}, "landmarks.target"),
                ({"ignore": ["Hat"]}, 'ignore "Hat" names no node'),
                ({"source": {"size": 10}}, "source.size, which is 10"),
                ({"target": {"size": 10**6}}, "target.size, which is 1000000")):
            self.assert_refused(words, lambda: self.caller.transfer(*self.rig, **fields))
        parts, transfer = transfer_parts(*self.rig), self.caller.service.TransferAsset
        self.assert_refused("no spec", lambda: transfer(iter(parts[1:])))
        self.assert_refused("twice", lambda: transfer(iter(parts[:1] + parts)))
        self.assert_refused("head.obj: the number of vertices is 4609", lambda: (
            self.caller.transfer(self.rig[0], file_of(self.example / "head.obj"))))

    def test_files_past_each_limit_are_refused_within_the_budget(self):
        self.serve("--memory", "160MiB")
        for source, fields, words in greedy_files(self.dir, self.creatures()[0]):
            code, message = failure_of(lambda: self.caller.transfer(source, self.rig[1], **fields))
            self.assertIn(code, (Code.INVALID_ARGUMENT, Code.RESOURCE_EXHAUSTED), message)
            self.assertIn(words, message)
        if not SANITIZED:
            self.assertLess(self.server.peak_memory(), 160 << 20)

    def test_a_job_that_outgrows_the_free_memory_queues_again(self):
        self.serve("--memory", "100MiB", "--cache", "4MiB")
        expected = files_in(self.caller.transfer(*self.rig))
        running = self.caller.transfer(*self.rig, match={"options": LONG})
        next(event for event in running if event.progress.HasField("round"))
        waiting, stages = self.caller.transfer(*self.rig), []
        for event in waiting:
            stages.append(event.progress.stage)
            if event.progress.queue_position:
                break
        self.assertEqual(stages, [0, 8, 1])  # what is wanted, STAGE_READ, STAGE_QUEUE
        running.cancel()
        self.assertTrue(files_in(waiting) == expected)
        wait_until(lambda: metrics_of(self.server)["smoothmap_memory_reserved_bytes"] == 0,
                   "all memory to be given back")
