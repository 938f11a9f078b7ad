"""What the report says. Results are made up here; pictures of real ones have their own tests."""

import base64
import html
import re
from dataclasses import replace
from xml.etree import ElementTree

import pandas as pd
import pytest

from finfoam.analytic import Problem
from finfoam.core import Material, fluid
from finfoam.geometry import Duct, PinFins, PlateFins, Source, StripFins
from finfoam.postprocess.case_result import CaseResult
from finfoam.postprocess.merit import add_merit
from finfoam.reporting.blocks import Figure, Section, Text
from finfoam.reporting.design_tables import tabulate
from finfoam.reporting.findings import Findings, by_case
from finfoam.reporting.formats import cell, number, quantity
from finfoam.reporting.page import write_page
from finfoam.reporting.sketch import draw_sink
from finfoam.reporting.study_report import write_report
from finfoam.reporting.verdict import verdict
from finfoam.studies.keys import KEYS

SIZES = {"thickness": 2e-3, "gap": 3.6e-3, "height": 0.0254, "base": 3e-3, "count": 8}
STRIPS = StripFins(**SIZES, length=0.0125, rows=2, row_gap=1e-3, offset=0.5)
PROBLEM = Problem(
    sink=STRIPS,
    material=Material(name="metal", conductivity=177),
    fluid=fluid("air", 330),
    inlet_temperature=300,
    velocity=10,
    base_temperature=358,
)
HOSTILE = '<script>alert("x")</script> $\\nope{$ {{ 7 * 7 }} 散热器'


def pair(gain=2.4, names=("inline", "offset"), statuses=("converged", "converged")):
    """A design with `gain` times its baseline's heat and 8 times its friction."""
    heat, friction = pd.Series([1, gain]), pd.Series([1.0, 8.0])
    columns = {"case": names, "baseline": names[0], "status": statuses, "notes": ""}
    columns |= {"h_cfd_W_m2K": 100 * heat, "nu_cfd": 20 * heat, "heat_cfd_W": 58 * heat}
    columns |= {"resistance_cfd_K_W": 1 / heat, "dp_cfd_Pa": 10 * friction, "f_cfd": friction}
    return add_merit(pd.DataFrame(columns | {"wall_shear_cfd_Pa": [1, 1.728]}))


def findings_of(table):
    return Findings(table=by_case(table), problems={})


def verdict_of(table):
    return " ".join(b.text for b in verdict(findings_of(table)).blocks if isinstance(b, Text))


def words_in(svg):
    return " ".join(ElementTree.fromstring(svg).itertext())


@pytest.mark.parametrize(
    ("gain", "outcome"), [(2.4, "beats"), (2.02, "is about level with"), (1.6, "loses to")]
)
def test_the_verdict_follows_the_figure_of_merit(gain, outcome):
    text = verdict_of(pair(gain))
    assert text.startswith(f"offset {outcome} its baseline inline")
    assert f"(FOM) is {gain / 2:.3f}" in text
    assert f"skin friction alone, the figure would be {gain / 1.2:.3f}" in text
    assert "a single mesh" in text


def test_a_gain_within_its_error_bar_is_not_called_a_win():
    text = verdict_of(pair().assign(fom_gci=[None, 0.25], fom_significant=[None, False]))
    assert "is about level with" in text
    assert "three meshes give ±0.300" in text


@pytest.mark.parametrize(("band", "outcome"), [(0.1, "beats"), (0.2, "is about level with")])
def test_a_winner_is_called_only_beyond_the_whole_uncertainty(band, outcome):
    text = verdict_of(add_merit(pair().assign(h_cfd_uncertainty=band, dp_cfd_uncertainty=0.0)))
    assert text.startswith(f"offset {outcome} its baseline")
    assert f"(FOM) is 1.20\u00a0±\u00a0{1.2 * band:.2f}" in text


@pytest.mark.parametrize("statuses", [("unconverged", "converged"), ("converged", "unconverged")])
def test_no_comparison_rests_on_an_unconverged_run(statuses):
    text = verdict_of(pair(statuses=statuses))
    assert "beats" not in text
    assert "did not converge" in text


def test_a_comparison_at_unlike_reynolds_numbers_is_qualified():
    assert "not the gain" in verdict_of(add_merit(pair().assign(reynolds=[1000, 800])))
    assert "not the gain" not in verdict_of(add_merit(pair().assign(reynolds=1000)))


def test_with_a_fan_the_verdict_goes_by_resistance():
    assert verdict_of(pair(gain=1.6).assign(drive="fan")).startswith(
        "offset has the lowest resistance"
    )


def test_without_any_usable_result_the_verdict_says_so():
    assert "No design has a result" in verdict_of(pair(statuses=("unconverged", "unconverged")))


def test_notes_that_differ_only_in_numbers_are_merged_and_numbered_in_tables():
    findings = findings_of(
        pair().assign(notes=["Re is 900, above 175", "Re is 1200, above 175; b"])
    )
    assert [(note.entry.text, note.designs) for note in findings.notes] == [
        ("Re is 900…1200, above 175", ["offset", "inline"]),
        ("b", ["offset"]),
    ]
    frame = tabulate(findings, ["fom"]).frame
    assert list(frame.columns) == ["case", "status", "fom", "notes"]
    assert list(frame["notes"]) == ["1, 2", "1"]


def test_users_text_stays_text_and_unreadable_cases_cost_only_their_pictures(tmp_path):
    names = ("inline", HOSTILE)
    problem = replace(PROBLEM, material=Material(name=HOSTILE, conductivity=177))
    case = CaseResult(folder=tmp_path / "gone", status="converged", problem=problem)
    path = write_report(
        tmp_path,
        title=HOSTILE,
        table=pair(names=names).assign(notes=HOSTILE),
        cases=dict.fromkeys(names, case),
        skipped=[HOSTILE],
    )
    page = path.read_text(encoding="utf-8")
    assert "<script" not in page
    assert f"<h1>{HOSTILE}</h1>" in html.unescape(page)
    assert not re.search(r'(src|href)="(?!data:|#)', page)
    assert ">1.200<" in page
    assert "could not be drawn" in page
    merit_plot = base64.b64decode(re.search(r'base64,([^"]+)', page)[1])
    assert HOSTILE in words_in(merit_plot)


def test_a_failed_picture_leaves_a_notice_and_the_rest_of_the_page(tmp_path):
    blocks = [Figure(lambda canvas: 1 / 0, "Broken"), Text("Still here")]
    path = write_page(tmp_path / "page.html", title="T", sections=[Section("S", blocks)])
    page = path.read_text(encoding="utf-8")
    assert "ZeroDivisionError" in page
    assert "Still here" in page


@pytest.mark.parametrize(
    ("sink", "dimensions"),
    [
        (STRIPS, ["length 12.5", "row gap 1", "offset 0.5", "total length 26", "gap 3.6"]),
        (PlateFins(**SIZES, length=0.3, profile="triangular"), ["total length 300", "drawn ×7"]),
        (PinFins(**SIZES, rows=20, row_gap=3e-3, shape="round"), ["diameter 2", "37 of 97"]),
        (PinFins(**SIZES, rows=3, row_gap=3e-3, shape="diamond"), ["diagonal 2.828", "pitch 5.6"]),
    ],
)
def test_the_sketch_carries_the_dimensions(sink, dimensions):
    duct, source = Duct(tip_clearance=4e-3), Source(width=0.01, length=0.01)
    words = words_in(Figure(lambda canvas: draw_sink(sink, duct, source, canvas)).render())
    for dimension in [*dimensions, "height 25.4", "width 44.8", "tip clearance 4", "source"]:
        assert dimension in words


@pytest.mark.parametrize(
    ("column", "value", "text"),
    [
        ("sink.gap", 0.0036, "3.6 mm"),
        ("heat.base_temperature", 358.15, "85 °C"),
        ("flow.fan.max_flow", 0.002, "2 L/s"),
        ("h_deviation", 0.0512, "+5.1 %"),
        ("dp_cfd_Pa", 9.99996, "10.00 Pa"),
        ("cells", 123456.0, "123,456"),
        ("fom", float("nan"), ""),
    ],
)
def test_values_are_shown_in_engineering_units(column, value, text):
    assert quantity(column, value).replace("\u00a0", " ") == text


def test_every_dimensional_study_key_is_shown_with_a_unit():
    numbers = [name for name, key in KEYS.items() if key.unit and name != "flow.fan.points"]
    assert [name for name in numbers if quantity(name, 1.0) == cell(name, 1.0)] == []


def test_extreme_numbers_fall_back_on_exponents():
    assert [number(value) for value in (0, 2.5e-7, 123456.7)] == ["0", "2.5e-07", "123,457"]


def test_a_figure_can_be_saved_for_a_document(tmp_path):
    Figure(lambda canvas: canvas.subplots()).save(tmp_path / "a.png")
    assert (tmp_path / "a.png").read_bytes().startswith(b"\x89PNG")


def test_a_gain_within_the_swing_is_not_called_a_win():
    table = pair(2.2, statuses=("converged", "oscillating")).assign(dp_band=[0, 0.3])
    findings = findings_of(add_merit(table))
    assert "is about level with" in verdict(findings).blocks[0].text
    assert {"dp_band", "fom_band"} <= set(tabulate(findings, ["dp_cfd_Pa", "fom"]).frame)


@pytest.mark.parametrize(("dp", "explained"), [(10.1, False), (11.0, True)])
def test_cyclic_and_symmetric_cells_that_differ_are_explained(tmp_path, dp, explained):
    def case(side, dp):
        columns = {"h_cfd_W_m2K": 100, "dp_cfd_Pa": dp}
        solved = {"status": "converged", "problem": PROBLEM, "columns": columns}
        return CaseResult(folder=tmp_path, sides=(side, side), **solved)

    cases = {"half": case("symmetry", 10), "full": case("cyclic", dp)}
    findings = replace(findings_of(pair(names=list(cases))), cases=cases)
    text = " ".join(block.text for block in verdict(findings).blocks if isinstance(block, Text))
    assert "leaves out vortex shedding" in text
    assert ("by +0.0\u00a0% in h and +10.0\u00a0% in pressure drop" in text) is explained


def test_the_verdict_gives_the_cause_of_a_failure():
    table = pair(statuses=("converged", "failed")).assign(notes=["", "it diverged; Re is high"])
    assert "offset failed. The cause: it diverged." in verdict_of(table)


def test_the_verdicts_temperature_is_the_cfds_and_only_its_columns_bear_its_status(tmp_path):
    source = Source(width=0.01, length=0.01, interface_resistance=1.0)
    problem = replace(PROBLEM, base_temperature=None, power=2.0, source=source)
    solved = CaseResult.derive("cfd", problem, 12.0, 5.0, status="converged", folder=tmp_path)
    model = {"source_temperature_K": 369.0, "base_temperature_K": 367.0}
    table = pd.DataFrame([{"case": "a", "status": "converged", **model, **solved.columns}])
    table["temperature_cfd_uncertainty_K"] = 2.6
    findings = Findings(table=by_case(table), problems={"a": problem})
    assert table["source_temperature_cfd_K"][0] == pytest.approx(300 + 2 * 13)
    assert verdict(findings).blocks[1].facts["Source temperature"] == "52.9\u00a0±\u00a02.6\u00a0°C"
    assert "status" not in tabulate(findings, ["source_temperature_K"]).frame
    assert "status" in tabulate(findings, ["source_temperature_cfd_K"]).frame
