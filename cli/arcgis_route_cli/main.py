"""The commands. The library is imported only once one runs, which keeps --help quick.

Options reach the library by name, through `locals()`.
"""

import gc
from pathlib import Path
from typing import Annotated, Literal

import typer

from arcgis_route_cli import actions
from arcgis_route_cli import options as o
from arcgis_route_cli.terminal import prepare_streams

app = typer.Typer(
    help="Plan meter-reading and waste-collection routes on OpenStreetMap's streets or your own.",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
    context_settings={"help_option_names": ["--help", "-h"], "max_content_width": 110},
)


def _show_version(wanted: bool) -> None:
    if wanted:
        from importlib.metadata import version

        typer.echo(f"arcgis-route {version('arcgis-route')}")
        raise typer.Exit


@app.callback()
def _options(
    version: Annotated[bool, typer.Option("--version", help="Show the version.", callback=_show_version)] = False,
) -> None:
    """Holds the options that come before a command."""


@app.command(cls=o.GroupedHelp)
def meters(
    area: o.Area = None,
    crews: o.Crews = None,
    shift: Annotated[
        str | None,
        typer.Option(help="The longest day, as 6h or 7h30. Default: 6h, or none with --crews.", metavar="TIME"),
    ] = None,
    start: Annotated[str | None, typer.Option(help="Where every route starts.", metavar="LAT,LON")] = None,
    bbox: o.Bbox = None,
    out: o.Out = Path("meters-plan"),
    within: o.Within = None,
    demand: o.Demand = None,
    sides: o.Sides = None,
    seconds_per_point: o.SecondsPerPoint = None,
    snap_distance: o.SnapDistance = None,
    points: o.Points = None,
    columns: o.Columns = None,
    points_layer: o.PointsLayer = None,
    points_crs: o.PointsCrs = None,
    current: o.Current = None,
    keep_current: o.KeepCurrent = False,
    compactness: o.Compactness = None,
    layer: o.Layer = None,
    crs: o.Crs = None,
    fields: o.Fields = None,
    oneway_values: o.OnewayValues = None,
    class_values: o.ClassValues = None,
    join_tolerance: o.JoinTolerance = None,
    encoding: o.Encoding = None,
    travel: o.Travel = None,
    driving_side: o.DrivingSide = None,
    u_turns: o.UTurns = None,
    turn_delays: o.TurnDelays = True,
    truck_tonnes: o.TruckTonnes = None,
    truck_height: o.TruckHeight = None,
    walk_speed: o.WalkSpeed = None,
    private_roads: o.PrivateRoads = False,
    method: o.Method = None,
    parameters: o.Parameters = None,
    time_limit: o.TimeLimit = None,
    iterations: o.Iterations = None,
    seed: o.Seed = None,
    workers: o.Workers = None,
    lang: o.Lang = None,
    units: o.Units = None,
    track_points: o.TrackPoints = None,
    buffer: o.Buffer = None,
    overpass_url: o.OverpassUrl = None,
    nominatim_url: o.NominatimUrl = None,
    cache_dir: o.CacheDir = None,
    refresh: o.Refresh = False,
    as_json: o.Json = False,
    debug: o.Debug = False,
) -> None:
    """Open walking routes of even length, for meter readers."""
    actions.plan_routes("meters", locals())


@app.command(cls=o.GroupedHelp)
def collect(
    depot: Annotated[str, typer.Option(help="Where trucks start and end.", metavar="LAT,LON")],
    area: o.Area = None,
    crews: o.Crews = None,
    shift: Annotated[
        str | None,
        typer.Option(help="The longest day, as 8h or 7h30. Default: 8h, or none with --crews.", metavar="TIME"),
    ] = None,
    bbox: o.Bbox = None,
    out: o.Out = Path("collect-plan"),
    capacity: o.Capacity = None,
    fleet: o.Fleet = None,
    dump: o.Dump = None,
    unload_time: o.UnloadTime = None,
    break_time: o.BreakTime = None,
    break_after: o.BreakAfter = None,
    within: o.Within = None,
    demand: o.Demand = None,
    sides: o.Sides = None,
    kg_per_point: o.KgPerPoint = None,
    kg_per_km: o.KgPerKm = None,
    seconds_per_point: o.SecondsPerPoint = None,
    service_speed: o.ServiceSpeed = None,
    snap_distance: o.SnapDistance = None,
    compactness: o.Compactness = None,
    points: o.Points = None,
    columns: o.Columns = None,
    points_layer: o.PointsLayer = None,
    points_crs: o.PointsCrs = None,
    layer: o.Layer = None,
    crs: o.Crs = None,
    fields: o.Fields = None,
    oneway_values: o.OnewayValues = None,
    class_values: o.ClassValues = None,
    join_tolerance: o.JoinTolerance = None,
    encoding: o.Encoding = None,
    travel: o.Travel = None,
    driving_side: o.DrivingSide = None,
    u_turns: o.UTurns = None,
    turn_delays: o.TurnDelays = True,
    truck_tonnes: o.TruckTonnes = None,
    truck_height: o.TruckHeight = None,
    walk_speed: o.WalkSpeed = None,
    private_roads: o.PrivateRoads = False,
    method: o.Method = None,
    parameters: o.Parameters = None,
    time_limit: o.TimeLimit = None,
    iterations: o.Iterations = None,
    seed: o.Seed = None,
    workers: o.Workers = None,
    lang: o.Lang = None,
    units: o.Units = None,
    track_points: o.TrackPoints = None,
    buffer: o.Buffer = None,
    overpass_url: o.OverpassUrl = None,
    nominatim_url: o.NominatimUrl = None,
    cache_dir: o.CacheDir = None,
    refresh: o.Refresh = False,
    as_json: o.Json = False,
    debug: o.Debug = False,
) -> None:
    """Truck routes from a depot and back, with dump trips and a choice of trucks."""
    actions.plan_routes("collect", locals())


@app.command(cls=o.GroupedHelp)
def sectors(
    area: o.Area = None,
    count: Annotated[
        int | None,
        typer.Option("--count", "--crews", help="The number of sectors. Default: the fewest that fit.", metavar="K"),
    ] = None,
    job: Annotated[
        Literal["collect", "meters"] | None, typer.Option(help="Default: collect if there is a --depot, else meters.")
    ] = None,
    shift: Annotated[
        str | None,
        typer.Option(
            help="The longest day. Default: 8h for collect, 6h for meters, none with --count.", metavar="TIME"
        ),
    ] = None,
    days: Annotated[
        str | None, typer.Option(help="Group neighbouring sectors into service days.", metavar="mon,tue,...")
    ] = None,
    polygons: Annotated[
        Path | None, typer.Option(help="Plan routes for these sectors, as drawn or edited in a GIS.", metavar="FILE")
    ] = None,
    depot: Annotated[str | None, typer.Option(help="Where trucks start and end.", metavar="LAT,LON")] = None,
    start: Annotated[str | None, typer.Option(help="Where meter readers start.", metavar="LAT,LON")] = None,
    bbox: o.Bbox = None,
    out: o.Out = Path("sectors-plan"),
    capacity: o.Capacity = None,
    fleet: o.Fleet = None,
    dump: o.Dump = None,
    unload_time: o.UnloadTime = None,
    break_time: o.BreakTime = None,
    break_after: o.BreakAfter = None,
    within: o.Within = None,
    demand: o.Demand = None,
    sides: o.Sides = None,
    kg_per_point: o.KgPerPoint = None,
    kg_per_km: o.KgPerKm = None,
    seconds_per_point: o.SecondsPerPoint = None,
    service_speed: o.ServiceSpeed = None,
    snap_distance: o.SnapDistance = None,
    compactness: o.Compactness = None,
    points: o.Points = None,
    columns: o.Columns = None,
    points_layer: o.PointsLayer = None,
    points_crs: o.PointsCrs = None,
    layer: o.Layer = None,
    crs: o.Crs = None,
    fields: o.Fields = None,
    oneway_values: o.OnewayValues = None,
    class_values: o.ClassValues = None,
    join_tolerance: o.JoinTolerance = None,
    encoding: o.Encoding = None,
    travel: o.Travel = None,
    driving_side: o.DrivingSide = None,
    u_turns: o.UTurns = None,
    turn_delays: o.TurnDelays = True,
    truck_tonnes: o.TruckTonnes = None,
    truck_height: o.TruckHeight = None,
    walk_speed: o.WalkSpeed = None,
    private_roads: o.PrivateRoads = False,
    method: Annotated[str | None, typer.Option(hidden=True)] = None,
    time_limit: o.TimeLimit = None,
    iterations: o.Iterations = None,
    seed: o.Seed = None,
    workers: o.Workers = None,
    lang: o.Lang = None,
    units: o.Units = None,
    track_points: o.TrackPoints = None,
    buffer: o.Buffer = None,
    overpass_url: o.OverpassUrl = None,
    nominatim_url: o.NominatimUrl = None,
    cache_dir: o.CacheDir = None,
    refresh: o.Refresh = False,
    as_json: o.Json = False,
    debug: o.Debug = False,
) -> None:
    """Connected territories of even work, each with its polygon and its route."""
    actions.plan_routes("sectors", locals())


@app.command(cls=o.GroupedHelp)
def network(
    area: o.Area = None,
    bbox: o.Bbox = None,
    out: o.Out = Path("network"),
    layer: o.Layer = None,
    crs: o.Crs = None,
    fields: o.Fields = None,
    oneway_values: o.OnewayValues = None,
    class_values: o.ClassValues = None,
    join_tolerance: o.JoinTolerance = None,
    encoding: o.Encoding = None,
    travel: o.Travel = None,
    driving_side: o.DrivingSide = None,
    u_turns: o.UTurns = None,
    turn_delays: o.TurnDelays = True,
    truck_tonnes: o.TruckTonnes = None,
    truck_height: o.TruckHeight = None,
    walk_speed: o.WalkSpeed = None,
    private_roads: o.PrivateRoads = False,
    buffer: o.Buffer = None,
    overpass_url: o.OverpassUrl = None,
    nominatim_url: o.NominatimUrl = None,
    cache_dir: o.CacheDir = None,
    refresh: o.Refresh = False,
    as_json: o.Json = False,
    debug: o.Debug = False,
) -> None:
    """Show what was read and what is out of reach, as a map and a GeoPackage."""
    actions.show_network(locals())


@app.command(cls=o.GroupedHelp)
def check(
    plan_dir: Annotated[Path, typer.Argument(help="A plan folder.", metavar="PLAN_DIR", show_default=False)],
    as_json: o.Json = False,
    debug: o.Debug = False,
) -> None:
    """Verify a saved plan: legal, complete, within its limits and rightly added up."""
    actions.check_plan(plan_dir, as_json, debug)


@app.command(cls=o.GroupedHelp)
def export(
    plan_dir: Annotated[Path, typer.Argument(help="A plan folder.", metavar="PLAN_DIR", show_default=False)],
    formats: Annotated[
        list[str],
        typer.Option(
            "--format", help="gpx, kml, gpkg, shp, gdb, xlsx, or crews for the crews' files. Repeatable.", metavar="F"
        ),
    ],
    out: Annotated[Path | None, typer.Option(help="Default: the folder export in PLAN_DIR.", metavar="DIR")] = None,
    lang: o.Lang = None,
    units: o.Units = None,
    track_points: o.TrackPoints = None,
    as_json: o.Json = False,
    debug: o.Debug = False,
) -> None:
    """Write a saved plan for a GIS, a spreadsheet or a device. Language and units default to the plan's."""
    actions.export_plan(locals())


@app.command(cls=o.GroupedHelp)
def solve(
    file: Annotated[
        Path, typer.Argument(help="An arc-routing or fleet-mix instance.", metavar="FILE", show_default=False)
    ],
    is_open: Annotated[bool, typer.Option("--open", help="Routes start and end anywhere.")] = False,
    vehicles: Annotated[
        int | None, typer.Option(help="The most routes. Default: any number; with --open, the fewest.", metavar="M")
    ] = None,
    method: o.Method = None,
    parameters: o.Parameters = None,
    time_limit: o.TimeLimit = None,
    iterations: o.Iterations = None,
    seed: o.Seed = None,
    workers: o.Workers = None,
    as_json: o.Json = False,
    debug: o.Debug = False,
) -> None:
    """Solve a research instance, such as gdb, egl, Lpr or Golden's."""
    actions.solve_file(locals())


def main() -> None:
    prepare_streams()
    # A run builds millions of small objects that stay, and Python's default would keep rescanning them.
    gc.set_threshold(200_000)
    app(prog_name="arcgis-route")
