"""What a user can say about travel and its prices."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

from .. import declare
from ..arrays import Floats
from ..errors import InputError
from ..parameters import Settings
from ..space.shapes import Shapes
from ..tables.cell_text import trimmed
from ..tables.table import Table


@dataclass(frozen=True)
class TravelSettings(Settings):
    """Times come from `table`, else from `roads`, else from straight lines."""

    table: Table | None = declare.table(
        "Travel times",
        "A table with from_id, to_id and minutes, from 'Travel times between wells' or of your "
        "own. A base in the table is used as the base.",
        name="travel_times",
    )
    roads: Shapes | None = declare.shapes(
        "Roads",
        "Lines that share a vertex wherever they meet, in any CRS. With neither roads nor "
        "travel times, travel is along straight lines.",
        "line",
    )
    base: Floats | None = declare.point(
        "Base", "Where the round starts and ends, such as the office."
    )
    base_id: str = declare.text(
        "Base, by name",
        "Instead of a point: the name of a well, or of a place in the travel times.",
        parse=trimmed,
    )
    speed: float = declare.number(
        "Driving speed (km/h)",
        "For roads with no speed of their own, and for straight lines.",
        50.0,
        above=0,
    )
    speed_field: str = declare.field(
        "Road speed field (km/h)",
        "Numbers, or text such as '30 mph' and 'walk'. An empty cell gets the driving speed.",
        layer="roads",
    )
    one_way_field: str = declare.field(
        "One-way field",
        "yes, true or 1 for one-way as drawn; -1 for against that; no or empty for both ways.",
        layer="roads",
    )
    osm_tags: bool = declare.flag(
        "Read OpenStreetMap's tags where the roads have them",
        "Leaves out lines that are not roads or are closed to cars, and reads speeds, "
        "directions and ferries. Private roads are driven.",
        True,
    )
    join_tolerance: float = declare.number(
        "Join road vertices within (m)",
        "Closes small gaps between lines. A large value also joins a bridge to the road below.",
        0.0,
        least=0,
    )
    off_road_speed: float = declare.number(
        "Off-road speed (km/h)",
        "For the straight stretch between a well and the nearest connected road. About 4 on foot.",
        10.0,
        above=0,
    )
    max_off_road: float = declare.number(
        "Longest off-road stretch (m)",
        "A well farther than this from a connected road is named as unreachable.",
        10_000.0,
        least=0,
    )
    detour_factor: float = declare.number(
        "Detour factor for straight lines",
        "Without roads: how many times longer the drive is than the straight line.",
        1.3,
        least=1,
    )

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.base is not None and self.base_id:
            raise InputError("The base is given both as a point and by name.", "Give only one.")
        if self.roads is None and (self.speed_field or self.one_way_field):
            raise InputError(
                "A field of the road layer is chosen, but no road layer.", "Choose the roads too."
            )

    @property
    def is_given(self) -> bool:
        sources = (self.table, self.roads, self.base)
        return bool(self.base_id) or any(source is not None for source in sources)


@dataclass(frozen=True)
class MoneySettings(Settings):
    """The prices of field work, in any one currency."""

    topic = "Cost"

    well_cost: float | None = declare.number(
        "Cost of one visit to a well",
        "Analyses and materials, and the crew's time unless you give an hourly rate. With no "
        "prices at all, the saving is not given in money.",
        least=0,
    )
    well_cost_field: str = declare.field(
        "Cost field", "Each well's own cost of a visit. An empty cell gets the cost of one visit."
    )
    hourly_rate: float | None = declare.number(
        "Hourly rate",
        "What an hour of the crew's measuring or travel costs. Left empty, travel is not priced.",
        least=0,
    )

    @property
    def has_money(self) -> bool:
        return bool(self.well_cost_field or self.well_cost or self.hourly_rate)


def declare_measuring_minutes() -> Any:
    return declare.number(
        "Measuring time at a well (minutes)",
        "For every well, or for those whose measuring time field is empty.",
        least=0,
    )


def declare_measuring_field() -> Any:
    return declare.field(
        "Measuring time field (minutes)", "Each well's own time to purge, sample and measure."
    )


def driving_minutes(metres: Floats, speed: Floats | float) -> Floats:
    """
    >>> round(driving_minutes(25_000, 50), 9)
    30.0
    """
    return metres / speed * 0.06
