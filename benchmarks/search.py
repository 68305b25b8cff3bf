"""Snake River: how near the search comes to the best known, and its time in gstat calls.

Times are those of the processor, which other programs disturb less than the clock. Give a first
and a last seed to try others than 1 to 10.
"""

from __future__ import annotations

import sys
import time
from functools import partial

import numpy as np

from wellnet import frames

from . import snake_river
from .measure import print_table, timed

BEST_KNOWN = {255: 166.1355, 150: 171.2721, 60: 215.9712}
processor_timed = partial(timed, clock=time.process_time)


def main(first_seed: int = 1, last_seed: int = 10) -> None:
    seeds = range(first_seed, last_seed + 1)
    wells, call = snake_river.layer("wells_albers"), snake_river.gstat_call_seconds()
    print(f"One gstat krige call with all {len(wells)} wells: {call:.3f} s")

    def run(count: int, **more: object) -> float:
        return frames.reduce(wells, "level_m", count, **snake_river.options(**more)).mean_variance

    rows, standard_seconds = [], []
    for count, best in BEST_KNOWN.items():
        quick, quick_seconds = processor_timed(partial(run, count, effort="quick"), repeats=5)
        variances, seconds = np.transpose(
            [processor_timed(partial(run, count, seed=s)) for s in seeds]
        )
        excess, typical = 100 * (variances / best - 1), float(np.median(seconds))
        standard_seconds.append(typical)
        rows.append(
            [
                count,
                best,
                f"{100 * (quick / best - 1):.3f}%",
                f"{quick_seconds:.2f} s, {quick_seconds / call:.1f} calls",
                f"{np.sum(excess <= 0.05)} of {len(seeds)}",
                f"{max(excess.max(), 0):.3f}%",
                f"{typical:.2f} s, {typical / call:.1f} calls",
            ]
        )
    header = ["Kept", "Best known", "Quick: above it", "Quick: time"]
    header += ["Standard: seeds within 0.05%", "Standard: worst", "Standard: time"]
    print_table("Whole runs from frames, model given (limits: 2 and 5 calls)", header, rows)

    result, seconds = processor_timed(
        lambda: frames.size_curve(wells, "level_m", **snake_river.options())
    )
    rises = int(np.sum(np.diff(result.curve["mean_var"]) > 0))
    print(
        f"\nA curve of {len(result.curve)} sizes: {seconds:.1f} s, "
        f"{seconds / np.median(standard_seconds):.1f} standard runs (limit: 6). The variance rises "
        f"{rises} times. Suggested: {result.suggested_count} wells."
    )


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
