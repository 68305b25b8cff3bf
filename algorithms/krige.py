"""`wellnet:krige`: map the values and their standard error."""

from __future__ import annotations

from typing import Any, cast

import numpy as np

from ..core.arrays import Floats
from ..core.errors import InputError
from ..core.jobs.krige import KrigingSettings, krige
from ..core.progress import Progress
from ..core.space.projection import Projection
from ..ui import palette, styles
from ..ui.reports.krige import decision, kriging_report
from .support import common, parameters, variogram
from .support.base import WellNetAlgorithm
from .support.inputs import Inputs
from .support.outputs import Outputs
from .support.parameters import Parameter
from .support.targets import area_parameter


class Krige(WellNetAlgorithm):
    identifier = "krige"
    title = "Krige"
    toolbox_group = "geostatistics"
    explanation = """
        Maps the values between the wells, with the standard error of every cell. All wells with a
        value are used for each cell. The rasters are in the CRS of the wells.

        With a log or normal-score variogram, the estimate is the median and its standard error is
        in the values' own unit. With an indicator, it is the chance of exceeding the cut-off.
    """

    def define_parameters(self) -> list[Parameter]:
        return [
            common.wells(),
            common.value_field(),
            area_parameter(),
            variogram.cell_size(),
            variogram.variogram_parameter(),
            *parameters.advanced(
                common.id_field(),
                parameters.number(
                    "BLOCK_SIZE",
                    "Block size (m)",
                    "Estimates the mean over a square of this side around each cell's centre, "
                    "which is more certain than the value at a point. 0 is point kriging.",
                    default=0,
                    minimum=0,
                ),
                parameters.layer(
                    "TARGETS",
                    "Points to estimate as well",
                    "Places such as receptors or planned wells. They go to 'Estimates at points'.",
                    "point",
                    optional=True,
                ),
                variogram.error_field(),
                *common.reading_rules(),
            ),
            parameters.raster_output("OUTPUT", "Kriged estimate", "The estimate in each cell."),
            parameters.raster_output(
                "STANDARD_ERROR",
                "Standard error",
                "The standard error of each cell's estimate, in the same unit.",
                optional=True,
            ),
            parameters.layer_output(
                "PREDICTIONS",
                "Estimates at points",
                "The points to estimate, with pred and its standard error pred_sd.",
                "point",
                optional=True,
                ticked=False,
            ),
            common.report(),
        ]

    def define_results(self) -> list[Any]:
        return [
            parameters.number_result("MEAN_VARIANCE", "Mean kriging variance over the cells"),
            variogram.variogram_result(),
        ]

    def perform(self, inputs: Inputs, outputs: Outputs, progress: Progress) -> dict[str, Any]:
        if inputs.is_given("TARGETS") != outputs.wanted("PREDICTIONS"):
            raise InputError(
                f"'{inputs.label('TARGETS')}' and '{inputs.label('PREDICTIONS')}' go together.",
                "Give both, or neither.",
            )
        wells = inputs.wells()
        settings = KrigingSettings(
            value_field=inputs.text("VALUE_FIELD"),
            variogram=inputs.text("VARIOGRAM"),
            error_field=inputs.text("ERROR_FIELD"),
            area=inputs.shapes("AREA"),
            targets=inputs.shapes("TARGETS"),
            cell_size=inputs.optional_number("CELL_SIZE"),
            block_size=inputs.number("BLOCK_SIZE"),
        )
        result = krige(wells, cast(Projection, inputs.projection), settings, progress)

        outputs.log(*decision(result))
        outputs.raster("OUTPUT", result.estimate, styles.raster_ramp())
        error_style = styles.raster_ramp(palette.UNCERTAINTY_RAMP)
        outputs.raster("STANDARD_ERROR", result.standard_error, error_style)
        if settings.targets is not None:
            style = _point_style(result.at_cells.value)
            outputs.annotated("PREDICTIONS", result.target_columns, style, source="TARGETS")
        details = {"variogram": result.model.text, "cell_size": result.cells.size}
        outputs.report(lambda: kriging_report(result), details)
        return {"MEAN_VARIANCE": result.mean_variance, "VARIOGRAM": result.model.text}


def _point_style(mapped: Floats) -> styles.Style:
    """Even classes over the raster's range, so that a colour means the same in both."""
    edges = np.linspace(mapped.min(), mapped.max(), len(palette.VALUE_RAMP) + 1)
    return styles.by_value("pred", breaks=edges[1:-1].tolist())
