"""The groundwater model against closed forms, and the speed and quality of the designs on it."""

from __future__ import annotations

from dataclasses import replace
from unittest import mock

import numpy as np
from scipy.spatial.distance import cdist
from shapely.geometry import Point, box

from benchmarks.measure import print_table, timed
from support import groundwater_solutions as solutions
from support import tracer_boundary
from support.groundwater import pumping, shapes, strip, wells
from support.random_plumes import grid_samples, simulated_indices
from wellnet.core.groundwater.filtering import choosing
from wellnet.core.groundwater.filtering.density_settings import DensityFrequencySettings
from wellnet.core.groundwater.filtering.schedule_settings import ScheduleSettings
from wellnet.core.groundwater.spectral.settings import GridSpacingSettings
from wellnet.core.groundwater.tracer.settings import TracerTestSettings
from wellnet.core.jobs.densityfrequency import balance_density_and_frequency
from wellnet.core.jobs.gridspacing import space_grid
from wellnet.core.jobs.schedule import plan_schedule
from wellnet.core.jobs.tracertest import design_tracer_test
from wellnet.core.progress import Progress

Row = tuple[str, str, str, str]


def accuracy() -> None:
    cases = {
        "Theis": (solutions.theis_error, (80, 40, 20)),
        "Ogata–Banks": (solutions.ogata_banks_error, (4, 2, 1)),
        "Gaussian pulse along the grid": (
            lambda h: solutions.gaussian_pulse_error(h, 0),
            (4, 2, 1),
        ),
        "Gaussian pulse at 20°": (lambda h: solutions.gaussian_pulse_error(h, 20), (4, 2, 1)),
        "Gaussian pulse at 45°": (lambda h: solutions.gaussian_pulse_error(h, 45), (4, 2, 1)),
    }
    print_table(
        "Worst error as a share of the peak, as the cells are halved",
        ["Solution", "Cells (m)", "Coarse", "Half", "Quarter"],
        (
            [name, ", ".join(map(str, sizes)), *(f"{error(size):.2%}" for size in sizes)]
            for name, (error, sizes) in cases.items()
        ),
    )


def grid_against_simulation() -> None:
    size = (100, 60, 10)
    site = GridSpacingSettings(None, shapes([box(0, 0, 100, 60)]), 90, 10, 24, measurement_error=0)
    scattered = np.random.default_rng(0).uniform((0, 0), size[:2], (24, 2))
    existing = replace(site, well_count=None, wells=wells(scattered))
    rows, choices = [], []
    for width, height in ((30, 5), (5, 1.5)):
        source = {"source_width": width, "source_height": height}
        indices = []
        choices.append(space_grid(replace(site, **source), Progress()).counts.astype(int))
        grids = list(dict.fromkeys([(6, 4), (4, 6), (3, 8), tuple(choices[-1][:2].tolist())]))
        for method in ("adjoint", "paper"):
            table = space_grid(replace(site, method=method, **source), Progress()).indices
            rated = space_grid(replace(existing, method=method, **source), Progress())
            indices.append([*(table[a - 1, b - 1, -1] for a, b in grids), rated.error_index])
        networks = [grid_samples(size, *grid) for grid in grids]
        networks.append((scattered, np.asarray(rated.columns["area_m2"]) / 6000))
        indices.append(
            simulated_indices(size, (width, height), (3, 3, 0.3), (1, 1, 0.2), networks, 5, 200)
        )
        names = [*(f"{a} × {b}" for a, b in grids), "24 at random"]
        rows += [
            [f"{width} × {height}", name, *(f"{value:.3g}%" for value in values)]
            for name, *values in zip(names, *indices)
        ]
    print_table(
        "The error index of a grid", ["Source (m)", "Wells", "Adjoint", "Paper", "Simulated"], rows
    )
    print("\nChosen for each source:", "; ".join("{:g} × {:g}".format(*one) for one in choices))


def tracer_at_fixed_heads() -> None:
    result = design_tracer_test(tracer_boundary.SETTINGS, Progress())
    aquifer, xy = result.model.aquifer, result.sites.xy[result.chosen]
    gaps = cdist(xy, aquifer.mesh.centres[aquifer.has_fixed_head]).min(axis=1)
    print_table(
        "A tracer test that reaches the fixed heads",
        ["Samplers", "Cells from a fixed head", "Information", "On finer cells", "Failed checks"],
        [
            [
                len(xy),
                ", ".join(f"{gap / aquifer.mesh.cell_size:.0f}" for gap in sorted(gaps)),
                f"{result.information:,.0f}",
                f"{tracer_boundary.information_on_finer_cells(result):,.0f}",
                "; ".join(check.name for check in result.checks if not check.passed),
            ]
        ],
    )


def rounds_against_single_samples() -> None:
    candidates = wells(np.random.default_rng(1).uniform((20, 10), (580, 365), (60, 2)))
    source = {"fixed_concentrations": shapes([Point(100, 190)], c=[1]), "concentration_field": "c"}
    layers = strip(600, 375, 30, (52, 49), conductivity=25, storativity=0.2, **source)
    rows = []
    for variable, days in (("head", 2), ("head", 100), ("concentration", 720)):
        for count in (15, 100):
            settings = ScheduleSettings(candidates, layers, count, days, variable, steps=12)
            singly = plan_schedule(settings, Progress()).mean_variance
            with mock.patch.object(choosing, "MOST_SINGLE_SAMPLES", 0):
                by_rounds = plan_schedule(settings, Progress()).mean_variance
            rows.append([variable, days, count, f"{by_rounds / singly - 1:+.1%}"])
    print_table(
        "A schedule chosen by rounds, against one chosen sample by sample",
        ["Variable", "Days", "Samples", "Mean variance"],
        rows,
    )


def schedule() -> Row:
    candidates = wells(np.random.default_rng(1).uniform((20, 10), (580, 365), (50, 2)))
    layers = strip(600, 375, 15, (52, 49), conductivity=25, **pumping((450, 200, 100, 0)))
    settings = ScheduleSettings(candidates, layers, 20, 720, "concentration", steps=48)
    result, seconds = timed(lambda: plan_schedule(settings, Progress()))
    size = f"20 samples, 50 wells, 48 steps, {result.model.aquifer.mesh.size:,} cells"
    outcome = f"variance {result.mean_variance_unsampled:.3f} to {result.mean_variance:.3f}"
    return "schedule", size, f"{seconds:.1f}", outcome


def density_frequency() -> Row:
    candidates = wells(np.random.default_rng(2).uniform((300, 100), (4500, 2900), (50, 2)))
    supply = pumping((1500, 2200, 1800, 0), (3100, 900, 2400, 0))
    layers = strip(4800, 3000, 120, (104, 110), thickness=70, storativity=0.02, **supply)
    settings = DensityFrequencySettings(
        candidates,
        layers,
        budget=80_000,
        drilling_cost=5_000,
        visit_cost=60,
        years=3,
        correlation_length=120,
    )
    result, seconds = timed(lambda: balance_density_and_frequency(settings, Progress()))
    size = f"50 wells, 6 frequencies, {result.model.aquifer.mesh.size:,} cells"
    outcome = f"{result.visited_count} runs for {result.alternative_count} alternatives"
    return "densityfrequency", size, f"{seconds:.1f}", outcome


def grid_spacing() -> Row:
    area = shapes([box(0, 0, 100, 60)])
    settings = GridSpacingSettings(
        None, area, 90, 30, well_count=240, levels=10, correlation_length=2, correlation_vertical=2
    )
    result, seconds = timed(lambda: space_grid(settings, Progress()))
    outcome = "spacing " + " × ".join(f"{spacing:.3g}" for spacing in result.spacing) + " m"
    return "gridspacing", "240 wells, up to 10 levels", f"{seconds:.1f}", outcome


def tracer_test(criterion: str) -> Row:
    doublet = pumping((12, 20, -8, 100), (48, 20, 20, 0))
    layers = strip(60, 41, 1, (20.5, 20), thickness=5, transverse_dispersivity=0.4, **doublet)
    zones = shapes([box(0, 0, 30, 41), box(30, 0, 60, 41)], zone=["west", "east"])
    layers = replace(layers, aquifer=zones)
    settings = TracerTestSettings(
        None, layers, 12_000, 80, 1_000, 50, zone_field="zone", criterion=criterion
    )
    result, seconds = timed(lambda: design_tracer_test(settings, Progress()))
    cells = result.model.aquifer.mesh.size
    size = f"{len(result.sites)} sites, 20 dates, 8 parameters, 10 draws, {cells:,} cells"
    return f"tracertest, {criterion}", size, f"{seconds:.1f}", f"{len(result.chosen)} samplers"


def main() -> None:
    accuracy()
    grid_against_simulation()
    tracer_at_fixed_heads()
    rounds_against_single_samples()
    jobs = [schedule(), density_frequency(), grid_spacing()]
    jobs += [tracer_test(criterion) for criterion in ("information", "d-optimal")]
    print_table("Synthetic aquifers", ["Job", "Size", "Seconds", "Outcome"], jobs)


if __name__ == "__main__":
    main()
