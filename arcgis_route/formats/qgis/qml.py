"""A `Look` as QML, the XML in which QGIS keeps a layer's style."""

from collections.abc import Mapping, Sequence
from xml.etree.ElementTree import Element, SubElement, tostring

from arcgis_route.formats.qgis.look import WHITE, Editor, Label, Look, Stroke, rgba
from arcgis_route.formats.xml_text import legal

# The layer's custom properties, from which the plugin arranges a group.
RANK_PROPERTY = "arcgis_route/rank"
SHOWN_PROPERTY = "arcgis_route/shown"

_SYMBOL_TYPES = {"SimpleLine": "line", "MarkerLine": "line", "SimpleMarker": "marker", "SimpleFill": "fill"}
_OPTION_TYPES = {bool: "bool", int: "int", float: "double"}

# QGIS's own numbers.
_FROM_EXPRESSION = 3
_AROUND_POINT = 0
_CURVED = 3
_HORIZONTAL = 4
_ABOVE_LINE = 2 | 8  # and "above" is as the map is seen, not as the line is drawn
_NOT_NULL = 1
_HARD = 1


def qml(look: Look, geometry_type: str, rank: int) -> str:
    """`rank` is the layer's place in the legend, from 0 at the top."""
    root = _element(
        None,
        "qgis",
        version="3.22.0",
        labelsEnabled=bool(look.label),
        hasScaleBasedVisibilityFlag=bool(look.smallest_scale),
        minScale=look.smallest_scale,
        maxScale=0,
    )
    _add_renderer(root, look)
    if look.label:
        _add_label(root, look.label, geometry_type)
    _add_editors(root, look.editors)
    _add_option(_element(root, "customproperties"), {RANK_PROPERTY: rank, SHOWN_PROPERTY: look.is_shown})
    return legal(tostring(root, "unicode"))


def _add_renderer(root: Element, look: Look) -> None:
    kind = "categorizedSymbol" if look.by else "singleSymbol"
    renderer = _element(root, "renderer-v2", type=kind, attr=look.by, enableorderby=bool(look.draw_by))
    categories = _element(renderer, "categories")
    symbols = _element(renderer, "symbols")
    for number, category in enumerate(look.categories):
        _element(
            categories, "category", symbol=number, value=category.value or "", label=category.legend, render="true"
        )
        _add_symbol(symbols, str(number), category.strokes)
    if look.draw_by:
        _element(_element(renderer, "orderby"), "orderByClause", asc=True, nullsFirst=False).text = look.draw_by


def _add_symbol(parent: Element, name: str, strokes: Sequence[Stroke]) -> None:
    # With clipping, the arrows would shift along their lines as the map is panned.
    symbol = _element(parent, "symbol", name=name, type=_SYMBOL_TYPES[strokes[0].kind], alpha=1, clip_to_extent=False)
    for number, stroke in enumerate(strokes):
        layer = _element(symbol, "layer", enabled=True, **{"class": stroke.kind})
        _add_option(layer, {key: str(value) for key, value in stroke.settings.items()})
        formulas = {
            key: {"active": True, "expression": formula, "type": _FROM_EXPRESSION}
            for key, formula in stroke.formulas.items()
        }
        if formulas:
            collection = {"name": "", "properties": formulas, "type": "collection"}
            _add_option(_element(layer, "data_defined_properties"), collection)
        if stroke.marker:
            _add_symbol(layer, f"@{name}@{number}", [stroke.marker])


def _add_label(root: Element, label: Label, geometry_type: str) -> None:
    settings = _element(_element(root, "labeling", type="simple"), "settings")
    text = _element(
        settings,
        "text-style",
        fieldName=label.formula,
        isExpression=True,
        fontFamily="Arial",
        fontSize=label.points,
        fontSizeUnit="Point",
        fontWeight=75 if label.is_bold else 50,
        namedStyle="Bold" if label.is_bold else "Regular",
        textColor=rgba(label.colour),
        textOpacity=1,
    )
    halo = {"bufferSize": 0.8, "bufferSizeUnits": "MM", "bufferColor": rgba(WHITE), "bufferOpacity": 1}
    _element(text, "text-buffer", bufferDraw=True, bufferJoinStyle=128, **halo)
    placement = _AROUND_POINT if "Point" in geometry_type else _HORIZONTAL
    _element(
        settings,
        "placement",
        placement=_CURVED if label.follows_line else placement,
        placementFlags=_ABOVE_LINE,
        dist=1.6,
        distUnits="MM",
        priority=10 if label.is_bold else 3,
        maxCurvedCharAngleIn=25,
        maxCurvedCharAngleOut=-25,
    )
    # QGIS's labels call the smallest scale, which has the largest number, the maximum.
    limits = {"scaleVisibility": bool(label.smallest_scale), "scaleMin": 0, "scaleMax": label.smallest_scale}
    _element(settings, "rendering", drawLabels=True, mergeLines=label.follows_line, obstacle=False, **limits)


def _add_editors(root: Element, editors: Mapping[str, Editor]) -> None:
    fields = _element(root, "fieldConfiguration")
    constraints = _element(root, "constraints")
    for name, editor in editors.items():
        widget = _element(_element(fields, "field", name=name), "editWidget", type=editor.widget)
        _add_option(_element(widget, "config"), editor.settings)
        if editor.is_required:
            _element(constraints, "constraint", field=name, constraints=_NOT_NULL, notnull_strength=_HARD)


def _add_option(parent: Element, value: object, name: str | None = None) -> None:
    """QGIS writes nested values as a tree of Option elements."""
    option = SubElement(parent, "Option", {} if name is None else {"name": name})
    if isinstance(value, Mapping):
        option.set("type", "Map")
        for key, item in value.items():
            _add_option(option, item, key)
    elif isinstance(value, list):
        option.set("type", "List")
        for item in value:
            _add_option(option, item)
    else:
        option.set("type", _OPTION_TYPES.get(type(value), "QString"))
        option.set("value", str(value).lower() if isinstance(value, bool) else str(value))


def _element(parent: Element | None, tag: str, /, **attributes: object) -> Element:
    """In attributes, QGIS writes true and false as 1 and 0."""
    texts = {key: str(int(value) if isinstance(value, bool) else value) for key, value in attributes.items()}
    return Element(tag, texts) if parent is None else SubElement(parent, tag, texts)
