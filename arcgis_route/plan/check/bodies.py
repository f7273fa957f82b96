"""Does each truck have room for its trips, by volume and in each compartment, and is it the one asked for?"""

import json
from collections import Counter
from collections.abc import Iterator
from typing import Any

import pandas as pd
from pydantic import TypeAdapter, ValidationError

from arcgis_route.plan.check.steps import step_faults
from arcgis_route.plan.contents import Contents

_STREAMS = TypeAdapter(dict[str, dict[str, float]])
_FLOAT_ERROR = 0.001
_FIRST_ROW = 2  # of points.csv, under its headings


def read_streams(text: str | None) -> dict[str, dict[str, float]]:
    """A cell of the column `streams`. One that cannot be read has none, and so does not add up."""
    try:
        return _STREAMS.validate_json(text or "{}")
    except ValidationError:
        return {}


def body_faults(plan: Contents, steps: pd.DataFrame) -> Iterator[str]:
    trucks = {truck["name"]: truck for truck in plan.summary["fleet"] or ()}
    vehicles = {row["route"]: row["vehicle"] for row in plan.summary["routes"]}
    for route, own in steps.groupby("route"):
        truck = trucks.get(vehicles[route], plan.summary["settings"])
        if truck.get("max_stops") and own["points"].sum() > truck["max_stops"]:
            yield f"{route}: has {own['points'].sum():,} stops, and may have {truck['max_stops']:,}"
        if truck.get("volume"):
            yield from step_faults(own, ~(own["volume"] >= 0), "it has no volume")
            yield from _overflows(f"{route}: carries", own.groupby("trip")["volume"].sum().max(), truck, truck)
        if truck.get("compartments"):
            yield from _compartment_faults(str(route), own, truck)

    if "needs_vehicle" in plan.points and trucks:
        for row, (route, needed) in enumerate(plan.points[["route", "needs_vehicle"]].to_numpy(), _FIRST_ROW):
            if route and needed and vehicles.get(route) != needed:
                yield f"points.csv, row {row}: it asks for {needed}, and {route} has {vehicles.get(route)}"


def _overflows(label: str, loose_m3: float, room: dict[str, Any], truck: dict[str, Any]) -> Iterator[str]:
    """`room` is the truck, or one of its compartments."""
    packed_m3 = loose_m3 / truck.get("compaction", 1)
    if room["volume"] and packed_m3 > room["volume"] + _FLOAT_ERROR:
        yield f"{label} {packed_m3:,.2f} m3, and has room for {room['volume']:,.2f} m3"


def _compartment_faults(route: str, steps: pd.DataFrame, truck: dict[str, Any]) -> Iterator[str]:
    streams = [read_streams(text) for text in steps["streams"]]
    for column in ("load", "volume"):
        sums = [sum(amounts.get(column, 0) for amounts in own.values()) for own in streams]
        is_wrong = (steps[column].fillna(0) - sums).abs() > _FLOAT_ERROR
        yield from step_faults(steps, is_wrong, f"its streams do not add up to its {column}")

    carried: dict[tuple[int, str], Counter[str]] = {}
    for trip, own in zip(steps["trip"], streams, strict=True):
        for stream, amounts in own.items():
            carried.setdefault((trip, stream), Counter()).update(amounts)
    compartments = json.loads(truck["compartments"])
    for (trip, stream), total in carried.items():
        label = f"{route}: of {stream}, trip {trip} carries"
        compartment = compartments.get(stream)
        if compartment is None:
            yield f"{label} some, and {truck['name']} has no compartment for it"
            continue
        if compartment["capacity"] and total["load"] > compartment["capacity"] + _FLOAT_ERROR:
            yield f"{label} {total['load']:,.0f} kg, and has room for {compartment['capacity']:,.0f} kg"
        yield from _overflows(label, total["volume"], compartment, truck)
