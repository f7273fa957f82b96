"""A file of points -> Demand."""

import re
from collections import Counter
from functools import cache
from typing import Any

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely

from arcgis_route.base.arrays import Array
from arcgis_route.base.errors import InputError
from arcgis_route.base.wording import counted
from arcgis_route.demand.demand import Demand
from arcgis_route.demand.points.address_book import AddressBook
from arcgis_route.demand.points.point_file import PointFile
from arcgis_route.demand.points.positions import read_positions
from arcgis_route.demand.work import Rates
from arcgis_route.inputs.fields import describe
from arcgis_route.inputs.street_names import with_parts
from arcgis_route.network.geometry import WGS84
from arcgis_route.network.street_network import StreetNetwork

# The columns that points.csv adds. A user's column of the same name gets a suffix.
_OURS = ("route", "order", "segment", "side", "distance_m", "reason", "latitude", "longitude", "geometry", "located_by")
_CROWD = 200  # rows on one spot
_LARGEST_AMOUNT = 1e7
_KG_PER_POUND = 0.45359237
_NUMBER = r"\d+[a-z]?(?:[-/]\w+(?:/\d)?| \d/\d)?"
_LEADING = re.compile(rf"(?i)({_NUMBER}),?\s+([^,#]*?[^\W\d][^,#]*?)\s*(?:[,#]|\s(?:apt|unit|ste|suite)\b|$)")
_TRAILING = (
    re.compile(r"(?i)([^,]*[^\W\d][^,]*),\s*(?:n[o\u00ba\u00b0.]*\s*)?(\d[\w./]*)"),
    re.compile(r"(?i)(.*?[^\W\d].*?)\s+(?:n[o\u00ba\u00b0.]+\s*|#\s*)?(\d[\w./]*)\s*(?:,|$)"),
)


def locate_points(file: PointFile, network: StreetNetwork, boundary: Any, rates: Rates) -> Demand:
    table = file.table
    xy, reasons, messages = read_positions(file, network)
    streets, numbers = _addresses(file)
    own = _own_columns(table.cells)
    unlocated = np.flatnonzero(np.isnan(xy).any(axis=1) & (reasons == ""))
    notes = list(table.notes)
    if len(unlocated) and file.has_addresses:
        own["located_by"] = np.where(np.isnan(xy).any(axis=1), "", "position")
        book = AddressBook(network, boundary)
        find, towns = cache(book.find), (file.text("postcode"), file.text("city"))
        matches = [find(*row) for row in zip(*(texts[unlocated] for texts in (streets, numbers, *towns)), strict=True)]
        is_found = np.array([match.xy is not None for match in matches])
        hows, found = np.array([match.how for match in matches], object), unlocated[is_found]
        spots = shapely.points(np.array([match.xy for match in matches if match.xy]).reshape(-1, 2))
        xy[found] = shapely.get_coordinates(network.plane.to_degrees(spots))
        streets[unlocated], own.loc[found, "located_by"] = [match.street for match in matches], hows[is_found]
        reasons[unlocated] = np.where(is_found, "", hows) if book else "no position, and the streets have no addresses"
        ways = ", ".join(f"{count:,} by {how}" for how, count in Counter(hows[is_found]).most_common())
        messages.append(
            f"Matched {len(found):,} of {counted(len(unlocated), 'row')} with no position{ways and ': '}{ways}."
        )
    else:
        reasons[unlocated] = "no position"
    shapes = np.where(np.isnan(xy).any(axis=1), np.array(None), shapely.points(xy.round(7)))
    amounts = _amounts(file, rates, reasons)
    if boundary is not None:
        reasons[(reasons == "") & ~shapely.intersects(boundary, shapes)] = "outside the area to serve"
    notes += _fault_notes(file, reasons) + _outlier_notes(file, xy[reasons == ""], np.flatnonzero(reasons == ""))
    if (reasons != "").all():
        raise InputError(
            f"No row of {table.source} can be placed. {' '.join(_fault_notes(file, reasons)[:2])} "
            f"The columns were read as {describe(file.fields) or 'geometry'}: --column ROLE=NAME chooses others, "
            "and --points-crs the coordinate system."
        )
    used = {role: name for role, name in file.fields.items() if rates.collects or role not in ("weight", "pounds")}
    read = f"{counted(len(table.rows), 'row')} in {table.source}. Columns: {describe(used) or 'none recognised'}."
    current = file.text("current") if "current" in file.fields else None
    points = gpd.GeoDataFrame(own, geometry=shapes, crs=WGS84)
    return Demand("points", points, streets, amounts, reasons, [read, *messages], notes, current)


def _own_columns(cells: pd.DataFrame) -> pd.DataFrame:
    renamed = {}
    for name in (name for name in _OURS if name in cells.columns):
        suffixes = ("_input", *(f"_input_{copy}" for copy in range(2, len(cells.columns) + 3)))
        renamed[name] = next(name + suffix for suffix in suffixes if name + suffix not in cells.columns)
    return cells.rename(columns=renamed)


def split_address(text: str) -> tuple[str, str]:
    """The street and the number of `14 Aberdeen Ave`, `Rua 7 de Abril, 210` or `Calle Mayor 5`."""
    if (found := _LEADING.match(text)) and not re.fullmatch(r"(?i)\d+ de .*\d.*", text):
        return found[2], found[1]
    found = next(filter(None, (pattern.match(text) for pattern in _TRAILING)), None)
    return (found[1].strip(), found[2]) if found else (text, "")


def _addresses(file: PointFile) -> tuple[Array, Array]:
    """From columns of their own where a row has them, or else from the whole address."""
    before, after = [file.text("prefix")], [file.text("type"), file.text("suffix")]
    streets, numbers = with_parts(file.text("street"), before, after), file.text("number")
    split, addresses = cache(split_address), file.text("address")
    for row in np.flatnonzero((streets == "") | (numbers == "")).tolist():
        street, number = split(addresses[row] or streets[row])
        is_whole = number and (not numbers[row] or number.startswith(numbers[row]))
        streets[row], numbers[row] = (street, number) if is_whole else (streets[row] or addresses[row], numbers[row])
    return streets, numbers + " " + file.text("number_suffix")


def _amounts(file: PointFile, rates: Rates, reasons: Array) -> Array:
    """Also gives a reason to each row whose figures cannot be used."""

    def figures(role: str) -> Array:
        column = file.fields.get(role) if rates.collects or role not in ("weight", "pounds") else None
        values, is_text = file.table.numbers(column)
        is_bad = is_text | (values < 0) | (values > _LARGEST_AMOUNT)
        reasons[is_bad & (reasons == "")] = f"its {column} is not a number from 0 to {_LARGEST_AMOUNT:,.0f}"
        return np.where(is_bad, np.nan, values)

    def either(role: str, other: str, factor: float) -> Array:
        return figures(role) if role in file.fields or other not in file.fields else figures(other) * factor

    count = np.nan_to_num(figures("count"), nan=1)
    return rates.amounts(count, either("weight", "pounds", _KG_PER_POUND), either("seconds", "minutes", 60))


def _fault_notes(file: PointFile, reasons: Array) -> list[str]:
    rows = pd.Series(file.table.rows).groupby([reason.partition(":")[0] for reason in reasons], sort=False)
    faults = sorted(((len(own), own.iloc[0], reason) for reason, own in rows if reason), reverse=True)
    return [f"{counted(count, 'row')} not served, first row {first}: {reason}." for count, first, reason in faults]


def _outlier_notes(file: PointFile, xy: Array, rows: Array) -> list[str]:
    notes = []
    _, first, counts = np.unique(xy, axis=0, return_index=True, return_counts=True)
    if crowded := int((counts >= _CROWD).sum()):
        row = rows[first[counts.argmax()]]
        name = file.text("address")[row] or f"{file.text('street')[row]} {file.text('number')[row]}".strip()
        others = f", and {counted(crowded - 1, 'other spot')} with {_CROWD} or more" if crowded > 1 else ""
        notes.append(
            f"{counts.max():,} rows share one spot ({name or 'first'}, row {file.table.rows[row]}){others}. "
            "Each counts as work: remove those that are repeats."
        )
    ids = pd.Series(file.text("id"))
    if (repeats := ids.duplicated() & (ids != "")).any():
        at = int(repeats.argmax())
        notes.append(
            f"{counted(int(repeats.sum()), 'row')} with an id used before, first row {file.table.rows[at]} "
            f"({ids[at]}). Each counts as work."
        )
    return notes
