"""GPX files, read back with GDAL. The places are synthetic."""

import math

import pytest
from osgeo import gdal

from wellnet.core.errors import InputError
from wellnet.core.exports.gpx import Waypoint, gpx

BASE = Waypoint("Base", -112.9876543, 43.5, "")
WELLS = [
    Waypoint("007", -112.5, 43.1234567, "chloride; nitrate"),
    Waypoint('<MW> & "井戸"', 0.0000001, -0.00001, "</desc> ]]>"),
]


@pytest.fixture
def read_back(tmp_path):
    def read(waypoints, routes, layer):
        path = tmp_path / "crew.gpx"
        path.write_bytes(gpx("Tom & Co's <site>", waypoints, routes))
        source = gdal.OpenEx(str(path))
        return [
            (row["name"], row.GetGeometryRef().GetPoints(), row["desc"] or "")
            for row in source.GetLayerByName(layer)
        ]

    return read


def test_waypoints_come_back_as_they_were(read_back):
    assert read_back(WELLS, {}, "waypoints") == [
        (name, [(east, north)], description) for name, east, north, description in WELLS
    ]


def test_routes_keep_their_names_and_the_order_of_their_stops(read_back):
    routes = {"Round 1 & day 1": [BASE, *WELLS, BASE], "Day 2": [BASE, WELLS[1]]}
    assert read_back(WELLS, routes, "routes") == [
        (name, [stop[1:3] for stop in stops], "") for name, stops in routes.items()
    ]
    named = [name for name, _, _ in read_back(WELLS, routes, "route_points")]
    assert named == [stop.name for stops in routes.values() for stop in stops]


def test_a_character_that_xml_cannot_hold_is_marked(read_back):
    assert read_back([Waypoint("A\x00\x1b\ud800", 1, 2)], {}, "waypoints")[0][0] == "A" + "�" * 3


@pytest.mark.parametrize(("given", "written"), [(180, -180), (179.99999999, -180), (247, -113)])
def test_longitudes_are_brought_into_the_range_of_the_schema(given, written):
    assert f'lon="{written}.0000000"'.encode() in gpx("", [Waypoint("A", given, 0)], {})


@pytest.mark.parametrize("place", [(math.nan, 0), (0, math.inf), (43, -112), (350_000, 48)])
def test_a_place_that_is_not_on_earth_is_refused_by_name(place):
    with pytest.raises(InputError, match="MW-1"):
        gpx("", [], {"Day 1": [Waypoint("MW-1", *place)]})
