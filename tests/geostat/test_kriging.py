import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose

from support.geostat import simulate
from wellnet.core import cholesky
from wellnet.core.errors import Cancelled, InputError
from wellnet.core.geostat.kriging import MOST_IN_ONE_SYSTEM, KrigingSystem, with_nugget_floor
from wellnet.core.geostat.model_text import parse_model
from wellnet.core.progress import Progress

MODEL = parse_model("nugget(0.2) + exponential(1, 200, angle=20, ratio=0.5) + trend(linear)")
LINE = np.column_stack([np.arange(8.0), 2 * np.arange(8.0)]) * 10


@pytest.mark.parametrize("is_blocked", [False, True])
def test_the_system_equals_the_inverse_of_the_bordered_matrix(monkeypatch, is_blocked):
    if is_blocked:
        monkeypatch.setattr(cholesky, "LARGEST_WHOLE", 10)
        monkeypatch.setattr(cholesky, "_BLOCK", 7)
    xy, values = simulate("nugget(1)", 75)
    errors, targets = np.linspace(0, 1, 75), xy[:9] + 13
    terms = np.column_stack([np.ones(75), xy])
    inner = MODEL.covariance(xy, xy) + np.diag(MODEL.nugget + errors)
    inverse = np.linalg.inv(np.block([[inner, terms], [terms.T, np.zeros((3, 3))]]))
    right = np.vstack([MODEL.covariance(xy, targets), np.ones(9), targets.T])

    system = KrigingSystem(MODEL, xy, errors, Progress())
    weights, variance = system.weights(targets)
    assert_allclose(weights, (inverse @ right)[:75], atol=1e-10)
    assert_allclose(variance, MODEL.sill - np.diag(right.T @ inverse @ right))
    assert_allclose(system.precision(Progress()), inverse[:75, :75], atol=1e-10)
    alone = KrigingSystem(MODEL, xy[1:], errors[1:]).predict(values[1:], xy[:1])
    assert_allclose(np.array(system.leave_one_out(values))[:, :1], alone)


@given(st.floats(-1e7, 1e7), st.floats(-1e7, 1e7))
def test_a_quadratic_surface_is_reproduced_wherever_the_origin_is(east, north):
    def surface(at):
        return 3 + at[:, 0] / 50 - at[:, 0] * at[:, 1] / 1e4

    xy, _ = simulate("nugget(1)", 30)
    system = KrigingSystem(
        parse_model("spherical(1, 300) + trend(quadratic)"), xy + np.array([east, north])
    )
    estimate, _ = system.predict(surface(xy), 1.5 * xy + np.array([east, north]))
    assert_allclose(estimate, surface(1.5 * xy), atol=1e-6)


def test_a_trend_on_wells_in_a_line_is_refused():
    with pytest.raises(InputError, match="one line"):
        KrigingSystem(MODEL, LINE)


def test_a_well_that_the_trend_needs_has_no_leave_one_out_result():
    estimate, _ = KrigingSystem(MODEL, np.vstack([LINE, [50, 0]])).leave_one_out(np.arange(9.0))
    assert np.isnan(estimate).tolist() == [False] * 8 + [True]


@pytest.mark.parametrize(
    ("text", "has_nest", "error", "is_raised"),
    [
        ("spherical(4, 500)", False, 0, False),
        ("spherical(4, 500)", True, 0, True),
        ("spherical(4, 500)", True, 0.1, False),
        ("gaussian(4, 500)", False, 0, True),
        ("nugget(0.01) + gaussian(4, 500)", True, 0, False),
    ],
)
def test_the_nugget_floor_applies_only_where_needed_and_only_once(text, has_nest, error, is_raised):
    xy, values = simulate("nugget(1)", 200)
    xy[0] = xy[has_nest * 1]
    errors, progress, given_model = np.full(200, error), Progress(), parse_model(text)
    model = with_nugget_floor(given_model, xy, errors, progress)
    assert model.nugget == (4e-6 if is_raised else given_model.nugget)
    assert len(progress.notices) == is_raised
    assert with_nugget_floor(model, xy, errors, progress) is model
    assert np.isfinite(KrigingSystem(model, xy, errors).leave_one_out(values)).all()


def test_a_large_factorisation_can_be_cancelled_part_way():
    fractions = []
    progress = Progress(on_fraction=fractions.append, is_cancelled=lambda: len(fractions) > 1)
    with pytest.raises(Cancelled):
        KrigingSystem(MODEL, np.random.default_rng(0).uniform(0, 1e4, (3000, 2)), None, progress)
    assert max(fractions) < 0.2


def test_too_many_wells_are_refused():
    with pytest.raises(InputError, match="at most"):
        KrigingSystem(MODEL, np.zeros((MOST_IN_ONE_SYSTEM + 1, 2)))
