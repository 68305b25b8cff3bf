import re

import numpy as np
import pandas
import pytest

from support.geostat import names, simulate, snake_river
from support.real_data import real_data
from wellnet.core.errors import InputError
from wellnet.core.geostat.choice import FEWEST_WELLS, choose_model, fit_model
from wellnet.core.geostat.fitting import FitSettings
from wellnet.core.geostat.model_text import parse_model
from wellnet.core.geostat.settings import optional_model
from wellnet.core.geostat.validation import cross_validate
from wellnet.core.progress import Progress
from wellnet.frames import fit_variogram

XY, VALUES = simulate("nugget(0.1) + spherical(1, 400)", 80)


def settle(xy=XY, values=VALUES, text="", error_sd=None, **options):
    progress = Progress()
    given = optional_model(text)
    model = choose_model(given, xy, values, names(len(xy)), error_sd, progress, **options)
    return model, " ".join(progress.notices)


def validate(model, xy=XY, values=VALUES):
    return cross_validate(model, xy, values, names(len(xy)), None, Progress())


def test_the_automatic_fit_on_snake_river_is_accurate_and_honest():
    result = fit_variogram(snake_river("wells_albers"), "level_m")
    assert result.rmse <= 24.0
    assert 0.85 <= result.z_rms <= 1.15


@pytest.mark.parametrize("aquifer", ["Goshen Valley", "Juab Valley", "Cache Valley"])
def test_the_automatic_fit_is_honest_on_utah_aquifers(aquifer):
    wells = pandas.read_csv(real_data("utah/wells.csv")).query("Aquifer_Name == @aquifer")
    xy = wells[["long_dec", "lat_dec"]].to_numpy() * (85_000, 111_000)
    levels = wells["wte_median_ft"].to_numpy()
    model, notices = settle(xy, levels)
    # The fit answers for every well but the gross outliers that it says it left out.
    said = notices.partition("fitted without")[2].partition(")")[0]
    rest = ~np.isin(names(len(xy)), re.findall(r"W\d+", said))
    assert np.sum(~rest) <= 4
    assert 0.85 < validate(model, xy[rest], levels[rest]).z_rms < 1.15


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize("error_sd", [None, np.linspace(0, 0.3, 40)])
def test_shifting_and_rescaling_change_only_the_sill(seed, error_sd):
    xy, values = simulate("nugget(0.2) + exponential(1, 200)", 40, seed)
    model, _ = settle(xy, values, error_sd=error_sd)
    in_feet = None if error_sd is None else error_sd * 3.28
    moved, _ = settle(xy + np.array([612_345.678, 4.8e6]), values * 3.28 + 1e4, error_sd=in_feet)
    assert moved.trend == model.trend
    assert moved.structures[0].range == model.structures[0].range
    assert moved.nugget / moved.sill == pytest.approx(model.nugget / model.sill, rel=1e-12)
    assert moved.sill == pytest.approx(model.sill * 3.28**2, rel=1e-3)


def test_skewed_values_are_transformed_with_a_notice_unless_forbidden():
    skewed = np.exp(2 * (VALUES - 10))
    model, notices = settle(values=skewed)
    assert model.transform == "log"
    assert "log transform" in notices
    assert settle(values=skewed - np.median(skewed))[0].transform == "normal-score"
    assert settle(values=skewed, transform="none")[0].transform == "none"


def test_a_strong_slope_gets_a_trend_but_not_along_a_transect():
    xy, values = simulate("nugget(0.1) + spherical(1, 150)", 25)
    assert settle(xy, values + xy[:, 0] / 10)[0].trend == "linear"
    assert settle(xy * (1, 0.01), values + xy[:, 0] / 10)[0].trend == "none"


def test_nests_with_differing_values_give_the_nugget():
    noise = np.random.default_rng(1).normal(0, 1, 160)
    model, _ = settle(np.vstack([XY, XY]), np.tile(VALUES, 2) + noise)
    assert model.nugget == pytest.approx(1, rel=0.35)


def test_a_clustered_network_keeps_both_its_local_and_its_wider_pattern():
    rng, truth = np.random.default_rng(0), parse_model("spherical(1, 15) + spherical(0.5, 900)")
    xy = np.repeat(rng.uniform(0, 3000, (40, 2)), 5, axis=0) + rng.normal(0, 6, (200, 2))
    values = np.linalg.cholesky(truth.covariance(xy, xy)) @ rng.standard_normal(200)
    short, long = sorted(part.range for part in settle(xy, values)[0].structures)
    assert short < 30 and long > 300


def test_copied_rows_do_not_change_the_fit():
    model, notices = settle(np.vstack([XY, XY[:30]]), np.append(VALUES, VALUES[:30]))
    assert model == settle()[0]
    assert "30 repeats" in notices


def test_wells_without_a_value_do_not_change_the_fit():
    assert settle(np.vstack([XY, [5000, 0]]), np.append(VALUES, np.nan))[0] == settle()[0]


def test_noise_is_warned_of_and_structure_is_not():
    warned = ["means little" in settle(*simulate("nugget(1)", 60, seed))[1] for seed in range(10)]
    assert sum(warned) >= 9
    assert "means little" in settle(text="nugget(1) + spherical(0.01, 500)")[1]
    assert "means little" not in settle()[1]


@pytest.mark.parametrize(
    ("xy", "values", "options", "cause"),
    [
        (XY[: FEWEST_WELLS - 1], VALUES[: FEWEST_WELLS - 1], {}, "too few wells"),
        (XY, np.full(80, np.nan), {}, "0 wells with a value"),
        (XY, np.full(80, 3.5), {}, "every well has 3.5"),
        (XY * 0, VALUES, {}, "only 1 location"),
        (XY, VALUES - 10, {"transform": "log"}, "above zero"),
        (XY, VALUES - 10, {"text": "nugget(1) + transform(log)"}, "above zero"),
    ],
)
def test_unusable_data_are_explained(xy, values, options, cause):
    with pytest.raises(InputError, match=cause):
        settle(xy, values, **options)


@pytest.mark.parametrize("method", ["likelihood", "least-squares"])
@pytest.mark.parametrize(
    "options",
    [
        {"shape": "gaussian", "fit_nugget": False, "trend": "none"},
        {"shape": "matern", "smoothness": 0.8, "trend": "quadratic"},
        {"shape": "spherical", "second_shape": "exponential", "trend": "none"},
        {"shape": "spherical", "fit_anisotropy": True, "trend": "none"},
        {"shape": "spherical", "transform": "indicator", "indicator_cutoff": 10},
    ],
)
def test_every_kind_of_model_is_fitted_as_asked_and_survives_as_text(method, options):
    settings = FitSettings(method=method, **options)
    model, _ = fit_model(XY, VALUES, names(80), None, settings, Progress())
    assert parse_model(model.text) == model
    assert {part.shape for part in model.structures} <= {settings.shape, settings.second_shape}
    assert (model.structures[0].ratio < 1) == settings.fit_anisotropy
    assert model.cutoff == settings.indicator_cutoff
    assert settings.fit_nugget or model.nugget <= 1e-6 * model.sill


def test_checks_notice_an_overconfident_model_and_name_an_outlier():
    assert all(check.passed for check in validate(settle()[0]).checks)
    bold = validate(parse_model("nugget(0.01) + spherical(0.1, 400)")).checks
    assert "too small" in next(check.finding for check in bold if not check.passed)
    spoilt = validate(settle()[0], values=VALUES + 9 * (np.arange(80) == 17))
    assert spoilt.names[spoilt.outliers[0]] == "W17"
