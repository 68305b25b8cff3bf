"""`wellnet:tracertest`: where to sample a tracer test, and from when."""

from __future__ import annotations

from typing import Any

from ..core.groundwater.tracer.design import CRITERIA
from ..core.groundwater.tracer.sensitivity import ESTIMABLE
from ..core.groundwater.tracer.settings import MOST_DATES, MOST_DRAWS, SCALINGS, TracerTestSettings
from ..core.jobs.tracertest import CELL_LIMITS, design_tracer_test
from ..core.progress import Progress
from ..ui import palette, styles
from ..ui.network_styles import UNUSED_MARK
from ..ui.reports.tracertest import decision, tracer_test_report
from ..ui.styles import Mark
from .support import aquifer, common, parameters
from .support.base import WellNetAlgorithm
from .support.inputs import Inputs
from .support.outputs import Outputs
from .support.parameters import Parameter

_SITE_STYLE = styles.by_rule(
    ("Sampler (day of start)", '"keep" = 1', Mark(palette.KEPT, size=3.4)),
    ("Chosen on other aquifers", '"keep" = 0 AND "chosen_pct" > 0', Mark(palette.SKY, "triangle")),
    ("Not used", '"keep" = 0 AND coalesce("chosen_pct", 0) = 0', UNUSED_MARK),
)


class TracerTest(WellNetAlgorithm):
    identifier = "tracertest"
    title = "Sampling a tracer test"
    toolbox_group = "groundwater"
    explanation = """
        Chooses where to put samplers, and when to start each, so that a tracer test says most
        about conductivity, dispersivity and retardation within a budget. It also gives the error
        to expect in each parameter, and tries the design on aquifers that differ from your guess.

        The wells are switched on at day 0 and run throughout. The tracer comes from a well with
        a negative rate and an injected concentration. Once started, a site is sampled on every
        date to the end. Check the modelled plume before you trust the design.
    """

    def define_parameters(self) -> list[Parameter]:
        up_front = {
            "PUMPING",
            "RATE_FIELD",
            "INJECTED_FIELD",
            "POROSITY",
            "LONGITUDINAL_DISPERSIVITY",
        }
        return [
            *aquifer.model_parameters(CELL_LIMITS, transport=True, up_front=up_front),
            *_test_parameters(),
            *parameters.advanced(*_goal_parameters(), *_site_parameters(), *_draw_parameters()),
            parameters.layer_output(
                "OUTPUT",
                "Sampler sites",
                "Every site: whether to use it, from which day, and how often other aquifers do.",
                "point",
            ),
            parameters.layer_output(
                "PARAMETER_ERRORS",
                "Expected errors",
                "The standard error of each parameter in each zone.",
                "table",
                optional=True,
                ticked=False,
            ),
            parameters.layer_output(
                "CURVE",
                "Budget curve",
                "The best design for a quarter of the budget up to twice it.",
                "table",
                optional=True,
                ticked=False,
            ),
            parameters.raster_output(
                "INFORMATION_MAP",
                "Information",
                "The weighted sum of squared sensitivities over all dates, in every cell.",
                optional=True,
            ),
            *aquifer.model_outputs(transport=True),
            common.report(),
        ]

    def define_results(self) -> list[Any]:
        return [
            parameters.number_result("SITE_COUNT", "Samplers"),
            parameters.number_result("SAMPLE_COUNT", "Samples"),
            parameters.number_result("COST", "Cost"),
            parameters.number_result("INFORMATION", "Information of the design"),
            parameters.number_result("MEAN_LOSS", "Mean loss on other aquifers (%)"),
        ]

    def perform(self, inputs: Inputs, outputs: Outputs, progress: Progress) -> dict[str, Any]:
        sites = inputs.wells() if inputs.is_given("INPUT") else None
        result = design_tracer_test(sites, aquifer.read_model(inputs), _settings(inputs), progress)

        outputs.log(*decision(result))
        aquifer.warn_of(result.checks, progress)
        style = styles.labelled(_SITE_STYLE, "start_day")
        if sites is None:
            outputs.points("OUTPUT", result.sites.xy, result.named_site_columns, style)
        else:
            outputs.annotated("OUTPUT", result.site_columns, style)
        outputs.table("PARAMETER_ERRORS", result.error_columns)
        outputs.table("CURVE", result.curve_columns)
        information = {"Information": result.information_raster}
        ramp = styles.raster_ramp(palette.UNCERTAINTY_RAMP)
        aquifer.write_maps(inputs, outputs, "INFORMATION_MAP", information, ramp)
        aquifer.write_model(inputs, outputs, result.model)
        outputs.report(lambda: tracer_test_report(result))
        return {
            "SITE_COUNT": len(result.chosen),
            "SAMPLE_COUNT": result.sample_count,
            "COST": result.cost,
            "INFORMATION": result.information,
            "MEAN_LOSS": 100 * result.mean_loss,
        }


def _settings(inputs: Inputs) -> TracerTestSettings:
    return TracerTestSettings(
        budget=inputs.number("BUDGET"),
        duration_days=inputs.number("DURATION_DAYS"),
        installation_cost=aquifer.required_number(inputs, "INSTALLATION_COST"),
        sample_cost=aquifer.required_number(inputs, "SAMPLE_COST"),
        injection_days=inputs.optional_number("INJECTION_DAYS"),
        steps=inputs.integer("STEPS"),
        estimate=inputs.text("ESTIMATE"),
        zone_field=inputs.text("ZONE_FIELD"),
        criterion=inputs.choice("CRITERION"),
        scaling=inputs.choice("SCALING"),
        measurement_sd=inputs.optional_number("MEASUREMENT_SD"),
        min_distance=inputs.optional_number("MIN_DISTANCE"),
        every_zone=inputs.flag("EVERY_ZONE"),
        installation_cost_field=inputs.text("INSTALLATION_COST_FIELD"),
        line_field=inputs.text("LINE_FIELD"),
        line_cost=inputs.number("LINE_COST"),
        draws=inputs.integer("DRAWS"),
        range_factor=inputs.number("RANGE_FACTOR"),
        seed=inputs.integer("SEED"),
    )


def _test_parameters() -> list[Parameter]:
    return [
        parameters.number(
            "DURATION_DAYS", "Length of the test (days)", "The last samples end it.", minimum=0
        ),
        parameters.number("BUDGET", "Budget (money)", "For samplers and samples.", minimum=0),
        parameters.number(
            "INSTALLATION_COST",
            "Cost of a sampler (money)",
            "Needed. Paid once for a site.",
            minimum=0,
            optional=True,
        ),
        parameters.number(
            "SAMPLE_COST",
            "Cost of a sample (money)",
            "Needed. Taking and analysing it.",
            minimum=0,
            optional=True,
        ),
        parameters.choice(
            "CRITERION",
            "Criterion",
            "'information' finds the largest sum of squared sensitivities exactly, but can leave "
            "a parameter undetermined. 'd-optimal' minimises the joint uncertainty of the "
            "parameters, and 'a-optimal' their mean variance.",
            CRITERIA,
            TracerTestSettings.criterion,
        ),
    ]


def _goal_parameters() -> list[Parameter]:
    return [
        parameters.number(
            "INJECTION_DAYS",
            "Length of the tracer injection (days)",
            "After it the wells inject clean water. Left empty, a tenth of the test.",
            minimum=0,
            optional=True,
        ),
        parameters.text(
            "ESTIMATE",
            "Parameters to estimate",
            f"Between commas, from: {', '.join(ESTIMABLE)}. A weight can follow, as in porosity=2.",
            TracerTestSettings.estimate,
        ),
        parameters.field(
            "ZONE_FIELD",
            "Parameter zone",
            "Each parameter is estimated apart for each value of this field of the aquifer.",
            "AQUIFER",
            optional=True,
        ),
        parameters.choice(
            "SCALING",
            "Sensitivity to",
            "The logarithm of each parameter makes them comparable; 'absolute' needs weights.",
            SCALINGS,
            TracerTestSettings.scaling,
        ),
        parameters.number(
            "STEPS",
            "Sampling dates",
            "Evenly spaced over the test.",
            TracerTestSettings.steps,
            minimum=1,
            maximum=MOST_DATES,
            whole=True,
        ),
        parameters.number(
            "MEASUREMENT_SD",
            "Measurement error (concentration)",
            "A standard deviation. Left empty, about 2% of the highest concentration at any site.",
            minimum=0,
            optional=True,
        ),
    ]


def _site_parameters() -> list[Parameter]:
    return [
        parameters.layer(
            "INPUT",
            "Possible sites",
            "Left empty, a lattice over the part of the aquifer that the tracer reaches.",
            "point",
            optional=True,
        ),
        common.id_field(),
        parameters.number(
            "MIN_DISTANCE",
            "Least distance from the source (m)",
            "Close to the source the model is poor and estimates are unstable. Left empty, three "
            "cells.",
            minimum=0,
            optional=True,
        ),
        parameters.flag("EVERY_ZONE", "A site in every zone", "Of the parameter zones; up to six."),
        parameters.field(
            "INSTALLATION_COST_FIELD",
            "Cost of each sampler (money)",
            "Overrides the one cost, where it has a value.",
            optional=True,
        ),
        parameters.field(
            "LINE_FIELD",
            "Multilevel line of each site",
            "Sites with the same value are ports on one borehole or fence, and share its cost.",
            optional=True,
        ),
        parameters.number(
            "LINE_COST",
            "Cost of a line (money)",
            "Paid once for each line that is used. A site without a line is a line of its own.",
            TracerTestSettings.line_cost,
            minimum=0,
        ),
    ]


def _draw_parameters() -> list[Parameter]:
    return [
        parameters.number(
            "DRAWS",
            "Other aquifers to try",
            "The design is made again for each, which takes most of the time. 0 skips the test.",
            TracerTestSettings.draws,
            minimum=0,
            maximum=MOST_DRAWS,
            whole=True,
        ),
        parameters.number(
            "RANGE_FACTOR",
            "Range of the parameters (factor)",
            "Each is drawn between its value divided by this and its value times this.",
            TracerTestSettings.range_factor,
            minimum=1,
        ),
        common.seed(),
    ]
