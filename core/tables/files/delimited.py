"""From lines of text to rows of cells."""

from __future__ import annotations

import csv
import re
from collections import Counter
from collections.abc import Iterable, Iterator
from itertools import chain, islice

from ..number_text import split_number
from .rows import RawSheet, Row

SEPARATORS = {"tab": "\t", "semicolon": ";", "pipe": "|", "comma": ",", "space": " "}

_SAMPLE_LINES = 1000
_MOST_LINES_IN_A_CELL = 50
_DECLARED = re.compile(r'"?sep=(.)"?[;,\t]*', re.IGNORECASE)
_GAP = re.compile(r" {2,}")
_WORD = re.compile(r'"([^"]*)"(?!\S)|(\S+)')
_WIDE_GAPS = "  "


def delimited_grid(lines: Iterator[str], count: int, name: str, chosen: str, form: str) -> RawSheet:
    """`chosen` is a key of SEPARATORS, or "auto"."""
    head = list(islice(lines, _SAMPLE_LINES))
    declared = _DECLARED.fullmatch(head[0].strip(" ")) if head else None
    if declared:
        head[0] = ""
    sample = [line for line in head if line.strip() and not line.startswith("#")]
    sample = sample[:200] + sample[200:][-100:]
    if chosen == "auto":
        candidates = [declared[1]] if declared else [*SEPARATORS.values(), _WIDE_GAPS]
    else:
        candidates = [SEPARATORS[chosen], *[_WIDE_GAPS] * (chosen == "space")]
    separator = max(candidates, key=lambda candidate: _fit(sample, candidate))
    called = {mark: key for key, mark in SEPARATORS.items()}.get(separator[0], repr(separator))
    rows = _rows(chain(head, lines), separator)
    return RawSheet(name, rows, count, f"{called}-separated {form}", separator[0])


def _fit(sample: list[str], separator: str) -> float:
    """How well a separator cuts the lines into a table of tidy cells, from 0 to 1."""
    rows = [cells for _, cells in _rows(sample, separator) if len(cells) > 1]
    if not rows:
        return 0.0
    others = re.compile("[" + ',;\t|"'.replace(separator, "") + "]")
    cells = [cell for row in rows for cell in row[:30]]
    tidy = sum(not others.search(cell) or split_number(cell) is not None for cell in cells)
    width, regular = Counter(map(len, rows)).most_common(1)[0]
    # Decimal commas cut every line of numbers alike, but not the header.
    has_header = separator in "\t;" or any(
        len(row) >= width - 1 and not any(re.search(r"^\d|\d$", cell) for cell in row[:2])
        for row in rows
    )
    if separator.startswith(" "):
        evenness = 0.7 * regular / len(rows)
    else:
        evenness = 0.9 + 0.1 * regular / len(rows)
    split = (len(rows) / len(sample)) ** 0.5
    return split * (0.05 + 0.95 * tidy / len(cells)) * evenness * (1 if has_header else 0.5)


def _rows(lines: Iterable[str], separator: str) -> Iterator[Row]:
    numbered = enumerate(lines, 1)
    put_back: list[tuple[int, str]] = []
    while True:
        number, line = put_back.pop() if put_back else next(numbered, (0, ""))
        if not number:
            return
        if separator == _WIDE_GAPS:
            yield number, _GAP.split(line.strip())
        elif separator == " ":
            yield number, [quoted or bare for quoted, bare in _WORD.findall(line)]
        elif '"' not in line:
            yield number, line.split(separator)
        elif cells := _quoted_cells(line, separator):
            yield number, cells
        else:
            while len(put_back) < _MOST_LINES_IN_A_CELL and (ahead := next(numbered, None)):
                put_back.insert(0, ahead)
            cells, used = _open_quote(line, [text for _, text in reversed(put_back)], separator)
            del put_back[len(put_back) - used :]
            yield number, cells


def _quoted_cells(text: str, separator: str) -> list[str] | None:
    """Return the cells, or None if a quote is left open."""
    try:
        reader = csv.reader([text, ""], delimiter=separator, skipinitialspace=True)
        cells = next(reader)
    except csv.Error:
        return text.split(separator)
    if reader.line_num > 1:
        return None
    # A spreadsheet that did not know the separator saves each whole line as one quoted cell.
    if len(cells) == 1 and cells[0].count(separator) > 1 and len(cells[0]) < len(text):
        return _quoted_cells(cells[0], separator) or cells
    return cells


def _open_quote(line: str, following: list[str], separator: str) -> tuple[list[str], int]:
    """Tell a cell of several lines from a stray quote, which must not swallow the next rows.

    Return the cells, and how many of the following lines they took.
    """
    for used, ahead in enumerate(following, 1):
        if '"' not in ahead:
            continue
        cells = _quoted_cells("\n".join([line, *following[:used]]), separator)
        if cells:
            widths = [text.count(separator) + 1 for text in (line, *following[:used])]
            if min(widths[:2]) < max(len(cells), 2):
                return cells, used
            break
    return [cell.strip('"') for cell in line.split(separator)], 0
