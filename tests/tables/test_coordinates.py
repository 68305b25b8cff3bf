import pytest
from hypothesis import given
from hypothesis import strategies as st

from support.tables import delimited, points, reasons
from wellnet.core.errors import InputError
from wellnet.core.tables.importing.angles import split_angle

DEGREES = [(-112.51, 43.5), (-112.62, 43.61), (-112.73, 43.55), (-112.55, 43.72), (-112.6, 43.4)]
GRID = [(206897, 530453), (206856, 530604), (206979, 530223), (207000, 530232), (207034, 530266)]


def wells(header, places):
    return delimited([["Well", *header], *([f"W{n}", *place] for n, place in enumerate(places))])


def swapped(places):
    return [place[::-1] for place in places]


@given(
    st.integers(0, 179),
    st.integers(0, 59),
    st.integers(0, 599),
    st.sampled_from(
        ["{}°{}'{}\"", "{}º {}′ {}″ ", "{} {} {} ", "{}:{}:{}", "{}-{}-{}", "{}d{}m{}s "]
    ),
    st.sampled_from([("", "E", 1), ("", "W", -1), ("S ", "", -1), ("-", "", -1), ("", "", 1)]),
)
def test_degrees_minutes_and_seconds_read_back(degrees, minutes, tenths, form, side):
    before, after, sign = side
    angle = split_angle(before + form.format(degrees, minutes, tenths / 10) + after)
    assert angle.degrees == pytest.approx(sign * (degrees + minutes / 60 + tenths / 36000))


@pytest.mark.parametrize(
    "table",
    [
        "Well;Lat;Lon\nA;43°30'36\"N;112°15'00\"W",
        "Well;Lat;Lon\nA;N 43 30,6;W 112 15,0",
        "Well;Lat;Lon\nA;43.51N;112.25W",
        "Well;Lat;Lon\nA;43,510;-112,250",
        "Well;X;Y\nA;433036N;1121500W",
        "Pozo;Latitud;Longitud\nA;43°30'36\"N;112°15'O",
        "Well;Latitude (N);Longitude (W)\nA;43.51;112.25",
        "site_no;lat_va;long_va\nA;433036;1121500",
        "Well;Lat deg;Lat min;Lat sec;Lon deg;Lon min;Lon sec\nA;43;30;36;-112;15;0",
        "Well;WKT\nA;POINT (-112.250001 43.510001)",
        "Well;Coordinates\nA;43.51, -112.25",
    ],
)
def test_angles_are_read_in_any_form(load, table):
    result = load(table)
    assert points(result)["A"] == pytest.approx((-112.25, 43.51))
    assert result.wells.crs == "EPSG:4326"


def test_a_letter_that_is_east_in_one_language_and_west_in_another_is_asked_about(load):
    with pytest.raises(InputError, match=r"east .* or west"):
        load("Well;Latitude;Longitude\nA;48°N;2°30'O")
    assert points(load("Brunnen;Breite;Länge\nA;48°N;2°30'O"))["A"] == (2.5, 48)


@pytest.mark.parametrize(
    ("header", "places", "crs"),
    [
        (("Longitude", "Latitude"), DEGREES, "EPSG:4326"),
        (("X", "Y"), [(x + 1e-5, y) for x, y in DEGREES], "EPSG:4326"),
        (("X", "Y"), [(10, 20), (35.5, 60.25), (80, 5)], None),
        (("X", "Y"), GRID, None),
        (("Longitude", "Latitude"), GRID, None),
        (("X_RD", "Y_RD"), GRID, "EPSG:28992"),
        (("X (EPSG:28992)", "Y"), GRID, "EPSG:28992"),
        (("alpha", "beta"), GRID, None),
    ],
)
def test_a_missing_crs_is_settled_only_on_evidence_and_stated(load, header, places, crs):
    result = load(wells(header, places))
    assert result.wells.crs == crs
    assert list(points(result).values()) == places
    assert "No CRS was given" in load.notices


def test_a_site_grid_can_borrow_a_metric_crs(load):
    places = [(100, 200), (350, 600), (800, 50)]
    assert list(points(load(wells(("X", "Y"), places), crs=25832)).values()) == places
    assert "site grid" in load.notices


def test_feet_without_a_crs_become_metres(load):
    assert points(load(wells(("X (ft)", "Y (ft)"), [(1000, 2000)])))["W0"] == (304.8, 609.6)


def test_the_crs_chooses_between_degrees_and_a_grid(load):
    table = wells(("X", "Y", "Lon", "Lat"), [(*a, *b) for a, b in zip(GRID, DEGREES)])
    assert points(load(table))["W0"] == DEGREES[0]
    assert points(load(table, crs=28992))["W0"] == GRID[0]


@pytest.mark.parametrize(
    ("header", "places", "crs"), [(("Lon", "Lat"), DEGREES, None), (("X", "Y"), GRID, 28992)]
)
def test_swapped_columns_are_put_right_with_a_notice(load, header, places, crs):
    assert list(points(load(wells(header, swapped(places)), crs=crs)).values()) == places
    assert "swapped" in load.notices


@pytest.mark.parametrize(
    ("place", "reason"),
    [
        ((43.5, -112.5), "swapped"),
        ((0, 0), "unknown location"),
        ((112.5, 43.5), "wrong sign"),
        ((-112.5, 435.1), "out of range"),
        (("", ""), "no coordinates"),
        (("here", 43.5), "'here' is not a number"),
    ],
)
def test_a_row_in_an_impossible_place_is_rejected(load, place, reason):
    result = load(wells(("Lon", "Lat"), [*DEGREES, place]))
    assert list(points(result).values()) == DEGREES
    assert reason in reasons(result)[7]


def test_a_distant_well_is_kept_with_a_notice(load):
    assert len(load(wells(("X", "Y"), [*GRID, (260000, 590000)])).wells) == 6
    assert "(260000, 590000)" in load.notices


@pytest.mark.parametrize(
    ("header", "places", "crs", "message"),
    [
        (("X", "Y"), GRID, 4326, "out of range for EPSG:4326"),
        (("X", "Y"), GRID, 25832, "out of range for EPSG:25832"),
        (("Lon", "Lat"), DEGREES, 28992, "hold degrees"),
        (("X", "Y"), GRID, "EPSG:0", "not a known CRS"),
        (("Lon", "Lat"), [("(112.5)", 43.5)], None, r"'\(112.5\)' is not a number"),
    ],
)
def test_coordinates_that_do_not_fit_are_refused(load, header, places, crs, message):
    with pytest.raises(InputError, match=message):
        load(wells(header, places), crs=crs)
