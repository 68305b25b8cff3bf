"""The distinct places among points."""

from __future__ import annotations

import numpy as np

from ..arrays import Floats


def locations(xy: Floats) -> Floats:
    """Return each place in plan once, in order. Complex numbers sort far faster than rows do.

    >>> locations(np.array([[2.0, 1, 9], [0, 5, 9], [2, 1, 7]])).tolist()
    [[0.0, 5.0], [2.0, 1.0]]
    """
    places = np.unique(xy[:, 0] + 1j * xy[:, 1])
    return np.column_stack([places.real, places.imag])
