"""What the figures of a loss are of, and maps that many wells do not hide. All is synthetic."""

import html
import re

import numpy as np
import pytest
from qgis.core import QgsProcessingFeatureSourceDefinition, QgsVectorLayer

from support.real_qgis import run
from support.sites import VARIOGRAM, point_frame
from wellnet import frames
from wellnet.core.presentation import page
from wellnet.core.presentation.rendering import Picture
from wellnet.core.presentation.wording import percent
from wellnet.core.reports import map_pair

_RANDOM = np.random.default_rng(8)
BASIN = np.repeat(np.arange(5), 16)
XY = _RANDOM.uniform(0, 600, (80, 2)) + np.outer(BASIN, [0, 800])
KEPT = np.arange(80) % 16 < 5 + 2 * BASIN
SPIKE = 15
LEVELS = 50 + _RANDOM.normal(size=80) + 30 * (np.arange(80) == SPIKE)
WELLS = point_frame(XY, level=LEVELS, basin=[f"Basin {at}" for at in BASIN])
QUICK = {"variogram": VARIOGRAM, "target_spacing": 150}


def words_of(markup):
    return " ".join(html.unescape(re.sub("<[^>]*>", " ", markup)).split())


def undrawn(result):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(page, "render", lambda draw: Picture(b""))
        account = result._account
        return account.report.render(account.build_record({}, frames.Progress()))


def compared(**options):
    given = {"keep": KEPT, "cell_size": 100, "progress": frames.Progress(), **QUICK, **options}
    return frames.compare(WELLS, "level", **given)


@pytest.fixture(scope="module")
def grouped():
    given = {"network": KEPT, "group_field": "basin", "progress": frames.Progress(), **QUICK}
    result = frames.reduce(WELLS, "level", review=True, **given)
    return result, undrawn(result)


def test_the_worst_difference_of_a_comparison_is_not_given_as_a_bound():
    result = compared()
    largest = result.wells["cmp_error"].abs().max()
    assert largest > 1.2 * result.max_difference
    said = " ".join(result.summary().split())
    assert "at worst among the points checked" in said
    assert f"it can be more; the largest error at a dropped well is {largest:.3g}." in said
    assert "Worst of the points checked" in undrawn(result)


def test_nor_is_that_under_the_maps_of_a_reduction(grouped):
    result, report = grouped
    largest = abs(result.wells["pred"][SPIKE] - LEVELS[SPIKE])
    caption = words_of(re.search("<figcaption>[^<]*Basin 0[^<]*kriged.*?</figcaption>", report)[0])
    assert "at the points checked" in caption and "at most" not in caption
    assert f"the largest error at a dropped well is {largest:.3g}." in caption


def test_page_one_gives_the_median_group_and_the_pooled_error(grouped):
    result, report = grouped
    cover = words_of(re.search('<section class="cover">.*?</section>', report, re.S)[0])
    rises = sorted(result.losses["rise_pct"] / 100)
    assert f"by {percent(rises[2])} in the median group, and most for Basin" in cover
    dropped = result.losses["wells"] - result.losses["kept"]
    pooled = np.sqrt(np.average(result.losses["rmse"] ** 2, weights=dropped))
    assert f"typical error of {pooled:.3g} in the unit of level" in cover


def test_the_appendix_has_the_differences_of_groups_that_are_not_pictured(grouped):
    result, report = grouped
    assert report.count(", kriged. The maps differ") in (4, 8)  # A caption is a picture's text too.
    table = report.partition("Mean difference between the maps")[2].partition("</table>")[0]
    rows = re.findall(r"Basin \d (\S+) (\S+) (\S+) (\S+)", words_of(table))
    errors = (result.wells["pred"] - LEVELS).abs()[~KEPT].groupby(BASIN[~KEPT]).max()
    assert [float(row[3]) for row in rows] == pytest.approx(list(errors), rel=1e-3)
    assert all(float(mean) < float(p95) <= float(worst) for mean, p95, worst, _ in rows)


def test_a_comparison_says_that_it_maps_the_groups_of_a_run_as_one(tmp_path, monkeypatch):
    monkeypatch.setattr(page, "render", lambda draw: Picture(b""))
    wells, ranked, report = (str(tmp_path / name) for name in ("w.gpkg", "r.gpkg", "r.html"))
    WELLS.to_file(wells)
    site = {"VALUE_FIELD": "level", "VARIOGRAM": VARIOGRAM, "TARGET_SPACING": 150}
    cut = {"GROUP_FIELD": "basin", "KEEP_COUNT": 50, "EFFORT": "quick"}
    run("reduce", INPUT=wells, OUTPUT=ranked, **cut, **site)

    def said(layer):
        run("compare", INPUT=layer, CELL_SIZE=100, REPORT=report, **site)
        return words_of((tmp_path / "r.html").read_text(encoding="utf-8"))

    for layer in (ranked, QgsProcessingFeatureSourceDefinition(ranked)):
        assert "mapped each group of 'basin' by itself, so its figures differ" in said(layer)
    one = QgsVectorLayer(ranked)
    one.setSubsetString("basin = 'Basin 1'")
    for text in (said(one), " ".join(compared().summary().split())):
        assert "All wells are mapped as one, so" in text and "group of 'basin'" not in text


def test_many_wells_get_a_map_of_their_own_with_the_kept_on_top(charts, monkeypatch, tmp_path):
    monkeypatch.setattr(map_pair, "_MOST_ON_A_SMALL_MAP", 50)
    compared(standard=50, report=tmp_path / "report.html")
    panels = [axes for chart in charts for axes in chart.axes]
    coloured = [axes for axes in panels if axes.images]
    assert len(coloured) == 4
    for axes in coloured:
        assert not any(len(marks.get_offsets()) for marks in axes.collections)
        assert axes.get_position().height * axes.figure.get_figheight() * 25.4 > 160
    marks = {each.get_label(): each for axes in panels for each in axes.collections}
    kept, dropped = marks["Kept well"], marks["Dropped well"]
    assert (len(kept.get_offsets()), len(dropped.get_offsets())) == (KEPT.sum(), (~KEPT).sum())
    assert kept.get_zorder() > dropped.get_zorder()


def test_one_outlying_well_does_not_bleach_the_map_of_differences(charts, monkeypatch, tmp_path):
    monkeypatch.setattr(map_pair, "_MOST_ON_A_SMALL_MAP", 50)
    short = "nugget(0.1) + spherical(1, 100)"
    result = compared(variogram=short, cell_size=30, report=tmp_path / "report.html")
    (bar,) = (a for chart in charts for a in chart.axes if "Difference" in a.get_ylabel())
    assert "end colours include larger" in bar.get_ylabel()
    assert bar.get_ylim()[1] == pytest.approx(
        np.nanpercentile(abs(result.difference.values), 99), rel=0.2
    )
