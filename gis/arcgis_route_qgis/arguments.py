"""From the values of an algorithm's parameters to the program's command line."""

from __future__ import annotations

from collections.abc import Iterable, Mapping

from qgis.core import (
    NULL,
    QgsCoordinateReferenceSystem,
    QgsCoordinateTransform,
    QgsCsException,
    QgsPointXY,
    QgsProcessingAlgorithm,
    QgsProcessingContext,
    QgsProcessingException,
    QgsRectangle,
)

from .copies import Copies
from .declared import Kind, Parameter
from .parameters import FILE_KINDS


class Arguments:
    """Reads one run's values."""

    def __init__(
        self,
        algorithm: QgsProcessingAlgorithm,
        values: Mapping[str, object],
        context: QgsProcessingContext,
        copies: Copies,
    ) -> None:
        self._algorithm = algorithm
        self._values = values
        self._context = context
        self._copies = copies

    def of(self, parameters: Iterable[Parameter]) -> list[str]:
        """Those that were given. Each is one word, and `--` ends the options, so no text is taken for a flag."""
        given = list(filter(self.is_given, parameters))
        _refuse_rivals(given)
        options = []
        positional = []
        for parameter in given:
            if parameter.kind is Kind.SWITCH:
                options += self._switch(parameter)
            elif parameter.flag:
                options += [f"{parameter.flag}={text}" for text in self._texts(parameter)]
            else:
                positional += self._texts(parameter)
        return [*options, "--", *positional]

    def is_given(self, parameter: Parameter) -> bool:
        value = self._values.get(parameter.name)
        if isinstance(value, str):
            return bool(value.strip())
        return value is not None and value != [] and not (isinstance(value, type(NULL)) and value.isNull())

    def _switch(self, parameter: Parameter) -> list[str]:
        is_on = self._algorithm.parameterAsBoolean(self._values, parameter.name, self._context)
        if is_on == parameter.is_on:
            return []
        return [parameter.flag if is_on else parameter.flag.replace("--", "--no-", 1)]

    def _texts(self, parameter: Parameter) -> list[str]:
        algorithm = self._algorithm
        kind = parameter.kind
        asked = (self._values, parameter.name, self._context)
        if kind in FILE_KINDS:
            return [str(self._copies.file_for(parameter))]
        if kind is Kind.INTEGER:
            return [str(algorithm.parameterAsInt(*asked))]
        if kind is Kind.NUMBER:
            return [repr(algorithm.parameterAsDouble(*asked))]
        if kind is Kind.POINT:
            point = algorithm.parameterAsPoint(*asked)
            return [self._position(point, algorithm.parameterAsPointCrs(*asked), parameter)]
        if kind is Kind.POINT_LAYER:
            source = self._copies.source_of(parameter)
            points = [
                QgsPointXY(vertex) for feature in source.getFeatures() for vertex in feature.geometry().vertices()
            ]
            return [self._position(point, source.sourceCrs(), parameter) for point in points]
        if kind is Kind.EXTENT:
            box: QgsRectangle = algorithm.parameterAsExtent(*asked, _wgs84())
            return [f"{box.xMinimum():.7f},{box.yMinimum():.7f},{box.xMaximum():.7f},{box.yMaximum():.7f}"]
        if kind is Kind.CHOICES:
            return algorithm.parameterAsEnumStrings(*asked)
        if kind is Kind.TEXTS:
            value = self._values[parameter.name]
            lines = map(str, value) if isinstance(value, list) else algorithm.parameterAsString(*asked).splitlines()
            return [line.strip() for line in lines if line.strip()]
        text = algorithm.parameterAsString(*asked)
        return [f"{parameter.role}={text}" if parameter.role else text]

    def _position(self, point: QgsPointXY, crs: QgsCoordinateReferenceSystem, parameter: Parameter) -> str:
        """As latitude,longitude. Outside a project, a point that names no coordinate system is longitude,latitude."""
        if crs.isValid():
            try:
                point = QgsCoordinateTransform(crs, _wgs84(), self._context.transformContext()).transform(point)
            except QgsCsException as error:
                raise QgsProcessingException(f"{parameter.name}: {error} Check its coordinate system.") from error
        if abs(point.x()) > 180 or abs(point.y()) > 90:
            raise QgsProcessingException(
                f"{parameter.name} is not on the globe. Write x,y and the coordinate system, "
                "as in -71.1,42.37 [EPSG:4326]."
            )
        return f"{point.y():.7f},{point.x():.7f}"


def _refuse_rivals(given: list[Parameter]) -> None:
    """Of two ways to give one option, the program would silently take the last."""
    for parameter in given:
        rivals = [other.label for other in given if other.flag == parameter.flag and not other.is_repeatable]
        if len(rivals) > 1:
            raise QgsProcessingException(f"Give only one of these: {'; '.join(rivals)}.")


def _wgs84() -> QgsCoordinateReferenceSystem:
    return QgsCoordinateReferenceSystem("EPSG:4326")
