"""Turning the result columns into one long list of readings."""

from __future__ import annotations

import re
from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from ...arrays import Floats, Ints, Mask
from ...errors import InputError
from ...phrases import counted, name_some, shown
from ...progress import Progress
from ..cell_text import clean, folded
from ..coded import CodedColumn, combined, distinct, paired
from ..date_text import time_of_day
from ..dates import parse_dates
from ..files.rows import MOST_ROWS, check_size
from ..files.sheet import Column
from ..ids import as_text
from ..number_text import ABOVE, BELOW
from ..numbers import Numbers, parse_numbers, read_qualifiers, substitute
from ..rules import ReadingRules
from ..units import common_units
from .commas import with_thousands
from .companions import ResultColumn
from .content import yes_or_no
from .date_order import evident_order
from .layout import Layout
from .placing import Source
from .register import unify_spellings
from .row_log import RowLog
from .settings import ImportSettings

_PUNCTUATION = re.compile(r"(?<!\d)[-_.,;:()\[\] ]|[-_.,;:()\[\] ](?![-_.,;:()\[\] ]*\d)")
# The French Sandre codes: below detection, above saturation, traces, below quantification.
_REMARK_CODES = {"2": BELOW, "3": ABOVE, "7": BELOW, "10": BELOW}


@dataclass(frozen=True)
class ImportedReadings:
    """In the order of the file. `rows` leads back to the sheet."""

    rows: Ints
    dates: np.ndarray
    analytes: CodedColumn
    numbers: Numbers
    units: np.ndarray


class _Cells(NamedTuple):
    """The readings that one column, or all of them, state. `sources` counts the columns."""

    rows: Ints
    values: Floats
    censoring: Ints
    units: np.ndarray
    sources: Ints

    def take(self, places: Ints) -> _Cells:
        return _Cells(*(each[places] for each in self))


def no_readings() -> ImportedReadings:
    none = np.zeros(0, dtype=np.intp)
    numbers = Numbers(np.zeros(0), none, np.zeros(0))
    return ImportedReadings(
        none, none.astype("datetime64[s]"), CodedColumn([], none), numbers, none.astype(object)
    )


def read_readings(
    results: Sequence[ResultColumn],
    layout: Layout,
    stands_alone: Mask,
    table: Source,
    progress: Progress,
    settings: ImportSettings,
) -> ImportedReadings:
    """A row that gives no reading is rejected, unless it `stands_alone` to locate its well."""
    row_log, rules = table.row_log, settings.rules
    row_dates = _row_dates(layout, table, progress, rules)
    problems: dict[int, list[str]] = defaultdict(list)
    cells = _read_columns(results, layout, table, problems, progress, settings)

    # The user's own fraction column parts blanks from the rest, as if all were of one sample.
    samples = np.zeros(len(cells.rows), dtype=np.int64)
    if layout.fractions and layout.id and not settings.columns.fraction.strip():
        samples = combined(layout.id.texts.codes, row_dates.astype(np.int64))[cells.rows]
    analytes = _analytes(results, layout, cells, samples, progress)
    conversion = common_units(cells.units.tolist(), analytes, ~np.isnan(cells.values), progress)
    unusable = conversion.faults.mask(len(cells.rows)) | ~analytes.where(bool)
    for place in np.flatnonzero(unusable).tolist():
        reason = conversion.faults.reasons.get(place, "it names no analyte")
        problems[cells.rows[place]].append(reason)
    usable = np.flatnonzero(~unusable)
    cells = cells._replace(values=cells.values * conversion.factors, units=conversion.units)
    cells, analytes = cells.take(usable), analytes.take(usable)
    _account(cells.rows, results, problems, stands_alone, row_log)

    progress.check()
    name, dates = row_log.sheet.name, row_dates[cells.rows]
    if results[0].date:
        dates = _heading_dates(results, name, progress, rules)[cells.sources]
    elif layout.date and np.isnat(dates).any():
        lines = row_log.sheet.lines[cells.rows[np.isnat(dates)]]
        progress.notice(
            f"Kept without a date: {counted(len(lines), 'reading')} "
            f"(line {name_some(np.unique(lines))})."
        )
    numbers = substitute(cells.values, cells.censoring, analytes, name, progress, rules)
    return ImportedReadings(cells.rows, dates, analytes, numbers, cells.units)


def _read_columns(
    results: Sequence[ResultColumn],
    layout: Layout,
    table: Source,
    problems: dict[int, list[str]],
    progress: Progress,
    settings: ImportSettings,
) -> _Cells:
    # Hundreds of campaigns would each give the same notices.
    inner = progress.quiet() if results[0].date else progress
    parts, count = [], 0
    for number, result in enumerate(results):
        progress.advance(number / len(results))
        parts.append(_read_column(result, number, layout, table, problems, inner, settings))
        count += len(parts[-1].rows)
        check_size(table.sheet.name, count, MOST_ROWS, "readings")
    if inner is not progress and inner.notices:
        more = f" The like holds in {counted(len(inner.notices) - 5, 'more case')}."
        progress.notice(" ".join(inner.notices[:5]) + more * (len(inner.notices) > 5))
    cells = _Cells(*map(np.concatenate, zip(*parts)))
    return cells.take(np.argsort(cells.rows, kind="stable"))


def _heading_dates(
    results: Sequence[ResultColumn], name: str, progress: Progress, rules: ReadingRules
) -> np.ndarray:
    dates, faults = parse_dates([result.date for result in results], "the header", progress, rules)
    if faults.reasons:
        reason = faults.reasons[min(faults.reasons)]
        raise InputError(f"In the header of {name}, {reason}.", faults.remedy)
    return dates


def _row_dates(
    layout: Layout, table: Source, progress: Progress, rules: ReadingRules
) -> np.ndarray:
    row_log = table.row_log
    if not layout.date:
        return np.full(len(row_log.sheet), np.datetime64("NaT", "s"))
    cells = layout.date[0].cells
    for part in layout.date[1:]:
        cells = paired(cells, part.texts).mapped(_joined_date)
    field = layout.date[0].name
    try:
        dates, faults = parse_dates(cells, f"'{field}'", progress, rules)
    except InputError:
        if not (order := evident_order(layout, table)):
            raise
        dates, faults = parse_dates(cells, f"'{field}'", progress, replace(rules, date_order=order))
    row_log.reject_each({row: f"in '{field}', {why}" for row, why in faults.reasons.items()})
    if layout.time:
        clock = layout.time.texts.mapped(lambda text: time_of_day(text) or 0)
        seconds = np.array(clock.different, dtype="timedelta64[s]")[clock.codes]
        dates = np.where(dates == dates.astype("datetime64[D]"), dates + seconds, dates)
    return dates


def _joined_date(parts: tuple[object, str]) -> str:
    return "-".join(as_text(part).removesuffix(".0") for part in parts).strip("-")


def _read_column(
    result: ResultColumn,
    source: int,
    layout: Layout,
    table: Source,
    problems: dict[int, list[str]],
    progress: Progress,
    settings: ImportSettings,
) -> _Cells:
    column, mark, row_log, rules = result.column, table.mark, table.row_log, settings.rules
    stated = parse_numbers(column.cells, column.name, progress, rules, mark)
    for row, reason in stated.faults.reasons.items():
        problems[row].append(f"in '{column.name}', {reason}")
    values, censoring = stated.values, stated.censoring
    if rules.decimal_mark == "auto":
        values = with_thousands(values, column, [layout.analyte, result.unit], progress)
    for flags in result.flags:
        censoring = np.where(censoring, censoring, _censoring(flags, values))
    units = _first_filled(stated.units, result.unit, column.heading.unit)
    values = np.where((censoring == BELOW) & (values == 0), np.nan, values)
    if result.limit:
        limits = parse_numbers(result.limit.cells, result.limit.name, progress, rules, mark)
        if settings.empty_results == "non-detect":
            is_empty = ~column.texts.where(bool) & (limits.values > 0) & (censoring == 0)
            censoring = np.where(is_empty, BELOW, censoring)
        from_limit = (censoring != 0) & np.isnan(values) & ~np.isnan(limits.values)
        values = np.where(from_limit, limits.values, values)
        units = np.where(from_limit, _first_filled(limits.units, result.limit_unit, units), units)
    is_reading = (~np.isnan(values) | (censoring == BELOW)) & ~stated.faults.mask(len(values))
    rows = np.flatnonzero(is_reading & row_log.used)
    return _Cells(rows, values[rows], censoring[rows], units[rows], np.full(len(rows), source))


def _first_filled(
    own: np.ndarray, column: Column | None, otherwise: np.ndarray | str
) -> np.ndarray:
    if column is not None:
        own = np.where(own != "", own, column.texts.array())
    return np.where(own != "", own, np.asarray(otherwise, dtype=object))


def _censoring(flags: Column, values: Floats) -> Ints:
    texts = flags.texts.mapped(folded)
    if flags.heading.names("remark code"):
        return texts.mapped(lambda code: _REMARK_CODES.get(code, 0)).array().astype(np.int8)
    below = np.zeros(len(texts), dtype=bool)
    if flags.heading.names("detected"):
        below = texts.where(lambda text: yes_or_no(text) is False)
    elif flags.heading.names("not detected"):
        below = texts.where(lambda text: yes_or_no(text) is True)
    elif {yes_or_no(text) for text in texts.different if text} == {True, False}:
        below = _lower_side(flags, values)
    return np.where(below, BELOW, read_qualifiers(texts))


def _lower_side(flags: Column, values: Floats) -> Mask:
    """Under an unknown heading, yes may mean detected or not. The non-detects have less."""
    yes = flags.texts.where(lambda text: yes_or_no(text) is True)
    sides = [yes, flags.texts.where(bool) & ~yes]
    if flags.heading.names("qualifier"):
        return np.zeros(len(yes), dtype=bool)  # N, J and T are a laboratory's letters too
    return min(sides, key=lambda side: float(np.median(np.nan_to_num(values[side], nan=-1e30))))


def _analytes(
    results: Sequence[ResultColumn],
    layout: Layout,
    cells: _Cells,
    samples: Ints,
    progress: Progress,
) -> CodedColumn:
    if layout.analyte is None:
        names, codes = distinct([result.analyte for result in results])
        analytes = CodedColumn(names, codes[cells.sources])
    else:
        written = layout.analyte.texts.take(cells.rows)
        analytes = unify_spellings(written, _analyte_key, "Analytes", progress)
    for column in layout.fractions:
        fractions = unify_spellings(column.texts.take(cells.rows), folded, "Fractions", progress)
        analytes = _by_fraction(analytes, fractions, samples, column.name, progress)
    return analytes


def _analyte_key(name: str) -> str:
    """What is left without case and punctuation. Between two digits, punctuation counts.

    >>> [_analyte_key(name) for name in ("Nitrate (N).", "1,1-DCE", "1.1 DCE", "11-DCE", "Co")]
    ['nitraten', '1,1dce', '1,1dce', '11dce', 'Co']
    """
    bare = _PUNCTUATION.sub("", clean(name))
    bare = re.sub(r"(?<=\d)[-_.,;:()\[\] ]+(?=\d)", ",", bare)
    return bare.casefold() if len(bare) > 2 else bare or name  # Co is not CO


def _by_fraction(
    analytes: CodedColumn, fractions: CodedColumn, samples: Ints, field: str, progress: Progress
) -> CodedColumn:
    """A blank is a fraction too, of an analyte that has one beside another in the same sample."""
    pairs, is_stated = paired(analytes, fractions), fractions.where(bool)
    with_blank: set[str] = set()
    if not is_stated.all():
        keys = combined(samples, analytes.codes)
        is_beside = ~is_stated & np.isin(keys, keys[is_stated])
        with_blank = set(analytes.take(np.flatnonzero(is_beside)).different)
    counts = Counter(name for name, fraction in pairs.different if fraction or name in with_blank)
    if split := [analyte for analyte, count in counts.items() if count > 1]:
        progress.notice(
            f"By '{field}', these are split into separate analytes: {name_some(split)}."
        )
    return pairs.mapped(
        lambda pair: "{} ({})".format(*pair) if counts[pair[0]] > 1 and all(pair) else pair[0]
    )


def _account(
    rows: Ints,
    results: Sequence[ResultColumn],
    problems: dict[int, list[str]],
    stands_alone: Mask,
    row_log: RowLog,
) -> None:
    gives_something = stands_alone.copy()
    gives_something[rows] = True
    for row, reasons in problems.items():
        if not gives_something[row]:
            row_log.reject_each({row: "; ".join(reasons)})
        elif row_log.used[row]:
            for reason in reasons:
                row_log.reject_cell(row, reason)
    row_log.without_result = row_log.used.copy()
    row_log.without_result[rows] = False
    written = results[0].column.texts if len(results) == 1 else None
    row_log.reject_each(
        {
            row: "it has no result"
            + (f" ({shown(written[row])})" if written and written[row] else "")
            for row in np.flatnonzero(row_log.used & ~gives_something).tolist()
        }
    )
