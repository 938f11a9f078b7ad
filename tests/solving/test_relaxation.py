"""What keeps a smoothly started flow going, and what shortens its steps."""

from dataclasses import replace
from importlib.resources import files

import numpy as np
import pandas as pd
import pytest

from finfoam.cases import CaseSpec, find_openfoam
from finfoam.cases.recipe import FLOW_RULE
from finfoam.postprocess import read_case
from finfoam.postprocess.convergence import trend
from finfoam.solving import solve_case
from finfoam.solving.relaxation import longest_rest, only_pauses, zigzags
from finfoam.studies import load_study
from finfoam.studies.resolve import resolve

ALLOWED = 0.007
RULE = replace(FLOW_RULE, allowed_errors=(ALLOWED, 2 * ALLOWED))
# Per cent from the limit of dp, every five iterations, from solves that were run far longer.
CREST_OF_ROUND_PINS = [5.7, -0.9, 0.5, 0.6, 0.8, 1.2, 1.3, 1.05]
LULL_OF_LAMINAR_STRIPS = [
    -5.8, -6.9, -6.4, -5.8, -5.0, -4.9, -4.6, -3.8, -3.3, -2.7,
    -2.23, -1.99, -1.85, -1.71, -1.54, -1.37, -1.28, -1.24, -1.21,
]  # fmt: skip
REST_OF_LONG_STRIPS_AT_DRAFT = [-8.3, 16.6, 14.2, 7.4, 3.5, 4.1, 4.3, 4.6, 4.6, 4.0, 4.0, 4.5, 3.8]


def history_of(percent):
    return pd.DataFrame(
        {"iteration": 6 + 5 * np.arange(len(percent)), "dp_Pa": 1 + np.array(percent) / 100}
    )


@pytest.mark.parametrize(
    ("percent", "least"), [(CREST_OF_ROUND_PINS, 35), (LULL_OF_LAMINAR_STRIPS, 25)]
)
def test_a_pause_over_one_per_cent_from_the_limit_does_not_end_the_run(percent, least):
    history = history_of(percent)
    assert trend(history, "dp_Pa", RULE).state == "converged"
    assert only_pauses(history, ALLOWED, least)


@pytest.mark.parametrize("writes", [11, 12, 13])
def test_a_long_rest_after_a_rough_start_does_not_end_the_run(writes):
    history, allowed = history_of(REST_OF_LONG_STRIPS_AT_DRAFT[:writes]), 0.01
    assert not only_pauses(history, allowed, 25)
    assert only_pauses(history, allowed, longest_rest(history, allowed))


@pytest.mark.openfoam
def test_long_blunt_strips_at_draft_are_solved_past_their_rest(tmp_path):
    """dp rests near 156.5 Pa from iteration 26 to 51. From 120 to 300 it stands at 151.8."""
    sizes = {"gap_ratio": 2, "length": 0.032, "row_gap": 2e-3, "offset": 0.25}
    study = load_study(str(files("finfoam.examples") / "strip-experiment.toml"))
    design = study.replace({"sweep": None, "baseline": None, "sink": sizes}).design()
    foam = find_openfoam()
    spec = CaseSpec(resolve(design), design.mesh, design.solver, dialect=foam.dialect)
    solve_case(spec, tmp_path / "case", foam)
    result = read_case(tmp_path / "case")
    assert result.status == "converged"
    assert result.dp == pytest.approx(151.8, rel=0.01)


def test_a_flow_that_starts_at_its_limit_is_not_kept_waiting():
    history = history_of([-0.8, -0.3, 0, 0, 0, 0])
    assert longest_rest(history, ALLOWED) == 0
    assert not only_pauses(history, ALLOWED, 25)


@pytest.mark.parametrize(
    ("swing", "decay", "ripple", "expected"),
    [(1, 1, 0.0035, True), (0.1, 1, 0.0035, False), (0.1, 1, 0, True), (1, 0.7, 0, False)],
)
def test_only_a_lasting_zigzag_that_matters_shortens_the_steps(swing, decay, ripple, expected):
    assert zigzags(history_of(swing * (-decay) ** np.arange(7)), ripple) is expected
