"""Independent runs give the same result on any executor."""

import os
import platform
import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
import pandas
import pytest

from support.sites import quick_options, reduce, synthetic_wells
from support.tiles import small_tiles
from wellnet import frames
from wellnet.core.parallel import run_each
from wellnet.core.tile_runs import run_tiles, started_early, tiles_on

WELLS = synthetic_wells(60).assign(aquifer=np.arange(60) % 2)


@pytest.fixture(scope="module", params=["threads", "dask"])
def executor(request):
    if request.param == "threads":
        with ThreadPoolExecutor(2) as pool:
            yield pool
        return
    distributed = pytest.importorskip("distributed", reason="the 'dask' extra is not installed")
    options = {"host": "127.0.0.1", "dashboard_address": None, "threads_per_worker": 1}
    cluster = distributed.LocalCluster(n_workers=2, preload=["support"], **options)
    with cluster, distributed.Client(cluster) as client:
        yield client.get_executor(pure=False)


def test_groups_and_stability_runs_equal_a_serial_run(executor):
    options = {"group_field": "aquifer", "variogram": None, "targets": None, "stability_runs": 3}
    serial, spread = (reduce(WELLS, 20, executor=each, **options) for each in (None, executor))
    pandas.testing.assert_frame_equal(serial.wells, spread.wells)
    assert serial.notices == spread.notices


def test_sizes_equal_a_serial_run(executor):
    serial, spread = (
        frames.size_curve(WELLS, "level", sizes=[8, 15, 30], executor=each, **quick_options())
        for each in (None, executor)
    )
    pandas.testing.assert_frame_equal(serial.subsets, spread.subsets)


def test_tiles_equal_a_serial_run(executor, monkeypatch):
    wells, submitted, submit = synthetic_wells(260), [], executor.submit
    monkeypatch.setattr(executor, "submit", lambda *task: submitted.append(1) or submit(*task))
    with small_tiles():
        serial, spread = (
            reduce(wells, 80, min_spacing=30, executor=each) for each in (None, executor)
        )
    assert len(submitted) > 10
    pandas.testing.assert_frame_equal(serial.wells, spread.wells)


def page_faults_around_a_task(**set_at_start):
    """Before, within and after it, in a process that has since set the threshold as Dask does."""
    script = """
import os, resource, support, numpy
from wellnet.core.allocation import reusing_memory

def page_faults():
    before = resource.getrusage(resource.RUSAGE_SELF).ru_minflt
    for _ in range(200):
        numpy.ones(200_000), numpy.ones(200_000)
    return resource.getrusage(resource.RUSAGE_SELF).ru_minflt - before

os.environ["MALLOC_TRIM_THRESHOLD_"] = "65536"
numpy.ones(2_000_000)
first = page_faults()
with reusing_memory():
    within = page_faults()
print(first, within, page_faults())
"""
    others = {name: text for name, text in os.environ.items() if "MALLOC" not in name}
    command, tests = [sys.executable, "-c", script], Path(__file__).parents[1]
    printed = subprocess.check_output(command, env={**others, **set_at_start}, cwd=tests)
    return list(map(int, printed.split()))


@pytest.mark.skipif(platform.libc_ver()[0] != "glibc", reason="only glibc has these thresholds")
def test_a_task_reuses_memory_in_a_dask_worker_and_leaves_a_client_as_it_was():
    slow, within, _ = page_faults_around_a_task(MALLOC_TRIM_THRESHOLD_="65536")
    assert within < slow / 20
    assert max(page_faults_around_a_task()) < slow / 20


def test_campaigns_equal_a_serial_run(executor):
    site = frames.load_example()
    record = frames.Measurements(site.readings, analytes="level", start_date=2025)
    options = {"id_field": "well_id", "effort": "quick", "target_spacing": 800}
    serial, spread = (
        frames.reduce_campaigns(
            site.wells, record, 40, executor=each, progress=frames.Progress(), **options
        )
        for each in (None, executor)
    )
    pandas.testing.assert_frame_equal(serial.wells, spread.wells)


def test_a_refusal_comes_back_whole(executor):
    options = {"variogram": "nugget(1) + transform(log)", "group_field": "aquifer"}
    with pytest.raises(frames.InputError, match=r"level in 0: .*W00"):
        reduce(WELLS.assign(level=WELLS.index), 20, executor=executor, **options)


def test_cancelling_reaches_tasks_that_are_running():
    started = threading.Event()

    def endless(_, progress):
        started.set()
        while True:
            progress.check()

    with ThreadPoolExecutor(2) as pool, pytest.raises(frames.Cancelled):
        run_each(endless, range(4), frames.Progress(is_cancelled=started.is_set), pool)


def test_a_step_starts_early_only_with_an_executor_and_sends_its_tiles_there():
    started = threading.Event()

    def step(progress):
        started.set()
        return run_tiles([lambda _: threading.current_thread().name] * 2, 2, progress)

    with started_early(step) as finish:
        assert not started.is_set()
        assert finish(frames.Progress()) == [threading.current_thread().name] * 2
    started.clear()
    with ThreadPoolExecutor(1, "pool") as pool, tiles_on(pool), started_early(step) as finish:
        assert started.wait(60)
        assert finish(frames.Progress()) == ["pool_0"] * 2


@pytest.mark.parametrize("fails", ["the block", "the wait", "the step"])
def test_a_step_that_started_early_ends_with_a_cancel_or_an_error(fails):
    ended = threading.Event()

    def step(progress):
        try:
            while fails != "the step":
                progress.check()
            raise frames.Cancelled
        finally:
            ended.set()

    progress = frames.Progress(is_cancelled=lambda: fails != "the step")
    with ThreadPoolExecutor(1) as pool, tiles_on(pool):
        with pytest.raises(frames.Cancelled), started_early(step) as finish:
            progress.check() if fails == "the block" else finish(progress)
        assert ended.is_set()
