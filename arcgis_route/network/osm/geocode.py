"""Find the boundary of a named place, through osmnx and Nominatim."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import osmnx as ox
import shapely
from osmnx._errors import InsufficientResponseError

from arcgis_route.base.errors import InputError
from arcgis_route.base.progress import Listener, Progress
from arcgis_route.network.osm.service import USER_AGENT, Service, raise_for_status


def geocode(place: str, url: str | None, cache: Path, refresh: bool, listener: Listener) -> shapely.Geometry:
    """Return the polygon of a place, in WGS84.

    Args:
        place: Its name, such as "Kotka, Finland".
        url: The Nominatim server, if the user chose one.
        cache: The folder where answers are kept.
        refresh: Whether to ask again though an answer is kept.
        listener: Hears of pauses, and of the place that was found.
    """
    service = Service.at("Nominatim", url, ox.settings.nominatim_url)
    with _osmnx_settings(
        nominatim_url=service.url,
        cache_folder=cache,
        use_cache=not refresh,
        http_user_agent=USER_AGENT,
        requests_kwargs={**ox.settings.requests_kwargs, "hooks": {"response": raise_for_status}},
    ):
        try:
            found = service.ask(lambda: ox.geocode_to_gdf(place), listener)
        except InsufficientResponseError as error:
            if "0 results" not in str(error):
                raise service.failure("sent something other than a list of places") from error
            raise InputError(
                f"No place called {place!r} was found. Check the spelling, add the country, or use --bbox."
            ) from error
        except TypeError as error:
            raise InputError(
                f"OpenStreetMap has no boundary for {place!r}, only a point or a line. "
                "Use --bbox, or give a polygon file as the area."
            ) from error
        except OSError as error:
            raise InputError(f"The cache {cache} cannot be used: {error.strerror}. Set --cache-dir.") from error
    listener(Progress(f"Found {found.iloc[0].get('display_name', place)}"))
    return shapely.make_valid(found.geometry.iloc[0])


@contextmanager
def _osmnx_settings(**values: object) -> Iterator[None]:
    """Change osmnx's settings for a while. They are global, and the caller may be using osmnx too."""
    before = {name: getattr(ox.settings, name) for name in values}
    vars(ox.settings).update(values)
    try:
        yield
    finally:
        vars(ox.settings).update(before)
