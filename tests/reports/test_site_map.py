"""The first page's map, and the maps before and after."""

import numpy as np
import pytest
from shapely.geometry import MultiPoint, Point, Polygon

from wellnet.core.plume.evidence import plume_of_values
from wellnet.core.presentation import well_marks
from wellnet.core.presentation.insets import framed_in, plan_views
from wellnet.core.presentation.names import NameFinder
from wellnet.core.presentation.rendering import finished, render
from wellnet.core.reports.plume_pair import PlumePair
from wellnet.core.reports.site_map import SiteMap


def site_map(xy, kept, name="Long name of well {}"):
    names = np.array([name.format(well) for well in range(len(xy))], dtype=object)
    marks = {well_marks.KEPT: kept, well_marks.DROPPED: ~kept}
    return SiteMap(xy, kept, names, marks, [MultiPoint(xy).convex_hull.buffer(1)], kept & ~kept)


def clustered(seed):
    """Tight clusters in a wide area, and a multilevel well."""
    random = np.random.default_rng(seed)
    clusters = [random.normal(at, 150, (14, 2)) for at in random.uniform(0, 60_000, (3, 2))]
    wide = random.uniform(0, 60_000, (40, 2))
    xy = np.vstack([wide, *clusters, np.repeat(wide[:1], 4, axis=0)])
    return xy, (np.arange(len(xy)) < 36) | (np.arange(len(xy)) % 5 == 0)


@pytest.mark.parametrize("seed", range(3))
def test_every_dropped_well_has_one_label_where_it_can_be_seen(seed):
    xy, kept = clustered(seed)
    site, labelled = site_map(xy, kept), []
    assert site.is_numbered and len(site.views) > 3
    for view, labels in zip(site.views, site.labels):
        for label in labels:
            ends = [int(number) for number in label.text.replace("–", ", ").split(", ")]
            wells = np.flatnonzero((site.numbers >= ends[0]) & (site.numbers <= ends[-1]))
            labelled += wells.tolist()
            assert view.holds(xy[wells], 1).all()
            assert np.linalg.norm(view.on_paper(xy[wells]) - label.well, axis=1).max() <= 1.51
            assert np.ptp(xy[wells], axis=0).max() < 150  # No label stands for a whole cluster.
    assert sorted(labelled) == np.flatnonzero(~kept).tolist()
    outlined = [inset.name for view in site.views for inset in framed_in(site.views, view)]
    assert sorted(outlined) == [view.name for view in site.views[1:]]


def test_labels_as_drawn_do_not_overlap():
    canvas = finished(site_map(*clustered(0)).draw())
    for axes in canvas.axes:
        boxes = [
            text.get_window_extent(canvas.canvas.get_renderer()).padded(-2) for text in axes.texts
        ]
        assert [box.count_overlaps(boxes) for box in boxes] == [1] * len(boxes)


def test_wells_that_stand_apart_are_named_and_need_no_inset():
    xy = 1000.0 * np.array([(x, y) for x in range(6) for y in range(5)])
    site = site_map(xy, np.arange(30) % 2 == 0, "MW-{}")
    assert len(site.views) == 1 and not site.is_numbered
    assert {label.text for label in site.labels[0]} == set(site.names)


@pytest.mark.parametrize("xy", [np.zeros((5, 2)), np.outer(np.arange(5.0), [0, 10])])
def test_wells_at_one_place_or_in_a_line_are_drawn(xy):
    assert render(site_map(xy, np.arange(5) < 2).draw).remark == ""
    assert plan_views(xy, np.zeros(5, dtype=bool), 180, 120)[0].holds(xy).all()


def test_the_outline_holds_the_wells_above_the_standard_even_in_a_clean_nest():
    xy = np.array([(0, 0), (100, 0), (100, 100), (0, 100), (50, 50), (50, 50)], dtype=float)
    values = np.array([1, 1, 1, 1, 100, 1.0])
    plume = plume_of_values("tritium", values, values < 0, 10.0)
    pair = PlumePair("tritium", plume, xy, values, np.arange(6) != 4)
    # In logarithms, 10 lies halfway from 100 to 1.
    assert pair.before.area_above == pytest.approx(50 * 50)
    assert Polygon(pair.before.rings[0]).contains(Point(50, 50))
    assert (pair.after.area_above, pair.after.rings) == (0, [])


def test_a_name_is_found_only_whole():
    finder = NameFinder(["MW-1", "MW-1 B", "#7", "A"])
    assert finder.split("MW-1 B, MW-10, #7 and MW-1. A")[1::2] == ["MW-1 B", "#7", "MW-1", "A"]


def test_no_label_is_placed_where_the_dropped_wells_are_too_many(monkeypatch):
    monkeypatch.setattr("wellnet.core.reports.site_map.place_labels", None)
    site = site_map(np.random.default_rng(0).uniform(0, 9000, (200, 2)), np.arange(200) < 40)
    assert "too many to label" in site.caption and render(site.draw).remark == ""
