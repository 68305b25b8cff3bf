"""`wellnet:crossvalidate`: predict each well from all the others."""

from __future__ import annotations

from typing import Any

from ..core.jobs.crossvalidate import CrossValidationSettings, cross_validate_wells
from ..core.progress import Progress
from ..ui import palette, styles
from ..ui.reports.crossvalidate import cross_validation_report, decision
from .support import common, parameters, variogram
from .support.base import WellNetAlgorithm
from .support.inputs import Inputs
from .support.outputs import Outputs
from .support.parameters import Parameter


class CrossValidate(WellNetAlgorithm):
    identifier = "crossvalidate"
    title = "Cross-validate"
    toolbox_group = "geostatistics"
    explanation = """
        Leaves out each well in turn and predicts it from all the others. This tests a variogram,
        and finds wells that disagree with their neighbours.

        It adds loo_pred (the prediction), loo_var (its variance) and loo_z (measured minus
        predicted, in standard errors). With a transform, the last two are on its scale.

        A Z_RMS near 1 means that the stated errors are realistic; well above 1, they are too small.
    """

    def define_parameters(self) -> list[Parameter]:
        return [
            common.wells(),
            common.value_field(),
            common.id_field(),
            variogram.variogram_parameter(),
            *parameters.advanced(variogram.error_field(), *common.reading_rules()),
            parameters.layer_output(
                "OUTPUT",
                "Cross-validated wells",
                "Every well, with its prediction, variance and z-score.",
                "point",
                optional=True,
            ),
            common.report(),
        ]

    def define_results(self) -> list[Any]:
        return [
            *variogram.validation_results(),
            parameters.number_result("MEAN_ERROR", "Mean of measured minus predicted"),
            variogram.variogram_result(),
        ]

    def perform(self, inputs: Inputs, outputs: Outputs, progress: Progress) -> dict[str, Any]:
        settings = CrossValidationSettings(
            inputs.text("VALUE_FIELD"), inputs.text("VARIOGRAM"), inputs.text("ERROR_FIELD")
        )
        result = cross_validate_wells(inputs.wells(), settings, progress)

        outputs.log(*decision(result))
        outputs.annotated("OUTPUT", result.columns, _z_score_style())
        outputs.report(lambda: cross_validation_report(result), {"variogram": result.model.text})
        return {
            "RMSE": result.validation.rmse,
            "Z_RMS": result.validation.z_rms,
            "MEAN_ERROR": result.validation.mean_error,
            "VARIOGRAM": result.model.text,
        }


def _z_score_style() -> styles.Style:
    return styles.by_rule(
        (
            "Far above its neighbours (z > 3)",
            '"loo_z" > 3',
            styles.Mark(palette.VERMILION, "triangle", 4.4),
        ),
        (
            "Far below its neighbours (z < −3)",
            '"loo_z" < -3',
            styles.Mark(palette.BLUE, "diamond", 4.4),
        ),
        (
            "Above (z 2 to 3)",
            '"loo_z" > 2 AND "loo_z" <= 3',
            styles.Mark(palette.ORANGE, "triangle", 3.4),
        ),
        (
            "Below (z −3 to −2)",
            '"loo_z" < -2 AND "loo_z" >= -3',
            styles.Mark(palette.SKY, "diamond", 3.4),
        ),
        ("As predicted", 'abs("loo_z") <= 2', styles.Mark(palette.GREY, size=2.2)),
        ("Not tested", '"loo_z" IS NULL', styles.Mark(palette.GREY, size=2, hollow=True)),
    )
