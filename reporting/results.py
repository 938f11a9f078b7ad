"""The results files of an output folder."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

import pandas as pd

from finfoam.core.errors import InputError
from finfoam.core.records import RecordFile
from finfoam.core.software import software_versions
from finfoam.postprocess.devices import device_table, has_devices
from finfoam.postprocess.ranking import ordered, ranking
from finfoam.reporting.sheets import json_rows, write_table

_RANKING_FILES = ("ranking.csv", "ranking.xlsx", "ranking.md")
DEVICES_FILE = "devices.csv"
OUTPUT_FILES = ("results.csv", "results.json", *_RANKING_FILES, "report.html")


@dataclass(frozen=True, kw_only=True)
class SavedResults:
    """The content of `results.json`."""

    software: dict[str, str]
    inputs: Any
    skipped: tuple[str, ...]
    results: list[dict[str, Any]]

    @cached_property
    def table(self) -> pd.DataFrame:
        """The results, with NaN for what is missing."""
        table = pd.DataFrame(self.results)
        return table.where(table.notna(), math.nan).infer_objects()


_FILE = RecordFile(
    "results.json", SavedResults, "`finfoam run` and `finfoam report` write it.", is_table=True
)


def write_results(
    table: pd.DataFrame,
    folder: Path,
    *,
    ranked: pd.DataFrame | None = None,
    inputs: Any = None,
    software: Mapping[str, str] | None = None,
    skipped: Sequence[str] = (),
) -> None:
    """Write the results and the ranking into `folder`, each file whole or not at all.

    A table that is not a study's brings its own order in `ranked`.
    """
    if ranked is None:
        table, ranked = ordered(table), ranking(table)
        if has_devices(table):
            write_table(device_table(table), folder / DEVICES_FILE)
    versions = software_versions(software)
    saved = SavedResults(software=versions, inputs=inputs, skipped=(*skipped,), results=[])
    _FILE.write_table(folder, saved, json_rows(table))
    write_table(table, folder / "results.csv")
    for name in _RANKING_FILES:
        write_table(ranked, folder / name)


def read_results(folder: Path | str) -> SavedResults:
    """Read the `results.json` of a study's output folder."""
    saved = _FILE.read(Path(folder))
    if not {"case", "status"} <= set(saved.table.columns):
        raise InputError(f"The results in {folder} list no designs. {_FILE.remedy}")
    return saved
