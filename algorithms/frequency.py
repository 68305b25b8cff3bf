"""`wellnet:frequency`: trends, and how often to sample."""

from __future__ import annotations

from typing import Any

from ..core.jobs.frequency import FrequencySettings, recommend_frequency
from ..core.progress import Progress
from ..core.series.thinning import INTERVALS, SEASON_RULES, ThinningRules
from ..ui import styles
from ..ui.reports.frequency import ADVICE_LOOKS, decision, frequency_report
from .support import common, parameters
from .support.base import WellNetAlgorithm
from .support.inputs import Inputs
from .support.measurements import (
    measurement_parameters,
    require_measurement_settings,
    standard_parameter,
)
from .support.outputs import Outputs
from .support.parameters import Parameter

_SHAPES = {"o": "circle", "s": "square", "^": "triangle", "D": "diamond", "x": "cross2"}


class Frequency(WellNetAlgorithm):
    identifier = "frequency"
    title = "Trends and sampling frequency"
    toolbox_group = "records"
    explanation = """
        Tests each well and analyte for a trend (Mann-Kendall, with Sen's slope), and advises the
        longest sampling interval at which the record would still have shown that trend.

        Ties, seasons and non-detects are handled. A well keeps its present interval if it has too
        few samples, has lately changed direction, or breaks or is heading for a standard.

        The advice is about trends. It does not cover early warning, or what a permit demands.
    """

    def define_parameters(self) -> list[Parameter]:
        return [
            common.wells(),
            common.id_field(),
            *measurement_parameters(optional=False, period=False),
            standard_parameter(),
            *parameters.advanced(*_thinning_parameters(), *common.reading_rules(dates=True)),
            parameters.layer_output(
                "OUTPUT",
                "Sampling advice",
                "Every well, with its present and advised interval in months, and the reason.",
                "point",
            ),
            parameters.layer_output(
                "TRENDS",
                "Trends",
                "A row for each well and analyte: S, p, Sen's slope a year, and the interval.",
                "table",
                optional=True,
            ),
            common.report(),
        ]

    def define_results(self) -> list[Any]:
        return [
            parameters.number_result("VISITS_NOW", "Well visits a year, at present"),
            parameters.number_result("VISITS", "Well visits a year, as advised"),
        ]

    def perform(self, inputs: Inputs, outputs: Outputs, progress: Progress) -> dict[str, Any]:
        rules = ThinningRules(
            max_interval=inputs.integer("MAX_INTERVAL"),
            seasons=inputs.choice("SEASONS"),
            significance=inputs.number("SIGNIFICANCE"),
            slope_tolerance=inputs.number("SLOPE_TOLERANCE"),
            agreement=inputs.number("AGREEMENT"),
        )
        wells = inputs.wells()
        measurements = require_measurement_settings(inputs)
        settings = FrequencySettings(measurements, inputs.text("STANDARD"), rules)
        result = recommend_frequency(wells, settings, progress)

        outputs.log(*decision(result))
        outputs.annotated("OUTPUT", result.columns(), _advice_style())
        outputs.table("TRENDS", result.trend_columns())
        outputs.report(lambda: frequency_report(result))
        return {"VISITS_NOW": result.visits_now, "VISITS": result.visits}


def _thinning_parameters() -> list[Parameter]:
    defaults = ThinningRules()
    return [
        parameters.number(
            "MAX_INTERVAL",
            "Longest interval to advise (months)",
            "No well is advised to wait longer than this, however steady its record.",
            defaults.max_interval,
            minimum=1,
            maximum=INTERVALS[-1],
            whole=True,
        ),
        parameters.choice(
            "SEASONS",
            "Seasonal test",
            "The seasonal test compares only samples of one quarter, or month. 'auto' uses it "
            "where seasons differ, and 'always' wherever two seasons recur for three years.",
            SEASON_RULES,
            defaults.seasons,
        ),
        parameters.number(
            "SIGNIFICANCE",
            "Significance level",
            "A record has a trend if its two-sided p is below this.",
            defaults.significance,
            minimum=0.001,
            maximum=0.5,
        ),
        parameters.number(
            "SLOPE_TOLERANCE",
            "Tolerated change of slope (%)",
            "A thinned record's slope may differ by this much, or lie anywhere within the full "
            "record's confidence limits.",
            defaults.slope_tolerance,
            minimum=0,
            maximum=100,
        ),
        parameters.number(
            "AGREEMENT",
            "Trials that must agree (%)",
            "A record is thinned from several starting dates. This share of them must give the "
            "same trend as the full record.",
            defaults.agreement,
            minimum=50,
            maximum=100,
        ),
    ]


def _advice_style() -> styles.Style:
    return styles.by_rule(
        *(
            (label, f"\"advice\" = '{advice}'", styles.Mark(colour, _SHAPES[marker]))
            for advice, (label, colour, marker) in ADVICE_LOOKS.items()
        )
    )
