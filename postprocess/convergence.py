"""Judge a run by the quantities that matter. Small residuals alone prove nothing."""

from dataclasses import dataclass
from typing import Literal

import numpy as np
import pandas as pd

from finfoam.cases.recipe import ErrorEstimate, StoppingRule
from finfoam.core.arrays import Array
from finfoam.problem.result import Status

QUIET = 1e-3
"""Below this initial residual, a field does not change much from one iteration to the next."""
# Samples are carried back over at most this many times the iterations that they span.
_MOST_REACH = 20


@dataclass(frozen=True, kw_only=True)
class Trend:
    """How one quantity ended."""

    state: Literal["converged", "oscillating", "unconverged"]
    value: float
    """The last value; a mean if it swings."""
    band: float
    """Half the range of its last values, relative."""
    error: float = 0.0
    """Of a converged value: how far it may still be from its limit, relative."""
    unproven: bool = False
    """Whether it is unconverged only for want of samples: those that there are stand still."""


def trend(history: pd.DataFrame, column: str, rule: StoppingRule, *, quiet: int = 0) -> Trend:
    """How one monitor of a stage stands, by its stopping rule.

    The samples may be too few, fall short of the window, or lie an even number of iterations
    apart, which hides a flip at every iteration. The log can make up for that: `quiet` is its
    `quiet_iterations`.
    """
    times, values = history["iteration"].to_numpy(), history[column].to_numpy(float)
    span = max(rule.least_window, int(rule.window_share * times[-1]))
    if rule.adds_tail and len(values) < 3:  # no tail can be fitted, so look further back
        span = max(span, times[-1] // 4)
    vouched = quiet >= rule.least_samples
    count = max(len(_window(times, values, span)), 2 if vouched else rule.least_samples)
    steps, recent = times[-count:], values[-count:]
    covered, band = steps[-1] - steps[0], _range(recent) / 2
    error = 2 * band + (_remaining_change(values) if rule.adds_tail and len(values) >= 3 else 0)
    if 0 < covered < span:  # a drift is taken to have run through the whole window
        error += abs(np.polyfit(steps, recent / recent.mean(), 1)[0]) * (span - covered)
    hides_flip = rule.oscillates_after and not (np.diff(steps) % 2 == 1).any()
    dense = vouched or (len(recent) >= rule.least_samples and not hides_flip)
    long = covered >= span or (quiet >= span and covered * _MOST_REACH >= span)
    balanced = rule.imbalance is None or history["energy_imbalance"].iloc[-1] < rule.imbalance
    steady = bool(error <= rule.tolerance and balanced)
    limit, remaining, is_shown = _estimate(times, values, rule)
    if steady and dense and long:
        remaining = error if rule.adds_tail else remaining
        return Trend(state="converged", value=values[-1], band=band, error=remaining)
    allowed = dict(zip(rule.monitors, rule.allowed_errors, strict=False)).get(column, 0.0)
    if is_shown and balanced and remaining < allowed:
        return Trend(state="converged", value=limit, band=band, error=remaining)
    half = _window(times, values, times[-1] / 2)
    may_swing = rule.oscillates_after and times[-1] >= rule.oscillates_after
    if may_swing and not steady and _oscillates(half):
        return Trend(state="oscillating", value=float(half.mean()), band=_range(half) / 2)
    return Trend(state="unconverged", value=values[-1], band=band, unproven=steady)


def state_of(history: pd.DataFrame, rule: StoppingRule) -> Status:
    """The worst state among a stage's monitors."""
    return worst(*(trend(history, column, rule).state for column in rule.monitors))


def range_over(history: pd.DataFrame, column: str, span: float) -> float:
    """How far a monitor has moved in the last `span` iterations, relative."""
    return _range(_window(history["iteration"].to_numpy(), history[column].to_numpy(float), span))


def quiet_iterations(residuals: pd.DataFrame, end: float) -> int:
    """For how many iterations up to `end` velocity, pressure and energy had residuals below QUIET.

    The velocity counts by its best component, as one that is all but zero has only noise to show.
    """
    rows = residuals[residuals["iteration"] <= end]
    if not (rows["iteration"] == end).any():
        return 0
    first = rows.groupby(["iteration", "field"])["residual"].max().unstack()
    velocity = first.filter(regex=r"^U[xyz]\b").min(axis=1)
    others = first.filter(regex=r"^(p|p_rgh|h|e|T)\b").max(axis=1)
    is_quiet = np.fmax(velocity.to_numpy(), others.to_numpy()) < QUIET
    return int(np.cumprod(is_quiet[::-1]).sum())


def worst(*states: Status) -> Status:
    return max(states, key=["converged", "oscillating", "unconverged", "built", "failed"].index)


def _estimate(times: Array, values: Array, rule: StoppingRule) -> tuple[float, float, bool]:
    """The likely limit, its relative error, and whether there are samples enough to go by.

    Allrun's settled.awk finds the same error.
    """
    span = max(ErrorEstimate.least_window, int(ErrorEstimate.window_share * times[-1]))
    count = max(len(_window(times, values, span)), rule.least_samples)
    steps, recent = times[-count:], values[-count:]
    shows_flip = (np.diff(steps) % 2 == 1).any()
    is_shown = bool(len(recent) == count and steps[-1] - steps[0] >= span and shows_flip)
    half = (len(recent) - 1) // 2
    crossings = np.flatnonzero(np.diff(recent > recent.mean()))
    if len(crossings) >= 2:
        dies = len(crossings) > 2 and np.ptp(recent[-half - 1 :]) <= np.ptp(recent[: half + 1])
        share = ErrorEstimate.of_range if dies else ErrorEstimate.of_doubtful_range
        last_swing = recent[crossings[-3:][0] + 1 :]
        return float(last_swing.mean()), share * _range(recent), is_shown
    error = ErrorEstimate.of_range * _range(recent)
    if half:
        error += _remaining_change(recent[-2 * half - 1 :: half], ErrorEstimate.slowest_decay)
    return values[-1], error, is_shown


def _window(iterations: Array, values: Array, span: float) -> Array:
    """The values that cover the last `span` iterations."""
    first = np.searchsorted(iterations, iterations[-1] - span, side="right") - 1
    return values[max(first, 0) :]


def _range(values: Array) -> float:
    return float(np.ptp(values) / abs(values.mean()))


def _remaining_change(values: Array, slowest: float = 0.99) -> float:
    """The relative change still to come, if the last steps go on shrinking at the same ratio."""
    before, last = np.diff(values[-3:]) / values[-1]
    ratio = min(last / before, slowest) if before * last > 0 else 0.0
    return float(abs(last) * ratio / (1 - ratio))


def _oscillates(values: Array) -> bool:
    """Whether the values go up and down about a fixed mean, neither dying out nor growing."""
    if len(values) < 6:
        return False
    early, late = np.array_split(values, 2)
    crossings = np.count_nonzero(np.diff(values > values.mean()))
    lasting = 0.6 * np.ptp(early) < np.ptp(late) < np.ptp(early) / 0.6
    # Six values that only flip have halves exactly this far apart, so rounding must not decide.
    level = abs(late.mean() - early.mean()) < (1 + 1e-6) * np.ptp(values) / 3
    return bool(crossings >= 3 and lasting and level)
