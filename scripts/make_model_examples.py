"""Write the synthetic sites for design from a groundwater model.

Run it as `python scripts/make_model_examples.py [folder]`.
"""

from __future__ import annotations

import sys
from pathlib import Path

import numpy as np
from make_example import write_layer
from shapely import affinity
from shapely.geometry import LineString, Point, Polygon, box

SEED = 1989


def scattered(area: Polygon, count: int, gap: float, rng: np.random.Generator) -> list[Point]:
    """Return random points at least `gap` from one another, and half that from the edge."""
    inner, points = area.buffer(-gap / 2), []
    while len(points) < count:
        point = Point(rng.uniform(area.bounds[:2], area.bounds[2:]).round())
        if inner.contains(point) and all(point.distance(other) >= gap for other in points):
            points.append(point)
    return points


def write_valley(folder: Path, rng: np.random.Generator) -> None:
    """An aquifer between a river and a canal, of the size and make-up in Andricevic (1989)."""
    river = [(150, 3900), (0, 2700), (200, 1400), (100, 150)]
    canal = [(4700, 3750), (4800, 2300), (4600, 1100), (4700, 0)]
    aquifer = Polygon([*river, *canal[::-1]])
    write_layer(folder / "valley_aquifer.geojson", [(aquifer, {"name": "Synthetic valley"})])
    write_layer(
        folder / "valley_heads.geojson",
        [
            (LineString(river), {"name": "River", "head_m": 104.0, "end_m": 102.5}),
            (LineString(canal), {"name": "Canal", "head_m": 110.0, "end_m": 109.0}),
        ],
    )
    write_layer(
        folder / "valley_pumping.geojson",
        [
            (Point(1500, 2850), {"name": "Supply 1", "rate_m3d": 1800}),
            (Point(3150, 1050), {"name": "Supply 2", "rate_m3d": 2400}),
        ],
    )
    write_layer(
        folder / "valley_zones.geojson",
        [
            (aquifer & box(-1, 1950, 5000, 4000), {"name": "North", "reliab_pct": 95}),
            (aquifer & box(-1, -1, 5000, 1950), {"name": "South", "reliab_pct": 80}),
        ],
    )
    plans = {"A": 7, "B": 9, "C": 12, "D": 16, "E": 24}
    wells = [
        (
            point,
            {
                "well_id": f"V{number + 1:02}",
                "status": "existing" if number < plans["A"] else "proposed",
                "plans": ";".join(plan for plan, size in plans.items() if number < size),
            },
        )
        for number, point in enumerate(scattered(aquifer, 24, 620, rng))
    ]
    write_layer(folder / "valley_wells.geojson", wells)


def write_plume(folder: Path, rng: np.random.Generator) -> None:
    """A leaking source in flow to the east, and a strip to monitor in flow to the north-east."""
    write_layer(folder / "plume_aquifer.geojson", [(box(0, 0, 600, 300), {"name": "Synthetic"})])
    write_edges(folder / "plume_heads.geojson", 600, 300, (52.0, 49.0))
    write_layer(folder / "plume_source.geojson", [(box(60, 120, 90, 180), {"conc_mgl": 10.0})])
    points = scattered(box(100, 40, 580, 260), 30, 42, rng)
    wells = [(point, {"well_id": f"P{number + 1:02}"}) for number, point in enumerate(points)]
    write_layer(folder / "plume_wells.geojson", wells)

    def turned(shape: Polygon | Point) -> Polygon | Point:
        return affinity.translate(affinity.rotate(shape, 30, origin=(0, 0)), 1000, 0)

    strip = Polygon([(0, -25), (80, -35), (200, -35), (200, 35), (80, 35), (0, 25)])
    write_layer(folder / "strip_area.geojson", [(turned(strip), {"name": "Synthetic strip"})])
    points = scattered(strip, 24, 14, rng)
    wells = [(turned(at), {"well_id": f"G{number + 1:02}"}) for number, at in enumerate(points)]
    write_layer(folder / "strip_wells.geojson", wells)


def write_tracer_field(folder: Path) -> None:
    """An injection well and a pumping well, in sand, with a lens of gravel between them."""
    lens = box(24, 18, 44, 41)
    write_layer(
        folder / "tracer_aquifer.geojson",
        [
            (box(0, 0, 60, 41) - lens, {"zone": "sand", "k_m_day": 8.0}),
            (lens, {"zone": "gravel", "k_m_day": 20.0}),
        ],
    )
    write_edges(folder / "tracer_heads.geojson", 60, 41, (20.5, 20.0))
    write_layer(
        folder / "tracer_pumping.geojson",
        [
            (Point(12, 20), {"name": "Injection", "rate_m3d": -8, "conc_mgl": 100}),
            (Point(48, 20), {"name": "Extraction", "rate_m3d": 20, "conc_mgl": None}),
        ],
    )
    sites = [
        (Point(x, y), {"site_id": f"{line}{port + 1}", "line": line})
        for line, x in zip("ABCDEFG", range(17, 45, 4))
        for port, y in enumerate(range(11, 30, 3))
    ]
    write_layer(folder / "tracer_sites.geojson", sites)


def write_edges(path: Path, length: float, width: float, heads: tuple[float, float]) -> None:
    edges = [LineString([(x, 0), (x, width)]) for x in (0, length)]
    write_layer(path, [(edge, {"head_m": head}) for edge, head in zip(edges, heads)])


def main(folder: Path) -> None:
    folder.mkdir(parents=True, exist_ok=True)
    rng = np.random.default_rng(SEED)
    write_valley(folder, rng)
    write_plume(folder, rng)
    write_tracer_field(folder)


if __name__ == "__main__":
    default = Path(__file__).resolve().parents[1] / "resources" / "example" / "models"
    main(Path(sys.argv[1]) if len(sys.argv) > 1 else default)
