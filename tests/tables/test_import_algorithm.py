"""`wellnet:import` in real QGIS, and `reduce` on what it writes."""

import json
from collections import Counter
from datetime import date

import pytest

from support import EXAMPLE
from support.real_data import real_data
from support.real_qgis import rows, run
from support.tables import EXPORTS, delimited, ods, xls, xlsx

pytestmark = pytest.mark.usefixtures("qgis")

MODEL = "nugget(0.05) + spherical(sill=0.59, range=2500) + transform(log)"
EXAMPLE_WELLS = [
    {**well["properties"], "xy": well["geometry"]["coordinates"]}
    for well in json.loads((EXAMPLE / "wells.geojson").read_text())["features"]
]
HEADER = ["well_id", "x", "y", "nitrate"]
ROWS = [[well["well_id"], *well["xy"], well["nitrate"] or ""] for well in EXAMPLE_WELLS]
CLEAN = delimited([HEADER, *ROWS])


def imported(path, **parameters):
    outputs = dict.fromkeys(("OUTPUT", "MEASUREMENTS", "REJECTED"), "memory:")
    return run("import", INPUT=str(path), **{**outputs, **parameters})


def ranking(wells, field="nitrate", count=40, **parameters):
    result = run(
        "reduce",
        INPUT=wells,
        ID_FIELD="well_id",
        VALUE_FIELD=field,
        KEEP_COUNT=count,
        EFFORT="quick",
        OUTPUT="memory:",
        **parameters,
    )
    return {
        row["well_id"]: (row["rank"], row["keep"], row["pred"]) for row in rows(result["OUTPUT"])
    }


def german(number):
    return f"{number:,.2f}".translate(str.maketrans(".,", ",."))


def flagged(value):
    return [value.lstrip("<"), "U" if value.startswith("<") else ""]


SAVED = {
    "clean": CLEAN.encode(),
    "German": delimited(
        [
            ["Grundwassergüte"],
            [],
            ["Messstelle", "Rechtswert", "Hochwert", "nitrate", ""],
            ["", "m", "m", "mg/l", ""],
            *([name, german(x), german(y), v.replace(".", ","), ""] for name, x, y, v in ROWS),
        ],
        ";",
    ).encode("cp1252"),
    "RDB in UTF-16": delimited(
        [
            ["# synthetic"],
            HEADER,
            ["15s", "9n", "9n", "9s"],
            *([*r[:3], r[3] or -9999] for r in ROWS),
        ],
        "\t",
    ).encode("utf-16"),
    "long, swapped, with qualifiers and serials": delimited(
        [
            ["Well", "X", "Y", "Date", "Analyte", "Result", "Qualifier"],
            *([name, y, x, 44269, "nitrate", *flagged(value)] for name, x, y, value in ROWS),
        ]
    ).encode(),
    "a column for each date": delimited(
        [[*HEADER[:3], "nitrate 2020", "nitrate 2021"], *([*row, row[3]] for row in ROWS)]
    ).encode(),
    "xlsx": xlsx({"Wells": [["Synthetic"], [], HEADER, *ROWS]}),
    "ods": ods([HEADER, *ROWS]),
    "xls": xls([HEADER, *ROWS]),
}


@pytest.fixture(scope="module")
def example_ranking(qgis):
    return ranking(str(EXAMPLE / "wells.geojson"), VARIOGRAM=MODEL)


@pytest.mark.parametrize("form", SAVED)
def test_the_example_ranks_alike_however_it_is_saved(tmp_path, example_ranking, form):
    path = tmp_path / "wells.dat"
    path.write_bytes(SAVED[form])
    wells = imported(path, CRS="EPSG:32631")["OUTPUT"]
    assert ranking(wells, VARIOGRAM=MODEL) == example_ranking


def test_minutes_seconds_and_mixed_units_rank_like_decimal_degrees(tmp_path):
    decimal, untidy = [["well_id", "lon", "lat", "nitrate"]], [["well_id", "lon", "lat", "nitrate"]]
    for number, (name, x, y, value) in enumerate(ROWS):
        seconds = round(x / 20) - 14_000, round(y / 30) - 4_000
        angles = [f"{count // 3600}°{count // 60 % 60}'{count % 60}\"" for count in seconds]
        in_micrograms = number % 5 == 0 and value[:1].isdigit()
        result = f"{float(value) * 1000:.0f} µg/l" if in_micrograms else value and f"{value} mg/l"
        decimal.append([name, *(count / 3600 for count in seconds), value])
        untidy.append([name, f"{angles[0]}E", f"{angles[1]}N", result])
    ranks = []
    for table in (decimal, untidy):
        (tmp_path / "wells.csv").write_text(delimited(table), encoding="utf-8")
        ranked = ranking(imported(tmp_path / "wells.csv")["OUTPUT"], VARIOGRAM=MODEL)
        ranks.append([figure or 0 for well in ranked.values() for figure in well])
    assert ranks[1] == pytest.approx(ranks[0])


def test_the_command_line_writes_all_three_outputs(qgis_process, tmp_path):
    outputs = {name: tmp_path / f"{name}.gpkg" for name in ("OUTPUT", "MEASUREMENTS", "REJECTED")}
    results = qgis_process.run("wellnet:import", INPUT=EXPORTS / "german_wide.csv", **outputs)
    counts = [results[f"{name}_COUNT"] for name in ("WELL", "MEASUREMENT", "ROW", "REJECTED")]
    assert counts == [3, 7, 5, 1]
    assert rows(outputs["OUTPUT"])[0]["well_id"] == "0071"
    non_detect = rows(outputs["MEASUREMENTS"])[4]
    fields = [non_detect[name] for name in ("date", "value", "unit", "censored", "limit", "line")]
    assert fields == [date(2021, 4, 15), 0.25, "mg/l", -1, 0.5, 8]
    assert rows(outputs["REJECTED"])[0]["line"] == 11


def test_a_well_layer_gives_its_crs_and_attributes():
    result = imported(EXAMPLE / "readings.csv", WELLS=str(EXAMPLE / "wells.geojson"))
    assert result["OUTPUT"].crs().authid() == "EPSG:32631"
    assert [well["zone"] for well in rows(result["OUTPUT"])] == [w["zone"] for w in EXAMPLE_WELLS]


def test_an_ambiguous_file_stops_and_writes_nothing(tmp_path):
    from qgis.core import QgsProcessingException

    (tmp_path / "levels.csv").write_text("Well,X,Y,Date,Level\nA,1,2,03/04/2020,5\n")
    with pytest.raises(QgsProcessingException, match="DATE_ORDER"):
        imported(tmp_path / "levels.csv", OUTPUT=str(tmp_path / "wells.gpkg"))
    assert not (tmp_path / "wells.gpkg").exists()
    result = imported(tmp_path / "levels.csv", DATE_ORDER="month-first")
    assert rows(result["MEASUREMENTS"])[0]["date"] == date(2020, 3, 4)


@pytest.mark.parametrize(
    ("name", "wells", "readings", "non_detects"),
    [
        ("untidy/waterweb_nijeveen.csv", 6, 708, 0),
        ("untidy/gwsdat_results.csv", 30, 1844, 615),
        # 6,524 results such as <0.2, and four that have only the remark U.
        ("idaho_lab/quality.csv", 336, 67_011, 6528),
        ("snake_river/levels.csv", 335, 128_590, 0),
        ("utah/wells.csv", 7664, 7664, 0),
    ],
)
def test_every_line_of_a_real_file_is_a_reading_or_is_rejected(
    load, name, wells, readings, non_detects
):
    result = load(real_data(name))
    line_count = len(real_data(name).read_bytes().rstrip().splitlines())
    lines = [*result.measurements["line"], *result.rejected["line"]]
    assert sorted(lines) == list(range(2, line_count + 1))
    assert (len(result.wells), len(result.measurements)) == (wells, readings)
    assert (result.measurements["censored"] == -1).sum() == non_detects


def test_the_largest_utah_aquifer_can_be_reduced_as_imported():
    wells = imported(real_data("utah/wells.csv"), MEASUREMENTS=None)["OUTPUT"]
    aquifer, size = Counter(well["AquiferID"] for well in rows(wells)).most_common(1)[0]
    wells.setSubsetString(f'"AquiferID" = {aquifer}')
    ranked = ranking(wells, "wte_median_ft", 100)
    assert (len(ranked), sum(keep for _, keep, _ in ranked.values())) == (size, 100)


def test_the_gwsdat_wells_can_be_reduced_as_imported():
    well_file = str(real_data("untidy/gwsdat_wells.csv"))
    result = imported(real_data("untidy/gwsdat_results.csv"), WELL_FILE=well_file)
    assert (result["WELL_COUNT"], result["REJECTED_COUNT"]) == (32, 0)
    assert sum(keep for _, keep, _ in ranking(result["OUTPUT"], "GW", 15).values()) == 15
