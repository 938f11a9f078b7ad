"""Bands as a user meets them: in estimates, solved cases, verdicts and searches."""

import numpy as np
import pandas as pd
import pytest
from scipy.stats import t

import finfoam
from finfoam.analytic.record import RigRecord, own_band, prediction_interval, record
from finfoam.analytic.regimes import Likeness
from finfoam.cli import app
from finfoam.validation.record import entries_of, left_out_in_turn

PLATES = {"fins": "plate", "thickness": 1e-3, "gap": 2e-3, "count": 8, "length": 0.04}
STRIPS = PLATES | {"fins": "strip", "thickness": 2e-4, "length": 4e-3, "rows": 12, "offset": 0.5}
PINS = {"fins": "pin", "shape": "round", "thickness": 2e-3, "gap": 3e-3, "count": 8, "rows": 8}
PINS |= {"row_gap": 3e-3, "offset": 0.5}


def study(sink=PLATES, velocity=1.5, **tables):
    return {
        "sink": {"material": "aluminium-6063", "height": 0.01, "base": 2e-3} | sink,
        "flow": {"temperature": 300, "velocity": velocity},
        "heat": {"power": 5},
        "baseline": {},
    } | tables


def estimate(*args, **tables):
    return finfoam.estimate(study(*args, **tables)).iloc[0]


@pytest.mark.parametrize("rigs", [1, 2, 5, 10])
def test_the_interval_is_students_with_two_degrees_for_a_rig(rigs):
    expected = np.expm1(t.ppf(0.95, 2 * rigs) * 0.1)
    assert prediction_interval([0.1] * rigs) == pytest.approx(expected, rel=0.005)


def test_a_band_comes_from_its_own_method_and_regime():
    entries = [
        RigRecord("model", "steady strips", "a", "h", 3, 0.01),
        RigRecord("model", "steady pins", "b", "h", 3, 0.5),
        RigRecord("steady", "steady strips", "c", "h", 3, 0.5),
    ]
    band = own_band("model", Likeness({"steady strips": 1.0}, {}), entries)
    assert band.h == pytest.approx(0.0296, abs=1e-4)
    assert band.dp >= 0.5  # it has no record


def test_a_rig_that_is_left_out_does_not_widen_its_own_band():
    table = pd.DataFrame({"rig": list("abc"), "deviation": [0.01, -0.01, 0.3]}).assign(
        method="model", regime="steady strips", counts_for="h"
    )
    assert list(left_out_in_turn(table)["inside"]) == [True, True, False]


def test_the_shipped_record_is_that_of_the_present_models():
    """After a change to a model, run scripts/record.py."""
    fresh = sorted(entries_of(finfoam.validate()))
    shipped = [entry for entry in record() if entry.method == "model"]
    assert [entry[:-1] for entry in shipped] == [entry[:-1] for entry in fresh]
    assert [e.scatter for e in shipped] == pytest.approx([e.scatter for e in fresh], abs=1e-4)


def test_temperatures_carry_the_band_of_the_resistance():
    row = estimate()
    assert row["regime"] == "laminar plates"
    assert 0.03 < row["h_model_uncertainty"] < 0.2
    rise = 5 * row["resistance_model_K_W"]
    assert row["temperature_model_uncertainty_K"] == pytest.approx(
        rise * row["h_model_uncertainty"]
    )
    assert "band-judged" not in row["note_codes"]


@pytest.mark.parametrize(
    ("measured", "unmeasured", "words"),
    [
        ({}, {"duct": {"tip_clearance": 0.01}}, "bypass"),
        ({}, {"flow": {"temperature": 300, "natural": True}}, "still air"),
        ({}, {"sink": STRIPS | {"rows": 2}}, "few rows"),
        ({"sink": PINS}, {"sink": PINS | {"shape": "diamond"}}, "not round"),
    ],
)
def test_without_evidence_the_band_is_wider_and_says_so(measured, unmeasured, words):
    known, unknown = estimate(velocity=3, **measured), estimate(velocity=3, **unmeasured)
    assert unknown["h_model_uncertainty"] > max(0.2, known["h_model_uncertainty"])
    assert "band-judged" in unknown["note_codes"]
    assert words in unknown["notes"]


@pytest.mark.parametrize("sink", [PLATES, STRIPS, PINS])
def test_the_band_has_no_step_between_regimes(sink):
    speeds = np.geomspace(0.1, 15, 250).tolist()
    table = finfoam.estimate(study(sink, sweep={"flow.velocity": speeds}))
    assert table["regime"].nunique() == 2
    assert table["h_model_uncertainty"].diff().abs().max() < 0.02


def test_a_fan_passes_the_drops_error_on_to_the_heat():
    fixed = estimate()
    driven = estimate(flow={"temperature": 300, "pumping_power": fixed["pumping_power_W"]})
    expected = np.hypot(fixed["h_model_uncertainty"], fixed["dp_model_uncertainty"] / 3)
    assert driven["h_model_uncertainty"] == pytest.approx(expected)


@pytest.mark.parametrize(("counts", "is_level"), [([8, 9], True), ([3, 10], False)])
@pytest.mark.usefixtures("no_pictures")
def test_a_winner_is_called_only_beyond_the_band(tmp_path, counts, is_level):
    from typer.testing import CliRunner

    sink = {key: value for key, value in PLATES.items() if key != "gap"} | {"width": 0.04}
    flow = {"temperature": 300, "pumping_power": 0.01}
    posed = finfoam.load_study(study(sink, flow=flow, sweep={"sink.count": counts}))
    (tmp_path / "study.toml").write_text(posed.to_toml())
    words = ["estimate", str(tmp_path / "study.toml"), "-o", str(tmp_path / "out")]
    printed = CliRunner().invoke(app, words).output
    assert " ±" in printed
    for text in (printed, (tmp_path / "out" / "report.html").read_text()):
        assert ("no clear winner" in text.lower()) == is_level


def test_the_search_does_not_buy_a_small_gain_with_a_wide_band():
    ducted, bypassed = {"duct.tip_clearance": 0, "flow.velocity": 1.5}, {"duct.tip_clearance": 4e-3}
    # The speed at which the model rates the bypassed sink just better than the ducted one.
    aim = {"resistance_model_K_W": {"max": 0.98 * estimate()["resistance_model_K_W"]}}
    speed = {
        "minimise": "flow.velocity",
        "variables": {"flow.velocity": [1, 10]},
        "constraints": aim,
    }
    bypassed |= finfoam.optimise(study(duct={"tip_clearance": 4e-3}, optimise=speed)).values
    search = {"minimise": "resistance_model_K_W", "variables": {"sink.count": {"choices": [8]}}}
    for uncertainty, clearance in (("ignore", 4e-3), ("objective", 0)):
        table = search | {"uncertainty": uncertainty}
        found = finfoam.optimise(study(sweep={"designs": [ducted, bypassed]}, optimise=table))
        assert found.values["duct.tip_clearance"] == clearance


def test_limits_can_be_kept_at_the_bad_end_of_their_band():
    search = {
        "minimise": "flow.velocity",
        "variables": {"flow.velocity": [0.2, 3]},
        "constraints": {"base_temperature_K": {"max": 325}},
    }
    expected = finfoam.optimise(study(optimise=search))
    assert expected.results["base_temperature_K"] == pytest.approx(325, abs=1e-3)
    assert any("Reality may break" in line for line in expected.summary)
    safe = finfoam.optimise(study(optimise=search | {"uncertainty": "limits"})).results
    worst = safe["base_temperature_K"] + safe["temperature_model_uncertainty_K"]
    assert worst == pytest.approx(325, abs=1e-3)
