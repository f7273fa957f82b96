"""Which solver each value of --method stands for.

The tables at the foot of this file hold the names. A new method needs a function that builds its `Method`, and a row.

Every solver but the default search is imported inside the function that builds it. Between them they load HiGHS,
OR-Tools and PyMatching, which take seconds, and a run needs only one solver.
"""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING

from arcgis_route.base.arrays import Array
from arcgis_route.solvers.kit.parameters import MethodParameters
from arcgis_route.solvers.routes.punctual import punctually
from arcgis_route.solvers.routes.sequence import keep_routes
from arcgis_route.solvers.routes.strategy import find_routes, usual_iterations
from arcgis_route.solvers.routes.tidy import find_tidy_routes
from arcgis_route.solvers.running.method import Method

if TYPE_CHECKING:
    from arcgis_route.solvers.resume import Former

# Builds a method from its name, which messages quote, and the settings given by --param.
_Builder = Callable[[str, dict[str, str]], Method]


def choose_method(name: str, parameters: dict[str, str]) -> Method:
    """The method for routes within a fleet's limits.

    Args:
        name: The value of --method. A name with no row in the table gives the default search.
        parameters: The settings given by --param, as text. One that the method does not have is an `InputError`.
    """
    build = _FOR_ROUTES.get(name, _search)
    return build(name, parameters)


def choose_tour_method(name: str, parameters: dict[str, str]) -> Method:
    """The method for one closed tour with no capacity. Any method for routes will also do."""
    build = _FOR_ONE_TOUR.get(name, choose_method)
    return build(name, parameters)


def choose_calendar_method(name: str, parameters: dict[str, str], by_link: bool) -> Method:
    """The method for visits that recur. With `by_link` a crew passes one link a day, and otherwise works shifts."""
    default = _calendar_by_link if by_link else _calendar_by_shift
    build = _FOR_CALENDARS.get(name, default)
    return build(name, parameters)


def search_method() -> Method:
    """The default search for routes: ruin and recreate, under simulated annealing."""
    return Method(
        partial(punctually, find_routes), usual_iterations, kernels_of=find_routes, rich_kernels_of=find_routes
    )


def tidy_method() -> Method:
    """The default search, for routes that keep to territories where the limits allow it."""
    return replace(search_method(), find=partial(punctually, find_tidy_routes))


def sector_method() -> Method:
    """The search for routes that are connected territories."""
    from arcgis_route.solvers.territories.strategy import find_territories
    from arcgis_route.solvers.tour.strategy import use_all_kernels

    return replace(search_method(), find=partial(punctually, find_territories), kernels_of=use_all_kernels)


def assigned_method(owners: Array) -> Method:
    """The method that leaves each task in the route that `owners` gives it, and finds only the order."""
    return replace(search_method(), find=partial(punctually, partial(keep_routes, owners=owners), keeps_tasks=True))


def resumed_method(method: Method, formers: "list[Former]", has_changed: bool) -> Method:
    """The method that goes on from the routes of an earlier plan.

    Args:
        method: What would be used with no earlier plan. Its usual effort still holds.
        formers: The earlier plan's routes.
        has_changed: Whether the streets or the work differ from that plan's. If so, few routes are altered.
    """
    from arcgis_route.solvers.resume import resume

    find = partial(resume, formers=formers, has_changed=has_changed)
    return replace(method, find=partial(punctually, find, keeps_tasks=True))


def _refuse_parameters(name: str, parameters: dict[str, str]) -> None:
    """Raise an `InputError` if --param was given to a method that has no settings."""
    MethodParameters.given(name, parameters)


def _no_iteration_limit(task_count: int) -> None:
    """The usual iterations of a solver that counts none."""


def _search(name: str, parameters: dict[str, str]) -> Method:
    _refuse_parameters(name, parameters)
    return search_method()


def _genetic(name: str, parameters: dict[str, str]) -> Method:
    from arcgis_route.solvers.papers.arakaki_usberti.genetic import evolve_open, usual_children
    from arcgis_route.solvers.papers.arakaki_usberti.island import Parameters

    find = partial(evolve_open, parameters=Parameters.given(name, parameters))
    return Method(find, usual_children, kernels_of=evolve_open)


def _exact_routes(name: str, parameters: dict[str, str]) -> Method:
    from arcgis_route.solvers.papers.arakaki_usberti.cutting import solve_exactly

    _refuse_parameters(name, parameters)
    return Method(solve_exactly, _no_iteration_limit, kernels_of=find_routes)


def _petal_elastic(name: str, parameters: dict[str, str]) -> Method:
    from arcgis_route.solvers.papers.ribeiro.petal_elastic import PetalParameters, petal_elastic, usual_petals

    find = partial(petal_elastic, parameters=PetalParameters.given(name, parameters))
    return Method(find, usual_petals, kernels_of=petal_elastic)


def _diversify(name: str, parameters: dict[str, str]) -> Method:
    from arcgis_route.solvers.papers.ribeiro.diversify import DiversifyParameters, diversify, usual_steps

    find = partial(diversify, parameters=DiversifyParameters.given(name, parameters))
    return Method(find, usual_steps, kernels_of=diversify)


def _column_generation(name: str, parameters: dict[str, str]) -> Method:
    from arcgis_route.solvers.papers.ribeiro.column_generation import ColumnParameters, generate_columns

    find = partial(generate_columns, parameters=ColumnParameters.given(name, parameters))
    return Method(find, usual_iterations, kernels_of=find_routes)


def _tour(name: str, parameters: dict[str, str]) -> Method:
    from arcgis_route.solvers.tour.strategy import find_tour, use_all_kernels

    _refuse_parameters(name, parameters)
    return Method(find_tour, usual_iterations, kernels_of=use_all_kernels)


def _exact_tour(name: str, parameters: dict[str, str]) -> Method:
    from arcgis_route.solvers.tour.strategy import find_exact_tour, use_all_kernels

    _refuse_parameters(name, parameters)
    return Method(find_exact_tour, _no_iteration_limit, kernels_of=use_all_kernels)


def _grasp(name: str, parameters: dict[str, str]) -> Method:
    from arcgis_route.solvers.papers.paes_arica.grasp import GraspParameters, grasp, usual_tries
    from arcgis_route.solvers.tour.strategy import use_all_kernels

    find = partial(grasp, parameters=GraspParameters.given(name, parameters))
    return Method(find, usual_tries, kernels_of=use_all_kernels)


def _calendar_by_shift(name: str, parameters: dict[str, str]) -> Method:
    from arcgis_route.solvers.calendar.by_shift.strategy import find_calendar, usual_calendar_iterations

    _refuse_parameters(name, parameters)
    return Method(find_calendar, usual_calendar_iterations, kernels_of=find_calendar)


def _calendar_by_link(name: str, parameters: dict[str, str]) -> Method:
    from arcgis_route.solvers.calendar.by_link.strategy import find_patrol, usual_patrol_iterations

    _refuse_parameters(name, parameters)
    return Method(find_patrol, usual_patrol_iterations, kernels_of=find_patrol)


def _exact_calendar(name: str, parameters: dict[str, str]) -> Method:
    from arcgis_route.solvers.calendar.by_link.exact import patrol_exactly

    _refuse_parameters(name, parameters)
    return Method(patrol_exactly, _no_iteration_limit, kernels_of=find_routes)


def _relax_and_fix(name: str, parameters: dict[str, str]) -> Method:
    from arcgis_route.solvers.papers.oliveira_scarpin.relax_and_fix import RelaxParameters, relax_and_fix

    find = partial(relax_and_fix, parameters=RelaxParameters.given(name, parameters))
    return Method(find, _no_iteration_limit, kernels_of=find_routes)


_FOR_ROUTES: dict[str, _Builder] = {
    "auto": _search,
    "ga": _genetic,
    "exact": _exact_routes,
    "petal-elastic": _petal_elastic,
    "diversify": _diversify,
    "column-generation": _column_generation,
}

_FOR_ONE_TOUR: dict[str, _Builder] = {
    "auto": _tour,
    "exact": _exact_tour,
    "grasp": _grasp,
}

# The default depends on the pace, so `choose_calendar_method` picks it.
_FOR_CALENDARS: dict[str, _Builder] = {
    "exact": _exact_calendar,
    "relax-and-fix": _relax_and_fix,
}
