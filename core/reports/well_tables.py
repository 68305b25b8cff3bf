"""The tables of dropped and kept wells, with every analyte."""

from __future__ import annotations

import math
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy.spatial import cKDTree

from ..arrays import Floats, Ints
from ..design.plume_variables import standard_of
from ..design.predictions import Prediction
from ..design.reasons import out_of_line, removal_grounds, stand_in_distances
from ..design.study import Study
from ..jobs.reduce import Reduction
from ..network.standards import Standard
from ..plume.evidence import PlumeReadings
from ..presentation.markup import Cell
from ..presentation.page import Report
from ..presentation.wording import figure
from ..progress import Progress
from ..series.periods import group_medians
from ..tables.numbers import read_numbers
from .contrasts import about_poor_stand_ins
from .site_map import SiteMap
from .units import AS_RECORDED, titled
from .well_names import DisplayNames

MOST_WITH_REASONS = 500
# A larger network is listed in a separate table, and the page has only a few of its wells.
MOST_ON_THE_PAGE, _MOST_TO_LOOK_AT = 2_000, 100
# So many columns of results fit beside the others, and in a table of their own.
_RESULTS_BESIDE, _RESULTS_ALONE = 4, 7
_LONG_NAME = 22
_MOST_BESIDE_A_REASON, _SHORT_REASON = 7, 100
_TOLD_IN_THE_ROW = re.compile(r"^[^;,]* is [^;]*; the kept wells predict [^;]*(; |$)")

# A column's title, and its cell for each well of the network.
WellColumns = Mapping[str, Sequence[Any]]


@dataclass(frozen=True)
class WellValues:
    """One analyte's value at each well, as the choice used it.

    `detection_limits` is NaN, except where most of the results behind a value are non-detects.
    """

    name: str
    unit: str
    values: Floats
    detection_limits: Floats
    standard: Standard | None
    plume: PlumeReadings | None
    predicted: Prediction | None

    def cell(self, well: int, with_prediction: bool) -> Cell:
        value, asides = self.values[well], []
        limit = self.detection_limits[well]
        is_breach = bool(self.standard and math.isnan(limit) and self.standard.breach(value, value))
        if self.plume is not None and self.plume.standard and self.plume.exceeds[well]:
            asides += [] if is_breach else [f"last {figure(self.plume.latest[well], 4)}"]
            is_breach = True
        if self.plume is not None and self.plume.old_years[well]:
            asides.append(f"in {self.plume.old_years[well]}")
        if with_prediction and self.predicted and math.isfinite(self.predicted.estimate[well]):
            asides.append(f"est. {figure(self.predicted.estimate[well], 3 if self.plume else 4)}")
        return Cell(
            value if math.isnan(limit) else f"<{figure(limit, 4)}", "\n".join(asides), is_breach
        )


def measured_of(result: Reduction) -> list[WellValues]:
    study, plumes = result.study, {plume.name: plume for plume in result.study.plumes}
    variables = [variable for variable in study.variables if variable.cutoff is None]
    mapped = {variable.name for variable in variables}
    others = [analyte for analyte in study.analytes if analyte.name not in mapped]
    both: list[Any] = [*variables, *others]
    return [
        WellValues(
            each.name,
            each.unit,
            plumes[each.name].levels if each.name in plumes else each.values,
            _detection_limits(study, each.name, plumes.get(each.name)),
            standard_of(each.name, study.standards),
            plumes.get(each.name),
            result.predictions.get(each.name),
        )
        for each in both
    ]


def _detection_limits(study: Study, name: str, plume: PlumeReadings | None) -> Floats:
    wells = study.wells
    if name == study.settings.value_field:
        numbers = read_numbers(wells.table, name, Progress(), wells.rules)
        return np.where(numbers.censoring < 0, numbers.limits, np.nan)[wells.rows]
    analyte = next(each for each in study.analytes if each.name == name)
    readings, limits = analyte.readings, np.full(len(wells), np.nan)
    if plume is not None:
        is_recent = readings.dates >= analyte.series.starts[-plume.campaigns.shape[1]]
        readings = readings[is_recent | (plume.old_years[readings.wells] > 0)]
    below = readings[readings.censoring < 0]
    if len(below.wells):
        own, medians = group_medians(below.wells, below.limits)
        limits[own] = medians
    counts = [np.bincount(each.wells, minlength=len(wells)) for each in (below, readings)]
    return np.where(2 * counts[0] > counts[1], limits, np.nan)


def dropped_in_order(result: Reduction, site: SiteMap) -> Ints:
    order = np.argsort(site.numbers if site.is_numbered else result.ranks)
    return order[~result.kept[order]]


def is_listed_apart(result: Reduction) -> bool:
    return len(result.kept) > MOST_ON_THE_PAGE


def _to_look_at(result: Reduction, wells: Ints, measured: Sequence[WellValues]) -> Ints:
    """The dropped wells of concern, outliers, those with no stand-in, then the worst predicted.

    Within each kind, patches of the network take turns, or one rough spot would fill the list.
    """
    study, misses = result.study, np.zeros(len(result.kept))
    for each in measured:
        if each.predicted is not None and np.isfinite(each.values).any():
            errors = np.abs(each.values - each.predicted.estimate)
            misses = np.fmax(misses, errors / (np.nanstd(each.values) or 1.0))
    is_flagged = study.concerns.flagged if study.concerns else ~study.everything
    is_of_kind = is_flagged[wells], study.contrasts.is_outlier(wells), result.stand_ins[wells] < 0
    kinds = np.select(is_of_kind, range(len(is_of_kind)), len(is_of_kind))
    order = np.lexsort((-misses[wells], kinds))
    wells, kinds = wells[order], kinds[order]
    turns = _turns_in_patches(study.wells.xy[wells])
    return wells[np.lexsort((turns, kinds))[:_MOST_TO_LOOK_AT]]


def _turns_in_patches(xy: Floats) -> Ints:
    """How many earlier wells share each one's patch. Patches hold equally many wells."""
    # A balanced tree halves its points again and again, so these runs of its order are compact.
    count = 2 ** math.ceil(math.log2(2 * _MOST_TO_LOOK_AT))
    turns = np.empty(len(xy), dtype=int)
    for patch in np.array_split(cKDTree(xy, max(1, len(xy) // count)).indices, count):
        turns[np.sort(patch)] = np.arange(len(patch))
    return turns


def add_dropped_wells(
    report: Report,
    result: Reduction,
    names: DisplayNames,
    site: SiteMap,
    more: WellColumns,
    progress: Progress,
) -> None:
    study, wells, measured = result.study, dropped_in_order(result, site), measured_of(result)
    if not len(wells):
        return
    report.heading("Wells to drop")
    is_single = len(measured) == 1
    estimates = "An estimate" if is_single else '"est."'
    report.paragraph(
        f"These are candidates for removal. The choice knows nothing of "
        f"{'' if study.screens else 'screen depth, '}"
        f"{'' if study.analytes else 'which wells are still read or have long records, '}"
        f"well condition or permit terms, so a "
        f"hydrogeologist should review each. A lower rank is a more useful well. "
        f"{_about_values(study, measured)} {estimates} is what the kept wells predict there. "
        f"{about_poor_stand_ins(result)}".strip()
    )
    if is_listed_apart(result) and not site.is_labelled and len(wells) > _MOST_TO_LOOK_AT:
        report.paragraph(
            f"Of the {len(wells):,}, these are the {_MOST_TO_LOOK_AT} to look at first: any that "
            "break a standard or are heading for one, any out of line, any without a stand-in, "
            "and then the worst predicted well of each part of the network, the worst first."
        )
        wells = _to_look_at(result, wells, measured)
    columns: dict[str, Any] = {"Map no.": site.numbers} if site.is_numbered else {}
    columns.update(_identity(result, names, wells))
    after: dict[str, Any] = {}
    if is_single and measured[0].predicted is not None:
        after["Estimate"] = measured[0].predicted.estimate
        limits = zip(wells, measured[0].predicted.low[wells], measured[0].predicted.high[wells])
        after["Its 95% limits"] = {
            well: f"{figure(low, 4)} to {figure(high, 4)}" if math.isfinite(low) else None
            for well, low, high in limits
        }
    after.update(more)
    poor = result.poor_stand_ins
    after["Stand-in"] = {
        well: _stand_in_cell(names, result.stand_ins[well], well in poor) for well in wells
    }
    if is_single:
        after["Its value"] = np.append(measured[0].values, np.nan)[result.stand_ins]
    after["Apart (m)"] = stand_in_distances(study, result.stand_ins).round()
    reasons = removal_grounds(names.study, result.kept, wells, result.predictions, progress)
    for well in wells:
        reasons[well] = _TOLD_IN_THE_ROW.sub("", reasons[well])
        if study.concerns is not None and study.concerns.flagged[well]:
            reasons[well] += f". Review first: {study.concerns.reasons[well]}"
    for outlier in study.contrasts.outliers:
        reasons[outlier.well] += f". {out_of_line(outlier)}"
    _add_table(report, wells, names, (columns, after), measured, reasons, not is_single)


def _stand_in_cell(names: DisplayNames, stand_in: int, is_poor: bool) -> Cell:
    cell = names.cell(stand_in)
    return cell._replace(aside=f"{cell.aside}\npoor".strip()) if is_poor else cell


def add_kept_wells(
    report: Report,
    result: Reduction,
    names: DisplayNames,
    more: WellColumns,
    reasons: Sequence[str],
) -> None:
    wells, measured = np.argsort(result.ranks)[: result.count], measured_of(result)
    report.heading("Wells to keep")
    about = "Values are as in the table above." if not result.kept.all() else ""
    report.paragraph(
        "They are listed from the most needed down. "
        f"{about or _about_values(result.study, measured)}"
    )
    said = [names.in_text(reason).removeprefix("Kept: ") for reason in reasons]
    _add_table(report, wells, names, (_identity(result, names, wells), more), measured, said, False)


def _identity(result: Reduction, names: DisplayNames, wells: Ints) -> dict[str, Any]:
    columns = {"Well": {well: names.cell(well) for well in wells}, "Rank": result.ranks}
    if len(result.study.groups) > 1:
        columns["Group"] = result.study.group_names
    return columns


def _about_values(study: Study, measured: Sequence[WellValues]) -> str:
    said = []
    if study.analytes:
        of_record = [each for each in measured if each.name != study.settings.value_field]
        bases = {
            "its recent campaigns": [each.name for each in of_record if each.plume],
            "its whole record": [each.name for each in of_record if not each.plume],
        }
        used = {basis: own for basis, own in bases.items() if own}
        spans = [b + f" for {', '.join(own)}" * (len(used) > 1) for b, own in used.items()]
        if spans:
            said.append(f"A value is the well's median over {' and over '.join(spans)}.")
    if any(np.isfinite(each.detection_limits).any() for each in measured):
        said.append('"<" gives the detection limit, where most results were below it.')
    if any(each.standard for each in measured):
        said.append("A value in bold breaks its standard.")
    if any((p.exceeds & ~(p.levels > p.edge)).any() for p in study.plumes if p.standard):
        said.append('"last" is a last reading that does so, where the median does not.')
    unknown = [each.name for each in measured if not each.unit]
    if unknown:
        said.append(f"The data give no unit for {', '.join(unknown)}, hence '{AS_RECORDED}'.")
    return " ".join(said)


def _add_table(
    report: Report,
    wells: Ints,
    names: DisplayNames,
    around: tuple[WellColumns, WellColumns],
    measured: Sequence[WellValues],
    reasons: Sequence[str] | np.ndarray,
    with_predictions: bool,
) -> None:
    """`around` are the columns before and after the results. Many results get further tables."""

    def results(shown: Sequence[WellValues], well: int) -> list[Cell]:
        return [each.cell(well, with_predictions) for each in shown]

    def titles(shown: Sequence[WellValues]) -> list[str]:
        return [titled(each.name, each.unit) for each in shown]

    before, after = around
    longest = max(len(names.cell(well).value) for well in wells)
    beside = measured if len(measured) <= (_RESULTS_BESIDE if longest <= _LONG_NAME else 1) else []
    header = [*before, *titles(beside), *after]
    rows = [
        [
            *(c[well] for c in before.values()),
            *results(beside, well),
            *(c[well] for c in after.values()),
        ]
        for well in wells
    ]
    why = [reasons[well].strip(". ") for well in wells]
    if len(wells) > MOST_WITH_REASONS:
        report.paragraph("With so many wells, their reasons are given only in the result layer.")
        report.table(header, rows)
    elif len(header) <= _MOST_BESIDE_A_REASON and np.mean(list(map(len, why))) < _SHORT_REASON:
        report.table([*header, "Why"], ([*row, said] for row, said in zip(rows, why)))
    else:
        report.table(header, rows, (said and f"Why: {said}." for said in why))
    for start in range(len(beside), len(measured), _RESULTS_ALONE):
        shown = measured[start : start + _RESULTS_ALONE]
        report.table(["Well", *titles(shown)], ([names.cell(w), *results(shown, w)] for w in wells))
