"""The commands `qgis-plugin` and `new-corrections`."""

import shutil
import sysconfig
from pathlib import Path

import typer

from arcgis_route_cli import summaries
from arcgis_route_cli.terminal import reporting


def write_qgis_plugin(path: Path, as_json: bool, debug: bool) -> None:
    with reporting(debug):
        from arcgis_route_gis.archive import write_plugin

        write_plugin(path)
        written = path.expanduser().resolve()
        program = shutil.which("arcgis-route", path=sysconfig.get_path("scripts")) or shutil.which("arcgis-route")
        if as_json:
            summaries.print_json({"files": [str(written)], "program": program})
            return
        typer.echo(f"Wrote {written}")
        typer.echo("In QGIS, choose Plugins > Manage and Install Plugins > Install from ZIP.")
        if program:
            typer.echo(
                "If the plugin does not find this program, give Settings > Options > Processing > Providers its path:"
            )
            typer.echo(f"  {program}")


def write_corrections(path: Path, as_json: bool, debug: bool) -> None:
    with reporting(debug):
        from arcgis_route.api.new_corrections import write_new_corrections

        write_new_corrections(path)
        written = path.expanduser().resolve()
        if as_json:
            summaries.print_json({"files": [str(written)]})
        else:
            typer.echo(f"Wrote {written}. Draw in its layers, and give it to any job by --corrections.")
