"""The search in tiles, on networks small enough for the search of all wells to judge it."""

import numpy as np
import pandas
import pytest
from scipy.spatial.distance import pdist

from support.networks import check_moves, clustered_places
from support.sites import (
    ORIGIN,
    VARIOGRAM,
    coordinates,
    ordinary_kriging,
    point_frame,
    quick_options,
)
from support.tiles import small_tiles
from wellnet import frames
from wellnet.core.criteria import tile_variance
from wellnet.core.criteria.kriged import MapVariance, Network
from wellnet.core.criteria.limits import Quotas, Spacing
from wellnet.core.criteria.map_change import MapChange
from wellnet.core.criteria.sums import Part, SumOfParts
from wellnet.core.geostat import local_kriging, settling
from wellnet.core.geostat.model_text import parse_model
from wellnet.core.progress import Progress
from wellnet.core.search.walk import Problem, Walk
from wellnet.core.space.targets import Targets, TargetSettings, choose_targets

SIZE, COUNT = 420, 130
_rng = np.random.default_rng(5)
XY = clustered_places(_rng, SIZE) - [4e5, 5e6]
WELLS = point_frame(
    XY,
    name=[f"W{number}" for number in range(SIZE)],
    level=np.sin(XY[:, 0] / 200) + _rng.normal(0, 0.3, SIZE),
    nitrate=np.exp(5 - np.linalg.norm(XY - 300, axis=1) / 90 + _rng.normal(0, 0.3, SIZE)),
    kind=_rng.choice(["a", "b", "c"], SIZE, p=[0.6, 0.3, 0.1]),
    side=np.where(XY[:, 0] < 300, "west", "east"),
    needed=np.arange(SIZE) % 17 == 0,
    broken=np.arange(SIZE) % 17 == 3,
)
PLACES = np.array([(x, y) for x in range(20, 1000, 36) for y in range(20, 1000, 36)], float)


def reduce(count=COUNT, value="level", wells=WELLS, **options):
    return frames.reduce(
        wells, value, count, **quick_options(targets=point_frame(PLACES), **options)
    )


def reduce_in_tiles(*arguments, **options):
    with small_tiles():
        result = reduce(*arguments, **options)
    assert any("in tiles" in notice for notice in result.notices)
    return result


def true_variance(kept):
    return ordinary_kriging(XY[np.asarray(kept, bool)], PLACES)[1].mean()


@pytest.fixture(scope="module")
def pair():
    return reduce_in_tiles(), reduce()


def test_the_network_is_as_good_and_its_stated_variances_are_true(pair):
    tiled, whole = pair
    assert tiled.wells["keep"].sum() == COUNT
    assert true_variance(tiled.wells["keep"]) < 1.001 * true_variance(whole.wells["keep"])
    assert tiled.mean_variance == pytest.approx(true_variance(tiled.wells["keep"]), rel=1e-3)
    assert tiled.mean_variance_full == pytest.approx(true_variance(np.ones(SIZE)), rel=1e-3)


def test_the_first_wells_by_rank_are_a_good_network_of_any_size(pair):
    tiled, whole = (result.wells["rank"].to_numpy() for result in pair)
    assert sorted(tiled) == list(range(1, SIZE + 1))
    for size, slack in ((15, 1.06), (70, 1.015), (200, 1.002), (330, 1.001)):
        assert true_variance(tiled <= size) < slack * true_variance(whole <= size)


def test_predictions_and_stand_ins_come_from_the_kept_wells(pair):
    wells = pair[0].wells
    kept, dropped = wells[wells["keep"] == 1], wells[wells["keep"] == 0]
    weights, variance = ordinary_kriging(coordinates(kept), coordinates(dropped))
    np.testing.assert_allclose(dropped["pred"], kept["level"] @ weights, atol=0.02)
    np.testing.assert_allclose(dropped["pred_sd"] ** 2, variance, rtol=5e-3)
    assert set(dropped["stand_in"].dropna()) <= set(kept["name"])


@pytest.mark.parametrize(
    "options",
    [
        {"stratum_field": "kind", "stratum_tolerance": 0.0},
        {"stratum_field": "side", "stratum_tolerance": 0.1, "min_spacing": 30},
        {"must_keep": WELLS["needed"], "must_drop": WELLS["broken"], "min_spacing": 35},
        {"group_field": "kind", "variogram": VARIOGRAM + " + trend(linear)", "effort": "standard"},
        {"class_cutoffs": "-0.3; 0.5"},
    ],
    ids=lambda options: "-".join(options),
)
def test_constraints_groups_and_several_maps_hold(options):
    tiled = reduce_in_tiles(**options)
    whole = reduce(**{**options, "effort": "quick"})
    kept = tiled.wells[tiled.wells["keep"] == 1]
    assert len(kept) == COUNT
    assert tiled.criterion_value < 1.003 * whole.criterion_value
    if "must_keep" in options:
        assert set(kept["rank"][kept["needed"]]) == set(range(1, WELLS["needed"].sum() + 1))
        assert tiled.wells["rank"][WELLS["broken"]].min() == SIZE - WELLS["broken"].sum() + 1
    if "min_spacing" in options:
        exempt = kept["needed"].to_numpy() & ("must_keep" in options)
        are_both_exempt = pdist(exempt[:, None], lambda a, b: a[0] * b[0]) > 0
        assert pdist(coordinates(kept))[~are_both_exempt].min() >= options["min_spacing"]
    if field := options.get("stratum_field"):
        exact = WELLS[field].value_counts() * COUNT / SIZE
        leeway = np.maximum(1, options["stratum_tolerance"] * exact)
        assert ((kept[field].value_counts() - exact).abs() <= leeway).all()


def test_a_spacing_that_cannot_be_met_is_refused_with_a_count_that_can():
    with pytest.raises(frames.InputError, match="the most found is") as refusal:
        reduce_in_tiles(min_spacing=90)
    most = int(refusal.value.cause.split()[-1].rstrip("."))
    wells = reduce_in_tiles(most, min_spacing=90).wells
    assert pdist(coordinates(wells[wells["keep"] == 1])).min() >= 90


def test_a_plume_keeps_its_highest_wells_and_its_map():
    options = {"value": "nitrate", "standard": 50, "variogram": None}
    tiled = reduce_in_tiles(**options)
    options["variogram"] = tiled.variogram
    whole, judged = reduce(**options), reduce(None, network=tiled.wells["keep"] == 1, **options)
    assert tiled.criterion_used == "plume"
    assert tiled.wells.nlargest(3, "nitrate")["keep"].all()
    assert judged.criterion_value < 1.05 * whole.criterion_value


@pytest.mark.parametrize("count", [3, SIZE - 1, SIZE])
def test_the_least_and_the_most_that_can_be_kept(count):
    result = reduce_in_tiles(count, variogram=VARIOGRAM + " + trend(linear)")
    assert result.wells["keep"].sum() == count
    assert result.mean_variance_full <= result.mean_variance < np.inf


def test_a_size_curve_falls_and_meets_its_loss():
    options = quick_options(targets=point_frame(PLACES), sizes=[40, 130, 300], max_loss=2)
    with small_tiles():
        result = frames.size_curve(WELLS, "level", **options)
    assert (np.diff(result.curve["mean_var"]) < 0).all()
    best = reduce(result.suggested_count).wells["keep"]
    assert 1.018 < np.sqrt(true_variance(best) / true_variance(np.ones(SIZE))) < 1.0205


@pytest.mark.parametrize("gap", [0, 30_000])
def test_a_hull_that_is_mostly_empty_gets_a_warning(gap):
    wells = point_frame(XY + gap * (np.arange(SIZE) % 2)[:, None], level=WELLS["level"].to_numpy())
    with small_tiles():
        result = frames.reduce(wells, "level", SIZE, **quick_options(targets=None, id_field=None))
    assert result.notices[0].startswith("Warning: No area was given") == bool(gap)


def test_the_same_seed_gives_the_same_result(pair):
    pandas.testing.assert_frame_equal(pair[0].wells, reduce_in_tiles().wells)


def test_what_ties_far_wells_together_is_named_in_the_refusal():
    many = point_frame(_rng.uniform(0, 1e5, (14_000, 2)), level=np.arange(14_000.0))
    with pytest.raises(frames.InputError, match="in tiles, but not with the criterion 'mean'"):
        frames.reduce(many, "level", 100, criterion="mean", progress=frames.Progress())


def test_the_default_lattice_keeps_up_with_the_wells():
    xy = _rng.uniform(0, 1e5, (130_000, 2))
    assert len(choose_targets(xy, TargetSettings(), Progress()).xy) > 1.9 * len(xy)


def criteria():
    network = Network(XY + ORIGIN, parse_model(VARIOGRAM + " + trend(linear)"), np.zeros(SIZE))
    targets = Targets(PLACES + ORIGIN, np.full(len(PLACES), 1 / len(PLACES)), None)
    variance = MapVariance(network, targets)
    change = MapChange(variance, WELLS[["level"]].to_numpy(), 0.5)
    everyone = np.arange(SIZE)
    return {"change": change, "sum": SumOfParts(SIZE, [Part(2.0, variance, everyone)])}


@pytest.mark.parametrize("name", ["change", "sum"])
def test_a_tile_changes_as_the_whole_does(name, monkeypatch):
    criterion, rng, progress = criteria()[name], np.random.default_rng(1), Progress()
    kept = rng.random(SIZE) < 0.4
    wells = np.flatnonzero(np.abs(XY - [400, 500]).max(axis=1) < 180)

    def single_moves(criterion, kept):
        moves = criterion.track(kept, progress)
        return np.where(kept, moves.removals(), moves.additions())

    expected, tile = single_moves(criterion, kept)[wells], criterion.in_tiles(kept, progress)(wells)
    check_moves(tile, kept[wells], rng, steps=3)
    # At a tile's border a well can be a quarter off, but each sweep moves the borders.
    assert np.median(np.abs(single_moves(tile, kept[wells]) / expected - 1)) < 0.1

    monkeypatch.setattr(tile_variance, "_NEAREST_KEPT", SIZE)
    tile = criterion.in_tiles(kept, progress)(wells)
    np.testing.assert_allclose(single_moves(tile, kept[wells]), expected, rtol=1e-6)


@pytest.mark.parametrize("is_adding", [False, True])
def test_the_quick_order_of_a_tile_is_that_of_making_each_best_move(is_adding):
    progress, kept = Progress(), np.arange(SIZE) % 3 == 0
    wells = np.flatnonzero(XY[:, 0] < 250)
    tile = criteria()["sum"].in_tiles(kept, progress)(wells)
    walk = Walk(Problem(tile, np.zeros(len(wells), bool)), kept[wells], progress)
    turns = list(walk.best_in_turn(is_adding))
    assert len(turns) == np.sum(kept[wells] != is_adding)
    for well, change in turns:
        changes = (walk.additions() if is_adding else walk.removals()).change
        assert [change, change] == pytest.approx([changes[well], changes.min()], abs=1e-9)
        (walk.add if is_adding else walk.remove)(well)


@pytest.mark.parametrize("seed", range(5))
def test_tiles_can_all_use_their_leeway_at_once_and_see_clashes_outside(seed):
    rng, progress = np.random.default_rng(seed), Progress()
    kept, stratum = rng.random(SIZE) < 0.4, rng.integers(3, size=SIZE)
    counts, tiles = np.bincount(stratum[kept]), np.array_split(np.arange(SIZE), 4)
    quotas = Quotas(stratum, counts - 9, counts + 14)
    shares = [quotas.in_tiles(kept, progress)(wells) for wells in tiles]
    assert (sum(share.fewest for share in shares) >= quotas.fewest).all()
    assert (counts < sum(share.most for share in shares)).all()
    assert (sum(share.most for share in shares) <= quotas.most).all()

    spacing, other = Spacing(XY, 30, np.zeros(SIZE, bool)), kept.copy()
    other[tiles[0]] = rng.random(len(tiles[0])) < 0.4
    tile = spacing.in_tiles(kept, progress)(tiles[0])
    change = tile.evaluate(other[tiles[0]], progress) - tile.evaluate(kept[tiles[0]], progress)
    assert change == np.sum(pdist(XY[other]) < 30) - np.sum(pdist(XY[kept]) < 30)


@pytest.mark.parametrize(
    ("most_together", "most_in_one_system", "said"),
    [(SIZE, SIZE, []), (50, SIZE, ["their mean in each tile"]), (50, 200, ["only in the tiles"])],
)
def test_the_variances_are_said_to_be_evaluated_as_they_were(
    most_together, most_in_one_system, said, monkeypatch
):
    with small_tiles(), monkeypatch.context() as patch:
        patch.setattr(local_kriging, "MOST_TOGETHER_ON_AVERAGE", most_together)
        patch.setattr(settling, "MOST_IN_ONE_SYSTEM", most_in_one_system)
        notices = [text for text in reduce().notices if "local neighbourhoods" in text]
    assert len(notices) == len(said)
    assert all(words in text for words, text in zip(said, notices))
