"""The fastest ways between places, over roads and the last stretch off them."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

import numpy as np
from scipy.sparse.csgraph import dijkstra
from scipy.spatial import cKDTree

from ..arrays import Floats, Ints
from ..errors import InputError, name_some
from ..progress import Progress
from ..space.shapes import Shapes
from .road_graph import Links, RoadGraph, both_ways
from .road_lines import RoadLines, Snaps, road_lines
from .road_tags import read_road_rules
from .settings import TravelSettings, driving_minutes

_NODES_AT_ONCE = 500_000
_CROSS_COUNTRY_NEIGHBOURS = 12
_NOTABLE_METRES = 100.0
_LEAST_CONNECTED_SHARE = 0.8
_RIVAL_SHARE = 0.1
_DECIMALS = 8


class RoadNetwork:
    """Places joined to a road layer. `off_road` is each one's distance from a connected road."""

    def __init__(
        self,
        roads: Shapes,
        xy: Floats,
        names: Sequence[str],
        settings: TravelSettings,
        progress: Progress,
    ) -> None:
        rules = read_road_rules(roads.table, settings, progress)
        lines = road_lines(roads, rules.forward | rules.backward, progress)
        progress.advance(0.3)
        plain = RoadGraph(lines, rules, settings.join_tolerance, np.empty(0, dtype=np.intp))
        progress.advance(0.5)
        # Wells of one nest share their last stretch.
        places, place_of = np.unique(xy, axis=0, return_inverse=True)
        place_of = place_of.ravel()
        snaps, detached = _snap(lines, plain.segment_networks(), places, roads.table.name, progress)
        progress.advance(0.8)
        lines, points = lines.split_at(snaps)
        self._graph = RoadGraph(lines, rules, settings.join_tolerance, points)

        nodes = len(self._graph.xy) + np.arange(len(places))
        near = snaps.distance <= settings.max_off_road
        stretch = driving_minutes(snaps.distance[near], settings.off_road_speed)
        self._graph.extend(
            places,
            both_ways(nodes[near], self._graph.node_of_point[points[near]], stretch),
            _cross_country(places[near], nodes[near], snaps.distance[near], settings),
        )
        self._nodes = nodes[place_of]
        self.off_road = snaps.distance[place_of]
        self.is_reachable = near[place_of]
        cut_off = np.flatnonzero(detached[place_of] & self.is_reachable)
        if len(cut_off):
            listed = name_some(f"{names[at]} ({self.off_road[at]:,.0f} m)" for at in cut_off)
            progress.notice(
                "The nearest road cannot be driven to and back from the others, so these are "
                f"reached off-road from a connected one: {listed}."
            )

    def minutes(self, progress: Progress) -> Floats:
        """From each place (rows) to each (columns); infinite where there is no way."""
        sources, source_of = np.unique(self._nodes, return_inverse=True)
        minutes = np.empty((len(sources), len(self._nodes)))
        for chunk in self._chunks(len(sources), progress):
            minutes[chunk] = dijkstra(self._graph.matrix, indices=sources[chunk])[:, self._nodes]
        # Rounding makes the two ways along a two-way road equal, whatever the order of adding.
        return minutes.round(_DECIMALS)[source_of]

    def paths(self, origins: Ints, destinations: Ints, progress: Progress) -> list[Floats | None]:
        """The coordinates of the fastest way for each pair of places; None where there is none."""
        paths: list[Floats | None] = []
        for chunk in self._chunks(len(origins), progress):
            starts, ends = self._nodes[origins[chunk]], self._nodes[destinations[chunk]]
            _, trees = dijkstra(self._graph.matrix, indices=starts, return_predecessors=True)
            for start, end, previous in zip(starts, ends, trees):
                nodes = [end]
                while previous[nodes[-1]] >= 0:
                    nodes.append(previous[nodes[-1]])
                paths.append(self._graph.trace(nodes[::-1]) if nodes[-1] == start else None)
        return paths

    def _chunks(self, count: int, progress: Progress) -> Iterator[slice]:
        step = max(1, _NODES_AT_ONCE // len(self._graph.xy))
        for start in range(0, count, step):
            progress.advance(start / count)
            yield slice(start, start + step)


def _snap(
    lines: RoadLines, network: Ints, places: Floats, name: str, progress: Progress
) -> tuple[Snaps, np.ndarray]:
    """Snap to the main network, and say which places have a detached road much nearer."""
    lengths = np.bincount(network + 1, lines.segment_lengths)
    connected = lengths[1:]
    if not connected.any():
        raise InputError(
            f"No road of {name} can be driven there and back.",
            "Check the one-way field, and that the lines share vertices where they meet.",
        )
    nearest = lines.snap(places, np.flatnonzero(lines.is_segment), progress)
    # Among the large networks (two islands, say) the main one is where most places are.
    votes = np.bincount(network[nearest.segment] + 1, minlength=len(lengths))[1:]
    is_large = connected >= _RIVAL_SHARE * connected.max()
    main = np.lexsort((connected, votes * is_large))[-1]
    share = connected[main] / lengths.sum()
    if share < _LEAST_CONNECTED_SHARE:
        progress.notice(
            f"Only {share:.0%} of the length of {name} is connected to the roads that are used. "
            "Lines join only at shared vertices: set a joining tolerance, or run 'Split with "
            "lines' on the layer."
        )
    snaps = lines.snap(places, np.flatnonzero(network == main), progress)
    return snaps, snaps.distance > nearest.distance + _NOTABLE_METRES


def _cross_country(xy: Floats, nodes: Ints, off_road: Floats, settings: TravelSettings) -> Links:
    """Link each place straight to the neighbours that are nearer to it than a road is."""
    count = min(_CROSS_COUNTRY_NEIGHBOURS, len(xy) - 1)
    if count < 1:
        return both_ways(nodes[:0], nodes[:0], off_road[:0])
    metres, neighbours = cKDTree(xy).query(xy, range(2, count + 2))
    nearer = metres < off_road[:, None]
    minutes = driving_minutes(metres[nearer], settings.off_road_speed)
    return both_ways(nodes[np.nonzero(nearer)[0]], nodes[neighbours[nearer]], minutes)
