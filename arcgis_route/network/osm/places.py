"""Choose among the places that match a name, and ask where the choice is doubtful."""

from typing import NamedTuple

import pyproj
import shapely

from arcgis_route.base.errors import InputError

_CLOSE_IMPORTANCE = 0.05  # of two places this near in Nominatim's importance, either may be meant
_MOST_OFFERED = 6
_OTHERWISE = "use --bbox, or give a polygon file as the area"


class Place(NamedTuple):
    """One of Nominatim's matches."""

    name: str  # in full, as in "Kotka, Kymenlaakso, Finland"
    kind: str  # such as town or school
    is_district: bool  # a town, a suburb or an administrative area, unlike a school or a park
    osm_id: str  # such as R123 for a relation
    importance: float  # from 0 to 1
    shape: shapely.Geometry  # in WGS84

    @property
    def has_boundary(self) -> bool:
        return bool(self.shape.area > 0)

    @property
    def short_name(self) -> str:
        return self.name.partition(",")[0].casefold()

    @property
    def label(self) -> str:
        """All that a user needs to tell it from its namesakes."""
        area_m2, _ = pyproj.Geod(ellps="WGS84").geometry_area_perimeter(self.shape.normalize())
        area_km2 = abs(area_m2) / 1e6
        size = f"{area_km2:,.0f}" if area_km2 >= 10 else f"{area_km2:.2g}"
        return f"{self.name} ({self.kind}, {size} km², {self.osm_id})"


class Choice(NamedTuple):
    """The place that was taken."""

    place: Place
    notes: tuple[str, ...] = ()  # why it may not be the one that was meant


def choose_place(asked: str, matches: list[Place]) -> Choice:
    """Take the most important match if there is little doubt of it, or else raise an error that offers the others."""
    if not matches:
        raise InputError(f"No place called {asked!r} was found. Check the spelling, add the country, or use --bbox.")
    ranked = sorted(matches, key=lambda place: (place.name != asked, -place.importance))
    best = ranked[0]
    areas = [place for place in ranked if place.has_boundary]
    if not areas:
        raise InputError(f"OpenStreetMap has no boundary for {asked!r}, only a point or a line. Instead, {_OTHERWISE}.")
    if not best.has_boundary:
        return _around_a_point(asked, best, areas)
    if asked == best.name or asked.upper() == best.osm_id:
        return Choice(best)

    districts = [place for place in areas if place.is_district]
    if not best.is_district and districts:
        raise _question(f"The best match for {asked!r} is no town or district.", [best, *districts])
    if not best.is_district:
        return Choice(best, (f"{asked!r} is no town or district, and was taken as {best.label}. Check the map.",))
    if rivals := [place for place in districts[1:] if _is_rival(place, best)]:
        raise _question(f"Several places are called {asked!r}.", [best, *rivals])
    return Choice(best)


def _around_a_point(asked: str, point: Place, areas: list[Place]) -> Choice:
    """A town is often mapped twice: as a point, and as a boundary of the same name around it."""
    namesakes = [place for place in areas if place.is_district and place.short_name == point.short_name]
    around = [place for place in namesakes if place.shape.intersects(point.shape)]
    found = f"The best match for {asked!r} is {point.name}, which has no boundary, only a point or a line."
    if not around:
        raise _question(found, areas)
    smallest = min(around, key=lambda place: place.shape.area)
    return Choice(smallest, (f"{found} The area around it was taken: {smallest.label}.",))


def _is_rival(place: Place, best: Place) -> bool:
    """A city and the county of the same name around it are no rivals: the more important is taken, and named."""
    is_elsewhere = not place.shape.intersects(best.shape)
    return is_elsewhere and best.importance - place.importance < _CLOSE_IMPORTANCE


def _question(doubt: str, places: list[Place]) -> InputError:
    offered = "; ".join(place.label for place in places[:_MOST_OFFERED])
    return InputError(
        f"{doubt} Do you mean one of these? {offered}. Give its id, the last word in its brackets, as the area. "
        f"If not, add the region to the name, {_OTHERWISE}."
    )
