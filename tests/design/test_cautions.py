"""What would make a reassuring headline wrong stands before it."""

import numpy as np
import pandas
import pytest

from support.real_qgis import run
from support.records import as_frames
from support.sites import VARIOGRAM, point_frame, quick_options, reduce, synthetic_wells
from wellnet import frames
from wellnet.core.progress import is_leading

# Synthetic: a wide, clean network, and a tight cluster of six wells in a plume.
_RANDOM = np.random.default_rng(3)
XY = np.vstack([_RANDOM.uniform(0, 1000, (24, 2)), _RANDOM.uniform(495, 505, (6, 2))])
LEVELS = np.append(_RANDOM.lognormal(0, 0.5, 24), [900, 800, 700, 600, 500, 400])
PLUME = point_frame(XY, name=[f"W{row}" for row in range(30)], level=LEVELS)


def warnings(result):
    return " ".join(filter(is_leading, result.notices))


def test_dropping_the_highest_of_skewed_values_is_said_first(tmp_path):
    result = reduce(PLUME, 8, report=tmp_path / "report.html")
    dropped = result.wells.nlargest(3, "level").query("keep == 0")["name"].tolist()
    assert len(dropped) >= 2
    assert (
        f"{len(dropped)} of the 3 wells with the highest level ({', '.join(dropped)})"
        in warnings(result)
    )
    page = (tmp_path / "report.html").read_text()
    assert "wells with the highest level" in page.split("<li>")[1].partition("</li>")[0]


def test_nothing_is_said_of_even_values_or_when_the_highest_are_protected():
    assert not warnings(reduce(synthetic_wells(), 4))
    assert not warnings(reduce(PLUME, 12, must_keep=LEVELS > 100, standard=100))


def test_every_job_that_drops_wells_above_a_standard_says_so_first():
    readings = LEVELS[:, None] * _RANDOM.lognormal(0, 0.1, (30, 4))
    wells, record = as_frames(XY, readings)
    quiet = {"standard": 100, "effort": "quick", "progress": frames.Progress()}
    blind = {"standard": 100, "criterion": "map"}
    for result in (
        reduce(PLUME, 8, **blind),
        frames.size_curve(PLUME, "level", sizes=[6, 8], **quick_options(**blind)),
        frames.reduce_campaigns(wells, record, 4, target_spacing=200, **quiet),
    ):
        assert "Dropped although they break a standard" in warnings(result)
    weighed = reduce(PLUME, 3, standard=100)
    assert any(text.startswith("Dropped although they break") for text in weighed.notices)


def test_a_budget_that_binds_a_given_count_points_to_leaving_the_count_empty():
    def notices(count, budget):
        return " ".join(reduce(synthetic_wells(), count, time_budget=budget).notices)

    assert "Leave the number of wells empty" in notices(12, 3)
    assert "Leave the number of wells empty" not in notices(12, 300) + notices(None, 3)


@pytest.fixture
def readings_as_wells():
    wells = synthetic_wells(10)
    return pandas.concat([wells.assign(date=f"{year}-05-01") for year in (2020, 2021, 2022)])


def test_readings_taken_for_wells_fail_a_check(readings_as_wells):
    def failed(wells):
        return [check.name for check in reduce(wells, 6, review=True).checks if not check.passed]

    assert "Each row is one well" in failed(readings_as_wells)
    assert "Each row is one well" not in failed(synthetic_wells())


@pytest.mark.usefixtures("qgis")
def test_the_log_ends_on_its_warnings_since_its_top_scrolls_away(readings_as_wells, tmp_path):
    from qgis.core import QgsProcessingFeedback

    readings_as_wells.to_file(tmp_path / "wells.geojson", driver="GeoJSON", index=False)
    feedback = QgsProcessingFeedback()
    given = {"VALUE_FIELD": "level", "VARIOGRAM": VARIOGRAM}
    run("crossvalidate", feedback, INPUT=str(tmp_path / "wells.geojson"), **given)
    log = [line for line in feedback.textLog().splitlines() if not line.startswith("Results")]
    assert "look like readings" in log[0] and "look like readings" in log[-1]
