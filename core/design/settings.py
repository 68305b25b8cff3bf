"""All that a user can say about a redesign, apart from its size."""

from __future__ import annotations

from dataclasses import dataclass
from functools import partial
from typing import Any

from .. import declare
from ..arrays import Mask
from ..errors import InputError
from ..geostat.settings import Variograms, declare_variogram
from ..network.naming import NamingSettings
from ..network.screens import ScreenSettings
from ..network.settings import (
    declare_error_field,
    declare_must_keep,
    declare_standard,
    declare_value_field,
)
from ..network.standards import WrittenStandards
from ..parameters import Settings
from ..routing.field_cost import FieldCostSettings
from ..search.settings import SearchSettings
from ..series.dissimilarity import DEFAULT_SHIFT, MOST_SHIFT
from ..series.settings import MeasurementSettings
from ..series.standards import check_protectable, declare_protect_flagged
from ..space.shapes import Shapes
from ..space.targets import TargetSettings
from ..tables.parameter_text import typed_numbers
from .criterion_table import CRITERIA, CRITERION_HELP
from .idle import declare_idle_candidates

USUAL_TOLERANCE = 0.2
MOST_VARIABLES = 20


@dataclass(frozen=True)
class StrataSettings(Settings):
    """Strata come from a field of the wells or from polygons."""

    topic = "Layout"

    field: str = declare.field(
        "Stratum",
        "Each stratum keeps its share of the wells. 'Find homogeneous areas' makes strata.",
        name="stratum_field",
    )
    polygons: Shapes | None = declare.shapes(
        "Strata as polygons",
        "Instead of a field: each polygon is one stratum.",
        "polygon",
        name="strata",
    )
    tolerance: float | None = declare.number(
        "Tolerance of the strata's shares (δ)",
        "A stratum's share of the kept wells stays within 1 ± δ times its share of all wells; "
        f"0 is as near as whole wells allow. With no minimum either, it is {USUAL_TOLERANCE}.",
        name="stratum_tolerance",
        least=0,
    )
    minimum: int | None = declare.whole_number(
        "Fewest wells in each stratum",
        "A stratum with fewer wells than this is kept whole.",
        name="stratum_minimum",
        least=0,
    )

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.field and self.polygons is not None:
            raise InputError("Strata are given both as a field and as polygons.", "Give only one.")


def declare_min_spacing(help: str) -> Any:
    return declare.number("Minimum spacing (m)", help, least=0, topic="Layout")


@dataclass(frozen=True)
class DesignSettings(Settings):
    """What `reduce` and `sizecurve` share: the criterion, further terms and the constraints."""

    value_field: str = declare_value_field("Measured value (or give measurements)", required=False)
    must_keep: Mask | None = declare_must_keep()
    must_drop: Mask | None = declare.selection(
        "Wells that must go",
        "True for wells that cannot stay, such as damaged ones. They count toward the cut, and "
        "what is lost with them is reported.",
    )
    network: Mask | None = declare.selection(
        "Network already chosen",
        "True for exactly the wells to keep, instead of a number. Nothing is searched; the "
        "network is ranked and reported. The what-if panel saves its result this way.",
    )
    criterion: str = declare.choice(
        "Criterion",
        CRITERION_HELP,
        CRITERIA,
        "auto",
    )
    variogram: Variograms = declare_variogram(Variograms.parse)
    search: SearchSettings = declare.part(SearchSettings)
    error_field: str = declare_error_field()
    accuracy_weight: float = declare.number(
        "Weight of accuracy",
        "How much the criterion counts beside dissimilarity and field time. All terms are "
        "scaled alike, so equal weights mean equal say.",
        1.0,
        least=0,
    )
    targets: TargetSettings = declare.part(TargetSettings)
    group_field: str = declare.field(
        "Aquifer or other group",
        "Each group gets its own variogram and map, and the wells to keep are shared out where "
        "they help most. A group too small to fit is kept whole.",
        topic="Layout",
    )
    area_group_field: str = declare.field(
        "Group of each polygon of the area",
        "Gives each group its own polygons. Without it, a group answers for the part of the "
        "area within its wells' hull.",
        layer="area",
        topic="Layout",
    )
    min_spacing: float | None = declare_min_spacing(
        "No two kept wells of one group and screen zone stand closer, unless both are protected."
    )
    screens: ScreenSettings = declare.part(ScreenSettings)
    strata: StrataSettings = declare.part(StrataSettings)
    class_cutoffs: tuple[float, ...] = declare.text(
        "Class cut-offs",
        "Limits between classes, separated by semicolons, such as 25; 50. The network then "
        "serves to tell the classes apart, by indicator kriging.",
        parse=partial(typed_numbers, what="the class cut-offs"),
        topic="Layout",
    )
    measurements: MeasurementSettings | None = declare.part(MeasurementSettings, optional=True)
    idle_candidates: bool = declare_idle_candidates()
    dissimilarity_weight: float = declare.number(
        "Weight of dissimilar series",
        "Favours wells whose series differ from one another. It needs measurements.",
        0.0,
        least=0,
        topic="Record",
    )
    max_shift: int = declare.whole_number(
        "Longest time shift (periods)",
        "Two series count as alike if one follows the other by up to this many periods.",
        DEFAULT_SHIFT,
        least=0,
        most=MOST_SHIFT,
        topic="Record",
    )
    standard: WrittenStandards = declare_standard()
    protect_flagged: bool = declare_protect_flagged()
    cost: FieldCostSettings = declare.part(FieldCostSettings)
    naming: NamingSettings = declare.part(NamingSettings)
    # No parameter, but a job's own rule: 'auto' then takes for a plume whatever looks like one.
    suspects_plumes: bool = False

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.measurements is None:
            if CRITERIA[self.criterion].judges_series or self.dissimilarity_weight:
                raise InputError(
                    "Series can be compared only with a table of measurements.",
                    "Give one, or use another criterion and no weight for dissimilarity.",
                )
            if not self.value_field:
                raise InputError(
                    "There is nothing to map.", "Choose a value field or a table of measurements."
                )
        if len(self.class_cutoffs) > MOST_VARIABLES:
            raise InputError(
                f"There are {len(self.class_cutoffs)} cut-offs, and the limit is {MOST_VARIABLES}.",
                "Use fewer.",
            )
        check_protectable(self.protect_flagged, self.standard)
        if self.area_group_field and (not self.group_field or self.targets.area is None):
            raise InputError(
                "The area's group field has no use without an area and the wells' group field.",
                "Give both, or clear it.",
            )
