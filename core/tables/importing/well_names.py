"""Finding the column that names the wells."""

from __future__ import annotations

import re
from collections.abc import Sequence

import numpy as np

from ..coded import CodedColumn, combination_count, paired
from ..files.sheet import Column
from ..ids import as_text, without_spaces
from ..units import is_unit
from .axes import Axes
from .content import (
    MOST_JUDGED,
    counts_rows,
    distinct_count,
    fill,
    first,
    holds_codes,
    holds_dates,
    holds_fractions,
    holds_numbers,
    holds_times,
    named,
    share,
    sizes,
)

_MOST_COMPARED = 20_000
_SCATTER_METRES = 10
_FRACTION = re.compile(r"-?\d*[.,]\d*[1-9]\d*")


def find_id(
    columns: Sequence[Column], axes: Axes | None, repeats: bool, known_ids: Sequence[str] = ()
) -> Column | None:
    """`repeats` says that a well can have many rows."""
    columns = [
        column for column in columns[:MOST_JUDGED] if not (axes and column in axes.all_sources)
    ]
    by_name, unnamed = _candidates(columns)
    if matching := best_match(by_name + unnamed, known_ids):
        return matching

    # A site's name stands for many wells.
    places = paired(axes.x.texts, axes.y.texts) if axes else None
    place_count = len(places.different) if places else 1
    fitting = [column for column in by_name if distinct_count(column) >= place_count / 2]
    if wells := [column for column in fitting if column.heading.rank("id") in (0, 1)]:
        return next(c for c in wells if distinct_count(c) > 0.6 * max(map(distinct_count, wells)))
    fitting += [
        column
        for column in unnamed
        if fill(column) > 0.8 and _one_place_each(column, places) and not _is_one_word(column)
    ]
    if not repeats:
        # With no places to go by, a label that most rows repeat is a group's.
        groups = [c for c in fitting if not axes and distinct_count(c) <= len(c.cells) / 2]
        fitting.sort(key=lambda c: (c not in by_name, c in groups, counts_rows(c)))
        return first(fitting)
    # Where locations repeat, or there are none, a column that never repeats names the samples.
    repeating = [c for c in fitting if not place_count < distinct_count(c) == len(c.cells) > 3]
    # An agency's name is the same in every row.
    repeating.sort(key=lambda column: column not in by_name and distinct_count(column) == 1)
    # Positions that are read afresh at each visit outnumber the wells.
    is_one_spot = axes is not None and place_count > 1 and _is_one_spot(axes)
    return first(repeating or [c for c in by_name if distinct_count(c) > 1 or is_one_spot])


def _is_one_spot(axes: Axes) -> bool:
    """Whether hardly a position comes twice, and all lie within a receiver's scatter."""
    if len(paired(axes.x.texts, axes.y.texts).different) <= len(axes.x.cells) / 2:
        return False
    scatter = _SCATTER_METRES / (111_000 if axes.in_degrees else 1)
    return all(len(found) and np.ptp(found) < scatter for found in map(sizes, (axes.x, axes.y)))


def restates_analyte(column: Column, analyte: Column) -> bool:
    """Whether a column is the analyte's code or other name, with no heading to say otherwise."""
    if column.heading.rank("id") in (0, 1, 3, 4) or column.heading.names("ends in a well"):
        return False
    count = len(analyte.texts.different)
    return (
        count > 2
        and len(column.texts.different) == count
        and combination_count(column.texts.codes, analyte.texts.codes) == count
    )


def sampling_points(site: Column, columns: Sequence[Column], date: Column) -> Column | None:
    """The column that names the wells of a table's one site: it has several names on one day."""
    if not site.heading.names("site") or distinct_count(site) > 1:
        return None
    days = date.texts.mapped(lambda text: text.split(" ")[0].split("T")[0])
    by_name = [column for column in _candidates(columns)[0] if fill(column) > 0.8]
    return first(
        [c for c in by_name if len(paired(days, c.texts).different) >= 2 * len(days.different)]
    )


def rival_ids(
    used: Column | None, columns: Sequence[Column], keys: Sequence[Column], axes: Axes | None
) -> list[Column]:
    """Where no heading says which column names the wells, the others that could.

    With `keys`, the date and the analyte, such a column tells the rows apart at least as well.
    """
    is_sure = used is not None and (
        used.heading.rank("id") in (0, 1, 2, 3)
        or (used is columns[0] and not used.heading.is_known)
    )
    if used is None or not keys or (is_sure and not (used.heading.names("site") and not axes)):
        return []
    key_codes = [column.texts.codes for column in keys]
    told_apart = combination_count(used.texts.codes, *key_codes)
    places = paired(axes.x.texts, axes.y.texts) if axes else None

    def is_rival(column: Column) -> bool:
        if column is used or column.heading.is_known or fill(column) < 0.9:
            return False
        names = [each.texts.mapped(_loosely) for each in (used, column)]
        both = len(paired(*names).different)
        own = combination_count(column.texts.codes, *key_codes)
        return (
            not both == len(names[0].different) == len(names[1].different)
            and 1 < distinct_count(column) < len(column.cells)
            and (own > 1.5 * told_apart if is_sure else own >= told_apart)
            and _one_place_each(column, places)
        )

    return list(filter(is_rival, _candidates(columns[:MOST_JUDGED])[1]))


def best_match(columns: Sequence[Column], known_ids: Sequence[str]) -> Column | None:
    known = set(map(_loosely, known_ids[:_MOST_COMPARED])) - {""}
    matches = {
        column: len(known & set(map(_loosely, column.texts.different[:_MOST_COMPARED])))
        for column in (columns if known else ())
    }
    best = max(matches.values(), default=0)
    return first([column for column, count in matches.items() if count >= max(0.9 * best, 1)])


def _candidates(columns: Sequence[Column]) -> tuple[list[Column], list[Column]]:
    """Those with the heading for it, and the others that could hold names."""
    # A "Meetpunt (cm)" or a "Pegel [m]" is a height.
    by_name = [c for c in named(columns, "id") if not (holds_fractions(c) or c.heading.unit)]
    # An "obs_well" has a better claim than a sample's number.
    worded = [c for c in named(columns, "ends in a well") if not holds_numbers(c) and fill(c) > 0.9]
    at = sum(column.heading.rank("id") != 4 for column in by_name)
    by_name[at:at] = [
        c
        for c in worded
        if c not in by_name and distinct_count(c) > 1 and _could_be_names(c, False)
    ]
    return by_name, [c for c in columns if c not in by_name and _could_be_names(c, c is columns[0])]


def _could_be_names(column: Column, is_first: bool) -> bool:
    other_roles = ("level", "result", "qualifier", "time", "substance", "formula", "crs")
    return (
        (holds_codes(column) or not holds_numbers(column) or (is_first and _are_labels(column)))
        and not (holds_fractions(column) or holds_dates(column, numbers_too=False))
        and not any(map(column.heading.names, other_roles[: 5 if is_first else None]))
        and not holds_times(column)
        and share(column, lambda cell: "/" in as_text(cell) and is_unit(as_text(cell))) < 0.5
        and (column.position == 0 or column.heading.rank("about a reading") != 0)
    )


def _is_one_word(column: Column) -> bool:
    """A word in small letters that every row repeats, such as "approved", is a remark."""
    word, *others = column.texts.different
    return column.position > 0 and not others and word.isalpha() and word.islower()


def _are_labels(numbers: Column) -> bool:
    """Rainfall is mostly 0, so a single decimal beyond the first column gives it away."""
    return numbers.position == 0 or not share(numbers, lambda c: _FRACTION.fullmatch(as_text(c)))


def _one_place_each(column: Column, places: CodedColumn | None) -> bool:
    return places is None or len(paired(column.texts, places).different) <= 1.05 * distinct_count(
        column
    )


def _loosely(name: str) -> str:
    return without_spaces(name).lstrip("0")
