"""Map the values and their standard error."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np

from .. import declare
from ..arrays import Columns, Floats
from ..checks import Check
from ..geostat.choice import choose_model
from ..geostat.empirical import BinnedVariogram, model_bins
from ..geostat.evaluation import Evaluation
from ..geostat.floor import credible_floor, estimates_of, notice_undershoot
from ..geostat.kriging import check_size
from ..geostat.local_kriging import Kriging, evaluation_of
from ..geostat.map_cells import kriging_cells
from ..geostat.model import Model
from ..geostat.sample import Sample, model_sample, read_measured
from ..geostat.settings import declare_variogram
from ..geostat.transforms import NORMAL_95
from ..geostat.validation import model_checks
from ..network.screens import SliceSettings
from ..network.settings import declare_error_field, declare_value_field, declare_wells
from ..network.wells import Wells
from ..parameters import Settings
from ..progress import Progress
from ..space.cells import Cells
from ..space.grid import Raster, declare_cell_size
from ..space.levels import at_elevation, slice_elevation
from ..space.projection import Projection
from ..space.shapes import Shapes, well_points
from ..space.targets import declare_area, study_area


@dataclass(frozen=True)
class KrigingSettings(Settings):
    first_view = ("wells", "value_field", "area", "cell_size", "variogram")

    wells: Wells = declare_wells()
    value_field: str = declare_value_field()
    area: Shapes | None = declare_area()
    cell_size: float | None = declare_cell_size()
    variogram: Model | None = declare_variogram()
    block_size: float = declare.number(
        "Block size (m)",
        "Estimates the mean over a square of this side around each cell's centre, which is more "
        "certain than the value at a point. 0 is point kriging.",
        0.0,
        least=0,
    )
    targets: Shapes | None = declare.shapes(
        "Points to estimate as well",
        "Places such as receptors or planned wells. They go to the estimates at points.",
        "point",
    )
    error_field: str = declare_error_field()
    screens: SliceSettings = declare.part(SliceSettings)


@dataclass(frozen=True)
class Estimates:
    """From `low` to `high` are the 95% limits. Only `variance` is on the transformed scale."""

    value: Floats
    low: Floats
    high: Floats
    sd: Floats
    variance: Floats


@dataclass(frozen=True)
class KrigedMap:
    settings: KrigingSettings
    model: Model
    sample: Sample
    bins: BinnedVariogram
    cells: Cells
    at_cells: Estimates
    at_targets: Estimates
    checks: list[Check]
    evaluation: Evaluation
    elevation: float | None = None

    @property
    def estimate(self) -> Raster:
        return self.cells.raster(self.at_cells.value)

    @property
    def standard_error(self) -> Raster:
        return self.cells.raster(self.at_cells.sd)

    @property
    def floor(self) -> float:
        return credible_floor(self.sample.values)

    @property
    def mean_variance(self) -> float:
        return float(self.at_cells.variance.mean())

    @property
    def target_columns(self) -> Columns:
        found = self.at_targets
        return {
            "pred": found.value,
            "pred_sd": found.sd,
            "pred_low": found.low,
            "pred_high": found.high,
        }

    @property
    def figures(self) -> dict[str, Any]:
        return {"mean_variance": self.mean_variance, "variogram": self.model.text}


def krige(settings: KrigingSettings, projection: Projection, progress: Progress) -> KrigedMap:
    wells = settings.wells
    check_size(len(wells))
    data = read_measured(
        wells, settings.value_field, settings.error_field, progress, settings.screens
    )
    cells = kriging_cells(
        study_area(wells.xy, settings.area, progress),
        projection,
        settings.cell_size,
        [len(wells), int(np.isfinite(data.values).sum())],
        progress.part(0, 0.05),
        is_block=settings.block_size > 0,
    )
    targets_xy = np.empty((0, 2))
    if settings.targets is not None:
        targets_xy = well_points(settings.targets.geometries, settings.targets.table, progress)

    step = progress.part(0.05, 0.3, "Settling the variogram")
    model = choose_model(settings.variogram, *data, step)
    if settings.block_size and model.transform in ("log", "normal-score"):
        progress.notice(
            f"Blocks are averaged on the {model.transform} scale, which gives a typical value. "
            "For an arithmetic mean, use a variogram without a transform."
        )
    sample = model_sample(model, *data)
    system = sample.system(model, progress.part(0.3, 0.35, "Cross-validating"))
    checks = model_checks(model, *data, progress.part(0.35, 0.45), system)
    elevation = slice_elevation(sample.xy, settings.screens.map_elevation, progress)
    cells_xy, targets_xy = at_elevation(cells.xy, elevation), at_elevation(targets_xy, elevation)
    at_cells = _estimate(system, sample, cells_xy, settings, progress.part(0.45, 0.95, "Kriging"))
    at_targets = _estimate(system, sample, targets_xy, settings, progress.part(0.95, 1))
    notice_undershoot(at_cells.value, sample, progress)
    bins = model_bins(model, sample, progress.quiet())
    evaluation = evaluation_of(system)
    evaluation.tell(progress)
    return KrigedMap(
        settings, model, sample, bins, cells, at_cells, at_targets, checks, evaluation, elevation
    )


def _estimate(
    system: Kriging, sample: Sample, xy: Floats, settings: KrigingSettings, progress: Progress
) -> Estimates:
    located = np.isfinite(xy).all(axis=1)
    scores, variance = np.full((2, len(xy)), np.nan)
    if located.any():
        found = system.predict(sample.scores, xy[located], progress, settings.block_size)
        scores[located], variance[located] = found
    margin = NORMAL_95 * np.sqrt(variance)
    value, low, high = (estimates_of(scores + shift, sample) for shift in (0, -margin, margin))
    return Estimates(value, low, high, sample.scale.back_sd(scores, variance), variance)
