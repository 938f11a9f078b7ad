"""The order of a results table: its columns, and its designs from best to worst."""

from typing import Literal, TypeAlias

import numpy as np
import pandas as pd

from finfoam.core.rows import cells_of, rows_of
from finfoam.postprocess.merit import cfd_method, misleads
from finfoam.problem.bands import bears_on_bands, level_with, uncertainty_column
from finfoam.problem.columns import COLUMNS, counterpart, quantity_and_method
from finfoam.problem.notes import NOTE_COLUMNS, notes_on

Rule: TypeAlias = Literal["margin", "fom", "resistance_equal_power", "resistance"]
"""The quantity by which designs are ranked."""
ORDERS: dict[Rule, str] = {
    "margin": "Largest margin first.",
    "fom": "Highest FOM first.",
    "resistance_equal_power": "Lowest resistance at equal pumping power first.",
    "resistance": "Lowest resistance first.",
}
CORE_COLUMNS = ("reynolds_core", "j_cfd", "f_core_cfd")
"""What a table of periodic designs leads with."""
MODEL_CORE_COLUMNS = ("j_model", "f_core_model")

_MODEL_COLUMNS = {
    "heat": "heat_model_W",
    "resistance": "resistance_model_K_W",
    "resistance_equal_power": "resistance_equal_power_model_K_W",
    "h": "h_model_W_m2K",
    "dp": "dp_model_Pa",
    "fom": "fom_model",
    "flow": "flow_rate_m3_s",
    "reynolds": "reynolds",
    "pumping_power": "pumping_power_W",
    "base_temperature": "base_temperature_K",
    "source_temperature": "source_temperature_K",
    "peak_temperature": "peak_temperature_K",
    "junction": "junction_model_K",
}


def has_values(table: pd.DataFrame, column: str) -> bool:
    """Whether `column` exists and is not empty throughout."""
    if column not in table:
        return False
    values = table[column]
    return bool(len(values) and (pd.notna(values.iloc[0]) or values.notna().any()))


def leading_columns(table: pd.DataFrame) -> dict[str, str]:
    """By quantity, such as `resistance`, its column from the best method in `table`.

    That is the CFD if any design is solved, then a reduced-order model, then the analytic ones.
    """
    method = next((s for s in ("cfd", "rom") if has_values(table, f"resistance_{s}_K_W")), "model")
    columns = {key: counterpart(name, method) or name for key, name in _MODEL_COLUMNS.items()}
    return columns | {"margin": "margin_rom_K" if method == "rom" else "margin_K"}


def pumping_power(table: pd.DataFrame) -> "pd.Series[float]":
    """By the best method. Tables of finfoam 0.1 have it only as a flow and a pressure drop."""
    leading = leading_columns(table)
    values = table.reindex(columns=[leading["pumping_power"], "flow_rate_m3_s", leading["dp"]])
    power, flow, drop = (column.astype(float) for _, column in values.items())
    return power.fillna(flow * drop)


def ordered(table: pd.DataFrame) -> pd.DataFrame:
    """`table` with the columns that results always have, in the order of the results files."""
    known = [name for name, column in COLUMNS.items() if name in table or column.always]
    names = dict.fromkeys(["case", *swept_keys(table), *known, *table.columns])
    return table.reindex(columns=sorted(names, key=lambda name: name in NOTE_COLUMNS))


def has_one_drive(table: pd.DataFrame) -> bool:
    """Whether one fan or one pumping power drives every design, so that each pays for its drag."""
    if not has_values(table, "drive"):
        return False
    rows = table[table[leading_columns(table)["resistance"]].notna()]
    drives = ("flow.fan", "flow.system_loss", "flow.pumping_power")
    keys = [key for key in swept_keys(rows) if key.startswith(drives)]
    return bool((rows[["drive", *keys]].nunique(dropna=False) == 1).all())


def ranking_rule(table: pd.DataFrame) -> Rule:
    """The FOM against one like baseline, and otherwise the resistance at equal pumping power.

    The plain resistance decides under one fan or pumping power, and among the speeds of one sink.
    Where devices have limits, their margin goes before all that.
    """
    leading = leading_columns(table)
    usable = _is_usable(table)
    rows = table if usable.all() else table[usable]
    if has_values(rows, leading["margin"]):
        return "margin"
    if has_one_drive(table):
        return "resistance"
    if (
        len(rows) > 1
        and has_values(rows, "baseline")
        and rows["baseline"].nunique(dropna=False) == 1
        and rows["baseline"].iloc[0] in set(rows["case"])
        and rows[leading["fom"]].notna().all()
        and not has_values(rows, "drive")
        and not misleads(rows)
    ):
        return "fom"
    equal = leading["resistance_equal_power"]
    differ = has_values(rows, equal) and rows[equal].nunique(dropna=False) > 1
    return "resistance_equal_power" if differ else "resistance"


def scores(table: pd.DataFrame) -> "pd.Series[float]":
    """Each design's figure under the ranking's rule, the least being the best."""
    leading, rule = leading_columns(table), ranking_rule(table)
    score = table[leading[rule]].astype(float) * (-1 if rule in ("fom", "margin") else 1)
    if rule != "margin":  # a sink in still air has its resistance for no pumping at all
        score = score.fillna(table[leading["resistance"]].where(table[leading["dp"]].isna()))
    return score.fillna(np.inf).where(_is_usable(table))


def ranking(table: pd.DataFrame, *, with_notes: bool = True) -> pd.DataFrame:
    """The designs, best first by `ranking_rule`, with the few columns that decide between them.

    Equal figures go by resistance. A design that another beats in both resistance and pumping
    power is first only by its margin. Designs whose result is unconverged or missing come last,
    with no rank.
    """
    table = ordered(table).reset_index(drop=True)
    leading, rule = leading_columns(table), ranking_rule(table)
    wanted = ["case", *swept_keys(table), "status", "meets_constraints"]
    wanted += [leading["margin"], leading["margin"].replace("_K", "_uncertainty_K")]
    wanted += [leading["junction"], *CORE_COLUMNS, *MODEL_CORE_COLUMNS]
    if rule == "resistance_equal_power":
        wanted += [leading[rule], "equal_pumping_power_W"]
    wanted += [leading[name] for name in ("h", "resistance", "dp", "pumping_power")]
    method = quantity_and_method(leading["h"])[1]
    wanted += [uncertainty_column(quantity, method) for quantity in ("h", "dp")]
    wanted += ["h_band", "dp_band", "h_averaging_error", "dp_averaging_error"]
    wanted += ["fom", "fom_gci", "fom_band", "fom_skin", "fom_rom", "fom_model"]
    wanted += ["fom_uncertainty", "fom_status", "baseline"]
    wanted += ["notes"] * with_notes
    shown = table[[name for name in wanted if has_values(table, name)]]
    if "notes" in shown:
        notes = list(zip(*(cells_of(table[name]) for name in NOTE_COLUMNS), strict=True))
        rows = {cells: dict(zip(NOTE_COLUMNS, cells, strict=True)) for cells in set(notes)}
        words = {cells: "; ".join(notes_on(row, shown.columns)) for cells, row in rows.items()}
        shown = shown.assign(notes=[words[cells] for cells in notes])
    shown.insert(0, "rank", _ranks(table))
    return shown.sort_values("rank", kind="stable").reset_index(drop=True)


def best_first(table: pd.DataFrame) -> pd.DataFrame:
    """All of the table's columns in the order of `ranking`, indexed by case."""
    ranks = _ranks(ordered(table).reset_index(drop=True)).sort_values(kind="stable")
    return table.set_index("case", drop=False).take(ranks.index.to_numpy())


def passed_over(table: pd.DataFrame) -> list[str]:
    """The designs with a better figure than the first, which are beaten in power and resistance."""
    score, ranks = scores(table), _ranks(table)
    ahead = score[score < score[ranks.eq(1).fillna(False)].min()]
    return list(table["case"][ahead.sort_values().index])


def level_with_first(table: pd.DataFrame) -> list[str]:
    """The ranked designs, best first, that the uncertainties cannot tell from the first."""
    column = leading_columns(table)[ranking_rule(table)]
    ranks = _ranks(table.reset_index(drop=True)).dropna().sort_values(kind="stable")
    rows = table[[n for n in table if n in ("case", column) or bears_on_bands(n)]]
    rows = rows.take(ranks.index.to_numpy())
    if len(rows) < 2:
        return []
    (first,), others = rows_of(rows[:1]), rows[1:]
    is_level = level_with(
        first, column, {str(name): own.to_numpy() for name, own in others.items()}
    )
    return cells_of(others["case"][is_level])


def mixed_methods(table: pd.DataFrame) -> str | None:
    """A warning if the ranked designs were not all solved in one way."""
    rows = rows_of(table.filter(["wakes", "j_cfd"])[_is_usable(table)].drop_duplicates())
    methods = sorted({cfd_method(row) for row in rows})
    if len(methods) < 2:
        return None
    return (
        f"Some designs are solved as {' and some as '.join(methods)}, so their order shows the "
        "methods as well as the fins."
    )


def _ranks(table: pd.DataFrame) -> "pd.Series[int]":
    resistance = table[leading_columns(table)["resistance"]].astype(float)
    keys = pd.DataFrame({"score": scores(table), "resistance": resistance}).dropna()
    keys = keys.sort_values(["score", "resistance"], kind="stable")
    power = pumping_power(table)[keys.index].fillna(0.0).to_numpy()
    own = keys["resistance"].to_numpy()

    def is_beaten(place: int) -> bool:
        no_worse = (own <= own[place]) & (power <= power[place])
        return bool((no_worse & ((own < own[place]) | (power < power[place]))).any())

    ranks = pd.Series(pd.NA, index=table.index, dtype="Int64")
    if len(keys):
        by_margin = ranking_rule(table) == "margin"
        first = next(place for place in range(len(keys)) if by_margin or not is_beaten(place))
        values = keys.to_numpy()
        is_first = (values == values[first]).all(axis=1) & (power == power[first])
        # Equal figures share a rank, and the next rank leaves room for them.
        order = np.argsort(~is_first, kind="stable")
        figures = np.column_stack([values, is_first])[order]
        is_new = np.append(True, (figures[1:] != figures[:-1]).any(axis=1))
        ranks[keys.index[order]] = np.maximum.accumulate(is_new * np.arange(1, len(keys) + 1))
    return ranks


def _is_usable(table: pd.DataFrame) -> "pd.Series[bool]":
    resistance = table[leading_columns(table)["resistance"]]
    return resistance.notna() & ~table["status"].isin(["unconverged", "failed"])


def swept_keys(table: pd.DataFrame) -> list[str]:
    """The columns that hold study keys, such as `sink.offset`."""
    return [name for name in table.columns if "." in name]
