"""Temperatures and power over time."""

from functools import partial

from finfoam.analytic import Response
from finfoam.reporting.blocks import Block, Canvas, Figure, Section
from finfoam.reporting.design_tables import tabulate
from finfoam.reporting.findings import Findings
from finfoam.reporting.formats import axis_label, literal, shown
from finfoam.studies.transient import TRANSIENT_COLUMNS, respond
from finfoam.studies.transient_table import Transient


def transients(findings: Findings, setup: Transient | None) -> Section:
    """The figures of every design, and plots of the leading ones."""
    if setup is None or not findings.has("transient_peak_K"):
        return Section("Transient", [])
    watched = (setup.controller and setup.controller.sensor) or setup.nodes[0]
    caption = f"Of the {watched}, by the analytic model. All starts at the inlet temperature."
    blocks: list[Block] = [tabulate(findings, TRANSIENT_COLUMNS, caption)]
    solved = findings.table.loc[findings.featured].dropna(subset="transient_peak_K")
    for row in solved.to_dict("records"):
        run = respond(findings.problems[row["case"]], row, setup)
        caption = f"Temperatures and power over time: {findings.tag(row['case'])}."
        size = (5.0 if len(solved) > 1 else 10.0, 4.0)
        blocks.append(
            Figure(partial(_draw, run, setup), caption, size, name=f"transient_{row['case']}")
        )
    return Section("Transient", blocks)


def _draw(run: Response, setup: Transient, canvas: Canvas) -> None:
    upper, lower = canvas.subplots(2, sharex=True, height_ratios=[3, 1])
    times, powers = shown("time", run.times), shown("power", run.powers)
    for name, temperatures in zip(setup.nodes, run.temperatures.T, strict=True):
        upper.plot(times, shown("temperature", temperatures), label=literal(name))
    if setup.controller:
        setpoint = shown("temperature", setup.controller.setpoint)
        upper.axhline(setpoint, color="C7", ls="--", lw=1, label="set point")
    if run.settling_time:
        upper.axvline(
            shown("time", run.settling_time), color="C7", ls=":", lw=1, label="settled to 2 %"
        )
    upper.set(ylabel=axis_label("temperature", "Temperature"))
    canvas.legend(loc="outside upper center", ncols=min(len(setup.nodes) + 2, 6))
    lower.plot(times, powers, color="C4", drawstyle="steps-post")
    top = 1.15 * powers.max() or 1
    lower.set(xlabel=axis_label("time", "Time"), xlim=(0, shown("time", setup.duration)))
    lower.set(ylabel=axis_label("power", "Power"), ylim=(0, top))
