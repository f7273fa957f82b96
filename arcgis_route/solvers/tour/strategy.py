"""From a matching or a flow, through the linear programme and its rounding, to annealing beside the integer model."""

from threading import Event

from arcgis_route.model.problem import Problem
from arcgis_route.model.solution import Route, Solution
from arcgis_route.solvers.routes.strategy import find_routes, usual_iterations
from arcgis_route.solvers.running.budget import Budget
from arcgis_route.solvers.running.team import Team
from arcgis_route.solvers.tour.flows import balance
from arcgis_route.solvers.tour.mesh import Mesh
from arcgis_route.solvers.tour.parity import Evener
from arcgis_route.solvers.tour.polish import polish
from arcgis_route.solvers.tour.prover import Prover
from arcgis_route.solvers.tour.tours import Tours, check_one_tour

_TOLERANCE = 5  # times the mean task's cost: a dearer turn, as through a gate, is never left out
_FEW_TURNS = 1.3  # nodes for each junction
_SMALL_MESH, _LARGEST_WITH_TURNS = 2500, 20_000  # nodes
_LARGEST_INTEGER_MODEL = 5000  # arcs. Past this HiGHS gains little, and overruns its time limit.
_ROUNDS, _NODES = 25, 100  # of cuts and of branching, with the usual effort and no time limit
_FIRST_SHARE, _FIRST_GAIN = 0.3, 0.0005


def find_tour(problem: Problem, budget: Budget, team: Team, earlier: Route | None = None) -> Solution:
    tours = Tours(problem, team)
    if earlier:
        tours.add_route(earlier)
    if _first_tour(tours) or budget.used >= 1:
        return _tidied(tours)
    mesh, effort = tours.exact, budget.likely_iterations / usual_iterations(problem.size)
    is_quick = mesh.size <= max(_SMALL_MESH, _FEW_TURNS * len(mesh.is_odd))
    if not is_quick and mesh.size > _LARGEST_WITH_TURNS * min(effort, 1):
        mesh = Mesh.of(problem, _TOLERANCE * problem.modes["cost"].mean())
    is_timed = budget.seconds_left is not None
    rounds = int(2 + _ROUNDS * (effort + _SMALL_MESH / mesh.size / 10) * min(_LARGEST_WITH_TURNS / mesh.size, 1) ** 2)
    prover = Prover(mesh, tours, team.seed(), None if is_timed else rounds)
    if is_quick:  # otherwise turns make the programme too slow to wait for
        prover.tighten(budget.take(_FIRST_SHARE, 0), _FIRST_GAIN)
    start = _tidied(tours).routes[0]
    if tours.is_optimal or budget.used >= 1:
        return tours.solution()
    branches = mesh.is_exact and len(mesh.costs) <= _LARGEST_INTEGER_MODEL * min(effort, 1)

    def prove(own: Budget) -> None:
        prover.tighten(own.take(0.5 if branches else 0.9, 0), 0)
        if branches:
            prover.branch(own, None if is_timed else int(1 + _NODES * effort))

    if team.size == 1:
        prove(budget.take(0.4, 0))
        found = None if tours.is_optimal else polish(problem, tours.solution().routes[0], budget, team)
    else:
        assert team.executor
        own, halt = budget.take(1), Event()
        own.stop = halt
        with budget.on_stop(halt.set):
            proving = team.executor.submit(prove, Budget(budget.seconds_left, None, budget.stop))
            proving.add_done_callback(lambda _: halt.set() if tours.is_optimal else None)
            found = polish(problem, start, own, team)
        proving.result()
    if found and not tours.is_optimal:
        tours.add_route(found)
    return _tidied(tours)


def use_all_kernels(problem: Problem, budget: Budget, team: Team) -> Solution:
    """For `Method.kernels_of`: the flow's, and the search's."""
    mesh = Mesh.exact(problem)
    balance(mesh, mesh.first_mode[:-1])
    return find_routes(problem, budget, team)


def _first_tour(tours: Tours) -> bool:
    """Whether it is optimal, as it is for connected tasks that are all one-way or all two-way."""
    mesh = tours.exact
    if len(mesh.modes) == len(chosen := mesh.first_mode[:-1]):
        tours.prove(mesh.cost_of(chosen, copies := balance(mesh, chosen)))
        tours.add_circulation(mesh, chosen, copies)
    else:
        evener = Evener(mesh)
        bound, doubled = evener.bound()
        tours.prove(bound)
        tours.add_directions(mesh, evener.orient(doubled))
    tours.solution()
    return tours.is_optimal


def _tidied(tours: Tours) -> Solution:
    if tours.problem.junctions:
        tours.add_route(tours.solution().routes[0])
    return tours.solution()


def quick_tour(problem: Problem, budget: Budget, team: Team) -> Route:
    """For routes that were annealed already. A thorough search for cuts would treble the time, and gain nothing."""
    tours = Tours(problem, team)
    if not _first_tour(tours):
        Prover(tours.exact, tours, team.seed(), _ROUNDS // 2).tighten(budget, _FIRST_GAIN, is_thorough=False)
    return tours.solution().routes[0]


def find_exact_tour(problem: Problem, budget: Budget, team: Team) -> Solution:
    check_one_tour(problem, "exact")
    budget = budget.timed()
    tours = Tours(problem, team)
    if not _first_tour(tours):
        prover = Prover(tours.exact, tours, team.seed(), None)
        prover.tighten(budget.take(0.5), 0)
        prover.branch(budget, None)
    return _tidied(tours)
