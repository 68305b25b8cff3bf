"""Whether the error that `densityfrequency` states is real, and how the head jobs scale."""

from __future__ import annotations

import warnings
from functools import partial

import numpy as np

from benchmarks.measure import print_table, timed
from support.known_aquifer import known_aquifer
from support.snake_river_model import error_in_2008, snake_river
from wellnet import frames
from wellnet.core.jobs.densityfrequency import balance_density_and_frequency
from wellnet.core.progress import Progress

_AQUIFERS = 10


def stated_on_snake_river() -> None:
    wells, levels, model = snake_river()
    past = levels[levels["date"].dt.year.between(1998, 2007)]
    wells["level_2007"] = wells["site_no"].map(
        past[past["date"].dt.year == 2007].groupby("site_no")["level_m"].median()
    )
    wells["some"] = wells["level_2007"].dropna().sample(40, random_state=0)
    cases = {
        "None": {},
        "2007, at 40 wells": {"value_field": "some"},
        "2007": {"value_field": "level_2007"},
        "1998 to 2007": {"measurements": past},
        "2007, paper's method": {"value_field": "level_2007", "method": "paper"},
    }
    rows = []
    for name, given in cases.items():
        for budget in (1_600, 6_000, 20_000):
            result = frames.density_frequency(
                wells, **model, **given, budget=budget, visit_cost=100
            )
            chosen = result.wells["keep"].to_numpy() == 1
            real = error_in_2008(wells, levels, chosen, result.frequency)
            design = f"{result.well_count} × {result.frequency}"
            figures = (f"{value:.3g}" for value in (result.head_misfit, result.mean_sd, real))
            rows.append([name, design, *figures, "passes" if result.checks[0].passed else "fails"])
    print_table(
        "Snake River: the error stated, and that in 2008 at the wells not chosen",
        ["Measured heads", "Wells × visits", "Misfit (m)", "Stated (m)", "Real (m)", "Check"],
        rows,
    )


def stated_on_known_aquifers() -> None:
    kinds = {
        "As assumed": {},
        "Unmodelled recharge, well and boundary": {"unmodelled": True},
        "Nearly uniform, strong seasons": {"log_variance": 0.01, "seasons": 600},
    }
    rows = []
    for kind, given in kinds.items():
        truths = [known_aquifer(seed, **given) for seed in range(_AQUIFERS)]
        for measured, method in (
            (0, "paper"),
            (0, "auto"),
            (10, "auto"),
            (30, "auto"),
            (60, "auto"),
        ):
            outcomes = []
            for truth in truths:
                settings = truth.settings(
                    measured, budget=24_000, drilling_cost=1_000, visit_cost=50, method=method
                )
                result = balance_density_and_frequency(settings, Progress())
                real = truth.real_error(result, result.best)
                stated, best = result.scores.mean_error(result.best), result.best
                outcomes.append(
                    [len(best.wells), best.frequency, real, stated, result.is_borne_out]
                )
            count, visits, real, stated, passes = np.array(outcomes).T
            ratios = real / stated
            is_off = np.maximum(ratios, 1 / ratios) > 2
            rows.append(
                [
                    kind,
                    f"{measured}" + (", paper's method" if method == "paper" else ""),
                    f"{np.median(count):.0f} × {np.median(visits):.0f}",
                    f"{np.median(real):.2f}",
                    f"{np.median(ratios):.2f} ({ratios.min():.2f} to {ratios.max():.2f})",
                    int(passes.sum()),
                    int((passes * is_off).sum()),
                ]
            )
    header = ["Truth", "Wells with a record", "Wells × visits", "Real (m)", "Real / stated"]
    print_table(
        f"{_AQUIFERS} synthetic aquifers of each kind: medians, and the range",
        [*header, "Check passes", "Passes, yet off by over 2"],
        rows,
    )


def speed_on_snake_river() -> None:
    wells, levels, model = snake_river()
    year = {"duration_days": 365, "value_field": "level_m"}
    record = {"measurements": levels, "visit_cost": 100}
    runs = [
        (frames.density_frequency, "the whole record, 400 visits", {**record, "budget": 40_000}),
        (frames.density_frequency, "the same, 4,020 visits", {**record, "budget": 402_000}),
        (frames.schedule, "20 samples, 24 steps", {**year, "sample_count": 20}),
        (frames.schedule, "1,200 samples, 12 steps", {**year, "sample_count": 1_200, "steps": 12}),
        (frames.schedule, "4,020 samples, 24 steps", {**year, "sample_count": 4_020}),
    ]
    print_table(
        "All 335 wells of Snake River, for a year",
        ["Job", "Case", "Seconds"],
        (
            [job.__name__, case, f"{timed(partial(job, wells, **model, **given))[1]:.0f}"]
            for job, case, given in runs
        ),
    )


def main() -> None:
    warnings.simplefilter("ignore", frames.WellNetNotice)
    stated_on_snake_river()
    stated_on_known_aquifers()
    speed_on_snake_river()


if __name__ == "__main__":
    main()
