"""Predictions that cannot be made. The wells are synthetic."""

import numpy as np
import pytest

from support.records import as_frames
from wellnet import frames


@pytest.mark.parametrize(("count", "cause"), [(2, "Too few"), (4, "line")])
def test_a_notice_says_why_the_dropped_wells_have_no_prediction(count, cause):
    rng = np.random.default_rng(1)
    xy = rng.uniform(0, 4000, (12, 2))
    xy[:4, 1] = 2000
    wells, record = as_frames(xy, rng.normal(20, 1, (12, 24)) + np.sin(np.arange(24)))
    result = frames.reduce(
        wells,
        measurements=record,
        criterion="hydrographs",
        network=wells.index < count,
        variogram="nugget(0.1) + spherical(1, 2000) + trend(linear)",
        progress=frames.Progress(),
    )
    assert result.wells["pred"].isna().all()
    assert any("is not predicted" in notice and cause in notice for notice in result.notices)
