"""What a report says of gross outliers and of poor stand-ins."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from ..design.contrasts import POOR_DIFFERENCES, Outlier
from ..geostat.outliers import NEIGHBOURS
from ..jobs.reduce import Reduction
from ..phrases import counted
from ..presentation.markup import Cell
from ..presentation.page import Report
from ..quantities import with_unit
from .well_names import DisplayNames

_MOST_NAMED, _MOST_LISTED = 2, 40


def outlier_sentences(result: Reduction, names: DisplayNames) -> str:
    """The worst with their values, what such a value does, and what to do; "" if there is none."""
    outliers = result.study.contrasts.outliers
    if not outliers:
        return ""
    count = len({outlier.well for outlier in outliers})
    opening = "1 well is far out of line with its neighbours"
    if count > 1:
        opening = f"{count:,} wells are far out of line with their neighbours"
    named = "; ".join(_outlier_clause(result, each, names) for each in outliers[:_MOST_NAMED])
    rest = "; the report lists more" * (len(outliers) > _MOST_NAMED)
    advice = (
        "Such a value distorts the map around it. Correct it if it is wrong, and run again; if it "
        "is real, keep the well and an ordinary neighbour."
    )
    if all(each.may_be_hot_spot for each in outliers[:_MOST_NAMED]):
        advice = (
            "That may be a real hot spot, which few other wells show. Keep the well, unless a new "
            "sample says otherwise."
        )
    return f"{opening}: {named}{rest}. {advice}"


def _outlier_clause(result: Reduction, outlier: Outlier, names: DisplayNames) -> str:
    variable = outlier.variable
    value, around = (with_unit(each, variable.unit, 4) for each in (outlier.value, outlier.around))
    of = f" for {variable.name}" * _has_several_variables(result)
    fate = _fate(result, outlier.well)
    return f"{names.labels[outlier.well]} ({fate}) reads {value}{of} among wells near {around}"


def add_outliers(report: Report, result: Reduction, names: DisplayNames) -> None:
    study, outliers = result.study, result.study.contrasts.outliers
    if not outliers:
        return
    listed = outliers[:_MOST_LISTED]
    rest = (
        f" These are the {len(listed)} worst of {len(outliers):,}; the result layer's reasons mark "
        "them all."
    )
    fit = (
        " Where a few of them would have decided a variogram, it was fitted without them; the run "
        "record says where. If they are real, the stated errors there are too small."
    ) * any(surface.is_fitted_without_outliers for surface in study.surfaces)
    report.heading("Wells out of line")
    report.paragraph(
        f"Each of these reads far above, or far below, at least {NEIGHBOURS - 1} of its "
        f"{NEIGHBOURS} nearest wells. That can be an error, such as a wrong datum, unit or "
        "location. It can also be real, and all the more if one neighbour reads alike: another "
        "aquifer, pumping, or a hot spot. "
        "None of them stands in for another well. A kept one pulls the map "
        "and the estimates around it towards its value; a dropped one takes with it what no other "
        "well shows. Correct or clear a wrong value and run again, and protect a well whose value "
        "is real (MUST_KEEP), with an ordinary neighbour to bound it."
        + fit
        + rest * (len(listed) < len(outliers))
    )
    columns: dict[str, Sequence[object]] = {"Well": [names.cell(each.well) for each in listed]}
    if len(study.groups) > 1:
        columns["Group"] = list(study.group_names[[each.well for each in listed]])
    if _has_several_variables(result):
        columns["Measured"] = [each.variable.name for each in listed]
    columns["Value"] = [Cell(each.value, each.variable.unit) for each in listed]
    columns["Neighbours' median"] = [Cell(each.around, each.variable.unit) for each in listed]
    columns["Most alike of them"] = [Cell(each.closest, each.variable.unit) for each in listed]
    columns["The well is"] = [_fate(result, each.well) for each in listed]
    report.table(list(columns), zip(*columns.values()))


def poor_stand_in_sentence(result: Reduction, names: DisplayNames) -> str:
    """How many there are, and the worst that is not told of as an outlier; "" if there is none."""
    poor = result.poor_stand_ins
    if not poor:
        return ""
    wells = np.array(list(poor))
    is_outlier = dict(zip(poor, result.study.contrasts.is_outlier(wells)))
    variable = poor[min(poor, key=is_outlier.__getitem__)]
    wells = wells[[each is variable for each in poor.values()]]
    own, theirs = variable.values[wells], variable.values[result.stand_ins[wells]]
    worst = np.lexsort((-np.abs(own - theirs), [is_outlier[well] for well in wells]))[0]
    of = f" for {variable.name}" * _has_several_variables(result)
    return (
        f"The stand-in is a poor one for {counted(len(poor), 'dropped well')}: "
        f"{names.labels[wells[worst]]}{', for one,' * (len(poor) > 1)} reads "
        f"{with_unit(own[worst], variable.unit, 4)}{of} and its stand-in "
        f"{with_unit(theirs[worst], variable.unit, 4)}. Review before sampling stops."
    )


def about_poor_stand_ins(result: Reduction) -> str:
    return (
        f'A stand-in is "poor" if it reads over {POOR_DIFFERENCES} times as far from the well as '
        "wells typically do from their neighbours, and no kept well nearby does better."
    ) * bool(result.poor_stand_ins)


def _fate(result: Reduction, well: int) -> str:
    return "kept" if result.kept[well] else "dropped"


def _has_several_variables(result: Reduction) -> bool:
    return sum(variable.cutoff is None for variable in result.study.variables) > 1
