"""Read each point's streams and volume, or work them out from its weight."""

from collections.abc import Iterator, Mapping

import numpy as np

from arcgis_route.base.arrays import Array
from arcgis_route.base.errors import InputError
from arcgis_route.base.wording import listing
from arcgis_route.demand.demand import Demand
from arcgis_route.demand.points.point_file import PointFile
from arcgis_route.demand.work import LOAD, UNITS_PER_KG
from arcgis_route.inputs.compartments import CUBIC_METRES, KILOGRAMS
from arcgis_route.inputs.fields import candidates, plain
from arcgis_route.inputs.unit_cells import numbers_with_units
from arcgis_route.prepare.bodies import Bodies
from arcgis_route.prepare.cargo import UNITS_PER_M3, Cargo, shared_out, usual_volumes
from arcgis_route.prepare.point_rules import rows_of
from arcgis_route.request.loads import USUAL_DENSITY

_LARGEST_AMOUNT = 1e7
_LITRES_FROM = 30  # no usual bin holds so many cubic metres


def read_cargo(file: PointFile | None, demand: Demand, bodies: Bodies, by_length: bool) -> tuple[Cargo | None, Demand]:
    """The cargo, if anything but weight limits a truck, and the demand with the streams' weights and the warnings.

    Args:
        file: The user's points, if the demand is those.
        demand: The points, with their weights in all.
        bodies: The trucks and the streams.
        by_length: Whether any street has work by its length.
    """
    volume_column = file and (file.fields.get("litres") or file.fields.get("volume"))
    if volume_column and bodies.types and not bodies.has_volume:
        note = f"{volume_column} is not used, since no truck has a volume. Give one by --volume or in --fleet."
        demand = demand._replace(notes=[*demand.notes, note])
    if not bodies.is_split and not bodies.has_volume:
        return None, demand
    streams = bodies.streams or ("",)
    shares = np.array([bodies.shares.get(stream, 0) for stream in streams] if len(streams) > 1 else [1.0])
    weights = shared_out(demand.amounts[:, LOAD], shares)
    is_unsaid = demand.amounts[:, LOAD] > 0
    if file and bodies.is_split:
        is_unsaid &= ~_read_streams(file, demand, streams, weights)
    if not shares.any():
        _refuse_unsaid(file, is_unsaid & (demand.reasons == ""), by_length, streams)

    volumes = usual_volumes(weights, bodies)
    own_m3, notes = _own_volumes(file) if file and bodies.has_volume else (np.full(len(weights), np.nan), [])
    is_own = ~np.isnan(own_m3)
    parts = np.where(volumes.any(axis=1, keepdims=True), volumes, shares if shares.any() else 1)[is_own]
    volumes[is_own] = shared_out(own_m3[is_own] * UNITS_PER_M3, parts / parts.sum(axis=1, keepdims=True))
    if bodies.has_volume and (by_length or not is_own.all()):
        notes += _density_notes(bodies)
    amounts = demand.amounts.copy()
    amounts[:, LOAD] = weights.sum(axis=1)
    return Cargo(bodies, weights, volumes, shares), demand._replace(amounts=amounts, notes=[*demand.notes, *notes])


def _read_streams(file: PointFile, demand: Demand, streams: tuple[str, ...], weights: Array) -> Array:
    """Put in `weights` what a column `stream`, or a column for each stream, says. Mark the rows that say anything."""
    names = np.array([plain(cell) for cell in file.text("stream")], object)
    is_named = names != ""
    is_unknown = is_named & ~np.isin(names, [plain(stream) for stream in streams])
    if is_unknown.any():
        cell = file.text("stream")[is_unknown][0]
        raise InputError(
            f"{rows_of(file, is_unknown)}: no truck has a compartment for the {file.fields['stream']} "
            f'"{listing([cell])}". The streams are {listing(streams)}.'
        )
    for column, stream in enumerate(streams):
        weights[is_named, column] = np.where(names == plain(stream), demand.amounts[:, LOAD], 0)[is_named]

    kilograms = np.column_stack([_stream_kilograms(file, plain(stream)) for stream in streams])
    is_weighed = ~np.isnan(kilograms).all(axis=1)
    weights[is_weighed] = np.rint(np.nan_to_num(kilograms[is_weighed]) * UNITS_PER_KG)
    return is_named | is_weighed


def _stream_kilograms(file: PointFile, stream: str) -> Array:
    for names, unit in (
        (f"{stream}kg {stream} weight{stream} {stream}weight", "kg"),
        (f"{stream}lb {stream}lbs", "lb"),
    ):
        for column in candidates(file.table.columns, names):
            return _numbers(file, column, KILOGRAMS, KILOGRAMS[unit])
    return np.full(len(file.table.rows), np.nan)


def _own_volumes(file: PointFile) -> tuple[Array, list[str]]:
    """In cubic metres, or NaN, and a warning if the unit was guessed."""
    if "litres" in file.fields:
        return _numbers(file, file.fields["litres"], CUBIC_METRES, CUBIC_METRES["l"]), []
    if "volume" not in file.fields:
        return np.full(len(file.table.rows), np.nan), []
    column = file.fields["volume"]
    volumes = _numbers(file, column, CUBIC_METRES, 1)
    given = volumes[volumes > 0]
    if "m3" in plain(column) or not len(given) or np.median(given) < _LITRES_FROM:
        return volumes, []
    note = f"{file.table.source}: {column} is read as litres, by its size. For cubic metres, name it volume_m3."
    return _numbers(file, column, CUBIC_METRES, CUBIC_METRES["l"]), [note]


def _numbers(file: PointFile, column: str, factors: Mapping[str, float], usual_factor: float) -> Array:
    values, is_unreadable = numbers_with_units(file.table, column, factors, usual_factor)
    is_bad = is_unreadable | (values < 0) | (values > _LARGEST_AMOUNT)
    if is_bad.any():
        raise InputError(f"{rows_of(file, is_bad)}: {column} must be a number from 0 to {_LARGEST_AMOUNT:,.0f}.")
    return values


def _refuse_unsaid(file: PointFile | None, is_unsaid: Array, by_length: bool, streams: tuple[str, ...]) -> None:
    remedy = f"Give the shares, as in --streams {streams[0]}=70,{streams[1]}=30"
    if file and is_unsaid.any():
        raise InputError(
            f"{rows_of(file, is_unsaid)}: nothing says how much is {' and how much '.join(streams)}. {remedy}, "
            "or add a column of kilograms named after each stream, or a column stream."
        )
    if by_length or is_unsaid.any():
        raise InputError(f"The trucks keep {listing(streams)} apart, and nothing says how the waste divides. {remedy}.")


def _density_notes(bodies: Bodies) -> Iterator[str]:
    guessed = [stream for stream in bodies.streams or ("",) if not {stream, "*"} & bodies.densities.keys()]
    if guessed:
        what = listing(guessed) or "waste"
        yield f"Volumes are worked out at {USUAL_DENSITY} kg to a cubic metre of loose {what}. --density changes that."
