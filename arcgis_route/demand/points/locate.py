"""Turn a file of points into Demand: give each row a position, or a reason why it cannot be served."""

from collections import Counter
from dataclasses import dataclass
from functools import cache

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely

from arcgis_route.base.arrays import Array
from arcgis_route.base.errors import InputError
from arcgis_route.base.wording import counted
from arcgis_route.demand.demand import Demand
from arcgis_route.demand.points.address_book import AddressBook, street_index
from arcgis_route.demand.points.amount_notes import amount_notes
from arcgis_route.demand.points.amounts import read_amounts, used_fields
from arcgis_route.demand.points.esri_stops import excluded_stops
from arcgis_route.demand.points.notes import crowd_notes, repeated_id_notes, unserved_notes
from arcgis_route.demand.points.point_file import PointFile
from arcgis_route.demand.points.positions import has_position, read_positions
from arcgis_route.demand.points.row_addresses import RowAddress, read_addresses
from arcgis_route.demand.work import Rates
from arcgis_route.inputs.fields import describe
from arcgis_route.network.geometry import WGS84
from arcgis_route.network.street_network import StreetNetwork

# The columns that points.csv adds. A user's column of the same name gets a suffix.
_OURS = ("route", "order", "segment", "side", "distance_m", "reason", "latitude", "longitude", "geometry", "located_by")
_DECIMALS = 7  # of a degree, which is about a centimetre


@dataclass
class _Rows:
    """What is known so far about each row of the file. The steps of `locate_points` fill it in."""

    xy: Array  # longitude and latitude, or NaN
    reasons: Array  # why the row cannot be served, or ""
    addresses: list[RowAddress]
    streets: Array  # as the map spells them, where they were found
    located_by: Array | None = None  # how each position was found, once any address has been looked up

    @property
    def is_served(self) -> Array:
        return self.reasons == ""

    @property
    def is_unlocated(self) -> Array:
        """The rows that have no position, and nothing else wrong with them."""
        return self.is_served & ~has_position(self.xy)

    def refuse(self, reasons: Array) -> None:
        """Give these reasons to the rows that have none yet. An empty one leaves its row served."""
        self.reasons = np.where(self.is_served, reasons, self.reasons)


def locate_points(file: PointFile, network: StreetNetwork, boundary: shapely.Geometry | None, rates: Rates) -> Demand:
    """Place each row by its coordinates, or else by its address. No row is dropped.

    Args:
        file: The user's points.
        network: The streets, whose addresses and address ranges locate the rows that have no coordinates.
        boundary: The area to serve, in degrees, or None for the whole network.
        rates: What a point weighs and takes if its row does not say.
    """
    positions = read_positions(file, network)
    addresses = read_addresses(file)
    rows = _Rows(
        positions.xy, positions.reasons, addresses, _streets_on_map(addresses, has_position(positions.xy), network)
    )
    is_exact = has_position(rows.xy) & ~file.is_polygon
    messages = [_what_was_read(file, rates), *positions.messages]
    rows.refuse(excluded_stops(file.table))
    if file.has_addresses and rows.is_unlocated.any():
        messages.append(_look_up_addresses(rows, file, network, boundary))
    rows.refuse(np.where(rows.is_unlocated, "no position", ""))

    amounts, amount_reasons = read_amounts(file, rates)
    rows.refuse(amount_reasons)
    shapes = np.where(has_position(rows.xy), shapely.points(rows.xy.round(_DECIMALS)), np.array(None))
    if boundary is not None:
        rows.refuse(np.where(shapely.intersects(boundary, shapes), "", "outside the area to serve"))

    unserved = unserved_notes(file, rows.reasons)
    if not rows.is_served.any():
        raise InputError(
            f"No row of {file.table.source} can be placed. {' '.join(unserved[:2])} "
            f"The columns were read as {describe(file.fields) or 'geometry'}: --column ROLE=NAME chooses others, "
            "and --points-crs the coordinate system."
        )
    columns = _own_columns(file.table.cells)
    if rows.located_by is not None:
        columns["located_by"] = rows.located_by.astype(str)
    return Demand(
        kind="points",
        points=gpd.GeoDataFrame(columns, geometry=shapes, crs=WGS84),
        streets=rows.streets,
        amounts=amounts,
        reasons=rows.reasons,
        messages=messages,
        notes=[
            *file.table.notes,
            *file.notes,
            *amount_notes(file, rates),
            *unserved,
            *crowd_notes(file, rows.xy, rows.is_served),
            *repeated_id_notes(file),
        ],
        is_exact=is_exact,
    )


def _what_was_read(file: PointFile, rates: Rates) -> str:
    columns = describe(used_fields(file, rates)) or "none recognised"
    return f"{counted(len(file.table.rows), 'row')} in {file.table.source}. Columns: {columns}."


def _streets_on_map(addresses: list[RowAddress], is_located: Array, network: StreetNetwork) -> Array:
    """The map's name for the street in the address of each located row, or "" unless just one street fits."""
    index = street_index(network)

    @cache
    def street(address: RowAddress) -> str:
        keys = index.first_named(address.readings()).keys
        return index.names[keys[0]] if len(keys) == 1 else ""

    return np.array([street(address) if is_located[row] else "" for row, address in enumerate(addresses)], object)


def _look_up_addresses(rows: _Rows, file: PointFile, network: StreetNetwork, boundary: shapely.Geometry | None) -> str:
    """Give each unlocated row the position of its address, or a reason. Return a message on how that went."""
    find = cache(AddressBook(network, boundary).find)
    sought = np.flatnonzero(rows.is_unlocated)
    matches = [find(rows.addresses[row]) for row in sought.tolist()]
    rows.streets[sought] = [match.street for match in matches]
    rows.reasons[sought] = [match.reason for match in matches]
    rows.located_by = np.where(has_position(rows.xy), "position", "").astype(object)
    rows.located_by[sought] = [match.how for match in matches]

    is_found = np.array([match.xy is not None for match in matches])
    found = sought[is_found]
    found_m = np.array([match.xy for match in matches if match.xy is not None]).reshape(-1, 2)
    rows.xy[found] = shapely.get_coordinates(network.plane.to_degrees(shapely.points(found_m)))

    matched = f"Matched {len(found):,} of {counted(len(sought), 'row')} with no position"
    tally = ", ".join(f"{count:,} by {how}" for how, count in Counter(rows.located_by[found]).most_common())
    return f"{matched}: {tally}." if tally else f"{matched}."


def _own_columns(cells: pd.DataFrame) -> pd.DataFrame:
    """The user's columns, with a suffix on each that has the name of one of ours."""
    renamed = {name: _free_name(name, cells.columns) for name in _OURS if name in cells.columns}
    return cells.rename(columns=renamed)


def _free_name(name: str, taken: pd.Index) -> str:
    candidate = f"{name}_input"
    copy = 1
    while candidate in taken:
        copy += 1
        candidate = f"{name}_input_{copy}"
    return candidate
