"""Telling the numbers that describe a well from its results, in a list without dates."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ...arrays import Floats, Ints
from ..coded import combination_count
from ..files.sheet import Column, Sheet
from ..units import is_length, unit_kind
from ..vocabulary import words
from .content import (
    MOST_JUDGED,
    distinct_count,
    holds_numbers,
    holds_whole_numbers,
    holds_years,
    is_evident_result,
    is_level,
    numbers_of,
    sizes,
)
from .placing import Source

_MOST_ROWS = 2000
_BARE_LEVEL = re.compile(r"(?:level|lev|nivel|niveau|livello|niva)(?: [a-z]{1,4}\d*)*")
_OF_WATER = re.compile(r"\b(?:gw|wl|sw|eau|agua)")
_IN_LENGTHS = re.compile(r".* (?:m|ft)(?: .*)?")
_REGISTER_COLUMNS = 4


def describing(measured: Sequence[Column], known: Sequence[Column], table: Source) -> list[Column]:
    """Those of `measured` that are heights, depths, distances, sizes or codes, by their content.

    `known` are the columns of numbers whose headings say that they describe the wells.
    """
    measured = measured[:MOST_JUDGED]
    heights = [column for column in measured if _is_ground_height(column, measured)]
    evident = [c for c in measured if is_evident_result(c) and c not in heights]
    unknown = [column for column in measured if not is_evident_result(column)]
    lengths = [c for c in known if c.heading.rank("description") == 0 and distinct_count(c) > 2]
    lengths = [*lengths, *heights][:10]
    has_analytes = any(not is_level(c) and unit_kind(c.heading.unit)[0] != "l/s" for c in evident)

    def describes(column: Column) -> bool:
        if not has_analytes and len(column.sample) > 4 and not sizes(column).any():
            return True  # a field that nobody filled in
        if column.heading.unit:
            return is_length(column.heading.unit) and bool(lengths or has_analytes)
        if column.heading.rank("intake") == 0 and holds_whole_numbers(column, 0, 99):
            return True
        if _is_part_of_a_code(column, table.sheet) or _is_distance(column, table):
            return True
        if has_analytes:
            # Salinity can rise with depth, and counts of bacteria repeat.
            return False
        if _is_of_an_area(column, table.sheet):
            return True
        if _holds_stock_sizes(column) or any(_goes_with(column, other) for other in lengths):
            return bool(lengths) or len(measured) > 1
        return len(lengths) > 1 and not _spreads_like_concentrations(column)

    found = [*heights, *filter(describes, unknown)]
    rest = [column for column in measured if column not in found]
    if any(column not in unknown for column in rest):
        return found
    if _is_register(rest, table):
        found += filter(_is_in_lengths, rest)
        rest = [column for column in rest if column not in found]
    # With no results to date, years are those of drilling.
    return found + rest if all(map(holds_years, rest)) else found


def is_bare_level(column: Column) -> bool:
    """A level whose heading does not say of what: the water, the ground or the casing."""
    name = words(column.name)
    return is_level(column) and bool(_BARE_LEVEL.fullmatch(name)) and not _OF_WATER.search(name)


def _is_ground_height(column: Column, columns: Sequence[Column]) -> bool:
    """Water is dipped to the centimetre, and does not stand above the water of every well."""
    if not is_bare_level(column):
        return words(column.heading.label) == "height"
    if column.heading.names("above datum") and holds_whole_numbers(column, 0, 6000):
        return len(column.sample) > 4
    waters = [c for c in columns if is_level(c) and not is_bare_level(c)]
    return any(
        _goes_with(column, water) and np.nanmin(_numbers(column) - _numbers(water)) > 0
        for water in waters
    )


def _is_register(numbers: Sequence[Column], table: Source) -> bool:
    """Whether a list is mostly about the wells themselves, so that its lengths describe them."""
    placing = table.axes.all_sources if table.axes else ()
    others = [c for c in table.sheet.columns if c not in numbers and c not in placing]
    return len(others) - 1 >= max(_REGISTER_COLUMNS, 2 * len(numbers))  # one names the wells


def _is_in_lengths(column: Column) -> bool:
    return is_length(column.heading.unit) or bool(_IN_LENGTHS.fullmatch(words(column.name)))


def _holds_stock_sizes(column: Column) -> bool:
    """A few values that many wells share, as diameters and classes do."""
    is_few = 1 < distinct_count(column) <= min(len(column.sample) / 3, 6)
    # Traces at or near a limit repeat too.
    return is_few and all(size == 0 or size >= 1 for size in sizes(column))


def _is_of_an_area(column: Column, sheet: Sheet) -> bool:
    """Whether wells that share a word, such as their district, always share this number."""
    filled = column.texts.where(bool)

    def settles(other: Column) -> bool:
        rows = filled & other.texts.where(bool)
        groups, numbers = other.texts.codes[rows], column.texts.codes[rows]
        if rows.sum() < max(0.9 * filled.sum(), 1):
            return False
        count = combination_count(groups)
        return rows.sum() - count >= max(4, count) and combination_count(groups, numbers) == count

    words_only = (other for other in sheet.columns[:MOST_JUDGED] if not holds_numbers(other))
    return distinct_count(column) > 2 and any(map(settles, words_only))


def _is_part_of_a_code(column: Column, sheet: Sheet) -> bool:
    """Whether each row has its whole number again inside a text, as 28 is in T18R20S28."""
    rows = [row for row in _rows(column)[:100].tolist() if column.texts[row]]
    numbers = [column.texts[row].lstrip("0") for row in rows]
    if len(set(numbers)) < 4 or not holds_whole_numbers(column, 0, np.inf):
        return False
    return any(
        all(
            number in re.findall(r"[1-9]\d*", other.texts[row][:100])
            for row, number in zip(rows, numbers)
        )
        for other in sheet.columns[:MOST_JUDGED]
        if not holds_numbers(other)
    )


def _is_distance(column: Column, table: Source) -> bool:
    """Whether it is the distance from one point, such as a town: its square is a paraboloid."""
    if table.xy is None:
        return False
    xy, found = table.xy[_rows(column)], _numbers(column)
    usable = np.isfinite(xy).all(axis=1) & (found >= 0) & (found < 1e8)
    xy, found = xy[usable], found[usable]
    if len(np.unique(found)) < 8 or found.max() < 2 * found.min() or not np.ptp(xy, axis=0).all():
        return False
    if table.in_degrees:
        xy = np.column_stack([xy[:, 0] * np.cos(np.radians(xy[:, 1].mean())), xy[:, 1]])
    xy = (xy - xy.mean(axis=0)) / np.ptp(xy, axis=0).max()
    terms = np.column_stack([(xy**2).sum(axis=1), xy, np.ones(len(xy))])
    fit = np.linalg.lstsq(terms, found**2, rcond=None)[0]
    distances = np.sqrt(np.maximum(terms @ fit, 0))
    return bool(fit[0] > 0 and np.abs(distances - found).max() < 0.02 * found.max())


def _goes_with(column: Column, other: Column) -> bool:
    """Whether two columns are of one size and rise together, as a screen's and a well's depth."""
    pairs = np.column_stack([_numbers(column), _numbers(other)])
    pairs = pairs[np.isfinite(pairs).all(axis=1)]
    if len(pairs) < 5 or not np.ptp(pairs, axis=0).all():
        return False
    from scipy.stats import spearmanr  # Slow to import, and most runs never need it.

    own, others = np.median(abs(pairs), axis=0)
    return bool(others / 4 < own < others * 4 and spearmanr(*pairs.T)[0] > 0.85)


def _spreads_like_concentrations(column: Column) -> bool:
    found = sizes(column)
    if not len(found) or holds_whole_numbers(column, 0, np.inf):
        return False
    return bool(found.min() < 1 or found.max() > 5 * found.min())


def _numbers(column: Column) -> Floats:
    return numbers_of(replace(column, cells=column.cells.take(_rows(column))), "")


def _rows(column: Column) -> Ints:
    return np.arange(0, len(column.cells), len(column.cells) // _MOST_ROWS + 1)
