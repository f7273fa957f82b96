"""Limits on the size of input, far above real use, so that a wrong file is refused before it fills the memory."""

import bz2
import gzip
import zipfile
import zlib
from pathlib import Path

from arcgis_route.base.errors import InputError

_MB, _GB = 10**6, 10**9
LARGEST_MAP = 20 * _GB  # an OpenStreetMap file or a GIS dataset, unpacked
LARGEST_TEXT = 1 * _GB  # a table, a workbook unpacked, GeoJSON, GraphML or an instance
LARGEST_JOB_FILE = 1 * _MB
_SAMPLE, _HIGHEST_RATIO = 32 * _MB, 200  # maps pack about 15 to 1


def _shown(size: float) -> str:
    return f"{size / _GB:,.1f} GB" if size >= _GB else f"{size / _MB:,.1f} MB"


def _refuse(path: Path, fact: str, limit: int, kind: str) -> InputError:
    return InputError(
        f"{path} {fact}, and {kind} may have {_shown(limit)}. Check that it is the right file, or cut it down."
    )


def check_size(path: Path, limit: int, kind: str) -> None:
    """Of the file, and of what it unpacks to. A file that cannot be read is left to its reader."""
    try:
        if not path.is_file():
            if path.exists() and not path.is_dir():
                raise InputError(f"{path} is a device or a pipe. Save the data as a file.")
            return
        if (size := path.stat().st_size) > limit:
            raise _refuse(path, f"has {_shown(size)}", limit, kind)
        if (unpacked := _unpacked_size(path, size)) > limit:
            raise _refuse(path, f"unpacks to about {_shown(unpacked)}", limit, kind)
    except InputError:
        raise
    except (OSError, EOFError, ValueError, NotImplementedError, zipfile.BadZipFile, zlib.error):
        return


def _unpacked_size(path: Path, size: int) -> float:
    """A zip file says; for a stream it is judged from the start."""
    with path.open("rb") as file:
        magic = file.read(2)
        file.seek(0)
        if magic == b"PK":
            return sum(member.file_size for member in zipfile.ZipFile(file).infolist())
        if magic not in (b"\x1f\x8b", b"BZ"):
            return size
        read = len((bz2.BZ2File(file) if magic == b"BZ" else gzip.GzipFile(fileobj=file)).read(_SAMPLE))
        if read == _SAMPLE and read > _HIGHEST_RATIO * file.tell():
            raise InputError(
                f"{path} unpacks to over {_HIGHEST_RATIO} times its size, which no map does. "
                "Check that it is the right file."
            )
        return size * read / file.tell()
