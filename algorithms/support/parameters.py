"""Processing's definitions: of the parameters that `core` declares, and of outputs."""

from __future__ import annotations

import math

from qgis.core import (
    QgsProcessing,
    QgsProcessingParameterBoolean,
    QgsProcessingParameterCrs,
    QgsProcessingParameterEnum,
    QgsProcessingParameterExpression,
    QgsProcessingParameterFeatureSink,
    QgsProcessingParameterFeatureSource,
    QgsProcessingParameterField,
    QgsProcessingParameterFile,
    QgsProcessingParameterFileDestination,
    QgsProcessingParameterNumber,
    QgsProcessingParameterPoint,
    QgsProcessingParameterRasterDestination,
    QgsProcessingParameterRasterLayer,
    QgsProcessingParameterString,
)
from qgis.core import QgsProcessingParameterDefinition as Definition

from ...core.parameters import NUMBERS, Kind, Parameter, Settings, parameters_of

_GEOMETRIES = {
    "point": QgsProcessing.SourceType.TypeVectorPoint,
    "line": QgsProcessing.SourceType.TypeVectorLine,
    "polygon": QgsProcessing.SourceType.TypeVectorPolygon,
    "any": QgsProcessing.SourceType.TypeVectorAnyGeometry,
    "table": QgsProcessing.SourceType.TypeVector,
}
_PLAIN_DEFINITIONS = {
    Kind.TEXT: QgsProcessingParameterString,
    Kind.CRS: QgsProcessingParameterCrs,
    Kind.POINT: QgsProcessingParameterPoint,
    Kind.RASTER: QgsProcessingParameterRasterLayer,
}
_TABLE_FILES = "All files (*);;Tables (*.csv *.tsv *.txt *.rdb *.xlsx *.xls *.ods)"
_EXPRESSION_HELP = ' Write an expression, such as "role" = \'compliance\' or "rank" <= 150.'


def input_definitions(settings: type[Settings]) -> list[Definition]:
    """What the first view does not name goes under Advanced, headed by its topic."""
    definitions = []
    for parameter in parameters_of(settings).values():
        made = _definition(parameter)
        made.setHelp(parameter.help + _EXPRESSION_HELP * (parameter.kind is Kind.SELECTION))
        if parameter.name not in settings.first_view:
            made.setFlags(made.flags() | Definition.Flag.FlagAdvanced)
            if parameter.kind in (Kind.FLAG, Kind.CHOICE):
                # Or QGIS calls a model invalid that was saved before the parameter was added.
                made.setFlags(made.flags() | Definition.Flag.FlagOptional)
        if parameter.topic:
            made.setDescription(f"{parameter.topic} · {parameter.label}")
        definitions.append(made)
    return definitions


def layer_output(
    name: str, label: str, help_text: str, kind: str, optional: bool = False, ticked: bool = True
) -> Definition:
    """An output layer. `ticked` says whether the dialog makes an optional one by default."""
    made = QgsProcessingParameterFeatureSink(name, label, _GEOMETRIES[kind], None, optional, ticked)
    return _with_help(made, help_text)


def raster_output(
    name: str, label: str, help_text: str, optional: bool = False, ticked: bool = True
) -> Definition:
    made = QgsProcessingParameterRasterDestination(name, label, None, optional, ticked)
    return _with_help(made, help_text)


def file_output(name: str, label: str, help_text: str, file_filter: str) -> Definition:
    made = QgsProcessingParameterFileDestination(name, label, file_filter, None, True, True)
    return _with_help(made, help_text)


def _with_help(definition: Definition, help_text: str) -> Definition:
    definition.setHelp(help_text)
    return definition


def _definition(parameter: Parameter) -> Definition:
    kind, default, optional = parameter.kind, parameter.default, not parameter.required
    naming, layer = (parameter.qgis_name, parameter.label), parameter.layer.upper()
    if kind in NUMBERS:
        return _number(parameter)
    if kind in (Kind.FIELD, Kind.FIELDS):
        # Of any type, because numbers and dates often arrive as text.
        made = QgsProcessingParameterField(
            *naming,
            parentLayerParameterName=layer,
            allowMultiple=kind is Kind.FIELDS,
            optional=optional,
        )
        if parameter.required and kind is Kind.FIELD:
            # A dialog would choose the layer's first field, which is usually its key.
            made.setGuiDefaultValueOverride("")
        return made
    if kind is Kind.FLAG:
        return QgsProcessingParameterBoolean(*naming, default)
    if kind is Kind.CHOICE:
        choices = list(parameter.choices)
        return QgsProcessingParameterEnum(
            *naming, choices, defaultValue=default, usesStaticStrings=True
        )
    if kind is Kind.SELECTION:
        return QgsProcessingParameterExpression(*naming, None, layer, optional)
    if kind is Kind.FILE:
        types = f"{parameter.file_types};;All files (*)" if parameter.file_types else _TABLE_FILES
        return QgsProcessingParameterFile(*naming, optional=optional, fileFilter=types)
    if parameter.geometry:
        geometries = [_GEOMETRIES[parameter.geometry]]
        return QgsProcessingParameterFeatureSource(*naming, geometries, optional=optional)
    return _PLAIN_DEFINITIONS[kind](*naming, default, optional=optional)


def _number(parameter: Parameter) -> Definition:
    types, bounds = QgsProcessingParameterNumber.Type, parameter.bounds
    # A required box opens on 0. Where that would pass for an answer, the box opens empty instead.
    optional = 0 in bounds if parameter.required else parameter.default is None
    made = QgsProcessingParameterNumber(
        parameter.qgis_name,
        parameter.label,
        types.Integer if parameter.kind is Kind.WHOLE_NUMBER else types.Double,
        parameter.default,
        optional or parameter.may_be_cleared,
    )
    if math.isfinite(lowest := max(bounds.least, bounds.above)):
        made.setMinimum(lowest)
    if math.isfinite(highest := min(bounds.most, bounds.below)):
        made.setMaximum(highest)
    return made
