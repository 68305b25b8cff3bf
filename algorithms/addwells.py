"""`wellnet:addwells`: where new wells help most."""

from __future__ import annotations

from typing import Any, cast

from ..core.design.settings import DesignSettings
from ..core.jobs.addwells import AdditionSettings, add_wells, gain_map
from ..core.progress import Progress
from ..core.space.projection import Projection
from ..ui import network_styles, palette, styles
from ..ui.reports.addwells import addition_report, decision
from .support import common, design, parameters, variogram
from .support.base import WellNetAlgorithm
from .support.inputs import Inputs
from .support.outputs import Outputs
from .support.parameters import Parameter
from .support.search import read_search, search_parameters
from .support.targets import area_parameter, read_target_settings, target_parameters


class AddWells(WellNetAlgorithm):
    identifier = "addwells"
    title = "Add wells"
    toolbox_group = "design"
    explanation = """
        Finds the places where new wells make the map most precise: among candidate points, or
        anywhere in the area. It can drop some present wells in the same redesign.

        The map of variance reduction shows what one well would bring in any place, which helps
        when a chosen place cannot be drilled.
    """

    def define_parameters(self) -> list[Parameter]:
        return [
            common.wells(),
            common.value_field(),
            parameters.number(
                "ADD_COUNT", "Wells to add", "They are placed together.", minimum=1, whole=True
            ),
            parameters.number(
                "DROP_COUNT",
                "Wells to drop",
                "The present wells that are least missed, given the new ones.",
                default=0,
                minimum=0,
                whole=True,
            ),
            area_parameter(),
            parameters.layer(
                "CANDIDATES",
                "Candidate places",
                "Points where a well could be drilled. Without them: anywhere in the area.",
                "point",
                optional=True,
            ),
            design.min_spacing("No new well stands closer to another well, new or kept."),
            *parameters.advanced(*_detail_parameters()),
            *_output_parameters(),
        ]

    def define_results(self) -> list[Any]:
        return [
            parameters.number_result("MEAN_VARIANCE", "Mean kriging variance of the new network"),
            parameters.number_result("MEAN_VARIANCE_FULL", "The same for the present network"),
            variogram.variogram_result(),
        ]

    def perform(self, inputs: Inputs, outputs: Outputs, progress: Progress) -> dict[str, Any]:
        wells = inputs.wells()
        settings = AdditionSettings(
            add_count=inputs.integer("ADD_COUNT"),
            drop_count=inputs.integer("DROP_COUNT"),
            candidates=inputs.shapes("CANDIDATES"),
            candidate_spacing=inputs.optional_number("CANDIDATE_SPACING"),
            design=DesignSettings(
                value_field=inputs.text("VALUE_FIELD"),
                error_field=inputs.text("ERROR_FIELD"),
                variogram=inputs.text("VARIOGRAM"),
                targets=read_target_settings(inputs),
                must_keep=inputs.matching("MUST_KEEP"),
                min_spacing=inputs.optional_number("MIN_SPACING"),
                search=read_search(inputs),
            ),
        )
        result = add_wells(wells, settings, progress.part(0, 0.8))

        outputs.log(*decision(result))
        projection = cast(Projection, inputs.projection)
        columns, style = result.new_columns(projection), network_styles.new_wells()
        if settings.candidates is None:
            outputs.points("OUTPUT", result.new_xy, columns, style)
        else:
            outputs.annotated("OUTPUT", columns, style, result.candidate_rows, "CANDIDATES")
        old_style = network_styles.ranked_wells(any(result.study.protected))
        outputs.annotated("EXISTING", result.old_columns, old_style)
        text = result.network.model.text
        if outputs.wanted("GAIN") or outputs.wanted("REPORT"):
            size = inputs.optional_number("CELL_SIZE")
            mapping = progress.part(0.8, 1, "Mapping the variance reduction")
            cells, gains = gain_map(result, projection, size, mapping)
            outputs.raster(
                "GAIN", cells.raster(gains), styles.raster_ramp(palette.UNCERTAINTY_RAMP)
            )
            outputs.report(
                lambda: addition_report(result, projection, cells, gains), {"variogram": text}
            )
        return {
            **{name.upper(): value for name, value in result.figures.items()},
            "VARIOGRAM": text,
        }


def _detail_parameters() -> list[Parameter]:
    return [
        common.id_field(),
        design.must_keep(),
        variogram.variogram_parameter(),
        *search_parameters(),
        parameters.number(
            "CANDIDATE_SPACING",
            "Spacing of the places tried (m)",
            "Without candidate points, places lie on a lattice. Left empty, it has about 1,200.",
            minimum=0,
            optional=True,
        ),
        parameters.number(
            "CELL_SIZE",
            "Cell size (m)",
            "Of the map of variance reduction. Left empty, it has up to 6,000 cells.",
            minimum=0,
            optional=True,
        ),
        variogram.error_field(),
        *target_parameters(),
        *common.reading_rules(),
    ]


def _output_parameters() -> list[Parameter]:
    return [
        parameters.layer_output(
            "OUTPUT", "New wells", "Ranked from the most useful, with what each brings.", "point"
        ),
        parameters.layer_output(
            "EXISTING",
            "Present wells",
            "Every present well, with whether it is kept, why, and its stand-in.",
            "point",
            optional=True,
        ),
        parameters.raster_output(
            "GAIN",
            "Variance reduction by one well (%)",
            "How far one new well in each cell would lower today's mean variance.",
            optional=True,
        ),
        common.report(),
    ]
