"""The zip file that QGIS installs."""

import io
import zipfile
from importlib.metadata import version
from pathlib import Path

import arcgis_route_qgis
from arcgis_route.base.errors import InputError
from arcgis_route_gis.commands import plugin_commands
from arcgis_route_qgis.declared import write_commands

_FOLDER = arcgis_route_qgis.__name__
_METADATA = """[general]
name=arcgis-route
version={version}
description=Plans meter-reading, waste-collection and inspection routes on your streets or OpenStreetMap's
about=Adds the jobs of arcgis-route to the Processing Toolbox. The program itself is installed apart from QGIS.
author=The arcgis-route project
qgisMinimumVersion=3.22
qgisMaximumVersion=4.99
hasProcessingProvider=yes
category=Analysis
icon=icon.svg
tags=routing,waste collection,meter reading,inspection
"""


def write_plugin(path: Path) -> None:
    """Write the plugin, with the options that this version of the program has. Only an earlier plugin is replaced."""
    path = path.expanduser()
    if path.suffix.lower() != ".zip":
        raise InputError(f"--out {path}: QGIS installs a zip file. Name one, as in --out {_FOLDER}.zip.")
    try:
        if path.exists() and not _is_plugin(path):
            raise InputError(f"{path} is another file, and is not overwritten. Give another name for --out.")
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(_zipped())
    except OSError as error:
        raise InputError(f"{path} could not be written: {error.strerror}. Change --out.") from error


def _zipped() -> bytes:
    source = Path(arcgis_route_qgis.__file__).parent
    files = {path.name: path.read_bytes() for path in sorted(source.iterdir()) if path.suffix in (".py", ".svg")}
    files["metadata.txt"] = _METADATA.format(version=version("arcgis-route")).encode()
    files["algorithms.json"] = write_commands(plugin_commands()).encode()
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, data in files.items():
            archive.writestr(f"{_FOLDER}/{name}", data)
    return content.getvalue()


def _is_plugin(path: Path) -> bool:
    try:
        with zipfile.ZipFile(path) as archive:
            return f"{_FOLDER}/metadata.txt" in archive.namelist()
    except zipfile.BadZipFile:
        return False
