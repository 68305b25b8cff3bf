"""What a user can say about a table of measurements, and what is found when they say nothing."""

from __future__ import annotations

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from typing import Any

from .. import declare
from ..errors import InputError
from ..parameters import Settings
from ..phrases import name_some, shown
from ..progress import Progress
from ..tables.parameter_text import find_name, split_entries, split_name, typed_number
from ..tables.table import Table
from ..tables.vocabulary import rank
from .periods import PERIODS

# The headings that can fill each field, in order of preference (see `tables.vocabulary`).
_ROLES = {
    "id_field": ("id",),
    "date_field": ("date", "year"),
    "analyte_field": ("analyte",),
    "qualifier_field": ("not detected", "detected", "qualifier"),
    "unit_field": ("unit",),
    "result_field": ("result", "level"),
}
_REQUIRED = {
    "id_field": ("the wells' names", "MEASUREMENT_ID_FIELD"),
    "date_field": ("the dates", "DATE_FIELD"),
    "result_field": ("the results", "RESULT_FIELD"),
}


def _column(label: str, meaning: str, name: str = "") -> Any:
    help = f"{meaning} Left empty, it is found by its name."
    return declare.field(label, help, name=name, layer="measurements")


@dataclass(frozen=True)
class MeasurementSettings(Settings):
    """A long table with one reading a row. The window of dates includes both ends."""

    topic = "Record"

    table: Table = declare.table(
        "Measurements",
        "A table with one reading a row: well name, date, result and, if there are several, the "
        "analyte. 'Import well data' makes one.",
        name="measurements",
        required=True,
    )
    analytes: str = declare.text(
        "Analytes",
        "Those to use, separated by semicolons, each with an optional weight: chloride; "
        "nitrate=2. Left empty, all are used.",
    )
    id_field: str = _column(
        "Well name in the measurements", "Links a reading to its well.", name="measurement_id_field"
    )
    date_field: str = _column(
        "Date of a reading", "Dates, text in any usual form, or spreadsheet serials."
    )
    result_field: str = _column("Result of a reading", "Text such as 1,5 or <0.5 is understood.")
    analyte_field: str = _column(
        "Analyte of a reading", "What was measured, if the table holds several."
    )
    qualifier_field: str = _column(
        "Qualifier of a reading", "Marks non-detects, with < or U for example."
    )
    unit_field: str = _column(
        "Unit of a reading", "Each analyte is converted to its commonest unit."
    )
    start_date: str = declare.text(
        "First date", "Earlier readings are left out. Write 2005 or 2005-04-01."
    )
    end_date: str = declare.text(
        "Last date", "Later readings are left out. 2020 means the end of 2020."
    )
    period: str = declare.choice(
        "Period",
        "A well's readings in one period count as one, their median. 'auto' takes the shortest "
        "period in which a typical well has few gaps.",
        PERIODS,
        "auto",
    )


def find_fields(
    settings: MeasurementSettings, well_fields: Iterable[str], progress: Progress
) -> MeasurementSettings:
    """Fill in the fields that were left empty. The wells' id may be among `well_fields`."""
    table = settings.table
    taken = {"fid", *(getattr(settings, field).casefold() for field in _ROLES)}
    free = [name for name in table.columns if name.casefold() not in taken]
    shared = {name.casefold() for name in well_fields}
    found = {}
    for field, roles in _ROLES.items():
        if getattr(settings, field):
            table.column(getattr(settings, field))
            continue
        names = _likeliest(free, roles)
        if field == "id_field" and len(names) != 1:
            names = [name for name in names or free if name.casefold() in shared]
        elif field == "result_field":
            names = names or free
        if field in _REQUIRED and len(names) != 1:
            content, parameter = _REQUIRED[field]
            raise InputError(
                f"It is not clear which field of {table.name} holds {content}.",
                f"Set {parameter} to one of: {name_some(table.columns, most=30)}.",
            )
        if names:
            found[field] = names[0]
            free.remove(names[0])
    if found:
        listed = ", ".join(f"{field[:-6]} '{name}'" for field, name in found.items())
        progress.notice(f"Fields found in {table.name}: {listed}.")
    return replace(settings, **found)  # type: ignore[arg-type]


def analyte_weights(text: str, known: Sequence[str]) -> dict[str, float]:
    """Read a list of analytes and weights. Empty means all, equally.

    >>> analyte_weights("Nitrate=2; 1,1-DCE", ["1,1-DCE", "chloride", "nitrate"])
    {'nitrate': 2.0, '1,1-DCE': 1.0}
    """
    weights: dict[str, float] = {}
    for written, weight in listed_analytes(text, known):
        name = find_name(written, known)
        if name is None:
            raise InputError(
                f"The measurements have no analyte {shown(written)}.",
                f"Choose among these, separated by semicolons: {name_some(known, most=30)}.",
            )
        if name in weights:
            raise InputError(f"The analyte '{name}' is listed twice.", "List it once.")
        weights[name] = typed_number(weight or "1", f"the weight of {name}")
        if weights[name] <= 0:
            raise InputError(
                f"The weight of {name} is {weights[name]:g}.",
                "Give a weight above zero, or leave the analyte out.",
            )
    return weights or dict.fromkeys(known, 1.0)


def listed_analytes(text: str, known: Sequence[str]) -> list[tuple[str, str | None]]:
    """Each name and its weight, as they are written. Commas serve in a list with no semicolon."""

    def read(entry: str) -> tuple[str, str | None]:
        name, weight = split_name(entry)
        is_all_name = find_name(name, known) is None and find_name(entry, known) is not None
        return (entry, None) if is_all_name else (name, weight)

    entries = split_entries(text)
    if len(entries) == 1 and find_name(read(entries[0])[0], known) is None:
        entries = entries if entries[0].startswith('"') else re.split(r",(?!\d)", entries[0])
    return list(map(read, entries))


def _likeliest(headings: list[str], roles: Sequence[str]) -> list[str]:
    """The headings that name the first of these roles that any does, and do so most surely."""
    for role in roles:
        tiers = {name: tier for name in headings if (tier := rank(name, role)) is not None}
        if tiers:
            return [name for name, tier in tiers.items() if tier == min(tiers.values())]
    return []
