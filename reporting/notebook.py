"""How tables of results, and the parts of a report, show in a notebook."""

from collections.abc import Iterable, Sequence
from contextlib import suppress
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from finfoam.core import notebook as html
from finfoam.core.user_units import Units, speaking, spoken_units
from finfoam.postprocess.ranking import has_values, ranking, swept_keys
from finfoam.problem.bands import MEANING
from finfoam.reporting import formats
from finfoam.reporting.blocks import Block, Bullets, DataTable, Facts, Text
from finfoam.reporting.design_tables import uncertainties
from finfoam.reporting.findings import Findings, by_case

_MOST_ROWS = 20
_MOST_NOTES = 8
# The ranking's columns that the others, or the notes, already tell.
_HIDDEN = ("rank", "baseline", "fom_status", "fom_skin", "equal_pumping_power_W", "notes")


def shown_in_notebooks(table: pd.DataFrame) -> pd.DataFrame:
    """The same plain DataFrame, which a notebook now shows as a ranking with its notes.

    pandas would show the first and last few of its columns, and cut the notes short. Whatever is
    derived from the table shows as pandas has it.
    """
    vars(table)["_repr_html_"] = partial(_table_html, table, spoken_units())
    return table


def blocks_html(blocks: Iterable[Block]) -> str:
    """The words and tables among the blocks of a report."""
    parts = []
    for block in blocks:
        if isinstance(block, Text):
            parts.append(html.paragraph(block.text, block.tone))
        elif isinstance(block, Bullets):
            parts.append(html.bullets(block.items))
        elif isinstance(block, Facts):
            parts.append(html.facts(block.facts))
        elif isinstance(block, DataTable):
            parts.append(_cells(list(block.frame.columns), block.frame.to_dict("records")))
    return "".join(parts)


def ranking_html(table: pd.DataFrame) -> str:
    """The designs, best first, with their uncertainties and notes."""
    findings, ranked = Findings(table=by_case(table), problems={}), ranking(table)
    keys = swept_keys(ranked)
    columns = [n for n in ranked.columns if n not in (*_HIDDEN, *keys) and "_uncertainty" not in n]
    # Of these two, one is given. It has no uncertainty.
    for name in map(findings.column, ("heat", "base_temperature")):
        if np.isfinite(uncertainties(findings.ranked[:_MOST_ROWS], name)).any():
            columns.insert(columns.index("status") + 1, name)
    places = ranked["rank"]
    if findings.numbered:  # the notes go by these places, and long names would hide the numbers
        places = pd.Series(ranked.index + 1)
        columns = [*keys, *columns[1:], "case"]
    rows = findings.ranked[:_MOST_ROWS].assign(**{"#": places[:_MOST_ROWS].array})
    columns = [name for name in dict.fromkeys(["#", *columns]) if has_values(rows, name)]
    caption = [findings.order] if len(table) > 1 else []
    if len(table) > _MOST_ROWS:
        caption.append(f"These are the first {_MOST_ROWS} of {len(table):,} designs.")
    shown = _cells(columns, rows.to_dict("records"))
    caption += [MEANING] * ("±" in shown)
    notes = [
        html.note(f"Note on {findings.whose(note)}: {note.entry.text}.", note.entry.consequence)
        for note in findings.notes
    ]
    if len(notes) > _MOST_NOTES:
        more = formats.counted(len(notes) - _MOST_NOTES, "more note")
        notes[_MOST_NOTES:] = [html.folded(more, *notes[_MOST_NOTES:])]
    return "".join([shown, html.paragraph(" ".join(caption)), *notes])


def _table_html(table: pd.DataFrame, units: Units | None) -> str | None:
    plain: str | None = vars(pd.DataFrame)["_repr_html_"](table)  # None where HTML is turned off
    # The user may have changed the table in place, into one that cannot be ranked.
    with suppress(LookupError, ValueError, TypeError), speaking(units):
        frame = html.folded(f"The DataFrame: {table.shape[1]} columns, in SI", plain or "")
        return plain and html.card(
            formats.counted(len(table), "design"), ranking_html(table), frame
        )
    return plain


def _cells(columns: Sequence[str], rows: Iterable[dict[Any, Any]]) -> str:
    heads = [formats.axis_label(name, formats.label(name)) for name in columns]
    return html.table(heads, ([formats.banded_cell(name, row) for name in columns] for row in rows))
