"""The library's declared options as flags. Defaults and validation stay in the library: None leaves them to it."""

import inspect
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Literal, TypeVar

import typer
from typer.core import TyperCommand

from arcgis_route.base.options import Form, Group
from arcgis_route.request.catalogue import Option

if TYPE_CHECKING:
    from typer._click import Context, HelpFormatter

Function = TypeVar("Function", bound=Callable[..., None])

Json = Annotated[bool, typer.Option("--json", help="Print the result as JSON.")]
Debug = Annotated[bool, typer.Option("--debug", help="Show a traceback with an error.")]

_ARGUMENTS = "Arguments"
_TYPES: dict[Form, object] = {
    Form.SWITCH: bool | None,
    Form.INTEGER: int | None,
    Form.NUMBER: float | None,
    Form.TEXT: str | None,
    Form.TEXTS: list[str] | None,
    Form.DURATION: str | None,
    Form.PATH: Path | None,
    Form.AREA: str | None,
}


class GroupedHelp(TyperCommand):
    """Plain help under headings. Typer's own panels take twice as long to appear, and wrap badly."""

    def format_options(self, ctx: "Context", formatter: "HelpFormatter") -> None:
        sections: dict[str, list[tuple[str, str]]] = {_ARGUMENTS: []} | {group.value: [] for group in Group}
        for parameter in self.get_params(ctx):
            record = parameter.get_help_record(ctx)
            if not record:
                continue
            if parameter.param_type_name == "argument":
                sections[_ARGUMENTS].append(record)
            else:
                sections[getattr(parameter, "rich_help_panel", None) or Group.MAIN.value].append(record)
        for heading, records in sections.items():
            if records:
                with formatter.section(heading):
                    formatter.write_dl(records)


def taking(options: Iterable[Option]) -> Callable[[Function], Function]:
    """Show Typer these options in place of a command's last parameter, `**given`."""

    def extend(command: Function) -> Function:
        own = list(inspect.signature(command).parameters.values())[:-1]
        positional = [parameter for parameter in own if parameter.kind is not parameter.KEYWORD_ONLY]
        declared = [_parameter(option) for option in options]
        vars(command)["__signature__"] = inspect.Signature([*positional, *declared, *own[len(positional) :]])
        command.__annotations__ |= {parameter.name: parameter.annotation for parameter in declared}
        return command

    return extend


def _parameter(option: Option) -> inspect.Parameter:
    kind = Literal[option.choices] | None if option.form is Form.CHOICE else _TYPES[option.form]
    if option.form is Form.AREA:
        usage = typer.Argument(help=_help(option), metavar=option.help.placeholder, show_default=False)
    else:
        usage = typer.Option(
            *_flags(option),
            help=_help(option),
            metavar=option.help.placeholder,
            rich_help_panel=option.help.group.value,
            hidden=option.help.group is Group.HIDDEN,
            show_default=False,
        )
    default = inspect.Parameter.empty if option.is_required else None
    return inspect.Parameter(
        option.keyword, inspect.Parameter.KEYWORD_ONLY, default=default, annotation=Annotated[kind, usage]
    )


def _flags(option: Option) -> list[str]:
    if option.form is Form.SWITCH and option.default:
        return [f"{option.flag}/--no-{option.flag.removeprefix('--')}"]
    if option.help.other_flag:
        return [option.flag, option.help.other_flag]
    return [option.flag]


def _help(option: Option) -> str:
    sentences = [option.help.text]
    if option.form is Form.TEXTS:
        sentences.append("Repeatable.")
    if option.usual:
        sentences.append(f"Default: {option.usual}.")
    return " ".join(sentences)
