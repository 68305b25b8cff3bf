import numpy as np
import pytest
from scipy.linalg import null_space
from scipy.stats import multivariate_normal

from support.geostat import plain_sample, simulate
from wellnet.core.geostat import likelihood
from wellnet.core.geostat.form import Form, rescaled
from wellnet.core.geostat.likelihood import Likelihood
from wellnet.core.geostat.likelihood_fit import fit_likelihood
from wellnet.core.geostat.model_text import parse_model
from wellnet.core.geostat.plausible import plausible_models
from wellnet.core.progress import Progress

TRUTH = "nugget(0.3) + exponential(1, 100)"


def fitted(xy, values, form, error_sd=None):
    return fit_likelihood(Likelihood(plain_sample(xy, values, error_sd), Progress()), form)


def test_deviance_is_that_of_contrasts_that_are_free_of_the_trend():
    xy, values = simulate(TRUTH, 40)
    errors = np.linspace(0, 0.5, 40)
    contrasts = null_space(np.column_stack([np.ones(40), xy]).T)

    def slow(model):
        covariance = model.covariance(xy, xy) + np.diag(model.nugget + errors**2)
        normal = multivariate_normal(cov=contrasts.T @ covariance @ contrasts)
        return -2 * normal.logpdf(contrasts.T @ values)

    one, other = (parse_model(f"{text} + trend(linear)") for text in (TRUTH, "spherical(3, 400)"))
    fast = Likelihood(plain_sample(xy, values, errors), Progress()).deviance
    assert fast(one) - fast(other) == pytest.approx(slow(one) - slow(other))


def test_the_profiled_sill_minimises_the_deviance():
    scorer, model = Likelihood(plain_sample(*simulate(TRUTH, 40)), Progress()), parse_model(TRUTH)
    lowest, factor = scorer.profiled(model)
    around = [scorer.deviance(rescaled(model, factor * step)) for step in (0.99, 1, 1.01)]
    assert around[1] == pytest.approx(lowest)
    assert around[1] < min(around[0], around[2])


def test_the_neighbour_approximation_finds_nearly_the_exact_fit(monkeypatch):
    sample = plain_sample(*simulate(TRUTH, 400))
    form = Form(("exponential",), "linear")
    exact = Likelihood(sample, Progress())
    monkeypatch.setattr(likelihood, "MOST_EXACT_WELLS", 100)
    approximate = Likelihood(sample, Progress())
    best, near = fit_likelihood(exact, form), fit_likelihood(approximate, form)
    assert not approximate.is_exact
    assert exact.deviance(near) - exact.deviance(best) < 1.5
    errors = [scorer.leave_one_out(best)[0].std() for scorer in (exact, approximate)]
    assert errors[1] == pytest.approx(errors[0], rel=0.03)


def test_a_known_anisotropy_is_recovered():
    xy, values = simulate("nugget(0.05) + exponential(1, 200, angle=60, ratio=0.25)", 250)
    (part,) = fitted(xy, values, Form(("exponential",), ratio=None)).structures
    assert part.angle == pytest.approx(60, abs=10)
    assert part.ratio == pytest.approx(0.25, abs=0.1)


def test_known_measurement_errors_are_kept_out_of_the_nugget():
    xy, values = simulate("nugget(0.01) + exponential(1, 300)", 200)
    error_sd = np.tile([0.05, 1.5], 100)
    noisy = values + error_sd * np.random.default_rng(5).standard_normal(200)
    assert fitted(xy, noisy, Form(("exponential",)), error_sd).nugget < 0.1
    assert fitted(xy, noisy, Form(("exponential",))).nugget > 0.7


def test_plausible_models_spread_as_refits_to_new_data_do():
    def log_shares(models):
        return np.log([model.nugget / model.sill for model in models])

    fields = [simulate(TRUTH, 150, seed) for seed in range(20)]
    refits = [fitted(*field, Form(("exponential",))) for field in fields]
    rng = np.random.default_rng(0)
    spreads = [
        log_shares(plausible_models(model, *field, None, 15, rng, Progress())).std()
        for model, field in zip(refits, fields)
    ]
    assert 0.5 < np.mean(spreads) / log_shares(refits).std() < 2


def test_plausible_models_without_values_are_varied_blindly_with_a_notice():
    xy, progress = simulate(TRUTH, 20)[0], Progress()
    rng, model = np.random.default_rng(0), parse_model(f"{TRUTH} + trend(linear)")
    drawn = plausible_models(model, xy, np.full(20, np.nan), None, 5, rng, progress)
    assert len({each.structures[0].range for each in drawn}) == 5
    assert {each.trend for each in drawn} == {"linear"}
    assert "cannot show" in progress.notices[0]
