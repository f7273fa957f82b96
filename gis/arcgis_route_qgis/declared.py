"""The content of algorithms.json: the program's commands and options, as QGIS is to ask for them."""

from __future__ import annotations

import json
from enum import Enum
from pathlib import Path
from typing import NamedTuple


class Kind(str, Enum):
    """What a parameter asks for."""

    SWITCH = "switch"
    INTEGER = "integer"
    NUMBER = "number"
    CHOICE = "choice"
    CHOICES = "choices"  # any number of them
    TEXT = "text"
    TEXTS = "texts"  # one on each line
    FIELD = "field"  # of the layer in the parameter `parent`
    POINT = "point"
    POINT_LAYER = "point layer"  # each of whose points is given as a position
    EXTENT = "extent"
    STREETS = "streets"
    POLYGONS = "polygons"
    TABLE = "table"  # any layer, with shapes or without
    LAYERS = "layers"  # several, for one option
    FOLDER = "folder"
    NEW_FOLDER = "new folder"
    NEW_FILE = "new file"


class Parameter(NamedTuple):
    name: str  # as models and qgis_process know it
    kind: Kind
    flag: str  # on the command line; empty for an argument
    label: str
    help: str
    is_required: bool = False
    is_advanced: bool = False
    is_repeatable: bool = False  # other parameters may give the same flag
    is_on: bool = False  # a switch's default
    choices: tuple[str, ...] = ()
    parent: str = ""
    role: str = ""  # of a field that is given as ROLE=NAME


class Command(NamedTuple):
    name: str  # on the command line
    title: str
    summary: str
    is_job: bool
    parameters: tuple[Parameter, ...]


def write_commands(commands: list[Command]) -> str:
    rows = [{**each._asdict(), "parameters": [item._asdict() for item in each.parameters]} for each in commands]
    return json.dumps(rows, indent=1)


def read_commands(path: Path) -> list[Command]:
    commands = []
    for row in json.loads(path.read_bytes()):
        parameters = [
            {**item, "kind": Kind(item["kind"]), "choices": tuple(item["choices"])} for item in row["parameters"]
        ]
        commands.append(Command(**{**row, "parameters": tuple(Parameter(**item) for item in parameters)}))
    return commands
