"""Write the synthetic example site to resources/example. Nothing in it was ever measured.

A valley aquifer drains east. Wells crowd around an old works, whose nitrate plume is spreading,
and around a well field; farm wells are scattered, some at the end of long tracks.
"""

from __future__ import annotations

import csv
import json
import sys
from collections.abc import Iterable, Iterator
from datetime import date, timedelta
from pathlib import Path
from typing import Any

import numpy as np
from scipy.spatial.distance import cdist
from shapely.geometry import LineString, Point, Polygon, mapping
from shapely.geometry.base import BaseGeometry

SEED = 7
EPSG = 32631
ORIGIN = np.array([420_000.0, 5_330_000.0])
WORKS, WELL_FIELD, DEPOT = np.array([[-3200.0, 500.0], [3600.0, -900.0], [0.0, 0.0]])
FIRST_YEAR, YEARS = 2014, 12
NITRATE_LIMIT = 0.5

Feature = tuple[BaseGeometry, dict[str, Any]]


def make_boundary() -> Polygon:
    angle = np.linspace(0, 2 * np.pi, 72, endpoint=False)
    radius = 1 + 0.10 * np.sin(3 * angle + 1) + 0.05 * np.cos(5 * angle)
    return Polygon(np.column_stack([8000 * radius * np.cos(angle), 4800 * radius * np.sin(angle)]))


def place_wells(boundary: Polygon, rng: np.random.Generator) -> np.ndarray:
    scattered = rng.uniform((-9000, -5500), (9000, 5500), (200, 2))
    scattered = [xy for xy in scattered if boundary.buffer(-150).contains(Point(xy))][:72]
    plume = WORKS + rng.normal((500, 0), (750, 380), (38, 2))
    supply = WELL_FIELD + rng.normal(0, 420, (22, 2))
    nests = np.vstack([plume[:5], supply[:3]])
    return np.vstack([plume, supply, scattered, nests]).round()


def smooth_field(xy: np.ndarray, reach: float, rng: np.random.Generator, count: int) -> np.ndarray:
    """Draw `count` fields of unit variance, one to a column."""
    lags = cdist(xy, xy) / reach
    factor = np.linalg.cholesky((1 + lags) * np.exp(-lags) + 1e-6 * np.eye(len(xy)))
    return factor @ rng.normal(size=(len(xy), count))


def make_series(xy: np.ndarray, rng: np.random.Generator) -> dict[str, np.ndarray]:
    """Return each analyte's true values, by well and quarter."""
    years = np.arange(4 * YEARS) / 4
    wells, shape = len(xy), (len(xy), len(years))
    east, north = (xy - WORKS).T[:, :, None]
    drawdown = np.exp(-np.linalg.norm(xy - WELL_FIELD, axis=1) / 1500)[:, None]
    weather = np.cumsum(rng.normal(0, 0.13, (4, len(years))), axis=1)
    level = (
        92
        - 0.0013 * east
        + 2.2 * smooth_field(xy, 1300, rng, 1)
        + rng.normal(0, 0.15, (wells, 1))
        - drawdown * (2.5 + 0.12 * years)
        + (0.6 + 0.2 * smooth_field(xy, 2500, rng, 1)) * np.cos(2 * np.pi * (years - 0.2))
        + 0.5 * smooth_field(xy, 3000, rng, 4) @ weather
        + rng.normal(0, 0.05, shape)
    )
    plume = np.exp(-(((east - 300 - 45 * years) / (650 + 25 * years)) ** 2) - (north / 330) ** 2)
    farming = np.exp(1.3 + 1.1 * smooth_field(xy, 900, rng, 1))
    salt = 34 * np.exp(0.3 * smooth_field(xy, 1600, rng, 1))
    return {
        "level": level,
        "nitrate": (farming + 85 * plume) * rng.lognormal(0, 0.14, shape),
        "chloride": (salt + 60 * plume) * rng.lognormal(0, 0.07, shape),
    }


def as_reported(analyte: str, value: float) -> str:
    if analyte == "nitrate" and value < NITRATE_LIMIT:
        return f"<{NITRATE_LIMIT}"
    return f"{value:.2f}" if analyte == "level" else f"{value:.1f}"


def make_readings(
    names: list[str], series: dict[str, np.ndarray], rng: np.random.Generator
) -> Iterator[list[str]]:
    """Levels are read quarterly and samples taken twice a year, with late starts and gaps."""
    for well, name in enumerate(names):
        first = rng.choice([0, 12, 28, 44], p=[0.72, 0.14, 0.1, 0.04])
        diligence = rng.uniform(0.6, 0.98)
        for quarter in range(first, 4 * YEARS):
            if rng.random() > diligence:
                continue
            day = date(FIRST_YEAR + quarter // 4, 3 * (quarter % 4) + 1, 10)
            day += timedelta(days=int(rng.integers(45)))
            for analyte in series if quarter % 2 else ["level"]:
                result = as_reported(analyte, series[analyte][well, quarter])
                yield [name, str(day), analyte, result, "m" if analyte == "level" else "mg/L"]


def make_roads(xy: np.ndarray, rng: np.random.Generator) -> list[Feature]:
    """A main road, lanes off it, a one-way loop, and a track to each well that is far away."""
    x = np.arange(-8000, 8001, 500.0)
    main = np.column_stack([x, 500 * np.sin(x / 2600)])
    roads = [(main, "primary", 80, "no")]
    for junction in main[[3, 9, 16, 23, 29]]:
        for side in (1, -1):
            steps = np.column_stack([rng.normal(0, 130, 6), np.full(6, side * 450.0)])
            roads.append((np.vstack([junction, junction + steps.cumsum(0)]), "tertiary", 50, "no"))
    loop = np.vstack([main[15], [-450, 700], [450, 800], main[17]])
    roads.append((loop, "residential", 30, "yes"))
    for well in xy:
        vertices = np.vstack([road[0] for road in roads])
        distances = np.linalg.norm(vertices - well, axis=1)
        if distances.min() > 350:
            start = vertices[distances.argmin()]
            bend = (start + well) / 2 + rng.normal(0, distances.min() / 9, 2)
            roads.append((np.vstack([start, bend, well + 15]), "track", 15, "no"))
    return [
        (LineString(line), {"highway": kind, "maxspeed": speed, "oneway": oneway})
        for line, kind, speed, oneway in roads
    ]


def describe_wells(
    xy: np.ndarray, names: list[str], series: dict[str, np.ndarray], rng: np.random.Generator
) -> Iterator[Feature]:
    compliance = {*np.argsort(np.linalg.norm(xy - WORKS - (1700, 0), axis=1))[:3], 40, 45}
    for well, name in enumerate(names):
        is_dry = well in (70, 101)
        yield (
            Point(xy[well]),
            {
                "well_id": name,
                "role": "compliance" if well in compliance else "monitoring",
                "zone": "west" if xy[well, 0] < -1500 else "east" if xy[well, 0] > 2500 else "mid",
                "level_m": None if is_dry else round(series["level"][well, -1], 2),
                "error_m": float(rng.choice([0.01, 0.05, 0.3], p=[0.6, 0.3, 0.1])),
                "nitrate": as_reported("nitrate", series["nitrate"][well, -1]),
                "chloride": round(series["chloride"][well, -1], 1),
                "minutes": int(rng.choice([10, 15, 25, 40], p=[0.4, 0.3, 0.2, 0.1])),
            },
        )


def write_layer(path: Path, features: Iterable[Feature]) -> None:
    lines = []
    for shape, properties in features:
        geometry = mapping(shape)
        geometry["coordinates"] = (np.array(geometry["coordinates"]) + ORIGIN).round().tolist()
        lines.append(
            json.dumps({"type": "Feature", "properties": properties, "geometry": geometry})
        )
    header = {
        "type": "FeatureCollection",
        "description": "Synthetic data",
        "crs": {"type": "name", "properties": {"name": f"urn:ogc:def:crs:EPSG::{EPSG}"}},
    }
    path.write_text(json.dumps(header)[:-1] + ', "features": [\n' + ",\n".join(lines) + "\n]}\n")


def main(folder: Path) -> None:
    rng = np.random.default_rng(SEED)
    boundary = make_boundary()
    xy = place_wells(boundary, rng)
    names = [f"MW-{number:03}" for number in range(1, len(xy) + 1)]
    series = make_series(xy, rng)

    folder.mkdir(parents=True, exist_ok=True)
    write_layer(folder / "boundary.geojson", [(boundary, {"name": "Synthetic aquifer"})])
    write_layer(folder / "wells.geojson", describe_wells(xy, names, series, rng))
    write_layer(folder / "roads.geojson", make_roads(xy, rng))
    write_layer(folder / "depot.geojson", [(Point(DEPOT), {"name": "Depot"})])
    with (folder / "readings.csv").open("w", newline="") as file:
        writer = csv.writer(file, lineterminator="\n")
        writer.writerow(["well_id", "date", "analyte", "result", "unit"])
        writer.writerows(make_readings(names, series, rng))


if __name__ == "__main__":
    default = Path(__file__).resolve().parents[1] / "resources" / "example"
    main(Path(sys.argv[1]) if len(sys.argv) > 1 else default)
