"""`wellnet:reducecampaigns`: one network for campaigns that each had their own wells."""

from __future__ import annotations

from typing import Any

from ..core.campaigns.fitting import USUAL_COUNT
from ..core.jobs.reducecampaigns import METHODS, CampaignSettings, reduce_over_campaigns
from ..core.progress import Progress
from ..ui import network_styles
from ..ui.reports.reducecampaigns import campaign_report, decision
from .support import common, measurements, parameters
from .support.base import WellNetAlgorithm
from .support.design import must_keep
from .support.inputs import Inputs
from .support.outputs import Outputs
from .support.parameters import Parameter
from .support.search import read_search, search_parameters
from .support.targets import area_parameter, read_target_settings, target_parameters


class ReduceCampaigns(WellNetAlgorithm):
    identifier = "reducecampaigns"
    title = "Reduce network over campaigns"
    toolbox_group = "records"
    explanation = """
        Chooses the wells to keep from a record in which each campaign sampled other wells.

        Every campaign gets its own variogram. The network is designed on a few representative
        campaigns, and tested on those left out. Each well gets a rank, and the number of
        campaigns that chose it.

        For field cost, strata or separate aquifers, use 'Reduce network'.
    """

    def define_parameters(self) -> list[Parameter]:
        return [
            common.wells(),
            common.id_field(),
            *measurements.measurement_parameters(optional=False),
            parameters.number(
                "KEEP_COUNT",
                "Wells to keep",
                "Protected wells count toward it.",
                minimum=1,
                whole=True,
            ),
            area_parameter(),
            must_keep(),
            *parameters.advanced(
                *_campaign_parameters(),
                measurements.standard_parameter(),
                measurements.protect_flagged_parameter(),
                *search_parameters(),
                *target_parameters(),
                *common.reading_rules(dates=True),
            ),
            *_output_parameters(),
        ]

    def define_results(self) -> list[Any]:
        return [
            parameters.number_result(
                "ERROR_RISE", "Rise in standard error, campaigns left out (%)"
            ),
            parameters.number_result("MAP_DIFFERENCE", "Map difference, campaigns left out (%)"),
        ]

    def perform(self, inputs: Inputs, outputs: Outputs, progress: Progress) -> dict[str, Any]:
        wells = inputs.wells()
        settings = CampaignSettings(
            measurements=measurements.require_measurement_settings(inputs),
            method=inputs.choice("METHOD"),
            campaign_count=inputs.optional_integer("CAMPAIGN_COUNT"),
            targets=read_target_settings(inputs),
            must_keep=inputs.matching("MUST_KEEP"),
            standard=inputs.text("STANDARD"),
            protect_flagged=inputs.flag("PROTECT_FLAGGED"),
            search=read_search(inputs),
        )
        result = reduce_over_campaigns(wells, inputs.integer("KEEP_COUNT"), settings, progress)

        columns, rows = result.columns(), result.kept_rows
        outputs.log(*decision(result))
        has_protected = bool(result.protected.any())
        style = network_styles.ranked_wells(has_protected, result.concerns is not None)
        outputs.annotated("OUTPUT", columns, style)
        kept_columns = {name: column[rows] for name, column in columns.items()}
        outputs.annotated("KEPT", kept_columns, network_styles.kept_wells(), rows)
        outputs.table("CAMPAIGNS", result.campaign_columns())
        outputs.report(lambda: campaign_report(result))
        return {"ERROR_RISE": 100 * result.error_rise, "MAP_DIFFERENCE": 100 * result.difference}


def _campaign_parameters() -> list[Parameter]:
    return [
        parameters.choice(
            "METHOD",
            "Method",
            "'joint' finds the one subset that maps all representative campaigns best. 'vote' "
            "keeps the wells chosen most often, which favours those that were sampled often.",
            METHODS,
            METHODS[0],
        ),
        parameters.number(
            "CAMPAIGN_COUNT",
            "Representative campaigns",
            "For each analyte, the number to design on; the others validate. Left empty: "
            f"{USUAL_COUNT}, or two thirds of the campaigns if that is fewer.",
            minimum=1,
            optional=True,
            whole=True,
        ),
    ]


def _output_parameters() -> list[Parameter]:
    return [
        parameters.layer_output(
            "OUTPUT",
            "Ranked wells",
            "Every well as it came in, with keep, rank, reason, stand_in and its votes.",
            "point",
        ),
        parameters.layer_output(
            "KEPT", "Kept wells", "The kept wells alone.", "point", optional=True, ticked=False
        ),
        parameters.layer_output(
            "CAMPAIGNS",
            "Campaigns",
            "Each campaign's role, variogram and loss.",
            "table",
            optional=True,
            ticked=False,
        ),
        common.report(),
    ]
