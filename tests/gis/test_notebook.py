"""The notebook's cells, run in order."""

import json
from pathlib import Path

NOTEBOOK = Path(__file__).parents[2] / "examples" / "osmnx_to_map.ipynb"


def test_the_notebook_goes_from_a_graph_to_a_map(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    names = {}
    for cell in json.loads(NOTEBOOK.read_bytes())["cells"]:
        if cell["cell_type"] == "code":
            exec("".join(cell["source"]), names)
    plan = names["plan"]
    assert plan.summary["totals"]["points_served"] > 0.99 * len(names["meters"])
    assert len(plan.routes) == 5 and "R5" in (tmp_path / "plan" / "map.html").read_text("utf-8")
