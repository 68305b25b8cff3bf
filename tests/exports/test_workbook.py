"""Workbooks, read back with GDAL. The data are synthetic."""

import io
import re
import time
import zipfile
from xml.etree import ElementTree

import numpy as np
import pytest
from osgeo import gdal

from wellnet.core.errors import InputError
from wellnet.core.exports.workbook import workbook

TEXTS = [
    "007",
    "=1+1",
    "433002113021701",
    " a <b> & \"c\" 'd' ",
    "井戸 بئر 🚰",
    "two\nlines",
    "1e5",
]


@pytest.fixture
def read_back(tmp_path, monkeypatch):
    monkeypatch.setenv("OGR_XLSX_HEADERS", "FORCE")

    def read(sheets):
        path = tmp_path / "crew.xlsx"
        path.write_bytes(workbook(sheets))
        book = gdal.OpenEx(str(path))
        layers = [book.GetLayer(number) for number in range(book.GetLayerCount())]
        return {layer.GetName(): [row.items() for row in layer] for layer in layers}

    return read


def part(sheets, path):
    return ElementTree.fromstring(zipfile.ZipFile(io.BytesIO(workbook(sheets))).read(path))


def test_text_stays_text(read_back):
    rows = read_back({"Crew": {"=name": np.array(TEXTS, dtype=object)}})["Crew"]
    assert rows == [{"=name": text} for text in TEXTS]


def test_numbers_dates_and_gaps_come_back_as_they_were(read_back):
    columns = {
        "stop": np.ma.array([1, 2, 3], mask=[False, True, False]),
        "east": np.array([-112.123456789012, 1e-9, np.nan]),
        "note": np.array([None, "gate", np.nan], dtype=object),
        "boxed": np.array([np.float64(0.5), None, np.int64(2)], dtype=object),
        "last": np.array(["2020-02-29", "NaT", "1950-01-01"], dtype="datetime64[ns]"),
    }
    assert [list(row.values()) for row in read_back({"Crew": columns})["Crew"]] == [
        [1, -112.123456789012, None, 0.5, "2020/02/29"],
        [None, 1e-9, "gate", None, None],
        [3, None, None, 2, "1950/01/01"],
    ]


def test_what_excel_would_spoil_is_text(read_back):
    columns = {
        "id": np.array([12345678901234567]),
        "minutes": np.array([np.inf]),
        "drilled": np.array(["1890-05-01"], dtype="datetime64[D]"),
    }
    assert read_back({"Crew": columns})["Crew"] == [
        {"id": "12345678901234567", "minutes": "inf", "drilled": "1890-05-01"}
    ]


def test_any_text_survives_the_codes_that_excel_reads():
    """GDAL leaves _xHHHH_ as it stands, so this reads it as the standard says."""
    pieces = ["_", "x", "0041", "_x0041_", "_x005F", "\x00", "\r", "\x1b", "\uffff", "&", "é", " "]
    random = np.random.default_rng(0)
    texts = ["".join(pieces[at] for at in random.integers(12, size=5)) for _ in range(500)]
    stored = part({"Crew": {"name": np.array(texts, dtype=object)}}, "xl/sharedStrings.xml")
    read = [
        re.sub("_x([0-9A-Fa-f]{4})_", lambda code: chr(int(code[1], 16)), item[0].text)
        for item in stored
    ]
    assert read == list(dict.fromkeys(["name", *texts]))


def test_sheet_names_are_made_legal_and_kept_apart(read_back):
    legal = {
        "Round 1/2: [north]?": "Round 1 2   north",
        "'Tom's' & <co>'": "Tom's' & <co>",
        "": "Sheet",
        "History": "History (2)",
        "a" * 40: "a" * 31,
        "A" * 41: "A" * 27 + " (2)",
        "🚰" * 20: "🚰" * 15,
    }
    sheets = read_back({name: {"stop": np.array([stop])} for stop, name in enumerate(legal)})
    assert sheets == {name: [{"stop": stop}] for stop, name in enumerate(legal.values())}


def test_columns_past_z_keep_their_places(read_back):
    columns = {f"c{number}": np.array([number]) for number in range(60)}
    assert read_back({"Wide": columns})["Wide"] == [{f"c{number}": number for number in range(60)}]


def test_a_sheet_is_ready_to_print():
    sheets = {"Tom's": {"stop": np.array([1]), "name": np.array(["x" * 30]), "a" * 99: np.ones(1)}}
    sheet, styles = part(sheets, "xl/worksheets/sheet1.xml"), part(sheets, "xl/styles.xml")
    narrow, wide, wrapped = (float(column.get("width")) for column in sheet.find("{*}cols"))
    assert 4 < narrow < 10 and 30 < wide < 40 and wrapped == 60
    assert [row.get("ht") for row in sheet.find("{*}sheetData")] == ["30", None]
    assert sheet.find(".//{*}pane").get("state") == "frozen"
    assert sheet.find("{*}pageSetup").get("orientation") == "landscape"
    heading = styles.find("{*}cellXfs")[int(sheet.find(".//{*}c").get("s"))]
    assert styles.find("{*}fonts")[int(heading.get("fontId"))].find("{*}b") is not None
    assert part(sheets, "xl/workbook.xml").find(".//{*}definedName").text == "'Tom''s'!$1:$1"


def test_the_same_tables_give_the_same_bytes_on_another_day(monkeypatch):
    sheets = {"Crew": {"name": np.array(TEXTS)}, "Empty": {"name": np.array([])}}
    first, later = workbook(sheets), time.time() + 1e6
    monkeypatch.setattr(time, "time", lambda: later)
    assert workbook(sheets) == first


@pytest.mark.parametrize(
    ("column", "message"),
    [(np.zeros(1_048_576), "1,048,577 rows"), (np.array(["x" * 40_000]), "Row 2 .* 40,000 char")],
)
def test_what_a_sheet_cannot_hold_is_refused(column, message):
    with pytest.raises(InputError, match=message):
        workbook({"Crew": {"note": column}})
