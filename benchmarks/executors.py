"""Whether threads and processes speed up independent runs."""

from __future__ import annotations

from concurrent.futures import Executor, ProcessPoolExecutor, ThreadPoolExecutor
from functools import partial

from wellnet import frames

from . import snake_river
from .measure import print_table, timed
from .scale import utah_wells

WORKERS = 2


def sizes(executor: Executor | None) -> None:
    wells = snake_river.layer("wells_albers")
    frames.size_curve(wells, "level_m", executor=executor, **snake_river.options())


def groups(executor: Executor | None) -> None:
    options = {"group_field": "Aquifer_Name", "effort": "quick", "progress": frames.Progress()}
    frames.reduce(utah_wells(), "level", 2300, executor=executor, **options)


def main() -> None:
    jobs = {"Snake River, 12 sizes": sizes, "Utah, 18 aquifers, quick": groups}
    with ThreadPoolExecutor(WORKERS) as threads, ProcessPoolExecutor(WORKERS) as processes:
        rows = [
            [name, *(f"{timed(partial(job, each))[1]:.1f}" for each in (None, threads, processes))]
            for name, job in jobs.items()
        ]
    print_table(f"Seconds, with {WORKERS} workers", ["Job", "Serial", "Threads", "Processes"], rows)


if __name__ == "__main__":
    main()
