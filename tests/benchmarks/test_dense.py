import numpy as np
import pytest

from arcgis_route.model.fleet import Fleet
from benchmarks.dense import Dense, verified_cost
from tests.solvers.problems import Judge, random_problem


def test_the_peers_matrix_and_the_verifier_agree_with_networkx():
    problem = random_problem(1, 12, Fleet(route_cost=7))
    routes = [modes.tolist() for modes in np.split(problem.first_mode[1:] - 1, [5])]
    figures, dense = [Judge(problem).figures(route) for route in routes], Dense.of(problem)
    assert verified_cost(problem, routes) == sum(cost for cost, _, _ in figures) + 14
    nodes = np.array([-1, *routes[0], -1]) + 1
    assert tuple(matrix[nodes[:-1], nodes[1:]].sum() for matrix in (dense.cost, dense.time)) == figures[0][:2]


@pytest.mark.parametrize(
    ("fleet", "skipped", "fault"),
    [(Fleet(), 1, "served once"), (Fleet(capacity=20), 0, "overloaded"), (Fleet(shift=100), 0, "overruns")],
)
def test_the_verifier_refuses_bad_routes(fleet, skipped, fault):
    problem = random_problem(1, 12, fleet)
    with pytest.raises(ValueError, match=fault):
        verified_cost(problem, [problem.first_mode[skipped:-1].tolist()])
