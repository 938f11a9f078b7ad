"""Does a run that stops stay put? python benchmarks/stopping.py [FIRST [LAST [QUALITY]]]

Solves 48 designs as `finfoam run` does. Each is then solved on for at least twice as many
iterations again, and until it stands still to 0.1 %. The designs are drawn at random, among those
with small meshes. Since most of those are laminar, the last 18 are drawn among turbulent ones, and
the last 12 are long blunt strips, which settle most slowly. None of them had a part in choosing
the stopping rule.
"""

import random
import sys
import tempfile
from collections.abc import Iterator
from dataclasses import replace
from itertools import count, islice
from pathlib import Path

import pandas as pd

from finfoam.cases import CaseSpec, find_openfoam, supervision
from finfoam.cases.recipe import FLOW_RULE, HEAT_RULE
from finfoam.postprocess import read_case
from finfoam.postprocess.convergence import state_of
from finfoam.solving import solve_case
from finfoam.solving.building import Case
from finfoam.solving.heat import solve_heat, temperatures
from finfoam.solving.relaxation import relax
from finfoam.solving.stage_run import SolveOptions, StageRun
from finfoam.studies import load_study
from finfoam.studies.resolve import resolve

DESIGNS, FIRST_TURBULENT, FIRST_LONG, SEED, MOST_CELLS = 48, 30, 36, 2, 75_000
LEAST_MORE, MOST_MORE = 100, 300
KINDS = ("plate", "inline", "offset", "round", "plate", "offset", "square", "liquid", "fan", "gap")


def drawn(kind: str, dice: random.Random) -> dict[str, dict[str, object]]:
    """A study of one design, with sizes and speed spread evenly in their logarithms."""

    def between(low: float, high: float) -> float:
        return float(f"{low * (high / low) ** dice.random():.2g}")

    thickness, gap, speed = between(0.4e-3, 2.5e-3), between(1.2e-3, 5e-3), between(0.7, 12)
    sink = {"fins": "plate", "length": between(0.015, 0.1)}
    flow: dict[str, object] = {"velocity": speed}
    if kind in ("inline", "offset"):
        sink = {"fins": "strip", "length": between(3e-3, 0.012), "row_gap": between(5e-4, 3e-3)}
        sink |= {"rows": dice.choice([2, 3]), "offset": 0.5 * (kind == "offset")}
    elif kind == "long":
        thickness = between(1e-3, 2.5e-3)
        gap, flow = thickness * between(1.3, 2.5), {"velocity": between(5, 12)}
        sink = {"fins": "strip", "length": between(0.015, 0.04), "row_gap": between(1e-3, 3e-3)}
        sink |= {"rows": 2, "offset": dice.choice([0, 0.25, 0.25, 0.5])}
    elif kind in ("round", "square"):
        thickness = between(1.5e-3, 3e-3)
        sink = {"fins": "pin", "shape": kind, "row_gap": between(1.5e-3, 4e-3)}
        sink |= {"rows": dice.choice([2, 3]), "offset": dice.choice([0, 0.5])}
    elif kind == "liquid":
        gap, flow = gap / 2, {"fluid": "water", "velocity": speed / 30}
    height = round(gap * between(1.5, 8), 4)
    if kind == "fan":
        most = 2 * speed * 8 * (gap + thickness) * height
        flow = {"fan": {"max_flow": most, "max_pressure": 5 * speed**2 + 10}}
    sink |= {"thickness": thickness, "gap": gap, "height": height, "base": 2e-3}
    sink |= {"count": 1 if kind == "gap" else 8}
    sink |= {"material": dice.choice(["aluminium-6063", "copper-c110"])}
    load = {"power": 40.0 if kind == "liquid" else 1.0}
    return {
        "sink": sink,
        "duct": {"tip_clearance": height / 4} if kind == "gap" else {},
        "flow": {"temperature": 300.0, **flow},
        "heat": dice.choice([load, {"base_temperature": 330.0}]),
    }


def designs(quality: str) -> Iterator[tuple[str, CaseSpec]]:
    for number in count():
        kind = KINDS[number % len(KINDS)] if number < FIRST_LONG else "long"
        dice = random.Random(1000 * SEED + number)
        while True:
            design = load_study(drawn(kind, dice) | {"mesh": {"quality": quality}}).designs()[0]
            spec = CaseSpec(resolve(design), design.mesh, design.solver)
            must_be_turbulent = number >= FIRST_TURBULENT
            is_small = spec.cells <= MOST_CELLS * (2 if kind == "gap" or must_be_turbulent else 1)
            if is_small and not (must_be_turbulent and spec.regime.turbulence == "laminar"):
                break
        yield kind, spec


def solved_on(folder: Path, stop: int) -> dict[str, float]:
    """The resistance and dp far past the stop, and how far dp still moved at the end."""
    case = Case.at(folder)
    options = SolveOptions(foam=find_openfoam(), progress=lambda _: None)
    more, still = max(LEAST_MORE, 2 * stop), FLOW_RULE.tightened(2)
    limited = replace(options, max_iterations=max(more, MOST_MORE))
    run, warm = StageRun(case, case.flow, limited, start=stop), temperatures(case)

    def state() -> str:
        is_done = run.times[-1] >= stop + more and state_of(run.history, still) == "converged"
        return "converged" if is_done else "unconverged"

    relax(case, run, state)
    supervision.discard(case.flow, before=run.times[-1])
    tightening = 4 * case.heat.rule.tolerance / HEAT_RULE.tolerance
    heat = solve_heat(case, warm, replace(options, tightening=tightening))[-1]
    dp = run.history["dp_Pa"][run.history["iteration"] >= 0.75 * run.times[-1]]
    return {
        "end": run.times[-1],
        "resistance": float(heat["resistance_K_W"]),
        "dp": dp.mean(),
        "unrest": (dp.max() - dp.min()) / dp.mean() / 2,
    }


def measured(kind: str, spec: CaseSpec) -> dict[str, object]:
    with tempfile.TemporaryDirectory() as work:
        folder = Path(work, "case")
        solve_case(spec, folder, find_openfoam())
        result = read_case(folder)
        row = {"kind": kind, "model": spec.regime.turbulence, "Re": round(result.problem.reynolds)}
        row |= {"cells": result.columns["cells"], "status": result.status}
        if result.status != "converged":
            return row
        stop = int(result.history.query("stage == 'flow'")["iteration"].iloc[-1])
        far = solved_on(folder, stop)
    limit = type(result).derive("cfd", result.problem, far["resistance"], far["dp"], folder=folder)
    shares = {
        "h moved": limit.h / result.h - 1,
        "h stated": result.columns["h_iteration_error"],
        "dp moved": limit.dp / result.dp - 1,
        "dp stated": result.columns["dp_iteration_error"],
        "dp unrest": far["unrest"],
    }
    percent = {name: round(100 * float(share), 2) for name, share in shares.items()}
    return row | {"stop": stop, "end": int(far["end"])} | percent


def main(first: str = "0", last: str = str(DESIGNS), quality: str = "standard") -> None:
    rows = []
    for number, (kind, spec) in islice(enumerate(designs(quality)), int(first), int(last)):
        rows.append(measured(kind, spec))
        print(number, rows[-1], flush=True)
    table = pd.DataFrame(rows).query("status == 'converged'")
    print(f"{len(table)} of {len(rows)} converged, after a median of {table['stop'].median():.0f}")
    for name in ("h", "dp"):
        moved = table[f"{name} moved"].abs()
        within = (moved < table[f"{name} stated"]).sum()
        print(f"{name} moved by at most {moved.max():.2f} %, and by less than stated in {within}")


if __name__ == "__main__":
    main(*sys.argv[1:])
