"""`load_network`: read the streets of an area, or download them."""

import os
from collections.abc import Iterable
from dataclasses import replace
from functools import reduce
from pathlib import Path
from typing import Any, Literal

import shapely
from pydantic import Field

from arcgis_route.base.cache import cache_folder
from arcgis_route.base.errors import InputError
from arcgis_route.base.options import Options, Position
from arcgis_route.base.progress import Listener, silent
from arcgis_route.inputs.file_names import names_a_file
from arcgis_route.inputs.job_file import as_options
from arcgis_route.network.osm.build import build_network
from arcgis_route.network.polygons import read_bbox, read_polygon
from arcgis_route.network.sources import read_streets
from arcgis_route.network.street_network import StreetNetwork
from arcgis_route.network.window import Window
from arcgis_route.request.layer import LayerOptions
from arcgis_route.request.travel import Travel

_DOWNLOAD_BUFFER_M, _FILE_BUFFER_M = 500, 2000


class _Download(Options):
    buffer: float | None = Field(None, ge=0, le=20_000)
    crop: bool = True
    reach: tuple[Position, ...] = ()
    overpass_url: str | None = None
    nominatim_url: str | None = None
    cache_dir: Path | None = None
    refresh: bool = False


def load_network(
    area: Any = None,
    *,
    bbox: str | tuple[float, float, float, float] | None = None,
    within: Any = None,
    crop: bool = True,
    travel: Literal["drive", "walk", "rail"] = "drive",
    driving_side: Literal["right", "left"] = "right",
    u_turns: Literal["avoid", "dead-ends", "allow"] = "avoid",
    turn_delays: bool = True,
    truck_tonnes: float | None = None,
    truck_height: float | None = None,
    walk_speed: float | None = None,
    private_roads: bool = False,
    layer: str | None = None,
    crs: Any = None,
    fields: dict[str, str] | None = None,
    oneway_values: dict[str, str] | None = None,
    class_values: dict[str, str] | None = None,
    join_tolerance: float | None = None,
    encoding: str | None = None,
    buffer: float | None = None,
    reach: Iterable[str | tuple[float, float]] = (),
    overpass_url: str | None = None,
    nominatim_url: str | None = None,
    cache_dir: str | os.PathLike[str] | None = None,
    refresh: bool = False,
    progress: Listener | None = None,
) -> StreetNetwork:
    """Read the streets of an area for driving or for walking, or its railways.

    `area` is an OpenStreetMap file, a line layer (a file or a GeoDataFrame), or a graph (GraphML or
    osmnx's); or, to download, a place name or a polygon (a file, a GeoDataFrame or a shapely geometry).
    `bbox` (west, south, east, north) is downloaded if it stands alone, and otherwise limits the work.
    `within`, a polygon, also limits the work. Of a file, only the streets near those two are read, unless `crop`
    is false. `reach` lists (latitude, longitude) positions, such as a depot, that the streets must extend to. The
    other options are those of the command line: see docs/reference.md.
    """
    given = {name: value for name, value in locals().items() if name not in ("reach", "progress")}
    rules = Travel.read(
        travel=travel,
        driving_side=driving_side,
        u_turns=u_turns,
        turn_delays=turn_delays,
        truck_tonnes=truck_tonnes,
        truck_height=truck_height,
        walk_speed=walk_speed,
        private_roads=private_roads,
    )
    reach = list(reach) if not isinstance(reach, str) else [reach]
    if any(isinstance(position, int | float) for position in reach):
        raise InputError(f"reach takes a list of positions. Write reach=[{tuple(reach)}].")
    options = _Download.read(
        buffer=buffer,
        crop=crop,
        reach=tuple(reach),
        overpass_url=overpass_url,
        nominatim_url=nominatim_url,
        cache_dir=cache_dir,
        refresh=refresh,
    )
    lines = LayerOptions.read(
        layer=layer,
        crs=crs,
        fields=fields,
        oneway_values=oneway_values,
        class_values=class_values,
        join_tolerance=join_tolerance,
        encoding=encoding,
    )
    listener = progress or silent
    box = None if bbox is None else read_bbox(bbox)
    limits = [shape for shape in (box, None if within is None else read_polygon(within)) if shape is not None]
    if area is None or (isinstance(area, str) and not area.strip()):
        if box is None:
            raise InputError("Say where: give an OpenStreetMap file, a place name, a polygon file or --bbox.")
        given["area"] = None
        network = _download(box, "bbox " + ",".join(map(str, box.bounds)), rules, options, listener)
    else:
        window = None
        if limits and options.crop:
            buffer_m = _FILE_BUFFER_M if options.buffer is None else options.buffer
            window = Window.around(_with_reach(limits[-1], options), buffer_m)
        network = read_streets(area, rules, lines, window, listener) or _download_area(area, rules, options, listener)
    limits += [] if network.boundary is None or network.boundary is box else [network.boundary]
    return replace(
        network, boundary=reduce(shapely.intersection, limits) if limits else None, options=as_options(given)
    )


def _with_reach(area: Any, options: _Download) -> Any:
    return shapely.GeometryCollection([area, *(shapely.Point(lon, lat) for lat, lon in options.reach)])


def _download_area(area: Any, rules: Travel, options: _Download, listener: Listener) -> StreetNetwork:
    if isinstance(area, str) and not names_a_file(area):
        from arcgis_route.network.osm.geocode import geocode

        boundary = geocode(area, options.nominatim_url, _cache(options), options.refresh, listener)
        return _download(boundary, area, rules, options, listener)
    name = Path(area).name if isinstance(area, str | os.PathLike) else "polygon"
    return _download(read_polygon(area), name, rules, options, listener)


def _cache(options: _Download) -> Path:
    return options.cache_dir or cache_folder() / "downloads"


def _download(boundary: Any, name: str, rules: Travel, options: _Download, listener: Listener) -> StreetNetwork:
    from arcgis_route.network.osm.overpass import download

    area, buffer_m = _with_reach(boundary, options), _DOWNLOAD_BUFFER_M if options.buffer is None else options.buffer
    extract = download(area, rules.way_key, buffer_m, options.overpass_url, _cache(options), options.refresh, listener)
    return replace(build_network(extract, rules, name), boundary=boundary)
