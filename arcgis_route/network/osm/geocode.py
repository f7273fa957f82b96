"""Find the boundary of a named place, through Nominatim.

osmnx's geocoder passes over a best match that has no boundary without a word, so the request is ours. It is sent with
osmnx's settings for the server, its key, the language, the time-out and proxies.
"""

import hashlib
import json
import re
import time
from pathlib import Path

import osmnx as ox
import requests
import shapely

from arcgis_route.base.progress import Listener, Progress
from arcgis_route.network.osm.places import Choice, Place, choose_place
from arcgis_route.network.osm.service import HEADERS, Service, raise_for_status, write_whole

_PAUSE_S = 1.0  # the public server allows one request a second, also to a program that goes through many names
_MOST_MATCHES = 20
_OSM_ID = re.compile(r"[RW][0-9]+", re.IGNORECASE)
_DISTRICT_BOUNDARIES = ("administrative", "census", "political", "postal_code", "statistical", "place")


def geocode(name: str, url: str | None, cache: Path, refresh: bool, listener: Listener) -> Choice:
    """Find the place that a name stands for.

    Args:
        name: Such as "Kotka, Finland", or the id of a relation or a way, such as "R123".
        url: The Nominatim server, if the user chose one.
        cache: The folder where answers are kept.
        refresh: Whether to ask again though an answer is kept.
        listener: Hears of pauses, and of the place that was found.
    """
    name = name.strip()
    service = Service.at("Nominatim", url, ox.settings.nominatim_url)
    digest = hashlib.sha256(ascii((service.url, name, ox.settings.http_accept_language)).encode()).hexdigest()
    saved = cache / f"{digest[:32]}.json"
    matches = None if refresh else _read_cache(saved)
    if not matches:
        answer = service.ask(lambda: _fetch(service, name), listener)
        matches = _places(answer)
        if matches is None:
            raise service.failure("sent something other than a list of places")
        try:
            write_whole(saved, answer)
        except OSError as error:
            listener(Progress(f"The place could not be kept in {cache}: {error.strerror}"))
    choice = choose_place(name, matches)
    listener(Progress(f"Found {choice.place.label}"))
    return choice


def _fetch(service: Service, name: str) -> bytes:
    # A town's point and its boundary would count as duplicates, and we need both.
    search = {"q": name, "limit": str(_MOST_MATCHES), "dedupe": "0"}
    path, query = ("lookup", {"osm_ids": name.upper()}) if _OSM_ID.fullmatch(name) else ("search", search)
    time.sleep(_PAUSE_S)
    response = requests.get(
        f"{service.url}/{path}",
        params={**query, "format": "json", "polygon_geojson": "1", "key": ox.settings.nominatim_key},
        headers={**HEADERS, "Accept-Language": ox.settings.http_accept_language},
        timeout=ox.settings.requests_timeout,
        **ox.settings.requests_kwargs,
    )
    raise_for_status(response)
    return response.content


def _read_cache(saved: Path) -> list[Place] | None:
    """None if there is no such file, or it is damaged."""
    try:
        return _places(saved.read_bytes())
    except OSError:
        return None


def _places(answer: bytes) -> list[Place] | None:
    """None if the answer is not Nominatim's list of matches."""
    try:
        matches = json.loads(answer)
        return [_place(match) for match in matches] if isinstance(matches, list) else None
    except (ValueError, KeyError, TypeError, AttributeError, shapely.errors.GEOSException):
        return None


def _place(match: dict[str, object]) -> Place:
    """A postcode has no id, and a match may lack its importance or its shape."""
    key = match.get("class") or match.get("category")
    value = str(match.get("type", "place"))
    kind = str(match.get("addresstype", "administrative area")) if value == "administrative" else value
    shape = match.get("geojson") or {
        "type": "Point",
        "coordinates": [float(str(match[axis])) for axis in ("lon", "lat")],
    }
    return Place(
        name=str(match["display_name"]),
        kind=kind.replace("_", " "),
        is_district=key == "place" or (key == "boundary" and value in _DISTRICT_BOUNDARIES),
        osm_id=f"{str(match.get('osm_type', ''))[:1].upper()}{match.get('osm_id', '')}",
        importance=float(str(match.get("importance") or 0)),
        shape=shapely.make_valid(shapely.from_geojson(json.dumps(shape))),
    )
