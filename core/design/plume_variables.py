"""Which variables are judged as plumes, and the plumes that only give the wells their roles."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from ..errors import InputError
from ..network.standards import Standard
from ..network.wells import Wells
from ..phrases import name_some
from ..plume.evidence import PlumeReadings, plume_of_record, plume_of_values, upper_limit
from ..progress import Progress
from ..quantities import figure, with_unit
from ..series.analytes import Analyte
from ..series.standards import is_level
from ..tables.numbers import read_numbers
from ..tables.parameter_text import find_name
from .cautions import outstanding
from .criterion_kind import CriterionKind
from .criterion_table import CRITERIA
from .settings import DesignSettings
from .variables import Variable

_FAR_ABOVE = 50


def standard_of(name: str, standards: Mapping[str, Standard]) -> Standard | None:
    """A value field shares the standard of the analyte that it is named after."""
    return standards.get(name) or standards.get(find_name(name, list(standards)) or "")


def find_plumes(
    wells: Wells,
    settings: DesignSettings,
    variables: Sequence[Variable],
    analytes: Sequence[Analyte],
    standards: Mapping[str, Standard],
    progress: Progress,
) -> tuple[list[Variable], list[PlumeReadings]]:
    """Return the variables, each with its plume if it is judged as one; and all the plumes.

    Whatever has an upper standard is among the latter, under any criterion.
    """
    kind = CRITERIA[settings.criterion]
    records = {analyte.name: analyte for analyte in analytes}
    judged, plumes = [], []
    for variable in variables:
        limit = upper_limit(standard_of(variable.name, standards))
        is_suspect = settings.suspects_plumes and _looks_like_plume(variable, records, standards)
        is_plume = kind.is_plume(limit is not None or is_suspect) and not settings.class_cutoffs
        if variable.cutoff is None and (is_plume or limit is not None):
            if settings.value_field:
                plume = _plume_of_field(wells, variable, limit, progress)
            else:
                plume = plume_of_record(records.pop(variable.name), limit)
            if (plume.levels > 0).any():
                plumes.append(plume)
                if is_plume:
                    variable = replace(variable, values=plume.levels, plume=plume)
        judged.append(replace(variable, has_upper_limit=limit is not None))
    for name, analyte in records.items():
        if upper_limit(standards.get(name)) and (analyte.readings.values > 0).any():
            plumes.append(plume_of_record(analyte, standards[name].highest))
    _explain(kind, judged, bool(standards), progress)
    for plume in plumes:
        _question_readings(plume, wells.ids, progress)
    return judged, plumes


def _looks_like_plume(
    variable: Variable, records: Mapping[str, Analyte], standards: Mapping[str, Standard]
) -> bool:
    """A substance with no standard of any kind, of which a few wells hold far more than most."""
    if standard_of(variable.name, standards) or is_level(records[variable.name]):
        return False
    return variable.is_skewed or bool(len(outstanding(variable.values)))


def _plume_of_field(
    wells: Wells, variable: Variable, limit: float | None, progress: Progress
) -> PlumeReadings:
    numbers = read_numbers(wells.table, variable.name, progress.quiet(), wells.rules)
    return plume_of_values(variable.name, variable.values, numbers.censoring[wells.rows] < 0, limit)


def _question_readings(plume: PlumeReadings, ids: np.ndarray, progress: Progress) -> None:
    """Point to a standard in the wrong unit, and to what may be a laboratory's error."""
    if plume.standard and np.nanpercentile(plume.levels, 25) > _FAR_ABOVE * plume.standard:
        unit = f", {plume.unit}" if plume.unit else ""
        progress.notice(
            f"Three wells in four have over {_FAR_ABOVE} times the standard of "
            f"{figure(plume.standard)} for {plume.name}. Check that it is in the results' "
            f"unit{unit}.",
            leads=True,
        )
    sudden = [
        f"{ids[well]} ({with_unit(plume.latest[well], plume.unit)}, usually "
        f"{figure(plume.levels[well])})"
        for well in np.flatnonzero(plume.is_sudden)
    ]
    if sudden:
        progress.notice(
            f"A last reading of {plume.name} is far above the well's level, and puts it in the "
            f"plume. Confirm it: {name_some(sudden)}."
        )


def _explain(
    kind: CriterionKind, variables: Sequence[Variable], has_standard: bool, progress: Progress
) -> None:
    plumes = [variable.plume for variable in variables if variable.plume is not None]
    others = [v.name for v in variables if v.plume is None and v.cutoff is None]
    if kind.is_plume(False) and not plumes:
        raise InputError(
            f"The criterion '{kind.name}' needs concentrations above zero, and no class cut-offs.",
            "Check the value field, or use the criterion 'map'.",
        )
    suspects = [plume.name for plume in plumes if plume.standard is None]
    if suspects and kind.settles_on:
        progress.notice(
            f"No standard is given for {name_some(suspects)}, whose values look like a "
            "contaminant's. The highest wells are kept, but no breach can be seen. Give the "
            "standard before you rely on this programme.",
            leads=True,
        )
    if len(plumes) > len(suspects) and kind.settles_on:
        names = name_some(plume.name for plume in plumes if plume.standard is not None)
        progress.notice(
            f"The criterion is 'plume', as there is an upper standard for {names}. If that is no "
            "contaminant, choose 'map'."
        )
    elif kind.settles_on and has_standard and not plumes:
        progress.notice(
            "The criterion is 'map'. 'plume' takes a standard that is only an upper limit, on a "
            "concentration that is mapped without class cut-offs."
        )
    if plumes and others:
        progress.notice(f"Judged by the precision of their map alone: {name_some(others)}.")
    for plume in plumes:
        unit = f" {plume.unit}".rstrip()
        if plume.standard is None:
            progress.notice(
                f"With no upper standard for {plume.name}, its plume is taken to end at "
                f"{figure(plume.edge)}{unit}: a tenth of the source's level, or the median if that "
                "is higher."
            )
        low = int(np.sum(plume.levels < plume.floor))
        if low:
            progress.notice(
                f"On the logarithmic map of {plume.name}, values below {figure(plume.floor)}{unit} "
                f"count as that ({low:,} of the wells)."
            )
