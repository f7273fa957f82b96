"""Tell whether a file is still as we wrote it."""

import hashlib
from pathlib import Path

_SQLITE = b"SQLite format 3\0"
_SQLITE_HEADER_BYTES = 100


def digest(path: Path) -> str:
    """A GeoPackage's header is left out, since QGIS alters its counters by merely opening the file."""
    with path.open("rb") as file:
        is_database = file.read(len(_SQLITE)) == _SQLITE
        file.seek(_SQLITE_HEADER_BYTES if is_database else 0)
        return hashlib.file_digest(file, "sha256").hexdigest()


def is_unchanged(path: Path, recorded: object) -> bool:
    """`recorded` is a `digest`, or that of the whole file, as the first release took it."""
    if not path.is_file():
        return False
    if digest(path) == recorded:
        return True
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest() == recorded
