"""Signs that the headings do not stand over their columns."""

from __future__ import annotations

from collections.abc import Callable, Iterator

from ..files.sheet import Column, Sheet
from ..ids import as_text
from ..units import is_unit
from .angles import split_angle
from .content import MOST_JUDGED, holds_dates, holds_fractions, holds_numbers, is_level, share
from .doubts import Doubt, quoted

_SHIFTS = (1, -1, 2, -2, 3, -3)
_NUMBERS = ("longitude", "latitude", "x", "y", "result", "substance")


def doubt_alignment(sheet: Sheet) -> Iterator[Doubt]:
    if not sheet.header_line or not (cause := _most_rows_slipped(sheet) or _shifted(sheet)):
        return
    yield Doubt(
        f"The headings of {sheet.name} do not seem to stand over their columns: {cause}.",
        "Give each column one heading in the file, or set the separator (SEPARATOR). To go on as "
        f"it is, set the line with the column names (HEADER_LINE) to {sheet.header_line}.",
        {"header_line": str(sheet.header_line)},
    )


def _most_rows_slipped(sheet: Sheet) -> str:
    if len(sheet.broken) <= max(len(sheet), 2) or not len(sheet):
        return ""
    return (
        f"{len(sheet.broken):,} of {len(sheet.broken) + len(sheet):,} rows have another number "
        f"of cells than the header, such as line {sheet.broken[0].line}"
    )


def _shifted(sheet: Sheet) -> str:
    """Headings that their own cells contradict, and that cells further along would all fit."""
    columns = sheet.columns[:MOST_JUDGED]
    by_position = {column.position: column for column in columns}
    tests = {column: test for column in columns if (test := _expected(column))}
    misfits = [column for column, test in tests.items() if column.sample and not test(column)]
    if not misfits:
        return ""
    for shift in _SHIFTS:
        # From the first misfit on, every heading must have slipped.
        slipped = {
            column: by_position[column.position + shift]
            for column in tests
            if column.position >= misfits[0].position and column.position + shift in by_position
        }
        mended = [column for column in misfits if column in slipped]
        if not all(tests[column](other) for column, other in slipped.items() if other.sample):
            continue
        # Words under "Nitrate class" prove little, and neither does a "Datum" of NAD83 alone.
        signs = len({tests[column] for column in mended}) + _is_last_unmatched(sheet, shift)
        if signs >= 2 and {tests[column] for column in mended} != {_could_be_numbers}:
            side = "right" if shift > 0 else "left"
            return f"what belongs under {quoted(mended)} stands {abs(shift)} to the {side}"
    return ""


def _is_last_unmatched(sheet: Sheet, shift: int) -> bool:
    """Whether the rows end where they would if they had slipped so."""
    if shift > 0:
        return not any(column.heading.parts for column in sheet.columns[-shift:])
    return sheet.missing_cells == -shift


def _expected(column: Column) -> Callable[[Column], bool] | None:
    """The test that cells under this heading should pass."""
    heading = column.heading
    if heading.rank("date") in (0, 1):
        return _could_be_dates
    if heading.rank("unit") in (0, 1):
        return _could_be_units
    if heading.rank("analyte") in (0, 1) or heading.rank("id") in (0, 1):
        return _could_be_names
    is_remark = any(map(heading.names, ("about a reading", "aside", "qualifier", "replicate")))
    if not is_remark and (is_level(column) or any(heading.rank(r) in (0, 1) for r in _NUMBERS)):
        return _could_be_numbers
    return None


def _could_be_units(column: Column) -> bool:
    return share(column, lambda cell: is_unit(as_text(cell))) > 0.2


def _could_be_names(column: Column) -> bool:
    return not (holds_dates(column, numbers_too=False) or holds_fractions(column))


def _could_be_dates(column: Column) -> bool:
    return holds_dates(column, numbers_too=True)


def _could_be_numbers(column: Column) -> bool:
    if holds_dates(column, numbers_too=False) and not holds_numbers(column):
        return False
    return len(column.sample_numbers) > 0.2 * len(column.sample) or share(column, split_angle) > 0.5
