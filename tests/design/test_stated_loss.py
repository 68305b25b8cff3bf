"""The loss that a run states is one that the evidence bears out."""

import numpy as np
import pytest
from scipy.interpolate import griddata

from support.plumes import STANDARD, long_record, synthetic_site
from support.sites import coordinates, ordinary_kriging, point_frame, reduce, synthetic_wells
from wellnet import frames
from wellnet.core.design.rehearsal import StatedLoss, headline_map_change
from wellnet.core.design.variables import Variable
from wellnet.core.reports.stated_loss import campaign_sentence


def on_record(wells, values, count=25, **options):
    record = long_record(wells["well"], values)
    quick = {"effort": "quick", "standard": STANDARD, "progress": frames.Progress()}
    return frames.reduce(wells, keep_count=count, measurements=record, **quick, **options)


def test_the_stated_change_is_that_of_a_choice_that_never_saw_the_latest_campaign():
    wells, _, values = synthetic_site()
    xy = coordinates(wells)
    # Corner wells are protected, so that every target lies on a triangle.
    corners = np.array([[-900, -900], [-900, 900], [1900, -900], [1900, 900]])
    xy, values = np.vstack([xy, corners]), np.vstack([values, np.full((4, 6), 0.01)])
    wells = point_frame(xy, well=[f"W{number}" for number in range(44)])
    grid = np.array([(x, y) for x in range(-50, 600, 25) for y in range(-150, 150, 25)], float)
    options = {"targets": point_frame(grid), "must_keep": np.arange(44) >= 40}
    result = on_record(wells, values, **options)

    earlier = on_record(wells, values[:, :-1], variogram=result.variogram, **options)
    kept, logs = earlier.wells["keep"] == 1, np.log(np.maximum(values[:, -1], STANDARD / 100))
    full, reduced = np.exp([griddata(xy, logs, grid), griddata(xy[kept], logs[kept], grid)])
    change = np.sqrt(np.mean((reduced - full) ** 2) / np.mean(full**2))
    assert result.map_change_percent == pytest.approx(100 * change)
    _, protected, loss, *_ = result.summary().splitlines()
    assert protected == "Kept by the user's order: 4 wells."
    assert loss.startswith("Chosen without the latest campaign") and "solvent (2017 H2)" in loss


def test_the_network_that_is_delivered_does_see_the_latest_campaign():
    wells, _, values = synthetic_site()
    before = on_record(wells, values)
    last = before.wells["rank"].idxmax()
    values[last, -1] = 10 * values.max()
    after = on_record(wells, values)
    assert after.wells["keep"][last] == 1 and after.wells["plume_role"][last] == "source"
    assert after.map_change_percent > 2 * before.map_change_percent


def test_a_level_is_scored_in_its_unit_on_the_latest_campaign():
    wells = synthetic_wells()
    values = wells["level"].to_numpy()[:, None] + np.random.default_rng(0).normal(size=(30, 4))
    result = reduce(wells, 18, None, measurements=long_record(wells["name"], values, "level"))
    xy, kept = coordinates(wells), result.wells["keep"].to_numpy() == 1
    errors = values[kept, -1] @ ordinary_kriging(xy[kept], xy[~kept])[0] - values[~kept, -1]
    stated = f"level (2016 H2) with a typical error of {np.sqrt(np.mean(errors**2)):.3g} ug/L"
    assert stated in result.summary() and np.isnan(result.map_change_percent)


def test_the_decision_names_the_worst_miss_the_highest_dropped_and_each_failed_check():
    wells, _, values = synthetic_site()
    result = on_record(wells, values, 15, criterion="map", review=True)
    dropped, summary = result.wells[result.wells["keep"] == 0], result.summary()
    worst = dropped["well"][(dropped["pred"] - dropped["level"]).abs().idxmax()]
    assert f"The worst local loss is at well {worst}," in summary
    assert f"dropped are: for solvent, {dropped['well'][dropped['level'].idxmax()]} (" in summary
    failed = [check for check in result.checks if not check.passed]
    assert "The highest wells are kept" in [check.name for check in failed]
    assert all(check.finding in summary for check in failed)


def test_the_limits_are_those_of_the_kriged_scale_turned_back():
    wells = synthetic_wells()
    wells["amount"] = np.exp(wells["level"] - 20)
    plain = reduce(wells, 18).wells
    assert np.allclose(plain["pred_high"] - plain["pred"], 1.96 * plain["pred_sd"])
    model = "nugget(0.1) + exponential(sill=1, range=400) + transform(log)"
    logged = reduce(wells, 18, "amount", variogram=model).wells
    for field in ("pred_low", "pred", "pred_high"):
        assert np.allclose(logged[field], np.exp(plain[field] - 20))


def test_a_plumes_limits_hold_most_later_readings_and_not_all():
    covered = []
    for seed in range(6):
        wells, _, values = synthetic_site(50, 9, seed)
        ranked = on_record(wells, values[:, :6], 28, target_spacing=50).wells
        later = values[ranked["keep"] == 0, 6:].T
        dropped = ranked[ranked["keep"] == 0]
        covered += [(dropped["pred_low"].values <= later) & (later <= dropped["pred_high"].values)]
    assert 0.9 <= np.mean(covered) <= 0.98


def test_a_concentration_is_never_predicted_below_zero_and_a_level_can_be():
    wells, _, _ = synthetic_site()
    options = {"variogram": "nugget(1) + gaussian(sill=9000, range=150)", "id_field": "well"}
    fields = ["pred_low", "pred", "pred_high"]
    assert reduce(wells, 20, **options).wells[fields].min().tolist()[:2] == [0, 0]
    below_datum = reduce(wells.assign(level=wells["level"] - wells["level"].max()), 20, **options)
    assert (below_datum.wells["pred"] < 0).any()


def test_the_headline_is_never_below_what_the_delivered_network_loses():
    losses = [StatedLoss(Variable("tritium", np.zeros(3)), "", "2011", 0.34, 0.39, 1.0)]
    assert headline_map_change(losses) == 0.39
    assert "by 34% (the recommended one by 39%)" in campaign_sentence(losses)
