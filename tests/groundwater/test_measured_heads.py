"""The three jobs that have a model compare it with measured heads."""

import numpy as np
import pytest

from support.groundwater import pumping, strip, wells
from wellnet.core.errors import InputError
from wellnet.core.groundwater.filtering.density_settings import DensityFrequencySettings
from wellnet.core.groundwater.filtering.schedule_settings import ScheduleSettings
from wellnet.core.groundwater.model.measured import HeadSettings, read_heads
from wellnet.core.groundwater.tracer.settings import TracerTestSettings
from wellnet.core.jobs.densityfrequency import balance_density_and_frequency
from wellnet.core.jobs.schedule import plan_schedule
from wellnet.core.jobs.tracertest import design_tracer_test
from wellnet.core.presentation.page import Report
from wellnet.core.progress import Progress, is_leading
from wellnet.core.reports.aquifer import add_model
from wellnet.core.reports.schedule import decision
from wellnet.core.series.settings import MeasurementSettings
from wellnet.core.tables.table import Table

XY = np.array([(22, 12), (38, 48), (51, 33), (83, 15), (69, 52)])
EXACT = 11 - (XY[:, 0] - 5) / 90  # the heads are fixed at the centres of the outer cells
LAYERS, FIELD = strip(cell_size=10, storativity=0.2), HeadSettings("level")


def schedule(points, progress, heads=FIELD, **given):
    settings = ScheduleSettings(points, LAYERS, 1, 8.0, steps=2, heads=heads, **given)
    return plan_schedule(settings, progress)


def density(points, progress):
    settings = DensityFrequencySettings(points, LAYERS, budget=3, visit_cost=1, heads=FIELD)
    return balance_density_and_frequency(settings, progress)


def tracer(points, progress, heads=FIELD):
    """Its heads date from before the injection."""
    layers = strip(cell_size=10, **pumping((15, 35, -200, 100)))
    given = {"steps": 4, "draws": 0, "min_distance": 0, "heads": heads}
    return design_tracer_test(
        TracerTestSettings(points, layers, 300, 50, 100, 10, **given), progress
    )


def record(**columns):
    rows = {"name": ["W1", "W1", "W1"], "date": ["2020-01-01", "2021-01-01", "2022-01-01"]}
    table = Table("'levels'", {**rows, **columns}, 3)
    return HeadSettings(measurements=MeasurementSettings(table, id_field="name"))


@pytest.mark.parametrize("job", [schedule, density, tracer])
@pytest.mark.parametrize("offset", [0, 85])
def test_a_model_that_is_85_m_off_is_shown_to_be_so_and_an_exact_one_passes(job, offset):
    progress = Progress()
    result = job(wells(XY, level=(EXACT + offset).tolist()), progress)
    assert result.figures["head_misfit"] == pytest.approx(offset, abs=1e-9)
    np.testing.assert_allclose(result.model.misfit_columns["misfit_m"], offset, atol=1e-9)
    fit = next(check for check in result.checks if "fits the measured" in check.name)
    assert fit.passed == (offset == 0)
    assert "CELL_SIZE, here 10 m" in fit.finding
    leading = [notice for notice in progress.notices if is_leading(notice) and "heads" in notice]
    assert ["85.00 m off" in notice for notice in leading] == [True] * (offset > 0)
    assert all(("allows for that" in notice) == (job is density) for notice in leading)


def test_a_report_draws_the_misfit():
    report = Report("", [])
    add_model(report, schedule(wells(XY, level=[96, None, 95, 97, 94]), Progress()).model)
    assert [bool(chart.draw().axes) for chart in report.charts] == [True] * 3
    assert "Modelled against measured" in report.charts[1].caption


def test_a_schedule_doubts_an_assumed_error_far_below_the_misfit():
    def covers(initial_sd):
        result = schedule(wells(XY, level=(EXACT + 5).tolist()), Progress(), initial_sd=initial_sd)
        passed = next(check.passed for check in result.checks if "covers" in check.name)
        assert ("larger than stated" in decision(result)[-1]) != passed
        return passed

    assert covers(3)
    assert not covers(1)


def test_covering_a_misfit_does_not_make_it_new_error_or_that_of_a_reading():
    result = schedule(wells(XY, level=(EXACT + 74).tolist()), Progress(), initial_sd=74)
    assert result.covers_misfit
    assert (result.errors.model_sd, result.errors.measurement_sd) == (1, 0.1)
    summary = " ".join(decision(result))
    for stated in ("74 m at the start", " 1 m added", "0.1 m in a reading", "MODEL_SD"):
        assert stated in summary


def test_a_well_without_a_head_is_named_and_stays_a_candidate():
    progress = Progress()
    result = schedule(wells(XY, level=[None, *EXACT[1:]]), progress)
    assert len(result.wells) == 5
    assert np.isnan(result.well_columns["misfit_m"]).tolist() == [True] + [False] * 4
    assert any("no measured head: 1 well (W1)" in notice for notice in progress.notices)


def test_a_record_gives_each_well_its_median_in_metres():
    measured = read_heads(wells(XY), record(result=[30, 40, 35], unit=["ft"] * 3), Progress())
    assert measured.values[0] == pytest.approx(35 * 0.3048)


def test_heads_that_cannot_be_used_are_refused():
    with pytest.raises(InputError, match="'level'"):
        schedule(wells(XY, level=[None] * 5), Progress())
    with pytest.raises(InputError, match=r"several analytes \(chloride, level\)"):
        mixed = record(result=[1, 2, 3], analyte=["level", "level", "chloride"])
        schedule(wells(XY), Progress(), mixed)
    with pytest.raises(InputError, match="Measured heads are given, but no sites"):
        tracer(None, Progress(), FIELD)
