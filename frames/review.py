"""The review of a whole programme, on frames."""

from __future__ import annotations

import os
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path

from geopandas import GeoDataFrame
from pandas import DataFrame

from ..core.checks import Check
from ..core.jobs.review import ReviewSettings, appraise_programme, review_programme
from ..core.programme.crew import CrewSheet
from ..core.reports.review import decision, programme_report
from ..core.staging import write_file
from .call import Call
from .convert import to_frame
from .function import job_function
from .result import Result


@dataclass(frozen=True, repr=False)
class ReviewResult(Result):
    """The outcome of `review`.

    Attributes
    ----------
    wells : GeoDataFrame
        Every row, with `keep` (1 or 0), `rank` (1 is the most needed), its `action`
        ("unchanged", "less often", "more often", "drop" or "idle"), the months between
        samples today (`months_now`) and as proposed (`months`), the `reason`, and a dropped
        well's `stand_in`.
    crew : DataFrame
        A row for each visit of each `round`: its `day` and `stop`, the well's `name` (and
        `label`, with a display name), `x` and `y`, `longitude` and `latitude` if the wells
        have a CRS, the `analytes`, the well's interval in `months`, the `usual_month` of its
        latest visits (1 to 12), and `when` the round is due.
    rounds : DataFrame
        A row for each `round`: `when` it is due, how often in an average year (`per_year`),
        and for driving it once its `wells`, `days`, `travel_min`, `total_min` and `cost`.
    checks : list of Check
        Named tests of the result and of its assumptions.
    visits_now, visits : float
        Well visits in an average year, today and as proposed.
    cost_now, cost : float
        The cost of that year, in the currency of the prices. NaN without any.
    active_count, kept_count : int
        The number of wells in use, and of those kept.
    dropped_percent : float
        The share of the wells in use that is dropped, whether given or suggested.
    map_change_percent : float
        How far the kept wells' map of a plume differs from all wells' on the latest campaign.
        Of several plumes it is the largest, and without one NaN.
    """

    wells: GeoDataFrame
    crew: DataFrame
    rounds: DataFrame
    checks: list[Check]
    visits_now: float
    visits: float
    cost_now: float
    cost: float
    active_count: int
    kept_count: int
    dropped_percent: float
    map_change_percent: float
    _crew_sheet: CrewSheet = field(compare=False)

    def write_crew_sheet(self, path: str | os.PathLike[str]) -> None:
        """Write `crew` and `rounds` as a workbook.

        Parameters
        ----------
        path : str or PathLike
            The xlsx file. An earlier one is replaced only once the new one is complete.
        """
        write_file(Path(path), self._crew_sheet.as_workbook())

    def write_crew_gpx(self, path: str | os.PathLike[str]) -> None:
        """Write the kept wells as waypoints, and each day as a route. The wells need a CRS.

        Parameters
        ----------
        path : str or PathLike
            The GPX file. An earlier one is replaced only once the new one is complete.
        """
        write_file(Path(path), self._crew_sheet.as_gpx())


@job_function("review", ReviewSettings, ("wells", "measurements"), takes_executor=True)
def review(call: Call[ReviewSettings]) -> ReviewResult:
    """Say which wells to sample and how often, and what that saves in a year.

    The wells and their measurements are enough. The wells are chosen as by `reduce`, their
    intervals are judged as by `frequency`, and the rounds are planned as by `route`. A kept
    well is relaxed no further than the records of the wells that it stands in for allow.

    On a contaminated site, give the `standard`. The dropped wells are only candidates for
    removal: the choice knows nothing of well condition or permits.

    Parameters
    ----------
    {parameters}

    Returns
    -------
    ReviewResult
        All `wells` with their `action`, `months` and `reason`, the `crew`'s stops, and the
        yearly visits and cost.

    Examples
    --------
    >>> from wellnet import frames
    >>> site = frames.load_example()
    >>> result = frames.review(
    ...     site.wells,
    ...     site.readings,
    ...     analytes="nitrate",
    ...     standard=50,
    ...     cut_percent=30,
    ...     well_cost=200,
    ...     effort="quick",
    ... )
    >>> result.active_count, result.kept_count
    (139, 97)
    >>> bool(result.cost == 200 * (12 / result.wells["months"]).sum())
    True
    """
    progress = call.progress
    programme = review_programme(call.settings, progress.part(0, 0.8), call.executor)
    appraisal = appraise_programme(programme, progress.part(0.8, 1, "Checking the result"))
    crew = programme.crew_sheet(call.metres)
    report = partial(programme_report, programme, appraisal, call.metres, call.progress)
    return ReviewResult(
        wells=call.annotated(programme.columns()),
        crew=to_frame(crew.stops),
        rounds=to_frame(crew.rounds),
        checks=appraisal.checks,
        _crew_sheet=crew,
        **call.account(programme, decision(programme, appraisal.checks), report),
    )
