"""Making a few hundred wells count as a large network."""

from contextlib import contextmanager

import pytest

from wellnet.core.design import tiling
from wellnet.core.geostat import local_kriging
from wellnet.core.search.tiles import sweep


@contextmanager
def small_tiles():
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(tiling, "MOST_SEARCHED_TOGETHER", 50)
        patch.setattr(local_kriging, "MOST_TOGETHER_ON_AVERAGE", 50)
        patch.setattr(sweep, "_MOST_MOVABLE", 100)
        patch.setattr(sweep, "_FEWEST_KEPT_TO_HALVE", 24)
        yield
