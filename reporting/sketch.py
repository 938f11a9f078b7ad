"""A dimensioned drawing of a sink, and the table of what was asked."""

from collections.abc import Callable, Mapping
from functools import partial
from itertools import islice
from typing import Any

import numpy as np

from finfoam.core.arrays import Array
from finfoam.geometry import Duct, Rectangle, Sink, Source
from finfoam.problem import Problem
from finfoam.problem.cooling import Orientation
from finfoam.reporting.blocks import GREY, INK, Axes, Block, Canvas, Figure, Section
from finfoam.reporting.design_tables import side_by_side
from finfoam.reporting.findings import Findings
from finfoam.reporting.formats import size, unit
from finfoam.reporting.inputs import describe
from finfoam.reporting.lettering import take_in_notes
from finfoam.reporting.posture import draw_posture

Place = tuple[float, float]

FINS_DRAWN = 4
ROWS_DRAWN = 8
_FIN: dict[str, Any] = {"facecolor": "#9fb0c0", "edgecolor": INK, "linewidth": 0.7}
_BASE: dict[str, Any] = {"facecolor": "#eef1f5", "edgecolor": INK, "linewidth": 0.7}
_MOST_OUTLINES = 1000  # more fins than pixels cannot be told apart


def geometry(findings: Findings) -> Section:
    """A drawing of each featured design that differs in shape, and their inputs side by side."""
    names = [name for name in findings.featured if name in findings.problems]
    blocks = sketches({name: findings.problems[name] for name in names}, findings.few)
    inputs = {}
    for name in names:
        is_resolved = isinstance(findings.table.at[name, "model"], str)
        heading = {} if findings.is_nameless or findings.labels[name] == name else {"Case": name}
        inputs[name] = heading | describe(findings.problems[name], is_resolved=is_resolved)
    if inputs:
        blocks.append(side_by_side(findings, "Input", inputs))
    return Section("Geometry and conditions", blocks)


def sketches(problems: Mapping[str, Problem], few: Callable[[list[str]], str]) -> list[Block]:
    """A drawing of each shape among the problems. `few` names those that share one."""
    shapes: dict[tuple[Sink, Duct | None, Source | None, Orientation | None], list[str]] = {}
    for name, problem in problems.items():
        duct = None if problem.is_open else problem.duct
        orientation = getattr(problem.cooling, "orientation", None)
        shapes.setdefault((problem.sink, duct, problem.source, orientation), []).append(name)
    return [
        Figure(
            partial(draw_sink, sink, duct, source, orientation=orientation),
            f"Dimensions in {_in_words(unit('length'))}"
            + (f": {few(group)}." if len(problems) > 1 else "."),
            (10.0, 3.2),
            name=f"sketch_{group[0]}",
        )
        for (sink, duct, source, orientation), group in shapes.items()
    ]


def draw_sink(
    sink: Sink,
    duct: Duct | None,
    source: Source | None,
    canvas: Canvas,
    *,
    orientation: Orientation | None = None,
) -> None:
    """Draw a corner of the sink from above, and all of it from upstream. Open air has no duct.

    An `orientation`, that of still air, adds how it stands.
    """
    canvas.set_layout_engine("none")
    margins = {"left": 0.03, "right": 0.99, "bottom": 0, "top": 0.92, "wspace": 0.05}
    widths = [1.0, 1.0, 0.55] if orientation else [1.0, 1.0]
    above, front, *standing = canvas.subplots(
        1, len(widths), width_ratios=widths, gridspec_kw=margins
    )
    for axes in (above, front, *standing):
        axes.set_axis_off()
    _from_above(above, sink, in_stream=orientation is None)
    _from_upstream(front, sink, duct, source)
    for axes in (above, front):
        take_in_notes(axes)
    if orientation:
        front.set_title("From the end", loc="center")
        draw_posture(standing[0], sink, orientation)


def _from_above(axes: Axes, sink: Sink, *, in_stream: bool) -> None:
    fins, rows = min(sink.count, FINS_DRAWN), min(sink.rows, ROWS_DRAWN)
    width, length = _drawn_size(sink, fins, rows)
    # Fine, long fins would be hairlines to scale. Pins keep their shape.
    stretch = max(1, round(length / width / 2)) if _is_plate(sink) else 1
    title = ["From above" if in_stream else "Facing the tips"]
    if fins < sink.count:
        title.append(f"{fins} of {sink.count} fins")
    if rows < sink.rows:
        title.append(f"{rows} of {sink.rows} rows")
    if sink.tapers:
        title.append("at the roots")
    if stretch > 1:
        title.append(f"widths drawn ×{stretch}")
    axes.set_title(", ".join(title), loc="center")
    axes.set_aspect(stretch)
    dx = 0.1 * max(length, 1.3 * stretch * width)
    dy = dx / stretch
    (base,) = axes.fill(*_box(0, length, 0, width), **_BASE)
    x, y = sink.footprint.points().T
    for leading, centre in islice(sink.placements(range(-1, fins)), rows * (fins + 1)):
        axes.fill(x + leading + sink.length / 2, y + centre, **_FIN)[0].set_clip_path(base)
    _dimension_plan(axes, sink, (fins, rows), (dx, dy))
    head, tail = (-0.5 * dx, -0.9 * dy), (-2.6 * dx, -0.9 * dy)
    arrow = {"arrowstyle": "-|>", "color": "C0"}
    if in_stream:
        axes.annotate("flow", head, tail, va="center", color="C0", arrowprops=arrow)
    axes.set_xlim(-3.4 * dx, length + 2.8 * dx)
    axes.set_ylim(-1.2 * dy, width + (2.2 if rows > 1 else 0.4) * dy)


def _drawn_size(sink: Sink, fins: int, rows: int) -> tuple[float, float]:
    """The width and length of the corner that holds this many fins and rows."""
    left_out = (sink.count - fins) * sink.pitch
    return sink.width - left_out, (rows - 1) * sink.row_pitch + sink.length


def _dimension_plan(axes: Axes, sink: Sink, drawn: tuple[int, int], spacing: Place) -> None:
    """Dimension the fins and rows that are `drawn`, with lines `spacing` apart."""
    (fins, rows), (dx, dy) = drawn, spacing
    width, length = _drawn_size(sink, fins, rows)
    outline = sink.footprint
    first, last, half = sink.first_centre, width - sink.first_centre, outline.width / 2
    edge = 0.0 if isinstance(outline, Rectangle) else sink.length / 2
    # A diamond pin's corners reach into the nominal gap, so its pitch is dimensioned instead.
    name, pointed = outline.width_name, outline.width > sink.thickness
    _across(axes, (edge, last - half), (edge, last + half), -0.6 * dx, f"{name} {size(2 * half)}")
    if fins > 1:
        inset = 0.0 if pointed else half
        low, high = first + inset, first + sink.pitch - inset
        text = f"pitch {size(sink.pitch)}" if pointed else f"gap {size(sink.gap)}"
        _across(axes, (edge, low), (edge, high), -0.6 * dx, text)
    total = f"{size(length)} of {size(sink.total_length)}" if rows < sink.rows else size(length)
    _along(axes, (0, 0), (length, 0), -0.9 * dy, f"total length {total}")
    if rows > 1:
        if outline.length == outline.width:
            start, text = sink.length / 2, f"row pitch {size(sink.row_pitch)}"
            _along(axes, (start, last), (start + sink.row_pitch, last), width + 0.4 * dy, text)
        else:
            text = f"length {size(sink.length)}"
            _along(axes, (0, last), (sink.length, last), width + 0.4 * dy, text)
            if sink.row_gap:
                text = f"row gap {size(sink.row_gap)}"
                _along(axes, (sink.length, last), (sink.row_pitch, last), width + 1.3 * dy, text)
        if shift := sink.offset % 1 * sink.pitch:
            text = f"offset {sink.offset:g}\n= {size(shift)}"
            _across(axes, (0, first), (sink.row_pitch, first + shift), length + 0.5 * dx, text)


def _from_upstream(axes: Axes, sink: Sink, duct: Duct | None, source: Source | None) -> None:
    is_open, duct = duct is None, duct or Duct()
    width, top, side = sink.width, duct.top(sink), duct.side_clearance
    step = 0.08 * max(duct.width(sink), 1.3 * (top + sink.base))
    axes.set_title("From upstream", loc="center")
    axes.set_aspect(1)
    axes.fill(*_box(0, width, -sink.base, 0), **_FIN)
    heights = np.linspace(0, sink.height, 20 if sink.tapers else 2)
    half = np.array([sink.outline(z).width / 2 for z in heights])
    y, z = np.r_[half, -half[::-1]], np.r_[heights, heights[::-1]]
    columns = np.arange(0, sink.count, 1 + sink.count // _MOST_OUTLINES)
    centres = sink.first_centre + columns * sink.pitch
    style = _FIN if sink.count < 40 else {**_FIN, "linewidth": 0.1}
    if sink.rows > 1 and sink.offset % 1:
        for centre in centres[:-1] if sink.is_flush else (centres[0] - sink.pitch, *centres):
            behind = np.clip(y + centre + sink.offset * sink.pitch, 0, width)
            axes.fill(behind, z, facecolor="#dde3ea", linewidth=0)
    for centre in centres:
        axes.fill(y + centre, z, **style)

    right = width + side + 0.6 * step
    _across(axes, (width, 0), (width, sink.height), right, f"height {size(sink.height)}")
    if sink.tapers:
        tip, leader = (centres[0], sink.height), {"arrowstyle": "-", "color": GREY, "lw": 0.5}
        place = (-side - 0.8 * step, sink.height - step)
        axes.annotate(f"tip {size(2 * half[-1])}", tip, place, ha="right", arrowprops=leader)
    _across(axes, (0, -sink.base), (0, 0), -side - 0.6 * step, f"base {size(sink.base)}")
    text = f"width {size(width)} = {sink.channels} × {size(sink.pitch)}"
    text += f" + {size(sink.footprint.width)}" if sink.is_flush else ""
    _along(axes, (0, -sink.base), (width, -sink.base), -sink.base - 2.1 * step, text)
    if is_open:
        axes.plot([-2.5 * step, width + 2.5 * step], [-sink.base] * 2, color="C0")
        axes.text(width / 2, top + 0.25 * step, "open air, on a board", ha="center", color="C0")
    if duct != Duct():
        walls = _box(-side, width + side, -duct.step(sink), top)
        axes.fill(*walls, fill=False, edgecolor="C0", linestyle="--")
        text = f"duct: tip clearance {size(duct.tip_clearance)}, side clearance {size(side)}"
        axes.text(width / 2, top + 0.25 * step, text, ha="center", color="C0")
    if source is not None:
        left = (width - source.width) / 2
        axes.fill(*_box(left, width - left, -sink.base - 0.3 * step, -sink.base), color="C4", lw=0)
        axes.text(width - left, -sink.base - 0.1 * step, " source", va="top", color="C4")
    axes.set(xlim=(-side - 3 * step, right + 3 * step), ylim=(-sink.base - 2.5 * step, top + step))


def _in_words(symbol: str) -> str:
    return "inches" if symbol == "in" else symbol


def _is_plate(sink: Sink) -> bool:
    return isinstance(sink.footprint, Rectangle) and sink.length != sink.thickness


def _box(left: float, right: float, bottom: float, top: float) -> tuple[Array, Array]:
    return np.array([left, right, right, left]), np.array([bottom, bottom, top, top])


def _along(axes: Axes, start: Place, end: Place, level: float, text: str) -> None:
    """A horizontal dimension at height `level`."""
    _dimension(axes, (start, end), ((start[0], level), (end[0], level)))
    place = ((start[0] + end[0]) / 2, level)
    axes.annotate(text, place, (0, 5), textcoords="offset points", ha="center")


def _across(axes: Axes, start: Place, end: Place, level: float, text: str) -> None:
    """A vertical dimension at x = `level`, lettered on its outer side."""
    _dimension(axes, (start, end), ((level, start[1]), (level, end[1])))
    shift, align = (6, "left") if level > 0 else (-6, "right")
    place = (level, (start[1] + end[1]) / 2)
    axes.annotate(text, place, (shift, 0), textcoords="offset points", ha=align, va="center")


def _dimension(axes: Axes, features: tuple[Place, Place], ends: tuple[Place, Place]) -> None:
    for feature, end in zip(features, ends, strict=True):
        axes.plot(*zip(feature, end, strict=True), color=GREY, linewidth=0.5)
    # Oblique ticks, as on a drawing, stay legible where arrowheads would collide.
    axes.plot(*zip(*ends, strict=True), color=INK, linewidth=0.7, marker=(2, 0, -45), ms=7)
