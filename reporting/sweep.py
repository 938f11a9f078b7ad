"""What a designed experiment shows: a recommendation, the front, main effects and interactions."""

from functools import partial
from math import ceil
from textwrap import fill
from typing import Any

import numpy as np
import pandas as pd

from finfoam.postprocess.merit import misleads
from finfoam.problem.columns import COLUMNS, Row
from finfoam.reporting.blocks import GREY, Axes, Block, Canvas, Figure, Section, Text
from finfoam.reporting.choice import FEWEST_DESIGNS, NEAR_BEST
from finfoam.reporting.design_tables import tabulate, uncertainties
from finfoam.reporting.effects import Effects, fit_effects, is_sampled
from finfoam.reporting.findings import Findings
from finfoam.reporting.formats import (
    axis_label,
    banded,
    cell,
    literal,
    number,
    percent,
    quantity,
    shown,
    unit,
)

MOST_PAIRS = 6
MOST_DOTS = 500
_SPOTS = 100  # along each side of a small plot, at which its dots can be told apart

# Many grey dots would merge into a ground on which no label can be read.
_CLOUD: dict[str, Any] = {
    "color": "#cbd2d9",
    "markeredgewidth": 0,
    "rasterized": True,
    "zorder": 0.9,
}
_BESIDE: dict[str, Any] = {"loc": "upper left", "bbox_to_anchor": (1, 1), "alignment": "left"}
_BESIDE |= {"title_fontsize": 8.5, "handlelength": 1.2, "borderaxespad": 0, "handletextpad": 0.5}


def pareto_front(power: "pd.Series[float]", resistance: "pd.Series[float]") -> list[str]:
    """The designs that no other beats in both pumping power and resistance, cheapest first."""
    rows = pd.DataFrame({"power": power, "resistance": resistance}, dtype=float)
    values = rows.sort_values(["power", "resistance"])["resistance"]
    return list(values.index[values < values.cummin().shift(fill_value=np.inf)])


def recommendation(findings: Findings) -> Section:
    """Which design to take, from the front of resistance against pumping power."""
    rows = findings.trade
    if rows.empty:
        return Section("Recommendation", [])
    resistance, power = findings.column("resistance"), findings.column("pumping_power")
    front = rows.loc[pareto_front(rows[power], rows[resistance])]
    choice, coolest = rows[rows.index == findings.subject].iloc[0].to_dict(), front.iloc[-1]
    text = _advice(findings, choice)
    if choice["case"] != coolest["case"]:
        gain = percent(1 - coolest[resistance] / choice[resistance])
        cost = percent(coolest[power] / choice[power] - 1)
        text += f"{findings.tag(coolest['case'])} is {gain} lower for {cost} more power. "
    elif findings.rule == "resistance":
        text += f"No design that needs less comes within {100 * NEAR_BEST:g} % of its resistance. "
    text += "For a fixed pumping budget, read the front below up to that power."
    columns = [power, resistance, findings.column("dp"), "mass_kg"]
    caption = "No design has both less resistance and less pumping power than one on the front."
    if left_out := len(findings.table) - len(rows):
        caption += f" Left out, as unconverged or beyond a constraint: {left_out}."
    draw = partial(_draw_front, findings, rows, front, choice["case"])
    table = tabulate(findings, columns, "The designs on the front.", front, uncertain=True)
    return Section(
        "Recommendation",
        [Text(text, "good"), Figure(draw, caption, (10.0, 3.8), name="trade-off"), table],
    )


def _advice(findings: Findings, choice: Row) -> str:
    name, power = findings.tag(choice["case"], full=True), findings.column("pumping_power")
    own = (
        f"{banded(findings.column('resistance'), choice)} for "
        f"{number(shown(power, choice[power]), 3)} {unit(power)} of pumping power. "
    )
    equal = findings.column("resistance_equal_power")
    if findings.rule == "fom":
        return f"For the most heat once pumping is paid for, take {name}: {own}"
    if findings.rule == "resistance" or pd.isna(choice[equal]):
        return f"For the coolest sink without wasted pumping, take {name}: {own}"
    common = quantity("equal_pumping_power_W", choice["equal_pumping_power_W"])
    return (
        f"For the coolest sink at equal pumping power, take {name}: {banded(equal, choice)} at "
        f"{common}. At its own flow it has {own}"
    )


def _draw_front(
    findings: Findings, rows: pd.DataFrame, front: pd.DataFrame, choice: str, canvas: Canvas
) -> None:
    axes = canvas.subplots()
    power, resistance = findings.column("pumping_power"), findings.column("resistance")
    bars = shown(resistance, np.array(uncertainties(front, resistance)))
    rows, front = (
        pd.DataFrame({name: shown(name, each[name]) for name in (power, resistance)})
        for each in (rows, front)
    )
    dots = _CLOUD if len(rows) > MOST_DOTS else {"color": GREY, "alpha": 0.5}
    axes.plot(rows[power], rows[resistance], "o", ms=4, **dots)
    axes.plot(front[power], front[resistance], "C0o-", lw=1, ds="steps-post", label="Front")
    band = front[resistance] / (1 + bars / front[resistance]), front[resistance] + bars
    axes.fill_between(front[power], *band, step="post", alpha=0.12, lw=0, label="Its uncertainty")
    point = rows.loc[choice, [power, resistance]]
    axes.plot(*point, "C2o", ms=13, fillstyle="none", mew=1.8, label="Recommended")
    axes.set_xlabel(axis_label(power, "Pumping power"))
    axes.set_ylabel(axis_label(resistance, "Thermal resistance"))
    axes.margins(0.1, 0.12)
    if rows[power].max() > 20 * rows[power].min():
        _plain_log_scale(axes, rows[power].max() / rows[power].min())
    canvas.legend(loc="outside upper right", ncols=3)
    axes.autoscale_view()
    taken = np.empty((0, 2))
    names = [choice, *front.index]
    places = rows.loc[names].to_numpy(float)
    spots = (axes.transScale + axes.transLimits).transform(places)
    for name, place, spot in zip(names, map(tuple, places), spots, strict=True):
        if (abs(spot - taken) <= (0.018, 0.06)).all(axis=1).any():
            continue  # no label would fit
        text = findings.legend(name)
        if (abs(spot - taken) > (0.009 * (len(text) + 2), 0.06)).any(axis=1).all():
            taken = np.vstack([taken, spot])
            side = -1 if spot[0] + 0.008 * len(text) > 1 else 1  # or it would leave the plot
            ha, va = ("left", "bottom") if side > 0 else ("right", "top")
            style: dict[str, Any] = {"ha": ha, "va": va}
            axes.annotate(
                text, place, (7 * side, 6 * side), textcoords="offset points", color="C0", **style
            )


def _plain_log_scale(axes: Axes, span: float) -> None:
    """With ticks such as 0.02, as matplotlib is slow to set powers of ten."""
    from matplotlib.ticker import LogLocator, NullFormatter

    axes.set_xscale("log")
    axes.xaxis.set_major_locator(LogLocator(subs=(1, 2, 5) if span < 1e3 else (1,)))
    axes.xaxis.set_major_formatter("{x:g}")
    axes.xaxis.set_minor_formatter(NullFormatter())


def effects(findings: Findings) -> Section:
    """Main-effect and interaction plots of the designs that can be trusted."""
    rows, title = findings.trusted, "Effects of the swept keys"
    alone = len(findings.factors) == 1
    only_names = alone and not pd.api.types.is_numeric_dtype(rows[findings.factors[0]])
    if len(rows) < FEWEST_DESIGNS or not findings.factors or only_names:
        return Section(title, [])
    quantities = ["resistance", "dp"]
    if findings.rule == "resistance_equal_power":
        quantities.append(findings.rule)
    responses = {name: shown(name, rows[name]) for name in map(findings.column, quantities)}
    junction = findings.column("junction")
    if findings.has(junction) and (shown(junction, rows[junction]) > 0).all():  # for its logarithm
        responses = {junction: shown(junction, rows[junction])} | responses
    with_merit = len(findings.compared) and not misleads(findings.table)
    if with_merit:
        fom = findings.column("fom")
        responses[fom] = rows[fom].mask(rows.get("fom_status", rows["status"]) == "unconverged")
    fits = {
        name: fit
        for name, values in responses.items()
        if (fit := fit_effects(rows[findings.factors], values))
    }
    if not fits:
        text = "These designs are too few or too alike to tell the keys' effects apart."
        return Section(title, [Text(text)])
    caption = (
        "Main effects. A line is the geometric mean response to one key; a dot is one design with "
        "the other keys' effects taken out, so the dots scatter by the interactions."
    )
    if alone:
        caption = "The results against the swept key."
    if len(rows) < len(findings.table):
        caption += f" From the {len(rows)} of {len(findings.table)} designs with a usable result."
    size = (10.0, 0.6 + 1.8 * len(fits))
    blocks: list[Block] = [Figure(partial(_draw_main_effects, fits), caption, size, name="effects")]
    name, fit = list(fits.items())[-1 if with_merit else 0]
    if pairs := fit.pairs()[:MOST_PAIRS]:
        caption = (
            f"Interactions in {COLUMNS[name].label}, the strongest first, from one fit to all the "
            "designs. The scale is logarithmic, so lines are parallel unless the relative effect "
            "of one key depends on the other. Where combinations are missing or sampled, an "
            "interaction that does not stand out from the scatter is left out."
        )
        size = (10.0, 2.7 * ceil(len(pairs) / 3))
        blocks.append(
            Figure(
                partial(_draw_interactions, name, fit, pairs),
                caption,
                size,
                name=f"interactions_{name}",
            )
        )
    return Section(title, blocks)


def _draw_main_effects(fits: dict[str, Effects], canvas: Canvas) -> None:
    keys = list(dict.fromkeys(key for fit in fits.values() for key in fit.settings.columns))
    grid = canvas.subplots(len(fits), len(keys), sharex="col", sharey="row", squeeze=False)
    for row, (name, fit) in zip(grid, fits.items(), strict=True):
        row[0].set_ylabel(fill(axis_label(name), 20))
        for axes, key in zip(row, keys, strict=True):
            if key not in fit.settings:
                continue
            curve, values = fit.curve(key), fit.settings[key]
            axes.plot(_places(key, curve.index), curve, "C0-" if is_sampled(values) else "C0o-")
            dots, many = (_places(key, values), fit.alone(key)), len(values) > MOST_DOTS
            axes.plot(
                *(_visible(*dots) if many else dots),
                ".",
                color=GREY,
                alpha=0.45,
                zorder=1,
                rasterized=many,
            )
            _mark_levels(axes, key, values)
    for axes, key in zip(grid[-1], keys, strict=True):
        axes.set_xlabel(axis_label(key))


def _visible(x: Any, y: Any) -> tuple[Any, Any]:
    """One of the dots that would be drawn on top of each other."""
    if isinstance(x, list):  # of names, and not numbers
        return x, y
    dots = np.array([x, y], dtype=float)
    spots = np.round(_SPOTS * dots / np.maximum(np.ptp(dots, axis=1, keepdims=True), 1e-30))
    _, first = np.unique(spots[0] + 1j * spots[1], return_index=True)
    return dots[0, first], dots[1, first]


def _draw_interactions(
    name: str, fit: Effects, pairs: list[tuple[str, str]], canvas: Canvas
) -> None:
    grid = canvas.subplots(ceil(len(pairs) / 3), min(len(pairs), 3), sharey=True, squeeze=False)
    for axes, (along, lines) in zip(grid.flat, pairs, strict=False):
        style = "-" if is_sampled(fit.settings[along]) else "o-"
        for level, means in fit.interaction(along, lines).items():
            axes.plot(_places(along, means.index), means, style, label=literal(cell(lines, level)))
        # Unlike "log", this keeps plain ticks over a narrow range.
        axes.set_yscale("function", functions=(lambda y: np.log(np.maximum(y, 1e-300)), np.exp))
        _mark_levels(axes, along, fit.settings[along])
        axes.set_xlabel(axis_label(along))
        axes.legend(title=fill(axis_label(lines), 12), **_BESIDE)
    for axes in grid[:, 0]:
        axes.set_ylabel(axis_label(name))
    for axes in grid.flat[len(pairs) :]:
        axes.remove()


def _places(key: str, values: Any) -> Any:
    if pd.api.types.is_numeric_dtype(values):
        return shown(key, np.asarray(values, dtype=float))
    return [literal(value) for value in values]


def _mark_levels(axes: Axes, key: str, values: "pd.Series[float]") -> None:
    if not pd.api.types.is_numeric_dtype(values):
        axes.margins(x=0.25)
        if values.astype(str).str.len().max() * values.nunique() > 32:
            axes.tick_params("x", labelrotation=30)
    elif not is_sampled(values):
        levels = np.sort(values.unique())
        if np.diff(levels).min() > 0.1 * np.ptp(levels):
            axes.set_xticks(_places(key, levels), [cell(key, level) for level in levels])
