"""The temperature of a base under any rectangular footprints, as a double cosine series.

This is the response to one watt on the footprints less one watt spread evenly. The base conducts
in three dimensions, the fins conduct along it, and the stream carries heat downstream in each
lane. Arrays have the designs on their first axis, then the orders across, then those along.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from finfoam.analytic.lengthwise import Stream
from finfoam.analytic.metal import Metal
from finfoam.analytic.spreading import cosine_weights, series_terms
from finfoam.core.arrays import Array, Real
from finfoam.problem.devices import Footprint

# The stream carries heat between the cosines along the flow. It is followed in full among those
# below this order, along and across; shorter ones meet it one at a time.
_COUPLED = 24


@dataclass(frozen=True)
class BaseSeries:
    """Every number is an array of shape (designs, 1, 1). Places are shares of the base's sides."""

    metal: Metal
    stream: Stream
    footprints: Sequence[Footprint]
    """Their sizes and places are shares too."""

    def mean(self, footprint: Footprint) -> Array:
        along, across = self._means(footprint)
        return np.asarray(across.swapaxes(1, 2) @ self.amplitudes @ along.swapaxes(1, 2))

    def at(self, x: Array, y: Array) -> Array:
        """On the grid of a row of x and a column of y, each from 0 to 1."""
        along, across = self._orders
        x = x.reshape(-1, 1, x.shape[-1])
        lines = np.cos(np.pi * y * across.T) @ self.amplitudes
        # The designs of a sweep share a few rows of x, whose cosines are most of the work.
        rows: dict[bytes, int] = {}
        places = [rows.setdefault(row.tobytes(), len(rows)) for row in x]
        distinct = x[np.unique(places, return_index=True)[1]]
        return np.asarray(lines @ np.cos(np.pi * along[:, None] * distinct)[places])

    @cached_property
    def amplitudes(self) -> Array:
        metal, (along, across) = self.metal, self._orders
        weights = list(map(cosine_weights, self._orders, self._terms))
        flux = np.zeros((len(self._terms[0]), len(across), len(along)))
        for footprint in self.footprints:
            lengthwise, crosswise = map(np.multiply, self._means(footprint), weights)
            flux += footprint.share * crosswise * lengthwise
        flux[:, 0, 0] = 0
        lengthwise = np.pi * along / metal.length
        wave = np.sqrt((np.pi * across / metal.width) ** 2 + lengthwise**2)
        wave[:, :1, :1] = 1e-12 / metal.length
        scale = metal.conductivity * metal.length * metal.width
        depth = np.tanh(wave * metal.thickness)
        passed = np.sqrt(1 - depth**2)  # the share of a wave that crosses the base
        solid = scale * (wave * depth + lengthwise**2 * metal.fin_depth(self.stream, lengthwise))
        solid[:, 0, 0] = 0
        roots = self._roots(solid, passed * flux)
        return np.asarray(passed * roots + flux * depth / (scale * wave))

    def _roots(self, solid: Array, flux: Array) -> Array:
        """The top of the base, where the metal's admittance `solid` and the stream share a flux."""
        film, units, (along, across) = self.stream.film, self.stream.units, self._orders
        wave = np.pi * along
        block = np.s_[:, : np.count_nonzero(across < _COUPLED), :_COUPLED]
        cooling = wall_less_stream(units) / film
        alone = solid + wave**2 / (wave**2 + units**2) / film
        alone[..., 0] = solid[..., 0] + cooling[:, :1, 0]
        roots = flux / alone
        coupled = cooling[:, None] + solid[block][..., None] * np.eye(_COUPLED)
        roots[block] = np.linalg.solve(coupled, flux[block][..., None])[..., 0]
        return np.asarray(roots)

    @cached_property
    def _terms(self) -> tuple[Array, Array]:
        """For each design, the order at which its sum has faded out, along and across."""
        sizes = np.min([footprint[:2] for footprint in self.footprints], axis=0)
        return np.asarray(series_terms(1 / sizes[0])), np.asarray(series_terms(1 / sizes[1]))

    @cached_property
    def _orders(self) -> tuple[Array, Array]:
        """A row along and a column across. Centred footprints excite no odd ones."""
        places = np.array([(footprint.x, footprint.y) for footprint in self.footprints])
        along, across = (1.0 if np.any(places[:, axis]) else 2.0 for axis in (0, 1))
        shorter = np.arange(_COUPLED, self._terms[0].max(), along)
        crosswise = np.arange(0, self._terms[1].max(), across)
        return np.append(np.arange(_COUPLED), shorter), crosswise[:, None]

    def _means(self, footprint: Footprint) -> tuple[Array, Array]:
        """The mean of each cosine over a footprint."""
        along, across = self._orders
        return (
            np.cos(np.pi * along * (0.5 + footprint.x)) * np.sinc(along * footprint.length / 2),
            np.cos(np.pi * across * (0.5 + footprint.y)) * np.sinc(across * footprint.width / 2),
        )


def wall_less_stream(units: Real) -> Array:
    """Column j is the cosine series of T - T_stream where the wall is at T = cos(j pi x).

    That is (w^2 cos wx - N w sin wx + N^2 exp(-Nx)) / (N^2 + w^2), with w = j pi and N the NTU.
    """
    order = np.arange(_COUPLED)
    wave, weight = np.pi * order, np.where(order == 0, 1, 2)[:, None]
    odd = np.add.outer(order, order) % 2
    sine = 2 * odd * wave / np.where(odd, wave**2 - wave[:, None] ** 2, 1)
    ends = np.where(order[:, None] % 2, 1 + np.exp(-units), -np.expm1(-units))
    decay = units * ends / (units**2 + wave[:, None] ** 2)
    series = np.diag(wave**2) + weight * (units**2 * decay - units * wave * sine)
    return np.asarray(series / (units**2 + wave**2))
