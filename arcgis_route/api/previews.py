"""How a job's files will be read, for a front end to show before the job is run."""

from pathlib import Path
from typing import NamedTuple

import shapely

from arcgis_route.base.errors import InputError
from arcgis_route.base.progress import Listener
from arcgis_route.demand.points import columns as point_columns
from arcgis_route.demand.points.locate import locate_points
from arcgis_route.demand.points.point_file import read_point_table, read_points
from arcgis_route.demand.points.roles import find_roles
from arcgis_route.demand.work import Rates
from arcgis_route.inputs import fleet_columns
from arcgis_route.inputs.fleet_file import read_fleet, read_fleet_table
from arcgis_route.inputs.limits import LARGEST_MAP, check_size
from arcgis_route.inputs.table import Table
from arcgis_route.network.load import read_network
from arcgis_route.network.polygons import read_polygon
from arcgis_route.network.street_network import StreetNetwork
from arcgis_route.prepare.site_file import SiteFile, read_sites
from arcgis_route.request.network import NetworkRequest
from arcgis_route.request.points import PointOptions

_POINT_ROWS_SHOWN = 6
_FLEET_ROWS_SHOWN = 200  # more than a fleet may have, so that a front end can write the table out again
_ANY_RATES = Rates(seconds_per_point=1, kg_per_point=1, collects=True)  # so that every column of amounts is read
_OTHER_UNITS = {
    "capacity": ("kg", "lb", "t"),
    "volume": ("m3", "yd3"),
    **dict.fromkeys(("height", "length", "width"), ("m", "ft")),
}


class TablePreview(NamedTuple):
    """A user's table, and what was made of it."""

    columns: list[str]
    rows: list[list[str]]  # the first few
    row_count: int
    roles: dict[str, str]  # the column of each role that has one
    choices: list[str]  # what a column can be read as
    notes: list[str]  # warnings
    error: str | None  # why the job would refuse the table as it is read now


class PointsPreview(NamedTuple):
    table: TablePreview
    positions: list[list[float]]  # the longitude and latitude of each row that could be placed


def preview_streets(request: NetworkRequest, listener: Listener) -> StreetNetwork:
    return read_network(request, listener)


def preview_area(path: Path) -> shapely.Geometry:
    """The polygons of a file, as one shape in longitude and latitude."""
    return read_polygon(path)


def preview_points(options: PointOptions, network: StreetNetwork | None) -> PointsPreview:
    """Read `options.points`. The rows are placed only if there are streets, which addresses are looked up in.

    Raises:
        InputError: The file is no table at all. Any fault that another choice of columns could mend is returned.
    """
    table = read_point_table(options.points, options)
    shown = _as_read(table, _POINT_ROWS_SHOWN, list(point_columns.SYNONYMS))
    try:
        # The roles are also wanted where they do not say where the points are, which is when a user must choose.
        has_shapes = table.geometry is not None and not shapely.is_missing(table.geometry).all()
        shown = shown._replace(roles=find_roles(table, table.columns, options.columns, has_shapes).fields)
        file = read_points(options.points, options)
        shown = shown._replace(notes=[*table.notes, *file.notes])
        if network is None:
            return PointsPreview(shown, [])
        demand = locate_points(file, network, None, _ANY_RATES)
    except InputError as error:
        return PointsPreview(shown._replace(error=str(error)), [])
    positions = shapely.get_coordinates(demand.spots.shapes).tolist()
    return PointsPreview(shown._replace(notes=demand.notes), positions)


def preview_fleet(path: Path, encoding: str | None) -> TablePreview:
    """Read a table of trucks. Its `choices` are the headings that are understood.

    Raises:
        InputError: The file is no table at all.
    """
    table = read_fleet_table(path, encoding)
    shown = _as_read(table, _FLEET_ROWS_SHOWN, fleet_headings())
    try:
        shown = shown._replace(roles=fleet_columns.find_columns(table))
        return shown._replace(notes=list(read_fleet(path, encoding).notes))
    except InputError as error:
        return shown._replace(error=str(error))


def preview_sites(path: Path, encoding: str | None) -> SiteFile:
    return read_sites(path, encoding)


def fleet_headings() -> list[str]:
    headings = []
    for role in fleet_columns.SYNONYMS:
        with_units = [f"{role} ({unit})" for unit in _OTHER_UNITS.get(role, ())]
        headings += with_units or [role]
    return headings


def check_input_size(path: Path) -> None:
    """Refuse a file that is, or unpacks to, more than any reader takes."""
    check_size(path, LARGEST_MAP, "an input")


def _as_read(table: Table, most_rows: int, choices: list[str]) -> TablePreview:
    rows = table.cells.head(most_rows).to_numpy().tolist()
    return TablePreview(table.columns, rows, len(table.rows), {}, choices, list(table.notes), None)
