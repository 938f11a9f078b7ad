"""Figures of merit: what is left of a gain in heat transfer after paying for pumping."""

import math
from collections.abc import Mapping
from typing import Any, TypeVar

import numpy as np
import pandas as pd

from finfoam.core.arrays import Array
from finfoam.core.rows import rows_of
from finfoam.postprocess.case_result import CaseResult
from finfoam.postprocess.gci import grid_convergence
from finfoam.problem.bands import of_merit
from finfoam.problem.columns import Row
from finfoam.problem.notes import NOTE_COLUMNS, Note, NoteKind, note_columns, warning
from finfoam.problem.result import SETTLED, SOLVED

Ratio = TypeVar("Ratio", float, Array, "pd.Series[float]")

# Each figure of merit, with the columns of its heat transfer and of its friction.
_FORMS = {
    "fom": ("nu_cfd", "f_cfd"),
    "fom_skin": ("h_cfd_W_m2K", "wall_shear_cfd_Pa"),
    "fom_model": ("nu_model", "f_model"),
    "fom_rom": ("nu_rom", "f_rom"),
}
_LIKENESS = 0.05
_SAME_BYPASS = 0.01
# The FOM's derivation holds these columns and study keys equal.
_HELD_COLUMNS = {
    "reynolds": "Reynolds number",
    "area_m2": "wetted area",
    "hydraulic_diameter_m": "Dh",
    "length_m": "length",
    "flow_rate_m3_s": "flow",
}
_HELD_KEYS = {
    **dict.fromkeys(("duct.", "flow.open"), "clearance"),
    **dict.fromkeys(("flow.fluid", "flow.pressure", "flow.altitude"), "fluid"),
}
UNLIKE = warning(
    "fom-unlike",
    "the design and its baseline differ in {what}, so the figure of merit is not the gain at "
    "equal pumping power{gain}",
    consequence="limited",
)
PAID_TWICE = warning(
    "fom-paid-twice",
    "the fan or the pumping power gives the design and its baseline different flows, so the "
    "figure of merit charges for pumping twice: choose by resistance",
    consequence="limited",
)
OTHER_METHOD = warning(
    "fom-methods",
    "the design is solved as {own} and its baseline as {other}, so the figure of merit includes "
    "the difference between those methods",
)
MISLEADING = (UNLIKE, PAID_TWICE, OTHER_METHOD)
_NO_BASELINE = NoteKind("fom-missing", "error", "no fom, as its baseline is not solved ({status})")
_WEAK_BASELINE = warning("fom-baseline", "fom rests on a baseline that is {status}")


def figure_of_merit(heat_ratio: Ratio, friction_ratio: Ratio) -> Ratio:
    """(Nu / Nu0) / (f / f0)^(1/3), from the two ratios against a baseline.

    >>> figure_of_merit(3.0, 8.0)
    1.5
    """
    merit: Ratio = heat_ratio / friction_ratio ** (1 / 3)
    return merit


def add_merit(table: pd.DataFrame, cases: Mapping[str, CaseResult] | None = None) -> pd.DataFrame:
    """A copy of `table` with each design's figures of merit against its `baseline` case.

    A baseline scores 1 and a design with none gets no figure. `cases` supplies the coarser meshes
    from which `fom` gets its own error bar.
    """
    has_baselines = "baseline" in table and table["baseline"].notna().any()
    if not has_baselines and set(NOTE_COLUMNS) <= set(table.columns):
        return _with_merit(table, pd.DataFrame(index=table.index))
    rows = {row["case"]: row for row in rows_of(table)}
    baselines = {row.get("baseline") for row in rows.values()}
    added = []
    for name, row in rows.items():
        baseline = rows.get(row.get("baseline"), row if name in baselines else None)
        columns, notes = ({}, []) if baseline is None else _merit(row, baseline, cases or {})
        added.append(columns | note_columns(notes, row))
    return _with_merit(table, pd.DataFrame(added, index=table.index))


def _with_merit(table: pd.DataFrame, merit: pd.DataFrame) -> pd.DataFrame:
    stale = [name for name in table if str(name).startswith("fom")]
    result = table.drop(columns=stale).assign(**dict.fromkeys(_FORMS, np.nan))
    result[merit.columns] = merit
    return result if "nu_rom" in table else result.drop(columns="fom_rom")


def misleads(table: pd.DataFrame) -> bool:
    """Whether any design's FOM is not the gain over its baseline at equal pumping power."""
    rows = rows_of(table.filter(like="note").drop_duplicates())
    return any(kind.is_in(row) for row in rows for kind in MISLEADING)


def cfd_method(row: Row) -> str:
    """How a solved design was solved, in words such as "a steady periodic core"."""
    time = "time-resolved" if pd.notna(row.get("wakes")) else "steady"
    return f"a {time} {'periodic core' if pd.notna(row.get('j_cfd')) else 'sink'}"


def time_error(row: Row, quantity: str) -> float:
    """The swing or the averaging error of "h" or "dp", relative; 0 of a run that is at rest."""
    kinds = ("band", "averaging_error")
    return float(np.nansum([row.get(f"{quantity}_{kind}") or 0 for kind in kinds]))


def _merit(
    row: Row, baseline: Row, cases: Mapping[str, CaseResult]
) -> tuple[dict[str, Any], list[Note]]:
    merit: dict[str, Any] = {name: _against(row, baseline, *form) for name, form in _FORMS.items()}
    notes = [] if PAID_TWICE.is_in(row) else _unlike(row, baseline)
    merit |= _uncertainties(row, baseline, merit)
    statuses = (row.get("status"), baseline.get("status"))
    if math.isnan(merit["fom"]) or not all(status in SOLVED for status in statuses):
        merit |= {"fom": math.nan, "fom_skin": math.nan}
        if statuses[0] in SOLVED and statuses[1] not in SOLVED:
            notes.append(_NO_BASELINE(status=statuses[1]))
        return merit, notes
    merit["fom_status"] = max(statuses, key=SOLVED.index)
    if baseline is not row:
        if statuses[1] != "converged":
            notes.append(_WEAK_BASELINE(status=statuses[1]))
        own, other = cfd_method(row), cfd_method(baseline)
        notes += OTHER_METHOD.where(own != other, own=own, other=other)
        if band := _band(row) + _band(baseline):
            merit["fom_band"] = band
        pair = [cases[each["case"]].levels for each in (row, baseline) if each["case"] in cases]
        if len(pair) == 2 and all(_has_three_levels(levels) for levels in pair):
            error_bar, note = _error_bar(*pair)
            if error_bar["fom_gci"] is not None and merit["fom_status"] != "unconverged":
                error = (error_bar["fom_gci"] + band) * merit["fom"]
                error_bar["fom_significant"] = bool(abs(merit["fom"] - 1) > error)
            merit |= error_bar
            notes += filter(None, [note])
    return merit, notes


def _uncertainties(row: Row, baseline: Row, figures: Row) -> dict[str, float]:
    """`fom_uncertainty` is that of the best figure that the design has."""
    bands: dict[str, float] = {}
    for method, figure in (("model", "fom_model"), ("rom", "fom_rom"), ("cfd", "fom")):
        band = of_merit(row, baseline, method)
        if not math.isnan(figures[figure]):
            band *= row is not baseline
            bands |= {f"{figure}_uncertainty": band, "fom_uncertainty": band}
    return {name: band for name, band in bands.items() if not math.isnan(band)}


def _band(row: Row) -> float:
    """How far one run's swing or averaging error can move a figure of merit, relative to it."""
    return time_error(row, "h") + time_error(row, "dp") / 3


def _unlike(row: Row, baseline: Row) -> list[Note]:
    differences = [
        words
        for name, words in _HELD_COLUMNS.items()
        if row.get(name) and baseline.get(name) and abs(row[name] / baseline[name] - 1) > _LIKENESS
    ]
    differences += [
        words
        for name, value in row.items()
        if "." in name
        for start, words in _HELD_KEYS.items()
        if name.startswith(start) and pd.notna(value) and value != baseline[name]
    ]
    own, other = (max(0.0, each.get("bypass") or 0.0) for each in (row, baseline))  # NaN is 0
    if abs(own - other) > _SAME_BYPASS:
        differences.append("bypass")
    if not differences:
        return []
    *most, last = dict.fromkeys(differences)
    names = (f"resistance_equal_power_{method}_K_W" for method in ("cfd", "rom", "model"))
    gains = (baseline.get(name, math.nan) / row.get(name, math.nan) for name in names)
    gain = next((f": by their resistances there, that is {g:.3f}" for g in gains if g > 0), "")
    return [UNLIKE(what=f"{', '.join(most)} and {last}" if most else last, gain=gain)]


def _against(row: Row, baseline: Row, heat: str, friction: str) -> float:
    values: list[Any] = [each.get(name) for name in (heat, friction) for each in (row, baseline)]
    known = [float(value) for value in values if value is not None and pd.notna(value)]
    if len(known) < 4 or min(known) <= 0:
        return math.nan
    return figure_of_merit(known[0] / known[1], known[2] / known[3])


def _has_three_levels(levels: pd.DataFrame) -> bool:
    """Whether all three meshes settled, and gave a positive Nu and f."""
    return (
        len(levels) == 3
        and bool(levels["status"].isin(SETTLED).all())
        and bool((levels[["nu_cfd", "f_cfd"]] > 0).all(axis=None))
    )


def _error_bar(levels: pd.DataFrame, baseline: pd.DataFrame) -> tuple[dict[str, Any], Note | None]:
    """Grid convergence of the FOM itself, in which errors common to both designs cancel."""
    heat, friction, cells = (
        (levels[name].to_numpy(float), baseline[name].to_numpy(float))
        for name in ("nu_cfd", "f_cfd", "cells")
    )
    values = figure_of_merit(heat[0] / heat[1], friction[0] / friction[1])
    result = grid_convergence(values.tolist(), np.sqrt(cells[0] * cells[1]).tolist())
    columns = {f"fom_{name}": getattr(result, name) for name in ("order", "extrapolated", "gci")}
    return columns, result.note("fom")
