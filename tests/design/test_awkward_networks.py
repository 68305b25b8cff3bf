"""Networks and settings at the edge of what can be asked."""

import numpy as np
import pytest
from geopandas import GeoDataFrame, points_from_xy
from shapely.geometry import box

from support import sites
from support.sites import ORIGIN, quick_options, reduce, synthetic_wells
from wellnet import frames
from wellnet.core.design import optimise

WELLS = synthetic_wells()
GROUPED = WELLS.assign(aquifer=["perched"] * 2 + ["main"] * 28)
BY_AQUIFER = {"group_field": "aquifer", "targets": None, "target_spacing": 100}
EXACT = {"variogram": "exponential(sill=1, range=400)", "targets": WELLS}


def test_with_no_weight_on_accuracy_every_group_can_still_be_kriged():
    wells = GROUPED.assign(minutes=[500, 400, *range(10, 38)])
    cost = frames.FieldCost(measuring_field="minutes")
    result = reduce(wells, 4, cost=cost, accuracy_weight=0, **BY_AQUIFER)
    assert result.kept["minutes"].tolist() == [400, 10, 11, 12]
    assert np.isfinite(result.mean_variance)


def test_a_group_too_small_for_the_given_trend_is_kept_whole():
    result = reduce(GROUPED, 9, variogram=f"{sites.VARIOGRAM} + trend(linear)", **BY_AQUIFER)
    assert result.wells["reason"][:2].str.contains("too small").all()


def test_a_trend_that_rests_on_one_well_cannot_be_cross_validated():
    wells = WELLS.assign(aquifer=["perched"] * 3 + ["main"] * 27)
    options = {"variogram": f"{sites.VARIOGRAM} + trend(linear)", **BY_AQUIFER}
    with pytest.raises(frames.InputError, match="trend of level in perched"):
        reduce(wells, 15, criterion="kept-variance", **options)


def test_a_group_whose_zone_has_no_weight_keeps_one_well():
    zones = [box(*ORIGIN, *(ORIGIN + 1000))] * 2
    area = GeoDataFrame({"unit": ["perched", "main"], "weight": [0, 1]}, geometry=zones)
    options = {"area_group_field": "unit", "area_weight_field": "weight", **BY_AQUIFER}
    kept = reduce(GROUPED, 9, area=area.set_crs(sites.CRS), **options).kept
    assert (kept["aquifer"] == "perched").sum() == 1


def test_too_few_wells_are_not_blamed_on_a_trend_that_is_absent():
    with pytest.raises(frames.InputError, match="in every group: it takes 2") as refusal:
        reduce(GROUPED, 1, **BY_AQUIFER)
    assert "trend" not in str(refusal.value)


@pytest.mark.parametrize("seed", range(4))
def test_the_count_that_a_spacing_refusal_names_can_be_kept(seed):
    wells = synthetic_wells(80, seed)
    with pytest.raises(frames.InputError, match="keep at most") as refusal:
        reduce(wells, 60, min_spacing=130)
    most = int(refusal.value.remedy.split()[-1].rstrip("."))
    assert reduce(wells, most, min_spacing=130, stability_runs=1).kept_count == most


def test_a_search_that_misses_the_budget_starts_again_from_the_cheapest_network(monkeypatch):
    solve = optimise.solve

    def missing_at_first(*_):
        monkeypatch.setattr(optimise, "solve", solve)
        raise optimise.NoSolution

    monkeypatch.setattr(optimise, "solve", missing_at_first)
    cost = frames.FieldCost(well_cost_field="price", money_budget=15)
    kept = reduce(WELLS.assign(price=WELLS.index + 1), 5, cost=cost).kept
    assert kept["price"].tolist() == [1, 2, 3, 4, 5]


def test_chance_is_beaten_only_by_networks_that_can_be_kriged():
    wells = synthetic_wells(24).assign(aquifer=np.arange(24) // 2)
    checks = reduce(wells, 12, review=True, criterion="mean", **BY_AQUIFER).checks
    assert "of 33 random networks" in checks[0].finding


def test_keeping_every_well_is_not_said_to_beat_chance():
    checks = reduce(synthetic_wells(12), 12, review=True).checks
    assert "The choice beats chance" not in [check.name for check in checks]


def test_wells_without_a_reading_draw_a_warning_since_they_count_toward_the_saving():
    checks = reduce(WELLS.assign(level=WELLS["level"][4:]), 10, review=True).checks
    (check,) = (check for check in checks if check.name == "Every well has a reading")
    assert not check.passed and "4 wells" in check.finding


def test_a_stray_well_is_named():
    wells = WELLS.copy()
    wells.loc[7, "geometry"] = points_from_xy([0], [0])[0]
    notices = reduce(wells, 10, targets=None).notices
    assert any("Far from all the rest: 1 well (W07)" in notice for notice in notices)
    assert not any("Far from" in notice for notice in reduce(WELLS, 10, targets=None).notices)


def test_a_rise_from_an_exact_map_has_no_percentage():
    assert reduce(WELLS, 10, **EXACT).losses["rise_pct"].isna().all()
    with pytest.raises(frames.InputError, match="No new well could help"):
        frames.add_wells(WELLS, "level", 1, **quick_options(**EXACT))


def test_a_stated_loss_is_followed_below_the_default_sizes():
    options = quick_options(max_loss=500, size_count=2)
    assert frames.size_curve(WELLS, "level", **options).suggested_count == 1
    assert frames.size_curve(WELLS, "level", min_count=6, **options).suggested_count == 6


def test_the_gain_map_crosses_the_180th_meridian_in_one_piece():
    x, y = sites.coordinates(WELLS).T / 1e5
    places = points_from_xy((x + 359.995) % 360 - 180, y - 17)
    wells = GeoDataFrame(WELLS[["name", "level"]], geometry=places, crs=4326)
    options = quick_options(targets=None, target_spacing=100, candidate_spacing=200, cell_size=100)
    gain = frames.add_wells(wells, "level", 1, **options).gain
    west, _, east, _ = gain.grid.bounds
    assert east - west < 0.02 and np.isfinite(gain.values).sum() > 50
