"""The automatic variogram on public networks, and the time that geostatistics takes."""

from __future__ import annotations

import time
from collections.abc import Callable, Iterator
from typing import Any

import geopandas
import numpy as np
import pandas

from benchmarks.measure import print_table, timed
from support.geostat import coordinates, names, snake_river
from support.real_data import real_data
from wellnet.core.geostat.choice import WITHOUT_OUTLIERS, choose_model
from wellnet.core.geostat.kriging import KrigingSystem
from wellnet.core.geostat.outliers import screen
from wellnet.core.geostat.sample import model_sample
from wellnet.core.geostat.validation import cross_validate
from wellnet.core.progress import Progress

UTM_12 = 32612


def networks() -> Iterator[tuple[str, np.ndarray, np.ndarray]]:
    snake = snake_river("wells_albers")
    yield "Snake River, level (m)", coordinates(snake), snake["level_m"].to_numpy()

    idaho = geopandas.read_file(real_data("idaho_lab/idaho_lab.gpkg"), layer="wells").to_crs(UTM_12)
    results = pandas.read_csv(real_data("idaho_lab/quality.csv"), dtype=str).query("date > '2005'")
    results["value"] = results["value"].astype(float) / np.where(results["remark_cd"] == "<", 2, 1)
    for analyte, own in results.groupby("analyte"):
        medians = idaho["site_no"].map(own.groupby("site_no")["value"].median())
        yield f"Idaho, {analyte}", coordinates(idaho), medians.to_numpy()

    utah = pandas.read_csv(real_data("utah/wells.csv"))
    places = geopandas.points_from_xy(utah["long_dec"], utah["lat_dec"])
    utah = geopandas.GeoDataFrame(utah, geometry=places, crs=4326).to_crs(UTM_12)
    for aquifer, own in utah.groupby("Aquifer_Name"):
        yield f"Utah, {aquifer} (ft)", coordinates(own), own["wte_median_ft"].to_numpy()


def quality(name: str, xy: np.ndarray, values: np.ndarray) -> list[Any]:
    data = xy, values, names(len(xy)), None, Progress()
    model, seconds = timed(lambda: choose_model(None, *data))
    found = cross_validate(model, *data)
    form = [model.structures[0].shape, model.trend, model.transform]
    figures = [f"{found.rmse:.4g}", f"{found.z_rms:.2f}", f"{found.skill:.0%}", f"{seconds:.1f}"]
    without = ""
    if any(WITHOUT_OUTLIERS in notice for notice in data[-1].notices):
        sample = model_sample(model, *data[:-1])
        rest = values.copy()
        rest[sample.wells[screen(sample, Progress()).outliers]] = np.nan
        without = f"{cross_validate(model, xy, rest, *data[2:]).z_rms:.2f}"
    return [name, found.count, *form, *figures, without]


def speed(count: int) -> list[Any]:
    """Time each step on a synthetic network, and the longest wait for a check on cancelling."""
    rng = np.random.default_rng(count)
    xy, targets = rng.uniform(0, 1e5, (count, 2)), rng.uniform(0, 1e5, (1000, 2))
    waves = np.cos(xy @ rng.normal(0, 1e-4, (2, 50)) + rng.uniform(0, 2 * np.pi, 50))
    values = waves.sum(axis=1) + rng.standard_normal(count)
    checked = [time.perf_counter()]
    progress = Progress(is_cancelled=lambda: bool(checked.append(time.perf_counter())))
    seconds = []

    def step(work: Callable[[], Any]) -> Any:
        outcome, taken = timed(work)
        seconds.append(f"{taken:.2f}")
        return outcome

    model = step(lambda: choose_model(None, xy, values, names(count), None, progress))
    system = step(lambda: KrigingSystem(model, xy, None, progress))
    step(lambda: system.leave_one_out(values, progress))
    step(lambda: system.predict(values, targets, progress))
    return [f"{count:,}", *seconds, f"{np.diff([*checked, time.perf_counter()]).max():.2f}"]


def main() -> None:
    print_table(
        "The automatic variogram, by leave-one-out",
        [
            "Network",
            "Wells",
            "Shape",
            "Trend",
            "Transform",
            "RMSE",
            "z RMS",
            "Explained",
            "Fit (s)",
            "z RMS without the outliers left out of the fit",
        ],
        (quality(*network) for network in networks()),
    )
    print_table(
        "Seconds on synthetic networks",
        ["Wells", "Fit", "Factorise", "Leave-one-out", "Krige 1,000 points", "Longest wait"],
        (speed(count) for count in (300, 1000, 3000, 10_000)),
    )


if __name__ == "__main__":
    main()
