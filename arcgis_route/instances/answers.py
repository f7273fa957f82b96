"""A solution in an instance file's own numbers, as `solve` writes it to JSON."""

from typing import Literal, TypedDict

# One link that a route passes. This form of TypedDict is needed because `from` is a keyword.
Step = TypedDict(
    "Step",
    {
        "link": int,  # its place among the file's links, from 0
        "from": int,  # a node
        "to": int,  # a node
        "serve": bool,  # False if the link is only passed
    },
)


class ArcRoute(TypedDict):
    steps: list[Step]


class Unload(TypedDict):
    dump: int  # a node


class TruckRoute(TypedDict):
    steps: list[Step | Unload]


class WasteRoute(TypedDict):
    stops: list[int | Literal["lunch"]]  # the ids of customers and dumps, in order and without the depot


class FleetRoute(TypedDict):
    vehicle: int  # its place among the file's types or vehicles, from 0
    stops: list[int]  # the customers' ids, in order and without the depot


class ArcAnswer(TypedDict):
    cost: int
    lower_bound: int | None  # on the cost of any solution, if the method proves one
    routes: list[ArcRoute]


class FleetAnswer(TypedDict):
    cost: float
    lower_bound: None  # a bound on rounded distances would not hold for the true ones
    routes: list[FleetRoute]


class TruckAnswer(TypedDict):
    cost: float
    lower_bound: None
    routes: list[TruckRoute]


class WasteAnswer(TypedDict):
    cost: float  # miles
    lower_bound: None
    routes: list[WasteRoute]
