"""The parameters that say where accuracy matters."""

from __future__ import annotations

from ...core.errors import InputError
from ...core.space.targets import TargetSettings
from . import parameters
from .inputs import Inputs
from .parameters import Parameter


def area_parameter() -> Parameter:
    return parameters.layer(
        "AREA",
        "Area of interest",
        "Polygons where the map matters, such as the aquifer or the site. Without them: the "
        "wells' hull with a margin.",
        "polygon",
        optional=True,
    )


def target_parameters() -> list[Parameter]:
    """The refinements of AREA, which belong under Advanced."""
    return [
        parameters.field(
            "AREA_WEIGHT_FIELD",
            "Weight of each zone",
            "How much accuracy counts in each polygon of the area. Where polygons overlap, the "
            "largest weight counts.",
            parent="AREA",
            optional=True,
        ),
        parameters.number(
            "TARGET_SPACING",
            "Target spacing in the area (m)",
            "Accuracy is averaged over a grid of targets. Left empty, there are a few thousand.",
            minimum=0,
            optional=True,
        ),
        parameters.layer(
            "TARGETS",
            "Target points, instead of an area",
            "Points where the map matters, such as receptors or the cells of a model.",
            "point",
            optional=True,
        ),
        parameters.field(
            "TARGET_WEIGHT_FIELD",
            "Weight of each target point",
            "How much accuracy counts at each target point.",
            parent="TARGETS",
            optional=True,
        ),
    ]


def read_target_settings(inputs: Inputs) -> TargetSettings:
    """Call after the wells are read."""
    for field, layer in (("AREA_WEIGHT_FIELD", "AREA"), ("TARGET_WEIGHT_FIELD", "TARGETS")):
        if inputs.is_given(field) and not inputs.is_given(layer):
            raise InputError(
                f"'{inputs.label(field)}' is given without '{inputs.label(layer)}'.",
                "Choose that layer, or clear the field.",
            )
    return TargetSettings(
        area=inputs.shapes("AREA"),
        points=inputs.shapes("TARGETS"),
        weight_field=inputs.text("AREA_WEIGHT_FIELD") or inputs.text("TARGET_WEIGHT_FIELD"),
        spacing=inputs.optional_number("TARGET_SPACING"),
        rules=inputs.rules(),
    )
