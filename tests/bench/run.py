"""run.py [PART...]: prints the tables of docs/benchmarks.md. Without a part, all of them."""
import json
import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterable
from pathlib import Path
from timeit import timeit
from typing import Any

import numpy as np
from scipy.spatial import cKDTree
from scipy.stats import spearmanr

sys.path.insert(0, str(Path(__file__).resolve().parents[1] / "end_to_end"))
from dressing import GARMENTS, refit_rows, retarget_rows  # noqa: E402
from finishing import bake_rows, batch_rows  # noqa: E402
from glb import Glb  # noqa: E402
from glb_writer import GlbWriter  # noqa: E402
from harness import (BIN, DATA, SHARED, Server, bipeds, pairs_of, run, run_json,  # noqa: E402
                     score_parts)
from mesh_files import cloud_on, read_triangles, subdivided, write_pairs, write_ply  # noqa: E402
from outfits import tube  # noqa: E402

SMALL_SUITES = "nonisometric,faust,animals"
ALL_SUITES = f"{SMALL_SUITES},character,smal,shrec19"
STAGES = ("prepare", "start", "refine", "finish")
LARGE_PAIR = [Path(name) for name in ("source.ply", "target.ply", "landmarks.txt", "truth.txt")]
LARGE_SIZES = ((6200, 2), (3900, 4))
# The baseline gets the fastest BLAS kernels that the machine has.
BASELINE_ENVIRONMENT = {k: v for k, v in os.environ.items() if not k.startswith("OPENBLAS_")}
EIGSH = """import sys, time
from scipy.sparse import diags
from scipy.sparse.linalg import eigsh
from surface import Surface
mesh, start = Surface(sys.argv[1]), time.perf_counter()
eigsh(mesh.stiffness, 60, diags(mesh.mass).tocsc(), sigma=-0.01)
print(time.perf_counter() - start)"""
HOVER = """const canvas = document.querySelector("#target canvas"), start = performance.now();
const { left, top, width, height } = canvas.getBoundingClientRect();
for (let i = 0; i < 50; ++i) canvas.dispatchEvent(
  new PointerEvent("pointermove", { clientX: left + width / 2, clientY: top + height / 2 - i }));
return (performance.now() - start) / 50;"""


def table(header: Iterable[str], rows: Iterable[Iterable[Any]]) -> None:
    names = list(header)
    for row in (names, ["---"] * len(names), *rows):
        print("|", " | ".join(f"{c:.3g}" if isinstance(c, float) else str(c) for c in row), "|")
    print(flush=True)


def refine_arguments(pair: list[Path]) -> list[Any]:
    """A pair of two paths has no landmarks."""
    landmarks = ["--landmarks", pair[2]] if len(pair) > 2 else []
    return [*pair[:2], *landmarks, "--out", "forward", "--out-reverse", "reverse"]


def timed_refine(pair: list[Path], *flags: Any, repeats: int = 1) -> tuple[float, Any]:
    """The wall time of the whole command, and its summary, in the median run."""
    runs = []
    for _ in range(repeats):
        start = time.perf_counter()
        summary = run_json("refine", *refine_arguments(pair), *flags)
        runs.append((time.perf_counter() - start, summary))
    return sorted(runs, key=lambda run: run[0])[repeats // 2]


def shares(seconds: float, summary: Any) -> str:
    """Each stage's percentage of the wall time; the rest is the client, the upload and the wire."""
    spent = {entry["stage"]: entry["seconds"] for entry in summary["stage_times"]}
    parts = [spent[stage] for stage in STAGES]
    return " / ".join(f"{100 * part / seconds:.0f}" for part in (*parts, seconds - sum(parts)))


def evaluated(pair: list[Path]) -> Any:
    return run_json("evaluate", *pair[:2], "--map", "forward", "--reverse", "reverse",
                    "--truth", pair[3])["mean"]


def baseline(pair: list[Path], method: str, search: str) -> Any:
    return json.loads(subprocess.check_output(
        [sys.executable, "-B", SHARED / "yardstick" / "baseline.py", *refine_arguments(pair),
         "--method", method, "--search", search], env=BASELINE_ENVIRONMENT))


def quality() -> None:
    others = ("dirichlet,rhm,arap,nicp,shells,zoomout,discrete,icp,dirichlet:spectral,"
              "rhm:spectral,zoomout:spectral,oriented:wks,oriented:hks")
    for flags in (["--suite", ALL_SUITES, "--methods", "oriented,oriented:auto"],
                  ["--suite", ALL_SUITES, "--methods", "oriented", "--precise"],
                  ["--suite", ALL_SUITES, "--methods", "oriented", "--fit"],
                  ["--suite", SMALL_SUITES, "--methods", others]):
        print(run("benchmark", DATA / "pairs.tsv", "--quiet", *flags, check=True).stdout)


def trust() -> None:
    def ranked(pair: list[Path], given: list[Path]) -> list[float]:
        """The mean confidence, and its rank correlation with the error, over both directions."""
        timed_refine(given, "--confidence", "0", "--confidence-reverse", "1", *remote)
        run_json("evaluate", *pair[:2], "--map", "forward", "--reverse", "reverse",
                 "--truth", pair[3], "--errors", "errors", *remote)
        errors, figures = np.loadtxt("errors"), []
        for side in (0, 1):
            confidence = np.loadtxt(str(side))
            doubt = -confidence[errors[:, side].astype(int)]
            figures.append([confidence.mean(), spearmanr(doubt, errors[:, 2 + side])[0]])
        return list(np.mean(figures, 0))

    rows = []
    with Server() as server:
        remote = ["--server", server.address]
        for suite in ALL_SUITES.split(","):
            figures = [[*ranked(pair, pair), ranked(pair, pair[:2])[1]] for pair in pairs_of(suite)]
            rows.append([suite, *np.mean(figures, 0)])
    table(["suite", "mean confidence", "rank correlation of doubt and error", "without landmarks"],
          rows)


def speed() -> None:
    pair, rows = pairs_of("nonisometric")[0], []
    theirs = {method: [baseline(pair, method, search) for search in ("kdtree", "gemm")]
              for method in ("dirichlet", "rhm")}
    with Server() as server:
        for method, peer in (("dirichlet", "dirichlet"), ("rhm", "rhm"), ("oriented", "rhm")):
            seconds, summary = timed_refine(pair, "--method", method, "--server", server.address,
                                            repeats=11)
            rows.append([f"`{method}`, warm", seconds, shares(seconds, summary),
                         *(times["refine"] / seconds for times in theirs[peer])])
    seconds, summary = timed_refine(pair, repeats=7)
    rows.append(["`oriented`, cold, no server", seconds, shares(seconds, summary),
                 *(sum(times.values()) / seconds for times in theirs["rhm"])])
    table(["run", "seconds", "shares", "times the baseline", "times `--search gemm`"], rows)

    with Server("--threads", 1) as one, Server("--threads", 2) as two:
        # In turns, so that a drift in the machine's speed falls on both.
        turns = [[timed_refine(pair, "--server", server.address)[0] for server in (one, two)]
                 for _ in range(15)]
    alone, together = np.median(turns, 0)
    print(f"A second thread makes the warm call {alone / together:.2f} times as fast.\n")


def in_process(names: str) -> Any:
    return json.loads(subprocess.check_output(
        [BIN / "smoothmap-bench", "--benchmark_format=json", "--benchmark_time_unit=ms",
         f"--benchmark_filter={names}"]))["benchmarks"]


def kernels() -> None:
    found = {"/".join(b["name"].split("/")[:2]): b for b in in_process("Search|WarmMatch")}
    rows = []
    for number in (3, 14, 24):
        ours, theirs = found[f"SearchByBoxTree/{number}"], found[f"SearchByNanoflann/{number}"]
        rows.append([number, ours["real_time"], theirs["real_time"],
                     theirs["real_time"] / ours["real_time"], int(ours["wrong"] + theirs["wrong"])])
    table(["round", "box tree, ms", "nanoflann, ms", "ratio", "other answers"], rows)
    wide, narrow = (found[f"WarmMatch/{name}"].get("real_time") for name in ("avx512", "avx2"))
    if wide and narrow:
        print(f"Held to AVX2, a warm match takes {narrow / wide:.2f} times as long.\n")


def hulls() -> None:
    *sizes, basis = in_process("HullOf|EigenbasisOf")
    table(["vertices", "triangles", "hull, ms", "of 60 eigenpairs of the first"],
          ([f"{int(b['vertices']):,}", f"{int(b['triangles']):,}", round(b["real_time"]),
            b["real_time"] / basis["real_time"]] for b in sizes))


def parts() -> None:
    print(score_parts())
    errors = []
    for seed, pair in enumerate(pairs_of("faust")):
        timed_refine(pair)
        on_meshes = evaluated(pair)["accuracy"]
        positions, faces = read_triangles(pair[1])
        points, marks = cloud_on(positions, faces, 10000, seed), np.loadtxt(pair[2], int)
        np.savetxt("cloud.xyz", points)
        to_cloud, to_mesh = cKDTree(points).query(positions)[1], cKDTree(positions).query(points)[1]
        timed_refine([pair[0], Path("cloud.xyz"),
                      write_pairs(Path("marks"), np.c_[marks[:, 0], to_cloud[marks[:, 1]]])])
        write_pairs("forward", to_mesh[np.loadtxt("forward", int)])
        write_pairs("reverse", np.loadtxt("reverse", int)[to_cloud])
        errors.append([on_meshes, evaluated(pair)["accuracy"]])
    meshes, clouds = np.mean(errors, 0)
    table(["meshes", "clouds", "ratio", "the worst cloud"],
          [[meshes, clouds, clouds / meshes, np.max(errors, 0)[1]]])


def large() -> None:
    pair, rows = pairs_of("large")[0], []
    scipy = float(subprocess.check_output([sys.executable, "-B", "-c", EIGSH, pair[1]],
                                          cwd=SHARED / "yardstick", env=BASELINE_ENVIRONMENT))
    for files, flags in [(pair, list[str]()), (pair, ["--precise"]),
                         (pairs_of("character")[0], ["--precise"])]:
        seconds, summary = timed_refine(files, *flags, repeats=3)
        mean = evaluated(files)
        rows.append([" ".join([files[1].name, *flags]), seconds, shares(seconds, summary),
                     seconds / scipy, mean["accuracy"], f"{mean['smoothness']:.3f}"])
    table(["target", "seconds", "shares", f"of `eigsh`'s {scipy:.1f} s", "accuracy", "smoothness"],
          rows)


def large_pair(base: int, levels: int) -> list[Any]:
    """The example pair, subdivided, as source.ply and target.ply."""
    subprocess.run([BIN / "smoothmap-creatures", ".", str(base)], check=True)
    meshes = [read_triangles(name) for name in ("ape.obj", "runner.ply")]
    for _ in range(levels):
        meshes = [subdivided(*mesh) for mesh in meshes]
    for path, mesh in zip(LARGE_PAIR, meshes):
        write_ply(path, *mesh)
    return meshes


def measured(*arguments: Any, folder: Path = BIN) -> tuple[float, int]:
    """The wall time of a command, and its peak memory in MiB."""
    start = time.perf_counter()
    peak = subprocess.run(["/usr/bin/time", "-f", "%M", folder / "smoothmap", *arguments,
                           "--quiet"], capture_output=True, check=True).stderr.split()[-1]
    return time.perf_counter() - start, int(peak) >> 10


def fbx() -> None:
    """Reading, by `info`; beside the programs that SMOOTHMAP_EARLIER names, if it is set."""
    folders = [BIN, *map(Path, filter(None, [os.environ.get("SMOOTHMAP_EARLIER")]))]
    positions, faces = large_pair(2500, 1)[1]
    rows = []
    for count in (3, 30):
        places = np.vstack([positions + [2 * k, 0, 0] for k in range(count)])
        triangles = np.vstack([faces + k * len(positions) for k in range(count)])
        GlbWriter(places, triangles).add_spine(50).save("a.glb")
        np.savetxt("same.txt", np.arange(len(places)), "%d")
        run_json("transfer", "a.glb", "a.glb", "--map", "same.txt", "--out", "a.fbx")
        best = [min(measured("info", "a.fbx", folder=folder) for _ in range(3))
                for folder in folders]
        rows.append([f"{len(places):,}", os.path.getsize("a.fbx") / 1e6, *sum(best, ())])
    table(["vertices", "MB", "seconds", "peak, MiB", "earlier, s", "its peak"][:len(rows[0])], rows)


def scaling() -> None:
    rows: list[list[Any]] = []
    for size in LARGE_SIZES:
        mesh, pair = large_pair(*size)[1], LARGE_PAIR
        with Server() as server:
            seconds, summary = timed_refine(pair, "--precise", "--server", server.address)
            estimate = server.events("call")[-1]["estimated_bytes"]
            rows.append([f"{len(mesh[0]):,}", seconds, shares(seconds, summary),
                         server.peak_memory() >> 20, estimate >> 20])
        rows[-1] += [measured("refine", "--precise", *refine_arguments(pair))[1],
                     evaluated(pair)["accuracy"]]
    table(["target's vertices", "seconds", "shares", "server's peak, MiB", "its estimate, MiB",
           "in one process, MiB", "accuracy"], rows)


def transfers() -> None:
    def row(what: str, source: GlbWriter, vertices: int) -> list[Any]:
        command = ["transfer", source.save("source.glb"), "target.ply", "--map", "forward",
                   "--reverse", "reverse", "--out", "out.glb"]
        seconds, peak = sorted(measured(*command) for _ in range(3))[1]
        return [what, f"{vertices:,}", seconds, peak, os.path.getsize("out.glb") / 1e6]

    rows = []
    for size in LARGE_SIZES:
        (positions, faces), target = large_pair(*size)
        timed_refine(LARGE_PAIR, "--precise")
        source = GlbWriter(positions, faces).add_spine(50)
        source.add_morph(np.arange(len(positions)), 0.01 * positions)
        rows.append(row("50 joints and a morph", source, len(target[0])))
        if size != LARGE_SIZES[0]:
            continue
        source, tree = GlbWriter(positions, faces), cKDTree(positions)
        for centre in np.random.default_rng(0).choice(positions, 500):
            near = np.sort(tree.query(centre, len(positions) // 50)[1])
            source.add_morph(near, 0.1 * (positions[near] - centre))
        rows.append(row("500 morphs, each of 2% of the vertices", source, len(target[0])))
    table(["carried", "target's vertices", "seconds", "peak, MiB", "GLB, MB"], rows)


def release() -> None:
    """Against the programs in the folder that SMOOTHMAP_EARLIER names, in turns."""
    if "SMOOTHMAP_EARLIER" not in os.environ:
        return print("skipped: SMOOTHMAP_EARLIER names no earlier build's bin folder\n")
    folders, cast = (Path(os.environ["SMOOTHMAP_EARLIER"]), BIN), DATA / "rigs"

    def rig(target: Path) -> list[Any]:
        return ["transfer", cast / "source_biped.glb", target, "--carry", "skin,animations",
                "--out", "rigged.glb"]

    def row(what: str, commands: list[list[Any]], *servers: Server) -> list[Any]:
        flags = [["--server", server.address] for server in servers] or [[], []]
        runs = np.array([[measured(*command, *own, folder=folder)
                          for folder, own in zip(folders, flags)] for command in commands])
        before, now = np.median(runs[:, :, 0], 0)
        peaks = runs[:, :, 1].max(0) + ([server.peak_memory() >> 20 for server in servers] or 0)
        return [what, before, now, before / now, *peaks.astype(int)]

    rows = [row("a rig, cold", [rig(target) for target in bipeds()])]
    with Server(folder=folders[0]) as old, Server() as new:
        row("", [rig(cast / "dog.glb")], old, new)
        rows.append(row("a rig, by a server that has seen the source",
                        [rig(target) for target in bipeds()], old, new))
    pairs = pairs_of("nonisometric")
    for what, count in (("`refine`, cold", 3), ("the same without landmarks", 2)):
        rows.append(row(what, [["refine", *refine_arguments(pair[:count])] for pair in 2 * pairs]))
    table(["run", "earlier build, s", "this one, s", "times as fast", "earlier peak, MiB",
           "this one's, MiB"], rows)


def published() -> None:
    rows = []
    for name in ("topkids", "scans", "scape", "smal"):
        scores = json.loads(subprocess.check_output(
            [sys.executable, "-B", SHARED / "yardstick/published.py", name, "--", BIN / "smoothmap",
             "refine"]).splitlines()[-1])
        rows.append([f"`{name}`", *scores.values()])
    table(["set", *(key.replace("_", " ") for key in scores)], rows)


def glue() -> None:
    """Against --keep-fused, in turns; by whether `info` calls either mesh fused."""
    def seems_fused(path: Path) -> bool:
        return bool(run_json("info", path)["glue"])

    listed = {name: [[DATA / "published" / name / f"{mesh}.ply" for mesh in line.split()]
                     for line in open(DATA / "published" / name / "pairs.txt")][::every]
              for name, every in (("topkids", 1), ("scans", 1), ("scape", 12), ("smal", 12))}
    listed["nonisometric"] = [pair[:2] for pair in pairs_of("nonisometric")]
    rows = []
    for name, pairs in listed.items():
        ratios: dict[bool, list[float]] = {False: [], True: []}
        for pair in pairs:
            turns = [[timed_refine(pair, *flags)[0] for flags in ((), ("--keep-fused",))]
                     for _ in range(3)]
            opening, keeping = np.min(turns, 0)
            ratios[any(map(seems_fused, pair))].append(opening / keeping)
        rows += [[f"`{name}`", "yes" if fused else "no", len(own), np.mean(own), max(own)]
                 for fused, own in ratios.items() if own]
    table(["set", "seems fused", "pairs", "times as long", "at most"], rows)
    found = in_process("GlueOf")
    searches = {b["vertices"]: b["handles"] for b in found}
    table(["vertices", "handles", "with its proxy, ms", "with none, ms"],
          ([f"{int(vertices):,}", f"{round(handles):,}",
            *(round(b["real_time"]) for b in found if b["vertices"] == vertices)]
           for vertices, handles in searches.items()))


def rigs() -> None:
    scorer = [sys.executable, "-B", str(SHARED / "yardstick/rigs.py"), "--data", str(DATA / "rigs")]
    for command in scorer, [*scorer, "--landmarks"]:
        subprocess.run([*command, "--", BIN / "smoothmap"], check=True)


def with_shapes(path: Path, chosen: Callable[[list[str]], list[str]], out: str) -> str:
    """A copy of a GLB file that has only some of its morph targets."""
    glb = Glb(path)
    for mesh in glb.json["meshes"]:
        names = mesh.get("extras", {}).get("targetNames", [])
        kept = [names.index(name) for name in chosen(names)] if names else []
        for holder, key in ((mesh, "weights"), (mesh.get("extras", {}), "targetNames"),
                            *((primitive, "targets") for primitive in mesh["primitives"])):
            if key in holder:
                holder[key] = [holder[key][place] for place in kept]
    writer = GlbWriter(glb.positions, glb.faces)
    writer.json, writer.chunks, writer.size = glb.json, [glb.binary], len(glb.binary)
    return str(writer.save(out))


def faces() -> None:
    scorer = [sys.executable, "-B", f"{SHARED}/yardstick/faces.py", "--data", f"{DATA}/faces"]
    for command in scorer, [*scorer, "--landmarks"]:
        subprocess.run([*command, "--", BIN / "smoothmap"], check=True)
    whole = DATA / "parts/real/brunette-t.glb"
    sources = {1: with_shapes(whole, lambda _: ["jawOpen"], "1.glb"),
               52: with_shapes(whole, lambda names: names[-52:], "52.glb")}
    # In turns, so that a drift in the machine's speed falls on both.
    turns = [[measured("transfer", source, DATA / "faces/ict_bare.glb", "--carry", "morphs",
                       "--out", f"out{count}.glb")[0] for count, source in sources.items()]
             for _ in range(5)]
    seconds, rows = np.median(turns, 0), []
    for place, count in enumerate(sources):
        out = Glb(f"out{count}.glb")
        stored = [out.json["accessors"][target["POSITION"]] for target in out.primitive["targets"]]
        moved = [one.get("sparse", one if "bufferView" in one else {}).get("count", 0)
                 for one in stored]
        rows.append([count, seconds[place], seconds[place] / seconds[0],
                     100 * np.mean(moved) / len(out.positions)])
    table(["shapes", "seconds", "times one", "vertices stored a shape, %"], rows)


def clothes() -> None:
    subprocess.run([sys.executable, "-B", SHARED / "yardstick" / "garments.py", "--data", GARMENTS,
                    "--", BIN / "smoothmap", "--in-place"], check=True)
    woman, man = GARMENTS / "woman.glb", GARMENTS / "heavy_man.glb"
    bare = write_ply(Path("bare.ply"), Glb(woman).positions, Glb(woman).faces)
    jobs: dict[str, list[Any]] = {
        "a rig, from one body to the other": [man, bare],
        "the largest garment": [man, GARMENTS / "suit.glb", "--in-place"]}
    for side in 100, 317:
        gown = tube([0, 0.1, 0.02], [0, -0.7, 0.02], lambda along, _: 0.17 + 0.15 * along, side,
                    side)
        jobs[f"a gown of {side * side:,} vertices"] = [woman, write_ply(Path(f"{side}.ply"),
                                                                        *gown), "--in-place"]
    turns = [[measured("transfer", *job, "--out", "out.glb") for job in jobs.values()]
             for _ in range(7)]
    table(["job", "seconds", "peak, MiB"],
          ([name, *row] for name, row in zip(jobs, np.median(turns, 0))))
    table(["garment", "refitted to", "inside its own body, %", "inside the new one, %",
           "warnings"], refit_rows())


def clips() -> None:
    table(["target", "bones paired", "limbs, degrees", "soles, %", "at worst", "warnings"],
          retarget_rows())


def fits() -> None:
    for suite, part in (("heads", "target"), ("partial", "source"), ("pfarm", "source")):
        subprocess.run([sys.executable, "-B", SHARED / "yardstick" / "fit.py", suite, "--",
                        BIN / "smoothmap", "--partial", part, "--quiet"], check=True)
    heads = DATA / "fit" / "heads"
    template, marks = heads / "template.obj", heads / "whole_0.landmarks"

    def wrap(scan: Path) -> tuple[float, int]:
        return sorted(measured("transfer", template, scan, "--landmarks", marks, "--partial",
                               "target", "--wrap", "--out", "wrapped.obj") for _ in range(3))[1]

    scan, rows = read_triangles(heads / "whole_0.ply"), []
    for _ in range(4):
        rows.append([f"{len(scan[0]):,}", *wrap(write_ply(Path("scan.ply"), *scan))])
        scan = subdivided(*scan) if len(rows) < 4 else scan
    table(["scan's vertices", "seconds", "peak, MiB"], rows)


def doors() -> None:
    """A rigged transfer through the RPC, and the viewer, on a small and a large scan."""
    from browser import Page, Viewer
    from rpc import smoothmap

    source, transfers, views = DATA / "character" / "character.glb", [], []
    for target in (DATA / "character" / f"child_{size}.ply" for size in ("20k", "200k")):
        with Server() as server, smoothmap.Client(server.address) as client:
            times = [timeit(lambda: client.transfer(source, target), number=1) for _ in range(2)]
            alone = measured("transfer", source, target, "--out", "a.glb")[0]
            transfers.append([target.name, alone, *times, server.peak_memory() >> 20,
                              server.events("call")[0]["estimated_bytes"] >> 20])
        with Viewer(source, target) as viewer, Page(viewer.url, Path.cwd()) as page:
            page.settled()
            page.one("[value=colours]").click()
            views.append([target.name, page.driver.execute_script(HOVER),
                          timeit(lambda: (page.one("#adopt").click(), page.settled()), number=1)])
    table(["target", "CLI, s", "RPC, cold", "RPC, warm", "server's peak, MiB", "its estimate, MiB"],
          transfers)
    table(["target", "a pointer move, ms", "from new landmarks to their map and result, s"], views)


def growth() -> None:
    rows = []
    for size in ((1250, 1), (2500, 1), (5000, 1), (3100, 2), (6200, 2), (3100, 3)):
        vertices = len(large_pair(*size)[1][0])
        rows.append([f"{vertices:,}", timed_refine(LARGE_PAIR, repeats=3)[0],
                     timed_refine(LARGE_PAIR[:2], repeats=3)[0]])
    table(["target's vertices", "seconds", "without landmarks"], rows)


def bakes() -> None:
    table(["baked", "all over", "along the seams", "on the mirrored chart", "with no map"],
          bake_rows())


def batches() -> None:
    table(["run", "seconds", "of the processors", "of the first"], batch_rows())


PARTS: dict[Callable[[], None], bool] = {  # and whether each needs the real meshes
    quality: True, trust: True, speed: True, kernels: False, large: True, scaling: False,
    hulls: False, parts: True, rigs: True, fits: True, transfers: False, release: True,
    growth: False, doors: True, published: True, glue: True, faces: True, clothes: True,
    clips: True, fbx: False, bakes: False, batches: True}

if __name__ == "__main__":
    if unknown := set(sys.argv[1:]) - {part.__name__ for part in PARTS}:
        sys.exit(f"no part is named {unknown.pop()}")
    with tempfile.TemporaryDirectory() as scratch:
        os.chdir(scratch)
        for part, needs_data in PARTS.items():
            if len(sys.argv) > 1 and part.__name__ not in sys.argv:
                continue
            print(f"## {part.__name__}\n", flush=True)
            if needs_data and not DATA.is_dir():
                print(f"skipped: the real meshes are not in {SHARED}\n")
            else:
                part()
