"""`wellnet:compare`: what a reduced network loses against the full one."""

from __future__ import annotations

from dataclasses import replace
from typing import Any

from qgis.core import QgsProcessingFeatureSourceDefinition

from ..core.campaigns.comparing import record_columns
from ..core.errors import InputError
from ..core.jobs.compare import SIDE_CHANGES, CompareSettings, compare_networks
from ..core.presentation import palette
from ..core.progress import Progress
from ..core.reports.compare import comparison_report, decision
from ..ui import styles
from ..ui.network_styles import DROPPED_MARK
from .support import common, parameters
from .support.base import WellNetAlgorithm
from .support.carried_record import carried_record
from .support.inputs import Inputs
from .support.outputs import Outputs
from .support.parameters import Definition


class CompareAlgorithm(WellNetAlgorithm):
    identifier = "compare"
    title = "Compare with the full network"
    toolbox_group = "design"
    summary = "Shows what any reduced network loses against the full one."
    keywords = ("loss", "difference", "subset", "validate", "standard", "kriging")
    explanation = """
        Shows what any reduced network loses, whether it was optimised or chosen by hand. Both
        networks are kriged with one variogram, and their maps compared. All wells are mapped as
        one: to check a run by groups, filter the wells and the area to one group.

        Give the reduced network as a layer, or as an expression on the full one. With neither, a
        field called 'keep' is used, so the output of 'Reduce network' needs nothing more.

        With a standard, it also finds the area and the dropped wells that change side of it. A
        campaign that was not used to choose the wells makes the fairest test.

        With measurements, it gives the loss in every campaign and analyte. Wells that were never
        sampled or have ended are then part of neither network.
    """
    settings = CompareSettings
    results = {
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
        "VARIOGRAM": "Variogram used",
        "MAP_DIFFERENCE": "Map difference, mean over the campaigns (%)",
        "ERROR_RISE": "Rise in standard error, mean over the campaigns (%)",
    }

    def define_outputs(self) -> list[Definition]:
        return [
            parameters.layer_output(
                "OUTPUT",
                "Compared wells",
                "Every well; each dropped one with its prediction from the kept wells, and the "
                "error.",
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
                "−1 where the reduced map misses a breach of the standard, 1 where it shows a "
                "false one, and 0 elsewhere.",
                optional=True,
                ticked=False,
            ),
            parameters.layer_output(
                "CAMPAIGNS",
                "Loss in each campaign",
                "With measurements: what the maps lose, for each analyte and campaign.",
                "table",
                optional=True,
                ticked=False,
            ),
            common.report(),
        ]

    def perform(self, inputs: Inputs, outputs: Outputs, progress: Progress) -> dict[str, Any]:
        result = compare_networks(inputs.read(CompareSettings), inputs.metres, progress)
        result = replace(result, earlier_group_field=_earlier_group_field(inputs))

        outputs.log(*decision(result))
        sides = (-1, "Breach missed", palette.BLACK), (1, "False breach", palette.PURPLE)
        outputs.raster("SIDE_CHANGE", result.side_change, styles.raster_classes(*sides))
        outputs.raster("DIFFERENCE", result.difference, styles.raster_ramp(palette.DIFFERENCE_RAMP))
        error_style = styles.raster_ramp(palette.UNCERTAINTY_RAMP)
        outputs.raster("ADDED_ERROR", result.added_error, error_style)
        well_style = _well_style(result.standard is not None, bool(len(result.wells.idle_rows)))
        outputs.annotated("OUTPUT", result.columns, well_style)
        outputs.table("CAMPAIGNS", record_columns(result.record))
        outputs.report(lambda: comparison_report(result))
        return result.figures


def _earlier_group_field(inputs: Inputs) -> str:
    """From the run record in the layer that gives the network; "" if there is none."""
    name = "REDUCED" if inputs.is_given("REDUCED") else "INPUT"
    given = inputs.parameters.get(name)
    if isinstance(given, QgsProcessingFeatureSourceDefinition):
        given = given.source
    layer = inputs.algorithm.parameterAsVectorLayer({name: given}, name, inputs.context)
    try:
        record = None if layer is None else carried_record(layer)
    except InputError:
        # The record only adds a remark, so an unreadable one must not stop the run.
        return ""
    return "" if record is None else str(record.parameters.get("GROUP_FIELD") or "")


def _well_style(has_standard: bool, has_idle: bool) -> styles.Style:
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
        *([("Idle", '"in_reduced" IS NULL', styles.Mark(palette.GREY, size=2))] * has_idle),
    )
