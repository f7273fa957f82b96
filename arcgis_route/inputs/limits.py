"""Limits on the size of input, far above real use, so that a wrong file is refused before it fills the memory."""

import bz2
import gzip
import io
import zipfile
import zlib
from pathlib import Path

from arcgis_route.base.errors import InputError

_MB = 10**6
_GB = 10**9
LARGEST_MAP = 20 * _GB  # an OpenStreetMap file or a GIS dataset, unpacked
LARGEST_TEXT = 1 * _GB  # a table, a workbook unpacked, GeoJSON, GraphML or an instance
LARGEST_JOB_FILE = 1 * _MB

_SAMPLE_BYTES = 32 * _MB  # how much of a compressed stream is unpacked to judge the whole
_HIGHEST_RATIO = 200  # maps pack about 15 to 1

# The first two bytes of each kind of compressed file.
_ZIP_MAGIC = b"PK"
_GZIP_MAGIC = b"\x1f\x8b"
_BZIP2_MAGIC = b"BZ"


def check_size(path: Path, limit: int, kind: str) -> None:
    """Refuse a file that is too large, or that unpacks to too much. One that cannot be read is left to its reader.

    Args:
        path: The file. A folder passes.
        limit: The most bytes that it may have.
        kind: What the file should be, such as "a workbook", for the message.
    """
    try:
        if not path.is_file():
            if path.exists() and not path.is_dir():
                raise InputError(f"{path} is a device or a pipe. Save the data as a file.")
            return
        size = path.stat().st_size
        if size > limit:
            raise _too_large(path, f"has {_shown(size)}", limit, kind)
        unpacked = _unpacked_size(path, size)
        if unpacked > limit:
            raise _too_large(path, f"unpacks to about {_shown(unpacked)}", limit, kind)
    except InputError:
        raise
    except (OSError, EOFError, ValueError, NotImplementedError, zipfile.BadZipFile, zlib.error):
        return


class _SmallReads(io.FileIO):
    """From Python 3.12 on, gzip reads so far ahead that the position would overstate what it has unpacked."""

    def read(self, size: int | None = -1, /) -> bytes:
        return super().read(size if size is None else min(size, 8192))


def _unpacked_size(path: Path, size: int) -> float:
    """A zip file states its unpacked size. That of a gzip or bzip2 stream is estimated from its start."""
    with _SmallReads(path) as file:
        magic = file.read(2)
        file.seek(0)
        if magic == _ZIP_MAGIC:
            with zipfile.ZipFile(path) as archive:
                return sum(member.file_size for member in archive.infolist())
        if magic not in (_GZIP_MAGIC, _BZIP2_MAGIC):
            return size
        stream = bz2.BZ2File(file) if magic == _BZIP2_MAGIC else gzip.GzipFile(fileobj=file)
        unpacked = len(stream.read(_SAMPLE_BYTES))
        packed = file.tell()
    if unpacked == _SAMPLE_BYTES and unpacked > _HIGHEST_RATIO * packed:
        raise InputError(
            f"{path} unpacks to over {_HIGHEST_RATIO} times its size, which no map does. "
            "Check that it is the right file."
        )
    return size * unpacked / packed


def _too_large(path: Path, fact: str, limit: int, kind: str) -> InputError:
    return InputError(
        f"{path} {fact}, and {kind} may have {_shown(limit)}. Check that it is the right file, or cut it down."
    )


def _shown(size: float) -> str:
    return f"{size / _GB:,.1f} GB" if size >= _GB else f"{size / _MB:,.1f} MB"
