"""The command `sample`."""

from pathlib import Path

import typer

from arcgis_route.api.sample import write_sample
from arcgis_route_cli import summaries
from arcgis_route_cli.terminal import reporting


def write_sample_area(folder: Path, as_json: bool, debug: bool) -> None:
    with reporting(debug):
        files = write_sample(folder)
        if as_json:
            summaries.print_json({"files": [str(path.resolve()) for path in files]})
            return
        typer.echo(f"Wrote the sample district to {files[0].parent.resolve()}. Its README.txt explains the files.")
        typer.echo("The streets and addresses are © OpenStreetMap contributors, under the ODbL. Try one of these:")
        for job_file in (path for path in files if path.suffix == ".toml"):
            typer.echo(f"  arcgis-route run {_as_typed(job_file)}")


def _as_typed(path: Path) -> str:
    """Double quotes are those that cmd, PowerShell and POSIX shells all take."""
    return f'"{path}"' if set(str(path)) & set(" &()';") else str(path)
