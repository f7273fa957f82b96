"""The charges for a route's shape, on cases that can be worked out by hand."""

from threading import Event

import numpy as np
import pytest

from arcgis_route.model.fences import Fences
from arcgis_route.model.fleet import Fleet
from arcgis_route.model.plane import Plane
from arcgis_route.model.problem import MODE, Problem, Streets
from arcgis_route.solvers.routes.strategy import find_routes
from arcgis_route.solvers.running.budget import Budget
from arcgis_route.solvers.running.team import Team

# Two columns of three, 2 apart. Each counts as 10 in radius.
COLUMNS = Fences(np.array([(x, y) for x in (0.0, 2.0) for y in (0, 1, 2)]), np.full(6, 100.0), least_radius=10)


def test_routes_that_a_line_parts_pay_nothing_and_a_task_would_pay_for_crossing_it():
    routes = [np.arange(3), np.arange(3, 6)]
    assert COLUMNS.total(routes) == 0
    assert COLUMNS.charges(routes, np.array([1, 4])) == pytest.approx(np.array([[0, 10], [10, 0]]))


def test_routes_that_run_through_each_other_pay():
    assert COLUMNS.total([np.array([0, 2, 4]), np.array([1, 3, 5])]) > 0


def test_a_street_is_finished_in_one_go_and_the_charge_is_no_part_of_the_cost():
    # Houses 10 apart in a row, which belong to two streets by turns.
    row = Plane(np.column_stack([10.0 * np.arange(6), np.zeros(6)]))
    modes = np.array([(task, task, task, 0, 0) for task in range(6)], MODE)
    problem = Problem(row, modes, np.ones(6, np.int64), Fleet(most_routes=1), streets=Streets(np.arange(6) % 2, 1000))
    solution = find_routes(problem, Budget(None, 3000, Event()), Team.alone(0))
    assert solution.sprawl == 1000
    assert solution.cost == 40 + 10 + 40
