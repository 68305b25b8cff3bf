"""Reading the coordinate columns as numbers."""

from __future__ import annotations

import re
from dataclasses import dataclass, replace

import numpy as np

from ...arrays import Floats
from ...errors import InputError
from ...phrases import shown
from ...progress import Progress
from ..cell_text import means_nothing
from ..coded import cancellable
from ..files.sheet import Column
from ..ids import as_text
from ..number_text import split_number
from ..numbers import parse_numbers
from ..rules import ReadingRules
from ..vocabulary import words
from .angles import split_angle
from .axes import Axes
from .content import share

_BEYOND_ANY_GRID = 1e12
_GRID_NO_DATA = "-999; -9999; -99999; -999999"


@dataclass(frozen=True)
class Coordinates:
    """One point for each row, NaN for none. `are_angles` says that the cells prove degrees."""

    xy: Floats
    faults: dict[int, str]
    are_angles: bool


@dataclass(frozen=True)
class _Axis:
    values: Floats
    faults: dict[int, str]
    sides: frozenset[str] | None = None  # None for plain numbers


def read_coordinates(
    axes: Axes, mark: str, progress: Progress, rules: ReadingRules, on_a_grid: bool = False
) -> Coordinates:
    """`on_a_grid` says that the user has given a projected CRS."""
    packed = axes.is_packed and not on_a_grid
    x, y = (_read_axis(c, packed, mark, progress, rules) for c in (axes.x, axes.y))
    if x.sides and x.sides <= {"n", "s"} and not (y.sides or set()) & {"n", "s"}:
        progress.notice(f"'{axes.x.name}' holds latitudes, so it is swapped with '{axes.y.name}'.")
        x, y = y, x
    xy = np.column_stack([x.values, y.values])
    if x.sides == y.sides == frozenset() and not (packed or (xy < 0).any()):
        progress.notice(
            f"'{axes.x.name}' and '{axes.y.name}' name no hemisphere, and are taken as north and "
            "east. For west or south, put (W) or (S) in the heading."
        )
    xy[~(np.abs(xy) < _BEYOND_ANY_GRID).all(axis=1)] = np.nan
    return Coordinates(xy, {**y.faults, **x.faults}, x.sides is not None or y.sides is not None)


def says_packed(column: Column) -> bool:
    """USGS writes 112°30'45" west as 1123045, under long_va."""
    return bool(re.search(r"^(lat|long) va$|[dg]ms|ddmmss", words(column.name)))


def _read_axis(
    column: Column, packed: bool, mark: str, progress: Progress, rules: ReadingRules
) -> _Axis:
    is_named = column.heading.names("longitude") or column.heading.names("latitude")
    packed = packed or (is_named and says_packed(column))
    if packed or share(column, lambda cell: not _is_plain(cell) and split_angle(cell)):
        axis = _read_angles(column, packed, progress)
    else:
        # No latitude runs to thousands, so its one separator is the decimal mark.
        own_mark = "comma" if share(column, lambda cell: "," in as_text(cell)) else "point"
        rules = replace(rules, no_data=rules.no_data or _GRID_NO_DATA)
        stated = parse_numbers(
            column.cells, column.name, progress, rules, own_mark if is_named else mark
        )
        faults = {row: f"in '{column.name}', {why}" for row, why in stated.faults.reasons.items()}
        axis = _Axis(np.where(stated.censoring, np.nan, stated.values), faults)

    says_negative = re.search(
        r"\b(w|west|oeste|south|sur)\b|^long va$|^lat\w* s$", words(column.name)
    )
    if is_named and says_negative and not axis.sides and not (axis.values < 0).any():
        progress.notice(f"'{column.name}' counts west or south, so its values are made negative.")
        return replace(axis, values=-axis.values)
    return axis


def _is_plain(cell: object) -> bool:
    """Unlike E 8.5 and 8.5 E, which a laboratory would mean as estimates."""
    return split_number(cell) is not None and not re.search(r"(?i)^e|e$", as_text(cell))


def _read_angles(column: Column, packed: bool, progress: Progress) -> _Axis:
    texts = column.texts
    angles = [split_angle(text, packed) for text in cancellable(texts.different, progress)]
    sides = frozenset(angle.side for angle in angles if angle and angle.side)
    o_sign = _sign_of_o(column, sides) if "o" in sides else 1
    values = [
        (angle.degrees * (o_sign if angle.side == "o" and angle.degrees > 0 else 1))
        if angle
        else np.nan
        for angle in angles
    ]
    bad = [not angle and not means_nothing(text) for angle, text in zip(angles, texts.different)]
    rows = np.flatnonzero(np.array(bad)[texts.codes]).tolist()
    faults = {row: f"in '{column.name}', {shown(texts[row])} is not an angle" for row in rows}
    return _Axis(np.array(values)[texts.codes], faults, sides)


def _sign_of_o(column: Column, sides: frozenset[str]) -> int:
    name = words(column.name)
    if "e" in sides or re.search(r"\b(longitud|longitudine)\b", name):
        return -1
    if "w" in sides or re.search("lae?nge|lengte|ost", name):
        return 1
    raise InputError(
        f"In '{column.name}', the letter O could mean east (Ost) or west (ouest, oeste).",
        "Replace it with E or W.",
    )
