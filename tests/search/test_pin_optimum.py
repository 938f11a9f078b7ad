"""The optimiser must not settle on pins that the model flatters."""

import pytest

from finfoam import estimate, optimise

STUDY = {
    "format": 1,
    "sink": {
        "fins": "pin",
        "shape": "round",
        "material": "aluminium-6063",
        "thickness": "2 mm",
        "width": "50 mm",
        "total_length": "25 mm",
        "height": "8 mm",
        "base": "3 mm",
        "count": 8,
        "rows": 10,
    },
    "flow": {"temperature": "25 degC", "pumping_power": "10 mW"},
    "heat": {"base_temperature": "60 degC"},
    "mesh": {"quality": "draft"},
}
VARIABLES = {
    "sink.count": {"min": 4, "max": 20},
    "sink.rows": {"min": 5, "max": 10},
    "sink.offset": {"choices": [0, 0.5]},
}
SEARCH = STUDY | {"optimise": {"minimise": "resistance_model_K_W", "variables": VARIABLES}}


@pytest.mark.parametrize(
    ("count", "offset", "cfd"), [(12, 0.5, 2.378), (11, 0, 3.574), (16, 0, 2.731)]
)
def test_tightly_packed_rows_have_the_resistance_that_openfoam_gives(count, offset, cfd):
    sink = STUDY["sink"] | {"count": count, "offset": offset}
    assert estimate(STUDY | {"sink": sink}).resistance_model_K_W[0] == pytest.approx(cfd, rel=0.1)


def test_the_optimum_is_not_inline():
    assert optimise(SEARCH).values["sink.offset"] == 0.5


@pytest.mark.openfoam
@pytest.mark.usefixtures("no_pictures")
def test_the_cfd_confirms_the_optimum(tmp_path):
    found = optimise(SEARCH, tmp_path, confirm=True).results
    assert found["resistance_model_K_W"] == pytest.approx(found["resistance_cfd_K_W"], rel=0.15)
