"""From a request to a plan: on streets that the caller has read, or as a whole command."""

import os
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from arcgis_route.api.rescue import save_or_rescue
from arcgis_route.base.errors import InputError
from arcgis_route.base.progress import Listener, Progress, silent
from arcgis_route.editing.corrections import drawn_in, with_hand_corrections
from arcgis_route.editing.going_on import goes_on_from_edits, plan_from_edits
from arcgis_route.editing.kept_streets import KeptStreets
from arcgis_route.editing.opening import EDITABLE, order_for
from arcgis_route.formats.folder import check_destination
from arcgis_route.inputs.job_file import read_command
from arcgis_route.jobs.choose import job_for
from arcgis_route.jobs.job import Job
from arcgis_route.network.load import read_network
from arcgis_route.network.street_network import StreetNetwork
from arcgis_route.plan.files import MANIFEST
from arcgis_route.plan.plan import Plan
from arcgis_route.report.control import Control
from arcgis_route.report.saver import Saver
from arcgis_route.request.commands import COMMANDS, Order
from arcgis_route.request.common import Request
from arcgis_route.request.effort import Effort
from arcgis_route.request.network import Extent, NetworkRequest
from arcgis_route.session import Session
from arcgis_route.solvers.running.solve import with_cluster_workers


def run(job: str | os.PathLike[str], /, *, progress: Listener | None = None, **options: object) -> Plan:
    """Do all that the command line does: read the streets, plan the routes, and save the plan.

        plan = ar.run("meters", area="town.osm.pbf", crews=4, out="readers")
        plan = ar.run("week.toml", time_limit=60)

    The streets are read to suit the job: on foot for meter readers, for the largest truck of a fleet, and as far as
    the depot and the dumps. The best plan so far is saved as the search goes.

    Args:
        job: meters, collect, sectors, cover or inspect; or a job file.
        progress: A function that is called with a `Progress` at each step, and several times a second in the search.
        options: The keywords of that job's function, those of `load_network` but for `reach`, `out` (the folder to
            write) and `save_every` (seconds). They take the place of a job file's own.
    """
    if isinstance(job, str) and job in COMMANDS:
        order = command_order(job, options)
    elif Path(job).expanduser().is_file():
        order = file_order(Path(job), options)
    else:
        raise InputError(f"There is no command or file {job}. Give a job file, or one of {', '.join(COMMANDS)}.")
    return carry_out(order, progress or silent)


def command_order(name: str, options: dict[str, object]) -> Order:
    return COMMANDS[name].order({"out": Path(f"{name}-plan")} | _without_none(options))


def file_order(path: Path, overrides: dict[str, object]) -> Order:
    path = path.expanduser()
    command, options = read_command(path)
    overrides = command.with_main_keywords(_without_none(overrides))
    if overrides.keys() & {"time_limit", "iterations"}:  # a new limit takes the place of both old ones
        options |= {"time_limit": None, "iterations": None}
    return command.order({"out": path.with_name(f"{path.stem}-plan")} | options | overrides)


def _without_none(options: dict[str, object]) -> dict[str, object]:
    return {keyword: value for keyword, value in options.items() if value is not None}


def carry_out(order: Order, listener: Listener, control: Control | None = None) -> Plan:
    """All that needs no streets is checked first, since reading them can take minutes.

    `control` lets another thread stop the search, and see the routes so far.
    """
    check_destination(order.folder, MANIFEST)
    job = job_for(order.request)
    effort = with_cluster_workers(order.effort)
    network = read_network(streets_for(job, order.network), listener, job.spec.scope.within)
    plan = _planned(network, job, effort, listener, control, Saver(order.folder, order.output.save_every, listener))
    listener(Progress(f"Writing {order.folder}"))
    save_or_rescue(plan, order.folder)
    if job.command in EDITABLE:
        _keep_for_editing(plan, job, network)
    return plan


def _keep_for_editing(plan: Plan, job: Job, network: StreetNetwork) -> None:
    """Keep the streets under the request by which `open_session` will ask for them."""
    with suppress(InputError):  # an input was an object, so the plan cannot be opened from its folder alone
        request = streets_for(job, order_for(plan, {}).network)
        KeptStreets(request, job.spec.scope.within).write(network)


def streets_for(job: Job, request: NetworkRequest) -> NetworkRequest:
    """The corrections are left out: the job has read them, and applies them itself."""
    extent = Extent(within=job.request.within, reach=job.spec.sites.positions)
    return replace(request, travel=request.travel.over(job.usual_travel()), extent=extent)


def plan_routes(network: StreetNetwork, request: Request, effort: Effort, progress: Listener | None) -> Plan:
    """Plan on streets that the caller has read. Nothing is written."""
    job = job_for(request)
    effort = with_cluster_workers(effort)
    if not isinstance(network, StreetNetwork):
        raise InputError(f"{job.command}() takes the result of load_network(), not a {type(network).__name__}.")
    return _planned(network, job, effort, progress or silent)


def _planned(
    network: StreetNetwork,
    job: Job,
    effort: Effort,
    listener: Listener,
    control: Control | None = None,
    saver: Saver | None = None,
) -> Plan:
    if goes_on_from_edits(job):
        return plan_from_edits(network, job, effort, listener, control or Control())
    if job.earlier_plan and (drawn := drawn_in(job.earlier_plan)):  # one tour keeps no locks, but a closure holds
        network = with_hand_corrections(job.corrected(network, listener), drawn)
    session = Session(network, job, listener, control)
    session.solve(effort, saver)
    return session.plan()
