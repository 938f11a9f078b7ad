import csv
import json
from contextlib import nullcontext
from pathlib import Path

import openpyxl
import pandas as pd
import pytest

from finfoam.core.errors import InputError
from finfoam.core.records import refuse_newer
from finfoam.postprocess.ranking import ranking
from finfoam.problem.columns import COLUMNS
from finfoam.reporting.results import read_results, write_results

HOSTILE = ["=1+1", "@SUM(A1)", "-2+3", "a;=1+1", "<b>|*x*\x07", "радиатор"]


@pytest.fixture
def table():
    return pd.DataFrame(
        {
            "notes": "",
            "case": ["a", "b", "c", "d"],
            "sink.offset": [0, 0.25, 0.5, 0.75],
            "baseline": "a",
            "status": ["converged", "converged", "unconverged", "failed"],
            "fom_status": ["converged", "converged", "unconverged", None],
            "resistance_cfd_K_W": [1 / 3, 0.2, 0.1, None],
            "fom": [1, 1.1, 1.5, None],
        }
    )


def test_results_come_back_at_full_precision_and_missing_values_stay_empty(table, tmp_path):
    write_results(table, tmp_path, inputs={"name": "x"}, software={"OpenFOAM": "v1912"})
    results = read_results(tmp_path)
    assert results.inputs == {"name": "x"}
    assert results.software["OpenFOAM"] == "v1912"
    assert results.table["resistance_cfd_K_W"][0] == 1 / 3
    assert results.table["h_gci"].isna().all()
    rows = list(csv.DictReader((tmp_path / "results.csv").read_text().splitlines()))
    assert list(rows[0])[:3] == ["case", "sink.offset", "status"]
    assert float(rows[0]["resistance_cfd_K_W"]) == 1 / 3
    assert rows[3]["fom"] == rows[0]["h_gci"] == ""


def test_unconverged_and_failed_designs_get_no_rank(table):
    ranked = ranking(table)
    assert list(ranked["case"]) == ["b", "a", "c", "d"]
    assert list(ranked["rank"].isna()) == [False, False, True, True]


def test_without_a_baseline_the_lowest_resistance_ranks_first(table):
    assert ranking(table.drop(columns=["baseline", "fom"]))["case"][0] == "b"


def test_users_text_is_harmless_in_every_spreadsheet(tmp_path):
    table = pd.DataFrame({"case": HOSTILE, "status": "estimated", "resistance_model_K_W": 1.0})
    write_results(table, tmp_path)
    assert list(read_results(tmp_path).table["case"]) == HOSTILE
    for name in ("results.csv", "ranking.csv"):
        lines = (tmp_path / name).read_text(encoding="utf-8").splitlines()
        for delimiter in ",;":
            cells = [cell for row in csv.reader(lines, delimiter=delimiter) for cell in row]
            assert not [cell for cell in cells if cell.startswith(tuple("=+-@"))]
    names = openpyxl.load_workbook(tmp_path / "ranking.xlsx").active["B"][1:]
    assert {cell.data_type for cell in names} == {"s"}
    assert [cell.value for cell in names[:4]] == HOSTILE[:4]
    assert r"\<b\>\|\*x\*" in (tmp_path / "ranking.md").read_text(encoding="utf-8")


@pytest.mark.parametrize(
    ("content", "message"),
    [(None, "does not exist"), ('{"format": 1, "res', "cannot be read"), ("[]", "cannot be read")],
)
def test_a_missing_or_damaged_file_is_refused(tmp_path, content, message):
    if content:
        (tmp_path / "results.json").write_text(content)
    with pytest.raises(InputError, match=message):
        read_results(tmp_path)


def test_a_newer_format_asks_for_an_upgrade(tmp_path):
    (tmp_path / "results.json").write_text(json.dumps({"format": 2}))
    with pytest.raises(InputError, match="upgrade"):
        read_results(tmp_path)


@pytest.mark.parametrize("newer", [False, True])
def test_results_of_a_newer_format_are_not_replaced(tmp_path, newer):
    (path := tmp_path / "results.json").write_text(f'{{\n "format": {1 + newer},\n "results": []}}')
    with pytest.raises(InputError, match="upgrade") if newer else nullcontext():
        refuse_newer(path)


def test_every_kind_of_cell_is_read_back_from_json_and_the_workbook(tmp_path):
    rows = [
        {"case": "a %s µ", "100 %": 0.1, "count": 3, "met": True, "note": "x & <y>"},
        {"case": "b", "100 %": None, "count": 4, "met": False, "note": None},
    ]
    table = pd.DataFrame(rows).assign(**{"100 %": [0.1, float("inf")]})
    write_results(table, tmp_path, ranked=table)
    assert json.loads((tmp_path / "results.json").read_text("utf-8"))["results"] == rows
    sheet = openpyxl.load_workbook(tmp_path / "ranking.xlsx").active
    assert list(sheet.values) == [tuple(rows[0]), *(tuple(row.values()) for row in rows)]
    assert (sheet.freeze_panes, sheet["A1"].font.b, sheet["A2"].font.b) == ("A2", True, False)


def test_the_manual_explains_every_column():
    docs = Path(__file__).parents[2] / "docs"
    manual = "".join(
        (docs / f"{page}.md").read_text("utf-8") for page in ("results", "uncertainty", "devices")
    )
    assert [name for name in COLUMNS if f"`{name}`" not in manual] == []
