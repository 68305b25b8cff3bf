"""All that a user can say about the worth of wells to a model's forecasts."""

from __future__ import annotations

import re
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from .. import declare
from ..arrays import Mask
from ..design.settings import declare_min_spacing
from ..errors import InputError
from ..network.settings import declare_must_keep, declare_well_layer, declare_wells
from ..network.wells import Wells
from ..parameters import Kind, Settings
from ..routing.field_cost import FieldCostSettings
from ..search.settings import SearchSettings, declare_search
from ..tables.parameter_text import typed_number

MOST_FORECASTS = 200
# A comma parts names too, as in a control file, unless it is the decimal mark of a weight.
_ENTRY = re.compile(r"[^;,=\n]+(?:=[^;,\n]*(?:,\d+(?=\s*(?:[;,\n]|$)))?)?")


def parse_forecasts(text: str) -> tuple[tuple[str, float], ...]:
    """
    >>> parse_forecasts("Spring=0,5; river = 2, lake")
    (('spring', 0.5), ('river', 2.0), ('lake', 1.0))
    """
    weights = {}
    for entry in filter(str.strip, _ENTRY.findall(text)):
        name, has_weight, weight = (part.strip() for part in entry.lower().partition("="))
        if name in weights:
            raise InputError(f"The forecast {name} is listed twice.", "List each once.")
        weights[name] = typed_number(weight, "the forecasts' weights") if has_weight else 1.0
    if weights and (min(weights.values()) < 0 or not max(weights.values())):
        raise InputError(
            "A forecast's weight is negative, or all are zero.",
            "Give zero or more, and at least one forecast a weight such as 1.",
        )
    return tuple(weights.items())


def _declare_file(label: str, help: str, file_types: str, required: bool = False) -> Any:
    return declare.parameter(Kind.FILE, label, help, file_types=file_types, required=required)


@dataclass(frozen=True)
class DataWorthSettings(Settings):
    first_view = (
        "wells",
        "observation_field",
        "model_file",
        "control_file",
        "forecasts",
        "measurement_sd",
        "keep_count",
    )

    wells: Wells = declare_wells(
        layer=declare_well_layer(
            "Existing or candidate wells", "A point layer, in any CRS. It is never changed."
        )
    )
    observation_field: str = declare.field(
        "Observation name or prefix",
        "Each well's observation in the model. A prefix gives it several: mw1 takes mw1_2020 and "
        "mw1_2021, but not mw10_2020. Semicolons part several names, and * stands for any text.",
        required=True,
    )
    model_file: Path = _declare_file(
        "Jacobian or ensemble",
        "From PEST or PEST++: a Jacobian (.jcb, .jco), or the prior ensemble of simulated "
        "observations (case.0.obs.csv). It must hold the wells' observations and the forecasts.",
        "Jacobians and ensembles (*.jcb *.jco *.csv *.bin *.mat)",
        required=True,
    )
    control_file: Path | None = _declare_file(
        "PEST control file",
        "The run's .pst file, which a Jacobian needs. Its weighted observations count as already "
        "made, unless they belong to wells of the layer.",
        "PEST control files (*.pst)",
    )
    forecasts: tuple[tuple[str, float], ...] = declare.text(
        "Forecasts",
        "Observations of the model to make more certain, with optional weights: "
        "river_flow=2; spring_head. Left empty: the control file's ++forecasts.",
        parse=parse_forecasts,
    )
    measurement_sd: float | None = declare.number(
        "Measurement error",
        "A standard deviation in the observations' unit, including how far a well can differ "
        "from its cell. Left empty, it comes from the control file's weights.",
        above=0,
    )
    keep_count: int | None = declare.whole_number(
        "Wells to keep (or give a budget)",
        "How many of the layer's wells to monitor, the protected ones included. Leave it empty "
        "to let a time or money budget decide.",
        least=1,
    )
    prior_file: Path | None = _declare_file(
        "Prior covariance",
        "Of a Jacobian's parameters: a matrix (.cov, .mat, .jcb) or an uncertainty file (.unc). "
        "Left empty: the control file's ++parcov, or else its bounds.",
        "Covariances (*.cov *.mat *.unc *.jcb *.jco *.bin *.csv)",
    )
    must_keep: Mask | None = declare_must_keep()
    error_field: str = declare.field(
        "Measurement error field",
        "Each well's own standard deviation, in the unit of its observations. Where it is empty, "
        "the measurement error applies.",
    )
    search: SearchSettings = declare_search()
    accuracy_weight: float = declare.number(
        "Weight of accuracy",
        "How much the forecasts count beside field time. All terms are scaled alike, so equal "
        "weights mean equal say.",
        1.0,
        least=0,
    )
    min_spacing: float | None = declare_min_spacing(
        "No two kept wells stand closer, unless both are protected. Without it, neighbouring "
        "cells can win together by measuring a gradient."
    )
    cost: FieldCostSettings = declare.part(FieldCostSettings)
