"""The Freyberg model's files, with a well at each of its head observations."""

import geopandas
import pandas

from wellnet import frames

from .real_data import real_data

FORECAST, MEASUREMENT_SD = "sw_gw_0", 0.01


def files():
    return real_data("freyberg/freyberg.jcb"), real_data("freyberg/freyberg.pst")


def wells():
    """All 705, with `obs` and whether each is `weighted`. The model has no real place."""
    places = pandas.read_csv(real_data("freyberg/bore.crds"), sep=r"\s+", header=None)
    lines = files()[1].read_text().partition("* observation data")[2].partition("*")[0]
    weights = {name: float(w) for name, _, w, _ in map(str.split, lines.strip().splitlines())}
    names = places[0] + "_0"
    frame = geopandas.GeoDataFrame(
        {"name": places[0], "obs": names, "weighted": names.map(weights) > 0},
        geometry=geopandas.points_from_xy(places[1], places[2]),
        crs=32614,
    )
    return frame[names.isin(weights)].reset_index(drop=True)


def candidates():
    """The 692 without a weight, less the one that is a forecast."""
    every = wells()
    return every[~every["weighted"] & (every["name"] != "or28c05")]


def data_worth(layer, count, **changes):
    jacobian, control = files()
    given = {
        "model_file": jacobian,
        "control_file": control,
        "forecasts": FORECAST,
        "measurement_sd": MEASUREMENT_SD,
        "observation_field": "obs",
        "id_field": "name",
        "progress": frames.Progress(),
    }
    return frames.data_worth(layer, keep_count=count, **given | changes)
