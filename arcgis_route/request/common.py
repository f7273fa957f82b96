"""The options that several street jobs have."""

from collections.abc import Mapping
from typing import Annotated

from pydantic import BeforeValidator, Field

from arcgis_route.base.errors import InputError
from arcgis_route.base.options import Form, Group, Help
from arcgis_route.base.values import Pairs, typed_duration
from arcgis_route.request.network import Corrections, Within
from arcgis_route.request.style import Style

MOST_ROUTES = 5000

CrewCount = Annotated[
    int | None,
    Field(ge=1, le=MOST_ROUTES),
    Help("Share the work among this many crews.", "N", usual="the fewest that fit"),
]
MostStops = Annotated[
    int | None, Field(ge=1, le=10_000_000), Help("The most points on one route.", "N", Group.WORK, usual="no limit")
]
Compactness = Annotated[
    float,
    Field(ge=0, le=100),
    Help("0 gives the shortest routes, however tangled; more gives rounder territories.", "X", Group.WORK),
]
OptionalServiceSpeed = Annotated[
    float | None,
    Field(ge=0.5, le=130),
    Help("Speed while serving, in km/h.", "KM/H", Group.WORK, usual="the street's"),
]
Parameters = Annotated[
    Pairs,
    Help(
        "A setting of a published --method, as in version=2.",
        "NAME=VALUE",
        Group.SEARCH,
        Form.TEXTS,
        python='It is a dict, as in {"version": 2}.',
    ),
]


def _conditions(value: object) -> tuple[str, ...]:
    """Read FIELD=VALUE, a list of such texts, or a dict with a value or a list of values for each field."""
    if isinstance(value, Mapping):
        value = [f"{field}={item}" for field, items in value.items() for item in _several(items)]
    conditions = []
    for text in _several(value):
        field, equals, wanted = str(text).partition("=")
        if not equals or not field.strip():
            raise ValueError("write a field and its value, as in PRIORITY=1")
        conditions.append(f"{field.strip()}={wanted.strip()}")
    return tuple(conditions)


def _several(value: object) -> list[object]:
    if not isinstance(value, list | tuple):
        return [value]
    return list(value)


def position_help(text: str, usual: str | None = None, group: Group = Group.MAIN) -> Help:
    return Help(text, "LAT,LON", group, Form.TEXT, usual, python="It is (latitude, longitude).")


def shift_help(usual_s: float, otherwise: str) -> Help:
    return Help(
        "The longest day, as in 7h30 or 450min. A bare number is hours.",
        "TIME",
        form=Form.DURATION,
        usual=f"{typed_duration(usual_s)}, or none {otherwise}",
        python="It may be a timedelta.",
    )


def method_help(published: str) -> Help:
    return Help(f"The default search, or a published method: {published}.", "NAME", Group.SEARCH, Form.TEXT)


class Request(Style):
    """What a user asks of a street job. Each command's request adds its own options."""

    within: Within = None
    from_plan: Annotated[
        object,
        Help(
            "Go on from the plan in this folder; if streets or work have changed, alter few routes.",
            "PLAN_DIR",
            Group.SEARCH,
            Form.PATH,
            python="It may be a Plan.",
        ),
    ] = None
    corrections: Corrections = None
    serve: Annotated[
        tuple[str, ...],
        BeforeValidator(_conditions),
        Help(
            "Only the streets with this value in this field have work, as in PRIORITY=1.",
            "FIELD=VALUE",
            Group.WORK,
            Form.TEXTS,
            usual="all streets",
            python='It may be a dict, as in {"BEAT": ["A", "B"]}.',
        ),
    ] = ()

    def refuse_from_plan(self, option: str) -> None:
        if self.from_plan is not None:
            raise InputError(f"--from cannot be used with {option}. Leave one of them out.")
