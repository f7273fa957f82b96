"""Files that the page adds to the folder. None takes the place of another, since saved plans depend on their inputs."""

import secrets
import shutil
import zipfile
from collections.abc import AsyncIterator
from itertools import count
from pathlib import Path

from starlette.concurrency import run_in_threadpool

from arcgis_route.api.previews import check_input_size
from arcgis_route.base.errors import InputError
from arcgis_route_planner.folder import Folder, check_name

LARGEST_UPLOAD = 2 * 10**9
_INPUTS = "inputs"
_MOST_MEMBERS = 10_000
_HIGHEST_RATIO = 200  # maps and workbooks pack about 15 to 1
_HARMLESS_UNPACKED = 50 * 10**6

DATA_SUFFIXES = {
    *(".pbf", ".osm", ".gz", ".bz2", ".xml", ".graphml"),
    *(".geojson", ".json", ".gpkg", ".shp", ".zip", ".kml", ".gdb", ".parquet", ".geoparquet"),
    *(".csv", ".tsv", ".txt", ".xlsx", ".gpx"),
}
_SHAPEFILE_PARTS = {".shx", ".dbf", ".prj", ".cpg", ".sbn", ".sbx", ".qix", ".qmd"}
# GDAL goes by content, and some formats that it knows can point to other files. So a name must tell the truth.
_FIRST_BYTES = {".gpkg": b"SQLite format 3", ".shp": b"\x00\x00\x27\x0a", ".zip": b"PK", ".xlsx": b"PK"}


def place_for(folder: Folder, names: list[str]) -> str:
    """A folder in which none of these names is taken. The parts of a Shapefile must stay together."""
    for name in names:
        _check_file_name(name)
    places = (_INPUTS if number == 1 else f"{_INPUTS}/{number}" for number in count(1))
    return next(place for place in places if not any(folder.path(f"{place}/{name}").exists() for name in names))


def write_input(folder: Folder, name: str, content: bytes) -> str:
    """Keep what was drawn or typed in the page. Returns the file's name in the folder."""
    path = folder.path(f"{place_for(folder, [name])}/{name}")
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(content)
    return folder.name_of(path)


async def receive(folder: Folder, name: str, size: int, chunks: AsyncIterator[bytes]) -> None:
    """Write an upload, which gets its name only once it is whole and has passed. `size` is what the page stated."""
    path = folder.path(name)
    _check_file_name(path.name)
    if folder.name_of(path).split("/")[0] != _INPUTS or path.exists():
        raise InputError(f"{name} cannot be written: uploads go into {_INPUTS}, and replace nothing.")
    _check_length(path, size)
    if size > shutil.disk_usage(folder.root).free:
        raise InputError(f"The disk has no room for {path.name}. Free some space.")
    staging = folder.own / f"upload-{secrets.token_hex(4)}"
    staging.mkdir(parents=True)
    part = staging / path.name
    try:
        with part.open("wb") as file:
            async for chunk in chunks:
                _check_length(path, file.tell() + len(chunk))
                file.write(chunk)
        await run_in_threadpool(_check_content, part)
        path.parent.mkdir(parents=True, exist_ok=True)
        part.rename(path)
    except InputError as error:
        raise InputError(str(error).replace(str(part), path.name)) from None
    finally:
        shutil.rmtree(staging, ignore_errors=True)


def _check_file_name(name: str) -> None:
    check_name(name)
    if name.lower() == "plan.json":
        raise InputError("plan.json belongs to a plan. Copy the plan's whole folder into the planner's folder.")
    if Path(name).suffix.lower() not in (DATA_SUFFIXES - {".gdb"}) | _SHAPEFILE_PARTS:
        raise InputError(
            f"{name} is of a kind that is not read. Give OpenStreetMap data, GeoPackage, GeoJSON, a Shapefile, "
            "a zipped File Geodatabase, GeoParquet, CSV, xlsx or GPX."
        )


def _check_length(path: Path, size: int) -> None:
    if size > LARGEST_UPLOAD:
        raise InputError(
            f"{path.name} is over {LARGEST_UPLOAD / 1e9:g} GB. Copy it into the planner's folder, and choose it there."
        )


def _check_content(path: Path) -> None:
    expected = _FIRST_BYTES.get(path.suffix.lower(), b"")
    with path.open("rb") as file:
        start = file.read(4096)
    if not start:
        raise InputError(f"{path} is empty. Export it again.")
    if not start.startswith(expected) or b"<OGRVRTDataSource" in start:
        raise InputError(f"{path} is not what its name says. Export it again in that format.")
    check_input_size(path)
    if start.startswith(b"PK") and expected:
        _check_archive(path)


def _check_archive(path: Path) -> None:
    """An archive is never unpacked onto the disk, but its readers unpack it in memory."""
    try:
        with zipfile.ZipFile(path) as archive:
            members = archive.infolist()
    except (zipfile.BadZipFile, ValueError, NotImplementedError) as error:
        raise InputError(f"{path} is damaged or cut short. Export or zip it again.") from error
    unpacked = sum(member.file_size for member in members)
    if len(members) > _MOST_MEMBERS or unpacked > max(_HARMLESS_UNPACKED, _HIGHEST_RATIO * path.stat().st_size):
        raise InputError(f"{path} unpacks to far more than a map or a table would. Check that it is the right file.")
    for member in members:
        name = member.filename.replace("\\", "/")
        if name.startswith("/") or ".." in name.split("/"):
            raise InputError(f"{path} has a member that points outside it. Zip the layer's own files again.")
