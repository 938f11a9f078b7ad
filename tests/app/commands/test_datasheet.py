import pandas as pd
import pytest
from pytest import approx

import finfoam
from finfoam.cli import main
from finfoam.reporting.datasheet_tables import sheet_notes

SINK = {"fins": "plate", "material": "aluminium-6063", "count": 8, "thickness": "1.5 mm"}
SINK |= {"gap": "5 mm", "height": "25 mm", "length": "50 mm", "base": "4 mm"}
ROOM = {"temperature": "25 degC"}
OPEN = {"sink": SINK, "flow": ROOM | {"open": True, "velocity": "200 LFM"}, "heat": {"power": 10}}
STILL = OPEN | {"sink": SINK | {"emissivity": 0.8}, "flow": ROOM | {"natural": True}}
FEW = {"speeds": ["200 LFM"], "powers": [10]}


def resistance(study):
    return finfoam.estimate(study)["resistance_model_K_W"].item()


@pytest.mark.parametrize(("study", "options"), [(OPEN, {"emissivity": 0.8}), (STILL, {})])
def test_either_study_gives_both_curves_as_estimate_does(study, options):
    sheet = finfoam.datasheet(study, **FEW, **options)
    assert sheet.forced["resistance_model_K_W"].item() == approx(resistance(OPEN))
    assert sheet.still["rise_K"].item() == approx(10 * resistance(STILL))
    assert (
        "only the curve of still air includes radiation" in dict(sheet_notes(sheet))["low speeds"]
    )
    assert sum("radiation" in text for _, text in sheet_notes(sheet)) == 1


def test_a_fans_operating_point_lies_on_the_curve_of_its_duct():
    fan = {"max_flow": "10 CFM", "max_pressure": "30 Pa"}
    study = OPEN | {"flow": ROOM | {"fan": fan}, "duct": {"tip_clearance": "5 mm"}}
    point = finfoam.estimate(study).iloc[0]
    found = finfoam.datasheet(study, speeds=[point["velocity_m_s"]], powers=[5]).forced.iloc[0]
    for name in ("resistance_model_K_W", "dp_model_Pa", "flow_rate_m3_s"):
        assert found[name] == approx(point[name], rel=1e-4)


def test_devices_share_each_power_as_they_do_the_studys():
    def loaded(share):
        size = {"width": "10 mm", "length": "10 mm", "junction_to_case": 1, "limit": "125 degC"}
        powers = {"a": (2, "-10 mm"), "b": (6, "10 mm")}
        devices = [size | {"name": n, "power": share * p, "x": x} for n, (p, x) in powers.items()]
        return STILL | {"heat": {"devices": devices}}

    sheet = finfoam.datasheet(loaded(1), speeds=[1], powers=[4])
    assert sheet.still["margin_model_K"].item() == approx(
        finfoam.estimate(loaded(0.5))["margin_K"].item()
    )


def test_a_sweep_gives_a_curve_for_each_sink_and_none_for_each_speed():
    sweep = {"sink.count": [6, 8], "flow.velocity": [1, 2, 3]}
    sheet = finfoam.datasheet(OPEN | {"sweep": sweep}, **FEW)
    assert list(sheet.forced["case"]) == list(sheet.still["case"]) == ["count-6", "count-8"]
    with pytest.raises(finfoam.InputError, match="7 different sinks"):
        finfoam.datasheet(OPEN | {"sweep": {"sink.count": list(range(4, 11))}})


def test_a_cold_plate_has_no_still_air():
    study = OPEN | {"flow": ROOM | {"fluid": "water", "velocity": 0.1}}
    assert finfoam.datasheet(study, speeds=[0.1]).still.empty
    with pytest.raises(finfoam.InputError, match="no curve in still air"):
        finfoam.datasheet(study, powers=[5])


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"speeds": ["0 LFM"]}, "above 0"),
        ({"speeds": ["3 W"]}, "speeds has '3 W'"),
        ({"powers": [float("nan")]}, "finite"),
        ({"emissivity": 1.5}, "from 0 to 1"),
    ],
)
def test_bad_options_are_refused(options, words):
    with pytest.raises(finfoam.InputError, match=words):
        finfoam.datasheet(OPEN, **options)


def test_the_command_answers_in_the_units_that_it_was_asked_in(tmp_path, capsys):
    study, out = tmp_path / "sink.toml", tmp_path / "sheet"
    study.write_text(finfoam.load_study(OPEN).to_toml(), "utf-8")
    with pytest.raises(SystemExit, match="0"):
        main(["datasheet", str(study), "-o", str(out)])
    forced, still = (pd.read_csv(out / f"datasheet-{name}.csv") for name in ("forced", "still"))
    assert list(forced["Speed (LFM)"]) == list(range(100, 1001, 100))
    assert forced.at[1, "Resistance (K/W)"] == approx(resistance(OPEN), rel=1e-5)
    drop = finfoam.estimate(OPEN)["dp_model_Pa"].item()
    assert forced.at[1, "Δp (inH2O)"] == approx(drop / 249.09, rel=2e-3)
    assert (forced["Resistance uncertainty (K/W)"] > 0).all()
    assert still["Rise (K)"].iloc[-1] == approx(75, rel=0.1)
    assert "still air" in capsys.readouterr().out
    assert "Radiation is left out" in (out / "datasheet.html").read_text("utf-8")
    pictures = {path.name for path in (out / "datasheet-pictures").iterdir()}
    assert {"thermal.svg", "pressure-drop.svg"} <= pictures
