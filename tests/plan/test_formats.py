"""Plans and job files as a release saved them. The folders in format_1 are never regenerated.

Their pages and crews' files are left out: those are made anew from the rest. So their contents pass the check, while
`Plan.check` names those files as missing.
"""

import json
import shutil
from pathlib import Path

import pytest
from typer.testing import CliRunner

import arcgis_route as ar
from arcgis_route.plan.check.faults import find_faults
from arcgis_route_cli.main import app

FORMAT_1 = Path(__file__).parent / "format_1"


def holds(new, old):
    """A later release may add keys, and must keep these."""
    if isinstance(old, dict):
        return all(key in new and holds(new[key], value) for key, value in old.items())
    return len(new) == len(old) and all(map(holds, new, old)) if isinstance(old, list) else new == old


@pytest.mark.parametrize("name", ["meters", "sectors", "inspect"])
def test_a_plan_of_format_1_opens_whole(name, tmp_path):
    plan = ar.load_plan(FORMAT_1 / name)
    assert find_faults(plan) == []
    plan.save(tmp_path / "plan")
    ar.load_plan(tmp_path / "plan").check()
    for path in (FORMAT_1 / name).glob("*json"):
        old, new = (json.loads(each.read_bytes()) for each in (path, tmp_path / "plan" / path.name))
        assert holds(new, {key: value for key, value in old.items() if key not in ("files", "format_version")})
    for path in (FORMAT_1 / name).glob("*.csv"):
        assert path.read_text("utf-8") == (tmp_path / "plan" / path.name).read_text("utf-8")
    assert plan.export(tmp_path / "export", "gpkg")[0].stat().st_size


@pytest.mark.parametrize("name", ["meters", "sectors", "inspect"])
def test_a_job_file_of_format_1_runs(name, tmp_path):
    folder = shutil.copytree(FORMAT_1, tmp_path / "old")
    result = CliRunner().invoke(app, ["run", str(folder / name / "job.toml"), "--out", str(tmp_path / "plan")])
    assert result.exit_code == 0, result.stderr
    old, new = (ar.load_plan(each).summary for each in (folder / name, tmp_path / "plan"))
    assert holds(new["settings"], old["settings"]) and new["totals"]["routes"] == old["totals"]["routes"]
