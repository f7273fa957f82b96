"""A form as it was filled in, and how its texts become a job's options or come from a job file."""

import re
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any

from pydantic import BaseModel

from arcgis_route.api.saved import job_options, names_a_file
from arcgis_route.base.errors import InputError
from arcgis_route.base.options import Form
from arcgis_route.request.catalogue import Option
from arcgis_route.request.commands import COMMANDS
from arcgis_route.request.today import NAME_OR_FILE, names_a_layer
from arcgis_route_planner.failures import FieldError, FormError
from arcgis_route_planner.folder import Folder
from arcgis_route_planner.forms import FORMS, JobForm, is_position

Value = str | bool | list[str]

_FLAG = re.compile(r"--[a-z][a-z-]*")
_NEXT_COMPLAINT = re.compile(r"(?<=[.?]) (?=--[a-z-]+(?: \S+)?: )")  # one error may have several, each on an option


class Draft(BaseModel):
    form: str
    name: str = ""  # of the plan to be
    values: dict[str, Value] = {}
    job_file: str | None = None  # that the values came from. Its own inputs may lie outside the folder.

    @property
    def job_form(self) -> JobForm:
        if self.form not in FORMS:
            raise InputError(f"There is no job {self.form}. Choose one of {', '.join(FORMS)}.")
        return FORMS[self.form]

    def options(self, folder: Folder) -> dict[str, object]:
        """The options by keyword. The library judges them; here only the paths are held to the folder."""
        options: dict[str, object] = dict(self.job_form.fixed)
        for keyword, value in self.values.items():
            if keyword not in self.job_form.options:
                raise InputError(f"{self.job_form.title} has no option {keyword} in the planner.")
            try:
                options[keyword] = self._option(self.job_form.options[keyword], value, folder)
            except InputError as error:
                raise FieldError(keyword, str(error)) from error
        return {keyword: value for keyword, value in options.items() if value not in ("", [])}

    def beside_fields(self, error: Exception, message: str) -> dict[str, str]:
        """The parts of an error's message, by the keyword of the field that each is about."""
        if isinstance(error, FormError):
            return error.fields
        if not isinstance(error, InputError) or self.form not in FORMS:
            return {}
        parts = {self._field_of(part): part for part in _NEXT_COMPLAINT.split(message)}
        return {keyword: part for keyword, part in parts.items() if keyword}

    def _field_of(self, message: str) -> str | None:
        """The option or the file that a message names first."""
        options = self.job_form.options
        keyword_of_flag = {option.flag: keyword for keyword, option in options.items()}
        named = [(found.start(), keyword_of_flag.get(found[0])) for found in _FLAG.finditer(message)]
        for keyword, value in self.values.items():
            is_file = keyword in options and (options[keyword].form in (Form.PATH, Form.AREA) or names_a_layer(value))
            if is_file and value and Path(str(value)).name in message:
                named.append((message.index(Path(str(value)).name), keyword))
        return min(((start, keyword) for start, keyword in named if keyword), default=(0, None))[1]

    def _option(self, option: Option, value: Value, folder: Folder) -> object:
        if option.keyword in NAME_OR_FILE:
            value = str(value).strip()
        if option.form in (Form.PATH, Form.AREA) or (option.keyword in NAME_OR_FILE and names_a_layer(value)):
            return self._place(option, str(value).strip(), folder)
        return _typed(option, value)

    def _place(self, option: Option, text: str, folder: Folder) -> str | Path:
        """A file, or for the area also a place's name."""
        if not text:
            return text
        if self.job_file and Path(text) == job_options(folder.path(self.job_file)).get(option.keyword):
            return Path(text)
        # The library would look for a place's name in the current folder first, so it must name nothing there either.
        if option.form is Form.AREA and not names_a_file(text, folder.root) and not names_a_file(text):
            return text
        return folder.path(text)


def typed_options(declared: Mapping[str, Option], values: Mapping[str, Value]) -> dict[str, Any]:
    """The options of a small form that names no files."""
    if unknown := values.keys() - declared.keys():
        raise InputError(f"There is no option {min(unknown)} here.")
    return {keyword: _typed(declared[keyword], value) or None for keyword, value in values.items()}


def _typed(option: Option, value: Value) -> object:
    """A field's value as a job file would have it. A number that cannot be read is left for the library to refuse."""
    if isinstance(value, list):
        return [text.strip() for text in value if text.strip()]
    if isinstance(value, bool):
        return value
    if option.form in (Form.INTEGER, Form.NUMBER):
        for kind in (int, float):
            with suppress(ValueError):
                return kind(value)
    return value.strip()


def draft_of(folder: Folder, job_file: str) -> Draft:
    """The form as a job file would fill it in."""
    given = job_options(folder.path(job_file))
    command = str(given["command"]).lower()
    if command not in COMMANDS:
        raise InputError(f'{job_file} is no job file. Such a file begins with a line like command = "meters".')
    given = COMMANDS[command].with_main_keywords(given)
    if command == "sectors":
        is_for_trucks = "depot" in given or "sites" in given
        command = f"{given.get('job', 'collect' if is_for_trucks else 'meters')}-sectors"
    draft = Draft(form=command, job_file=job_file)
    for keyword, option in draft.job_form.options.items():
        if keyword in given and (given[keyword] != option.default or keyword in ("travel", "driving_side")):
            draft.values[keyword] = _as_typed(option, given[keyword], folder)
    return draft


def _as_typed(option: Option, value: object, folder: Folder) -> Value:
    if isinstance(value, bool):
        return value
    if isinstance(value, Path):
        return folder.name_of(value) if folder.holds(value) else str(value)
    if isinstance(value, Mapping):
        value = [f"{key}={item}" for key, items in value.items() for item in _several(items)]
    items = _several(value)
    if is_position(option) and items and isinstance(items[0], int | float):
        items = [items]
    texts = [",".join(map(str, _several(item))) for item in items]
    return texts if option.form is Form.TEXTS else ",".join(texts)


def _several(value: object) -> list[object]:
    return value if isinstance(value, list) else [value]
