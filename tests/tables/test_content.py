"""Columns are judged by what they hold, whatever their headings. The tables are synthetic."""

from math import hypot

import pytest

from support.tables import delimited
from wellnet.core.errors import InputError

DEPTHS = [31.5, 88.0, 45.2, 120.4, 60.0, 19.8, 74.1, 102.3, 52.6]
GROUND = [210.4, 188.2, 250.9, 199.0, 231.7, 177.3, 243.5, 205.1, 222.8]
TRACES = [0.02, 1.4, 0.31, 0.07, 12.5, 0.9, 3.3, 0.15, 0.6]
REGISTER = {name: list("abcdefghi") for name in ("Owner", "Street", "Driller", "Remark")}


def listed(**columns):
    rows = zip(*columns.values())
    placed = [[f"W{n}", 500000 + 90 * n, 5400000 + n * n, *row] for n, row in enumerate(rows)]
    return delimited([["Well", "X", "Y", *columns], *placed])


@pytest.mark.parametrize(
    "columns",
    [
        {"LEVEL_MSL": [round(height) for height in GROUND]},
        {"Depth": DEPTHS, "Zq": [round(0.8 * depth - 2, 1) for depth in DEPTHS]},
        {"Depth": DEPTHS, "Zq": [50, 100, 50, 150, 100, 50, 50, 150, 100]},
        {"Depth": DEPTHS, "Zq (m)": TRACES},
        {"Zq": [1990 + 3 * n for n in range(9)]},
        {"Zq (m)": [0] * 9},
        {"Layer": [11, 7, 4, 1, 0, 9, 3, 7, 2]},
        {"Shire": list("aabbbccdd"), "Zq": [0.2, 0.2, 0.71, 0.71, 0.71, 0.4, 0.4, 0.05, 0.05]},
        {"Depth": DEPTHS, "Zq": [0, 1, 1, 0, 0, 0, 1, 0, 0]},
        {"Zq": [round(hypot(90 * n - 300, n * n - 200) / 1000, 3) for n in range(9)]},
        {"Parcel": [f"K4-{n * n + 11}/b" for n in range(9)], "Zq": [n * n + 11 for n in range(9)]},
        {"Depth": DEPTHS, "Elevation": GROUND, "Zq": [7, 3, 12, 40, 9, 21, 5, 16, 30]},
        {**REGISTER, "zq_m_od": TRACES},
        {"Height": GROUND},
    ],
)
def test_numbers_that_describe_a_list_of_wells_are_fields_and_no_results(load, columns):
    result, name = load(listed(**columns)), list(columns)[-1]
    assert result.value_fields == ()
    assert result.wells[name].tolist() == columns[name]
    assert f"sizes or codes: '{name}'" in load.notices
    assert load(listed(**columns), result_field=name).value_fields == (name,)


def test_an_unknown_substance_beside_depths_and_heights_is_a_result(load):
    assert load(listed(Depth=DEPTHS, Elevation=GROUND, Zq=TRACES)).value_fields == ("Zq",)


@pytest.mark.parametrize(
    "columns",
    [
        {"Atrazine": TRACES},
        {"Zq": DEPTHS},
        {"Zq (m)": GROUND},
        {"Water height": GROUND},
        {**REGISTER, "Atrazine": TRACES},
        {**REGISTER, "Strontium total": [210, 188, 250, 199, 231, 177, 243, 205, 222]},
        {**REGISTER, "Zq": [55.5, 23.5, 20, 36, 72, 13, 38, 63.5, 9]},
        {**REGISTER, "Zq": [120, 3, 45, 8, 2400, 19, 5, 310, 11]},
    ],
)
def test_what_a_list_is_about_is_a_result_under_any_heading(load, columns):
    assert load(listed(**columns)).value_fields == (list(columns)[-1],)


def test_a_level_above_every_wells_water_is_the_ground(load):
    water = [round(height - 2 - trace, 2) for height, trace in zip(GROUND, TRACES)]
    assert load(listed(Level=GROUND, GWL=water)).value_fields == ("GWL",)


def test_an_undated_level_of_nothing_named_is_announced(load):
    assert load(listed(Level=GROUND)).value_fields == ("Level",)
    assert "could be heights of the ground" in load.notices


ROWS = [[f"W{n}", f"2020-0{n + 1}-15", "Iron", f"{n}.5", "mg/l"] for n in range(5)]
NAMES = ["Well", "Date", "Analyte", "Result", "Unit"]


@pytest.mark.parametrize(
    "rows",
    [
        [["Project", *NAMES], *ROWS],
        [[*NAMES, ""], *(["North", *row] for row in ROWS)],
        [NAMES, *ROWS[:1], *([*row, "7.5"] for row in ROWS[1:])],
        [["Well", "Area", "Date", "Nitrate", "pH"], *([*row[:2], row[3], "7.1"] for row in ROWS)],
    ],
)
def test_headings_that_do_not_stand_over_their_columns_are_asked_about(load, rows):
    with pytest.raises(InputError, match=r"stand over their columns.*HEADER_LINE\) to 1"):
        load(delimited(rows))


def test_the_header_line_answers_that_question(load):
    rows = [NAMES, *ROWS[:1], *([*row, "7.5"] for row in ROWS[1:])]
    assert load(delimited(rows), header_line=1).rejected_count == 4


def test_verdicts_beside_each_result_are_no_sign_of_slipped_headings(load):
    names = [name + end for name in ("Iron", "Zqa", "Lead", "Zqb") for end in ("", " is fine")]
    rows = [[*row[:2], *[row[3], "Yes"] * 4] for row in ROWS]
    assert len(load(delimited([["Well", "Date", *names], *rows])).measurements) == 20


def test_a_column_of_units_names_no_wells(load):
    rows = "2020-01-15,Iron,4,mg/l,mg/l\n2020-01-15,Lead,3,ug/l,ug/l\n2020-01-15,Zinc,7,ug/l,ug/l\n"
    assert list(load("Date,Analyte,Result,Unit,Zq\n" + rows).wells["well_id"]) == ["table"]


def test_a_series_and_its_count_are_not_two_wells(load):
    rows = "".join(f"2020-0{n + 1}-15,77.{n}5,{n * n % 7 + 1}\n" for n in range(6))
    assert list(load("Date,avg,obs\n" + rows).wells["well_id"]) == ["table"]


def test_a_negative_concentration_is_kept_and_announced(load):
    result = load("Well,Date,Iron (mg/l),ORP (mV)\nA,2020-01-15,-9,-80\nB,2020-01-15,0.4,15\n")
    assert result.wells["Iron (mg/l)"].tolist() == [-9, 0.4]
    assert "1 reading of 'Iron', such as -9 on line 2" in load.notices


def test_a_label_that_samples_share_joins_no_wells_and_a_constant_is_no_analyte(load):
    rows = "".join(f"{57 + 2 * n},{'ab'[n % 2]},10,{n}.5,3\n" for n in range(6))
    result = load("Sample,Label,Zq,Iron,Zr\n" + rows)
    assert (len(result.wells), result.value_fields) == (6, ("Iron", "Zr"))


def test_dates_of_another_calendar_are_no_grid(load):
    days = (1120808, 1110401, 1111101, 1121201, 1130711)
    rows = "".join(f"W{n},{day},{day + 50000},4.5\n" for n, day in enumerate(days))
    result = load("Well,Zq,Zr,Iron\n" + rows, result_field="Iron")
    assert result.wells.geometry.isna().all()


def test_counts_among_the_analytes_are_not_passed_over_in_silence(load):
    load("Well,Date,Iron,Zinc,Zq count\nA,2020-01-15,4.5,0.2,160\nB,2020-01-15,0.4,1.1,0\n")
    assert "not taken as results: 'Zq count'" in load.notices


def logged(names, *usual):
    rows = [[f"2020-01-{n + 13}", *(f"{v * (1 + n / 900):.2f}" for v in usual)] for n in range(6)]
    return delimited([["Date", *names], *rows])


@pytest.mark.parametrize(
    ("names", "usual"),
    [
        (("P1", "P2", "Zq"), (4.2, 6.1, 1008)),
        (("P1", "P2", "Zq"), (12.2, 14.1, 10.2)),
        (("Mill", "Ford", "Zq"), (4.2, 6.1, 99.7)),
    ],
)
def test_a_barometer_is_no_well(load, names, usual):
    result = load(logged(names, *usual))
    assert list(result.wells["well_id"]) == list(names[:2])
    assert "Zq" in result.measurements
    assert "pressure of the air: 'Zq'" in load.notices


def test_a_barometer_beside_one_wells_level_is_no_result(load):
    assert load(logged(("Level (m)", "Zq (m)"), 43.8, 10.3)).value_fields == ("Level (m)",)
    assert "not taken as results: 'Zq (m)'" in load.notices


def test_columns_that_count_up_are_wells_beside_the_weather(load):
    result = load(logged(("Zq", "Temperature", "W1", "W2", "W3"), 80, 17, 4.2, 6.1, 5.5))
    assert list(result.wells["well_id"]) == ["W1", "W2", "W3"]
    congeners = load(logged(("Temperature", "PCB28", "PCB52", "PCB101"), 17, 4.2, 6.1, 5.5))
    assert len(congeners.value_fields) == 4


@pytest.mark.parametrize("names", [("P1", "P2", "Mill"), ("P1", "P2", "P3")])
def test_a_well_whose_level_could_be_a_pressure_is_a_well(load, names):
    assert len(load(logged(names, 99.1, 104.6, 101.2)).wells) == 3
