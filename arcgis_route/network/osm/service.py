"""Talking to Overpass and Nominatim: addresses, patience and errors."""

import math
import os
import time
from collections.abc import Callable
from dataclasses import dataclass
from datetime import UTC
from email.utils import parsedate_to_datetime
from pathlib import Path
from typing import TypeVar

import requests

from arcgis_route.base.errors import InputError
from arcgis_route.base.progress import Listener, Progress
from arcgis_route.base.wording import hours

_IDENTITY = "arcgis-route (street routing planner)"
HEADERS = {"User-Agent": _IDENTITY, "Referer": _IDENTITY}
# Before each further try. The public Overpass server wants 30 s after a 429, and refuses a fourth identical query.
PAUSES_S = (30.0, 60.0)
_LONGEST_PAUSE_S = 300.0  # if the server asks for more, we give up
_BUSY_STATUSES = {429, 502, 503, 504}

Reply = TypeVar("Reply")


class BusyError(Exception):
    """The server may well answer if asked again later."""

    def __init__(self, cause: str, pause_s: float = 0) -> None:
        super().__init__(cause)
        self.pause_s = pause_s  # how long the server asked us to wait, if it did


def raise_for_status(response: requests.Response) -> None:
    """Raise BusyError if it is worth asking again, and HTTPError for any other refusal."""
    if response.status_code in _BUSY_STATUSES:
        raise BusyError(f"HTTP {response.status_code}", _asked_pause_s(response.headers.get("Retry-After", "")))
    response.raise_for_status()


def _asked_pause_s(retry_after: str) -> float:
    """The header holds either seconds or a date."""
    if retry_after.isdecimal():
        return float(retry_after)
    try:
        until = parsedate_to_datetime(retry_after)
    except (ValueError, OverflowError):
        return 0
    return math.ceil(until.replace(tzinfo=until.tzinfo or UTC).timestamp() - time.time())


def write_whole(path: Path, content: bytes) -> None:
    """Keep an answer. The file gets its name only once it is whole, since another process may be reading the cache."""
    path.parent.mkdir(parents=True, exist_ok=True)
    partial = path.with_suffix(f".{os.getpid()}")
    partial.write_bytes(content)
    partial.replace(path)


@dataclass(frozen=True)
class Service:
    """A server of OpenStreetMap data, with the name that messages and options give it."""

    name: str
    url: str

    @classmethod
    def at(cls, name: str, chosen: str | None, default: str) -> "Service":
        """The service at the address that the user chose, or else the environment's, or else the default."""
        url = chosen or os.environ.get(f"ARCGIS_ROUTE_{name.upper()}_URL") or default
        if not url.startswith(("http://", "https://")):
            raise InputError(f"--{name.lower()}-url {url}: write the whole address, starting with https://.")
        base_url = url.rstrip("/").removesuffix("/interpreter").removesuffix("/search")
        return cls(name, base_url)

    def ask(self, request: Callable[[], Reply], listener: Listener) -> Reply:
        """Make the request, and again after each of a few pauses while the server is busy."""
        pauses = iter(PAUSES_S)
        while True:
            try:
                return request()
            except BusyError as busy:
                pause_s = next(pauses, None)
                if pause_s is None:
                    raise self.failure(f"is still busy after {len(PAUSES_S) + 1} tries ({busy})") from None
                if busy.pause_s > _LONGEST_PAUSE_S:
                    raise self.failure(f"is busy ({busy}), and asks for a pause of {hours(busy.pause_s)}") from None
                pause_s = max(pause_s, busy.pause_s)
                listener(Progress(f"{self.name} is busy ({busy}); trying again in {pause_s:g} s"))
                time.sleep(pause_s)
            except requests.HTTPError as error:
                status = error.response.status_code if error.response is not None else "error"
                raise self.failure(f"refused the request (HTTP {status})") from error
            except requests.Timeout as error:
                raise self.failure("did not answer in time") from error
            except requests.RequestException as error:
                raise self.failure("cannot be reached") from error

    def failure(self, cause: str) -> InputError:
        """The error to raise when the server lets us down. `cause` follows its name, as in "cannot be reached"."""
        return InputError(
            f"{self.name} at {self.url} {cause}. Try again later, name another server with "
            f"--{self.name.lower()}-url, or give an .osm.pbf file as the area."
        )
