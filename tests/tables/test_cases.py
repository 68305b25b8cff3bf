"""Small synthetic tables in published layouts, each with values worked out beforehand."""

import geopandas
import pytest

from support.tables import EXPORTS, points, readings
from wellnet import frames
from wellnet.core.progress import Progress

CASES = EXPORTS.with_name("cases")

# The counts of wells, readings, non-detects and rejected rows, and each analyte's medians.
RIGHT = {
    "speciation.csv": (
        (4, 6, 0, 0),
        {"Nitrate (as N)": [2, 5, 1], "Nitrate (as NO3)": [8.85, 22.1, 4.43]},
    ),
    "side_by_side_tables.csv": ((4, 8, 1, 0), {"Benzene": [13, 1.75, 42, 8]}),
    "detection_condition.csv": ((3, 6, 4, 0), {"Arsenic": [0.001, 0.001, 0.002]}),
    "packed_degrees_beside_decimal.csv": (
        (5, 10, 0, 0),
        {"nivel_dinamico": [41, 35.5, 52, 28, 60], "nivel_estatico": [9, 4.5, 12, 6.25, 15]},
    ),
    "param_description.tsv": (
        (2, 8, 0, 0),
        {"Chloride": [40, 55], "Ca": [80, 120], "K": [2, 4], "Sulfate": [25, 31]},
    ),
    "original_chem_name.csv": (
        (2, 6, 1, 0),
        {"Suspended Solids": [0.4, 6], "Hardness": [140, 180], "Turbidity": [1.2, 3.4]},
    ),
    "cadmium_as_cd.csv": (
        (5, 10, 4, 0),
        {
            "AS_TOT_mg/L": [0.012, 0.005, 0.031, 0.018, 0.044],
            "CD_TOT_mg/L": [0.0015, 0.006, 0.0015, 0.021, 0.0015],
        },
    ),
    "longtitude.csv": ((5, 8, 0, 0), {"value": [4.25, 7.55, 3.2, 12.65]}),
    "degrees_with_utm_zone.csv": ((6, 0, 0, 0), {}),
    "well_list_dates.csv": ((4, 0, 0, 1), {}),
    "trailing_full_stop.csv": (
        (3, 8, 0, 0),
        {"Nitrate": [13.375, 1.975, 45.8], "Chloride": [1040.5, 88.2, 130.6]},
    ),
    "min_mean_max.csv": ((3, 5, 0, 0), {"mean_gwl": [3.35, 7.55, 5.2]}),
    "day_zero.csv": ((3, 5, 0, 0), {"water_level": [151, 98.6, 201.4]}),
    "tm_column.csv": (
        (2, 20, 0, 0),
        {
            "niveau_nappe_eau": [28.63, 11.325],
            "TX": [18.3, 11.15],
            "TN": [9.8, 3.4],
            "TM": [14, 7.25],
        },
    ),
    "iso_date_cells.xlsx": ((1, 3, 0, 0), {"level_m": [100.25]}),
}
PLACES = {
    "side_by_side_tables.csv": ("P-2", (60.5, 25.5)),
    "packed_degrees_beside_decimal.csv": ("9000000001", (-47.25, -15.5)),
    "longtitude.csv": ("Rampur", (81.35012, 27.15012)),
    "degrees_with_utm_zone.csv": ("E", (60.19, 35.4)),
    "well_list_dates.csv": ("Q1", (-82.10123, 34.10123)),
}
DATES = {
    "iso_date_cells.xlsx": {"2021-03-04", "2021-06-15", "2022-01-02"},
    "day_zero.csv": {"2008-02-20", "2009-01-01", "2008-01-14", "2008-12-17"},
}


@pytest.mark.parametrize("name", RIGHT)
def test_a_case_gives_its_right_values_with_no_options(load, name):
    result, (counts, medians) = load(CASES / name), RIGHT[name]
    non_detects = (result.measurements["censored"] == -1).sum()
    assert (
        len(result.wells),
        len(result.measurements),
        non_detects,
        result.rejected_count,
    ) == counts
    assert result.value_fields == tuple(medians)
    for field, values in medians.items():
        assert result.wells[field].dropna().tolist() == pytest.approx(values)
    if name in PLACES:
        assert points(result)[PLACES[name][0]] == PLACES[name][1]
    if name in DATES:
        assert {date for (date,) in readings(result, "date")} == DATES[name]


def test_an_installation_dates_no_reading(load):
    assert load(CASES / "packed_degrees_beside_decimal.csv").measurements["date"].isna().all()


def test_a_utm_zone_rejects_no_degrees(load):
    assert load(CASES / "degrees_with_utm_zone.csv", crs=4326).rejected_count == 0


def test_readings_that_were_not_imported_are_not_taken_for_wells_in_silence():
    table = geopandas.pd.read_csv(CASES / "long_table_as_wells.csv")
    wells = geopandas.GeoDataFrame(
        table, geometry=geopandas.points_from_xy(table.x, table.y), crs=25832
    )
    progress = Progress()
    model = "spherical(sill=1, range=2000) + nugget(0.1)"
    frames.reduce(
        wells,
        value_field="level",
        keep_count=15,
        variogram=model,
        effort="quick",
        progress=progress,
    )
    assert progress.notices[0].startswith("Warning")
    assert all(word in progress.notices[0] for word in ("30", "10", "Import"))
