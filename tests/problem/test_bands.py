from math import isnan, sqrt

import numpy as np
import pytest

from finfoam.problem.bands import half_width, level_with, of_merit, plus_minus

ROW = {
    "regime": "laminar plates",
    "h_model_uncertainty": 0.1,
    "dp_model_uncertainty": 0.3,
    "h_model_W_m2K": 50.0,
    "resistance_model_K_W": 2.0,
    "resistance_total_K_W": 2.5,
    "resistance_equal_power_model_K_W": 1.0,
    "dp_model_Pa": 40.0,
    "pumping_power_W": 0.5,
    "heat_model_W": 10.0,
    "source_temperature_K": 325.0,
    "mass_kg": 0.1,
}


@pytest.mark.parametrize(
    ("column", "expected"),
    [
        ("h_model_W_m2K", 5),
        ("resistance_model_K_W", 0.2),
        ("resistance_total_K_W", 0.2),  # the interface's 0.5 K/W is given
        ("resistance_equal_power_model_K_W", sqrt(0.02)),
        ("dp_model_Pa", 12),
        ("pumping_power_W", 0.15),
        ("heat_model_W", 1),
    ],
)
def test_a_band_reaches_the_values_that_follow_from_it(column, expected):
    assert half_width(ROW, column) == pytest.approx(expected)


def test_what_is_given_or_absent_has_no_band():
    powered = ROW | {"temperature_model_uncertainty_K": 2.0}
    assert half_width(powered, "source_temperature_K") == 2
    for row, column in (
        (powered, "heat_model_W"),
        (ROW, "source_temperature_K"),
        (ROW, "mass_kg"),
        (ROW, "h_cfd_W_m2K"),
    ):
        assert isnan(half_width(row, column))


def test_errors_cancel_in_part_only_between_designs_of_one_regime_and_method():
    assert of_merit(ROW, ROW, "model") == pytest.approx(sqrt(0.02))
    for unlike in ({"regime": "steady strips"}, {"wakes": "swinging"}):
        assert of_merit(ROW, ROW | unlike, "model") == pytest.approx(0.2)


def test_designs_are_apart_only_beyond_the_band_of_their_ratio():
    column = "resistance_model_K_W"
    assert level_with(ROW, column, ROW | {column: 2.18})
    assert not level_with(ROW, column, ROW | {column: 2.22})
    assert list(level_with(ROW, column, ROW | {column: np.array([2.18, 2.22])})) == [True, False]
    assert not level_with({column: 1.0}, column, {column: 1.0})


@pytest.mark.parametrize(
    ("value", "width", "text"),
    [(1.0649, 0.0996, "1.06 ± 0.10"), (-0.04, 3.0, "0.0 ± 3.0"), (12345.0, 999.0, "12300 ± 1000")],
)
def test_digits_follow_the_band(value, width, text):
    assert plus_minus(value, width) == text
