"""Runs the built programs as a user would."""
import json
import os
import re
import shutil
import signal
import subprocess
import sys
import tempfile
import time
import unittest
from pathlib import Path

import numpy as np
from mesh_files import read_triangles

ROOT = Path(__file__).resolve().parents[2]
BUILD = Path(os.environ.get("SMOOTHMAP_BUILD", ROOT / "build")).resolve()
BIN = BUILD / "bin"
SHARED = Path(os.environ.get("SMOOTHMAP_SHARED", ROOT.parent / "shared")).resolve()
DATA = SHARED / "data"
SANITIZED = "SMOOTHMAP_SANITIZED" in os.environ  # slow, and its memory says nothing

needs_shared = unittest.skipUnless(DATA.is_dir(), f"the real meshes are not in {SHARED}")


def pairs_of(suite):
    """Source, target, landmarks and truth of each of a suite's real pairs."""
    rows = map(str.split, (DATA / "pairs.tsv").read_text().splitlines())
    return [[DATA / name for name in row[1:]] for row in rows if row[0] == suite]


def bipeds():
    """The bare ones among the artists' characters."""
    rows = (line.split("\t") for line in (DATA / "rigs" / "origins.tsv").read_text().splitlines())
    paths = [DATA / "rigs" / f"{row[1]}.glb" for row in rows
             if row[2] == "biped" and row[1] != "source_biped"]
    return [path for path in paths if path.exists()]


def clean_environment(**extra):
    """Without the settings of whoever runs the tests, which could name another server."""
    kept = {k: v for k, v in os.environ.items()
            if not k.startswith("SMOOTHMAP_") and not k.lower().endswith("_proxy")}
    return {**kept, **extra}


def installed_environment(**extra):
    """As after an installation: the programs are on the PATH."""
    return clean_environment(PATH=f"{BIN}{os.pathsep}{os.environ['PATH']}", **extra)


def run(*arguments, **options):
    options.setdefault("env", clean_environment())
    return subprocess.run([BIN / "smoothmap", *map(str, arguments)], capture_output=True,
                          text=True, timeout=600, **options)


def run_json(*arguments, **options):
    done = run(*arguments, "--json", "--quiet", **options)
    assert done.returncode == 0, f"exit code {done.returncode}: {done.stderr}"
    return json.loads(done.stdout)


def score(script, *arguments, flags=()):
    """Runs one of the independent scorers on the CLI, which gets `flags`."""
    return subprocess.run([sys.executable, "-B", SHARED / "yardstick" / script, *arguments, "--",
                           BIN / "smoothmap", *flags], capture_output=True, text=True)


def score_parts():
    """What parts.py prints. It numbers a GLB's vertices without heeding the marks of seams, so its
    transfers carry only the skin."""
    skin_only = ["sh", "-c", '[ "$1" != transfer ] || set -- "$@" --carry skin; exec "$0" "$@"']
    return subprocess.check_output([sys.executable, "-B", SHARED / "yardstick" / "parts.py",
                                    DATA / "parts", "--", *skin_only, BIN / "smoothmap"], text=True)


def wait_until(condition, what, seconds=60):
    deadline = time.monotonic() + seconds
    while not (result := condition()):
        assert time.monotonic() < deadline, f"gave up waiting for {what}"
        time.sleep(0.01)
    return result


def children_of(pid):
    return {int(child) for tasks in Path(f"/proc/{pid}/task").glob("*/children")
            for child in tasks.read_text().split()}


class Server:
    """smoothmap-server on a free loopback port."""

    def __init__(self, *flags, listen="127.0.0.1:0", folder=BIN, under=(), **options):
        self.log_file = tempfile.NamedTemporaryFile("w+")
        options.setdefault("env", clean_environment())
        self.process = subprocess.Popen(
            [*under, folder / "smoothmap-server", "--listen", listen, *map(str, flags)],
            stderr=self.log_file, **options)
        try:
            self.port = int(wait_until(self._announced_port, "the server to listen")[1])
        except AssertionError:
            self.stop()
            raise
        self.address = f"127.0.0.1:{self.port}"

    def _announced_port(self):
        assert self.process.poll() is None, self.log()
        return re.search(r'"event":"listening".*?"port":(\d+)', self.log())

    def log(self):
        return Path(self.log_file.name).read_text()

    def events(self, name):
        return [e for e in map(json.loads, self.log().splitlines()) if e["event"] == name]

    def metrics_port(self):
        return self.events("listening")[0]["metrics_port"]

    def peak_memory(self):
        status = Path(f"/proc/{self.process.pid}/status").read_text()
        return 1024 * int(re.search(r"VmHWM:\s*(\d+)", status)[1])

    def stop(self, how=signal.SIGKILL):
        self.process.send_signal(how)
        return self.process.wait(timeout=120)

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.stop()
        self.log_file.close()


class ScratchTest(unittest.TestCase):
    """Each test has an empty directory, and the example pair at about 1,500 vertices."""

    @classmethod
    def setUpClass(cls):
        example = Path(tempfile.mkdtemp())
        cls.addClassCleanup(shutil.rmtree, example)
        subprocess.run([BIN / "smoothmap-creatures", example, "1500"], check=True)
        cls.ape, cls.runner = example / "ape.obj", example / "runner.ply"
        cls.landmarks, cls.truth = example / "landmarks.txt", example / "truth.txt"
        cls.example, cls.hero = example, example / "hero.glb"
        cls.pair = [cls.ape, cls.runner, "--landmarks", cls.landmarks]

    def creatures(self):
        return (read_triangles(self.ape), read_triangles(self.runner),
                np.loadtxt(self.landmarks, int))

    def setUp(self):
        self.dir = Path(tempfile.mkdtemp())
        self.addCleanup(shutil.rmtree, self.dir)

    def write(self, name, content):
        path = self.dir / name
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return path

    def output_of(self, *command, **environment):
        done = subprocess.run(list(map(str, command)), cwd=self.dir, capture_output=True, text=True,
                              env=installed_environment(**environment), timeout=600)
        self.assertEqual(done.returncode, 0, done.stdout + done.stderr)
        return done.stdout

    def certificate(self, name, authority=None):
        signer = ["-CA", f"{authority}.pem", "-CAkey", f"{authority}.key"] if authority else []
        self.output_of("openssl", "req", "-x509", "-newkey", "rsa:2048", "-nodes", "-days", "2",
                       "-subj", f"/CN={name}", "-addext", "subjectAltName=IP:127.0.0.1",
                       "-keyout", f"{name}.key", "-out", f"{name}.pem", *signer)
        return self.dir / f"{name}.pem", self.dir / f"{name}.key"

    def assert_fails(self, code, words, *arguments, **options):
        done = run(*arguments, **options)
        self.assertEqual(done.returncode, code, done.stderr)
        for word in words:
            self.assertIn(str(word), done.stderr)
        return done
