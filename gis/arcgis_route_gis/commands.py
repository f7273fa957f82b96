"""The library's declared options as the plugin's parameters. A new option needs no line here."""

from collections.abc import Iterable, Iterator

from arcgis_route.base.options import Form, Group
from arcgis_route.request.catalogue import Option, options_of
from arcgis_route.request.commands import COMMANDS, NETWORK_DECLARATIONS
from arcgis_route.request.common import Request
from arcgis_route.request.output import FORMATS, ExportOutput, NetworkOutput
from arcgis_route.request.style import Style
from arcgis_route_qgis.declared import Command, Kind, Parameter

STREETS = "STREETS"

_TITLES = {
    "meters": "Meter-reading routes",
    "collect": "Collection routes",
    "sectors": "Sectors",
    "cover": "One tour over every street",
    "inspect": "Inspection calendar",
}
_WAYS_TO_GIVE_STREETS = (
    Parameter(
        STREETS,
        Kind.STREETS,
        flag="",
        label="Streets",
        help="Centrelines, the segments of a network.gpkg, or an OpenStreetMap file. "
        "If only the selected features are used, routes travel on no others.",
    ),
    Parameter(
        "AREA",
        Kind.TEXT,
        flag="",
        label="Or a place to download",
        help="The name of a town or a district, whose streets are downloaded from OpenStreetMap; or a file's path.",
    ),
)
_KIND_OF_FORM = {
    Form.SWITCH: Kind.SWITCH,
    Form.INTEGER: Kind.INTEGER,
    Form.NUMBER: Kind.NUMBER,
    Form.CHOICE: Kind.CHOICE,
    Form.TEXTS: Kind.TEXTS,
}
_KIND_OF_KEYWORD = {
    "out": Kind.NEW_FOLDER,
    "bbox": Kind.EXTENT,
    "within": Kind.POLYGONS,
    "polygons": Kind.POLYGONS,
    "corrections": Kind.LAYERS,
    "formats": Kind.CHOICES,
}
_LABELS = {Kind.NEW_FOLDER: "Folder to write", Kind.EXTENT: "Bounding box"}
_INITIALS = ("crs", "url")
_UNITS = {"KG": "kg", "METRES": "m", "SECONDS": "s", "S": "s", "KM/H": "km/h", "T": "t"}
# Shown at once, beside the main group. The layers come first, in this order.
_LAYERS_FIRST = ("area", "points", "within", "corrections")
_OFTEN_USED = (*_LAYERS_FIRST, "capacity", "fleet", "dump", "current", "start_time", "time_limit", "units")

# For the options that take ROLE=NAME: the parameter with the layer, and the roles that get a field picker.
PICKERS = {
    "fields": (STREETS, ("id", "name", "oneway", "class", "speed", "demand", "customers", "every")),
    "columns": ("POINTS", ("id", "count", "weight", "minutes", "address")),
    "polygon_columns": ("POLYGONS", ("sector", "day")),
}


def plugin_commands() -> list[Command]:
    jobs = [
        Command(name, _TITLES.get(name, name.capitalize()), job.summary, True, _parameters(job.options.values()))
        for name, job in COMMANDS.items()
    ]
    network = [*options_of(NetworkOutput, *NETWORK_DECLARATIONS).values(), options_of(Request)["corrections"]]
    plan = Parameter("PLAN", Kind.FOLDER, "", "Plan folder", "The folder that a job wrote.", is_required=True)
    new_file = Parameter("OUT", Kind.NEW_FILE, "", "File", "The GeoPackage to write.", is_required=True)
    return [
        *jobs,
        Command(
            "network", "Check the streets", "What was read, and what is out of reach.", False, _parameters(network)
        ),
        Command(
            "export",
            "Export a plan",
            "A saved plan as a PDF map book, or for another GIS, a spreadsheet or a device.",
            False,
            (plan, *_parameters(options_of(ExportOutput, Style).values())),
        ),
        Command(
            "new-corrections",
            "New corrections layers",
            "Empty layers in which to draw closures, turning places and other things that drivers know.",
            False,
            (new_file,),
        ),
    ]


def _parameters(options: Iterable[Option]) -> tuple[Parameter, ...]:
    def place(option: Option) -> tuple[int, int]:
        is_first = option.keyword in _LAYERS_FIRST
        rank = _LAYERS_FIRST.index(option.keyword) if is_first else len(_LAYERS_FIRST)
        return rank, list(Group).index(option.help.group)

    shown = sorted((option for option in options if option.help.group is not Group.HIDDEN), key=place)
    parameters = [parameter for option in shown for parameter in _asking_for(option)]
    parents = {"", *(parameter.name for parameter in parameters)}
    return tuple(parameter for parameter in parameters if parameter.parent in parents)


def _asking_for(option: Option) -> Iterator[Parameter]:
    """The option's own parameter, and those that offer other ways of giving it."""
    if option.form is Form.AREA:
        yield from _WAYS_TO_GIVE_STREETS
        return
    kind = _kind(option)
    own = Parameter(
        name=option.keyword.upper(),
        kind=kind,
        flag=option.flag,
        label=_label(option, kind),
        help=_help(option, kind),
        is_required=option.is_required,
        is_advanced=option.help.group is not Group.MAIN and option.keyword not in _OFTEN_USED,
        is_on=option.default is True,
        is_repeatable=option.form is Form.TEXTS,
        choices=FORMATS if option.keyword == "formats" else option.choices,
        parent="POINTS" if kind is Kind.FIELD else "",
    )
    if option.keyword in PICKERS:
        own = own._replace(is_advanced=True)
        parent, roles = PICKERS[option.keyword]
        for role in roles:
            yield own._replace(
                name=f"{own.name.removesuffix('S')}_{role.upper()}",
                kind=Kind.FIELD,
                label=f"{parent.capitalize()}: the field for {role}",
                help="If it is left empty, the field is found by its name.",
                parent=parent,
                role=role,
            )
    if kind is Kind.FIELD and "polygons" in option.help.text:
        yield own._replace(label=f"{own.label}: a field of the points")
        other = own._replace(is_advanced=True)
        yield other._replace(
            name=f"{own.name}_STREET_FIELD", label=f"{own.label}: a field of the streets", parent=STREETS
        )
        yield other._replace(name=f"{own.name}_POLYGONS", kind=Kind.POLYGONS, label=f"{own.label}: polygons", parent="")
        return
    yield own
    if kind is Kind.POINT and option.form is Form.TEXTS:
        label = f"{own.label}: more, from a layer"
        yield own._replace(name=f"{own.name}_LAYER", kind=Kind.POINT_LAYER, label=label, is_advanced=True)


def _kind(option: Option) -> Kind:
    placeholder = option.help.placeholder or ""
    if option.keyword in _KIND_OF_KEYWORD:
        return _KIND_OF_KEYWORD[option.keyword]
    if option.form is Form.PATH:
        return Kind.FOLDER if placeholder.endswith("DIR") else Kind.TABLE
    if placeholder == "LAT,LON":
        return Kind.POINT
    if placeholder == "COLUMN":
        return Kind.FIELD
    return _KIND_OF_FORM.get(option.form, Kind.TEXT)


def _label(option: Option, kind: Kind) -> str:
    """The flag in words, so that a message which names the flag leads to the parameter."""
    if kind in _LABELS:
        return _LABELS[kind]
    label = option.flag.removeprefix("--").replace("-", " ").capitalize()
    placeholder = option.help.placeholder or ""
    if placeholder in _UNITS:
        label += f" ({_UNITS[placeholder]})"
    elif kind in (Kind.TEXT, Kind.TEXTS) and any(sign in placeholder for sign in "=,:-"):
        label += f" ({placeholder})"
    is_one_word = option.usual is not None and " " not in option.usual
    label = " ".join(word.upper() if word.lower() in _INITIALS else word for word in label.split())
    return f"{label}, by default {option.usual}" if is_one_word and kind is not Kind.SWITCH else label


def _help(option: Option, kind: Kind) -> str:
    sentences = [option.help.text]
    if kind is Kind.TEXTS:
        sentences.append("Write one on each line.")
    if option.usual and kind is not Kind.NEW_FOLDER:
        sentences.append(f"Default: {option.usual}.")
    return " ".join(sentences)
