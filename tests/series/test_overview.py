"""The overview of a table's analytes, and their ticks and limits as text. Synthetic data."""

import random

import pytest

from support.records import analytes_of, long_table, named_wells
from wellnet.core.errors import InputError
from wellnet.core.network.standards import Standard, assign_standards, parse_standards
from wellnet.core.progress import Progress
from wellnet.core.series.overview import AnalyteSummary, OverviewSettings, summarise_analytes
from wellnet.core.series.settings import MeasurementSettings, analyte_weights
from wellnet.core.tables.cell_text import folded, trimmed
from wellnet.ui.analyte_choices import NONE_TICKED, analytes_text, read_choices, standard_text

HEADER = ("well", "date", "analyte", "result", "unit")
WELLS = named_wells("ABC")


def overview(rows, **settings):
    measurements = MeasurementSettings(long_table(rows, HEADER), **settings)
    found = summarise_analytes(OverviewSettings(WELLS, measurements), Progress())
    return {summary.name: summary for summary in found}


def found(*names):
    return [AnalyteSummary(name, well_count=1) for name in names]


def test_the_figures_are_recent_and_in_the_unit_of_the_job():
    rows = [
        ("A", "1990-01-01", "Nitrate", "900", "mg/L"),
        ("A", "2020-01-01", "nitrate", "2", "mg/L"),
        ("A", "2021-01-01", "nitrate", "<50", "mg/L"),
        ("B", "2021-01-01", "nitrate", "12500", "ug/L"),
        ("B", "2022-01-01", "nitrate", "3", "mg/L"),
        ("B", "2099-01-01", "nitrate", "4", "mg/L"),
        ("elsewhere", "2022-01-01", "nitrate", "7000", "mg/L"),
        ("C", "2001-01-01", "zinc", "<0.5", "ug/L"),
    ]
    assert list(overview(rows).values()) == [
        AnalyteSummary("nitrate", "mg/L", 2, "3", "12.5", "2020-01-01 to 2099-01-01"),
        AnalyteSummary("zinc", "ug/L", 1, "<0.5", "<0.5", "2001-01-01 to 2001-01-01"),
    ]
    used = [(analyte.name, analyte.unit) for analyte in analytes_of(WELLS, rows, HEADER)]
    assert used == [("nitrate", "mg/L"), ("zinc", "ug/L")]
    assert overview(rows, end_date="2005")["nitrate"].highest == "900"


def test_an_analyte_that_would_stop_a_run_does_not_hide_the_others():
    rows = [
        ("A", "2020-01-01", "colour", "brownish", ""),
        ("A", "2020-01-01", "iron; total", "2", "mg/L"),
        ("elsewhere", "2020-01-01", "lead", "2", "mg/L"),
    ]
    colour, iron, lead = summaries = overview(rows).values()
    with pytest.raises(InputError) as stop:
        analytes_of(WELLS, rows, HEADER)
    assert (
        colour.fault == str(stop.value) and iron.highest == "2" and lead == AnalyteSummary("lead")
    )

    choices = read_choices(list(summaries), "", "")
    assert [choice.is_ticked for choice in choices] == [True, True, False]
    choices[0].is_ticked = False
    (used,) = analytes_of(WELLS, rows, HEADER, analytes=analytes_text(choices))
    assert used.name == "iron; total"


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ([("elsewhere", "2020-01-01", "lead", "2", "")], "the same names in both layers"),
        ([("A", "2020-01-01", f"sample {n}", "2", "") for n in range(1001)], "1,001 different"),
    ],
)
def test_a_table_that_cannot_be_listed_says_why(rows, message):
    with pytest.raises(InputError, match=message):
        overview(rows)


def test_whatever_the_names_the_job_reads_what_the_table_shows():
    pieces = ["a", "B", "1", "2", ",", ", ", ";", "=", '"', " ", "\n", "é", "水", "；", "'", "(N)"]
    chance = random.Random(0)
    for _ in range(1500):
        drawn = (trimmed("".join(chance.choices(pieces, k=chance.randint(1, 4)))) for _ in "1234")
        names = list({folded(name): name for name in drawn if name}.values())
        choices = read_choices(found(*names), "", "")
        for choice in choices:
            choice.is_ticked = choice is choices[0] or chance.random() < 0.5
            choice.limit = chance.choice(["", "0,5", "min 3"])
            choice.weight = chance.choice([1, 1, 2.5]) if choice.is_ticked else 1
        ticked = {choice.summary.name: choice for choice in choices if choice.is_ticked}
        analytes, standard = analytes_text(choices), standard_text(choices)

        weights = {name: choice.weight for name, choice in ticked.items()}
        assert analyte_weights(analytes, names) == weights, (analytes, names)
        limits = {name: Standard.parse(each.limit) for name, each in ticked.items() if each.limit}
        assert assign_standards(parse_standards(standard), list(ticked)) == limits, standard
        again = read_choices(found(*names), analytes, standard)
        assert [choice for choice in again if choice.is_ticked] == list(ticked.values())


@pytest.mark.parametrize(
    ("text", "weights"),
    [
        ("iron, 1,1-DCE=2", {"iron": 1, "1,1-DCE": 2}),
        ("Nitrate, total = 2\r\niron=", {"Nitrate, total": 2, "iron": 1}),
        ('2" well; "x"', {'2" well': 1, '"x"': 1}),
        ("pH=7 buffer; C=C=3", {"pH=7 buffer": 1, "C=C": 3}),
        ('"Fe; total" = 2', {"Fe; total": 2}),
    ],
)
def test_lists_as_people_write_them(text, weights):
    assert analyte_weights(text, [*weights, "zinc"]) == weights


def test_commas_can_still_part_analytes_with_weights():
    assert analyte_weights("iron=2, zinc=3", ["iron", "zinc"]) == {"iron": 2, "zinc": 3}


@pytest.mark.parametrize("limit", ["5; zinc=3", "5;", "=5", "1,500", "5 mg/L"])
def test_a_bad_limit_stops_the_run_by_name_and_only_if_it_is_ticked(limit):
    iron, _ = choices = read_choices(found("iron", "zinc"), "", "")
    iron.limit = limit
    assert iron.limit_fault
    with pytest.raises(InputError, match=r"^iron: "):
        parse_standards(standard_text(choices))
    iron.is_ticked = False
    assert standard_text(choices) == ""


def test_nothing_ticked_is_not_taken_for_all():
    choices = read_choices(found("iron", "zinc"), NONE_TICKED, "")
    assert not any(choice.is_ticked for choice in choices)
    with pytest.raises(InputError, match="none is ticked"):
        analyte_weights(analytes_text(choices), ["iron", "zinc"])


@pytest.mark.parametrize("texts", [("iron; Iron", ""), ("iron=x", ""), ("", "iron=1; iron=2")])
def test_text_that_no_table_can_show_is_refused(texts):
    with pytest.raises(InputError, match="iron"):
        read_choices(found("iron", "zinc"), *texts)
