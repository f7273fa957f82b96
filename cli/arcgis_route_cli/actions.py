"""What each command does with its options."""

import inspect
from collections.abc import Callable
from pathlib import Path
from typing import Any

import typer

import arcgis_route as ar
from arcgis_route_cli import summaries
from arcgis_route_cli.job_options import job_options
from arcgis_route_cli.terminal import Terminal, reporting


def _for(function: Callable[..., Any], options: dict[str, Any]) -> dict[str, Any]:
    """The given options that the function takes."""
    names = inspect.signature(function).parameters
    return {name: value for name, value in options.items() if name in names and value is not None}


def _largest(sizes: list[float | None], option: str) -> float | None:
    """The streets must suit every truck. One whose size is not given has the default."""
    from arcgis_route.request.travel import Travel

    return max((size or Travel.model_fields[option].default for size in sizes), default=None)


def plan_routes(name: str, options: dict[str, Any]) -> None:
    with reporting(options["debug"]) as terminal:
        from arcgis_route.formats.folder import check_destination
        from arcgis_route.jobs.describe import describe
        from arcgis_route.jobs.run import run_job
        from arcgis_route.jobs.saver import Saver, SaverOptions
        from arcgis_route.plan.files import MANIFEST, write_plan

        out = options["out"]
        check_destination(out, MANIFEST)
        functions: list[Any] = [getattr(ar, name), *([ar.meters, ar.collect] if name == "sectors" else [])]
        given = {key: value for function in functions for key, value in _for(function, options).items()}
        saver = Saver(out, SaverOptions.read(save_every=options["save_every"]).save_every, terminal.show)
        job, effort = describe(name, given)
        trucks = job.fleet.trucks if job.fleet else ()
        usual: dict[str, Any] = {
            "travel": "walk" if job.name == "meters" else "rail" if job.by_link else "drive",
            "truck_tonnes": _largest([truck.tonnes for truck in trucks], "truck_tonnes"),
            "truck_height": _largest([truck.height for truck in trucks], "truck_height"),
            "reach": [*filter(None, [job.start, job.end]), *job.dumps],
        }
        network = ar.load_network(**usual | _for(ar.load_network, options), progress=terminal.show)
        plan = run_job(network, job, effort, terminal.show, saver)
        terminal.show(ar.Progress(f"Writing {out}"))
        write_plan(plan, out)  # `save` would check it a second time
        _finish(terminal, plan.summary, summaries.print_plan, options)


def run_file(path: Path, commands: dict[str, Callable[..., None]], overrides: dict[str, Any]) -> None:
    with reporting(overrides["debug"]):
        name, options = job_options(path.expanduser(), commands)
    if overrides["time_limit"] or overrides["iterations"]:
        options |= {"time_limit": None, "iterations": None}
    plan_routes(name, options | {key: value for key, value in overrides.items() if value is not None})


def show_network(options: dict[str, Any]) -> None:
    with reporting(options["debug"]) as terminal:
        from arcgis_route.formats.folder import check_destination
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
        from arcgis_route.request.effort import Effort
        from arcgis_route.solvers.running.solve import with_cluster_workers

        effort = with_cluster_workers(Effort.read(**_for(Effort, options)))
        answer = solve_instance(
            options["file"], SolveRequest.read(**_for(SolveRequest, options)), effort, terminal.show
        )
        terminal.close()
        if options["as_json"]:
            summaries.print_json(answer, indent=None)
        else:
            summaries.print_answer(answer)


def export_plan(options: dict[str, Any]) -> None:
    with reporting(options["debug"]) as terminal:
        from arcgis_route.formats.bundle import EXPORTS

        plan, given = ar.load_plan(options["plan_dir"]), options["plan_dir"].expanduser()
        folder = options["out"] or (given.parent if given.is_file() else given) / EXPORTS
        written = [
            str(path.resolve()) for path in plan.export(folder, **_for(plan.export, options), progress=terminal.show)
        ]
        if options["as_json"]:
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
