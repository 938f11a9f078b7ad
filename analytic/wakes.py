"""How much of their boundary layers the rows of a strip-fin sink hand on to each other.

Each row sheds a sheet of warm (or slow) fluid. In a uniform stream the sheets spread by
diffusion and add up, so the profile across one pitch is a cosine series whose mode k decays as
exp(-(2 pi k)^2 D x / (U gap^2)). The next row samples that profile at its own offset.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from finfoam.analytic.channel import Channel
from finfoam.core.arrays import Array, Real, plain, require
from finfoam.geometry import StripFins

# Enough for the thin wakes of Re* Pr up to about 1e4; the tail falls as k^-4.
_MODES = 64
_MAX_ROWS = 10_000
_DEEP_ROW = 1e9
_SPENT = 45.0  # a mode that has decayed by this exponent is gone, and underflow is slow


class Memory(NamedTuple):
    """The strength of the wakes that reach a row.

    1 is what an unbroken plate meets, and 0 is well-mixed fluid. It is negative where an offset
    row stands between the wakes, in fluid that is fresher than the mean.
    """

    offset: Array
    inline: Array
    """If the rows stood in line."""


def wake_memory(sink: StripFins, velocity: Real, diffusivity: Real) -> Memory:
    """For each row after the first; rows are axis 0."""
    require(
        sink.rows <= _MAX_ROWS,
        f"sink.rows is {{rows:g}}; the row-by-row model takes at most {_MAX_ROWS}",
        rows=sink.rows,
    )
    along_row, along_gap, strength, shifted = _modes(sink, velocity, diffusivity)
    over_row, over_gap = (np.exp(-np.minimum(each, _SPENT)) for each in (along_row, along_gap))
    over_both = over_row * over_gap
    memory = np.empty((2, int(np.max(sink.rows)) - 1, *strength.shape[:-1]))
    wake, unbroken = strength * over_gap, strength
    met = inline = total = np.zeros(memory.shape[2:])
    for ahead in range(memory.shape[1]):
        whole = wake.sum(axis=-1)
        met = met + (whole if ahead % 2 else np.einsum("...k,...k", wake, shifted))
        inline, total = inline + whole, total + unbroken.sum(axis=-1)
        memory[:, ahead] = met / total, inline / total
        wake, unbroken = wake * over_both, unbroken * over_row
    return Memory(*memory)


def endless_memory(sink: StripFins, velocity: Real, diffusivity: Real) -> Memory:
    """For a row with endlessly many ahead of it, where the same sums are geometric series."""
    along_row, along_gap, strength, shifted = _modes(sink, velocity, diffusivity)
    along_both = along_row + along_gap
    pairs = strength * np.exp(-along_gap) / -np.expm1(-2 * along_both)
    total = np.sum(strength / -np.expm1(-along_row), axis=-1)
    met = (np.sum(pairs * (odd + np.exp(-along_both)), axis=-1) for odd in (shifted, 1))
    return Memory(*((each / total)[np.newaxis] for each in met))


def _modes(sink: StripFins, velocity: Real, diffusivity: Real) -> tuple[Array, Array, Array, Array]:
    """On the last axis: the exponents of decay along a row and a gap, strength, and phase."""
    rate, length, row_gap, _ = (
        value[..., np.newaxis]
        for value in np.broadcast_arrays(
            diffusivity / (velocity * sink.gap**2),
            sink.length,
            # Between rows the stream is wider and slower, which slows the mixing by gap / pitch.
            sink.row_gap * sink.gap / sink.pitch,
            sink.offset,
        )
    )
    wave = 2 * np.pi * np.arange(1, _MODES + 1)
    along_row = rate * length * wave**2
    # A mode is averaged over the row that sheds it and over the row that meets it.
    strength = (np.expm1(-along_row) / along_row) ** 2
    return (
        along_row,
        rate * row_gap * wave**2,
        strength,
        np.cos(np.multiply.outer(sink.offset, wave)),
    )


@dataclass(frozen=True)
class LaterRows:
    """The rows after the first along axis 0, or else one row deep in an `endless` core."""

    sink: StripFins
    channel: Channel
    endless: bool = False

    @cached_property
    def number(self) -> Array:
        """Of each row, counted from 1 at the front."""
        return self._ends[1:]

    @cached_property
    def velocity_memory(self) -> Array:
        return self._memory(self.channel.fluid.kinematic_viscosity)

    @cached_property
    def thermal_memory(self) -> Array:
        fluid = self.channel.fluid
        return self._memory(fluid.kinematic_viscosity / fluid.prandtl)

    def continued(self, unbroken: Callable[[Real], Real]) -> Array:
        """Each row's part of a flux whose total over an unbroken channel is `unbroken(length)`."""
        return np.diff(unbroken(self._ends * self.sink.length), axis=0) / np.diff(
            self._ends, axis=0
        )

    def total(self, values: Real) -> Real:
        """Over the rows that each design has."""
        return plain(np.sum(values * (self.endless | (self.number <= self.sink.rows)), axis=0))

    def _memory(self, diffusivity: Real) -> Array:
        find = endless_memory if self.endless else wake_memory
        offset, inline = (
            np.expand_dims(each, tuple(range(1, self._ends.ndim - each.ndim + 1)))
            for each in find(self.sink, self.channel.velocity, diffusivity)
        )
        return offset + self._stagnation * (inline - offset)

    @cached_property
    def _stagnation(self) -> Array:
        """How far the rows act as if in line, because the flow shuns the narrower of their lanes.

        A lane's flow goes with its width in a uniform stream, and with its cube between unbroken
        walls. Strips lie between: the square, which sets in as the velocity profile develops.
        """
        sink, channel = self.sink, self.channel
        even = 4 * sink.offset * (1 - sink.offset)
        rate = channel.fluid.kinematic_viscosity / (channel.velocity * sink.gap**2)
        developed = -np.expm1(-((2 * np.pi) ** 2) * rate * sink.length * (self.number - 1))
        return np.asarray(developed * (1 - even / (2 - even) ** 2))

    @cached_property
    def _ends(self) -> Array:
        """Of the first row and of each later one, in strip lengths, across all axes of designs."""
        sink, channel, fluid = self.sink, self.channel, self.channel.fluid
        inputs = sink.rows, sink.row_pitch, sink.shift, channel.reynolds, fluid.prandtl
        axes = max(map(np.ndim, (*inputs, channel.viscosity_factor)))
        last = min(np.max(sink.rows), _MAX_ROWS)  # `wake_memory` refuses more
        ends = _DEEP_ROW * np.array([1.0, 2.0]) if self.endless else np.arange(1.0, last + 1)
        return ends.reshape(-1, *(1,) * axes)
