"""How a layer is to look. Sizes are in millimetres, and colours are written as #rrggbb."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

WHITE = "#ffffff"
INK = "#2b343c"
GREY = "#b4b9bd"


@dataclass(frozen=True)
class Stroke:
    """One of the parts that a symbol is drawn from. QGIS calls it a symbol layer."""

    kind: str  # its class in QGIS
    settings: Mapping[str, object]
    formulas: Mapping[str, str] = field(default_factory=dict)  # QGIS expressions that take the place of settings
    marker: "Stroke | None" = None  # what a line of markers repeats


class Category(NamedTuple):
    value: str | None  # None stands for all other values
    legend: str
    strokes: Sequence[Stroke]  # the lowest first


class Label(NamedTuple):
    formula: str  # a QGIS expression
    points: float = 9
    colour: str = INK
    is_bold: bool = False
    smallest_scale: int = 0  # as in 1:5000; it is hidden when zoomed farther out. 0 is no limit
    follows_line: bool = False


class Editor(NamedTuple):
    """How a field is filled in, in QGIS's forms."""

    widget: str
    settings: Mapping[str, object]
    is_required: bool = False


@dataclass(frozen=True)
class Look:
    categories: Sequence[Category]
    by: str = ""  # the field or expression that picks a feature's category; without it, the first is for all
    label: Label | None = None
    smallest_scale: int = 0
    draw_by: str = ""  # features are drawn in the order of this expression
    editors: Mapping[str, Editor] = field(default_factory=dict)
    is_shown: bool = True  # whether the plugin turns the layer on


def alike(*strokes: Stroke) -> list[Category]:
    """The categories of a layer whose features all look the same."""
    return [Category(None, "", strokes)]


def line(
    colour: str, width: float, dashes: Literal["solid", "dash", "dot"] = "solid", opacity: float = 1, **formulas: str
) -> Stroke:
    settings = {
        "line_color": rgba(colour, opacity),
        "line_width": width,
        "line_style": dashes,
        "capstyle": "round" if dashes == "solid" else "flat",
        "joinstyle": "round",
    }
    return Stroke("SimpleLine", settings, formulas)


def arrows(colour: str, size: float, angle: int = 0, **formulas: str) -> Stroke:
    """Arrowheads along each line that is long enough on the screen to hold one."""
    # Where a layer has no such field, every line gets one.
    length_m = "coalesce(attribute($currentfeature, 'length_m'), @map_scale)"
    has_room = f"{length_m} * 1000 / @map_scale > {3 * size:g}"
    formulas["enabled"] = f"({formulas.get('enabled', 'true')}) AND {has_room}"
    head = marker(colour, size, "filled_arrowhead", outline=colour)
    turned = Stroke(head.kind, {**head.settings, "angle": angle})
    # Not in the middle, where the arrows of two opposite passes would meet.
    settings = {"placement": "interval", "interval": 12 * size, "offset_along_line": 2 * size, "rotate": 1}
    return Stroke("MarkerLine", settings, formulas, turned)


def marker(colour: str, size: float, shape: str = "circle", outline: str = WHITE) -> Stroke:
    settings = {"name": shape, "color": rgba(colour), "size": size, "outline_color": rgba(outline)}
    return Stroke("SimpleMarker", settings | {"outline_width": round(size / 9, 2)})


def fill(colour: str, opacity: float) -> Stroke:
    settings = {"color": rgba(colour, opacity), "outline_color": rgba(colour), "outline_width": 0.3}
    return Stroke("SimpleFill", settings)


def plain_stroke(geometry_type: str, colour: str) -> Stroke:
    """A usual symbol for a layer of this type, such as "MultiPolygon"."""
    if "Point" in geometry_type:
        return marker(colour, 2.4)
    return line(colour, 0.7) if "Line" in geometry_type else fill(colour, 0.16)


def drop_down(legends: Mapping[str, str], is_required: bool = False) -> Editor:
    """`legends` has the words that are shown for each value."""
    return Editor("ValueMap", {"map": [{legend: value} for value, legend in legends.items()]}, is_required)


def rgba(colour: str, opacity: float = 1) -> str:
    """A colour as QGIS writes it."""
    return ",".join(map(str, [*bytes.fromhex(colour.removeprefix("#")), round(255 * opacity)]))
