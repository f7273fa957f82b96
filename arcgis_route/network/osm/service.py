"""Talking to Overpass and Nominatim: addresses, patience and errors."""

import os
import time
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, TypeVar

import requests

from arcgis_route.base.errors import InputError
from arcgis_route.base.progress import Listener, Progress

USER_AGENT = "arcgis-route (street routing planner)"
PAUSES_S = (5.0, 20.0, 60.0)
_LONGEST_PAUSE_S = 120.0
_BUSY = {429, 502, 503, 504}

Reply = TypeVar("Reply")


class BusyError(Exception):
    """The server may well answer if asked again later."""

    def __init__(self, cause: str, pause_s: float | None = None) -> None:
        super().__init__(cause)
        self.pause_s = pause_s


def raise_for_status(response: requests.Response, **_: Any) -> None:
    """A `requests` hook. It also pre-empts osmnx, which would retry a busy server for ever."""
    if response.status_code in _BUSY:
        asked = response.headers.get("Retry-After", "")
        raise BusyError(f"HTTP {response.status_code}", float(asked) if asked.isdecimal() else None)
    response.raise_for_status()


@dataclass(frozen=True)
class Service:
    name: str
    url: str

    @classmethod
    def at(cls, name: str, chosen: str | None, default: str) -> "Service":
        url = chosen or os.environ.get(f"ARCGIS_ROUTE_{name.upper()}_URL") or default
        if not url.startswith(("http://", "https://")):
            raise InputError(f"--{name.lower()}-url {url}: write the whole address, starting with https://.")
        return cls(name, url.rstrip("/").removesuffix("/interpreter").removesuffix("/search"))

    def ask(self, request: Callable[[], Reply], listener: Listener) -> Reply:
        """Make the request, and again after each of a few pauses while the server is busy."""
        pauses = iter(PAUSES_S)
        while True:
            try:
                return request()
            except BusyError as busy:
                pause = next(pauses, None)
                if pause is None:
                    raise self.failure(f"is still busy after {len(PAUSES_S) + 1} tries ({busy})") from None
                pause = pause if busy.pause_s is None else min(busy.pause_s, _LONGEST_PAUSE_S)
                listener(Progress(f"{self.name} is busy ({busy}); trying again in {pause:g} s"))
                time.sleep(pause)
            except requests.HTTPError as error:
                status = error.response.status_code if error.response is not None else "error"
                raise self.failure(f"refused the request (HTTP {status})") from error
            except requests.Timeout as error:
                raise self.failure("did not answer in time") from error
            except requests.RequestException as error:
                raise self.failure("cannot be reached") from error

    def failure(self, cause: str) -> InputError:
        return InputError(
            f"{self.name} at {self.url} {cause}. Try again later, name another server with "
            f"--{self.name.lower()}-url, or give an .osm.pbf file as the area."
        )
