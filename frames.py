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
from .geoframes.compare import ComparisonResult, compare
from .geoframes.convert import WellNetNotice
from .geoframes.crossvalidate import CrossValidationResult, cross_validate
from .geoframes.densityfrequency import DensityFrequencyResult, density_frequency
from .geoframes.design import DesignOptions
from .geoframes.example import ExampleSite, load_example
from .geoframes.field_cost import FieldCost
from .geoframes.fitvariogram import VariogramResult, fit_variogram
from .geoframes.frequency import FrequencyResult, frequency
from .geoframes.gridspacing import GridSpacingResult, grid_spacing
from .geoframes.import_table import ImportResult, import_table
from .geoframes.krige import KrigingResult, krige
from .geoframes.measurements import Measurements
from .geoframes.reduce import ReductionResult, reduce
from .geoframes.reducecampaigns import CampaignResult, reduce_campaigns
from .geoframes.route import RouteResult, route
from .geoframes.samplesize import SampleSizeResult, sample_size
from .geoframes.schedule import ScheduleResult, schedule
from .geoframes.sizecurve import SizeCurveResult, size_curve
from .geoframes.strata import StrataResult, strata
from .geoframes.tracertest import TracerTestResult, tracer_test
from .geoframes.traveltimes import TravelTimesResult, travel_times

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
    "ImportResult",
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
