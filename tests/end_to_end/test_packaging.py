"""What the Debian package holds is enough for callers in C++, Python and Node."""
import subprocess
import sys

from harness import BUILD, ROOT, ScratchTest, Server, clean_environment, run_json

EXAMPLES = ROOT / "examples"


class Packaging(ScratchTest):
    def output_of(self, *command, **environment):
        done = subprocess.run(list(map(str, command)), cwd=self.dir, capture_output=True, text=True,
                              env=clean_environment(**environment), timeout=600)
        self.assertEqual(done.returncode, 0, done.stdout + done.stderr)
        return done.stdout

    def test_the_packages_cli_and_all_three_examples_give_the_same_map(self):
        self.output_of("cpack", "--config", BUILD / "CPackConfig.cmake")
        self.output_of("dpkg", "--extract", *self.dir.glob("smoothmap_*.deb"), "root")
        usr = self.dir / "root" / "usr"
        self.output_of("cmake", "-S", EXAMPLES / "cmake", "-B", "outside",
                       f"-DCMAKE_PREFIX_PATH={usr}")
        self.output_of("cmake", "--build", "outside")
        self.output_of("protoc", f"-I{usr}/include", "--python_out=.", "--grpc_out=.",
                       "--plugin=protoc-gen-grpc=/usr/bin/grpc_python_plugin",
                       *usr.glob("include/smoothmap/v1/*.proto"))

        run_json("info", self.runner, "--export", self.dir / "runner.obj")
        self.output_of(usr / "bin" / "smoothmap", "refine", *self.pair, "--out", "map")
        self.output_of(usr / "bin" / "smoothmap", "info", ROOT / "tests" / "samples" / "arm.fbx")
        with Server() as server:
            for example in (["outside/match"], [sys.executable, EXAMPLES / "python" / "match.py"],
                            ["node", EXAMPLES / "node" / "match.js"]):
                printed = self.output_of(*example, server.address, self.ape, "runner.obj",
                                         self.landmarks, PYTHONPATH=str(self.dir),
                                         PROTO_DIR=str(usr / "include"))
                self.assertEqual(printed, (self.dir / "map").read_text(), example)
