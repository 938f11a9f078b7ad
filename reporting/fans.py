"""Fans: their ranking, where each meets its sink, and what a change of speed does."""

from collections.abc import Hashable, Iterator, Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from finfoam.analytic import at_operating_point, predict, pressure_drop
from finfoam.core.arrays import Real
from finfoam.core.rows import rows_of
from finfoam.problem import Fan, Problem
from finfoam.problem.columns import counterpart, quantity_and_method
from finfoam.problem.fans import STALL
from finfoam.reporting.blocks import GREY, INK, Block, Canvas, Figure, Section, Text
from finfoam.reporting.design_tables import tabulate
from finfoam.reporting.findings import Findings
from finfoam.reporting.formats import axis_label, shown, unit

_MOST_CURVES = 6
_SPEEDS = np.linspace(0.3, 1.3, 11)
_FLOW, _DROP = "flow_rate_m3_s", "dp_model_Pa"
_Curves = list[tuple[str, Problem, Fan]]


def fans(findings: Findings) -> Section:
    """The designs that have a fan, coolest first."""
    resistance = findings.column("resistance")
    rows = findings.trusted.sort_values(resistance, kind="stable")
    driven = {name: (p, p.fan) for name, p in findings.problems.items() if p.fan}
    rows = rows[rows.index.isin(driven)]
    if rows.empty:
        return Section("Fans", [])
    curves = [(findings.legend(name), *driven[name]) for name in rows.index[:_MOST_CURVES]]
    flow = findings.column("flow")
    dp = findings.column("dp")
    total = counterpart("dp_total_model_Pa", quantity_and_method(dp)[1])
    has_system = total is not None and findings.has(total)
    drops = rows[total].fillna(rows[dp]) if has_system else rows[dp]
    points = list(zip(rows[flow], drops, strict=True))
    quantities = ("dp", "resistance", "heat", "source_temperature", "pumping_power")
    columns = [flow, *([str(total)] if has_system else []), *map(findings.column, quantities)]
    caption = "Operating points, ranked by thermal resistance." * (len(rows) > 1)
    blocks: list[Block] = [
        tabulate(findings, columns, caption, rows, uncertain=True),
        Figure(
            partial(_draw_operating_points, curves, points),
            "The curve of all the fans together, the pressure drop that they work against "
            f"(dashed, by the analytic model), and the operating point by {findings.method}.",
            name="operating-points",
        ),
        Figure(
            partial(_draw_speeds, curves),
            "Heat against fan speed, by the analytic model and the fan laws, with the fluid's "
            "properties held.",
            name="fan-speed",
        ),
    ]
    stalled = [
        findings.tag(row["case"])
        for row in rows_of(rows.filter(regex="^(case|note)"))
        if STALL.is_in(row)
    ]
    if stalled:
        text = "On a stall plateau, where the flow is unsteady and the result uncertain: "
        blocks.insert(0, Text(f"{text}{', '.join(stalled[:_MOST_CURVES])}.", "warning"))
    return Section("Fans", blocks)


def _draw_operating_points(
    curves: _Curves, points: list[tuple[float, float]], canvas: Canvas
) -> None:
    axes = canvas.subplots()
    names, problems, drives = zip(*curves, strict=True)
    for index, colour in _once_each(drives, INK):
        own = np.union1d([0, drives[index].max_flow], drives[index].flows)
        label = "" if index else "Fan"
        axes.plot(*_point(own, drives[index].pressure(own)), color=colour, label=label)
    flows = np.linspace(1e-3, 1, 150) * max(fan.max_flow for fan in drives)
    paths = [(p.sink, p.duct, p.system_loss, p.inlet_density) for p in problems]
    for index, colour in _once_each(paths, GREY):
        problem = problems[index]
        along = replace(problem, velocity=flows * problem.volume_ratio / problem.flow_area)
        sink, system = pressure_drop(along), along.system_dp
        lines = [("Sink and system" if problem.system_loss else "Sink", sink + system, "--", 1.4)]
        if problem.system_loss and index == 0:
            whose = f", {names[0]}" if len(set(paths)) > 1 else ""
            lines += [(f"Sink{whose}", sink, ":", 1.0), (f"System{whose}", system, "-.", 1.0)]
        for label, drops, style, width in lines:
            axes.plot(
                *_point(flows, drops), style, color=colour, lw=width, label="" if index else label
            )
    for index, (name, (flow, drop)) in enumerate(zip(names, points, strict=False)):
        label = name if len(curves) > 1 else "Operating point"
        axes.plot(*_point(flow, drop), "o", color=f"C{index}", zorder=3, label=label)
    top = 1.08 * shown(_DROP, max(fan.max_pressure for fan in drives))
    axes.set(xlabel=axis_label(_FLOW), ylabel=axis_label(_DROP, "Static pressure"))
    axes.set(xlim=(0, None), ylim=(0, top))
    canvas.legend(loc="outside lower center", ncols=3 if max(map(len, names)) < 16 else 2)


def _point(flow: Real, drop: Real) -> tuple[Real, Real]:
    return shown(_FLOW, flow), shown(_DROP, drop)


def _once_each(values: Sequence[Hashable], shared: str) -> Iterator[tuple[int, str]]:
    """The first design that has each value, and its colour unless other designs have it too."""
    for value in dict.fromkeys(values):
        index = values.index(value)
        yield index, shared if values.count(value) > 1 or len(values) == 1 else f"C{index}"


def _draw_speeds(curves: _Curves, canvas: Canvas) -> None:
    axes = canvas.subplots()
    # All designs are held at the coolest one's temperature, or equal powers would hide the ranking.
    rise = predict(curves[0][1]).base_temperature - curves[0][1].inlet_temperature
    for _, problem, fan in curves:
        faster = (replace(problem, fan=fan.scaled(speed=speed)) for speed in _SPEEDS)
        heat = [rise / predict(at_operating_point(each)).resistance for each in faster]
        axes.plot(100 * _SPEEDS, shown("power", np.array(heat)))
    axes.axvline(100, color="C7", lw=0.8)
    axes.set(xlabel="Fan speed, % of that in the study", ylim=(0, None))
    above = f"{shown('temperature_difference', rise):.1f} {unit('temperature_difference')}"
    axes.set_ylabel(axis_label("power", f"Heat with the base {above} above the inlet"))
