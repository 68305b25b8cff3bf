"""Tables as an xlsx workbook (ECMA-376) that is ready to print."""

from __future__ import annotations

import datetime
import io
import math
import re
import unicodedata
import zipfile
from collections.abc import Iterable, Mapping
from html import escape
from typing import Any

import numpy as np

from ..arrays import Columns
from ..errors import InputError
from ..phrases import shown

# Excel's limits.
_MOST_ROWS, _MOST_COLUMNS, _LONGEST_TEXT, _LONGEST_NAME = 1_048_576, 16_384, 32_767, 31
_EXACT_BELOW = 10**15
# Excel counts a 29 February 1900, so only later dates are the same in every program.
_DAY_ZERO, _FIRST_DAY = datetime.datetime(1899, 12, 30), datetime.datetime(1900, 3, 1)
_WIDEST = 60  # characters; longer text wraps
_LINE_POINTS, _MOST_LINES = 15, 27

_SCHEMAS = "http://schemas.openxmlformats.org"
_MAIN = f"{_SCHEMAS}/spreadsheetml/2006/main"
_LINKS = f"{_SCHEMAS}/officeDocument/2006/relationships"
_CONTENT = "application/vnd.openxmlformats-officedocument.spreadsheetml"
_CONTROL = "\x00-\x08\x0b-\x1f\ud800-\udfff\ufffe\uffff"
# Written as _xHHHH_: what XML cannot hold, and an underscore that would be read as such a code.
_CODED = re.compile(f"[{_CONTROL}]|_(?=x[0-9A-Fa-f]{{4}})")
_NOT_IN_NAME = re.compile(rf"[{_CONTROL}\t\n\[\]:*?/\\]|_(?=x[0-9A-Fa-f]{{4}}_)")

# Each style of cell has a number format and a font. Format 1 keeps long whole numbers from
# showing as 4.3E+14, and 49 keeps text as text when it is edited.
_STYLES = {
    "number": (0, 0),
    "whole": (1, 0),
    "text": (49, 0),
    "heading": (49, 1),
    "date": (164, 0),
    "time": (165, 0),
}
_STYLE_NUMBERS = {style: number for number, style in enumerate(_STYLES)}


def workbook(sheets: Mapping[str, Columns]) -> bytes:
    """A workbook with a sheet for each table. The same tables give the same bytes.

    Numbers and dates stay numbers and dates, and text is never read as a number or a formula.
    What Excel would spoil is written as text: whole numbers of more than 15 digits, infinity,
    and dates before March 1900.
    """
    sheets = sheets or {"": {}}  # A workbook must have a sheet.
    texts: dict[str, int] = {}
    parts = [
        (f"worksheets/sheet{number}.xml", "worksheet", _sheet(name, columns, texts))
        for number, (name, columns) in enumerate(sheets.items(), 1)
    ]
    items = "".join(f'<si><t xml:space="preserve">{_coded(text)}</t></si>' for text in texts)
    parts.append(("sharedStrings.xml", "sharedStrings", f'<sst xmlns="{_MAIN}">{items}</sst>'))
    parts.append(("styles.xml", "styles", _styles()))
    types = [("workbook.xml", "sheet.main"), *((path, kind) for path, kind, _ in parts)]
    return _zipped(
        {
            "[Content_Types].xml": _content_types(types),
            "_rels/.rels": _links([("xl/workbook.xml", "officeDocument")]),
            "xl/workbook.xml": _contents(_legal_names(sheets)),
            "xl/_rels/workbook.xml.rels": _links(types[1:]),
            **{f"xl/{path}": content for path, _, content in parts},
        }
    )


def _sheet(name: str, columns: Columns, texts: dict[str, int]) -> str:
    """One table. Its text is added to `texts`, which all sheets share, and cited by number."""
    length = max(map(len, columns.values()), default=0) + 1
    if length > _MOST_ROWS or len(columns) > _MOST_COLUMNS:
        raise InputError(
            f"The sheet {shown(name)} has {length:,} rows and {len(columns):,} columns.",
            f"Write a smaller table: a sheet holds {_MOST_ROWS:,} by {_MOST_COLUMNS:,}.",
        )
    rows: list[list[str]] = [[] for _ in range(length)]
    widths, lines = "", [1] * length
    for number, (heading, column) in enumerate(columns.items(), 1):
        letters, widest = _letters(number), 0.0
        cells = [("heading", heading, heading), *map(_cell, _values(column))]
        for row, (style, content, seen) in enumerate(cells, 1):
            if content == "":
                continue
            if len(seen) > _LONGEST_TEXT:
                raise InputError(
                    f"Row {row} of the sheet {shown(name)} has {len(seen):,} characters under "
                    f"{shown(heading)}.",
                    f"Shorten the text: a cell holds {_LONGEST_TEXT:,}.",
                )
            start = f'<c r="{letters}{row}" s="{_STYLE_NUMBERS[style]}"'
            if isinstance(content, str):
                start, content = f'{start} t="s"', texts.setdefault(content, len(texts))
            rows[row - 1].append(f"{start}><v>{content!r}</v></c>")
            spans = [_width(line) for line in seen.split("\n")]
            widest = max(widest, *spans)
            lines[row - 1] = max(lines[row - 1], sum(math.ceil(span / _WIDEST) for span in spans))
        width = min(widest, _WIDEST)
        widths += f'<col min="{number}" max="{number}" width="{width:.1f}" customWidth="1"/>'
    data = "".join(map(_row, range(1, length + 1), rows, lines))
    return (
        f'<worksheet xmlns="{_MAIN}"><sheetPr><pageSetUpPr fitToPage="1"/></sheetPr>'
        '<sheetViews><sheetView workbookViewId="0">'
        '<pane ySplit="1" topLeftCell="A2" activePane="bottomLeft" state="frozen"/>'
        f"</sheetView></sheetViews>{widths and f'<cols>{widths}</cols>'}"
        f'<sheetData>{data}</sheetData><printOptions gridLines="1"/>'
        '<pageMargins left="0.5" right="0.5" top="0.6" bottom="0.7" header="0.3" footer="0.3"/>'
        '<pageSetup fitToWidth="1" fitToHeight="0" orientation="landscape"/>'
        "<headerFooter><oddFooter>&amp;L&amp;A&amp;R&amp;P / &amp;N</oddFooter></headerFooter>"
        "</worksheet>"
    )


def _row(number: int, cells: list[str], lines: int) -> str:
    # Left to itself, LibreOffice prints only the first line of a wrapped cell.
    height = f' ht="{_LINE_POINTS * min(lines, _MOST_LINES)}" customHeight="1"' * (lines > 1)
    return f'<row r="{number}"{height}>{"".join(cells)}</row>'


def _values(column: np.ndarray) -> list[Any]:
    """A column as Python's own values, with None for a masked cell."""
    if column.dtype.kind == "M":
        column = column.astype("datetime64[s]")  # Nanoseconds would come out as an integer.
    values = column.tolist()
    return [value.item() if isinstance(value, np.generic) else value for value in values]


def _cell(value: Any) -> tuple[str, str | float, str]:
    """A value's style, what is stored of it ("" for nothing), and about how it will look."""
    if value is None or value != value:
        return "text", "", ""
    if type(value) is int and abs(value) < _EXACT_BELOW:
        return "whole", value, str(value)
    if isinstance(value, float) and math.isfinite(value):
        if value.is_integer() and abs(value) < _EXACT_BELOW:
            return _cell(int(value))
        return "number", value, f"{value:.10g}"
    if isinstance(value, datetime.date):
        moment = datetime.datetime(*value.timetuple()[:6])
        seen = str(moment).removesuffix(" 00:00:00")
        if moment < _FIRST_DAY:
            return "text", seen, seen
        days = (moment - _DAY_ZERO) / datetime.timedelta(days=1)
        return "date" if days.is_integer() else "time", days, seen
    return "text", str(value), str(value)


def _width(text: str) -> float:
    """The room that a line needs, in digits. Capitals and bold letters are a little wider."""
    doubles = sum(unicodedata.east_asian_width(letter) in "WF" for letter in text)
    return 1.1 * (len(text) + doubles) + 3


def _letters(number: int) -> str:
    """
    >>> [_letters(number) for number in (1, 26, 27, 16_384)]
    ['A', 'Z', 'AA', 'XFD']
    """
    before, last = divmod(number - 1, 26)
    return (_letters(before) if before else "") + chr(ord("A") + last)


def _coded(text: str) -> str:
    """
    >>> _coded("<5 _x0041_" + chr(7))
    '&lt;5 _x005F_x0041__x0007_'
    """
    return escape(_CODED.sub(lambda found: f"_x{ord(found[0]):04X}_", text), quote=False)


def _legal_names(wanted: Iterable[str]) -> list[str]:
    """Names that Excel allows, and can tell apart. It keeps 'History' for itself."""
    taken = {"history": ""}
    for name in wanted:
        plain = _NOT_IN_NAME.sub(" ", name).strip("' ") or "Sheet"
        legal, copy = _cut(plain, _LONGEST_NAME), 1
        while legal.casefold() in taken:
            copy += 1
            ending = f" ({copy})"
            legal = _cut(plain, _LONGEST_NAME - len(ending)) + ending
        taken[legal.casefold()] = legal
    return list(taken.values())[1:]


def _cut(name: str, length: int) -> str:
    """Shorten a name to a length as Excel counts it, in UTF-16."""
    return name.encode("utf-16-le")[: 2 * length].decode("utf-16-le", "ignore").rstrip("' ")


def _contents(names: list[str]) -> str:
    """The list of sheets, and the row of each that is printed on every page."""
    sheets = titles = ""
    for number, name in enumerate(names, 1):
        sheets += f'<sheet name="{escape(name)}" sheetId="{number}" r:id="rId{number}"/>'
        quoted = escape(name.replace("'", "''"), quote=False)
        titles += (
            f'<definedName name="_xlnm.Print_Titles" localSheetId="{number - 1}">'
            f"'{quoted}'!$1:$1</definedName>"
        )
    return (
        f'<workbook xmlns="{_MAIN}" xmlns:r="{_LINKS}"><bookViews><workbookView/></bookViews>'
        f"<sheets>{sheets}</sheets><definedNames>{titles}</definedNames></workbook>"
    )


def _styles() -> str:
    font = '<sz val="11"/><name val="Calibri"/><family val="2"/>'
    cells = "".join(
        f'<xf numFmtId="{form}" fontId="{bold}" fillId="0" borderId="0" xfId="0" '
        'applyNumberFormat="1" applyFont="1" applyAlignment="1">'
        '<alignment horizontal="left" vertical="top" wrapText="1"/></xf>'
        for form, bold in _STYLES.values()
    )
    return (
        f'<styleSheet xmlns="{_MAIN}"><numFmts count="2">'
        '<numFmt numFmtId="164" formatCode="yyyy-mm-dd"/>'
        '<numFmt numFmtId="165" formatCode="yyyy-mm-dd hh:mm"/></numFmts>'
        f'<fonts count="2"><font>{font}</font><font><b/>{font}</font></fonts>'
        '<fills count="2"><fill><patternFill patternType="none"/></fill>'
        '<fill><patternFill patternType="gray125"/></fill></fills>'
        '<borders count="1"><border><left/><right/><top/><bottom/><diagonal/></border></borders>'
        '<cellStyleXfs count="1"><xf numFmtId="0" fontId="0" fillId="0" borderId="0"/>'
        f'</cellStyleXfs><cellXfs count="{len(_STYLES)}">{cells}</cellXfs>'
        '<cellStyles count="1"><cellStyle name="Normal" xfId="0" builtinId="0"/></cellStyles>'
        "</styleSheet>"
    )


def _content_types(parts: list[tuple[str, str]]) -> str:
    listed = "".join(
        f'<Override PartName="/xl/{path}" ContentType="{_CONTENT}.{kind}+xml"/>'
        for path, kind in parts
    )
    return (
        f'<Types xmlns="{_SCHEMAS}/package/2006/content-types"><Default Extension="rels" '
        'ContentType="application/vnd.openxmlformats-package.relationships+xml"/>'
        f'<Default Extension="xml" ContentType="application/xml"/>{listed}</Types>'
    )


def _links(parts: list[tuple[str, str]]) -> str:
    listed = "".join(
        f'<Relationship Id="rId{number}" Type="{_LINKS}/{kind}" Target="{path}"/>'
        for number, (path, kind) in enumerate(parts, 1)
    )
    return f'<Relationships xmlns="{_SCHEMAS}/package/2006/relationships">{listed}</Relationships>'


def _zipped(parts: Mapping[str, str]) -> bytes:
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w") as archive:
        for path, xml in parts.items():
            entry = zipfile.ZipInfo(path)  # dated 1980, not today
            entry.create_system = 0  # the same on Windows as elsewhere
            declared = f'<?xml version="1.0" encoding="UTF-8" standalone="yes"?>\n{xml}'
            archive.writestr(entry, declared, zipfile.ZIP_DEFLATED)
    return content.getvalue()
