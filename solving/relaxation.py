"""How long the steps of a steady flow's iteration are, and when it may end."""

from collections.abc import Callable

import numpy as np
import pandas as pd

from finfoam.cases import supervision
from finfoam.cases.recipe import ErrorEstimate, allowed_error
from finfoam.postprocess.convergence import range_over
from finfoam.solving.building import Case
from finfoam.solving.stage_run import StageRun

# Writes kept of an oscillating flow, on which the heat is then solved.
_KEPT = 8
# For the velocity. It halves the iterations; if dp zigzags, the case's own 0.9 is used instead.
_FAST_FACTOR = 0.95
# From a start close to the answer, steps this long settle the wake and damp its swings. But the
# wall layers then creep. So a flow that must stand still is quicker without them, as is a draft
# mesh, whose start is rough.
_BOLD_FACTOR = 0.985
# With the case's own factor the steps are short, and a crest lasts this many of them.
_LONGEST_CREST = 35
# A start is rough if dp then moves by this many times its allowed error. Without the bold steps,
# long blunt strips can rest for 40 iterations after one, 4 % from their limit.
_ROUGH, _LONGEST_REST = 5, 50


def relax(case: Case, run: StageRun, state: Callable[[], str], *, warm: bool = False) -> None:
    """Iterate with little damping for as long as that does well, and then with the case's own.

    A `warm` run starts from a solved flow, on the mesh that gives the answer.
    """
    spec = case.record.spec
    allowed = allowed_error(spec) if warm else 0.0
    takes_long_steps = spec.orthogonal and not case.record.cautious
    is_bold = takes_long_steps and allowed > 0 and spec.mesh.quality != "draft"

    def verdict() -> str:
        now = state()
        if now != "converged" or not allowed:
            return now
        least = ErrorEstimate.least_window if takes_long_steps else _LONGEST_CREST
        if not is_bold:
            least = max(least, longest_rest(run.history, allowed))
        return "unconverged" if only_pauses(run.history, allowed, least) else now

    if takes_long_steps:
        ripple = allowed / 2 if is_bold else 0.0
        with supervision.relaxed_by(case.flow, _BOLD_FACTOR if is_bold else _FAST_FACTOR):
            run.solve_until(
                lambda: verdict() != "unconverged" or zigzags(run.history, ripple), keep=_KEPT
            )
    if not run.times or verdict() != "converged":
        # The high relaxation factor can itself cause a swing. So a swing is put down to the flow
        # only when the case's own factor has had as many iterations again to damp it.
        earliest = 2 * max(run.times, default=0)

        def is_final() -> bool:
            now = verdict()
            return now == "converged" or (now == "oscillating" and run.times[-1] > earliest)

        run.solve_until(is_final, keep=_KEPT)


def longest_rest(history: pd.DataFrame, allowed: float) -> int:
    """The iterations for which dp may rest after a rough start; 0 after a smooth one."""
    moved = range_over(history, "dp_Pa", history["iteration"].iloc[-1])
    return _LONGEST_REST if moved > _ROUGH * allowed else 0


def only_pauses(history: pd.DataFrame, allowed: float, least: int) -> bool:
    """Whether dp moved too far over the second half of the run, or over `least` iterations.

    A smooth start leaves no ripples to keep a run going through a slow crest or a lull in a drift.
    So it is watched for longer than the stopping rule asks.
    """
    span = max(least, history["iteration"].iloc[-1] // 2)
    return ErrorEstimate.of_range * range_over(history, "dp_Pa", span) >= allowed


def zigzags(history: pd.DataFrame, ripple: float = 0.0) -> bool:
    """Whether dp keeps turning back, in steps above `ripple` of it that do not shrink much."""
    dp = history["dp_Pa"].to_numpy(float)[-7:]
    if len(dp) < 7:
        return False
    steps = np.diff(dp)
    turns = np.count_nonzero(steps[1:] * steps[:-1] < 0)
    before, since = abs(steps).reshape(2, 3).max(axis=1)
    return bool(turns >= 3 and since > max(0.6 * before, ripple * abs(dp[-1])))
