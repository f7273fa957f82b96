"""The options that commands share. Defaults and validation belong to the library: None leaves them to it."""

from pathlib import Path
from typing import Annotated, Any, Literal

import typer
from typer.core import TyperCommand


class GroupedHelp(TyperCommand):
    """Plain help under headings. Typer's own panels take twice as long to appear, and wrap badly."""

    def format_options(self, ctx: Any, formatter: Any) -> None:
        sections: dict[str, list[tuple[str, str]]] = {}
        for parameter in self.get_params(ctx):
            if record := parameter.get_help_record(ctx):
                default = f"{parameter.param_type_name.capitalize()}s"
                sections.setdefault(getattr(parameter, "rich_help_panel", None) or default, []).append(record)
        for heading, records in sections.items():
            with formatter.section(heading):
                formatter.write_dl(records)


def _option(panel: str | None, text: str, metavar: str | None = None, *names: str) -> Any:
    return typer.Option(*names, help=text, metavar=metavar, rich_help_panel=panel, show_default=False)


_LAYER, _POINTS, _TODAY = "Your own streets", "Your own points", "Today's routes"
_CREWS = "The crews' files"
_TRUCKS, _WORK, _TRAVEL, _SEARCH, _DOWNLOAD = "Trucks", "Work", "Travel", "Search", "Download"

Area = Annotated[
    str | None,
    typer.Argument(
        metavar="AREA",
        help="An OpenStreetMap file (.osm.pbf, .osm, .gz, .bz2), a layer of street centrelines (.shp, .zip, .gpkg, "
        ".geojson, .gdb) or .graphml; or a place name or a polygon file, to download.",
        show_default=False,
    ),
]
Bbox = Annotated[str | None, _option(None, "Download this box; with a file, serve only inside it.", "W,S,E,N")]
Out = Annotated[Path, typer.Option(help="The folder to write.", metavar="DIR")]
Crews = Annotated[int | None, _option(None, "Share the work among N crews. Default: the fewest that fit.", "N")]
Json = Annotated[bool, _option(None, "Print the summary as JSON.", None, "--json")]
Debug = Annotated[bool, _option(None, "Show a traceback with an error.", None, "--debug")]

Capacity = Annotated[float | None, _option(_TRUCKS, "What a truck holds, if all are alike.", "KG")]
Fleet = Annotated[
    Path | None,
    _option(
        _TRUCKS,
        "CSV or xlsx of trucks to choose from: name, capacity, fixed_cost, cost_per_km, cost_per_hour, available.",
        "FILE",
    ),
]
Dump = Annotated[
    list[str] | None,
    _option(_TRUCKS, "Where trucks unload, as often as needed and before going home. Repeatable.", "LAT,LON"),
]
UnloadTime = Annotated[str | None, _option(_TRUCKS, "At each visit to a dump. Default: 15min.", "TIME")]
BreakTime = Annotated[str | None, _option(_TRUCKS, "A break within the shift, as 30min.", "TIME", "--break")]
BreakAfter = Annotated[str | None, _option(_TRUCKS, "The latest start of the break. Default: half the shift.", "TIME")]

Within = Annotated[Path | None, _option(_WORK, "Serve only inside this polygon; routes may leave it.", "FILE")]
Demand = Annotated[
    Literal["addresses", "buildings", "length"] | None,
    _option(_WORK, "Where the work is; length serves every street. Default: from the data; for cover, length."),
]
Classes = Annotated[
    list[str] | None, _option(_WORK, "Serve only these kinds of street, as in primary,secondary.", "CLASS,...")
]
Sides = Annotated[
    Literal["auto", "both", "each"] | None,
    _option(
        _WORK,
        "One pass serves both kerbs, or each needs its own. auto, the default, is both, "
        "except that meter readers on foot walk each side of busy roads.",
    ),
]
SecondsPerPoint = Annotated[
    float | None,
    _option(_WORK, "Time at an address or building. Default: 45 for meters, 15 for collect, 0 for cover.", "S"),
]
KgPerPoint = Annotated[float | None, _option(_WORK, "Waste at an address or building. Default: 15.", "KG")]
KgPerKm = Annotated[float | None, _option(_WORK, "Waste per km, with --demand length. Default: 400.", "KG")]
ServiceSpeed = Annotated[
    float | None, _option(_WORK, "Speed while serving. Default: 10 to collect, else the street's.", "KM/H")
]
SnapDistance = Annotated[
    float | None,
    _option(_WORK, "Points farther from a street are listed, not served. Default: 250.", "METRES"),
]

Compactness = Annotated[
    float | None,
    _option(
        _WORK, "0 for the shortest routes, however tangled; more for rounder ones. Default: 1; for collect, 0.", "X"
    ),
]

Layer = Annotated[str | None, _option(_LAYER, "The layer with the streets, if AREA has several.", "NAME")]
Crs = Annotated[str | None, _option(_LAYER, "The coordinate system, if AREA lacks it.", "EPSG:CODE")]
Fields = Annotated[
    list[str] | None,
    _option(
        _LAYER,
        "The field for name, oneway, class, speed, mph, demand, busy, level, every or penalty. Repeatable.",
        "ROLE=NAME",
        "--field",
    ),
]
OnewayValues = Annotated[str | None, _option(_LAYER, "As in FT=forward,TF=backward,B=both,N=closed.", "VALUE=MEANING")]
ClassValues = Annotated[str | None, _option(_LAYER, "As in 1=primary,5=residential,9=footway.", "VALUE=CLASS")]
JoinTolerance = Annotated[float | None, _option(_LAYER, "Join line ends this close. Default: 1.", "METRES")]
Encoding = Annotated[str | None, _option(_LAYER, "Of your files' text, as in cp1250. Default: detected.", "NAME")]

Points = Annotated[
    Path | None, _option(_POINTS, "Meters or bins: CSV, xlsx or a GIS layer, with positions or addresses.", "FILE")
]
Columns = Annotated[
    list[str] | None,
    _option(
        _POINTS,
        "The column for id, latitude, longitude, street, number, address, count, weight, "
        "seconds or minutes. Repeatable.",
        "ROLE=NAME",
        "--column",
    ),
]
PointsLayer = Annotated[str | None, _option(_POINTS, "The sheet or layer, if the file has several.", "NAME")]
PointsCrs = Annotated[
    str | None, _option(_POINTS, "The coordinate system, if not longitude and latitude.", "EPSG:CODE")
]
Current = Annotated[str | None, _option(_TODAY, "Compare with the routes in this column of --points.", "COLUMN")]
KeepCurrent = Annotated[
    bool, _option(_TODAY, "Keep those routes: only sequence them, and add new meters.", None, "--keep-current")
]

Travel = Annotated[
    Literal["drive", "walk", "rail"] | None,
    _option(_TRAVEL, "Default: walk to read meters, rail at --pace link, else drive."),
]
DrivingSide = Annotated[Literal["right", "left"] | None, _option(_TRAVEL, "Default: right.")]
UTurns = Annotated[
    Literal["avoid", "dead-ends", "allow"] | None,
    _option(_TRAVEL, "As a last resort (avoid, the default), only at dead ends, or at any junction."),
]
TurnDelays = Annotated[bool, typer.Option(help="Count the time that turns take.", rich_help_panel=_TRAVEL)]
TruckTonnes = Annotated[float | None, _option(_TRAVEL, "Laden weight, for weight limits. Default: 18.", "T")]
TruckHeight = Annotated[float | None, _option(_TRAVEL, "For height limits. Default: 3.5.", "METRES")]
WalkSpeed = Annotated[float | None, _option(_TRAVEL, "Default: 4.5.", "KM/H")]
PrivateRoads = Annotated[bool, _option(_TRAVEL, "Crews may use private roads and gates.", None, "--private-roads")]

Method = Annotated[
    str | None,
    _option(
        _SEARCH,
        "auto, the default, or a published method: ga or exact for open routes; petal-elastic, diversify or "
        "column-generation for trucks; grasp or exact for one tour; relax-and-fix or exact at --pace link.",
        "NAME",
    ),
]
Parameters = Annotated[
    list[str] | None,
    _option(_SEARCH, "A setting of that method, as version=2. Repeatable.", "NAME=VALUE", "--param"),
]
Lang = Annotated[Literal["en", "pt", "es"] | None, _option(_CREWS, "Of the directions. Default: en.")]
Units = Annotated[Literal["metric", "us"] | None, _option(_CREWS, "Of the directions and maps. Default: metric.")]
TrackPoints = Annotated[
    int | None, _option(_CREWS, "The most points in a GPX track; older Garmins take 500. Default: 10000.", "N")
]

TimeLimit = Annotated[float | None, _option(_SEARCH, "Search for this long. Default: suits the size.", "SECONDS")]
Iterations = Annotated[int | None, _option(_SEARCH, "Search this many steps on each worker; repeatable.", "N")]
Seed = Annotated[int | None, _option(_SEARCH, "Another seed gives other routes. Default: 0.", "N")]
Workers = Annotated[int | None, _option(_SEARCH, "Cores to use. Default: all, up to 8; or all the cluster's.", "N")]
Scheduler = Annotated[str | None, _option(_SEARCH, "Search on this Dask cluster.", "tcp://HOST:PORT")]
FromPlan = Annotated[
    Path | None,
    _option(_SEARCH, "Go on from this plan; if streets or work have changed, alter few routes.", "PLAN_DIR", "--from"),
]
SaveEvery = Annotated[
    float | None,
    _option(_SEARCH, "Write the best plan so far this often. Default: 60, less often for large plans.", "SECONDS"),
]
Crop = Annotated[
    bool, typer.Option(help="With --within or --bbox, read only the streets within --buffer.", rich_help_panel=_WORK)
]

Buffer = Annotated[
    float | None, _option(_DOWNLOAD, "Streets around the area, for travel. Default: 500; from a file, 2000.", "METRES")
]
OverpassUrl = Annotated[str | None, _option(_DOWNLOAD, "The server for streets.", "URL")]
NominatimUrl = Annotated[str | None, _option(_DOWNLOAD, "The server for place names.", "URL")]
CacheDir = Annotated[Path | None, _option(_DOWNLOAD, "Where downloads are kept.", "DIR")]
Refresh = Annotated[bool, _option(_DOWNLOAD, "Download again, even if a copy is kept.", None, "--refresh")]
