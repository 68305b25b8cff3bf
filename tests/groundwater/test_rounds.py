"""Schedules that are chosen round by round, against the filter and the exact search."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from support.groundwater import strip, wells
from wellnet.core.errors import Cancelled, InputError
from wellnet.core.groundwater.filtering.choosing import choose_by_rounds, choose_singly
from wellnet.core.groundwater.filtering.kalman import ErrorModel, run_filter
from wellnet.core.groundwater.filtering.rounds import Rounds
from wellnet.core.groundwater.filtering.schedule_settings import ScheduleSettings
from wellnet.core.jobs.schedule import plan_schedule
from wellnet.core.progress import Progress
from wellnet.core.reports.schedule import schedule_report
from wellnet.core.search.settings import SearchSettings

QUICK = SearchSettings(effort="quick")
CELLS = np.array([0, 2, 2, 5, 7])  # two wells share a cell


def scattered(count):
    return wells(np.random.default_rng(0).uniform((0, 0), (100, 60), (count, 2)))


LARGE = ScheduleSettings(
    scattered(40), strip(cell_size=10, storativity=0.2), 150, 8.0, steps=6, search=QUICK
)


def random_case(seed, size=8, steps=4):
    rng = np.random.default_rng(seed)
    initial, added = (root @ root.T / size for root in rng.normal(size=(2, size, size)))
    model = ErrorModel(rng.dirichlet(np.full(size, 0.3), size), initial, 0.2 * added, 0.05, steps)
    return model, rng.dirichlet(np.ones(size)), rng.random((steps, len(CELLS))) < 0.4


@settings(max_examples=20)
@given(st.integers(0, 10**6))
def test_losses_and_gains_equal_running_the_filter_again(seed):
    model, weights, taken = random_case(seed)
    rounds, nothing = Rounds(model, CELLS, weights), np.zeros_like(taken)

    def change(start, place):
        values = []
        for schedule in (start, start ^ (np.arange(start.size) == place).reshape(start.shape)):
            samples = [(step, CELLS[well]) for step, well in np.argwhere(schedule)]
            values.append(weights @ run_filter(model, samples, Progress()).time_mean)
        return values[1] - values[0]

    losses = rounds.losses(rounds.run(taken, Progress()), Progress())
    np.testing.assert_allclose(losses, [change(taken, at) for at in np.flatnonzero(taken)], 1e-6)
    gains = rounds.single_gains(rounds.run(nothing, Progress()), Progress()).ravel()
    np.testing.assert_allclose(gains, [-change(nothing, at) for at in range(taken.size)], 1e-6)


@settings(max_examples=30)
@given(st.integers(0, 10**6))
def test_a_pass_that_keeps_the_size_of_each_round_never_raises_the_variance(seed):
    model, weights, taken = random_case(seed)
    rounds = Rounds(model, CELLS, weights)
    run = rounds.run(taken, Progress())
    for _ in range(2):
        better = rounds.run(rounds.improve(run, taken.sum(axis=1), Progress())[0], Progress())
        assert better.taken.sum(axis=1).tolist() == taken.sum(axis=1).tolist()
        assert better.value <= run.value * (1 + 1e-9)
        run = better


@pytest.mark.parametrize("seed", range(3))
def test_rounds_come_within_three_percent_of_the_search_sample_by_sample(seed):
    model, weights, _ = random_case(seed, size=20, steps=5)
    singly, by_rounds = (
        weights @ choose(model, np.arange(20), weights, 30, search, Progress()).sampled.time_mean
        for choose, search in ((choose_singly, QUICK), (choose_by_rounds, SearchSettings()))
    )
    assert by_rounds < 1.03 * singly


def test_over_a_hundred_samples_are_scheduled_with_steady_progress():
    fractions = []
    result = plan_schedule(LARGE, Progress(on_fraction=fractions.append))
    assert len(set(zip(result.sample_steps, result.sample_wells))) == 150
    assert np.diff(fractions).min() > -1e-9
    assert np.diff(fractions).max() < 0.1
    assert len(schedule_report(result).charts) == 4


def test_asking_for_every_well_on_every_date_gives_just_that():
    result = plan_schedule(replace(LARGE, sample_count=240), Progress())
    assert result.well_columns["samples"].tolist() == [6] * 40


def test_a_large_schedule_can_be_cancelled_midway():
    fractions = [0.0]
    progress = Progress(on_fraction=fractions.append, is_cancelled=lambda: fractions[-1] > 0.5)
    with pytest.raises(Cancelled):
        plan_schedule(LARGE, progress)
    assert fractions[-1] < 0.6


@pytest.mark.parametrize(
    ("count", "steps", "message"), [(1001, 6, "limit is 1,000"), (300, 120, "limit is 25,000")]
)
def test_sizes_past_the_limits_are_refused(count, steps, message):
    with pytest.raises(InputError, match=message):
        plan_schedule(replace(LARGE, wells=scattered(count), steps=steps), Progress())
