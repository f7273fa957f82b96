"""A plan in other programs' formats."""

from collections.abc import Iterable
from functools import cached_property
from pathlib import Path

from arcgis_route.base.errors import InputError
from arcgis_route.base.progress import Listener, Progress
from arcgis_route.formats.bundle import write_exports
from arcgis_route.formats.geopackage import write_geopackage
from arcgis_route.formats.layer import Layer
from arcgis_route.formats.shapefile import write_shapefiles
from arcgis_route.plan.contents import Contents
from arcgis_route.plan.directions.crew import Crew, crews_of
from arcgis_route.plan.export.crew_files import write_crew_files
from arcgis_route.plan.export.gis_layers import chosen_crs, gis_layers, plan_tables
from arcgis_route.plan.export.looks import plan_looks
from arcgis_route.plan.export.placemarks import write_placemarks
from arcgis_route.plan.export.tracks import write_tracks
from arcgis_route.plan.schema import records, with_positions
from arcgis_route.request.output import FORMATS, ExportOptions
from arcgis_route.request.style import Style

__all__ = ["FORMATS", "export_plan"]

_GIS_FORMATS = ("gpkg", "shp", "gdb")
_FIRST_SHEETS = ("routes", "stops", "points", "unserved", "sectors", "schedule", "corrections")


def export_plan(
    plan: Contents,
    formats: Iterable[str],
    folder: Path,
    style: Style,
    listener: Listener,
    options: ExportOptions | None = None,
) -> list[Path]:
    """Write the plan in each of the formats, and return the files and folders that were made."""
    chosen = _read_formats(formats)
    options = options or ExportOptions()
    if options.crs is not None and not set(chosen) & set(_GIS_FORMATS):
        raise InputError(f"--crs is for {', '.join(_GIS_FORMATS)}. The other formats have their own: leave it out.")
    exporter = _Exporter(plan, style, options, listener)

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

    def __init__(self, plan: Contents, style: Style, options: ExportOptions, listener: Listener) -> None:
        self._plan = plan
        self._style = style
        self._paper = options.paper or ("letter" if style.units == "us" else "a4")
        self._crs = chosen_crs(plan, options.crs)
        self._listener = listener
        self._credit = plan.summary["credit"]

    @cached_property
    def _crews(self) -> list[Crew]:
        return crews_of(self._plan, self._style)

    @cached_property
    def _layers(self) -> dict[str, Layer]:
        layers = gis_layers(self._plan, self._crews, self._crs)
        said = f"Coordinates: {self._crs.name if self._crs else 'WGS 84'}."
        if field := self._plan.summary.get("source_id_field"):
            said += f" source_id: {field.strip('()')}."
        self._listener(Progress(said))
        return layers

    def crews(self, folder: Path) -> None:
        write_crew_files(self._plan, self._style, folder / "crews")

    def gpx(self, folder: Path) -> None:
        write_tracks(self._crews, self._credit, self._style.track_points, folder / "gpx")

    def kml(self, folder: Path) -> None:
        write_placemarks(self._plan, self._crews, folder)

    def gpkg(self, folder: Path) -> None:
        looks = plan_looks(self._plan, self._layers)
        write_geopackage(folder / "plan.gpkg", self._layers, {"credit": self._credit}, looks)

    def gdb(self, folder: Path) -> None:
        from arcgis_route.formats.geodatabase import write_geodatabase  # pyarrow is slow to import
        from arcgis_route.plan.export.captions import plan_captions

        about = {item: str(value) for item, value in _facts(self._plan).items() if value is not None}
        write_geodatabase(folder / "plan.gdb", self._layers, plan_captions(self._layers), about, self._credit)

    def shp(self, folder: Path) -> None:
        for note in write_shapefiles(folder / "shp", self._layers, self._credit):
            self._listener(Progress(note))

    def pdf(self, folder: Path) -> None:
        from arcgis_route.plan.export.book.book import write_book  # fpdf2 is slow to import

        for note in write_book(self._plan, self._crews, self._paper, folder / "plan.pdf"):
            self._listener(Progress(note))

    def xlsx(self, folder: Path) -> None:
        from arcgis_route.formats.workbook import write_workbook  # openpyxl is slow to import

        tables = plan_tables(self._plan)
        del tables["streets"]  # they are the map, and not the plan
        names = dict.fromkeys([*_FIRST_SHEETS, *tables])
        sheets = {"Routes": [], "Directions": _all_cue_sheets(self._crews)}
        for name in names:
            table = tables[name]
            is_of_points = name != "corrections" and set(table.geom_type.dropna()) <= {"Point"}
            sheets[name.replace("_", " ").capitalize()] = records(with_positions(table) if is_of_points else table)
        sheets["Fleet"] = self._plan.summary["fleet"] or []
        sheets["About"] = _about(self._plan)
        write_workbook(folder / "plan.xlsx", sheets, self._credit)


def _all_cue_sheets(crews: list[Crew]) -> list[dict[str, object]]:
    return [{crew.voice.words["Route"]: crew.name, **row} for crew in crews for row in crew.cue_sheet()]


def _facts(plan: Contents) -> dict[str, object]:
    keys = ("job", "source", "source_id_field", "credit")
    return {key: plan.summary[key] for key in keys if key in plan.summary} | plan.summary["totals"]


def _about(plan: Contents) -> list[dict[str, object]]:
    items = [*_facts(plan).items(), *(("note", note) for note in plan.summary["notes"])]
    return [{"item": item, "value": value} for item, value in items]
