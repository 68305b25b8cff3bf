"""Each analyte's map from all wells, beside its map from the kept ones."""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial

import numpy as np

from ..arrays import Mask
from ..design.appraisal import SurfaceAppraisal
from ..design.study import Study
from ..design.surfaces import Surface
from ..geostat.comparison import MapComparison
from ..phrases import counted
from ..plume.evidence import PlumeReadings
from ..presentation.page import Report
from ..presentation.wording import area, percent
from ..progress import Progress
from ..quantities import with_unit
from .compare import between_points
from .kriged_pair import kriged_pair
from .map_pair import is_large
from .plume_pair import MOST_CORNERS, PlumePair
from .units import amount

_MOST_GROUPS = 4


def add_before_and_after(
    report: Report,
    study: Study,
    kept: Mask,
    appraisals: Sequence[SurfaceAppraisal],
    progress: Progress,
) -> None:
    """A plume is drawn as its loss is measured, on triangles. Anything else is kriged."""
    plumes = {plume.name for plume in study.plumes}
    kriged: dict[str, list[tuple[Surface, MapComparison]]] = {}
    for each in appraisals:
        if each.comparison is not None and each.surface.variable.name not in plumes:
            kriged.setdefault(each.surface.variable.name, []).append(
                (each.surface, each.comparison)
            )
    if not plumes and not kriged:
        return
    report.heading("The maps before and after")
    report.paragraph(_introduction(study, bool(kriged)))
    for plume in study.plumes:
        _add_plume(report, study, kept, plume, progress)
    for name, own in kriged.items():
        rises = [np.nan_to_num(comparison.error_rise) for _, comparison in own]
        for at in sorted(np.argsort(rises, kind="stable")[-_MOST_GROUPS:]):
            surface, comparison = own[at]
            draw = partial(kriged_pair, surface, comparison, study.wells.xy, kept)
            report.figure(
                draw, _kriged_caption(study, surface, comparison), is_large(len(surface.members))
            )
        if len(own) > _MOST_GROUPS:
            report.paragraph(
                f"Of the {len(own):,} maps of {name}, these are the {_MOST_GROUPS} whose standard "
                "error rises most. The appendix has the figures of all."
            )


def _introduction(study: Study, has_kriged: bool) -> str:
    said = ["Each map is drawn twice on one colour scale: from all wells, and from the kept ones."]
    if len(study.groups) > 1:
        said.append(f"Each group of wells ('{study.settings.group_field}') is mapped by itself.")
    if study.plumes and not study.settings.value_field:
        said.append(
            "For a substance with a standard, a well counts with its recent median or its last "
            "reading, whichever is higher."
        )
    if study.plumes:
        said.append(
            "Concentrations are interpolated between neighbouring wells, and not beyond the "
            "outermost. Of wells at one place, the highest counts."
        )
    if study.plumes and max(len(group.members) for group in study.groups) > MOST_CORNERS:
        said.append(
            f"A map of more than {MOST_CORNERS:,} wells, and the area in its outline, rest on one "
            "place in each cell of a fine grid, and on all those in and around a small plume."
        )
    if has_kriged and study.analytes and not study.settings.value_field:
        said.append("A kriged map is of each well's median over its record.")
    return " ".join(said)


def _add_plume(
    report: Report, study: Study, kept: Mask, plume: PlumeReadings, progress: Progress
) -> None:
    groups = [group for group in study.groups if plume.is_read[group.members].any()]
    highest = {g.name: plume.current[g.members[plume.is_read[g.members]]].max() for g in groups}
    mapped = sorted(highest, key=lambda name: -highest[name])[:_MOST_GROUPS]
    line = "the standard" if plume.standard else "the plume's edge"
    limit = f"{line} of {with_unit(plume.edge, plume.unit, 4)}"
    for group in (group for group in groups if group.name in mapped):
        progress.check()
        name = plume.name + f" in {group.name}" * bool(group.name)
        wells = group.members[plume.is_read[group.members]]
        pair = PlumePair(name, plume, study.wells.xy[wells], plume.current[wells], kept[wells])
        top = amount(highest[group.name], plume.unit, plume.name)
        above = plume.exceeds[wells]
        finding = f"No well is above {limit}, so there is no outline. The highest has {top}."
        if above.any():
            finding = (
                f"Above {limit}: {counted(int(above.sum()), 'well')}, "
                f"{(above & kept[wells]).sum():,} of them kept. {_area_sentence(pair)}"
            )
        if pair.before.triangles is None:
            places = counted(len(wells), "well")
            report.paragraph(
                f"{name}: too few places for a map ({places} with a reading). {finding}"
            )
            continue
        report.figure(partial(pair.draw, None), f"{name}. {finding}", is_large(len(wells)))
        progress.check()
        if pair.close_up is not None:
            report.figure(
                partial(pair.draw, pair.close_up),
                f"{name}, enlarged round the outline.",
                is_large(len(wells)),
            )
    if len(groups) > _MOST_GROUPS:
        report.paragraph(
            f"Of the {len(groups):,} groups with readings of {plume.name}, the "
            f"{_MOST_GROUPS} with the highest are mapped."
        )


def _area_sentence(pair: PlumePair) -> str:
    before, after = pair.before.area_above, pair.after.area_above
    if not before:
        return ""
    if pair.after.triangles is None:
        return f"The outline holds {area(before)}; the kept wells are too few to draw one."
    change = f"{percent(abs(after / before - 1))} {'more' if after > before else 'less'}"
    if abs(after / before - 1) < 1e-9:
        return f"The outline holds {area(before)}, before and after."
    return f"The outline holds {area(before)} before and {area(after)} after, or {change}."


def _kriged_caption(study: Study, surface: Surface, comparison: MapComparison) -> str:
    variable, difference = surface.variable, comparison.difference
    unit = variable.unit if variable.cutoff is None else "in chance"
    said = [
        f"{surface.name}, kriged. The maps differ on average by "
        f"{amount(difference.mean, unit, variable.name)}, and by up to "
        f"{with_unit(difference.worst, variable.unit)} at the points checked.",
        between_points(comparison, variable.unit),
    ]
    if comparison.limits is not None:
        standard = study.standards.get(variable.name)
        said.append(f"A red line is where a map crosses the standard ({standard}).")
    if surface.targets.levels > 1:
        said.append("Each place shows the screened level that changes most.")
    return " ".join(said)
