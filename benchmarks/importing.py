"""Time and memory to import up to a million synthetic readings, through `qgis_process`."""

from __future__ import annotations

import resource
import sys
import tempfile
from functools import partial
from pathlib import Path

import numpy as np

from .measure import print_table, timed

sys.path.insert(0, str(Path(__file__).parents[1] / "tests"))
from support.real_qgis import CommandLine, headless_environment

SIZES = (1_000, 250_000, 500_000, 1_000_000)
WELL_COUNT = 2_000
ANALYTES = ("Nitrat", "Chlorid", "Sulfat", "Eisen", "Mangan")


def write_readings(path: Path, count: int) -> None:
    """The slow case: nearly every date and result differs, and none is in its plainest form."""
    random = np.random.default_rng(0)
    places = random.uniform([400_000, 5_400_000], [500_000, 5_500_000], (WELL_COUNT, 2))
    wells = [f"GWM {at:04};{x:.2f};{y:.2f}".replace(".", ",") for at, (x, y) in enumerate(places)]
    with path.open("w", encoding="cp1252") as file:
        file.write("Synthetische Meßwerte\n\n")
        file.write("Messstelle;Rechtswert;Hochwert;Datum;Parameter;Messwert;Einheit\n")
        for start in range(0, count, 10_000):
            size = min(10_000, count - start)
            minutes = random.integers(0, 30 * 525_600, size).astype("timedelta64[m]")
            moments = (np.datetime64("1990-01-01") + minutes).tolist()
            values = random.lognormal(2, 1.5, size)
            for row, (moment, value) in enumerate(zip(moments, values), start):
                result = "< 0,5" if value < 0.5 else f"{value:.5f}".replace(".", ",")
                analyte = ANALYTES[row // WELL_COUNT % len(ANALYTES)]
                unit = "µg/l" if row % 13 == 0 else "mg/l"
                file.write(f"{wells[row % WELL_COUNT]};{moment:%d.%m.%Y %H:%M};")
                file.write(f"{analyte};{result};{unit}\n")


def main() -> None:
    rows = []
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        qgis_process = CommandLine(headless_environment(folder))
        for count in SIZES:
            write_readings(folder / "readings.csv", count)
            outputs = {key: folder / f"{key}{count}.gpkg" for key in ("OUTPUT", "MEASUREMENTS")}
            run = partial(qgis_process.run, INPUT=folder / "readings.csv", CRS="EPSG:25832")
            results, seconds = timed(partial(run, "wellnet:import", **outputs))
            if results["MEASUREMENT_COUNT"] != count:
                raise SystemExit(
                    f"{results['MEASUREMENT_COUNT']} of {count} readings came through."
                )
            # The largest child so far, which is the last one as the sizes rise.
            megabytes = resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss / 1024
            rows.append((count, seconds, megabytes))
    start_up = rows[0][1]
    print_table(
        "Import from CSV to GeoPackage, with the start of QGIS",
        ["Readings", "Seconds", "µs for each reading, after start-up", "Peak memory (MB)"],
        [
            (
                f"{count:,}",
                f"{seconds:.1f}",
                f"{1e6 * (seconds - start_up) / count:.0f}" if count > SIZES[0] else "–",
                f"{megabytes:,.0f}",
            )
            for count, seconds, megabytes in rows
        ],
    )


if __name__ == "__main__":
    main()
