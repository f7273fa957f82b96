"""Rewrite the tables and the plot of docs/benchmarks.md from benchmarks/results."""

import re
from pathlib import Path
from typing import Any

import pandas as pd

from benchmarks.cases import SETS
from benchmarks.open_carp import OPEN_SETS
from benchmarks.planning_tables import day_change_table, editing_table, planner_table
from benchmarks.race import OURS, PEERS
from benchmarks.rich_sets import DAY_SETS
from benchmarks.tables import RESULTS, markdown

_DOCS = Path(__file__).parent.parent / "docs"


def gap_table() -> str:
    rows: list[tuple[object, ...]] = [("set", "cases", "seconds", "mean gap", "worst", "equal or better", "peak MB")]
    for name in SETS:
        runs = pd.read_csv(RESULTS / f"{name}.csv")
        gaps = 100 * (runs["cost"] / runs["best_known"] - 1)
        figures = f"{gaps.mean():.2f}%", f"{gaps.max():.2f}%", (gaps <= 0).sum(), runs["peak_mb"].max()
        rows.append((name, len(runs), f"{runs['time_limit'].max():g}", *figures))
    return markdown(rows)


def open_table() -> str:
    rows: list[tuple[object, ...]] = [
        ("method", "cases", "count", "seconds", "mean against the paper", "worst", "equal or better")
    ]
    for name, (method, _, _) in OPEN_SETS.items():
        runs = pd.read_csv(RESULTS / f"{name}.csv")
        groups = {"every 8th" if method == "ga" else "all": runs}
        if method != "ga":
            egl = runs[runs["case"].str.startswith("egl")]
            groups["egl, fewest vehicles"] = egl.groupby(egl["case"].str.partition("/")[0]).head(1)
        for label, own in groups.items():
            gaps = 100 * (own["cost"] / own["best_known"] - 1)
            figures = f"{gaps.mean():.2f}%", f"{gaps.max():.2f}%", (gaps <= 0).sum()
            rows.append((method, label, len(own), f"{own['time_limit'].max():g}", *figures))
    return markdown(rows)


def fleet_table() -> str:
    runs = pd.read_csv(RESULTS / "fleet.csv")
    runs["gap"] = (100 * (runs["cost"] / runs["best_known"] - 1)).round(3) + 0.0
    rows = [["method", *map(str, runs["case"].unique()), "mean", "mean seconds"]]
    for solver, own in runs.groupby("solver", sort=False):
        rows.append(
            [solver, *(f"{gap:.2f}%" for gap in (*own["gap"], own["gap"].mean())), f"{own['seconds'].mean():.1f}"]
        )
    return markdown(rows)


def rich_table() -> str:
    rows: list[tuple[object, ...]] = [
        ("set", "cases", "seconds", "mean gap", "worst", "PyVRP's mean gap", "no worse than PyVRP")
    ]
    for name in DAY_SETS:
        runs = pd.read_csv(RESULTS / f"{name}.csv")
        gaps = 100 * (runs["cost"] / runs["best_known"] - 1)
        peer: tuple[object, ...] = ("", "")
        if "pyvrp" in runs:  # a case where it found no routes counts as lost, and is not in its mean
            peer_gaps = 100 * (runs["pyvrp"] / runs["best_known"] - 1)
            peer = (f"{peer_gaps.mean():.2f}%", len(runs) - (runs["pyvrp"] < runs["cost"]).sum())
        rows.append(
            (name, len(runs), f"{runs['time_limit'].max():g}", f"{gaps.mean():.2f}%", f"{gaps.max():.2f}%", *peer)
        )
    return markdown(rows)


def sector_table() -> str:
    rows = [
        [
            "case",
            "sectors",
            "connected",
            "longest over mean",
            "km",
            "km, no sectors",
            "more km",
            "more hours",
            "seconds",
        ]
    ]
    for case, own in pd.read_csv(RESULTS / "sectors.csv").groupby("case", sort=False):
        divided, free = (own[own["divided"] == which].iloc[0] for which in (True, False))
        lengths = (f"{run['length_m'] / 1000:,.0f}" for run in (divided, free))
        more = (f"{divided[key] / free[key] - 1:.1%}" for key in ("length_m", "duration_s"))
        longest = f"{divided['longest_over_mean'] - 1:.1%}"
        rows.append(
            [case, divided["routes"], divided["connected"], longest, *lengths, *more, f"{divided['seconds']:.0f}"]
        )
    return markdown(rows)


def territory_table() -> str:
    """A column for each run, the default one first."""
    columns = []
    for case, own in pd.read_csv(RESULTS / "territories.csv").groupby("case", sort=False):
        shortest_s = own[own["compactness"] == 0]["duration_s"].iloc[0]
        for run in own.to_dict("records"):
            is_tidy = run["compactness"] > 0
            columns.append(
                {
                    "": case if is_tidy else "shortest",
                    "routes": run["routes"],
                    "hours": f"{run['duration_s'] / 3600:.1f}",
                    "more hours": f"{run['duration_s'] / shortest_s - 1:.1%}" if is_tidy else "",
                    "by the plan's estimate": f"{run['duration_s'] / run['untidy_duration_s'] - 1:.1%}"
                    if is_tidy
                    else "",
                    "overlap": f"{run['overlap']:.1%}",
                    "split streets": f"{run['split_streets']:.1%}",
                    "turn-arounds": run["turn_arounds"],
                    "by the plan's count": run["our_turn_arounds"],
                    "on main roads": run["on_main_roads"],
                    "km only to turn": run["idle_spur_km"],
                }
            )
    return markdown([label, *(column[label] for column in columns)] for label in columns[0])


def _proof(run: Any) -> str:
    return "optimal" if run.cost == run.lower_bound else f"within {run.cost / run.lower_bound - 1:.3%}"


def postman_table() -> str:
    runs = pd.read_csv(RESULTS / "postman.csv").itertuples()
    rows = ([run.case, f"{run.cost:,}", _proof(run), f"{run.seconds:.0f}"] for run in runs)
    return markdown([["case", "cost", "proved", "seconds"], *rows])


def grasp_table() -> str:
    runs = pd.read_csv(RESULTS / "grasp.csv")
    rows = [["graphs", "mean gap", "worst", "mean seconds"]]
    for kind, own in runs.groupby(runs["case"].str.partition("/")[0]):
        gaps = own["cost"] / own["lower_bound"] - 1
        rows.append(
            [f"{len(own)} with {kind}", f"{gaps.mean():.2%}", f"{gaps.max():.2%}", f"{own['seconds'].mean():.1f}"]
        )
    return markdown(rows)


def tour_table() -> str:
    rows = [["streets", "taken as", "segments", "proved", "search, s", "whole job, s", "other"]]
    for run in pd.read_csv(RESULTS / "tours.csv").itertuples():
        other = "" if pd.isna(run.faults) else f"{run.faults:.0f} faults in the audit"
        if run.kind == "piece":
            other = (
                f"networkx: {'the same' if run.cost == run.networkx_cost else 'another'} cost in {run.networkx_s:.0f} s"
            )
        rows.append(
            [run.case, run.kind, f"{run.segments:,}", _proof(run), f"{run.search_s:g}", f"{run.job_s:g}", other]
        )
    return markdown(rows)


def _link_runs(*sets: str) -> pd.DataFrame:
    return pd.concat(pd.read_csv(RESULTS / f"{name}.csv") for name in sets)


def link_table() -> str:
    runs = _link_runs("links", "link-models")
    rows = [["case", *runs["method"].unique(), "best bound"]]
    for case, own in runs.groupby("case", sort=False):
        cells = (
            f"{run.cost:.0f}{'*' * (run.cost == run.lower_bound)}" if run.cost > 0 else "none"
            for run in own.itertuples()
        )
        rows.append([case, *cells, f"{own['lower_bound'].max():.0f}"])
    return markdown(rows)


def decomposition_table() -> str:
    runs = _link_runs("links", "link-models", "decompositions")
    runs["gap"] = runs["cost"] / runs.groupby("case")["cost"].transform("min") - 1
    rows: list[list[object]] = [
        ["method", "time limit", "valid", "infeasible", "out of time", "best found", "median gap", "mean seconds"]
    ]
    for method, own in runs.groupby("method", sort=False):
        counts = (
            own["cost"].count(),
            *((own["failure"] == kind).sum() for kind in ("infeasible", "time")),
            (own["gap"] == 0).sum(),
        )
        gap = f"{own['gap'].median():.1%}" if own["gap"].count() else ""
        rows.append([method, f"{own['time_limit'].max():g}", *counts, gap, f"{own['seconds'].mean():.0f}"])
    return markdown(rows)


def calendar_table() -> str:
    rows: list[list[object]] = [["method", "service km", "deadhead km", "longest day over mean", "late days"]]
    for run in pd.read_csv(RESULTS / "calendar.csv").itertuples():
        lengths = (f"{metres / 1000:,.0f}" for metres in (run.service_m, run.deadhead_m))
        rows.append([run.method, *lengths, f"{run.longest_over_mean - 1:.0%}", run.late_days])
    return markdown(rows)


def scale_table() -> str:
    rows: list[list[object]] = [
        ["command", "km read", "routes", "seconds", "outside the search", "peak MB", "audit faults"]
    ]
    for run in pd.read_csv(RESULTS / "scale.csv").itertuples():
        figures = (f"{value:,.0f}" for value in (run.seconds, run.seconds - run.search_s, run.peak_mb))
        rows.append([run.case, f"{run.read_m / 1000:,.0f}", run.routes, *figures, run.faults])
    return markdown(rows)


def piece_table() -> str:
    runs = pd.read_csv(RESULTS / "pieces.csv").itertuples()
    return markdown([["search", "routes", "cost"], *([run.method, run.routes, f"{run.cost:,.0f}"] for run in runs)])


def _race_gaps() -> pd.DataFrame:
    runs = pd.read_csv(RESULTS / "peers.csv")
    reference = runs["best_known"].fillna(runs.groupby("case")["cost"].transform("min"))
    return runs.assign(gap=100 * (runs["cost"] / reference - 1))


def race_table() -> str:
    runs = _race_gaps()
    *_, short, long = sorted(runs["seconds"].unique())
    columns = [(OURS, short), *((solver, long) for solver in (OURS, *PEERS))]
    rows = [["case", *(f"{solver}, {seconds:g} s" for solver, seconds in columns)]]
    for case, own in runs.groupby("case", sort=False):
        gaps = own.set_index(["solver", "seconds"])["gap"]
        rows.append([case, *("no routes" if pd.isna(gaps[key]) else f"{gaps[key]:.2f}%" for key in columns)])
    return markdown(rows)


def plot_race() -> None:
    from matplotlib.figure import Figure

    runs = _race_gaps()
    runs["family"] = runs["case"].str.extract(r"(egl-g|Hefei|Beijing)", expand=False).fillna("Streets")
    figure = Figure(figsize=(10, 3.3), layout="constrained")
    panels = figure.subplots(1, runs["family"].nunique(), sharey=True, squeeze=False)[0]
    for panel, (family, own) in zip(panels, runs.groupby("family", sort=False), strict=True):
        for solver, colour, marker in zip((OURS, *PEERS), ("#0072b2", "#e69f00", "#009e73"), "os^", strict=True):
            # A point is drawn only where the solver has routes for every case of the family.
            means = own[own["solver"] == solver].groupby("seconds")["gap"].agg(lambda gaps: gaps.mean(skipna=False))
            panel.plot(means.index, means, color=colour, marker=marker, label=solver)
        ticks = sorted(own["seconds"].unique())
        panel.set(title=family, xscale="log", xlabel="seconds on one core")
        panel.set_xticks(ticks, [f"{tick:g}" for tick in ticks])
        panel.set_yscale("symlog", linthresh=1)
        panel.yaxis.set_major_formatter("{x:g}%")
        panel.grid(color="#e3e6e9")
    panels[0].set_ylabel("mean gap")
    figure.legend(*panels[0].get_legend_handles_labels(), loc="outside upper center", ncols=3, frameon=False)
    figure.savefig(_DOCS / "gap-against-time.png", dpi=110)


def write_report() -> None:
    """A table is rewritten only when all its sets have results."""
    makers = {
        "gaps": (gap_table, list(SETS)),
        "open": (open_table, list(OPEN_SETS)),
        "fleet": (fleet_table, ["fleet"]),
        "rich": (rich_table, list(DAY_SETS)),
        "sectors": (sector_table, ["sectors"]),
        "territories": (territory_table, ["territories"]),
        "editing": (editing_table, ["editing"]),
        "planner": (planner_table, ["planner"]),
        "day-changes": (day_change_table, ["day-changes"]),
        "postman": (postman_table, ["postman"]),
        "grasp": (grasp_table, ["grasp"]),
        "tours": (tour_table, ["tours"]),
        "links": (link_table, ["links", "link-models"]),
        "decompositions": (decomposition_table, ["links", "link-models", "decompositions"]),
        "calendar": (calendar_table, ["calendar"]),
        "scale": (scale_table, ["scale"]),
        "pieces": (piece_table, ["pieces"]),
        "peers": (race_table, ["peers"]),
    }
    tables = {
        name: make()
        for name, (make, sets) in makers.items()
        if all((RESULTS / f"{each}.csv").exists() for each in sets)
    }
    if "peers" in tables:
        plot_race()
    page = (_DOCS / "benchmarks.md").read_text(encoding="utf-8")
    for name, table in tables.items():
        page = re.sub(rf"(<!-- {name} -->\n).*?(<!-- end -->)", rf"\1{table}\n\2", page, count=1, flags=re.DOTALL)
    (_DOCS / "benchmarks.md").write_text(page, encoding="utf-8")
