"""From a study to the analytic results: properties, flow, fans, still air and transients."""

import math
from pathlib import Path

import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from finfoam import InputError, estimate, load_study
from finfoam.cases import CaseSpec
from finfoam.core import fluid
from finfoam.studies.model_row import model_row
from finfoam.studies.resolve import resolve

EXAMPLES = Path(__file__).parents[3] / "examples"
PLATE = load_study(EXAMPLES / "plate.toml")
LINE = {"max_flow": 0.01, "max_pressure": 60}
SOURCE = {"heat.source_width": 0.02, "heat.source_length": 0.02, "heat.interface_resistance": 0.1}


def row(changes):
    return estimate(PLATE.replace(changes)).iloc[0]


@pytest.mark.parametrize(
    "flow", [{}, {"flow.fan": LINE}, {"flow.natural": True}, {"flow.fluid": "water"}]
)
def test_a_power_and_the_temperature_that_it_gives_are_one_problem(flow):
    by_power = row({**flow, **SOURCE, "heat.power": 15})
    by_temperature = row({**flow, **SOURCE, "heat.base_temperature": by_power.base_temperature_K})
    assert by_temperature.heat_model_W == pytest.approx(15, rel=1e-5)


def test_a_stream_is_taken_at_its_bulk_temperature_and_still_air_at_the_films():
    design = PLATE.design({"flow.temperature": 300, "heat.base_temperature": 400})
    bulk = fluid("air", (300 + model_row(design)["outlet_temperature_K"]) / 2)
    assert resolve(design).fluid.viscosity == pytest.approx(bulk.viscosity, rel=1e-5)
    still = {"flow.temperature": 300, "heat.base_temperature": 400, "flow.natural": True}
    assert resolve(PLATE.design(still)).fluid == fluid("air", 350)


@pytest.mark.parametrize("speed", [{"flow.channel_velocity": 3}, {"flow.flow_rate": 0.003}])
def test_the_speed_may_be_given_in_three_ways(speed):
    assert resolve(PLATE.design(speed)).inlet_velocity == pytest.approx(2)


def test_a_flow_rate_fills_the_duct_and_not_just_the_sink():
    changes = {"flow.flow_rate": 0.003, "duct.tip_clearance": 0.005, "duct.side_clearance": 0.02}
    result = row(changes)
    assert result.velocity_m_s == pytest.approx(0.003 / (0.1 * 0.03))
    assert 0 < result.bypass < 1


@pytest.mark.parametrize(
    ("options", "flow", "pressure"),
    [({}, 1, 1), ({"speed": 0.5}, 0.5, 0.25), ({"series": 2}, 1, 2), ({"parallel": 3}, 3, 1)],
)
def test_the_operating_point_lies_on_the_fans_curve(options, flow, pressure):
    result = row({"flow.fan": LINE | options})
    expected = 60 * pressure * fluid("air", 298.15).density / 1.2
    expected *= 1 - result.flow_rate_m3_s / (0.01 * flow)
    assert result.dp_model_Pa == pytest.approx(expected, rel=1e-7)
    assert result.pumping_power_W == pytest.approx(expected * result.flow_rate_m3_s)


def test_the_parts_add_up_to_the_source_temperature():
    result = row(SOURCE)
    parts = ["interface", "spreading", "base", "convection", "fluid"]
    total = sum(result[f"resistance_{part}_K_W"] for part in parts)
    assert result.source_temperature_K == pytest.approx(298.15 + 40 * total)
    assert result.resistance_base_K_W == pytest.approx(0.003 / (201 * 0.06 * 0.05))
    assert result.mass_kg == pytest.approx(2700 * 0.05 * (0.06 * 0.003 + 20 * 0.001 * 0.025))
    assert result.peak_temperature_K > result.base_temperature_K


def test_values_that_do_not_exist_are_empty():
    still = row({"flow.natural": True, "sink.conductivity": 200, "heat.power": 5})
    absent = ["dp_model_Pa", "flow_rate_m3_s", "mass_kg", "resistance_spreading_K_W", "fom_model"]
    assert still[absent].isna().all()
    with pytest.raises(InputError, match="no CFD of natural convection"):
        CaseSpec(resolve(PLATE.design({"flow.natural": True})))


def test_a_load_that_boils_the_water_fails_alone_in_a_sweep():
    study = PLATE.replace({"flow.fluid": "water", "flow.velocity": 0.01})
    table = estimate(study.replace({"sweep": {"heat.power": [100, 1e5]}}))
    assert list(table.status) == ["estimated", "failed"]
    assert math.isnan(table.heat_model_W[1])
    with pytest.raises(InputError, match=r"heat\.power = 100000 W"):
        estimate(study.replace({"heat.power": 1e5}))


@settings(max_examples=40)
@given(
    fins=st.sampled_from(["plate", "strip", "pin"]),
    gap=st.floats(0.5e-3, 6e-3),
    velocity=st.floats(0.05, 20),
)
def test_heat_stays_below_what_the_air_can_carry_and_rises_with_speed(fins, gap, velocity):
    rows = {} if fins == "plate" else {"sink.rows": 6, "sink.row_gap": 2e-3, "sink.offset": 0.5}
    keys = {"sink.fins": fins, "sink.gap": gap, "heat.base_temperature": 348.15, **rows}
    slow, fast = (model_row(PLATE.design(keys | {"flow.velocity": velocity * k})) for k in (1, 1.5))
    air = fluid("air", 323.15)
    bound = fluid("air", 298.15).density * air.specific_heat * slow["flow_rate_m3_s"] * 50
    assert 0 < slow["heat_model_W"] <= bound
    assert fast["heat_model_W"] > slow["heat_model_W"]


def test_other_units_give_the_same_table():
    metric = {"sink.height": "25.4 mm", "flow.temperature": "20 degC", "flow.velocity": "2.54 m/s"}
    other = {"sink.height": "1 in", "flow.temperature": "68 degF", "flow.velocity": "500 LFM"}
    pd.testing.assert_series_equal(row(metric), row(other))


def test_a_lone_sink_settles_as_one_exponential():
    result = row({"transient": {"duration": 600}})
    time_constant = result.mass_kg * 900 * result.resistance_model_K_W
    assert result.settling_time_s == pytest.approx(math.log(50) * time_constant, rel=1e-3)
    assert result.transient_steady_K == pytest.approx(result.base_temperature_K)
    assert result.overshoot_K == 0


def test_a_source_under_a_profile_comes_to_its_steady_temperature():
    bodies = [{"name": "die", "capacity": 2, "resistance": 0.2}, {"name": "lid", "capacity": 5}]
    profile = [[0, 80], [500, 40]]
    result = row({**SOURCE, "transient": {"duration": 2000, "bodies": bodies, "profile": profile}})
    rise = result.source_temperature_K - 298.15 + 40 * 0.2
    assert result.transient_steady_K - 298.15 == pytest.approx(rise)
    assert result.transient_peak_K - 298.15 == pytest.approx(2 * rise, rel=1e-3)


@pytest.mark.parametrize(
    ("table", "message"),
    [
        ({}, "transient.duration is missing"),
        ({"duration": "5 mm"}, "transient.duration"),
        ({"duration": 9, "profile": [[5, 1], [2, 1]]}, "rising times"),
        ({"duration": 9, "bodies": [{"name": "sink", "capacity": 1}]}, "name of its own"),
        ({"duration": 9, "bodies": [{"name": n, "capacity": 1} for n in "ab"]}, "a resistance"),
    ],
)
def test_a_faulty_transient_is_refused(table, message):
    with pytest.raises(InputError, match=message):
        PLATE.replace({"transient": table})


def test_an_estimate_does_not_replace_the_results_of_a_run(tmp_path):
    (tmp_path / "cases" / "design").mkdir(parents=True)
    with pytest.raises(InputError, match="holds CFD cases"):
        estimate(PLATE, tmp_path)
    assert not (tmp_path / "results.csv").exists()


def test_only_long_offset_cores_get_manglik_and_bergles():
    core = {"sink.fins": "strip", "sink.length": 0.003, "sink.thickness": 1e-4, "sink.offset": 0.5}
    long, short = (model_row(PLATE.design(core | {"sink.rows": rows})) for rows in (30, 2))
    assert 0 < long["h_manglik_bergles_W_m2K"] < long["h_model_W_m2K"]
    assert "h_manglik_bergles_W_m2K" not in short


@pytest.mark.usefixtures("no_pictures")
def test_a_natural_convection_report_states_its_material_and_surroundings(tmp_path):
    still = {"flow.velocity": None, "flow.natural": True, "flow.temperature": "31 degC"}
    study = load_study(Path(__file__).parents[3] / "examples" / "plate.toml")
    estimate(study.replace(still | {"sink.material": "brass"}), tmp_path)
    page = (tmp_path / "report.html").read_text("utf-8")
    assert "brass, 110 W/m/K" in page
    assert "still air at 31 °C" in page
