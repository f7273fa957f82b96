"""The command `compare`: its call on the library, and what it prints."""

from pathlib import Path
from typing import TYPE_CHECKING

import typer
from rich import box
from rich.table import Table

from arcgis_route.request.commands import declared_in
from arcgis_route.request.compare import CompareOptions, CompareOutput
from arcgis_route_cli import summaries
from arcgis_route_cli.terminal import reporting

if TYPE_CHECKING:
    import pandas as pd


def compare_plans(a: Path, b: Path, given: dict[str, object], as_json: bool, debug: bool) -> None:
    with reporting(debug) as terminal:
        from arcgis_route.api import compare

        comparison = compare.compare_plans(a, b, **declared_in(CompareOptions, given).model_dump())
        page = comparison.save(declared_in(CompareOutput, given).out).resolve()
        summary = comparison.summary
        for note in summary["notes"]:
            terminal.say(f"Warning: {note}", "yellow")
        if as_json:
            summaries.print_json(summary | {"page": str(page)})
            return
        _print_frame(comparison.table())
        _print_frame(comparison.moved_table())
        typer.echo(" ".join(summary["headline"]))
        if summary["a"]["cost"] is None or summary["b"]["cost"] is None:
            typer.echo("For the cost in money, give --cost-per-route, --cost-per-hour or --cost-per-km.")
        typer.echo(f"Open {page}")


def _print_frame(frame: "pd.DataFrame") -> None:
    if frame.empty:
        return
    table = Table("", box=box.SIMPLE, pad_edge=False)
    for heading in frame.columns:
        table.add_column(heading, justify="right")
    for row in frame.itertuples():
        table.add_row(*row)
    summaries._print(table)
