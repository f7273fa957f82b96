"""Job files: a command and its options, as TOML. In memory the keys are keywords, and paths are absolute."""

import os
import re
import tomllib
from collections.abc import Mapping
from datetime import date, time, timedelta
from pathlib import Path

import numpy as np
import pyproj
import tomli_w

from arcgis_route.base.errors import InputError
from arcgis_route.base.options import FLAGS, Form
from arcgis_route.inputs.file_names import names_a_file
from arcgis_route.inputs.limits import LARGEST_JOB_FILE, check_size
from arcgis_route.inputs.text_file import read_text
from arcgis_route.request.commands import COMMANDS, Command, key_of
from arcgis_route.request.today import NAME_OR_FILE, names_a_layer

JOB_FORMAT = 1
IN_MEMORY = "(an object in Python; name a file here)"
THIS_PLAN = Path()  # as the value of `from_plan`: the folder that holds the job file, wherever that is saved
_FORMS = {keyword: option.form for command in COMMANDS.values() for keyword, option in command.options.items()}
_HEADING = "# Repeat this plan with: arcgis-route run job.toml\n# Paths are relative to this file.\n"
_TIMED = "# With a time-limit the routes can differ from run to run.\n"
_MOST_STEPS_UP = 2  # an input any farther from the plan is unlikely to move with it
_REMEDIES = {
    r'= *"[^"\n]*\\': "Write Windows paths with / or in 'single quotes'",
    r"=\s*[\u2018\u201c\u201e]": "Replace the curly quotation marks with straight ones",
    r"\xa0": "It has no-break spaces, as text from a web page does: type them again",
    r"(?m)^\s*[\w-]+\s*=\s*(True|False|yes|no)\s*$": "Write true or false, in small letters",
    "": 'Write each line as key = "value"',
}


def read_command(path: Path) -> tuple[Command, dict[str, object]]:
    """A job file's command, and the options that it gives, each of which that command has."""
    given = read_job(path)
    name = given.pop("command" if "command" in given else "job", None)
    if not isinstance(name, str) or name.lower() not in COMMANDS:
        found = "names no command" if name is None else f"names the command {name}"
        first, *others = COMMANDS
        raise InputError(f'{path} {found}. Begin it with command = "{first}", or one of {", ".join(others)}.')
    command = COMMANDS[name.lower()]
    given = command.with_main_keywords(given)
    command.refuse_unknown(given, f"{path}: ")
    for keyword, value in given.items():
        key = key_of(keyword)
        if value == IN_MEMORY:
            raise InputError(f"{path}: {key} was given in Python as an object. Save that as a file, and name it here.")
        if command.options[keyword].form is Form.SWITCH and not isinstance(value, bool):
            raise InputError(f"{path}: {key} must be true or false, with no quotes.")
    return command, given


def read_job(path: Path) -> dict[str, object]:
    """A job file's content, by keyword."""
    table = _read_toml(path)
    version = table.pop("format_version", JOB_FORMAT)
    if version != JOB_FORMAT:
        raise InputError(
            f"{path} has format version {version}, and this arcgis-route reads version {JOB_FORMAT}. "
            "Upgrade arcgis-route."
        )
    special_keywords = {key_of(keyword): keyword for keyword in FLAGS}
    options = {}
    for key, value in table.items():
        keyword = special_keywords.get(key.lower(), key.lower().strip("-").replace("-", "_"))
        if keyword in options:
            raise InputError(f"{path} gives {key_of(keyword)} twice. Remove one.")
        options[keyword] = _located(path, keyword, value) if _may_be_a_path(keyword, value) else value
    return options


def _may_be_a_path(keyword: str, value: object) -> bool:
    return names_a_layer(value) if keyword in NAME_OR_FILE else _FORMS.get(keyword) in (Form.PATH, Form.AREA)


def _read_toml(path: Path) -> dict[str, object]:
    if not path.is_file():
        raise InputError(f"There is no file {path}. Check the name and the folder.")
    check_size(path, LARGEST_JOB_FILE, "a job file")
    text = re.sub(r"\r\n?", "\n", read_text(path, None)[0])
    try:
        return tomllib.loads(text)
    except (tomllib.TOMLDecodeError, RecursionError, ValueError) as error:
        hint = next(remedy for pattern, remedy in _REMEDIES.items() if re.search(pattern, text))
        raise InputError(f"{path} is not valid TOML: {error}. {hint}.") from error


def _located(path: Path, keyword: str, value: object) -> str | Path:
    """A file that the job file at `path` names, as an absolute path. A place name stays as it is."""
    if not isinstance(value, str) or not value.strip() or "\0" in value:
        raise InputError(f'{path}: {key_of(keyword)} must be a name in quotes, as in {key_of(keyword)} = "data/name".')
    is_place_name = _FORMS[keyword] is Form.AREA and not names_a_file(value, path.parent)
    if value == IN_MEMORY or is_place_name:
        return value
    return _absolute(path.parent / os.path.expanduser(value.replace("\\", "/")))  # noqa: PTH111


def _absolute(path: str | os.PathLike[str]) -> Path:
    return Path(os.path.realpath(os.path.expanduser(path)))  # noqa: PTH111


def as_options(given: Mapping[str, object]) -> dict[str, object]:
    """Keywords as they were given, in the form that `read_job` returns."""
    return {keyword: _as_option(keyword, value) for keyword, value in given.items() if value is not None}


def _as_option(keyword: str, value: object) -> object:
    form = _FORMS.get(keyword)
    if form is Form.AREA and isinstance(value, str) and not names_a_file(value):
        return value
    if _may_be_a_path(keyword, value) and isinstance(value, str | os.PathLike):
        return _absolute(value)
    return _plain(value)


def _plain(value: object) -> object:
    """The value in the types that TOML has."""
    if isinstance(value, np.generic | np.ndarray):
        return value.tolist()
    if isinstance(value, list | tuple):
        return [_plain(item) for item in value]
    if isinstance(value, dict):
        keys = ["*" if key is None else str(key) for key in value]
        items = ["none" if item is None else _plain(item) for item in value.values()]
        return dict(zip(keys, items, strict=True))
    if isinstance(value, timedelta):
        return f"{value.total_seconds():f}s"
    if isinstance(value, pyproj.CRS | date | time):
        return str(value)
    return value if isinstance(value, str | int | float) else IN_MEMORY


def write_job(path: Path, options: Mapping[str, object], folder: Path) -> None:
    """Write the job file of a plan that will be in `folder`."""
    table: dict[str, object] = {"format_version": JOB_FORMAT}
    for keyword, value in options.items():
        table[key_of(keyword)] = _relative(value, _absolute(folder)) if isinstance(value, Path) else value
    table["out"] = "."
    heading = _HEADING + _TIMED if "time_limit" in options else _HEADING
    path.write_text(heading + tomli_w.dumps(table), "utf-8", "replace", newline="\n")


def _relative(path: Path, folder: Path) -> str:
    for steps, parent in enumerate([folder, *folder.parents[:-1]][: _MOST_STEPS_UP + 1]):
        if path.is_relative_to(parent):
            return Path(*[".."] * steps, path.relative_to(parent)).as_posix()
    return path.as_posix()
