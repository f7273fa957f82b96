"""The crews' own time of day."""

import datetime
from zoneinfo import ZoneInfo

import numpy as np
import shapely

from arcgis_route.compare.driven.reading.fixes import Locale
from arcgis_route.compare.driven.reading.times import UNDATED
from arcgis_route.network.countries import country_at
from arcgis_route.plan.contents import Contents

_MONTH_FIRST_COUNTRIES = ("US", "CA", "PR", "PH", "GU", "VI")


def locale_of(plan: Contents, file_zone: str | None) -> Locale:
    import tzfpy  # it loads the outlines of all zones

    middle = np.median(shapely.get_coordinates(plan.routes.geometry.to_numpy()), axis=0)
    zone = ZoneInfo(tzfpy.get_tz(*middle) or "UTC")
    country = country_at(*middle)
    is_month_first = country is not None and country.code in _MONTH_FIRST_COUNTRIES
    return Locale(middle, zone, ZoneInfo(file_zone) if file_zone else zone, is_month_first)


def local_date(time_s: float, zone: ZoneInfo) -> datetime.date:
    return datetime.datetime.fromtimestamp(time_s, zone).date()


def local_time(time_s: float, zone: ZoneInfo) -> str:
    """As 2025-03-31 07:15:00, which spreadsheets read. The date is left out if the file had none."""
    moment = datetime.datetime.fromtimestamp(round(time_s), zone)
    return f"{moment:%Y-%m-%d %H:%M:%S}".removeprefix(f"{UNDATED} ")
