"""The temperature anywhere on a sink's surface, by the CFD or by the model, in the user's unit."""

from collections.abc import Callable, Sequence
from functools import reduce
from itertools import product
from operator import mul
from typing import TypeAlias

import numpy as np
import scipy
from numpy.typing import NDArray

from finfoam.analytic.prediction import BaseMap, Prediction
from finfoam.core.arrays import Array
from finfoam.postprocess.case_result import CaseResult
from finfoam.reporting.formats import shown
from finfoam.reporting.slices import Triangles

MetalField: TypeAlias = Callable[[Array], Array]
"""From rows of x, y and z in the sink's coordinates."""

_CANDIDATES = 6  # in a graded mesh, the nearest centre may not be that of the nearest triangle
_MAP_POINTS = 61
_TRIALS = 5000  # for five digits


def solved_field(case: CaseResult, metal: Triangles) -> MetalField:
    """Read off the solved `metal`, which is mirrored or repeated across the sink."""
    corners = metal.points[metal.triangles]
    centres = scipy.spatial.KDTree(corners.mean(axis=1))
    to_shares = np.linalg.pinv(corners[:, 1:] - corners[:, :1])
    low, width = case.span[0], case.span[1] - case.span[0]

    def field(points: Array) -> Array:
        x, y, z = points.T
        if "cyclic" in case.sides:
            y = low + (y - low) % width
        else:
            y = low + width - abs((y - low) % (2 * width) - width)
        meshed, repeats = _distinct(np.column_stack([x, y, z]), 1e-6 * width)
        near = np.asarray(centres.query(meshed, _CANDIDATES)[1])
        shares = np.einsum("pci,pcij->pcj", meshed[:, None] - corners[near, 0], to_shares[near])
        weights = np.dstack([1 - shares.sum(axis=2), shares]).clip(min=0)
        weights /= weights.sum(axis=2, keepdims=True)
        misses = np.einsum("pck,pcki->pci", weights, corners[near]) - meshed[:, None]
        best = np.arange(len(meshed)), np.linalg.norm(misses, axis=2).argmin(axis=1)
        values = weights[best] * metal.values["T"][metal.triangles[near[best]]]
        return np.asarray(values.sum(axis=1)[repeats])

    return field


def modelled_field(model: Prediction) -> MetalField:
    """The model's map of the underside, carried through the base and up fins of its efficiency.

    It does without SciPy, which would take longer to load than the picture takes to draw.
    """
    problem, parts = model.problem, model.breakdown
    sink, inlet = problem.sink, problem.inlet_temperature
    under = model.base_map(_MAP_POINTS)
    top = inlet + model.heat * (parts.convection + parts.fluid) + _through_base(under, sink.base)
    faces = np.dstack([under.temperature, top])
    # A plain fin's m H has tanh(m H) / (m H) for its efficiency, and a stream's NTU likewise.
    reach = _argument(lambda m: np.tanh(m) / m, model.fin_efficiency)
    units = _argument(lambda n: -np.expm1(-n) / n, 1 / (1 + parts.fluid / parts.convection))

    def field(points: Array) -> Array:
        x, y, z = points.T
        root = _interpolated(faces, (y / sink.width, x / sink.total_length, 1 + z / sink.base))
        fluid = root - (root - inlet) * np.exp(-units * x / sink.total_length)
        up = reach * z.clip(min=0) / sink.height
        left = (np.exp(-up) + np.exp(up - 2 * reach)) / (1 + np.exp(-2 * reach))
        return np.asarray(shown("temperature", fluid + (root - fluid) * left))

    return field


def _through_base(under: BaseMap, thickness: float) -> Array:
    """What is left of the map's unevenness at the top, where each cosine has faded by its cosh."""
    across, along = (np.pi * np.arange(len(side)) / np.ptp(side) for side in (under.y, under.x))
    fading = np.exp(-np.hypot.outer(across, along) * thickness)
    orders = np.arange(len(along))
    cosines = np.cos(np.pi * np.outer(orders, orders) / orders[-1])
    to_series = np.linalg.inv(cosines)
    amplitudes = to_series @ under.temperature @ to_series.T * 2 * fading / (1 + fading**2)
    amplitudes[0, 0] = 0
    return np.asarray(cosines @ amplitudes @ cosines.T)


def _interpolated(grid: Array, shares: Sequence[Array]) -> Array:
    """Linearly in an even grid, at a share of each side. Beyond a side, its end's value holds."""
    ends = []
    for share, size in zip(shares, grid.shape, strict=True):
        place = share.clip(0, 1) * (size - 1)
        low = np.minimum(place.astype(int), size - 2)
        ends.append([(low, low + 1 - place), (low + 1, place - low)])
    corners = (zip(*corner, strict=True) for corner in product(*ends))
    return np.asarray(sum(grid[places] * reduce(mul, weights) for places, weights in corners))


def _argument(falling: Callable[[Array], Array], value: float) -> float:
    """Where a function that falls from 1, and stays below 1 / x, has this value."""
    if not 0 < value < 1 - 1e-6:
        return 0.0
    trials = np.geomspace(2 / value, 1e-6, _TRIALS)
    return float(np.interp(value, falling(trials), trials))


def _distinct(points: Array, tolerance: float) -> tuple[Array, NDArray[np.intp]]:
    """The points without repeats, and where each of them went."""
    grid = np.round(points / tolerance).astype(np.int64)
    _, first, places = np.unique(grid, axis=0, return_index=True, return_inverse=True)
    return points[first], places.ravel()
