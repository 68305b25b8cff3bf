"""Signs that a column has been given the wrong role, or none."""

from __future__ import annotations

import re
from collections.abc import Iterator

import numpy as np

from ...phrases import counted, name_some
from ...progress import Progress
from ..coded import paired
from ..files.sheet import Column
from ..ids import as_text
from ..number_text import split_number
from ..units import unit_kind
from .attributes import varies_within_wells
from .axes import lone_axes, unnamed_degrees
from .content import (
    MOST_JUDGED,
    distinct_count,
    holds_codes,
    holds_dates,
    holds_fractions,
    holds_grid,
    holds_non_detects,
    holds_numbers,
    holds_whole_numbers,
    holds_years,
    is_evident_result,
    is_level,
    named,
    neighbours,
    numbers_of,
    says_little,
    share,
)
from .descriptions import is_bare_level
from .doubts import Doubt, as_parameter, quoted
from .outputs import Imported
from .settings import ColumnChoices

_MEASURED = ("substance", "level", "below datum")
_FIGURE = re.compile(r"\D{0,3}\d+(?:[.,]\d+.{0,8}|\D{0,3})")


def doubt_columns(imported: Imported, choices: ColumnChoices) -> Iterator[Doubt]:
    if imported.wells.xy is None and not (choices.x.strip() or choices.y.strip()):
        yield from _unused_coordinates(imported)
    if not (choices.id if imported.wells is imported.table else choices.well_id).strip():
        yield from _distant_namesakes(imported)
    if not choices.id.strip():
        yield from _unused_names(imported)
        yield from _joined_tubes(imported)
    if not choices.date.strip():
        yield from _unused_dates(imported)
    if not choices.result.strip():
        yield from _odd_results(imported)


def announce_guesses(imported: Imported, choices: ColumnChoices, progress: Progress) -> None:
    """Name the columns whose role rests on nothing but their content."""
    if not choices.id.strip() and imported.wells is imported.table:
        _announce_names(imported, progress)
    if repeats := _repeats_in_list(imported):
        progress.notice(
            f"{counted(repeats, 'row')} of {imported.table.sheet.name} "
            f"{'repeats' if repeats == 1 else 'repeat'} a well, and each well is listed once. Set "
            "the screen column to keep a well's rows apart."
        )
    is_undated = imported.layout.analyte and np.isnat(imported.readings.dates).all()
    if is_undated and imported.results and not (imported.layout.date or choices.date.strip()):
        progress.notice(
            f"The readings of {imported.table.sheet.name} have no date. If a column holds it, set "
            "the date column."
        )
    if not choices.result.strip():
        _announce_results(imported, progress)
    _announce_negatives(imported, progress)


def _announce_negatives(imported: Imported, progress: Progress) -> None:
    """A mass below zero is mostly a code for no value, or for a non-detect."""
    readings = imported.readings
    negative = np.flatnonzero(readings.numbers.values < 0)
    masses = {unit for unit in set(readings.units[negative]) if unit_kind(unit)[0] == "g/l"}
    found = [at for at in negative.tolist() if readings.units[at] in masses] if masses else []
    if found:
        analytes = dict.fromkeys(f"'{readings.analytes[at]}'" for at in found)
        progress.notice(
            f"Kept, though a concentration cannot be below zero: {counted(len(found), 'reading')} "
            f"of {name_some(analytes)}, such as {readings.numbers.values[found[0]]:g} on line "
            f"{imported.table.sheet.lines[readings.rows[found[0]]]}. If that is a code for no "
            "value, list it among the no-data codes (NO_DATA)."
        )


def _announce_names(imported: Imported, progress: Progress) -> None:
    column = imported.layout.id
    sites = named(imported.unused_columns()[:MOST_JUDGED], "site")
    if column and column.heading.rank("id") == 4 and sites:
        progress.notice(
            f"'{column.name}' is taken to name the wells, and not '{sites[0].name}'. If it names "
            "samples, set the well name column to take another."
        )
    if column and not any(map(column.heading.names, ("id", "ends in a well"))):
        progress.notice(
            f"'{column.name}' is taken to name the wells, though its heading does not say so. Set "
            "the well name column to take another, or to 'none'."
        )


def _announce_results(imported: Imported, progress: Progress) -> None:
    results = [result.column for result in imported.results if not result.date]
    if guessed := [column for column in results if not is_evident_result(column)]:
        progress.notice(
            f"Taken as results for holding numbers, though their headings are not known: "
            f"{quoted(guessed)}. Set the result columns to take others."
        )
    if not imported.layout.date and (bare := list(filter(is_bare_level, results))):
        progress.notice(
            f"Taken as water levels, though they have no date and could be heights of the ground "
            f"or the casing: {quoted(bare)}. Set the result columns to take others, or to 'none'."
        )
    others = imported.unused_columns() if imported.results else []
    if unused := [column for column in others if _could_be_readings(column, imported)]:
        progress.notice(
            f"Kept beside the readings, but not taken as results: {quoted(unused)}. Set the "
            "result columns to take them."
        )
    after = {column.position + 1 for column in results}
    if coded := [c for c in imported.unused_columns() if c.position in after and _has_signs(c)]:
        progress.notice(
            f"Not used, though they may mark non-detects: {quoted(coded)}. If they do, write "
            "each as <0.5 is written, or it counts as detected."
        )


def _has_signs(column: Column) -> bool:
    """Whether it holds codes that start with <, and are no figures."""
    texts = map(as_text, column.sample)
    return any(text.startswith("<") and not split_number(text) for text in texts)


def _could_be_readings(column: Column, imported: Imported) -> bool:
    """Figures could, however they are written and whatever their heading.

    In a long table, only those that nothing explains and that change within a well.
    """
    # Before the results, A12 is more likely a code.
    follows = column.position > imported.results[0].column.position
    has_figures = follows and share(column, lambda cell: _FIGURE.fullmatch(as_text(cell))) > 0.5
    is_key = column.heading.names("id") and not holds_fractions(column)
    if not (has_figures or holds_numbers(column)) or holds_codes(column) or is_key:
        return False
    if imported.layout.analyte is None:
        return True
    is_open = not column.heading.is_known or any(map(column.heading.names, _MEASURED))
    return is_open and varies_within_wells(column, imported.links.well_of_row)


def _unused_coordinates(imported: Imported) -> Iterator[Doubt]:
    sheet, wells = imported.table.sheet, imported.links.well_of_row
    for pair in [*lone_axes(sheet), *unnamed_degrees(sheet)]:
        if not any(varies_within_wells(column, wells) for column in pair):
            yield Doubt(
                f"{quoted(pair)} of {sheet.name} look like coordinates, but their headings do not "
                "say which is which.",
                "Set the x and y columns (X_FIELD and Y_FIELD), or set both to 'none'.",
                {"x_field": "none", "y_field": "none"},
            )
            return


def _distant_namesakes(imported: Imported) -> Iterator[Doubt]:
    """One stray row is a typing error, and is rejected. More are another well."""
    wells, links = imported.wells, imported.links
    column, shared = links.name_columns[0], links.register.shared_names
    is_one_table = wells is imported.table
    if not is_one_table:
        measured = {links.register.ids[well] for well in np.unique(links.well_of_row) if well >= 0}
        shared = [name for name in shared if name in measured]
    if not shared or column is None:
        return
    parameter = "id_field" if is_one_table else "well_id_field"
    by_location = ", or to 'none' to go by location" * is_one_table
    yield Doubt(
        f"In '{column.name}' of {wells.sheet.name}, {counted(len(shared), 'name')} "
        f"({name_some(shared, most=4)}) stand at places more than 100 m apart, so they may be "
        "different wells.",
        f"Set the well name column ({parameter.upper()}) to one that tells them apart"
        f"{by_location}. Set it to '{column.name}' to keep each well's commonest place, and reject "
        "the other rows.",
        {parameter: column.name},
    )


def _unused_names(imported: Imported) -> Iterator[Doubt]:
    layout, sheet = imported.layout, imported.table.sheet
    if layout.rival_ids:
        used = as_parameter([layout.id])
        yield Doubt(
            f"No heading of {sheet.name} says which column names the wells. It could be "
            f"{quoted(filter(None, (layout.id, *layout.rival_ids)))}, which give different wells.",
            "Set the well name column (ID_FIELD).",
            {"id_field": used},
        )


def _repeats_in_list(imported: Imported) -> int:
    """How many rows of a list without readings repeat the well of an earlier row."""
    layout, wells = imported.layout, imported.links.well_of_row
    if imported.results or layout.date or layout.analyte or imported.wells is not imported.table:
        return 0
    return int((wells >= 0).sum()) - len(np.unique(wells[wells >= 0]))


def _joined_tubes(imported: Imported) -> Iterator[Doubt]:
    """A-1 and A-2 beside the name A are two wells."""
    names = imported.layout.id
    if names is None or not _repeats_in_list(imported):
        return
    for column in imported.unused_columns()[:MOST_JUDGED]:
        pairs = paired(names.texts, column.texts).different
        if len(pairs) > len(names.texts.different) and all(
            longer.startswith(name) for name, longer in pairs
        ):
            yield Doubt(
                f"Rows of {imported.table.sheet.name} share a name in '{names.name}', but "
                f"'{column.name}' tells them apart.",
                f"Set the well name column (ID_FIELD) to '{column.name}' to make each a well, or "
                f"to '{names.name}' to join them.",
                {"id_field": names.name},
            )
            return


def _unused_dates(imported: Imported) -> Iterator[Doubt]:
    sheet, date, wells = imported.table.sheet, imported.layout.date, imported.links.well_of_row
    if not imported.results or imported.results[0].date:
        return
    unknown = [c for c in sheet.columns[:MOST_JUDGED] if not c.heading.is_known and c not in date]
    parts = [next(iter(named(sheet.columns, role)), None) for role in ("year", "month", "day")]
    suspects = []
    if not date or date[0] in parts:
        # The missing one of year, month and day stands beside the others.
        beside = [
            c for part in filter(None, parts) for c in neighbours(sheet, part) if c in unknown
        ]
        year, month, day = parts
        suspects += [c for c in beside if not year and holds_years(c)]
        suspects += [c for c in beside if not month and holds_whole_numbers(c, 1, 12)]
        suspects += [c for c in beside if month and not day and holds_whole_numbers(c, 0, 31)]
    if not date:
        suspects += _date_parts(unknown)
        suspects += [
            column
            for column in unknown
            if (holds_years(column) or holds_whole_numbers(column, 25_000, 55_000))
            and varies_within_wells(column, wells)
        ]
        suspects += [
            column
            for column in imported.unused_columns()[:MOST_JUDGED]
            if holds_years(column)
            and not column.heading.names("aside")
            and varies_within_wells(column, wells)
        ]
    elif not date[0].heading.is_known or date[0].heading.names("aside"):
        suspects += [
            column
            for column in unknown
            if holds_dates(column, numbers_too=False) and list(column.texts) != list(date[0].texts)
        ]
    else:
        suspects += _repeated_headings(date[0], imported)
    if suspects:
        used = as_parameter(date)
        reading = f"dated by {quoted(date)}" if date else "without a date"
        yield Doubt(
            f"The readings of {sheet.name} are {reading}, but {quoted(dict.fromkeys(suspects))} "
            "may hold their date, or a part of it.",
            "Set the date column (DATE_FIELD) to the one that does, or to three names as 'year; "
            f"month; day'. To go on as it is, set it to '{used}'.",
            {"date_field": used},
        )


def _date_parts(columns: list[Column]) -> list[Column]:
    """Three neighbours that hold a year, a month and a day, in any calendar."""
    for first, month, last in zip(columns, columns[1:], columns[2:]):
        if last.position - first.position == 2 and holds_whole_numbers(month, 1, 12):
            for year, day in ((first, last), (last, first)):
                if holds_whole_numbers(year, 1300, 2600) and holds_whole_numbers(day, 0, 31):
                    return [year, month, day]
    return []


def _repeated_headings(date: Column, imported: Imported) -> list[Column]:
    """Date, Level, Date, Level: the second levels have dates of their own."""
    results = [result.column.position for result in imported.results]
    return [
        column
        for column in imported.unused_columns()
        if column.heading.parts[-1:] == date.heading.parts[-1:]
        and any(date.position < position < column.position for position in results)
        and list(column.texts) != list(date.texts)
    ]


def _odd_results(imported: Imported) -> Iterator[Doubt]:
    sheet = imported.table.sheet
    results = [result.column for result in imported.results]
    if not results or imported.results[0].date:
        return
    used = as_parameter(results)

    def doubt(cause: str) -> Doubt:
        remedy = "Set the result columns (RESULT_FIELD) to those that hold readings, or to 'none'."
        return Doubt(cause, remedy, {"result_field": used})

    guessed = [column for column in results if not is_evident_result(column)]
    odd = [c for c in guessed if distinct_count(c) > 2 and (holds_years(c) or holds_grid(c))]
    if odd := [column for column in odd if not _changes_like_readings(column, imported)]:
        yield doubt(
            f"{quoted(odd)} of {sheet.name} would be results, but look like years or coordinates."
        )
    elif guessed and any(is_level(c) and c.heading.names("lesser level") for c in results):
        yield doubt(
            f"It is not clear which of {quoted(results)} of {sheet.name} is the usual level."
        )
    elif len(results) == 1:
        unused = imported.unused_columns()[:MOST_JUDGED]
        if others := [column for column in unused if _holds_more_results(column, imported)]:
            yield doubt(
                f"The results of {sheet.name} are taken from {quoted(results)}, but "
                f"{quoted(others)} seems to hold others."
            )


def _changes_like_readings(column: Column, imported: Imported) -> bool:
    """A coordinate stays with its well, and a year with its well or with the date."""
    rows, dates = imported.readings.rows, imported.readings.dates
    values = numbers_of(column, imported.table.mark)[rows]
    usable = ~np.isnan(values) & ~np.isnat(dates)
    if not usable.any():
        return False
    values, wells = values[usable], imported.links.well_of_row[rows[usable]]
    means = np.bincount(wells, values)[wells] / np.bincount(wells)[wells]
    years = dates[usable].astype("datetime64[Y]").astype(float)
    return bool(np.std(values - means) > 0.2 * np.std(values) and np.std(values - years) > 2)


def _holds_more_results(column: Column, imported: Imported) -> bool:
    """Whether it has non-detects of its own, or numbers in just the rows that gave no result."""
    if not (column.heading.names("result") or says_little(column)) or not holds_numbers(column):
        return False
    lost, filled = imported.table.row_log.without_result, column.texts.where(bool)
    if holds_non_detects(column):
        return bool((filled & lost).any() or not imported.layout.analyte)
    is_limit = column.heading.names("about a reading") or column.heading.names("about detection")
    return not is_limit and lost[filled].mean() > 0.9 and holds_fractions(column)
