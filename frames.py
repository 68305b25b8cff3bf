"""WellNet's jobs on GeoDataFrames. QGIS is not needed.

    from wellnet import frames

    result = frames.reduce(wells, "level_m", keep_count=50)
    result.wells.to_file("ranked.gpkg")

Arguments are named as the algorithms' parameters, in lower case. Bad input raises `InputError`.
Notices are issued as `WellNetNotice` warnings, unless a `Progress` is passed to receive them.
"""

from .core.checks import Check
from .core.errors import Cancelled, InputError
from .core.progress import Progress
from .core.search.settings import ClassicSchedule
from .core.space.grid import Grid, Raster
from .core.tables.rules import ReadingRules
from .geoframes.addwells import AdditionResult, add_wells
from .geoframes.campaigns import CampaignResult, reduce_campaigns
from .geoframes.compare import ComparisonResult, compare
from .geoframes.convert import WellNetNotice
from .geoframes.design import DesignOptions
from .geoframes.example import ExampleSite, load_example
from .geoframes.field_cost import FieldCost
from .geoframes.frequency import FrequencyResult, frequency
from .geoframes.geostatistics import (
    CrossValidationResult,
    KrigingResult,
    VariogramResult,
    cross_validate,
    fit_variogram,
    krige,
)
from .geoframes.groundwater import (
    DensityFrequencyResult,
    GridSpacingResult,
    ScheduleResult,
    TracerTestResult,
    density_frequency,
    grid_spacing,
    schedule,
    tracer_test,
)
from .geoframes.importing import ImportedTable, import_table
from .geoframes.measurements import Measurements
from .geoframes.reduce import ReductionResult, reduce
from .geoframes.routing import RouteResult, TravelTimesResult, route, travel_times
from .geoframes.samplesize import SampleSizeResult, sample_size
from .geoframes.sizecurve import SizeCurveResult, size_curve
from .geoframes.strata import StrataResult, strata

__all__ = [
    "AdditionResult",
    "CampaignResult",
    "Cancelled",
    "Check",
    "ClassicSchedule",
    "ComparisonResult",
    "CrossValidationResult",
    "DensityFrequencyResult",
    "DesignOptions",
    "ExampleSite",
    "FieldCost",
    "FrequencyResult",
    "Grid",
    "GridSpacingResult",
    "ImportedTable",
    "InputError",
    "KrigingResult",
    "Measurements",
    "Progress",
    "Raster",
    "ReadingRules",
    "ReductionResult",
    "RouteResult",
    "SampleSizeResult",
    "ScheduleResult",
    "SizeCurveResult",
    "StrataResult",
    "TracerTestResult",
    "TravelTimesResult",
    "VariogramResult",
    "WellNetNotice",
    "add_wells",
    "compare",
    "cross_validate",
    "density_frequency",
    "fit_variogram",
    "frequency",
    "grid_spacing",
    "import_table",
    "krige",
    "load_example",
    "reduce",
    "reduce_campaigns",
    "route",
    "sample_size",
    "schedule",
    "size_curve",
    "strata",
    "tracer_test",
    "travel_times",
]
