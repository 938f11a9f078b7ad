import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from finfoam.meshing.grading import Anchor, graded_axis, merged


def between_walls(first, growth, cap):
    walls = [Anchor(position, first, growth, growth) for position in (0.0, 1.0)]
    return graded_axis([0.0, 1.0], walls, lambda _: cap)


@given(first=st.floats(1e-4, 1e-2), growth=st.floats(1.02, 2), cap=st.floats(0.02, 0.5))
def test_wall_cells_have_their_size_and_no_limit_is_passed(first, growth, cap):
    sizes = np.diff(between_walls(first, growth, cap).spans[0])
    assert sizes.sum() == pytest.approx(1)
    assert sizes[[0, -1]] == pytest.approx(first, rel=1e-6)
    assert sizes.max() <= cap * (1 + 1e-6)
    assert np.exp(np.abs(np.diff(np.log(sizes)))).max() <= growth * (1 + 1e-6)


def test_a_span_thinner_than_a_wall_cell_gets_one_cell():
    assert between_walls(2.0, 1.2, 5.0).cells == 1


def test_coarsening_by_two_keeps_every_second_line():
    axis = graded_axis([0.0, 1.023], [Anchor(0.0, 0.001, 2, 2)], lambda _: 1.0)
    assert axis.spans[0] == pytest.approx((2.0 ** np.arange(11) - 1) / 1000)
    assert axis.coarsened(2).spans[0] == pytest.approx(axis.spans[0][::2])


def test_breaks_that_nearly_meet_are_one():
    assert merged([0.5, 0.5 + 1e-9, 1 - 1e-9, -3], 0, 1, 1e-6) == [0, 0.5, 1]
