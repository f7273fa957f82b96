"""The command `driven`: its call on the library, and what it prints."""

from collections.abc import Iterator
from pathlib import Path

import typer
from rich import box
from rich.table import Table

from arcgis_route.base.wording import clock, counted, distance
from arcgis_route.request.commands import declared_in
from arcgis_route.request.driven import DrivenOutput, DrivenRequest
from arcgis_route_cli import summaries
from arcgis_route_cli.summaries import Summary
from arcgis_route_cli.terminal import reporting

_UNKNOWN = "-"
_MOST_VEHICLES_NAMED = 2


def examine_tracks(plan_dir: Path, tracks: list[Path], given: dict[str, object], as_json: bool, debug: bool) -> None:
    with reporting(debug) as terminal:
        from arcgis_route.api.driven import driven

        output = declared_in(DrivenOutput, given)
        options = output.model_dump() | declared_in(DrivenRequest, given).model_dump()
        summary = driven(plan_dir, tracks, progress=terminal.show, **options).summary
        for note in summary["notes"]:
            terminal.say(f"Warning: {note}", "yellow")
        if as_json:
            summaries.print_json(summary)
            return
        _print_routes(summary)
        typer.echo("\n".join([*_outcome(summary), *summary["advice"]]))
        typer.echo(f"Open {(output.out.expanduser() / 'map.html').resolve()}")


def _print_routes(summary: Summary) -> None:
    table = Table("Route", "Driven by", box=box.SIMPLE, pad_edge=False, show_footer=len(summary["routes"]) > 1)
    for heading in ("Start", "Planned hours", "Real hours", "Planned km", "Real km", "Missed km", "Unsure km"):
        table.add_column(heading, justify="right")
    for route in summary["routes"]:
        start = route["start"][-8:-3] if route["start"] else _UNKNOWN
        table.add_row(route["route"], _named(route["vehicles"]), start, *_figures(route))
    for column, text in zip(table.columns, ["Total", "", "", *_figures(summary["totals"])], strict=True):
        column.footer = text
    summaries._print(table)


def _named(vehicles: list[str]) -> str:
    if len(vehicles) > _MOST_VEHICLES_NAMED:
        return counted(len(vehicles), "vehicle")
    return ", ".join(vehicles) or "no track"


def _figures(row: Summary) -> list[str]:
    hours = [_UNKNOWN if row[key] is None else clock(row[key]) for key in ("planned_s", "real_s")]
    lengths = [row[key] for key in ("planned_m", "real_m", "missed_m", "unsure_m")]
    return hours + [_UNKNOWN if metres is None else f"{metres / 1000:,.1f}" for metres in lengths]


def _outcome(summary: Summary) -> Iterator[str]:
    totals = summary["totals"]
    yield (
        f"Of {distance(totals['service_m'])} to serve: {distance(totals['driven_m'])} driven, "
        f"{distance(totals['missed_m'])} missed, {distance(totals['unsure_m'])} unsure."
    )
    driven, missed, unsure = (totals[f"points_{status}"] for status in ("driven", "missed", "unsure"))
    if points := driven + missed + unsure:
        yield f"Of {counted(points, 'point')}: {driven:,} driven, {missed:,} missed, {unsure:,} unsure."
    if totals["marks"]:
        yield f"The crews made {counted(totals['marks'], 'mark')}, which the map shows."
    if catch_up := summary.get("catch_up"):
        routes = catch_up["totals"]
        yield (
            f"The catch-up takes {counted(routes['routes'], 'route')}, {clock(routes['duration_s'])} h in all. "
            f"Its plan is in {catch_up['folder']}"
        )
    elif totals["missed_m"]:
        yield "--catch-up plans routes for the missed streets."
