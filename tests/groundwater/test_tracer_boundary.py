"""A tracer test whose tracer reaches the fixed heads."""

from dataclasses import replace

import numpy as np
import pytest

from support.groundwater import pumping, strip, wells
from support.tracer_boundary import SETTINGS, information_on_finer_cells, layers
from wellnet.core.errors import InputError
from wellnet.core.jobs.tracertest import design_tracer_test
from wellnet.core.progress import Progress, is_leading
from wellnet.core.reports.tracertest import decision


@pytest.fixture(scope="module")
def progress():
    return Progress()


@pytest.fixture(scope="module")
def result(progress):
    return design_tracer_test(SETTINGS, progress)


def boundary_check(result):
    return next(check for check in result.checks if "fixed heads" in check.name)


def test_no_sampler_stands_at_a_fixed_head_and_the_map_is_empty_there(result):
    x = result.sites.xy[result.chosen, 0]
    assert len(x) == 6
    assert 1.75 <= x.min() <= x.max() <= 13.25
    assert np.isnan(result.information_raster.values[:, [0, -1]]).all()


def test_the_information_at_the_samplers_holds_on_cells_a_third_the_size(result):
    assert result.information == pytest.approx(information_on_finer_cells(result), rel=0.2)


def test_the_boundary_is_warned_of_first_and_before_the_precision(result, progress):
    assert is_leading(progress.notices[0])
    assert "reaches a fixed head" in progress.notices[0]
    assert "sites and the stated precision depend on where" in progress.notices[0]
    summary = " ".join(decision(result))
    assert summary.index("where it was drawn") < summary.index("known to within")


@pytest.mark.parametrize(("y", "is_warned_of"), [(7.5, True), (52.5, False)])
def test_tracer_at_a_closed_edge_is_warned_of_too(y, is_warned_of):
    progress, dispersion = Progress(), {"longitudinal_dispersivity": 2.0}
    model = strip(150, 100, **dispersion, **pumping((62.5, y, -5, 100)))
    result = design_tracer_test(replace(SETTINGS, model=model, duration_days=40, steps=4), progress)
    assert boundary_check(result).passed
    leading = filter(is_leading, progress.notices)
    assert ["reaches a closed edge" in notice for notice in leading] == [True] * is_warned_of


def test_a_check_fails_only_if_tracer_reaches_a_fixed_head(result):
    assert not boundary_check(result).passed
    brief = replace(SETTINGS, model=layers(rate=1), duration_days=0.3, injection_days=0.1)
    assert boundary_check(design_tracer_test(brief, Progress())).passed


def test_offered_sites_at_the_boundary_are_named_and_not_used():
    progress, sites = Progress(), wells([(0.25, 1.25), (0.75, 1.25), (7.25, 5.25)])
    result = design_tracer_test(replace(SETTINGS, sites=sites), progress)
    assert result.chosen.tolist() == [2]
    assert any("fixed head" in notice and "W1, W2" in notice for notice in progress.notices)
    with pytest.raises(InputError, match="at a fixed head"):
        design_tracer_test(replace(SETTINGS, sites=wells([(0.25, 1.25)])), Progress())
