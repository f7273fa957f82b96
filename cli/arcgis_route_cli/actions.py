"""What each command does with its options."""

import inspect
from collections.abc import Callable
from pathlib import Path
from typing import Any

import typer

import arcgis_route as ar
from arcgis_route_cli import summaries
from arcgis_route_cli.terminal import Terminal, reporting


def _for(function: Callable[..., Any], options: dict[str, Any]) -> dict[str, Any]:
    """The given options that the function takes."""
    names = inspect.signature(function).parameters
    return {name: value for name, value in options.items() if name in names and value is not None}


def plan_routes(job: str, options: dict[str, Any]) -> None:
    with reporting(options["debug"]) as terminal:
        from arcgis_route.export.folder import check_destination
        from arcgis_route.jobs.preflight import check_options
        from arcgis_route.plan.files import MANIFEST

        run, out = getattr(ar, job), options["out"]
        check_destination(out, MANIFEST)
        check_options(job, _for(run, options))
        reach = [options[name] for name in ("depot", "start") if options.get(name)]
        network = ar.load_network(**_for(ar.load_network, options), reach=reach, progress=terminal.show)
        plan = run(network, **_for(run, options), progress=terminal.show)
        terminal.show(ar.Progress(f"Writing {out}"))
        plan.save(out)
        _finish(terminal, plan.summary, summaries.print_plan, options)


def show_network(options: dict[str, Any]) -> None:
    with reporting(options["debug"]) as terminal:
        from arcgis_route.export.folder import check_destination
        from arcgis_route.jobs.survey import MANIFEST, check_unedited, survey
        from arcgis_route_maps.network_map import write_network_map

        check_destination(options["out"], MANIFEST)
        check_unedited(options["out"])
        found = survey(ar.load_network(**_for(ar.load_network, options), progress=terminal.show))
        found.save(options["out"], write_network_map)
        _finish(terminal, found.summary, summaries.print_network, options)


def _finish(
    terminal: Terminal,
    summary: dict[str, Any],
    show: Callable[[dict[str, Any]], None],
    options: dict[str, Any],
) -> None:
    for note in summary["notes"]:
        terminal.say(f"Warning: {note}", "yellow")
    if options["as_json"]:
        summaries.print_json(summary)
    else:
        show(summary)
        typer.echo(f"Open {(options['out'].expanduser() / 'map.html').resolve()}")


def solve_file(options: dict[str, Any]) -> None:
    with reporting(options["debug"]) as terminal:
        from arcgis_route.jobs.solve_instance import SolveRequest, solve_instance
        from arcgis_route.solvers.effort import Effort

        effort = Effort.read(**_for(Effort, options))
        answer = solve_instance(
            options["file"], SolveRequest.read(**_for(SolveRequest, options)), effort, terminal.show
        )
        terminal.close()
        if options["as_json"]:
            summaries.print_json(answer, indent=None)
        else:
            summaries.print_answer(answer)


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
