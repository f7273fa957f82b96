"""Empty layers in which to draw corrections, with a drop-down list of the rules."""

import shutil
from pathlib import Path
from typing import NamedTuple

import geopandas as gpd
import pandas as pd

from arcgis_route.formats.geopackage import write_geopackage
from arcgis_route.formats.layer import Layer
from arcgis_route.formats.qgis.look import INK, Category, Editor, Label, Look, Stroke, arrows, drop_down, plain_stroke
from arcgis_route.inputs.layer_file import LINES, POINTS, POLYGONS
from arcgis_route.network.corrections.rules import CLOSED, RULES
from arcgis_route.network.geometry import WGS84
from arcgis_route.plan.colours import ALERT
from arcgis_route.plan.correction_layer import LAYER_OF_TYPE
from arcgis_route.plan.export.looks import CORRECTION

BESIDE_NETWORK = "corrections.gpkg"

MEANINGS = {
    "closed": "no route goes there",
    "open": "routes may go there, whatever the map says",
    "one-way": "only in the direction in which it is drawn",
    "two-way": "in both directions",
    "no-turn": "the turn that it is drawn through is forbidden",
    "no-turn-round": "a truck may not turn round there",
    "turn-round": "a truck has room to turn round",
    "each-side": "each kerb gets its own pass",
    "skip": "no work, but routes may pass",
    "serve": "has work, even with no addresses",
    "speed": "travelled at the speed in that field",
}


class _Field(NamedTuple):
    dtype: str
    alias: str


_FIELDS = {
    "rule": _Field("object", "Rule"),
    "hours": _Field("object", "Hours, as in 07:00-10:00; empty is always"),
    "speed": _Field("float64", "Speed (km/h), for the rule speed"),
    "except": _Field("object", "Except these types of truck"),
    "note": _Field("object", "Note"),
}
_KIND_OF_TYPE = {"Point": POINTS, "LineString": LINES, "Polygon": POLYGONS}
_AS_TYPED_BEFORE = Editor("UniqueValues", {"Editable": True})  # offers the layer's values, and takes new ones
_EDITORS = {
    "hours": _AS_TYPED_BEFORE,
    "except": _AS_TYPED_BEFORE,
    "speed": Editor("Range", {"Min": 1.0, "Max": 130.0, "Step": 5.0, "Precision": 0, "AllowNull": True}),
}


def write_blank_geopackage(path: Path) -> None:
    layers = _layers()
    write_geopackage(path, layers, {}, {name: _look(layer.geometry_type) for name, layer in layers.items()})


def write_blank_geodatabase(path: Path) -> None:
    from arcgis_route.formats.geodatabase import Caption, Domain, write_geodatabase  # pyarrow is slow to import

    layers = _layers()
    captions = {}
    for name, layer in layers.items():
        rules = Domain(f"{layer.geometry_type}Rule", dict(_legends(layer.geometry_type).items()))
        captions[name] = {key: Caption(field.alias, rules if key == "rule" else None) for key, field in _FIELDS.items()}
    write_geodatabase(path, layers, captions, about=MEANINGS)


def carry_over_or_start(earlier_folder: Path, folder: Path) -> None:
    """Give a network's new folder its corrections. What has been drawn in the one that it replaces is kept."""
    earlier = earlier_folder.expanduser() / BESIDE_NETWORK
    if earlier.is_file():
        shutil.copyfile(earlier, folder / BESIDE_NETWORK)
    else:
        write_blank_geopackage(folder / BESIDE_NETWORK)


def _layers() -> dict[str, Layer]:
    columns = {name: pd.Series(dtype=field.dtype) for name, field in _FIELDS.items()}
    table = gpd.GeoDataFrame(columns, geometry=[], crs=WGS84)
    return {name: Layer(table, geometry_type) for geometry_type, name in LAYER_OF_TYPE.items()}


def _legends(geometry_type: str) -> dict[str, str]:
    """The rules that this type of shape may have, each with its meaning."""
    allowed = [name for name, rule in RULES.items() if _KIND_OF_TYPE[geometry_type] in rule.shapes]
    return {name: f"{name}: {MEANINGS[name]}" if name in MEANINGS else name for name in allowed}


def _look(geometry_type: str) -> Look:
    legends = _legends(geometry_type)
    categories = [Category(name, name, _strokes(name, geometry_type)) for name in legends]
    return Look(
        [*categories, Category(None, "No rule yet", [plain_stroke(geometry_type, INK)])],
        by="rule",
        label=Label("""concat("rule", ' ', "speed", ' ', "hours")""", 8, CORRECTION),
        editors={"rule": drop_down(legends, is_required=True), **_EDITORS},
    )


def _strokes(rule: str, geometry_type: str) -> list[Stroke]:
    colour = ALERT if rule == CLOSED else CORRECTION
    is_directed = bool(RULES[rule].line_needed)
    return [plain_stroke(geometry_type, colour), *([arrows(colour, 4)] if is_directed else [])]
