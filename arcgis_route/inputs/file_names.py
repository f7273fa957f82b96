"""Tell a file's name from a place's."""

import os
import re
from pathlib import Path

OSM_SUFFIXES = (".pbf", ".osm", ".gz", ".bz2", ".xml")
_SUFFIXES = (
    *OSM_SUFFIXES,
    ".graphml",
    ".geojson",
    ".json",
    ".gpkg",
    ".shp",
    ".zip",
    ".kml",
    ".gdb",
    ".csv",
    ".xlsx",
    ".parquet",
    ".geoparquet",
)
_LOOKS_LIKE_A_PATH = re.compile(
    r"""
    \\                          # a backslash anywhere
    | ^[./~]                    # starts in this folder, the root or the home folder
    | ^\w:                      # starts with a drive
    | ^[^, ]+\.[a-z0-9]{2,8}$   # one word with a suffix in small letters
    """,
    re.VERBOSE,
)


def names_a_file(text: str, folder: Path = Path()) -> bool:
    """Whether the text is meant as a path, even if there is no such file.

    A mistyped file name must not be sent to a geocoder, yet Biel/Bienne and St.Gallen are places.

    Args:
        text: What the user gave as the area.
        folder: Where a relative path starts.
    """
    if text.lower().endswith(_SUFFIXES) or _LOOKS_LIKE_A_PATH.search(text):
        return True
    path = folder / text
    # Unlike pathlib's tests, those of os.path do not raise on a name that is too long.
    if os.path.isfile(path):  # noqa: PTH113
        return True
    if os.path.isdir(path) and any(path.glob("*.shp")):  # noqa: PTH112
        return True
    first_folder = folder / text.split("/")[0]
    return "/" in text and os.path.isdir(first_folder)  # noqa: PTH112
