"""Wells that must go, a cut in percent, and a network that is given."""

from itertools import combinations

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.spatial.distance import pdist

from support.plumes import synthetic_site
from support.sites import coordinates, mean_variance, reduce, synthetic_wells
from wellnet import frames


def among(wells, *rows):
    return np.isin(np.arange(len(wells)), rows)


def test_the_best_network_without_the_wells_that_must_go_is_found():
    wells = synthetic_wells(11)
    favourites = reduce(wells, 4).kept.index[:2]
    result = reduce(wells, 4, must_drop=among(wells, *favourites))
    xy, others = coordinates(wells), wells.index.difference(favourites)
    best = min(combinations(others, 4), key=lambda rows: mean_variance(xy[list(rows)]))
    assert tuple(result.kept.index) == best
    assert result.mean_variance_full == pytest.approx(mean_variance(xy))
    assert sorted(result.wells["rank"][favourites]) == [10, 11]
    assert result.wells["reason"][favourites].str.contains("must go").all()


@settings(max_examples=14)
@given(
    seed=st.integers(0, 99),
    options=st.sampled_from(
        [
            {"keep_count": 14},
            {"keep_count": 32},
            {"keep_count": 14, "annealing": "classic"},
            {"keep_count": 10, "min_spacing": 60},
            {"keep_count": 14, "travel_weight": 1},
            {"keep_count": 14, "criterion": "worst"},
            {"keep_count": None, "well_cost": 10, "money_budget": 1000},
            {"keep_count": None, "well_cost": 10, "hourly_rate": 60, "money_budget": 150},
        ]
    ),
)
def test_no_kind_of_search_keeps_a_well_that_must_go(seed, options):
    wells, options = synthetic_wells(40), dict(options)
    must_drop = among(wells, *np.random.default_rng(seed).permutation(40)[:8])
    count = options.pop("keep_count")
    result = reduce(wells, count, must_drop=must_drop, review=True, **options)
    assert not result.wells["keep"][must_drop].any()
    assert result.wells["rank"][must_drop].min() == 33
    assert count in (None, result.kept_count)
    gone = set(wells["name"][must_drop])
    assert not any(gone & set(ids.split("; ")) for ids in result.subsets["kept_ids"])


def test_dropping_a_plumes_highest_well_by_order_is_obeyed_with_a_warning():
    wells, record, _ = synthetic_site()
    highest = record.groupby("well")["result"].median().idxmax()
    result = frames.reduce(
        wells,
        measurements=record,
        standard=10,
        cut_percent=25,
        must_drop=wells["well"] == highest,
        protect_flagged=True,
        effort="quick",
        progress=frames.Progress(),
    )
    assert highest not in set(result.kept["well"])
    assert f"by your own choice: {highest}" in result.summary()
    assert "leave no room" not in result.summary()


@pytest.mark.parametrize(("cut", "kept"), [(0, 30), (33, 20), (33.4, 20), (5, 28), (90, 3)])
def test_a_cut_is_rounded_to_whole_wells(cut, kept):
    assert reduce(synthetic_wells(30), None, cut_percent=cut).kept_count == kept


def test_a_cut_is_of_the_wells_in_use():
    wells, record, _ = synthetic_site(40)
    record = record[record["well"].isin(wells["well"][:30])]
    options = {"effort": "quick", "progress": frames.Progress()}
    result = frames.reduce(wells, measurements=record, cut_percent=50, **options)
    assert (result.active_count, result.kept_count) == (30, 15)


def test_a_cut_that_looks_like_a_fraction_or_is_too_small_is_pointed_out():
    wells = synthetic_wells(30)
    assert "For 33%, give 33." in reduce(wells, None, cut_percent=0.33).summary()
    result = reduce(wells, None, cut_percent=10, must_drop=wells.index < 6)
    assert result.kept_count == 24
    assert "The cut is 20% and not 10%" in result.summary()


def test_a_given_network_is_assessed_as_it_is():
    wells = synthetic_wells(30)
    network = wells.index % 3 == 0
    result = reduce(wells, None, network=network, min_spacing=pdist(coordinates(wells)).max())
    assert (result.wells["keep"] == network).all()
    assert result.mean_variance == pytest.approx(mean_variance(coordinates(wells)[network]))
    assert not result.is_proved
    assert "does not meet the spacing" in result.summary()


def test_a_poor_given_network_does_not_get_the_loss_of_a_good_one():
    wells, record, _ = synthetic_site()
    options = {"measurements": record, "standard": 10, "progress": frames.Progress()}
    levels = record.groupby("well")["result"].median()
    cleanest = wells["well"].isin(levels.nsmallest(25).index)
    chosen = frames.reduce(wells, keep_count=25, effort="quick", **options)
    given = frames.reduce(wells, network=cleanest, **options)
    assert given.map_change_percent > 80 > 2 * chosen.map_change_percent


@pytest.mark.parametrize(
    ("count", "options", "message"),
    [
        (10, {"must_keep": [2, 3], "must_drop": [3, 4]}, r"MUST_KEEP.*MUST_DROP\): W03\."),
        (29, {"must_drop": [0, 1]}, r"\(W00, W01\) leave only 28 of the 30"),
        (10, {"network": [1, 2, 3]}, "KEEP_COUNT and NETWORK"),
        (None, {"network": [1, 2, 3], "must_keep": [5]}, "not in the given NETWORK: W05"),
        (None, {"network": [1, 2, 3], "must_drop": [3]}, "are in the given NETWORK: W03"),
        (None, {"network": []}, "matches no well"),
    ],
)
def test_orders_that_cannot_be_met_are_refused(count, options, message):
    wells = synthetic_wells(30)
    with pytest.raises(frames.InputError, match=message):
        reduce(wells, count, **{name: among(wells, *rows) for name, rows in options.items()})


def test_dropping_a_whole_group_is_refused_by_its_name():
    wells = synthetic_wells(30).assign(zone=["upper", "lower"] * 15)
    with pytest.raises(frames.InputError, match="too few to krige lower"):
        reduce(wells, 10, group_field="zone", must_drop=wells["zone"] == "lower")
