"""The clock along the route under review, whose visits are in `rich.visits`."""

from arcgis_route.base.arrays import Array, Record
from arcgis_route.model.compiled import inner, wide
from arcgis_route.model.fleet import UNLIMITED
from arcgis_route.solvers.routes.kernels.rich import Rich
from arcgis_route.solvers.routes.kernels.spans import (
    Span,
    earliest_end,
    joined,
    leaving_time,
    load_span,
    span_of_visit,
    store_span,
)

_NO_BREAK = -1


@inner
def time_visits(rich: Rich, count: int, opens: int) -> Span:
    """Place the break, fill in the gaps, and return the span of the whole route, less the break's own duration."""
    rules = rich.rules[0]
    has_break = opens <= rules["break_latest"] < UNLIMITED
    break_leg = _best_break(rich, count, opens) if has_break else wide(_NO_BREAK)

    before = Span(wide(0), wide(0), opens, wide(UNLIMITED) if rules["may_start_late"] else opens)
    for leg in range(count):
        visit = rich.visits[leg]
        gap = rich.gaps[visit["gap"]]
        store_span(gap["before"], before)
        gap["drive"] = visit["drive"]
        arrival = earliest_end(before) + visit["drive"]
        if leg == break_leg:
            rest = _span_of_break(rules, arrival, visit["drive"])
            span = joined(rest, wide(0), _span_at(rich.periods, visit, leaving_time(rest, arrival)))
        else:
            span = _span_at(rich.periods, visit, arrival)
        if has_break and leg == count - 1 and break_leg == _NO_BREAK and rules["may_start_late"]:
            span = Span(span.duration, span.lateness, span.earliest, min(span.latest, rules["break_latest"]))
        store_span(visit["span"], span)
        before = joined(before, visit["drive"], span)

    after = Span(wide(0), wide(0), wide(-UNLIMITED), wide(UNLIMITED))
    drive = wide(0)
    for leg in range(count - 1, -1, -1):
        visit = rich.visits[leg]
        after = joined(load_span(visit["span"]), drive, after)
        store_span(rich.gaps[visit["gap"]]["after"], after)
        drive = visit["drive"]

    rested = 0 if break_leg == _NO_BREAK else rules["break_duration"]
    return Span(before.duration - rested, before.lateness, before.earliest, before.latest)


@inner
def _span_at(periods: Array, visit: Record, arrival: int) -> Span:
    return span_of_visit(periods, visit["first_period"], visit["end_period"], arrival, visit["duration"])


@inner
def _span_of_break(rules: Record, arrival: int, drive: int) -> Span:
    """The break as a visit at the end of its drive. It may really be taken anywhere on that."""
    earliest = rules["break_earliest"]
    latest = rules["break_latest"] + drive
    if earliest <= arrival <= latest and not rules["may_start_late"]:
        # If the route changes, the break will move to another drive. So the gaps are better without its window.
        return Span(rules["break_duration"], wide(0), wide(-UNLIMITED), wide(UNLIMITED))
    return Span(rules["break_duration"], wide(0), earliest, latest)


@inner
def _best_break(rich: Rich, count: int, opens: int) -> int:
    """The drive for the break: with the least lateness, and then the earliest end.

    Two clocks run along the route: that of a crew which has not rested, and that of the best one which has.
    """
    rules = rich.rules[0]
    unrested = opens
    unrested_lateness = wide(0)
    rested = opens
    rested_lateness = wide(UNLIMITED)
    best = wide(_NO_BREAK)
    for leg in range(count):
        visit = rich.visits[leg]
        if best != _NO_BREAK:
            arrival = rested + visit["drive"]
            span = _span_at(rich.periods, visit, arrival)
            rested = leaving_time(span, arrival)
            rested_lateness += max(arrival - span.latest, 0)

        late = max(unrested - rules["break_latest"], 0)
        arrival = max(unrested - late + visit["drive"], rules["break_earliest"]) + rules["break_duration"]
        span = _span_at(rich.periods, visit, arrival)
        leave = leaving_time(span, arrival)
        lateness = unrested_lateness + late + max(arrival - span.latest, 0)

        arrival = unrested + visit["drive"]
        span = _span_at(rich.periods, visit, arrival)
        unrested = leaving_time(span, arrival)
        unrested_lateness += max(arrival - span.latest, 0)

        is_better = lateness < rested_lateness or (lateness == rested_lateness and leave < rested)
        if is_better and unrested > rules["break_earliest"]:
            rested = leave
            rested_lateness = lateness
            best = leg
        if unrested > rules["break_latest"]:
            return best
    return wide(_NO_BREAK)
