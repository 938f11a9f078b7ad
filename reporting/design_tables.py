"""The tables of designs in a report, with their labels, status, error bars and notes."""

from collections.abc import Mapping, Sequence

import pandas as pd

from finfoam.postprocess.ranking import has_values
from finfoam.problem.bands import MEANING, half_width
from finfoam.problem.columns import COLUMNS
from finfoam.reporting.blocks import DataTable, Footnote
from finfoam.reporting.findings import Findings
from finfoam.reporting.formats import banded_cell, cell

MOST_ROWS = 200

_BANDS = {"h_cfd_W_m2K": "h_band", "dp_cfd_Pa": "dp_band", "fom": "fom_band"}
_BANDS |= {"j_cfd": "h_band", "f_core_cfd": "dp_band"}
_AVERAGED = {
    **dict.fromkeys(("j_cfd", "h_cfd_W_m2K", "resistance_cfd_K_W"), "h_averaging_error"),
    **dict.fromkeys(("f_core_cfd", "dp_cfd_Pa", "f_cfd"), "dp_averaging_error"),
}
_PLUS_MINUS = " A ± is the averaging error: half the 95 % interval of a mean over time."
_FROM_CFD = {"fom", "cells", "h_deviation", *(name for name in COLUMNS if "cfd" in name.split("_"))}


def tabulate(
    findings: Findings,
    columns: Sequence[str],
    caption: str = "",
    rows: pd.DataFrame | None = None,
    *,
    uncertain: bool = False,
) -> DataTable:
    """The `columns` that have values, with each design's errors in time, status and notes.

    With `uncertain`, values have their whole uncertainty, and are rounded to it.
    """
    rows = findings.ranked if rows is None else rows
    if len(rows) > MOST_ROWS:
        caption += f" The first {MOST_ROWS} of {len(rows)} designs; results.csv has all."
        rows = rows[:MOST_ROWS]
    noted = [set(note.designs) for note in findings.notes]
    numbers = [
        ", ".join(str(n) for n, names in enumerate(noted, start=1) if name in names) or None
        for name in rows.index
    ]
    rows = rows.assign(notes=pd.Series(numbers, index=rows.index))
    for names in {"case", "baseline"} & set(rows.columns):
        rows[names] = rows[names].map(findings.labels.get)
    # A solve's status says nothing of the models' numbers, whose headings name their method.
    is_estimate = (findings.table["status"] == "estimated").all()
    if is_estimate or (findings.solved and _FROM_CFD.isdisjoint(columns)):
        rows["status"] = None
    keys = findings.factors if findings.numbered else []
    # The status comes before the numbers, where a table too wide for the page still shows it.
    status = ["status", "fom_status"] if "fom_status" in columns else ["status"]
    bands = _BANDS if "h_cfd_W_m2K" in columns else _BANDS | {"resistance_cfd_K_W": "h_band"}
    columns = [column for column in columns if has_values(rows, column)]
    banded = [name for column in columns for name in (column, bands.get(column)) if name]
    if uncertain and findings.has("regime"):
        rows, caption = _with_uncertainty(rows, columns), f"{caption} {MEANING}"
    elif averaged := [name for name in columns if has_values(rows, _AVERAGED.get(name, ""))]:
        rows = rows.assign(**{name: _with_error(rows, name) for name in averaged})
        caption += _PLUS_MINUS
    wanted = dict.fromkeys(
        [*["case"] * (not findings.is_nameless), *keys, *status, *banded, "notes"]
    )
    frame = rows[[name for name in wanted if has_values(rows, name)]]
    return DataTable(frame, caption.strip(), _footnotes(findings, frame))


def uncertainties(rows: pd.DataFrame, column: str) -> list[float]:
    """The uncertainties of a column's values, for a plot. NaN where there is none."""
    return [half_width(row, column) for row in rows.to_dict("records")]


def side_by_side(
    findings: Findings, heading: str, facts: Mapping[str, Mapping[str, str]]
) -> DataTable:
    """Facts by design, in columns. One that repeats its left neighbour is not spelled out."""
    frame = pd.DataFrame(facts)
    frame = frame.mask(frame == frame.shift(axis=1), "the same")
    # The space keeps a design called "fom" or "a.b" from being taken for a result column.
    heads = ["Value"] if findings.is_nameless else [f"{findings.labels[name]} " for name in facts]
    frame.columns = pd.Index(heads)
    return DataTable(frame.reset_index(names=heading))


def _footnotes(findings: Findings, frame: pd.DataFrame) -> list[Footnote]:
    """The side notes on the columns and designs of a table."""
    footnotes = [
        Footnote(entry.text, entry.columns, frame.index.isin(designs).tolist())
        for entry, designs in findings.side_notes
        if entry.concerns(frame.columns)
    ]
    return [footnote for footnote in footnotes if any(footnote.rows)]


def _with_uncertainty(rows: pd.DataFrame, columns: Sequence[str]) -> pd.DataFrame:
    records = rows.to_dict("records")
    uncertain = [name for name in columns if any(half_width(row, name) > 0 for row in records)]
    return rows.assign(**{name: [banded_cell(name, row) for row in records] for name in uncertain})


def _with_error(rows: pd.DataFrame, column: str) -> list[str]:
    """In one cell, as columns of their own would push the table off the page."""
    return [
        cell(column, value) + (f" ±{max(error, 1e-3):.1%}" if pd.notna(error) else "")
        for value, error in zip(rows[column], rows[_AVERAGED[column]], strict=True)
    ]
