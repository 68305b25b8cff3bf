"""The parameters of travel and field cost, which `traveltimes`, `route` and `reduce` share."""

from __future__ import annotations

from ...core.routing.field_cost import FieldCostSettings
from ...core.routing.itinerary import Itinerary
from ...core.routing.settings import TravelSettings
from ...ui.network_styles import round_by_day
from . import parameters
from .inputs import Inputs
from .outputs import Outputs
from .parameters import Parameter

_DEFAULTS = TravelSettings()


def travel_table() -> Parameter:
    return parameters.layer(
        "TRAVEL_TIMES",
        "Travel times",
        "A table with from_id, to_id and minutes, from 'Travel times between wells' or of your "
        "own. A base in the table is used as the base.",
        "table",
        optional=True,
    )


def roads() -> Parameter:
    return parameters.layer(
        "ROADS",
        "Roads",
        "Lines that share a vertex wherever they meet, in any CRS. With neither roads nor travel "
        "times, travel is along straight lines.",
        "line",
        optional=True,
    )


def base() -> Parameter:
    return parameters.point("BASE", "Base", "Where the round starts and ends, such as the office.")


def speed() -> Parameter:
    return parameters.number(
        "SPEED",
        "Driving speed (km/h)",
        "For roads with no speed of their own, and for straight lines.",
        default=_DEFAULTS.speed,
        minimum=0,
    )


def travel_details() -> list[Parameter]:
    """What a first run can do without."""
    return [
        parameters.text(
            "BASE_ID",
            "Base, by name",
            "Instead of a point: the name of a well, or of a place in the travel times.",
        ),
        parameters.field(
            "SPEED_FIELD",
            "Road speed field (km/h)",
            "Numbers, or text such as '30 mph' and 'walk'. An empty cell gets the driving speed.",
            parent="ROADS",
            optional=True,
        ),
        parameters.field(
            "ONE_WAY_FIELD",
            "One-way field",
            "yes, true or 1 for one-way as drawn; -1 for against that; no or empty for both ways.",
            parent="ROADS",
            optional=True,
        ),
        parameters.flag(
            "OSM_TAGS",
            "Read OpenStreetMap's tags where the roads have them",
            "Uses maxspeed and oneway unless you choose other fields, takes roundabouts and "
            "motorways as one-way, and leaves out footpaths.",
            default=_DEFAULTS.osm_tags,
        ),
        parameters.number(
            "JOIN_TOLERANCE",
            "Join road vertices within (m)",
            "Closes small gaps between lines. A large value also joins a bridge to the road below.",
            default=_DEFAULTS.join_tolerance,
            minimum=0,
        ),
        parameters.number(
            "OFF_ROAD_SPEED",
            "Off-road speed (km/h)",
            "For the straight stretch between a well and the nearest connected road. About 4 on "
            "foot.",
            default=_DEFAULTS.off_road_speed,
            minimum=0,
        ),
        parameters.number(
            "MAX_OFF_ROAD",
            "Longest off-road stretch (m)",
            "A well farther than this from a connected road is named as unreachable.",
            default=_DEFAULTS.max_off_road,
            minimum=0,
        ),
        parameters.number(
            "DETOUR_FACTOR",
            "Detour factor for straight lines",
            "Without roads: how many times longer the drive is than the straight line.",
            default=_DEFAULTS.detour_factor,
            minimum=1,
        ),
    ]


def measuring_minutes() -> Parameter:
    return _amount(
        "MEASURING_MINUTES",
        "Measuring time at a well (minutes)",
        "For every well, or for those whose measuring time field is empty.",
    )


def measuring_field() -> Parameter:
    return parameters.field(
        "MEASURING_FIELD",
        "Measuring time field (minutes)",
        "Each well's own time to purge, sample and measure.",
        optional=True,
    )


def field_cost_parameters() -> list[Parameter]:
    """All that `read_field_cost` reads, under Advanced."""
    return parameters.advanced(
        travel_table(),
        roads(),
        base(),
        measuring_minutes(),
        measuring_field(),
        _amount(
            "TIME_BUDGET",
            "Time budget for a round (minutes)",
            "A hard limit on measuring plus travel; seven hours is 420. Leave the number of wells "
            "empty to get the best network that fits.",
        ),
        _amount(
            "MONEY_BUDGET",
            "Money budget for a round",
            "A hard limit on the wells' own costs plus the hours at the hourly rate.",
        ),
        _amount(
            "WELL_COST",
            "Cost of a well in each round",
            "Analyses and materials, for every well or for those whose cost field is empty.",
        ),
        parameters.field(
            "WELL_COST_FIELD", "Cost field", "Each well's own cost in a round.", optional=True
        ),
        _amount("HOURLY_RATE", "Hourly rate", "What an hour of measuring or travel costs."),
        _amount(
            "TRAVEL_WEIGHT",
            "Weight of travel time",
            "1 counts as much as accuracy; 0 only reports the round. Left empty, it is 1 when "
            "travel times, roads or a base are given and there is no budget.",
        ),
        _amount(
            "MEASURING_WEIGHT",
            "Weight of measuring time",
            "1 counts as much as accuracy. Left empty, it is 1 when a measuring time field is "
            "given and there is no budget.",
        ),
        speed(),
        *travel_details(),
    )


def route_output(ticked: bool = True) -> Parameter:
    return parameters.layer_output(
        "ROUTE",
        "Route",
        "One line for each leg of the round, along the roads if they are given.",
        "line",
        optional=True,
        ticked=ticked,
    )


def read_travel(inputs: Inputs) -> TravelSettings:
    """Call it after `inputs.wells()`, which sets the metres."""
    return TravelSettings(
        table=inputs.table("TRAVEL_TIMES"),
        roads=inputs.shapes("ROADS"),
        base=inputs.point("BASE"),
        base_id=inputs.text("BASE_ID").strip(),
        speed=inputs.number("SPEED"),
        speed_field=inputs.text("SPEED_FIELD"),
        one_way_field=inputs.text("ONE_WAY_FIELD"),
        osm_tags=inputs.flag("OSM_TAGS"),
        join_tolerance=inputs.number("JOIN_TOLERANCE"),
        off_road_speed=inputs.number("OFF_ROAD_SPEED"),
        max_off_road=inputs.number("MAX_OFF_ROAD"),
        detour_factor=inputs.number("DETOUR_FACTOR"),
    )


def read_field_cost(inputs: Inputs) -> FieldCostSettings:
    """Call it after `inputs.wells()`, which sets the metres."""
    return FieldCostSettings(
        travel=read_travel(inputs),
        measuring_field=inputs.text("MEASURING_FIELD"),
        measuring_minutes=inputs.optional_number("MEASURING_MINUTES"),
        travel_weight=inputs.optional_number("TRAVEL_WEIGHT"),
        measuring_weight=inputs.optional_number("MEASURING_WEIGHT"),
        time_budget=inputs.optional_number("TIME_BUDGET"),
        money_budget=inputs.optional_number("MONEY_BUDGET"),
        well_cost_field=inputs.text("WELL_COST_FIELD"),
        well_cost=inputs.optional_number("WELL_COST"),
        hourly_rate=inputs.optional_number("HOURLY_RATE"),
    )


def write_route(outputs: Outputs, itinerary: Itinerary | None) -> None:
    """Queue the ROUTE output; there is none where travel is not counted."""
    if itinerary is not None and outputs.wanted("ROUTE"):
        style = round_by_day(len(itinerary.day_minutes))
        outputs.shapes("ROUTE", itinerary.lines, itinerary.leg_columns(), "LineString", style)


def _amount(name: str, label: str, help_text: str) -> Parameter:
    return parameters.number(name, label, help_text, minimum=0, optional=True)
