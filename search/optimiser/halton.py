"""An even sample of the unit cube. SciPy has the same, in a package that is slow to load."""

from collections.abc import Iterator
from itertools import count, islice
from math import ceil, log2

import numpy as np

from finfoam.core.arrays import Array

_BITS = 54  # later digits are lost in a float


def halton(points: int, dimensions: int) -> Array:
    """A row for each point of Halton's sequence, scrambled as by Owen (2017), with a fixed seed.

    A coordinate is the point's number in a prime base, written backwards behind the point, with
    each digit put through a random permutation of its own.
    """
    (random,) = np.random.default_rng(0).spawn(1)
    sample = np.zeros((dimensions, points))
    for coordinates, base in zip(sample, islice(_primes(), dimensions), strict=True):
        left, worth = np.arange(points), 1.0
        for _ in range(ceil(_BITS / log2(base)) - 1):
            left, digits = np.divmod(left, base)
            worth /= base
            coordinates += worth * random.permutation(base)[digits]
    return sample.T


def _primes() -> Iterator[int]:
    return (number for number in count(2) if all(number % each for each in range(2, number)))
