"""The declared parameters as QGIS's own."""

from __future__ import annotations

import html
from pathlib import Path

from qgis.core import (
    QgsProcessing,
    QgsProcessingParameterBoolean,
    QgsProcessingParameterDefinition,
    QgsProcessingParameterEnum,
    QgsProcessingParameterExtent,
    QgsProcessingParameterFeatureSource,
    QgsProcessingParameterField,
    QgsProcessingParameterFile,
    QgsProcessingParameterFileDestination,
    QgsProcessingParameterFolderDestination,
    QgsProcessingParameterMultipleLayers,
    QgsProcessingParameterNumber,
    QgsProcessingParameterPoint,
    QgsProcessingParameterString,
)

from .declared import Kind, Parameter

_SOURCE_TYPES = {
    Kind.STREETS: QgsProcessing.SourceType.TypeVectorLine,
    Kind.POLYGONS: QgsProcessing.SourceType.TypeVectorPolygon,
    Kind.POINT_LAYER: QgsProcessing.SourceType.TypeVectorPoint,
    Kind.TABLE: QgsProcessing.SourceType.TypeVector,
}
FILE_KINDS = (Kind.STREETS, Kind.POLYGONS, Kind.TABLE, Kind.LAYERS)  # the program reads these from a file


def definition(parameter: Parameter) -> QgsProcessingParameterDefinition:
    """Only switches have a default here. The others are left empty, and so to the program."""
    made = _definition(parameter, parameter.name, parameter.label, not parameter.is_required)
    made.setHelp(html.escape(parameter.help, quote=False))
    if parameter.is_advanced:
        made.setFlags(made.flags() | QgsProcessingParameterDefinition.Flag.FlagAdvanced)
    return made


def _definition(parameter: Parameter, name: str, label: str, optional: bool) -> QgsProcessingParameterDefinition:
    kind = parameter.kind
    if kind in _SOURCE_TYPES:
        return QgsProcessingParameterFeatureSource(name, label, [_SOURCE_TYPES[kind]], optional=optional)
    if kind is Kind.LAYERS:
        any_shape = QgsProcessing.SourceType.TypeVectorAnyGeometry
        return QgsProcessingParameterMultipleLayers(name, label, any_shape, optional=optional)
    if kind is Kind.SWITCH:
        return QgsProcessingParameterBoolean(name, label, defaultValue=parameter.is_on)
    if kind in (Kind.INTEGER, Kind.NUMBER):
        types = QgsProcessingParameterNumber.Type
        number_type = types.Integer if kind is Kind.INTEGER else types.Double
        return QgsProcessingParameterNumber(name, label, number_type, optional=optional, minValue=0)
    if kind in (Kind.CHOICE, Kind.CHOICES):
        # By name and not by place, so that a saved model survives a new choice.
        return QgsProcessingParameterEnum(
            name, label, list(parameter.choices), kind is Kind.CHOICES, optional=optional, usesStaticStrings=True
        )
    if kind is Kind.FIELD:
        return QgsProcessingParameterField(name, label, parentLayerParameterName=parameter.parent, optional=optional)
    if kind is Kind.POINT:
        return QgsProcessingParameterPoint(name, label, optional=optional)
    if kind is Kind.EXTENT:
        return QgsProcessingParameterExtent(name, label, optional=optional)
    if kind is Kind.FOLDER:
        return QgsProcessingParameterFile(name, label, QgsProcessingParameterFile.Behavior.Folder, optional=optional)
    if kind is Kind.NEW_FOLDER:
        return QgsProcessingParameterFolderDestination(name, label)
    if kind is Kind.NEW_FILE:
        return QgsProcessingParameterFileDestination(name, label, "GeoPackage (*.gpkg)")
    return QgsProcessingParameterString(name, label, multiLine=kind is Kind.TEXTS, optional=optional)


def plain_file(value: object) -> Path | None:
    """The file, if the value is merely the path of one, or a list with only that. It may be no layer to QGIS."""
    if isinstance(value, list) and len(value) == 1:
        value = value[0]
    if not isinstance(value, str) or not value.strip():
        return None
    try:
        path = Path(value).expanduser()
        return path.absolute() if path.exists() else None
    except (OSError, ValueError, RuntimeError):  # a layer's address, which Windows refuses as a name
        return None
