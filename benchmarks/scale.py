"""Time, memory and the longest wait for a cancel, from a thousand wells to a quarter of a million.

Name some of `PARTS` to run only those. Each size runs in a process of its own, so that its peak
memory is its own.
"""

from __future__ import annotations

import json
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Sequence
from concurrent.futures import Executor, ProcessPoolExecutor, ThreadPoolExecutor
from functools import partial
from pathlib import Path
from typing import Any
from unittest import mock

import geopandas
import numpy as np
import pandas

from support import real_qgis
from support.real_data import real_data
from support.sites import coordinates
from wellnet import frames
from wellnet.core.design import tiling
from wellnet.core.geostat import kriging
from wellnet.core.geostat.local_kriging import LocalKriging
from wellnet.core.geostat.model_text import parse_model
from wellnet.core.space.targets import TargetSettings, choose_targets

from .measure import print_table, timed

MODEL = "nugget(0.1) + exponential(sill=0.9, range=15000)"
SIZES = (1_000, 1_500, 1_501, 3_000, 25_000, 250_000)
WORKERS, ROUNDS = 2, 3


class Stopwatch:
    """Stands in for the cancel button, and notes the longest time that nobody looked at it."""

    def __init__(self) -> None:
        self.last = time.perf_counter()
        self.longest = 0.0

    def __call__(self) -> bool:
        now = time.perf_counter()
        self.longest, self.last = max(self.longest, now - self.last), now
        return False


Run = Callable[[Stopwatch], object]


def synthetic_wells(count: int) -> geopandas.GeoDataFrame:
    """Half scattered over 100 km, half in clusters, on a smooth surface with noise."""
    rng = np.random.default_rng(count)
    xy = rng.uniform(0, 1e5, (count, 2))
    xy[::2] = xy[rng.integers(25, size=len(xy[::2]))] + rng.normal(0, 2500, xy[::2].shape)
    waves = np.cos(xy @ rng.standard_t(2, (2, 200)) / 15e3 + rng.uniform(0, 2 * np.pi, 200))
    level = xy[:, 0] / 4e4 + waves.sum(axis=1) / 10 + rng.normal(0, 0.2, count)
    places = geopandas.points_from_xy(xy[:, 0] + 4.5e5, xy[:, 1] + 5e6)
    return geopandas.GeoDataFrame({"level": level}, geometry=places, crs=32631)


def utah_wells() -> geopandas.GeoDataFrame:
    table = pandas.read_csv(real_data("utah/wells.csv"), dtype={"Well_ID": str})
    places = geopandas.points_from_xy(table["long_dec"], table["lat_dec"])
    return geopandas.GeoDataFrame(
        table.assign(level=table["wte_median_ft"]), geometry=places, crs=4326
    )


def peak_gigabytes() -> float:
    # getrusage would report the parent's peak where that is higher.
    status = dict(line.split(":") for line in Path("/proc/self/status").read_text().splitlines())
    return int(status["VmHWM"].split()[0]) * 1024e-9


def keep_30_percent(wells: geopandas.GeoDataFrame, **options: Any) -> frames.ReductionResult:
    usual = {"effort": "quick", "variogram": MODEL, "progress": frames.Progress()}
    return frames.reduce(wells, "level", round(0.3 * len(wells)), **{**usual, **options})


def in_python(wells: geopandas.GeoDataFrame) -> Run:
    return lambda is_cancelled: keep_30_percent(
        wells, progress=frames.Progress(is_cancelled=is_cancelled)
    )


def in_qgis(wells: geopandas.GeoDataFrame, folder: str) -> Run:
    """From one GeoPackage to another, with the report."""
    real_qgis.start_qgis()
    from qgis.core import QgsProcessingFeedback

    wells.to_file(f"{folder}/wells.gpkg")
    files = {"INPUT": f"{folder}/wells.gpkg", "OUTPUT": f"{folder}/ranked.gpkg"}
    files["REPORT"] = f"{folder}/report.html"
    options = {"KEEP_COUNT": round(0.3 * len(wells)), "EFFORT": "quick", "VARIOGRAM": MODEL}

    def run(is_cancelled: Stopwatch) -> None:
        feedback = QgsProcessingFeedback()
        feedback.isCanceled = is_cancelled
        real_qgis.run("reduce", feedback, VALUE_FIELD="level", **options, **files)

    return run


def measure(size: int, is_in_qgis: bool) -> dict[str, float]:
    with tempfile.TemporaryDirectory() as folder:
        wells = synthetic_wells(size)
        run = in_qgis(wells, folder) if is_in_qgis else in_python(wells)
        stopwatch = Stopwatch()
        _, seconds = timed(lambda: run(stopwatch))
        stopwatch()
    return {"seconds": seconds, "gigabytes": peak_gigabytes(), "wait": stopwatch.longest}


def times(sizes: Sequence[int] = SIZES, is_in_qgis: bool = False) -> None:
    matrix = np.random.default_rng(0).normal(size=(3000, 3000))
    _, inverse = timed(lambda: np.linalg.inv(matrix), repeats=3)

    def row(size: int) -> list[str]:
        command = [sys.executable, "-m", "benchmarks.scale", "--measure", str(size)]
        found = json.loads(subprocess.check_output(command + ["qgis"] * is_in_qgis))
        cells = "{seconds:.1f}|{inverses:.1f}|{gigabytes:.2f}|{wait:.2f}"
        return [f"{size:,}", *cells.format(inverses=found["seconds"] / inverse, **found).split("|")]

    door = "QGIS, with the report" if is_in_qgis else "Python"
    print_table(
        f"Keeping 30% in {door}; an inverse takes {inverse:.2f} s",
        ["Wells", "Seconds", "Inverses", "Peak GB", "Longest wait to cancel (s)"],
        map(row, sizes),
    )


def quality() -> None:
    """Both networks are judged by kriging from all their wells at once."""

    def row(name: str, wells: geopandas.GeoDataFrame, model: str | None) -> list[str]:
        tiled, seconds = timed(lambda: keep_30_percent(wells, variogram=model))
        with mock.patch.object(tiling, "MOST_SEARCHED_TOGETHER", len(wells)):
            dense, dense_seconds = timed(lambda: keep_30_percent(wells, variogram=tiled.variogram))
        true = true_variance(wells, tiled.variogram, tiled.wells["keep"].to_numpy() == 1)
        ratios = (
            true / dense.mean_variance,
            tiled.mean_variance / true,
            tiled.mean_variance_full / dense.mean_variance_full,
        )
        print(f"{name}: {tiled.variogram}", file=sys.stderr)
        return [name, f"{seconds:.1f}", f"{dense_seconds:.0f}", *(f"{r - 1:+.3%}" for r in ratios)]

    cases = [("3,000 synthetic", synthetic_wells(3000), MODEL), ("Utah", utah_wells(), None)]
    header = ["Wells", "Tiles (s)", "All at once (s)", "Tiles' network", "Its stated variance"]
    print_table(
        "Tiles against all wells at once",
        [*header, "The full network's stated variance"],
        (row(*case) for case in cases),
    )


def true_variance(wells: geopandas.GeoDataFrame, model: str, kept: np.ndarray) -> float:
    settings = {"value_field": "level", "variogram": model, "network": kept}
    # Ranking is most of such a run, and has no bearing on the variance.
    unranked = mock.patch("wellnet.core.jobs.reduce.rank_around", return_value=kept.argsort() + 1)
    with unranked, mock.patch.object(tiling, "MOST_SEARCHED_TOGETHER", len(wells)):
        return frames.reduce(wells, progress=frames.Progress(), **settings).mean_variance


def beyond_one_system(size: int = 25_000) -> None:
    """The limit on one system is lifted, which takes 5 GB. It kriges every 16th target."""
    xy, model, quiet = coordinates(synthetic_wells(size)), parse_model(MODEL), frames.Progress()
    targets, zeros = choose_targets(xy, TargetSettings(), quiet).xy, np.zeros(size)
    local = LocalKriging(model, xy, zeros, quiet, on_average=True).predict(zeros, targets)[1][::16]
    with mock.patch.object(kriging, "MOST_IN_ONE_SYSTEM", size):
        true = kriging.KrigingSystem(model, xy).predict(zeros, targets[::16])[1]
    print_table(
        "Local variances against those from all the wells, where only the worst tiles are widened",
        ["Wells", "Their mean", "The worst"],
        [[f"{size:,}", f"{local.mean() / true.mean() - 1:+.3%}", f"{max(local / true) - 1:+.2%}"]],
    )


def workers() -> None:
    """Each round tries every way in turn, since the machine's speed drifts."""
    import distributed

    wells = synthetic_wells(25_000)
    serial = keep_30_percent(wells)

    def seconds_on(executor: Executor | None) -> float:
        spread, seconds = timed(lambda: keep_30_percent(wells, executor=executor))
        if not spread.wells.equals(serial.wells) or spread.mean_variance != serial.mean_variance:
            raise SystemExit(f"The result on {executor} is not the serial one.")
        return seconds

    def seconds_apart(processes: Executor) -> float:
        """With nothing to share or wait for, this is the most that the cores can give."""
        return timed(lambda: list(processes.map(_mean_variance, [wells] * WORKERS)))[1] / WORKERS

    def on_dask() -> float:
        options = {"host": "127.0.0.1", "dashboard_address": None, "threads_per_worker": 1}
        modules = ["support", "wellnet.frames"]
        cluster = distributed.LocalCluster(n_workers=WORKERS, preload=modules, **options)
        with cluster, distributed.Client(cluster) as client:
            return seconds_on(client.get_executor(pure=False))

    with ProcessPoolExecutor(WORKERS) as processes, ThreadPoolExecutor(WORKERS) as threads:
        ways = {
            "None": partial(seconds_on, None),
            "Separate runs at once, for each": partial(seconds_apart, processes),
            "Processes": partial(seconds_on, processes),
            "Dask": on_dask,
            "Threads": partial(seconds_on, threads),
        }
        seconds = np.array([[way() for way in ways.values()] for _ in range(ROUNDS)])
    gains = seconds[:, :1] / seconds
    print_table(
        f"25,000 wells on {WORKERS} workers, in {ROUNDS} rounds; every result is the serial one",
        ["Executor", "Median seconds", "Times as fast, in each round"],
        (
            [name, f"{np.median(own):.1f}", ", ".join(f"{gain:.2f}" for gain in own_gains)]
            for name, own, own_gains in zip(ways, seconds.T, gains.T)
        ),
    )


def _mean_variance(wells: geopandas.GeoDataFrame) -> float:
    return keep_30_percent(wells).mean_variance


PARTS = {
    "times": times,
    "qgis": partial(times, SIZES[-3:], is_in_qgis=True),
    "quality": quality,
    "beyond": beyond_one_system,
    "workers": workers,
}

if __name__ == "__main__":
    if sys.argv[1:2] == ["--measure"]:
        print(json.dumps(measure(int(sys.argv[2]), "qgis" in sys.argv)))
    else:
        for part in sys.argv[1:] or PARTS:
            PARTS[part]()
