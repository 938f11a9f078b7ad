"""An xlsx file of one sheet. openpyxl is slow to load, and takes seconds over a sweep's rows."""

import io
import math
import re
from collections.abc import Iterable, Sequence
from html import escape
from numbers import Real
from string import ascii_uppercase
from typing import Any
from zipfile import ZIP_DEFLATED, ZipFile

import numpy as np

_LONGEST_CELL = 32_767  # characters, in Excel
_CONTROL = re.compile(r"[\x00-\x08\x0b\x0c\x0e-\x1f]")
_NARROWEST = 12

# The least that a workbook needs by ECMA-376, with a second cell style that is bold.
_SCHEMAS = "http://schemas.openxmlformats.org"
_MAIN = f'xmlns="{_SCHEMAS}/spreadsheetml/2006/main"'
_LINK = f"{_SCHEMAS}/officeDocument/2006/relationships"
_LINKS = f'<Relationships xmlns="{_SCHEMAS}/package/2006/relationships">{{}}</Relationships>'
_TYPE = "application/vnd.openxmlformats-officedocument.spreadsheetml"
_FONT = '<sz val="11"/><name val="Calibri"/>'
_PARTS = {
    "[Content_Types].xml": (
        f'<Types xmlns="{_SCHEMAS}/package/2006/content-types"><Default Extension="rels" '
        'ContentType="application/vnd.openxmlformats-package.relationships+xml"/>'
        '<Default Extension="xml" ContentType="application/xml"/>'
        f'<Override PartName="/xl/workbook.xml" ContentType="{_TYPE}.sheet.main+xml"/>'
        f'<Override PartName="/xl/worksheets/sheet1.xml" ContentType="{_TYPE}.worksheet+xml"/>'
        f'<Override PartName="/xl/styles.xml" ContentType="{_TYPE}.styles+xml"/></Types>'
    ),
    "_rels/.rels": _LINKS.format(
        f'<Relationship Id="rId1" Type="{_LINK}/officeDocument" Target="xl/workbook.xml"/>'
    ),
    "xl/_rels/workbook.xml.rels": _LINKS.format(
        f'<Relationship Id="rId1" Type="{_LINK}/worksheet" Target="worksheets/sheet1.xml"/>'
        f'<Relationship Id="rId2" Type="{_LINK}/styles" Target="styles.xml"/>'
    ),
    "xl/workbook.xml": (
        f'<workbook {_MAIN} xmlns:r="{_LINK}"><bookViews><workbookView/></bookViews>'
        '<sheets><sheet name="Sheet" sheetId="1" r:id="rId1"/></sheets></workbook>'
    ),
    "xl/styles.xml": (
        f'<styleSheet {_MAIN}><fonts count="2"><font>{_FONT}</font><font><b/>{_FONT}</font></fonts>'
        '<fills count="2"><fill><patternFill patternType="none"/></fill>'
        '<fill><patternFill patternType="gray125"/></fill></fills><borders count="1">'
        "<border><left/><right/><top/><bottom/><diagonal/></border></borders>"
        '<cellStyleXfs count="1"><xf numFmtId="0" fontId="0" fillId="0" borderId="0"/>'
        '</cellStyleXfs><cellXfs count="2">'
        '<xf numFmtId="0" fontId="0" fillId="0" borderId="0" xfId="0"/>'
        '<xf numFmtId="0" fontId="1" fillId="0" borderId="0" xfId="0" applyFont="1"/></cellXfs>'
        '<cellStyles count="1"><cellStyle name="Normal" xfId="0" builtinId="0"/></cellStyles>'
        "</styleSheet>"
    ),
}
_FROZEN_HEADING = (
    '<sheetViews><sheetView workbookViewId="0">'
    '<pane ySplit="1" topLeftCell="A2" activePane="bottomLeft" state="frozen"/>'
    "</sheetView></sheetViews>"
)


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
    letters, lines = [_letters(place) for place in range(len(names))], []
    heading = [f' s="1"{workbook_cell(name)}' for name in names]
    for place, row in enumerate([heading, *rows], start=1):
        end = f'{place}"'
        cells = [f'<c r="{at}{end}{own}</c>' for at, own in zip(letters, row, strict=True) if own]
        lines.append(f'<row r="{end}>{"".join(cells)}</row>')
    widths = "".join(
        f'<col min="{n}" max="{n}" width="{max(_NARROWEST, len(name) + 2)}" customWidth="1"/>'
        for n, name in enumerate(names, start=1)
    )
    sheet = (
        f'<worksheet {_MAIN}><dimension ref="A1:{letters[-1]}{len(lines)}"/>{_FROZEN_HEADING}'
        f"<cols>{widths}</cols><sheetData>{''.join(lines)}</sheetData></worksheet>"
    )
    with ZipFile(content := io.BytesIO(), "w", ZIP_DEFLATED, compresslevel=1) as archive:
        for name, text in (_PARTS | {"xl/worksheets/sheet1.xml": sheet}).items():
            archive.writestr(name, f'<?xml version="1.0" encoding="UTF-8"?>\n{text}')
    return content.getvalue()


def _letters(place: int) -> str:
    """A column's address, from A for 0.

    >>> [_letters(place) for place in (25, 26, 701, 702)]
    ['Z', 'AA', 'ZZ', 'AAA']
    """
    ahead, last = divmod(place, len(ascii_uppercase))
    return (_letters(ahead - 1) if ahead else "") + ascii_uppercase[last]
