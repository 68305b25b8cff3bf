"""`wellnet:schedule`: where and when to sample."""

from __future__ import annotations

from typing import Any

from ..core.groundwater.filtering.schedule_settings import ScheduleSettings
from ..core.jobs.schedule import plan_schedule
from ..core.presentation import palette
from ..core.progress import Progress
from ..core.reports.schedule import decision, schedule_report
from ..ui import styles
from ..ui.network_styles import UNUSED_MARK
from ..ui.styles import Mark
from .support import aquifer, common, parameters
from .support.base import WellNetAlgorithm
from .support.inputs import Inputs
from .support.outputs import Outputs
from .support.parameters import Definition

_WELL_STYLE = styles.by_rule(
    ("Sampled more than once", '"samples" > 1', Mark(palette.KEPT, "square", 4)),
    ("Sampled once", '"samples" = 1', Mark(palette.KEPT, size=3.2)),
    ("Not sampled", '"samples" = 0', UNUSED_MARK),
)
_LABELLED_BY_DAYS = styles.labelled(_WELL_STYLE, "days")
_LABELLED_BY_COUNT = styles.labelled(_WELL_STYLE, "samples", skip_zero=True)


class ScheduleAlgorithm(WellNetAlgorithm):
    identifier = "schedule"
    title = "Where and when to sample"
    toolbox_group = "groundwater"
    summary = "Chooses the wells and dates at which samples help a groundwater model most."
    keywords = ("kalman", "timing", "dates", "heads", "transport", "flow model")
    explanation = """
        Chooses the wells and dates for a number of samples, so that the error in modelled heads
        or concentrations is least, averaged over an area and a period. It needs no readings: a
        Kalman filter carries the error through a flow and transport model of the aquifer.

        The aquifer is one confined layer with steady flow. Give measured heads if you have
        any, and the report shows how far the model is from them. Read its checks before you
        trust the schedule.
    """
    settings = ScheduleSettings
    results = {
        "MEAN_VARIANCE": "Mean variance with the samples",
        "MEAN_VARIANCE_UNSAMPLED": "Mean variance without them",
        "HEAD_MISFIT": "Misfit to the measured heads (m)",
    }

    def define_outputs(self) -> list[Definition]:
        return [
            parameters.layer_output(
                "OUTPUT", "Scheduled wells", "Every well, with its samples and their days.", "point"
            ),
            parameters.layer_output(
                "SAMPLES",
                "Samples",
                "A point for each sample, by date.",
                "point",
                optional=True,
                ticked=False,
            ),
            parameters.layer_output(
                "CURVE",
                "Variance in time",
                "The mean variance at each step: with no samples, and before and after its own.",
                "table",
                optional=True,
                ticked=False,
            ),
            parameters.raster_output(
                "VARIANCE",
                "Error variance",
                "Band 1 is the mean over time; then comes each step, just after its samples.",
                optional=True,
            ),
            *aquifer.model_outputs(transport=True),
            common.report(),
        ]

    def perform(self, inputs: Inputs, outputs: Outputs, progress: Progress) -> dict[str, Any]:
        result = plan_schedule(inputs.read(ScheduleSettings), progress)

        outputs.log(*decision(result))
        style = _LABELLED_BY_DAYS if result.is_short else _LABELLED_BY_COUNT
        outputs.annotated("OUTPUT", result.well_columns, style)
        outputs.annotated(
            "SAMPLES", result.sample_columns, styles.by_value("day"), result.sample_rows
        )
        outputs.table("CURVE", result.curve_columns)
        ramp = styles.raster_ramp(palette.UNCERTAINTY_RAMP)
        aquifer.write_maps(inputs, outputs, "VARIANCE", result.variance_rasters, ramp)
        aquifer.write_model(inputs, outputs, result.model)
        outputs.report(lambda: schedule_report(result))
        return result.figures
