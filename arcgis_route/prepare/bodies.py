"""What each type of truck holds besides its weight: its volume, and the compartments of a split body."""

from dataclasses import dataclass, field
from typing import NamedTuple

from arcgis_route.base.errors import InputError
from arcgis_route.base.wording import listing
from arcgis_route.inputs.compartments import EXAMPLE, Compartment
from arcgis_route.inputs.fields import plain
from arcgis_route.inputs.fleet_file import FleetFile
from arcgis_route.request.collect import TruckRequest
from arcgis_route.request.loads import ALL_STREAMS, USUAL_DENSITY


class Body(NamedTuple):
    """One type of truck. Volumes are in cubic metres, as the truck is built."""

    volume: float | None
    compaction: float
    compartments: tuple[Compartment, ...]  # empty only if the job has at most one stream

    def compartment(self, stream: str) -> Compartment | None:
        if not self.compartments:
            return Compartment(stream, None, None)
        return next((each for each in self.compartments if each.stream == stream), None)


@dataclass(frozen=True)
class Bodies:
    """The trucks' bodies, and what the user says of the waste. Each stream has one spelling throughout."""

    types: tuple[Body, ...] = ()  # one for each row of the fleet, or one for all trucks
    streams: tuple[str, ...] = ()
    shares: dict[str, float] = field(default_factory=dict)  # of the weight, where the points do not say
    densities: dict[str, float] = field(default_factory=dict)  # in kg/m3, by stream or for ALL_STREAMS

    @property
    def has_volume(self) -> bool:
        return any(body.volume or any(each.volume for each in body.compartments) for body in self.types)

    @property
    def is_split(self) -> bool:
        return any(body.compartments for body in self.types)

    def density(self, stream: str) -> float:
        return self.densities.get(stream) or self.densities.get(ALL_STREAMS, USUAL_DENSITY)

    def of_type(self, vehicle: int) -> Body:
        return self.types[vehicle if len(self.types) > 1 else 0]


def read_bodies(request: TruckRequest, fleet: FleetFile | None) -> Bodies:
    trucks = fleet.trucks if fleet else ()
    spellings: dict[str, str] = {}
    for name in [each.stream for truck in trucks for each in truck.compartments] or request.streams:
        spellings.setdefault(plain(name), name)
    if len(spellings) > 1:
        _refuse_single_bodies(fleet, list(spellings.values()))

    def spelt(figures: dict[str, float], option: str) -> dict[str, float]:
        for name in figures:
            if name != ALL_STREAMS and plain(name) not in spellings:
                known = f"The streams are {listing(spellings.values())}." if spellings else "Give one number alone."
                raise InputError(f"{option} names {listing([name])}, for which no truck has a compartment. {known}")
        return {spellings.get(plain(name), name): figure for name, figure in figures.items()}

    types = [
        Body(
            truck.volume,
            truck.compaction or request.compaction,
            tuple(each._replace(stream=spellings[plain(each.stream)]) for each in truck.compartments),
        )
        for truck in trucks
    ]
    return Bodies(
        types=tuple(types or [Body(request.volume, request.compaction, ())]),
        streams=tuple(spellings.values()),
        shares=spelt(request.streams, "--streams"),
        densities=spelt(request.density, "--density"),
    )


def _refuse_single_bodies(fleet: FleetFile | None, streams: list[str]) -> None:
    if fleet is None:
        raise InputError(f"--streams keeps {listing(streams)} apart, so give --fleet with compartments: {EXAMPLE}.")
    if rows := [str(fleet.rows[truck.name]) for truck in fleet.trucks if not truck.compartments]:
        raise InputError(
            f"{fleet.source}, row {listing(rows)}: no compartments, though {listing(streams)} are kept apart. "
            f"Say what the truck carries, as in {streams[0]} 100%."
        )
