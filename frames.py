"""WellNet's jobs on GeoDataFrames. QGIS is not needed.

    from wellnet import frames

    result = frames.reduce(wells, "level_m", keep_count=50)
    result.wells.to_file("ranked.gpkg")

Arguments are named as the algorithms' parameters, in lower case. Bad input raises `InputError`.
Notices are issued as `WellNetNotice` warnings, unless a `Progress` is passed to receive them.
"""

from .core.errors import Cancelled, InputError
from .core.progress import Progress
from .core.search.settings import ClassicSchedule
from .core.tables.rules import ReadingRules
from .geoframes.addwells import add_wells
from .geoframes.campaigns import reduce_campaigns
from .geoframes.convert import WellNetNotice
from .geoframes.design import DesignOptions
from .geoframes.example import load_example
from .geoframes.field_cost import FieldCost
from .geoframes.frequency import frequency
from .geoframes.measurements import Measurements
from .geoframes.reduce import reduce
from .geoframes.sizecurve import size_curve

__all__ = [
    "Cancelled",
    "ClassicSchedule",
    "DesignOptions",
    "FieldCost",
    "InputError",
    "Measurements",
    "Progress",
    "ReadingRules",
    "WellNetNotice",
    "add_wells",
    "frequency",
    "load_example",
    "reduce",
    "reduce_campaigns",
    "size_curve",
]
