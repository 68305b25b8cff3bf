"""Rounds against TSPLIB's known optima, and travel times on the roads of Heidelberg."""

from __future__ import annotations

from functools import partial

import geopandas
import numpy as np

from support import real_qgis
from support.real_data import real_data
from support.routing import TSPLIB_OPTIMA, points_on_roads, random_minutes, tsplib_minutes
from wellnet.core.progress import Progress
from wellnet.core.routing.local_search import good_round, round_minutes
from wellnet.core.routing.rounds import EFFORTS, shortest_round
from wellnet.frames import route, travel_times

from .measure import print_table, timed

POINTS = 300


def known_optima() -> None:
    effort, rows = EFFORTS["standard"], []
    for name, optimum in TSPLIB_OPTIMA.items():
        minutes = tsplib_minutes(name)
        kicks = effort.kicks_per_stop * len(minutes)
        order, searching = timed(partial(good_round, minutes, kicks, Progress()))
        found, seconds = timed(partial(shortest_round, minutes, effort, Progress()))
        excess = round_minutes(minutes, order) / optimum - 1
        heuristic = (f"{excess:.2%}", f"{searching:.1f}")
        whole = (f"{found.minutes:.0f}", "yes" if found.is_proved else "no", f"{seconds:.1f}")
        rows.append((name, len(minutes), optimum, *heuristic, *whole))
    header = ["Instance", "Stops", "Optimum", "Heuristic above it", "s", "route", "Proved", "s"]
    print_table("TSPLIB, standard effort", header, rows)


def large_rounds() -> None:
    rows = []
    for size in (300, 1000, 5000):
        minutes = random_minutes(size, seed=1, skew=0)
        found, seconds = timed(partial(shortest_round, minutes, EFFORTS["quick"], Progress()))
        rows.append((size, f"{found.gap:.1%}", f"{seconds:.1f}"))
    print_table("Synthetic random stops, quick effort", ["Stops", "Proved gap", "s"], rows)


def heidelberg() -> None:
    path = real_data("heidelberg/roads.gpkg")
    roads = geopandas.read_file(path)
    points = points_on_roads(roads, POINTS, seed=1)
    real_qgis.start_qgis()
    from qgis.core import QgsVectorLayer

    layer = QgsVectorLayer(points.to_json(), "points")
    parameters = {"INPUT": layer, "ID_FIELD": "name", "ROADS": str(path), "OUTPUT": "memory:"}
    _, in_qgis = timed(partial(real_qgis.run, "traveltimes", **parameters))
    options = {"id_field": "name", "progress": Progress()}
    found, on_frames = timed(partial(travel_times, points, roads=roads, **options))
    tour, touring = timed(
        partial(route, points, travel_times=found.table, effort="quick", **options)
    )
    minutes = found.table.pivot(index="from_id", columns="to_id", values="minutes").to_numpy()
    uneven = (np.abs(minutes - minutes.T) > 0.01).sum() / len(found.table)
    print_table(
        f"{POINTS} points on {len(roads):,} road lines in Heidelberg; {uneven:.0%} of the trips "
        "differ from the way back",
        ["Run", "s"],
        [
            ("traveltimes in QGIS, reading and writing included", f"{in_qgis:.1f}"),
            ("travel_times on frames", f"{on_frames:.1f}"),
            (f"route, quick effort: within {tour.gap_percent:.1f}%", f"{touring:.1f}"),
        ],
    )


def main() -> None:
    known_optima()
    large_rounds()
    heidelberg()


if __name__ == "__main__":
    main()
