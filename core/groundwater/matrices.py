"""Dense matrix work that can be cancelled part way."""

from __future__ import annotations

import numpy as np

from ..arrays import Floats
from ..progress import Progress

_ROWS_AT_ONCE = 500


def product(left: Floats, right: Floats, progress: Progress) -> Floats:
    result = np.empty((len(left), right.shape[1]))
    for start in range(0, len(left), _ROWS_AT_ONCE):
        progress.check()
        rows = slice(start, start + _ROWS_AT_ONCE)
        np.matmul(left[rows], right, out=result[rows])
    return result
