"""However a table is saved, the same readings come out."""

import csv
import gzip
import io
import zipfile
from datetime import date, datetime

import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from support.tables import delimited, ods, points, readings, reasons, xls, xlsx
from wellnet.core.errors import Cancelled, InputError
from wellnet.core.progress import Progress
from wellnet.core.tables.files import opening
from wellnet.frames import import_table

HEADER = ["Well", "X", "Y", "Date", "Nitrate"]
ROWS = [
    ["007", 500100.5, 5400200, "2021-03-14", 1.234],
    ["Mühle", 500300, 5400100.25, "2021-03-15", "<0.5"],
    ["433307112300001", 500200, 5400400, "2021-03-16", 12.5],
]
TEXT = delimited([HEADER, *ROWS])
BODY = delimited(ROWS)
GERMAN = delimited([HEADER, *ROWS], ";").replace(".", ",")
TYPED = [[*row[:3], date.fromisoformat(row[3]), row[4]] for row in ROWS]
TITLED = [["Results 2021"], [], HEADER, *TYPED]
EXPECTED = [(row[0], row[3], value) for row, value in zip(ROWS, (1.234, 0.25, 12.5))]
reuses_folder = settings(suppress_health_check=[HealthCheck.function_scoped_fixture])


def zipped(**members):
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w") as archive:
        for name, text in members.items():
            archive.writestr(name, text)
    return content.getvalue()


FORMS = {
    **{
        encoding: TEXT.encode(encoding)
        for encoding in (
            "utf-8-sig",
            "utf-16",
            "utf-16-le",
            "utf-16-be",
            "utf-32",
            "cp1252",
            "cp850",
        )
    },
    "Windows line ends": TEXT.replace("\n", "\r\n") + "\x1a",
    "old Mac": TEXT.replace("\n", "\r").encode("mac_roman"),
    "tabs": delimited([HEADER, *ROWS], "\t"),
    "pipes": delimited([HEADER, *ROWS], "|"),
    "spaces": TEXT.replace(",", " "),
    "spaces and decimal commas": GERMAN.replace(";", "   "),
    "semicolons and decimal commas": GERMAN,
    "declared separator": "sep=;\n" + GERMAN,
    "padded": TEXT.replace(",", " , "),
    "all quoted": delimited([HEADER, *ROWS], quoting=csv.QUOTE_ALL),
    "whole lines quoted": "".join(f'"{line}"\n' for line in TEXT.splitlines()),
    "titles": "Nitrate in wells, by date\nPrinted:,2021-04-01,Page,1\n\n" + TEXT,
    "titles with other separators": "Site A, north; 2021, spring\n" * 5 + GERMAN,
    "comments": "# a, b, c, d, e\n" * 400 + TEXT + "# end, 3 rows\n",
    "commented header": "# made up\n# " + TEXT,
    "units row": delimited([HEADER, ["", "m", "m", "yyyy-mm-dd", "mg/l"], *ROWS]),
    "groups above": delimited([["", "Position", "", "Sample", ""], HEADER, *ROWS]),
    "two languages": delimited([HEADER, ["Brunnen", "Ost", "Nord", "Datum", "Nitrat"], *ROWS]),
    "empty rows and columns": "\n,,,,\n" + "".join(f",{row},,\n\n" for row in TEXT.splitlines()),
    "trailing separators on data": delimited([HEADER]) + BODY.replace("\n", ",\n"),
    "pasted files": delimited([HEADER, ROWS[0], HEADER, *ROWS[1:]]),
    "pasted files with columns moved": delimited(
        [HEADER, ROWS[0], *([row[0], *row[:0:-1]] for row in (HEADER, *ROWS[1:]))]
    ),
    "row numbers from R": delimited([HEADER, *([n, *row] for n, row in enumerate(ROWS, 1))]),
    "gzip": gzip.compress(TEXT.encode()),
    "zip": zipped(results=TEXT),
    "web page": "<html><table>"
    + "".join("<tr><td>" + "<td>".join(map(str, row)) for row in (HEADER, *ROWS))
    + "</table>",
    "xlsx": xlsx({"Data": TITLED}),
    "xlsx with dates from 1904": xlsx({"Data": TITLED}, from_1904=True),
    "xlsx with notes first": xlsx({"Notes": [["Key", "Meaning"]] * 9, "Empty": [], "Data": TITLED}),
    "xlsx with commas in text": xlsx({"Data": [HEADER, ROWS[0], [*ROWS[1][:4], "<0,5"], ROWS[2]]}),
    "xlsx with a sheet of wells": xlsx(
        {
            "Wells": [row[:3] for row in (HEADER, *TYPED)],
            "Results": [[row[0], *row[3:]] for row in (HEADER, *TYPED)],
        }
    ),
    "ods": ods(TITLED),
    "xls": xls([["Results 2021"], [], HEADER, *ROWS]),
}


@pytest.mark.parametrize("form", FORMS)
def test_the_form_of_a_file_does_not_change_its_readings(load, form):
    result = load(FORMS[form])
    assert readings(result) == EXPECTED
    assert points(result) == {row[0]: (row[1], row[2]) for row in ROWS}
    assert result.rejected.empty


@pytest.mark.parametrize("form", ["xlsx", "ods", "xls", "titles"])
def test_lines_are_counted_as_an_editor_shows_them(load, form):
    first = 5 if form == "titles" else 4
    assert load(FORMS[form]).measurements["line"].tolist() == [first, first + 1, first + 2]


@pytest.mark.parametrize(("name", "encoding"), [("Łódź-Śląska", "cp1250"), ("Скважина", "cp1251")])
def test_a_code_page_is_chosen_by_its_letters_and_stated(load, name, encoding):
    assert name in points(load(TEXT.replace("Mühle", name).encode(encoding)))
    assert encoding in load.notices


def test_the_user_can_set_encoding_separator_header_and_sheet(load):
    assert "Πηγή" in points(load(TEXT.replace("Mühle", "Πηγή").encode("cp1253"), encoding="cp1253"))
    assert (
        len(load("Well,X,Y,Date,Level,Unit\n" + TEXT, header_line=2, separator="comma").wells) == 3
    )
    workbook = xlsx({"2020": [HEADER, TYPED[0]], "2021": [HEADER, *TYPED[1:]]})
    assert readings(load(workbook)) == EXPECTED[1:]
    assert "Not read: sheet '2020'" in load.notices
    assert readings(load(workbook, sheet="2020")) == EXPECTED[:1]


def test_a_spreadsheet_keeps_the_time_of_day(load):
    moment = datetime(2021, 3, 14, 14, 30)
    result = load(xlsx({"Data": [HEADER, ["A", 1, 2, moment, 5]]}))
    assert result.measurements["date"][0] == moment


def test_a_table_without_a_header_keeps_its_first_row(load):
    result = load(BODY, x_field="column_2", y_field="column_3")
    assert readings(result) == EXPECTED


def test_a_stray_quote_does_not_swallow_the_next_rows(load):
    result = load(
        'Well,X,Y,Note\nA,1,2,"deep\nB,3,4,x\nC,5,6,2" pipe\nD,7,8,"two\nlines"\nE,9,9,\n'
    )
    assert list(points(result)) == list("ABCDE")
    assert result.wells["Note"][3] == "two\nlines"


@pytest.mark.parametrize("note", ["", "ok"])
def test_a_row_that_an_unquoted_comma_has_shifted_is_rejected(load, note):
    result = load(f"Well,X,Y,Level,Note\nA,1,2,3.5,\nB,3,4,3,5,{note}\nC,5,6,4.5,\n")
    assert list(points(result)) == ["A", "C"]
    assert "6 cells where the header has 5" in reasons(result)[3]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "is empty"),
        ("Well,X,Y\n", "no rows under it"),
        ("Just a sentence.\nAnd another.\n", "table.csv"),
        (bytes(range(256)) * 9, "neither text nor a spreadsheet"),
        (b"SQLite format 3\0" + bytes(99), "GeoPackage"),
        ('{"type": "FeatureCollection"}', "JSON"),
        (FORMS["xlsx"][:900], "damaged"),
        (FORMS["xls"][:600], "cannot be read"),
        (zipped(a=TEXT, b=TEXT), "archive of a, b"),
        (FORMS["utf-16"][:-1], "not valid utf-16"),
    ],
    ids=range(10),
)
def test_a_file_that_holds_no_table_is_named_for_what_it_is(load, content, message):
    with pytest.raises(InputError, match=message):
        load(content)


def test_a_missing_file_is_an_input_error(load, tmp_path):
    with pytest.raises(InputError, match="cannot be opened"):
        load(tmp_path / "absent.csv")


def test_too_many_rows_are_refused_before_they_are_read(load):
    with pytest.raises(InputError, match="the limit is 5,000,000"):
        load(b"a,b\n" * (opening.MOST_ROWS + 2))


def test_a_cancel_stops_the_import(load):
    with pytest.raises(Cancelled):
        import_table(load.file(TEXT), progress=Progress(is_cancelled=lambda: True))


CELLS = st.sampled_from(
    [*HEADER, *map(str, ROWS[1]), "", "ND", "mg/l", "1,5", '"', "#", "0", "2020", "Lat", "Lon", "<"]
)


@reuses_folder
@given(st.lists(st.lists(CELLS, max_size=6), max_size=6), st.booleans())
def test_any_jumble_gives_a_result_or_an_input_error(load, rows, has_header):
    try:
        result = load("\n".join(";".join(row) for row in [HEADER] * has_header + rows))
    except InputError as error:
        assert error.cause and error.remedy
    else:
        assert set(result.measurements["well_id"]) <= set(result.wells["well_id"])


@reuses_folder
@given(
    st.lists(st.text('ab ,;|\t"\n', max_size=6), min_size=3, max_size=3), st.sampled_from(",;\t")
)
def test_any_note_survives_quoting(load, notes, separator):
    notes = [f"a{note}b" for note in notes]
    rows = [[*row, note] for row, note in zip([HEADER, *ROWS], ["Note", *notes])]
    result = load(delimited(rows, separator))
    assert readings(result) == EXPECTED
    assert result.wells["Note"].tolist() == notes
