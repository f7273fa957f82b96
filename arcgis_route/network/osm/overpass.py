"""Download an Extract from Overpass.

osmnx's own downloads drop turn restrictions and take a timed-out answer for a whole one, so the
query is ours. It is sent with osmnx's settings for the server, the time-out and proxies.
"""

import gzip
import hashlib
import json
import zlib
from dataclasses import replace
from datetime import date
from pathlib import Path
from typing import Literal, NotRequired, TypedDict

import osmnx as ox
import requests
import shapely

from arcgis_route.base.errors import InputError
from arcgis_route.base.progress import Listener, Progress
from arcgis_route.network.geometry import LocalPlane
from arcgis_route.network.osm.extract import Extract, Member, Relation, Tags, Way, vertex
from arcgis_route.network.osm.service import HEADERS, BusyError, Service, raise_for_status, write_whole

LARGEST_DOWNLOAD_KM2 = 2500

_WIDEST_DEGREES = 20  # a wider area is too large for a local plane to measure
_SIMPLIFY_M = 20
_GRACE_S = 30  # we wait longer than the server's own limit, so that its account of a time-out arrives
_DUPLICATE = b"duplicate_query"  # on an error page; asking again would only count against us
_LONGEST_ERROR_PAGE = 2000  # bytes
_NOT_OSM = "sent something other than OpenStreetMap data"


class _MemberJson(TypedDict):
    type: str
    ref: int
    role: str


class _Element(TypedDict):
    """An object in Overpass's JSON."""

    type: Literal["node", "way", "relation"]
    id: int
    tags: NotRequired[Tags]
    lon: NotRequired[float]  # of a node
    lat: NotRequired[float]
    nodes: NotRequired[list[int]]  # of a way
    members: NotRequired[list[_MemberJson]]  # of a relation


def download(
    area: shapely.Geometry, key: str, buffer_m: float, url: str | None, cache: Path, refresh: bool, listener: Listener
) -> Extract:
    """Fetch the streets, turn restrictions, addresses and buildings of an area, or find them in the cache.

    Args:
        area: Its convex hull is fetched.
        key: The tag of the ways to fetch: "highway" or "railway".
        buffer_m: How far beyond the hull to fetch.
        url: The Overpass server, if the user chose one.
        cache: The folder where downloads are kept.
        refresh: Whether to download again though a copy is kept.
        listener: Hears where the data comes from, and of pauses.
    """
    service = Service.at("Overpass", url, ox.settings.overpass_url)
    outline = _outline(area, buffer_m)
    query = _query(outline, key)
    digest = hashlib.sha256((service.url + query).encode()).hexdigest()
    saved = cache / f"{digest[:32]}.json.gz"
    cached = None if refresh else _read_cache(saved)
    if cached is not None:
        day = date.fromtimestamp(saved.stat().st_mtime)
        listener(Progress(f"Using the download of {day}; --refresh fetches it again"))
        return replace(cached, coverage=[outline])

    listener(Progress(f"Downloading streets and addresses from {service.url}"))
    elements = service.ask(lambda: _fetch(service, query), listener)
    try:
        extract = _extract(elements)
    except (KeyError, TypeError, ValueError) as error:
        raise service.failure(_NOT_OSM) from error
    if not extract.has_way_with(key):
        wanted = "streets" if key == "highway" else "railways"
        raise InputError(
            f"Overpass at {service.url} has no {wanted} in that area. Check the area (--bbox is "
            "west,south,east,north, so longitude comes first) and that the server covers it."
        )
    try:
        write_whole(saved, gzip.compress(json.dumps(elements).encode(), compresslevel=3))
    except OSError as error:
        listener(Progress(f"The download could not be kept in {cache}: {error.strerror}"))
    return replace(extract, coverage=[outline])


def _outline(area: shapely.Geometry, buffer_m: float) -> shapely.Polygon:
    """A polygon with few corners around the area and its buffer."""
    west, south, east, north = area.bounds
    plane = LocalPlane(area)
    if max(east - west, north - south) < _WIDEST_DEGREES:
        hull = plane.to_metres(area).convex_hull
        # The margin added to the buffer is what simplifying can take off again.
        outline = hull.buffer(buffer_m + _SIMPLIFY_M, quad_segs=4).simplify(_SIMPLIFY_M)
        area_km2 = outline.area / 1e6
        if area_km2 <= LARGEST_DOWNLOAD_KM2:
            return plane.to_degrees(outline)
    raise InputError(
        f"The area to download, with any depot or start, is over {LARGEST_DOWNLOAD_KM2:,} km². Check the "
        "positions (latitude first), choose a smaller area, or give a regional .osm.pbf file."
    )


def _query(outline: shapely.Polygon, key: str) -> str:
    """Only numbers of our own formatting go into the query, never a user's text."""
    corners = " ".join(f"{y:.6f} {x:.6f}" for x, y in shapely.get_coordinates(outline)[:-1])
    inside = f'(poly:"{corners}")'
    return (
        f"[out:json][timeout:{ox.settings.requests_timeout:.0f}];"
        f'way["{key}"]{inside}->.streets;'
        'rel(bw.streets)["type"~"^restriction"]->.turns;'
        f'(.streets;.turns;nwr["addr:housenumber"]{inside};nwr["building"]{inside};);'
        "(._;>;);out;"
    )


def _fetch(service: Service, query: str) -> list[_Element]:
    response = requests.post(
        f"{service.url}/interpreter",
        data={"data": query},
        headers=HEADERS,
        timeout=ox.settings.requests_timeout + _GRACE_S,
        **ox.settings.requests_kwargs,
    )
    if _DUPLICATE in response.content[:_LONGEST_ERROR_PAGE]:
        raise service.failure("has had this same query several times just now, and refuses it as a duplicate")
    raise_for_status(response)
    try:
        answer = response.json()
        elements = answer["elements"]
        remark = str(answer.get("remark", ""))
    except (ValueError, KeyError, TypeError) as error:
        if "runtime error" in response.text:
            raise BusyError("it reports a runtime error") from error
        raise service.failure(_NOT_OSM) from error
    if "error" in remark:
        # The status is 200 and the elements look whole, but streets are missing.
        raise InputError(
            f"Overpass at {service.url} gave up part-way ({remark.strip()}). Choose a smaller area, "
            "try again later, or give an .osm.pbf file as the area."
        )
    return elements


def _read_cache(saved: Path) -> Extract | None:
    """None if there is no such file, or it is damaged."""
    try:
        return _extract(json.loads(gzip.decompress(saved.read_bytes())))
    except (OSError, EOFError, ValueError, zlib.error):
        return None


def _extract(elements: list[_Element]) -> Extract:
    extract = Extract()
    for element in elements:
        number = element["id"]
        tags = element.get("tags", {})
        if element["type"] == "node":
            extract.vertices[number] = vertex(element["lon"], element["lat"])
            if tags:
                extract.node_tags[number] = tags
        elif element["type"] == "way":
            extract.ways[number] = Way(element["nodes"], tags)
        elif element["type"] == "relation":
            members = [Member(member["type"][0], member["ref"], member["role"]) for member in element["members"]]
            extract.relations[number] = Relation(members, tags)
    return extract
