"""Every algorithm on a busy computer, against the same with `OPENBLAS_NUM_THREADS=1`.

A process spins on every core, while two copies of QGIS take turns: one as a user has it, and one
started with that variable. Name algorithms, or "snake", to run only those. With `--unlimited`,
the first copy leaves BLAS's threads alone, which shows what the limit prevents.
"""

from __future__ import annotations

import json
import os
import statistics
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from typing import Any

from support import real_qgis
from support.example_runs import RUNS
from support.real_data import real_data

from .measure import print_table, timed

TRIES, TRIES_ON_ONE_THREAD = 6, 3
LIMIT = 1.5
# A run that is shorter is repeated within a try, or the scheduler's whims would decide.
SHORTEST_TRY = 0.5
# These two examples would take longer than all the others together.
SHORTENED = {
    "schedule": {"EFFORT": "quick", "STEPS": 12, "SAMPLE_COUNT": 6},
    "tracertest": {"CELL_SIZE": 2, "DRAWS": 2},
}
# It ends with its parent, even if that is killed.
_SPIN = "import os\nparent = os.getppid()\nwhile os.getppid() == parent: sum(range(10**5))"


def cases() -> dict[str, tuple[str, dict[str, Any]]]:
    """The first example run of each algorithm, and Snake River with a fitted variogram."""
    found: dict[str, tuple[str, dict[str, Any]]] = {}
    for name, parameters in RUNS:
        found.setdefault(name, (name, {**parameters, **SHORTENED.get(name, {})}))
    wells = f"{real_data('snake_river/snake_river.gpkg')}|layername=wells_albers"
    quick = {"INPUT": wells, "VALUE_FIELD": "level_m", "KEEP_COUNT": 150, "EFFORT": "quick"}
    return {**found, "snake": ("reduce", quick)}


def serve(is_unlimited: bool) -> None:
    """Run each case that a line of input names, so many times, and print the seconds of one."""
    application, _ = real_qgis.start_qgis()
    if is_unlimited:
        from wellnet.core import blas_threads

        blas_threads._settings = list
    known = cases()
    for line in sys.stdin:
        case, repeats = json.loads(line)
        name, parameters = known[case]
        algorithm = application.processingRegistry().algorithmById(f"wellnet:{name}")
        seconds = 0.0
        for _ in range(repeats):
            with tempfile.TemporaryDirectory() as folder:
                outputs = {
                    each.name(): f"{folder}/{each.name()}.{each.defaultFileExtension()}"
                    for each in algorithm.destinationParameterDefinitions()
                    if each.name() in ("OUTPUT", "PREDICTIONS")
                    or not each.flags() & each.Flag.FlagOptional
                }
                seconds += timed(lambda: real_qgis.run(name, **parameters, **outputs))[1]  # noqa: B023
        print(seconds / repeats, flush=True)


@contextmanager
def running(*arguments: str, **options: Any) -> Iterator[subprocess.Popen[str]]:
    with subprocess.Popen([sys.executable, *arguments], text=True, **options) as process:
        try:
            yield process
        finally:
            process.kill()


def seconds_of(worker: Any, case: str, repeats: int = 1) -> float:
    print(json.dumps([case, repeats]), file=worker.stdin, flush=True)
    return float(worker.stdout.readline())


def main(arguments: list[str]) -> None:
    flags = [each for each in arguments if each == "--unlimited"]
    chosen = [each for each in arguments if each not in flags] or list(cases())
    if unknown := set(chosen) - set(cases()):
        sys.exit(f"There is no case {', '.join(unknown)}. Choose from {', '.join(cases())}.")
    usual = {name: value for name, value in os.environ.items() if "_NUM_THREADS" not in name}
    command = ["-m", "benchmarks.busy", "--serve"]
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    rows, ratios = [], {}
    with ExitStack() as stack:
        users = stack.enter_context(running(*command, *flags, env=usual, **pipes))
        single = stack.enter_context(
            running(*command, env={**usual, "OPENBLAS_NUM_THREADS": "1"}, **pipes)
        )
        # A first run, before the load, pays for imports and sizes the tries.
        first = {case: min(seconds_of(each, case) for each in (users, single)) for case in chosen}
        for core in os.sched_getaffinity(0):
            os.sched_setaffinity(stack.enter_context(running("-c", _SPIN)).pid, {core})
        for case in chosen:
            repeats, tries, references = max(1, round(SHORTEST_TRY / 2 / first[case])), [], []
            for done in range(TRIES):
                tries.append(seconds_of(users, case, repeats))
                if done % (TRIES // TRIES_ON_ONE_THREAD) == 0:
                    references.append(seconds_of(single, case, repeats))
            reference = statistics.median(references)
            ratios[case] = max(tries) / reference
            figures = reference, statistics.median(tries), max(tries), ratios[case]
            rows.append([case, *(f"{figure:.2f}" for figure in figures)])
    header = ["Case", "One thread, median (s)", "Median (s)", f"Worst of {TRIES} (s)", "Ratio"]
    print_table(f"With a spinning process on every core (limit: {LIMIT})", header, rows)
    worst = max(ratios, key=ratios.__getitem__)
    over = sum(ratio > LIMIT for ratio in ratios.values())
    print(f"\nThe highest ratio is {ratios[worst]:.2f}, for {worst}. Over the limit: {over}.")


if __name__ == "__main__":
    if sys.argv[1:2] == ["--serve"]:
        serve("--unlimited" in sys.argv)
    else:
        main(sys.argv[1:])
