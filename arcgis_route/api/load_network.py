"""The public function `load_network`."""

from collections.abc import Iterable
from datetime import date
from typing import TYPE_CHECKING, Literal

import pyproj

from arcgis_route.api.values import File, LatLon, Layer, Polygons
from arcgis_route.base.errors import InputError
from arcgis_route.base.progress import Listener, silent
from arcgis_route.network.load import read_network
from arcgis_route.network.street_network import StreetNetwork
from arcgis_route.request.layer import LayerOptions
from arcgis_route.request.network import Extent, NetworkRequest, Source
from arcgis_route.request.travel import Travel

if TYPE_CHECKING:
    import networkx as nx


def load_network(
    area: "Polygons | nx.Graph[object] | None" = None,
    *,
    bbox: str | tuple[float, float, float, float] | None = None,
    reach: Iterable[LatLon] = (),
    crop: bool = True,
    within: Polygons | None = None,
    corrections: Layer | None = None,
    layer: str | None = None,
    crs: str | int | pyproj.CRS | None = None,
    fields: dict[str, str] | None = None,
    oneway_values: dict[str, str] | None = None,
    class_values: dict[str, str] | None = None,
    join_tolerance: float | None = None,
    encoding: str | None = None,
    travel: Literal["drive", "walk", "rail"] = "drive",
    driving_side: Literal["right", "left"] | None = None,
    u_turns: Literal["avoid", "dead-ends", "allow"] = "avoid",
    turn_delays: bool = True,
    cross_turn_penalty: float | None = None,
    truck_tonnes: float | None = None,
    truck_height: float | None = None,
    truck_length: float | None = None,
    truck_width: float | None = None,
    truck_axle_load: float | None = None,
    rules_date: str | date | None = None,
    walk_speed: float | None = None,
    private_roads: bool = False,
    buffer: float | None = None,
    overpass_url: str | None = None,
    nominatim_url: str | None = None,
    cache_dir: File | None = None,
    refresh: bool = False,
    progress: Listener | None = None,
) -> StreetNetwork:
    """Read the streets of an area for driving or for walking, or its railways. One network serves many plans.

    Args:
        area: An OpenStreetMap file (.osm.pbf, .osm, .gz, .bz2), a layer of street centrelines (.shp, .zip, .gpkg,
            .geojson, .gdb) or .graphml; or a place name or a polygon file, to download. It may be an osmnx graph, a
            GeoDataFrame of lines or polygons, or a shapely polygon.
        bbox: Download this box (west, south, east, north); with a file, serve only inside it.
        reach: A list of (latitude, longitude) positions, such as a depot, that the streets must extend to.
        crop: With `within` or `bbox`, read only the streets within `buffer`. Default: on.
        within: Serve only inside the polygons of this file; routes may leave them. It may be a GeoDataFrame or a
            shapely geometry.
        corrections: A GIS layer of what drivers know and the map does not, such as closures and places to turn round.
            It may be a GeoDataFrame.
        layer: The layer with the streets, if the file has several.
        crs: The streets' coordinate system, if the file lacks it.
        fields: The layer's field for name, oneway, class, owner, speed, mph, demand, customers, level or another role.
            It is a dict, as in {"name": "STREET"}.
        oneway_values: What the values of the one-way field mean, as in FT=forward,TF=backward,B=both,N=closed. It may
            be a dict.
        class_values: What the values of the class field mean, as in 1=primary,5=residential,9=footway. It may be a
            dict.
        join_tolerance: Join line ends that are within this many metres. Default: 1.
        encoding: The encoding of your files' text, as in cp1250. Default: detected.
        travel: How crews get about. Default: drive; a job that reads its own streets walks to read meters, and goes by
            rail at `pace` link.
        driving_side: Decides which turns cross traffic, and which kerb a truck serves. Default: found from the streets,
            or else from their position.
        u_turns: Make U-turns as a last resort, only at dead ends, or at any junction. Default: avoid.
        turn_delays: Count the time that turns take. Default: on.
        cross_turn_penalty: The seconds of detour worth making to avoid one turn across oncoming traffic. Default: 0.
        truck_tonnes: A truck's laden weight in tonnes, for weight limits. Default: 18.
        truck_height: A truck's height in metres, for height limits. Default: 3.5.
        truck_length: A truck's length in metres, for length limits. Default: by weight; 9 at 18 t.
        truck_width: A truck's width in metres, for width limits. Default: by weight; 2.5 at 18 t.
        truck_axle_load: The tonnes on a truck's heaviest axle, for axle limits. Default: by weight; 9.9 at 18 t.
        rules_date: The date for which the map's roadworks and seasonal closures are read. Default: today.
        walk_speed: Walking speed in km/h. Default: 4.5.
        private_roads: Crews may use private roads and locked gates.
        buffer: Metres of streets around the area, for travel only. Default: 500; from a file, 2000.
        overpass_url: The server for streets.
        nominatim_url: The server for place names.
        cache_dir: Where downloads are kept. Default: the user's cache folder.
        refresh: Download again, even if a copy is kept.
        progress: A function that is called with a `Progress` at each step, and several times a second in the search.

    Raises:
        InputError: An option or a file cannot be used, or a download failed.
    """
    reach = (reach,) if isinstance(reach, str) else tuple(reach)
    if any(isinstance(position, int | float) for position in reach):
        raise InputError(f"reach takes a list of positions. Write reach=[{reach}].")
    request = NetworkRequest(
        source=Source(
            area=area,
            bbox=bbox,
            crop=crop,
            buffer=buffer,
            overpass_url=overpass_url,
            nominatim_url=nominatim_url,
            cache_dir=cache_dir,
            refresh=refresh,
        ),
        travel=Travel(
            travel=travel,
            driving_side=driving_side,
            u_turns=u_turns,
            turn_delays=turn_delays,
            cross_turn_penalty=cross_turn_penalty,
            truck_tonnes=truck_tonnes,
            truck_height=truck_height,
            truck_length=truck_length,
            truck_width=truck_width,
            truck_axle_load=truck_axle_load,
            rules_date=rules_date,
            walk_speed=walk_speed,
            private_roads=private_roads,
        ),
        layer=LayerOptions(
            layer=layer,
            crs=crs,
            fields=fields,
            oneway_values=oneway_values,
            class_values=class_values,
            join_tolerance=join_tolerance,
            encoding=encoding,
        ),
        extent=Extent(within=within, corrections=corrections, reach=reach),
    )
    return read_network(request, progress or silent)
