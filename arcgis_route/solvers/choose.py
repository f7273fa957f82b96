"""The methods by name. Each is imported only when chosen."""

from functools import partial

from arcgis_route.errors import InputError
from arcgis_route.solvers.method import SEARCH, Method


def choose_method(name: str, parameters: dict[str, str]) -> Method:
    if name == "ga":
        from arcgis_route.solvers.genetic.algorithm import Parameters, evolve_open, usual_children

        return Method(partial(evolve_open, parameters=Parameters.given(parameters)), usual_children, evolve_open)
    if parameters:
        raise InputError(
            f"--param {next(iter(parameters))}: the method {name} has no parameters. Only --method ga has."
        )
    if name == "exact":
        from arcgis_route.solvers.exact.cutting import solve_exactly

        return Method(solve_exactly, lambda _: None)
    return SEARCH
