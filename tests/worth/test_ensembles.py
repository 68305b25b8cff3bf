"""Ensembles drawn from a known linear model, so that any choice's true worth is known."""

import numpy as np
import pandas
import pytest

from support import pest
from support.pest import SyntheticModel, failed, said
from wellnet import frames

SHOWS = "The gain shows on members that the choice did not see"
ENOUGH = "The ensemble is large enough"


def stated(result):
    return 1 - result.forecast_variance / result.forecast_variance_base


def test_a_large_ensemble_agrees_with_its_jacobian(tmp_path):
    model = SyntheticModel.random(tmp_path, readings=2, parameters=20)
    result = model.run(model_file=model.ensemble(4000))
    assert result.kept.index.tolist() == model.best([3]) and result.summary().startswith("Keep")
    expected = model.variances(model.best([3]))
    assert result.variances["var_kept"].to_numpy() == pytest.approx(expected, rel=0.06)
    assert result.kept["stability"].min() > 0.5


def test_the_stated_gain_is_near_the_truth_where_the_members_own_claim_is_far_above(tmp_path):
    gains = []
    for seed in range(6):
        model = SyntheticModel.random(tmp_path, seed, size=60, parameters=40)
        file = model.ensemble(80, seed)
        result = model.run(4, model_file=file, forecasts="flow", effort="quick")
        true = 1 - model.share_left(result.kept.index, (1, 0))
        gains.append([result.claimed_gain, stated(result), true])
    claimed, held_out, true = np.mean(gains, axis=0)
    assert claimed > true + 0.1 and true - 0.25 < held_out < true + 0.05


def test_no_gain_is_stated_for_damping_an_overfit_of_the_observations_already_made(tmp_path):
    """With about as many of those as members, any four wells seemed to take off two thirds."""
    gains = []
    for seed in range(4):
        model = SyntheticModel.random(tmp_path, seed, size=50, parameters=100, weighted=30)
        given = {"model_file": model.ensemble(40, seed), "forecasts": "flow", "effort": "quick"}
        result = model.run(4, model.wells[30:], **given)
        assert result.forecast_variance_base < 1.3 * result.forecast_variance_prior
        assert "The ensemble can weigh the observations already made" in failed(result)
        assert "times as large, since" in said(result)
        gains.append(stated(result))
    assert np.mean(gains) < 0.1


def test_pure_noise_shows_no_gain_and_the_summary_says_so(tmp_path):
    model, gains = SyntheticModel.random(tmp_path, size=60), []
    for seed in range(6):
        noise = np.random.default_rng(seed).normal(size=(50, len(model.rows)))
        pest.write_csv(tmp_path / "noise.csv", noise, [*map(str, range(50))], [*model.rows])
        result = model.run(4, model_file=tmp_path / "noise.csv", forecasts="flow", effort="quick")
        assert result.claimed_gain > 0.2 and {SHOWS, ENOUGH} <= set(failed(result))
        assert result.summary().startswith("This ensemble is no sound basis")
        gains.append(stated(result))
    assert np.mean(gains) < 0


def test_the_form_and_direction_of_the_file_do_not_matter(tmp_path):
    model = SyntheticModel.random(tmp_path)
    table = pandas.read_csv(model.ensemble(40), index_col=0)
    expected = model.run(model_file=tmp_path / "case.0.obs.csv").forecast_variance
    table.T.to_csv(tmp_path / "turned.csv")
    pest.write_jcb(tmp_path / "obs.jcb", table.to_numpy(), [*table.index], [*table])
    pest.write_dense(tmp_path / "obs.bin", table.to_numpy(), [*table.index], [*table])
    for name in ("turned.csv", "obs.jcb", "obs.bin"):
        assert model.run(model_file=tmp_path / name).forecast_variance == pytest.approx(expected)


def test_failed_runs_and_dry_cells_are_left_out_by_name(tmp_path):
    model = SyntheticModel.random(tmp_path)
    table = pandas.read_csv(model.ensemble(40), index_col=0)
    table.drop(index=["3", "5"]).to_csv(tmp_path / "clean.csv")
    table.loc["3"], table.loc["5"], table.loc["7", "w2_0"] = np.nan, -1e10, -1e30
    table.to_csv(tmp_path / "gappy.csv")
    result = model.run(model_file=tmp_path / "gappy.csv")
    clean = model.run(wells=model.wells.drop(index=2), model_file=tmp_path / "clean.csv")
    assert result.forecast_variance == pytest.approx(clean.forecast_variance)
    assert "2 members (3, 5)" in said(result) and "1 observation (w2_0)" in said(result)
    assert result.wells["reason"][2] == "Not assessed: the model lacks values for it"


def test_a_calibrated_ensemble_is_warned_of_and_a_tiny_one_refused(tmp_path):
    model = SyntheticModel.random(tmp_path)
    result = model.run(model_file=model.ensemble(30, name="case.3.obs.csv"), control_file=None)
    assert result.notices[0].startswith("Warning: ") and "iteration 3" in result.notices[0]
    assert "no observation counts as already made" in said(result)
    with pytest.raises(frames.InputError, match="has 19 usable members"):
        model.run(model_file=model.ensemble(19))


def test_another_models_control_file_is_refused_and_lends_no_error(tmp_path):
    model = SyntheticModel.random(tmp_path)
    ensemble, control = model.ensemble(30), tmp_path / "case.pst"
    control.write_text(pest.control_text(model.parameters, {"other": 100}, "++forecasts(other)"))
    for given in ({"model_file": ensemble}, {"model_file": ensemble, "forecasts": ""}, {}):
        with pytest.raises(
            frames.InputError, match=r"none of the observations of case\.pst.*one run"
        ):
            model.run(**given)
    control.write_text(pest.control_text(["a"], {"other": 100, "flow": 0}))
    with pytest.raises(frames.InputError, match="No measurement error is known"):
        model.run(model_file=ensemble, measurement_sd=None)


def test_a_gain_that_grows_with_the_errors_is_warned_of_as_overfitting(tmp_path):
    model = SyntheticModel.random(tmp_path, size=4, parameters=200)
    # As many readings as members, which share one signal and each have some scatter of their own.
    rng, signal = np.random.default_rng(0), model.rows["level"]
    for name in (f"w{well}_{time}" for well in range(4) for time in range(10)):
        model.rows[name] = signal + rng.normal(size=200)
    model.rows["flow"] = signal + 0.3 * rng.normal(size=200)
    given = {"model_file": model.ensemble(50), "forecasts": "flow", "control_file": None}
    result = model.run(4, measurement_sd=1, **given)
    assert "overfit" in failed(result)["Larger errors do no better"]
    assert "The gain survives larger errors" not in [check.name for check in result.checks]
