"""At 60 km/h a kilometre is a minute; off the road, at 6 km/h, it is ten."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.sparse.csgraph import floyd_warshall
from shapely.geometry import LineString, MultiLineString, Point

from support.routing import roads_of, wells_at
from wellnet.core.errors import InputError
from wellnet.core.progress import Progress
from wellnet.core.routing.settings import TravelSettings
from wellnet.core.routing.times import find_travel_times
from wellnet.core.space.shapes import Shapes
from wellnet.core.tables.table import Table

STREET = [(0, 0), (4000, 0)]
LOOP = [(0, 0), (1000, 0), (1000, 1000), (0, 1000), (0, 0)]


def travel(xy, roads, **settings):
    progress = Progress()
    settings = TravelSettings(roads=roads, **{"speed": 60, "off_road_speed": 6, **settings})
    return find_travel_times(wells_at(xy), settings, progress), " ".join(progress.notices)


def test_wells_join_the_road_at_its_nearest_point():
    times, _ = travel([(1000, 100), (3500, -200)], roads_of(STREET))
    assert times.minutes == pytest.approx(np.array([[0, 5.5], [5.5, 0]]))
    assert list(times.line(0, 1).coords) == [(1000, 100), (1000, 0), (3500, 0), (3500, -200)]


@pytest.mark.parametrize(
    ("tags", "there", "back"),
    [
        ({"oneway": ["yes"]}, 0.5, 3.5),
        ({"ONEWAY": [True]}, 0.5, 3.5),
        ({"oneway": [-1]}, 3.5, 0.5),
        ({"oneway": ["no"]}, 0.5, 0.5),
        ({"oneway": [None], "junction": ["roundabout"]}, 0.5, 3.5),
        ({"oneway": ["no"], "highway": ["motorway"]}, 0.5, 0.5),
        ({"highway": ["motorway"]}, 0.5, 3.5),
        ({"other_tags": ['"lanes"=>"2","oneway"=>"-1","maxspeed"=>"30"']}, 7, 1),
    ],
)
def test_one_way_tags_are_understood(tags, there, back):
    times, _ = travel([(200, 0), (700, 0)], roads_of(LOOP, **tags))
    assert [times.minutes[0, 1], times.minutes[1, 0]] == pytest.approx([there, back])


def test_geofabrik_letters_are_understood():
    roads = roads_of(LOOP, [(0, 0), (-9, 0)], oneway=["T", "B"])
    assert travel([(200, 0), (700, 0)], roads)[0].minutes[0, 1] == pytest.approx(3.5)


def test_an_unknown_direction_is_named():
    times, notices = travel([(200, 0), (700, 0)], roads_of(LOOP, way=["up"]), one_way_field="way")
    assert times.minutes[1, 0] == pytest.approx(0.5)
    assert "'up'" in notices


def test_tags_can_be_ignored():
    roads = roads_of(LOOP, oneway=["yes"], maxspeed=["10"])
    assert travel([(200, 0), (700, 0)], roads, osm_tags=False)[0].minutes[1, 0] == 0.5


@pytest.mark.parametrize(
    ("cell", "minutes"),
    [(30, 8), ("120", 2), ("7,5", 32), ("30 mph", 4.971), ("walk", 40), ("RO:urban", 4.8)],
)
def test_speeds_are_read_from_text(cell, minutes):
    times, _ = travel(STREET, roads_of(STREET, maxspeed=[cell]))
    assert times.minutes[0, 1] == pytest.approx(minutes, rel=1e-4)


@pytest.mark.parametrize("cell", [None, 0, -5, "variable"])
def test_a_road_without_a_usable_speed_gets_the_default_and_a_notice(cell):
    times, notices = travel(STREET, roads_of(STREET, maxspeed=[cell]))
    assert times.minutes[0, 1] == pytest.approx(4)
    assert "60 km/h" in notices


def test_a_speed_field_without_speeds_is_refused():
    with pytest.raises(InputError, match="'name' holds no speed"):
        travel(STREET, roads_of(STREET, name=["High Street"]), speed_field="name")


def test_of_parallel_roads_the_faster_is_taken_and_drawn():
    bypass = [(0, 0), (2000, 1500), (4000, 0)]
    times, _ = travel(STREET, roads_of(STREET, bypass, maxspeed=[30, 100]))
    assert times.minutes[0, 1] == pytest.approx(3)
    assert times.line(1, 0).equals(LineString(bypass))


def test_footpaths_are_left_out():
    roads = roads_of(LOOP, [(0, 0), (1000, 1000)], highway=["residential", "footway"])
    times, notices = travel([(0, 0), (1000, 1000)], roads)
    assert times.minutes[0, 1] == pytest.approx(2)
    assert "footway" in notices


def test_lines_join_at_a_shared_vertex_but_not_under_a_bridge():
    side = [(2000, -1000), (2000, 0), (2000, 1000), (4000, 1000), (4000, 0)]
    wells = [(0, 0), (2000, -1000)]
    junction = roads_of([(0, 0), (2000, 0), (4000, 0)], side)
    assert travel(wells, junction)[0].minutes[0, 1] == pytest.approx(3)
    assert travel(wells, roads_of(STREET, side))[0].minutes[0, 1] == pytest.approx(9)


def test_a_well_on_a_detached_road_is_named_and_a_tolerance_joins_it():
    roads, wells = roads_of(STREET, [(4002, 0), (4300, 0)]), [(0, 0), (4300, 0)]
    times, notices = travel(wells, roads)
    assert times.minutes[0, 1] == pytest.approx(7)
    assert "B (300 m)" in notices
    times, notices = travel(wells, roads, join_tolerance=3)
    assert times.minutes[0, 1] == pytest.approx(4.3)
    assert "cut off" not in notices


def test_a_one_way_dead_end_is_not_snapped_to():
    roads = roads_of(STREET, [(4000, 0), (4000, 500)], oneway=["no", "yes"])
    times, _ = travel([(0, 0), (4000, 500)], roads)
    assert times.minutes == pytest.approx(np.array([[0, 9], [9, 0]]))


def test_the_island_with_the_wells_is_used_though_another_is_larger():
    roads = roads_of(STREET, [(0, 50_000), (20_000, 50_000)])
    assert travel(STREET, roads)[0].minutes[0, 1] == pytest.approx(4)


def test_neighbours_far_from_the_road_are_reached_across_country():
    times, _ = travel([(1000, 3000), (1000, 3000), (1100, 3000), (0, 0)], roads_of(STREET))
    assert times.minutes[0] == pytest.approx([0, 0, 1, 31])


def test_a_well_too_far_from_a_road_is_named():
    times, _ = travel([(0, 0), (4000, 0), (2000, 900)], roads_of(STREET), max_off_road=500)
    assert times.unreachable() == ["C (900 m)"]
    with pytest.raises(InputError, match=r"C \(900 m\)"):
        times.require_reachable()


def test_multipart_lines_are_used_and_other_shapes_named():
    shapes = [MultiLineString([STREET, [(4000, 0), (4000, 1000)]]), Point(1, 1), None]
    times, notices = travel([(0, 0), (4000, 1000)], Shapes(shapes, Table("the roads", {}, 3)))
    assert times.minutes[0, 1] == pytest.approx(5)
    assert "row 2" in notices


@pytest.mark.parametrize(
    ("roads", "cause"),
    [(roads_of(), "no line"), (roads_of(STREET, oneway=["yes"]), "there and back")],
)
def test_roads_that_cannot_be_driven_are_refused(roads, cause):
    with pytest.raises(InputError, match=cause):
        travel(STREET, roads)


@given(st.integers(0, 10**6))
def test_a_random_street_grid_matches_floyd_warshall(seed):
    generator, side = np.random.default_rng(seed), 5
    corners = np.arange(side * side).reshape(side, side)
    xy = 1000.0 * np.column_stack(np.divmod(corners.ravel(), side))
    streets = [*corners, *corners.T]
    speeds = generator.uniform(20, 100, len(streets))
    # The outer streets are two-way, so that every corner can be reached.
    ways = [0 if at % side in (0, side - 1) else generator.integers(-1, 2) for at in range(10)]
    direct = np.zeros((side * side,) * 2)
    for street, speed, way in zip(streets, speeds, ways):
        direct[street[:-1], street[1:]] = 60 / speed * (way >= 0)
        direct[street[1:], street[:-1]] = 60 / speed * (way <= 0)
    roads = roads_of(*(xy[s] for s in streets), maxspeed=speeds.tolist(), oneway=ways)
    chosen = generator.choice(side * side, 6)
    times, _ = travel(xy[chosen], roads)
    assert times.minutes == pytest.approx(floyd_warshall(direct)[np.ix_(chosen, chosen)], abs=1e-6)


def test_without_roads_times_follow_straight_lines():
    times, notices = travel([(0, 0), (3000, 4000)], None, detour_factor=1.4, base=np.zeros(2))
    assert times.minutes[1] == pytest.approx([7, 0, 7])
    assert "straight lines" in notices


@pytest.mark.parametrize(
    "settings",
    [
        {"speed": 0},
        {"off_road_speed": float("nan")},
        {"detour_factor": 0.9},
        {"join_tolerance": -1},
        {"base": np.zeros(2), "base_id": "A"},
        {"speed_field": "kmh"},
    ],
)
def test_impossible_settings_are_refused(settings):
    with pytest.raises(InputError):
        TravelSettings(**settings)


def test_too_many_wells_are_refused():
    with pytest.raises(InputError, match="limit is 5,000"):
        travel(np.zeros((5001, 2)), None)
