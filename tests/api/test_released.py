"""What a program written against a release relies on. released.json only ever grows."""

import inspect
import json
from functools import reduce
from pathlib import Path

import pytest
import typer
from typer.testing import CliRunner

import arcgis_route as ar
from arcgis_route_cli.main import app

RELEASED = json.loads(Path(__file__).with_name("released.json").read_text("utf-8"))


def spelt(parameter):
    text = str(parameter.replace(annotation=parameter.empty))
    return f"{text} positional" if parameter.kind is parameter.POSITIONAL_OR_KEYWORD else text


def flags_of(name):
    flags = {}
    for parameter in typer.main.get_command(app).commands[name].params:
        spellings = [*parameter.opts, *parameter.secondary_opts]
        if parameter.param_type_name == "argument":
            kind = "argument"
            spellings = [parameter.name]
        elif parameter.is_flag:
            kind = "switch"
        else:
            kind = "repeatable" if parameter.multiple else "value"
        flags |= dict.fromkeys(spellings, f"{kind} required" if parameter.required else kind)
    return flags


def test_every_released_name_is_public():
    assert set(RELEASED["names"]) <= set(ar.__all__)
    assert all(getattr(ar, name) for name in ar.__all__)


@pytest.mark.parametrize("name", RELEASED["signatures"])
def test_a_released_call_still_fits(name):
    parameters = inspect.signature(reduce(getattr, name.split("."), ar)).parameters.values()
    now = [spelt(parameter) for parameter in parameters]
    before = [text for text in RELEASED["signatures"][name] if not text.startswith("**")]
    assert set(before) <= {*now, *(text.removesuffix("=None") for text in now)}  # what was required may be optional
    positional = [text for text in before if text.endswith("positional")]
    assert now[: len(positional)] == positional
    assert [text for text in now if text not in before and "=" not in text and not text.startswith("**")] == []


def test_sectors_takes_what_it_took_by_loose_keywords():
    loose = {text.partition("=")[0].split()[0] for job in ("meters", "collect") for text in RELEASED["signatures"][job]}
    refused = {"current", "keep_current", "parameters"}
    assert loose - refused - {"crews"} <= inspect.signature(ar.sectors).parameters.keys()


@pytest.mark.parametrize("name", RELEASED["commands"])
def test_a_released_command_line_still_fits(name):
    before = RELEASED["commands"][name]
    now = flags_of(name)
    assert all(now.get(flag) in (kind, kind.removesuffix(" required")) for flag, kind in before.items())
    assert [flag for flag, kind in now.items() if flag not in before and kind.endswith("required")] == []
    for flag in before.keys() & RELEASED["choices"].keys():
        for choice in RELEASED["choices"][flag]:
            complaint = CliRunner().invoke(app, [name, flag, choice, "--seed", "x", "--track-points", "x"]).stderr
            assert f"'{flag}'" not in complaint
        assert f"'{flag}'" in CliRunner().invoke(app, [name, flag, "never-a-choice"]).stderr
