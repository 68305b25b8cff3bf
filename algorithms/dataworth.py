"""`wellnet:dataworth`: the wells that tell most about the forecasts of a PEST model."""

from __future__ import annotations

from typing import Any

from ..core.jobs.dataworth import weigh_data_worth
from ..core.progress import Progress
from ..core.reports.dataworth import data_worth_report, decision
from ..core.worth.settings import DataWorthSettings
from ..ui import network_styles
from .support import common, parameters
from .support.base import WellNetAlgorithm
from .support.inputs import Inputs
from .support.outputs import Outputs
from .support.parameters import Definition


class DataWorthAlgorithm(WellNetAlgorithm):
    identifier = "dataworth"
    title = "Data worth from a PEST model"
    toolbox_group = "groundwater"
    summary = "Chooses and ranks the wells that make your own model's forecasts most certain."
    keywords = ("pest", "modflow", "jacobian", "ensemble", "forecast", "fosm", "uncertainty")
    explanation = """
        Chooses the wells that make the forecasts of your own model most certain, and says what
        each well is worth. It reads what PEST or PEST++ left behind, and never runs the model.

        Give a Jacobian with its control file, or an ensemble of simulated observations. Every
        well and forecast must be an observation in it; a weight of zero will do.

        Weighted observations count as already made, unless they belong to wells of the layer.
        So a layer of candidates extends the network, and a layer of existing wells prunes it.

        For an ensemble, the gain is stated on members that the choice did not see.

        Under Advanced are the prior covariance, protected wells, spacing, and field time and
        money, as a cost or a budget.
    """
    settings = DataWorthSettings
    results = {
        "KEPT_COUNT": "Number of wells kept",
        "FORECAST_VARIANCE": "Forecast variance with the kept wells (of several: the share left)",
        "FORECAST_VARIANCE_FULL": "The same with all wells of the layer",
        "FORECAST_VARIANCE_BASE": "The same with only the observations already made",
        "FORECAST_VARIANCE_PRIOR": "The same with no observation",
        "TRAVEL_MINUTES": "Travel time of a round (minutes)",
        "TOTAL_MINUTES": "Travel and measuring time of a round (minutes)",
        "MONEY": "Cost of a round",
    }

    def define_outputs(self) -> list[Definition]:
        return [
            parameters.layer_output(
                "OUTPUT",
                "Ranked wells",
                "Every well as it came in, with keep, rank, reason, and its worth alone "
                "(alone_pct) and beside the kept wells (unique_pct).",
                "point",
            ),
            common.kept_output(),
            parameters.layer_output(
                "WORTH",
                "Worth for each forecast",
                "A row for each well and forecast, with alone_pct and unique_pct.",
                "table",
                optional=True,
            ),
            parameters.layer_output(
                "VARIANCES",
                "Variance of each forecast",
                "In the prior, with the observations already made, and with the protected, the "
                "kept and all wells.",
                "table",
                optional=True,
                ticked=False,
            ),
            common.route_output(ticked=False),
            common.report(),
        ]

    def perform(self, inputs: Inputs, outputs: Outputs, progress: Progress) -> dict[str, Any]:
        result = weigh_data_worth(inputs.read(DataWorthSettings), progress)
        columns, wells = result.columns(), result.evidence.wells
        style = network_styles.wells_by_worth(
            any(result.rules.protected), bool(len(wells.idle_rows)), 100 * result.best_alone_share
        )
        outputs.annotated("OUTPUT", columns, style)
        common.write_kept(outputs, columns, result.kept_rows)
        outputs.table("WORTH", result.worth_columns())
        outputs.table("VARIANCES", result.forecast_columns())
        common.write_route(outputs, result.itinerary)
        outputs.report(lambda: data_worth_report(result, progress.quiet()))
        outputs.log(*decision(result))
        return result.figures
