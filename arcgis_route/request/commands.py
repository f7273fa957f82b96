"""The commands that plan routes, and how the loose options of a front end become their typed requests."""

import difflib
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import TypeVar

from arcgis_route.base.errors import InputError
from arcgis_route.base.options import Options, flag
from arcgis_route.request.catalogue import Option, options_of, options_of_any
from arcgis_route.request.collect import CollectRequest
from arcgis_route.request.common import Request
from arcgis_route.request.cover import CoverRequest
from arcgis_route.request.effort import Effort
from arcgis_route.request.inspect import InspectRequest
from arcgis_route.request.layer import LayerOptions
from arcgis_route.request.meters import MetersRequest
from arcgis_route.request.network import Extent, NetworkRequest, Source
from arcgis_route.request.output import PlanOutput
from arcgis_route.request.sectors import ReaderSectorsRequest, TruckSectorsRequest, sectors_request
from arcgis_route.request.travel import Travel

Declaration = TypeVar("Declaration", bound=Options)
NETWORK_DECLARATIONS = Source, Travel, LayerOptions


@dataclass(frozen=True)
class Order:
    """All that one run of a command is told."""

    request: Request
    network: NetworkRequest
    effort: Effort
    output: PlanOutput

    @property
    def folder(self) -> Path:
        assert self.output.out
        return self.output.out


@dataclass(frozen=True)
class Command:
    name: str
    summary: str
    make_request: Callable[..., Request]
    own_options: Mapping[str, Option]

    @cached_property
    def options(self) -> dict[str, Option]:
        """Its own options, and then those that every command has."""
        return {**self.own_options, **options_of(PlanOutput, Effort, *NETWORK_DECLARATIONS)}

    def with_main_keywords(self, given: Mapping[str, object]) -> dict[str, object]:
        """An option that has two names may be given by either. If both are given, the main one holds."""
        main = {option.help.other_flag: keyword for keyword, option in self.options.items() if option.help.other_flag}
        by_other_name = {main[flag(keyword)]: value for keyword, value in given.items() if flag(keyword) in main}
        return by_other_name | {keyword: value for keyword, value in given.items() if flag(keyword) not in main}

    def refuse_unknown(self, keywords: Iterable[str], where: str = "") -> None:
        """`where` goes before the message, to name a file."""
        keys = [key_of(keyword) for keyword in self.options]
        for keyword in keywords:
            if keyword not in self.options:
                close = difflib.get_close_matches(key_of(keyword), keys, 1)
                remedy = f"Did you mean {close[0]}?" if close else f"`arcgis-route {self.name} --help` lists them."
                raise InputError(f"{where}{self.name} has no option {key_of(keyword)}. {remedy}")

    def order(self, given: Mapping[str, object]) -> Order:
        """Validate the options of a command line, a job file or a form. From here on they are typed."""
        given = self.with_main_keywords(given)
        self.refuse_unknown(given)
        return Order(
            request=self.make_request(**{keyword: given.get(keyword) for keyword in self.own_options}),
            network=network_request(given),
            effort=declared_in(Effort, given),
            output=declared_in(PlanOutput, given),
        )


def key_of(keyword: str) -> str:
    """A keyword as a job file spells it."""
    return flag(keyword).removeprefix("--")


def declared_in(declaration: type[Declaration], given: Mapping[str, object]) -> Declaration:
    """Validate those of a front end's options that one class declares."""
    return declaration(**{keyword: given.get(keyword) for keyword in declaration.model_fields})


def network_request(given: Mapping[str, object]) -> NetworkRequest:
    return NetworkRequest(
        source=declared_in(Source, given),
        travel=declared_in(Travel, given),
        layer=declared_in(LayerOptions, given),
        extent=declared_in(Extent, given),
    )


COMMANDS = {
    command.name: command
    for command in (
        Command(
            "meters", "Open walking routes of even length, for meter readers.", MetersRequest, options_of(MetersRequest)
        ),
        Command(
            "collect",
            "Truck routes from a depot and back, with dump trips and a choice of trucks.",
            CollectRequest,
            options_of(CollectRequest),
        ),
        Command(
            "sectors",
            "Connected territories of even work, each with its polygon and its route.",
            sectors_request,
            options_of_any({"collect": TruckSectorsRequest, "meters": ReaderSectorsRequest}),
        ),
        Command(
            "cover",
            "One tour over every street, with a proof of how good it is.",
            CoverRequest,
            options_of(CoverRequest),
        ),
        Command(
            "inspect",
            "A repeating calendar in which no street waits too long.",
            InspectRequest,
            options_of(InspectRequest),
        ),
    )
}
