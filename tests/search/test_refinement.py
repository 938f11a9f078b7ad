"""The CFD in the loop, for a search and for a sweep."""

import pytest

import finfoam
from finfoam.analytic import predict
from finfoam.core import InputError
from finfoam.search.surrogate.fitting import Solved
from finfoam.search.surrogate.running import RunningCorrection

SINK = {"fins": "plate", "material": "aluminium-6063", "thickness": 1e-3, "width": 0.024}
STUDY = {
    "sink": SINK | {"count": 8, "height": 8e-3, "length": 0.02, "base": 2e-3},
    "flow": {"temperature": 300, "velocity": 1.5},
    "heat": {"power": 3},
    "mesh": {"quality": "draft", "refinement": 0.7},
}
SEARCH = {
    "minimise": "resistance_model_K_W",
    "variables": {"flow.velocity": [0.5, 4]},
    "constraints": {"dp_model_Pa": {"max": 10}},
}


def test_a_correction_meets_its_solves_and_fades_away_from_them(strip_pair):
    here, near, far = strip_pair(0.5), strip_pair(0.5, 10.5), strip_pair(0, 0.1, length=0.2)
    model = predict(here)
    correction = RunningCorrection((Solved("a", here, 0.64 * model.h, 1.44 * model.dp),))
    results = [correction.predict(problem) for problem in (here, near, far)]
    ratios = [result.h / predict(result.problem).h for result in results]
    assert ratios == pytest.approx([0.64, 0.64, 0.8], rel=0.01)
    assert results[2].dp / predict(far).dp == pytest.approx(1.2, rel=0.01)
    assert results[0].h_uncertainty < 0.01 < 0.2 < results[2].h_uncertainty


@pytest.mark.parametrize("solves", [0, -1, 2.5, True])
def test_a_bad_count_of_solves_is_refused(tmp_path, solves):
    for command in (finfoam.run, finfoam.optimise):
        with pytest.raises(InputError, match="whole number"):
            command(STUDY | {"optimise": SEARCH}, tmp_path / "out", solves=solves)
    assert not (tmp_path / "out").exists()


@pytest.mark.openfoam
@pytest.mark.usefixtures("no_pictures")
def test_the_search_ends_on_the_limit_as_the_cfd_has_it(tmp_path):
    found = finfoam.optimise(STUDY | {"optimise": SEARCH}, tmp_path, solves=4)
    assert found.confirmed
    solved = finfoam.load_results(tmp_path).case()
    assert solved.resistance == found.results["resistance_cfd_K_W"]
    assert 9.7 < found.results["dp_cfd_Pa"] <= 10
    assert abs(found.results["dp_model_Pa"] / 10 - 1) > 0.03  # so the model alone would not do
    assert any("promises no design" in line for line in found.summary)
    assert finfoam.load_study(tmp_path / "optimum.toml").settings == found.study.settings


@pytest.mark.openfoam
@pytest.mark.usefixtures("no_pictures")
def test_a_sweep_solves_only_its_leaders(tmp_path):
    flow = {"temperature": 300, "pumping_power": 2e-3}
    study = STUDY | {"flow": flow, "sweep": {"sink.count": [3, 4, 8, 16, 18]}}
    table = finfoam.run(study, tmp_path, solves=4, progress=False).set_index("sink.count")
    assert list(table.index[table["status"] == "converged"]) == [8]
    assert table.loc[8, "h_cfd_uncertainty"] > 0.07
    assert table["note_codes"].str.contains("not-shortlisted").sum() == 4
    assert list(finfoam.report(tmp_path)["notes"]) == list(table["notes"])
