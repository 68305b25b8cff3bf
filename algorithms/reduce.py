"""`wellnet:reduce`: choose and rank the wells to keep."""

from __future__ import annotations

from concurrent.futures import ThreadPoolExecutor
from contextlib import nullcontext
from typing import Any

from ..core.design.losses import loss_columns
from ..core.design.stability import MOST_RUNS
from ..core.jobs.reduce import reduce_network, review_reduction
from ..core.progress import Progress
from ..ui import network_styles
from ..ui.reports.reduce import decision, reduction_report
from .support import common, parameters, variogram
from .support.base import WellNetAlgorithm
from .support.design import design_parameters, read_design
from .support.field_cost import route_output, write_route
from .support.inputs import Inputs
from .support.outputs import Outputs
from .support.parameters import Parameter
from .support.search import schedule_parameters

_RESULTS = {
    "KEPT_COUNT": "Number of wells kept",
    "MEAN_VARIANCE": "Mean kriging variance of the kept wells",
    "MEAN_VARIANCE_FULL": "Mean kriging variance of the full network",
    "CRITERION_VALUE": "Value of the criterion for the kept wells",
    "TRAVEL_MINUTES": "Travel time of a round (minutes)",
    "TOTAL_MINUTES": "Travel and measuring time of a round (minutes)",
    "MONEY": "Cost of a round",
}


class Reduce(WellNetAlgorithm):
    identifier = "reduce"
    title = "Reduce network"
    toolbox_group = "design"
    explanation = """
        Chooses the wells to keep, ranks every well, and says what is lost and what is saved.
        The wells, a measured value and a number to keep are enough.

        The kept wells are those that map the value most precisely. The others are candidates for
        removal, each with the kept well that stands in for it. Filter the result by "rank" <= k
        for a good network of any other size.

        Under Advanced are separate aquifers, strata and spacing; a table of measurements, for
        series, several analytes and standards; and field time and money, as a cost or a budget.
    """

    def define_parameters(self) -> list[Parameter]:
        return [
            common.wells(),
            common.value_field(optional=True),
            parameters.number(
                "KEEP_COUNT",
                "Wells to keep (or give a budget)",
                "Protected wells count toward it. Leave it empty to let a time or money budget "
                "decide; 'Size curve' helps to choose it.",
                minimum=1,
                optional=True,
                whole=True,
            ),
            *design_parameters(),
            *parameters.advanced(
                parameters.number(
                    "STABILITY_RUNS",
                    "Stability runs",
                    "Repeats the search with other seeds and plausible variograms, and adds the "
                    "share of runs that keep each well. About 30 give a fair picture.",
                    default=0,
                    minimum=0,
                    maximum=MOST_RUNS,
                    whole=True,
                ),
                *schedule_parameters(),
            ),
            *_output_parameters(),
        ]

    def define_results(self) -> list[Any]:
        numbers = [parameters.number_result(*result) for result in _RESULTS.items()]
        return [*numbers, variogram.variogram_result()]

    def perform(self, inputs: Inputs, outputs: Outputs, progress: Progress) -> dict[str, Any]:
        wells = inputs.wells()
        searching = progress.part(0, 0.8 if outputs.wanted("REPORT") else 1)
        count, runs = inputs.optional_integer("KEEP_COUNT"), inputs.integer("STABILITY_RUNS")
        design = read_design(inputs)
        # Threads speed up the fitting of groups, and slow down the search's many small steps.
        with ThreadPoolExecutor(2) if design.group_field and not runs else nullcontext() as threads:
            result = reduce_network(wells, count, design, searching, runs, threads)

        study, columns, rows = result.study, result.columns(), result.kept_rows
        outputs.log(*decision(result))
        style = network_styles.ranked_wells(any(study.protected), study.concerns is not None)
        outputs.annotated("OUTPUT", columns, style)
        kept_columns = {name: column[rows] for name, column in columns.items()}
        outputs.annotated("KEPT", kept_columns, network_styles.kept_wells(), rows)
        if outputs.wanted("SUBSETS"):
            outputs.table("SUBSETS", result.subset_columns(progress))
        outputs.table("LOSSES", loss_columns(result.losses))
        write_route(outputs, result.itinerary)
        if outputs.wanted("REPORT"):
            review = review_reduction(result, progress.part(0.8, 1, "Checking the result"))
            details = {"variogram": study.variogram, "kept": result.count}
            outputs.report(lambda: reduction_report(result, review), details)
        figures = {name.upper(): value for name, value in result.figures.items()}
        return {**figures, "VARIOGRAM": study.variogram}


def _output_parameters() -> list[Parameter]:
    return [
        parameters.layer_output(
            "OUTPUT",
            "Ranked wells",
            "Every well as it came in, with keep, rank, reason, stand_in, pred and pred_sd.",
            "point",
        ),
        parameters.layer_output(
            "KEPT", "Kept wells", "The kept wells alone.", "point", optional=True, ticked=False
        ),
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
        route_output(ticked=False),
        common.report(),
    ]
