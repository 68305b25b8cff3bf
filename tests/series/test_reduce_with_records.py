import numpy as np
import pandas

from support import real_qgis
from support.records import as_frames, later_years_rmse, regional_record, snake_river_split
from wellnet import frames

MODEL = "nugget(0.05) + spherical(sill=1, range=3000)"


def planted():
    """W1 repeats W0 from far away. W2 stands beside W3, and is the only well that rises."""
    xy, values = regional_record(wells=24, periods=30, gaps=0.15)
    generator = np.random.default_rng(5)
    xy[:3] = [[0, 0], [5000, 5000], xy[3] + 5]
    values[0] = 20 + generator.normal(size=30)
    values[1] = values[0] + 3 + generator.normal(0, 0.02, 30)
    values[2] = values[3] + np.linspace(0, 4, 30)
    return as_frames(xy, values)


def reduce(wells, readings, count, **options):
    options = {"id_field": "well", "effort": "quick", "variogram": MODEL, **options}
    return frames.reduce(
        wells, None, count, measurements=readings, progress=frames.Progress(), **options
    )


def test_in_qgis_a_duplicate_series_is_dropped_and_a_lone_trend_is_kept(qgis, tmp_path):
    wells, readings = planted()
    wells.to_file(tmp_path / "wells.gpkg")
    readings.to_csv(tmp_path / "readings.csv", index=False)
    outputs = real_qgis.run(
        "reduce",
        INPUT=str(tmp_path / "wells.gpkg"),
        ID_FIELD="well",
        MEASUREMENTS=str(tmp_path / "readings.csv"),
        CRITERION="hydrographs",
        KEEP_COUNT=6,
        EFFORT="quick",
        OUTPUT="memory:",
    )
    first, copy, rising = real_qgis.rows(outputs["OUTPUT"])[:3]
    dropped, kept = sorted([first, copy], key=lambda row: row["keep"])
    assert (dropped["keep"], kept["keep"], rising["keep"]) == (0, 1, 1)
    assert dropped["stand_in"] == kept["well"]
    assert dropped["ts_skill"] > 0.7


def test_dissimilarity_keeps_the_lone_trend_that_the_map_drops():
    wells, readings = planted()
    assert "W2" not in set(reduce(wells, readings, 6, must_keep=wells.well == "W3").kept.well)
    both = reduce(wells, readings, 6, must_keep=wells.well == "W3", dissimilarity_weight=3)
    assert "W2" in set(both.kept.well)


def test_a_well_rising_toward_the_standard_is_flagged_and_can_be_protected():
    wells, readings = planted()
    readings = readings[readings.well != "W1"]
    readings.loc[readings.well == "W2", "result"] += 10
    limit = readings.result.max() + 0.5
    options = {"must_keep": wells.well == "W3", "standard": limit}
    rising = reduce(wells, readings, 6, **options).wells.iloc[2]
    assert rising.keep == 0
    assert "has been rising" in rising.concern
    assert "W2" in set(reduce(wells, readings, 6, protect_flagged=True, **options).kept.well)


def test_an_analytes_unit_has_no_say_and_its_weight_has():
    xy, _ = regional_record(wells=20)
    tables = []
    for seed, name in enumerate(("zinc", "lead")):
        spreads = np.where(np.arange(20) % 2 == seed, 1, 0.1)[:, None]
        wells, table = as_frames(
            xy, 9 + spreads * np.random.default_rng(seed).normal(size=(20, 20))
        )
        tables.append(table.assign(analyte=name))

    def kept(scale, weight):
        readings = pandas.concat([tables[0].assign(result=tables[0].result * scale), tables[1]])
        record = frames.Measurements(readings, analytes={"zinc": weight, "lead": 1})
        return reduce(wells, record, 8, criterion="hydrographs").kept.index.tolist()

    assert kept(1000, 1) == kept(1, 1)
    assert {well % 2 for well in kept(1, 1)} == {0, 1}
    assert {well % 2 for well in kept(1, 20)} == {0}


def test_sixty_snake_river_wells_rebuild_the_later_years():
    wells, readings, earlier, later = snake_river_split()
    record = frames.Measurements(readings, start_date=1985, end_date=2004, period="half-year")
    result = reduce(wells, record, 60, id_field="site_no", criterion="hydrographs")
    xy = np.column_stack([wells.geometry.x, wells.geometry.y])
    assert len(wells) == 268
    assert later_years_rmse(xy, earlier, later, [result.wells.keep.to_numpy() == 1])[0] <= 0.52
