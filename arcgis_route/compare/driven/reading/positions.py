"""Positions as trackers write them: in one column or two, with letters for signs, or in millionths of a degree."""

import re

import numpy as np
import pandas as pd
import pyproj
import shapely

from arcgis_route.base.arrays import Array
from arcgis_route.inputs.projection import to_degrees

_NEAR_DEGREES = 1.0
_SCALES = (1e5, 1e6, 1e7, 3.6e6)  # whole units to a degree; the last is in thousandths of a second of arc
_PAIR = r"(-?\d+\.\d+)[\s,;/]+(-?\d+\.\d+)"
_PAIR_WITH_COMMAS = r"(-?\d+,\d+)[\s;/]+(-?\d+,\d+)"
_WITH_LETTER = re.compile(r"([NSEWO]?)\s*(-?[\d.]+)(?:[°º\s]+([\d.]+))?(?:['\u2019\u2032\s]+([\d.]+))?\W*([NSEWO]?)")


def coordinates(texts: pd.Series) -> Array:
    """One column of latitudes or longitudes as numbers, or NaN."""
    texts = texts.str.replace(",", ".", regex=False).str.replace("\N{MINUS SIGN}", "-", regex=False)
    numbers = np.array(pd.to_numeric(texts, errors="coerce"), float)
    is_left = np.isnan(numbers) & (texts != "").to_numpy()
    numbers[is_left] = [_with_letter(text) for text in texts[is_left]]
    return np.where(np.isfinite(numbers), numbers, np.nan)


def _with_letter(text: str) -> float:
    """Read 74.1988 W, or 40°39'48.6"N. The O is for oeste."""
    found = _WITH_LETTER.fullmatch(text.upper())
    if not found:
        return np.nan
    before, degrees, minutes, seconds, after = found.groups()
    try:
        size = abs(float(degrees)) + float(minutes or 0) / 60 + float(seconds or 0) / 3600
    except ValueError:
        return np.nan
    return -size if degrees.startswith("-") or (before or after) in ("S", "W", "O") else size


def pairs(texts: pd.Series) -> Array:
    """One column of positions as x and y. Well-known text has the longitude first, and all else the latitude."""
    found = texts.str.extract(_PAIR).fillna(texts.str.extract(_PAIR_WITH_COMMAS)).fillna("")
    numbers = np.column_stack([coordinates(found[0]), coordinates(found[1])])
    is_wkt = texts.str.contains("POINT", case=False).to_numpy(bool)
    return np.where(is_wkt[:, None], numbers, numbers[:, ::-1])


def is_given(xy: Array) -> Array:
    """A receiver with no fix often says 0,0."""
    return ~np.isnan(xy).any(axis=1) & (xy != 0).any(axis=1)


def in_degrees(xy: Array, crs: pyproj.CRS | None, middle: Array) -> tuple[Array, str]:
    """The longitudes and latitudes, with words for what had to be mended to bring them near `middle`, if anything."""
    if crs is not None:
        degrees = np.full(xy.shape, np.nan)
        degrees[is_given(xy)] = shapely.get_coordinates(to_degrees(shapely.points(xy[is_given(xy)]), crs))
        return degrees, ""
    readings = {"": xy, "with latitude and longitude swapped": xy[:, ::-1]}
    readings |= {f"in units of 1/{scale:,.0f} degree": xy / scale for scale in _SCALES}
    readings["with the signs that they lack"] = np.copysign(xy, middle)
    for how, degrees in readings.items():
        if is_near(degrees[is_given(xy)], middle).all(axis=1).any():
            return degrees, how
    return xy, ""


def is_near(degrees: Array, middle: Array | float) -> Array:
    return np.abs(degrees - middle) <= _NEAR_DEGREES
