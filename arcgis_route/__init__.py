"""Street routing for meter reading, waste collection and inspection.

The names in `__all__` are the public API; every submodule is internal.
"""

from importlib import import_module
from typing import TYPE_CHECKING

from arcgis_route.base.errors import CheckError, InputError, NoPlanError, RouteError
from arcgis_route.base.progress import Progress

if TYPE_CHECKING:
    from arcgis_route.api.collect import collect
    from arcgis_route.api.compare import Comparison, compare_plans
    from arcgis_route.api.cover import cover
    from arcgis_route.api.driven import Driven, driven
    from arcgis_route.api.editing import open_session
    from arcgis_route.api.inspect import inspect
    from arcgis_route.api.load_network import load_network
    from arcgis_route.api.meters import meters
    from arcgis_route.api.planning import run
    from arcgis_route.api.sectors import sectors
    from arcgis_route.network.street_network import StreetNetwork
    from arcgis_route.plan.plan import Plan, load_plan

__all__ = [
    "CheckError",
    "Comparison",
    "Driven",
    "InputError",
    "NoPlanError",
    "Plan",
    "Progress",
    "RouteError",
    "StreetNetwork",
    "collect",
    "compare_plans",
    "cover",
    "driven",
    "inspect",
    "load_network",
    "load_plan",
    "meters",
    "open_session",
    "run",
    "sectors",
]

# Imported on first use: the GIS libraries and numba take over a second to load.
_HOMES = {
    "Comparison": "api.compare",
    "Driven": "api.driven",
    "Plan": "plan.plan",
    "StreetNetwork": "network.street_network",
    "collect": "api.collect",
    "compare_plans": "api.compare",
    "cover": "api.cover",
    "driven": "api.driven",
    "inspect": "api.inspect",
    "load_network": "api.load_network",
    "load_plan": "plan.plan",
    "meters": "api.meters",
    "open_session": "api.editing",
    "run": "api.planning",
    "sectors": "api.sectors",
}


def __getattr__(name: str) -> object:
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f"{__name__}.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return __all__
