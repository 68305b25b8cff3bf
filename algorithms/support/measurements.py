"""The parameters of a measurement table, for every algorithm that reads one."""

from __future__ import annotations

from ...core.errors import InputError
from ...core.series.dissimilarity import DEFAULT_SHIFT, MOST_SHIFT
from ...core.series.periods import PERIODS
from ...core.series.settings import MeasurementSettings
from . import parameters
from .inputs import Inputs
from .parameters import Parameter

_FOUND = "Left empty, it is found by its name."
_FIELDS = {
    "MEASUREMENT_ID_FIELD": ("Well name in the measurements", "Links a reading to its well."),
    "DATE_FIELD": ("Date of a reading", "Dates, text in any usual form, or spreadsheet serials."),
    "RESULT_FIELD": ("Result of a reading", "Text such as 1,5 or <0.5 is understood."),
    "ANALYTE_FIELD": ("Analyte of a reading", "What was measured, if the table holds several."),
    "QUALIFIER_FIELD": ("Qualifier of a reading", "Marks non-detects, with < or U for example."),
    "UNIT_FIELD": ("Unit of a reading", "Each analyte is converted to its commonest unit."),
}


def measurement_parameters(optional: bool, period: bool = True) -> list[Parameter]:
    """The table and the analytes, and the rest under Advanced."""
    details = [
        *(
            parameters.field(name, label, f"{meaning} {_FOUND}", "MEASUREMENTS", optional=True)
            for name, (label, meaning) in _FIELDS.items()
        ),
        parameters.text(
            "START_DATE", "First date", "Earlier readings are left out. Write 2005 or 2005-04-01."
        ),
        parameters.text(
            "END_DATE", "Last date", "Later readings are left out. 2020 means the end of 2020."
        ),
    ]
    if period:
        details.append(
            parameters.choice(
                "PERIOD",
                "Period",
                "A well's readings in one period count as one, their median. 'auto' takes the "
                "shortest period in which a typical well has few gaps.",
                PERIODS,
                "auto",
            )
        )
    return [
        parameters.layer(
            "MEASUREMENTS",
            "Measurements",
            "A table with one reading a row: well name, date, result and, if there are several, "
            "the analyte. 'Import well data' makes one.",
            "table",
            optional,
        ),
        parameters.text(
            "ANALYTES",
            "Analytes",
            "Those to use, separated by semicolons, each with an optional weight: "
            "chloride; nitrate=2. Left empty, all are used.",
        ),
        *parameters.advanced(*details),
    ]


def standard_parameter() -> Parameter:
    return parameters.text(
        "STANDARD",
        "Standard",
        "The limit that results must meet, in their own unit: 50, or 'min 1200' for a lowest "
        "level, or '6.5 to 8.5'. For several analytes: chloride=250; nitrate=10.",
    )


def protect_flagged_parameter() -> Parameter:
    return parameters.flag(
        "PROTECT_FLAGGED",
        "Protect wells that break the standard or are heading for it",
        "Otherwise such wells can be dropped, and are flagged for review.",
    )


def shift_parameter() -> Parameter:
    return parameters.number(
        "MAX_SHIFT",
        "Longest time shift (periods)",
        "Two series count as alike if one follows the other by up to this many periods.",
        default=DEFAULT_SHIFT,
        minimum=0,
        maximum=MOST_SHIFT,
        whole=True,
    )


def read_measurement_settings(inputs: Inputs) -> MeasurementSettings | None:
    table = inputs.table("MEASUREMENTS")
    if table is None:
        return None
    return MeasurementSettings(
        table,
        id_field=inputs.text("MEASUREMENT_ID_FIELD"),
        date_field=inputs.text("DATE_FIELD"),
        result_field=inputs.text("RESULT_FIELD"),
        analyte_field=inputs.text("ANALYTE_FIELD"),
        qualifier_field=inputs.text("QUALIFIER_FIELD"),
        unit_field=inputs.text("UNIT_FIELD"),
        analytes=inputs.text("ANALYTES"),
        start_date=inputs.text("START_DATE"),
        end_date=inputs.text("END_DATE"),
        period=inputs.choice("PERIOD") if inputs.is_given("PERIOD") else "auto",
    )


def require_measurement_settings(inputs: Inputs) -> MeasurementSettings:
    settings = read_measurement_settings(inputs)
    if settings is None:
        raise InputError("No measurements were given.", "Choose a table with one reading a row.")
    return settings
