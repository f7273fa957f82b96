"""Results on standard output."""

import json
import math
from collections.abc import Callable
from typing import Any

import typer
from rich import box
from rich.console import Console
from rich.table import Table

from arcgis_route.base.clock import time_text
from arcgis_route.base.wording import TURN_AROUND_PLACES, clock, counted, distance
from arcgis_route_cli.today import today_lines

Summary = dict[str, Any]  # plan.json, network.json or an answer of `solve`; or a part of one


def _print(item: Table) -> None:
    console = Console(markup=False, highlight=False, emoji=False)
    # A table that is squeezed to fit loses digits, so it may run past the edge.
    console.width = max(console.width, console.measure(item, options=console.options.update_width(200)).maximum)
    console.print(item)


def print_json(summary: Summary, indent: int | None = 1) -> None:
    typer.echo(json.dumps(summary, indent=indent))


def print_answer(answer: Summary) -> None:
    """Each route as its nodes, joined by = where it serves and by - where it only passes."""
    for number, route in enumerate(answer["routes"], 1):
        if "stops" in route:
            vehicle = f", vehicle {route['vehicle']}" if "vehicle" in route else ""
            typer.echo(f"Route {number}{vehicle}: {' '.join(map(str, route['stops']))}")
            continue
        steps = "".join(map(_step_text, route["steps"]))
        typer.echo(f"Route {number}: {route['steps'][0]['from']}{steps}")
    typer.echo(f"Cost {answer['cost']} with {counted(len(answer['routes']), 'route')}, in {answer['seconds']:g} s.")
    _print_bound(answer)


def _step_text(step: Summary) -> str:
    if "dump" in step:
        return "(unload)"
    return f"{'=' if step['serve'] else '-'}{step['to']}"


def _print_bound(figures: Summary) -> None:
    if bound := figures.get("lower_bound"):
        gap = figures["cost"] / bound - 1
        shown = f"{math.ceil(gap * 1e4) / 100:.2f}%"
        typer.echo(f"The cost is within {shown} of the best possible." if gap else "The cost is proved optimal.")


def print_plan(summary: Summary) -> None:
    totals = summary["totals"]
    _print_routes(summary)
    if summary["fleet"]:
        _print_fleet(summary["fleet"], totals)
    one_side = " on one side or both" if summary["settings"]["sides"] == "each" else ""
    served_m = totals["read_m"] - totals["unserved_m"] - totals["without_work_m"]
    on_foot_m = totals.get("pull_out_m", 0)
    on_foot = f"{distance(on_foot_m)} served on foot, " if on_foot_m else ""
    typer.echo(
        f"Read {distance(totals['read_m'])}: {distance(served_m)} served, {on_foot}{distance(totals['unserved_m'])} "
        f"listed as unserved{one_side}, {distance(totals['without_work_m'] - on_foot_m)} without work."
    )
    if summary["travel"] == "drive" and "turn_arounds" in totals:
        _print_turns(summary["turn_arounds"], totals)
    if summary.get("route_count_reason"):
        typer.echo(summary["route_count_reason"])
    if totals["routes"] > 1:
        typer.echo(f"The longest route is {totals['longest_over_mean'] - 1:.1%} above the mean.")
        if "overlap" in totals:
            typer.echo(f"Overlap: {totals['overlap']:.0%} of the served length lies within another route's outline.")
    if summary["search"].get("untidy_duration_s"):
        _print_price_of_tidiness(summary)
    if "sectors" in summary:
        _print_sectors(summary["sectors"], totals)
    if totals["points_unserved"]:
        rows = counted(totals["points_served"] + totals["points_unserved"], "point")
        typer.echo(
            f"Of {rows}, {totals['points_served']:,} are served and {totals['points_unserved']:,} listed with a reason."
        )
    if "late_days" in totals:
        late = f"{counted(totals['late_segments'], 'segment')}, by {counted(totals['late_days'], 'day')} in all"
        typer.echo(f"Late: {late}." if totals["late_days"] else "No street is late.")
    _print_bound(totals)
    if "changes" in summary:
        _print_changes(summary["changes"], totals, "" if summary["fleet"] else " s")
    for line in today_lines(summary):
        if isinstance(line, Table):
            _print(line)
        else:
            typer.echo(line)


def _print_routes(summary: Summary) -> None:
    footer = summary["totals"] | {
        "route": "Total",
        "points": summary["totals"]["points_served"],
        "trips": sum(route["trips"] for route in summary["routes"]),
    }
    columns: dict[str, Callable[[Summary], str]] = {"Route": lambda row: row["route"]}
    if summary.get("days"):
        columns["Day"] = lambda row: summary["days"][row["day"] - 1] if "day" in row else ""
    if summary["fleet"]:
        columns["Truck"] = lambda row: row.get("vehicle", "")
    if len({route.get("depot") for route in summary["routes"]}) > 1:
        columns["Depot"] = lambda row: row.get("depot", "")
    if summary.get("clock"):
        start_s = summary["clock"]["start_s"]
        columns["Ends"] = lambda row: "" if row is footer else time_text(start_s + row["duration_s"])
    if footer.get("wait_s"):
        columns["Waits"] = lambda row: clock(row["wait_s"])
    columns["Hours"] = lambda row: clock(row["duration_s"])
    columns["km"] = lambda row: f"{row['length_m'] / 1000:,.1f}"
    columns["Service km"] = lambda row: f"{row['service_m'] / 1000:,.1f}"
    columns["Deadhead"] = lambda row: f"{row['deadhead_m'] / row['length_m']:.0%}"
    if footer["points"]:
        columns["Points"] = lambda row: f"{row['points']:,}"
    if footer["load"]:
        columns["Load kg"] = lambda row: f"{row['load']:,.0f}"
    if summary["dumps"]:
        columns["Trips"] = lambda row: f"{row['trips']:,}"
    if summary["travel"] == "drive" and "turn_arounds" in footer:
        columns["Turn-arounds"] = lambda row: f"{row['turn_arounds']:,}"
    elif summary["travel"] == "drive":  # a plan of the first release
        columns["U-turns"] = lambda row: f"{row['u_turns']:,}"
    table = Table(box=box.SIMPLE, show_footer=True, pad_edge=False, collapse_padding=len(columns) > 8)
    for name, cell in columns.items():
        table.add_column(name, cell(footer), justify="left" if name in ("Route", "Day", "Truck", "Depot") else "right")
    for route in summary["routes"]:
        table.add_row(*(cell(route) for cell in columns.values()))
    _print(table)


def _print_turns(kinds: dict[str, int], totals: Summary) -> None:
    places = ", ".join(f"{count:,} {TURN_AROUND_PLACES[kind]}" for kind, count in kinds.items())
    typer.echo(f"Turn-arounds: {places or 'none'}. Turns across traffic: {totals['turns_across']:,}.")


def _print_price_of_tidiness(summary: Summary) -> None:
    duration_s = summary["totals"]["duration_s"]
    untidy_s = summary["search"]["untidy_duration_s"]
    shift_s = summary["settings"]["shift_s"]
    is_set_by_shift = shift_s and summary["dumps"] and not summary["settings"]["crews"]
    may_cost_a_truck = is_set_by_shift and untidy_s <= shift_s * (summary["totals"]["routes"] - 1)
    truck = ", and perhaps one more truck" if may_cost_a_truck else ""
    typer.echo(
        f"Territories cost about {duration_s / untidy_s - 1:.1%} more hours ({clock(duration_s - untidy_s)}){truck}. "
        "--compactness 0 gives the shortest routes."
    )


def _print_sectors(sectors: list[Summary], totals: Summary) -> None:
    connected = sum(sector["connected"] for sector in sectors)
    least = min(sector["compactness"] for sector in sectors)
    typer.echo(
        f"Connected: {connected} of {counted(len(sectors), 'sector')}. "
        f"Compactness, where a circle has 1: {totals['compactness']:.2f} on average, {least:.2f} at least."
    )


def _print_changes(changes: Summary, totals: Summary, cost_unit: str) -> None:
    for key, label in (("changed", "Changed"), ("new", "New"), ("gone", "No longer needed")):
        if names := changes[f"routes_{key}"]:
            typer.echo(f"{label}: {', '.join(names)}.")
    points = f" with {counted(changes['points_moved'], 'point')}" if changes["points_moved"] else ""
    typer.echo(
        f"As before: {counted(len(changes['routes_same']), 'route')}. Work on another route: "
        f"{distance(changes['moved_m'])}{points}; added: {distance(changes['added_m'])}; dropped: "
        f"{distance(changes['dropped_m'])}. See moved.geojson."
    )
    now = totals["points_served"]
    before = changes.get("points_before", now)
    served = f", and the points served from {before:,} to {now:,}" if before != now else ""
    typer.echo(f"The cost went from {changes['cost_before']:,.0f} to {totals['cost']:,.0f}{cost_unit}{served}.")


def _print_fleet(trucks: list[Summary], totals: Summary) -> None:
    table = Table(box=box.SIMPLE, show_footer=True, pad_edge=False)
    table.add_column("Truck", "Total")
    footers = {"Holds kg": "", "Available": "", "Routes": str(totals["routes"]), "Cost": f"{totals['cost']:,.2f}"}
    for heading, footer in footers.items():
        table.add_column(heading, footer, justify="right")
    for truck in trucks:
        available = str(truck["available"] or "unlimited")
        table.add_row(
            truck["name"], f"{truck['capacity']:,.0f}", available, str(truck["routes"]), f"{truck['cost']:,.2f}"
        )
    _print(table)


def print_network(summary: Summary) -> None:
    table = Table(box=box.SIMPLE, show_header=False, pad_edge=False)
    table.add_column()
    table.add_column(justify="right", no_wrap=True)
    table.add_row(
        f"Read for {summary['travel']}: {counted(summary['segments'], 'segment')}",
        distance(summary["length_m"]),
    )
    table.add_row("Streets to serve", distance(summary["street_m"]))
    table.add_row("  one-way", distance(summary["one_way_m"]))
    table.add_row("  out of reach", distance(sum(summary["unreachable_m"].values())))
    for reason, metres in summary["unreachable_m"].items():
        table.add_row(f"    {reason}", distance(metres))
    for name in ("turn_restrictions", "barriers", "addresses", "buildings"):
        table.add_row(name.replace("_", " ").capitalize(), f"{summary[name]:,}")
    _print(table)
