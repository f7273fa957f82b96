"""Do the layers fit together well enough for the other checks to read them?"""

from collections.abc import Iterator

from arcgis_route.plan.contents import Contents
from arcgis_route.plan.schema import FIRST_FORMAT, FORMAT_VERSION

_ALLOWED_VALUES = {
    "direction": ("forward", "backward"),
    "action": ("service", "deadhead"),
}


def structure_faults(plan: Contents) -> Iterator[str]:
    version = plan.summary["format_version"]
    bases = [site for site in plan.summary.get("sites", ()) if site["kind"] != "dump"]
    is_new = (plan.stops["kind"] == "wait").any() or (len(bases) > 1 and not plan.summary["start"])
    if version != FORMAT_VERSION and (is_new or version != FIRST_FORMAT):
        yield f"plan.json gives format_version {version}, and not {FORMAT_VERSION if is_new else FIRST_FORMAT}"
    if plan.steps.empty:
        yield "the plan has no steps"
    yield from _segment_faults(plan)
    for column, values in _ALLOWED_VALUES.items():
        if not plan.steps[column].isin(values).all():
            yield f"a step's {column} is neither {' nor '.join(values)}"
    yield from _route_faults(plan)


def _segment_faults(plan: Contents) -> Iterator[str]:
    known = plan.streets["segment"]
    travelled = plan.steps["segment"]
    if not known.is_unique:
        yield "streets.geojson repeats a segment"
    for segment in travelled[~travelled.isin(known)].unique():
        yield f"segment {segment} is travelled, but is not among the streets"


def _route_faults(plan: Contents) -> Iterator[str]:
    names = sorted(map(str, plan.steps["route"].unique()))
    listings = {
        "routes.geojson": plan.routes["route"],
        "stops.geojson": plan.stops["route"].unique(),
        "plan.json": [route.get("route") for route in plan.summary["routes"]],
    }
    for file, listed in listings.items():
        if sorted(map(str, listed)) != names:
            yield f"{file} and steps.geojson do not have the same routes"
    for route, numbers in plan.steps.groupby("route")["seq"]:
        if sorted(numbers) != list(range(1, len(numbers) + 1)):
            yield f"{route}: steps are missing or repeated; they are not numbered 1 to {len(numbers)}"
