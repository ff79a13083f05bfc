"""Time `load_path` against OpenSeesPy's corotational beams, on Lee's frame and on a leaning 20 × 5 frame.

Usage: paths.py [--search] [POINTS.csv]

OpenSeesPy's quickest run within each error counts. Its best steps, solver and tolerance for each mesh are
kept in path_settings.csv; --search finds them again, which takes some minutes. POINTS.csv gets the points
for a chart of error against time.
"""

import argparse
import csv
import os
from collections.abc import Callable, Iterator
from functools import partial
from itertools import pairwise, product
from pathlib import Path
from time import process_time
from typing import Any, NamedTuple

import numpy as np
import openseespy.opensees as ops
from baseline import grid
from page import Point, duration, ratio, table, write_points

import frame2d as f2

Model = dict[str, Any]

SETTINGS = Path(__file__).with_name("path_settings.csv")
# The quickest of this many runs counts.
REPEATS = 5
TOLS = 1e-2, 1e-4, 1e-6, 1e-8
DEFAULT_TOL = 1e-6
# Errors are taken against frame2d's answer at this tol. That OpenSeesPy converges on it is the check.
FINEST_TOL = 1e-10
SYSTEMS = "ProfileSPD", "BandGeneral", "SparseSYM"
# The lengths of a correction at which OpenSeesPy's Newton iteration stops.
PRECISIONS = 1, 0.1, 1e-3
# A run stands for its mesh on the chart if its error is within this many times the mesh's own.
NEAR = 1.2

LEE: Model = {
    "nodes": {"A": [0, 0], "B": [0, 120], "C": [24, 120], "D": [120, 120]},
    "sections": {"bar": {"E": 720, "A": 6, "I": 2}},
    "members": {
        start + end: {"start": start, "end": end, "section": "bar"} for start, end in pairwise("ABCD")
    },
    "supports": {"A": "pinned", "D": "pinned"},
    "loads": [{"node": "C", "fx": 0, "fy": -1}],
}
# OpenSeesPy is steered by the drop of the loaded point. That turns back after the first number, and is about
# the second at the limit. frame2d is told neither.
LEE_TRAVEL, LEE_DROP = 60.0, 48.7
LEE_SHORT_STEP = 0.2

STOREYS, BAYS, LEAN = 20, 5, 1 / 200
TOP = f"n{STOREYS}_0"
DRIFT = 3.5 * STOREYS / 20


def leaning() -> Model:
    model = grid(STOREYS, BAYS)
    model["nodes"] = {name: [x + LEAN * y, y] for name, (x, y) in model["nodes"].items()}
    return model


def lee_by_frame2d(tol: float) -> float:
    return f2.load_path(f2.Frame.from_dict(LEE), tol=tol).critical


def drift_by_frame2d(model: Model, tol: float) -> float:
    return f2.load_path(f2.Frame.from_dict(model), until={"node": TOP, "ux": DRIFT}, tol=tol).end.factor


def build(model: Model, pieces: dict[str, int], system: str, precision: float) -> dict[str, int]:
    """Put the model into OpenSees, with that many elements in each member. Returns the nodes' tags."""
    ops.wipe()
    ops.model("basic", "-ndm", 2, "-ndf", 3)
    ops.geomTransf("Corotational", 1)
    tags = {name: i for i, name in enumerate(model["nodes"], 1)}
    for name, (x, y) in model["nodes"].items():
        ops.node(tags[name], float(x), float(y))
    nodes, elements = len(tags), 0
    for name, member in model["members"].items():
        (x0, y0), (x1, y1) = model["nodes"][member["start"]], model["nodes"][member["end"]]
        count, section = pieces[name], model["sections"][member["section"]]
        for i in range(1, count):
            ops.node(nodes + i, x0 + (x1 - x0) * i / count, y0 + (y1 - y0) * i / count)
        chain = [tags[member["start"]], *range(nodes + 1, nodes + count), tags[member["end"]]]
        nodes += count - 1
        A, E, I = (float(section[key]) for key in "AEI")
        for start, end in pairwise(chain):
            elements += 1
            ops.element("elasticBeamColumn", elements, start, end, A, E, I, 1)
    for name, support in model["supports"].items():
        ops.fix(tags[name], 1, 1, int(support == "fixed"))
    ops.timeSeries("Linear", 1)
    ops.pattern("Plain", 1, 1)
    for load in model["loads"]:
        ops.load(tags[load["node"]], float(load["fx"]), float(load["fy"]), 0.0)
    ops.constraints("Plain")
    ops.numberer("Plain" if system == "SparseSYM" else "RCM")  # the sparse solver orders for itself
    ops.system(system)
    ops.test("NormDispIncr", precision, 25)
    ops.algorithm("Newton")
    return tags


def factors_along(node: int, freedom: int, increments: list[float]) -> Iterator[float]:
    """The load factor after each increment of a displacement, for as long as OpenSees converges."""
    for i, increment in enumerate(increments):
        ops.integrator("DisplacementControl", node, freedom, increment)
        if i == 0:
            ops.analysis("Static")
        if ops.analyze(1):
            return
        yield ops.getLoadFactor(1)


def vertex(before: float, middle: float, after: float) -> float:
    """The top of the parabola through three equally spaced values."""
    return middle - (after - before) ** 2 / (8 * (before - 2 * middle + after))


def build_lee(elements: int, system: str, precision: float) -> int:
    """With elements of one length. Returns the tag of the loaded node."""
    pieces = {"AB": elements // 2, "BC": elements // 10, "CD": 4 * elements // 10}
    return build(LEE, pieces, system, precision)["C"]


def lee_in_equal_steps(elements: int, steps: int, system: str, precision: float) -> float:
    """It goes on until the load falls, as one must who does not know where the limit is."""
    factors = [0.0]
    for factor in factors_along(build_lee(elements, system, precision), 2, [-LEE_TRAVEL / steps] * steps):
        factors.append(factor)
        if len(factors) > 2 and factor < factors[-2]:
            return vertex(*factors[-3:])
    return float("nan")


def lee_told_where(elements: int, steps: int, system: str, precision: float) -> float:
    """It strides to just before the limit, and takes two short steps across it."""
    increments = [-(LEE_DROP - LEE_SHORT_STEP) / steps] * steps + [-LEE_SHORT_STEP] * 2
    factors = list(factors_along(build_lee(elements, system, precision), 2, increments))
    return vertex(*factors[-3:]) if len(factors) == len(increments) else float("nan")


def drift_by_opensees(model: Model, elements: int, steps: int, system: str, precision: float) -> float:
    """With that many elements in a column. A beam has little axial force, and gets half as many."""
    members = model["members"].items()
    pieces = {name: elements if each["section"] == "column" else elements // 2 for name, each in members}
    factors = list(factors_along(build(model, pieces, system, precision)[TOP], 1, [DRIFT / steps] * steps))
    return factors[-1] if len(factors) == steps else float("nan")


class Run(NamedTuple):
    """Its error is taken as no less than `least_error`."""

    program: str
    settings: str
    compute: Callable[[], float]
    least_error: float = 0.0


class Rival(NamedTuple):
    """OpenSeesPy's settings, and the error that its mesh has with fine steps."""

    elements: int
    steps: int
    system: str
    precision: float
    of_mesh: float


class Timed(NamedTuple):
    run: Run
    seconds: float
    error: float


def timed(run: Run, exact: float) -> Timed:
    begun = process_time()
    answer = run.compute()
    seconds = process_time() - begun
    return Timed(run, seconds, float(np.maximum(abs(answer / exact - 1), run.least_error)))


class Job(NamedTuple):
    """`rival` takes one each of `meshes`, `steps`, SYSTEMS and PRECISIONS. It is compared at `errors`.

    At the last of those, frame2d is to be `target` times as fast.
    """

    name: str
    ours: Callable[[float], float]
    rival: Callable[[int, int, str, float], float]
    meshes: tuple[int, ...]
    steps: tuple[int, ...]
    errors: tuple[float, ...]
    target: float | None = None


def jobs() -> list[Job]:
    meshes, errors = (20, 60, 150, 160, 500, 1500, 1600), (1e-4, 1e-6)
    model = leaning()
    return [
        Job(
            "Lee's first limit",
            lee_by_frame2d,
            lee_in_equal_steps,
            meshes,
            (10, 15, 25, 40, 60, 100),
            errors,
            30,
        ),
        Job("The same, told where", lee_by_frame2d, lee_told_where, meshes, (2, 3, 6, 12, 24, 48), errors),
        Job(
            f"{STOREYS} × {BAYS} to a drift of 1/20",
            partial(drift_by_frame2d, model),
            partial(drift_by_opensees, model),
            (4, 8, 16, 24, 26, 28, 32),
            (1, 2, 4),
            (1e-4,),
            1,
        ),
    ]


def run_of(job: Job, rival: Rival) -> Run:
    *settings, of_mesh = rival
    words = "{} elements, {} steps, {}, corrections under {:g}".format(*settings)
    return Run("OpenSeesPy", words, partial(job.rival, *settings), of_mesh)


def best_on_mesh(job: Job, elements: int, exact: float) -> list[Rival]:
    """The quickest settings that keep near the mesh's own error, and those that meet each of `job.errors`.

    A coarse step may happen to cancel the error of the mesh. No run gets credit for that.
    """
    of_mesh = abs(job.rival(elements, 2 * job.steps[-1], SYSTEMS[0], 1e-5) / exact - 1)
    bounds = [NEAR * of_mesh, *(error for error in job.errors if of_mesh <= error < 2 * of_mesh)]
    best: dict[float, tuple[float, Rival]] = {}
    for steps in job.steps:
        for system, precision in product(SYSTEMS, PRECISIONS):
            rival = Rival(elements, steps, system, precision, of_mesh)
            tried = timed(run_of(job, rival), exact)
            for bound in bounds:
                if tried.error <= bound and (bound not in best or tried.seconds < best[bound][0]):
                    best[bound] = tried.seconds, rival
        if len(best) == len(bounds):  # more steps would only take longer
            break
    return list(dict.fromkeys(rival for _, rival in best.values()))


def search() -> None:
    with SETTINGS.open("w", newline="", encoding="utf-8") as file:
        writer = csv.writer(file, lineterminator="\n")
        writer.writerow(["job", *Rival._fields])
        for job in jobs():
            exact = job.ours(FINEST_TOL)
            for elements in job.meshes:
                writer.writerows([job.name, *rival] for rival in best_on_mesh(job, elements, exact))


def rivals(job: Job) -> Iterator[Rival]:
    """Those that the last search kept."""
    rows = csv.reader(SETTINGS.read_text(encoding="utf-8").splitlines())
    for name, elements, steps, system, precision, of_mesh in rows:
        if name == job.name:
            yield Rival(int(elements), int(steps), system, float(precision), float(of_mesh))


def measured(job: Job) -> list[Timed]:
    """The programs take turns, so that a busy machine slows both."""
    exact = job.ours(FINEST_TOL)
    runs = [Run("frame2d", f"tol {tol:g}", partial(job.ours, tol)) for tol in TOLS]
    runs += [run_of(job, rival) for rival in rivals(job)]
    rounds = [[timed(run, exact) for run in runs] for _ in range(REPEATS)]
    return [min(repeats, key=lambda each: each.seconds) for repeats in zip(*rounds, strict=True)]


def row(job: Job, results: list[Timed], allowed: float, tol: float) -> list[object]:
    """frame2d at that `tol`, against the rival's quickest run within the `allowed` error."""
    ours = next(each for each in results if each.run.settings == f"tol {tol:g}")
    name = f"{job.name}, within {allowed:.0e}, at tol {tol:.0e}"
    start = [name, duration(ours.seconds), f"{ours.error:.0e}"]
    # At its own finer error, frame2d should also keep up with a rival that is allowed a coarser one.
    target = f"≥ {job.target if allowed == job.errors[-1] else 1:g}" if job.target else ""
    within = [each for each in results if each.run.program != "frame2d" and each.error <= allowed]
    if not within or ours.error > allowed:
        return [*start, None, None, "too inexact", target]
    rival = min(within, key=lambda each: each.seconds)
    return [*start, duration(rival.seconds), rival.run.settings, ratio(rival.seconds / ours.seconds), target]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("points", nargs="?", type=Path, help="a CSV file for the chart's points")
    parser.add_argument("--search", action="store_true", help=f"first rewrite {SETTINGS.name}")
    options = parser.parse_args()
    ops.logFile(os.devnull, "-noEcho")  # settings that fail are part of the search
    if options.search:
        search()
    rows, points = [], []
    for job in jobs():
        results = measured(job)
        for allowed in job.errors:
            rows += [row(job, results, allowed, tol) for tol in dict.fromkeys([allowed, DEFAULT_TOL])]
        points += [Point(job.name, *each.run[:2], each.seconds, each.error) for each in results]
    print(table("Job|frame2d|frame2d's error|OpenSeesPy|Its settings|Ratio|Target", rows))
    if options.points:
        write_points(options.points, points)


if __name__ == "__main__":
    main()
