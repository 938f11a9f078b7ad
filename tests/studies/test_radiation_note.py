"""A stream is modelled without radiation, and says so where the study's surface would radiate."""

import re

import pytest

from finfoam import InputError, estimate, load_study
from finfoam.analytic.radiation import NO_RADIATION

SINK = {"fins": "plate", "conductivity": 1e6, "count": 12, "thickness": 1e-3, "gap": 2e-3}
SINK |= {"height": 0.01, "length": 0.04, "base": 2e-3, "outer_fins": "flush", "emissivity": 1}
STILL = {
    "sink": SINK,
    "flow": {"natural": True, "temperature": 300},
    "heat": {"base_temperature": 360},
}
OPEN = load_study(STILL).replace({"flow.velocity": 0.5, "flow.open": True})


def noted(study):
    return [NO_RADIATION.is_in(row) for row in estimate(study).to_dict("records")]


def test_a_black_sink_would_radiate_as_its_box_does():
    row = estimate(OPEN).iloc[0]
    box = 0.034 * 0.04 + 2 * (0.034 + 0.04) * 0.012
    radiated = 5.670e-8 * box * (360**4 - 300**4)
    stated = float(re.search(r"add up to (\d+) %", row["notes"])[1])
    assert stated == pytest.approx(100 * radiated / row["heat_model_W"], rel=0.05)
    bare = estimate(OPEN.replace({"sink.emissivity": None})).iloc[0]
    assert bare["heat_model_W"] == row["heat_model_W"]
    assert not NO_RADIATION.is_in(bare)


@pytest.mark.parametrize(
    "changes", [{"sink.emissivity": 0.03}, {"flow.velocity": 15}, {"flow.fluid": "water"}]
)
def test_no_note_where_radiation_is_a_detail(changes):
    assert noted(OPEN.replace(changes)) == [False]


def test_the_slow_ducted_design_beside_a_still_one_has_the_note():
    designs = [{"flow.natural": True}, {"flow.velocity": 0.1}, {"flow.velocity": 5}]
    assert noted(STILL | {"sweep": {"designs": designs}}) == [False, True, False]


def test_an_emissivity_that_changes_no_number_cannot_be_swept():
    with pytest.raises(InputError, match="modelled without radiation"):
        OPEN.replace({"sweep": {"sink.emissivity": [0.1, 0.9]}})
