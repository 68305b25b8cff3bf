"""Parameters that most algorithms share, defined once."""

from __future__ import annotations

from ...core.search.settings import DEFAULT_SEED
from ...core.tables.rules import DATE_ORDERS, DECIMAL_MARKS, NON_DETECT_RULES, ReadingRules
from . import parameters
from .parameters import Parameter


def wells() -> Parameter:
    return parameters.layer(
        "INPUT",
        "Wells",
        "A point layer with one feature for each well, in any CRS. It is never changed.",
        "point",
    )


def value_field(optional: bool = False) -> Parameter:
    return parameters.field(
        "VALUE_FIELD",
        "Measured value (or give measurements)" if optional else "Measured value",
        "The level or concentration at each well. Text such as 1,5 or <0.5 is understood.",
        optional=optional,
    )


def id_field(optional: bool = True) -> Parameter:
    return parameters.field(
        "ID_FIELD",
        "Well name",
        "Names the wells in outputs and messages, and links them to other tables. Without it, "
        "a well's name is its row number.",
        optional=optional,
    )


def seed() -> Parameter:
    return parameters.number(
        "SEED",
        "Random seed",
        "The same inputs and seed give the same result.",
        default=DEFAULT_SEED,
        minimum=0,
        whole=True,
    )


def reading_rules(dates: bool = False) -> list[Parameter]:
    """How text cells are read; `Inputs.rules` collects them."""
    defaults = ReadingRules()
    rules = [
        parameters.choice(
            "DECIMAL_MARK",
            "Decimal mark in text",
            "Needed only when a column cannot show whether 1,234 is about one or about a thousand.",
            DECIMAL_MARKS,
            defaults.decimal_mark,
        ),
        parameters.choice(
            "NON_DETECTS",
            "Non-detects count as",
            "What stands in for a result such as <0.5: half the limit, the limit, or zero.",
            NON_DETECT_RULES,
            defaults.non_detects,
        ),
        parameters.text(
            "NO_DATA",
            "No-data codes",
            "Numbers that mean 'no value', separated by semicolons, or 'none'. Left empty, the "
            "usual codes such as -9999 are recognised.",
        ),
    ]
    if dates:
        rules.append(
            parameters.choice(
                "DATE_ORDER",
                "Order of day and month",
                "Needed only when no date in a column shows whether 03/04 is in March or April.",
                DATE_ORDERS,
                defaults.date_order,
            )
        )
    return rules


def report() -> Parameter:
    return parameters.file_output(
        "REPORT",
        "Report",
        "One self-contained HTML file, with the record from which the run can be repeated.",
        "HTML files (*.html)",
    )
