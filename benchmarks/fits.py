"""The processor's time for `fitvariogram` on synthetic wells, and its longest wait to cancel."""

from __future__ import annotations

import time

from wellnet import frames

from .measure import print_table
from .scale import synthetic_wells

SIZES = (300, 3_000, 25_000, 250_000)


def measure(count: int) -> list[str]:
    wells = synthetic_wells(count)
    checks, stages = [time.process_time()], []
    progress = frames.Progress(
        on_stage=lambda _: stages.append(time.process_time()),
        is_cancelled=lambda: bool(checks.append(time.process_time())),
    )
    frames.fit_variogram(wells, "level", progress=progress)
    checks.append(time.process_time())
    wait = max(later - earlier for earlier, later in zip(checks, checks[1:]))
    seconds = stages[-1] - stages[-2], checks[-1] - checks[0], wait
    return [f"{count:,}", *(f"{each:.2f}" for each in seconds)]


if __name__ == "__main__":
    header = ["Wells", "Fit and bins", "Whole run", "Longest wait to cancel"]
    print_table("Seconds", header, map(measure, SIZES))
