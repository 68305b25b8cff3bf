"""How a file would be read: its first rows, each column's role, the counts and the doubts."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Optional

from ...errors import InputError
from ...parameters import Kind, Parameter, read_settings
from ...phrases import counted
from ...progress import Progress
from ..files.sheet import Column, Sheet
from ..number_text import BELOW
from .content import MOST_JUDGED
from .doubts import Doubt
from .outputs import Imported
from .reader import Reader, Services
from .roles import OF_PLACES, OF_READINGS, OF_WELL_TABLE, OTHER, ColumnRoles
from .settings import ColumnChoices, ImportSettings

QUICK_LINES = 3000
_ROWS_SHOWN = 30
_COLUMNS_IN_VIEW = 8
_LEADING_ROLES = ("id", "well_id", "date", "analyte", "result", "unit", "x", "y", "xy")


@dataclass(frozen=True)
class TablePreview:
    name: str
    columns: list[Column]
    roles: ColumnRoles
    lines: list[int]
    rows: list[list[str]]


@dataclass(frozen=True)
class Preview:
    """`tables` are the main one and perhaps the wells'. `is_whole` says that all rows were read.

    A doubt can also be a fault that stopped the reading, and then `counts` is "".
    """

    tables: list[TablePreview]
    sheet_titles: list[str]
    counts: str
    doubts: list[Doubt]
    notices: list[str]
    is_whole: bool


# `preview_import`, with a front door's services.
Previewer = Callable[[Mapping[str, str], Progress, Optional[int]], Preview]


def preview_import(
    parameters: Mapping[str, str], services: Services, progress: Progress, most_lines: int | None
) -> Preview:
    """`parameters` are the import's, by their Python names. A text file is read to `most_lines`."""

    def given(parameter: Parameter) -> object:
        text = parameters.get(parameter.name) or None
        if text and parameter.kind is Kind.WHOLE_NUMBER:
            return int(text)
        return Path(text) if text and parameter.kind is Kind.FILE else text

    own = progress.quiet()
    settings = read_settings(ImportSettings, given, own)
    reader, counts = Reader(settings, services), ""
    try:
        imported, doubts = reader.read(own, most_lines)
        counts = _counts(imported)
        for source in {id(each): each for each in (imported.table, imported.wells)}.values():
            source.row_log.announce(own)
    except InputError as error:
        doubts = [Doubt(error.cause, error.remedy, {})]
    if reader.is_cut_short and counts:
        counts = f"In the first {most_lines:,} lines: {counts}"
    tables = list(_tables(reader, settings))
    return Preview(
        tables, reader.sheet_titles, counts, doubts, own.notices, not reader.is_cut_short
    )


def _counts(imported: Imported) -> str:
    readings = imported.readings
    counts = {
        "well": len(imported.links.register.ids),
        "reading": len(readings.rows),
        "analyte": len(readings.analytes.different),
        "non-detect": int((readings.numbers.censoring == BELOW).sum()),
        "rejected row": imported.table.row_log.rejected_count,
    }
    return ", ".join(counted(count, noun) for noun, count in counts.items())


def _tables(reader: Reader, settings: ImportSettings) -> Iterator[TablePreview]:
    if reader.sheet is None:
        return
    has_well_table = bool(reader.well_sheet or settings.well_file)
    offered = [role for role in OF_READINGS if not (has_well_table and role in OF_PLACES)]
    found = dict(_found_roles(reader))
    if reader.columns_of_wells:
        # The roles were found in a reshaped copy of the table.
        by_name = {column.name: role for column, role in found.items()}
        found |= {column: by_name.get(column.name, OTHER) for column in reader.sheet.columns}
    yield _table(reader.sheet, found, offered, settings.columns)
    if reader.well_sheet is not None:
        yield _table(reader.well_sheet, found, list(OF_WELL_TABLE), settings.columns)


def _found_roles(reader: Reader) -> Iterator[tuple[Column, str]]:
    axes, layout = reader.axes, reader.layout
    by_role: dict[str, list[Column | None]] = {"well_id": [reader.well_names]}
    if axes is not None:
        roles = ("xy",) if len(axes.sources) == 1 else ("x", "y")
        by_role |= {role: [column] for role, column in zip(roles, axes.sources)}
    if layout is not None:
        by_role |= {
            role: [getattr(layout, role)] for role in ("id", "screen", "time", "analyte", "unit")
        }
        by_role |= {"date": [*layout.date], "fraction": [*layout.fractions]}
    by_role["result"] = [*(result.column for result in reader.results), *reader.columns_of_wells]
    by_role["qualifier"] = [flags for result in reader.results for flags in result.flags]
    by_role["limit"] = [result.limit for result in reader.results]
    by_role["unit"] = [*by_role.get("unit", []), *(result.unit for result in reader.results)]
    return ((column, role) for role, columns in by_role.items() for column in columns if column)


def _table(
    sheet: Sheet, found: Mapping[Column, str], offered: list[str], choices: ColumnChoices
) -> TablePreview:
    roles = {column: found.get(column, OTHER) for column in sheet.columns}
    # A choice shows even if the reading stopped before it came to it.
    for role, choice in vars(choices).items():
        for column in map(sheet.find, filter(None, map(str.strip, choice.split(";")))):
            if column and role in offered and roles[column] == OTHER:
                roles[column] = role
    columns, rows = _in_view_order(roles)[:MOST_JUDGED], range(min(len(sheet), _ROWS_SHOWN))
    cells = [[column.texts[row][:200] for column in columns] for row in rows]
    lines = sheet.lines[: len(rows)].tolist()
    return TablePreview(sheet.name, columns, ColumnRoles(roles, offered), lines, cells)


def _in_view_order(roles: Mapping[Column, str]) -> list[Column]:
    """The file's order if it fits the window. Else one column of each role leads."""
    if len(roles) <= _COLUMNS_IN_VIEW:
        return list(roles)
    first_of = {role: column for column, role in reversed(list(roles.items()))}
    leading = [first_of[role] for role in _LEADING_ROLES if role in first_of]
    rest = [column for column in roles if column not in leading]
    return leading + sorted(rest, key=lambda column: roles[column] == OTHER)
