"""Download an Extract from Overpass.

osmnx's own downloads drop turn restrictions and take a timed-out answer for a whole one, so the
query is ours. It is sent with osmnx's settings for the server, the time-out and proxies.
"""

import gzip
import hashlib
import json
import os
import zlib
from datetime import date
from pathlib import Path
from typing import Any

import osmnx as ox
import requests
import shapely

from arcgis_route.base.errors import InputError
from arcgis_route.base.progress import Listener, Progress
from arcgis_route.network.geometry import LocalPlane
from arcgis_route.network.osm.extract import Extract, Member, Relation, Way, vertex
from arcgis_route.network.osm.service import USER_AGENT, BusyError, Service, raise_for_status

LARGEST_DOWNLOAD_KM2 = 2500


def download(
    area: Any, key: str, buffer_m: float, url: str | None, cache: Path, refresh: bool, listener: Listener
) -> Extract:
    """Fetch the convex hull of `area`, widened by the buffer, or find it in the cache."""
    service = Service.at("Overpass", url, ox.settings.overpass_url)
    query = _query(_outline(area, buffer_m), key)
    saved = cache / f"{hashlib.sha256((service.url + query).encode()).hexdigest()[:32]}.json.gz"
    if not refresh and (extract := _read_cache(saved)):
        day = date.fromtimestamp(saved.stat().st_mtime)
        listener(Progress(f"Using the download of {day}; --refresh fetches it again"))
        return extract
    listener(Progress(f"Downloading streets and addresses from {service.url}"))
    elements = service.ask(lambda: _fetch(service, query), listener)
    try:
        extract = _extract(elements)
    except (KeyError, TypeError, ValueError) as error:
        raise service.failure("sent something other than OpenStreetMap data") from error
    if not any(key in way.tags for way in extract.ways.values()):
        raise InputError(
            f"Overpass at {service.url} has no {'streets' if key == 'highway' else 'railways'} in that area. "
            "Check the area (--bbox is "
            "west,south,east,north, so longitude comes first) and that the server covers it."
        )
    try:
        cache.mkdir(parents=True, exist_ok=True)
        partial = saved.with_suffix(f".{os.getpid()}")
        partial.write_bytes(gzip.compress(json.dumps(elements).encode(), compresslevel=3))
        partial.replace(saved)
    except OSError as error:
        listener(Progress(f"The download could not be kept in {cache}: {error.strerror}"))
    return extract


def _outline(area: Any, buffer_m: float) -> Any:
    west, south, east, north = area.bounds
    plane = LocalPlane(area)
    if max(east - west, north - south) < 20:
        # The margin added to the buffer is what simplifying can take off again.
        outline = plane.to_metres(area).convex_hull.buffer(buffer_m + 20, quad_segs=4).simplify(20)
        if outline.area / 1e6 <= LARGEST_DOWNLOAD_KM2:
            return plane.to_degrees(outline)
    raise InputError(
        f"The area to download, with any depot or start, is over {LARGEST_DOWNLOAD_KM2:,} km². Check the "
        "positions (latitude first), choose a smaller area, or give a regional .osm.pbf file."
    )


def _query(outline: Any, key: str) -> str:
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


def _fetch(service: Service, query: str) -> list[dict[str, Any]]:
    response = requests.post(
        f"{service.url}/interpreter",
        data={"data": query},
        headers={"User-Agent": USER_AGENT},
        # Longer than the server's own limit, so that its account of a time-out arrives.
        timeout=ox.settings.requests_timeout + 30,
        **ox.settings.requests_kwargs,
    )
    raise_for_status(response)
    try:
        answer = response.json()
        elements, remark = answer["elements"], str(answer.get("remark", ""))
    except (ValueError, KeyError, TypeError) as error:
        if "runtime error" in response.text:
            raise BusyError("it reports a runtime error") from error
        raise service.failure("sent something other than OpenStreetMap data") from error
    if "error" in remark:
        # The status is 200 and the elements look whole, but streets are missing.
        raise InputError(
            f"Overpass at {service.url} gave up part-way ({remark.strip()}). Choose a smaller area, "
            "try again later, or give an .osm.pbf file as the area."
        )
    return elements


def _read_cache(saved: Path) -> Extract | None:
    try:
        return _extract(json.loads(gzip.decompress(saved.read_bytes())))
    except (OSError, EOFError, ValueError, zlib.error):
        return None


def _extract(elements: list[dict[str, Any]]) -> Extract:
    extract = Extract()
    for element in elements:
        number, tags = element["id"], element.get("tags", {})
        if element["type"] == "node":
            extract.vertices[number] = vertex(element["lon"], element["lat"])
            if tags:
                extract.node_tags[number] = tags
        elif element["type"] == "way":
            extract.ways[number] = Way(element["nodes"], tags)
        elif element["type"] == "relation":
            members = [Member(m["type"][0], m["ref"], m["role"]) for m in element["members"]]
            extract.relations[number] = Relation(members, tags)
    return extract
