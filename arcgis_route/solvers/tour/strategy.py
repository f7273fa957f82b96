"""The steps to a good tour. Each is taken only if the tour is not yet proved optimal.

A matching or a flow gives the first tour. The linear programme gives a bound, and its rounding gives better tours.
Then annealing runs beside more cuts and, on a small mesh, the integer model.
"""

from collections.abc import Callable
from threading import Event

from arcgis_route.model.problem import Problem
from arcgis_route.model.solution import Route, Solution
from arcgis_route.solvers.routes.strategy import find_routes, usual_iterations
from arcgis_route.solvers.running.budget import Budget
from arcgis_route.solvers.running.team import Team
from arcgis_route.solvers.tour.mesh import Mesh
from arcgis_route.solvers.tour.polish import polish
from arcgis_route.solvers.tour.prover import Prover
from arcgis_route.solvers.tour.tours import Tours, check_one_tour

_TOLERANCE = 5  # times the mean task's cost: a dearer turn, as through a gate, is never left out
_FEW_TURNS = 1.3  # nodes for each junction
_SMALL_MESH = 2500  # nodes
_LARGEST_WITH_TURNS = 20_000  # nodes
_LARGEST_INTEGER_MODEL = 5000  # arcs. Past this HiGHS gains little, and overruns its time limit.

# With the usual effort and no time limit.
_USUAL_ROUNDS = 25  # of cuts
_USUAL_NODES = 100  # of branching
_FEWEST_ROUNDS = 2
_QUICK_ROUNDS = 12

_FIRST_GAIN = 0.0005  # the first cuts end when they raise the bound by less than this share

# Each is a share of the budget that is left when the stage begins.
_FIRST_CUTS_SHARE = 0.3
_PROOF_SHARE = 0.4  # when one worker must both prove and anneal
_CUTS_SHARE = 0.9  # of the proof
_CUTS_SHARE_BEFORE_BRANCHING = 0.5


def find_tour(problem: Problem, budget: Budget, team: Team, earlier: Route | None = None) -> Solution:
    """The default method for one tour. The result is no worse than the `earlier` tour, if one is given."""
    tours = Tours(problem, team)
    if earlier:
        tours.add_route(earlier)
    _add_first_tour(tours)
    if tours.is_optimal or budget.used >= 1:
        return _with_best_turns(tours)

    effort = budget.likely_iterations / usual_iterations(problem.size)  # 1 is the usual
    is_timed = budget.seconds_left is not None
    mesh = _mesh_to_prove_on(tours, effort)
    prover = Prover(mesh, tours, team.seed(), most_rounds=None if is_timed else _rounds_of_cuts(mesh, effort))
    if _is_quick(tours.exact):
        prover.tighten(budget.take(_FIRST_CUTS_SHARE, 0), _FIRST_GAIN)
    start = _with_best_turns(tours).routes[0]
    if tours.is_optimal or budget.used >= 1:
        return tours.solution()

    def prove(share: Budget) -> None:
        if mesh.is_exact and len(mesh.costs) <= _LARGEST_INTEGER_MODEL * min(effort, 1):
            prover.tighten(share.take(_CUTS_SHARE_BEFORE_BRANCHING, 0), least_gain=0)
            prover.branch(share, most_nodes=None if is_timed else int(1 + _USUAL_NODES * effort))
        else:
            prover.tighten(share.take(_CUTS_SHARE, 0), least_gain=0)

    if team.size == 1:
        _prove_then_polish(tours, prove, budget, team)
    else:
        _prove_while_polishing(tours, prove, start, budget, team)
    return _with_best_turns(tours)


def find_exact_tour(problem: Problem, budget: Budget, team: Team) -> Solution:
    """Cuts and branching alone, until the tour is proved optimal or the time is up."""
    check_one_tour(problem, "exact")
    budget = budget.timed()
    tours = Tours(problem, team)
    _add_first_tour(tours)
    if not tours.is_optimal:
        prover = Prover(tours.exact, tours, team.seed(), most_rounds=None)
        prover.tighten(budget.take(_CUTS_SHARE_BEFORE_BRANCHING), least_gain=0)
        prover.branch(budget, most_nodes=None)
    return _with_best_turns(tours)


def quick_tour(problem: Problem, budget: Budget, team: Team) -> Route:
    """A tour from a few rounds of cuts, for trips that were annealed already.

    A thorough search for cuts would treble the time, and gain nothing.
    """
    tours = Tours(problem, team)
    _add_first_tour(tours)
    if not tours.is_optimal:
        prover = Prover(tours.exact, tours, team.seed(), _QUICK_ROUNDS)
        prover.tighten(budget, _FIRST_GAIN, is_thorough=False)
    return tours.solution().routes[0]


def use_all_kernels(problem: Problem, budget: Budget, team: Team) -> Solution:
    """Call the flow's kernel and those of the default search, for `Method.kernels_of`."""
    mesh = Mesh.exact(problem)
    mesh.balancing_copies(mesh.first_mode[:-1])
    return find_routes(problem, budget, team)


def _add_first_tour(tours: Tours) -> None:
    """Add a tour and a bound. They are equal for connected tasks that are all one-way, or all two-way."""
    mesh = tours.exact
    first_modes = mesh.first_mode[:-1]
    has_no_choice = len(mesh.modes) == len(first_modes)
    if has_no_choice:
        copies = mesh.balancing_copies(first_modes)
        tours.prove(mesh.cost_of(first_modes, copies))
        tours.add_circulation(mesh, first_modes, copies)
    else:
        evener = tours.evener_of(mesh)
        evening = evener.bound()
        tours.prove(evening.bound)
        tours.add_directions(mesh, evener.orient(evening.doubled))
    tours.solution()


def _with_best_turns(tours: Tours) -> Solution:
    """The best tour, after trying its streets with other turns."""
    if tours.problem.junctions:
        tours.add_route(tours.solution().routes[0])
    return tours.solution()


def _is_quick(mesh: Mesh) -> bool:
    """Whether the mesh's programme is worth waiting for before annealing. Many turns make it too slow."""
    junction_count = len(mesh.is_odd)
    return mesh.size <= max(_SMALL_MESH, _FEW_TURNS * junction_count)


def _mesh_to_prove_on(tours: Tours, effort: float) -> Mesh:
    """The exact mesh; or if its turns make that too large for the effort, one that keeps only the dear turns."""
    exact = tours.exact
    if _is_quick(exact) or exact.size <= _LARGEST_WITH_TURNS * min(effort, 1):
        return exact
    return Mesh.of(tours.problem, _TOLERANCE * tours.problem.modes["cost"].mean())


def _rounds_of_cuts(mesh: Mesh, effort: float) -> int:
    """More for a small mesh, whose rounds are cheap, and far fewer for a very large one."""
    small_mesh_bonus = _SMALL_MESH / mesh.size / 10
    large_mesh_factor = min(_LARGEST_WITH_TURNS / mesh.size, 1) ** 2
    return int(_FEWEST_ROUNDS + _USUAL_ROUNDS * (effort + small_mesh_bonus) * large_mesh_factor)


def _prove_then_polish(tours: Tours, prove: Callable[[Budget], None], budget: Budget, team: Team) -> None:
    prove(budget.take(_PROOF_SHARE, 0))
    if not tours.is_optimal:
        tours.add_route(polish(tours.problem, tours.solution().routes[0], budget, team))


def _prove_while_polishing(
    tours: Tours, prove: Callable[[Budget], None], start: Route, budget: Budget, team: Team
) -> None:
    """Prove on another thread, which has `tours` to itself until it ends. A proof of the optimum ends the polishing."""
    assert team.executor
    stop_polishing = Event()
    polishing = budget.take(1)
    polishing.stop = stop_polishing

    def stop_if_optimal(_: object) -> None:
        if tours.is_optimal:
            stop_polishing.set()

    with budget.on_stop(stop_polishing.set):
        proving = team.executor.submit(prove, Budget(budget.seconds_left, None, budget.stop))
        proving.add_done_callback(stop_if_optimal)
        polished = polish(tours.problem, start, polishing, team)
    proving.result()
    if not tours.is_optimal:
        tours.add_route(polished)
