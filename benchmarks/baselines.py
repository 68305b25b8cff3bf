"""The methods of other tools, written from their descriptions. Each returns the kept wells."""

from __future__ import annotations

import subprocess
import tempfile
from pathlib import Path

import numpy as np
from scipy.cluster.vq import kmeans2
from scipy.optimize import linear_sum_assignment
from scipy.spatial.distance import cdist

from support import ROOT
from wellnet.core.geostat.kriging import KrigingSystem
from wellnet.core.geostat.model import Model

from . import snake_river

PEERS_PYTHON = ROOT / ".venv" / "peers" / "bin" / "python"

_ANNEALER = """
set.seed(1); kept <- sample(length(wells), {count}); value <- variance(wells[kept, ])
best <- kept; least <- value
seconds <- system.time(for (step in 1:{proposals}) {{
  trial <- kept; trial[sample({count}, 1)] <- sample(setdiff(seq_along(wells), kept), 1)
  tried <- variance(wells[trial, ])
  temperature <- 0.002 * least * 0.01^(step / {proposals})
  if (tried < value - temperature * log(runif(1))) {{ kept <- trial; value <- tried }}
  if (value < least) {{ best <- kept; least <- value }}
}})[[3]]
data.frame(well = best - 1, seconds = seconds)
"""
_PYSENSORS = """
import sys, time, numpy, pysensors
series, count = numpy.load(sys.argv[1]), int(sys.argv[2])
start = time.perf_counter()
model = pysensors.SSPOR(pysensors.basis.Identity(), n_sensors=count).fit(series, seed=1, quiet=True)
print(time.perf_counter() - start, *model.get_selected_sensors())
"""


def anneal_with_gstat(count: int, proposals: int) -> tuple[np.ndarray, float]:
    """Snake River from a random start, with one `krige` call a proposal, as spsann works."""
    found = snake_river.in_gstat(_ANNEALER.format(count=count, proposals=proposals))
    return found["well"].astype(int), float(found["seconds"][0])


def drop_by_weight(model: Model, xy: np.ndarray, targets: np.ndarray, count: int) -> np.ndarray:
    """Drop the well with the least total kriging weight, one at a time, as VSP works."""
    kept = np.arange(len(xy))
    while len(kept) > count:
        weights, _ = KrigingSystem(model, xy[kept]).weights(targets)
        kept = np.delete(kept, np.argmin(weights.sum(axis=1)))
    return kept


def cover_by_kmeans(xy: np.ndarray, targets: np.ndarray, count: int) -> np.ndarray:
    """Cluster the targets, and give each cluster's centre a well of its own."""
    centres, _ = kmeans2(
        targets, targets[:: len(targets) // count][:count], iter=30, minit="matrix"
    )
    return linear_sum_assignment(cdist(centres, xy, "sqeuclidean"))[1]


def place_with_pysensors(series: np.ndarray, count: int) -> tuple[np.ndarray, float]:
    """PySensors itself, in its own environment. It takes no gaps, so they get the well's mean."""
    anomalies = np.nan_to_num(series - np.nanmean(series, axis=1, keepdims=True))
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "series.npy"
        np.save(path, anomalies.T)
        command = [PEERS_PYTHON, "-W", "ignore", "-c", _PYSENSORS, path, str(count)]
        seconds, *wells = subprocess.check_output(command, text=True).split()
    return np.array(wells, dtype=int), float(seconds)
