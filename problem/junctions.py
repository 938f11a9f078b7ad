"""The devices' temperatures and margins, as a row of results holds them.

Each device has columns of its own, by its place in the study, such as `device2_junction_cfd_K`.
"""

import re
from collections.abc import Sequence
from functools import reduce
from math import nan
from typing import Any

import numpy as np

from finfoam.core.arrays import Batched, plain
from finfoam.problem.columns import COLUMNS, Row
from finfoam.problem.devices import Device

_OWN = re.compile(r"device(\d+)_(\w+)")
_SHARED = [name for name in COLUMNS if name.startswith(("junction_", "margin_"))]


def junction_columns(
    method: str, devices: Sequence[Device], beneath: Sequence[Batched]
) -> dict[str, Any]:
    """The columns that follow from the base's temperature `beneath` each device."""
    columns: dict[str, Any] = {}
    junctions = _junctions(devices, beneath)
    for place, (device, base, junction) in enumerate(
        zip(devices, beneath, junctions, strict=True), start=1
    ):
        own = {"name": device.name, "power_W": device.power, "limit_K": device.limit}
        own |= {f"base_{method}_K": base, f"junction_{method}_K": junction}
        columns |= {f"device{place}_{name}": value for name, value in own.items()}
    columns[f"junction_{method}_K"] = _most(junctions)
    if (margin := least_margin(devices, junctions)) is not None:
        columns |= dict.fromkeys(_with_headline("margin{}_K", method), margin)
    return columns


def junction_bands(
    method: str, devices: Sequence[Device], beneath: Sequence[Batched], widths: Sequence[Batched]
) -> dict[str, Any]:
    """Their uncertainties, from the ± of the base beneath each device.

    Those of the hottest junction and the least margin reach the bad end of every device's band.
    """
    junctions = _junctions(devices, beneath)
    worst = [junction + width for junction, width in zip(junctions, widths, strict=True)]
    name = f"junction_{method}_uncertainty_K"
    columns = {f"device{place}_{name}": width for place, width in enumerate(widths, start=1)}
    columns[name] = _most(worst) - _most(junctions)
    margin, least = least_margin(devices, junctions), least_margin(devices, worst)
    if margin is not None and least is not None:
        width = margin - least
        columns |= dict.fromkeys(_with_headline("margin{}_uncertainty_K", method), width)
    return columns


def margin_of(limit: Batched | None, junction: Batched) -> Batched:
    """By which a junction is under its limit. NaN without one."""
    return nan if limit is None else limit - junction


def least_margin(devices: Sequence[Device], junctions: Sequence[Batched]) -> Batched | None:
    """Over the devices. None if no device has a limit."""
    pairs = zip(devices, junctions, strict=True)
    margins = [margin_of(each.limit, own) for each, own in pairs if each.limit is not None]
    return plain(reduce(np.minimum, margins)) if margins else None


def is_device_column(name: str) -> bool:
    """Whether only a design with devices has this column."""
    return name in _SHARED or _OWN.fullmatch(name) is not None


def devices_in(row: Row) -> list[dict[str, Any]]:
    """Each device's own columns, without their prefix."""
    devices: dict[int, dict[str, Any]] = {}
    for name, value in row.items():
        if own := _OWN.fullmatch(str(name)):
            devices.setdefault(int(own[1]), {})[own[2]] = value
    # In a table, a design with fewer devices than another has empty cells.
    return [each for _, each in sorted(devices.items()) if isinstance(each.get("name"), str)]


def _junctions(devices: Sequence[Device], beneath: Sequence[Batched]) -> list[Batched]:
    return [base + device.own_rise for device, base in zip(devices, beneath, strict=True)]


def _most(values: Sequence[Batched]) -> Batched:
    return plain(reduce(np.maximum, values))


def _with_headline(pattern: str, method: str) -> list[str]:
    """The CFD's margin replaces the model's in the plain column. A fitted one only stands by."""
    return [pattern.format(f"_{method}"), *([] if method == "rom" else [pattern.format("")])]
