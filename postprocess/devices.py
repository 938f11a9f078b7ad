"""The devices of a table of results, a row each, and whether they stay cool."""

from math import nan
from typing import Any, Literal, TypeAlias

import pandas as pd

from finfoam.core.rows import rows_of
from finfoam.problem.columns import Row
from finfoam.problem.junctions import devices_in, margin_of

Outcome: TypeAlias = Literal["pass", "marginal", "fail", "unknown"]
"""A marginal device is under its limit by less than the uncertainty."""

# A search holds a junction at its limit only to within this many kelvin.
ROUNDING = 1e-3

_ALWAYS = ("case", "device", "junction_model_K", "junction_cfd_K", "limit_K", "margin_K")
_FURTHER = """
    margin_uncertainty_K outcome status power_W base_model_K base_cfd_K base_rom_K junction_rom_K
    junction_model_uncertainty_K junction_cfd_uncertainty_K junction_rom_uncertainty_K notes
"""


def device_table(results: pd.DataFrame) -> pd.DataFrame:
    """The table of `devices.csv`: a row for each design and device, in the study's order.

    `results` is a table that `estimate`, `run` or `report` returned.
    """
    rows = []
    if has_devices(results):
        wanted = results.filter(regex=r"^(case|status|notes|device\d+_.*)$")
        rows = [device for row in rows_of(wanted) for device in device_rows(row)]
    table = pd.DataFrame(rows)
    return table.reindex(columns=[*_ALWAYS, *(name for name in _FURTHER.split() if name in table)])


def has_devices(results: pd.DataFrame) -> bool:
    return "device1_name" in results


def device_rows(row: Row, method: str | None = None) -> list[dict[str, Any]]:
    """One design's devices. Their margins are by `method`, or else by the CFD if there is one."""
    method = method or ("cfd" if pd.notna(row.get("device1_junction_cfd_K")) else "model")
    rows = []
    for own in devices_in(row):
        margin = margin_of(own.get("limit_K"), own.get(f"junction_{method}_K", nan))
        width = own.get(f"junction_{method}_uncertainty_K", nan)
        judged = {"margin_K": margin, "margin_uncertainty_K": width if pd.notna(margin) else nan}
        judged["outcome"] = None if pd.isna(margin) else outcome(margin, width, row["status"])
        shared = {name: row.get(name) for name in ("case", "status", "notes")}
        rows.append(shared | {"device": own.pop("name")} | own | judged)
    return rows


def outcome(margin: float, width: float, status: str) -> Outcome:
    if status == "unconverged":
        return "unknown"
    if margin < -ROUNDING:
        return "fail"
    return "pass" if margin >= width - ROUNDING else "marginal"
