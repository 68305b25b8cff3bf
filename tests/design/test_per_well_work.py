"""What is done for all wells at once, beside the obvious way of doing it well by well."""

import numpy as np
import pytest
from shapely.geometry import MultiPoint, Point

from wellnet.core.design.groups import Group
from wellnet.core.design.nests import Nests, notice_nests
from wellnet.core.design.stand_ins import StandInRules, stand_ins
from wellnet.core.design.surfaces import make_surface
from wellnet.core.design.variables import Variable
from wellnet.core.geostat.model_text import parse_model
from wellnet.core.network.screens import Screens
from wellnet.core.progress import Progress
from wellnet.core.space.shapes import well_points
from wellnet.core.space.targets import TargetSettings, choose_targets
from wellnet.core.tables.table import Table

MODEL = "nugget(0.1) + exponential(sill=1, range=400)"


def surface_of(xy, values, model=MODEL):
    group = Group("", np.arange(len(xy)), choose_targets(xy, TargetSettings(), Progress()), 1.0)
    return make_surface(Variable("level", values), group, xy, parse_model(model))


@pytest.mark.parametrize("model", [MODEL, MODEL.replace("400", "400, angle=30, ratio=0.3")])
def test_a_stand_in_is_the_best_correlated_kept_well_that_is_allowed(model):
    rng = np.random.default_rng(0)
    xy, values = rng.uniform(0, 1000, (90, 2)), rng.normal(size=90)
    kept, side, surface = np.arange(90) < 30, values > 0.5, surface_of(xy, values, model)
    chosen = stand_ins([surface], kept, StandInRules([side]), Progress())
    for well in range(30, 90):
        covariance, allowed = (
            surface.model.covariance(xy[[well]], xy[:30])[0],
            side[:30] == side[well],
        )
        if not allowed[np.linalg.norm(xy[:30] - xy[well], axis=1).argmin()]:
            allowed &= covariance >= 0.3 * 1.1
        assert chosen[well] == ((covariance * allowed).argmax() if allowed.any() else -1)


def test_a_nest_of_thousands_makes_few_pairs_a_short_notice_and_no_unlike_stand_in():
    rng = np.random.default_rng(1)
    xy, values = rng.uniform(0, 1000, (2100, 2)), rng.normal(size=2100)
    xy[:2000] = xy[0]
    surface, progress = surface_of(xy, values), Progress()
    nests = Nests([surface], [], xy)
    assert len(nests.unlike_pairs) < 50 * 2000
    notice_nests(nests.unlike_pairs, np.arange(2100).astype(str), progress)
    assert "more" in progress.notices[0] and len(progress.notices[0]) < 500
    chosen = stand_ins([surface], np.arange(2100) % 3 == 0, StandInRules(nests=nests), progress)
    replaced = np.flatnonzero(chosen[:2000] >= 0)
    assert len(replaced) > 1000
    assert np.abs(values[replaced] - values[chosen[replaced]]).max() <= values.std()


def test_gaps_in_a_zone_are_those_of_a_search_of_every_well():
    rng = np.random.default_rng(2)
    xy, top = rng.uniform(0, 1000, (400, 2)), -rng.exponential(150, 400)
    top[::50] = np.nan
    screens, others = Screens(top, top - rng.choice([0, 3, 40], 400)), np.arange(0, 400, 3)
    gaps = screens.gaps_in_zone(xy, np.arange(400), others, Progress())
    for well in range(400):
        alike = others[screens.share_zone(well, others) & (others != well)]
        nearest = np.linalg.norm(xy[alike] - xy[well], axis=1).min(initial=np.inf)
        assert gaps[well] == pytest.approx(nearest)


@pytest.mark.parametrize("step", [1, -1])
def test_points_of_every_kind_are_read_together(step):
    shapes = [Point(1, 2, 3), None, Point(), MultiPoint([(0, 0), (2, 4)]), Point(5, 6)]
    expected = [[1, 2], [np.nan] * 2, [np.nan] * 2, [1, 2], [5, 6]]
    xy = well_points(shapes[::step], Table("wells", {}, 5), Progress())
    np.testing.assert_array_equal(xy, expected[::step])
