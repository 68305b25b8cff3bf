"""Snake River levels: choose wells on 1985-2004, and rebuild all wells' series for 2005-2012."""

from __future__ import annotations

from functools import partial

import geopandas
import numpy as np

from support.geostat import PUBLISHED
from support.real_data import real_data
from support.records import later_years_rmse, snake_river_split
from wellnet import frames

from .measure import print_table, timed

COUNTS = (20, 60, 120)
RANDOM_SUBSETS = 20
TARGET_METRES = 0.52
DESIGNS = {
    "`hydrographs`": {"criterion": "hydrographs"},
    "Dissimilarity": {"dissimilarity_weight": 1, "accuracy_weight": 0},
    "`map` and dissimilarity": {"dissimilarity_weight": 1},
    "`map`": {},
}


def main() -> None:
    wells, readings, earlier, later = snake_river_split()
    xy = np.column_stack([wells.geometry.x, wells.geometry.y])
    reduce = partial(
        frames.reduce,
        wells,
        id_field="site_no",
        measurements=frames.Measurements(
            readings, start_date=1985, end_date=2004, period="half-year"
        ),
        targets=geopandas.read_file(
            real_data("snake_river/snake_river.gpkg"), layer="targets_albers"
        ),
        variogram=PUBLISHED,
        progress=frames.Progress(),
    )
    generator = np.random.default_rng(0)
    rows = {}
    for count in COUNTS:
        runs = [timed(partial(reduce, keep_count=count, **options)) for options in DESIGNS.values()]
        subsets = [result.wells["keep"].to_numpy() == 1 for result, _ in runs]
        subsets += [generator.permutation(len(xy)) < count for _ in range(RANDOM_SUBSETS)]
        errors = later_years_rmse(xy, earlier, later, subsets)
        rows[count] = [*errors[: len(runs)], np.median(errors[len(runs) :]), runs[0][1]]
    print_table(
        f"RMSE in metres over all later half-year medians of {len(xy)} wells; a kept well counts 0",
        ["Kept", *DESIGNS, "Random (median)", "`hydrographs` run (s)"],
        ([count, *(f"{e:.3f}" for e in row[:-1]), f"{row[-1]:.1f}"] for count, row in rows.items()),
    )
    verdict = "met" if rows[60][0] <= TARGET_METRES else "MISSED"
    print(f"\nTarget of {TARGET_METRES} m with 60 wells: {verdict}")


if __name__ == "__main__":
    main()
