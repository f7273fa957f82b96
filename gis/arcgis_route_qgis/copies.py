"""Hand the project's layers to the program as files: as QGIS shows them, with selections, filters and unsaved edits."""

from __future__ import annotations

import re
import secrets
import shutil
import sqlite3
from collections.abc import Mapping
from contextlib import closing, suppress
from pathlib import Path

from qgis.core import (
    Qgis,
    QgsFeatureIterator,
    QgsFeatureRequest,
    QgsFeatureSource,
    QgsField,
    QgsFields,
    QgsProcessingAlgorithm,
    QgsProcessingContext,
    QgsProcessingException,
    QgsProcessingFeatureSource,
    QgsProcessingFeatureSourceDefinition,
    QgsProcessingFeedback,
    QgsProcessingUtils,
    QgsProviderRegistry,
    QgsVectorFileWriter,
    QgsVectorLayer,
)
from qgis.PyQt.QtCore import QMetaType, QVariant

from .declared import Kind, Parameter
from .parameters import plain_file

_OSM_SUFFIXES = (".pbf", ".osm")
_FEATURE_ID = "feature_id"  # the program takes it for the streets' id if they have no better one
_WHOLE_NUMBER = QMetaType.Type.LongLong if Qgis.QGIS_VERSION_INT >= 33800 else QVariant.LongLong
_RUN = re.compile(r"run-[0-9a-f]{8}")
_LONGEST_NAME = 40


def file_of(layer: QgsVectorLayer) -> Path | None:
    """The file that a layer is read from, if it is."""
    path = QgsProviderRegistry.instance().decodeUri(layer.providerType(), layer.source()).get("path")
    return Path(path).resolve() if path else None


class Copies:
    """One run's copies. They lie beside the result, in NAME-inputs, where the plan's job.toml finds them again."""

    def __init__(
        self,
        algorithm: QgsProcessingAlgorithm,
        values: Mapping[str, object],
        context: QgsProcessingContext,
        feedback: QgsProcessingFeedback,
        out: Path,
    ) -> None:
        self._algorithm = algorithm
        self._values = values
        self._context = context
        self._feedback = feedback
        self._out = out
        self._folder = out.with_name(f"{out.name}-inputs") / f"run-{secrets.token_hex(4)}"

    def file_for(self, parameter: Parameter) -> Path:
        """A path goes to the program as it is: one layer of QGIS may hold only a part of the file."""
        path = plain_file(self._values[parameter.name])
        if path and not self._has_unsaved_edits(path):
            return path
        if parameter.kind is Kind.LAYERS:
            return self._copy_layers(parameter)
        source = self.source_of(parameter)
        layer = self._layer_of(parameter)
        original = file_of(layer) if layer else None
        if parameter.kind is Kind.STREETS and original and original.suffix.lower() in _OSM_SUFFIXES:
            self._feedback.pushInfo(f"All of {original.name} is read, since its lines alone lack the turn rules.")
            return original
        if parameter.kind is Kind.STREETS and original and _is_segments_of_a_network(layer, original):
            path = self._new_path(parameter, "network")
            _copy_database(original, path)  # for the turn rules, the barriers and the addresses
            self._write(source, path, "segments")
        else:
            path = self._new_path(parameter, source.sourceName())
            self._write(source, path, "features", with_ids=parameter.kind is Kind.STREETS)
        return path

    def source_of(self, parameter: Parameter) -> QgsProcessingFeatureSource:
        source = self._algorithm.parameterAsSource(self._values, parameter.name, self._context)
        if source is None:
            raise QgsProcessingException(self._algorithm.invalidSourceError(self._values, parameter.name))
        return source

    def tidy(self) -> None:
        """Remove the copies of every run but that which made the plan now in the folder."""
        try:
            job = (self._out / "job.toml").read_text("utf-8")
        except (OSError, UnicodeError):
            job = ""
        with suppress(OSError):
            for run in list(self._folder.parent.iterdir()):
                if _RUN.fullmatch(run.name) and run.name not in job:
                    shutil.rmtree(run, ignore_errors=True)
            self._folder.parent.rmdir()  # only if it is empty

    def _layer_of(self, parameter: Parameter) -> QgsVectorLayer | None:
        value = self._values[parameter.name]
        if isinstance(value, QgsProcessingFeatureSourceDefinition):
            value, _ = value.source.value(self._context.expressionContext())
        return QgsProcessingUtils.mapLayerFromString(value, self._context) if isinstance(value, str) else value

    def _has_unsaved_edits(self, path: Path) -> bool:
        project = self._context.project()
        layers = project.mapLayers().values() if project else ()
        edited = [layer for layer in layers if isinstance(layer, QgsVectorLayer) and layer.isModified()]
        return any(file_of(layer) == path.resolve() for layer in edited)

    def _copy_layers(self, parameter: Parameter) -> Path:
        layers = self._algorithm.parameterAsLayerList(self._values, parameter.name, self._context)
        if not layers:
            raise QgsProcessingException(self._algorithm.invalidSourceError(self._values, parameter.name))
        path = self._new_path(parameter, parameter.name.lower())
        for number, layer in enumerate(layers, 1):
            self._write(layer, path, f"{number} {_safe(layer.name())}")
        return path

    def _new_path(self, parameter: Parameter, name: str) -> Path:
        """The file has the layer's name, since the program's messages and the plan's credit quote it."""
        folder = self._folder / parameter.name.lower()
        try:
            folder.mkdir(parents=True, exist_ok=True)
        except OSError as error:
            raise QgsProcessingException(f"{folder} cannot be made: {error.strerror}. Choose another OUT.") from error
        return folder / f"{_safe(name)}.gpkg"

    def _write(self, source: QgsFeatureSource, path: Path, layer_name: str, with_ids: bool = False) -> None:
        fields = QgsFields(source.fields())
        with_ids = with_ids and fields.lookupField(_FEATURE_ID) < 0
        if with_ids:
            fields.append(QgsField(_FEATURE_ID, _WHOLE_NUMBER))
        options = QgsVectorFileWriter.SaveVectorOptions()
        options.driverName = "GPKG"
        options.layerName = layer_name
        # A layer's own field `fid` may repeat, or be empty for a feature that is not saved yet.
        options.layerOptions = ["FID=row_of_copy", "GEOMETRY_NAME=shape_of_copy", "SPATIAL_INDEX=NO"]
        if path.exists():
            options.actionOnExistingFile = QgsVectorFileWriter.ActionOnExistingFile.CreateOrOverwriteLayer
        transforms = self._context.transformContext()
        writer = QgsVectorFileWriter.create(
            str(path), fields, source.wkbType(), source.sourceCrs(), transforms, options
        )
        try:
            for feature in _features(source):
                if self._feedback.isCanceled():
                    raise QgsProcessingException("Cancelled.")
                if with_ids:
                    feature.setAttributes([*feature.attributes(), feature.id()])
                if writer.hasError() or not writer.addFeature(feature):
                    raise QgsProcessingException(f"{source.sourceName()} could not be copied: {writer.errorMessage()}")
        finally:
            del writer  # which closes the file


def _features(source: QgsFeatureSource) -> QgsFeatureIterator:
    """With the invalid shapes too: the program mends or reports those, and QGIS might skip them."""
    if isinstance(source, QgsProcessingFeatureSource):
        return source.getFeatures(QgsFeatureRequest(), QgsProcessingFeatureSource.Flag.FlagSkipGeometryValidityChecks)
    return source.getFeatures()


def _safe(name: str) -> str:
    plain = re.sub(r"[^\w -]+", "_", name)[:_LONGEST_NAME].strip()
    is_device = re.fullmatch(r"con|prn|aux|nul|(com|lpt)\d", plain, re.IGNORECASE)
    return f"{plain}_" if is_device or not plain else plain


def _is_segments_of_a_network(layer: QgsVectorLayer, file: Path) -> bool:
    name = QgsProviderRegistry.instance().decodeUri(layer.providerType(), layer.source()).get("layerName")
    return file.suffix.lower() == ".gpkg" and name == "segments" and layer.fields().lookupField("from_node") >= 0


def _copy_database(original: Path, copy: Path) -> None:
    """SQLite's own copy has the saved edits that are still in the file's journal."""
    with closing(sqlite3.connect(original)) as source, closing(sqlite3.connect(copy)) as target:
        source.backup(target)
        target.execute("PRAGMA journal_mode = DELETE")
