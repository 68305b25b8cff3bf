"""`wellnet:gridspacing`: how far apart to put wells in a plume."""

from __future__ import annotations

from typing import Any

from ..core.jobs.gridspacing import MOST_LEVELS, MOST_WELLS, GridSpacingSettings, space_grid
from ..core.progress import Progress
from ..ui import palette, styles
from ..ui.reports.gridspacing import decision, grid_spacing_report
from .support import aquifer, common, parameters
from .support.base import WellNetAlgorithm
from .support.inputs import Inputs
from .support.outputs import Outputs
from .support.parameters import Parameter

# Numbers that go to the settings of the same name, and take their defaults from there.
_FIRST_NUMBERS = {
    "log_variance": (
        "Variance of ln K (no unit)",
        "Of the natural logarithm of conductivity: about 0.3 in uniform sand, 1 to 2 in alluvium.",
    ),
    "correlation_length": (
        "Correlation length of ln K (m)",
        "Along the flow: the distance at which the correlation is 0.37.",
    ),
}
_ADVANCED_NUMBERS = {
    "correlation_across": (
        "Correlation length across the flow (m)",
        "Left empty, the same as along it.",
    ),
    "correlation_vertical": (
        "Vertical correlation length (m)",
        "Left empty, a tenth of that along the flow.",
    ),
    "local_longitudinal": (
        "Local longitudinal dispersivity (m)",
        "At the scale of a core, not of the plume.",
    ),
    "local_transverse": (
        "Local transverse dispersivity (m)",
        "At the scale of a core. The smaller it is, the streakier the plume.",
    ),
    "macro_horizontal": (
        "Horizontal transverse macrodispersivity (m)",
        "How fast the mean plume widens.",
    ),
    "macro_vertical": ("Vertical macrodispersivity (m)", "How fast the mean plume thickens."),
    "source_width": ("Width of the source (m)", "Left empty, half the width of the area."),
    "source_height": ("Height of the source (m)", "Left empty, half the monitored thickness."),
    "source_depth": (
        "Depth of the source's centre (m)",
        "Below the top of the monitored volume. Left empty, halfway down.",
    ),
    "measurement_error": (
        "Measurement error (% of the mean)",
        "The standard deviation of one sample, from sampling and the laboratory.",
    ),
}


class GridSpacing(WellNetAlgorithm):
    identifier = "gridspacing"
    title = "Grid spacing for a plume"
    toolbox_group = "groundwater"
    explanation = """
        Finds the spacing along the flow, across it and in depth at which a grid of multilevel
        wells best estimates the mean concentration of a plume, and lays that grid in an area.

        Give one of three things: a number of wells, a target for the error, or existing wells to
        rate. The error index is the standard error of the mean, as a percentage of the mean.

        It assumes a steady plume in uniform flow, through an aquifer whose conductivity varies at
        random. It does not design for finding a plume's edge or for detecting a leak.
    """

    def define_parameters(self) -> list[Parameter]:
        return [
            parameters.layer("AREA", "Area to monitor", "One polygon around the plume.", "polygon"),
            parameters.number(
                "FLOW_AZIMUTH",
                "Flow direction (degrees)",
                "Needed. Where the water flows to, clockwise from the layer's north: 90 is east.",
                minimum=0,
                maximum=360,
                optional=True,
            ),
            parameters.number(
                "THICKNESS", "Monitored thickness (m)", "The depth that the levels span.", minimum=0
            ),
            *_goal_parameters(),
            parameters.point(
                "SOURCE", "Source", "Its centre. Left empty, the middle of the area's upstream end."
            ),
            *_numbers(_FIRST_NUMBERS),
            *parameters.advanced(
                parameters.number(
                    "MIN_TRANSECTS",
                    "Fewest transects",
                    "Lines across the flow. Few can be best for the mean; ask for more to follow "
                    "the plume along its length too.",
                    GridSpacingSettings.min_transects,
                    minimum=1,
                    whole=True,
                ),
                *_numbers(_ADVANCED_NUMBERS),
                common.id_field(),
            ),
            parameters.layer_output(
                "OUTPUT",
                "Sampling grid",
                "The new wells with their depths, or the existing ones with their Thiessen areas.",
                "point",
            ),
            parameters.layer_output(
                "CURVE",
                "Error by number of wells",
                "The best grid of each size.",
                "table",
                optional=True,
                ticked=False,
            ),
            common.report(),
        ]

    def define_results(self) -> list[Any]:
        return [
            parameters.number_result("ERROR_INDEX", "Error index (%)"),
            parameters.number_result("SPACING_ALONG", "Spacing along the flow (m)"),
            parameters.number_result("SPACING_ACROSS", "Spacing across the flow (m)"),
            parameters.number_result("SPACING_VERTICAL", "Spacing in depth (m)"),
            parameters.number_result("WELL_COUNT", "Wells"),
        ]

    def perform(self, inputs: Inputs, outputs: Outputs, progress: Progress) -> dict[str, Any]:
        numbers: dict[str, Any] = {
            name: inputs.optional_number(name.upper())
            for name in (*_FIRST_NUMBERS, *_ADVANCED_NUMBERS)
        }
        settings = GridSpacingSettings(
            flow_azimuth=aquifer.required_number(inputs, "FLOW_AZIMUTH"),
            thickness=inputs.number("THICKNESS"),
            well_count=inputs.optional_integer("WELL_COUNT"),
            target_index=inputs.optional_number("TARGET_INDEX"),
            levels=inputs.integer("LEVELS"),
            min_transects=inputs.integer("MIN_TRANSECTS"),
            **numbers,
        )
        existing = inputs.wells() if inputs.is_given("INPUT") else None
        area = aquifer.required_shapes(inputs, "AREA")
        result = space_grid(area, settings, progress, inputs.point("SOURCE"), existing)

        outputs.log(*decision(result))
        aquifer.warn_of(result.checks, progress)
        if existing is None:
            style = styles.single(styles.Mark(palette.NEW, "diamond", 3.4))
            outputs.points("OUTPUT", result.xy, result.columns, styles.labelled(style, "well_id"))
        else:
            outputs.annotated("OUTPUT", result.columns, styles.by_value("area_m2"))
        outputs.table("CURVE", result.curve_columns)
        outputs.report(lambda: grid_spacing_report(result))
        along, across, vertical = result.spacing
        return {
            "ERROR_INDEX": result.error_index,
            "SPACING_ALONG": along,
            "SPACING_ACROSS": across,
            "SPACING_VERTICAL": vertical,
            "WELL_COUNT": len(result.xy),
        }


def _goal_parameters() -> list[Parameter]:
    return [
        parameters.number(
            "WELL_COUNT",
            "Number of wells",
            "The most that the grid may have.",
            minimum=1,
            maximum=MOST_WELLS,
            optional=True,
            whole=True,
        ),
        parameters.number(
            "TARGET_INDEX",
            "Or: target error index (%)",
            "The grid with the fewest wells that meets it is chosen.",
            minimum=0,
            optional=True,
        ),
        parameters.layer(
            "INPUT",
            "Or: existing wells to rate",
            "Their Thiessen polygons give the spacing of an equivalent grid.",
            "point",
            optional=True,
        ),
        parameters.number(
            "LEVELS",
            "Levels in a well",
            "The most sampling depths that a new well can have, or those that existing wells have.",
            GridSpacingSettings.levels,
            minimum=1,
            maximum=MOST_LEVELS,
            whole=True,
        ),
    ]


def _numbers(texts: dict[str, tuple[str, str]]) -> list[Parameter]:
    defaults = {name: getattr(GridSpacingSettings, name) for name in texts}
    return [
        parameters.number(name.upper(), *texts[name], default, minimum=0, optional=default is None)
        for name, default in defaults.items()
    ]
