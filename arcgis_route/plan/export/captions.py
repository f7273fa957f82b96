"""What ArcGIS shows in place of a plan's field names and codes."""

from collections.abc import Mapping

import pandas as pd

from arcgis_route.base.wording import TURN_AROUND_PLACES
from arcgis_route.formats.geodatabase import Caption, Domain
from arcgis_route.formats.layer import Layer
from arcgis_route.plan.schema import COLUMNS

# A field that is not here is shown as its own words, with the unit that its ending names.
_ALIASES = {
    "seq": "Step",
    "cue": "Direction number",
    "order": "Order in route",
    "name": "Name",
    "highway": "Class",
    "load": "Load (kg)",
    "volume": "Volume (m³)",
    "points": "Points served",
    "at_m": "From the start (m)",
    "at_s": "From the start (s)",
    "time_s": "Arrival, from the start (s)",
    "clock_s": "Clock (s since midnight)",
    "distance_m": "Distance from street (m)",
    "u_turns": "U-turns",
    "turn_arounds": "Turn-arounds",
    "turns_across": "Turns across traffic",
    "forward": "Open as drawn",
    "backward": "Open against drawing",
    "closed": "Why closed",
    "work": "Sides with work",
    "every_days": "Longest wait (days)",
    "source_id": "Id in the input",
    "source_no": "Id in the input, as a number",
}
_UNITS = {"m": "m", "s": "s", "h": "h", "m2": "m²", "m3": "m³", "kmh": "km/h", "kg": "kg"}

_SIDES = Domain("Side", {"both": "Both sides", "left": "Left side", "right": "Right side", "each": "Each side apart"})
_YES_NO = Domain("YesNo", {1: "Yes", 0: "No"})
# By a field's name, or by its layer's and its own.
_DOMAINS = {
    "action": Domain("Action", {"service": "Service", "deadhead": "Deadhead"}),
    "direction": Domain("Direction", {"forward": "As drawn", "backward": "Against drawing"}),
    "side": _SIDES,
    "work": _SIDES,
    "role": Domain("StreetRole", {"street": "Street", "lane": "Lane", "through": "Through road", "minor": "Minor way"}),
    "stops.kind": Domain(
        "StopKind", {"start": "Start", "dump": "Dump", "break": "Break", "wait": "Wait", "end": "End"}
    ),
    "turn_arounds.kind": Domain(
        "TurnAroundKind", {kind: place.capitalize() for kind, place in TURN_AROUND_PLACES.items()}
    ),
}


def plan_captions(layers: Mapping[str, Layer]) -> dict[str, dict[str, Caption]]:
    """By layer, and then by field."""
    captions: dict[str, dict[str, Caption]] = {}
    for name, (table, _) in layers.items():
        ours = [field for field in table.columns if field != "geometry"]
        if name == "points":  # the others are the user's
            ours = [field for field in ours if field in COLUMNS["points"]]
        captions[name] = {field: Caption(_alias(field), _domain(name, table[field])) for field in ours}
    return captions


def _alias(field: str) -> str:
    if field in _ALIASES:
        return _ALIASES[field]
    stem, _, ending = field.rpartition("_")
    words = f"{stem} ({_UNITS[ending]})" if stem and ending in _UNITS else field
    return words[0].upper() + words[1:].replace("_", " ")


def _domain(layer: str, column: pd.Series) -> Domain | None:
    if pd.api.types.is_bool_dtype(column):
        return _YES_NO
    domain = _DOMAINS.get(f"{layer}.{column.name}") or _DOMAINS.get(str(column.name))
    if domain is None:
        return None
    # ArcGIS calls a value invalid if its domain lacks it.
    others = {
        code: code.replace("_", " ").capitalize() for code in column.dropna().unique() if code not in domain.names
    }
    return Domain(domain.title, {**domain.names, **others})
