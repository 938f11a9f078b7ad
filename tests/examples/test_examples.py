"""Every example is copied as `finfoam init` does it, and gives what its comments promise."""

from pathlib import Path

import pandas as pd
import pytest

from finfoam import estimate, init, optimise
from finfoam.reporting.margins import pass_or_fail

NAMES = sorted(path.stem for path in (Path(__file__).parents[2] / "examples").glob("*.toml"))


@pytest.mark.parametrize("name", NAMES)
def test_it_is_estimated(name, tmp_path):
    table = estimate(init(name, tmp_path))
    assert set(table.status) == {"estimated"}
    assert (table.heat_model_W > 0).all()


def report_of(name, folder):
    estimate(init(name, folder), folder / "out")
    page = (folder / "out" / "report.html").read_text()
    assert "could not be drawn" not in page
    return page, pd.read_csv(folder / "out" / "ranking.csv")


def test_the_fans_are_ranked_and_the_stalled_one_is_named(tmp_path):
    page, ranking = report_of("fan-ranking", tmp_path)
    assert list(ranking["flow.fan"][:2]) == ["axial-60-fast", "blower-75"]
    stalled = ranking.notes.str.contains("stall", na=False)
    assert list(ranking["flow.fan"][stalled]) == ["axial-60-quiet"]
    assert "On a stall plateau" in page
    assert "Heat against fan speed" in page


def test_the_controller_reaches_its_set_point(tmp_path):
    page, _ = report_of("reynolds", tmp_path)
    result = pd.read_csv(tmp_path / "out" / "results.csv").iloc[0]
    assert result.transient_steady_K == pytest.approx(323.15)
    assert 0 < result.settling_time_s < 1800
    assert "Settling time" in page


def test_the_diamonds_are_skipped_and_the_rest_obey_the_energy_bound(tmp_path):
    table = estimate(init("buechter", tmp_path))
    assert set(table["sink.shape"]) == {"square", "round"}
    assert table.heat_model_W.max() < 505.925


@pytest.mark.usefixtures("no_pictures")
def test_the_silent_pc_is_infeasible(tmp_path):
    found = optimise(init("silent-pc", tmp_path), tmp_path / "out")
    assert not found.feasible
    assert 17 < found.results["heat_model_W"] < 31  # channels alone, and every path at its most


@pytest.mark.parametrize("name", ["optimise", "tran"])
def test_the_optimum_beats_the_design_in_the_file(name, tmp_path):
    study = init(name, tmp_path)
    found = optimise(study)
    assert found.feasible
    assert found.results["source_temperature_K"] < estimate(study).source_temperature_K[0]
    assert "active" in set(found.constraints.state)


def test_the_tutorial_quotes_what_the_first_guess_gives(tmp_path):
    tutorial = (Path(__file__).parents[2] / "docs" / "tutorial.md").read_text("utf-8")
    table = estimate(init("server-1u", tmp_path))
    assert pass_or_fail(table)[0].text.replace("\u00a0", " ") in tutorial
    assert f"the guess had {1000 * table.mass_kg[0]:.0f}" in tutorial
