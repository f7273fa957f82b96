"""What a route pays for not being a compact territory. It steers the search, and is not in the reported cost.

Sprawl has two terms, and a problem may have either or both:

- With `Problem.sites`, each task pays for its distance from the centre of its route, and with `Problem.fences`
  for its trespass. Centres and fences stay put while the kernels run, so these *site charges* are a table.
  territory.py works it out anew between rounds.
- With `Problem.borders`, two neighbouring tasks pay the weight of their border while they are in different routes.

`totals["sprawl"]` counts each border once: whichever of its two tasks is placed second pays for it, and whichever is
removed first gets that back.
"""

from arcgis_route.base.arrays import Array, Record
from arcgis_route.model.compiled import inner, wide
from arcgis_route.solvers.routes.kernels.state import UNPLACED, Instance, State


@inner
def sprawl(instance: Instance, state: State, task: int, trip: Record) -> int:
    """What the task adds to the sprawl by being in this trip, with the other tasks where they are now."""
    total = border_charge(instance.links, state.stops, state.trips, instance.tasks[task], trip)
    if len(state.site_charges):
        total += state.site_charges[task, trip["slot"]]
    return total


@inner
def border_charge(links: Array, stops: Array, trips: Array, task: Record, trip: Record) -> int:
    """The weight of the task's borders with tasks that are placed in other routes than the trip's."""
    total = wide(0)
    for index in range(task["first_link"], task["end_link"]):
        link = links[index]
        other_trip = stops[link["task"]]["trip"]
        if other_trip != UNPLACED and trips[other_trip]["route"] != trip["route"]:
            total += link["weight"]
    return total
