import numpy as np
import pytest
from numpy.testing import assert_allclose

from support.geostat import names
from wellnet.core.errors import InputError
from wellnet.core.geostat.transforms import fit_scale

VALUES = np.array([0.1, 0.1, 0.1, 2, np.nan, 5, 40, 900])


def scale(transform, cutoff=None, values=VALUES):
    return fit_scale(transform, cutoff, values, names(len(values)))


@pytest.mark.parametrize("transform", ["none", "log", "normal-score"])
def test_back_undoes_forward_and_gaps_pass_through(transform):
    assert_allclose(scale(transform).back(scale(transform).forward(VALUES)), VALUES)


@pytest.mark.parametrize("transform", ["none", "log", "normal-score"])
def test_standard_deviation_in_the_original_unit_matches_simulation(transform):
    draws = np.random.default_rng(0).normal(0.4, 0.6, 400_000)
    found = scale(transform).back_sd(np.array([0.4]), np.array([0.36]))
    assert found[0] == pytest.approx(scale(transform).back(draws).std(), rel=0.03)


def test_indicator_marks_values_above_the_cutoff_and_keeps_chances_in_range():
    indicator = scale("indicator", 5)
    assert_allclose(indicator.forward(VALUES), [0, 0, 0, 0, np.nan, 0, 1, 1])
    assert indicator.back(np.array([-0.2, 0.3, 1.1])).tolist() == [0, 0.3, 1]


def test_errors_move_to_the_transformed_scale():
    values, errors = np.array([100.0, 5, np.nan]), np.array([1.0, 1, np.nan])
    assert_allclose(scale("log").error_variance(values, errors)[[0, 2]], [1e-4, 0], rtol=1e-3)
    assert_allclose(scale("indicator", 5).error_variance(values, errors), [0, 0.25, 0])


def test_log_names_the_wells_that_are_not_positive():
    with pytest.raises(InputError, match=r"W1 \(0\), W3 \(-2\)"):
        scale("log", values=np.array([1, 0, np.nan, -2]))
