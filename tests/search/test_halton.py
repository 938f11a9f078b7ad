import pytest
from scipy.stats import qmc

from finfoam.search.optimiser.halton import halton


@pytest.mark.parametrize("dimensions", [1, 6])
def test_the_sample_is_scipys(dimensions):
    assert halton(50, dimensions) == pytest.approx(qmc.Halton(dimensions, rng=0).random(50))
