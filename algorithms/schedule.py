"""`wellnet:schedule`: where and when to sample."""

from __future__ import annotations

from typing import Any

from ..core.jobs.schedule import (
    CELL_LIMITS,
    MOST_CANDIDATES,
    MOST_SAMPLES,
    MOST_STEPS,
    VARIABLES,
    ScheduleSettings,
    plan_schedule,
)
from ..core.progress import Progress
from ..core.search.settings import EFFORTS, SearchSettings
from ..ui import palette, styles
from ..ui.network_styles import UNUSED_MARK
from ..ui.reports.schedule import decision, schedule_report
from ..ui.styles import Mark
from .support import aquifer, common, parameters
from .support.base import WellNetAlgorithm
from .support.inputs import Inputs
from .support.outputs import Outputs
from .support.parameters import Parameter

_WELL_STYLE = styles.by_rule(
    ("Sampled more than once", '"samples" > 1', Mark(palette.KEPT, "square", 4)),
    ("Sampled once", '"samples" = 1', Mark(palette.KEPT, size=3.2)),
    ("Not sampled", '"samples" = 0', UNUSED_MARK),
)
_UP_FRONT = {"STORATIVITY", "FIXED_CONCENTRATIONS", "CONCENTRATION_FIELD"}
_UNIT = "m, or concentration"


class Schedule(WellNetAlgorithm):
    identifier = "schedule"
    title = "Where and when to sample"
    toolbox_group = "groundwater"
    explanation = """
        Chooses the wells and dates for a number of samples, so that the error in modelled heads
        or concentrations is least, averaged over an area and a period. It needs no readings: a
        Kalman filter carries the error through a flow and transport model of the aquifer.

        The aquifer is one confined layer with steady flow. Check the modelled heads, and the
        report's checks, before you trust the schedule.
    """

    def define_parameters(self) -> list[Parameter]:
        return [
            common.wells(),
            common.id_field(),
            parameters.choice(
                "VARIABLE", "What is sampled", "Water levels or a solute.", VARIABLES, "head"
            ),
            parameters.number(
                "SAMPLE_COUNT",
                "Number of samples",
                "In all. A sample is one well on one date.",
                minimum=1,
                maximum=MOST_SAMPLES,
                whole=True,
            ),
            parameters.number(
                "DURATION_DAYS", "Period (days)", "The time over which accuracy matters.", minimum=0
            ),
            *aquifer.model_parameters(CELL_LIMITS, transport=True, up_front=_UP_FRONT),
            *parameters.advanced(*_design_parameters(), *_error_parameters(), common.seed()),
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

    def define_results(self) -> list[Any]:
        return [
            parameters.number_result("MEAN_VARIANCE", "Mean variance with the samples"),
            parameters.number_result("MEAN_VARIANCE_UNSAMPLED", "Mean variance without them"),
        ]

    def perform(self, inputs: Inputs, outputs: Outputs, progress: Progress) -> dict[str, Any]:
        settings = ScheduleSettings(
            sample_count=inputs.integer("SAMPLE_COUNT"),
            duration_days=inputs.number("DURATION_DAYS"),
            variable=inputs.choice("VARIABLE"),
            steps=inputs.integer("STEPS"),
            initial_sd=inputs.number("INITIAL_SD"),
            boundary_sd=inputs.optional_number("BOUNDARY_SD"),
            model_sd=inputs.optional_number("MODEL_SD"),
            measurement_sd=inputs.optional_number("MEASUREMENT_SD"),
            correlation_length=inputs.optional_number("CORRELATION_LENGTH"),
            background_percent=inputs.number("BACKGROUND_PERCENT"),
            start_date=inputs.text("START_DATE"),
            search=SearchSettings(inputs.choice("EFFORT"), inputs.integer("SEED")),
        )
        wells, layers = inputs.wells(), aquifer.read_model(inputs)
        result = plan_schedule(wells, layers, settings, progress, inputs.shapes("AREA"))

        outputs.log(*decision(result))
        aquifer.warn_of(result.checks, progress)
        outputs.annotated("OUTPUT", result.well_columns, styles.labelled(_WELL_STYLE, "days"))
        outputs.annotated(
            "SAMPLES", result.sample_columns, styles.by_value("day"), result.sample_rows
        )
        outputs.table("CURVE", result.curve_columns)
        ramp = styles.raster_ramp(palette.UNCERTAINTY_RAMP)
        aquifer.write_maps(inputs, outputs, "VARIANCE", result.variance_rasters, ramp)
        aquifer.write_model(inputs, outputs, result.model)
        outputs.report(lambda: schedule_report(result))
        return {
            "MEAN_VARIANCE": result.mean_variance,
            "MEAN_VARIANCE_UNSAMPLED": result.mean_variance_unsampled,
        }


def _design_parameters() -> list[Parameter]:
    return [
        parameters.layer(
            "AREA",
            "Where accuracy matters",
            "Polygons, such as a well field. Left empty, the whole aquifer.",
            "polygon",
            optional=True,
        ),
        parameters.number(
            "STEPS",
            "Time steps",
            "The period is cut into equal steps, and samples can be taken as each begins. Wells "
            f"times steps may come to {MOST_CANDIDATES:,}.",
            ScheduleSettings.steps,
            minimum=1,
            maximum=MOST_STEPS,
            whole=True,
        ),
        parameters.text(
            "START_DATE", "Date of day 0", "As 2030-04-01. With it, each sample gets a date."
        ),
        parameters.choice(
            "EFFORT",
            "Search effort",
            "More effort can find a better schedule.",
            EFFORTS,
            "standard",
        ),
    ]


def _error_parameters() -> list[Parameter]:
    optional_errors = (
        (
            "BOUNDARY_SD",
            f"Error of the fixed values ({_UNIT})",
            "The standard deviation of the fixed heads or concentrations, which does not change "
            "with time. Left empty, the error at the start.",
        ),
        (
            "MODEL_SD",
            f"Error that the model adds over the period ({_UNIT})",
            "The standard deviation that would build up if flow carried none away. The larger it "
            "is, the more the samples spread over time. Left empty, the error at the start.",
        ),
        (
            "MEASUREMENT_SD",
            f"Measurement error ({_UNIT})",
            "A standard deviation, including how far a well can differ from its cell. Left empty, "
            "a tenth of the error at the start.",
        ),
        (
            "CORRELATION_LENGTH",
            "Correlation length of the errors (m)",
            "The distance at which the correlation is 0.37; 0 for none. Left empty, a quarter of "
            "the aquifer's size.",
        ),
    )
    return [
        parameters.number(
            "INITIAL_SD",
            f"Error at the start ({_UNIT})",
            "How well the state is known on day 0, as a standard deviation. Only the ratios of the "
            "errors affect the schedule.",
            ScheduleSettings.initial_sd,
            minimum=0,
        ),
        *(parameters.number(*texts, minimum=0, optional=True) for texts in optional_errors),
        parameters.number(
            "BACKGROUND_PERCENT",
            "Error outside the plume (% of that at its peak)",
            "With a source of solute, the model's errors follow its plume down to this share. "
            "100 makes them the same everywhere.",
            ScheduleSettings.background_percent,
            minimum=0,
            maximum=100,
        ),
    ]
