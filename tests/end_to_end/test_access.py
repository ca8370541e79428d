"""TLS, client certificates, tokens and the loopback default."""
import subprocess

import grpc
from harness import BIN, ScratchTest, Server, clean_environment, run_json
from rpc import Caller, Code, evaluate_pb2, failure_of, mesh_pb2, refine_pb2


class Access(ScratchTest):
    def codes_of_every_rpc(self, caller, **options):
        service = caller.service
        return {failure_of(lambda: rpc(request, timeout=10, **options))[0] for rpc, request in (
            (service.UploadMesh, iter([])), (service.TransferAsset, iter([])),
            (service.GetMesh, mesh_pb2.GetMeshRequest()),
            (service.ListMeshes, mesh_pb2.ListMeshesRequest()),
            (service.DeleteMesh, mesh_pb2.DeleteMeshRequest()),
            (service.RefineMap, refine_pb2.RefineMapRequest()),
            (service.EvaluateMap, evaluate_pb2.EvaluateMapRequest()),
            (lambda _, **options: caller.reflect(**options), None))}

    def test_only_health_is_open_without_the_right_token(self):
        tokens = self.write("tokens", "# two teams\r\nfirst-secret\r\nsecond-secret\r\n")
        with Server(env=clean_environment(SMOOTHMAP_TOKEN_FILE=str(tokens))) as server:
            caller = Caller(server.address)
            for header in (None, "Bearer wrong", "Bearer ", "first-secret", "Bearer first-secre"):
                metadata = [("authorization", header)] if header else []
                self.assertEqual(self.codes_of_every_rpc(caller, metadata=metadata),
                                 {Code.UNAUTHENTICATED}, header)
            self.assertEqual(next(caller.reflect()).WhichOneof("message_response"),
                             "error_response")
            right = [("authorization", "bearer first-secret")]
            self.assertEqual(self.codes_of_every_rpc(caller, metadata=right),
                             {Code.OK, Code.INVALID_ARGUMENT})
            self.assertEqual(caller.health(), "SERVING")

            info = ["info", self.ape, "--server", server.address]
            self.assert_fails(8, ["token"], *info)
            run_json(*info, "--token-file", tokens)
            run_json(*info, env=clean_environment(SMOOTHMAP_TOKEN="second-secret"))
            self.assertNotIn("secret", server.log())

    def test_only_health_is_open_without_the_right_certificate(self):
        authority = self.certificate("authority")[0]
        own, good, stranger = (self.certificate(*names) for names in (
            ("server", "authority"), ("client", "authority"), ("stranger",)))
        with Server("--tls-cert", own[0], "--tls-key", own[1],
                    "--tls-client-ca", authority) as server:
            def caller_with(*files):
                return Caller(server.address, grpc.ssl_channel_credentials(
                    authority.read_bytes(), *(path.read_bytes() for path in reversed(files))))

            self.assertEqual(caller_with().health(), "SERVING")
            self.assertEqual(self.codes_of_every_rpc(caller_with()), {Code.UNAUTHENTICATED})
            for refused_in_the_handshake in (caller_with(*stranger), Caller(server.address)):
                self.assertEqual(self.codes_of_every_rpc(refused_in_the_handshake),
                                 {Code.UNAVAILABLE})

            info = ["info", self.ape, "--server", server.address, "--retries", 0]
            mine = ["--tls-cert", good[0], "--tls-key", good[1]]
            run_json(*info, *mine, "--tls-ca", authority)
            self.assert_fails(8, ["certificate"], *info, "--tls-ca", authority)
            self.assert_fails(4, [], *info, *mine, "--tls-ca", stranger[0])
            self.assert_fails(4, ["if the server uses TLS", "--tls-ca"], *info)
        with Server() as plain:
            self.assert_fails(4, ["check that the server uses TLS"], "info", self.ape, "--tls",
                              "--server", plain.address, "--retries", 0)

    def test_settings_that_would_leave_it_open_are_refused(self):
        for flags, words in (
                (["--listen", "0.0.0.0:0"], "--allow-unauthenticated"),
                (["--listen", "127.0.0.1"], "HOST:PORT"),
                (["--token-file", self.write("tokens", "# none\n")], "no token"),
                (["--token-file", ""], "empty"),
                (["--tls-client-ca", self.ape], "--tls-cert"),
                (["--memory", "1MiB"], "--memory")):
            done = subprocess.run([BIN / "smoothmap-server", *flags], capture_output=True,
                                  text=True, timeout=10, env=clean_environment())
            self.assertEqual(done.returncode, 2, done.stderr)
            self.assertIn(words, done.stderr)
