"""Read GIS layers: Shapefile, GeoPackage, GeoJSON, GeoParquet, File Geodatabase, sheets with WKT, and zips."""

import json
import re
import warnings
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

import geopandas as gpd
import numpy as np
import pandas as pd
import pyogrio
import shapely

from arcgis_route.base.arrays import Array
from arcgis_route.base.errors import InputError
from arcgis_route.base.wording import listing
from arcgis_route.inputs.fields import plain
from arcgis_route.inputs.limits import LARGEST_MAP, check_size
from arcgis_route.inputs.parquet_file import PARQUET_SUFFIXES, read_parquet
from arcgis_route.inputs.sheet_shapes import ANY_SHAPE, SHEET_SUFFIXES, read_sheet_shapes
from arcgis_route.inputs.table import Table, from_frame
from arcgis_route.inputs.text_file import check_encoding, read_text

# The kinds of shape, numbered as shapely counts their dimensions.
POINTS = 0
LINES = 1
POLYGONS = 2

# The words in GDAL's names for geometry types, such as MultiLineString, that tell the kind.
_KIND_OF_WORD = {"point": POINTS, "line": LINES, "curve": LINES, "polygon": POLYGONS, "surface": POLYGONS}

# Matches the dataset that a member of a zip file belongs to. A File Geodatabase is a folder.
_ZIPPED_DATASET = re.compile(r".*\.(shp$|gpkg$|geojson$|gdb(?=/))", re.IGNORECASE)

_USUAL_FIELDS = {"id", "name", "rule", "note", "sector", "day"}  # they tell a sheet's header from its title

# What the libraries raise on a damaged file.
_READING_ERRORS = (
    RuntimeError,
    OSError,
    ValueError,
    LookupError,
    TypeError,
    AttributeError,
    zipfile.BadZipFile,
    shapely.errors.GEOSException,
)


class Layer(NamedTuple):
    """One layer of a file, before it is read."""

    name: str
    kinds: frozenset[int]  # which of POINTS, LINES and POLYGONS it holds; none for a plain table
    where: str | bytes  # what GDAL opens: a dataset's path, or GeoJSON itself as UTF-8
    notes: tuple[str, ...] = ()  # warnings about its encoding


class LayerFile:
    """A GIS file or folder, and the layers in it.

    Args:
        path: The file or folder.
        encoding: The code page of GeoJSON that is not Unicode, or of a Shapefile that does not name its own.
    """

    def __init__(self, path: Path, encoding: str | None = None) -> None:
        if not path.exists():
            raise InputError(f"There is no file {path}. Check the name and the folder.")
        check_encoding(encoding)
        check_size(path, LARGEST_MAP, "a GIS file")
        self.path = path
        self._encoding = encoding
        self._without_cpg: set[str] = set()  # the Shapefile layers that have no .cpg file to name their encoding
        # Files of these two kinds are read at once.
        self._parquet: pd.DataFrame | None = None
        self._sheet: Table | None = None
        with self._reading():
            self.layers = list(self._find_layers())

    def holding(self, *kinds: int) -> list[Layer]:
        """The layers that hold any of these kinds of shape."""
        return [layer for layer in self.layers if layer.kinds & set(kinds)]

    def choose(self, among: list[Layer], wanted: str | None, option: str, usual: str = "") -> Layer:
        """The layer that the user named, or else the only one, or else the only one with a usual name.

        Args:
            among: The layers that would do.
            wanted: The name that the user gave, if any.
            option: The option that names a layer, for the message when the choice is not clear.
            usual: A regular expression to look for in each layer's plain name.
        """
        if wanted:
            found = [layer for layer in among if plain(layer.name) == plain(wanted)]
        elif len(among) == 1:
            found = among
        else:
            found = [layer for layer in among if re.search(usual, plain(layer.name))]
        if len(found) != 1:
            names = listing(layer.name for layer in among)
            raise InputError(f"{self.path} holds the layers {names}. Name one by {option}.")
        return found[0]

    def read(self, layer: Layer) -> Table:
        """The layer's fields as text, and its shapes in two dimensions."""
        if self._sheet:
            return self._sheet
        with self._reading():
            frame = self._read_geojson(layer.where) if isinstance(layer.where, bytes) else self._read_dataset(layer)
        source = f"{self.path.name}, layer {layer.name}" if len(self.layers) > 1 else self.path.name
        table = replace(from_frame(frame, source), notes=layer.notes)
        return _mend_utf8(table)

    def with_row_ids(self, layer: Layer, table: Table) -> Table:
        """The layer's table with the OBJECTID or fid that a GIS shows as a field, and GDAL does not."""
        if self._parquet is not None or isinstance(layer.where, bytes):
            return table
        with self._reading():
            name = pyogrio.read_info(layer.where, layer=layer.name)["fid_column"]
            if not name or name in table.columns:
                return table
            rows = pyogrio.read_dataframe(
                layer.where, layer=layer.name, columns=[], read_geometry=False, fid_as_index=True
            )
        return replace(table, cells=table.cells.assign(**{name: rows.index.astype(str).to_numpy(object)}))

    def metadata(self, layer: Layer) -> dict[str, str]:
        """The keys and values that are stored with the layer as a whole."""
        if self._parquet is not None or self._sheet:
            return {}
        name = None if isinstance(layer.where, bytes) else layer.name
        with self._reading():
            return pyogrio.read_info(layer.where, layer=name)["layer_metadata"] or {}

    def _read_geojson(self, geojson: bytes) -> gpd.GeoDataFrame:
        frame = pyogrio.read_dataframe(geojson, force_2d=True, on_invalid="fix", DATE_AS_STRING="YES")
        # GDAL passes over a malformed feature without a word.
        listed = len(json.loads(geojson, strict=False).get("features", ()))
        if listed > len(frame):
            raise InputError(
                f"{self.path} lists {listed:,} features, and only {len(frame):,} are valid GeoJSON. "
                'Check that each has "type": "Feature", or export the layer again.'
            )
        return frame

    def _read_dataset(self, layer: Layer) -> gpd.GeoDataFrame:
        if self._parquet is not None:
            return self._parquet
        encoding = self._encoding if layer.name in self._without_cpg else None
        return pyogrio.read_dataframe(layer.where, layer=layer.name, encoding=encoding, force_2d=True, on_invalid="fix")

    def _find_layers(self) -> Iterator[Layer]:
        suffix = self.path.suffix.lower()
        if suffix in (".geojson", ".json"):
            text, notes = read_text(self.path, self._encoding)
            yield self._geojson_layer(text, notes)
            return
        if suffix in SHEET_SUFFIXES:
            self._sheet = read_sheet_shapes(self.path, ANY_SHAPE, _USUAL_FIELDS, self._encoding)
        if self._sheet:
            yield Layer(self.path.stem, _kinds_of(self._sheet.geometry), str(self.path))
            return
        if suffix in PARQUET_SUFFIXES:
            self._parquet = read_parquet(self.path)
            yield Layer(self.path.stem, _kinds_in(self._parquet), str(self.path))
            return
        datasets = self._zipped_datasets() if suffix == ".zip" else [self._plain_dataset()]
        for dataset in datasets:
            for name, geometry_type in pyogrio.list_layers(dataset):
                yield Layer(name, _kinds(dataset, name, geometry_type), dataset)

    def _geojson_layer(self, text: str, notes: tuple[str, ...]) -> Layer:
        geojson = text.strip().encode()
        try:
            return Layer(self.path.stem, _kinds_found(geojson, None), geojson, notes)
        except _READING_ERRORS:
            self._refuse_bad_json(text)
            raise

    def _refuse_bad_json(self, text: str) -> None:
        """GDAL does not say where a file that was edited by hand went wrong."""
        try:
            json.loads(text, strict=False)
        except json.JSONDecodeError as error:
            raise InputError(
                f"{self.path} cannot be read as a GIS layer: its JSON breaks off at line {error.lineno}, column "
                f"{error.colno}. Look there for a comment or a stray comma, or export it again if it is cut short."
            ) from error

    def _plain_dataset(self) -> str:
        """GDAL's path to a file or folder that is not zipped."""
        files = list(self.path.iterdir()) if self.path.is_dir() else [self.path]
        for file in files:
            if file.suffix.lower() == ".shp":
                self._check_shapefile(file.name, [path.name for path in file.parent.iterdir()])
        return str(self.path.resolve())

    def _zipped_datasets(self) -> list[str]:
        """GDAL's paths to the datasets in a zip file."""
        with zipfile.ZipFile(self.path) as archive:
            members = [name for name in archive.namelist() if "__MACOSX" not in name]
        matches = [_ZIPPED_DATASET.match(member) for member in members]
        datasets = sorted({match[0] for match in matches if match})
        for name in datasets:
            if name.lower().endswith(".shp"):
                self._check_shapefile(name, members)
        archive_path = self.path.resolve().as_posix()
        return [f"/vsizip/{{{archive_path}}}/{name}" for name in datasets]

    def _check_shapefile(self, name: str, beside: list[str]) -> None:
        """Look for the Shapefile's other files among those beside it, and remember if it has no .cpg.

        Without its .dbf, GDAL would read the shapes and silently lose the one-way streets.
        """
        stem = name[: -len(".shp")]
        present = {other.lower() for other in beside}
        if f"{stem.lower()}.cpg" not in present:
            self._without_cpg.add(Path(name).stem)
        for suffix in (".shx", ".dbf"):
            if stem.lower() + suffix not in present:
                raise InputError(
                    f"{self.path}: {stem}{suffix} is missing. A Shapefile is several files: "
                    "copy the .shp, .shx, .dbf and .prj together."
                )

    @contextmanager
    def _reading(self) -> Iterator[None]:
        """Turn the libraries' errors into ours, and hide GDAL's remarks on ids, measures and field types."""
        try:
            with warnings.catch_warnings(action="ignore"):
                yield
        except InputError:
            raise
        except _READING_ERRORS as error:
            raise InputError(
                f"{self.path} cannot be read as a GIS layer: it is cut short, or of another format. "
                "Export it again as GeoPackage, GeoJSON or Shapefile."
            ) from error


def _kinds(dataset: str, layer: str, geometry_type: str | None) -> frozenset[int]:
    """The kinds of shape in a layer. Its shapes are read only if its declared type does not tell."""
    if not geometry_type:
        return frozenset()
    declared = frozenset(kind for word, kind in _KIND_OF_WORD.items() if word in geometry_type.lower())
    return declared or _kinds_found(dataset, layer)


def _kinds_found(where: str | bytes, layer: str | None) -> frozenset[int]:
    return _kinds_in(pyogrio.read_dataframe(where, layer=layer, columns=[], on_invalid="fix"))


def _kinds_in(frame: pd.DataFrame) -> frozenset[int]:
    if not isinstance(frame, gpd.GeoDataFrame):
        return frozenset()
    return _kinds_of(frame.geometry.to_numpy())


def _kinds_of(shapes: Array | None) -> frozenset[int]:
    parts = shapely.get_parts(shapes)
    return frozenset(np.unique(shapely.get_dimensions(parts)).tolist())


def _mend_utf8(table: Table) -> Table:
    """A Shapefile with no .cpg is read as Latin-1. If all its accents then spell UTF-8, that is what it was."""
    accented = {cell for cell in table.cells.to_numpy().ravel() if not cell.isascii()}
    if not accented:
        return table
    try:
        mended = {cell: cell.encode("latin-1").decode() for cell in accented}
    except UnicodeError:
        return table
    cells = table.cells.map(lambda cell: mended.get(cell, cell))
    return replace(table, cells=cells.astype(object))
