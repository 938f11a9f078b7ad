"""Carry the uncertainties of h and of the pressure drop to every number in a row of results.

An uncertainty says how far reality may lie from a value, nine times in ten.
"""

from collections.abc import Hashable
from functools import cache
from math import floor, isfinite, log10, nan
from typing import Any

import numpy as np

from finfoam.core.arrays import Batched, plain
from finfoam.problem.columns import COLUMNS, Row, quantity_and_method

DROP_IN_HEAT = 1 / 3
"""At one pumping power, h goes with about this power of the friction factor, as in the FOM."""

# The correlation between the errors of two designs in one regime, by one method. It is a
# judgement: no rig in the record has a pair of like designs.
SHARED_ERROR = 0.5

MEANING = "A ± says how far reality may lie from a value, nine times in ten."

_NUMBERS = (float, int)
_LIKE_H = ("h_W_m2K", "nu", "j", "resistance_K_W", "resistance_total_K_W")
_LIKE_DP = ("dp_Pa", "f", "f_core", "pumping_power_W")
_TEMPERATURES = ("base_temperature_K", "source_temperature_K", "peak_temperature_K")
_BY_DIFFERENCE = ("margin_K", "junction_K")
_RESISTANCES = ("resistance_model_K_W", "resistance_rom_K_W", "resistance_cfd_K_W")
_AT_EQUAL_POWER = "resistance_equal_power_K_W"
_BANDED = (*_LIKE_H, *_LIKE_DP, *_TEMPERATURES, _AT_EQUAL_POWER, "heat_W", "fom")


@cache
def uncertainty_column(quantity: str, method: str) -> str:
    """Of "h" or "dp", by "model", "rom" or "cfd". `h_rom_uncertainty` is the fit's error alone."""
    return f"{quantity}_{'rom_total' if method == 'rom' else method}_uncertainty"


def half_width(row: Row, column: str) -> float:
    """The ± of one value in a row, in its own unit. NaN if it has none."""
    if column in COLUMNS and (own := column.removesuffix("_K") + "_uncertainty_K") in COLUMNS:
        return _number(row, own)
    if (kind := _kind(column)) is None:
        return nan
    quantity, method = kind
    value, h = _number(row, column), _fraction(row, "h", method)
    rise = _number(row, f"temperature_{method}_uncertainty_K")
    if quantity in _TEMPERATURES:
        return rise
    if quantity == "heat_W":  # a given power is exact, and then the temperatures are not
        return nan if isfinite(rise) else value * h
    if quantity == "resistance_total_K_W":  # the interface is given
        return _number(row, f"resistance_{method}_K_W") * h
    if quantity == "fom":
        return value * _number(
            row, "fom_uncertainty" if method == "cfd" else f"{column}_uncertainty"
        )
    if quantity == _AT_EQUAL_POWER:
        return value * _at_equal_power(row, method)
    return value * (h if quantity in _LIKE_H else _fraction(row, "dp", method))


def bears_on_bands(column: Hashable) -> bool:
    """Whether the functions here may read this column to judge another."""
    name = str(column)
    return "uncertainty" in name or name in ("drive", "regime", "wakes", *_RESISTANCES)


def _at_equal_power(row: Row, method: str) -> Batched:
    """The uncertainty of the heat that a design gives for its pumping power, as a fraction."""
    h, dp = _fraction(row, "h", method), _fraction(row, "dp", method)
    return plain(np.where(_is_stated(row, "drive"), h, np.hypot(h, DROP_IN_HEAT * dp)))


def _of_ratio(one: Row, other: Row, own: Batched, others: Batched) -> Batched:
    """The uncertainty of one design's value against another's, from their two own."""
    timed_alike = _is_stated(one, "wakes") == _is_stated(other, "wakes")
    alike = (one.get("regime") == other.get("regime")) & timed_alike
    return plain((own**2 + others**2 - 2 * SHARED_ERROR * alike * own * others) ** 0.5)


def of_merit(row: Row, baseline: Row, method: str) -> float:
    """The uncertainty of a figure of merit, as a fraction of it."""
    return _of_ratio(row, baseline, *(_at_equal_power(each, method) for each in (row, baseline)))


def level_with(one: Row, column: str, others: Row) -> Any:
    """Whether another design differs by no more than the uncertainty; False without one.

    `others` is a row, or has an array for each column and then gets an array.
    """
    quantity, method = quantity_and_method(column)

    def value_and_band(row: Row) -> tuple[Batched, Batched]:
        value = _number(row, column)
        if quantity == "fom":  # two FOMs share the baseline's error, which cancels between them
            return value, _at_equal_power(row, method)
        return value, half_width(row, column) / (1 if quantity in _BY_DIFFERENCE else value)

    (first, own), (second, theirs) = value_and_band(one), value_and_band(others)
    lead = abs(first - second)
    if quantity not in _BY_DIFFERENCE:
        lead = lead / np.minimum(first, second)
    band = _of_ratio(one, others, own, theirs)
    return np.isfinite(band) & (lead <= band)


def plus_minus(value: float, width: float) -> str:
    """A value rounded to the two digits of its uncertainty.

    >>> plus_minus(106.84, 11.2), plus_minus(0.71432, 0.0641), plus_minus(1546.3, 424.0)
    ('107 ± 11', '0.714 ± 0.064', '1550 ± 420')
    """
    place = floor(log10(float(f"{width:.2g}"))) - 1
    rounded = (round(number, -place) + 0.0 for number in (value, width))
    return " ± ".join(f"{number:.{max(-place, 0)}f}" for number in rounded)


@cache
def _kind(column: str) -> tuple[str, str] | None:
    quantity, method = quantity_and_method(column)
    return (quantity, method) if column in COLUMNS and quantity in _BANDED else None


def _fraction(row: Row, quantity: str, method: str) -> float:
    return _number(row, uncertainty_column(quantity, method))


def _is_stated(row: Row, column: str) -> Any:
    """Whether a column of words has one."""
    if isinstance(value := row.get(column), np.ndarray):
        return np.array([isinstance(each, str) for each in value.tolist()])
    return isinstance(value, str)


def _number(row: Row, column: str) -> Batched:
    value: Any = row.get(column)
    if isinstance(value, np.ndarray):
        return value.astype(float)
    return float(value) if isinstance(value, _NUMBERS) else nan
