"""The Freyberg model as pyEMU ships it. The variances are those that pyEMU 1.7.0 gives."""

import geopandas
import numpy as np
import pandas
import pytest

from support import freyberg
from support.real_data import real_data
from wellnet import frames
from wellnet.core.pest.control import read_control
from wellnet.core.pest.outputs import open_outputs

BEST_THREE = ["or11c02", "or12c02", "or13c02"]
GREEDY = {"or12c00": 44608.94056, "or01c14": 41831.87715, "or11c02": 40299.96988}


def digits(value):
    return pytest.approx(value, rel=1e-9)


def test_the_best_three_of_692_candidates():
    result = freyberg.data_worth(freyberg.candidates(), 3)
    assert len(result.wells) == 692 and result.kept["name"].tolist() == BEST_THREE
    assert result.forecast_variance_prior == digits(79634.03459)
    assert result.forecast_variance_base == digits(50438.51822)
    assert result.forecast_variance == digits(39202.12254)
    assert "or11c02 with or12c02" in result.summary()
    best_alone = result.wells.loc[result.wells["alone_pct"].idxmax()]
    assert best_alone["name"] == "or12c00"
    assert 50438.51822 * (1 - best_alone["alone_pct"] / 100) == digits(44608.94056)


def test_no_other_of_the_55_million_triples_is_better():
    (jacobian, pst), quiet = freyberg.files(), frames.Progress()
    outputs = open_outputs(jacobian, ["sw_gw_0"], read_control(pst, quiet), None, quiet)
    every, wells = freyberg.wells(), freyberg.candidates()
    factor = outputs.read([*every["obs"][every["weighted"]], *wells["obs"], "sw_gw_0"], quiet)
    table = np.inner(factor, factor) + np.diag([0.01**2] * 704 + [0])
    table = table[12:, 12:] - table[12:, :12] @ np.linalg.solve(table[:12, :12], table[:12, 12:])

    best = (np.inf, ())
    for first in range(690):
        row = table[first, first + 1 :]
        left = table[first + 1 :, first + 1 :] - np.outer(row, row / table[first, first])
        sd = np.sqrt(np.diag(left)[:-1])
        signal, likeness = left[-1, :-1] / sd, left[:-1, :-1] / sd / sd[:, None]
        np.fill_diagonal(likeness, 0)
        gains = signal[:, None] ** 2 + (signal - likeness * signal[:, None]) ** 2 / (
            1 - likeness**2
        )
        np.fill_diagonal(gains, 0)
        pair = np.add(np.unravel_index(gains.argmax(), gains.shape), first + 1)
        best = min(best, (left[-1, -1] - gains.max(), (first, *sorted(pair))))
    assert best[0] == digits(39202.12254) and [*wells["name"].iloc[list(best[1])]] == BEST_THREE


@pytest.mark.parametrize("count", [2, 3])
def test_the_wells_that_pyemu_chooses(count):
    wells, names = freyberg.candidates(), list(GREEDY)[:count]
    result = freyberg.data_worth(wells[wells["name"].isin(names)], count)
    assert result.forecast_variance == digits(GREEDY[names[-1]])


def test_five_more_wells_in_a_layer_of_all_cells_with_nothing_else_given():
    wells = freyberg.wells()
    result = freyberg.data_worth(
        wells, 17, observation_field="name", must_keep=wells["weighted"], measurement_sd=None
    )
    assert result.forecast_variance == digits(35987.54773)
    reason = result.wells.set_index("name")["reason"]["or28c05"]
    assert reason == "Not assessed: its only observations are forecasts"


def test_a_cluster_is_warned_of_though_other_wells_bring_most_of_the_gain():
    wells = freyberg.wells()
    cluster = "or11c02|or11c03|or12c02|or12c03|or12c00|or13c00"
    others = "or29c05|or27c06|or15c08|or02c19|or09c08|or01c14|or14c19|or31c00|or22c06"
    chosen = wells[wells["name"].str.match(f"{cluster}|{others}")]
    result = freyberg.data_worth(chosen, 15, forecasts="")
    assert "or11c02 with or12c02" in result.summary()


def test_pruning_starts_from_the_prior():
    wells = freyberg.wells()
    result = freyberg.data_worth(wells[wells["weighted"]], 6)
    assert result.forecast_variance_base == digits(79634.03459)
    assert result.forecast_variance_full == digits(50438.51822)


def test_a_real_ensemble_of_pestpp_ies():
    path, forecast = real_data("freyberg/freyberg6.0.obs.csv"), "headwater_20171130"
    table = pandas.read_csv(path)
    names = sorted({name.rpartition("_")[0] for name in table if name.startswith("trgw_0")})
    row, column = 250 * np.array([name.split("_")[2:] for name in names], float).T
    places = geopandas.points_from_xy(6e5 + column, 33e5 - row)
    wells = geopandas.GeoDataFrame({"name": names}, geometry=places, crs=32614)
    given = {"forecasts": forecast, "measurement_sd": 0.1, "progress": frames.Progress()}
    result = frames.data_worth(wells, "name", path, keep_count=2, **given)
    assert result.wells["obs_count"].tolist() == [25] * 13
    assert result.forecast_variance_prior == digits(table[forecast].var())

    read = table.filter(regex="|".join(result.kept["name"] + "_"))
    cross = read.apply(table[forecast].cov)
    explained = cross @ np.linalg.solve(read.cov() + 0.01 * np.eye(50), cross)
    assert result.claimed_gain == pytest.approx(explained / table[forecast].var())
    assert 0 < 1 - result.forecast_variance / result.forecast_variance_base < result.claimed_gain
