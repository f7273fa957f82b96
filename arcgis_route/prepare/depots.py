"""The depots and dumps of a job for trucks, from its options, its file of sites and its fleet."""

from collections.abc import Iterator

from pydantic import TypeAdapter, ValidationError

from arcgis_route.base.errors import InputError
from arcgis_route.base.values import Position
from arcgis_route.base.wording import listing
from arcgis_route.inputs.fields import plain
from arcgis_route.inputs.fleet_file import FleetFile, Truck
from arcgis_route.prepare.site_file import SiteFile, read_sites
from arcgis_route.prepare.spec import Base, Site, Sites
from arcgis_route.request.collect import TruckRequest


def truck_sites(request: TruckRequest, fleet: FleetFile | None, streams: tuple[str, ...]) -> Sites:
    """Read the file of sites, and give each type of truck its depot. With no fleet there is a type for each depot."""
    file = SiteFile("", (), (), ()) if request.sites is None else read_sites(request.sites, request.encoding)
    depots = [*([Site(request.depot, "--depot")] if request.depot else []), *file.depots]
    if not depots:
        raise InputError(f"{file.source} has no depot. Add a row whose kind is depot, or give --depot.")
    dumps = [*(Site(position, "--dump") for position in dict.fromkeys(request.dump)), *file.dumps]
    end = Site.given(request.end, "--end")
    notes = list(file.notes)
    if fleet is None:
        bases = [Base(depot, end or depot) for depot in depots]
    else:
        finder = _Finder(fleet, depots, dumps, has_file=request.sites is not None)
        bases = [finder.base(truck, end) for truck in fleet.trucks]
        notes += finder.notes(bases)
    if "unload_time" in request.model_fields_set and not dumps:
        raise InputError(f"--unload-time is the time at a dump, and {file.source} has none. Add one, or give --dump.")
    if request.start_time is None and any(site.hours for site in (*depots, *dumps)):
        notes.append(f"The hours in {file.source} are not kept, since the plan has no clock. Give --start-time.")
    if not streams and any(dump.streams for dump in dumps):
        notes.append(f"The streams in {file.source} are not used. Name the waste by --streams, or give compartments.")
    main = bases[0]
    return Sites(
        start=main.start,
        returns=True,
        end=None if main.end == main.start else main.end,
        dumps=_taking(dumps, streams),
        bases=tuple(bases),
        notes=tuple(notes),
    )


def _taking(dumps: list[Site], streams: tuple[str, ...]) -> tuple[Site, ...]:
    """The dumps that take any of the streams, each with just those of them that it takes, as the fleet spells them."""
    if not streams:
        return tuple(dump._replace(streams=()) for dump in dumps)
    taking = []
    for dump in dumps:
        own = tuple(stream for stream in streams if not dump.streams or plain(stream) in map(plain, dump.streams))
        if own:
            taking.append(dump._replace(streams=own))
    for stream in streams:
        if dumps and not any(stream in dump.streams for dump in taking):
            rows = "; ".join(f"{dump.option} takes {listing(dump.streams)}" for dump in dumps)
            raise InputError(f"No dump takes {listing([stream])}: {rows}. Add the stream to one, or mend its spelling.")
    return tuple(taking)


class _Finder:
    """Finds the sites that a fleet's rows name."""

    def __init__(self, fleet: FleetFile, depots: list[Site], dumps: list[Site], has_file: bool) -> None:
        self._fleet = fleet
        self._depots = depots
        self._dumps = dumps
        self._has_file = has_file
        self._ignored: list[str] = []

    def base(self, truck: Truck, usual_end: Site | None) -> Base:
        start = self._site(truck, "depot", truck.depot, self._depots)
        if start is None and len(self._depots) > 1:
            raise InputError(
                f"{self._row(truck)}: {listing([truck.name])} has no depot, and there are "
                f"{len(self._depots)}. Write one of {_names(self._depots)} in a column depot. "
                "A type that is kept at two depots needs a row for each."
            )
        start = start or self._depots[0]
        return Base(start, self._site(truck, "end", truck.end, [*self._depots, *self._dumps]) or usual_end or start)

    def notes(self, bases: list[Base]) -> Iterator[str]:
        if self._ignored:
            yield (
                f"{self._fleet.source} names the sites {listing(dict.fromkeys(self._ignored))}, but no --sites says "
                "where they are, so all trucks use --depot."
            )
        used = {site for base in bases for site in base}
        if idle := [depot for depot in self._depots if depot not in used]:
            yield f"No type of truck in {self._fleet.source} uses {'; '.join(depot.option for depot in idle)}."

    def _row(self, truck: Truck) -> str:
        return f"{self._fleet.source}, row {self._fleet.rows[truck.name]}"

    def _site(self, truck: Truck, column: str, text: str | None, sites: list[Site]) -> Site | None:
        if text is None:
            return None
        where = self._row(truck)
        for site in sites:
            if plain(site.name or "depot") == plain(text) and (site.name or site.option == "--depot"):
                return site
        try:
            position = TypeAdapter(Position).validate_python(text)
        except ValidationError:
            if self._has_file:
                raise InputError(
                    f'{where}: there is no {column} "{listing([text])}" in --sites. Write one of {_names(sites)}.'
                ) from None
            self._ignored.append(text)
            return None
        return Site(position, f"{self._fleet.source}, {column}", name=f"{position[0]},{position[1]}")


def _names(sites: list[Site]) -> str:
    return listing(site.name or "depot" for site in sites if site.option != "--dump")
