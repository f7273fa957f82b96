"""The commands. Their options are those that the library declares, and each calls one function of its API.

The actions, with the API and rich, are imported only once a command runs, which keeps --help quick.
"""

import gc
import io
import sys
from dataclasses import replace
from pathlib import Path
from typing import Annotated

import typer

from arcgis_route.request.catalogue import options_of
from arcgis_route.request.commands import COMMANDS, NETWORK_DECLARATIONS, Command
from arcgis_route.request.common import Request
from arcgis_route.request.compare import CompareOptions, CompareOutput
from arcgis_route.request.driven import DrivenOutput, DrivenRequest
from arcgis_route.request.effort import Effort
from arcgis_route.request.output import ExportOutput, NetworkOutput, PlanOutput
from arcgis_route.request.solve import SolveRequest
from arcgis_route.request.style import Style
from arcgis_route_cli.options import Debug, GroupedHelp, Json, taking

app = typer.Typer(
    help="Plan meter-reading, waste-collection and inspection routes on OpenStreetMap's streets or your own.",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
    context_settings={"help_option_names": ["--help", "-h"], "max_content_width": 110},
)

PlanDir = Annotated[Path, typer.Argument(help="A plan folder.", metavar="PLAN_DIR", show_default=False)]
JobFile = Annotated[Path, typer.Argument(help="Every plan folder has one.", metavar="JOB.toml", show_default=False)]
SampleDir = Annotated[Path, typer.Argument(help="The folder to write.", metavar="DIR", show_default=False)]
NewLayers = Annotated[
    Path, typer.Argument(help="Ending in .gpkg for QGIS, or .gdb for ArcGIS.", metavar="FILE", show_default=False)
]
PluginZip = Annotated[Path, typer.Option(help="The file to write.", metavar="FILE.zip")]
InstanceFile = Annotated[
    Path, typer.Argument(help="An arc-routing or fleet-mix instance.", metavar="FILE", show_default=False)
]
FirstPlan = Annotated[Path, typer.Argument(help="The plan folder to measure from.", metavar="A", show_default=False)]
SecondPlan = Annotated[Path, typer.Argument(help="The other plan folder.", metavar="B", show_default=False)]
Tracks = Annotated[
    list[Path],
    typer.Argument(help="GPX, CSV or xlsx files, or folders of them.", metavar="TRACK...", show_default=False),
]
_CORRECTIONS = options_of(Request)["corrections"]


def _show_version(wanted: bool) -> None:
    if wanted:
        from importlib.metadata import version  # slow to load

        typer.echo(f"arcgis-route {version('arcgis-route')}")
        raise typer.Exit


@app.callback()
def _options(
    version: Annotated[bool, typer.Option("--version", help="Show the version.", callback=_show_version)] = False,
) -> None:
    """Holds the options that come before a command."""


def _add_planning_command(command: Command) -> None:
    @app.command(command.name, cls=GroupedHelp, help=command.summary)
    @taking(command.options.values())
    def plan(*, as_json: Json = False, debug: Debug = False, **given: object) -> None:
        from arcgis_route_cli import actions

        actions.run_command(command.name, given, as_json, debug)


for _command in COMMANDS.values():
    _add_planning_command(_command)


@app.command(cls=GroupedHelp)
@taking([options_of(PlanOutput)["out"], *options_of(Effort).values(), options_of(Request)["from_plan"], _CORRECTIONS])
def run(job_file: JobFile, *, as_json: Json = False, debug: Debug = False, **given: object) -> None:
    """Run any job from a file. Options given here take the place of the file's."""
    from arcgis_route_cli import actions

    actions.run_file(job_file, given, as_json, debug)


@app.command(cls=GroupedHelp)
@taking([*options_of(NetworkOutput, *NETWORK_DECLARATIONS).values(), _CORRECTIONS])
def network(*, as_json: Json = False, debug: Debug = False, **given: object) -> None:
    """Show what was read and what is out of reach, as a map and a GeoPackage."""
    from arcgis_route_cli import actions

    actions.show_network(given, as_json, debug)


@app.command(cls=GroupedHelp)
def check(plan_dir: PlanDir, as_json: Json = False, debug: Debug = False) -> None:
    """Verify a saved plan: legal, complete, within its limits and rightly added up."""
    from arcgis_route_cli import actions

    actions.check_plan(plan_dir, as_json, debug)


@app.command(cls=GroupedHelp)
@taking(
    [*options_of(ExportOutput).values(), *(replace(each, usual="the plan's") for each in options_of(Style).values())]
)
def export(plan_dir: PlanDir, *, as_json: Json = False, debug: Debug = False, **given: object) -> None:
    """Write a saved plan for a GIS, a spreadsheet or a device."""
    from arcgis_route_cli import actions

    actions.export_plan(plan_dir, given, as_json, debug)


@app.command(cls=GroupedHelp)
@taking(options_of(CompareOutput, CompareOptions).values())
def compare(a: FirstPlan, b: SecondPlan, *, as_json: Json = False, debug: Debug = False, **given: object) -> None:
    """Set two plans side by side, as a table and as a page to print."""
    from arcgis_route_cli.compare import compare_plans

    compare_plans(a, b, given, as_json, debug)


@app.command(cls=GroupedHelp)
@taking(options_of(DrivenOutput, DrivenRequest).values())
def driven(plan_dir: PlanDir, tracks: Tracks, *, as_json: Json = False, debug: Debug = False, **given: object) -> None:
    """Hold a plan against GPS tracks: what was missed, and how long it really took."""
    from arcgis_route_cli.driven import examine_tracks

    examine_tracks(plan_dir, tracks, given, as_json, debug)


@app.command(cls=GroupedHelp)
@taking(options_of(SolveRequest, Effort).values())
def solve(file: InstanceFile, *, as_json: Json = False, debug: Debug = False, **given: object) -> None:
    """Solve a research instance, such as gdb, egl, Lpr, Golden's or a mixed postman graph."""
    from arcgis_route_cli import actions

    actions.solve_instance(file, given, as_json, debug)


@app.command(cls=GroupedHelp)
def sample(folder: SampleDir, as_json: Json = False, debug: Debug = False) -> None:
    """Write a sample district, with its inputs and job files, to try the program on."""
    from arcgis_route_cli.sample_action import write_sample_area

    write_sample_area(folder, as_json, debug)


@app.command(cls=GroupedHelp)
def planner(
    folder: Annotated[Path, typer.Argument(help="It holds the inputs and the plans.", metavar="[FOLDER]")] = Path(),
    port: Annotated[int, typer.Option(help="The port to listen on; 0 is any free one.", metavar="N")] = 0,
    no_browser: Annotated[bool, typer.Option("--no-browser", help="Only print the address.")] = False,
    debug: Debug = False,
) -> None:
    """Make plans, and correct them by hand, in the browser."""
    from arcgis_route_cli.planner_action import start_planner

    start_planner(folder, port, not no_browser, debug)


@app.command("new-corrections", cls=GroupedHelp)
def new_corrections(file: NewLayers, as_json: Json = False, debug: Debug = False) -> None:
    """Write empty layers in which to draw corrections, with a drop-down list of the rules."""
    from arcgis_route_cli.gis_actions import write_corrections

    write_corrections(file, as_json, debug)


@app.command("qgis-plugin", cls=GroupedHelp)
def qgis_plugin(out: PluginZip = Path("arcgis_route_qgis.zip"), as_json: Json = False, debug: Debug = False) -> None:
    """Write the QGIS plugin, as a zip file to install."""
    from arcgis_route_cli.gis_actions import write_qgis_plugin

    write_qgis_plugin(out, as_json, debug)


def _prepare_streams() -> None:
    """A Windows code page cannot show every street name, and that must not end a run."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="replace")


def main() -> None:
    _prepare_streams()
    # A run builds millions of small objects that stay, and Python's default would keep rescanning them.
    gc.set_threshold(200_000)
    app(prog_name="arcgis-route")
