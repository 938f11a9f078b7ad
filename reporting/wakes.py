"""What following the flow in time showed, and how far it moved the steady answer."""

from functools import partial

import numpy as np
import pandas as pd

from finfoam.postprocess.case_result import CaseResult, TimeRecord
from finfoam.postprocess.cell_fields import mean_in_words
from finfoam.postprocess.merit import figure_of_merit
from finfoam.problem.columns import Row
from finfoam.reporting import wake_pictures
from finfoam.reporting.blocks import GREY, INK, Axes, Block, Canvas, Figure, Film, Section, Text
from finfoam.reporting.design_tables import tabulate
from finfoam.reporting.findings import Findings
from finfoam.reporting.formats import axis_label, number, percent, shown
from finfoam.reporting.pictures import Gallery, plan_height_in_words
from finfoam.reporting.solutions import has_frames

# By symbol, the time mean and the steady value.
_OF_CORES = {"j": ("j_cfd", "j_steady"), "f": ("f_core_cfd", "f_core_steady")}
_OF_SINKS = {"h": ("h_cfd_W_m2K", "h_steady_W_m2K"), "Δp": ("dp_cfd_Pa", "dp_steady_Pa")}
_DECADES = 7  # of the spectrum below its peak

_EXPLAINED = (
    "Each of these designs was solved as steady first, then disturbed and followed in time on the "
    "same mesh. Its results are means over the time after the start-up. A change is time mean / "
    "steady - 1. A steady solution that did not converge is only a rough guide."
)


def wakes(findings: Findings, gallery: Gallery) -> Section:
    """The steady answers beside the means, then the histories and pictures of the featured."""
    rows = findings.resolved
    if rows.empty:
        return Section("Wakes in time", [])
    blocks: list[Block] = [Text(_EXPLAINED)]
    for pairs in (_OF_CORES, _OF_SINKS):
        blocks += _beside_steady(findings, pairs)
    columns = ["wakes", "shedding_frequency_Hz", "averaged_time_s"]
    if (steady := _steady_merit(findings)).notna().any():
        columns += ["fom", "FOM, steady"]
    blocks.append(tabulate(findings, columns, rows=rows.assign(**{"FOM, steady": steady})))
    for name, case in gallery.cases.items():
        if case.timed:
            blocks.append(_history(name, findings.tag(name, full=True), case, case.timed))
            blocks += _pictures(findings.tag(name), name, gallery)
    return Section("Wakes in time", blocks)


def _beside_steady(findings: Findings, pairs: dict[str, tuple[str, str]]) -> list[Block]:
    names = [name for pair in pairs.values() for name in pair]
    if not all(map(findings.has, names)):
        return []
    rows, columns = findings.resolved.dropna(subset=names).copy(), []
    for symbol, (mean, steady) in pairs.items():
        change = f"Change in {symbol}"
        rows[change] = (rows[mean] / rows[steady] - 1).map(partial(percent, signed=True))
        columns += [mean, steady, change]
    return [tabulate(findings, [*columns, "steady_status"], rows=rows)]


def _steady_merit(findings: Findings) -> "pd.Series[str]":
    """The FOM of the steady starts, where both a design and its baseline have one."""
    rows = findings.compared.reindex(columns=["baseline", "fom"])
    ratios = [findings.table[steady] / findings.table[mean] for mean, steady in _OF_SINKS.values()]
    heat, friction = (ratio[rows.index] / rows["baseline"].map(ratio) for ratio in ratios)
    return (rows["fom"] * figure_of_merit(heat, friction)).dropna().map("{:.3f}".format)


def _history(name: str, tag: str, case: CaseResult, timed: TimeRecord) -> Figure:
    caption = (
        f"{tag}: the start-up is shaded, the solid line is the mean, with its averaging error as a "
        "band, and the dashed one is the steady solution. The side force is on one fin of the last "
        "row, over both its sides' area and the dynamic pressure."
    )
    if "shedding_frequency_Hz" not in case.columns:
        caption += " It does not swing, so there is no spectrum."
    return Figure(
        partial(_draw_history, case, timed),
        caption,
        (10.0, 4.4),
        name=f"history_{name}",
    )


def _pictures(tag: str, name: str, gallery: Gallery) -> list[Block]:
    case = gallery.cases[name]
    if case.columns.get("wakes") != "swinging":
        return []
    caption = (
        f"{tag}: from above {plan_height_in_words(case)}. The lower row is {mean_in_words(case)}."
    )
    blocks: list[Block] = [
        Figure(
            lambda canvas: wake_pictures.draw_instant(case, gallery.cuts(name), canvas),
            caption,
            wake_pictures.size(case, rows=2),
            name=f"wake_{name}",
        )
    ]
    if has_frames(case):
        blocks.append(
            Film(
                lambda canvas: wake_pictures.draw_film(case, gallery.cuts(name), canvas),
                f"{tag}: the end of the run in slow motion, as a loop. The metal is grey.",
                wake_pictures.size(case, rows=1),
                name=f"film_{name}",
            )
        )
    return blocks


def _draw_history(case: CaseResult, timed: TimeRecord, canvas: Canvas) -> None:
    history, columns = timed.history, case.columns
    swings = "shedding_frequency_Hz" in columns
    grid = canvas.add_gridspec(3, 3)
    panels = [canvas.add_subplot(grid[row, : 2 if swings else 3]) for row in range(3)]
    time, start = 1e3 * history["time_s"], 1e3 * timed.start
    heat, friction = (_OF_CORES if case.periodic else _OF_SINKS).values()
    for axes, (mean, steady), (sampled, whole, error) in zip(
        panels,
        (friction, heat),
        (
            ("dp_Pa", "dp_cfd_Pa", "dp_averaging_error"),
            ("h_W_m2K", "h_cfd_W_m2K", "h_averaging_error"),
        ),
        strict=False,
    ):
        # A unit's histories are in proportion to its f and its j.
        columns = {**case.columns, **{n: shown(n, case.columns[n]) for n in (mean, steady)}}
        values = history[sampled] * columns[mean] / case.columns[whole]
        axes.plot(time, values, linewidth=0.8)
        _draw_mean(axes, (start, time.max()), columns, mean, error)
        axes.axhline(columns[steady], color="C1", linestyle="--", linewidth=1.1)
        # The first kick may be far larger than anything that follows it.
        seen = [*values[time >= start], *values.quantile([0.02, 0.98]), columns[steady]]
        margin = max(0.12 * np.ptp(seen), 1e-3 * columns[mean])
        axes.set(ylabel=axis_label(mean), ylim=(min(seen) - margin, max(seen) + margin))
        axes.ticklabel_format(axis="y", useOffset=False)
        axes.tick_params(labelbottom=False)
    panels[2].plot(time, history["side_force"], linewidth=0.8)
    panels[2].set(xlabel="Time, ms", ylabel="Side force")
    for axes in panels:
        axes.axvspan(0, start, color=GREY, alpha=0.16, linewidth=0)
        axes.set_xlim(0, time.max())
    if swings:
        _draw_spectrum(canvas.add_subplot(grid[:, 2]), case, timed.spectrum)


def _draw_mean(axes: Axes, span: tuple[float, float], columns: Row, name: str, error: str) -> None:
    mean, title = columns[name], f"Mean {number(columns[name])}"
    axes.plot(span, [mean, mean], color=INK, linewidth=1.2)
    if (share := columns.get(error)) is None:
        title += ", of too short a run to know its error"
    else:
        band = mean * (1 - share), mean * (1 + share)
        axes.fill_between(span, *band, color=INK, alpha=0.22, linewidth=0, zorder=3)
        title += f" ± {percent(share)}"
    axes.set_title(title)


def _draw_spectrum(axes: Axes, case: CaseResult, spectrum: pd.DataFrame) -> None:
    peak, problem = case.columns["shedding_frequency_Hz"], case.problem
    # Powers of ten on a plain axis: a log axis takes several times as long to draw.
    decades = np.log10((spectrum["density"] / spectrum["density"].max()).clip(lower=1e-30))
    axes.plot(spectrum["frequency_Hz"], decades, linewidth=1)
    axes.plot(peak, 0, "C1o")
    strouhal = peak * problem.sink.thickness / problem.channel_velocity
    axes.set_title(f"Peak at {number(peak, 3)} Hz\nStrouhal {strouhal:.3f} on thickness and Uc")
    axes.set(xlabel="Frequency, Hz", ylabel="log₁₀ of the side force's spectrum over its peak")
    axes.set(xlim=(0, None), ylim=(max(decades.min(), -_DECADES) - 0.2, 0.3))
    axes.locator_params(axis="x", nbins=5)
