"""Finding the columns that hold readings."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Sequence

import numpy as np

from ...arrays import Ints, Mask
from ...errors import InputError
from ...phrases import name_some
from ...progress import Progress
from ..coded import combined
from ..files.header import Heading, without_unit
from ..files.sheet import Column, Sheet
from ..ids import as_text
from ..units import is_length
from ..vocabulary import rank, words
from .attributes import split_by_owner, varies_within_wells
from .companions import FLAG_ROLES, ResultColumn, with_neighbours, with_qualifiers
from .content import (
    MOST_JUDGED,
    could_be_air_pressure,
    counts_rows,
    distinct_count,
    holds_codes,
    holds_fractions,
    holds_non_detects,
    holds_numbers,
    holds_whole_numbers,
    holds_years,
    is_evident_result,
    is_level,
    named,
    numbers_of,
    share,
    sizes,
)
from .dated_headings import dated_headings
from .descriptions import describing
from .doubts import quoted
from .layout import Layout
from .levels import restating, spare_levels
from .placing import Source
from .settings import NO_COLUMN, ColumnChoices

_UNIT_OR_DETAIL = re.compile(r"\([^()]*[/\d][^()]*\)")
_NEVER_RESULTS = (*FLAG_ROLES[1:], "limit", "id", "zone", "crs", "longitude", "latitude")


def find_results(
    table: Source,
    free: Sequence[Column],
    layout: Layout,
    choices: ColumnChoices,
    well_of_row: Ints,
    progress: Progress,
) -> list[ResultColumn]:
    """`free` are the columns that have no other role."""
    sheet, wanted = table.sheet, choices.result.strip()
    if wanted.casefold() == NO_COLUMN:
        return []
    columns = sheet.listed(wanted) if wanted else []
    dated = {} if layout.date else dated_headings(columns or free)
    if dated:
        results = [
            ResultColumn(column, parts.analyte or "value", parts.analyte or "value", parts.date)
            for column, parts in dated.items()
            if holds_numbers(column) or not column.heading.names("about a reading")
        ]
    else:
        results = _named(columns or _result_columns(table, free, layout, well_of_row, progress))
    others = [column for column in free if all(column is not each.column for each in results)]
    if len(results) > 1 and not layout.analyte:
        return with_neighbours(results, sheet, others, layout, choices, progress)
    return [with_qualifiers(result, sheet, others, layout, choices) for result in results]


def _could_be_results(column: Column, among_analytes: bool) -> bool:
    names = column.heading.names
    # Cd and N are short for "code" and "number" too, but those have no decimals.
    is_element = column.heading.rank("id") == 2 and (
        holds_fractions(column) or holds_non_detects(column)
    )
    if (
        (any(map(names, _NEVER_RESULTS)) and not is_element)
        or holds_codes(column)
        or not column.sample_numbers
    ):
        return False
    if not column.heading.is_known and _holds_no_readings(column, among_analytes):
        return False
    if names("aside") and holds_years(column):
        return False
    if not share(column, lambda cell: re.search(r"\d|(?i:n\.? ?[dn]|bdl|lo[dq])", as_text(cell))):
        return False  # flags such as U
    if names("result") or names("substance") or is_level(column):
        return len(column.sample_numbers) >= 0.2 * len(column.sample)
    return holds_numbers(column) and not counts_rows(column)


def _holds_no_readings(column: Column, among_analytes: bool) -> bool:
    """One year for the whole table, a long key, or a few small codes for many rows.

    Among analytes, small whole numbers are as likely counts of bacteria, but 1 and -1 are not.
    """
    count = distinct_count(column)
    if column.heading.unit or holds_non_detects(column):
        return False
    if len(column.sample) > 4 and set(column.texts.different) - {"", "0"} == {"-1", "1"}:
        return True
    is_code = count <= 12 and len(column.sample) >= 50 and holds_whole_numbers(column, 0, 12)
    is_key = holds_whole_numbers(column, 1e8, np.inf)
    # A parameter's number, such as 72019, comes back often and is not rounded.
    is_key |= (
        holds_whole_numbers(column, 10_000, 99_999)
        and count <= min(len(column.sample) / 2, 50)
        and share(column, lambda cell: as_text(cell).endswith("00")) < 0.5
    )
    if (
        column.position == 0
        and count == len(column.cells) > 4
        and holds_whole_numbers(column, 0, np.inf)
    ):
        is_key |= bool((np.diff(numbers_of(column, "")) > 0).all())  # some rows of a numbered list
    return (is_code and not among_analytes) or is_key or (count <= 2 and holds_years(column))


def _is_counter(column: Column) -> bool:
    """Whole numbers that rise in even steps, as a logger's seconds do."""
    if column.heading.is_known or not distinct_count(column) == len(column.cells) > 9:
        return False
    numbers = sizes(column)
    steps = np.diff(numbers.round())
    are_whole = np.allclose(numbers, numbers.round(), rtol=0, atol=0.01)
    return bool(are_whole and len(set(steps)) == 1 and steps[0] > 0)


def _result_columns(
    table: Source, free: Sequence[Column], layout: Layout, well_of_row: Ints, progress: Progress
) -> list[Column]:
    among_analytes = any(_is_named_analyte(c) and c.sample_numbers for c in free[:MOST_JUDGED])
    numeric = [column for column in free if _could_be_results(column, among_analytes)]
    by_name = [column for column in named(free, "result") if column.sample_numbers]
    levels = [column for column in numeric if is_level(column)]
    if any(map(holds_fractions, levels)):
        codes = [c for c in levels if holds_whole_numbers(c, 0, 9) and distinct_count(c) < 3]
        numeric, levels = ([c for c in each if c not in codes] for each in (numeric, levels))
    measured = [c for c in numeric if c in (*by_name, *levels) or not _describes(c)]
    measured = [c for c in measured if not _is_top_of_casing(c, bool(levels), well_of_row)]
    if not (layout.date or layout.analyte):
        known = [column for column in numeric if column not in measured]
        # Among the analytes, a constant is as likely a limit that was never passed.
        start = _first_analyte(measured)
        measured = [c for c in measured if c.position > start or not _is_shared(c)]
        return _without_descriptions(measured, known, table, progress)
    if layout.date:
        dated = layout.date[0].texts.where(bool)
        measured = [c for c in measured if not (_is_only_undated(c, dated) or _is_counter(c))]
    spare = spare_levels(levels, well_of_row)
    kept_levels = [column for column in levels if column not in spare]
    if kept_levels and not layout.analyte:
        spare += restating(kept_levels[0], measured[:MOST_JUDGED], well_of_row)
    if spare:
        used = name_some(f"'{column.name}'" for column in kept_levels)
        progress.notice(
            f"Of several columns of levels, {used} is taken as the result, and the others are "
            "kept beside it. Set the result column to take another."
        )
    if kept_levels and not layout.analyte:
        measured = [column for column in measured if not _is_barometer(column)]
    varying = [column for column in numeric if varies_within_wells(column, well_of_row)]
    if varying:
        is_logger = not levels and not well_of_row.max()
        depths = _measured_depths(numeric, is_logger)
        measured = [c for c in numeric if c in measured or (c in varying and c in depths)]
        # What stays the same within each well, where others change, is a property of the well.
        kept = (*varying, *by_name, *levels, *_never_found(measured))
        measured = [column for column in measured if column in kept or _is_analyte(column)]
    elif not layout.analyte and any(map(is_evident_result, measured)):
        # One visit to each well makes a list, dated or not.
        known = [column for column in numeric if column not in measured]
        measured = _without_descriptions(measured, known, table, progress)
    measured = [column for column in measured if column not in spare]
    if layout.analyte:
        found = by_name[:1] or [column for column in levels if column in measured]
        return found or _only_one(measured or varying, layout, well_of_row, table.sheet)
    if by_name and by_name[0].position == -1:
        # The wells had a column each, so what stood beside them is of none of them.
        return by_name[:1]
    if by_name and all(len(column.heading.parts) < 2 for column in by_name):
        return [
            by_name[0],
            *(c for c in measured if _is_named_analyte(c) and c not in by_name),
        ]
    return measured or varying


def _without_descriptions(
    measured: list[Column], known: list[Column], table: Source, progress: Progress
) -> list[Column]:
    if described := describing(measured, known, table):
        progress.notice(
            "Kept as fields of the wells, and not as results, for looking like heights, lengths, "
            f"sizes or codes: {quoted(described)}. Set the result columns to take them."
        )
    return [column for column in measured if column not in described]


def _measured_depths(columns: Sequence[Column], is_logger: bool) -> list[Column]:
    """A depth between analytes is a reading, as a Secchi depth is, and so is a logger's.

    A sample's own depth stands before the analytes.
    """
    analytes = [column.position for column in columns if _is_named_analyte(column)] or [0]
    return [
        column
        for column in columns
        if column.heading.names("below datum")
        and not any(map(column.heading.names, ("replicate", "about a reading")))
        and column.position > analytes[0]
        and (column.position < analytes[-1] or (is_logger and holds_fractions(column)))
    ]


def _first_analyte(columns: Sequence[Column]) -> float:
    return min((c.position for c in columns if _is_named_analyte(c)), default=np.inf)


def _never_found(columns: Sequence[Column]) -> list[Column]:
    """After an analyte, 0.000 in every row is another one. A flag has no such decimals."""
    start = _first_analyte(columns)
    return [
        column
        for column in columns
        if column.position > start
        and all(re.fullmatch(r"(?:0[.,]00+)?", text) for text in column.texts.different)
    ]


def _is_barometer(column: Column) -> bool:
    """Loggers give the air's pressure as a height of water."""
    is_open = not column.heading.is_known and is_length(column.heading.unit)
    return is_open and could_be_air_pressure(column)


def _is_only_undated(column: Column, dated: Mask) -> bool:
    """Numbers under an unknown heading, and only in rows without a date, describe the well."""
    is_open = not (column.heading.is_known or _is_analyte(column))
    return is_open and not (column.texts.where(bool) & dated).any()


def _is_shared(column: Column) -> bool:
    """One number for a whole list of wells, as a join with a county's polygon leaves."""
    is_constant = len(column.texts.different) == 1 and len(column.cells) > 4
    return is_constant and not (
        column.heading.is_known or column.heading.unit or _is_analyte(column)
    )


def _is_analyte(column: Column) -> bool:
    has_non_detects = any(written.censoring for written in column.sample_numbers)
    return has_non_detects or _is_named_analyte(column)


def _is_named_analyte(column: Column) -> bool:
    heading = column.heading
    return heading.names("substance") or heading.names("formula") or "/" in heading.unit


def _describes(column: Column) -> bool:
    """Whether a column's numbers are about a well or a sample, and are not readings."""
    heading = column.heading
    # "Nitrate N" is no count, and "Cd" no code.
    if heading.names("substance") or heading.names("formula") or holds_non_detects(column):
        return bool(re.search("flag|qual|limit|lo[dq]|error|uncert", words(column.name)))
    # Neither "(mg SD/l)" nor "(at 5 m depth)" says what the column holds.
    if (bare := _UNIT_OR_DETAIL.sub(" ", column.name)) != column.name and words(bare):
        heading = Heading(bare, unit=heading.unit)
    about = [heading.rank("description"), heading.rank("about a reading")]
    if "/" in heading.unit or holds_fractions(column):
        about = [tier for tier in about if tier == 0]
    return any(tier is not None for tier in about) or heading.names("date")


def _is_top_of_casing(column: Column, beside_levels: bool, well_of_row: Ints) -> bool:
    """TOC is total organic carbon too."""
    heading = column.heading
    if not (heading.names("formula") and heading.rank("description") == 0) or is_level(column):
        return False
    if heading.unit or holds_non_detects(column):
        return is_length(heading.unit)
    return beside_levels and bool(split_by_owner([column], well_of_row, well_of_row >= 0)[0])


def _only_one(
    columns: list[Column], layout: Layout, well_of_row: Ints, sheet: Sheet
) -> list[Column]:
    """A standard goes with the analyte, and the weather with the visit. A result with neither."""
    if len(columns) > 1 and layout.analyte and layout.date:
        visits = combined(well_of_row + 1, *(part.texts.codes for part in layout.date))
        for groups in (layout.analyte.texts.codes, visits):
            columns = [column for column in columns if varies_within_wells(column, groups)]
    if len(columns) != 1:
        raise InputError(
            f"{sheet.name} has a column of analytes, but it is not clear which holds the results.",
            f"Set the result column (RESULT_FIELD) to one of: {sheet.column_names()}.",
        )
    return columns


def _named(columns: Sequence[Column]) -> list[ResultColumn]:
    def subject(column: Column) -> str:
        """Under "Benzene", a "Result" is of benzene."""
        parts = [part for part in column.heading.parts if rank(part, "result") is None]
        return " ".join(parts) if 0 < len(parts) < len(column.heading.parts) else column.name

    analytes = [without_unit(subject(column)) for column in columns]
    repeats = Counter(analytes)
    return [
        ResultColumn(column, analyte, subject(column))
        if repeats[analyte] == 1
        else ResultColumn(column, column.name, column.name)
        for column, analyte in zip(columns, analytes)
    ]
