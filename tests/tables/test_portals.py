"""Habits of agencies' and laboratories' exports, under unknown headings. All are synthetic."""

import pytest

from support.tables import points, readings
from wellnet.core.errors import InputError


def days(result):
    return sorted(set(result.measurements["date"].dt.strftime("%Y-%m-%d")))


@pytest.mark.parametrize("clock", ["", "0930", "093000"])
@pytest.mark.parametrize(("names", "cells"), [("Analyte,Result", "Iron,4.5"), ("Iron", "4.5")])
def test_dates_in_digits_alone_are_known_by_the_calendar(load, clock, names, cells):
    rows = "".join(f"A,2020{day}{clock},{cells}\n" for day in ("0115", "0630"))
    assert days(load(f"Well,Zq,{names}\n{rows}")) == ["2020-01-15", "2020-06-30"]


def test_wells_numbered_like_days_are_no_dates(load):
    rows = "".join(f"2010010{n},{n}00,50,4.5\n" for n in range(1, 6))
    assert load("Zq,X,Y,Iron\n" + rows).wells["well_id"][0] == "20100101"


def test_a_date_that_changes_within_wells_dates_the_readings_whatever_it_is_called(load):
    rows = "".join(f"{well},2020-0{n}-15,{n}.5\n" for well in "AB" for n in (1, 2))
    assert days(load("Well,Zq start,Iron\n" + rows)) == ["2020-01-15", "2020-02-15"]


def test_a_long_table_without_dates_says_so(load):
    load("Well,Zq,Analyte,Result\nA,spring,Iron,4.5\nA,spring,Zinc,0.2\n")
    assert "have no date" in load.notices


def test_what_sets_the_unit_is_the_analyte_and_not_the_well(load):
    rows = "Zqa,mg/l,Mill,4.5,4.1\nZqb,uS/cm,Mill,410,395\nZqc,NTU,Mill,2,3\n"
    result = load("Zq,Unit,Zr,2020-01-15,2020-06-15\n" + rows)
    assert set(readings(result, "well_id", "analyte")) == {("Mill", f"Zq{n}") for n in "abc"}


def test_degrees_that_have_lost_their_decimal_point_are_asked_about(load):
    with pytest.raises(InputError, match=r"lost their decimal mark.*CRS"):
        load("Well,Lat,Long,Iron\nA,34795115,5846194,4.5\nB,34698275,5847999,2\n")


def test_a_depth_that_changes_between_two_analytes_is_one_too(load):
    rows = "A,2020-01-15,3,7.1,0.4,12\nA,2020-02-15,4,7.3,0.25,9\n"
    result = load("Well,Date,Pump depth,pH,Zq depth,Temp\n" + rows)
    assert result.value_fields == ("pH", "Zq depth", "Temp")


def test_wells_with_their_own_datums_are_no_analytes(load):
    rows = "A,North,2020-01-15,4.5,m asl\nB,North,2020-01-15,2.1,m bgl\n"
    assert list(load("Zq,Zr,Date,Value,Unit\n" + rows).rejected["line"]) in ([2], [3])


def wide(heading, *cells):
    rows = "".join(f"A,2020-0{n}-15,{n}.5,{cell},7.{n}\n" for n, cell in enumerate(cells, 1))
    return f"Well,Date,Iron,{heading},pH\n{rows}"


@pytest.mark.parametrize("heading", ["Zq (mg SD/l)", "Zq [mg/l] (5.0 m depth)"])
def test_the_words_of_a_unit_or_a_depth_in_brackets_hide_no_analyte(load, heading):
    result = load(wide(heading, 0.4, 1.1))
    assert result.value_fields == ("Iron", heading, "pH")
    assert result.measurements["unit"][1].startswith("mg")


def test_l_before_a_number_means_less_than_where_a_decimal_shows_it(load):
    result = load(wide("Zq", "L0.05", "L4", 0.2))
    assert readings(result, "value", "censored")[1::3] == [(0.025, -1), (2, -1), (0.2, 0)]
    assert "'L0.05'" in load.notices
    assert load(wide("Zq", "L1", "L4")).value_fields == ("Iron", "pH")


def test_a_power_of_ten_can_be_written_with_an_e(load):
    assert readings(load(wide("Zq", "2.4*10E4", 23)), "value")[1::3] == [(24_000,), (23,)]


@pytest.mark.parametrize(("heading", "cells"), [("Zq", ("#0.4", "#2")), ("Zq area", (0.4, 2))])
def test_no_column_of_figures_between_results_is_left_out_in_silence(load, heading, cells):
    load(wide(heading, *cells))
    assert f"not taken as results: '{heading}'" in load.notices


def test_names_that_never_repeat_are_wells_if_their_dates_do(load):
    rows = "".join(f"2020-0{n // 3 + 1}-15,Mill {n},{n}.5\n" for n in range(6))
    assert len(load("Date,Zq,Iron\n" + rows).wells) == 6


@pytest.mark.parametrize(("side", "is_told"), [("", True), (" S", False)])
def test_degrees_and_minutes_without_a_hemisphere_are_announced(load, side, is_told):
    load(f"Well,Latitude,Longitude,Iron\nA,23 46 37{side},46 03 12,4.5\n")
    assert ("north and east" in load.notices) == is_told


MONTHLY = [f"01.{n % 12 + 1:02}.{2001 + n // 12} 00:00" for n in range(24)]


@pytest.mark.parametrize("separator", [";", "\t"])
def test_a_series_under_labels_needs_no_header(load, separator):
    lines = ["Station name :;Mill lane no. 4", "Serial :;D4", *(f"{day};1.25;;" for day in MONTHLY)]
    result = load("\n".join(lines).replace(";", separator))
    assert result.measurements["value"].tolist() == [1.25] * 24
    assert days(result)[:2] == ["2001-01-01", "2001-02-01"]


def test_twelve_days_of_one_year_are_not_taken_for_months(load):
    with pytest.raises(InputError, match="DATE_ORDER"):
        load("Date,Level\n" + "".join(f"{day},1.25\n" for day in MONTHLY[:12]))


@pytest.mark.parametrize(
    ("lines", "point", "code"),
    [
        ("Easting: 574160;Northing: 5270240;EPSG 25832", (574160, 5270240), 25832),
        ("Since:;Lon (deg min sec):;Lat (deg min sec):\n2015;13 30 0;46 45 0", (13.5, 46.75), 4326),
    ],
)
def test_a_place_above_the_header_can_share_a_line(load, lines, point, code):
    rows = "".join(f"2020-0{n}-15;{n}.5;Checked\n" for n in range(1, 7))
    result = load(f"Source:;Survey\nStation:;P4\n{lines}\nUnit:;m\n\nDate;Level;Zq\n{rows}")
    assert (points(result), result.wells.crs.to_epsg()) == ({"P4": point}, code)


def test_a_loggers_record_numbers_name_no_wells_though_its_times_repeat(load):
    rows = "".join(f"2020-0{n // 3 + 1}-15,{1468 + n},7.{n}\n" for n in range(6))
    assert len(load("Date,Zq number,Iron\n" + rows).wells) == 1


@pytest.mark.parametrize(("step", "count"), [(1e-5, 1), (1e-3, 6)])
def test_positions_that_scatter_by_a_few_metres_are_one_site(load, step, count):
    rows = "".join(f"2020-01-15 08:3{n},Mill,28.566,{81 + n * step:.5f},{n}.5\n" for n in range(6))
    assert len(load("Date,Site,Lat,Lon,Iron\n" + rows).wells) == count


def test_samples_that_are_taken_for_the_wells_of_a_site_are_announced(load):
    rows = "".join(f"Mill,S{n},2020-0{n // 2 + 1}-15,Iron,{n}.5\n" for n in range(6))
    assert len(load("Site,Sample,Date,Analyte,Result\n" + rows).wells) == 6
    assert "'Sample' is taken to name the wells, and not 'Site'" in load.notices


def test_the_first_of_the_same_months_in_each_year_settles_the_order(load):
    rows = "".join(f"{month}/01/200{year},1.25\n" for year in range(3) for month in (2, 5, 8, 11))
    assert days(load("Date,Level\n" + rows))[:2] == ["2000-02-01", "2000-05-01"]


def test_plus_and_minus_one_are_a_code_even_among_analytes(load):
    assert load(wide("Zq", 1, -1, -1, 1, 1)).value_fields == ("Iron", "pH")
    assert "not taken as results: 'Zq'" in load.notices


def test_keys_name_no_wells_where_the_time_tells_a_days_rows_apart(load):
    rows = "".join(f"2020-01-15,0{n}:30,key-{n},{n}.5\n" for n in range(6))
    assert len(load("Date,Time,Zq,Iron\n" + rows).wells) == 1


def test_a_unit_in_words_does_not_hide_the_dates_of_headings(load):
    names = ",".join(f"Spring_{year} (meters below ground)" for year in (2015, 2016))
    result = load(f"Well,{names}\nA,1.5,2.5\nB,3.5,4.5\n")
    assert days(result) == ["2015-01-01", "2016-01-01"]
    assert result.measurements["analyte"].nunique() == 1


def test_dates_of_another_calendar_give_way_to_those_that_can_be_read(load):
    rows = "".join(f"A,1404,{n},15,1404-0{n}-15,{n}.5,2025-0{n + 3}-06\n" for n in range(1, 7))
    result = load("Well,Year,Month,Day,Date,Iron,Zq\n" + rows)
    assert days(result)[0] == "2025-04-06"
    assert result.value_fields == ("Iron",)


def test_a_non_detect_is_taken_from_the_flag_of_its_empty_result(load):
    rows = 'A,NA,<MRL 0.06,7.1\nB,0.01,"E, <MRL 0.06",7.2\nC,0.5,NA,7.3\n'
    found = load("Well,NO3_mgL,NO3Flag,pH\n" + rows).measurements.query("analyte != 'pH'")
    assert list(zip(found["value"], found["censored"])) == [(0.03, -1), (0.01, 0), (0.5, 0)]


def test_an_empty_column_takes_no_non_detects_from_anothers_flag(load):
    result = load("Well,Iron,Zinc,IronFlag,pH\nA,NA,,<0.06,7.1\nB,0.5,,,7.2\n")
    assert "Zinc" not in result.value_fields


def test_codes_with_a_less_than_sign_beside_a_result_are_announced(load):
    load("Well,Iron,F_Iron,pH\nA,0.002,<-4> [SBL],7.1\nB,0.5,<0>,7.2\nC,0.7,<0>,7.3\n")
    assert "Not used, though they may mark non-detects: 'F_Iron'" in load.notices


def test_a_level_that_never_changes_gives_way_to_one_that_does(load):
    rows = "".join(f"{w},2020-0{n}-15,83{w},{w}.{n}\n" for w in (1, 2) for n in (1, 2, 3))
    assert load("Well,Date,Well_level,DTW\n" + rows).value_fields == ("DTW",)
