"""GIS layers through GDAL: Shapefile, GeoPackage, GeoJSON, File Geodatabase and others, zipped or not."""

import json
import re
import warnings
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import pyogrio
import shapely

from arcgis_route.base.errors import InputError
from arcgis_route.inputs.fields import listing, plain
from arcgis_route.inputs.limits import LARGEST_MAP, check_size
from arcgis_route.inputs.table import Table, from_frame
from arcgis_route.inputs.text_file import check_encoding, read_text

POINTS, LINES, POLYGONS = 0, 1, 2  # as shapely counts dimensions
_KINDS = {"point": POINTS, "line": LINES, "curve": LINES, "polygon": POLYGONS, "surface": POLYGONS}


class Layer(NamedTuple):
    name: str
    kinds: frozenset[int]
    where: str | bytes  # for GDAL
    notes: tuple[str, ...] = ()


class LayerFile:
    def __init__(self, path: Path, encoding: str | None = None) -> None:
        if not path.exists():
            raise InputError(f"There is no file {path}. Check the name and the folder.")
        check_encoding(encoding)
        check_size(path, LARGEST_MAP, "a GIS file")
        self.path, self._encoding = path, encoding
        self._unmarked: set[str] = set()  # Shapefiles with no .cpg to name their encoding
        with self._reading():
            self.layers = list(self._find_layers())

    def holding(self, *kinds: int) -> list[Layer]:
        return [layer for layer in self.layers if layer.kinds & set(kinds)]

    def choose(self, among: list[Layer], wanted: str | None, option: str, usual: str = "") -> Layer:
        """The layer that is named, or the only one, or the only one whose name matches `usual`."""
        if wanted:
            found = [layer for layer in among if plain(layer.name) == plain(wanted)]
        else:
            found = among if len(among) == 1 else [layer for layer in among if re.search(usual, plain(layer.name))]
        if len(found) != 1:
            raise InputError(
                f"{self.path} holds the layers {listing(layer.name for layer in among)}. Name one by {option}."
            )
        return found[0]

    def read(self, layer: Layer) -> Table:
        with self._reading():
            options: dict[str, Any] = {"force_2d": True, "on_invalid": "fix"}
            if isinstance(layer.where, bytes):
                options["DATE_AS_STRING"] = "YES"
            else:
                is_unmarked = layer.name in self._unmarked
                options |= {"layer": layer.name, "encoding": self._encoding if is_unmarked else None}
            frame = pyogrio.read_dataframe(layer.where, **options)
            if isinstance(layer.where, bytes):
                self._check_complete(layer.where, len(frame))
        source = f"{self.path.name}, layer {layer.name}" if len(self.layers) > 1 else self.path.name
        return _mend_utf8(replace(from_frame(frame, source), notes=layer.notes))

    def _check_complete(self, geojson: bytes, count: int) -> None:
        """GDAL passes over a malformed feature without a word."""
        if (listed := len(json.loads(geojson, strict=False).get("features", ()))) > count:
            raise InputError(
                f"{self.path} lists {listed:,} features, and only {count:,} are valid GeoJSON. "
                'Check that each has "type": "Feature", or export the layer again.'
            )

    def metadata(self, layer: Layer) -> dict[str, str]:
        with self._reading():
            name = None if isinstance(layer.where, bytes) else layer.name
            return pyogrio.read_info(layer.where, layer=name)["layer_metadata"] or {}

    def _find_layers(self) -> Iterator[Layer]:
        if self.path.suffix.lower() in (".geojson", ".json"):
            text, notes = read_text(self.path, self._encoding)
            where = text.strip().encode()
            yield Layer(self.path.stem, _kinds_found(where, None), where, notes)
            return
        for dataset in self._datasets():
            for name, kind in pyogrio.list_layers(dataset):
                declared = frozenset(value for word, value in _KINDS.items() if word in (kind or "").lower())
                yield Layer(name, declared if declared or not kind else _kinds_found(dataset, name), dataset)

    def _datasets(self) -> list[str]:
        if self.path.suffix.lower() != ".zip":
            files = list(self.path.iterdir()) if self.path.is_dir() else [self.path]
            for file in (file for file in files if file.suffix.lower() == ".shp"):
                self._check_shapefile(file.name, {path.name.lower() for path in file.parent.iterdir()})
            return [str(self.path.resolve())]
        with zipfile.ZipFile(self.path) as archive:
            names = [name for name in archive.namelist() if "__MACOSX" not in name]
        found = {match[0] for name in names if (match := re.match(r"(?i).*\.(shp$|gpkg$|geojson$|gdb(?=/))", name))}
        for name in (name for name in found if name.lower().endswith(".shp")):
            self._check_shapefile(name, {name.lower() for name in names})
        return [f"/vsizip/{{{self.path.resolve().as_posix()}}}/{name}" for name in sorted(found)]

    def _check_shapefile(self, name: str, beside: set[str]) -> None:
        """Without its .dbf, GDAL would read the shapes and silently lose the one-way streets."""
        if name[:-4].lower() + ".cpg" not in beside:
            self._unmarked.add(Path(name).stem)
        for suffix in (".shx", ".dbf"):
            if name[:-4].lower() + suffix not in beside:
                raise InputError(
                    f"{self.path}: {name[:-4]}{suffix} is missing. A Shapefile is several files: "
                    "copy the .shp, .shx, .dbf and .prj together."
                )

    @contextmanager
    def _reading(self) -> Iterator[None]:
        try:
            with warnings.catch_warnings(action="ignore"):  # GDAL's remarks on ids, measures and field types
                yield
        except InputError:
            raise
        except (
            *(RuntimeError, OSError, ValueError, LookupError, AttributeError),
            *(zipfile.BadZipFile, shapely.errors.GEOSException),
        ) as error:
            raise InputError(
                f"{self.path} cannot be read as a GIS layer: it is cut short, or of another format. "
                "Export it again as GeoPackage, GeoJSON or Shapefile."
            ) from error


def _kinds_found(where: str | bytes, layer: str | None) -> frozenset[int]:
    shapes = pyogrio.read_dataframe(where, layer=layer, columns=[], on_invalid="fix").geometry.to_numpy()
    return frozenset(np.unique(shapely.get_dimensions(shapely.get_parts(shapes))).tolist())


def _mend_utf8(table: Table) -> Table:
    """A Shapefile with no .cpg is read as Latin-1. If all its accents then spell UTF-8, that is what it was."""
    words = {cell for cell in table.cells.to_numpy().ravel() if not cell.isascii()}
    try:
        mended = {word: word.encode("latin-1").decode() for word in words}
    except UnicodeError:
        return table
    return replace(table, cells=table.cells.map(lambda cell: mended.get(cell, cell)).astype(object)) if words else table
