"""The streets of the last few plans, kept as they were read. Reading an extract is half of the time to open a plan.

They are pickles in the user's own cache folder, beside the compiled code, and are trusted as that is. None is ever
read from a plan's folder, which may come from anyone.
"""

import hashlib
import os
import pickle
import sys
import tempfile
from contextlib import suppress
from pathlib import Path

import geopandas as gpd
import numpy as np
import pandas as pd
import pyproj
import shapely

from arcgis_route.base.cache import cache_folder
from arcgis_route.network.street_network import StreetNetwork
from arcgis_route.request.network import NetworkRequest

_EXTRACTS = (".pbf", ".osm", ".gz", ".bz2")  # a layer may be many files, and is quick to read
_SMALLEST_FILE = 500_000  # bytes
_MOST_SEGMENTS = 100_000
_MOST_KEPT = 6
_READING_CODE = ("network", "inputs", "request", "base")


class KeptStreets:
    """The place in the cache for one way of reading one file. It is another if the file, or this program, changes."""

    def __init__(self, request: NetworkRequest, within: shapely.Geometry | None) -> None:
        self._path: Path | None = None
        area = request.source.area
        with suppress(OSError):
            if isinstance(area, Path) and area.suffix.lower() in _EXTRACTS and area.stat().st_size >= _SMALLEST_FILE:
                self._path = cache_folder() / "streets" / f"{_key(area, request, within)}.pickle"

    def read(self) -> StreetNetwork | None:
        if self._path is None:
            return None
        try:
            network = pickle.loads(self._path.read_bytes())
            self._path.touch()
        except Exception:  # a damaged pickle can raise anything, and the streets can always be read again
            return None
        return network if isinstance(network, StreetNetwork) else None

    def write(self, network: StreetNetwork) -> None:
        """A cache that cannot be written only makes the next opening slower."""
        if self._path is None or len(network.segments) > _MOST_SEGMENTS:
            return
        with suppress(OSError):
            folder = self._path.parent
            folder.mkdir(mode=0o700, parents=True, exist_ok=True)
            with tempfile.NamedTemporaryFile(dir=folder, delete=False) as file:
                pickle.dump(network, file, pickle.HIGHEST_PROTOCOL)
            Path(file.name).replace(self._path)
            for old in sorted(folder.iterdir(), key=os.path.getmtime)[:-_MOST_KEPT]:
                old.unlink()


def _key(area: Path, request: NetworkRequest, within: shapely.Geometry | None) -> str:
    with area.open("rb") as file:
        digest = hashlib.file_digest(file, "sha256")
    package = Path(__file__).parents[1]
    for source in sorted(path for folder in _READING_CODE for path in (package / folder).rglob("*.py")):
        digest.update(source.read_bytes())
    versions = [sys.version, *(library.__version__ for library in (np, pd, gpd, shapely, pyproj))]
    digest.update(repr((versions, request, within and within.wkb)).encode())
    return digest.hexdigest()[:32]
