"""The what-if panel in desktop QGIS: how soon the map is redrawn, and how good its network is.

Arguments, if any, are the names of the cases to run.
"""

from __future__ import annotations

import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from support.desktop import Desktop
from support.real_data import real_data

TARGET_SECONDS, TARGET_GAP = 0.3, 0.005
CHAINS, STEPS = 3, 30
LAPTOP_WINDOW = (1366, 740)


def cases() -> dict[str, tuple[str, dict[str, Any]]]:
    snake_river = {
        "INPUT": f"{real_data('snake_river/snake_river.gpkg')}|layername=wells",
        "VALUE_FIELD": "level_m",
        "KEEP_COUNT": 150,
    }
    idaho = {
        "INPUT": f"{real_data('idaho_lab/idaho_lab.gpkg')}|layername=wells",
        "ID_FIELD": "site_no",
        "MEASUREMENTS": str(real_data("idaho_lab/quality.csv")),
        "ANALYTES": "chloride; nitrate; tritium",
        "STANDARD": "chloride=250; nitrate=10; tritium=20000",
        "CUT_PERCENT": 33,
        "WELL_COST": 450,
    }
    return {"snake_river": ("reduce", snake_river), "idaho": ("review", idaho)}


def one_chain(algorithm: str, parameters: dict[str, Any], seed: int) -> dict[str, Any]:
    """Open a result and make a chain of steps, with no reset. It runs inside QGIS."""
    from qgis import utils

    from support import desktop_what_if as hand

    utils.iface.mainWindow().showNormal()
    utils.iface.mainWindow().resize(*LAPTOP_WINDOW)
    result, _ = hand.run_and_load(algorithm, **parameters)
    hand.zoom_to(result)
    started = time.perf_counter()
    panel = hand.open_panel(waits=False)
    stall = max(time.perf_counter() - started, _wait(lambda: panel.controls is not None))
    opening = time.perf_counter() - started
    hand.rest(panel)
    steps = [
        {"kind": kind, **_measure(panel, act)}
        for kind, act in _steps(panel, np.random.default_rng(seed))
    ]
    return {
        "wells": len(panel.controls.explorer.start.kept),
        "opening": opening,
        "stall": stall,
        "steps": steps,
    }


def _steps(panel: Any, rng: np.random.Generator) -> Iterator[tuple[str, Callable[[], None]]]:
    """Each one changes the map: a dropped well is pinned, and a kept one dropped."""
    from qgis.PyQt.QtCore import Qt
    from qgis.PyQt.QtTest import QTest

    from support import desktop_what_if as hand

    controls, explorer = panel.controls, panel.controls.explorer
    for step in range(STEPS):
        kind, now = ("jump", "step", "pin", "step", "drop")[step % 5], explorer.scenario
        free = ~(now.wishes.pinned | now.wishes.dropped | explorer.study.protected)
        if kind == "jump":
            # As often to a small network as to a large one, with room for the steps that follow.
            least, most = now.counts[0] + 4, now.counts[-1] - 4
            count = round(rng.uniform(least**0.5, most**0.5) ** 2)
            count += count == now.wishes.count
            yield kind, partial(hand.type_count, panel, count)
        elif kind == "step":
            key = (Qt.Key.Key_Left, Qt.Key.Key_Right)[rng.integers(2)]
            yield kind, partial(QTest.keyClick, controls.slider, key)
        else:
            wells = np.flatnonzero(free & (now.kept == (kind == "drop")))
            controls.map.select([rng.choice(wells)])
            yield kind, partial(hand.click, getattr(controls, kind))


def _measure(panel: Any, act: Callable[[], None]) -> dict[str, float]:
    from qgis import utils

    canvas, explorer = utils.iface.mapCanvas(), panel.controls.explorer
    rested = time.perf_counter() + 0.3
    _wait(lambda: time.perf_counter() > rested and not canvas.isDrawing())
    before, drawing, drawn = explorer.scenario, [], []

    def note_start() -> None:
        drawing[:] = [explorer.scenario]

    def note_end() -> None:
        if drawing and drawing[0].wishes is not before.wishes:
            canvas.viewport().repaint()
            drawn.append((time.perf_counter() - started, drawing[0].kept))

    canvas.renderStarting.connect(note_start)
    canvas.mapCanvasRefreshed.connect(note_end)
    started = time.perf_counter()
    act()
    stall = _wait(lambda: bool(drawn or explorer.refusal) and not explorer.is_busy)
    complete = time.perf_counter() - started
    if explorer.refusal:
        raise RuntimeError(explorer.refusal)
    settled = explorer.scenario.kept
    stall = max(stall, _wait(lambda: (drawn[-1][1] == settled).all()))
    canvas.renderStarting.disconnect(note_start)
    canvas.mapCanvasRefreshed.disconnect(note_end)

    (first_seconds, first), quick = drawn[0], _quick_run(explorer)
    accuracy = partial(_criterion, explorer.study)
    return {
        "drawn": first_seconds,
        "final": next(seconds for seconds, kept in drawn if (kept == settled).all()),
        "complete": complete,
        "stall": stall,
        "first_gap": accuracy(first) / accuracy(quick) - 1,
        "gap": accuracy(settled) / accuracy(quick) - 1,
        "is_corrected": float((first != settled).any()),
        "changed": int(np.sum(settled != before.kept)),
        "changed_by_quick": int(np.sum(quick != before.kept)),
    }


def _quick_run(explorer: Any) -> np.ndarray:
    """The job's own search, from scratch, with the same count, pins and drops."""
    from dataclasses import replace

    from wellnet.core.jobs.reduce import choose_network
    from wellnet.core.progress import Progress

    wishes = explorer.scenario.wishes
    study = wishes.applied_to(explorer.study)
    quick = replace(study.settings, search=replace(study.settings.search, effort="quick"))
    return choose_network(replace(study, settings=quick), wishes.count, Progress())[1].kept


def _criterion(study: Any, kept: np.ndarray) -> float:
    from wellnet.core.progress import Progress

    return study.accuracy.evaluate(kept, Progress())


def _wait(condition: Callable[[], bool]) -> float:
    """Run Qt's event loop until then, and return the longest time that it did not answer."""
    from qgis.PyQt.QtCore import QEventLoop, QTimer

    loop, timer, ticks = QEventLoop(), QTimer(), [time.perf_counter()]

    def look() -> None:
        ticks.append(time.perf_counter())
        if condition():
            loop.quit()

    timer.timeout.connect(look)
    timer.start(5)
    loop.exec()
    timer.stop()
    return float(np.diff(ticks).max())


def _print_case(name: str, chains: list[dict[str, Any]]) -> None:
    from .measure import print_table

    steps = [step for chain in chains for step in chain["steps"]]

    def of(key: str, kind: str = "") -> np.ndarray:
        return np.array([step[key] for step in steps if kind in ("", step["kind"])])

    kinds = {"step": "Slider step", "pin": "Pin", "drop": "Drop", "jump": "Jump to any size"}
    print_table(
        f"{name}: {chains[0]['wells']} wells in use, {CHAINS} chains of {STEPS} steps",
        [
            "Action",
            "Redrawn, median (s)",
            "Redrawn, worst (s)",
            "All figures, median (s)",
            "Worst gap as first drawn",
            "Worst gap once settled",
            "Wells changed, mean",
            "By a quick run",
        ],
        (
            [
                label,
                f"{np.median(of('drawn', kind)):.2f}",
                f"{of('drawn', kind).max():.2f}",
                f"{np.median(of('complete', kind)):.2f}",
                f"{of('first_gap', kind).max():.2%}",
                f"{of('gap', kind).max():.2%}",
                f"{of('changed', kind).mean():.1f}",
                f"{of('changed_by_quick', kind).mean():.1f}",
            ]
            for kind, label in kinds.items()
        ),
    )
    stall = max(of("stall").max(), *(chain["stall"] for chain in chains))
    print(
        f"\n{of('is_corrected').sum():.0f} of {len(steps)} networks were corrected after their "
        f"first drawing. The final one was on screen after {of('final').max():.2f} s at worst.\n"
        f"Opening takes {np.median([chain['opening'] for chain in chains]):.1f} s. The longest "
        f"that QGIS did not answer is {stall:.2f} s."
    )
    for what, is_met in (
        (f"Redrawn within {TARGET_SECONDS} s", of("drawn").max() <= TARGET_SECONDS),
        (f"Within {TARGET_GAP:.1%} as first drawn", of("first_gap").max() <= TARGET_GAP),
        (f"Within {TARGET_GAP:.1%} once settled", of("gap").max() <= TARGET_GAP),
    ):
        print(f"{what}: {'met' if is_met else 'MISSED'}")


def main() -> None:
    known = cases()
    with tempfile.TemporaryDirectory() as folder:
        desktop = Desktop(Path(folder))
        try:
            for name in sys.argv[1:] or known:
                algorithm, parameters = known[name]
                run = partial(desktop.call, one_chain, algorithm=algorithm, parameters=parameters)
                _print_case(name, [run(seed=seed) for seed in range(CHAINS)])
        finally:
            desktop.close()


if __name__ == "__main__":
    main()
