"""Which corrections hold for whom, in each part of the day."""

from dataclasses import replace
from typing import NamedTuple

from arcgis_route.base.clock import Hours, Span, complement, overlaps, union
from arcgis_route.base.errors import InputError
from arcgis_route.base.wording import listing
from arcgis_route.inputs.fields import plain
from arcgis_route.network.outing import Outing
from arcgis_route.network.own_hours import own_hours_on
from arcgis_route.network.street_network import Correction


class Occasion(NamedTuple):
    """One type of truck, in a part of one day."""

    truck: str
    span: Span
    is_in_shift: bool


def states(corrections: list[Correction], outing: Outing) -> dict[frozenset[int], list[Occasion]]:
    """Each set of the corrections that hold together, by their places in the list, with when and for whom they do."""
    found: dict[frozenset[int], list[Occasion]] = {}
    for day in outing.days:
        hours = [own_hours_on(each.hours, day) for each in corrections]
        for stint in outing.stints(day, (time for own in hours for span in own for time in span)):
            holding = [at for at, own in enumerate(hours) if overlaps(own, stint.span)]
            for truck, _ in outing.travellers:
                state = frozenset(at for at in holding if truck not in corrections[at].exempt)
                found.setdefault(state, []).append(Occasion(truck, stint.span, stint.is_in_shift))
    return found


def hours_held(correction: Correction, outing: Outing) -> Hours:
    """When it holds on any of the days."""
    return union(span for day in outing.days for span in own_hours_on(correction.hours, day))


def hours_lifted(correction: Correction, outing: Outing) -> Hours:
    """When it does not hold, on any of the days."""
    return union(span for day in outing.days for span in complement(own_hours_on(correction.hours, day)))


def with_fleet_names(correction: Correction, outing: Outing) -> Correction:
    """The trucks that it exempts, as the fleet spells them. With no fleet, it exempts none."""
    names = {plain(name): name for name, _ in outing.travellers if name}
    if not names:
        return correction
    for name in correction.exempt:
        if plain(name) not in names:
            raise InputError(
                f'{correction.label} excepts the truck "{listing([name])}", and --fleet has only '
                f"{listing(names.values())}. Mend the name."
            )
    return replace(correction, exempt=tuple(names[plain(name)] for name in correction.exempt))
