"""Readings that rest on the whole table, and not on a heading. All tables are synthetic."""

import random
from contextlib import suppress

import pytest

from support.tables import readings
from wellnet.core.errors import InputError


def days(result):
    return sorted(set(result.measurements["date"].dt.strftime("%Y-%m-%d")))


@pytest.mark.parametrize(
    ("heading", "cell", "day"),
    [
        ("Month", "Apr-2021", "2021-04-03"),
        ("Month", "3", "2021-03-04"),
        ("Analysed", "19/04/2021", "2021-04-03"),
        ("Analysed", "03/19/2021", "2021-03-04"),
    ],
)
def test_another_column_settles_day_and_month(load, heading, cell, day):
    assert days(load(f"Well,Date,{heading},Level\nA,03/04/2021,{cell},4.5\n")) == [day]


def test_columns_that_disagree_on_day_and_month_settle_nothing(load):
    with pytest.raises(InputError, match="DATE_ORDER"):
        load("Well,Date,Month,Analysed,Level\nA,03/04/2021,3,19/04/2021,4.5\n")


def test_decimal_commas_put_the_day_first(load):
    assert days(load("Well;Zq;Level\nA;03.04.2021;4,5\n")) == ["2021-04-03"]


@pytest.mark.parametrize("form", ["0{}/05/2021", "05/0{}/2021"])
def test_a_logger_goes_on_the_next_day(load, form):
    rows = (f"{form.format(day)} {hour}:00,4.5\n" for day in (3, 4) for hour in (5, 17))
    assert days(load("Date,Level\n" + "".join(rows))) == ["2021-05-03", "2021-05-04"]


VISITS = [(day, month) for month in (1, 2, 3) for day in (2, 4, 7)]


@pytest.mark.parametrize("step", [1, -1])
@pytest.mark.parametrize("form", ["{}/{}/2021", "{1}/{0}/2021"])
def test_the_order_of_the_rows_settles_day_and_month(load, form, step):
    rows = "".join(f"A,{form.format(*visit)},4.5\n" for visit in VISITS[::step])
    assert days(load("Well,Date,Level\n" + rows))[:2] == ["2021-01-02", "2021-01-04"]


def test_rows_in_no_order_seldom_settle_day_and_month(load):
    settled = 0
    for seed in range(20):
        visits = random.Random(seed).sample(VISITS, len(VISITS))
        rows = "".join(f"A,{day}/{month}/2021,4.5\n" for day, month in visits)
        with suppress(InputError):
            settled += bool(days(load("Well,Date,Level\n" + rows)))
    assert not settled


def test_a_grid_under_unknown_headings_is_a_second_pair_and_no_result(load):
    rows = "".join(
        f"W{n},{680_000 + 1080 * n},{1_530_000 + 1110 * n},13.8{n},100.6{n},{n}.5\n"
        for n in range(6)
    )
    assert load("Well,Zq,Zr,Latitude,Longitude,Iron\n" + rows).value_fields == ("Iron",)


def test_a_year_month_and_day_can_be_written_with_decimals(load):
    assert days(load("Well,Year,Month,Day,Level\nA,1972.0,2.0,3.0,4.5\n")) == ["1972-02-03"]


SETTINGS = "Report date,2021-06-19\nName,run 4\nUnit,m\nType,Linear\nPort,1,8,Even\nCount,12\n"
SERIES = [f"2021-05-03 {n}:00,{3600 * n}.001,9.{n},1.{n}5\n" for n in range(12)]


def test_a_loggers_header_stands_just_above_its_series(load):
    result = load(f"{SETTINGS}Date and time,Zq,Temperature,Depth (ft)\n{''.join(SERIES)}")
    assert result.value_fields == ("Temperature", "Depth (ft)")
    assert "not taken as results: 'Zq'" in load.notices


def test_notes_under_a_series_do_not_hide_its_dates(load):
    result = load("Date,Zq,Temperature,Zr\n" + "".join(SERIES) + "Power lost\n" * 20)
    assert (len(result.wells), days(result)) == (1, ["2021-05-03"])


def test_a_name_above_the_header_is_told_though_the_file_names_the_well(load):
    load("Location:\nMill lane 4\nDate,Level\n2021-05-03,4.5\n")
    assert "Location 'Mill lane 4'" in load.notices


def test_one_visit_to_each_well_is_read_as_a_list_is(load):
    rows = "".join(f"W{n},2021-05-13,{20 + n * n},0.{n},{n}.5\n" for n in range(1, 7))
    result = load("Well,Date,Well depth,Zq (m),Water level\n" + rows)
    assert set(readings(result, "analyte")) == {("Water level",)}


@pytest.mark.parametrize("heading", ["Zq area", "Zq error", "Zq top", "Zq count"])
@pytest.mark.parametrize("names", ["{},Iron", "Iron,{}"])
def test_every_column_of_numbers_is_a_result_or_is_named(load, names, heading):
    load(f"Well,Date,{names.format(heading)}\nA,2021-05-13,4,7\nB,2021-05-14,2,3\n")
    assert f"not taken as results: '{heading}'" in load.notices


def test_hours_in_digits_are_no_names_of_wells(load):
    result = load("#P4\n202103011200 2.5\n202103021200 -777.0\n202103031200 2.4\n")
    assert days(result) == ["2021-03-01", "2021-03-03"]
    assert len(result.wells) == 1


def test_a_result_goes_with_neither_the_analyte_nor_the_visit(load):
    rows = (
        f"A,2021-03-1{day},{analyte},{standard},{day}.5,{day}.{standard}\n"
        for day in (3, 4)
        for analyte, standard in (("Nitrate", 51), ("Sulfate", 25))
    )
    result = load("Well,Date,Parameter,Zq,Zr,Zs\n" + "".join(rows))
    assert sorted(result.measurements["value"]) == [3.25, 3.51, 4.25, 4.51]


def test_an_analyte_that_is_never_found_is_a_result_and_a_flag_is_not(load):
    result = load("Well,Date,pH,Zq,Zr\nA,2021-03-13,7.1,0.000,0\nA,2021-03-14,7.2,0.000,0\n")
    assert set(result.measurements["analyte"]) == {"pH", "Zq"}
