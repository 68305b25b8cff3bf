"""The Snake River problem that several benchmarks share, and gstat's time on it."""

from __future__ import annotations

from functools import cache
from typing import Any

import geopandas
import numpy as np

from support.geostat import PUBLISHED, coordinates, snake_river
from support.gstat import points, run_gstat, vgm
from wellnet import frames
from wellnet.core.geostat.model_text import parse_model

MODEL = parse_model(PUBLISHED)


@cache
def layer(name: str) -> geopandas.GeoDataFrame:
    return snake_river(name)


def options(**more: Any) -> dict[str, Any]:
    """The published model and targets, as arguments of `frames.reduce` and `frames.size_curve`."""
    published = {"targets": layer("targets_albers"), "variogram": PUBLISHED}
    return {**published, "progress": frames.Progress(), **more}


def in_gstat(code: str) -> np.ndarray:
    """Run R code that gives a table. `variance(wells[kept, ])` is one call of gstat's `krige`."""
    wells = layer("wells_albers")
    variance = (
        "variance <- function(kept) mean("
        f"krige(z ~ x + y, kept, targets, {vgm(MODEL)}, debug.level = 0)$var1.var)"
    )
    return run_gstat(
        {"result": f"{{{variance}\n{code}}}"},
        wells=points(coordinates(wells), z=wells["level_m"].to_numpy()),
        targets=points(coordinates(layer("targets_albers"))),
    )["result"]


def gstat_call_seconds() -> float:
    """The shortest of five `krige` calls with all wells, in the processor's time."""
    timings = in_gstat("data.frame(seconds = replicate(5, sum(system.time(variance(wells))[1:2])))")
    return float(timings["seconds"].min())
