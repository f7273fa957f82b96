"""A plan in other programs' formats."""

from collections.abc import Iterable
from functools import cached_property
from pathlib import Path

import geopandas as gpd

from arcgis_route.base.errors import InputError
from arcgis_route.base.progress import Listener, Progress
from arcgis_route.formats.bundle import write_exports
from arcgis_route.formats.esri import write_geodatabase, write_shapefiles
from arcgis_route.formats.geopackage import write_geopackage
from arcgis_route.formats.layer import Layer
from arcgis_route.formats.names import distinct
from arcgis_route.plan.contents import Contents
from arcgis_route.plan.correction_layer import LAYER_OF_TYPE
from arcgis_route.plan.directions.crew import Crew, crews_of, directions_layer
from arcgis_route.plan.export.crew_files import write_crew_files
from arcgis_route.plan.export.placemarks import write_placemarks
from arcgis_route.plan.export.tracks import write_tracks
from arcgis_route.plan.schema import GEOMETRY_TYPES, records, with_positions
from arcgis_route.request.style import Style

FORMATS = ("gpx", "kml", "gpkg", "shp", "gdb", "xlsx", "crews")

_LONGEST_FIELD_NAME = 200
_RESERVED_FIELD_NAMES = ("fid", "geom", "geometry")


def export_plan(plan: Contents, formats: Iterable[str], folder: Path, style: Style, listener: Listener) -> list[Path]:
    """Write the plan in each of the formats, and return the files and folders that were made."""
    chosen = _read_formats(formats)
    exporter = _Exporter(plan, style, listener)

    def write(staging: Path) -> None:
        for name in chosen:
            getattr(exporter, name)(staging)

    return write_exports(folder, write)


def _read_formats(texts: Iterable[str]) -> list[str]:
    """Each text may name several, as in "gpx,.KML"."""
    names = [part.strip(" .").lower() for text in texts for part in str(text).split(",")]
    for name in names or ["(none)"]:
        if name not in FORMATS:
            raise InputError(f"--format {name}: the formats are {', '.join(FORMATS)}.")
    return list(dict.fromkeys(names))


class _Exporter:
    """It has a method named after each of the `FORMATS`, and works out only once what they share."""

    def __init__(self, plan: Contents, style: Style, listener: Listener) -> None:
        self._plan = plan
        self._style = style
        self._listener = listener
        self._credit = plan.summary["credit"]

    @cached_property
    def _crews(self) -> list[Crew]:
        return crews_of(self._plan, self._style)

    @cached_property
    def _layers(self) -> dict[str, Layer]:
        plan = self._plan
        tables = {
            "routes": plan.routes,
            "steps": plan.steps,
            "stops": plan.stops,
            "directions": directions_layer(self._crews),
            "points": _with_distinct_columns(plan.points),
            "unserved": plan.unserved,
            "streets": plan.streets,
        }
        optional = {
            "turn_arounds": plan.turn_arounds,
            "pull_outs": plan.pull_outs,
            "obstacles": plan.obstacles,
            "sectors": plan.sectors,
            "schedule": plan.schedule,
            "current": plan.current,
            "moved": plan.moved,
        }
        tables |= {name: table for name, table in optional.items() if len(table)}
        layers = {name: Layer(table, GEOMETRY_TYPES[name]) for name, table in tables.items()}
        return layers | _by_geometry_type(plan.corrections)

    def crews(self, folder: Path) -> None:
        write_crew_files(self._plan, self._style, folder / "crews")

    def gpx(self, folder: Path) -> None:
        write_tracks(self._crews, self._credit, self._style.track_points, folder / "gpx")

    def kml(self, folder: Path) -> None:
        write_placemarks(self._plan, self._crews, folder)

    def gpkg(self, folder: Path) -> None:
        write_geopackage(folder / "plan.gpkg", self._layers, {"credit": self._credit})

    def gdb(self, folder: Path) -> None:
        write_geodatabase(folder / "plan.gdb", self._layers, self._credit)

    def shp(self, folder: Path) -> None:
        for note in write_shapefiles(folder / "shp", self._layers, self._credit):
            self._listener(Progress(note))

    def xlsx(self, folder: Path) -> None:
        from arcgis_route.formats.workbook import write_workbook  # openpyxl is slow to import

        plan = self._plan
        sheets = {
            "Routes": records(plan.routes),
            "Directions": _all_cue_sheets(self._crews),
            "Stops": records(with_positions(plan.stops)),
            "Points": records(with_positions(plan.points)),
            "Unserved": records(plan.unserved),
            "Sectors": records(plan.sectors),
            "Schedule": records(plan.schedule),
            "Corrections": records(plan.corrections),
            "Fleet": plan.summary["fleet"] or [],
            "Steps": records(plan.steps),
            "About": _about(plan),
        }
        write_workbook(folder / "plan.xlsx", sheets, self._credit)


def _by_geometry_type(corrections: gpd.GeoDataFrame) -> dict[str, Layer]:
    """A shapefile or a feature class holds only one type."""
    return {LAYER_OF_TYPE[kind]: Layer(table, kind) for kind, table in corrections.groupby(corrections.geom_type)}


def _with_distinct_columns(points: gpd.GeoDataFrame) -> gpd.GeoDataFrame:
    """A GIS ignores case in field names. Our columns come last, and choose first so that they keep their names."""
    last_first = [name for name in reversed(points.columns) if name != "geometry"]
    names = distinct(last_first, _LONGEST_FIELD_NAME, taken=_RESERVED_FIELD_NAMES)
    return points.rename(columns=dict(zip(last_first, names, strict=True)))


def _all_cue_sheets(crews: list[Crew]) -> list[dict[str, object]]:
    return [{crew.voice.words["Route"]: crew.name, **row} for crew in crews for row in crew.cue_sheet()]


def _about(plan: Contents) -> list[dict[str, object]]:
    items = [(key, plan.summary[key]) for key in ("job", "source", "credit")]
    items += plan.summary["totals"].items()
    items += [("note", note) for note in plan.summary["notes"]]
    return [{"item": item, "value": value} for item, value in items]
