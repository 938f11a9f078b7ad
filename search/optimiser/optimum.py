"""The optimum, what holds it where it is, and what to say when there is none."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy.optimize import nnls

from finfoam.search.optimiser.search import TOLERANCE, Search, shifted, with_steps
from finfoam.search.optimiser.space import Evaluation, Point, Space
from finfoam.studies.variables import Limit, Objective

_SPACING = 1e-4  # of the second-order differences behind the multipliers
_TOUCHING = 1e-5  # a scaled margin below this makes a limit active
_STATIONARY = 0.02  # largest scaled gradient that the multipliers may leave unexplained


@dataclass(frozen=True)
class ActiveLimit:
    """A limit or bound that the optimum presses against.

    `multiplier` is the Lagrange multiplier: the gain in the objective for each unit by which the
    limit is relaxed, with counts and choices held. It is None for a limit that only stops a count.
    """

    limit: Limit
    multiplier: float | None


@dataclass(frozen=True)
class Shortfall:
    """A limit that cannot be met. `alone` says that `reachable` keeps all the other limits."""

    limit: Limit
    reachable: float
    alone: bool


@dataclass(frozen=True, kw_only=True)
class Optimum:
    """The best design or, where `shortfalls` is not empty, the nearest miss."""

    values: dict[str, Any]
    results: Evaluation
    active: tuple[ActiveLimit, ...] = ()
    shortfalls: tuple[Shortfall, ...] = ()
    notes: tuple[str, ...] = ()

    @property
    def feasible(self) -> bool:
        """Whether every limit is met."""
        return not self.shortfalls


def find_optimum(
    space: Space, objective: Objective, limits: Sequence[Limit] = (), *, starts: int = 3
) -> Optimum:
    """Search the whole space from the `starts` best sampled points that lie apart.

    >>> from finfoam.studies.variables import Interval
    >>> space = Space(lambda v: {"y": (v["n"] - 2.7) ** 2}, [Interval("n", 1, 9, whole=True)])
    >>> find_optimum(space, Objective("y")).values
    {'n': 3}
    """
    search = Search(space, objective, limits)
    point = search.best(starts=starts)
    if not search.is_feasible(point):
        return _nearest_miss(search, point)
    return _describe(search, point)


def _describe(search: Search, point: Point) -> Optimum:
    beside = search.neighbours(point, [1] * len(point.counts))
    search.space.expect([*with_steps(point, _SPACING), *with_steps(point, 2 * _SPACING), *beside])
    active, residual = _multipliers(search, point)
    if residual > _STATIONARY:
        point = search.polish(point)
        active, residual = _multipliers(search, point)
    known = {each.limit for each in active}
    stops = [limit for limit in dict.fromkeys(_count_stops(search, point)) if limit not in known]
    return Optimum(
        values=search.space.values(point),
        results=search.space.known[point],
        active=(*active, *(ActiveLimit(limit, None) for limit in stops)),
        notes=(_why_not_stationary(search.space, point),) if residual > _STATIONARY else (),
    )


def _multipliers(search: Search, point: Point) -> tuple[list[ActiveLimit], float]:
    """Solve the Karush-Kuhn-Tucker condition: cost gradient = sum of multiplier x normal."""
    scaled = search.scaled(point)
    assert scaled is not None
    jacobian = 2 * search.jacobian(point, _SPACING) - search.jacobian(point, 2 * _SPACING)
    touching = [
        (limit, jacobian[row], search.scales[row])
        for row, limit in enumerate(search.limits, start=1)
        if scaled[row] < _TOUCHING and jacobian[row].any()
    ]
    axes = np.eye(len(point.shares))
    for variable, share, axis in zip(search.space.reals, point.shares, axes, strict=True):
        if share < _TOUCHING:
            touching.append((Limit(variable.name, "min", variable.low), axis, variable.slope(0)))
        elif share > 1 - _TOUCHING:
            touching.append((Limit(variable.name, "max", variable.high), -axis, variable.slope(1)))
    if not touching:
        return [], float(np.linalg.norm(jacobian[0]))
    weights, residual = nnls(np.transpose([normal for _, normal, _ in touching]), jacobian[0])
    return [
        ActiveLimit(limit, float(weight * search.scales[0] / scale))
        for (limit, _, scale), weight in zip(touching, weights, strict=True)
    ], float(residual)


def _count_stops(search: Search, point: Point) -> Iterator[Limit]:
    """The bounds that counts sit on, and the limits that forbid a better neighbouring count."""
    for variable, count in zip(search.space.counts, point.counts, strict=True):
        if count in (variable.low, variable.high):
            yield Limit(variable.name, "min" if count == variable.low else "max", count)
    for neighbour in search.neighbours(point, [1] * len(point.counts)):
        scaled = search.scaled(neighbour)
        if scaled is not None and scaled[0] < search.rank(point)[1]:
            yield from _broken(search, neighbour)


def _broken(search: Search, point: Point) -> list[Limit]:
    scaled = search.scaled(point)
    assert scaled is not None
    return [limit for limit, x in zip(search.limits, scaled[1:], strict=True) if x < -TOLERANCE]


def _why_not_stationary(space: Space, point: Point) -> str:
    for index, share in enumerate(point.shares):
        for step in (0.01, -0.01):
            beside = shifted(point, index, step)
            if 0 <= share + step <= 1 and space.results(beside) is None:
                return (
                    "The search stopped at the edge of the designs that can exist, and a better "
                    "one may lie along it. State that edge as a bound or a constraint: "
                    + space.refused[beside]
                )
    return (
        "The optimum is not a smooth stationary point: a model changes regime there, or the "
        "search stopped short. The multipliers are rough."
    )


def _nearest_miss(search: Search, point: Point) -> Optimum:
    """Push each broken limit as far as it goes while all the others hold."""
    space = search.space
    misses: list[tuple[Shortfall, Point]] = []
    for limit in _broken(search, point):
        others = [other for other in search.limits if other != limit]
        push = Search(space, Objective(limit.name, maximise=limit.side == "min"), others)
        end = push.best(starts=2)
        if search.is_feasible(end):  # in a small region that the first sample missed
            return _describe(search, search.best(starts=1))
        alone = push.is_feasible(end)
        end = end if alone else point
        misses.append((Shortfall(limit, float(space.known[end][limit.name]), alone), end))
    misses.sort(key=lambda miss: not miss[0].alone)
    nearest = misses[0][1]
    return Optimum(
        values=space.values(nearest),
        results=space.known[nearest],
        shortfalls=tuple(shortfall for shortfall, _ in misses),
    )
