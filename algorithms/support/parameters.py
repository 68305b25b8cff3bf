"""Builders for Processing parameters. Each takes a name, a label and its help."""

from __future__ import annotations

from collections.abc import Iterable

from qgis.core import (
    QgsProcessing,
    QgsProcessingOutputNumber,
    QgsProcessingOutputString,
    QgsProcessingParameterBoolean,
    QgsProcessingParameterEnum,
    QgsProcessingParameterExpression,
    QgsProcessingParameterFeatureSink,
    QgsProcessingParameterFeatureSource,
    QgsProcessingParameterField,
    QgsProcessingParameterFileDestination,
    QgsProcessingParameterNumber,
    QgsProcessingParameterPoint,
    QgsProcessingParameterRasterDestination,
    QgsProcessingParameterString,
)
from qgis.core import QgsProcessingParameterDefinition as Parameter

number_result = QgsProcessingOutputNumber
text_result = QgsProcessingOutputString

_LAYER_KINDS = {
    "point": QgsProcessing.SourceType.TypeVectorPoint,
    "line": QgsProcessing.SourceType.TypeVectorLine,
    "polygon": QgsProcessing.SourceType.TypeVectorPolygon,
    "table": QgsProcessing.SourceType.TypeVector,
}


def with_help(parameter: Parameter, help_text: str) -> Parameter:
    parameter.setHelp(help_text)
    return parameter


def advanced(*parameters: Parameter) -> list[Parameter]:
    """Move parameters under Advanced."""
    for parameter in parameters:
        parameter.setFlags(parameter.flags() | Parameter.Flag.FlagAdvanced)
    return list(parameters)


def topic(heading: str, *parameters: Parameter) -> list[Parameter]:
    """Start each label with a heading, since a dialog cannot divide a long list."""
    for parameter in parameters:
        parameter.setDescription(f"{heading} · {parameter.description()}")
    return list(parameters)


def layer(name: str, label: str, help_text: str, kind: str, optional: bool = False) -> Parameter:
    """An input layer of kind point, line, polygon or table."""
    types = [_LAYER_KINDS[kind]]
    made = QgsProcessingParameterFeatureSource(name, label, types, optional=optional)
    return with_help(made, help_text)


def field(
    name: str,
    label: str,
    help_text: str,
    parent: str = "INPUT",
    optional: bool = False,
    multiple: bool = False,
) -> Parameter:
    """A field of any type, because numbers and dates often arrive as text."""
    made = QgsProcessingParameterField(
        name, label, parentLayerParameterName=parent, allowMultiple=multiple, optional=optional
    )
    return with_help(made, help_text)


def number(
    name: str,
    label: str,
    help_text: str,
    default: float | None = None,
    minimum: float | None = None,
    maximum: float | None = None,
    optional: bool = False,
    whole: bool = False,
) -> Parameter:
    """A number. Put its unit in the label."""
    kinds = QgsProcessingParameterNumber.Type
    kind = kinds.Integer if whole else kinds.Double
    made = QgsProcessingParameterNumber(name, label, kind, default, optional)
    if minimum is not None:
        made.setMinimum(minimum)
    if maximum is not None:
        made.setMaximum(maximum)
    return with_help(made, help_text)


def choice(
    name: str, label: str, help_text: str, options: Iterable[str], default: str
) -> Parameter:
    made = QgsProcessingParameterEnum(
        name, label, list(options), defaultValue=default, usesStaticStrings=True
    )
    return with_help(made, help_text)


def flag(name: str, label: str, help_text: str, default: bool = False) -> Parameter:
    return with_help(QgsProcessingParameterBoolean(name, label, default), help_text)


def text(
    name: str,
    label: str,
    help_text: str,
    default: str | None = None,
    optional: bool = True,
    multiline: bool = False,
) -> Parameter:
    made = QgsProcessingParameterString(name, label, default, multiline, optional)
    return with_help(made, help_text)


def expression(name: str, label: str, help_text: str, parent: str = "INPUT") -> Parameter:
    return with_help(QgsProcessingParameterExpression(name, label, None, parent, True), help_text)


def point(name: str, label: str, help_text: str, optional: bool = True) -> Parameter:
    return with_help(QgsProcessingParameterPoint(name, label, None, optional), help_text)


def layer_output(
    name: str, label: str, help_text: str, kind: str, optional: bool = False, ticked: bool = True
) -> Parameter:
    """An output layer. `ticked` says whether the dialog makes an optional one by default."""
    made = QgsProcessingParameterFeatureSink(
        name, label, _LAYER_KINDS[kind], None, optional, ticked
    )
    return with_help(made, help_text)


def raster_output(
    name: str, label: str, help_text: str, optional: bool = False, ticked: bool = True
) -> Parameter:
    made = QgsProcessingParameterRasterDestination(name, label, None, optional, ticked)
    return with_help(made, help_text)


def file_output(name: str, label: str, help_text: str, file_filter: str) -> Parameter:
    made = QgsProcessingParameterFileDestination(name, label, file_filter, None, True, True)
    return with_help(made, help_text)
