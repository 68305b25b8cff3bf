"""`wellnet:sizecurve`: accuracy and cost against the number of wells."""

from __future__ import annotations

from typing import Any

from ..core.design.sizes import MOST_SIZES, USUAL_SIZE_COUNT
from ..core.jobs.sizecurve import CurveSettings, size_curve
from ..core.progress import Progress
from ..ui import network_styles
from ..ui.reports.sizecurve import decision, size_curve_report
from .support import common, parameters, variogram
from .support.base import WellNetAlgorithm
from .support.design import design_parameters, read_design
from .support.inputs import Inputs
from .support.outputs import Outputs
from .support.parameters import Parameter


class SizeCurve(WellNetAlgorithm):
    identifier = "sizecurve"
    title = "Size curve"
    toolbox_group = "design"
    explanation = """
        Helps to decide how many wells to keep. It optimises a range of sizes, with the same
        criteria and constraints as 'Reduce network', and suggests one: the knee of the curve, or
        the smallest that stays within a loss that you state.

        With field time or money, it also weighs cost less and more at each size, and marks the
        networks that no other beats on both accuracy and cost.

        Every network is in one layer; filter it by "size" or "network".
    """

    def define_parameters(self) -> list[Parameter]:
        return [
            common.wells(),
            common.value_field(optional=True),
            parameters.number(
                "MAX_LOSS",
                "Acceptable rise of the standard error (%)",
                "The smallest network within it is suggested. Left empty, the knee is.",
                minimum=0,
                optional=True,
            ),
            *parameters.advanced(*_size_parameters()),
            *design_parameters(),
            parameters.layer_output(
                "OUTPUT", "Size curve", "Accuracy and cost, in a row for each network.", "table"
            ),
            parameters.layer_output(
                "SUBSETS",
                "Network of each size",
                "Each well, once for every network that keeps it.",
                "point",
                optional=True,
            ),
            common.report(),
        ]

    def define_results(self) -> list[Any]:
        return [
            parameters.number_result("SUGGESTED_COUNT", "Suggested number of wells"),
            parameters.number_result("MEAN_VARIANCE", "Mean kriging variance at that size"),
            parameters.number_result("MEAN_VARIANCE_FULL", "The same for the full network"),
            variogram.variogram_result(),
        ]

    def perform(self, inputs: Inputs, outputs: Outputs, progress: Progress) -> dict[str, Any]:
        wells = inputs.wells()
        settings = CurveSettings(
            sizes=inputs.text("SIZES"),
            min_count=inputs.optional_integer("MIN_COUNT"),
            max_count=inputs.optional_integer("MAX_COUNT"),
            size_count=inputs.integer("SIZE_COUNT"),
            max_loss=inputs.optional_number("MAX_LOSS"),
        )
        result = size_curve(wells, read_design(inputs), settings, progress)

        outputs.log(*decision(result))
        outputs.table("OUTPUT", result.columns())
        rows, columns = result.subset_rows()
        outputs.annotated("SUBSETS", columns, network_styles.networks_by_size(), rows)
        outputs.report(lambda: size_curve_report(result), {"variogram": result.study.variogram})
        figures = {name.upper(): value for name, value in result.figures.items()}
        return {**figures, "VARIOGRAM": result.study.variogram}


def _size_parameters() -> list[Parameter]:
    return [
        parameters.number(
            "MIN_COUNT",
            "Smallest size",
            "Left empty: a tenth of the largest.",
            minimum=1,
            optional=True,
            whole=True,
        ),
        parameters.number(
            "MAX_COUNT",
            "Largest size",
            "Left empty: all the wells.",
            minimum=1,
            optional=True,
            whole=True,
        ),
        parameters.number(
            "SIZE_COUNT",
            "Number of sizes",
            "They lie closer together at the small end, where the curve bends.",
            default=USUAL_SIZE_COUNT,
            minimum=2,
            maximum=MOST_SIZES,
            whole=True,
        ),
        parameters.text(
            "SIZES", "Sizes to try", "A list such as 50; 100; 150, instead of the three above."
        ),
    ]
