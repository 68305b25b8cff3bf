from datetime import date, datetime

import numpy as np
import pandas
import pytest
from hypothesis import given
from hypothesis import strategies as st

from support.tables import column
from wellnet.core.errors import InputError
from wellnet.core.progress import Progress
from wellnet.core.tables.dates import read_date, read_dates
from wellnet.core.tables.rules import ReadingRules

MOMENTS = st.datetimes(datetime(1930, 1, 1), datetime(2080, 1, 1)).map(
    lambda moment: moment.replace(microsecond=0)
)


def read(*cells, order="auto"):
    return read_dates(column(*cells), "field", Progress(), ReadingRules(date_order=order)).tolist()


@pytest.mark.parametrize(
    "cell",
    [
        *("2021-03-14", "2021/3/14", "20210314", 20210314, "14.03.2021", "14. 3. 2021", "3/14/21"),
        *("14-Mar-21", "14MAR2021", "Sunday, March 14th, 2021", "14. März 2021", "14 mrt 2021"),
        *("14 de marzo de 2021", "14 mars 2021", 44269, "44269", 44269.0, "2021-03-14Z"),
        *(date(2021, 3, 14), pandas.Timestamp("2021-03-14"), np.datetime64("2021-03-14")),
    ],
)
def test_a_day_is_read_in_any_form(cell):
    assert read(cell) == [datetime(2021, 3, 14)]


@pytest.mark.parametrize(
    "cell",
    [
        *("2021-03-14T18:00:00.000+01:00", "2021-03-14 18:00 UTC", "3/14/2021 6:00 PM"),
        *("14.03.2021 18.00", "14/03/2021 18h00", "44269,75", "202103141800"),
    ],
)
def test_a_time_stays_on_its_own_clock(cell):
    assert read(cell) == [datetime(2021, 3, 14, 18)]


@pytest.mark.parametrize(
    "months",
    [
        "jan feb mar apr may jun jul aug sep oct nov dec",
        "Jan Feb Mär Apr Mai Jun Jul Aug Sept Okt Nov Dez",
        "janv. févr. mars avr. mai juin juil. août sept. oct. nov. déc.",
        "ene feb mar abr may jun jul ago sep oct nov dic",
        "gen feb mar apr mag giu lug ago set ott nov dic",
        "jan fev mar abr mai jun jul ago set out nov dez",
        "jan feb maa apr mei jun jul aug sep okt nov des",
    ],
)
def test_every_short_month_name_is_its_own_month(months):
    days = read(*(f"5 {month} 2020" for month in months.split()))
    assert [day.month for day in days] == list(range(1, 13))


@given(
    st.lists(MOMENTS, max_size=8),
    st.sampled_from(
        ["%Y-%m-%dT", "%d/%m/%Y ", "%m/%d/%Y ", "%d.%m.%Y ", "%d %b %Y ", "%B %d, %Y "]
    ),
    st.sampled_from(["%H:%M:%S", "%I:%M:%S %p"]),
)
def test_one_telling_date_settles_the_whole_column(moments, day, clock):
    moments = [*moments, datetime(2020, 1, 25)]
    assert read(*(moment.strftime(day + clock) for moment in moments)) == moments


@given(MOMENTS)
def test_spreadsheet_serials_read_back(moment):
    assert read((moment - datetime(1899, 12, 30)).total_seconds() / 86400) == [moment]


@given(st.lists(st.text("0123456789-/.: TZmarQ", max_size=12) | st.floats(), max_size=3))
def test_any_cell_gives_a_date_or_an_input_error(cells):
    try:
        assert len(read(*cells)) == len(cells)
    except InputError as error:
        assert "field" in error.cause


@pytest.mark.parametrize("cells", [("03/04/2021", "05/06/2021"), ("03.04.2021", "2021-04-25")])
def test_day_and_month_are_never_guessed(cells):
    with pytest.raises(InputError, match=r"cannot be told apart.*DATE_ORDER"):
        read(*cells)
    assert read(*cells, order="day-first")[0] == datetime(2021, 4, 3)
    assert read(*cells, order="month-first")[0] == datetime(2021, 3, 4)


def test_dates_that_read_alike_both_ways_need_no_question():
    assert read("01/01/2020", "07/07/2021") == [datetime(2020, 1, 1), datetime(2021, 7, 7)]


def test_a_column_in_both_orders_is_refused():
    with pytest.raises(InputError, match="'25/01/2020' has the day first and '01/25/2020'"):
        read("25/01/2020", "01/25/2020")


def test_a_two_digit_year_that_could_come_first_is_asked_about():
    cells = ("21-03-14", "21-04-02", "21-05-09")
    with pytest.raises(InputError, match="first or last"):
        read(*cells)
    assert read(*cells, order="year-first")[0] == datetime(2021, 3, 14)


def test_partial_dates_stand_for_their_first_day_with_a_notice():
    progress = Progress()
    dates = read_dates(column("1975", "1975-06", "Q3 1975", "", "NA"), "field", progress)
    assert [day and day.month for day in dates.tolist()] == [1, 6, 7, None, None]
    assert len(progress.notices) == 2


@pytest.mark.parametrize("cell", ["2021-02-30", "31/31/2020", "soon", 12, "2021-03-14 25:00", True])
def test_what_is_no_date_is_refused_by_row(cell):
    with pytest.raises(InputError, match="row 2"):
        read("2020-01-01", cell)


def test_a_parameter_is_named_when_it_is_no_date():
    assert read_date("14 March 2021", "the start") == np.datetime64("2021-03-14")
    with pytest.raises(InputError, match="the start, 'spring'"):
        read_date("spring", "the start")
