"""Open a plan for editing. Front ends also find here the types that a session takes and gives."""

import gc
import os
from collections.abc import Iterator
from contextlib import contextmanager

from arcgis_route.api.planning import streets_for
from arcgis_route.base.progress import Listener, Progress, silent
from arcgis_route.editing.corrections import drawn_in
from arcgis_route.editing.edit_session import NEW_ROUTE, EditSession
from arcgis_route.editing.ground import Ground
from arcgis_route.editing.kept_streets import KeptStreets
from arcgis_route.editing.opening import MissingInputError, cut_for_routes, editable_plan, order_for
from arcgis_route.editing.preview import Offer, Preview
from arcgis_route.editing.records import Edit
from arcgis_route.editing.view import RouteView, Totals, View
from arcgis_route.jobs.choose import job_for
from arcgis_route.jobs.job import Job
from arcgis_route.network.load import read_network
from arcgis_route.network.street_network import StreetNetwork
from arcgis_route.plan.plan import Plan
from arcgis_route.report.control import Control, Sketch, SketchRoute
from arcgis_route.request.commands import Order

__all__ = [
    "NEW_ROUTE",
    "Control",
    "Edit",
    "EditSession",
    "MissingInputError",
    "Offer",
    "Preview",
    "RouteView",
    "Sketch",
    "SketchRoute",
    "Totals",
    "View",
    "open_session",
]


def open_session(
    plan: str | os.PathLike[str] | Plan, /, *, progress: Listener | None = None, **inputs: object
) -> EditSession:
    """Open a plan from `meters`, `collect` or `sectors`, to correct it by hand.

        session = ar.open_session("plan")
        session.move(["w123-2", "w123-3"], to="R3")
        session.lock("R1")
        session.improve(time_limit=3)
        session.plan().save("edited")

    The streets, points and trucks are read again from the files that the plan's job.toml names.

    Args:
        plan: The plan's folder, or the plan itself.
        progress: A function that is called with a `Progress` at each step.
        inputs: Keywords of the plan's job, in place of those in its job.toml: `area` or `points` for a file that has
            moved, say. `area` may also be the result of `load_network`.

    Raises:
        InputError: The plan cannot be read or edited, or an input is gone. The message says which.
    """
    listener = progress or silent
    with _collector_paused():
        opened = editable_plan(plan)
        order = order_for(opened, inputs)
        job = job_for(order.request)
        network = _streets(job, order, listener)
        listener(Progress("Laying the routes on the streets"))
        ground = Ground(job, network, order.effort, cut_for_routes(opened), drawn_in(opened), listener)
        ground.prepare(listener)
        return EditSession(opened, ground)


def _streets(job: Job, order: Order, listener: Listener) -> StreetNetwork:
    if isinstance(order.network.source.area, StreetNetwork):
        return order.network.source.area
    request = streets_for(job, order.network)
    kept = KeptStreets(request, job.spec.scope.within)
    network = kept.read()
    if network is None:
        network = read_network(request, listener, job.spec.scope.within)
        kept.write(network)
    return network


@contextmanager
def _collector_paused() -> Iterator[None]:
    """Reading makes millions of objects that all stay in use. Looking among them for garbage is a fifth of the time."""
    was_on = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_on:
            gc.enable()
