"""Costs that can differ from well to well."""

from __future__ import annotations

import numpy as np

from ..arrays import Floats
from ..errors import InputError, name_some
from ..progress import Progress
from ..wells import Wells
from .validation import require_not_negative


def well_costs(wells: Wells, what: str, usual: float, field: str, progress: Progress) -> Floats:
    """Return each well's cost from `field`, or the usual cost where it has none."""
    require_not_negative(what, usual)
    if not field:
        return np.full(len(wells), float(usual))
    costs = wells.numbers(field, progress)
    if (costs < 0).any():
        raise InputError(
            f"'{field}' is negative for {name_some(wells.ids[costs < 0])}.",
            f"Give a {what} of zero or more.",
        )
    missing = np.isnan(costs)
    if missing.any():
        progress.notice(
            f"'{field}' is empty for {name_some(wells.ids[missing])}; "
            f"the {what} there is taken as {usual:g}."
        )
    return np.where(missing, usual, costs)
