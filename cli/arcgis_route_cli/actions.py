"""Each command's call on the library, and what it prints.

The API takes seconds to load, so each action imports its part once it can report Ctrl-C. `given` holds the command's
declared options, with None for those that were left out.
"""

from collections.abc import Callable
from pathlib import Path

import typer

import arcgis_route as ar
from arcgis_route.request.commands import Order, declared_in, network_request
from arcgis_route.request.effort import Effort
from arcgis_route.request.output import ExportOutput, NetworkOutput
from arcgis_route.request.solve import SolveRequest
from arcgis_route.request.style import Style
from arcgis_route_cli import summaries
from arcgis_route_cli.summaries import Summary
from arcgis_route_cli.terminal import Terminal, reporting

Given = dict[str, object]


def run_command(name: str, given: Given, as_json: bool, debug: bool) -> None:
    with reporting(debug) as terminal:
        from arcgis_route.api.planning import command_order

        _plan(command_order(name, given), terminal, as_json)


def run_file(path: Path, given: Given, as_json: bool, debug: bool) -> None:
    with reporting(debug) as terminal:
        from arcgis_route.api.planning import file_order

        _plan(file_order(path, given), terminal, as_json)


def _plan(order: Order, terminal: Terminal, as_json: bool) -> None:
    from arcgis_route.api.planning import carry_out

    plan = carry_out(order, terminal.show)
    _finish(terminal, plan.summary, summaries.print_plan, order.folder, as_json)


def show_network(given: Given, as_json: bool, debug: bool) -> None:
    with reporting(debug) as terminal:
        from arcgis_route.api.survey import survey_network

        output = declared_in(NetworkOutput, given)
        summary = survey_network(network_request(given), output, terminal.show)
        _finish(terminal, summary, summaries.print_network, output.out, as_json)


def _finish(terminal: Terminal, summary: Summary, show: Callable[[Summary], None], folder: Path, as_json: bool) -> None:
    for note in summary["notes"]:
        terminal.say(f"Warning: {note}", "yellow")
    if as_json:
        summaries.print_json(summary)
    else:
        show(summary)
        typer.echo(f"Open {(folder.expanduser() / 'map.html').resolve()}")


def solve_instance(path: Path, given: Given, as_json: bool, debug: bool) -> None:
    with reporting(debug) as terminal:
        from arcgis_route.api.solve import solve_file

        answer = solve_file(path, declared_in(SolveRequest, given), declared_in(Effort, given), terminal.show)
        terminal.close()
        if as_json:
            summaries.print_json(answer, indent=None)
        else:
            summaries.print_answer(answer)


def export_plan(plan_dir: Path, given: Given, as_json: bool, debug: bool) -> None:
    with reporting(debug) as terminal:
        from arcgis_route.api.export import export_saved

        paths = export_saved(plan_dir, declared_in(ExportOutput, given), declared_in(Style, given), terminal.show)
        written = [str(path.resolve()) for path in paths]
        if as_json:
            summaries.print_json({"files": written})
        else:
            typer.echo("\n".join(f"Wrote {path}" for path in written))


def check_plan(folder: Path, as_json: bool, debug: bool) -> None:
    with reporting(debug):
        plan = ar.load_plan(folder)
        try:
            plan.check()
        except ar.CheckError as error:
            if as_json:
                summaries.print_json({"ok": False, "faults": error.faults})
            raise
        if as_json:
            summaries.print_json({"ok": True, "faults": []})
        else:
            summaries.print_plan(plan.summary)
            typer.echo("The plan passes its check.")
