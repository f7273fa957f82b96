"""Corrections that are drawn in a session. They lie on top of the job's own, and a later one overrules an earlier."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from numbers import Real

import geopandas as gpd
import shapely
from pydantic import BaseModel, ConfigDict

from arcgis_route.base.errors import InputError
from arcgis_route.base.progress import silent
from arcgis_route.network.corrections.apply import apply_corrections
from arcgis_route.network.corrections.read import CorrectionFile, read_corrections
from arcgis_route.network.corrections.rules import ONE_WAY, RULES, SPEED
from arcgis_route.network.street_network import Correction, StreetNetwork
from arcgis_route.plan.plan import Plan

BY_HAND = "drawn by hand"  # their `source` in a plan's layer of corrections

_APART_M = 50  # corrections this far from each other cannot match the same street
_SIGNS_OF_NO_SHAPE = (shapely.errors.ShapelyError, ValueError, TypeError, LookupError, AttributeError)


class HandCorrection(BaseModel):
    """One point, line or polygon, with its rule."""

    model_config = ConfigDict(frozen=True)

    rule: str
    wkt: str  # in longitude and latitude
    note: str = ""
    hours: str = ""
    speed: float | None = None  # in km/h


def drawn(
    rule: str, geometry: object, note: str, hours: str | None = None, speed: float | None = None
) -> list[HandCorrection]:
    """A correction for each part of a shapely geometry, or of a GeoJSON one. A faulty rule or shape is refused."""
    if speed is not None and not isinstance(speed, Real):
        raise InputError(f"The speed is a number of km/h, not a {type(speed).__name__}.")
    wkt = _as_shape(geometry).wkt
    parts = _read([HandCorrection(rule=str(rule), wkt=wkt, note=str(note or ""), hours=str(hours or ""), speed=speed)])
    if not parts:
        raise InputError("The correction has no shape. Draw a point, a line or a polygon.")
    return [
        HandCorrection(
            rule=part.rule, wkt=part.shape.wkt, note=part.note, hours=part.hours, speed=part.speed_kmh or None
        )
        for part in parts
    ]


def drawn_in(plan: Plan) -> tuple[HandCorrection, ...]:
    own = plan.corrections[plan.corrections["source"] == BY_HAND].sort_values("row")
    return tuple(
        HandCorrection(
            rule=row.rule,
            wkt=row.geometry.wkt,
            note=row.note or "",
            hours=row.hours or "",
            speed=row.speed if row.speed > 0 else None,
        )
        for row in own.itertuples()
    )


def with_hand_corrections(network: StreetNetwork, corrections: Sequence[HandCorrection]) -> StreetNetwork:
    for layer in _layers(network, _read(corrections) if corrections else []):
        network = apply_corrections(network, CorrectionFile(tuple(layer), ()), silent)
    return network


def _as_shape(geometry: object) -> shapely.Geometry:
    if isinstance(geometry, shapely.Geometry):
        return geometry
    remedy = "Give a shapely geometry or a GeoJSON one, in longitude and latitude."
    if not isinstance(geometry, Mapping):
        raise InputError(f"A correction's shape cannot be a {type(geometry).__name__}. {remedy}")
    try:
        return shapely.geometry.shape(dict(geometry))
    except _SIGNS_OF_NO_SHAPE as error:
        raise InputError(f"The correction's shape cannot be read ({error}). {remedy}") from None


def _read(corrections: Sequence[HandCorrection]) -> list[Correction]:
    table = gpd.GeoDataFrame(
        [each.model_dump(exclude={"wkt"}) for each in corrections],
        geometry=shapely.force_2d(shapely.from_wkt([each.wkt for each in corrections])),
        crs="EPSG:4326",
    )
    return [replace(correction, source=BY_HAND) for correction in read_corrections(table).corrections]


def _layers(network: StreetNetwork, corrections: list[Correction]) -> Iterator[list[Correction]]:
    """Only a later layer overrules for certain, and each takes time. So one begins where two might disagree."""
    layer: list[Correction] = []
    for correction in corrections:
        rivals = [other.shape for other in layer if _may_disagree(other, correction)]
        shape, *others = network.plane.to_metres([correction.shape, *rivals])
        if shapely.dwithin(shape, others, _APART_M).any():
            yield layer
            layer = []
        layer.append(correction)
    if layer:
        yield layer


def _may_disagree(one: Correction, other: Correction) -> bool:
    if one.rule != other.rule:
        return RULES[one.rule].topic == RULES[other.rule].topic
    return one.rule in (ONE_WAY, SPEED)  # these say more than their name
