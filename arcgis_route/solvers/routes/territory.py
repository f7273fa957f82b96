"""A problem's sites and borders, in the numbers of a subproblem. kernels/sprawl.py says what they cost.

A subproblem's tasks are its free tasks and then its runs. Each function here takes:

    free    the problem's number for each free task
    runs    for each run, the problem's numbers for the tasks within it
    tasks   the subproblem's table of TASK, of which it fills in some fields
"""

from typing import NamedTuple

import numpy as np
from scipy import sparse

from arcgis_route.base.arrays import Array, offsets
from arcgis_route.model.problem import SITE, centre_of
from arcgis_route.solvers.routes.kernels.state import LINK, PLOT


class Borders(NamedTuple):
    plots: Array  # of PLOT
    links: Array  # of LINK


def set_sites(sites: Array | None, free: Array, runs: list[Array], tasks: Array) -> None:
    """Give each task its site. A run gets the one site that pulls as the tasks within it do together."""
    if sites is None:
        return
    run_sites = np.array([centre_of(sites[run]) for run in runs], SITE)
    tasks[["x", "y", "pull"]] = np.concatenate([sites[free], run_sites])


def link_plots(borders: sparse.csr_array | None, free: Array, runs: list[Array], tasks: Array) -> Borders:
    """The borders within the subproblem. Each task is given the range of its links.

    A run moves as one task, but need not be connected in itself, so each task within it stays a plot of its own.
    """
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

    task_bounds = link_bounds[offsets(plot_counts)]
    tasks["first_link"] = task_bounds[:-1]
    tasks["end_link"] = task_bounds[1:]
    return Borders(plots, links)
