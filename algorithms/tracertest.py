"""`wellnet:tracertest`: where to sample a tracer test, and from when."""

from __future__ import annotations

from typing import Any

from ..core.groundwater.tracer.settings import TracerTestSettings
from ..core.jobs.tracertest import design_tracer_test
from ..core.presentation import palette
from ..core.progress import Progress
from ..core.reports.tracertest import decision, tracer_test_report
from ..ui import styles
from ..ui.network_styles import UNUSED_MARK
from ..ui.styles import Mark
from .support import aquifer, common, parameters
from .support.base import WellNetAlgorithm
from .support.inputs import Inputs
from .support.outputs import Outputs
from .support.parameters import Definition

_SITE_STYLE = styles.by_rule(
    ("Sampler (day of start)", '"keep" = 1', Mark(palette.KEPT, size=3.4)),
    ("Chosen on other aquifers", '"keep" = 0 AND "chosen_pct" > 0', Mark(palette.SKY, "triangle")),
    ("Not used", '"keep" = 0 AND coalesce("chosen_pct", 0) = 0', UNUSED_MARK),
)


class TracerTestAlgorithm(WellNetAlgorithm):
    identifier = "tracertest"
    title = "Sampling a tracer test"
    toolbox_group = "groundwater"
    summary = "Chooses where and from when to sample a tracer test."
    keywords = ("tracer", "dispersivity", "sensitivity", "d-optimal", "experiment", "transport")
    explanation = """
        Chooses where to put samplers, and when to start each, so that a tracer test says most
        about conductivity, dispersivity and retardation within a budget. It also gives the error
        to expect in each parameter, and tries the design on aquifers that differ from your guess.

        The wells are switched on at day 0 and run throughout. The tracer comes from a well with
        a negative rate and an injected concentration. Once started, a site is sampled on every
        date to the end. Check the modelled plume before you trust the design.
    """
    settings = TracerTestSettings
    results = {
        "SITE_COUNT": "Samplers",
        "SAMPLE_COUNT": "Samples",
        "COST": "Cost",
        "INFORMATION": "Information of the design",
        "MEAN_LOSS": "Mean loss on other aquifers (%)",
        "HEAD_MISFIT": "Misfit to the measured heads (m)",
    }

    def define_outputs(self) -> list[Definition]:
        return [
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
                "The weighted sum of squared sensitivities over all dates, clear of fixed heads.",
                optional=True,
            ),
            *aquifer.model_outputs(transport=True),
            common.report(),
        ]

    def perform(self, inputs: Inputs, outputs: Outputs, progress: Progress) -> dict[str, Any]:
        result = design_tracer_test(inputs.read(TracerTestSettings), progress)

        outputs.log(*decision(result))
        style = styles.labelled(_SITE_STYLE, "start_day")
        if result.settings.sites is None:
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
        return result.figures
