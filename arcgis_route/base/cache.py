"""Where downloads and compiled code are kept between runs."""

import os
from pathlib import Path

import platformdirs


def cache_folder() -> Path:
    chosen = os.environ.get("ARCGIS_ROUTE_CACHE")
    return Path(chosen) if chosen else platformdirs.user_cache_path("arcgis-route", appauthor=False)
