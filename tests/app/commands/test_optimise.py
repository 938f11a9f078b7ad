"""Optimising a study: against enumeration, against a second search, and what it writes."""

from pathlib import Path

import pandas as pd
import pytest

import finfoam
from finfoam import InputError, estimate, load_study, optimise
from finfoam.analytic import predict
from finfoam.search.surrogate.fitting import Solved, fit_solved
from finfoam.studies.resolve import resolve

EXAMPLES = Path(__file__).parents[3] / "examples"
BASE = load_study(EXAMPLES / "plate.toml").replace(
    {"flow.fan": {"max_flow": 0.01, "max_pressure": 60}, "heat.base_temperature": 350}
)
SIZES = {"sink.count": [8, 40], "sink.gap": ["0.8 mm", "5 mm"], "sink.thickness": [3e-4, 2e-3]}


def study(variables=SIZES, *, changes=None, **table):
    table = table or {"maximise": "heat_model_W", "constraints": {"width_m": {"max": "60 mm"}}}
    return BASE.replace({**(changes or {}), "optimise": {"variables": variables, **table}})


@pytest.fixture(scope="module")
def written(tmp_path_factory):
    out = tmp_path_factory.mktemp("optimum")
    return optimise(study(), out), out


def test_the_count_is_the_best_of_all_counts():
    fixed = {"sink.width": 0.06}
    every = estimate(BASE.replace({**fixed, "sweep": {"sink.count": list(range(5, 51))}}))
    found = optimise(study({"sink.count": [5, 70]}, changes=fixed))  # 60 and more cannot exist
    assert found.values == {"sink.count": every["sink.count"][every.heat_model_W.idxmax()]}


def test_the_written_optimum_keeps_its_limit_and_gives_the_same_result(written):
    found, out = written
    again = estimate(out / "optimum.toml").iloc[0]
    assert again.heat_model_W == pytest.approx(found.results["heat_model_W"], rel=1e-12)
    assert 0.06 * (1 - 1e-5) < again.width_m <= 0.06
    assert "Lagrange multiplier" in (out / "report.html").read_text()


def test_the_written_optimum_is_still_judged_by_the_constraints(written):
    found, out = written
    again = load_study(out / "optimum.toml")
    assert again.optimise == found.study.optimise
    assert not again.optimise.variables
    assert estimate(again)["meets_constraints"].item()
    wider = estimate(again.replace({"sink.count": found.values["sink.count"] + 1})).iloc[0]
    assert "the study's constraint is at most 60 mm" in wider["notes"]


def test_another_start_gives_the_same_optimum(written):
    elsewhere = {"sink.count": 9, "sink.gap": 0.0045, "sink.thickness": 0.0019}
    assert optimise(study(changes=elsewhere)).values == written[0].values


def test_the_multiplier_is_what_relaxing_the_limit_buys(written):
    found, _ = written
    reals = {key: SIZES[key] for key in ("sink.gap", "sink.thickness")}
    limit = {"width_m": {"max": "60.1 mm"}}
    relaxed = optimise(
        study(reals, changes=found.values, maximise="heat_model_W", constraints=limit)
    )
    gain = relaxed.results["heat_model_W"] - found.results["heat_model_W"]
    width = found.constraints.iloc[0]
    assert (width["name"], width.state) == ("width_m", "active")
    assert width.multiplier == pytest.approx(gain / 1e-4, rel=0.01)


@pytest.mark.usefixtures("no_pictures")
def test_infeasible_gives_the_best_reachable_and_leaves_no_optimum(written):
    found, out = written
    limits = {"heat_model_W": {"min": "900 W"}, "width_m": {"max": "60 mm"}}
    missed = optimise(study(minimise="mass_kg", constraints=limits), out / "second")
    assert not missed.feasible
    assert "infeasible, the best reachable is" in missed.summary[0]
    assert missed.results["heat_model_W"] == pytest.approx(found.results["heat_model_W"], rel=1e-5)
    assert [path.name for path in (out / "second").glob("*.toml")] == ["nearest.toml"]


@pytest.mark.usefixtures("no_pictures")
def test_two_objectives_give_a_front(tmp_path):
    objectives = {"maximise": "heat_model_W", "minimise": "mass_kg", "points": 4}
    found = optimise(study({"sink.height": ["10 mm", "40 mm"]}, **objectives), tmp_path)
    assert found.summary[0] in found._repr_html_()
    front = pd.read_csv(tmp_path / "front.csv")
    assert list(front["sink.height"]) == pytest.approx([0.04, 0.03, 0.02, 0.01], rel=1e-5)
    assert front.heat_model_W.is_monotonic_decreasing
    (line,) = finfoam.load_results(tmp_path).figures["front"].axes[0].lines
    assert list(line.get_ydata()) == list(front.heat_model_W)


def test_any_function_may_be_the_objective():
    def cost(results):
        return (results["mass_kg"] - 0.1) ** 2

    found = optimise(study({"sink.height": [0.01, 0.05]}, points=2), objective=cost)
    assert found.values["sink.height"] == pytest.approx((0.1 / 135 - 0.06 * 0.003) / 0.02, rel=1e-4)


def test_a_folder_of_fans_and_a_list_of_metals_are_choices():
    table = {
        "minimise": "resistance_model_K_W",
        "variables": {"sink.material": ["steel", "copper"]},
    }
    fans = load_study(EXAMPLES / "fan-ranking.toml").replace({"optimise": table})
    found = optimise(fans)
    assert found.values == {"flow.fan": "axial-60-fast", "sink.material": "copper"}
    assert len(found.study.designs()) == 1


def test_the_figure_of_merit_may_be_the_objective():
    strips = load_study(EXAMPLES / "offset-vs-inline.toml")
    table = {"maximise": "fom_model", "variables": {"sink.offset": {"choices": [0, 0.25, 0.5]}}}
    found = optimise(strips.replace({"optimise": table}))
    every = estimate(strips.replace({"sweep": {"sink.offset": [0, 0.25, 0.5]}}))
    assert found.results["fom_model"] == pytest.approx(every.fom_model.max())


def test_the_table_survives_being_written_out(tmp_path):
    limits = {"source_temperature_K": {"max": "85 degC"}, "fin_efficiency": {"min": "60 %"}}
    original = study(minimise=["mass_kg", "dp_model_Pa"], constraints=limits)
    (tmp_path / "study.toml").write_text(original.to_toml())
    assert load_study(tmp_path / "study.toml").optimise == original.optimise
    assert [limit.value for limit in original.optimise.constraints] == [358.15, 0.6]


@pytest.mark.parametrize(
    ("variables", "table", "message"),
    [
        (SIZES, {"minimise": "mass"}, "Did you mean mass_kg"),
        (SIZES, {"minimise": "h_cfd_W_m2K"}, "not a result of the analytic models"),
        (SIZES, {"minimise": "settling_time_s"}, "not a number that these designs have"),
        (SIZES, {"minimise": "resistance_equal_power_model_K_W"}, "set flow.pumping_power"),
        (SIZES, {"minimise": "source_temperature_rom_K"}, "not a number that these designs have"),
        (SIZES, {"points": 3}, "optimise.minimise is missing"),
        (SIZES, {"constraints": {"mass_kg": {"max": "3 mm"}}}, "mass_kg"),
        (SIZES, {"constraints": {"mass_kg": "3 g"}}, "Give { min"),
        ({"sink.gap": ["3 mm", "1 mm"]}, {}, "below max"),
        ({"sink.count": [2.5, 9]}, {}, "whole number"),
        ({"sink.gapp": [1, 2]}, {}, 'Did you mean "gap"'),
        ({"sink.rows": [2, 5]}, {}, "for strip and pin fins"),
    ],
)
def test_faults_are_refused_with_the_mend(variables, table, message):
    with pytest.raises(InputError, match=message):
        optimise(study(variables, **table))


@pytest.fixture(scope="module")
def fitted():
    """A correction that doubles the pressure drop and adds a quarter to the resistance."""

    def corrected(length):
        problem = resolve(BASE.design({"flow.velocity": 2, "sink.length": length}))
        model = predict(problem)
        return Solved("", problem, 0.8 * model.h, 2 * model.dp)

    solved = [corrected(length) for length in (0.01, 0.03, 0.05, 0.07, 0.1, 0.2)]
    return fit_solved(solved, study="Twice the drop", mesh="draft")


@pytest.mark.usefixtures("no_pictures")
def test_a_limit_on_the_model_is_judged_on_the_corrected_column_and_says_so(fitted, tmp_path):
    table = {"maximise": "heat_model_W", "constraints": {"dp_model_Pa": {"max": 24}}}
    limited = study({"sink.length": [0.01, 0.2]}, changes={"flow.velocity": 2}, **table)
    found = optimise(limited, tmp_path, surrogate=fitted)
    for row in (found.results, found.table.iloc[0], pd.read_csv(tmp_path / "results.csv").iloc[0]):
        assert row["dp_rom_Pa"] == pytest.approx(24, rel=1e-5)
        assert row["dp_model_Pa"] == pytest.approx(12, rel=1e-3)
    assert list(found.constraints["name"]) == ["dp_rom_Pa"]
    assert "dp_rom_Pa for dp_model_Pa" in " ".join(found.summary)
    assert "leave-one-out" in (tmp_path / "report.html").read_text()


def test_a_front_holds_the_models_values_beside_the_corrected_ones(fitted):
    table = {"maximise": "heat_model_W", "minimise": "dp_model_Pa", "points": 2}
    both = study({"sink.length": [0.02, 0.1]}, changes={"flow.velocity": 2}, **table)
    front = optimise(both, surrogate=fitted).front
    assert list(front.dp_rom_Pa / front.dp_model_Pa) == pytest.approx([2, 2], rel=1e-3)
    assert list(front.heat_rom_W / front.heat_model_W) == pytest.approx([0.8, 0.8], rel=1e-3)


def test_a_correction_adds_its_columns_and_changes_none_of_the_models(fitted):
    heated = BASE.replace({"heat.power": 40, "heat.interface_resistance": 0.1})
    plain, row = estimate(heated).iloc[0], estimate(heated, surrogate=fitted).iloc[0]
    numbers = plain.dropna().filter(regex="^(?!.*equal_p|note)")
    assert row[numbers.index].to_dict() == numbers.to_dict()
    assert row.dp_rom_Pa == pytest.approx(60 * (1 - row.flow_rate_rom_m3_s / 0.01), rel=0.03)
    assert row.flow_rate_rom_m3_s < 0.9 * row.flow_rate_m3_s
    assert row.pumping_power_rom_W == pytest.approx(row.dp_rom_Pa * row.flow_rate_rom_m3_s)
    rise = row.source_temperature_rom_K - BASE.settings["flow.temperature"]
    assert rise == pytest.approx(40 * (row.resistance_rom_K_W + 0.1))
    assert rise == pytest.approx(40 * row.resistance_total_rom_K_W)


def test_the_corrected_resistance_at_equal_power_is_that_of_a_study_at_that_power(fitted):
    swept = BASE.replace({"flow.velocity": 2, "sweep": {"sink.length": [0.02, 0.05, 0.15]}})
    table = estimate(swept, surrogate=fitted)
    at_power = swept.replace({"flow.pumping_power": table.equal_pumping_power_W[0]})
    expected = estimate(at_power, surrogate=fitted).resistance_rom_K_W
    assert list(table.resistance_equal_power_rom_K_W) == pytest.approx(list(expected), rel=0.01)


@pytest.mark.openfoam
def test_the_optimum_is_judged_by_a_real_solve(plate, fitted, tmp_path):
    # The correction is wrong for this sink: the CFD gives more heat than the search expects.
    changes = {"sweep": None, "flow.fan": {"max_flow": 1e-3, "max_pressure": 10}}
    most = estimate(plate.replace(changes), surrogate=fitted).heat_rom_W[0]
    limits = {"heat_model_W": {"max": 1.01 * most}, "dp_model_Pa": {"max": 10}}
    limits |= {"mass_kg": {"max": 1}, "fin_efficiency": {"min": 0.5}}
    table = {"maximise": "heat_model_W", "variables": {"sink.height": ["8 mm", "10 mm"]}}
    posed = plate.replace(changes | {"optimise": table | {"constraints": limits}})
    found = optimise(posed, tmp_path, surrogate=fitted, confirm=True)

    written = pd.read_csv(tmp_path / "results.csv").iloc[0]
    model = estimate(tmp_path / "optimum.toml").iloc[0]
    cfd = pd.read_csv(tmp_path / "confirm" / "results.csv").iloc[0]
    for row in (found.results, found.table.iloc[0], written):
        assert row["status"] == "converged"
        for name in ("resistance_model_K_W", "dp_model_Pa", "flow_rate_m3_s", "pumping_power_W"):
            assert row[name] == pytest.approx(model[name])
        for name in ("resistance_cfd_K_W", "flow_rate_cfd_m3_s", "h_deviation"):
            assert row[name] == pytest.approx(cfd[name])
    assert written.heat_cfd_W == pytest.approx(model.heat_model_W, rel=0.15)
    assert list(found.constraints.cfd_state[:4]) == ["missed", "met", "met", "unchecked"]
    assert found.constraints.cfd_value[0] == pytest.approx(cfd.heat_cfd_W)
    assert found.confirmed is False
    page = (tmp_path / "report.html").read_text()
    assert "the CFD misses 1 of 4 limits" in page
    assert "no design was solved" not in page
    assert "Pressure drop (±" not in page  # the correction's uncertainty is not the CFD's
    assert "could not be drawn" not in page
