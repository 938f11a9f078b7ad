"""The devices' temperatures, and the map of the base beneath them."""

from contextlib import suppress
from functools import partial

import numpy as np

from finfoam.analytic import predict
from finfoam.analytic.prediction import BaseMap
from finfoam.core import InputError
from finfoam.postprocess.devices import has_devices
from finfoam.problem import Problem
from finfoam.reporting.blocks import Block, Canvas, Figure, Section
from finfoam.reporting.design_tables import MOST_ROWS
from finfoam.reporting.findings import Findings
from finfoam.reporting.footprints import outline_footprints
from finfoam.reporting.formats import along, axis_label, shown
from finfoam.reporting.hot_sink import metal_colours
from finfoam.reporting.margins import device_cells


def devices(findings: Findings) -> Section:
    """Each junction with its limit, and the model's base. A lone source gets the map alone."""
    if not has_devices(findings.table):
        return Section("The base", _maps(findings))
    return Section(
        "Devices", [device_cells(findings.ranked, findings.labels, MOST_ROWS), *_maps(findings)]
    )


def _maps(findings: Findings) -> list[Block]:
    blocks: list[Block] = []
    for name in findings.featured:
        problem = findings.problems.get(name)
        if problem is None or not problem.footprints:
            continue
        with suppress(InputError):  # its row says why the model has no answer
            draw = partial(_draw_map, problem, predict(problem).base_map())
            whose = f"{findings.labels[name]}: the" if len(findings.table) > 1 else "The"
            way = " The flow runs from left to right." * problem.is_forced
            caption = f"{whose} underside by the model, as if seen through the fins.{way}"
            tall = np.clip(problem.sink.width / problem.sink.total_length, 0.35, 0.9)
            blocks.append(Figure(draw, caption, (5.0, 0.7 + 3.5 * tall), name=f"base-map_{name}"))
    return blocks


def _draw_map(problem: Problem, base: BaseMap, canvas: Canvas) -> None:
    axes = canvas.subplots()
    temperature = shown("temperature", base.temperature)
    bands = axes.contourf(along(base.x), along(base.y), temperature, 16, cmap=metal_colours())
    canvas.colorbar(bands, label=axis_label("temperature", "Underside"), shrink=0.85)
    outline_footprints(axes, problem)
    axes.set(aspect=1, xlabel=axis_label("length", "x from the centre"))
    axes.set_ylabel(axis_label("length", "y"))
    axes.grid(visible=False)
