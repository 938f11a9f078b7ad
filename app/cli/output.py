"""What the commands print. All of it passes through `Text`, so none is read as markup."""

import re
from collections.abc import Iterable, Sequence
from pathlib import Path
from textwrap import fill
from typing import TYPE_CHECKING, Any

from rich import box
from rich.console import Console
from rich.table import Table
from rich.text import Text

if TYPE_CHECKING:
    import pandas as pd

    from finfoam.problem.merged_notes import MergedNote

_MOST_ROWS = 20
_MOST_NOTES = 10
_MOST_WITH_DEVICES = 3
_NAMES_WIDTH = 40
_HEADING_WIDTH = 12
_UNBOUNDED = 10_000
_CONTROL_CODES = re.compile(r"[\x00-\x08\x0b-\x1f\x7f-\x9f]")
_STYLES = {
    **dict.fromkeys(("converged", "found", "pass"), "green"),
    **dict.fromkeys(("oscillating", "absent", "marginal"), "yellow"),
    **dict.fromkeys(("unconverged", "failed", "MISSING", "fail", "unknown"), "bold red"),
}
_NOTE_STYLES = {
    **dict.fromkeys(("failed", "missing", "unmet", "unreliable"), "red"),
    "doubtful": "yellow",
}
_TONES = {"good": "bold green", "warning": "bold yellow", "bad": "bold red"}


def say(line: str, style: str = "") -> None:
    """Print a line, unwrapped so that a path in it can be copied."""
    Console().print(_text(line, style), soft_wrap=True)


def complain(message: str) -> None:
    """Print an error."""
    Console(stderr=True).print(_text("error:", "bold red"), _text(message), soft_wrap=True)


def name_report(out: Path | None) -> None:
    """Say where the report is, or how to get one."""
    say(f"Report: {out / 'report.html'}" if out else "Add -o DIR for the report and all columns.")


def show_table(
    table: "pd.DataFrame", *, most_rows: int = _MOST_ROWS, widths: Sequence[Sequence[float]] = ()
) -> None:
    """Print the first rows of a table, with the labels and units of the result columns.

    `widths` are the values' uncertainties, row by row.
    """
    from finfoam.reporting import formats

    shown = Table(box=box.SIMPLE_HEAD, pad_edge=False, collapse_padding=True)
    columns = [str(name) for name in table.columns]
    for column, dtype in zip(columns, table.dtypes, strict=True):
        is_number = dtype.kind in "iuf" or formats.unit(column)
        label = fill(formats.label(column), _HEADING_WIDTH, break_long_words=False)
        header = _text(f"{label}\n{formats.unit(column)}".strip())
        shown.add_column(header, justify="right" if is_number else "left", overflow="fold")
    exact = [0.0] * len(columns)
    for place, row in enumerate(table.head(most_rows).itertuples(index=False)):
        shown.add_row(*map(_cell, row, columns, widths[place] if widths else exact))
    console = Console()
    if not console.is_terminal:
        console.width = _UNBOUNDED
    with console.capture() as drawn:
        console.print(shown)
    print("\n".join(line.rstrip() for line in drawn.get().splitlines()))
    if len(table) > most_rows:
        say(f"... and {len(table) - most_rows} more rows.")


def show_results(table: "pd.DataFrame") -> None:
    """Print the ranked designs, then what must be known before trusting them."""
    from finfoam.core.rows import rows_of
    from finfoam.core.user_units import told
    from finfoam.postprocess.devices import has_devices
    from finfoam.postprocess.ranking import (
        ORDERS,
        leading_columns,
        level_with_first,
        mixed_methods,
        passed_over,
        ranking,
        ranking_rule,
        swept_keys,
    )
    from finfoam.problem.bands import MEANING, half_width
    from finfoam.problem.merged_notes import merged_notes
    from finfoam.problem.notes import NOTE_COLUMNS
    from finfoam.reporting.answer import slower_speed
    from finfoam.reporting.design_labels import in_user_units

    labels = in_user_units(table)
    if any(name != label for name, label in labels.items()):
        table = table.assign(
            **{n: table[n].map(labels) for n in ("case", "baseline") if n in table}
        )
    show_outcome(table)
    ranked = ranking(table, with_notes=False)
    # A design's name holds its swept values, and a doubtful FOM has a note.
    hidden = [*swept_keys(ranked), "baseline", "fom_status", "equal_pumping_power_W"]
    if "j_model" in ranked:  # to leave room for j and f
        hidden += ["pumping_power_W", "h_model_W_m2K"]
    if "j_cfd" in ranked:
        hidden += ["pumping_power_cfd_W", "fom_skin", "fom_model"]
        if ranked["j_cfd"].count() == ranked["h_cfd_W_m2K"].count():
            hidden += ["h_cfd_W_m2K"]
    hidden += [str(name) for name in ranked if "_uncertainty" in str(name)]
    if has_devices(table):
        hidden += [leading_columns(table)["h"]]
    shown = ranked.drop(columns=hidden, errors="ignore").rename(columns={"rank": "#"})
    first = table.set_index("case").loc[ranked["case"][:_MOST_ROWS]].to_dict("records")
    widths = [[half_width(row, name) for name in shown.columns] for row in first]
    show_table(shown, widths=widths)
    if any(width > 0 for row in widths for width in row):
        say(MEANING)
    if ranked["rank"].count() > 1:
        powers = ranked.get("equal_pumping_power_W")
        power = "" if powers is None else f" That power is {told(powers.max(), 'pumping_power')}."
        if "resistance_equal_power_cfd_K_W" in ranked:
            power += " The CFD is carried there along the model's curves."
        say(ORDERS[ranking_rule(table)] + power)
        if names := level_with_first(table):
            say(f"No clear winner: the first leads {_few(names)} by less than the uncertainty.")
        if names := passed_over(table):
            say(f"Not first, as beaten in both resistance and pumping power: {', '.join(names)}.")
        if advice := slower_speed(table):
            say(advice)
        if mixed := mixed_methods(table):
            say(mixed, "yellow")
    rows = table.set_index("case").reindex(ranked["case"], columns=NOTE_COLUMNS).reset_index()
    notes = merged_notes(rows_of(rows))
    _show_merged([note for note in notes if note.entry.concerns(ranked.columns)], len(table))
    if len(table) > 1:
        counts = table["status"].value_counts().items()
        say(f"{len(table)} designs: " + ", ".join(f"{n} {status}" for status, n in counts) + ".")


def show_outcome(table: "pd.DataFrame") -> None:
    """Print whether the devices stay cool and the constraints are kept, and the best's devices."""
    from finfoam.postprocess.devices import has_devices
    from finfoam.postprocess.ranking import best_first
    from finfoam.reporting.margins import constraints_missed, device_cells, pass_or_fail

    for line in (*pass_or_fail(table), *constraints_missed(table)):
        say(line.text.replace("\u00a0", " "), _TONES.get(line.tone, ""))
    if has_devices(table):
        ranked = best_first(table)
        shown = ranked[: 1 if len(ranked) > _MOST_WITH_DEVICES else None]
        show_table(device_cells(shown, {name: name for name in shown.index}, _MOST_ROWS).frame)


def show_notes(notes: Iterable[tuple[str, str]]) -> None:
    """Print each distinct note once, after the names of the rows that have it."""
    names_by_note: dict[str, list[str]] = {}
    for name, note in notes:
        names_by_note.setdefault(note, []).append(name)
    for note, names in list(names_by_note.items())[:_MOST_NOTES]:
        say(f"Note on {_few(names)}: {note}", "yellow")
    _count_rest(len(names_by_note))


def _show_merged(notes: "Sequence[MergedNote]", designs: int) -> None:
    """Where they are too many, every kind gets a line before any gets a second."""
    codes = [note.entry.code for note in notes]
    repeats_last = sorted(range(len(notes)), key=lambda place: codes.index(codes[place]) < place)
    for place in sorted(repeats_last[:_MOST_NOTES]):
        entry, names = notes[place]
        subject = "all designs" if len(names) == designs > 1 else _few(names)
        say(f"Note on {subject}: {entry.text}", _NOTE_STYLES.get(entry.consequence, ""))
    _count_rest(len(notes))


def _few(names: Sequence[str]) -> str:
    """As many names as fit, and the count of the others."""
    count = 1
    while count < len(names) and len(", ".join(names[: count + 1])) <= _NAMES_WIDTH:
        count += 1
    more = f" and {len(names) - count} more" if len(names) > count else ""
    return ", ".join(names[:count]) + more


def _count_rest(notes: int) -> None:
    if notes > _MOST_NOTES:
        say(f"... and {notes - _MOST_NOTES} more notes, in the report.", "yellow")


def show_finding(*, item: str, needed_for: str, required: bool, found: bool, detail: str) -> None:
    """Print one row of `doctor`."""
    state = "found" if found else "MISSING" if required else "absent"
    text = detail if found else f"needed for {needed_for}: {detail}"
    Console().print(_text(f"{state:7}", _STYLES[state]), _text(f"{item:14}{text}"), soft_wrap=True)


def _cell(value: Any, column: str, width: float) -> Text:
    import pandas as pd

    from finfoam.problem.bands import plus_minus
    from finfoam.reporting.formats import shown

    if pd.isna(value):
        return Text()
    if width > 0:
        there = shown(column, value)
        return Text(plus_minus(there, shown(column, value + width) - there).replace(" ± ", " ±"))
    if isinstance(value, float):
        value = shown(column, value)
        return Text(f"{value:.0f}" if 1000 <= abs(value) < 1e7 else f"{value:#.4g}")
    if pd.api.types.is_bool(value):
        return Text("yes") if value else Text("no", "bold red")
    return _text(str(value), _STYLES.get(str(value), ""))


def _text(text: str, style: str = "") -> Text:
    return Text(_CONTROL_CODES.sub("?", text), style=style)
