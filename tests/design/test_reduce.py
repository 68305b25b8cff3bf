"""The main job on frames, against textbook kriging and enumeration."""

from itertools import combinations

import geopandas
import numpy as np
import pandas
import pytest
from shapely.geometry import MultiPoint, Point, box

from support import EXAMPLE, sites
from support.real_data import real_data
from support.sites import ORIGIN, coordinates, mean_variance, reduce, synthetic_wells
from wellnet import frames

AUTOMATIC = {"variogram": None, "targets": None}


def area(*boxes, **columns):
    shapes = [box(*(np.array(corners) + np.tile(ORIGIN, 2))) for corners in boxes]
    return geopandas.GeoDataFrame(columns, geometry=shapes, crs=sites.CRS)


def test_a_small_network_gets_its_proved_optimum():
    wells = synthetic_wells(10)
    result, xy = reduce(wells, 4, review=True), coordinates(wells)
    variances = sorted(mean_variance(xy[list(kept)]) for kept in combinations(range(10), 4))
    assert result.is_proved
    assert result.mean_variance == pytest.approx(variances[0])
    assert result.mean_variance_full == pytest.approx(mean_variance(xy))
    assert result.subsets["mean_var"].tolist() == pytest.approx(variances[:5])


def test_every_row_comes_back_unchanged_with_its_rank_and_stand_in():
    wells = synthetic_wells().set_index(np.arange(30)[::-1] * 3)
    before = wells.copy()
    ranked = reduce(wells, 12).wells
    pandas.testing.assert_frame_equal(wells, before)
    pandas.testing.assert_frame_equal(ranked[wells.columns], before)
    assert sorted(ranked["rank"]) == list(range(1, 31))
    assert ((ranked["rank"] <= 12) == (ranked["keep"] == 1)).all()
    kept = ranked[ranked["keep"] == 1]
    assert kept["stand_in"].isna().all()
    for _, well in ranked[ranked["keep"] == 0].iterrows():
        assert well["stand_in"] == kept["name"][kept.distance(well.geometry).idxmin()]
        assert well["reason"].startswith("Candidate for removal")
        assert well["stand_in"] in well["reason"]


def test_predictions_come_from_the_other_kept_wells():
    ranked = reduce(synthetic_wells(), 12).wells
    xy = coordinates(ranked)
    for well in range(30):
        others = (ranked["keep"] == 1).to_numpy() & (np.arange(30) != well)
        weights, variance = sites.ordinary_kriging(xy[others], xy[[well]])
        assert ranked["pred"][well] == pytest.approx(weights[:, 0] @ ranked["level"][others])
        assert ranked["pred_sd"][well] == pytest.approx(np.sqrt(variance[0]))


def test_protected_wells_stay_and_lead_the_ranks():
    wells = synthetic_wells()
    least = reduce(wells, 8).wells["rank"] > 27
    ranked = reduce(wells, 8, must_keep=least).wells
    assert sorted(ranked["rank"][least]) == [1, 2, 3]
    assert ranked["reason"][least].str.startswith("Protected").all()


def test_a_well_without_a_value_is_as_good_a_candidate():
    wells = synthetic_wells()
    complete = reduce(wells, 10).wells
    wells.loc[complete["rank"] == 1, "level"] = np.nan
    result = reduce(wells, 10)
    assert result.wells["rank"].tolist() == complete["rank"].tolist()
    assert result.wells["pred"].notna().all()
    assert any("still candidates: 1 well" in notice for notice in result.notices)


def test_a_well_without_geometry_comes_through_with_a_reason():
    wells = synthetic_wells()
    wells.loc[4, "geometry"] = None
    wells.loc[9, "geometry"] = Point().buffer(0).centroid
    ranked = reduce(wells, 10).wells
    assert ranked.loc[[4, 9], ["keep", "rank"]].to_numpy().tolist() == [[0, 29], [0, 30]]
    assert ranked["reason"][[4, 9]].str.contains("no location").all()


def test_wells_of_one_nest_are_separate_and_the_more_exact_is_kept():
    wells = synthetic_wells()
    nested = pandas.concat([wells.assign(error=0.8), wells.assign(error=0.0)], ignore_index=True)
    result = reduce(nested, 12, error_field="error", variogram="exponential(sill=1, range=400)")
    assert len(result.wells) == 60
    assert (result.kept["error"] == 0).all()


def test_weights_draw_the_wells_to_where_accuracy_counts():
    zones = area((0, 0, 500, 1000), (500, 0, 1000, 1000), west=[9, 1], east=[1, 9])
    wells = synthetic_wells(60)
    counts = [
        (
            coordinates(reduce(wells, 14, targets=None, area=zones, area_weight_field=field).kept)
            < 500
        )
        for field in ("west", "east")
    ]
    assert counts[0][:, 0].sum() >= 9 and counts[1][:, 0].sum() <= 5


def test_weighted_targets_give_the_weighted_mean_variance():
    targets = sites.target_lattice().assign(weight=np.arange(36.0))
    result = reduce(synthetic_wells(), 9, targets=targets, target_weight_field="weight")
    _, variances = sites.ordinary_kriging(coordinates(result.kept), coordinates(targets))
    assert result.mean_variance == pytest.approx(np.average(variances, weights=targets["weight"]))


@pytest.mark.parametrize("field", ["level_m", "chloride"])
def test_shifting_coordinates_or_rescaling_values_keeps_the_ranking(field):
    wells = geopandas.read_file(EXAMPLE / "wells.geojson")
    shifted = wells.set_geometry(wells.translate(123_456.789, -98_765.4321))
    rescaled = wells.assign(**{field: wells[field] * 3280.84})
    first, *others = (
        reduce(layer, 45, field, id_field="well_id", **AUTOMATIC).wells["rank"].tolist()
        for layer in (wells, shifted, rescaled)
    )
    assert others == [first, first]


@pytest.mark.parametrize(
    ("crs", "notice"),
    [
        ("EPSG:4326", "is in degrees"),
        ("EPSG:3857", "distorts distances"),
        ("+proj=utm +zone=31 +datum=WGS84 +units=us-ft", "is not in metres"),
    ],
)
def test_any_crs_gives_the_same_network_and_is_kept(crs, notice):
    wells = synthetic_wells()
    metric, result = reduce(wells, 10), reduce(wells.to_crs(crs), 10)
    assert result.kept["name"].tolist() == metric.kept["name"].tolist()
    assert result.mean_variance == pytest.approx(metric.mean_variance, rel=1e-3)
    assert result.wells.crs == wells.to_crs(crs).crs
    assert any(notice in text for text in result.notices)


def test_multipoints_and_heights_are_read_as_points():
    wells = synthetic_wells()
    raised = wells.set_geometry(
        [MultiPoint([(at.x, at.y, 55)]) for at in wells.geometry], crs=sites.CRS
    )
    assert reduce(raised, 10).wells["rank"].tolist() == reduce(wells, 10).wells["rank"].tolist()


def test_an_input_field_with_an_output_name_survives():
    result = reduce(synthetic_wells().assign(Rank="first"), 10)
    assert (result.wells["Rank_1"] == "first").all()
    assert "The input field 'Rank' is called 'Rank_1' in the output." in result.notices


def test_notices_are_warnings_unless_a_progress_takes_them():
    with pytest.warns(frames.WellNetNotice, match="pure nugget"):
        reduce(synthetic_wells(), 10, variogram="nugget(1)", progress=None)


@pytest.mark.parametrize("criterion", ["kept-variance", "kept-error"])
def test_the_clustering_criteria_warn_and_make_a_worse_map(criterion):
    wells = synthetic_wells()
    result = reduce(wells, 8, criterion=criterion)
    assert any("rewards clusters" in notice for notice in result.notices)
    assert result.mean_variance > reduce(wells, 8).mean_variance


def test_the_wells_criterion_is_the_error_over_all_wells():
    result = reduce(synthetic_wells(), 10, criterion="wells")
    errors = result.wells["pred"] - result.wells["level"]
    assert result.criterion_value == pytest.approx((errors**2).mean())


def test_the_returned_variogram_repeats_the_run():
    wells = synthetic_wells(60)
    fitted = reduce(wells, 20, **AUTOMATIC)
    again = reduce(wells, 20, variogram=fitted.variogram, targets=None)
    pandas.testing.assert_frame_equal(fitted.wells, again.wells)


def test_keeping_every_well_ranks_them_all():
    result = reduce(synthetic_wells(12), 12, review=True)
    assert sorted(result.wells["rank"]) == list(range(1, 13))
    assert result.mean_variance == result.mean_variance_full


def test_the_review_warns_of_a_large_loss_and_passes_a_small_one():
    wells = synthetic_wells(60)
    for count, is_small in ((50, True), (4, False)):
        verdicts = {c.name: c.passed for c in reduce(wells, count, review=True).checks}
        assert verdicts["The map's error grows little"] == is_small
        assert verdicts["The choice beats chance"]


def test_stability_tells_a_lone_well_from_a_crowd():
    crowd = np.random.default_rng(0).uniform(0, 120, (20, 2))
    wells = sites.point_frame(np.vstack([crowd, [[900, 900]]]), level=np.arange(21.0) % 5)
    shares = reduce(wells, 6, id_field=None, stability_runs=10).wells["stability"]
    assert shares[20] == 1
    assert shares.sum() == pytest.approx(6)
    assert shares.between(0.05, 0.95).any()


WELLS = synthetic_wells()


@pytest.mark.parametrize(
    ("wells", "count", "options", "cause"),
    [
        (WELLS[:5], 3, AUTOMATIC, "too few wells"),
        (WELLS.assign(level=7.0), 10, AUTOMATIC, "constant"),
        (
            geopandas.GeoDataFrame(
                WELLS[["name", "level"]], geometry=list(WELLS.to_crs(4326).geometry)
            ),
            10,
            {},
            "look like degrees",
        ),
        (WELLS.set_crs(4326, allow_override=True), 10, {}, "marked as EPSG:4326"),
        (WELLS, 10, {"targets": None, "area": area((9e4, 0, 9.1e4, 900))}, "misses the wells"),
        (WELLS, 31, {}, "more than the 30 wells"),
        (WELLS, 0, {}, "KEEP_COUNT. is 0"),
        (WELLS, None, {}, "is not given"),
        (WELLS, 3, {"must_keep": WELLS.index < 5}, "below the 5 protected wells"),
        (WELLS, 2, {"variogram": f"{sites.VARIOGRAM} + trend(linear)"}, "too few to krige"),
        (WELLS, 10, {"variogram": "__import__('os')"}, "variogram|model"),
        (
            WELLS.assign(level=WELLS.index - 1),
            10,
            {"variogram": "nugget(1) + transform(log)"},
            "W00",
        ),
        (WELLS, 10, {"targets": None, "target_spacing": 0.01}, "cells, and the limit is"),
        (WELLS, 10, {"area": area((0, 0, 900, 900))}, "Both an area and target points"),
        (WELLS, 10, {"value": "depth"}, "no field 'depth'"),
        (WELLS, 10, {"criterion": "best"}, "CRITERION. is 'best'. Use one of"),
        (WELLS, 10, {"criterion": "hydrographs"}, "table of measurements"),
        (WELLS, 10, {"min_spacing": 700}, "all 700 m apart"),
        (WELLS, 10, {"must_keep": ["yes"] * 30}, "True or False"),
    ],
)
def test_bad_input_is_refused_with_cause_and_remedy(wells, count, options, cause):
    with pytest.raises(frames.InputError, match=cause) as refusal:
        reduce(wells, count, **options)
    assert refusal.value.remedy


def test_a_network_too_large_for_memory_is_refused_before_any_work():
    xy = np.random.default_rng(0).uniform(0, 1e5, (14_000, 2))
    with pytest.raises(frames.InputError, match="GB of memory"):
        reduce(sites.point_frame(xy, level=xy[:, 0]), 900, id_field=None, annealing="classic")


@pytest.mark.parametrize(
    ("count", "best_known"), [(255, 166.1355), (150, 171.2721), (60, 215.9712)]
)
def test_snake_river_comes_near_the_best_known(count, best_known):
    path = real_data("snake_river/snake_river.gpkg")
    result = frames.reduce(
        geopandas.read_file(path, layer="wells_albers"),
        "level_m",
        count,
        targets=geopandas.read_file(path, layer="targets_albers"),
        variogram="spherical(sill=1948.533, range=153891.038) + trend(linear)",
    )
    assert result.mean_variance_full == pytest.approx(166.1059, abs=1e-4)
    assert result.mean_variance == pytest.approx(best_known, rel=5e-4)
