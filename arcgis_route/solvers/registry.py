"""The methods by name. Each is imported only when chosen."""

from functools import partial

from arcgis_route.solvers.kit.parameters import MethodParameters
from arcgis_route.solvers.running.method import SEARCH, Method


def choose_method(name: str, parameters: dict[str, str]) -> Method:
    if name == "ga":
        from arcgis_route.solvers.papers.arakaki_usberti.genetic import Parameters, evolve_open, usual_children

        return Method(partial(evolve_open, parameters=Parameters.given(name, parameters)), usual_children, evolve_open)
    if name == "petal-elastic":
        from arcgis_route.solvers.papers.ribeiro.petal_elastic import PetalParameters, petal_elastic, usual_petals

        find = partial(petal_elastic, parameters=PetalParameters.given(name, parameters))
        return Method(find, usual_petals, petal_elastic)
    if name == "diversify":
        from arcgis_route.solvers.papers.ribeiro.diversify import DiversifyParameters, diversify, usual_steps

        return Method(
            partial(diversify, parameters=DiversifyParameters.given(name, parameters)), usual_steps, diversify
        )
    if name == "column-generation":
        from arcgis_route.solvers.papers.ribeiro.column_generation import ColumnParameters, generate_columns

        return Method(partial(generate_columns, parameters=ColumnParameters.given(name, parameters)))
    MethodParameters.given(name, parameters)
    if name == "exact":
        from arcgis_route.solvers.papers.arakaki_usberti.cutting import solve_exactly

        return Method(solve_exactly, lambda _: None)
    return SEARCH


def sector_method() -> Method:
    from arcgis_route.solvers.territories.strategy import find_territories
    from arcgis_route.solvers.tour.strategy import use_all_kernels

    return Method(find_territories, kernels_of=use_all_kernels)


def choose_tour_method(name: str, parameters: dict[str, str]) -> Method:
    """For one closed tour with no capacity."""
    if name not in ("auto", "exact", "grasp"):
        return choose_method(name, parameters)
    from arcgis_route.solvers.tour.strategy import find_exact_tour, find_tour, use_all_kernels

    if name == "grasp":
        from arcgis_route.solvers.papers.paes_arica.grasp import GraspParameters, grasp, usual_tries

        return Method(partial(grasp, parameters=GraspParameters.given(name, parameters)), usual_tries, use_all_kernels)
    MethodParameters.given(name, parameters)
    if name == "exact":
        return Method(find_exact_tour, lambda _: None, use_all_kernels)
    return Method(find_tour, kernels_of=use_all_kernels)


def choose_calendar_method(name: str, parameters: dict[str, str], by_link: bool) -> Method:
    if name == "relax-and-fix":
        from arcgis_route.solvers.papers.oliveira_scarpin.relax_and_fix import RelaxParameters, relax_and_fix

        return Method(partial(relax_and_fix, parameters=RelaxParameters.given(name, parameters)), lambda _: None)
    MethodParameters.given(name, parameters)
    if name == "exact":
        from arcgis_route.solvers.calendar.by_link.exact import patrol_exactly

        return Method(patrol_exactly, lambda _: None)
    if by_link:
        from arcgis_route.solvers.calendar.by_link.strategy import find_patrol, usual_patrol_iterations

        return Method(find_patrol, usual_patrol_iterations, find_patrol)
    from arcgis_route.solvers.calendar.by_shift.strategy import find_calendar, usual_calendar_iterations

    return Method(find_calendar, usual_calendar_iterations, find_calendar)
