from datetime import date
from math import nan

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal

from support.tables import column
from wellnet.core.errors import InputError
from wellnet.core.progress import Progress
from wellnet.core.tables.numbers import read_numbers
from wellnet.core.tables.rules import ReadingRules
from wellnet.core.tables.table import Table
from wellnet.core.tables.units import conversion_factor


def read(*cells, progress=None, **rules):
    return read_numbers(column(*cells), "field", progress or Progress(), ReadingRules(**rules))


@pytest.mark.parametrize(
    ("cells", "expected"),
    [
        (["1,5", "1.234", "2.000,25"], [1.5, 1234, 2000.25]),
        (["1.5", "1,234", "2,000.25"], [1.5, 1234, 2000.25]),
        (["12.345", "13.100"], [12.345, 13.1]),
        (["0,125", "1,234"], [0.125, 1.234]),
        (["1 234,5", "1\u00a0234", "1\u202f000", "1'234,5"], [1234.5, 1234, 1000, 1234.5]),
        (["−1.5", "– 2", "+3", "4-", " .5 "], [-1.5, -2, 3, -4, 0.5]),
        (["1,5E-03", "2e2", "1,0D+1"], [0.0015, 200, 10]),
        (["", None, nan, "NA", "n/a", "-", "Dry", "#N/A", "#DIV/0!", "trocken"], [nan] * 10),
        ([1.234, "<0,5", 7], [1.234, 0.25, 7]),
        (["1.5", "2,5"], [1.5, 2.5]),
        (["0.4 J", "E 3", "5*", '="12"', "'-3"], [0.4, 3, 5, 12, -3]),
        (["2 mg/l", "3 mg/L", "500 µg/l"], [2, 3, 0.5]),
    ],
)
def test_a_column_is_read_as_a_person_would(cells, expected):
    assert_allclose(read(*cells).values, expected)


@given(
    st.lists(st.integers(-(10**10), 10**10), min_size=1, max_size=20),
    st.sampled_from(["", ",", " ", "'", "\u00a0"]),
    st.booleans(),
)
def test_any_grouping_and_decimal_mark_reads_back(cents, group, has_comma):
    texts = [f"{count / 100:,.2f}".replace(",", group) for count in cents]
    texts = [text.translate(str.maketrans(".,", ",.")) if has_comma else text for text in texts]
    assert_array_equal(read(*texts, no_data="none").values, np.array(cents) / 100)


@given(st.floats(allow_nan=False, allow_infinity=False))
def test_python_floats_read_back_exactly(value):
    assert read(repr(value), no_data="none").values[0] == value


@given(st.lists(st.text("0123456789.,-+<> eE'ND()", max_size=8) | st.text(max_size=5), max_size=4))
def test_any_text_gives_finite_numbers_or_an_input_error(cells):
    try:
        values = read(*cells).values
    except InputError as error:
        assert "field" in error.cause
    else:
        assert len(values) == len(cells) and not np.isinf(values).any()


def test_a_comma_before_three_digits_is_asked_about():
    with pytest.raises(InputError, match=r"'1,234' could be 1234 or 1.234.*DECIMAL_MARK"):
        read("1,234", "987")
    assert read("1,234", decimal_mark="comma").values[0] == 1.234
    assert read("1,234", decimal_mark="point").values[0] == 1234


@pytest.mark.parametrize(
    "cell", ["abc", "1.2.3", "1-5", "12 34", "(5)", "inf", "1e999", "5 or 6", date(2020, 5, 1)]
)
def test_what_is_no_number_is_refused_by_row(cell):
    with pytest.raises(InputError, match=r"row 2: .* is not a number"):
        read("1", cell)


def test_a_doubtful_cell_among_mixed_marks_is_refused():
    with pytest.raises(InputError, match="row 3"):
        read("1.5", "2,5", "1,234")


@pytest.mark.parametrize("cell", ["<0.5", "< 0,5", "ND<0.5", "ND (0.5)", "0.5 U", "≤0.5", "<=.5"])
@pytest.mark.parametrize(("rule", "expected"), [("half", 0.25), ("limit", 0.5), ("zero", 0)])
def test_a_non_detect_is_substituted_flagged_and_counted(cell, rule, expected):
    progress = Progress()
    numbers = read(cell, "3", progress=progress, non_detects=rule)
    assert numbers.values.tolist() == [expected, 3]
    assert numbers.censoring.tolist() == [-1, 0]
    assert_array_equal(numbers.limits, [0.5, nan])
    assert "1 non-detect" in progress.notices[0]


def test_a_value_above_the_range_is_its_limit():
    numbers = read(">200")
    assert (numbers.values[0], numbers.censoring[0]) == (200, 1)


def test_a_bare_non_detect_borrows_a_limit_from_its_own_analyte():
    cells = {"result": ["ND", "<4", "1", "n.n.", "30"], "analyte": list("aaabb")}
    numbers = read_numbers(Table("t", cells, 5), "result", Progress(), analyte_field="analyte")
    assert numbers.values.tolist() == [2, 2, 1, 15, 30]


def test_a_qualifier_column_marks_non_detects_once():
    cells = {"result": [1, "<1", 1, 1, 1], "flag": ["U", "<", "J", "below pump", ">"]}
    numbers = read_numbers(Table("t", cells, 5), "result", Progress(), qualifier_field="flag")
    assert numbers.values.tolist() == [0.5, 0.5, 1, 1, 1]
    assert numbers.censoring.tolist() == [-1, -1, 0, 0, 1]


def test_imported_non_detects_are_not_halved_again():
    table = Table("t", {"value": [0.5, 3.0], "censored": [-1, 0], "limit": [1.0, None]}, 2)
    numbers = read_numbers(table, "value", Progress(), qualifier_field="censored")
    assert (numbers.values[0], numbers.censoring[0], numbers.limits[0]) == (0.5, -1, 1)


def test_no_data_codes_are_announced_and_can_be_changed():
    progress = Progress()
    assert_array_equal(read(5, -9999, "-999.0", progress=progress).values, [5, nan, nan])
    assert "-9999, -999 is taken to mean no data (2 rows)" in progress.notices[0]
    assert_array_equal(read(-1, -9999, no_data="-1; 0").values, [nan, -9999])
    assert read(-9999, no_data="none").values[0] == -9999


def test_a_code_that_could_be_a_reading_stays_among_its_like():
    assert_array_equal(read(9500, 9999, 10200).values, [9500, 9999, 10200])
    assert_array_equal(read(-120, -99, -80).values, [-120, -99, -80])
    assert_array_equal(read(12, 9999, 15, -99).values, [12, nan, 15, nan])


@pytest.mark.parametrize(
    ("unit", "target", "factor"),
    [
        ("ug/l", "mg/L", 1e-3),
        ("μg/L", "µg/l", 1),
        ("g/m³", "mg l-1", 1),
        ("ft", "metres", 0.3048),
        ("mS/m", "uS/cm", 10),
        ("pCi/L", "Bq/l", 0.037),
        ("ug/l as N", "mg N/l", 1e-3),
        ("mmol/l", "mg/l", None),
        ("mg/l as N", "mg/l", None),
        ("mg/kg", "mg/l", None),
        ("m bgs", "m asl", None),
    ],
)
def test_units_convert_only_when_their_names_settle_it(unit, target, factor):
    assert conversion_factor(unit, target) == factor


@pytest.mark.parametrize("odd", ["mmol/l", ""])
def test_an_uncertain_unit_is_refused_by_row(odd):
    table = Table("t", {"result": [1, 2, 3, 4], "unit": ["mg/l", "mg/l", "ug/l", odd]}, 4)
    with pytest.raises(InputError, match=r"row 4: .* cannot be converted to mg/l"):
        read_numbers(table, "result", Progress(), unit_field="unit")
