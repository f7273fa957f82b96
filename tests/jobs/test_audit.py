"""Real streets, judged by an auditor that reads the raw OpenStreetMap file and shares no code with us."""

import json
import subprocess
import sys

import pytest

import arcgis_route as ar
from tests.town import HELSINKI


@pytest.mark.parametrize(
    ("area", "job"), [("helsinki", "collect"), ("helsinki", "meters"), ("liechtenstein", "collect")]
)
def test_the_audit_finds_no_fault(data, tmp_path, area, job):
    auditor = data.parent / "tools" / "audit_plan.py"
    if not auditor.exists():
        pytest.skip("tools/audit_plan.py is not beside ARCGIS_ROUTE_DATA")
    extract, depot = (HELSINKI, "60.17,24.945") if area == "helsinki" else (data / f"osm/{area}.osm.pbf", "47.14,9.52")
    options = {"demand": "length", "shift": "6h", "iterations": 30_000}
    if job == "collect":
        plan = ar.collect(ar.load_network(extract), depot=depot, capacity=5000, **options)
    else:
        plan = ar.meters(ar.load_network(extract, travel="walk"), **options)
    plan.save(tmp_path / "plan")
    limits = "--all-streets", "--capacity", "5000", "--shift-hours", "6"
    audit = subprocess.run(
        [sys.executable, auditor, extract, tmp_path / "plan", *limits], capture_output=True, text=True
    )
    assert audit.returncode == 0, audit.stdout + audit.stderr
    assert json.loads(audit.stdout)["served_share"] > 0.85
