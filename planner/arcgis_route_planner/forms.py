"""The form of each job, as data for the page. It is built from the declared options, so a new one appears by itself."""

from dataclasses import dataclass, field
from functools import cached_property

from arcgis_route.base.options import Form, Group
from arcgis_route.request.catalogue import Option, options_of
from arcgis_route.request.commands import COMMANDS
from arcgis_route.request.sectors import ReaderSectorsRequest, TruckSectorsRequest

# The page cannot choose where the server writes, or whom it talks to. The environment sets the download servers.
_NOT_OFFERED = {"out", "save_every", "scheduler", "overpass_url", "nominatim_url", "cache_dir", "job"}

# The options that are always in view, under their headings. Any other of Group.MAIN joins the last heading.
_SECTIONS = {
    "Streets": ("area", "within"),
    "Work": ("points", "current", "current_day", "max_day_changes", "every", "horizon"),
    "Crews": ("depot", "start", "dump", "sites", "capacity", "fleet", "count", "crews", "days", "shift", "start_time"),
}
_ON_REQUEST = {"bbox", "polygons", "polygon_columns", "pace"}  # of Group.MAIN, but seldom needed
_BESIDE_THE_BUTTON = ("time_limit", "units")

# An option that is not here is called by its keyword.
_LABELS = {
    "area": "Street map",
    "within": "Area to serve",
    "bbox": "Box to serve",
    "points": "Your points",
    "current": "Today's routes",
    "current_day": "Today's days",
    "keep_current": "Keep today's routes",
    "max_day_changes": "Most day changes",
    "every": "Longest wait",
    "horizon": "Days in the cycle",
    "dump": "Dumps",
    "sites": "File of depots and dumps",
    "capacity": "Truck capacity",
    "count": "Sectors",
    "days": "Service days",
    "time_limit": "Search time",
    "from_plan": "Go on from plan",
    "break_time": "Break",
    "lang": "Language",
    "crs": "Streets' coordinate system",
    "points_crs": "Points' coordinate system",
    "columns": "Points' columns",
    "fields": "Streets' fields",
    "oneway_values": "One-way values",
    "polygons": "Drawn sectors",
    "u_turns": "U-turns",
    "serve": "Serve only",
    "parameters": "Method's settings",
}
_UNITS = {"KG": "kg", "METRES": "m", "S": "s", "SECONDS": "s", "KM/H": "km/h", "T": "t", "M3": "m³"}
_POSITION = "LAT,LON"


@dataclass(frozen=True)
class JobForm:
    """One choice on the page. `sectors` is two, since trucks and meter readers have different options."""

    name: str
    command: str
    title: str
    summary: str
    own_options: dict[str, Option] = field(default_factory=dict)  # where they are fewer than the command's
    fixed: dict[str, str] = field(default_factory=dict)  # the options that this choice itself sets

    @cached_property
    def options(self) -> dict[str, Option]:
        command = COMMANDS[self.command]
        shared = {keyword: option for keyword, option in command.options.items() if keyword not in command.own_options}
        options = {**(self.own_options or command.own_options), **shared}
        return {
            keyword: option
            for keyword, option in options.items()
            if keyword not in _NOT_OFFERED and option.help.group is not Group.HIDDEN
        }

    def describe(self) -> dict[str, object]:
        sections = {title: [each for each in wanted if each in self.options] for title, wanted in _SECTIONS.items()}
        last = [keyword for keyword in _BESIDE_THE_BUTTON if keyword in self.options]
        placed = {*last, *(keyword for keywords in sections.values() for keyword in keywords)}
        groups: dict[str, list[str]] = {group.value: [] for group in Group}
        for keyword, option in self.options.items():
            if keyword in placed:
                continue
            if option.help.group is Group.MAIN and keyword not in _ON_REQUEST:
                sections["Crews"].append(keyword)
            else:
                groups[option.help.group.value].append(keyword)
        return {
            "name": self.name,
            "title": self.title,
            "summary": self.summary,
            "fields": {keyword: describe_field(option) for keyword, option in self.options.items()},
            "sections": [[title, keywords] for title, keywords in sections.items() if keywords],
            "groups": [[title, keywords] for title, keywords in groups.items() if keywords],
            "last": last,
        }


def is_position(option: Option) -> bool:
    return option.help.placeholder == _POSITION


def describe_field(option: Option, label: str | None = None) -> dict[str, object]:
    return {
        "keyword": option.keyword,
        "flag": option.flag,
        "label": label or _LABELS.get(option.keyword, option.keyword.replace("_", " ").capitalize()),
        "help": option.help.text,
        "form": option.form.name.lower(),
        "is_position": is_position(option),
        "choices": option.choices,
        "is_required": option.is_required or option.form is Form.AREA,
        "is_on": option.default is True,
        "usual": option.usual,
        "pattern": option.help.placeholder,
        "unit": _UNITS.get(option.help.placeholder or ""),
    }


FORMS = {
    form.name: form
    for form in (
        JobForm("collect", "collect", "Collection routes", "Trucks, with dump trips"),
        JobForm("meters", "meters", "Meter routes", "Even days on foot"),
        JobForm(
            "collect-sectors",
            "sectors",
            "Collection sectors",
            "Territories and days",
            options_of(TruckSectorsRequest),
            {"job": "collect"},
        ),
        JobForm(
            "meters-sectors",
            "sectors",
            "Meter sectors",
            "Territories and cycles",
            options_of(ReaderSectorsRequest),
            {"job": "meters"},
        ),
        JobForm("cover", "cover", "One tour", "Every street, one crew"),
        JobForm("inspect", "inspect", "Inspection", "A repeating calendar"),
    )
}
