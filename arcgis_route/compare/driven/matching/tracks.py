"""A vehicle's fixes, cleaned and cut into its working days."""

from dataclasses import dataclass, replace
from itertools import pairwise
from math import hypot
from typing import NamedTuple

import numpy as np

from arcgis_route.base.arrays import Array

_FASTEST_MS = 45.0
_SPIKE_FROM_M = 100  # a smaller jump is noise, which the matching absorbs
_LONGEST_SPIKE = 3  # fixes
_DART_FROM_M = 60
_TURNING_ROUND_MS = ([0, 40], [6, 20])  # by the seconds between fixes, the top mean speed into a turn and out of it
_PARKED_WITHIN_M = 100
_DRIFT_M = 25
_NIGHT_S = 4 * 3600  # so long parked or silent ends a working day
# A stay within so many metres, of so many seconds, before the first move or after the last is not part of the day.
# A reader may well work for an hour within the wider circle.
_IDLING = ((_PARKED_WITHIN_M, 2 * 3600), (30, 10 * 60))
_UNTIMED_MS = 5.0


@dataclass(frozen=True)
class Track:
    """One working day of one vehicle."""

    vehicle: str
    xy: Array  # in metres
    time_s: Array  # since 1970, never falling. With no clock they are made up, from a steady speed
    has_clock: bool

    def take(self, chosen: Array | slice) -> "Track":
        return replace(self, xy=self.xy[chosen], time_s=self.time_s[chosen])


class Stays(NamedTuple):
    """Runs of consecutive fixes that lie close together. A fix on the move is a run of its own."""

    bounds: Array  # the first fix of each, and then the number of fixes
    xy: Array  # the mean of each
    arrives_s: Array
    leaves_s: Array


def stays_of(track: Track, radius_m: float) -> Stays:
    """A fix joins the run before it while it is within `radius_m` of that run's mean."""
    firsts = []
    count = 0
    mean_x = mean_y = np.inf
    for at, (x, y) in enumerate(track.xy.tolist()):
        if hypot(x - mean_x, y - mean_y) > radius_m:
            firsts.append(at)
            count = 0
            mean_x = x
            mean_y = y
        count += 1
        mean_x += (x - mean_x) / count
        mean_y += (y - mean_y) / count
    bounds = np.array([*firsts, len(track.xy)])
    means = np.add.reduceat(track.xy, bounds[:-1]) / np.diff(bounds)[:, None]
    return Stays(bounds, means, track.time_s[bounds[:-1]], track.time_s[bounds[1:] - 1])


def working_days(vehicle: str, xy: Array, time_s: Array | None) -> list[Track]:
    """The days on which the vehicle moved, from its fixes in order."""
    if time_s is None or _is_replayed(xy, time_s):
        travelled_m = np.append(0, np.hypot(*np.diff(xy, axis=0).T).cumsum())
        return [Track(vehicle, xy, travelled_m / _UNTIMED_MS, has_clock=False)] if travelled_m[-1] else []
    whole = _without_darts(_without_spikes(Track(vehicle, xy, time_s, has_clock=True)))
    days = [_without_idling(whole.take(slice(first, end))) for first, end in pairwise(_day_bounds(whole))]
    return [day for day in days if day]


def _is_replayed(xy: Array, time_s: Array) -> bool:
    """Whether the times are those of an upload or a conversion, and far too close together for the drive itself."""
    steps_m = np.hypot(*np.diff(xy, axis=0).T)
    return len(xy) > 1 and bool(np.median(steps_m) > _FASTEST_MS * np.median(np.diff(time_s)))


def _without_spikes(track: Track) -> Track:
    """Leave out the fixes that jump away and back faster than anything drives."""

    def is_too_fast(first: int, second: int) -> bool:
        metres = hypot(*(track.xy[second] - track.xy[first]))
        return metres > _SPIKE_FROM_M + _FASTEST_MS * (track.time_s[second] - track.time_s[first])

    steps_m = np.hypot(*np.diff(track.xy, axis=0).T)
    is_kept = np.ones(len(track.xy), bool)
    for before in np.flatnonzero(steps_m > _SPIKE_FROM_M + _FASTEST_MS * np.diff(track.time_s)).tolist():
        later = range(before + 2, min(before + 2 + _LONGEST_SPIKE, len(is_kept)))
        back = next((at for at in later if not is_too_fast(before, at)), None)
        if back and is_kept[before]:
            is_kept[before + 1 : back] = False
    return track.take(is_kept)


def _without_darts(track: Track) -> Track:
    """Leave out each lone fix that lies out and back at a speed which no vehicle keeps while it turns round."""
    steps_m = np.hypot(*np.diff(track.xy, axis=0).T)
    gaps_s = np.diff(track.time_s)
    is_fast = steps_m > _DART_FROM_M + gaps_s * np.interp(gaps_s, *_TURNING_ROUND_MS)
    comes_back = np.hypot(*(track.xy[2:] - track.xy[:-2]).T) < np.minimum(steps_m[:-1], steps_m[1:]) / 2
    is_kept = np.ones(len(track.xy), bool)
    is_kept[1:-1] = ~(is_fast[:-1] & is_fast[1:] & comes_back)
    return track.take(is_kept)


def _day_bounds(track: Track) -> list[int]:
    """The first fix of each day, and then the number of fixes. Midnight means nothing: some crews work through it."""
    stays = stays_of(track, _PARKED_WITHIN_M)
    after_silence = np.flatnonzero(np.diff(track.time_s) >= _NIGHT_S) + 1
    is_night = stays.leaves_s - stays.arrives_s >= _NIGHT_S
    mid_night = np.searchsorted(track.time_s, (stays.arrives_s + stays.leaves_s)[is_night] / 2)
    return sorted({0, *after_silence.tolist(), *mid_night.tolist(), len(track.xy)})


def _without_idling(track: Track) -> Track | None:
    """From setting off to being back. It is None if the vehicle stayed in one place."""
    if _stays_put(track.xy):
        return None
    sets_off = max(_sets_off(track.xy, track.time_s, *idling) for idling in _IDLING)
    is_back = len(track.xy) - max(_sets_off(track.xy[::-1], -track.time_s[::-1], *idling) for idling in _IDLING)
    return track.take(slice(sets_off, is_back)) if is_back - sets_off > 1 else None


def _stays_put(xy: Array) -> bool:
    """A short round also keeps to a small area, but its fixes drift, where those of a parked vehicle only scatter."""
    middles = [np.median(part, axis=0) for part in np.array_split(xy, min(len(xy), 5))]
    return bool(np.ptp(xy, axis=0).max() < _PARKED_WITHIN_M and np.ptp(middles, axis=0).max() < _DRIFT_M)


def _sets_off(xy: Array, time_s: Array, within_m: float, idle_s: float) -> int:
    """The last fix at the parking place, if the fixes begin with a long stay there. Otherwise the first fix."""
    from_start_m = np.hypot(*(xy - np.median(xy[:5], axis=0)).T)
    is_away = from_start_m > within_m
    has_left = is_away[:-1] & is_away[1:]  # a lone fix may be a stray
    leaves = int(has_left.argmax()) if has_left.any() else len(xy)
    if not leaves or time_s[leaves - 1] - time_s[0] < idle_s:
        return 0
    from_place_m = np.hypot(*(xy[:leaves] - np.median(xy[:leaves], axis=0)).T)
    return int(np.flatnonzero(from_place_m <= np.median(from_place_m))[-1])
