"""A problem's sites and borders, in the numbers of a subproblem. kernels/sprawl.py says what they cost.

A subproblem's tasks are its free tasks and then its runs. The functions here take:

    free    the problem's number for each free task
    runs    for each run, the problem's numbers for the tasks within it
    tasks   the subproblem's table of TASK, of which it fills in some fields
"""

from typing import NamedTuple

import numpy as np

from arcgis_route.base.arrays import Array, offsets, ranges
from arcgis_route.model.fences import Fences
from arcgis_route.model.problem import SITE, Problem, Streets, centre_of
from arcgis_route.solvers.routes.kernels.state import LINK, PLOT

_NO_STREET = -1


class Borders(NamedTuple):
    plots: Array  # of PLOT
    links: Array  # of LINK


def set_sites(sites: Array | None, free: Array, runs: list[Array], tasks: Array) -> None:
    """Give each task its site. A run gets the one site that pulls as the tasks within it do together."""
    if sites is None:
        return
    run_sites = np.array([centre_of(sites[run]) for run in runs], SITE)
    tasks[["x", "y", "pull"]] = np.concatenate([sites[free], run_sites])


def distance_charges(tasks: Array, routes: list[Array]) -> Array:
    """[task, route]: each task's pull, times its squared distance from the centre of each route's tasks.

    An empty route has the centre of all tasks.
    """
    centres = np.array([centre_of(tasks[own] if len(own) else tasks) for own in routes], np.float32)
    east = tasks["x"][:, None] - centres[:, 0]
    north = tasks["y"][:, None] - centres[:, 1]
    return (tasks["pull"][:, None] * (east * east + north * north)).astype(np.int64)


def trespass_charges(fences: Fences, members: Array, member_counts: Array, routes: list[Array]) -> Array:
    """[task, route]: what each task would pay for trespass in each route. An empty route has no fences yet.

    Args:
        fences: The problem's.
        members: The problem's numbers for the tasks within each of the subproblem's, in order.
        member_counts: How many of those each has.
        routes: The subproblem's tasks in each route.
    """
    firsts = offsets(member_counts)[:-1]
    working = [number for number, own in enumerate(routes) if len(own)]
    territories = [members[ranges(firsts[routes[number]], member_counts[routes[number]])] for number in working]
    charges = np.zeros((len(firsts), len(routes)), np.int64)
    charges[:, working] = np.add.reduceat(fences.charges(territories, members), firsts)
    return charges


def change_charges(streets: Streets, free: Array, runs: list[Array], modes: Array, cost: Array) -> Array:
    """What each leg in the matrix `cost` pays for a change of street. Those of the depot and the dumps pay nothing."""
    first_tasks = np.array([*free, *(run[0] for run in runs)])
    last_tasks = np.array([*free, *(run[-1] for run in runs)])
    left = np.full(cost.shape[0], _NO_STREET)
    left[modes["exit"]] = streets.of_task[last_tasks[modes["task"]]]
    entered = np.full(cost.shape[1], _NO_STREET)
    entered[modes["entry"]] = streets.of_task[first_tasks[modes["task"]]]
    charges = np.zeros_like(cost)
    charges[left[:, None] != entered] = streets.change_cost
    charges[left == _NO_STREET] = 0
    charges[:, entered == _NO_STREET] = 0
    return charges


def link_plots(problem: Problem, free: Array, runs: list[Array], tasks: Array) -> Borders:
    """The borders within the subproblem. Each task is given the range of its links.

    A run moves as one task, but need not be connected in itself, so each task within it stays a plot of its own.
    """
    borders = problem.borders
    if borders is None:
        return Borders(np.zeros(0, PLOT), np.zeros(0, LINK))
    members = np.concatenate([free, *runs])
    plot_counts = np.array([1] * len(free) + [len(run) for run in runs])
    between_plots = borders[members][:, members]
    link_bounds = between_plots.indptr

    plots = np.zeros(len(members), PLOT)
    plots["task"] = np.repeat(np.arange(len(plot_counts)), plot_counts)
    plots["first_link"] = link_bounds[:-1]
    plots["end_link"] = link_bounds[1:]

    links = np.zeros(between_plots.nnz, LINK)
    links["plot"] = between_plots.indices
    links["task"] = plots["task"][between_plots.indices]
    near_task = np.repeat(plots["task"], np.diff(link_bounds))
    links["weight"] = np.where(links["task"] == near_task, 0, between_plots.data)
    if problem.ties is not None:
        labels = problem.ties[members]
        is_tied = np.repeat(labels, np.diff(link_bounds)) == labels[between_plots.indices]
        links["is_tie"] = is_tied & (np.maximum(near_task, links["task"]) < len(free))

    task_bounds = link_bounds[offsets(plot_counts)]
    tasks["first_link"] = task_bounds[:-1]
    tasks["end_link"] = task_bounds[1:]
    return Borders(plots, links)
