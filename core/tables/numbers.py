"""Reading a column of numbers, with one decimal mark for all of it."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from ..arrays import Floats, Ints, Mask
from ..errors import InputError
from ..phrases import counted, name_some, shown
from ..progress import Progress
from .coded import cancellable, distinct
from .faults import Faults
from .ids import read_ids
from .number_text import ABOVE, BELOW, NOTHING, qualifier_censoring, split_number
from .rules import ReadingRules
from .table import Table
from .units import common_units

_NO_DATA = (-999, -999.9, -999.99, -999.25, -9999, -9999.9, -9999.99, -99999, -999999, -9999999)
# These could be readings, so they are codes only when they lie far from the rest.
_NO_DATA_IF_APART = (
    -99,
    -99.9,
    -99.99,
    -777,
    -888,
    -7777,
    -8888,
    -32768,
    999.99,
    9999,
    9999.9,
    9999.99,
    99999,
    999999,
)
_SUBSTITUTES = {"half": (0.5, "half the limit"), "limit": (1.0, "the limit"), "zero": (0.0, "zero")}


@dataclass(frozen=True)
class Numbers:
    """`values` has NaN for none, and a substitute for each non-detect.

    `censoring` is -1 below the limit and +1 above it; `limits` is NaN in the other rows.
    """

    values: Floats
    censoring: Ints
    limits: Floats


@dataclass(frozen=True)
class StatedNumbers:
    """Numbers as the cells state them: a non-detect holds its limit, or NaN if it gives none."""

    values: Floats
    censoring: Ints
    units: np.ndarray
    faults: Faults


def read_numbers(
    table: Table,
    field: str,
    progress: Progress,
    rules: ReadingRules | None = None,
    qualifier_field: str | None = None,
    *,
    unit_field: str | None = None,
    analyte_field: str | None = None,
) -> Numbers:
    """Read a field as numbers. With `unit_field`, each analyte is brought to one unit.

    >>> table = Table("the results", {"nitrate": ["1.234,5", "< 0,5", "dry", "-9999"]}, 4)
    >>> read_numbers(table, "nitrate", Progress()).values.tolist()
    [1234.5, 0.25, nan, nan]
    """
    rules = rules or ReadingRules()
    stated = parse_numbers(table.column(field), field, progress, rules)
    stated.faults.refuse(table, field)
    values, censoring, units = stated.values, stated.censoring, stated.units
    if qualifier_field:
        censoring = np.where(censoring, censoring, read_qualifiers(table.column(qualifier_field)))
    analytes = read_ids(table, analyte_field) if analyte_field else None
    if unit_field:
        units = np.where(units != "", units, np.array(read_ids(table, unit_field), dtype=object))
    if (units != "").any():
        conversion = common_units(units.tolist(), analytes, ~np.isnan(values), progress)
        conversion.faults.refuse(table, field)
        values = values * conversion.factors
    numbers = substitute(values, censoring, analytes, f"'{field}'", progress, rules)
    return _with_imported_flags(numbers, table, qualifier_field) if qualifier_field else numbers


def parse_numbers(
    cells: Sequence[Any], field: str, progress: Progress, rules: ReadingRules, likely_mark: str = ""
) -> StatedNumbers:
    """Read what can be read. `likely_mark` settles a column that does not show its own mark."""
    different, codes = distinct(cells, progress)
    point, comma = np.full((2, len(different)), np.nan)
    censoring = np.zeros(len(different), dtype=np.int8)
    units = np.full(len(different), "", dtype=object)
    reasons, words = {}, []
    floats = np.array([cell if type(cell) is float else np.nan for cell in different], dtype=float)
    is_plain = np.isfinite(floats)
    point[is_plain] = comma[is_plain] = floats[is_plain]
    for at in cancellable(np.flatnonzero(~is_plain).tolist(), progress):
        cell = different[at]
        written = split_number(cell)
        if written is None:
            reasons[at] = f"{shown(cell)} is not a number"
        elif written is not NOTHING:
            point[at], comma[at], censoring[at], units[at] = written
        elif str(cell or "").strip():
            words.append(at)
    values, misfits = _choose_mark(point, comma, different, field, progress, rules, likely_mark)
    reasons.update(misfits)
    censoring[list(reasons)] = 0

    counts = np.bincount(codes, minlength=len(different))
    coded = _no_data(values, rules) & (censoring == 0)
    if coded.any():
        progress.notice(
            f"In '{field}', {name_some(f'{code:.10g}' for code in np.unique(values[coded]))} is "
            f"taken to mean no data ({counted(counts[coded].sum(), 'row')})."
        )
    if words:
        progress.notice(
            f"In '{field}', {name_some(shown(different[at]) for at in words)} is taken to mean "
            f"no reading ({counted(counts[words].sum(), 'row')})."
        )
    return StatedNumbers(
        np.where(coded, np.nan, values)[codes],
        censoring[codes],
        units[codes],
        Faults.spread(reasons, codes, "Correct or empty the cell, or choose another field."),
    )


def read_qualifiers(cells: Sequence[Any]) -> Ints:
    """Read a column of qualifiers as -1 (below the limit), 0 or +1 (above)."""
    different, codes = distinct(cells)
    return np.array([qualifier_censoring(cell) for cell in different], dtype=np.int8)[codes]


def substitute(
    stated: Floats,
    censoring: Ints,
    analytes: Sequence[str] | None,
    subject: str,
    progress: Progress,
    rules: ReadingRules,
) -> Numbers:
    """Put a number in place of each non-detect, and say so."""
    censoring = np.where((censoring == ABOVE) & np.isnan(stated), 0, censoring).astype(np.int8)
    below = censoring == BELOW
    limits = np.where(censoring != 0, stated, np.nan)
    share, wording = _SUBSTITUTES[rules.non_detects]
    if below.any():
        progress.notice(f"In {subject}: {counted(below.sum(), 'non-detect')}, taken as {wording}.")
    unstated = below & np.isnan(limits)
    if unstated.any() and share:
        limits[unstated] = _lowest_limits(stated, below, analytes)[unstated]
        progress.notice(
            f"In {subject}: no limit is stated for {counted(unstated.sum(), 'non-detect')}. The "
            "analyte's lowest stated limit is used, or else its lowest detected value, or else 0."
        )
    if (censoring == ABOVE).any():
        above = counted((censoring == ABOVE).sum(), "value")
        progress.notice(f"In {subject}: {above} above the range ('>'), taken as the limit.")
    # Half of a negative limit, such as a level of "<-2", would lie above it.
    substitutes = np.where(limits < 0, limits, np.nan_to_num(limits) * share)
    return Numbers(np.where(below, substitutes, stated), censoring, limits)


def _with_imported_flags(numbers: Numbers, table: Table, field: str) -> Numbers:
    """An imported table's values are already substituted, and its flags are -1, 0 and 1."""
    flags = np.array(read_ids(table, field), dtype=object)
    if field.casefold() != "censored" or not set(flags) <= {"-1", "0", "1", ""}:
        return numbers
    censoring = np.select([flags == "-1", flags == "1"], [BELOW, ABOVE], numbers.censoring)
    limits = numbers.values
    if "limit" in table.columns:
        limits = parse_numbers(table.column("limit"), "limit", Progress(), ReadingRules()).values
    return Numbers(numbers.values, censoring.astype(np.int8), np.where(censoring, limits, np.nan))


def _lowest_limits(stated: Floats, below: Mask, analytes: Sequence[str] | None) -> Floats:
    groups = np.zeros(len(stated), dtype=int) if analytes is None else distinct(analytes)[1]
    lowest = np.full((2, groups.max() + 1), np.nan)
    for least, rows in zip(lowest, (below & (stated > 0), stated > 0)):
        np.fmin.at(least, groups[rows], stated[rows])
    return np.where(np.isnan(lowest[0]), lowest[1], lowest[0])[groups]


def _choose_mark(
    point: Floats,
    comma: Floats,
    cells: list[Any],
    field: str,
    progress: Progress,
    rules: ReadingRules,
    likely_mark: str,
) -> tuple[Floats, dict[int, str]]:
    """Return the cells' values, and the reason for each that the column's mark cannot read."""
    only = {
        "point": np.isnan(comma) & ~np.isnan(point),
        "comma": np.isnan(point) & ~np.isnan(comma),
    }
    either = np.flatnonzero(np.abs(point - comma) > 0).tolist()
    proven = [mark for mark, rows in only.items() if rows.any()]

    mark = rules.decimal_mark
    if mark == "auto" and len(proven) == 2:
        examples = " and ".join(shown(cells[rows.argmax()]) for rows in only.values())
        progress.notice(f"'{field}' mixes decimal marks, as in {examples}; both are read as such.")
        values = np.where(np.isnan(point), comma, point)
        values[either] = np.nan
        unclear = "may hold a decimal mark or a thousands separator, as the column mixes marks"
        return values, {at: f"{shown(cells[at])} {unclear}" for at in either}
    if mark == "auto":
        mark = proven[0] if proven else likely_mark or "point"
        doubtful = [at for at in either if "," in cells[at]]
        if doubtful and not proven and not likely_mark:
            at = doubtful[0]
            raise InputError(
                f"In '{field}', {shown(cells[at])} could be {point[at]:g} or {comma[at]:g}, and "
                "no other cell settles it.",
                "Set the decimal mark (DECIMAL_MARK) to 'point' or 'comma'.",
            )
    values = point if mark == "point" else comma
    grouped = [at for at in either if ("," in cells[at]) == (mark == "point")]
    if grouped and rules.decimal_mark == "auto":
        progress.notice(
            f"In '{field}', {shown(cells[grouped[0]])} is read as {values[grouped[0]]:g}, since "
            f"other cells have a decimal {mark}. If that is wrong, set the decimal mark."
        )
    elif either and not (proven or likely_mark) and rules.decimal_mark == "auto":
        progress.notice(
            f"In '{field}', the point in {shown(cells[either[0]])} is read as a decimal mark. If "
            "it separates thousands, set the decimal mark to 'comma'."
        )
    misfits = np.flatnonzero(only["comma" if mark == "point" else "point"]).tolist()
    reasons = {at: f"{shown(cells[at])} is not a number with a decimal {mark}" for at in misfits}
    return values, reasons


def _no_data(values: Floats, rules: ReadingRules) -> Mask:
    listed = rules.no_data.strip()
    if listed.casefold() == "none":
        return np.zeros(len(values), dtype=bool)
    if listed:
        return np.isin(values, [_code(text) for text in listed.split(";") if text.strip()])
    coded = np.isin(values, _NO_DATA) | (np.abs(values) >= 1e30)
    suspect = np.isin(values, _NO_DATA_IF_APART)
    rest = values[~coded & ~suspect & ~np.isnan(values)]
    if len(rest):
        low, high = rest.min(), rest.max()
        margin = max(high - low, 0.5 * min(abs(low), abs(high)))
        coded |= suspect & ((values < low - margin) | (values > high + margin))
        coded |= suspect & (values < 0) & (low >= 0)
    return coded


def _code(text: str) -> float:
    try:
        return float(text.replace(",", ".").replace("\u2212", "-"))
    except ValueError:
        raise InputError(
            f"The no-data code {shown(text)} is not a number.",
            "List numbers between semicolons, such as -9999; -1, or write 'none'.",
        ) from None
