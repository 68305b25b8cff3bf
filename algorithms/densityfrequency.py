"""`wellnet:densityfrequency`: more wells or more visits."""

from __future__ import annotations

from typing import Any

from ..core.groundwater.filtering.reliability import ZoneSettings
from ..core.groundwater.filtering.visits import MOMENTS
from ..core.jobs.densityfrequency import (
    CELL_LIMITS,
    MOST_ENUMERATED_WELLS,
    DensityFrequencySettings,
    balance_density_and_frequency,
)
from ..core.progress import Progress
from ..ui import palette, styles
from ..ui.network_styles import UNUSED_MARK
from ..ui.reports.densityfrequency import decision, density_frequency_report
from ..ui.styles import Mark
from .support import aquifer, common, parameters
from .support.base import WellNetAlgorithm
from .support.inputs import Inputs
from .support.outputs import Outputs
from .support.parameters import Parameter

_WELL_STYLE = styles.by_rule(
    ("Drill and read", '"drill" = 1', Mark(palette.NEW, "diamond", 4.2)),
    ("Read", '"keep" = 1 AND "drill" = 0', Mark(palette.KEPT, size=3.2)),
    ("Not used", '"keep" = 0', UNUSED_MARK),
)


class DensityFrequency(WellNetAlgorithm):
    identifier = "densityfrequency"
    title = "More wells or more visits"
    toolbox_group = "groundwater"
    explanation = """
        Finds the set of wells, and the number of visits a year, that knows the heads best within
        a budget. The wells are those you have and the places where you could drill.

        The error comes from not knowing the transmissivity, and a Kalman filter finds what each
        alternative leaves of it. The best has the smallest error in the worst-known parts of
        each reliability zone. The aquifer is one confined layer; its storativity decides how long
        a reading stays useful, so give a good value.
    """

    def define_parameters(self) -> list[Parameter]:
        return [
            common.wells(),
            common.id_field(),
            *_budget_parameters(),
            *aquifer.model_parameters(CELL_LIMITS, transport=False, up_front={"STORATIVITY"}),
            *parameters.advanced(
                *_alternative_parameters(), *_zone_parameters(), *_error_parameters()
            ),
            parameters.layer_output(
                "OUTPUT",
                "Head network",
                "Every well: whether to use it and drill it, its cost and how far it helps.",
                "point",
            ),
            parameters.layer_output(
                "ALTERNATIVES",
                "Alternatives",
                "Every alternative that was scored, best first, with its cost and error.",
                "table",
                optional=True,
                ticked=False,
            ),
            parameters.raster_output(
                "STANDARD_ERROR",
                "Error in the head (m)",
                "The standard deviation that the chosen network leaves.",
                optional=True,
            ),
            *aquifer.model_outputs(transport=False),
            common.report(),
        ]

    def define_results(self) -> list[Any]:
        return [
            parameters.number_result("WELL_COUNT", "Wells to read"),
            parameters.number_result("FREQUENCY", "Visits a year"),
            parameters.number_result("COST", "Cost"),
            parameters.number_result("THRESHOLD", "Sum of the zones' thresholds (1/m²)"),
            parameters.number_result("MEAN_SD", "Typical error in the head (m)"),
            parameters.number_result("INFORMATION_DISTANCE", "How far a reading helps (m)"),
        ]

    def perform(self, inputs: Inputs, outputs: Outputs, progress: Progress) -> dict[str, Any]:
        wells, layers = inputs.wells(), aquifer.read_model(inputs)
        zoning = ZoneSettings(
            inputs.shapes("ZONES"),
            inputs.text("ZONE_FIELD"),
            inputs.number("RELIABILITY"),
            inputs.text("RELIABILITY_FIELD"),
        )
        existing, must_keep = inputs.matching("EXISTING"), inputs.matching("MUST_KEEP")
        result = balance_density_and_frequency(
            wells, layers, _settings(inputs), progress, zoning, existing, must_keep
        )

        outputs.log(*decision(result))
        aquifer.warn_of(result.checks, progress)
        outputs.annotated("OUTPUT", result.well_columns, _WELL_STYLE)
        outputs.table("ALTERNATIVES", result.alternative_columns)
        ramp = styles.raster_ramp(palette.UNCERTAINTY_RAMP)
        aquifer.write_maps(inputs, outputs, "STANDARD_ERROR", {"Error": result.error_raster}, ramp)
        aquifer.write_model(inputs, outputs, result.model)
        outputs.report(lambda: density_frequency_report(result))
        return {
            "WELL_COUNT": len(result.best.wells),
            "FREQUENCY": result.best.frequency,
            "COST": result.cost,
            "THRESHOLD": result.scores.threshold(result.best),
            "MEAN_SD": result.scores.mean_error(result.best),
            "INFORMATION_DISTANCE": result.information_distance,
        }


def _settings(inputs: Inputs) -> DensityFrequencySettings:
    return DensityFrequencySettings(
        budget=inputs.number("BUDGET"),
        drilling_cost=inputs.number("DRILLING_COST"),
        visit_cost=inputs.number("VISIT_COST"),
        fixed_cost=inputs.number("FIXED_COST"),
        drilling_cost_field=inputs.text("DRILLING_COST_FIELD"),
        visit_cost_field=inputs.text("VISIT_COST_FIELD"),
        alternative_field=inputs.text("ALTERNATIVE_FIELD"),
        visits_per_year=inputs.text("VISITS_PER_YEAR"),
        years=inputs.integer("YEARS"),
        log_variance=inputs.number("LOG_VARIANCE"),
        correlation_length=inputs.optional_number("CORRELATION_LENGTH"),
        measurement_sd=inputs.number("MEASUREMENT_SD"),
        renewal_days=inputs.optional_number("RENEWAL_DAYS"),
        moment=inputs.choice("MOMENT"),
    )


def _budget_parameters() -> list[Parameter]:
    return [
        parameters.expression(
            "EXISTING",
            "Wells that exist already",
            "An expression that is true for wells that need no drilling, such as "
            "\"status\" = 'existing'.",
        ),
        parameters.number(
            "BUDGET",
            "Budget (money)",
            "For all the years, in the currency of the costs.",
            minimum=0,
        ),
        parameters.number(
            "YEARS", "Period (years)", "The years that the budget covers.", 1, 1, 50, whole=True
        ),
        parameters.number(
            "DRILLING_COST", "Cost of drilling a well (money)", "Paid once.", 0, minimum=0
        ),
        parameters.number(
            "VISIT_COST", "Cost of a visit (money)", "For reading one well once.", 0, minimum=0
        ),
    ]


def _alternative_parameters() -> list[Parameter]:
    return [
        parameters.text(
            "VISITS_PER_YEAR",
            "Frequencies to compare (visits a year)",
            "Whole numbers between commas. All the chosen wells are read on each visit.",
            DensityFrequencySettings.visits_per_year,
        ),
        parameters.field(
            "ALTERNATIVE_FIELD",
            "Alternatives that a well belongs to",
            "Names of well sets, as in A;B;C. Left empty, sets are generated: all of them, if at "
            f"most {MOST_ENUMERATED_WELLS} wells are optional.",
            optional=True,
        ),
        parameters.expression(
            "MUST_KEEP", "Wells that must be read", "They are part of every alternative."
        ),
        parameters.number(
            "FIXED_COST", "Fixed cost (money)", "Paid whatever the network.", 0, minimum=0
        ),
        parameters.field(
            "DRILLING_COST_FIELD",
            "Cost of drilling each well (money)",
            "Overrides the one cost, where it has a value.",
            optional=True,
        ),
        parameters.field(
            "VISIT_COST_FIELD",
            "Cost of a visit to each well (money)",
            "Overrides the one cost, where it has a value.",
            optional=True,
        ),
    ]


def _zone_parameters() -> list[Parameter]:
    return [
        parameters.layer(
            "ZONES",
            "Reliability zones",
            "Polygons that are each judged apart. Left empty, the aquifer is one zone.",
            "polygon",
            optional=True,
        ),
        parameters.field("ZONE_FIELD", "Zone name", "For the report.", "ZONES", optional=True),
        parameters.number(
            "RELIABILITY",
            "Reliability (%)",
            "A zone is judged by the accuracy that this share of it reaches.",
            ZoneSettings.reliability,
            minimum=1,
            maximum=100,
        ),
        parameters.field(
            "RELIABILITY_FIELD",
            "Reliability of each zone (%)",
            "Higher for a sensitive zone, such as 95 against 80.",
            "ZONES",
            optional=True,
        ),
    ]


def _error_parameters() -> list[Parameter]:
    return [
        parameters.number(
            "LOG_VARIANCE",
            "Variance of ln T (no unit)",
            "Of the natural logarithm of transmissivity: 1 is a factor of e either way.",
            DensityFrequencySettings.log_variance,
            minimum=0,
        ),
        parameters.number(
            "CORRELATION_LENGTH",
            "Correlation length of ln T (m)",
            "Where the correlation is 0.37. Left empty, a tenth of the aquifer's size.",
            minimum=0,
            optional=True,
        ),
        parameters.number(
            "MEASUREMENT_SD",
            "Measurement error (m)",
            "A standard deviation, including how far a well can differ from its cell.",
            DensityFrequencySettings.measurement_sd,
            minimum=0,
        ),
        parameters.number(
            "RENEWAL_DAYS",
            "Renewal time of the model's error (days)",
            "The time in which the model takes on the whole error that ln T causes. Left empty, it "
            "is set so that an unmonitored aquifer has just that error.",
            minimum=0,
            optional=True,
        ),
        parameters.choice(
            "MOMENT",
            "When the error is judged",
            "Averaged over time, at its worst just before a visit, or just after one.",
            MOMENTS,
            DensityFrequencySettings.moment,
        ),
    ]
