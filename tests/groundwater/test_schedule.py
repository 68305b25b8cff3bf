from dataclasses import replace
from itertools import combinations

import numpy as np
import pytest
from scipy.spatial.distance import cdist
from shapely.geometry import Point, box

from support.groundwater import built, shapes, strip, wells
from wellnet.core.errors import Cancelled, InputError
from wellnet.core.groundwater.filtering.schedule_settings import ScheduleSettings
from wellnet.core.groundwater.model.transport import Clock, simulate_plume
from wellnet.core.jobs.schedule import _error_model, plan_schedule
from wellnet.core.progress import Progress, is_leading
from wellnet.core.reports.schedule import schedule_report
from wellnet.core.search.settings import SearchSettings

WELLS = wells([(15, 12), (35, 48), (55, 33), (85, 15), (75, 52)])
SOURCE = {"fixed_concentrations": shapes([Point(15, 35)], c=[1.0]), "concentration_field": "c"}
LAYERS = strip(cell_size=10, storativity=0.2, longitudinal_dispersivity=8.0, **SOURCE)
HEADS = ScheduleSettings(WELLS, LAYERS, 3, 8.0, steps=4)
SOLUTE = ScheduleSettings(WELLS, LAYERS, 3, 200.0, "concentration", steps=4, background_percent=100)


@pytest.mark.parametrize("settings", [HEADS, SOLUTE, replace(SOLUTE, model_sd=0, boundary_sd=0)])
def test_the_search_finds_the_schedule_that_enumeration_proves(settings):
    proved = plan_schedule(settings, Progress())
    brief = replace(settings, search=SearchSettings(share=0.02))
    searched = plan_schedule(brief, Progress())
    assert proved.is_proved
    assert not searched.is_proved
    assert searched.mean_variance == pytest.approx(proved.mean_variance, rel=1e-9)


def test_the_best_pair_and_its_variance_match_an_ensemble_of_model_runs():
    settings = replace(
        SOLUTE, sample_count=2, model_sd=0, correlation_length=40, measurement_sd=0.3
    )
    result = plan_schedule(settings, Progress())
    aquifer, rng, members = built(LAYERS), np.random.default_rng(0), 20_000
    centres, cells = aquifer.mesh.centres, aquifer.mesh.nearest(WELLS.xy)

    def response(start):
        held = np.where(aquifer.has_fixed_concentration, start, np.nan)
        model = replace(aquifer, fixed_concentration=held)
        plume = simulate_plume(model, Clock(50, 4, 10, 0, 0), Progress(), initial=start)
        return [start, *plume.concentrations]

    # The model is linear, so every member is a sum of these runs.
    responses = np.array([response(unit) for unit in np.eye(len(centres))]).swapaxes(0, 1)
    starts = rng.multivariate_normal(
        0 * centres[:, 0], np.exp(-cdist(centres, centres) / 40), members
    )
    states = starts @ responses
    readings = np.hstack(list(states[:4][:, :, cells])) + rng.normal(0, 0.3, (members, 20))
    among, cross = readings.T @ readings / members, readings.T @ states / members
    prior = (states**2).mean(axis=(1, 2))

    def mean_variance(pair):
        total = 0
        for step in range(4):
            known = [sample for sample in pair if sample // 5 <= step]
            for end in (step, step + 1):
                weights = np.linalg.solve(among[np.ix_(known, known)], cross[end, known])
                total += prior[end] - (weights * cross[end, known]).sum(axis=0).mean()
        return total / 8

    chosen = mean_variance(5 * result.sample_steps + result.sample_wells)
    assert result.mean_variance == pytest.approx(chosen, rel=0.02)
    assert chosen < 1.01 * min(map(mean_variance, combinations(range(20), 2)))


def test_a_zone_draws_the_sample_to_itself():
    settings = replace(SOLUTE, sample_count=1, duration_days=20, correlation_length=15)
    for zone, well in ((box(0, 0, 30, 20), "W1"), (box(70, 40, 100, 60), "W5")):
        result = plan_schedule(replace(settings, area=shapes([zone])), Progress())
        assert WELLS.ids[result.sample_wells].tolist() == [well]


def test_errors_that_follow_the_plume_draw_the_sample_into_it():
    pair = wells([(25, 35), (45, 15)])

    def chosen(background):
        settings = replace(SOLUTE, sample_count=1, boundary_sd=0, background_percent=background)
        return plan_schedule(replace(settings, wells=pair), Progress()).sample_wells.tolist()

    assert chosen(10) == [0]
    assert chosen(100) == [1]


def test_scaling_the_errors_scales_the_variance_and_keeps_the_schedule():
    one, ten = (
        plan_schedule(replace(HEADS, sample_count=2, initial_sd=sd), Progress()) for sd in (1, 10)
    )
    assert ten.mean_variance == pytest.approx(100 * one.mean_variance)
    assert ten.sample_wells.tolist() == one.sample_wells.tolist()


def test_a_tape_beside_a_large_starting_error_keeps_the_filters_precision():
    settings = replace(HEADS, sample_count=18, initial_sd=74, model_sd=0, measurement_sd=0.02)
    result = plan_schedule(settings, Progress())
    model = _error_model(result.model, settings, result.errors, Progress())
    cells = result.model.aquifer.mesh.nearest(WELLS.xy)[result.sample_wells]
    # The same filter in extended precision, one reading at a time.
    covariance, variances = model.initial.astype(np.longdouble), []
    for step in range(4):
        for cell in cells[result.sample_steps == step]:
            row = covariance[cell]
            covariance = covariance - np.outer(row, row) / (row[cell] + 0.02**2)
        variances.append(covariance.diagonal())
        covariance = model.transition @ covariance @ model.transition.T
        variances.append(covariance.diagonal())
    assert result.mean_variance == pytest.approx(float(np.mean(variances)), rel=1e-8)


@pytest.mark.parametrize(
    ("settings", "remedy"),
    [
        (replace(HEADS, initial_sd=74), "Give MEASUREMENT_SD and MODEL_SD."),
        (replace(HEADS, initial_sd=74, measurement_sd=0.1), "Give MODEL_SD."),
        (replace(HEADS, initial_sd=74, measurement_sd=0.1, model_sd=74), None),
        (replace(SOLUTE, initial_sd=74), None),
        (HEADS, None),
    ],
)
def test_implausible_errors_that_the_user_did_not_give_are_warned_of(settings, remedy):
    progress = Progress()
    plan_schedule(replace(settings, sample_count=1), progress)
    leading = filter(is_leading, progress.notices)
    assert [notice.endswith(remedy) for notice in leading] == [True] * bool(remedy)


def test_columns_give_each_sample_its_date_and_each_well_its_count():
    settings = replace(SOLUTE, sample_count=2, start_date="2030-02-27")
    result = plan_schedule(settings, Progress())
    columns = result.sample_columns
    assert (columns["date"] - np.datetime64("2030-02-27")).astype(int).tolist() == [*columns["day"]]
    assert result.well_columns["samples"].sum() == 2


def test_a_long_schedules_report_says_that_its_samples_must_be_asked_for():
    settings = replace(HEADS, sample_count=105, steps=21)
    blocks = schedule_report(plan_schedule(settings, Progress()))._blocks
    assert any("ask for the output Samples" in str(block) for block in blocks)


def test_an_aquifer_that_forgets_within_a_step_fails_a_check():
    def remembers(storativity):
        layers = strip(cell_size=10, storativity=storativity)
        checks = plan_schedule(replace(HEADS, model=layers, sample_count=1), Progress()).checks
        return next(check.passed for check in checks if "remembers" in check.name)

    assert remembers(0.2)
    assert not remembers(1e-4)


@pytest.mark.parametrize(
    ("given", "message"),
    [
        ({"sample_count": 21}, "give 20 possible samples"),
        ({"sample_count": 0}, r"SAMPLE_COUNT\) is 0"),
        ({"duration_days": 0}, r"DURATION_DAYS\) is 0"),
        ({"steps": 500}, "1 to 120"),
        ({"start_date": "03/04/2030"}, "year-month-day"),
        ({"variable": "level"}, "head, concentration"),
        ({"measurement_sd": 1e-9}, "at least 0.0001"),
        ({"measurement_sd": 0}, r"MEASUREMENT_SD\) is 0"),
    ],
)
def test_impossible_settings_are_refused(given, message):
    with pytest.raises(InputError, match=message):
        plan_schedule(replace(HEADS, **given), Progress())


def test_a_well_or_a_zone_outside_the_aquifer_is_refused():
    with pytest.raises(InputError, match=r"Outside the aquifer: 1 well \(W2\)"):
        plan_schedule(replace(HEADS, wells=wells([(5, 5), (5, 65)])), Progress())
    with pytest.raises(InputError, match="holds no cell"):
        plan_schedule(replace(HEADS, area=shapes([box(200, 0, 300, 50)])), Progress())


def test_cancelling_stops_the_search():
    stages = []
    progress = Progress(on_stage=stages.append, is_cancelled=lambda: len(stages) > 2)
    with pytest.raises(Cancelled):
        plan_schedule(HEADS, progress)
