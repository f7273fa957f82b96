"""Which streets to read, and from where."""

from dataclasses import dataclass
from pathlib import Path
from typing import Annotated

from pydantic import Field

from arcgis_route.base.options import Form, Group, Help, Options
from arcgis_route.base.values import Position
from arcgis_route.request.layer import LayerOptions
from arcgis_route.request.travel import Travel

DOWNLOAD_BUFFER_M = 500
FILE_BUFFER_M = 2000

Within = Annotated[
    object,
    Help(
        "Serve only inside the polygons of this file; routes may leave them.",
        "FILE",
        Group.WORK,
        Form.PATH,
        python="It may be a GeoDataFrame or a shapely geometry.",
    ),
]

Corrections = Annotated[
    object,
    Help(
        "A GIS layer of what drivers know and the map does not, such as closures and places to turn round.",
        "FILE",
        Group.WORK,
        Form.PATH,
        python="It may be a GeoDataFrame.",
    ),
]


class Source(Options):
    """The area, and how it is downloaded if it is not a file of streets."""

    area: Annotated[
        object,
        Help(
            "An OpenStreetMap file (.osm.pbf, .osm, .gz, .bz2), a layer of street centrelines (.shp, .zip, .gpkg, "
            ".geojson, .gdb) or .graphml; or a place name or a polygon file, to download.",
            "AREA",
            form=Form.AREA,
            python="It may be an osmnx graph, a GeoDataFrame of lines or polygons, or a shapely polygon.",
        ),
    ] = None
    bbox: Annotated[
        object,
        Help(
            "Download this box (west, south, east, north); with a file, serve only inside it.",
            "W,S,E,N",
            form=Form.TEXT,
        ),
    ] = None
    crop: Annotated[bool, Help("With --within or --bbox, read only the streets within --buffer.", group=Group.WORK)] = (
        True
    )
    buffer: Annotated[
        float | None,
        Field(ge=0, le=20_000),
        Help(
            "Metres of streets around the area, for travel only.",
            "METRES",
            Group.DOWNLOAD,
            usual=f"{DOWNLOAD_BUFFER_M}; from a file, {FILE_BUFFER_M}",
        ),
    ] = None
    overpass_url: Annotated[str | None, Help("The server for streets.", "URL", Group.DOWNLOAD)] = None
    nominatim_url: Annotated[str | None, Help("The server for place names.", "URL", Group.DOWNLOAD)] = None
    cache_dir: Annotated[
        Path | None,
        Help("Where downloads are kept.", "DIR", Group.DOWNLOAD, Form.PATH, usual="the user's cache folder"),
    ] = None
    refresh: Annotated[bool, Help("Download again, even if a copy is kept.", group=Group.DOWNLOAD)] = False


class Extent(Options):
    """What a job adds to the area. These are options of `load_network`; a command takes them from its job."""

    within: Within = None
    corrections: Corrections = None
    reach: Annotated[
        tuple[Position, ...],
        Help(
            "A list of (latitude, longitude) positions, such as a depot, that the streets must extend to.",
            form=Form.TEXTS,
        ),
    ] = ()


@dataclass(frozen=True)
class NetworkRequest:
    source: Source
    travel: Travel
    layer: LayerOptions
    extent: Extent
