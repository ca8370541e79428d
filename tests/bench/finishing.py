"""What the benchmarks measure of a bake, and of a batch."""
import resource
import shutil
import subprocess
import time
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

import numpy as np
from globes import bumpy_normals, degrees_between, globe, smooth_globe, unit, write_bumpy
from harness import DATA, Server, bipeds, run_json
from mesh_files import write_pairs
from scipy.spatial import cKDTree


def bake_rows() -> Iterator[list[Any]]:
    bumpy, smooth = write_bumpy("bumpy.glb"), smooth_globe().save("smooth.glb")
    axes = np.r_[np.eye(3), -np.eye(3)]
    write_pairs(Path("poles.txt"), np.transpose(
        [cKDTree(globe(rows)[0]).query(axes)[1] for rows in (64, 12)]))
    for way, flags in ("in place", ["--in-place"]), ("matched", ["--landmarks", "poles.txt"]):
        run_json("transfer", bumpy, smooth, *flags, "--bake", "--out", "baked.glb")
        subprocess.run(["blender", "-b", "--python-exit-code", "1", "-P",
                        Path(__file__).with_name("blender_normals.py"), "--", "baked.glb",
                        Path("normals.npy").absolute()], check=True, capture_output=True)
        places, shaded = np.load("normals.npy").swapaxes(0, 1)
        wanted, (x, y, z) = bumpy_normals(unit(places)), places.T
        errors, seams = degrees_between(shaded, wanted), (abs(y) < 0.02) | (abs(x) < 0.02) & (z > 0)
        yield [way, errors.mean(), errors[seams].mean(), errors[y < 0].mean(),
               degrees_between(places, wanted).mean()]


def batch_rows() -> Iterator[list[Any]]:
    source, targets = DATA / "rigs" / "source_biped.glb", bipeds()
    flags = ["--carry", "skin,animations"]

    def singly(*server: str) -> None:
        for target in targets:
            run_json("transfer", source, target, *flags, *server, "--out", "single.glb")

    def together(*server: str) -> None:
        shutil.rmtree("cast", ignore_errors=True)
        run_json("batch", "--transfer", "--source", source, *targets, *flags, *server,
                 "--out-dir", "cast")

    def timed(run: Callable[..., None], served: bool) -> tuple[float, float]:
        def busy() -> float:
            return sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2])

        before = busy()
        with Server() as server:
            start = time.perf_counter()
            run(*["--server", server.address] * served)
            seconds = time.perf_counter() - start
        return seconds, busy() - before

    runs = {"single commands": (singly, False), "single commands, by a server": (singly, True),
            "one batch, by a server": (together, True)}
    rounds = [[timed(*how) for how in runs.values()] for _ in range(3)]
    medians = np.median(rounds, axis=0)
    for name, (seconds, processor) in zip(runs, medians):
        yield [name, seconds, processor, seconds / medians[0, 0]]
