"""Designs against their baselines, and the CFD against the analytic models."""

from functools import partial

import numpy as np
import pandas as pd

from finfoam.analytic import RANGES, development_length, local_nusselt
from finfoam.analytic.channel import LAMINAR_LIMIT
from finfoam.analytic.entry import has_channels
from finfoam.geometry import Duct
from finfoam.postprocess.case_result import CaseResult
from finfoam.postprocess.merit import misleads
from finfoam.postprocess.ranking import CORE_COLUMNS, MODEL_CORE_COLUMNS
from finfoam.reporting.blocks import GREY, Block, Canvas, DataTable, Figure, Section, Text
from finfoam.reporting.design_tables import tabulate, uncertainties
from finfoam.reporting.findings import Findings
from finfoam.reporting.formats import DOWNSTREAM, axis_label, label, literal, number, shown, unit

MOST_PLOTTED = 15

_FOM_EXPLAINED = (
    "FOM = (Nu / Nu₀) / ∛(f / f₀) compares a design with its baseline at equal pumping power: "
    "above 1, the extra heat is worth the extra pressure drop."
)
_WHOLE_DROP = " Its f is the whole pressure drop, which is what a fan has to supply."
_CORE_DROP = (
    " For a periodic design, its Nu and f are those of a sink with the core's j and f all over, "
    "with form drag but without entry and exit."
)
_FOM_MISLEADS = (
    "FOM = (Nu / Nu₀) / ∛(f / f₀) presumes that a design and its baseline have the same size, "
    "clearance, fluid and flow, and are solved in one way. Here not all do, as their notes say, so "
    "do not choose by it."
)
_EQUAL_POWER_EXPLAINED = (
    "Unlike sinks compare by their resistance when each gets the flow that takes one pumping "
    "power. That power is the baseline's if the study has just one, and otherwise the median of "
    "the designs' own. The speeds of one sink share one such resistance, and go by their own."
)
_SKIN_EXPLAINED = (
    " The skin FOM, the form used by Dutton (2022), counts only the shear on the walls. It leaves "
    "out the form drag of blunt edges, and so flatters fins that obstruct the flow. Choose by the "
    "FOM; use the skin FOM to compare with studies that report it."
)


def merit(findings: Findings) -> Section:
    """The ranked table, with the figures of merit where there are baselines."""
    quantities = ["heat", "resistance", "h", "dp", "pumping_power"]
    if findings.rule == "margin":  # to leave room for it and the junction
        quantities = ["resistance", "dp", "pumping_power"]
    numbers = [findings.column(name) for name in quantities]
    leading, blocks = [*CORE_COLUMNS, *MODEL_CORE_COLUMNS], list[Block]()
    leading[:0] = ["meets_constraints", findings.column("margin"), findings.column("junction")]
    if findings.rule == "resistance_equal_power":
        leading += [findings.column(findings.rule), "equal_pumping_power_W"]
        blocks.append(Text(_EQUAL_POWER_EXPLAINED))
    if findings.compared.empty:
        # Beside the core's own Re, one on another diameter would confuse.
        reynolds = "reynolds_core" if findings.has("reynolds_core") else findings.column("reynolds")
        extras = [findings.column("flow"), reynolds, "mass_kg"]
        caption = findings.order if len(findings.trusted) > 1 else ""
        table = tabulate(findings, [*leading, *numbers, *extras], caption, uncertain=True)
        return Section("Results", [table, *blocks])
    figures = ["fom", "fom_skin", "fom_rom", "fom_model"]
    caption = f"{findings.order} A baseline's FOM is 1."
    if findings.table["baseline"].nunique() > 1:
        figures.insert(0, "baseline")
        numbers = [findings.column("resistance"), *numbers[-2:]]
        caption += " A FOM is the gain over that design's own baseline only."
    compared = findings.compared
    if findings.solved and (compared["fom_status"] != compared["status"]).any():
        figures.append("fom_status")
    blocks.insert(0, tabulate(findings, [*leading, *figures, *numbers], caption, uncertain=True))
    doubtful = misleads(findings.table)
    if doubtful:
        blocks.append(Text(_FOM_MISLEADS, "warning"))
    else:
        text = _FOM_EXPLAINED + (_CORE_DROP if len(findings.cores) else _WHOLE_DROP)
        blocks.append(Text(text + _SKIN_EXPLAINED if findings.solved else text))
    if findings.solved and not doubtful:
        best = findings.compared[:MOST_PLOTTED]
        caption = "The three figures side by side"
        if len(findings.compared) > len(best):
            caption += ", for the best designs"
        caption += ", with the FOM's uncertainty." if findings.has("fom_uncertainty") else "."
        size = (10.0, 1.0 + 0.27 * len(best))
        blocks.append(Figure(partial(_draw_merit, findings, best), caption, size, name="merit"))
    return Section("Figures of merit", blocks)


def _draw_merit(findings: Findings, rows: pd.DataFrame, canvas: Canvas) -> None:
    axes = canvas.subplots()
    places = np.arange(len(rows))
    axes.axvline(1, color=GREY, linewidth=1)
    bars = uncertainties(rows, "fom")
    fom = axes.errorbar(rows["fom"], places, xerr=bars, fmt="o", ms=8, capsize=4, zorder=3)
    (skin,) = axes.plot(rows["fom_skin"], places, "C2D", fillstyle="none", ms=6)
    (model,) = axes.plot(rows["fom_model"], places, "C1s", fillstyle="none", ms=6)
    names = [
        literal(findings.labels[str(name)] + ("" if status == "converged" else f" ({status})"))
        for name, status in rows["fom_status"].items()
    ]
    axes.set_yticks(places, names)
    axes.set(ylim=(len(rows) - 0.4, -0.6), xlabel="Figure of merit; the baseline is 1")
    labels = ["FOM, CFD", "Skin FOM, CFD", "FOM, model"]
    canvas.legend([fom.lines[0], skin, model], labels, loc="outside upper right", ncols=3)


def against_model(findings: Findings) -> Section:
    """Deviations from the models, their valid ranges, and the local Nusselt number."""
    blocks: list[Block] = []
    if findings.solved:
        columns = ["h_cfd_W_m2K", "h_model_W_m2K", "h_deviation", "dp_cfd_Pa", "dp_model_Pa"]
        columns += ["f_cfd", "f_model", "f_deviation"]
        caption = "Both on the same definitions. A deviation is CFD / model - 1 at the CFD's flow."
        if len(findings.periodic):
            caption += " For a periodic design, neither has an entry or an exit."
        flows = findings.table.reindex(columns=["flow_rate_cfd_m3_s", "flow_rate_m3_s"]).dropna()
        if not np.allclose(flows.iloc[:, 0], flows.iloc[:, 1], atol=0):
            columns += list(flows.columns)
            caption += " The model's own numbers are at its own operating point."
        blocks.append(tabulate(findings, columns, caption, uncertain=True))
        blocks += _installation(findings)
        if findings.table["h_deviation"].count() > 2:
            blocks += [
                Figure(
                    partial(_draw_parity, findings, *pair),
                    f"{name}, with lines at ±10 %.",
                    name=f"parity_{pair[0]}",
                )
                for name, pair in (
                    ("Heat transfer coefficient", ("h_cfd_W_m2K", "h_model_W_m2K")),
                    ("Pressure drop", ("dp_cfd_Pa", "dp_model_Pa")),
                )
            ]
    columns = ["model", "reynolds", "reynolds_star", "nu_teertstra", "h_teertstra_W_m2K"]
    columns += ["h_manglik_bergles_W_m2K", "dp_manglik_bergles_Pa", "wall_viscosity_ratio"]
    caption = "Teertstra's values are for one row of fins alone, with Nu on the gap."
    blocks.append(tabulate(findings, columns, caption if findings.has("nu_teertstra") else ""))
    blocks += _ranges(findings)
    blocks += [
        Figure(
            partial(_draw_local_nusselt, case),
            _local_caption(findings.tag(name), case),
            name=f"nusselt_{name}",
        )
        for name, case in findings.featured_cases.items()
        if len(case.along)
    ]
    return Section("CFD against the model" if findings.solved else "Models", blocks)


def _installation(findings: Findings) -> list[Block]:
    """Temperatures and pumping power, and spreading and bypass where the CFD has them."""
    temperatures = ["base", "peak", "outlet"]
    if findings.has("resistance_interface_K_W"):
        temperatures.insert(0, "source")
    pairs = {f"{part}_temperature_cfd_K": f"{part}_temperature_K" for part in temperatures}
    more = {
        "pumping_power_cfd_W": "pumping_power_W",
        "spreading_cfd_K_W": "resistance_spreading_K_W",
        "bypass_cfd": "bypass",
    }
    if findings.rule == "resistance_equal_power":
        more["resistance_equal_power_cfd_K_W"] = "resistance_equal_power_model_K_W"
    tables = [
        [name for pair in each.items() if findings.has(pair[0]) for name in pair]
        for each in (pairs, more)
    ]
    caption = "Each CFD value with the model's to its right."
    return [tabulate(findings, columns, caption, uncertain=True) for columns in tables if columns]


def _ranges(findings: Findings) -> list[Block]:
    used = list(findings.table["model"].dropna())
    if findings.has("nu_teertstra"):
        used.append("teertstra")
    rows = [(m, "; ".join(map(str, RANGES[m]))) for m in dict.fromkeys(used) if m in RANGES]
    caption = "A design outside a range has a note that says so."
    return [DataTable(pd.DataFrame(rows, columns=["model", "Valid for"]), caption)] if rows else []


def _draw_parity(findings: Findings, cfd: str, model: str, canvas: Canvas) -> None:
    axes = canvas.subplots()
    rows = findings.table.dropna(subset=[cfd, model])
    rows = rows.assign(**{name: shown(name, rows[name]) for name in (cfd, model)})
    ends = np.array([0.9 * rows[[cfd, model]].min().min(), 1.1 * rows[[cfd, model]].max().max()])
    for factor, style in ((1, "-"), (0.9, ":"), (1.1, ":")):
        axes.plot(ends, factor * ends, style, color=GREY, linewidth=1)
    for status, style in (("converged", "C0o"), ("oscillating", "C5^"), ("unconverged", "C4x")):
        group = rows[rows["status"] == status]
        if len(group):
            axes.plot(group[model], group[cfd], style, label=status)
    ylabel = f"{label(cfd)}, {unit(cfd)}"
    axes.set(xlabel=axis_label(model), ylabel=ylabel, xlim=ends, ylim=ends)
    if (rows["status"] != "converged").any():
        canvas.legend(loc="outside upper right", ncols=3)


def _local_caption(name: str, case: CaseResult) -> str:
    problem = case.problem
    caption = f"{name}: local Nusselt number on the fins, on Dh and wall minus bulk temperature."
    if case.timed:
        caption += " The CFD's is of the last instant, not a mean."
    if problem.duct != Duct():
        caption += " The CFD's bulk includes the bypass flow, which lowers its Nu."
    if has_channels(problem.sink):
        caption += (
            " The correlation is for one unbroken, fully ducted channel with sharp edges, in which "
            f"the flow develops over {number(shown('length', development_length(problem)), 3)} "
            f"{unit('length')}."
        )
        if problem.reynolds > LAMINAR_LIMIT:
            caption += " A step in it marks the change to its turbulent form."
    return caption


def _draw_local_nusselt(case: CaseResult, canvas: Canvas) -> None:
    axes = canvas.subplots()
    sink, along = case.problem.sink, case.along
    for row, points in along.groupby(np.floor(along["x_m"] / sink.row_pitch)):
        axes.plot(
            shown("length", points["x_m"]),
            points["nu_local"],
            "C0",
            label="CFD" if row == 0 else None,
        )
    if sink.row_gap > 0:
        for start in np.arange(sink.rows) * sink.row_pitch:
            ends = shown("length", np.array([start, start + sink.length]))
            axes.axvspan(*ends, color=GREY, alpha=0.09, lw=0)
    # Nu is singular at every leading edge, and the cells crowd there: scale on even samples.
    x = np.linspace(0, sink.total_length, 400)[1:]
    top = np.nanpercentile(np.interp(x, along["x_m"], along["nu_local"]), 95)
    if has_channels(sink):
        correlation = np.asarray(local_nusselt(case.problem, x))
        axes.plot(shown("length", x), correlation, "C1--", label="Entry-region correlation")
        top = max(top, np.percentile(correlation, 90))
    axes.set(xlabel=axis_label("length", DOWNSTREAM), ylabel="Local Nu")
    axes.set(xlim=(0, shown("length", sink.total_length)), ylim=(0, 1.6 * top))
    canvas.legend(loc="outside upper right", ncols=2)
