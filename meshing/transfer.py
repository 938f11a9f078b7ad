"""Carry cell values from one mesh of a domain to another.

Cells near walls are up to hundreds of times longer than thin. A pressure that is a little off
between two of them is a steep gradient, and the flow takes dozens of iterations to get over it. So
values are interpolated along the cells' own directions, and extrapolated up to the walls.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import product

import numpy as np
import scipy
from numpy.typing import NDArray

from finfoam.core.arrays import Array
from finfoam.meshing.mesh import Indices

_SAME_PLACE = 1e-9
# Of the two coordinates in plan view: up to the square of each, without the constant.
_POWERS = np.array(list(product(range(3), repeat=2))[1:])
# By a term's degree. It drops the terms that a cell's neighbours leave open, as at a wall.
_DAMPING = np.array([0, 1e-9, 1e-3, 1e-2, 1e-2])
# In a column's own widths. Further out its polynomial could run away.
_REACH = 2


@dataclass(frozen=True, kw_only=True, eq=False)
class Storey:
    """Layers of cells with one plan view: a region's part of the base, fins or tip clearance."""

    cells: NDArray[np.intp]
    """Their numbers, by column and layer."""
    nodes: Indices
    """The corners of each column's foot."""
    corners: Array
    """Their x and y."""
    heights: Array
    """Of each layer's middle."""

    @property
    def places(self) -> Array:
        """x and y of each column's middle."""
        return np.asarray(self.corners.mean(axis=1))


def storeys_of(points: Array, hexes: Indices) -> list[Storey]:
    """Of an extruded region whose cells are numbered column by column, from the lowest up."""
    middles = points[hexes[:, [0, 6]]].mean(axis=1)
    layer = np.unique(np.round(middles[:, 2] / _SAME_PLACE), return_inverse=True)[1]
    stacks: list[list[NDArray[np.intp]]] = []
    for cells in np.split(np.argsort(layer, kind="stable"), np.cumsum(np.bincount(layer))[:-1]):
        if stacks and np.array_equal(middles[cells, :2], middles[stacks[-1][0], :2]):
            stacks[-1].append(cells)
        else:
            stacks.append([cells])
    return [
        Storey(
            cells=np.column_stack(stack),
            nodes=hexes[stack[0], :4],
            corners=points[hexes[stack[0], :4], :2],
            heights=middles[[cells[0] for cells in stack], 2],
        )
        for stack in stacks
    ]


class Transfer:
    """Interpolates between two extruded meshes of one region, storey by storey.

    Only cells that touch take part, so nothing is carried through a fin. The result is a solver's
    first guess, never an answer.
    """

    def __init__(self, source: Sequence[Storey], target: Sequence[Storey]) -> None:
        self._parts = []
        for new in target:
            old = min(source, key=lambda old: np.abs(old.heights - np.median(new.heights)).min())
            weights = _plan_weights(old, new.places), _height_weights(old.heights, new.heights)
            self._parts.append((old.cells, new.cells, *weights))
        self._count = sum(new.cells.size for new in target)

    def __call__(self, values: Array) -> Array:
        if values.ndim == 2:
            return np.column_stack([self(component) for component in values.T])
        carried = np.empty(self._count)
        for old, new, in_plan, in_height in self._parts:
            carried[new] = in_plan @ values[old] @ in_height.T
        return carried

    def positive(self, values: Array) -> Array:
        """For a field that must stay above 0, and may change by powers of ten near a wall."""
        return np.exp(self(np.log(np.maximum(values, 1e-12 * values.max()))))


def _height_weights(old: Array, new: Array) -> Array:
    """For each new layer, those of the old ones: a spline between them, and a line beyond."""
    if len(old) == 1:
        return np.ones((len(new), 1))
    spline, line = (
        scipy.interpolate.make_interp_spline(old, np.eye(len(old)), k=degree)(new)
        for degree in (min(3, len(old) - 1), 1)
    )
    return np.where(((old[0] < new) & (new < old[-1]))[:, None], spline, line)


def _plan_weights(old: Storey, places: Array) -> "scipy.sparse.csr_array":
    """A polynomial through the nearest old column and those that touch it, for each new one."""
    middles, around = old.places, _touching(old.nodes)
    a, b, c, d = old.corners.swapaxes(0, 1)
    to_own = np.linalg.inv(np.stack([b + c - a - d, c + d - a - b], axis=1) / 2)

    def terms(offsets: Array) -> Array:
        return np.asarray(np.prod(offsets[..., None, :] ** _POWERS, axis=-1))

    known = terms((middles[around] - middles[:, None]) @ to_own)
    across = known.swapaxes(1, 2)
    fit = np.linalg.solve(across @ known + np.diag(_DAMPING[_POWERS.sum(axis=1)]), across)
    nearest = scipy.spatial.KDTree(middles).query(places)[1]
    offsets = (places - middles[nearest])[:, None] @ to_own[nearest]
    weights = (terms(np.clip(offsets, -_REACH, _REACH)) @ fit[nearest])[:, 0]
    weights = np.column_stack([weights, 1 - weights.sum(axis=1)])
    columns = np.column_stack([around[nearest], nearest])
    rows = np.indices(columns.shape)[0]
    return scipy.sparse.csr_array(
        (weights.ravel(), (rows.ravel(), columns.ravel())), shape=(len(places), len(middles))
    )


def _touching(quads: Indices) -> NDArray[np.intp]:
    """For each cell, those that share a corner with it. Its own number fills a short row."""
    own = np.arange(len(quads))
    holds = scipy.sparse.csr_array((np.ones(quads.size), (own.repeat(4), quads.ravel())))
    pairs = holds @ holds.T
    counts = np.diff(pairs.indptr)
    around = np.tile(own[:, None], counts.max())
    around[np.arange(counts.max()) < counts[:, None]] = pairs.indices
    return around
