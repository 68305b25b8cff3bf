"""`wellnet:review`: from wells and their readings to a sampling programme."""

from __future__ import annotations

from typing import Any

from ..core.jobs.review import Programme, ReviewSettings, appraise_programme, review_programme
from ..core.programme.crew import NO_GPX
from ..core.progress import Progress
from ..core.reports.review import decision, programme_report
from ..ui import network_styles
from .support import common, parameters
from .support.base import WellNetAlgorithm
from .support.inputs import Inputs
from .support.outputs import Outputs
from .support.parameters import Definition


class ReviewAlgorithm(WellNetAlgorithm):
    identifier = "review"
    title = "Review a programme"
    toolbox_group = "design"
    summary = "Says which wells to sample and how often, and what that saves in a year."
    keywords = ("optimise", "optimize", "cut", "budget", "frequency", "plume", "crew", "saving")
    explanation = """
        Says which wells to keep sampling and how often, what that loses, and what it saves in a
        year. It writes a report for the regulator and a list of stops for the crew.

        The wells and their measurements are enough; 'Import well data' makes both from a
        laboratory's file. Wells that are no longer sampled are set aside as idle.

        On a contaminated site, give each analyte's standard. The programme then keeps the plume's
        source, body and edge. If the wells tap several aquifers, choose the field that says which.

        Under Advanced are the site's name, roads, a base and an hourly rate. Afterwards, try other
        choices on the map with WellNet › What if.
    """
    settings = ReviewSettings
    results = {
        "VISITS_NOW": "Well visits in a year, today",
        "VISITS": "Well visits in a year, as proposed",
        "COST_NOW": "Cost of a year, today",
        "COST": "Cost of a year, as proposed",
        "ACTIVE_COUNT": "Number of wells in use, without the idle ones",
        "KEPT_COUNT": "Number of wells kept",
        "DROPPED_PERCENT": "Share of the wells in use that is dropped (%)",
        "MAP_CHANGE_PERCENT": "Change of a plume's map, the largest of several (%)",
    }

    def define_outputs(self) -> list[Definition]:
        return [
            parameters.layer_output(
                "OUTPUT",
                "Programme",
                "Every well as it came in, with keep, rank, action, the months between samples "
                "today and as proposed, reason and stand_in.",
                "point",
            ),
            common.report(),
            parameters.file_output(
                "CREW_SHEET",
                "Crew sheet",
                "A workbook with each round's stops by day, and when each round is due.",
                "Excel workbooks (*.xlsx)",
            ),
            parameters.file_output(
                "CREW_GPX",
                "Crew's GPS file",
                "The kept wells as waypoints, and each day as a route. It needs wells with a CRS.",
                "GPX files (*.gpx)",
            ),
        ]

    def perform(self, inputs: Inputs, outputs: Outputs, progress: Progress) -> dict[str, Any]:
        settings = inputs.read(ReviewSettings)
        programme = review_programme(
            settings, progress.part(0, 0.8 if outputs.wanted("REPORT") else 1)
        )
        study = programme.study
        outputs.name_run(study.settings.naming.run_name(study.wells, programme.reduction.count))
        columns = programme.columns()
        outputs.annotated("OUTPUT", columns, network_styles.programme(columns["action"].tolist()))
        _write_crew_files(programme, inputs, outputs, progress)
        checks = programme.checks
        if outputs.wanted("REPORT"):
            appraisal = appraise_programme(programme, progress.part(0.8, 1, "Checking the result"))
            checks = appraisal.checks
            outputs.report(lambda: programme_report(programme, appraisal, inputs.metres, progress))
        outputs.log(*decision(programme, checks))
        return programme.figures


def _write_crew_files(
    programme: Programme, inputs: Inputs, outputs: Outputs, progress: Progress
) -> None:
    crew = programme.crew_sheet(inputs.metres)
    outputs.file("CREW_SHEET", crew.as_workbook)
    if crew.has_degrees:
        outputs.file("CREW_GPX", crew.as_gpx)
    elif outputs.wanted("CREW_GPX"):
        progress.notice(" ".join(NO_GPX))
