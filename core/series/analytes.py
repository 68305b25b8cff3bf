"""Reading a table of measurements into each analyte's record at the wells."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..arrays import Floats, Ints, Mask
from ..errors import InputError
from ..network.name_fields import find_name_fields, warn_of_key
from ..network.repeated_places import number_places
from ..network.wells import Wells, locate_wells
from ..phrases import counted, name_some
from ..progress import Progress
from ..tables.cell_text import folded
from ..tables.coded import distinct
from ..tables.dates import read_date, read_dates
from ..tables.ids import as_texts, match_ids, read_ids, without_spaces
from ..tables.numbers import Numbers, read_numbers
from ..tables.rules import ReadingRules
from ..tables.table import Table
from ..tables.units import common_units
from ..tables.vocabulary import rank
from .history import MOST_SAMPLES, History, sample_period
from .periods import Series, bin_readings, group_medians
from .settings import MeasurementSettings, analyte_weights, find_fields

_YES, _NO = ("1", "-1", "true", "t", "yes", "y"), ("0", "false", "f", "no", "n")
IMPORTED_FIELDS = {"well_id", "value", "censored", "limit"}


class NoReadings(InputError):
    """Nothing of an analyte is left for these wells and dates."""


@dataclass(frozen=True)
class Readings:
    """One entry a reading. `censoring` is -1 below `limits` and +1 above; else limits are NaN."""

    wells: Ints
    dates: np.ndarray
    values: Floats
    censoring: Ints
    limits: Floats

    def __getitem__(self, rows: Mask | Ints) -> Readings:
        parts = (self.wells, self.dates, self.values, self.censoring, self.limits)
        return Readings(*(part[rows] for part in parts))


@dataclass(frozen=True)
class Analyte:
    """All that was measured of one substance, or of the level, at `size` wells."""

    name: str
    unit: str
    weight: float
    readings: Readings
    size: int
    period: str = "auto"

    @cached_property
    def series(self) -> Series:
        readings = self.readings
        return bin_readings(readings.wells, readings.dates, readings.values, self.size, self.period)

    @cached_property
    def values(self) -> Floats:
        """A value to map: each well's median over periods, so that no busy year outvotes others."""
        observed = self.series.observed
        wells, medians = group_medians(np.nonzero(observed)[0], self.series.values[observed])
        values = np.full(self.size, np.nan)
        values[wells] = medians
        return values

    @cached_property
    def _histories(self) -> dict[int, History]:
        return {}

    def histories(self, progress: Progress) -> Iterator[tuple[int, History]]:
        """Yield each well that has readings, with its samples."""
        order = np.argsort(self.readings.wells, kind="stable")
        wells, starts = np.unique(self.readings.wells[order], return_index=True)
        replicates, dense = 0, 0
        for done, (well, rows) in enumerate(zip(wells.tolist(), np.split(order, starts[1:]))):
            progress.advance(done / len(wells))
            own = self.readings[rows]
            period = sample_period(own.dates)
            if well not in self._histories:
                made = History.of(own.dates, own.values, own.censoring, own.limits, period)
                self._histories[well] = made
            history = self._histories[well]
            dense += period != "day"
            replicates += (len(rows) - len(history)) * (period == "day")
            yield well, history
        if replicates:
            progress.notice(
                f"For trends, the readings of one well on one day count as one sample, their "
                f"median ({counted(replicates, 'repeat')})."
            )
        if dense:
            progress.notice(
                f"For trends, a record of over {MOST_SAMPLES} dates is reduced to medians by week, "
                f"month or longer ({counted(dense, 'well')})."
            )


def read_analytes(
    wells: Wells, settings: MeasurementSettings, progress: Progress
) -> tuple[Analyte, ...]:
    """Read the chosen analytes, and account for every row of the table in a notice."""
    return read_chosen(link_rows(wells, settings, progress), settings.analytes, progress)


@dataclass(frozen=True)
class LinkedRows:
    """Each row's analyte (its place among `names`), well (or -1) and date. No result is read."""

    wells: Wells
    settings: MeasurementSettings
    names: list[str]
    codes: Ints
    places: Ints
    dates: np.ndarray

    @property
    def analytes(self) -> list[str]:
        return sorted(filter(None, self.names), key=folded)


def link_rows(wells: Wells, settings: MeasurementSettings, progress: Progress) -> LinkedRows:
    settings = find_fields(settings, wells.table.columns, progress)
    table = settings.table
    if not table.size:
        raise InputError(f"There are no rows in {table.name}.", "Check its filter or selection.")
    warn_of_key(table, settings.result_field, settings.id_field, progress)
    names, codes = _analyte_names(settings, progress)
    places = _match_wells(wells, settings, progress)
    progress.advance(0.3)
    dates = read_dates(table, settings.date_field, progress, wells.rules).astype("datetime64[D]")
    return LinkedRows(wells, settings, names, codes, places, dates)


def read_chosen(linked: LinkedRows, chosen: str, progress: Progress) -> tuple[Analyte, ...]:
    """Read the results of the analytes that `chosen` lists; of all, if it is empty."""
    wells, settings, table = linked.wells, linked.settings, linked.settings.table
    names, codes, places, dates = linked.names, linked.codes, linked.places, linked.dates
    weights = analyte_weights(chosen, linked.analytes)
    start, end = _window(settings, wells.rules)

    row_log = _RowLog(table)
    row_log.leave_out(np.array([not name for name in names])[codes], "with no analyte")
    row_log.leave_out(np.array([name not in weights for name in names])[codes], "of other analytes")
    row_log.leave_out(places < 0, "of wells that are not in the layer or have no location")
    row_log.leave_out(np.isnat(dates), "with no date")
    row_log.leave_out((dates < start) | (dates > end), "outside the date window")
    rows = np.flatnonzero(row_log.is_used)
    progress.advance(0.5)
    numbers, units = _read_results(settings, rows, np.array(names)[codes[rows]], wells, progress)
    progress.advance(0.9)
    has_result = np.isfinite(numbers.values)
    row_log.leave_out(np.isin(np.arange(table.size), rows[~has_result]), "with no result")
    row_log.close(progress)

    readings = Readings(
        places[rows], dates[rows], numbers.values, numbers.censoring, numbers.limits
    )
    analytes, used_codes = [], codes[rows]
    for name, weight in weights.items():
        progress.check()
        own = np.flatnonzero((used_codes == names.index(name)) & has_result)
        if len(own):
            unit = str(units[own[0]])
            analytes.append(Analyte(name, unit, weight, readings[own], len(wells), settings.period))
        elif chosen.strip():
            raise NoReadings(
                f"No reading of {name} is left for these wells and dates.",
                "Widen the date window, or leave the analyte out.",
            )
    if len(analytes) > 1 and not chosen.strip():
        listed = name_some((analyte.name for analyte in analytes), most=20)
        progress.notice(f"No analyte was chosen, so all {len(analytes)} are used: {listed}.")
    return tuple(analytes)


def name_wells(wells: Wells, settings: MeasurementSettings, progress: Progress) -> Wells:
    """Unless the user chose a name field, name the wells as the measurements do.

    That is by the field that both tables have, or else by the name field with the most matches.
    Row 7 need not be the well called 7, so row numbers are never matched.
    """
    if wells.is_name_chosen:
        return wells
    field = find_fields(settings, wells.table.columns, progress.quiet()).id_field
    if field.casefold() not in map(str.casefold, wells.table.columns):
        field = _best_matching_field(wells, read_ids(settings.table, field))
    elif not settings.id_field and rank(field, "row key") is not None:
        progress.notice(
            f"The measurements are matched to the wells by '{field}', which numbers each table's "
            "rows. Choose the wells' names in both (ID_FIELD and MEASUREMENT_ID_FIELD).",
            leads=True,
        )
    if field.casefold() != wells.name_field.casefold():
        instead = f" instead of '{wells.name_field}'" if wells.name_field else ""
        progress.notice(f"The wells are named by '{field}'{instead}, as in the measurements.")
    xy = np.full((wells.table.size, 2), np.nan)
    xy[wells.rows] = wells.xy
    return locate_wells(wells.table, xy, field, progress.quiet(), wells.rules)


def _best_matching_field(wells: Wells, measured: list[str]) -> str:
    wanted = set(map(without_spaces, set(measured)))
    found = find_name_fields(wells.table, int(number_places(wells.xy).max()) + 1)
    matches = {
        field.heading: len(wanted.intersection(map(without_spaces, field.names)))
        for field in found
        if not field.may_number_rows
    }
    if not matches:
        raise InputError(
            "The wells have no names, so the measurements cannot be matched to them.",
            "Choose the field with the wells' names (ID_FIELD).",
        )
    return max(matches, key=matches.__getitem__)


class _RowLog:
    """Which rows are still in use, and why the others are not."""

    def __init__(self, table: Table) -> None:
        self.is_used = np.ones(table.size, dtype=bool)
        self._table = table
        self._reasons: list[str] = []

    def leave_out(self, rows: Mask, reason: str) -> None:
        count = np.count_nonzero(rows & self.is_used)
        if count:
            self._reasons.append(f"{count:,} {reason}")
        self.is_used &= ~rows

    def close(self, progress: Progress) -> None:
        table, reasons = self._table, "; ".join(self._reasons)
        if not self.is_used.any():
            raise NoReadings(
                f"No row of {table.name} can be used: {reasons}.",
                "Check that the wells have the same names in both layers, and check the date "
                "window and the fields.",
            )
        if reasons:
            progress.notice(
                f"Of {counted(table.size, 'row')} in {table.name}, {self.is_used.sum():,} are "
                f"used. Left out: {reasons}."
            )


def _analyte_names(settings: MeasurementSettings, progress: Progress) -> tuple[list[str], Ints]:
    """The analytes, and each row's place among them. With none, the result field names it."""
    table = settings.table
    written, codes = distinct(
        read_ids(table, settings.analyte_field) if settings.analyte_field else []
    )
    if not any(written):
        return [settings.result_field], np.zeros(table.size, dtype=int)
    spellings: dict[str, str] = {}
    for place in np.argsort(-np.bincount(codes), kind="stable"):
        spellings.setdefault(folded(written[place]), written[place])
    usual = [spellings[folded(name)] for name in written]
    merged = [f"'{name}' as '{same}'" for name, same in zip(written, usual) if name != same]
    if merged:
        progress.notice(f"Analytes matched despite their spelling: {name_some(merged)}.")
    names, places = distinct(usual)
    return names, places[codes]


def _match_wells(wells: Wells, settings: MeasurementSettings, progress: Progress) -> Ints:
    """Each row's well, or -1."""
    wells = name_wells(wells, settings, progress)
    wells.require_unique_ids("the measurements")
    wanted = read_ids(settings.table, settings.id_field)
    # Wells with no location take part, so that their readings go to no well of a similar name.
    known = [*wells.ids, *wells.unlocated_ids]
    places = match_ids(wanted, known, "the measurements", progress)
    return np.where(places < len(wells), places, -1)


def _window(settings: MeasurementSettings, rules: ReadingRules) -> tuple[np.datetime64, ...]:
    start = read_date(settings.start_date or None, "the first date", rules).astype("datetime64[D]")
    end = read_date(settings.end_date or None, "the last date", rules).astype("datetime64[D]")
    for pattern, unit in ((r"\d{4}", "Y"), (r"\d{4}-\d\d?", "M")):
        if re.fullmatch(pattern, settings.end_date.strip()):
            end = (end.astype(f"datetime64[{unit}]") + 1).astype("datetime64[D]") - 1
    if start > end:
        raise InputError(
            f"The date window starts ({start}) after it ends ({end}).", "Swap the two dates."
        )
    return start, end


def _read_results(
    settings: MeasurementSettings,
    rows: Ints,
    analytes: np.ndarray,
    wells: Wells,
    progress: Progress,
) -> tuple[Numbers, np.ndarray]:
    """Read only `rows`, so that a fault in an analyte that is not wanted stops nothing."""
    table, result = settings.table, settings.result_field

    def cells(field: str) -> list[object]:
        progress.check()
        column = table.column(field) if field else [None] * table.size
        return [column[row] for row in rows.tolist()]

    signs = _flag_signs(settings)
    flags = as_texts(cells(settings.qualifier_field))
    results, qualifiers = cells(result), [signs.get(flag.casefold(), flag) for flag in flags]
    if _is_imported(settings):
        # `import` has put a substitute in place of the limit; the rule of this run applies.
        results = [
            limit if flag in ("<", ">") and limit not in (None, "") else value
            for value, flag, limit in zip(results, qualifiers, cells("limit"))
        ]
    columns: dict[str, Sequence[object]] = {
        result: results,
        "(qualifier)": qualifiers,
        "(unit)": cells(settings.unit_field),
        "(analyte)": analytes.tolist(),
    }
    progress.check()
    chosen = Table(table.name, columns, len(rows), [table.row_name(row) for row in rows.tolist()])
    numbers = read_numbers(
        chosen,
        result,
        progress,
        wells.rules,
        "(qualifier)",
        unit_field="(unit)",
        analyte_field="(analyte)",
    )
    progress.check()
    has_value = np.isfinite(numbers.values)
    units = common_units(read_ids(chosen, "(unit)"), analytes.tolist(), has_value, progress.quiet())
    return numbers, units.units


def _is_imported(settings: MeasurementSettings) -> bool:
    fields = (settings.result_field, settings.qualifier_field)
    return fields == ("value", "censored") and set(settings.table.columns) >= IMPORTED_FIELDS


def _flag_signs(settings: MeasurementSettings) -> dict[str, str]:
    """What the cells of a qualifier field mean, if it holds numbers or yes and no."""
    if _is_imported(settings):
        return {"-1": "<", "1": ">"}
    for role, answers in (("not detected", _YES), ("detected", _NO)):
        if rank(settings.qualifier_field, role) is not None:
            return dict.fromkeys(answers, "<")
    return {}
