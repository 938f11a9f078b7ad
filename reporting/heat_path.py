"""The resistances and temperatures between the source and the fluid."""

from functools import partial

import numpy as np
import pandas as pd

from finfoam.problem.columns import counterpart
from finfoam.reporting.blocks import Block, Canvas, Figure, Section, Text
from finfoam.reporting.design_tables import tabulate
from finfoam.reporting.findings import Findings
from finfoam.reporting.formats import axis_label, label, literal, number, shown
from finfoam.search.surrogate import Surrogate

_PARTS = [
    f"resistance_{part}_K_W" for part in ("interface", "spreading", "base", "convection", "fluid")
]
_MOST_BARS = 10


def heat_path(findings: Findings) -> Section:
    """Where the temperature is lost, by the analytic model, and what the sink costs."""
    if not findings.has("resistance_total_K_W"):
        return Section("From source to fluid", [])
    rows = findings.ranked.dropna(subset="resistance_total_K_W")
    drawn = rows[:_MOST_BARS]
    temperatures = ["base_temperature_K", "outlet_temperature_K"]
    if (rows["peak_temperature_K"] > rows["base_temperature_K"] + 0.005).any():
        temperatures.insert(0, "peak_temperature_K")
    if findings.has("resistance_interface_K_W"):
        temperatures.insert(0, "source_temperature_K")
    costs = ["fin_efficiency", "bypass", "radiation_W", "optimum_gap_m", "pumping_power_W"]
    blocks: list[Block] = [
        Figure(
            partial(_draw_parts, drawn, [literal(findings.labels[name]) for name in drawn.index]),
            "The resistances in series from the source to the inlet, by the analytic model"
            + (f", for the best {len(drawn)} designs." if len(drawn) < len(rows) else "."),
            (10.0, 0.85 + 0.27 * len(drawn)),
            name="heat-path",
        ),
        tabulate(findings, [*_PARTS, "resistance_total_K_W"], "The same in figures.", rows),
        tabulate(
            findings,
            ["heat_model_W", *temperatures, *costs, "mass_kg", "width_m"],
            "Temperatures and costs, by the analytic model.",
            rows,
            uncertain=True,
        ),
    ]
    if findings.has("h_manglik_bergles_W_m2K"):
        columns = ["h_model_W_m2K", "h_manglik_bergles_W_m2K"]
        columns += ["dp_model_Pa", "dp_manglik_bergles_Pa"]
        caption = "For long offset cores, the correlation is nearer to measurements than the model."
        blocks.append(tabulate(findings, columns, caption, rows))
    return Section("From source to fluid", blocks)


def fitted(findings: Findings, surrogate: Surrogate | None) -> Section:
    """The reduced-order model's answer beside the analytic one."""
    if surrogate is None:
        return Section("Reduced-order model", [])
    quantities = ["resistance_rom_K_W", "dp_rom_Pa", "heat_rom_W", "source_temperature_rom_K"]
    quantities += ["flow_rate_rom_m3_s"] if findings.has("drive") else []
    columns = [each for name in quantities for each in (name, counterpart(name, "model") or name)]
    table = tabulate(
        findings, [*columns, "h_rom_uncertainty", "dp_rom_uncertainty"], uncertain=True
    )
    return Section("Reduced-order model", [Text(surrogate.describe()), table])


def _draw_parts(rows: pd.DataFrame, names: list[str], canvas: Canvas) -> None:
    axes = canvas.subplots()
    places, start = np.arange(len(rows)), np.zeros(len(rows))
    for index, part in enumerate(_PARTS):
        if part in rows and rows[part].any():
            values = shown(part, rows[part].fillna(0).to_numpy(float))
            bars = axes.barh(places, values, 0.6, start, color=f"C{4 - index}", label=label(part))
            start += values
    axes.bar_label(bars, [number(total, 3) for total in start], padding=4)
    axes.set_yticks(places, names)
    axes.set(xlabel=axis_label("resistance", "Thermal resistance"), xlim=(0, 1.1 * start.max()))
    axes.set_ylim(len(rows) - 0.4, -0.6)
    axes.grid(False, axis="y")
    canvas.legend(loc="outside upper center", ncols=len(_PARTS))
