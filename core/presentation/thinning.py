"""Drawing a fair sample of the wells, where all of them would be one blot."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np

from ..arrays import Ints
from . import palette
from .figures import Axes

MOST_DRAWN = 8_000
# A kind of well that is this rare hides nothing, and each may matter.
_ALWAYS_DRAWN = 200


@dataclass(frozen=True)
class Thinning:
    """For a chart with `count` wells. Those of each kind are thinned alike, at random.

    >>> [len(Thinning(24_000).of(np.arange(size))) for size in (9_000, 50)]
    [3000, 50]
    """

    count: int

    @property
    def step(self) -> int:
        return max(1, math.ceil(self.count / MOST_DRAWN))

    def of(self, wells: np.ndarray) -> np.ndarray:
        """The rows to draw, in their order, and the same ones each time."""
        if self.step == 1 or len(wells) <= _ALWAYS_DRAWN:
            return wells
        chosen: Ints = np.random.default_rng(0).permutation(len(wells))[:: self.step]
        return wells[np.sort(chosen)]

    def say_on(self, axes: Axes) -> None:
        if self.step > 1:
            box = {"facecolor": palette.WHITE, "edgecolor": "none", "pad": 1}
            place = {"transform": axes.transAxes, "ha": "right", "va": "bottom", "zorder": 7}
            axes.text(0.99, 0.01, f"1 well in {self.step} shown", size=6.5, bbox=box, **place)
