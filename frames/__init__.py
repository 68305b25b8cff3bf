"""WellNet's jobs on GeoDataFrames. QGIS is not needed.

Each function takes its algorithm's parameters as keywords in lower case, and returns a
`Result` that prints a summary and can `plot()` and `write_report(path)`. Bad input raises
`InputError`. What was assumed is issued as a `WellNetNotice` warning, unless a `Progress`
is passed to receive it.

Examples
--------
>>> from wellnet import frames
>>> site = frames.load_example()
>>> result = frames.reduce(site.wells, "level_m", keep_count=50, effort="quick")
>>> int(result.wells["keep"].sum())
50
"""

from ..core.checks import Check
from ..core.errors import Cancelled, InputError
from ..core.progress import Progress
from ..core.search.settings import ClassicSchedule
from ..core.space.grid import Grid, Raster
from ..core.tables.rules import ReadingRules
from .addwells import AdditionResult, add_wells
from .bundles import DesignOptions, FieldCost, Measurements
from .call import WellNetNotice
from .compare import ComparisonResult, compare
from .crossvalidate import CrossValidationResult, cross_validate
from .dataworth import DataWorthResult, data_worth
from .densityfrequency import DensityFrequencyResult, density_frequency
from .example import ExampleSite, load_example
from .fitvariogram import VariogramResult, fit_variogram
from .frequency import FrequencyResult, frequency
from .gridspacing import GridSpacingResult, grid_spacing
from .import_table import ImportResult, import_table
from .krige import KrigingResult, krige
from .plume import PlumeResult, plume
from .reduce import ReductionResult, reduce
from .reducecampaigns import CampaignResult, reduce_campaigns
from .result import Result
from .review import ReviewResult, review
from .route import RouteResult, route
from .samplesize import SampleSizeResult, sample_size
from .schedule import ScheduleResult, schedule
from .sizecurve import SizeCurveResult, size_curve
from .strata import StrataResult, strata
from .tracertest import TracerTestResult, tracer_test
from .traveltimes import TravelTimesResult, travel_times

__all__ = [
    "AdditionResult",
    "CampaignResult",
    "Cancelled",
    "Check",
    "ClassicSchedule",
    "ComparisonResult",
    "CrossValidationResult",
    "DataWorthResult",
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
    "PlumeResult",
    "Progress",
    "Raster",
    "ReadingRules",
    "ReductionResult",
    "Result",
    "ReviewResult",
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
    "data_worth",
    "density_frequency",
    "fit_variogram",
    "frequency",
    "grid_spacing",
    "import_table",
    "krige",
    "load_example",
    "plume",
    "reduce",
    "reduce_campaigns",
    "review",
    "route",
    "sample_size",
    "schedule",
    "size_curve",
    "strata",
    "tracer_test",
    "travel_times",
]
