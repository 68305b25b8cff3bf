"""Synthetic wells and measurement tables."""

import numpy as np

from wellnet.core.progress import Progress
from wellnet.core.series.analytes import read_analytes
from wellnet.core.series.history import History
from wellnet.core.series.periods import Series
from wellnet.core.series.settings import MeasurementSettings
from wellnet.core.tables.table import Table
from wellnet.core.wells import locate_wells


def named_wells(names, xy=None, id_field="well", **fields):
    if xy is None:
        xy = np.random.default_rng(0).uniform(0, 5000, (len(names), 2))
    table = Table("the wells", {"well": list(names), **fields}, len(names))
    return locate_wells(table, xy, id_field, Progress())


def long_table(rows, header=("well", "date", "result")):
    return Table("the readings", dict(zip(header, map(list, zip(*rows)))), len(rows))


def analytes_of(wells, rows, header=("well", "date", "result"), progress=None, **settings):
    chosen = MeasurementSettings(long_table(rows, header), **settings)
    return read_analytes(wells, chosen, progress or Progress())


def dates_every(months, count, start="2001-02"):
    return (np.datetime64(start) + months * np.arange(count)).astype("datetime64[D]") + 14


def rows_of(well, results, months=3, start="2001-02"):
    """A row for each result that is not NaN."""
    dates = dates_every(months, len(results), start)
    cells = results.tolist() if isinstance(results, np.ndarray) else results
    return [(well, str(day), cell) for day, cell in zip(dates, cells) if cell == cell]


def history_of(results, months=12):
    """Results are numbers, or text such as "<5"."""
    censoring = np.array([{"<": -1, ">": 1}.get(str(cell)[0], 0) for cell in results])
    stated = np.array([float(str(cell).lstrip("<>")) for cell in results])
    values = np.where(censoring < 0, stated / 2, stated)
    limits = np.where(censoring, stated, np.nan)
    return History.of(dates_every(months, len(results)), values, censoring, limits)


def yearly(values):
    return Series(np.array(values, dtype=float), "year", np.arange(len(values[0])))


def regional_record(wells=30, periods=40, gaps=0.2, seed=0):
    """Return places, and series that mix three regional signals by distance, with gaps."""
    generator = np.random.default_rng(seed)
    xy = generator.uniform(0, 5000, (wells, 2))
    centres = np.array([[0, 0], [5000, 0], [2500, 5000]])
    loads = np.exp(-np.linalg.norm(xy[:, None] - centres, axis=2) / 3000)
    values = loads @ generator.normal(size=(3, periods)) + generator.normal(
        0, 0.05, (wells, periods)
    )
    values += 20 + xy[:, :1] / 1000
    values[generator.random(values.shape) < gaps] = np.nan
    return xy, values
