"""Strata, spacing, groups and classes."""

import math
from fractions import Fraction
from itertools import combinations

import geopandas
import numpy as np
import pandas
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.spatial.distance import pdist
from shapely.geometry import box

from support import sites
from support.sites import ORIGIN, coordinates, mean_variance, reduce, synthetic_wells
from wellnet import frames
from wellnet.core.design.strata import Strata


def stratified(sizes, seed=0):
    wells = synthetic_wells(sum(sizes), seed)
    return wells.assign(zone=np.repeat(list("abcdef"[: len(sizes)]), sizes))


@settings(max_examples=300)
@given(
    sizes=st.lists(st.integers(1, 40), min_size=1, max_size=6),
    share=st.floats(0, 1),
    percent=st.sampled_from([0, 5, 10, 30, 100]),
)
def test_bounds_can_be_met_and_are_strict_wherever_whole_wells_allow(sizes, share, percent):
    count, delta = max(1, round(share * sum(sizes))), Fraction(percent, 100)
    stratum, progress = np.repeat(range(len(sizes)), sizes), frames.Progress()
    strata = Strata(np.array(list("abcdef")[: len(sizes)]), stratum, float(delta), 0)
    quotas = strata.quotas(count, np.zeros(sum(sizes), dtype=bool), progress)
    assert quotas.fewest.sum() <= count <= quotas.most.sum()

    exact = [Fraction(count * size, sum(sizes)) for size in sizes]
    lows = [math.ceil(share * (1 - delta)) for share in exact]
    highs = [min(math.floor(share * (1 + delta)), size) for share, size in zip(exact, sizes)]
    if np.less_equal(lows, highs).all() and sum(lows) <= count <= sum(highs):
        assert (quotas.fewest.tolist(), quotas.most.tolist()) == (lows, highs)
        assert not progress.notices
    else:
        assert (quotas.fewest >= np.minimum(lows, [math.floor(share) for share in exact])).all()
        assert (quotas.most <= np.maximum(highs, [math.ceil(share) for share in exact])).all()
        assert "rounded" in progress.notices[0]


@settings(max_examples=12)
@given(
    sizes=st.lists(st.integers(3, 14), min_size=2, max_size=5),
    share=st.floats(0.2, 0.9),
    tolerance=st.sampled_from([0, 0.1, 0.4]),
)
def test_the_kept_wells_hold_their_shares(sizes, share, tolerance):
    count = round(share * sum(sizes))
    kept = reduce(stratified(sizes), count, stratum_field="zone", stratum_tolerance=tolerance).kept
    assert len(kept) == count
    for zone, size in zip("abcdef", sizes):
        exact = count * size / sum(sizes)
        miss = abs((kept["zone"] == zone).sum() - exact)
        assert miss < 1 or miss <= tolerance * exact + 1e-9


@pytest.mark.parametrize("effort", ["quick", "standard"])
def test_minimum_spacing_and_protection_together_match_enumeration(effort):
    wells = stratified([8, 5, 3], seed=2)
    xy, zone = coordinates(wells), wells["zone"].to_numpy()
    allowed = (
        kept
        for kept in map(list, combinations(range(16), 7))
        if 0 in kept
        and min(np.sum(zone[kept] == name) for name in "abc") >= 2
        and pdist(xy[kept]).min() >= 150
    )
    options = {"stratum_minimum": 2, "min_spacing": 150, "must_keep": wells.index == 0}
    result = reduce(wells, 7, stratum_field="zone", effort=effort, **options)
    assert result.is_proved == (effort == "standard")
    assert result.mean_variance == pytest.approx(min(mean_variance(xy[kept]) for kept in allowed))


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"stratum_minimum": 4}, r"need at least 12 wells \(4 in a, 4 in b, 4 in c\)"),
        ({"stratum_tolerance": 0, "stratum_minimum": 3}, "'b' allows it at most 2 wells"),
        ({"stratum_tolerance": 0, "must_keep": np.arange(30) > 26}, "protected wells number 3"),
    ],
)
def test_impossible_bounds_are_explained(options, cause):
    with pytest.raises(frames.InputError, match=cause):
        reduce(stratified([18, 6, 6]), 10, stratum_field="zone", **options)


def test_polygons_serve_as_strata_and_wells_outside_form_their_own():
    wells = synthetic_wells(40)
    strip = geopandas.GeoDataFrame(geometry=[box(*ORIGIN, *(ORIGIN + (200, 1000)))], crs=sites.CRS)
    inside = wells.within(strip.geometry[0])
    result = reduce(wells, 12, strata=strip.to_crs(4326), stratum_minimum=6)
    assert result.wells["keep"][inside].sum() == min(6, inside.sum())
    assert any(f"In no stratum: {(~inside).sum()} wells" in text for text in result.notices)


def two_aquifers(size=20):
    """Stacked over the same ground, the deep one ten times as variable."""
    shallow = synthetic_wells(size, 1).assign(aquifer="shallow")
    deep = synthetic_wells(size, 2).assign(aquifer="deep", name=lambda f: "D" + f["name"])
    return pandas.concat([shallow, deep.assign(level=deep["level"] * 10**0.5)], ignore_index=True)


def test_one_count_is_shared_between_groups_as_enumeration_would():
    wells = two_aquifers(7)
    models = f"shallow: {sites.VARIOGRAM}; deep: nugget(1) + exponential(sill=10, range=400)"
    # Targets at the middle lie within both groups' hulls, so the groups count equally.
    targets = sites.point_frame(np.array([[450.0, 450], [520, 480], [480, 560]]))
    result = reduce(wells, 7, group_field="aquifer", variogram=models, targets=targets)

    def least(own, count):
        subsets = map(list, combinations(own, count))
        xy, places = coordinates(wells), coordinates(targets)
        return min(sites.ordinary_kriging(xy[kept], places)[1].mean() for kept in subsets)

    totals = [least(range(7), n) + 10 * least(range(7, 14), 7 - n) for n in range(1, 7)]
    assert result.mean_variance == pytest.approx(min(totals) / 2)
    dropped = result.wells[result.wells["keep"] == 0]
    assert (dropped["stand_in"].str.startswith("D") == (dropped["aquifer"] == "deep")).all()


def test_groups_get_their_own_variograms_and_a_small_one_is_kept():
    wells = two_aquifers(35)
    wells.loc[:2, "aquifer"] = "perched"
    options = {"group_field": "aquifer", "targets": None}
    result = reduce(wells, 25, variogram=None, **options)
    assert result.wells["keep"][:3].all() and result.kept_count == 25
    assert any("perched is kept whole (3 wells)" in notice for notice in result.notices)
    kept = result.losses.set_index("group")["kept"]
    assert kept["deep"] > kept["shallow"]
    again = reduce(wells, 25, variogram=result.variogram, **options)
    assert again.wells["rank"].tolist() == result.wells["rank"].tolist()


def test_each_group_can_have_its_own_polygon():
    halves = [box(*(ORIGIN + (x, 0)), *(ORIGIN + (x + 300, 1000))) for x in (0, 700)]
    area = geopandas.GeoDataFrame({"unit": ["shallow", "deep"]}, geometry=halves, crs=sites.CRS)
    options = {"group_field": "aquifer", "area_group_field": "unit", "targets": None}
    kept = reduce(two_aquifers(40), 10, area=area, **options).kept
    assert ((coordinates(kept)[:, 0] > 500) == (kept["aquifer"] == "deep")).all()


def test_spacing_does_not_hold_between_groups():
    wells = synthetic_wells(6)
    stacked = pandas.concat([wells.assign(aquifer="a"), wells.assign(aquifer="b")])
    assert reduce(stacked, 12, group_field="aquifer", min_spacing=1).kept_count == 12


def test_classes_are_scored_by_kriging_their_indicators():
    wells = synthetic_wells(40)
    cutoffs = np.quantile(wells["level"], [0.3, 0.7]).round(3).tolist()
    result = reduce(wells, 20, class_cutoffs=cutoffs, criterion="wells", stratum_tolerance=0)
    xy, kept = coordinates(wells), result.wells["keep"].to_numpy() == 1
    indicators = np.array([wells["level"] > cutoff for cutoff in cutoffs], dtype=float)
    errors = []
    for well in range(40):
        others = kept & (np.arange(40) != well)
        weights, _ = sites.ordinary_kriging(xy[others], xy[[well]])
        errors.append(indicators[:, others] @ weights[:, 0] - indicators[:, well])
    assert result.criterion_value == pytest.approx(np.mean(np.square(errors)) / 1.1)
    assert np.bincount(indicators.sum(axis=0)[kept].astype(int)).tolist() == [6, 8, 6]
    assert (result.wells["pred_class"] == 1 + indicators.sum(axis=0)).mean() > 0.5
