"""A job file's content as the options of its command."""

import difflib
import inspect
from collections.abc import Callable
from pathlib import Path
from typing import Any

from arcgis_route import InputError


def job_options(path: Path, commands: dict[str, Callable[..., None]]) -> tuple[str, dict[str, Any]]:
    """The command's name, and a value for each of its options."""
    from arcgis_route.inputs.job_file import IN_MEMORY, key_of, read_job

    given = read_job(path)
    name = given.pop("command" if "command" in given else "job", None)
    if not isinstance(name, str) or name not in commands:
        found = "names no command" if name is None else f"names the command {name}"
        raise InputError(
            f'{path} {found}. Begin it with command = "meters", or one of {", ".join(list(commands)[1:])}.'
        )
    parameters = inspect.signature(commands[name]).parameters
    if name == "sectors" and "crews" in given:
        given.setdefault("count", given.pop("crews"))
    for keyword, value in given.items():
        key = key_of(keyword)
        if keyword not in parameters or keyword in ("as_json", "debug"):
            close = difflib.get_close_matches(key, map(key_of, parameters), 1)
            remedy = f"Did you mean {close[0]}?" if close else f"`arcgis-route {name} --help` lists them."
            raise InputError(f"{path}: {name} has no option {key}. {remedy}")
        if value == IN_MEMORY:
            raise InputError(f"{path}: {key} was given in Python as an object. Save that as a file, and name it here.")
        if isinstance(parameters[keyword].default, bool) and not isinstance(value, bool):
            raise InputError(f"{path}: {key} must be true or false, with no quotes.")
    defaults = {keyword: each.default for keyword, each in parameters.items() if each.default is not each.empty}
    return name, defaults | {"out": path.with_name(f"{path.stem}-plan")} | given
