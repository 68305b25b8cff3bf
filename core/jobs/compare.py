"""Compare any reduced network with the full one."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from .. import declare
from ..arrays import Columns, Floats, Mask
from ..campaigns.comparing import (
    RecordComparison,
    active_network,
    compare_campaigns,
    record_figures,
)
from ..checks import Check
from ..design.groups import notice_ungrouped
from ..errors import InputError
from ..geostat.choice import choose_model
from ..geostat.comparison import AllWells, MapComparison, NetworkPair, TwoMaps
from ..geostat.empirical import BinnedVariogram, model_bins
from ..geostat.evaluation import Evaluation
from ..geostat.floor import credible_floor, notice_undershoot
from ..geostat.kriging import check_size
from ..geostat.map_cells import kriging_cells
from ..geostat.model import Model
from ..geostat.sample import Measured, model_sample, read_error_sd, read_values
from ..geostat.settings import declare_variogram
from ..geostat.validation import model_checks
from ..network.screens import SliceSettings, kriging_places, read_screens
from ..network.settings import (
    declare_error_field,
    declare_id_field,
    declare_standard,
    declare_value_field,
    declare_wells,
)
from ..network.standards import Standard, WrittenStandards, assign_standards
from ..network.subnetwork import declare_keep, declare_reduced, kept_wells
from ..network.wells import Wells
from ..parameters import Settings
from ..plume.evidence import upper_limit
from ..progress import Progress
from ..series.analytes import Analyte, name_wells, read_analytes
from ..series.settings import MeasurementSettings
from ..space.cells import Cells
from ..space.grid import Raster, declare_cell_size
from ..space.levels import at_elevation, slice_elevation
from ..space.projection import Projection
from ..space.shapes import Shapes
from ..space.targets import Targets, TargetSettings, choose_targets
from ..tables.parameter_text import find_name

SIDE_CHANGES = {-1: "missed breach", 0: "", 1: "false breach"}


@dataclass(frozen=True)
class CompareSettings(Settings):
    """The reduced network is `reduced`, or the rows that `keep` marks, or the `keep` field."""

    first_view = (
        "wells",
        "value_field",
        "id_field",
        "reduced",
        "keep",
        "area",
        "standard",
        "measurements",
    )

    wells: Wells = declare_wells(dates=True)
    value_field: str = declare_value_field("Measured value (or give measurements)", required=False)
    id_field: str = declare_id_field()
    reduced: Shapes | None = declare_reduced()
    keep: Mask | None = declare_keep()
    standard: WrittenStandards = declare_standard()
    variogram: Model | None = declare_variogram()
    error_field: str = declare_error_field()
    cell_size: float | None = declare_cell_size()
    targets: TargetSettings = declare.part(TargetSettings)
    measurements: MeasurementSettings | None = declare.part(MeasurementSettings, optional=True)
    screens: SliceSettings = declare.part(SliceSettings)

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.measurements is None and not self.value_field:
            raise InputError(
                "There is nothing to map.",
                "Choose a value field (VALUE_FIELD) or a table of measurements.",
            )


@dataclass(frozen=True)
class ComparedNetworks:
    """The figures are over `targets`; `at_cells` is only for the rasters and pictures.

    They are of what `subject` names: the value field, or else a campaign of the `record`. With
    screens, the cells lie at `elevation`. `earlier_group_field` is the group field of the run
    that made the network, if that is known.
    """

    wells: Wells
    settings: CompareSettings
    is_kept: Mask
    standard: Standard | None
    model: Model
    bins: BinnedVariogram
    targets: Targets
    comparison: MapComparison
    cells: Cells
    at_cells: TwoMaps
    variogram_checks: list[Check]
    floor: float
    subject: str
    record: RecordComparison | None
    elevation: float | None
    evaluation: Evaluation
    earlier_group_field: str = ""

    @property
    def merges_groups(self) -> bool:
        """Whether wells that the earlier run mapped apart are mapped as one here."""
        field = self.earlier_group_field
        return field in self.wells.table.columns and len(set(self.wells.labels(field))) > 1

    @property
    def changed_area(self) -> float:
        """Square metres that change side; NaN where the targets do not stand for equal areas."""
        chosen = self.settings.targets
        if chosen.points is not None or chosen.weight_field:
            return math.nan
        return self.comparison.changed_share * self.targets.outline.area

    @property
    def cell_sides(self) -> Floats:
        return self.comparison.side_changes(self.at_cells.full, self.at_cells.reduced)

    @property
    def difference(self) -> Raster:
        return self.cells.raster(self.at_cells.difference)

    @property
    def added_error(self) -> Raster:
        return self.cells.raster(self.at_cells.added_sd)

    @property
    def side_change(self) -> Raster:
        return self.cells.raster(self.cell_sides)

    @property
    def figures(self) -> dict[str, Any]:
        """The named results. Those about the standard are NaN without one."""
        found = self.comparison
        sides = {
            "changed_share": found.changed_share,
            "changed_area": self.changed_area,
            "changed_wells": int(np.count_nonzero(found.well_sides)),
        }
        return {
            "mean_difference": found.difference.mean,
            "p95_difference": found.difference.p95,
            "max_difference": found.difference.worst,
            "rms_difference": found.rms_difference,
            "relative_difference": found.relative_difference,
            "mean_added_error": found.added_sd.mean,
            "p95_added_error": found.added_sd.p95,
            "max_added_error": found.added_sd.worst,
            "mean_variance": found.mean_variance,
            "mean_variance_full": found.mean_variance_full,
            "dropped_rmse": found.dropped.rmse,
            **(dict.fromkeys(sides, math.nan) if found.limits is None else sides),
            "variogram": self.model.text,
            **record_figures(self.record),
        }

    @property
    def columns(self) -> Columns:
        dropped = self.comparison.dropped

        def at_dropped(values: np.ndarray) -> np.ndarray:
            column = np.ma.masked_all(len(self.wells), values.dtype)
            column[dropped.wells] = values
            return self.wells.per_row(column)

        sides = [SIDE_CHANGES[side] or None for side in self.comparison.well_sides]
        return {
            "in_reduced": self.wells.per_row(self.is_kept),
            "cmp_pred": at_dropped(dropped.predicted),
            "cmp_sd": at_dropped(dropped.sd),
            "cmp_error": at_dropped(dropped.errors),
            "cmp_z": at_dropped(dropped.z),
            "cmp_side": at_dropped(np.array(sides, dtype=object)),
            **({} if self.record is None else {"cmp_note": self._notes}),
        }

    @property
    def _notes(self) -> np.ndarray:
        return self.wells.reasons_per_row(np.full(len(self.wells), None))

    @property
    def checks(self) -> list[Check]:
        over_time = [] if self.record is None else self.record.checks
        return [*over_time, *self.comparison.checks, *self.variogram_checks]


def compare_networks(
    settings: CompareSettings, projection: Projection, progress: Progress
) -> ComparedNetworks:
    check_size(len(settings.wells))
    wells, analytes, is_kept = _read_networks(settings, progress.part(0, 0))
    if is_kept.all():
        progress.notice("The reduced network holds every well, so nothing is lost.")
    standard, standards = _standards(settings, analytes)
    subject, given, record = settings.value_field, settings.variogram, None
    if subject:
        values = read_values(wells, subject, progress)
    error_sd = read_error_sd(wells, settings.error_field, progress)
    places = kriging_places(wells, read_screens(wells, settings.screens, progress))
    if (standard or standards) and places.shape[1] == 2:
        notice_ungrouped(wells, progress, "filter the wells to one aquifer at a time")
    targets = choose_targets(places, settings.targets, progress)
    if analytes:
        step = progress.part(0, 0.7, "Comparing each campaign")
        placed = replace(wells, xy=places)
        first_model = None if subject else given
        record = compare_campaigns(placed, analytes, is_kept, targets, standards, first_model, step)
        progress = progress.part(0.7, 1)
        if not subject:
            latest = record.latest_full_campaign
            subject, given = f"{latest.analyte.name} in {latest.label}", latest.surface.model
            standard = standards.get(latest.analyte.name)
            values = latest.surface.variable.values
    data = Measured(places, values, wells.ids, error_sd)
    step = progress.part(0, 0.05)
    counts = [len(wells), *(int(np.isfinite(own).sum()) for own in (values, values[is_kept]))]
    cells = kriging_cells(targets.outline, projection, settings.cell_size, counts, step)

    step = progress.part(0.05, 0.25, "Settling the variogram")
    model = choose_model(given, *data, step, keeps_outliers=upper_limit(standard) is not None)
    sample = model_sample(model, *data)
    step = progress.part(0.25, 0.3, "Kriging with both networks")
    errors = sample.scale.error_variance(data.values, data.error_sd)
    # A campaign's figures are those of the wells that it sampled, as in its row of the table.
    everyone = AllWells(places, errors, is_kept) if settings.value_field else None
    pair = NetworkPair(model, sample, is_kept[sample.wells], step, everyone)
    checks = model_checks(model, *data, progress.part(0.3, 0.35), pair.full)
    if everyone is not None and len(sample) < len(wells):
        progress.notice(
            "A well without a value shapes neither map, but it counts in the standard errors, as "
            "it does in 'Reduce network': they are those of a round that samples every well."
        )
    step = progress.part(0.35, 0.55)
    comparison = pair.compare(targets.xy, targets.weights, standard, step)
    elevation = slice_elevation(sample.xy, settings.screens.map_elevation, progress)
    at_cells = pair.maps(at_elevation(cells.xy, elevation), progress.part(0.55, 0.95))
    evaluation = pair.evaluation.joined(
        *(loss.evaluation for loss in record.losses) if record else ()
    )
    evaluation.tell(progress)
    notice_undershoot(at_cells.full, sample, progress)
    bins = model_bins(model, sample, progress.part(0.95, 1))
    return ComparedNetworks(
        wells,
        settings,
        is_kept,
        standard,
        model,
        bins,
        targets,
        comparison,
        cells,
        at_cells,
        checks,
        credible_floor(sample.values),
        subject,
        record,
        elevation,
        evaluation,
    )


def _read_networks(
    settings: CompareSettings, progress: Progress
) -> tuple[Wells, list[Analyte], Mask]:
    """The full network, its record if there is one, and which of its wells are kept."""
    wells, measurements, id_field = settings.wells, settings.measurements, settings.id_field
    if measurements is not None:
        wells = name_wells(wells, measurements, progress)
        id_field = wells.name_field
    is_kept = kept_wells(wells, settings.reduced, settings.keep, id_field, progress)
    if not is_kept.any():
        raise InputError(
            "The reduced network has no wells.", "Check the expression that picks the kept wells."
        )
    if measurements is None:
        return wells, [], is_kept
    analytes = read_analytes(wells, measurements, progress)
    has_value = np.zeros(len(wells), dtype=bool)
    if settings.value_field:
        has_value = np.isfinite(wells.numbers(settings.value_field, progress.quiet()))
    return active_network(wells, analytes, is_kept, has_value, progress)


def _standards(
    settings: CompareSettings, analytes: list[Analyte]
) -> tuple[Standard | None, dict[str, Standard]]:
    """The value field's and the analytes'. One without a name serves a lone analyte too."""
    given, field, names = settings.standard, settings.value_field, [a.name for a in analytes]
    own_name = find_name(field, names) or field
    if field and not any(written for written, _ in given):
        standard = assign_standards(given, [field]).get(field)
        served = [name for name in names if name == own_name or len(names) == 1]
        return standard, dict.fromkeys(served, standard) if standard else {}
    found = assign_standards(given, list(dict.fromkeys(filter(None, [*names, own_name]))))
    return found.get(own_name), {name: found[name] for name in names if name in found}
