"""The search: a fixed sample, then pattern steps in the counts around SLSQP in the reals.

No starting design enters, and the sample has a fixed seed, so a problem has one answer.
"""

import difflib
import itertools
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial
from numbers import Real
from typing import Any

import numpy as np
from scipy.optimize import minimize
from scipy.stats import qmc

from finfoam.core.arrays import Array
from finfoam.core.errors import InputError
from finfoam.search.optimiser.space import Point, Space
from finfoam.studies.variables import Limit, Objective

TOLERANCE = 1e-9  # by which a scaled limit may be broken
_INSET = 1e-7  # SLSQP aims this far inside the limits, so that its answer truly keeps them
_STEP = 1e-6  # of finite differences, as a share of a range
_SAMPLES_PER_VARIABLE = 16
_PENALTY = 1e3  # the scaled cost of a design that cannot exist, so that line searches avoid it


def sample(space: Space) -> list[Point]:
    """The corners and an even sample of the ranges, for every combination of the choices."""
    split = len(space.counts)
    size = split + len(space.reals)
    rows = [[0.0] * size, [1.0] * size]
    if size:
        rows += qmc.Halton(size, rng=0).random(_SAMPLES_PER_VARIABLE * (size + 1)).tolist()
    return [
        Point(
            picks,
            tuple(round(r.at(s)) for r, s in zip(space.counts, row[:split], strict=True)),
            tuple(row[split:]),
        )
        for picks in itertools.product(*(range(len(c.values)) for c in space.choices))
        for row in rows
    ]


class Search:
    """One objective under one set of limits, in a space whose evaluations may be shared."""

    def __init__(self, space: Space, objective: Objective, limits: Sequence[Limit]) -> None:
        self.space, self.objective, self.limits = space, objective, tuple(limits)
        self._names = [objective.name, *(limit.name for limit in limits)]
        self._sample = sample(space)
        self._best_by_counts: dict[tuple[tuple[int, ...], tuple[int, ...]], Point] = {}
        self._ends: dict[tuple[Point, bool], Point] = {}
        self._scaled: dict[Point, Array | None] = {}
        self._jacobians: dict[tuple[Point, float], Array] = {}
        space.expect(self._sample)
        self._check_names()
        self.scales = self._scales()
        # Equal min and max limits are an equality, which leaves no room for an inset.
        levels = [(limit.name, limit.value) for limit in limits]
        self._insets = np.array([_INSET if levels.count(each) == 1 else 0.0 for each in levels])

    def best(self, *, starts: int) -> Point:
        """The best point found: feasible if any is, otherwise the least infeasible."""
        descents = [partial(self._descend, start) for start in self._starts(starts)]
        return min(self.space.side_by_side(descents), key=self.rank)

    def scaled(self, point: Point) -> Array | None:
        """The cost, then each limit's margin, all of order one."""
        if point not in self._scaled:
            raw = self._raw(point)
            self._scaled[point] = None if raw is None else raw / self.scales
        return self._scaled[point]

    def rank(self, point: Point) -> tuple[float, float]:
        """Sorts feasible points by cost, ahead of infeasible ones by their violation."""
        scaled = self.scaled(point)
        if scaled is None:
            return np.inf, np.inf
        broken = scaled[1:][scaled[1:] < -TOLERANCE]
        return float(-broken.sum()), float(scaled[0])

    def is_feasible(self, point: Point) -> bool:
        """Whether the design exists and keeps every limit."""
        return self.rank(point)[0] == 0

    def jacobian(self, point: Point, spacing: float = _STEP) -> Array:
        """Derivatives of `scaled` by the shares, taken on whichever side a design exists."""
        if (known := self._jacobians.get((point, spacing))) is not None:
            return known
        self.space.expect(with_steps(point, spacing))
        here = self.scaled(point)
        jacobian = np.zeros((len(self._names), len(point.shares)))
        for index, share in enumerate(point.shares):
            for step in (spacing, -spacing):
                if here is None or not 0 <= share + step <= 1:
                    continue
                there = self.scaled(shifted(point, index, step))
                if there is not None:
                    jacobian[:, index] = (there - here) / step
                    break
        self._jacobians[point, spacing] = jacobian
        return jacobian

    def neighbours(self, point: Point, steps: Sequence[int]) -> Iterator[Point]:
        """Points a step away in one count or two, since a limit often ties two together."""
        lows, highs = [r.low for r in self.space.counts], [r.high for r in self.space.counts]
        for signs in itertools.product((0, 1, -1), repeat=len(steps)):
            moved = np.clip(np.add(point.counts, np.multiply(signs, steps)), lows, highs)
            counts = tuple(map(int, moved))
            if counts != point.counts and np.count_nonzero(signs) <= 2:
                yield replace(point, counts=counts)

    def polish(self, start: Point) -> Point:
        """Go on without derivatives, along a kink or an edge on which SLSQP has stalled."""
        seen = [start]

        def cost(shares: Array) -> float:
            seen.append(replace(start, shares=tuple(shares.tolist())))
            violation, value = self.rank(seen[-1])
            return (
                value + _PENALTY * violation
                if violation < np.inf
                else self.rank(start)[1] + _PENALTY
            )

        size = len(start.shares)
        inwards = np.diag(np.where(np.array(start.shares) < 0.5, 0.05, -0.05))
        # Leave the start out of the simplex, which would collapse onto a vertex at the edge.
        options: Any = {
            "initial_simplex": start.shares + np.vstack([inwards.sum(axis=0) * 2, inwards]),
            "maxfev": 100 * size,
            "xatol": 1e-5,
        }
        minimize(cost, start.shares, method="Nelder-Mead", bounds=[(0, 1)] * size, options=options)
        return min(seen, key=self.rank)

    def _raw(self, point: Point) -> Array | None:
        results = self.space.results(point)
        if results is None:
            return None
        cost, *reached = np.array([results.get(name) for name in self._names], dtype=float)
        margins = [limit.margin(x) for limit, x in zip(self.limits, reached, strict=True)]
        raw = np.array([self.objective.sign * cost, *margins])
        return raw if np.isfinite(raw).all() else None

    def _check_names(self) -> None:
        found = [results for point in self._sample if (results := self.space.results(point))]
        if not found:
            reason = next(iter(self.space.refused.values()))
            raise InputError(
                f"No design within the variables' bounds can exist. One says: {reason}"
            )
        numbers = {
            name
            for results in found
            for name, value in results.items()
            if isinstance(value, Real) and np.isfinite(float(value))
        }
        for name in self._names:
            if name not in numbers:
                near = difflib.get_close_matches(name, numbers, cutoff=0.4) or sorted(numbers)
                raise InputError(
                    f"{name!r} is not a number that these designs have. Try {', '.join(near)}."
                )

    def _scales(self) -> Array:
        raws = [raw for point in self._sample if (raw := self._raw(point)) is not None]
        if not raws:
            raise InputError(f"No design has a value for all of {', '.join(self._names)}.")
        typical = np.median(np.abs(raws), axis=0)
        scales = np.array([0, *(abs(limit.value) for limit in self.limits)])
        return np.where(scales > 0, scales, np.where(typical > 0, typical, 1.0))

    def _starts(self, number: int) -> Iterator[Point]:
        """For each combination of choices, the best known points that lie well apart."""
        ranked = sorted((p for p in self.space.known if self._raw(p) is not None), key=self.rank)
        spans = [r.high - r.low for r in self.space.counts]
        taken: dict[tuple[int, ...], list[Array]] = {}
        for point in ranked:
            others = taken.setdefault(point.picks, [])
            place = np.array([*np.divide(point.counts, spans), *point.shares])
            if len(others) < number and all(np.abs(place - o).max(initial=0) > 0.2 for o in others):
                others.append(place)
                yield point

    def _descend(self, start: Point) -> Point:
        best = self._best_reals(start, again=True)
        steps = [max(1, count // 4) for count in map(abs, best.counts)]
        while True:
            jobs = (partial(self._best_reals, point) for point in self.neighbours(best, steps))
            trials = self.space.side_by_side(jobs)
            rank = self.rank(best)
            if better := next((trial for trial in trials if self.rank(trial) < rank), None):
                best = better
            elif max(steps, default=1) > 1:
                steps = [max(1, step // 2) for step in steps]
            else:
                return best

    def _best_reals(self, start: Point, *, again: bool = False) -> Point:
        """The best reals for a point's choices and counts."""
        key = start.picks, start.counts
        if again or key not in self._best_by_counts:
            point = self._refine(start) if start.shares else start
            self._best_by_counts[key] = min(
                point, self._best_by_counts.get(key, point), key=self.rank
            )
        return self._best_by_counts[key]

    def _refine(self, point: Point) -> Point:
        self.space.expect(with_steps(point, _STEP))
        if self.scaled(point) is None:
            others = (replace(point, shares=other.shares) for other in self._sample)
            point = next((other for other in others if self.scaled(other) is not None), point)
        if 0 < self.rank(point)[0] < np.inf:
            point = self._slsqp(point, elastic=True)
        return self._slsqp(point, elastic=False) if self.is_feasible(point) else point

    def _slsqp(self, start: Point, *, elastic: bool) -> Point:
        """Lower the cost or, if elastic, the sum of one slack for each limit."""
        if (start, elastic) in self._ends:
            return self._ends[start, elastic]
        size, slacks = len(start.shares), len(self.limits) if elastic else 0
        seen = [start]

        def at(x: Array) -> Point:
            seen.append(replace(start, shares=tuple(np.clip(x[:size], 0, 1).tolist())))
            if seen[-1] not in self._scaled:
                self.space.expect(with_steps(seen[-1], _STEP))
            return seen[-1]

        def cost(x: Array) -> float:
            scaled = self.scaled(at(x))
            if scaled is None:
                return abs(self.rank(start)[1]) + _PENALTY
            return float(x[size:].sum() if elastic else scaled[0])

        def gradient(x: Array) -> Array:
            if elastic:
                return np.concatenate([np.zeros(size), np.ones(slacks)])
            return np.array(self.jacobian(at(x))[0])

        def margins(x: Array) -> Array:
            scaled = self.scaled(at(x))
            if scaled is None:
                return np.full(len(self.limits), -_PENALTY)
            return np.array(scaled[1:] - self._insets + (x[size:] if elastic else 0))

        def normals(x: Array) -> Array:
            return np.hstack([self.jacobian(at(x))[1:], np.eye(len(self.limits), slacks)])

        first = np.concatenate([start.shares, np.zeros(slacks)])
        first[size:] = np.maximum(-margins(first), 0)[:slacks]
        kept: Any = {"type": "ineq", "fun": margins, "jac": normals}
        minimize(
            cost,
            first,
            method="SLSQP",
            jac=gradient,
            bounds=[(0, 1)] * size + [(0, None)] * slacks,
            constraints=[kept] if self.limits else [],
            options={"maxiter": 60, "ftol": 1e-9},
        )
        self._ends[start, elastic] = min(dict.fromkeys(seen), key=self.rank)
        return self._ends[start, elastic]


def with_steps(point: Point, spacing: float) -> list[Point]:
    """The point, and those from which its derivatives are taken."""
    steps = (spacing if share + spacing <= 1 else -spacing for share in point.shares)
    return [point, *(shifted(point, index, step) for index, step in enumerate(steps))]


def shifted(point: Point, index: int, step: float) -> Point:
    """The point with one share moved."""
    shares = list(point.shares)
    shares[index] += step
    return replace(point, shares=tuple(shares))
