"""How well the cases were solved: error bars, wall resolution and convergence."""

from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from finfoam.core.arrays import Array
from finfoam.postprocess.case_result import CaseResult
from finfoam.postprocess.gci import grid_convergence
from finfoam.reporting.blocks import GREY, Block, Canvas, Figure, Section, Text
from finfoam.reporting.design_tables import side_by_side, tabulate
from finfoam.reporting.findings import Findings
from finfoam.reporting.formats import DOWNSTREAM, axis_label, shown
from finfoam.reporting.pictures import Gallery

_NO_ERROR_BAR = (
    "Each design was solved on a single mesh, so its results have no error bar of their own: the "
    "mesh's part of their uncertainty is that of like studies. A y+ of 1 does not make a result "
    "independent of the mesh. With levels = 3 under [mesh], two coarser meshes are solved too, and "
    "h, Δp and the FOM get error bars."
)
_ONLY_AVERAGING = "The averaging error of a time-resolved result says nothing of its mesh."
_ERROR_BARS = (
    "The error bars are grid convergence indices (Celik et al., 2008) from three meshes. They "
    "cover the mesh only, not the turbulence model or the boundary conditions. A sequence that "
    "oscillates or is not asymptotic has a wider bar and a note. One that diverges has a bar from "
    "its spread if that is narrow, and otherwise none."
)
_ON_LEVELS = (
    ("h_cfd_W_m2K", "h_gci", "h_extrapolated_W_m2K", "h_order"),
    ("dp_cfd_Pa", "dp_gci", "dp_extrapolated_Pa", "dp_order"),
)
_LEGEND_ABOVE: dict[str, Any] = {
    "loc": "lower left",
    "bbox_to_anchor": (0, 1),
    "ncols": 3,
    "fontsize": 7,
    "borderaxespad": 0.1,
    "borderpad": 0,
    "labelspacing": 0.1,
    "handlelength": 1,
    "handletextpad": 0.4,
    "columnspacing": 0.8,
}


def error_bars(findings: Findings) -> Section:
    """The three-mesh results, or the statement that there are none."""
    if not findings.solved:
        return Section("Error bars", [])
    if not any(len(case.levels) for case in findings.cases.values()):
        texts = [_NO_ERROR_BAR, *([_ONLY_AVERAGING] if len(findings.resolved) else [])]
        return Section("Error bars", [Text(" ".join(texts))])
    columns = [name for names in _ON_LEVELS for name in names]
    blocks: list[Block] = [Text(_ERROR_BARS), tabulate(findings, columns)]
    if len(findings.compared):
        columns = ["fom", "fom_gci", "fom_extrapolated", "fom_order", "fom_significant"]
        caption = "From the FOM on each mesh, so that errors shared with the baseline cancel."
        blocks.append(tabulate(findings, [*columns, "fom_status"], caption, findings.compared))
    blocks += [
        Figure(
            partial(_draw_levels, case),
            f"{findings.tag(name)}: the three meshes, and the error bar on the finest.",
            (5.0, 2.8),
            name=f"mesh-levels_{name}",
        )
        for name, case in findings.featured_cases.items()
        if len(case.levels) == 3
    ]
    return Section("Error bars", blocks)


def _draw_levels(case: CaseResult, canvas: Canvas) -> None:
    cells = case.levels["cells"].to_numpy(float)
    spacing = (cells[0] / cells) ** (1 / 3)
    for axes, (column, gci, limit, _) in zip(canvas.subplots(1, 2), _ON_LEVELS, strict=True):
        values = shown(column, case.levels[column].to_numpy(float))
        axes.plot(spacing, values, "C0o-")
        if gci in case.columns:
            axes.errorbar(1, values[0], case.columns[gci] * values[0], color="C0", capsize=4)
        if limit in case.columns:
            ends = [shown(column, case.columns[limit]), values[0]]
            axes.plot([0, 1], ends, "C0:D", markevery=[0], mfc="white")
        if np.isfinite(values).all():
            behaviour = grid_convergence(values.tolist(), cells.tolist()).behaviour
            axes.set_title(behaviour.capitalize())
        axes.set(xlabel="Spacing / finest", ylabel=axis_label(column), xlim=(-0.15, None))
        axes.ticklabel_format(useOffset=False)


def numerics(findings: Findings, gallery: Gallery) -> Section:
    """The mesh, its y+, and how the iterations settled."""
    columns = ["cells", "first_layer_m", "y_plus_mean", "y_plus_max", "energy_imbalance"]
    columns += ["h_iteration_error", "dp_iteration_error"]
    if not any(map(findings.has, columns)):
        return Section("Mesh and convergence", [])
    blocks: list[Block] = [tabulate(findings, columns)]
    shown = {name: findings.cases[name] for name in findings.featured if name in findings.cases}
    setup = {
        name: {key[:1].upper() + key[1:]: text for key, text in case.setup.items()}
        for name, case in shown.items()
    }
    if any(setup.values()):
        blocks.append(side_by_side(findings, "Set-up", setup))
    for name in [name for name in findings.ranked.index if name in gallery.cases][:1]:
        caption = (
            f"{findings.labels[name]}: the mesh at half the fins' height, round the first fin and "
            "at its leading corner. Fluid cells are blue and metal cells orange."
        )
        if gallery.cases[name].periodic:
            caption = f"{findings.labels[name]}: the fluid's mesh round a fin, and at its wall."
        blocks.append(
            Figure(partial(gallery.draw_mesh, name), caption, (10.0, 3.1), name=f"mesh_{name}")
        )
    if any(len(case.wall) for case in gallery.cases.values()):
        caption = "y+ at the wall cells' centres: along the fins' sides, and over all wetted metal."
        if not any(len(case.along) for case in gallery.cases.values()):
            caption = "y+ at the wall cells' centres, over all wetted metal."
        if any(case.timed for case in gallery.cases.values()):
            caption += " Where time is resolved, it is not a mean."
        blocks.append(Figure(partial(_draw_y_plus, findings), caption, (10.0, 2.8), name="y-plus"))
    blocks += [
        Figure(
            partial(_draw_convergence, case),
            f"{findings.tag(name)}{', its steady start' if case.timed else ''}: each result's "
            "distance from its last value, and the residuals.",
            (5.0, 4.0),
            name=f"convergence_{name}",
        )
        for name, case in shown.items()
        if len(case.history) or len(case.residuals)
    ]
    return Section("Mesh and convergence", blocks)


def _draw_y_plus(findings: Findings, canvas: Canvas) -> None:
    if any(len(case.along) for case in findings.featured_cases.values()):
        along, spread = canvas.subplots(1, 2, sharey=True, width_ratios=(3, 2))
    else:
        along = spread = canvas.subplots()
    shares = np.linspace(0, 100, 401)
    for index, (name, case) in enumerate(findings.featured_cases.items()):
        if len(case.along):
            rows = np.floor(case.along["x_m"] / case.problem.sink.row_pitch)
            for _, points in case.along.groupby(rows):
                along.plot(shown("length", points["x_m"]), points["y_plus"], f"C{index}")
        if len(case.wall):
            faces = case.wall.sort_values("y_plus")
            covered = 100 * faces["area_m2"].cumsum() / faces["area_m2"].sum()
            y_plus = np.interp(shares, covered, faces["y_plus"])
            spread.plot(shares, y_plus, f"C{index}", label=findings.legend(name))
    along.set(xlabel=axis_label("length", DOWNSTREAM), ylabel="y+", ylim=(0, None))
    spread.set(xlabel="Share of the wetted area below that y+, %")
    if len(findings.featured_cases) > 1:
        canvas.legend(loc="outside upper right", ncols=4)


def _draw_convergence(case: CaseResult, canvas: Canvas) -> None:
    stages = list(dict.fromkeys([*case.residuals.get("stage", []), *case.history.get("stage", [])]))
    grid = canvas.subplots(2, len(stages), sharex="col", sharey="row", squeeze=False)
    for stage, (results, residuals) in zip(stages, grid.T, strict=True):
        results.axhline(0, color=GREY, linewidth=0.8)
        for label, (iterations, values) in _differences(case.history, stage).items():
            results.plot(iterations, 100 * values, ".-", label=label, linewidth=1.1, ms=4)
        if len(case.residuals):
            for field, rows in case.residuals[case.residuals["stage"] == stage].groupby("field"):
                # Powers of ten on a plain axis: a log axis takes several times as long to draw.
                decades = np.log10(rows["residual"].where(rows["residual"] > 0))
                residuals.plot(rows["iteration"], decades, label=field, linewidth=0.9)
        for axes in (results, residuals):
            if axes.get_legend_handles_labels()[0]:
                axes.legend(**_LEGEND_ABOVE)
        residuals.set_xlabel(f"Iteration of the {stage} stage")
    lowest, highest = grid[0, 0].get_ylim()
    grid[0, 0].set(ylabel="Difference, %", ylim=(max(lowest, -10), min(highest, 10)))
    grid[1, 0].set_ylabel("log₁₀ residual")


def _differences(history: pd.DataFrame, stage: str) -> dict[str, tuple[Array, Array]]:
    """By label, the iterations of a stage and a result's relative difference at each."""
    curves = {}
    labels = {"dp_Pa": "Δp", "resistance_K_W": "Resistance", "energy_imbalance": "Imbalance"}
    labels |= {"pressure_gradient_m_s2": "Pressure gradient", "effectiveness": "Heat"}
    for column, label in labels.items():
        rows = history.reindex(columns=["stage", "iteration", column]).dropna()
        if len(rows := rows[rows["stage"] == stage]):
            values = rows[column].to_numpy(float)
            difference = values if column == "energy_imbalance" else values / values[-1] - 1
            curves[label] = (rows["iteration"].to_numpy(), difference)
    return curves
