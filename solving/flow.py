"""Solve the flow on one mesh, and with a fan or a pumping power find its operating point."""

from dataclasses import replace

import numpy as np
import pandas as pd

from finfoam.analytic import pressure_drop
from finfoam.cases import supervision
from finfoam.cases.fields import read_cells
from finfoam.cases.recipe import recipe_for
from finfoam.cases.times import latest_time
from finfoam.core.arrays import Array, Real, plain
from finfoam.core.user_units import told
from finfoam.postprocess.caveats import FAN_MISMATCH
from finfoam.postprocess.convergence import state_of, trend
from finfoam.postprocess.history import Sample
from finfoam.problem import Problem
from finfoam.solving.building import Case
from finfoam.solving.relaxation import relax
from finfoam.solving.stage_run import SolveOptions, StageRun

_FAN_ROUNDS = 8
# A wall shear that moves by less than this over three writes is good enough to size a mesh by.
_SHOWS_Y_PLUS = 0.03


class WrongMeshError(Exception):
    """The flow was stopped early, as its y+ will miss the target. `case` holds its last fields."""

    def __init__(self, case: Case) -> None:
        self.case = case


def solve_flow(
    case: Case, start: dict[str, Array], options: SolveOptions
) -> tuple[Case, list[Sample]]:
    """Returns the case, at its operating point if it has one, and the last run's history."""
    rows = _iterate(case, start, options)
    for _ in range(_FAN_ROUNDS):
        problem, rule = case.record.problem, case.flow.rule
        dp = trend(pd.DataFrame(rows), "dp_Pa", rule).value
        if problem.drive is None or dp <= 0:
            break
        supplied, needed = problem.pressure_balance(dp)
        if abs(supplied / needed - 1) < max(FAN_MISMATCH / 2, rule.tolerance / options.tightening):
            break
        ratio = _operating_flow_ratio(problem, dp)
        start = flow_fields(case)
        start["U"] *= ratio
        start["p"] *= problem.drive.pressure(ratio * problem.flow_rate) / dp
        case = case.rewritten(replace(case.record, velocity=ratio * problem.velocity))
        rows = _iterate(case, start, options)
    return case, rows


def solve_unit(case: Case, options: SolveOptions) -> list[Sample]:
    """Solve a periodic unit's steady flow and temperature together."""
    stage = recipe_for(case.record.spec, case.folder)["unit"]
    supervision.clear(stage)
    run = StageRun(case, stage, options)

    def is_final() -> bool:
        options.progress(f"iteration {run.times[-1]}")
        return state_of(run.history, run.rule) != "unconverged"

    run.solve_until(is_final, keep=1)
    run.finish()
    return run.samples


def flow_fields(case: Case) -> dict[str, Array]:
    """Cell values of the latest flow solution."""
    folder = case.flow.folder
    latest = folder / str(latest_time(folder))
    return {field.name: read_cells(latest / field.name) for field in (folder / "0").iterdir()}


def _iterate(case: Case, start: dict[str, Array], options: SolveOptions) -> list[Sample]:
    """Solve the flow at the case's velocity, from these cell values."""
    stage = case.flow
    supervision.clear(stage)
    supervision.start_from(stage, start, "1")
    run = StageRun(case, stage, options)

    def state() -> str:
        time, dp = run.times[-1], run.samples[-1]["dp_Pa"]
        options.progress(f"flow, iteration {time}: dp {told(float(dp), 'Pa', 4)}")
        if _will_miss_y_plus(run, options):
            raise WrongMeshError(case)
        return state_of(run.history, run.rule)

    try:
        relax(case, run, state, warm=bool(start) and options.max_iterations is None)
    except WrongMeshError:
        run.finish()
        raise
    if state_of(run.history, stage.rule) != "oscillating":
        supervision.discard(stage, before=run.times[-1])
    run.finish()
    return run.samples


def _will_miss_y_plus(run: StageRun, options: SolveOptions) -> bool:
    if options.needs_new_mesh is None or len(run.samples) < 4:
        return False
    shear = run.history["wall_shear_Pa"].to_numpy(float)[-3:]
    moved = float(np.ptp(shear) / shear[-1])  # twice what y+ has, which goes with its root
    return moved < _SHOWS_Y_PLUS and options.needs_new_mesh(run.y_plus(), moved)


def _operating_flow_ratio(problem: Problem, dp: float) -> float:
    """Where the drive meets the analytic system curve, scaled to pass through the CFD's point."""
    assert problem.drive is not None
    scale = dp / pressure_drop(problem)

    def system(flow: Real) -> Real:
        return scale * pressure_drop(replace(problem, velocity=plain(flow / problem.flow_area)))

    return problem.drive.operating_flow(system) / problem.flow_rate
