from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from shapely import affinity
from shapely.geometry import Point, box

from support.groundwater import shapes, wells
from support.random_plumes import grid_samples, simulated_indices
from wellnet.core.errors import InputError
from wellnet.core.groundwater.spectral.layout import FlowFrame
from wellnet.core.groundwater.spectral.settings import GridSpacingSettings
from wellnet.core.jobs.gridspacing import space_grid
from wellnet.core.progress import Progress
from wellnet.core.reports.gridspacing import decision
from wellnet.core.space.shapes import contains

AREA = box(0, 0, 100, 60)
SETTINGS = GridSpacingSettings(
    None, shapes([AREA]), 90, 30, well_count=24, correlation_length=2, correlation_vertical=2
)


def design(settings=SETTINGS, area=AREA, **given):
    return space_grid(replace(settings, area=shapes([area]), **given), Progress())


@pytest.fixture(scope="module")
def best():
    return design()


def test_the_best_grid_equals_enumeration_and_is_longer_along_the_flow(best):
    grids = [(a, b) for a in range(1, 25) for b in range(1, 25) if a * b <= 24]
    expected = min(grids, key=lambda grid: best.indices[grid[0] - 1, grid[1] - 1, -1])
    assert tuple(best.counts[:2]) == expected
    assert best.spacing[0] > best.spacing[1]


def test_the_summary_names_the_size_of_a_source_that_was_not_given(best):
    def summary(**given):
        return " ".join(decision(replace(best, settings=replace(SETTINGS, **given))))

    assert "assumes a source 30 m wide and 15 m high" in summary()
    assert "assumes a source 15 m high" in summary(source_width=30)
    assert "SOURCE_WIDTH" not in summary(source_width=30)
    assert "assumes" not in summary(source_width=30, source_height=15)


def test_in_a_square_too_the_best_grid_is_longer_along_the_flow():
    result = design(replace(SETTINGS, well_count=36), box(0, 0, 60, 60), source=np.array([-20, 30]))
    assert result.spacing[0] > result.spacing[1]


def test_a_target_gets_the_fewest_wells_that_meet_it(best):
    target = 1.5 * best.error_index
    result = design(replace(SETTINGS, well_count=None, target_index=target))
    assert result.error_index <= target
    meeting = np.argwhere(best.indices[:, :, -1] <= target) + 1
    assert len(result.xy) == meeting.prod(axis=1).min()


def test_turning_the_site_and_the_flow_together_turns_the_grid(best):
    turned = design(replace(SETTINGS, flow_azimuth=50), affinity.rotate(AREA, 40, origin=(0, 0)))
    expected = [affinity.rotate(Point(xy), 40, origin=(0, 0)).coords[0] for xy in best.xy]
    np.testing.assert_allclose(turned.xy, expected, atol=1e-6)
    assert turned.error_index == pytest.approx(best.error_index, rel=1e-4)


def test_the_designed_wells_rate_as_their_grid_and_clustered_ones_worse(best):
    settings = replace(SETTINGS, well_count=None, wells=wells(best.xy), levels=int(best.counts[2]))
    rated = design(settings)
    np.testing.assert_allclose(rated.spacing, best.spacing, rtol=0.01)
    assert rated.error_index == pytest.approx(best.error_index, rel=0.03)
    assert design(settings, wells=wells(best.xy / 3)).error_index > 1.5 * best.error_index


def test_measurement_error_adds_the_variance_of_a_mean(best):
    noisy = design(replace(SETTINGS, measurement_error=50))
    added = noisy.indices[2, 3, 1] ** 2 - best.indices[2, 3, 1] ** 2
    assert added == pytest.approx((50**2 - 10**2) / (3 * 4 * 2))


def test_a_plume_narrower_than_the_grid_fails_a_check(best):
    narrow = replace(
        SETTINGS, well_count=2, source_width=1, macro_horizontal=0.01, log_variance=1e-4
    )
    assert best.checks[0].passed
    assert not design(narrow).checks[0].passed


@given(st.floats(0, 360), st.integers(1, 7), st.integers(1, 7))
def test_a_grid_has_all_its_wells_inside_any_area(azimuth, transects, across):
    area = Point(0, 0).buffer(50) - box(-20, -10, 60, 10) - Point(-5, 30).buffer(9)
    xy, _ = FlowFrame(area, azimuth).grid(transects, across)
    assert len(xy) == transects * across
    assert contains(area, xy).all()


@pytest.mark.parametrize(
    ("settings", "given", "message"),
    [
        ({"well_count": None}, {}, "Exactly one goal"),
        ({"target_index": 5}, {}, "Exactly one goal"),
        ({"well_count": 401}, {}, "1 to 400"),
        ({"min_transects": 25}, {}, "1 to 24"),
        ({"local_transverse": 0}, {}, "Local transverse dispersivity .* is 0"),
        ({"correlation_vertical": 1e-100}, {}, "differ too widely"),
        ({}, {"source": np.array([150, 30])}, "misses the area"),
        ({}, {"area": AREA | box(200, 0, 300, 50)}, "2 separate parts"),
        ({"well_count": None}, {"wells": wells([(5, 5), (-9, 5)])}, r"Outside the area.*W2"),
    ],
)
def test_impossible_requests_are_refused(settings, given, message):
    with pytest.raises(InputError, match=message):
        design(**settings, **given)


def test_the_index_matches_independent_simulations_and_the_best_grid_is_chosen():
    # The figures are from 200 simulations of this site, made apart from this code.
    result = design(GridSpacingSettings(None, shapes([AREA]), 90, 10, 24, measurement_error=0))
    found = [result.indices[a - 1, b - 1, -1] for a, b in ((6, 4), (4, 6), (3, 8))]
    np.testing.assert_allclose(found, [6.15, 4.19, 4.77], rtol=0.1)
    assert result.counts.tolist() == [4, 6, 5]


def test_the_index_matches_plumes_marched_through_random_aquifers():
    source_size, shift = (5, 1.5), (4, 1.3, -0.4)
    size, grids = (24, 12, 4), [(4, 2), (2, 3), (1, 6)]
    networks = [grid_samples(size, *grid) for grid in grids]
    scattered = np.random.default_rng(0).integers(1, size[:2], (7, 2))
    areas = FlowFrame(box(0, 0, 24, 12), 90).thiessen(scattered)[0]
    networks.append((scattered, areas / areas.sum()))
    expected = simulated_indices(
        size, source_size, (2, 2, 0.5), (1, 0.6, 0.2), networks, 3, 200, shift
    )
    result = design(
        GridSpacingSettings(None, shapes([AREA]), 90, 4, 8, levels=3, measurement_error=0),
        box(0, 0, 24, 12),
        source=np.array([shift[0], 6 + shift[1]]),
        source_depth=2 + shift[2],
        source_width=source_size[0],
        source_height=source_size[1],
        correlation_length=2,
        correlation_vertical=0.5,
    )
    found = [result.indices[a - 1, b - 1, -1] for a, b in grids]
    rated = space_grid(
        replace(result.settings, well_count=None, wells=wells(scattered)), Progress()
    )
    np.testing.assert_allclose([*found, rated.error_index], expected, rtol=0.15)


def test_wells_that_miss_the_plume_are_not_rated_as_precise():
    edge = wells([(x, y) for x in (10, 30, 50, 70, 90) for y in (1, 59)])
    assert design(well_count=None, wells=edge, source_width=10).error_index > 95


def test_the_papers_method_gives_its_own_figure_and_a_warning():
    settings = GridSpacingSettings(None, shapes([AREA]), 90, 10, 24, measurement_error=0)
    result = design(settings, method="paper")
    assert (*result.counts, round(result.error_index, 2)) == (6, 4, 5, 3.37)
    assert not result.checks[-1].passed
