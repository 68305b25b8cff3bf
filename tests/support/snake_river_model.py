"""A rough model of the eastern Snake River Plain, and the real error of a network there.

The model is uniform, has only a fixed head at each end, and is not calibrated.
"""

import geopandas
import numpy as np
import pandas
from scipy.spatial.distance import cdist
from shapely.geometry import box

from .real_data import real_data

_SILL, _RANGE = 1948.533, 153891.038  # the published spherical variogram


def snake_river(upper_head=1600):
    """Return the wells, their readings, and the keywords of the model."""
    path = real_data("snake_river/snake_river.gpkg")
    wells = geopandas.read_file(path, layer="wells_albers")
    aquifer = geopandas.read_file(path, layer="aquifer").to_crs(wells.crs)
    west, south, east, north = aquifer.total_bounds
    ends = [box(west, south, west + 15_000, north), box(west, north - 15_000, east, north)]
    ends = [end & aquifer.geometry[0].buffer(0) for end in ends]
    heads = geopandas.GeoDataFrame({"head": [920, upper_head]}, geometry=ends, crs=wells.crs)
    model = {
        "aquifer": aquifer,
        "fixed_heads": heads,
        "head_field": "head",
        "conductivity": 150,
        "thickness": 200,
        "storativity": 0.1,
        "id_field": "site_no",
    }
    levels = pandas.read_csv(
        real_data("snake_river/levels.csv"), dtype={"site_no": str}, parse_dates=["date"]
    )
    return wells, levels.dropna(), model


def error_in_2008(wells, levels, chosen, frequency):
    """Return the root-mean-square error in every reading of 2008 at the wells not chosen.

    Each is kriged, without WellNet, from the chosen wells' readings nearest to the last visit.
    Every well counts alike.
    """
    year = levels[levels["date"].dt.year == 2008]
    year = year.assign(
        day=year["date"].dt.dayofyear,
        well=pandas.Index(wells["site_no"]).get_indexer(year["site_no"]),
    )
    xy = np.column_stack([wells.geometry.x, wells.geometry.y])
    lags = np.minimum(cdist(xy, xy) / _RANGE, 1)
    covariance = _SILL * (1 - 1.5 * lags + 0.5 * lags**3)
    trend = np.column_stack([np.ones(len(xy)), (xy - xy.mean(axis=0)) / _RANGE])
    system = np.block(
        [[covariance[np.ix_(chosen, chosen)], trend[chosen]], [trend[chosen].T, np.zeros((3, 3))]]
    )
    weights = np.linalg.solve(system, np.vstack([covariance[chosen], trend.T]))[:-3]

    is_read, interval = chosen[year["well"]], 366 / frequency
    read, others, maps = year[is_read], year[~is_read], []
    for visit in range(frequency):
        nearest = (read["day"] - visit * interval).abs().groupby(read["well"]).idxmin()
        maps.append(read.loc[nearest, "level_m"].to_numpy() @ weights)
    last_visit = ((others["day"] - 1) // interval).astype(int)
    squares = (others["level_m"] - np.array(maps)[last_visit, others["well"]]) ** 2
    return float(np.sqrt(squares.groupby(others["well"]).mean().mean()))
