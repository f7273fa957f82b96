"""Read the streets of an area, or download them."""

import os
from dataclasses import replace
from functools import reduce
from pathlib import Path

import shapely

from arcgis_route.base.cache import cache_folder
from arcgis_route.base.errors import InputError
from arcgis_route.base.progress import Listener, Progress
from arcgis_route.inputs.file_names import names_a_file
from arcgis_route.inputs.job_file import as_options
from arcgis_route.network.corrections.apply import apply_corrections
from arcgis_route.network.corrections.read import CorrectionFile, read_corrections
from arcgis_route.network.driving_side import with_driving_side
from arcgis_route.network.osm.build import build_network
from arcgis_route.network.outing import Outing
from arcgis_route.network.polygons import read_bbox, read_polygon
from arcgis_route.network.sources import read_streets
from arcgis_route.network.street_network import StreetNetwork
from arcgis_route.network.window import Window
from arcgis_route.request.network import DOWNLOAD_BUFFER_M, FILE_BUFFER_M, NetworkRequest


def read_network(request: NetworkRequest, listener: Listener, within: shapely.Geometry | None = None) -> StreetNetwork:
    """`within` is the request's own polygon, if the caller has already read it."""
    if request.extent.corrections is None:
        return _as_mapped(request, listener, within)
    # A faulty file is refused first, since reading the streets can take minutes.
    corrections = read_corrections(request.extent.corrections, request.layer.encoding)
    network = _as_mapped(request, listener, within)
    network = replace(network, options=network.options | as_options({"corrections": request.extent.corrections}))
    corrected = apply_corrections(network, corrections, listener)
    return replace(corrected, uncorrected=network)


def for_outing(network: StreetNetwork, outing: Outing, listener: Listener) -> StreetNetwork:
    """The same streets, with any corrections that they were loaded with, as a job's own day and trucks find them."""
    usual = Outing.usual(network.travel)
    if outing == (network.outing or usual):
        return network
    is_read_alike = not network.outing and replace(outing, travellers=usual.travellers) == usual
    is_read_alike = is_read_alike and all(travel == network.travel for _, travel in outing.travellers)
    if is_read_alike and not any(each.exempt for each in network.corrections):
        return replace(network, outing=outing)
    mapped = network.uncorrected or network
    if mapped.read_again and not is_read_alike:
        listener(Progress("Reading the streets for this day and these trucks"))
        mapped = mapped.read_again(mapped, outing)
    mapped = replace(mapped, outing=outing)
    if not network.corrections:
        return mapped
    as_drawn = [replace(each, arcs=(), nodes=(), turn=(), reason="", is_lifted=False) for each in network.corrections]
    corrected = apply_corrections(mapped, CorrectionFile(tuple(as_drawn), ()), listener)
    return replace(corrected, uncorrected=mapped)


def _as_mapped(request: NetworkRequest, listener: Listener, within: shapely.Geometry | None) -> StreetNetwork:
    source = request.source
    box = None if source.bbox is None else read_bbox(source.bbox)
    if within is None and request.extent.within is not None:
        within = read_polygon(request.extent.within)
    limits = [shape for shape in (box, within) if shape is not None]
    given = {**source.as_given, "within": request.extent.within, **request.travel.as_given, **request.layer.as_given}

    has_area = source.area.strip() if isinstance(source.area, str) else source.area is not None
    if has_area:
        window = _window(request, limits[-1]) if limits and source.crop else None
        network = read_streets(source.area, request.travel, request.layer, window, listener)
        if network is None:
            network = _download_area(request, listener)
        if network.boundary is not None:
            limits.append(network.boundary)
    elif box is not None:
        given["area"] = None
        network = _download(request, box, "bbox " + ",".join(map(str, box.bounds)), listener)
    else:
        raise InputError("Say where: give an OpenStreetMap file, a place name, a polygon file or --bbox.")
    boundary = reduce(shapely.intersection, limits) if limits else None
    network = replace(network, boundary=boundary, options=as_options(given))
    return with_driving_side(network, listener)


def _window(request: NetworkRequest, area: shapely.Geometry) -> Window:
    buffer_m = FILE_BUFFER_M if request.source.buffer is None else request.source.buffer
    return Window.around(_with_reach(request, area), buffer_m)


def _with_reach(request: NetworkRequest, area: shapely.Geometry) -> shapely.GeometryCollection:
    spots = [shapely.Point(longitude, latitude) for latitude, longitude in request.extent.reach]
    return shapely.GeometryCollection([area, *spots])


def _download_area(request: NetworkRequest, listener: Listener) -> StreetNetwork:
    """The area is a place name or a polygon."""
    source = request.source
    area = source.area
    if isinstance(area, str) and not names_a_file(area):
        from arcgis_route.network.osm.geocode import geocode  # osmnx is slow to load

        place, notes = geocode(area, source.nominatim_url, _cache(request), source.refresh, listener)
        network = _download(request, place.shape, place.label, listener)
        return replace(network, notes=(*notes, *network.notes))
    name = Path(area).name if isinstance(area, str | os.PathLike) else "polygon"
    return _download(request, read_polygon(area), name, listener)


def _cache(request: NetworkRequest) -> Path:
    return request.source.cache_dir or cache_folder() / "downloads"


def _download(request: NetworkRequest, boundary: shapely.Geometry, name: str, listener: Listener) -> StreetNetwork:
    from arcgis_route.network.osm.overpass import download  # osmnx is slow to load

    source = request.source
    buffer_m = DOWNLOAD_BUFFER_M if source.buffer is None else source.buffer
    area = _with_reach(request, boundary)
    extract = download(
        area, request.travel.way_key, buffer_m, source.overpass_url, _cache(request), source.refresh, listener
    )
    return replace(build_network(extract, request.travel, name), boundary=boundary)
