"""j and f of periodic cores against their Reynolds number, from the CFD and the models."""

from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from finfoam.analytic.cores import Core
from finfoam.analytic.offset_cores import Factors, OffsetCore
from finfoam.analytic.strips import ManglikBergles
from finfoam.core.arrays import Real
from finfoam.geometry import StripFins
from finfoam.postprocess.ranking import CORE_COLUMNS, MODEL_CORE_COLUMNS
from finfoam.problem import Problem
from finfoam.reporting.blocks import GREY, PALETTE, Axes, Block, Canvas, Figure, Section
from finfoam.reporting.design_tables import tabulate, uncertainties
from finfoam.reporting.findings import LONGEST_NAME, Findings
from finfoam.reporting.formats import label, literal, percent, quantity
from finfoam.studies.rules import DRIVES

_RANGES = {limit.quantity: limit for limit in ManglikBergles.ranges}
_SCATTER = 0.2
_REACH = 1.8  # the least by which an axis extends to either side of a lone point
# For each panel: its symbol, its column, that of the steady start, and whose error it has.
_PANELS = (("j", "j_cfd", "j_steady"), ("f", "f_core_cfd", "f_core_steady"))
_MARKS: dict[str, dict[str, Any]] = {
    "time-resolved": {"marker": "o", "linestyle": "-"},
    "steady": {"marker": "s", "linestyle": "--", "markerfacecolor": "white"},
    "steady start": {"marker": "v", "linestyle": "", "markerfacecolor": "none"},
    "model": {"marker": ".", "linestyle": "-.", "linewidth": 1},
    "unconverged": {"marker": "x", "linestyle": "", "markersize": 11},
}


@dataclass(frozen=True)
class Correlation:
    """Manglik and Bergles's j and f of one core, on the core's own diameter."""

    problem: Problem

    @classmethod
    def of(cls, problem: Problem | None) -> "Correlation | None":
        """None but for touching rows of strips, offset by half a pitch."""
        if problem is None or not isinstance(sink := problem.sink, StripFins):
            return None
        kind = {"offset": sink.offset, "row gap/length": sink.row_gap / sink.length}
        unlike = any(_RANGES[name].note("", value) for name, value in kind.items())
        return None if unlike else cls(problem)

    def at(self, reynolds: Real) -> Factors:
        """With the fit's own h and pressure gradient."""
        j, f = self._cell.manglik_bergles(reynolds * self._scale)
        return Factors(j, f / self._scale)

    @property
    def span(self) -> tuple[float, float]:
        """The core Reynolds numbers of the data behind it."""
        return _RANGES["Re"].low / self._scale, _RANGES["Re"].high / self._scale

    @property
    def outside(self) -> list[str]:
        """The ranges, other than that of Re, which this core leaves."""
        cell = self._cell
        values = {
            "Pr": self.problem.fluid.prandtl,
            "gap/height": cell.gap / cell.height,
            "thickness/length": cell.thickness / cell.length,
            "thickness/gap": cell.thickness / cell.gap,
        }
        return [str(_RANGES[name]) for name, x in values.items() if _RANGES[name].note("", x)]

    @property
    def _cell(self) -> OffsetCore:
        sink, halves = self.problem.sink, getattr(self.problem.cooling, "shroud", "") == "symmetry"
        height = sink.height * (2 if halves else 1)
        return OffsetCore(gap=sink.gap, height=height, thickness=sink.thickness, length=sink.length)

    @property
    def _scale(self) -> float:
        return float(self._cell.manglik_bergles_diameter / Core(self.problem).diameter)


@dataclass(frozen=True)
class _Series:
    """The designs of one geometry, by rising Re."""

    name: str
    rows: pd.DataFrame
    problem: Problem | None

    @property
    def correlation(self) -> Correlation | None:
        return Correlation.of(self.problem)


def core_factors(findings: Findings) -> Section:
    """The plot, and the deviations from the correlation where it applies."""
    title = "j and f of the core"
    if findings.cores.empty:
        return Section(title, [])
    every = _series(findings)
    drawn = every[: len(PALETTE) - 1]
    caption = "Colburn's j and Fanning's f, on Kays and London's diameter and velocity."
    caption += " A bar is a point's uncertainty."
    if fits := [series.correlation for series in drawn if series.correlation]:
        ranges = dict.fromkeys([str(_RANGES["Re"]), *(x for fit in fits for x in fit.outside)])
        caption += (
            " Manglik and Bergles's (1995) fit is converted to that diameter, and its band is the "
            f"±{100 * _SCATTER:g} % scatter of their data. It is dotted outside its range: "
            f"{', '.join(ranges)}."
        )
    if len(drawn) < len(every):
        caption += f" These are the best {len(drawn)} of {len(every)} geometries."
    blocks: list[Block] = [Figure(partial(_draw, drawn), caption, (10.0, 4.2), name="core-factors")]
    return Section(title, [*blocks, *_deviations(findings)])


def _series(findings: Findings) -> list[_Series]:
    rows = findings.cores
    keys = [
        key
        for key in findings.factors
        if key not in (*DRIVES, "solver.time") and rows[key].nunique() > 1
    ]
    groups: dict[str, list[str]] = {}
    for row in rows.to_dict("records"):
        words = [f"{label(k).lower()} {quantity(k, row[k])}" for k in keys if pd.notna(row[k])]
        groups.setdefault(", ".join(words), []).append(row["case"])
    return [
        _Series(
            words if len(words) <= 2 * LONGEST_NAME else f"as {findings.labels[names[0]]}",
            rows.loc[names].sort_values("reynolds_core"),
            findings.problems.get(names[0]),
        )
        for words, names in groups.items()
    ]


def _deviations(findings: Findings) -> list[Block]:
    added = {}
    for row in findings.periodic.to_dict("records"):
        if correlation := Correlation.of(findings.problems.get(row["case"])):
            cells: dict[str, Any] = {}
            fitted = correlation.at(row["reynolds_core"])
            for (symbol, column, *_), value in zip(_PANELS, fitted, strict=True):
                cells[f"{symbol}, Manglik-Bergles"] = value
                cells[f"Deviation in {symbol}"] = percent(row[column] / value - 1, signed=True)
            added[row["case"]] = cells
    if not added:
        return []
    beside = pd.DataFrame.from_dict(added, orient="index")
    rows = findings.periodic.join(beside, how="inner").sort_values("reynolds_core", kind="stable")
    reynolds, j, f = CORE_COLUMNS
    columns = [reynolds, j, *beside.columns[:2], f, *beside.columns[2:]]
    return [tabulate(findings, columns, "A deviation is CFD / correlation - 1.", rows)]


def _draw(drawn: list[_Series], canvas: Canvas) -> None:
    from matplotlib.lines import Line2D
    from matplotlib.patches import Patch

    solved = np.hstack([series.rows["reynolds_core"] for series in drawn])
    reynolds = np.geomspace(solved.min() / _REACH, solved.max() * _REACH, 120)
    used = {"model"}
    for place, (axes, panel) in enumerate(zip(canvas.subplots(1, 2), _PANELS, strict=True)):
        for colour, series in zip(PALETTE, drawn, strict=False):
            if series.correlation:
                tint = colour if len(drawn) > 1 else GREY
                _draw_fit(axes, series.correlation, reynolds, place, tint)
            _draw_model(axes, series, reynolds, place, colour)
            used |= _draw_points(axes, series.rows, panel, colour)
        axes.set(xscale="log", yscale="log", xlim=reynolds[[0, -1]])
        axes.set(xlabel="Core Re", ylabel=("Colburn j", "Fanning f")[place])
        _plain_ticks(axes)
    handles: list[Any] = [
        Patch(color=colour, label=literal(series.name))
        for colour, series in zip(PALETTE, drawn, strict=False)
        if len(drawn) > 1
    ]
    ink = GREY if len(drawn) > 1 else PALETTE[0]
    handles += [Line2D([], [], color=ink, label=k, **m) for k, m in _MARKS.items() if k in used]
    if any(series.correlation for series in drawn):
        handles.append(Line2D([], [], color=GREY, linewidth=1, label="Manglik-Bergles"))
    longest = max(len(handle.get_label()) for handle in handles)
    canvas.legend(handles=handles, loc="outside upper center", ncols=max(1, 140 // (longest + 8)))


def _draw_fit(axes: Axes, correlation: Correlation, reynolds: Any, place: int, colour: str) -> None:
    values, (low, high) = np.asarray(correlation.at(reynolds)[place]), correlation.span
    holds = (reynolds >= low) & (reynolds <= high) & (not correlation.outside)
    axes.plot(reynolds, values, ":", color=colour, linewidth=1)
    axes.plot(reynolds, np.where(holds, values, np.nan), color=colour, linewidth=1)
    band = (1 - _SCATTER) * values, (1 + _SCATTER) * values
    axes.fill_between(reynolds, *band, color=colour, alpha=0.1, linewidth=0)


def _draw_model(axes: Axes, series: _Series, reynolds: Any, place: int, colour: str) -> None:
    """A dot for each design, on the curve that has the fluid of the first."""
    rows = series.rows.reindex(columns=["reynolds_core", MODEL_CORE_COLUMNS[place]]).dropna()
    axes.plot(*rows.to_numpy().T, _MARKS["model"]["marker"], color=colour)
    if (problem := series.problem) is None or rows.empty:
        return
    if "j_cfd" not in series.rows:
        _draw_bars(axes, series.rows, MODEL_CORE_COLUMNS[place], colour)
    reynolds = reynolds[::3]
    speeds = problem.velocity * reynolds / Core(problem).reynolds
    # One at a time, as a user's fin family need not take arrays.
    values = [Core(replace(problem, velocity=float(speed))).factors()[place] for speed in speeds]
    axes.plot(reynolds, np.array(values), _MARKS["model"]["linestyle"], color=colour, linewidth=1)


def _draw_points(axes: Axes, rows: pd.DataFrame, panel: tuple[str, ...], colour: str) -> set[str]:
    """Returns the kinds of mark that it used."""
    _, column, start = panel
    rows = rows.reindex(
        columns=list(dict.fromkeys([*rows, "wakes", "steady_status", column, start]))
    )
    resolved, x = rows["wakes"].notna(), rows["reynolds_core"]
    doubtful = [
        rows[name].where(rows[status] == "unconverged")
        for name, status in ((column, "status"), (start, "steady_status"))
    ]
    marks = {
        "time-resolved": rows[column][resolved].dropna(),
        "steady": rows[column][~resolved].dropna(),
        "steady start": rows[start].dropna(),
        "unconverged": pd.concat(doubtful).dropna(),
    }
    for kind, values in marks.items():
        axes.plot(x[values.index], values, color=colour, linewidth=1.3, **_MARKS[kind])
    _draw_bars(axes, rows, column, colour)
    return {kind for kind, values in marks.items() if len(values)}


def _draw_bars(axes: Axes, rows: pd.DataFrame, column: str, colour: str) -> None:
    """A band is a factor either way, so its lower end stays above 0."""
    values = rows[column].to_numpy(float)
    above = np.array(uncertainties(rows, column))
    if np.isfinite(above).any():
        bars = above * values / (values + above), above
        axes.errorbar(
            rows["reynolds_core"], values, bars, fmt="none", color=colour, capsize=4, lw=0.8
        )


def _plain_ticks(axes: Axes) -> None:
    """Numbers in full, and enough of them where less than a decade is shown."""
    from matplotlib.ticker import LogLocator, NullLocator, StrMethodFormatter

    axes.autoscale_view()
    bottom, top = axes.get_ylim()
    middle = np.sqrt(bottom * top)
    axes.set_ylim(min(bottom, middle / _REACH), max(top, middle * _REACH))
    for axis, (low, high) in ((axes.xaxis, axes.get_xlim()), (axes.yaxis, axes.get_ylim())):
        steps = (1, 2, 5) if high > 12 * low else (1, 1.5, 2, 3, 4, 5, 7)
        axis.set_major_locator(LogLocator(subs=steps))
        axis.set_minor_locator(NullLocator())
        axis.set_major_formatter(StrMethodFormatter("{x:g}"))
