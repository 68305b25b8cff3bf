"""All work runs on one BLAS thread, and the user's own number of threads comes back."""

import ctypes
import ctypes.util
import multiprocessing
import threading
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor

import pytest

from support import real_qgis
from support.example_runs import RUNS
from support.sites import quick_options, synthetic_wells
from wellnet import frames
from wellnet.core.blas_threads import one_blas_thread
from wellnet.core.parallel import run_each
from wellnet.core.presentation.page import Report
from wellnet.core.what_if.background import Work

USERS_OWN = 3
_NAME = ctypes.util.find_library("openblas")
pytestmark = pytest.mark.skipif(_NAME is None, reason="the system has no OpenBLAS")


def threads(*_):
    return ctypes.CDLL(_NAME).openblas_get_num_threads()


@pytest.fixture(autouse=True)
def users_own_threads():
    before, set_threads = threads(), ctypes.CDLL(_NAME).openblas_set_num_threads
    set_threads(USERS_OWN)
    yield
    after = threads()
    set_threads(before)
    assert after == USERS_OWN


def test_the_last_of_overlapping_jobs_puts_the_threads_back():
    has_entered, may_leave = threading.Event(), threading.Event()

    @one_blas_thread()
    def later_job():
        has_entered.set()
        may_leave.wait(10)
        return threads()

    with ThreadPoolExecutor(1) as pool:
        with one_blas_thread():
            with one_blas_thread():
                later = pool.submit(later_job)
                has_entered.wait(10)
            assert threads() == 1
        may_leave.set()
        assert later.result() == 1


def test_a_python_call_and_its_later_report_use_one_thread(monkeypatch, tmp_path):
    seen = set()
    progress = frames.Progress(on_fraction=lambda _: seen.add(threads()))
    result = frames.reduce(synthetic_wells(30), "level", 10, **quick_options(progress=progress))
    assert (seen, threads()) == ({1}, USERS_OWN)
    monkeypatch.setattr(Report, "render", threads_as_text)
    result.write_report(tmp_path / "report.html")
    assert (tmp_path / "report.html").read_text() == "1"


def threads_as_text(*_):
    return str(threads())


def test_an_error_and_a_cancel_put_the_threads_back():
    wells, cancelled = synthetic_wells(30), frames.Progress(is_cancelled=lambda: True)
    with pytest.raises(frames.InputError):
        frames.reduce(wells, "no such field", 10, progress=frames.Progress())
    with pytest.raises(frames.Cancelled):
        frames.reduce(wells, "level", 10, progress=cancelled)


def test_an_algorithm_in_qgis_uses_one_thread(qgis):
    from qgis.core import QgsProcessingFeedback

    seen, feedback = set(), QgsProcessingFeedback()
    feedback.progressChanged.connect(lambda percent: 0 < percent < 100 and seen.add(threads()))
    real_qgis.run("crossvalidate", feedback, **dict(RUNS)["crossvalidate"], OUTPUT="memory:")
    assert seen == {1}


def test_the_panels_work_uses_one_thread():
    assert Work(threads).future.result() == 1


@pytest.mark.filterwarnings("ignore:.*fork.*:DeprecationWarning")
def test_a_worker_process_uses_one_thread_only_for_our_tasks():
    with ProcessPoolExecutor(1, multiprocessing.get_context("fork")) as pool:
        with one_blas_thread():
            assert run_each(threads, [1, 2], frames.Progress(), pool) == [1, 1]
        assert pool.submit(threads).result() == USERS_OWN
