"""An edited plan against today's rounds. Those are not searched again: they keep the figures that they had."""

from dataclasses import replace

from arcgis_route.base.progress import silent
from arcgis_route.compare.current import Today, with_comparison
from arcgis_route.editing.ground import Ground
from arcgis_route.plan.plan import Plan
from arcgis_route.report.steps import Routed


def compared(plan: Plan, ground: Ground, routed: Routed, earlier: Plan) -> Plan:
    """The plan, with its `comparison` if the job names today's rounds."""
    workload = ground.workload
    if workload.spec.scope.today.rounds is None:
        return plan
    before = earlier.summary.get("comparison")
    if not before or earlier.summary["settings"].get("current") != plan.summary["settings"]["current"]:
        return Today(workload, ground.session.effort, silent).compared(plan, routed)

    replaces = before.get("replaces")
    if replaces is not None:
        replaces = {name: replaces.get(name, name) for name in plan.routes["route"]}
    plan = with_comparison(replace(plan, current=earlier.current), workload, routed, before["before"], replaces)
    if plan.summary["changes"]["added_m"] or plan.summary["changes"]["dropped_m"]:
        plan.summary["notes"].append("Today's rounds were costed before the work changed, so they do not do the same.")
    return plan
