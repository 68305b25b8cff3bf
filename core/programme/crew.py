"""The crew's list of stops, as a table, a workbook and a GPX file."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ..arrays import Columns, Floats
from ..design.study import Study
from ..errors import InputError
from ..exports.gpx import Waypoint, gpx
from ..exports.workbook import workbook
from ..series.activity import sampling_dates
from ..series.schedules import SamplingFrequency
from ..space.projection import Projection
from .plan import Plan
from .pricing import FieldRound

_LATEST_VISITS = 8
NO_GPX = (
    "No GPX file is written, as the wells have no longitude and latitude.",
    "Assign their layer its CRS. The workbook has their own coordinates.",
)


@dataclass(frozen=True)
class CrewSheet:
    """`base` is in degrees, where it is known."""

    title: str
    stops: Columns
    rounds: Columns
    base: Floats | None

    @property
    def has_degrees(self) -> bool:
        return "longitude" in self.stops

    def as_workbook(self) -> bytes:
        return workbook({"Stops": self.stops, "Rounds": self.rounds})

    def as_gpx(self) -> bytes:
        """A waypoint for each well, and a route for each day of each round."""
        if not self.has_degrees:
            raise InputError(*NO_GPX)
        stops = self.stops
        names = stops.get("label", stops["name"])
        points = list(
            map(Waypoint, names, stops["longitude"], stops["latitude"], stops["analytes"])
        )
        days: dict[str, list[Waypoint]] = {}
        for number, day, point in zip(stops["round"], stops["day"], points):
            days.setdefault(f"Round {number}, day {day}", []).append(point)
        base = [] if self.base is None else [Waypoint("Base", *self.base)]
        routes = {name: [*base, *visits, *base] for name, visits in days.items()}
        return gpx(self.title, [*base, *dict.fromkeys(points)], routes)


def crew_sheet(
    study: Study,
    frequency: SamplingFrequency,
    plan: Plan,
    rounds: list[FieldRound],
    base: Floats | None,
    projection: Projection,
) -> CrewSheet:
    """x and y are in the layer's CRS. Longitude and latitude are left out if it has none."""
    naming, sizes = study.settings.naming, [len(each.wells) for each in rounds]
    wells = np.concatenate([np.empty(0, int), *(each.wells for each in rounds)])
    stops: dict[str, np.ndarray] = {
        "round": np.repeat(np.arange(1, len(rounds) + 1), sizes),
        "day": np.concatenate([np.empty(0, int), *(each.days for each in rounds)]),
        "stop": np.concatenate([np.empty(0, int), *(np.arange(1, n + 1) for n in sizes)]),
        "name": study.wells.ids[wells],
    }
    if naming.label_field:
        stops["label"] = naming.labels(study.wells)[wells]
    places = {("x", "y"): projection.from_metres(study.wells.xy)}
    degrees = projection.to_degrees(study.wells.xy)
    if np.isfinite(degrees).all():
        places["longitude", "latitude"] = degrees
    for names, xy in places.items():
        # A centimetre is enough, and hides the rounding of the way through metres.
        is_degrees = names[0] != "x" or bool(projection.crs and projection.crs.is_geographic)
        stops |= dict(zip(names, xy[wells].round(7 if is_degrees else 2).T))
    stops |= {"analytes": _analytes(frequency)[wells], "months": plan.months[wells]}
    stops["usual_month"] = _usual_months(study)[wells]
    stops["when"] = np.repeat(np.array([each.occasion.when for each in rounds], object), sizes)
    is_placed = base is not None and np.isfinite(base).all()
    base = projection.to_degrees(np.array([base]))[0] if is_placed else None
    return CrewSheet(naming.site(study.wells), stops, round_columns(rounds), base)


def round_columns(rounds: list[FieldRound]) -> Columns:
    """A row for each round. Minutes and cost are for driving it once."""
    return {
        "round": np.arange(1, len(rounds) + 1),
        "when": np.array([each.occasion.when for each in rounds], dtype=object),
        "per_year": np.array([each.occasion.per_year for each in rounds]),
        "wells": np.array([len(each.wells) for each in rounds], dtype=int),
        "days": np.array([each.day_count for each in rounds], dtype=int),
        "travel_min": np.array([each.travel_minutes for each in rounds]).round(1),
        "total_min": np.array([each.total_minutes for each in rounds]).round(1),
        "cost": np.array([each.money for each in rounds], dtype=float),
    }


def _usual_months(study: Study) -> np.ndarray:
    """The commonest month of each well's latest visits, from 1; masked if it has none."""
    usual = np.ma.masked_all(len(study.wells), dtype=int)
    for well, dates in enumerate(sampling_dates(study.analytes)):
        if len(dates):
            months = dates[-_LATEST_VISITS:].astype("datetime64[M]").astype(int) % 12
            usual[well] = np.bincount(months).argmax() + 1
    return usual


def _analytes(frequency: SamplingFrequency) -> np.ndarray:
    """What each well is analysed for today; for a well that is not sampled, everything."""
    everything = [analyte.name for analyte in frequency.analytes]
    current = ([f.analyte.name for f in own if f.is_current] for own in frequency.by_well)
    return np.array(["; ".join(names or everything) for names in current], dtype=object)
