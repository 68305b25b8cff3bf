"""Finding the columns, and accounting for every row."""

from math import nan

import geopandas
import pytest
from numpy.testing import assert_array_equal

from support.tables import EXPORTS, points, readings, reasons
from wellnet.core.errors import InputError

WELLS = "Name,X,Y,Aquifer\nMW 1,100,200,sand\nMW 2,300,400,chalk\nMW 3,500,100,sand\n"
LONG = """Well,Date,Analyte,Result,Unit
MW 1,2020-01-15,Nitrate,4,mg/l
mw1,2021-01-15,nitrate,1000,ug/l
MW 1,2019-01-15,Nitrate,10,mg/l
MW 2,2020-01-15,Nitrate,<1,mg/l
MW 2,2020-01-15,Iron,7,mg/l
"""

# The first well's point, and each reading's well, analyte and value.
AGENCIES = {
    "ades_levels.txt": ((1.5012, 48.1034), ["BSS000AAAA", "Côte NGF"], [107.65, 107.55, 110.9]),
    "aligned.txt": ((1000.5, 2000), ["P1", "head"], [10.25, 9.75]),
    "campaigns.csv": ((1000, 2000), ["A", "Water level"], [10.1, 10.3, 9.7, 9.5, 11, 11.2]),
    "danish.csv": ((560100, 6220300), ["99.  101", "Nitrat"], [12, 0.15]),
    "dinoloket.csv": ((150100, 450200), ["B99X0001-001", "Stand"], [200, 190, 170, 180]),
    "equis.txt": ((2101500.2, 731200.5), ["MW-1", "Benzene"], [12, 0.5, 0.6, 2.5]),
    "german_wide.csv": (
        (3512345.5, 5412345),
        ["0071", "Nitrat"],
        [31.5, 1020, 28.5, 980, 0.25, 45.2, 2.5],
    ),
    "hubeau_analyses.csv": ((1.5012, 48.1034), ["BSS000AAAA", "Nitrates"], [52, 0.25, 0.03]),
    "italian.csv": ((9.26, 45.5), ["PZ01", "Nitrati"], [23.4, 0.5, 4.5]),
    "lab_two_rows.csv": ((500100, 4100200), ["MW-1", "Benzene"], [120, 1250, 0.5, 2.5, 2.5]),
    "spanish.csv": ((450120, 4330500), ["04.01.001", "Cota piezométrica"], [610.25, 609.25, 620]),
    "swedish.csv": ((674200, 6580100), ["1_1", "Grundvattennivå"], [21.38, 21.5, -0.42]),
    "usgs_daily.rdb": (
        (-112.5008, 43.4999),
        ["433000112300001", "72019_00003"],
        [450.1, 450.2, 400.1],
    ),
    "usgs_levels.rdb": (
        (-112.5008, 43.4999),
        ["433000112300001", "72019"],
        [450.2, 4449.9, 400.1, 4449.9],
    ),
    "water_quality_portal.csv": (
        (-112.51, 43.51),
        ["ORG-1", "Arsenic (Dissolved)"],
        [2.4, 3, 0.5, 4.1, 1.2, 0.8],
    ),
}


@pytest.mark.parametrize("name", AGENCIES)
def test_an_agency_export_needs_no_settings(load, name):
    point, first, values = AGENCIES[name]
    result = load(EXPORTS / name, EXPORTS / "usgs_sites.rdb" if "usgs" in name else None)
    assert list(readings(result, "well_id", "analyte")[0]) == first
    assert points(result)[first[0]] == pytest.approx(point)
    assert result.measurements["value"].tolist() == pytest.approx(values)


@pytest.mark.parametrize(
    "header",
    [
        "Messstelle;Ostwert;Nordwert;Messdatum;Parameter;Messwert;Einheit",
        "Peilbuis;X-coördinaat;Y-coördinaat;Monsterdatum;Parameter;Meetwaarde;Eenheid",
        "Ouvrage;Coord. X;Coord. Y;Date de prélèvement;Paramètre;Résultat;Unité",
        "Pozo;Este;Norte;Fecha de muestreo;Parámetro;Resultado;Unidades",
        "Poço;Coordenada X;Coordenada Y;Data;Parâmetro;Valor;Unidade",
        "Havaintoputki;Itä;Pohjoinen;Päivämäärä;Suure;Tulos;Yksikkö",
        "Brønn;Øst;Nord;Dato;Stoff;Verdi;Enhet",
        "WELLID;UTME;UTMN;SAMPLEDATE;CHEMICAL;CONC;UOM",
        "a;b;c;d;e;Result;g",
    ],
)
def test_columns_are_found_by_name_or_else_by_content(load, header):
    rows = ["A;500100;5400200;2020-01-15;Nitrate;4;mg/l", "B;500300;5400100;2020-01-15;Iron;5;ug/l"]
    result = load("\n".join([header, *rows]))
    assert points(result) == {"A": (500100, 5400200), "B": (500300, 5400100)}
    assert readings(result, "date", "analyte", "value", "unit")[1] == (
        "2020-01-15",
        "Iron",
        5,
        "ug/l",
    )


def test_the_user_overrides_what_was_found(load):
    table = "Well,Alias,X,Y,P,Q,Date,Result,Other\nA,a,1,2,30,40,2020-01-15,5,6\n"
    choices = {"id_field": "alias", "x_field": "P", "y_field": "Q", "result_field": "Other"}
    result = load(table, date_field="none", **choices)
    assert points(result) == {"a": (30, 40)}
    assert readings(result, "analyte", "value") == [("Other", 6)]
    assert result.measurements["date"].isna().all()
    assert "Result: 'Other'." in result.findings
    with pytest.raises(InputError, match=r"'Z' is not in table.csv. Choose one of: Well, Alias"):
        load(table, x_field="Z", y_field="Y")


def test_a_site_name_and_a_row_number_are_not_taken_for_the_well(load):
    rows = "".join(f"{n + 1},Plant,W{n % 2},2020-01-1{n},{n}.5\n" for n in range(6))
    result = load("ID,Site ID,Well,Date,Level\n" + rows)
    assert result.wells["well_id"].tolist() == ["W0", "W1"]


@pytest.mark.parametrize(
    ("summary", "expected"), [("median", 4), ("mean", 5), ("maximum", 10), ("latest", 1)]
)
def test_each_well_gets_a_summary_of_each_analyte(load, summary, expected):
    wells = load(LONG, WELLS, summary=summary).wells
    assert_array_equal(wells["Nitrate"], [expected, 0.5, nan])
    assert_array_equal(wells["Iron"], [nan, 7, nan])
    assert wells["n_readings"].tolist() == [3, 2, 0]
    assert wells["Aquifer"].tolist() == ["sand", "chalk", "sand"]


def test_measurements_keep_the_flag_the_limit_and_one_unit(load):
    table = load(LONG, WELLS).measurements
    assert table["censored"].tolist() == [0, 0, 0, -1, 0]
    assert_array_equal(table["limit"], [nan, nan, nan, 1, nan])
    assert set(table["unit"]) == {"mg/l"}
    assert "Nitrate from ug/l to mg/l (1 row)" in load.notices


def test_a_frame_can_be_the_well_table(load):
    frame = geopandas.GeoDataFrame(
        {"code": [2, 1], "label": ["MW 2", "MW 1"]},
        geometry=geopandas.points_from_xy([5, 6], [52, 53]),
        crs=4258,
    )
    result = load(LONG, wells=frame)
    assert points(result) == {"MW 2": (5, 52), "MW 1": (6, 53)}
    assert result.wells.crs == frame.crs


def test_readings_alone_give_wells_without_a_location(load):
    result = load(LONG + "Source: made up\n")
    assert result.wells["well_id"].tolist() == ["MW 1", "MW 2"]
    assert result.wells.geometry.isna().all()
    assert "Give a well file or layer" in load.notices


def test_every_unusable_row_is_listed_with_its_line_and_reason(load):
    bad = {
        "MW 9,2020-01-15,Nitrate,4,mg/l": "'MW 9' matches no usable well",
        ",2020-01-15,Nitrate,4,mg/l": "names no well",
        "MW 1,2020-02-31,Nitrate,4,mg/l": "'2020-02-31' is not a date",
        "MW 1,2020-01-16,Nitrate,high,mg/l": "'high' is not a number",
        "MW 1,2020-01-17,Nitrate,dry,": "no result ('dry')",
        "MW 1,2020-01-18,Nitrate,4,mmol/l": "mmol/l, which cannot be converted",
        "MW 1,2020-01-19,,4,mg/l": "names no analyte",
        "Total,,,26,": "sums up",
    }
    result = load(LONG + "\n".join(bad), WELLS)
    assert (result.row_count, len(result.measurements), result.rejected_count) == (13, 5, 8)
    for line, reason in enumerate(bad.values(), 7):
        assert reason in reasons(result)[line]


def test_a_bad_cell_of_a_wide_table_costs_only_itself(load):
    result = load(EXPORTS / "campaigns.csv")
    assert result.rejected[["line", "scope"]].to_numpy().tolist() == [[5, "cell"]]
    assert result.rejected_count == 0


@pytest.mark.parametrize(
    "headings",
    ["2020-01-01,2021-01-01", "2020,2021", "43831,44197", "NO3_2020,NO3_2021", "Jan 2020,Jan 2021"],
)
def test_a_column_for_each_date_becomes_rows(load, headings):
    result = load(f"Well,X,Y,Depth,{headings}\nA,1,2,30,4.5,<1\nB,3,4,40,,6\n")
    expected = [("A", "2020-01-01", 4.5), ("A", "2021-01-01", 0.5), ("B", "2021-01-01", 6)]
    assert readings(result) == expected


@pytest.mark.parametrize(
    "table",
    [
        "Iron,Zinc,pH,Unit\nA,2020-01-15,1,2,7,mg/l\nA,2020-02-15,1,2,7,mg/l\n"
        "A,2020-03-15,3000,4000,8,ug/l",
        "Iron,Unit,Zinc,Unit,pH\nA,2020-01-15,1,mg/l,2000,ug/l,7\nA,2020-02-15,1,mg/l,2,mg/l,7\n"
        "A,2020-03-15,3000,ug/l,4,mg/l,8",
    ],
)
def test_unit_columns_reach_each_analyte_of_a_wide_table(load, table):
    assert load("Well,Date," + table).measurements["value"].tolist() == [1, 2, 7, 1, 2, 7, 3, 4, 8]


def test_an_analyte_that_is_never_detected_is_still_an_analyte(load):
    result = load("Well,Date,Iron,MTBE,Yield\nA,2020-01-15,1,<2,40\nA,2020-02-15,3,<2,40\n")
    assert result.value_fields == ("Iron", "MTBE")


def test_ambiguous_dates_in_the_header_are_asked_about(load):
    table = "Well,X,Y,01/02/2020,01/03/2020\nA,1,2,3,4\n"
    with pytest.raises(InputError, match="DATE_ORDER"):
        load(table)
    assert readings(load(table, rules={"date_order": "day-first"}))[0][1] == "2020-02-01"


def test_a_column_for_each_well_becomes_rows(load):
    result = load(EXPORTS / "wells_across.csv", WELLS.replace("MW ", "MW-"))
    assert readings(result)[2:4] == [("MW-3", "2020-01-15", 11), ("MW-1", "2020-04-15", 10.3)]


def test_a_laboratory_report_with_a_column_for_each_sample_becomes_rows(load):
    report = "Sample,,MW 1,MW 1,MW 2\nDate,,2020-01-13,2020-06-13,2020-01-14\n"
    result = load(report + "Benzene,ug/l,1.2,<1,5\nToluene,mg/l,3,4,\n", WELLS)
    found = readings(result, "well_id", "date", "analyte", "value", "unit")
    assert len(found) == 5
    assert found[1] == ("MW 1", "2020-06-13", "Benzene", 0.5, "ug/l")


@pytest.mark.parametrize("heading", ["landuse", "Site"])
def test_a_shared_label_does_not_merge_wells_in_different_places(load, heading):
    result = load(f"x,y,zinc,{heading}\n10,20,5,Ah\n30,40,6,Ah\n50,60,7,Fw\n")
    assert result.wells["zinc"].tolist() == [5, 6, 7]


def test_a_date_can_be_spread_over_columns(load):
    result = load("Well,Year,Month,Day,Time,Level\nA,2020,3,4,14:30,5.5\n")
    assert str(result.measurements["date"][0]) == "2020-03-04 14:30:00"


def test_a_name_given_once_for_a_group_is_filled_down(load):
    rows = "A,1,2,2020-01-15,5\n,,,2020-02-15,6\nB,3,4,2020-01-15,7\n,,,2020-02-15,8\n"
    result = load("Well,X,Y,Date,Level\n" + rows)
    assert readings(result, "well_id", "value") == [("A", 5), ("A", 6), ("B", 7), ("B", 8)]


def test_wells_without_names_are_told_apart_by_location(load):
    result = load("X,Y,Date,Level\n1,2,2020-01-15,5\n3,4,2020-01-15,6\n1,2,2020-02-15,7\n")
    assert result.measurements["well_id"].tolist() == ["1", "2", "1"]


def test_a_list_of_wells_keeps_namesakes_apart(load):
    rows = "".join(f"{name},{at},1,5\n" for at, name in enumerate([*"ABCDEFGH", "A", ""]))
    assert list(points(load("Well,X,Y,Level\n" + rows)))[-2:] == ["A_2", "line 11"]


def test_a_well_stands_where_most_of_its_rows_put_it(load):
    rows = "".join(f"A,{x},500,2020-01-1{day},5\n" for day, x in enumerate([502, 500, 500, 900]))
    result = load("Well,X,Y,Date,Level\n" + rows + "B,1,2,2020-01-15,5")
    assert points(result) == {"A": (500, 500), "B": (1, 2)}
    assert "400 m from" in reasons(result)[5]
    assert "up to 2 m" in load.notices


def test_ids_that_a_spreadsheet_has_rounded_are_refused(load):
    with pytest.raises(InputError, match="rounded ids"):
        load("site_no,date,level\n4.33307E+14,2020-01-15,5\n4.33307E+14,2020-01-15,9\n")


def test_other_columns_keep_their_type_and_any_name_that_is_free(load):
    table = "Well,X,Y,Level,Zone,Postcode,Drilled,fid\nA,1,2,3,4,01234,1990-05-06,7\n"
    well = load(table).wells.iloc[0]
    assert (well["Zone"], well["Postcode"], well["Drilled"].year) == (4, "01234", 1990)
    assert well["fid_2"] == 7


def test_tables_with_no_well_in_common_are_refused(load):
    with pytest.raises(InputError, match=r"No id in table.csv .*WELL_ID_FIELD"):
        load(LONG, WELLS.replace("MW", "BH"))
