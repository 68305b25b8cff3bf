"""A synthetic aquifer whose true heads are known everywhere, and a uniform model of it.

The truth has a random ln T and recharge that follows the seasons and the weather. It is run
through time in full, so it shares none of the filter's assumptions but the equation of flow.
"""

from dataclasses import dataclass, replace

import numpy as np
from scipy.spatial.distance import cdist

from wellnet.core.groundwater.filtering.density_settings import DensityFrequencySettings
from wellnet.core.groundwater.model.flow import FlowModel
from wellnet.core.groundwater.model.measured import HeadSettings
from wellnet.core.groundwater.model.stepping import Stepper
from wellnet.core.series.settings import MeasurementSettings
from wellnet.core.tables.table import Table

from .groundwater import built, strip, wells

WEEKS, RECORD_YEARS, NOISE = 48, 3, 0.02  # a "week" is a 48th of a year
_WEEK = 365.25 / WEEKS


@dataclass(frozen=True)
class KnownAquifer:
    """`heads` has a row for each week: first the years of the record, then the year to judge."""

    layers: object
    xy: np.ndarray
    cells: np.ndarray
    heads: np.ndarray
    readings: np.ndarray

    def settings(self, measured, **given):
        """The first `measured` wells have a monthly record. All else is left at its default."""
        heads, points = HeadSettings(), wells(self.xy)
        if measured:
            weeks = np.arange(0, RECORD_YEARS * WEEKS, 4)
            dates = np.datetime64("2020-01-01") + np.rint(weeks * _WEEK).astype(int)
            columns = {
                "name": np.tile(points.ids[:measured], len(weeks)).tolist(),
                "date": np.repeat(dates, measured).astype(str).tolist(),
                "level": self.readings[weeks, :measured].ravel().tolist(),
            }
            table = Table("'levels'", columns, measured * len(weeks))
            heads = HeadSettings(measurements=MeasurementSettings(table, id_field="name"))
        return DensityFrequencySettings(points, self.layers, heads=heads, **given)

    def real_error(self, result, alternative):
        """The error in all free cells and weeks, of the model corrected by the last visit."""
        visits, read = result.scores.filter, sorted(alternative.wells)
        sites, modelled = result.scores.sites[read], result.model.heads
        among = visits.covariance_among(sites) + NOISE**2 * np.eye(len(read))
        weights = np.linalg.solve(among, visits.covariance_with(sites).T)
        weeks = RECORD_YEARS * WEEKS + np.arange(WEEKS)
        last_visit = weeks - weeks % (WEEKS // alternative.frequency)
        misfits = self.readings[last_visit][:, read] - modelled[self.cells[read]]
        errors = (self.heads[weeks] - modelled)[:, visits.free] - misfits @ weights
        return float(np.sqrt(np.mean(errors**2)))


def known_aquifer(seed, log_variance=1.0, unmodelled=False, seasons=100.0, cell_size=250.0):
    """With `unmodelled`, the truth also has recharge, a well and a boundary that the model lacks.

    `seasons` is the amplitude of the recharge, in mm/year.
    """
    rng = np.random.default_rng(seed)
    layers = strip(6000, 4000, cell_size, (100, 120), thickness=30, storativity=0.05)
    model = built(layers)
    centres = model.mesh.centres
    root = np.linalg.cholesky(np.exp(-cdist(centres, centres) / 500))
    fields = root @ rng.normal(size=(len(centres), 2))
    truth = replace(model, conductivity=10 * np.exp(np.sqrt(log_variance) * fields[:, 0]))
    if unmodelled:
        pumped = 2000.0 * (np.arange(len(centres)) == model.mesh.nearest(np.array([[4000, 1500]])))
        tilt = (centres[:, 0] > 3000) * (centres[:, 1] / 500 + 3)
        truth = replace(
            truth, recharge=model.recharge + 150, pumped=pumped, fixed_head=model.fixed_head + tilt
        )
    flow = FlowModel(truth)
    stepper, heads = Stepper(flow.balance, _WEEK), [flow.steady_heads()]
    soil = np.exp(0.5 * fields[:, 1]) * model.mesh.cell_area / 1000 / 365.25
    for week in range((RECORD_YEARS + 2) * WEEKS):
        weather = seasons * (np.sin(2 * np.pi * week / WEEKS) + rng.normal())
        heads.append(stepper.advance(heads[-1], flow.supply + weather * soil))
    after_warming_up = np.array(heads[WEEKS + 1 :])
    cells = rng.choice(np.flatnonzero(~model.has_fixed_head), 60, replace=False)
    readings = after_warming_up[:, cells] + rng.normal(0, NOISE, (len(after_warming_up), 60))
    return KnownAquifer(layers, centres[cells], cells, after_warming_up, readings)
