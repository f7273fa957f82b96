"""The declarations as plain data, from which a front end builds its flags, forms or documentation."""

import inspect
from collections.abc import Mapping
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Literal, get_args, get_origin

from pydantic.fields import FieldInfo

from arcgis_route.base.options import Form, Help, Options, flag
from arcgis_route.base.values import typed_duration

_FORM_OF_TYPE = {bool: Form.SWITCH, int: Form.INTEGER, float: Form.NUMBER, str: Form.TEXT}


@dataclass(frozen=True)
class Option:
    keyword: str
    help: Help
    form: Form
    choices: tuple[str, ...]
    is_required: bool
    default: object  # None where there is none to speak of
    usual: str | None  # the default, in words

    @property
    def flag(self) -> str:
        return flag(self.keyword)


def options_of(*declarations: type[Options]) -> dict[str, Option]:
    """The options of these classes by keyword, each class's own before those that it inherits."""
    options: dict[str, Option] = {}
    for declaration in declarations:
        for owner in declaration.__mro__:
            for keyword in inspect.get_annotations(owner):
                if keyword in declaration.model_fields and keyword not in options:
                    options[keyword] = _option(keyword, declaration.model_fields[keyword])
    return options


def options_of_any(variants: Mapping[str, type[Options]]) -> dict[str, Option]:
    """The options of a command that has several requests, each under the name by which users know it."""
    by_variant = {name: options_of(declaration) for name, declaration in variants.items()}
    merged: dict[str, Option] = {}
    for options in by_variant.values():
        for keyword, option in options.items():
            usual = {name: own[keyword].usual for name, own in by_variant.items() if keyword in own}
            if len(usual) < len(variants):
                option = replace(option, is_required=False)
            if len(set(usual.values())) > 1:
                option = replace(option, usual="; ".join(f"for {name}, {words}" for name, words in usual.items()))
            merged.setdefault(keyword, option)
    return merged


def _option(keyword: str, field: FieldInfo) -> Option:
    help = next(item for item in field.metadata if isinstance(item, Help))
    kind = _without_none(field.annotation)
    choices = get_args(kind) if get_origin(kind) is Literal else ()
    if help.form:
        form = help.form
    elif choices:
        form = Form.CHOICE
    else:
        form = _FORM_OF_TYPE[kind]  # type: ignore[index]
    default = field.default if isinstance(field.default, str | int | float | Path) else None
    return Option(keyword, help, form, choices, field.is_required(), default, help.usual or _in_words(default, form))


def _without_none(annotation: object) -> object:
    members = get_args(annotation)
    return members[0] if type(None) in members else annotation


def _in_words(default: object, form: Form) -> str | None:
    if default is None or default is False:
        return None
    if default is True:
        return "on"
    if form is Form.DURATION and isinstance(default, int | float):
        return typed_duration(default)
    return str(default)
