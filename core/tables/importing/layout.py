"""Finding which columns name the well, the date, the analyte and the unit."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import dataclass

from ..cell_text import folded
from ..coded import combination_count, combined, paired
from ..date_text import split_date, time_of_day
from ..files.sheet import Column, Sheet
from ..ids import as_text
from ..units import is_unit, unit_family
from ..vocabulary import words
from .axes import Axes
from .content import (
    MOST_JUDGED,
    all_chosen,
    chosen,
    distinct_count,
    fill,
    first,
    holds_dates,
    holds_dates_in_digits,
    holds_fractions,
    holds_numbers,
    holds_times,
    named,
    neighbours,
    share,
    substance_share,
)
from .dated_headings import dated_headings
from .settings import ColumnChoices
from .well_names import best_match, find_id, restates_analyte, rival_ids, sampling_points

_FRACTION = re.compile(
    r"(?:total|dissolved|(?:un|non-?)?filt(?:ered|re|riert)|suspended|gelost|gesamt|dissous|"
    r"opgelost|totaal|disuelto)\b.{0,30}"
)
_SPECIATION = re.compile(r"(?:as|als|en|como) [a-z][a-z0-9]{0,5}")


@dataclass(frozen=True)
class Layout:
    """`date` is one column, or a year's with a month's and perhaps a day's.

    `fractions` make separate analytes of one name. `rival_ids` could name the wells too.
    `date_parts` only restate the year, month or day of the date.
    """

    id: Column | None
    screen: Column | None
    date: tuple[Column, ...]
    time: Column | None
    analyte: Column | None
    fractions: tuple[Column, ...]
    unit: Column | None
    rival_ids: tuple[Column, ...] = ()
    date_parts: tuple[Column, ...] = ()

    @property
    def columns(self) -> list[Column]:
        single = (self.id, self.screen, self.time, self.analyte, self.unit)
        return [*filter(None, single), *self.date, *self.date_parts, *self.fractions]


def find_layout(
    sheet: Sheet, choices: ColumnChoices, axes: Axes | None, known_ids: Sequence[str] = ()
) -> Layout:
    """`known_ids` are those of a separate well table."""
    given = {
        sheet.find(name.strip()) for choice in vars(choices).values() for name in choice.split(";")
    }
    given -= {sheet.find(name.strip()) for name in (choices.x, choices.y, choices.well_id)}
    free = [c for c in sheet.columns if c not in given and not (axes and c in axes.all_sources)]
    has_result = bool(choices.result.strip() or named(free, "result"))
    analyte = chosen(sheet, choices.analyte, lambda: _find_analyte(free, has_result))
    date = tuple(all_chosen(sheet, choices.date, lambda: _find_date(free, analyte is not None)))
    unit = chosen(sheet, choices.unit, lambda: _find_unit(free, analyte is not None))
    date_parts = _parts_of(date[0], free) if len(date) == 1 else ()
    free = [column for column in free if column not in (analyte, unit, *date, *date_parts)]
    well = chosen(sheet, choices.id, lambda: _find_wells(free, axes, date, analyte, known_ids))
    if analyte is None and not choices.analyte.strip():
        if well and not (choices.id.strip() or known_ids) and _sets_unit(well, unit):
            others = [column for column in free if column is not well]
            if other := _find_wells(others, axes, date, well, known_ids):
                well, analyte = other, well
        analyte = analyte or _analyte_by_repeats(
            [c for c in free if c is not well], well, date, unit
        )
    is_matched = well is not None and best_match([well], known_ids) is not None
    keys = [*date, *filter(None, [analyte])]
    rivals = [] if is_matched or choices.id.strip() else rival_ids(well, free, keys, axes)
    free = [column for column in free if column not in (well, analyte)]
    return Layout(
        well,
        chosen(sheet, choices.screen, lambda: first(named(free, "screen"))),
        date,
        chosen(sheet, choices.time, lambda: _find_time(sheet, free, date)),
        analyte,
        tuple(all_chosen(sheet, choices.fraction, lambda: _find_fractions(free, analyte, date))),
        unit,
        tuple(column for column in rivals if column is not analyte),
        date_parts,
    )


def _find_wells(
    columns: Sequence[Column],
    axes: Axes | None,
    date: Sequence[Column],
    analyte: Column | None,
    known_ids: Sequence[str],
) -> Column | None:
    if analyte and not (axes or known_ids):
        columns = [column for column in columns if not restates_analyte(column, analyte)]
    found = find_id(columns, axes, bool(date or analyte), known_ids)
    if found is None and len(date) == 1 and not (analyte or axes):
        # One well is not read twice at one time, so names that never repeat are no samples'.
        texts = [column for column in columns[:MOST_JUDGED] if not holds_numbers(column)]
        moments = [column.texts.codes for column in (*date, *filter(holds_times, texts))]
        has_repeats = len(date[0].cells) >= 2 * combination_count(*moments)
        return find_id(texts, axes, repeats=False) if has_repeats else None
    if found and analyte and len(date) == 1 and not known_ids:
        return sampling_points(found, columns, date[0]) or found
    if found and axes and len(date) == 1 and not (known_ids or found.heading.names("id")):
        # Rows of one place and day are a nest, so a name that never repeats is no sample's.
        places = combined(axes.x.texts.codes, axes.y.texts.codes)
        if combination_count(places, date[0].texts.codes) == combination_count(places):
            listed = None if analyte else find_id(columns, axes, repeats=False)
            return listed if listed and listed.heading.rank("id") == 2 else found
    return found


def _parts_of(date: Column, columns: Sequence[Column]) -> tuple[Column, ...]:
    rows = range(0, len(date.cells), len(date.cells) // 100 + 1)
    dates = {row: dated.parts[:3] for row in rows if (dated := split_date(date.cells[row]))}

    def restates(column: Column) -> bool:
        is_named = any(map(column.heading.names, ("year", "month", "day")))
        if column.heading.names("id") or (distinct_count(column) < 2 and not is_named):
            return False
        return any(
            all(column.texts[row].lstrip("0") == str(parts[at]) for row, parts in dates.items())
            for at in range(min(map(len, dates.values())))
        )

    return tuple(filter(restates, columns[:MOST_JUDGED])) if len(dates) > 4 else ()


def _find_date(columns: Sequence[Column], is_long: bool) -> tuple[Column, ...]:
    ours = [column for column in columns if not _is_of_another_calendar(column)]
    if len(ours) < len(columns) and any(holds_dates(c, False) for c in ours[:MOST_JUDGED]):
        columns = [column for column in ours if not column.heading.names("year")]
    by_name = [column for column in named(columns, "date") if holds_dates(column, numbers_too=True)]
    sure = [column for column in by_name if (column.heading.rank("date") or 0) < 2]
    if sure:
        return (sure[0],)
    if dated_headings(columns):
        return ()
    year, month, day = (first(named(columns, role)) for role in ("year", "month", "day"))
    if year and month:
        return (year, month, day) if day else (year, month)
    by_content = [c for c in columns[:MOST_JUDGED] if holds_dates(c, numbers_too=False)]
    # Wells can be numbered like days, but hardly like hours.
    names = first(named(columns, "id")) or first(columns)
    by_content += [
        column
        for column in columns[:MOST_JUDGED]
        if not column.heading.names("id") and holds_dates_in_digits(column)
        if column is not names or share(column, lambda cell: int(as_text(cell)[8:10] or 0))
    ]
    others = [*by_name, *by_content, *([year] if year and holds_dates(year, True) else [])]
    others.sort(key=lambda column: column.heading.names("aside"))
    # Dates in a form that is not known are better refused than passed over.
    unreadable = [
        column
        for column in columns
        if column.heading.rank("date") in (0, 1)
        and words(column.name) != "data"
        and share(column, lambda cell: as_text(cell)[:1].isdigit()) > 0.2
    ]
    usable = [c for c in others if is_long or not (names and _is_event(c, names, columns))]
    return tuple((usable or unreadable)[:1])


def _is_of_another_calendar(column: Column) -> bool:
    """The Persian and the Islamic calendar are in their fifteenth century."""
    is_date = column.heading.names("date")
    return is_date and share(column, lambda cell: re.match(r"1[34]\d\d[-/]", as_text(cell))) > 0.9


def _is_event(date: Column, names: Column, columns: Sequence[Column]) -> bool:
    """Whether a date is of a well's drilling or sealing: it has one at most, and many have none."""
    if len(paired(names.texts, date.texts).different) > 1.5 * len(names.texts.different):
        return False
    if date.heading.names("aside"):
        return True
    fullest = max((fill(c) for c in columns[:MOST_JUDGED] if holds_fractions(c)), default=0)
    return fill(date) < 0.7 * fullest and distinct_count(names) > 0.9 * len(names.cells)


def _find_time(sheet: Sheet, columns: Sequence[Column], date: Sequence[Column]) -> Column | None:
    if not date:
        return None

    def is_time(cell: object) -> bool:
        return time_of_day(as_text(cell)) is not None

    by_name = [column for column in named(columns, "time") if share(column, is_time) >= 0.9]
    beside = [
        c for c in neighbours(sheet, date[-1]) if c in columns and c.position > date[-1].position
    ]
    return first(by_name or list(filter(holds_times, beside)))


def _find_analyte(columns: Sequence[Column], has_result: bool) -> Column | None:
    by_name = [column for column in named(columns, "analyte") if not holds_fractions(column)]
    by_name.sort(key=holds_numbers)  # names before codes
    if not has_result or (by_name and not holds_numbers(by_name[0])):
        return first(by_name)
    texts = [c for c in columns[:MOST_JUDGED] if not c.heading.names("id") and fill(c) > 0.9]
    by_content = [column for column in texts if substance_share(column) > 0.3]
    # A method's name can hold a substance too, but one method serves several.
    by_content.sort(key=lambda column: (-distinct_count(column), column.heading.is_known))
    return first(by_name + by_content)


def _analyte_by_repeats(
    columns: Sequence[Column], well: Column | None, date: Sequence[Column], unit: Column | None
) -> Column | None:
    """The column that tells apart the rows of one sample, and names substances or sets the unit."""
    if well is None or not (date or unit):
        return None
    keys = [column.texts.codes for column in (well, *date)]
    sample_count, row_count = combination_count(*keys), len(well.cells)

    def fits(column: Column) -> bool:
        if (
            holds_numbers(column)
            or fill(column) < 0.9
            or not 1 < distinct_count(column) < row_count
        ):
            return False
        has_samples = row_count >= 1.5 * sample_count
        if not (_sets_unit(column, unit) or (has_samples and substance_share(column) > 0.3)):
            return False
        return combination_count(column.texts.codes, *keys) >= 0.8 * row_count

    return first(list(filter(fits, columns[:MOST_JUDGED])))


def _sets_unit(column: Column, unit: Column | None) -> bool:
    """Whether each name under an unknown heading has one unit, of several that don't convert."""
    if unit is None or column.heading.is_known:
        return False
    kinds = unit.texts.mapped(unit_family)
    known = {family for family in kinds.different if family}
    # Each well can have a datum of its own.
    if len(known) < 2 or all(kind == "m" for kind, _ in known):
        return False
    return len(paired(column.texts, kinds).different) == len(column.texts.different)


def _find_fractions(
    columns: Sequence[Column], analyte: Column | None, date: Sequence[Column]
) -> list[Column]:
    def holds(column: Column, pattern: re.Pattern[str]) -> bool:
        cells = column.texts.different
        if len(cells) > 50 or (column.heading.is_known and not column.heading.names("replicate")):
            return False
        return sum(bool(pattern.fullmatch(folded(cell))) for cell in cells) > 0.6 * distinct_count(
            column
        )

    if not (analyte or date):
        return []
    found = []
    for role, pattern in (("speciation", _SPECIATION), ("fraction", _FRACTION)):
        by_name = named(columns, role) if analyte else []
        by_content = [c for c in columns[:MOST_JUDGED] if holds(c, pattern)]
        found += (by_name + by_content)[:1]
    return found


def _find_unit(columns: Sequence[Column], is_long: bool) -> Column | None:
    def unit_share(column: Column) -> float:
        return share(column, lambda cell: is_unit(as_text(cell)))

    def fits(column: Column) -> bool:
        if column.heading.rank("unit") == 2:
            # Perhaps the unit of a depth or a limit, or a rock unit.
            return unit_share(column) > 0.5 and not any(
                map(column.heading.names, ("description", "aside", "coordinate unit", "substance"))
            )
        return unit_share(column) > 0 or is_long

    def holds_units(column: Column) -> bool:
        if column.heading.names("unit"):
            return False
        if share(column, lambda cell: "/" in as_text(cell) and is_unit(as_text(cell))) > 0.5:
            return True
        # M alone is as likely a code.
        is_varied = distinct_count(column) > 1 or len(column.texts.different[0]) > 1
        return (
            not column.heading.is_known
            and is_varied
            and unit_share(column) > (0.5 if is_long else 0.9)
        )

    by_name = [column for column in named(columns, "unit") if fits(column)]
    return first(by_name + list(filter(holds_units, columns[:MOST_JUDGED])))
