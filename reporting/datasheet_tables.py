"""A data sheet's tables and notes, in the user's units."""

from collections.abc import Iterator
from math import nan
from pathlib import Path
from typing import NamedTuple

import pandas as pd

from finfoam.analytic.radiation import NO_RADIATION
from finfoam.problem.bands import half_width, plus_minus
from finfoam.problem.columns import Row
from finfoam.problem.merged_notes import merged_notes
from finfoam.problem.notes import notes_on
from finfoam.reporting import formats
from finfoam.reporting.sheets import write_table
from finfoam.studies.datasheet import Datasheet

SPEED, POWER, RISE = "velocity_m_s", "heat_model_W", "rise_K"
RESISTANCE, DROP = "resistance_model_K_W", "dp_model_Pa"
TABLE_FILES = ("datasheet-forced.csv", "datasheet-still.csv")

_UNRADIATED = (
    "only the curve of still air includes radiation, so a slow stream's resistance is too high, "
    "and may even lie above that of still air"
)


class SheetColumn(NamedTuple):
    """A column of a data sheet. `kind` is the result column or the kind that gives its unit."""

    column: str
    words: str
    kind: str

    @property
    def heading(self) -> str:
        return f"{self.words} ({formats.unit(self.kind)})"

    def width(self, row: Row) -> float:
        """Its ± in SI; NaN if it is exact."""
        if self.column == RISE:
            return float(row[RISE] / row[RESISTANCE] * half_width(row, RESISTANCE))
        return nan if self.column == POWER else half_width(row, self.column)


_RESISTANCE = SheetColumn(RESISTANCE, "Resistance", "resistance")
_RISE = SheetColumn(RISE, "Rise", "temperature_difference")
_MARGIN = SheetColumn("margin_model_K", "Margin", "temperature_difference")
_TOTAL = SheetColumn("resistance_total_K_W", "With interface", "resistance")
_IN_STREAM = (
    SheetColumn(SPEED, "Speed", "velocity"),
    SheetColumn("flow_rate_m3_s", "Flow", "flow_rate"),
    _RESISTANCE,
    _TOTAL,
    SheetColumn(DROP, "Δp", "pressure"),
    _RISE,
    _MARGIN,
)
_IN_STILL_AIR = (SheetColumn(POWER, "Power", "power"), _RISE, _RESISTANCE, _TOTAL, _MARGIN)


def quantities(table: pd.DataFrame) -> list[SheetColumn]:
    """Those that one of a sheet's two tables has something to say in. The first is its axis."""
    is_forced = SPEED in table
    unsaid = set[str]()
    if not table.get("resistance_interface_K_W", pd.Series()).any():
        unsaid.add(_TOTAL.column)
    if is_forced and not _has(table, "outlet_temperature_K"):  # open air has no flow to buy
        unsaid.add("flow_rate_m3_s")
    if is_forced and not _has(table, "temperature_model_uncertainty_K"):  # the rise was given
        unsaid.add(RISE)
    every = _IN_STREAM if is_forced else _IN_STILL_AIR
    return [each for each in every if each.column not in unsaid and _has(table, each.column)]


def in_words(table: pd.DataFrame) -> pd.DataFrame:
    """The table as text, with each value rounded to its ±."""

    def cell(quantity: SheetColumn, row: Row) -> str:
        value, width = (formats.shown(quantity.kind, v) for v in _with_width(quantity, row))
        if width > 0:
            return plus_minus(value, width).replace(" ", "\u00a0")
        return formats.cell(quantity.kind, row[quantity.column])

    rows = table.to_dict("records")
    columns = {each.heading: [cell(each, row) for row in rows] for each in quantities(table)}
    names = {"Design": list(table["case"])} if table["case"].nunique() > 1 else {}
    return pd.DataFrame(names | columns)


def write_tables(sheet: Datasheet, folder: Path) -> None:
    """Both tables as CSV, with the unit in each heading and a column for each ±."""
    for name, table in zip(TABLE_FILES, (sheet.forced, sheet.still), strict=True):
        rows, columns = table.to_dict("records"), {"Design": list(table["case"])}
        for each in quantities(table):
            pairs = [[formats.shown(each.kind, v) for v in _with_width(each, row)] for row in rows]
            columns[each.heading] = [float(f"{value:.6g}") for value, _ in pairs]
            if any(width > 0 for _, width in pairs):
                heading = each._replace(words=f"{each.words} uncertainty").heading
                columns[heading] = [float(f"{width:.3g}") for _, width in pairs]
        columns["Notes"] = ["; ".join(notes_on(row, _shown_columns(table))) for row in rows]
        write_table(pd.DataFrame(columns), folder / name)


def sheet_notes(sheet: Datasheet) -> list[tuple[str, str]]:
    """Each note on the numbers shown: where on the curves it holds, and its sentence."""
    places: dict[str, list[str]] = {}
    for place, text in _placed_notes(sheet):
        places.setdefault(text, []).append(place)
    return [("; ".join(own), text) for text, own in places.items()]


def _placed_notes(sheet: Datasheet) -> Iterator[tuple[str, str]]:
    for table, whole in ((sheet.forced, "every speed"), (sheet.still, "still air")):
        if table.empty:
            continue
        axis, columns = quantities(table)[0], _shown_columns(table)
        spans: dict[tuple[str, str], list[str]] = {}
        for name, curve in table.groupby("case", sort=False):
            places = [formats.quantity(axis.kind, value) for value in curve[axis.column]]
            for entry, where in merged_notes(curve.assign(case=places).to_dict("records")):
                # The sheet has a sentence of its own on radiation.
                if entry.concerns(columns) and entry.code != NO_RADIATION.code:
                    span = " to ".join(dict.fromkeys([where[0], where[-1]]))
                    span += " in still air" * (axis.column == POWER)
                    span = whole if len(where) == len(places) > 1 else span
                    spans.setdefault((span, entry.text), []).append(str(name))
        for (span, text), names in spans.items():
            is_common = len(names) == table["case"].nunique()
            yield ", ".join([span] if is_common else [*names, span]), text
    if _has(sheet.still, "radiation_W") and sheet.still["radiation_W"].any():
        yield "low speeds", _UNRADIATED


def _shown_columns(table: pd.DataFrame) -> list[str]:
    """Those whose notes count. A note on h is one on the resistance."""
    return ["h_model_W_m2K", *(each.column for each in quantities(table))]


def _with_width(quantity: SheetColumn, row: Row) -> tuple[float, float]:
    return row[quantity.column], quantity.width(row)


def _has(table: pd.DataFrame, column: str) -> bool:
    return column in table and bool(table[column].notna().any())
