"""`wellnet:traveltimes`: the minutes between all wells."""

from __future__ import annotations

from typing import Any

from ..core.jobs.traveltimes import tabulate_travel_times
from ..core.progress import Progress
from ..ui import palette, styles
from ..ui.reports.traveltimes import decision, travel_report
from .support import common, field_cost, parameters
from .support.base import WellNetAlgorithm
from .support.inputs import Inputs
from .support.outputs import Outputs

_ACCESS_STYLE = styles.by_rule(
    ("Unreachable", '"reachable" = 0', styles.Mark(palette.DROPPED, "cross2", 3.4)),
    (
        "Over 500 m off the road",
        '"reachable" = 1 AND "off_road_m" > 500',
        styles.Mark(palette.ORANGE, "triangle", 3.4),
    ),
    (
        "Reachable",
        '"reachable" = 1 AND coalesce("off_road_m", 0) <= 500',
        styles.Mark(palette.KEPT),
    ),
)


class TravelTimes(WellNetAlgorithm):
    identifier = "traveltimes"
    title = "Travel times between wells"
    toolbox_group = "fieldwork"
    explanation = """
        Makes a table of the minutes from every well to every other, for planning a round or for
        counting travel in a reduction. A base, if you give one, travels with the table.

        Each well is joined to the nearest point on a connected road, and the last stretch is
        covered at the off-road speed. OpenStreetMap's speed limits and one-way streets are
        understood as they come. A well that cannot be reached is named, and has no minutes.

        Without roads, the times follow straight lines, lengthened by a detour factor.
    """

    def define_parameters(self) -> list[parameters.Parameter]:
        return [
            common.wells(),
            common.id_field(),
            field_cost.roads(),
            field_cost.base(),
            field_cost.speed(),
            *parameters.advanced(*field_cost.travel_details()),
            parameters.layer_output(
                "OUTPUT",
                "Travel times",
                "A row for each ordered pair: from_id, to_id, minutes and the straight distance. "
                "The base is called (base).",
                "table",
            ),
            parameters.layer_output(
                "ACCESS",
                "Access to the wells",
                "The wells, with whether each is reachable, its distance from a connected road "
                "and its minutes from the base.",
                "point",
                optional=True,
                ticked=False,
            ),
            common.report(),
        ]

    def define_results(self) -> list[Any]:
        return [parameters.number_result("UNREACHABLE_COUNT", "Places that cannot be reached")]

    def perform(self, inputs: Inputs, outputs: Outputs, progress: Progress) -> dict[str, Any]:
        table = tabulate_travel_times(inputs.wells(), field_cost.read_travel(inputs), progress)
        outputs.log(*decision(table))
        outputs.table("OUTPUT", table.columns)
        outputs.annotated("ACCESS", table.access_columns, _ACCESS_STYLE)
        outputs.report(lambda: travel_report(table))
        return {"UNREACHABLE_COUNT": len(table.times.unreachable())}
