"""The command `planner`."""

from contextlib import suppress
from pathlib import Path

import typer

from arcgis_route_cli.terminal import reporting
from arcgis_route_planner.serve import serve


def start_planner(folder: Path, port: int, opens_browser: bool, debug: bool) -> None:
    with reporting(debug) as terminal, suppress(KeyboardInterrupt):

        def announce(address: str) -> None:
            typer.echo(address)
            terminal.say(f"The planner is at that address, with the plans in {folder.expanduser().resolve()}.")
            terminal.say("Keep this window open. Ctrl-C stops the planner.")

        serve(folder, port, opens_browser, announce)
