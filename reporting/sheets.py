"""Tables as CSV, xlsx and Markdown, in which users' text can never become a formula or markup."""

import math
import re
from collections.abc import Callable, Iterable, Iterator
from functools import lru_cache
from itertools import repeat
from operator import is_
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from pydantic_core import to_json

from finfoam.core.arrays import Array
from finfoam.core.files import write_atomic
from finfoam.core.records import as_json
from finfoam.core.rows import cells_of
from finfoam.reporting.workbook import number_cell, workbook, workbook_cell

_FORMULA = re.compile(r"(^|[;\t\r\n])(?=\s*[=+\-@])")
_PLAIN = re.compile(r"\w[\w.-]*")
_QUOTED = re.compile(r'[,"\r\n]')
# An underscore within a word is no markup.
_MARKUP = re.compile(r"[\\`*\[\]<>|&~$_](?<!\w_(?=\w))")


def write_table(table: pd.DataFrame, path: Path) -> None:
    """Write `table` in the format that the suffix names. A missing value is left empty."""
    writers = {".csv": _csv, ".xlsx": _xlsx, ".md": _markdown}
    write_atomic(path, writers[path.suffix](table))


def json_rows(table: pd.DataFrame) -> Iterator[str]:
    """Each row as the text of a JSON object, indented for a list that is a file's field."""

    def numbers(values: Array) -> list[str]:
        return as_json(values.tolist())[1:-1].split(",")[: len(values)]

    before = [f",\n   {as_json(str(name))}: " for name in table.columns]
    before[0] = "  {" + before[0].removeprefix(",")
    return _lines(_columns(table, as_json, numbers, missing="null"), before, "\n  }")


def _csv(table: pd.DataFrame) -> bytes:
    def cell(value: Any) -> str:
        if _PLAIN.fullmatch(text := str(value)):
            return text
        # Spreadsheets set to decimal commas split at semicolons, so a cell can start there too.
        text = _FORMULA.sub(r"\1'", text) if isinstance(value, str) else text
        return '"{}"'.format(text.replace('"', '""')) if _QUOTED.search(text) else text

    before = ["", *[","] * (len(table.columns) - 1)]
    lines = [",".join(map(cell, table.columns)), *_lines(_columns(table, cell, _in_full), before)]
    return "\n".join([*(line or '""' for line in lines), ""]).encode()


def _xlsx(table: pd.DataFrame) -> bytes:
    def numbers(values: Array) -> list[str]:
        return list(map(number_cell, _in_full(np.where(np.isfinite(values), values, np.nan))))

    rows = zip(*_columns(table, workbook_cell, numbers), strict=True)
    return workbook(list(map(str, table.columns)), rows)


def _markdown(table: pd.DataFrame) -> bytes:
    def cell(value: Any) -> str:
        if isinstance(value, float):
            return f"{value:.4g}"
        return _MARKUP.sub(r"\\\g<0>", " ".join(str(value).split()))

    def numbers(values: Array) -> list[str]:
        return ["" if math.isnan(value) else f"{value:.4g}" for value in values.tolist()]

    rule = ["--:" if dtype.kind in "fiu" else "---" for dtype in table.dtypes]
    lines = [map(cell, table.columns), rule, *zip(*_columns(table, cell, numbers), strict=True)]
    return "".join(f"| {' | '.join(line)} |\n" for line in lines).encode()


def _lines(columns: list[list[str]], before: list[str], end: str = "") -> Iterator[str]:
    """Each row's cells with a text before each. What all rows share is put together once."""
    if not columns:
        return iter(())
    parts, shared = list[Iterable[str]](), ""
    for text, cells in zip(before, columns, strict=True):
        shared += text
        if cells and all(map(is_, cells, repeat(cells[0]))):
            shared += cells[0]
        else:
            parts, shared = [*parts, repeat(shared), cells], ""
    return map("".join, zip(*parts, repeat(shared + end, len(columns[0])), strict=False))


def _columns(
    table: pd.DataFrame,
    cell: Callable[[Any], str],
    numbers: Callable[[Array], list[str]],
    missing: str = "",
) -> list[list[str]]:
    """The text of each cell: by `numbers` for a whole column of them, else by `cell`."""
    columns, known = [], lru_cache(maxsize=1024, typed=True)(cell)
    for _, column in table.items():
        # Most columns of a sweep repeat a few values, each of which is then written out once.
        if column.dtype == np.dtype(float):
            places, bits = pd.factorize(column.to_numpy().view(np.int64))
            texts = numbers(np.asarray(bits).view(float))
        elif isinstance(column.dtype, pd.StringDtype):
            places, words = pd.factorize(column)
            texts = [*map(cell, words.tolist()), missing]  # a missing value's place is -1
        else:
            cells = zip(cells_of(column), column.notna().tolist(), strict=True)
            places, texts = None, [known(own) if is_there else missing for own, is_there in cells]
        columns.append(texts if places is None else np.array(texts, object)[places].tolist())
    return columns


def _in_full(values: Array) -> list[str]:
    """With all their digits, as by `repr`, which takes ten times as long."""
    text = to_json(values.tolist())[1:-1].decode().replace("NaN", "").replace("Infinity", "inf")
    return text.split(",")[: len(values)]
