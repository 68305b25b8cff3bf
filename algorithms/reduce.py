"""`wellnet:reduce`: choose and rank the wells to keep."""

from __future__ import annotations

from concurrent.futures import ThreadPoolExecutor
from contextlib import nullcontext
from typing import Any

from ..core.design.losses import loss_columns
from ..core.design.tiling import uses_tiles
from ..core.jobs.reduce import ReductionSettings, appraise_reduction, reduce_network
from ..core.progress import Progress
from ..core.reports.reduce import decision, reduction_report
from ..ui import network_styles
from .support import common, parameters
from .support.base import WellNetAlgorithm
from .support.inputs import Inputs
from .support.outputs import Outputs
from .support.parameters import Definition


class ReduceAlgorithm(WellNetAlgorithm):
    identifier = "reduce"
    title = "Reduce network"
    toolbox_group = "design"
    summary = "Chooses and ranks the wells to keep, and says what is lost and saved."
    keywords = (
        "optimise",
        "optimize",
        "prune",
        "redundancy",
        "rank",
        "budget",
        "kriging",
        "annealing",
        "plume",
    )
    explanation = """
        Chooses the wells to keep, ranks every well, and says what is lost and what is saved.
        The wells, a measured value and a number to keep are enough.

        The kept wells are those that map the value most precisely. The others are candidates for
        removal, each with the kept well that stands in for it. Filter the result by "rank" <= k
        for a good network of any other size.

        On a contaminated site, give the standard. The choice then keeps the plume's source, body
        and edge.

        Under Advanced are separate aquifers, strata and spacing; a table of measurements, for
        series, several analytes and standards; and field time and money, as a cost or a budget.
    """
    settings = ReductionSettings
    results = {
        "KEPT_COUNT": "Number of wells kept",
        "MEAN_VARIANCE": "Mean kriging variance of the kept wells",
        "MEAN_VARIANCE_FULL": "Mean kriging variance of the full network",
        "CRITERION_VALUE": "Value of the criterion for the kept wells",
        "CRITERION_USED": "Criterion used",
        "ACTIVE_COUNT": "Number of wells in use, without the idle ones",
        "MAP_CHANGE_PERCENT": "Change of a plume's map, the largest of several (%)",
        "TRAVEL_MINUTES": "Travel time of a round (minutes)",
        "TOTAL_MINUTES": "Travel and measuring time of a round (minutes)",
        "MONEY": "Cost of a round",
        "VARIOGRAM": "Variogram used",
    }

    def define_outputs(self) -> list[Definition]:
        return [
            parameters.layer_output(
                "OUTPUT",
                "Ranked wells",
                "Every well as it came in, with keep, rank, reason, stand_in, and pred with its "
                "limits. With a standard, also plume_role.",
                "point",
            ),
            common.kept_output(),
            parameters.layer_output(
                "SUBSETS",
                "Best few networks",
                "The chosen network and its runners-up, with the wells that each adds and drops.",
                "table",
                optional=True,
                ticked=False,
            ),
            parameters.layer_output(
                "LOSSES",
                "Loss for each analyte and group",
                "The variance before and after, the error at the dropped wells, and the variogram.",
                "table",
                optional=True,
                ticked=False,
            ),
            common.route_output(ticked=False),
            common.report(),
        ]

    def perform(self, inputs: Inputs, outputs: Outputs, progress: Progress) -> dict[str, Any]:
        settings = inputs.read(ReductionSettings)
        searching = progress.part(0, 0.8 if outputs.wanted("REPORT") else 1)
        # Threads speed up the fitting of groups, and slow down the search's many small steps.
        is_stepwise = settings.stability_runs or uses_tiles(settings.design, len(settings.wells))
        use_threads = settings.design.group_field and not is_stepwise
        with ThreadPoolExecutor(2) if use_threads else nullcontext() as threads:
            result = reduce_network(settings, searching, threads)

        study, columns = result.study, result.columns()
        style = network_styles.ranked_wells(
            any(study.protected), study.concerns is not None, bool(len(study.wells.idle_rows))
        )
        outputs.name_run(study.settings.naming.run_name(study.wells, result.count))
        outputs.annotated("OUTPUT", columns, style)
        common.write_kept(outputs, columns, result.kept_rows)
        if outputs.wanted("SUBSETS"):
            outputs.table("SUBSETS", result.subset_columns(progress))
        outputs.table("LOSSES", loss_columns(result.losses))
        common.write_route(outputs, result.itinerary)
        checks = []
        if outputs.wanted("REPORT"):
            appraisal = appraise_reduction(result, progress.part(0.8, 1, "Checking the result"))
            checks = appraisal.checks
            outputs.report(lambda: reduction_report(result, appraisal, inputs.metres, progress))
        outputs.log(*decision(result, checks))
        return result.figures
