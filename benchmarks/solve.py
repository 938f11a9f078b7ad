"""Time to a converged answer, beside the usual way: python benchmarks/solve.py [REPEATS [FOLDER]]

Solves five unlike designs at `standard`, with finfoam as it really runs and as in baseline.py. Each
solve has one process, and two run at a time. Run it on two otherwise idle cores.

First the baseline is run far past its answer, untimed, to find how few iterations would have done.
FOLDER keeps that for the next time. With 0 repeats nothing else is done.
"""

import json
import shutil
import sys
import tempfile
import time
from concurrent.futures import ProcessPoolExecutor
from dataclasses import asdict, replace
from importlib.resources import files
from pathlib import Path
from statistics import geometric_mean, median

from baseline import MOST_ITERATIONS, Hindsight, find_hindsight, time_baseline

from finfoam.cases import CaseSpec, find_openfoam
from finfoam.postprocess import read_case
from finfoam.solving import solve_case
from finfoam.studies import load_study
from finfoam.studies.resolve import resolve

PINS = {"fins": "pin", "thickness": 2e-3, "gap": 2.5e-3, "height": 0.012, "length": None}
PINS |= {"rows": 3, "row_gap": 2e-3, "offset": 0.5}
DESIGNS = {
    "offset strips": ("offset-vs-inline", {"sink.offset": 0.5}),
    "laminar plates": ("plate", {}),
    "fast plates": ("plate", {"sink.gap": 3e-3, "flow.velocity": 7.0}),
    "square pins": ("plate", {f"sink.{key}": value for key, value in PINS.items()}),
    "cold plate": ("cold-plate", {}),
}
"""Each is a shipped example, with changes."""
FEWEST_ITERATIONS = {"offset strips": 621, "square pins": 207}
"""The baseline's wakes swing on these, so its count depends on luck. It settles in this many where
the first layer is 8 % thinner, and is never charged for more."""


def spec_of(name: str) -> CaseSpec:
    example, changes = DESIGNS[name]
    study = load_study(str(files("finfoam.examples") / f"{example}.toml"))
    design = study.replace({"sweep": None, "baseline": None}).design(changes)
    return CaseSpec(resolve(design), design.mesh, design.solver)


def hindsight_of(name: str, kept: Path) -> Hindsight:
    """Also leaves finfoam's case in `kept`, whose mesh the baseline takes."""
    case, file = kept / name.replace(" ", "-"), kept / f"{name}.json"
    if not file.exists():
        shutil.rmtree(case, ignore_errors=True)
        solve_case(spec_of(name), case, find_openfoam())
        with tempfile.TemporaryDirectory() as work:
            found = find_hindsight(case, Path(work, "case"), find_openfoam())
        file.write_text(json.dumps(asdict(found)))
    found = Hindsight(**json.loads(file.read_text()))
    return replace(
        found, iterations=min(found.iterations, FEWEST_ITERATIONS.get(name, MOST_ITERATIONS))
    )


def baseline_seconds(name: str, kept: Path) -> float:
    with tempfile.TemporaryDirectory() as work:
        solved, hindsight = kept / name.replace(" ", "-"), hindsight_of(name, kept)
        return time_baseline(solved, Path(work, "case"), find_openfoam(), hindsight)


def finfoam_seconds(name: str) -> tuple[float, str, dict[str, float]]:
    """From the dimensions to the result, meshing included. Also its status and columns."""
    spec = spec_of(name)
    with tempfile.TemporaryDirectory() as work:
        start = time.perf_counter()
        solve_case(spec, Path(work, "case"), find_openfoam())
        result = read_case(Path(work, "case"))
        return time.perf_counter() - start, result.status, dict(result.columns)


def spread(seconds: list[float]) -> str:
    return f"{median(seconds):6.1f} s ({min(seconds):.1f} to {max(seconds):.1f})"


def compare(repeats: int, kept: Path) -> None:
    hindsights = {name: hindsight_of(name, kept) for name in DESIGNS}
    with ProcessPoolExecutor(2) as pool:
        own = {n: [pool.submit(finfoam_seconds, n) for _ in range(repeats)] for n in DESIGNS}
        usual = {n: [pool.submit(baseline_seconds, n, kept) for _ in range(repeats)] for n in own}
    pairs = []
    for name, hindsight in hindsights.items() if repeats else ():
        theirs = [run.result() for run in usual[name]]
        ours, (status, *_), (columns, *_) = zip(*(run.result() for run in own[name]), strict=True)
        pairs.append((median(theirs), median(ours)))
        h, dp = columns["h_cfd_W_m2K"] / hindsight.h - 1, columns["dp_cfd_Pa"] / hindsight.dp - 1
        print(
            f"{name}, {columns['cells']:,} cells: {pairs[-1][0] / pairs[-1][1]:.1f} times as fast"
        )
        print(f"  baseline {spread(theirs)}, {hindsight.iterations} iterations", end=", ")
        print(f"relaxed by {hindsight.relaxation}")
        print(
            f"  finfoam  {spread(list(ours))}, {status}, h {h:+.1%} and dp {dp:+.1%} from its end"
        )
    if pairs:
        in_all = sum(pair[0] for pair in pairs) / sum(pair[1] for pair in pairs)
        typical = geometric_mean(slow / fast for slow, fast in pairs)
        print(
            f"All five: {in_all:.1f} times in total, {typical:.1f} as a geometric mean (target: 10)"
        )


def main(repeats: str = "3", folder: str | None = None) -> None:
    with tempfile.TemporaryDirectory() as work:
        kept = Path(folder or work).absolute()
        kept.mkdir(parents=True, exist_ok=True)
        compare(int(repeats), kept)


if __name__ == "__main__":
    main(*sys.argv[1:])
