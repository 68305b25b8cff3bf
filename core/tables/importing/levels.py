"""Choosing among columns that give one water level from several datums."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ...arrays import Ints
from ..files.sheet import Column
from ..units import conversion_factor
from .attributes import varies_within_wells
from .content import fill, numbers_of

_MOST_ROWS = 10_000
# Both columns may be rounded to hundredths.
_ROUNDING = 0.011


def spare_levels(levels: Sequence[Column], well_of_row: Ints) -> list[Column]:
    """Find repeats of a level from other datums. The elevation in metres is the one to map."""
    fullest = max(map(fill, levels), default=0)
    depths = [column for column in levels if column.heading.names("below datum")][:1]

    def merit(column: Column) -> tuple[bool, ...]:
        in_metres = conversion_factor(column.heading.unit.split(" ")[0], "m") == 1
        is_usual = not column.heading.names("lesser level")
        is_elevation = column.heading.names("above datum") or (
            not column.heading.names("below datum")
            and any(_moves_with(column, depth, well_of_row) == -1 for depth in depths)
        )
        varies = len(levels) > 1 and varies_within_wells(column, well_of_row)
        return fill(column) >= 0.8 * fullest, varies, is_usual, is_elevation, in_metres

    best = max(levels, key=merit, default=None)
    return [
        column
        for column in levels
        if best and column is not best and np.any(column.texts.where(bool) & best.texts.where(bool))
    ]


def restating(level: Column, columns: Sequence[Column], well_of_row: Ints) -> list[Column]:
    """The columns under unknown headings that are this level from another datum."""
    return [c for c in columns if not c.heading.is_known and _moves_with(c, level, well_of_row)]


def _moves_with(column: Column, level: Column, well_of_row: Ints) -> int:
    """1 if it changes just as the level does from visit to visit, -1 if by the opposite, else 0."""
    rows = np.flatnonzero(well_of_row[:_MOST_ROWS] >= 0)
    rows = rows[np.argsort(well_of_row[rows], kind="stable")]
    own, steps = (
        np.diff(numbers_of(replace(each, cells=each.cells.take(rows)), ""))
        for each in (column, level)
    )
    telling = (np.diff(well_of_row[rows]) == 0) & (abs(steps) > 3 * _ROUNDING) & ~np.isnan(own)
    if telling.sum() < 3:
        return 0
    # A casing is sometimes cut or extended.
    fits = {sign: np.mean(abs(own - sign * steps)[telling] < _ROUNDING) > 0.9 for sign in (1, -1)}
    return next((sign for sign, fit in fits.items() if fit), 0)
