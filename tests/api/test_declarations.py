"""Python, the command line and the docs agree with the options' declarations."""

import ast
import inspect
import re
from pathlib import Path
from typing import Literal, get_args, get_origin

import pytest
from typer.testing import CliRunner

import arcgis_route as ar
from arcgis_route.base.options import Group
from arcgis_route.request.commands import COMMANDS
from arcgis_route_cli.main import app
from tests.api.docstrings import OTHERS, declared, expected_args

FUNCTIONS = [*COMMANDS, "load_network"]
DOCS = Path(__file__).parents[2] / "docs"


@pytest.mark.parametrize("name", FUNCTIONS)
def test_a_function_takes_the_declared_options(name):
    options = declared(name)
    parameters = inspect.signature(getattr(ar, name)).parameters
    assert parameters.keys() - OTHERS.keys() == options.keys()
    for keyword, option in options.items():
        parameter = parameters[keyword]
        assert (parameter.default is parameter.empty) == option.is_required, keyword
        assert parameter.default in (parameter.empty, None, (), option.default), keyword
        kinds = [parameter.annotation, *get_args(parameter.annotation)]
        choices = [get_args(kind) for kind in kinds if get_origin(kind) is Literal]
        assert choices == ([option.choices] if option.choices else []), keyword


@pytest.mark.parametrize("name", FUNCTIONS)
def test_a_function_passes_each_option_on_under_its_own_name(name):
    tree = ast.parse(inspect.getsource(getattr(ar, name)))
    keywords = [node for node in ast.walk(tree) if isinstance(node, ast.keyword)]
    assert {node.arg for node in keywords if ast.unparse(node.value) == node.arg} == declared(name).keys()


@pytest.mark.parametrize("name", FUNCTIONS)
def test_a_docstring_says_what_the_declarations_say(name):
    function = getattr(ar, name)
    assert expected_args(function) in inspect.getdoc(function), f"It should have:\n{expected_args(function)}"


def public_callables():
    for name in ar.__all__:
        item = getattr(ar, name)
        if inspect.isfunction(item):
            yield item
        else:
            yield from (getattr(item, method) for method in PUBLIC_METHODS.get(name, ()))


PUBLIC_METHODS = {"Plan": ("check", "save", "map", "directions", "export"), "StreetNetwork": ("to_networkx",)}


@pytest.mark.parametrize("function", list(public_callables()))
def test_help_explains_every_parameter(function):
    explained = set(re.findall(r"(?m)^    (\w+): \S", inspect.getdoc(function)))
    assert inspect.signature(function).parameters.keys() - {"self"} <= explained


@pytest.mark.parametrize("name", COMMANDS)
def test_every_option_is_in_the_commands_help_and_in_the_docs(name):
    shown = " ".join(CliRunner().invoke(app, [name, "--help"]).stdout.split())
    docs = "".join(path.read_text("utf-8") for path in DOCS.glob("*.md"))
    for keyword, option in COMMANDS[name].options.items():
        if option.help.group is not Group.HIDDEN and keyword != "area":
            assert option.flag in shown
            assert option.flag in docs or option.flag.replace("--", "--no-") in docs
