"""`wellnet:route`: the shortest round through the wells."""

from __future__ import annotations

from typing import Any

from ..core.jobs.route import RouteSettings, plan_route
from ..core.progress import Progress
from ..core.routing.rounds import EFFORTS
from ..ui import styles
from ..ui.network_styles import round_by_day
from ..ui.reports.route import decision, route_report
from .support import common, field_cost, parameters
from .support.base import WellNetAlgorithm
from .support.inputs import Inputs
from .support.outputs import Outputs


class PlanRoute(WellNetAlgorithm):
    identifier = "route"
    title = "Plan the shortest round"
    toolbox_group = "fieldwork"
    explanation = """
        Finds the quickest closed round through all the wells, from a base or else from the first
        well. It numbers the stops, gives their arrival times, and draws the route. It also says
        whether the round is proved the shortest, or how much a better one could save at most.

        Times come from a table of travel times, from roads, or from straight lines. They may
        differ with direction. With both a table and roads, the roads only shape the line.

        Given a base and the length of a working day, the round is split into days that each
        start and end at the base.
    """

    def define_parameters(self) -> list[parameters.Parameter]:
        return [
            common.wells(),
            common.id_field(),
            field_cost.travel_table(),
            field_cost.roads(),
            field_cost.base(),
            field_cost.measuring_minutes(),
            parameters.number(
                "DAY_LENGTH",
                "Length of a working day (minutes)",
                "Driving plus measuring; eight hours is 480. Left empty, the round is not split.",
                minimum=0,
                optional=True,
            ),
            *parameters.advanced(
                field_cost.measuring_field(),
                field_cost.speed(),
                *field_cost.travel_details(),
                parameters.choice(
                    "EFFORT",
                    "Effort",
                    "How long to search for a shorter round and for proof. It stops at a proof.",
                    EFFORTS,
                    RouteSettings.effort,
                ),
                *common.reading_rules(),
            ),
            parameters.layer_output(
                "OUTPUT",
                "Stops",
                "The wells, with their stop number, day, the drive to them and the arrival time "
                "in minutes from the start of the day.",
                "point",
            ),
            field_cost.route_output(),
            common.report(),
        ]

    def define_results(self) -> list[Any]:
        return [
            parameters.number_result("TRAVEL_MINUTES", "Travel time (minutes)"),
            parameters.number_result("TOTAL_MINUTES", "Travel and measuring time (minutes)"),
            parameters.number_result("DAYS", "Days"),
            parameters.number_result("IS_PROVED", "Proved the shortest (1 or 0)"),
            parameters.number_result("GAP_PERCENT", "Most that a better plan could save (%)"),
        ]

    def perform(self, inputs: Inputs, outputs: Outputs, progress: Progress) -> dict[str, Any]:
        wells = inputs.wells()
        settings = RouteSettings(
            travel=field_cost.read_travel(inputs),
            measuring_field=inputs.text("MEASURING_FIELD"),
            measuring_minutes=inputs.optional_number("MEASURING_MINUTES"),
            day_length=inputs.optional_number("DAY_LENGTH"),
            effort=inputs.choice("EFFORT"),
        )
        route = plan_route(wells, settings, progress)
        outputs.log(*decision(route))
        style = round_by_day(route.days)
        outputs.annotated("OUTPUT", route.columns, styles.labelled(style, "stop"))
        field_cost.write_route(outputs, route.itinerary)
        outputs.report(lambda: route_report(route))
        return {
            "TRAVEL_MINUTES": route.travel_minutes,
            "TOTAL_MINUTES": route.total_minutes,
            "DAYS": route.days,
            "IS_PROVED": int(route.is_proved),
            "GAP_PERCENT": 100 * route.gap,
        }
