"""The tables for editing, the planner and day changes."""

import pandas as pd

from benchmarks.tables import RESULTS, markdown


def editing_table() -> str:
    columns = {
        "open": "open_s",
        "open, streets not kept": "open_anew_s",
        "preview": "preview_s",
        "move": "move_s",
        "close a street": "close_s",
        "dissolve": "dissolve_s",
        "checked plan": "plan_s",
    }
    rows = [["job", *columns, "audit"]]
    for run in pd.read_csv(RESULTS / "editing.csv").to_dict("records"):
        seconds = [f"{run[column]:.2f}" for column in columns.values()]
        rows.append([run["case"], *seconds, "no fault" if run["passes_audit"] else "faults"])
    return markdown(rows)


def planner_table() -> str:
    columns = {
        "segments": "segments",
        "shown, s": "shown_s",
        "editable, s": "editable_s",
        "preview, s": "preview_s",
        "move, s": "move_s",
        "frame, ms": "frame_ms",
        "slowest twentieth, ms": "slow_frame_ms",
        "zoom, ms of CPU": "zoom_cpu_ms",
    }
    rows = [["area", *columns]]
    for run in pd.read_csv(RESULTS / "planner.csv").to_dict("records"):
        rows.append([run["case"], *(f"{run[column]:,g}" for column in columns.values())])
    return markdown(rows)


def day_change_table() -> str:
    rows = [["case", "limit", "moved", "longest over mean", "connected days", "list is exact"]]
    for run in pd.read_csv(RESULTS / "day-changes.csv").to_dict("records"):
        rows.append(
            [
                run["case"],
                f"{run['limit'] / run['homes']:.0%}",
                f"{run['moved'] / run['homes']:.1%}",
                f"{run['longest_over_mean'] - 1:.1%}",
                f"{run['connected_days']} of {run['days']}",
                "yes" if run["list_is_exact"] else "no",
            ]
        )
    return markdown(rows)
