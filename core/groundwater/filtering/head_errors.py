"""Setting up the filter for the error in heads, from the model and what was measured."""

from __future__ import annotations

import math
from dataclasses import replace

import numpy as np

from ...arrays import Floats, Ints
from ...network.wells import Wells
from ...progress import Progress
from ...quantities import DAYS_PER_YEAR
from ..model.flow import FlowModel
from ..model.overview import ModelOverview
from .density_settings import DensityFrequencySettings
from .fluctuation import USUAL_SD, Fluctuation, fit_fluctuation
from .lasting import LastingError, fit_lasting_error
from .persistent import PersistentFilter
from .scoring import HeadFilter
from .visits import VisitFilter, head_covariance, require_moving_water

_SHORTEST_MEMORY = 30.0  # days: a quick aquifer still follows the weather and its rivers


def head_filter(
    model: ModelOverview,
    wells: Wells,
    cells: Ints,
    length: float,
    settings: DensityFrequencySettings,
    progress: Progress,
) -> tuple[HeadFilter, Ints]:
    """Return the filter, and its site for each well. `length` is the correlation length of ln T."""
    aquifer, misfit, noise = model.aquifer, model.misfit, settings.measurement_sd**2
    flow, size = FlowModel(aquifer), math.sqrt(aquifer.outline.area)
    covariance = head_covariance(flow, settings.log_variance, length, progress)
    if settings.follows_paper:
        return VisitFilter(flow, covariance, noise, settings.renewal_days, progress), cells

    memory = float(np.clip(flow.response_days(), _SHORTEST_MEMORY, DAYS_PER_YEAR))
    fluctuation = Fluctuation(USUAL_SD, memory, size / 4)
    survey: Floats = np.zeros(len(wells))
    if misfit is None:
        require_moving_water(covariance)
        lasting = LastingError()
    else:
        lasting = fit_lasting_error(misfit, covariance, cells, size, progress)
        record, survey = misfit.measured.record, misfit.measured.errors**2
        if record is not None:
            fluctuation = fit_fluctuation(record, wells.xy, settings.years, fluctuation, progress)
    fluctuation = replace(
        fluctuation,
        sd=settings.fluctuation_sd or fluctuation.sd,
        days=settings.fluctuation_days or fluctuation.days,
    )
    visits = PersistentFilter(
        aquifer, covariance, wells.xy, cells, lasting, fluctuation, survey, noise
    )
    return visits, np.arange(len(wells))
