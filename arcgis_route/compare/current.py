"""Today's rounds, each in the best order that we find, and how a new plan compares with them."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from functools import cached_property

import numpy as np
import pandas as pd

from arcgis_route.base.arrays import Array
from arcgis_route.base.errors import InputError, NoPlanError
from arcgis_route.base.progress import Listener
from arcgis_route.base.wording import counted, distance, listing
from arcgis_route.compare.current_figures import Figures, broken_limit_notes, compared_figures, is_better
from arcgis_route.compare.naming import inherited_names
from arcgis_route.model.solution import Solution
from arcgis_route.plan.day_changes import with_own_columns
from arcgis_route.plan.plan import Plan
from arcgis_route.prepare.day_names import natural
from arcgis_route.prepare.tasks import Tasks, make_tasks
from arcgis_route.prepare.today_days import todays_days
from arcgis_route.prepare.today_rounds import todays_rounds
from arcgis_route.prepare.workload import Workload
from arcgis_route.report.assemble import Provenance, make_plan
from arcgis_route.report.day_changes import commonest_days
from arcgis_route.report.given_routes import owners_of_routes
from arcgis_route.report.layers import relayered
from arcgis_route.report.steps import Routed, step_of_points, trace_steps
from arcgis_route.report.trimming import within_the_rules
from arcgis_route.request.common import MOST_ROUTES
from arcgis_route.request.effort import Effort
from arcgis_route.solvers.registry import assigned_method
from arcgis_route.solvers.routes.sequence import NEW
from arcgis_route.solvers.running.solve import Outcome, solve
from arcgis_route.solvers.territories.share_trucks import share_trucks

_OUR_COLUMN = "current_route"  # of points.csv, where the points' own columns do not name the rounds
_GUESS = (
    "The order within each of today's rounds is our best guess: the shortest that was found, since the files do not "
    "say how crews go now. The real rounds may take longer."
)


class Today:
    """The rounds that `--current` names, sequenced and costed as they are, whatever limits they break."""

    def __init__(self, workload: Workload, effort: Effort, listener: Listener) -> None:
        """Work with no round joins that in which it costs least, so that before and after do the same work."""
        self._workload = workload
        self._rounds = todays_rounds(workload)
        tasks = make_tasks(workload, self._rounds.of_rows)
        names = sorted(set(tasks.owners.tolist()) - {""}, key=lambda name: (natural(name), name))
        if not 0 < len(names) <= MOST_ROUTES:
            raise InputError(
                f"--current names {counted(len(names), 'route')} for the work that can be served, and a plan has 1 to "
                f"{MOST_ROUTES:,}. Name the column that holds today's round."
            )
        numbers = {name: number for number, name in enumerate(names)}
        method = assigned_method(np.array([numbers.get(owner, NEW) for owner in tasks.owners]))
        outcome = solve(tasks.problem, effort, listener, workload.spec.crews.pricing.cost_unit, method)
        self.routed = self._traced(tasks, outcome, outcome.solution)
        if workload.spec.crews.fleet:
            self.routed = self._traced(tasks, outcome, self._with_trucks_shared())
        if workload.spec.scope.today.is_kept and self._overflowing():
            raise NoPlanError(
                f"Today's rounds {listing(self._overflowing())} are over a truck's volume or its most stops, so they "
                "cannot be kept. Leave out that limit, or leave out --keep-current to set them beside new routes."
            )

    def renamed(self, after: Routed) -> Routed:
        """Give new routes today's names, so that as much work as possible keeps its own. The planner's names stay."""
        both_searches = after.outcome._replace(
            seconds=self.routed.outcome.seconds + after.outcome.seconds,
            interrupted=self.routed.outcome.interrupted or after.outcome.interrupted,
        )
        if self._workload.spec.crews.is_assigned:
            return replace(after, outcome=both_searches)
        names = self._heirs(after)
        places = {name: place for place, name in enumerate(sorted(names.values(), key=natural))}
        traced = after.traced.assign(route=after.traced["route"].map(names))
        traced = traced.sort_values("route", key=lambda column: column.map(places), kind="stable", ignore_index=True)
        return replace(after, outcome=both_searches, traced=traced)

    def compared(self, plan: Plan, after: Routed) -> Plan:
        """The plan, with today's rounds as a layer, and the figures of both."""
        spec = self._workload.spec
        is_drawn = spec.crews.is_assigned and not spec.scope.today.is_kept
        steps = self._plan.steps
        plan = replace(plan, current=relayered("current", steps[steps["action"] == "service"]))
        before = compared_figures(self._plan, spec.crews)
        plan = with_comparison(plan, self._workload, after, before, self._heirs(after) if is_drawn else None)
        notes = plan.summary["notes"]
        notes += [note for note in self._notes(plan.summary["comparison"]) if note not in notes]
        return plan

    @cached_property
    def _plan(self) -> Plan:
        """Today's rounds as any plan is costed, with unloading and breaks."""
        return make_plan(self._workload, self.routed, Provenance("", {}, {}))

    def _traced(self, tasks: Tasks, outcome: Outcome, solution: Solution) -> Routed:
        """Work that cannot keep its hours is left out, but none for the sake of the shift or the load."""
        spec = self._workload.spec
        as_given = replace(self._workload, spec=replace(spec, crews=replace(spec.crews, is_assigned=True)))
        solution = within_the_rules(as_given, tasks, solution)
        traced = trace_steps(self._workload, tasks, solution, owners_of_routes(tasks, solution))
        return Routed(tasks, outcome._replace(solution=solution), traced)

    def _days(self) -> tuple[int, ...]:
        """The day of each round, if that is known."""
        present = self._workload.spec.scope.today
        if present.days:
            return commonest_days(self._workload, self.routed, todays_days(self._workload))
        drawn = present.rounds and present.rounds.drawn
        if not drawn or not drawn.days:
            return ()
        return tuple(drawn.days[drawn.names.index(name)] for name in self.routed.traced["route"].unique())

    def _with_trucks_shared(self) -> Solution:
        """Each round has the truck that suits it best, unless the fleet has too few of those and enough of others."""
        fleet = self._workload.spec.crews.fleet
        assert fleet
        solution = self.routed.solution
        count = len(solution.routes)
        available = [truck.available or count for truck in fleet.trucks]
        with suppress(NoPlanError):
            return replace(
                solution, routes=share_trucks(solution, np.array(self._days() or [0] * count), available).routes
            )
        return solution

    def _overflowing(self) -> list[str]:
        routes = zip(self.routed.traced["route"].unique(), self.routed.solution.routes, strict=True)
        return [name for name, route in routes if route.overflow]

    def _heirs(self, after: Routed) -> dict[str, str]:
        """For each new route, the name of the round that it replaces, or a new one."""
        new = _routes_of_points(self._workload, after)
        old = self._rounds.of_points
        if not ((new != "") & (old != "")).any():
            new = after.served["route"].to_numpy()
            old = self._rounds.of_rows[after.served["row"]]
        is_on_both = (new != "") & (old != "")
        taken = {*self._rounds.of_points, *self._rounds.of_rows}
        return inherited_names(after.traced["route"].unique(), new[is_on_both], old[is_on_both], taken)

    def _notes(self, comparison: Figures) -> Iterator[str]:
        spec = self._workload.spec
        yield from self._rounds.notes
        yield _GUESS
        yield from broken_limit_notes(comparison["before"], spec.crews, self._days())
        if overflowing := self._overflowing():
            yield f"Over a truck's volume or its most stops today: {listing(overflowing)}."
        if (missed := self.routed.solution.missed) and not spec.scope.today.is_kept:
            rows = np.concatenate([self.routed.tasks.rows[task] for task in missed])
            length_m = self._workload.network.column("length_m")[self._workload.work.segment[rows]].sum()
            yield (
                f"Today's rounds cannot serve {distance(length_m)} of street within its hours, or with their trucks. "
                "That work is not in today's figures."
            )
        served = self.routed.served
        new_arcs = served["arc"][self._rounds.of_rows[served["row"]] == ""]
        if len(new_arcs) and not self._rounds.is_as_given:
            length_m = self._workload.network.column("length_m")[new_arcs // 2].sum()
            yield f"{distance(length_m)} of work has no round today, and is counted in the one where it costs least."
        if spec.scope.today.is_kept and comparison["points_moved"]:
            moved = counted(comparison["points_moved"], "point")
            yield f"{moved} changed route: too many routes meet on one short street to part them."
        if not spec.scope.today.is_kept and not is_better(comparison["after"], comparison["before"]):
            yield "The new routes save no crew and no time over today's in that order: --keep-current plans those."


def with_comparison(
    plan: Plan, workload: Workload, after: Routed, before: Figures, replaces: dict[str, str] | None
) -> Plan:
    """Add the summary's `comparison` to a plan that has its layer `current`.

    Args:
        plan: The new plan.
        workload: Its work.
        after: Its routes.
        before: The figures of today's rounds.
        replaces: The round that each route takes the place of, unless they have the same names.
    """
    rounds = todays_rounds(workload)
    former_names = replaces or {name: name for name in plan.routes["route"]}
    new = pd.Series(_routes_of_points(workload, after)).map(former_names | {"": ""}).to_numpy()
    old = rounds.of_points
    comparison = {
        "before": before,
        "after": compared_figures(plan, workload.spec.crews),
        "points_moved": int(((new != "") & (old != "") & (new != old)).sum()),
        "points_new": int(((new != "") & (old == "")).sum()),
        "moved_m": _moved_m(plan, plan.current, former_names),
    }
    if replaces:
        comparison["replaces"] = replaces
    if not rounds.is_as_given:
        comparison["column"] = _OUR_COLUMN
        column = np.where(old == "", np.array(None), old)
        plan = replace(plan, points=with_own_columns(plan.points, **{_OUR_COLUMN: column}))
    plan.summary["comparison"] = comparison
    return plan


def _routes_of_points(workload: Workload, routed: Routed) -> Array:
    """The name of each point's route, or "" if it is not served."""
    names = np.append(routed.traced["route"].to_numpy(object), "")
    return names[step_of_points(workload, routed.traced)]


def _moved_m(plan: Plan, current: pd.DataFrame, former_names: dict[str, str]) -> float:
    """The length that new routes serve, and the rounds that they replace do not."""
    served = plan.steps[plan.steps["action"] == "service"]
    passes = pd.MultiIndex.from_arrays([served["route"].map(former_names), served["segment"]])
    is_as_today = passes.isin(pd.MultiIndex.from_frame(current[["route", "segment"]]))
    return round(float(served["length_m"][~is_as_today].sum()), 2)
