"""What each swept key does to a result, for a factorial or a sampled experiment alike.

Resistance and pressure drop are close to products of powers, so one least-squares fit adds up the
keys' effects on the response's logarithm: a value for each level of a key that has a few, a
parabola for one that was sampled, and a product of those for each pair that interacts. For a full
factorial this gives geometric means; where combinations are missing it corrects for them, as plain
means would not.
"""

import itertools
from collections.abc import Sequence
from dataclasses import dataclass
from math import prod

import numpy as np
import pandas as pd

from finfoam.core.arrays import Array

MOST_LEVELS = 6
_MOST_PAIRS = 15
_SPARE_DESIGNS = 2  # beyond the fit's coefficients, to judge an interaction by
_BY_CHANCE = 0.01  # an interaction is kept if scatter would give one as strong this seldom
_LINES_AT = (0.1, 0.5, 0.9)  # quantiles of a sampled key

Pair = tuple[str, str]


@dataclass(frozen=True, kw_only=True)
class _Product:
    """A pair's share of the logarithm: one key's terms x `weights` x the other's, less `mean`."""

    first: pd.DataFrame
    second: pd.DataFrame
    weights: Array
    mean: float
    strength: float


@dataclass(frozen=True, kw_only=True)
class Effects:
    """A response's logarithm as `mean`, plus a column of `main` for each key, plus `residual`.

    The residual includes the interactions, which `products` holds for the pairs that were fitted.
    """

    settings: pd.DataFrame
    mean: float
    main: pd.DataFrame
    residual: Array
    products: dict[Pair, _Product]

    def alone(self, key: str) -> Array:
        """The response of each design with the main effects of all other keys taken out."""
        return np.asarray(np.exp(self.mean + self.main[key].to_numpy(float) + self.residual))

    def curve(self, key: str) -> "pd.Series[float]":
        """The mean response at each value of `key`."""
        return (self.mean + self.main[key]).groupby(self.settings[key]).mean().map(np.exp)

    def interaction(self, along: str, lines: str) -> pd.DataFrame:
        """For one of `pairs`, the fitted response by `along` (rows) and by `lines` (columns).

        Both take values that designs have, and the other keys are at their mean effect.
        """
        product, shown = self.products[along, lines], self._shown(lines)
        joint = product.first @ product.weights @ product.second.loc[shown].T - product.mean
        across = self.curve(lines).loc[shown] / np.exp(self.mean)
        return pd.DataFrame(np.exp(joint)).mul(self.curve(along), axis=0).mul(across, axis=1)

    def pairs(self) -> list[Pair]:
        """The pairs whose interaction these designs can show, the strongest first."""
        return sorted(self.products, key=lambda pair: -self.products[pair].strength)

    def _shown(self, key: str) -> list[float]:
        values = self.settings[key]
        if is_sampled(values):
            values = values.quantile(_LINES_AT, interpolation="nearest")
        return sorted(values.unique())


def fit_effects(settings: pd.DataFrame, response: "pd.Series[float]") -> Effects | None:
    """The effects on `response`, or None where the designs cannot tell the keys apart."""
    settings = settings[response > 0].dropna()
    settings = settings.loc[:, settings.nunique() > 1]
    if settings.empty:
        return None
    values = np.log(response[settings.index].to_numpy(float))
    centred = values - values.mean()
    bases = {key: _basis(settings[key]) for key in settings.columns}
    additive = _LeastSquares(list(bases.values()), centred)
    if not additive.is_determined(range(len(bases))):
        return None
    left = centred - np.hstack(list(bases.values())) @ additive.weights(range(len(bases)))
    factors = _candidates(settings, left)
    columns = {pair: _multiplied(*terms) for pair, terms in factors.items()}
    fit = _LeastSquares([*bases.values(), *(c - c.mean(axis=0) for c in columns.values())], centred)
    shown, kept = _choose(fit, len(bases), _is_full_factorial(settings))
    weights = dict(zip(kept, fit.split(kept), strict=True))
    main = pd.DataFrame(
        {key: basis @ weights[place] for place, (key, basis) in enumerate(bases.items())},
        index=settings.index,
    )
    products = {}
    for place, (pair, terms) in enumerate(factors.items(), start=len(bases)):
        if place in shown:
            own = weights.get(place, np.zeros(columns[pair].shape[1]))
            share = columns[pair] @ own
            first, second = (
                pd.DataFrame(term).groupby(settings[key].to_numpy()).mean()
                for key, term in zip(pair, terms, strict=True)
            )
            products[pair] = _Product(
                first=first,
                second=second,
                weights=own.reshape(first.shape[1], second.shape[1]),
                mean=float(share.mean()),
                strength=float(share.std()),
            )
    return Effects(
        settings=settings,
        mean=float(values.mean()),
        main=main,
        residual=centred - main.sum(axis=1).to_numpy(),
        products=products,
    )


def is_sampled(values: "pd.Series[float]") -> bool:
    """Whether a key takes too many values to treat each as a level."""
    return pd.api.types.is_numeric_dtype(values) and values.nunique() > MOST_LEVELS


class _LeastSquares:
    """Fits to any choice of terms, each a block of centred columns, by their places."""

    def __init__(self, terms: Sequence[Array], values: Array) -> None:
        matrix = np.hstack(terms)
        self.sizes = [term.shape[1] for term in terms]
        self._term = np.repeat(np.arange(len(terms)), self.sizes)
        self._normal, self._right = matrix.T @ matrix, matrix.T @ values
        self._count, self._total = len(values), float(values @ values)

    def is_determined(self, places: Sequence[int]) -> bool:
        used = np.isin(self._term, places)
        sizes = np.linalg.eigvalsh(self._normal[np.ix_(used, used)])
        return bool(sizes[0] > 1e-9 * sizes[-1])

    def weights(self, places: Sequence[int]) -> Array:
        used = np.isin(self._term, places)
        return np.asarray(np.linalg.solve(self._normal[np.ix_(used, used)], self._right[used]))

    def split(self, places: Sequence[int]) -> list[Array]:
        return np.split(self.weights(places), np.cumsum([self.sizes[p] for p in places])[:-1])

    def spare(self, places: Sequence[int]) -> int:
        return self._count - 1 - sum(self.sizes[place] for place in places)

    def chance(self, place: int, places: Sequence[int]) -> float:
        """The F test: how often mere scatter would favour this term as much."""
        from scipy.special import fdtrc

        with_it, without = (
            self._total - self.weights(chosen) @ self._right[np.isin(self._term, chosen)]
            for chosen in (places, [other for other in places if other != place])
        )
        size, spare = self.sizes[place], self.spare(places)
        scatter = (
            max(float(with_it), 1e-10 * self._total, 1e-24) / spare
        )  # no smaller than rounding
        return float(fdtrc(size, spare, max(float(without - with_it), 0.0) / size / scatter))


def _choose(fit: _LeastSquares, keys: int, is_full: bool) -> tuple[list[int], list[int]]:
    """The terms that the designs determine, and those of them that stand out from the scatter."""
    shown = list(range(keys))
    for place in range(keys, len(fit.sizes)):
        more = [*shown, place]
        if (is_full or fit.spare(more) >= _SPARE_DESIGNS) and fit.is_determined(more):
            shown = more
    kept = list(shown)
    while not is_full and len(kept) > keys:
        chance, weakest = max((fit.chance(place, kept), place) for place in kept[keys:])
        if chance < _BY_CHANCE:
            break
        kept.remove(weakest)
    return shown, kept


def _candidates(settings: pd.DataFrame, left: Array) -> dict[Pair, tuple[Array, Array]]:
    """Each pair's two factors, for the pairs that explain most of what main effects leave."""
    keys = sorted(settings.columns, key=lambda key: -settings[key].nunique())
    factors = {}
    for first, second in itertools.combinations(keys, 2):
        # Level by level where every combination exists, and otherwise slope by slope.
        terms = _basis if _is_full_factorial(settings[[first, second]]) else _slope
        factors[first, second] = terms(settings[first]), terms(settings[second])

    def explained(pair: Pair) -> float:
        columns = _multiplied(*factors[pair])
        columns = columns - columns.mean(axis=0)
        return float((columns @ np.linalg.lstsq(columns, left)[0]).var())

    strongest = sorted(factors, key=explained, reverse=True)[:_MOST_PAIRS]
    return {pair: factors[pair] for pair in strongest}


def _is_full_factorial(settings: pd.DataFrame) -> bool:
    return bool((~settings.duplicated()).sum() == prod(settings.nunique().tolist()))


def _multiplied(first: Array, second: Array) -> Array:
    return (first[:, :, np.newaxis] * second[:, np.newaxis, :]).reshape(len(first), -1)


def _basis(values: "pd.Series[float]") -> Array:
    if is_sampled(values):
        slope = _slope(values)
        columns = np.hstack([slope, slope**2])
    else:
        columns = pd.get_dummies(values, drop_first=True).to_numpy(float)
    centred: Array = columns - columns.mean(axis=0)
    return centred


def _slope(values: "pd.Series[float]") -> Array:
    """One column that rises with the key. Names have no order, so they keep their levels."""
    if not pd.api.types.is_numeric_dtype(values):
        return _basis(values)
    numbers = values.to_numpy(float)[:, np.newaxis]
    spaced = np.log(numbers) if numbers.min() > 0 else numbers
    return np.asarray((spaced - spaced.mean()) / spaced.std())
