"""The command `new-corrections`."""

import tempfile
from pathlib import Path

from arcgis_route.base.errors import InputError
from arcgis_route.formats.windows import cause_of, rename
from arcgis_route.report.blank_corrections import write_blank_geodatabase, write_blank_geopackage

_WRITERS = {".gpkg": write_blank_geopackage, ".gdb": write_blank_geodatabase}


def write_new_corrections(path: Path) -> None:
    """Write empty layers of points, lines and polygons, as a GeoPackage or a File Geodatabase by the name's ending."""
    path = path.expanduser()
    write = _WRITERS.get(path.suffix.lower())
    if write is None:
        raise InputError(f"{path}: end the name in .gpkg for QGIS, or in .gdb for ArcGIS.")
    try:
        if path.exists():
            raise InputError(f"{path} is there already, and is not overwritten. Draw in it, or give another name.")
        path.parent.mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryDirectory(prefix=".new-", dir=path.parent, ignore_cleanup_errors=True) as staging:
            write(Path(staging, path.name))
            rename(Path(staging, path.name), path)
    except OSError as error:
        raise InputError(f"{path} could not be written: {cause_of(error)}. Name another place.") from error
