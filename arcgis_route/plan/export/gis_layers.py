"""A plan's layers as a GIS gets them: in a chosen coordinate system, and with the ids of the input's streets."""

import dataclasses

import geopandas as gpd
import numpy as np
import pyproj
import shapely

from arcgis_route.base.clock import time_text
from arcgis_route.base.errors import InputError
from arcgis_route.formats.layer import Layer
from arcgis_route.formats.names import distinct
from arcgis_route.inputs.projection import read_crs
from arcgis_route.plan.contents import Contents
from arcgis_route.plan.correction_layer import LAYER_OF_TYPE
from arcgis_route.plan.directions.crew import Crew, directions_layer
from arcgis_route.plan.export.source_streets import has_source_ids, source_streets, with_source_ids
from arcgis_route.plan.schema import GEOMETRY_TYPES

INPUTS_CRS = "input"

_ALWAYS = ("routes", "steps", "stops", "directions", "points", "unserved", "streets")  # even when they are empty
_LONGEST_FIELD_NAME = 200
_RESERVED_FIELD_NAMES = ("fid", "geom", "geometry")


def plan_tables(plan: Contents) -> dict[str, gpd.GeoDataFrame]:
    """Every layer that the plan has, by name, with `source_id` beside each street's `segment`."""
    tables = {field.name: getattr(plan, field.name) for field in dataclasses.fields(Contents)}
    tables = {name: table for name, table in tables.items() if isinstance(table, gpd.GeoDataFrame)}
    tables |= {"steps": _with_clock(plan.steps), "stops": _with_clock(plan.stops)}
    if not has_source_ids(plan):
        return tables
    # The points have ids of their own, and their columns are the user's.
    tables = {name: table if name == "points" else with_source_ids(table, plan) for name, table in tables.items()}
    return tables | {"source_streets": source_streets(plan)}


def gis_layers(plan: Contents, crews: list[Crew], crs: pyproj.CRS | None) -> dict[str, Layer]:
    """With no `crs`, they stay in WGS84."""
    tables = plan_tables(plan) | {"directions": _with_clock(directions_layer(crews))}
    tables["stops"] = tables["stops"].assign(label=_stop_labels(plan, crews))
    corrections = tables.pop("corrections")
    names = [*_ALWAYS, *(name for name, table in tables.items() if len(table) and name not in _ALWAYS)]
    layers = {name: Layer(tables[name], _geometry_type(name, tables[name])) for name in names}
    # A shapefile or a feature class holds only one type.
    layers |= {LAYER_OF_TYPE[kind]: Layer(table, kind) for kind, table in corrections.groupby(corrections.geom_type)}
    return {name: Layer(_projected(_with_distinct_columns(table), crs), kind) for name, (table, kind) in layers.items()}


def chosen_crs(plan: Contents, given: object) -> pyproj.CRS | None:
    """The coordinate system that `--crs` names, or None for WGS84."""
    if not isinstance(given, str) or given.strip().lower() != INPUTS_CRS:
        return read_crs(given, "--crs")
    if "source_crs" not in plan.summary:
        raise InputError(
            "--crs input: this plan is from an earlier release, which did not record its input's coordinate system. "
            "Give the code, as in --crs EPSG:2249."
        )
    return read_crs(plan.summary["source_crs"], "plan.json's source_crs")


def _with_clock(table: gpd.GeoDataFrame) -> gpd.GeoDataFrame:
    """With the time of day as text, for labels and for people."""
    if table["clock_s"].isna().all():
        return table
    return table.assign(clock=table["clock_s"].map(time_text, na_action="ignore").astype(object))


def _projected(table: gpd.GeoDataFrame, crs: pyproj.CRS | None) -> gpd.GeoDataFrame:
    if crs is None:
        return table
    projected = table.to_crs(crs)
    shapes = projected.geometry.to_numpy()
    xy, owner = shapely.get_coordinates(shapes, return_index=True)
    strays = np.unique(owner[~np.isfinite(xy).all(axis=1)])
    if len(strays) and not ("reason" in table and table["reason"].iloc[strays].notna().all()):
        raise InputError(f"--crs: {crs.name} does not reach this area. Choose another, or leave --crs out.")
    # A point that is listed as far from every street may lie on the other side of the globe.
    projected.loc[projected.index[strays], "geometry"] = None
    return projected


def _geometry_type(name: str, table: gpd.GeoDataFrame) -> str:
    """Of a single and a multiple type, the second has the longer name, and holds both."""
    return GEOMETRY_TYPES.get(name) or max(table.geom_type.dropna(), key=len, default="Point")


def _with_distinct_columns(table: gpd.GeoDataFrame) -> gpd.GeoDataFrame:
    """A GIS ignores case in field names. Our columns follow the user's, and choose first to keep their names."""
    last_first = [name for name in reversed(table.columns) if name != "geometry"]
    names = distinct(last_first, _LONGEST_FIELD_NAME, taken=_RESERVED_FIELD_NAMES)
    return table.rename(columns=dict(zip(last_first, names, strict=True)))


def _stop_labels(plan: Contents, crews: list[Crew]) -> list[str | None]:
    """The first stop at each spot says what happens there. Labelling each would write "Dump" once for every trip."""
    routes_of: dict[bytes, dict[str, list[str]]] = {}  # by spot, and then by the stop's name
    for crew in crews:
        for name, point in crew.named_stops():
            routes_of.setdefault(point.wkb, {}).setdefault(name, []).append(crew.name)
    labels = {spot: _label(routes_by_name) for spot, routes_by_name in routes_of.items()}
    return [labels.pop(point.wkb, None) for point in plan.stops.geometry]


def _label(routes_by_name: dict[str, list[str]]) -> str:
    routes = list(dict.fromkeys(route for routes in routes_by_name.values() for route in routes))
    names = ", ".join(routes_by_name)
    return f"{routes[0]}: {names}" if len(routes) == 1 else names
