"""An xlsx file of one sheet. openpyxl makes all but the rows, on which it would spend seconds."""

import io
import math
import re
from collections.abc import Iterable, Iterator, Sequence
from html import escape
from numbers import Real
from typing import Any
from zipfile import ZIP_DEFLATED, ZipFile

import numpy as np

_LONGEST_CELL = 32_767  # characters, in Excel
_CONTROL = re.compile(r"[\x00-\x08\x0b\x0c\x0e-\x1f]")
_NARROWEST = 12
_LAST_ROW = re.compile(r'(<dimension ref="A1:[A-Z]+)1')


def workbook_cell(value: Any) -> str:
    """What follows a cell's address; nothing for an empty one. Text is never a formula."""
    if not isinstance(value, str):
        if isinstance(value, bool | np.bool_):
            return f' t="b"><v>{int(value)}</v>'
        if isinstance(value, Real):
            return number_cell(str(value)) if math.isfinite(value) else ""
    text = escape(_CONTROL.sub(" ", str(value))[:_LONGEST_CELL], quote=False)
    return f' t="inlineStr"><is><t xml:space="preserve">{text}</t></is>'


def number_cell(digits: str) -> str:
    """The same for a number that is written out already."""
    return digits and f"><v>{digits}</v>"


def workbook(names: Sequence[str], rows: Iterable[Iterable[str]]) -> bytes:
    """The file's content: a bold heading that stays in view, and rows of `workbook_cell`."""
    from openpyxl import Workbook
    from openpyxl.styles import Font

    book = Workbook()
    sheet = book.active
    for place, name in enumerate(names, start=1):
        head = sheet.cell(1, place, _CONTROL.sub(" ", name))
        # openpyxl takes a leading "=" for a formula unless the type is set afterwards.
        head.data_type, head.font = "s", Font(bold=True)
        sheet.column_dimensions[head.column_letter].width = max(_NARROWEST, len(name) + 2)
    sheet.freeze_panes = "A2"
    book.save(headed := io.BytesIO())
    lines = list(_lines(rows, [head.column_letter for head in sheet[1]]))
    with ZipFile(headed) as old, ZipFile(whole := io.BytesIO(), "w", ZIP_DEFLATED, True, 1) as new:
        for name in old.namelist():
            text = old.read(name).decode()
            if name == sheet.path.lstrip("/"):
                text = _LAST_ROW.sub(rf"\g<1>{len(lines) + 1}", text)
                text = text.replace("</sheetData>", "".join([*lines, "</sheetData>"]))
            new.writestr(name, text)
    return whole.getvalue()


def _lines(rows: Iterable[Iterable[str]], letters: list[str]) -> Iterator[str]:
    for place, row in enumerate(rows, start=2):
        end = f'{place}"'
        cells = [f'<c r="{at}{end}{own}</c>' for at, own in zip(letters, row, strict=True) if own]
        yield f'<row r="{end}>{"".join(cells)}</row>'
