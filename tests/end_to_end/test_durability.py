"""--data-dir: kills, damage, a full disk, and files of earlier releases."""
import hashlib
import random
import resource
import shutil
import threading
import time

import grpc
from harness import ROOT, ScratchTest, Server, run_json
from rpc import Caller, Code, chunks, failure_of, mesh_pb2


class Durability(ScratchTest):
    def server(self, *flags, **options):
        return Server("--data-dir", self.dir / "data", *flags, **options)

    def stored(self, folder):
        return sorted((self.dir / "data" / folder).iterdir())

    def refine(self, server):
        summary = run_json("refine", *self.pair, "--out", self.dir / "map",
                           "--server", server.address)
        return summary["cache"]["bases_computed"], (self.dir / "map").read_text()

    def test_no_acknowledged_mesh_is_lost_to_fifty_kills(self):
        positions, faces = self.creatures()[0]
        chance, acknowledged, scales = random.Random(1), [], iter(range(1, 100_000))

        def upload_until_it_dies(caller):
            try:
                for scale in scales:
                    acknowledged.append(caller.upload(scale * positions, faces))
            except grpc.RpcError:
                pass

        for _ in range(50):
            with self.server() as server:
                uploaders = [threading.Thread(target=upload_until_it_dies,
                                              args=[Caller(server.address)]) for _ in range(3)]
                for uploader in uploaders:
                    uploader.start()
                time.sleep(chance.uniform(0.02, 0.15))
            for uploader in uploaders:
                uploader.join()

        self.assertGreater(len(acknowledged), 50)
        with self.server() as server:
            service = Caller(server.address).service
            for mesh_id in acknowledged:
                reply = service.GetMesh(mesh_pb2.GetMeshRequest(mesh_id=mesh_id,
                                                                eigenvalue_count=1))
                self.assertEqual(reply.mesh.vertex_count, len(positions))
        self.assertEqual(self.stored("damaged") + self.stored("incoming"), [])

    def test_a_restart_is_warm_and_damage_heals(self):
        with self.server() as server:
            computed, expected = self.refine(server)
        self.assertEqual(computed, 4)  # of each mesh and of its sketch
        with self.server() as server:
            self.assertEqual(self.refine(server), (0, expected))

        def flipped(data, at):
            return data[:at] + bytes([data[at] ^ 1]) + data[at + 1:]

        for spoil in (lambda data: data[:len(data) // 2], lambda data: b"",
                      lambda data: flipped(data, 8), lambda data: flipped(data, len(data) // 2)):
            for path in self.stored("meshes") + self.stored("bases"):
                path.write_bytes(spoil(path.read_bytes()))
            with self.server() as server:
                self.assertEqual(self.refine(server), (4, expected))
                self.assertEqual(len(server.events("damaged_file")), 6)
            self.assertEqual(len(self.stored("damaged")), 6)

    def test_bases_stay_within_their_budget_and_go_with_their_mesh(self):
        with self.server("--basis-disk", "600KiB") as server:
            self.refine(server)
            kept = self.stored("bases")
            self.assertTrue(0 < sum(basis.stat().st_size for basis in kept) <= 600 << 10)
            Caller(server.address).service.DeleteMesh(
                mesh_pb2.DeleteMeshRequest(mesh_id=kept[0].name[:64]))
        self.assertEqual(len(self.stored("meshes")), 1)
        self.assertNotIn(kept[0].name[:64], [basis.name[:64] for basis in self.stored("bases")])

    def test_a_full_disk_is_a_clear_error_and_leaves_nothing_behind(self):
        def no_file_above_50_kb():
            resource.setrlimit(resource.RLIMIT_FSIZE, (50_000, 50_000))

        with self.server(preexec_fn=no_file_above_50_kb) as server:
            caller = Caller(server.address)
            code, message = failure_of(
                lambda: caller.service.UploadMesh(chunks(*self.creatures()[0])))
            self.assertEqual(caller.health(), "SERVING")
        self.assertEqual(code, Code.RESOURCE_EXHAUSTED)
        self.assertIn("disk is full", message)
        self.assertEqual(self.stored("meshes") + self.stored("incoming"), [])

    def test_files_of_format_version_1_open_and_newer_ones_are_left_alone(self):
        shutil.copytree(ROOT / "tests" / "stored" / "version1", self.dir / "data")
        (mesh,) = self.stored("meshes")
        expected = run_json("info", ROOT / "tests" / "samples" / "box.off", "--eigenvalues", 4)
        request = mesh_pb2.GetMeshRequest(mesh_id=mesh.stem, eigenvalue_count=4)
        with self.server() as server:
            service = Caller(server.address).service
            reply = service.GetMesh(request)
            self.assertEqual((reply.mesh.id, reply.mesh.area), (expected["id"], expected["area"]))
            self.assertAlmostEqual(reply.eigenvalues[3], expected["eigenvalues"][3])

            data = bytearray(mesh.read_bytes())
            data[8] = 2
            data[88:152] = hashlib.sha256(data[:88] + data[152:152 + data[12]]).hexdigest().encode()
            mesh.write_bytes(data)
            self.assertIn("format version 2", failure_of(lambda: service.GetMesh(request))[1])
        self.assertEqual(self.stored("damaged"), [])
