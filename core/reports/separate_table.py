"""The file that lists all the wells of a network too large for the page."""

from __future__ import annotations

import numpy as np

from ..arrays import Columns, Floats
from ..design.reasons import stand_in_distances
from ..jobs.reduce import Reduction
from ..presentation.page import Report
from ..space.projection import Projection
from . import well_tables
from .units import titled
from .well_names import DisplayNames

# Significant digits. A reading keeps all that it can have been recorded with.
_ESTIMATE_DIGITS, _READING_DIGITS = 6, 10


def add_separate_table(
    report: Report, result: Reduction, names: DisplayNames, outcome: Columns, projection: Projection
) -> None:
    """`outcome` holds the fields of the result layer."""
    study, wells, crs = result.study, result.study.wells, projection.crs
    columns = {"well": wells.row_ids}
    if study.settings.naming.label_field:
        columns["name"] = wells.per_row(names.labels)
    if len(study.groups) > 1:
        columns["group"] = wells.per_row(study.group_names)
    # Idle wells have a place too.
    located = wells.whole or wells
    places = projection.from_metres(located.xy).round(7 if crs and crs.is_geographic else 2)
    columns["x"], columns["y"] = map(located.per_row, places.T)
    of_stand_in = {
        "stand_in apart (m)": wells.per_row(stand_in_distances(study, result.stand_ins).round())
    }
    for each in well_tables.measured_of(result):
        values, title = _readings(each), titled(each.name, each.unit)
        columns[title] = wells.per_row(values)
        theirs = np.ma.masked_where(result.stand_ins < 0, values[result.stand_ins])
        of_stand_in[f"stand_in {title}"] = wells.per_row(theirs)
    for name, column in outcome.items():
        is_figure = column.dtype.kind == "f"
        columns[name] = (
            _rounded(np.ma.filled(column, np.nan), _ESTIMATE_DIGITS) if is_figure else column
        )
        if name == "stand_in":
            columns.update(of_stand_in)
    report.heading("The list of all wells")
    report.separate_table(
        columns,
        f"A network of more than {well_tables.MOST_ON_THE_PAGE:,} wells is not listed on these "
        f"pages. All {wells.table.size:,} wells, each with its rank, its reason and its x and y"
        f"{f' in {crs.name}' if crs else ''}, are in the table",
    )


def _readings(measured: well_tables.WellValues) -> np.ndarray:
    values = np.ma.masked_invalid(_rounded(measured.values, _READING_DIGITS))
    is_below = np.isfinite(measured.detection_limits)
    if is_below.any():
        values = values.astype(object)
        values[is_below] = [f"<{limit:.10g}" for limit in measured.detection_limits[is_below]]
    return values


def _rounded(values: Floats, digits: int) -> Floats:
    """To significant digits, but no coarser than whole numbers.

    >>> _rounded(np.array([2754.7152373, -0.000123456789, 12345678.9, 0, np.nan]), 6).tolist()
    [2754.72, -0.000123457, 12345679.0, 0.0, nan]
    """
    sizes = np.abs(np.where(np.isfinite(values) & (values != 0), values, 1.0))
    scale = 10.0 ** np.clip(digits - 1 - np.floor(np.log10(sizes)), 0, 300)
    return np.round(values * scale) / scale
