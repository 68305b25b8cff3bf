"""Habits of agencies' and laboratories' exports, under unknown headings. All are synthetic."""

import pytest

from support.tables import readings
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
    assert list(load("Zq,X,Y,Iron\n" + rows).wells["well_id"])[0] == "20100101"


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
