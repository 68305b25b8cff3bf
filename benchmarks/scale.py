"""Time, memory and the longest wait for a cancel, from hundreds of wells to ten thousand.

Each case runs in a process of its own, so that its peak memory is its own.
"""

from __future__ import annotations

import json
import subprocess
import sys
import tempfile
import time
from functools import partial
from pathlib import Path
from typing import Any

import geopandas
import numpy as np
import pandas

from support.real_data import real_data
from support.real_qgis import CommandLine, headless_environment
from wellnet import frames
from wellnet.core.design.memory import gigabytes_needed

from .measure import print_table, timed

CASES = {
    "300": "300 synthetic",
    "1000": "1,000 synthetic",
    "3000": "3,000 synthetic",
    "10000": "10,000 synthetic",
    "utah": "Utah as one network, standard",
    "utah-grouped": "Utah by aquifer, standard",
}


class Stopwatch:
    """Stands in for the cancel button, and notes the longest time that nobody looked at it."""

    def __init__(self) -> None:
        self.last = time.perf_counter()
        self.longest = 0.0

    def __call__(self) -> bool:
        now = time.perf_counter()
        self.longest, self.last = max(self.longest, now - self.last), now
        return False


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


def measure(case: str) -> dict[str, Any]:
    size, _, variant = case.partition("-")
    wells = utah_wells() if size == "utah" else synthetic_wells(int(size))
    options = {
        "effort": "standard" if size == "utah" else "quick",
        "group_field": "Aquifer_Name" if variant == "grouped" else None,
    }
    stopwatch = Stopwatch()
    progress, count = frames.Progress(is_cancelled=stopwatch), round(0.3 * len(wells))
    result, seconds = timed(
        lambda: frames.reduce(wells, "level", count, progress=progress, **options)
    )
    stopwatch()
    return {
        "seconds": seconds,
        "gigabytes": peak_gigabytes(),
        "estimate": gigabytes_needed(result.losses["wells"].tolist()),
        "wait": stopwatch.longest,
        "rise": np.sqrt(result.mean_variance / result.mean_variance_full) - 1,
    }


def seconds_in_qgis() -> float:
    """The 3,000 wells through `qgis_process`, whose libraries are not those of a plain Python."""
    with tempfile.TemporaryDirectory() as folder:
        synthetic_wells(3000).to_file(f"{folder}/wells.gpkg")
        run = partial(CommandLine(headless_environment(folder)).run, "wellnet:reduce")
        files = {"INPUT": f"{folder}/wells.gpkg", "OUTPUT": f"{folder}/ranked.gpkg"}
        return timed(lambda: run(VALUE_FIELD="level", KEEP_COUNT=900, EFFORT="quick", **files))[1]


def main(cases: list[str]) -> None:
    matrix = np.random.default_rng(0).normal(size=(3000, 3000))
    _, inverse_seconds = timed(lambda: np.linalg.inv(matrix), repeats=3)
    found = {}
    for case in cases or CASES:
        command = [sys.executable, "-m", "benchmarks.scale", "--measure", case]
        found[case] = json.loads(subprocess.check_output(command))
    formats = "{seconds:.1f}|{gigabytes:.2f}|{estimate:.2f}|{wait:.2f}|{rise:.1%}"
    print_table(
        "Keeping 30% of the wells; variogram fitted; quick effort unless stated",
        [
            "Wells",
            "Seconds",
            "Peak GB",
            "Estimated GB",
            "Longest wait to cancel (s)",
            "Error rises",
        ],
        ([CASES[case], *formats.format(**figures).split("|")] for case, figures in found.items()),
    )
    if "3000" in found:
        times = {"frames": found["3000"]["seconds"], "qgis_process": seconds_in_qgis()}
        print_table(
            f"3,000 wells to 900, in inverses of {inverse_seconds:.2f} s (limit: 20)",
            ["Through", "Seconds", "Inverses"],
            ([name, f"{s:.1f}", f"{s / inverse_seconds:.1f}"] for name, s in times.items()),
        )


if __name__ == "__main__":
    if sys.argv[1:2] == ["--measure"]:
        print(json.dumps(measure(sys.argv[2])))
    else:
        main(sys.argv[1:])
