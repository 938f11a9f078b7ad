"""Notes come by consequence, and side notes stay with their columns, wherever they are shown."""

import re

import pandas as pd
import pytest

import finfoam
from finfoam.cli.output import show_results
from finfoam.postprocess import CaseResult
from finfoam.postprocess.ranking import ranking
from finfoam.postprocess.shedding import SHEDDING
from finfoam.problem.fans import STALL
from finfoam.problem.merged_notes import merged_notes
from finfoam.problem.notes import FAILED, NoteKind, note_columns, notes_in, remark, warning
from finfoam.reporting.blocks import Section
from finfoam.reporting.design_tables import tabulate
from finfoam.reporting.findings import Findings, by_case
from finfoam.reporting.page import write_page
from finfoam.reporting.results import read_results, write_results
from finfoam.reporting.verdict import verdict
from finfoam.studies.estimate import solved_table
from finfoam.studies.resolve import resolve

ROUGH = warning("rough", "it is rough at {value}")
PLAIN = remark("plain", "this is how to read it")
WEAK = warning("weak", "the bar is weak", consequence="limited")
ASIDE = warning("aside", "the mass is a guess", consequence="unreliable", columns=("mass_kg",))


def table_of(**notes):
    """Designs that rank in the order given."""
    return pd.DataFrame(
        {"case": name, "status": "estimated", "resistance_model_K_W": place, "mass_kg": 0.1}
        | note_columns(own)
        for place, (name, own) in enumerate(notes.items(), start=1)
    ).assign(dp_model_Pa=1.0)


def printed(table, capsys):
    show_results(table)
    return [line for line in capsys.readouterr().out.splitlines() if "ote" in line]


def codes(row):
    return [code for code, _ in notes_in(row)]


def test_a_row_lists_the_gravest_first_however_the_notes_arrive():
    row = note_columns([ASIDE(), PLAIN(), ROUGH(value=1), WEAK()])
    row = note_columns([STALL(), FAILED(cause="no mesh")], row)
    assert row["note_codes"] == "failed; fan-stall; rough; weak; plain; aside"
    assert row["note_consequences"] == (
        "failed; unreliable; doubtful; limited; explained; unreliable (mass_kg)"
    )
    assert row["notes"].startswith("no mesh; the fan works")


def test_a_note_that_a_second_model_repeats_stays_in_the_main_list():
    row = note_columns([STALL().beside(["nu_teertstra"]), STALL()])
    assert row["note_consequences"] == "unreliable"


def test_an_unknown_consequence_is_refused():
    with pytest.raises(finfoam.InputError, match="'grave'; it must be one of failed, missing"):
        NoteKind("odd", "warning", "odd", consequence="grave")


def test_a_table_saved_with_codes_alone_is_ordered_by_them():
    row = {"note_codes": f"plain; unheard-of; {SHEDDING.code}", "notes": "a; b; c"}
    assert codes(row) == ["shedding", "unheard-of", "plain"]


def test_saved_tables_keep_the_order_and_the_side_notes(tmp_path, capsys):
    table = table_of(a=[ROUGH(value=1).beside(["mass_kg"]), PLAIN()], b=[STALL()], c=[])
    write_results(table, tmp_path)
    expected = [f"Note on b: {STALL()}", f"Note on a: {PLAIN()}"]
    for saved in (read_results(tmp_path).table, pd.read_csv(tmp_path / "results.csv")):
        assert printed(saved, capsys) == expected
    assert pd.read_csv(tmp_path / "ranking.csv")["notes"][0] == PLAIN()


def test_the_terminal_merges_notes_and_names_their_designs(capsys):
    rough = {f"design-{n:02}": [ROUGH(value=n), PLAIN()] for n in range(5, 17)}
    assert printed(table_of(**rough, last=[PLAIN(), STALL()]), capsys) == [
        f"Note on last: {STALL()}",
        "Note on design-05, design-06, design-07 and 9 more: it is rough at 5…16",
        f"Note on all designs: {PLAIN()}",
    ]


def test_many_failures_do_not_crowd_out_a_stall(capsys):
    failures = {name: [FAILED(cause=f"cause {name}")] for name in "abcdefghijkl"}
    lines = printed(table_of(best=[STALL()], **failures), capsys)
    assert lines[0] == "Note on a: cause a"
    assert lines[9:] == [f"Note on best: {STALL()}", "... and 3 more notes, in the report."]


def test_merging_spans_signed_numbers_and_leaves_names_whole():
    texts = ["off by -5 %", "off by -30 %", "see cases/gap-2/log", "see cases/gap-3/log"]
    merged = merged_notes({"case": text, "notes": text} for text in texts)
    assert [note.entry.text for note in merged] == ["off by -30…-5 %", *texts[2:]]


def test_a_report_leads_with_the_stall_and_marks_a_side_note_at_its_value(tmp_path):
    table = table_of(a=[ASIDE(), ROUGH(value=1)], b=[STALL()])
    findings = Findings(table=by_case(table), problems={})
    assert [note.entry.code for note in findings.notes] == ["fan-stall", "rough"]
    grave = [b.text for b in verdict(findings).blocks if getattr(b, "tone", "") == "bad"]
    assert grave == [f"For b, {STALL()}."]
    assert not tabulate(findings, ["resistance_model_K_W"]).footnotes
    assert not tabulate(findings, ["mass_kg"], rows=findings.ranked[1:]).footnotes
    sections = [Section("Mass", [tabulate(findings, ["mass_kg"])])]
    page = write_page(tmp_path / "page.html", title="", sections=sections).read_text("utf-8")
    assert re.findall(r'<td class="mark">(\w*)</td>', page) == ["a", ""]
    assert f"<sup>a</sup> {ASIDE()}" in page


def test_teertstras_range_is_kept_in_the_results_and_out_of_the_ranking(plate, capsys):
    table = finfoam.estimate(plate.replace({"sweep.flow.velocity": [30, 40]}))
    assert table["notes"].str.contains("range of the teertstra").all()
    assert table["note_consequences"].str.endswith("(nu_teertstra, h_teertstra_W_m2K)").all()
    assert "teertstra" not in " ".join([*ranking(table)["notes"], *printed(table, capsys)])


@pytest.mark.parametrize(("resistances", "listed"), [([1, 2], True), ([1, 1], False)])
def test_a_note_on_equal_power_is_listed_where_that_ranks_the_designs(resistances, listed, capsys):
    far = ROUGH(value=2).beside(["equal_pumping_power_W"])
    table = table_of(a=[PLAIN(), far], b=[]).assign(
        resistance_equal_power_model_K_W=resistances, equal_pumping_power_W=1.0
    )
    assert printed(table, capsys) == [f"Note on a: {note}" for note in [far] * listed + [PLAIN()]]


def test_once_a_design_is_solved_the_models_doubts_stay_with_the_model(tmp_path, capsys):
    study = finfoam.load_study(finfoam.init("offset-vs-inline", tmp_path))
    design = study.designs()[0]
    case = CaseResult.derive("cfd", resolve(design), 0.7, 90.0, status="converged", folder=tmp_path)
    estimated, solved = finfoam.estimate(study), solved_table(study, {design.name: case})
    assert "out-of-range" in solved["note_codes"][0]
    assert any("thickness/length" in line for line in printed(estimated[:1], capsys))
    assert not any("thickness/length" in line for line in printed(solved[:1], capsys))
