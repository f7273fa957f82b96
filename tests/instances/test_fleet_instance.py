import json

import pytest
from typer.testing import CliRunner

from arcgis_route_cli.main import app

# Customers 1 and 2 fill the larger truck, at 30 + 2 x (5 + 6 + 5); customer 3 takes the smaller, at 10 + 20.
SMALL = """3
 0 0 0 0
 1 3 4 6
 2 -3 4 6
 3 0 -10 4
3
99 1 1.0 0 0
5 10 1.0 0 3
12 30 2.0 0 3
"""


@pytest.fixture
def solve(tmp_path):
    def run(text, *options):
        (tmp_path / "case.txt").write_text(text)
        return CliRunner().invoke(app, ["solve", str(tmp_path / "case.txt"), "--iterations", "2000", *options])

    return run


@pytest.mark.parametrize("method", ["auto", "column-generation", "diversify"])
def test_an_instance_worked_by_hand(solve, method):
    answer = json.loads(solve(SMALL, "--json", "--method", method).stdout)
    assert answer["cost"] == 92
    assert sorted((route["vehicle"], sorted(route["stops"])) for route in answer["routes"]) == [(1, [3]), (2, [1, 2])]


def test_plain_output_names_the_vehicles(solve):
    assert "vehicle 1: 3\n" in solve(SMALL).stdout


@pytest.mark.parametrize(
    ("text", "options", "status", "message"),
    [
        (SMALL[:-20], (), 2, "line 8"),
        (SMALL.replace("-3 4 6", "-3 4"), (), 2, "line 4"),
        (SMALL.replace("3 4 6", "3 4 -6"), (), 2, "line 3: demand"),
        (SMALL.replace(" 2 -3", " 7 -3"), (), 2, "site 2"),
        (SMALL + "1 2 3 4 5", (), 2, "line 10: there are more rows"),
        (SMALL.replace("2.0 0", "2.0 1"), (), 2, "least number"),
        (SMALL.replace("-10 4", "-10 40"), (), 1, "customer 3"),
        (SMALL, ("--vehicles", "1"), 1, "hold 12 in all"),
        (SMALL, ("--open",), 2, "fleet-mix"),
        (SMALL, ("--method", "diversify", "--param", "version=4"), 2, "--param version 4"),
        (SMALL, ("--method", "best"), 2, "petal-elastic"),
    ],
)
def test_refusals(solve, text, options, status, message):
    result = solve(text, *options)
    assert result.exit_code == status and message in " ".join(result.stderr.split())
