"""The commands. The library is imported only once one runs, which keeps --help quick.

Options reach the library by name, through `locals()`.
"""

import gc
from pathlib import Path
from typing import Annotated, Any, Literal

import typer

from arcgis_route_cli import actions
from arcgis_route_cli import groups as g
from arcgis_route_cli import options as o
from arcgis_route_cli.terminal import prepare_streams

app = typer.Typer(
    help="Plan meter-reading, waste-collection and inspection routes on OpenStreetMap's streets or your own.",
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
@g.taking(g.POINTS, g.METHOD, g.PLANNING)
def meters(
    area: o.Area = None,
    crews: o.Crews = None,
    shift: Annotated[
        str | None,
        typer.Option(help="The longest day, as 6h or 7h30. Default: 6h, or none with --crews.", metavar="TIME"),
    ] = None,
    start: Annotated[str | None, typer.Option(help="Where every route starts.", metavar="LAT,LON")] = None,
    out: o.Out = Path("meters-plan"),
    current: o.Current = None,
    keep_current: o.KeepCurrent = False,
    compactness: o.Compactness = None,
    **shared: Any,
) -> None:
    """Open walking routes of even length, for meter readers."""
    actions.plan_routes("meters", locals() | shared)


@app.command(cls=o.GroupedHelp)
@g.taking(g.TRUCKS, g.POINTS, g.METHOD, g.PLANNING)
def collect(
    depot: Annotated[str, typer.Option(help="Where trucks start and end.", metavar="LAT,LON")],
    area: o.Area = None,
    crews: o.Crews = None,
    shift: Annotated[
        str | None,
        typer.Option(help="The longest day, as 8h or 7h30. Default: 8h, or none with --crews.", metavar="TIME"),
    ] = None,
    out: o.Out = Path("collect-plan"),
    compactness: o.Compactness = None,
    **shared: Any,
) -> None:
    """Truck routes from a depot and back, with dump trips and a choice of trucks."""
    actions.plan_routes("collect", locals() | shared)


@app.command(cls=o.GroupedHelp)
@g.taking(g.TRUCKS, g.POINTS, g.PLANNING)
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
    out: o.Out = Path("sectors-plan"),
    compactness: o.Compactness = None,
    method: Annotated[str | None, typer.Option(hidden=True)] = None,
    **shared: Any,
) -> None:
    """Connected territories of even work, each with its polygon and its route."""
    actions.plan_routes("sectors", locals() | shared)


@app.command(cls=o.GroupedHelp)
@g.taking(g.POINTS, g.METHOD, g.PLANNING)
def cover(
    area: o.Area = None,
    start: Annotated[str | None, typer.Option(help="Default: near the middle.", metavar="LAT,LON")] = None,
    end: Annotated[str | None, typer.Option(help="Default: the start.", metavar="LAT,LON")] = None,
    out: o.Out = Path("cover-plan"),
    classes: o.Classes = None,
    service_speed: o.ServiceSpeed = None,
    **shared: Any,
) -> None:
    """One tour over every street, with a proof of how good it is."""
    actions.plan_routes("cover", locals() | shared)


@app.command(cls=o.GroupedHelp)
@g.taking(g.METHOD, g.PLANNING)
def inspect(
    crews: Annotated[int, typer.Option(help="How many go out each day.", metavar="N")],
    horizon: Annotated[int, typer.Option(help="The length of the cycle.", metavar="DAYS")],
    area: o.Area = None,
    every: Annotated[
        list[str] | None,
        typer.Option(help="The longest wait, as primary=7, or 28 for the rest. Repeatable.", metavar="[CLASS=]DAYS"),
    ] = None,
    pace: Annotated[
        Literal["shift", "link"] | None,
        typer.Option(help="A day's route from the depot (the default), or one link a day, as on track or pipe."),
    ] = None,
    depot: Annotated[str | None, typer.Option(help="Default: near the middle.", metavar="LAT,LON")] = None,
    shift: Annotated[str | None, typer.Option(help="The longest day. Default: 8h.", metavar="TIME")] = None,
    days_off: Annotated[
        list[str] | None, typer.Option(help="Weekdays as sat,sun, days of the cycle, or dates.", metavar="DAYS")
    ] = None,
    start_date: Annotated[
        str | None, typer.Option(help="The date of day 1. Without it, day 1 is a Monday.", metavar="YYYY-MM-DD")
    ] = None,
    penalty: Annotated[
        list[str] | None,
        typer.Option(help="The work worth doing to save a segment a late day. Default: 100.", metavar="[CLASS=]HOURS"),
    ] = None,
    out: o.Out = Path("inspect-plan"),
    service_speed: o.ServiceSpeed = None,
    **shared: Any,
) -> None:
    """A repeating calendar in which no street waits too long."""
    actions.plan_routes("inspect", locals() | shared)


@app.command(cls=o.GroupedHelp)
@g.taking(g.EFFORT, g.OUTPUT)
def run(
    job_file: Annotated[
        Path, typer.Argument(help="Every plan folder has one.", metavar="JOB.toml", show_default=False)
    ],
    out: Annotated[
        Path | None, typer.Option(help="Default: the file's own, or JOB-plan beside it.", metavar="DIR")
    ] = None,
    from_plan: o.FromPlan = None,
    **shared: Any,
) -> None:
    """Run any job from a file. Options given here take the place of the file's."""
    commands = {command.__name__: command for command in (meters, collect, sectors, cover, inspect)}
    actions.run_file(job_file, commands, shared | {"out": out, "from_plan": from_plan})


@app.command(cls=o.GroupedHelp)
@g.taking(g.STREETS, g.OUTPUT)
def network(
    area: o.Area = None,
    out: o.Out = Path("network"),
    **shared: Any,
) -> None:
    """Show what was read and what is out of reach, as a map and a GeoPackage."""
    actions.show_network(locals() | shared)


@app.command(cls=o.GroupedHelp)
def check(
    plan_dir: Annotated[Path, typer.Argument(help="A plan folder.", metavar="PLAN_DIR", show_default=False)],
    as_json: o.Json = False,
    debug: o.Debug = False,
) -> None:
    """Verify a saved plan: legal, complete, within its limits and rightly added up."""
    actions.check_plan(plan_dir, as_json, debug)


@app.command(cls=o.GroupedHelp)
@g.taking(g.STYLE, g.OUTPUT)
def export(
    plan_dir: Annotated[Path, typer.Argument(help="A plan folder.", metavar="PLAN_DIR", show_default=False)],
    formats: Annotated[
        list[str],
        typer.Option(
            "--format", help="gpx, kml, gpkg, shp, gdb, xlsx, or crews for the crews' files. Repeatable.", metavar="F"
        ),
    ],
    out: Annotated[Path | None, typer.Option(help="Default: the folder export in PLAN_DIR.", metavar="DIR")] = None,
    **shared: Any,
) -> None:
    """Write a saved plan for a GIS, a spreadsheet or a device. Language and units default to the plan's."""
    actions.export_plan(locals() | shared)


@app.command(cls=o.GroupedHelp)
@g.taking(g.METHOD, g.EFFORT, g.OUTPUT)
def solve(
    file: Annotated[
        Path, typer.Argument(help="An arc-routing or fleet-mix instance.", metavar="FILE", show_default=False)
    ],
    is_open: Annotated[bool, typer.Option("--open", help="Routes start and end anywhere.")] = False,
    vehicles: Annotated[
        int | None, typer.Option(help="The most routes. Default: any number; with --open, the fewest.", metavar="M")
    ] = None,
    **shared: Any,
) -> None:
    """Solve a research instance, such as gdb, egl, Lpr, Golden's or a mixed postman graph."""
    actions.solve_file(locals() | shared)


def main() -> None:
    prepare_streams()
    # A run builds millions of small objects that stay, and Python's default would keep rescanning them.
    gc.set_threshold(200_000)
    app(prog_name="arcgis-route")
