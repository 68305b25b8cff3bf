"""`wellnet:compare`: what a reduced network loses against the full one."""

from __future__ import annotations

from typing import Any, cast

from ..core.jobs.compare import SIDE_CHANGES, CompareSettings, compare_networks
from ..core.progress import Progress
from ..core.space.projection import Projection
from ..ui import palette, styles
from ..ui.network_styles import DROPPED_MARK
from ..ui.reports.compare import comparison_report, decision
from .support import common, parameters, variogram
from .support.base import WellNetAlgorithm
from .support.inputs import Inputs
from .support.outputs import Outputs
from .support.parameters import Parameter
from .support.targets import area_parameter, read_target_settings, target_parameters

_RESULTS = {
    "MEAN_DIFFERENCE": "Mean absolute difference between the maps",
    "P95_DIFFERENCE": "95th percentile of the absolute difference",
    "MAX_DIFFERENCE": "Largest absolute difference",
    "RMS_DIFFERENCE": "Root mean square of the difference",
    "RELATIVE_DIFFERENCE": "Mean absolute difference, as a share of the full map",
    "MEAN_ADDED_ERROR": "Mean added standard error",
    "P95_ADDED_ERROR": "95th percentile of the added standard error",
    "MAX_ADDED_ERROR": "Largest added standard error",
    "MEAN_VARIANCE": "Mean kriging variance of the reduced network",
    "MEAN_VARIANCE_FULL": "Mean kriging variance of the full network",
    "DROPPED_RMSE": "Root mean squared error at the dropped wells",
    "CHANGED_SHARE": "Share of the map that changes side of the standard",
    "CHANGED_AREA": "Area that changes side of the standard (m²)",
    "CHANGED_WELLS": "Dropped wells that change side of the standard",
}


class Compare(WellNetAlgorithm):
    identifier = "compare"
    title = "Compare with the full network"
    toolbox_group = "design"
    explanation = """
        Shows what any reduced network loses, whether it was optimised or chosen by hand. Both
        networks are kriged with one variogram, and their maps compared.

        Give the reduced network as a layer, or as an expression on the full one. With neither, a
        field called 'keep' is used, so the output of 'Reduce network' needs nothing more.

        With a standard, it also finds the area and the dropped wells that change side of it. A
        campaign that was not used to choose the wells makes the fairest test.
    """

    def define_parameters(self) -> list[Parameter]:
        return [
            common.wells(),
            common.value_field(),
            common.id_field(),
            *_network_parameters(),
            area_parameter(),
            parameters.text(
                "STANDARD",
                "Standard",
                "The limit that values must meet, in their own unit: 50, or 'min 1200' for a "
                "lowest level, or '6.5 to 8.5'.",
            ),
            *parameters.advanced(
                variogram.variogram_parameter(),
                variogram.error_field(),
                variogram.cell_size(),
                *target_parameters(),
                *common.reading_rules(),
            ),
            *_output_parameters(),
            common.report(),
        ]

    def define_results(self) -> list[Any]:
        numbers = [parameters.number_result(*result) for result in _RESULTS.items()]
        return [*numbers, variogram.variogram_result()]

    def perform(self, inputs: Inputs, outputs: Outputs, progress: Progress) -> dict[str, Any]:
        wells = inputs.wells()
        settings = CompareSettings(
            value_field=inputs.text("VALUE_FIELD"),
            reduced=inputs.shapes("REDUCED"),
            keep=inputs.matching("KEEP"),
            id_field=inputs.text("ID_FIELD"),
            standard=inputs.text("STANDARD"),
            variogram=inputs.text("VARIOGRAM"),
            error_field=inputs.text("ERROR_FIELD"),
            targets=read_target_settings(inputs),
            cell_size=inputs.optional_number("CELL_SIZE"),
        )
        result = compare_networks(wells, cast(Projection, inputs.projection), settings, progress)

        outputs.log(*decision(result))
        sides = (-1, "Breach missed", palette.BLACK), (1, "False breach", palette.PURPLE)
        outputs.raster("SIDE_CHANGE", result.side_change, styles.raster_classes(*sides))
        outputs.raster("DIFFERENCE", result.difference, styles.raster_ramp(palette.DIFFERENCE_RAMP))
        error_style = styles.raster_ramp(palette.UNCERTAINTY_RAMP)
        outputs.raster("ADDED_ERROR", result.added_error, error_style)
        outputs.annotated("OUTPUT", result.columns, _well_style(bool(settings.standard)))
        details = {"variogram": result.model.text, "cell_size": result.cells.size}
        outputs.report(lambda: comparison_report(result), details)
        figures = {name.upper(): value for name, value in result.figures.items()}
        return {**figures, "VARIOGRAM": result.model.text}


def _network_parameters() -> list[Parameter]:
    return [
        parameters.layer(
            "REDUCED",
            "Reduced network, as a layer",
            "The kept wells. They are matched to the full network by name if both layers have "
            "the name field, and otherwise by location.",
            "point",
            optional=True,
        ),
        parameters.expression(
            "KEEP",
            "Reduced network, as an expression",
            'True for the kept wells, as in "rank" <= 150.',
        ),
    ]


def _output_parameters() -> list[Parameter]:
    return [
        parameters.layer_output(
            "OUTPUT",
            "Compared wells",
            "Every well; each dropped one with its prediction from the kept wells, and the error.",
            "point",
            optional=True,
        ),
        parameters.raster_output(
            "DIFFERENCE",
            "Difference between the maps",
            "The reduced network's map minus the full network's.",
            optional=True,
        ),
        parameters.raster_output(
            "ADDED_ERROR",
            "Added standard error",
            "How much the standard error of each cell rises.",
            optional=True,
        ),
        parameters.raster_output(
            "SIDE_CHANGE",
            "Change of side",
            "−1 where the reduced map misses a breach of the standard, 1 where it shows a false "
            "one, and 0 elsewhere.",
            optional=True,
            ticked=False,
        ),
    ]


def _well_style(has_standard: bool) -> styles.Style:
    missed, false = (f"\"cmp_side\" = '{SIDE_CHANGES[side]}'" for side in (-1, 1))
    unchanged = '"in_reduced" = 0 AND "cmp_side" IS NULL'
    changes = [
        ("Dropped: breach missed", missed, styles.Mark(palette.BLACK, "triangle", 4.4)),
        ("Dropped: false breach", false, styles.Mark(palette.PURPLE, "diamond", 4.4)),
    ]
    return styles.by_rule(
        *(changes if has_standard else []),
        ("Kept", '"in_reduced" = 1', styles.Mark(palette.KEPT)),
        ("Dropped", unchanged, DROPPED_MARK),
    )
