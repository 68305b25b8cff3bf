"""Local neighbourhoods against one system of all the wells, which gstat vouches for."""

import numpy as np
import pytest

from support.networks import clustered_places
from wellnet.core.errors import Cancelled, InputError
from wellnet.core.geostat import local_kriging, neighbourhoods, settling
from wellnet.core.geostat.kriging import MOST_WELLS, KrigingSystem
from wellnet.core.geostat.local_kriging import LocalKriging
from wellnet.core.geostat.model_text import parse_model
from wellnet.core.progress import Progress

SIZE = 1000
ROUGH = "nugget(0.1) + exponential(sill=0.9, range=150) + trend(linear)"
SMOOTH = "nugget(0.001) + gaussian(sill=1, range=200)"


def case(text, has_depth=False):
    rng = np.random.default_rng(3)
    xy, places = clustered_places(rng, SIZE), rng.uniform(-50, 1050, (500, 2)) + [4e5, 5e6]
    if has_depth:
        xy, places = (np.column_stack([a, rng.uniform(0, 30, len(a))]) for a in (xy, places))
    model, errors = parse_model(text), rng.choice([0, 0.05], SIZE)
    covariance = model.covariance(xy, xy) + np.diag(model.nugget + errors)
    values = 500 + np.linalg.cholesky(covariance) @ rng.normal(size=SIZE)
    if model.trend != "none":
        values += xy[:, 0] / 50
    return (model, xy, errors), values, places


def assert_agree(local, dense):
    np.testing.assert_allclose(local[1], dense[1], rtol=1.5e-3)
    assert np.max(np.abs(local[0] - dense[0]) / np.sqrt(dense[1])) < 0.12


@pytest.mark.parametrize(
    "text",
    [
        ROUGH,
        "nugget(0.3) + spherical(sill=1, range=90, angle=30, ratio=0.4) + trend(quadratic)",
        "nugget(0.1) + exponential(sill=1, range=40, vertical_range=10)",
        "nugget(1)",
    ],
)
def test_each_place_and_each_well_left_out_agree_with_one_system(text, monkeypatch):
    monkeypatch.setattr(LocalKriging, "_together", None)
    wells, values, places = case(text, "vertical" in text)
    local, dense = LocalKriging(*wells, Progress()), KrigingSystem(*wells)
    assert_agree(local.predict(values, places), dense.predict(values, places))
    assert_agree(local.leave_one_out(values), dense.leave_one_out(values))


def test_blocks_several_columns_and_no_places_at_all():
    wells, values, places = case(ROUGH)
    local, dense = LocalKriging(*wells, Progress()), KrigingSystem(*wells)
    columns = np.column_stack([values, -values])
    found = local.predict(columns, places[:60], block_size=40)
    expected = dense.predict(values, places[:60], block_size=40)
    assert_agree((-found[0][:, 1], found[1]), expected)
    assert [len(part) for part in local.predict(values, places[:0])] == [0, 0]


def test_the_mean_variance_is_within_a_thousandth():
    wells, values, places = case(ROUGH)
    local = LocalKriging(*wells, Progress(), on_average=True).predict(values, places)[1]
    dense = KrigingSystem(*wells).predict(values, places)[1]
    assert 0 < abs(local.mean() / dense.mean() - 1) < 1e-3


def test_what_will_not_settle_is_kriged_from_all_wells_or_else_said(monkeypatch):
    monkeypatch.setattr(local_kriging, "MOST_NEIGHBOURS", 100)
    wells, values, places = case(SMOOTH)
    dense, progress = KrigingSystem(*wells).predict(values, places), Progress()
    assert_agree(LocalKriging(*wells, progress).predict(values, places, progress), dense)
    assert not progress.notices

    monkeypatch.setattr(settling, "MOST_IN_ONE_SYSTEM", 100)
    _, variance = LocalKriging(*wells, progress).predict(values, places, progress)
    assert variance.mean() > 1.001 * dense[1].mean()
    assert "too smooth for local kriging" in progress.notices[0]


def test_a_trend_carried_far_beyond_clustered_wells_has_its_true_error():
    rng = np.random.default_rng(0)
    xy = rng.uniform(0, 1000, (25, 2)).repeat(90, axis=0) + rng.normal(0, 12, (2250, 2))
    model = parse_model("nugget(0.003) + spherical(sill=1, range=450) + trend(quadratic)")
    wells, places = (model, xy, np.zeros(len(xy))), rng.uniform(-400, 1400, (300, 2))
    local = LocalKriging(*wells, Progress(), on_average=True).predict(xy[:, 0], places)[1]
    dense = KrigingSystem(*wells).predict(xy[:, 0], places)[1]
    assert local.mean() == pytest.approx(dense.mean(), rel=1e-3)


def test_a_huge_nest_neither_swells_a_window_nor_hides_the_other_wells(monkeypatch):
    monkeypatch.setattr(neighbourhoods, "MOST_NEIGHBOURS", 300)
    (model, xy, errors), values, _ = case(ROUGH)
    xy[100:] = xy[0]
    wells, _ = neighbourhoods.Neighbourhoods(xy, Progress()).around(xy[90:110], 30.0)
    assert len(wells) == 300 and set(range(90, 100)) <= set(wells)
    local = LocalKriging(model, xy, errors, Progress(), on_average=True).leave_one_out(values)
    dense = KrigingSystem(model, xy, errors).leave_one_out(values)
    np.testing.assert_allclose(local[1], dense[1], rtol=0.02)


def test_it_can_be_cancelled_and_refuses_too_many_wells():
    wells, values, places = case(ROUGH)
    with pytest.raises(Cancelled):
        LocalKriging(*wells, Progress()).predict(values, places, Progress(is_cancelled=lambda: 1))
    with pytest.raises(InputError, match="the limit is 500,000"):
        LocalKriging(wells[0], np.zeros((MOST_WELLS + 1, 2)), np.zeros(1), Progress())
