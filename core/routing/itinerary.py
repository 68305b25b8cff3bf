"""A round as it is driven: stops, days, arrival times and legs."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from shapely.geometry import LineString

from ..arrays import Columns, Floats, Ints
from ..progress import Progress
from .times import TravelTimes


@dataclass(frozen=True)
class Itinerary:
    """One entry for each leg, in order; places are numbered as in `times`.

    Each day closes with a leg back to its start. `arrivals` count from the start of the day.
    `lines` follow the roads where those are known.
    """

    times: TravelTimes
    origins: Ints
    destinations: Ints
    days: Ints
    arrivals: Floats
    lines: list[LineString | None]

    @property
    def minutes(self) -> Floats:
        return self.times.minutes[self.origins, self.destinations]

    @property
    def is_homeward(self) -> np.ndarray:
        return np.diff(self.days, append=0) != 0

    @property
    def day_minutes(self) -> Floats:
        """The length of each day, measuring included."""
        return self.arrivals[self.is_homeward]

    @property
    def visits(self) -> Ints:
        """The wells in the order in which they are measured."""
        return self.origins[self.origins < self.times.well_count]

    def stops(self) -> Ints:
        """Each well's number on the round, from 1; masked for a well that is not on it."""
        return self._per_well(self.visits, np.arange(1, len(self.visits) + 1))

    def well_columns(self) -> Columns:
        # Without a base the day starts at the first well, and the leg home is no arrival there.
        outward = ~self.is_homeward
        start = self.visits[: 0 if self.times.has_base else 1]
        wells = np.append(start, self.destinations[outward])

        def column(values: np.ndarray, at_start: int) -> np.ndarray:
            return self._per_well(wells, np.append(np.full(len(start), at_start), values[outward]))

        return {
            "stop": self.stops(),
            "day": column(self.days, 1),
            "drive_min": column(self.minutes, 0),
            "arrive_min": column(self.arrivals, 0),
        }

    def leg_columns(self) -> Columns:
        return {
            "leg": np.arange(1, len(self.origins) + 1),
            "day": self.days,
            "from_id": self.times.names[self.origins],
            "to_id": self.times.names[self.destinations],
            "minutes": self.minutes,
            "arrive_min": self.arrivals,
        }

    def _per_well(self, wells: Ints, values: np.ndarray) -> np.ndarray:
        column = np.ma.masked_all(self.times.well_count, values.dtype)
        column[wells] = values
        return column


def plan_itinerary(
    times: TravelTimes, rounds: Sequence[Ints], measuring: Floats, progress: Progress
) -> Itinerary:
    """`rounds` has one order of places for each day; `measuring` has each well's minutes."""
    stay = np.append(measuring, 0.0)
    onward = [np.roll(order, -1) for order in rounds]
    arrivals = [np.cumsum(stay[a] + times.minutes[a, b]) for a, b in zip(rounds, onward)]
    days = np.repeat(np.arange(1, len(rounds) + 1), [len(order) for order in rounds])
    origins, destinations = np.concatenate(rounds), np.concatenate(onward)
    lines = []
    for leg, ends in enumerate(zip(origins, destinations)):
        progress.advance(leg / len(origins))
        lines.append(times.line(*ends))
    return Itinerary(times, origins, destinations, days, np.concatenate(arrivals), lines)
