"""Divide the wells into homogeneous areas, from several variables."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from shapely.geometry.base import BaseGeometry

from .. import declare
from ..arrays import Columns, Floats, Ints
from ..checks import Check
from ..errors import InputError
from ..geostat.choice import FEWEST_WELLS, fit_model, suggest_transform
from ..geostat.clustering import MOST_STRATA, cluster_wells, first_component
from ..geostat.empirical import BinnedVariogram, model_bins
from ..geostat.fitting import FitSettings
from ..geostat.model import Model
from ..geostat.sample import model_sample
from ..geostat.settings import optional_model
from ..geostat.transforms import fit_scale
from ..network.settings import declare_wells
from ..network.wells import Wells
from ..parameters import Kind, Settings
from ..phrases import counted, name_some
from ..progress import Progress
from ..space.shapes import Shapes
from ..space.targets import declare_area, study_area
from ..space.thiessen import label_areas

_LEAST_SILHOUETTE = 0.25
_FEWEST_IN_STRATUM = 3


@dataclass(frozen=True)
class ClusteringSettings(Settings):
    first_view = ("wells", "value_fields", "stratum_count", "area")

    wells: Wells = declare_wells()
    value_fields: Sequence[str] = declare.parameter(
        Kind.FIELDS,
        "Measured variables",
        "One or more fields that characterise a well, such as the major ions.",
        required=True,
    )
    stratum_count: int | None = declare.whole_number(
        "Number of strata",
        "Left empty, the number from 2 to 8 that separates the wells best.",
        least=2,
        most=MOST_STRATA,
    )
    area: Shapes | None = declare_area()
    variogram: Model | None = declare.text(
        "Variogram of the first principal component",
        "Left empty, a spherical one is fitted. A longer range and a smaller nugget give more "
        "compact strata; nugget(1) ignores location.",
        parse=optional_model,
    )


@dataclass(frozen=True)
class Stratification:
    """`labels` count from 1, in rising order of the first principal component."""

    wells: Wells
    fields: list[str]
    values: Floats
    labels: Ints
    areas: Sequence[BaseGeometry]
    outline: BaseGeometry
    loadings: Floats
    component_share: float
    model: Model
    bins: BinnedVariogram
    silhouettes: dict[int, float]

    @property
    def count(self) -> int:
        return len(self.areas)

    @property
    def silhouette(self) -> float:
        return self.silhouettes[self.count]

    @property
    def sizes(self) -> Ints:
        return np.bincount(self.labels)[1:]

    @property
    def medians(self) -> Floats:
        """Each stratum's median of each field."""
        members = (self.values[self.labels == label + 1] for label in range(self.count))
        return np.array([np.nanmedian(values, axis=0) for values in members])

    @property
    def columns(self) -> Columns:
        return {"stratum": self.wells.per_row(self.labels)}

    @property
    def area_columns(self) -> Columns:
        return {
            "stratum": np.arange(1, self.count + 1),
            "wells": self.sizes,
            "share": self.sizes / len(self.wells),
            "area_km2": np.array([area.area / 1e6 for area in self.areas]),
        }

    @property
    def checks(self) -> list[Check]:
        return [
            Check(
                "The strata are distinct",
                self.silhouette >= _LEAST_SILHOUETTE,
                f"The mean silhouette is {self.silhouette:.2f}; below {_LEAST_SILHOUETTE}, the "
                "borders cut through a continuum.",
            ),
            Check(
                "Every stratum has wells to choose from",
                self.sizes.min() >= _FEWEST_IN_STRATUM,
                f"The smallest has {counted(int(self.sizes.min()), 'well')}; one with fewer than "
                f"{_FEWEST_IN_STRATUM} may be only an outlier.",
            ),
        ]

    @property
    def figures(self) -> dict[str, Any]:
        return {"stratum_count": self.count, "silhouette": self.silhouette}


def find_strata(settings: ClusteringSettings, progress: Progress) -> Stratification:
    wells = settings.wells
    fields = list(dict.fromkeys(settings.value_fields))
    outline = study_area(wells.xy, settings.area, progress)
    values = np.column_stack([wells.numbers(field, progress) for field in fields])
    is_complete = _complete_wells(wells, fields, values, progress)
    standardised = np.column_stack(
        [_standardise(*each, is_complete, progress) for each in zip(fields, values.T)]
    )
    loadings, share = first_component(standardised[is_complete])
    component = np.where(is_complete, np.nan_to_num(standardised) @ loadings, np.nan)
    model = _model(wells, component, settings, progress.part(0, 0.5, "Settling the variogram"))
    sample = model_sample(model, wells.xy, component, wells.ids, None)

    step = progress.part(0.5, 0.7, "Clustering")
    clusters = cluster_wells(model, wells.xy, standardised, settings.stratum_count, step)
    found = clusters.labels
    means = [np.nanmean(component[found == label]) for label in range(found.max() + 1)]
    labels = np.argsort(np.argsort(means, kind="stable"))[found]
    return Stratification(
        wells=wells,
        fields=fields,
        values=values,
        labels=labels + 1,
        areas=label_areas(wells.xy, labels, outline, progress.part(0.7, 0.9, "Drawing the areas")),
        outline=outline,
        loadings=loadings,
        component_share=share,
        model=model,
        bins=model_bins(model, sample, progress.part(0.9, 1)),
        silhouettes=clusters.silhouettes,
    )


def _complete_wells(
    wells: Wells, fields: list[str], values: Floats, progress: Progress
) -> np.ndarray:
    is_known = np.isfinite(values)
    is_complete, is_blank = is_known.all(axis=1), ~is_known.any(axis=1)
    if is_complete.sum() < FEWEST_WELLS:
        counts = name_some(f"{field}: {n:,}" for field, n in zip(fields, is_known.sum(axis=0)))
        raise InputError(
            f"There are too few wells with a value in every field: {is_complete.sum()}, and it "
            f"takes {FEWEST_WELLS}. Values in each: {counts}.",
            "Leave out the fields with the fewest values.",
        )
    for chosen, how in (
        (~is_complete & ~is_blank, "Placed by the values that they have, for lacking some"),
        (is_blank, "Placed with the nearest clustered well, for having no value"),
    ):
        if chosen.any():
            progress.notice(
                f"{how}: {counted(int(chosen.sum()), 'well')} ({name_some(wells.ids[chosen])})."
            )
    return is_complete


def _standardise(field: str, values: Floats, is_complete: np.ndarray, progress: Progress) -> Floats:
    if not np.ptp(values[is_complete]):
        raise InputError(
            f"'{field}' is constant, so it cannot tell wells apart.", "Leave that field out."
        )
    transform = suggest_transform(values)
    if transform != "none":
        progress.notice(f"'{field}' is strongly skewed, so it gets the {transform} transform.")
    scores = fit_scale(transform, None, values, np.arange(len(values))).forward(values)
    return (scores - scores[is_complete].mean()) / scores[is_complete].std()


def _model(
    wells: Wells, component: Floats, settings: ClusteringSettings, progress: Progress
) -> Model:
    model = settings.variogram
    if model is not None:
        if model.trend != "none" or model.transform != "none":
            progress.notice("Strata use only the variogram's shape, not its trend or transform.")
        return Model(model.nugget, model.structures)
    plain = FitSettings(shape="spherical", trend="none", transform="none")
    step = progress.about("First principal component")
    return fit_model(wells.xy, component, wells.ids, None, plain, step, keeps_outliers=True)[0]
