"""Sets of options that several commands take."""

import inspect
from collections.abc import Callable
from typing import Any

from arcgis_route_cli import options as o

Group = dict[str, Any]  # each option's annotation, by the library's name for it

POINTS: Group = {
    "demand": o.Demand,
    "sides": o.Sides,
    "seconds_per_point": o.SecondsPerPoint,
    "snap_distance": o.SnapDistance,
    "points": o.Points,
    "columns": o.Columns,
    "points_layer": o.PointsLayer,
    "points_crs": o.PointsCrs,
}
TRUCKS: Group = {
    "capacity": o.Capacity,
    "fleet": o.Fleet,
    "dump": o.Dump,
    "unload_time": o.UnloadTime,
    "break_time": o.BreakTime,
    "break_after": o.BreakAfter,
    "kg_per_point": o.KgPerPoint,
    "kg_per_km": o.KgPerKm,
    "service_speed": o.ServiceSpeed,
}
STREETS: Group = {
    "bbox": o.Bbox,
    "crop": o.Crop,
    "layer": o.Layer,
    "crs": o.Crs,
    "fields": o.Fields,
    "oneway_values": o.OnewayValues,
    "class_values": o.ClassValues,
    "join_tolerance": o.JoinTolerance,
    "encoding": o.Encoding,
    "travel": o.Travel,
    "driving_side": o.DrivingSide,
    "u_turns": o.UTurns,
    "turn_delays": o.TurnDelays,
    "truck_tonnes": o.TruckTonnes,
    "truck_height": o.TruckHeight,
    "walk_speed": o.WalkSpeed,
    "private_roads": o.PrivateRoads,
    "buffer": o.Buffer,
    "overpass_url": o.OverpassUrl,
    "nominatim_url": o.NominatimUrl,
    "cache_dir": o.CacheDir,
    "refresh": o.Refresh,
}
METHOD: Group = {"method": o.Method, "parameters": o.Parameters}
EFFORT: Group = {
    "time_limit": o.TimeLimit,
    "iterations": o.Iterations,
    "seed": o.Seed,
    "workers": o.Workers,
    "scheduler": o.Scheduler,
}
STYLE: Group = {"lang": o.Lang, "units": o.Units, "track_points": o.TrackPoints}
OUTPUT: Group = {"as_json": o.Json, "debug": o.Debug}
PLANNING: Group = {
    "within": o.Within,
    **EFFORT,
    "from_plan": o.FromPlan,
    "save_every": o.SaveEvery,
    **STREETS,
    **STYLE,
    **OUTPUT,
}

_SWITCHES = {"turn_delays": True, "crop": True} | dict.fromkeys(("private_roads", "refresh", "as_json", "debug"), False)


def taking(*groups: Group) -> Callable[[Callable[..., None]], Callable[..., None]]:
    """Show Typer these options in place of a command's `**shared`."""

    def extend(command: Callable[..., None]) -> Callable[..., None]:
        own = list(inspect.signature(command).parameters.values())[:-1]
        shared = {name: annotation for group in groups for name, annotation in group.items()}
        more = [
            inspect.Parameter(name, inspect.Parameter.KEYWORD_ONLY, default=_SWITCHES.get(name), annotation=annotation)
            for name, annotation in shared.items()
        ]
        vars(command)["__signature__"] = inspect.Signature([*own, *more])
        command.__annotations__ |= shared
        return command

    return extend
