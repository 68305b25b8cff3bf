from dataclasses import astuple

import numpy as np
import pandas
import pytest
from numpy.testing import assert_allclose

from support.geostat import PUBLISHED, coordinates, plain_sample, simulate, snake_river
from support.gstat import FORMULAS, points, run_gstat, vgm
from support.real_data import real_data
from wellnet.core.geostat.empirical import BinnedVariogram, bin_variogram
from wellnet.core.geostat.form import Form
from wellnet.core.geostat.kriging import KrigingSystem
from wellnet.core.geostat.least_squares import bin_weights, fit_least_squares
from wellnet.core.geostat.model_text import parse_model
from wellnet.core.progress import Progress
from wellnet.frames import compare, cross_validate, fit_variogram

MODELS = [
    "spherical(2, 400)",
    "nugget(8) + exponential(1, 150) + trend(linear)",
    "nugget(0.1) + gaussian(2, 200) + trend(quadratic)",
    "nugget(0.2) + matern(2, 90, smoothness=1.3)",
    "nugget(0.2) + matern(2, 90, smoothness=1.5) + matern(1, 40, smoothness=2.5)",
    "nugget(3) + spherical(2, 600, angle=35, ratio=0.3) + trend(linear)",
    "nugget(0.3) + spherical(1, 100) + exponential(2, 500, angle=120, ratio=0.5)",
]
XY, VALUES = simulate("nugget(0.5) + spherical(2, 250, angle=30, ratio=0.6)", 130, seed=3)
TARGETS = np.random.default_rng(1).uniform(-100, 1100, (25, 2))
ERROR_SD = np.random.default_rng(2).uniform(0.1, 2, len(XY))
DIRECTIONS = (0, 45, 90, 135)
NESTED_XY = np.vstack([XY[:-10], XY[:10]])

# A form, its weighting, gstat's starting model and its fit.method.
FITS = {
    "spherical": (Form(("spherical",)), "pairs-over-distance-squared", "1, 'Sph', 200, 1", 7),
    "exponential": (Form(("exponential",), "linear"), "pairs", "1, 'Exp', 80, 0.1", 1),
    "gaussian": (Form(("gaussian",)), "equal", "1.5, 'Gau', 90, 0.7", 6),
    "matern": (Form(("matern",), smoothness=1.5), "pairs", "1, 'Mat', 40, 1, kappa=1.5", 1),
    "no nugget": (Form(("exponential",), has_nugget=False), "pairs", "2, 'Exp', 60", 1),
    "anisotropic": (
        Form(("spherical",), angle=30, ratio=0.6),
        "pairs",
        "1, 'Sph', 250, 1, anis=c(30, 0.6)",
        1,
    ),
}


@pytest.fixture(scope="module")
def gstat():
    asked = {
        "directions": f"variogram(z ~ 1, wells, alpha=c{DIRECTIONS})",
        "nests": "variogram(z ~ 1, nests, cutoff=300, width=30)",
        "errors": f"krige(z ~ 1, wells, targets, {vgm(parse_model(MODELS[0]))}, weights=1/wells$e)",
        "area": f"krige(z ~ 1, wells, targets[1,], {vgm(parse_model(MODELS[0]))}, "
        "block=data.frame(sweep(coordinates(targets), 2, coordinates(targets)[1,])))",
    }
    for trend, formula in FORMULAS.items():
        asked["bins", trend] = f"variogram({formula}, wells)"
    for text in MODELS:
        model = parse_model(text)
        start, code = f"{FORMULAS[model.trend]}, wells", vgm(model)
        asked["point", text] = f"krige({start}, targets, {code})"
        asked["block", text] = f"krige({start}, targets, {code}, block=c(80, 80))"
        asked["loo", text] = f"krige.cv({start}[1:40,], {code}, verbose=FALSE)"
    for name, (form, _, start, method) in FITS.items():
        # gstat's fit takes every bin to point north, so only northward bins can be compared.
        alpha = "" if form.ratio == 1 else ", alpha=0, tol.hor=22.5"
        bins = f"variogram({FORMULAS[form.trend]}, wells{alpha})"
        fitted = f"fit.variogram({bins}, vgm({start}), fit.method={method})"
        if name == "gaussian":
            # gstat's search for a Gaussian range stops short, at a place that rounding decides.
            # So it fits the sills alone, and R's own optimiser finds the range of least misfit.
            at = f"fit.variogram({bins}, vgm(1.5, 'Gau', r, 0.7), TRUE, FALSE, {method})"
            at = f"(function(r) {at})"
            fitted = f"{at}(optimize(function(r) attr({at}(r), 'SSErr'), c(30, 200))$minimum)"
        asked["fit", name] = f"{{m <- {fitted}; cbind(m[2:3], misfit=attr(m, 'SSErr'))}}"
    return run_gstat(
        asked,
        wells=points(XY, z=VALUES, e=ERROR_SD**2),
        nests=points(NESTED_XY, z=VALUES),
        targets=points(TARGETS),
    )


def assert_same_bins(bins, expected):
    assert bins.pairs.tolist() == expected["np"].tolist()
    assert_allclose(bins.distance, expected["dist"], rtol=1e-9)
    assert_allclose(bins.semivariance, expected["gamma"], rtol=1e-7)


@pytest.mark.parametrize("trend", FORMULAS)
def test_default_bins_match(gstat, trend):
    bins = bin_variogram(plain_sample(XY, VALUES), trend, Progress())
    assert_same_bins(bins, gstat["bins", trend])


def test_directional_bins_match(gstat):
    bins = bin_variogram(plain_sample(XY, VALUES), "none", Progress(), directions=DIRECTIONS)
    assert_same_bins(bins, gstat["directions"])


def test_bins_with_nests_match(gstat):
    bins = bin_variogram(plain_sample(NESTED_XY, VALUES), "none", Progress(), 300, 10)
    assert_same_bins(bins, gstat["nests"])


@pytest.mark.parametrize("name", FITS)
def test_least_squares_finds_the_same_model_and_never_a_worse_one(gstat, name):
    form, weighting, *_ = FITS[name]
    directions = () if form.ratio == 1 else DIRECTIONS
    bins = bin_variogram(plain_sample(XY, VALUES), form.trend, Progress(), directions=directions)
    bins = BinnedVariogram(*(column[~(bins.direction > 0)] for column in astuple(bins)[:4]), 0)
    model, expected = fit_least_squares(bins, form, weighting, Progress()), gstat["fit", name]
    expected = np.atleast_1d(expected)
    misfit = bin_weights(bins, weighting) @ (bins.modelled(model) - bins.semivariance) ** 2
    assert misfit <= expected["misfit"][0] * (1 + 1e-9)
    assert model.structures[0].range == pytest.approx(expected["range"][-1], rel=0.01)
    assert model.structures[0].sill == pytest.approx(expected["psill"][-1], rel=0.01)
    assert model.sill == pytest.approx(expected["psill"].sum(), rel=0.01)


@pytest.mark.parametrize("text", MODELS)
@pytest.mark.parametrize(("support", "size"), [("point", 0), ("block", 80)])
def test_kriging_matches(gstat, text, support, size):
    estimate, variance = KrigingSystem(parse_model(text), XY).predict(VALUES, TARGETS, None, size)
    # gstat averages a quadratic trend over a block at its centre only.
    loose = size and "quadratic" in text
    assert_allclose(estimate, gstat[support, text]["var1pred"], rtol=1e-3 if loose else 1e-6)
    assert_allclose(variance, gstat[support, text]["var1var"], rtol=1e-2 if loose else 1e-5)


@pytest.mark.parametrize("text", MODELS)
def test_leave_one_out_matches(gstat, text):
    estimate, variance = KrigingSystem(parse_model(text), XY[:40]).leave_one_out(VALUES[:40])
    assert_allclose(estimate, gstat["loo", text]["var1pred"], rtol=1e-7)
    assert_allclose(variance, gstat["loo", text]["var1var"], rtol=1e-7)


def test_measurement_errors_match(gstat):
    system = KrigingSystem(parse_model(MODELS[0]), XY, ERROR_SD**2)
    estimate, variance = system.predict(VALUES, TARGETS)
    assert_allclose(estimate, gstat["errors"]["var1pred"], rtol=1e-8)
    assert_allclose(variance, gstat["errors"]["var1var"], rtol=1e-8)


def test_the_mean_over_an_area_matches(gstat):
    system = KrigingSystem(parse_model(MODELS[0]), XY)
    weights, variance = system.block_weights(TARGETS, np.ones(len(TARGETS)))
    assert weights @ VALUES == pytest.approx(gstat["area"]["var1pred"], rel=1e-6)
    assert variance == pytest.approx(gstat["area"]["var1var"], rel=1e-5)


def test_snake_river_leave_one_out_matches_to_a_millimetre():
    path = real_data("snake_river/gstat_leave_one_out.csv")
    expected = pandas.read_csv(path, dtype={"site_no": str}).set_index("site_no")
    result = cross_validate(snake_river("wells_albers"), "level_m", variogram=PUBLISHED)
    expected = expected.loc[result.wells["site_no"]]
    assert_allclose(result.wells["loo_pred"], expected["loo_pred"], rtol=0, atol=1e-3)
    assert_allclose(result.wells["loo_var"], expected["loo_var"], rtol=0, atol=1e-3)


def test_snake_river_least_squares_gives_the_published_model():
    result = fit_variogram(
        snake_river("wells_albers"),
        "level_m",
        shape="spherical",
        trend="linear",
        method="least-squares",
        fit_nugget=False,
        max_distance=150_000,
        bin_weights="pairs",
    )
    (structure,) = parse_model(result.variogram).structures
    assert (structure.sill, structure.range) == pytest.approx((1948.525, 153890.36), rel=1e-3)


def test_snake_river_comparison_matches():
    wells, targets = snake_river("wells_albers"), snake_river("targets_albers")
    keep, xy, level = np.arange(len(wells)) % 3 == 0, coordinates(wells), wells["level_m"].values
    call = f"krige(z ~ x + y, %s, %s, {vgm(parse_model(PUBLISHED))})"
    full, reduced, dropped = run_gstat(
        {1: call % ("full", "grid"), 2: call % ("kept", "grid"), 3: call % ("kept", "dropped")},
        full=points(xy, z=level),
        kept=points(xy[keep], z=level[keep]),
        dropped=points(xy[~keep]),
        grid=points(coordinates(targets)),
    ).values()
    moved = np.abs(reduced["var1pred"] - full["var1pred"])
    added = np.sqrt(reduced["var1var"]) - np.sqrt(full["var1var"])
    expected = {
        "mean_difference": moved.mean(),
        "p95_difference": np.percentile(moved, 95),
        "max_difference": moved.max(),
        "rms_difference": np.sqrt(np.mean(moved**2)),
        "relative_difference": np.mean(moved / full["var1pred"]),
        "mean_added_error": added.mean(),
        "p95_added_error": np.percentile(added, 95),
        "max_added_error": added.max(),
        "mean_variance": reduced["var1var"].mean(),
        "mean_variance_full": full["var1var"].mean(),
        "dropped_rmse": np.sqrt(np.mean((dropped["var1pred"] - level[~keep]) ** 2)),
        "changed_share": np.mean((reduced["var1pred"] > 1300) != (full["var1pred"] > 1300)),
        "changed_wells": np.sum((dropped["var1pred"] > 1300) != (level[~keep] > 1300)),
    }
    settings = {"variogram": PUBLISHED, "targets": targets, "standard": 1300, "cell_size": 5000}
    result = compare(wells, "level_m", keep=keep, **settings)
    assert {name: getattr(result, name) for name in expected} == pytest.approx(expected, rel=1e-6)
