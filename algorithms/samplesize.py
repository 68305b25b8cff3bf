"""`wellnet:samplesize`: how many wells the mean takes."""

from __future__ import annotations

from typing import Any

from ..core.jobs.samplesize import DEFAULT_CONFIDENCE, SampleSizeSettings, sample_size
from ..core.progress import Progress
from ..ui.reports.samplesize import decision, sample_size_report
from .support import common, parameters
from .support.base import WellNetAlgorithm
from .support.inputs import Inputs
from .support.outputs import Outputs
from .support.parameters import Parameter


class SampleSize(WellNetAlgorithm):
    identifier = "samplesize"
    title = "Wells needed for the mean"
    toolbox_group = "design"
    explanation = """
        Finds how many wells it takes to estimate the network's mean to within an acceptable
        error. Give wells and a value field, or type the variance and the number of wells.

        The formula assumes wells drawn at random, and takes no account of where they are. Use it
        for a first idea, and the size curve for the accuracy of a map.
    """

    def define_parameters(self) -> list[Parameter]:
        return [
            parameters.layer(
                "INPUT",
                "Wells",
                "The full network. Use the campaign whose values vary most.",
                "point",
                optional=True,
            ),
            parameters.field(
                "VALUE_FIELD",
                "Measured value (or give the variance)",
                "The level or concentration at each well, whose variance sets the sample size.",
                optional=True,
            ),
            parameters.number(
                "MARGIN",
                "Acceptable error of the mean",
                "Plus or minus, in the unit of the values.",
                minimum=0,
            ),
            parameters.number(
                "CONFIDENCE",
                "Confidence (%)",
                "How often the mean is to fall within that error.",
                DEFAULT_CONFIDENCE,
                minimum=50,
                maximum=99.999,
            ),
            *parameters.advanced(
                parameters.number(
                    "VARIANCE",
                    "Variance of the values",
                    "The square of their standard deviation. It replaces that of the value field.",
                    minimum=0,
                    optional=True,
                ),
                parameters.number(
                    "WELL_COUNT",
                    "Wells in the full network",
                    "It replaces the number of wells in the layer.",
                    minimum=1,
                    optional=True,
                    whole=True,
                ),
                common.id_field(),
                *common.reading_rules(),
            ),
            common.report(),
        ]

    def define_results(self) -> list[Any]:
        return [
            parameters.number_result("SAMPLE_SIZE", "Wells needed, to the nearest whole number"),
            parameters.number_result("ACHIEVED_MARGIN", "Error of the mean with that many wells"),
        ]

    def perform(self, inputs: Inputs, outputs: Outputs, progress: Progress) -> dict[str, Any]:
        settings = SampleSizeSettings(
            margin=inputs.number("MARGIN"),
            value_field=inputs.text("VALUE_FIELD"),
            confidence=inputs.number("CONFIDENCE"),
            variance=inputs.optional_number("VARIANCE"),
            well_count=inputs.optional_integer("WELL_COUNT"),
        )
        wells = inputs.wells() if inputs.is_given("INPUT") else None
        result = sample_size(wells, settings, progress)

        outputs.log(*decision(result))
        outputs.report(lambda: sample_size_report(result))
        return {"SAMPLE_SIZE": result.count, "ACHIEVED_MARGIN": result.margin_at(result.count)}
