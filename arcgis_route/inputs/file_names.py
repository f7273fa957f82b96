"""Tell a file's name from a place's."""

import os
import re
from pathlib import Path

_SUFFIXES = (
    ".pbf",
    ".osm",
    ".gz",
    ".bz2",
    ".xml",
    ".graphml",
    ".geojson",
    ".json",
    ".gpkg",
    ".shp",
    ".zip",
    ".kml",
    ".gdb",
)


def names_a_file(text: str, folder: Path = Path()) -> bool:
    """A mistyped file name must not be sent to a geocoder, yet Biel/Bienne and St.Gallen are places."""
    if text.lower().endswith(_SUFFIXES) or re.search(r"\\|^[./~]|^\w:|^[^, ]+\.[a-z0-9]{2,8}$", text):
        return True
    # Unlike pathlib's, these do not raise on a name that is too long.
    if os.path.isdir(path := folder / text) and any(path.glob("*.shp")):  # noqa: PTH112
        return True
    return os.path.isfile(path) or ("/" in text and os.path.isdir(folder / text.split("/")[0]))  # noqa: PTH112, PTH113
