"""Telling the formats of instance files apart by their content."""

from collections.abc import Callable, Mapping
from pathlib import Path
from typing import NamedTuple, Protocol

from arcgis_route.instances.fleet_instance import FleetInstance, is_fleet_file
from arcgis_route.instances.lines import read_lines
from arcgis_route.instances.turn_instance import TurnInstance
from arcgis_route.instances.vrplib_instance import VrplibInstance
from arcgis_route.instances.waste_instance import WasteInstance
from arcgis_route.model.problem import Problem
from arcgis_route.model.solution import Solution


class Instance(Protocol):
    """A file's problem. `cost_unit` of its units of cost make one of the file's."""

    problem: Problem
    cost_unit: float

    def answer(self, solution: Solution) -> Mapping[str, object]:
        """The solution's cost, lower bound and routes, in the file's own numbers."""


class Kind(NamedTuple):
    name: str  # for messages
    read: Callable[[Path, int | None], Instance]  # with the most routes that there may be


def kind_of(path: Path) -> Kind | None:
    """None for the plain arc-routing formats, whose reader also says what is wrong with a file of no known kind."""
    first_words = {line.split()[0].upper().rstrip(":") for line in read_lines(path) if line}
    if "TURN_PENALTY" in first_words:
        return Kind("an instance with dumps and turns", TurnInstance)
    if "NODE_COORD_SECTION" in first_words:
        return Kind("a VRPLIB instance", VrplibInstance)
    if "STOP_ID" in first_words:
        return Kind("a waste-collection instance", WasteInstance)
    if is_fleet_file(path):
        return Kind("a fleet-mix instance", FleetInstance)
    return None
