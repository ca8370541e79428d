"""What the Debian package and the Python package hold is enough for their callers."""
import json
import re
import shutil
import sys

from harness import BUILD, ROOT, ScratchTest, Server, run_json
from manual import blocks_of, broken_links


class Packaging(ScratchTest):
    def test_the_debian_package_has_its_manual_notices_and_working_examples(self):
        self.output_of("cpack", "--config", BUILD / "CPackConfig.cmake")
        self.output_of("dpkg", "--extract", *self.dir.glob("smoothmap_*.deb"), "root")
        usr = self.dir / "root" / "usr"
        docs = usr / "share" / "doc" / "smoothmap"
        self.assertEqual(broken_links(docs), [])
        link = (self.output_of("ninja", "-C", BUILD, "-t", "commands", "smoothmap").splitlines()[-1]
                + (BUILD / "librpc_group.a").read_text())
        owners = self.output_of("dpkg", "--search", *re.findall(r"/usr/lib/\S+\.a\b", link))
        self.assertLessEqual({line.split(":")[0] for line in owners.splitlines()},
                             {notice.stem for notice in (docs / "notices").iterdir()})

        examples = docs / "examples"
        self.output_of("cmake", "-S", examples / "cmake", "-B", "outside",
                       f"-DCMAKE_PREFIX_PATH={usr}")
        self.output_of("cmake", "--build", "outside")
        program = usr / "bin" / "smoothmap"
        self.output_of(program, "refine", *self.pair, "--out", "map")
        self.output_of(program, "transfer", self.hero, *self.pair[1:], "--out", "cli.glb")
        self.output_of(program, "info", ROOT / "tests" / "samples" / "arm.fbx")
        with Server(folder=usr / "bin") as server:
            for example in (["outside/match"], [sys.executable, examples / "python" / "match.py"]):
                printed = self.output_of(*example, server.address, self.ape, self.runner,
                                         self.landmarks, PYTHONPATH=str(docs / "client" / "python"))
                self.assertEqual(printed, (self.dir / "map").read_text(), example)
            self.output_of("node", examples / "node" / "transfer.js", server.address, self.hero,
                           self.runner, "node.glb", self.landmarks, PROTO_DIR=str(usr / "include"),
                           NODE_PATH=str(ROOT / "node_modules"))
        self.output_of("cmp", "cli.glb", "node.glb")

    def test_the_python_page_runs_from_a_wheel_and_from_git(self):
        shutil.copytree(self.example, self.dir, dirs_exist_ok=True)
        shutil.copytree(ROOT / "client" / "python", self.dir / "checkout" / "client" / "python",
                        ignore=shutil.ignore_patterns("build", "*.egg-info"))
        for command in (["init"], ["add", "."], ["commit", "--message", "The package"]):
            self.output_of("git", "-C", "checkout", "-c", "user.name=test", "-c",
                           "user.email=test@localhost", *command)
        run_json("refine", self.ape, self.runner, "--out", self.dir / "cli.txt")
        run_json("transfer", self.hero, self.runner, "--out", self.dir / "cli.glb")
        first, *others = blocks_of(ROOT / "docs" / "python.md", "python")
        self.assertEqual([block.count("\n") for block in (first, others[0])], [5, 3])
        self.write("page.py", "\n".join([first, "import numpy",
                                         "numpy.savetxt('map.txt', found.forward, '%d')", *others]))

        offline = "--no-index", "--no-build-isolation", "--no-cache-dir"
        for name in ("wheel", "git"):
            self.output_of(sys.executable, "-m", "venv", "--system-site-packages", name)
            source = f"git+file://{self.dir}/checkout#subdirectory=client/python"
            if name == "wheel":
                self.output_of("wheel/bin/pip", "wheel", *offline, "--no-deps",
                               "./checkout/client/python")
                (source,) = self.dir.glob("smoothmap-*-py3-none-any.whl")
            self.output_of(f"{name}/bin/pip", "install", *offline, source)
            self.assertEqual(len(list(self.dir.glob(f"{name}/**/smoothmap/py.typed"))), 1)
            self.output_of(f"{name}/bin/python", "page.py")
            for made, expected in (("map.txt", "cli.txt"), ("rigged.glb", "cli.glb")):
                self.output_of("cmp", made, expected)
                (self.dir / made).unlink()

    def test_the_containers_health_check_passes_on_a_serving_server(self):
        recipe = (ROOT / "Dockerfile").read_text().replace("\\\n", "")
        check = json.loads(re.search(r"HEALTHCHECK .* CMD (\[.*\])", recipe)[1])
        with Server("--metrics-listen", "127.0.0.1:0") as server:
            self.output_of(*check, SMOOTHMAP_METRICS_LISTEN=f"0.0.0.0:{server.metrics_port()}")
