"""`wellnet:densityfrequency`: more wells or more visits."""

from __future__ import annotations

from typing import Any

from ..core.groundwater.filtering.density_settings import DensityFrequencySettings
from ..core.jobs.densityfrequency import balance_density_and_frequency
from ..core.presentation import palette
from ..core.progress import Progress
from ..core.reports.densityfrequency import decision, density_frequency_report
from ..ui import styles
from ..ui.network_styles import UNUSED_MARK
from ..ui.styles import Mark
from .support import aquifer, common, parameters
from .support.base import WellNetAlgorithm
from .support.inputs import Inputs
from .support.outputs import Outputs
from .support.parameters import Definition

_WELL_STYLE = styles.by_rule(
    ("Drill and read", '"drill" = 1', Mark(palette.NEW, "diamond", 4.2)),
    ("Read", '"keep" = 1 AND "drill" = 0', Mark(palette.KEPT, size=3.2)),
    ("Not used", '"keep" = 0', UNUSED_MARK),
)


class DensityFrequencyAlgorithm(WellNetAlgorithm):
    identifier = "densityfrequency"
    title = "More wells or more visits"
    toolbox_group = "groundwater"
    summary = "Weighs more wells against more visits within a budget."
    keywords = ("density", "frequency", "budget", "heads", "kalman", "flow model")
    explanation = """
        Finds the set of wells, and the number of visits a year, that knows the heads best within
        a budget. The wells are those you have and the places where you could drill.

        A model's error lasts, and only more wells lower it; levels also fluctuate, and more
        visits follow that. A Kalman filter finds what each alternative leaves of both. The best
        has the smallest error in the worst-known parts of each reliability zone.

        Give measured heads, and under Advanced a record of levels, if you have them. They set the
        size of both errors and test the result. Without them the stated error can be many times
        too small. The aquifer is one confined layer.
    """
    settings = DensityFrequencySettings
    results = {
        "WELL_COUNT": "Wells to read",
        "FREQUENCY": "Visits a year",
        "COST": "Cost",
        "THRESHOLD": "Sum of the zones' thresholds (1/m²)",
        "MEAN_SD": "Typical error in the head (m)",
        "INFORMATION_DISTANCE": "How far a reading helps (m)",
        "HEAD_MISFIT": "Misfit to the measured heads (m)",
    }

    def define_outputs(self) -> list[Definition]:
        return [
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

    def perform(self, inputs: Inputs, outputs: Outputs, progress: Progress) -> dict[str, Any]:
        result = balance_density_and_frequency(inputs.read(DensityFrequencySettings), progress)

        outputs.log(*decision(result))
        outputs.annotated("OUTPUT", result.well_columns, _WELL_STYLE)
        outputs.table("ALTERNATIVES", result.alternative_columns)
        ramp = styles.raster_ramp(palette.UNCERTAINTY_RAMP)
        aquifer.write_maps(inputs, outputs, "STANDARD_ERROR", {"Error": result.error_raster}, ramp)
        aquifer.write_model(inputs, outputs, result.model)
        outputs.report(lambda: density_frequency_report(result))
        return result.figures
