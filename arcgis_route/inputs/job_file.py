"""Job files: a command and its options, as TOML. In memory the keys are keywords, and paths are absolute."""

import os
import re
import tomllib
from collections.abc import Mapping
from datetime import date, timedelta
from pathlib import Path
from typing import Any

import numpy as np
import pyproj
import tomli_w

from arcgis_route.base.errors import InputError
from arcgis_route.base.options import FLAGS, flag
from arcgis_route.inputs.file_names import names_a_file
from arcgis_route.inputs.limits import LARGEST_JOB_FILE, check_size
from arcgis_route.inputs.text_file import read_text

JOB_FORMAT = 1
IN_MEMORY = "(an object in Python; name a file here)"
_PATHS = "area", "out", "within", "points", "fleet", "polygons", "from_plan", "cache_dir"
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


def key_of(keyword: str) -> str:
    return flag(keyword).removeprefix("--")


def read_job(path: Path) -> dict[str, Any]:
    if not path.is_file():
        raise InputError(f"There is no file {path}. Check the name and the folder.")
    check_size(path, LARGEST_JOB_FILE, "a job file")
    text = re.sub(r"\r\n?", "\n", read_text(path, None)[0])
    try:
        table = tomllib.loads(text)
    except (tomllib.TOMLDecodeError, RecursionError, ValueError) as error:
        hint = next(remedy for pattern, remedy in _REMEDIES.items() if re.search(pattern, text))
        raise InputError(f"{path} is not valid TOML: {error}. {hint}.") from error
    if (found := table.pop("format_version", JOB_FORMAT)) != JOB_FORMAT:
        raise InputError(
            f"{path} has format version {found}, and this arcgis-route reads version {JOB_FORMAT}. "
            "Upgrade arcgis-route."
        )
    keywords, options = {key_of(keyword): keyword for keyword in FLAGS}, {}
    for key, value in table.items():
        keyword = keywords.get(key.lower(), key.lower().strip("-").replace("-", "_"))
        if keyword in options:
            raise InputError(f"{path} gives {key_of(keyword)} twice. Remove one.")
        options[keyword] = _located(path, keyword, value) if keyword in _PATHS else value
    return options


def _located(path: Path, keyword: str, value: Any) -> Any:
    if not isinstance(value, str) or not value.strip() or "\0" in value:
        raise InputError(f'{path}: {key_of(keyword)} must be a name in quotes, as in {key_of(keyword)} = "data/name".')
    if value == IN_MEMORY or (keyword == "area" and not names_a_file(value, path.parent)):
        return value
    return _absolute(path.parent / os.path.expanduser(value.replace("\\", "/")))  # noqa: PTH111


def _absolute(path: Any) -> Path:
    return Path(os.path.realpath(os.path.expanduser(path)))  # noqa: PTH111


def as_options(given: Mapping[str, Any]) -> dict[str, Any]:
    """Keywords as they were given, in the form that `read_job` returns."""
    options = {}
    for keyword, value in given.items():
        is_name = isinstance(value, os.PathLike) or (
            isinstance(value, str) and (keyword != "area" or names_a_file(value))
        )
        if value is not None:
            options[keyword] = _absolute(value) if keyword in _PATHS and is_name else _plain(value)
    return options


def _plain(value: Any) -> Any:
    if isinstance(value, np.generic | np.ndarray):
        return value.tolist()
    if isinstance(value, list | tuple):
        return [_plain(item) for item in value]
    if isinstance(value, dict):
        return {
            "*" if key is None else str(key): "none" if item is None else _plain(item) for key, item in value.items()
        }
    if isinstance(value, timedelta):
        return f"{value.total_seconds():f}s"
    if isinstance(value, pyproj.CRS | date):
        return str(value)
    return value if isinstance(value, str | int | float) else IN_MEMORY


def write_job(path: Path, options: dict[str, Any], folder: Path) -> None:
    """For a plan that will be in `folder`."""
    table = {key_of(key): _shown(v, _absolute(folder)) if isinstance(v, Path) else v for key, v in options.items()}
    text = tomli_w.dumps({"format_version": JOB_FORMAT, **table, "out": "."})
    path.write_text(_HEADING + _TIMED * ("time_limit" in options) + text, "utf-8", "replace", newline="\n")


def _shown(path: Path, folder: Path) -> str:
    for steps, parent in enumerate([folder, *folder.parents[:-1]][: _MOST_STEPS_UP + 1]):
        if path.is_relative_to(parent):
            return Path(*[".."] * steps, path.relative_to(parent)).as_posix()
    return path.as_posix()
