"""The `frequency` job: each well's trends, and how often it needs to be sampled."""

from __future__ import annotations

from concurrent.futures import Executor
from dataclasses import dataclass

import numpy as np

from .. import declare
from ..errors import InputError
from ..network.settings import declare_standard, declare_wells
from ..network.standards import WrittenStandards, assign_standards
from ..network.wells import Wells
from ..parameters import Settings
from ..phrases import counted, name_some
from ..plume.roles import ROLE_FIELD, SENTINEL
from ..progress import Progress
from ..series.analytes import name_wells, read_analytes
from ..series.schedules import SamplingFrequency, find_schedules, marked
from ..series.settings import MeasurementSettings
from ..series.thinning import ThinningRules


@dataclass(frozen=True)
class FrequencySettings(Settings):
    first_view = ("wells", "id_field", "measurements", "analytes", "standard")

    wells: Wells = declare_wells(dates=True)
    measurements: MeasurementSettings = declare.part(MeasurementSettings, without=("period",))
    standard: WrittenStandards = declare_standard()
    rules: ThinningRules = declare.part(ThinningRules)


def recommend_frequency(
    settings: FrequencySettings, progress: Progress, executor: Executor | None = None
) -> SamplingFrequency:
    """Test each well and analyte for a trend, and find the longest interval that is safe."""
    wells = name_wells(settings.wells, settings.measurements, progress)
    reading = progress.part(0, 0.15, "Reading the measurements")
    analytes = read_analytes(wells, settings.measurements, reading)
    standards = assign_standards(settings.standard, [analyte.name for analyte in analytes])
    is_sentinel, testing = marked(wells, ROLE_FIELD, SENTINEL), progress.part(0.15, 1)
    found = find_schedules(
        wells, analytes, standards, settings.rules, is_sentinel, testing, executor
    )
    findings = found.findings
    if all(len(finding.history) < 2 for finding in findings):
        raise InputError(
            "No well has readings on more than one date, so there is no trend to test.",
            "Widen the date window, or choose a table that holds several campaigns.",
        )
    unread = np.delete(wells.ids, [finding.well for finding in findings])
    if len(unread):
        progress.notice(f"No readings for {counted(len(unread), 'well')}: {name_some(unread)}.")
    return found
