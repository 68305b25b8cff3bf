"""Minutes between the wells and the base, from a table, from roads or from straight lines."""

from __future__ import annotations

from dataclasses import dataclass, field, replace

import numpy as np
from scipy.spatial.distance import cdist
from shapely.geometry import LineString

from ..arrays import Floats, Ints
from ..checks import Check
from ..errors import InputError
from ..network.wells import Wells
from ..phrases import name_some
from ..progress import Progress
from .roads import RoadNetwork
from .settings import TravelSettings, driving_minutes
from .time_table import BASE_NAME, TimeTable
from .well_keys import base_well, keys_in_table

MOST_WELLS = 5000


@dataclass(frozen=True)
class TravelTimes:
    """The places are the wells and then the base, if any. A table's base may have NaN for `xy`.

    `source` says in words where the minutes come from.
    """

    names: np.ndarray
    xy: Floats
    minutes: Floats
    has_base: bool
    source: str
    network: RoadNetwork | None = None
    checks: list[Check] = field(default_factory=list)

    @property
    def well_count(self) -> int:
        return len(self.names) - self.has_base

    def among(self, wells: Ints) -> TravelTimes:
        """The times between some of the wells and the base. Their legs are drawn straight."""
        places = np.append(wells, self.well_count) if self.has_base else wells
        minutes = self.minutes[np.ix_(places, places)]
        return TravelTimes(self.names[places], self.xy[places], minutes, self.has_base, self.source)

    def unreachable(self) -> list[str]:
        """The places too far from a connected road, each with its distance."""
        if self.network is None or np.isfinite(self.minutes).all():
            return []
        far = np.flatnonzero(~self.network.is_reachable)
        return [f"{self.names[at]} ({self.network.off_road[at]:,.0f} m)" for at in far]

    def require_reachable(self) -> None:
        if self.unreachable():
            raise InputError(
                f"No connected road is within reach of {name_some(self.unreachable(), 20)}.",
                "Add the missing roads, allow a longer off-road stretch (MAX_OFF_ROAD), or leave "
                "these out. Check too that the roads cover the wells' area.",
            )

    def line(self, origin: int, destination: int) -> LineString | None:
        """A leg along the roads, or else straight; None if an end has no location."""
        ends, path = self.xy[[origin, destination]], None
        if not np.isfinite(ends).all():
            return None
        if self.network is not None:
            path = self.network.path(origin, destination, self.minutes[origin, destination])
        return LineString(ends if path is None else path)


def find_travel_times(wells: Wells, settings: TravelSettings, progress: Progress) -> TravelTimes:
    if len(wells) > MOST_WELLS:
        raise InputError(
            f"Travel is asked for {len(wells):,} wells, and the limit is {MOST_WELLS:,}.",
            "Work on one district or aquifer at a time.",
        )
    if settings.base is not None and not np.isfinite(settings.base).all():
        raise InputError("The base has no valid coordinates.", "Give them in the wells' CRS.")
    settings = _with_idle_base(wells, settings, progress)
    if settings.table is not None:
        return _from_table(
            wells, TimeTable(settings.table, wells.rules, progress), settings, progress
        )

    base = settings.base
    if settings.base_id:
        base = wells.xy[base_well(wells, wells.row_numbers, settings.base_id, progress)]
    has_base = base is not None
    names = np.append(wells.ids, BASE_NAME) if has_base else wells.ids
    xy = wells.xy if base is None else np.vstack([wells.xy, base])
    if settings.roads is None:
        source = f"straight lines times {settings.detour_factor:g}, at {settings.speed:g} km/h"
        progress.notice(f"With no roads or travel times given, travel is along {source}.")
        minutes = driving_minutes(cdist(xy, xy), settings.speed / settings.detour_factor)
        return TravelTimes(names, xy, minutes, has_base, source)
    joining = progress.part(0, 0.3, "Joining the wells to the roads")
    network = RoadNetwork(settings.roads, xy, list(names), settings, joining)
    minutes = network.minutes(progress.part(0.3, 1, "Finding the fastest ways"))
    source = f"driving on {settings.roads.table.name}"
    return TravelTimes(names, xy, minutes, has_base, source, network, network.checks)


def _with_idle_base(wells: Wells, settings: TravelSettings, progress: Progress) -> TravelSettings:
    """An idle well is no stop on the round, but its place can still be the base."""
    whole = wells.whole
    if whole is None or not settings.base_id or settings.table is not None:
        return settings
    base = whole.xy[base_well(whole, whole.row_numbers, settings.base_id, progress)]
    return replace(settings, base=base, base_id="")


def _from_table(
    wells: Wells, table: TimeTable, settings: TravelSettings, progress: Progress
) -> TravelTimes:
    wells.require_unique_ids("the travel times")
    keys = keys_in_table(wells, table, progress)
    base_name = settings.base_id or table.base_among(keys)
    if base_name in table.names and base_name not in keys:
        base = np.full(2, np.nan) if settings.base is None else settings.base
        minutes, xy = table.between([*keys, base_name], np.vstack([wells.xy, base]))
    elif settings.base is not None:
        raise InputError(
            "A base is given as a point, but the travel times have no rows for it.",
            "Make the table with that base, or name one of its places as the base (BASE_ID).",
        )
    else:
        minutes, xy = table.between(keys, wells.xy)
        if base_name:
            places = np.append(np.arange(len(wells)), base_well(wells, keys, base_name, progress))
            minutes, xy = minutes[np.ix_(places, places)], xy[places]

    names = list(wells.ids) if keys == wells.row_numbers else keys
    names += [BASE_NAME] * bool(base_name)
    network = None
    if not np.isfinite(xy).all():
        progress.notice(
            "The travel times do not show where the base is, so its legs are counted but not drawn."
        )
    if settings.roads is not None:
        progress.notice("The times come from the table; the roads serve only to draw the round.")
        located = np.where(np.isfinite(xy), xy, xy[0])
        network = RoadNetwork(settings.roads, located, names, settings, progress.quiet())
    source = f"the table {table.name}"
    return TravelTimes(np.array(names, dtype=object), xy, minutes, bool(base_name), source, network)
