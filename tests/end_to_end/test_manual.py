"""The manual's commands run as printed, on the files of `make demo`."""
import socket
import subprocess

from glb import validation_errors
from harness import BIN, ScratchTest, installed_environment
from manual import commands_of, pages_in

# These build or install. All but the container's have tests of their own.
SETUP = ("make ", "sudo apt ", "pip ", "export PATH=", "cd build/demo", "docker ")


def free_address():
    with socket.create_server(("127.0.0.1", 0)) as listener:
        return "127.0.0.1:%d" % listener.getsockname()[1]


class Manual(ScratchTest):
    def start(self, command):
        """For one that runs until it is stopped; its first line says that it listens."""
        process = self.enterContext(subprocess.Popen(
            ["bash", "-c", "exec " + command.removesuffix("&")], cwd=self.dir, text=True,
            env=installed_environment(), stdout=subprocess.PIPE, stderr=subprocess.STDOUT))
        self.addCleanup(process.kill)
        self.assertRegex(process.stdout.readline(), "listening|Open this address")

    def test_every_command(self):
        subprocess.run([BIN / "smoothmap-creatures", self.dir], check=True)
        commands = 0
        for page in pages_in():
            addresses = {port: free_address() for port in ("50051", "9464")}
            for command in (c for c in commands_of(page) if not c.startswith(SETUP)):
                for port, address in addresses.items():
                    command = command.replace(f"127.0.0.1:{port}", address)
                commands += 1
                with self.subTest(page=page.name, command=command):
                    if command.startswith(("smoothmap view", "smoothmap-server")):
                        self.start(command)
                    else:
                        self.output_of("bash", "-c", command)
        self.assertGreater(commands, 20)
        for path in self.dir.glob("*.glb"):
            self.assertEqual(validation_errors(path), [], path.name)
