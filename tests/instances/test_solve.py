import json
import subprocess
import sys

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from typer.testing import CliRunner

import arcgis_route as ar
from arcgis_route.instances.arc_file import read_arc_file
from arcgis_route.instances.arc_instance import ArcInstance
from arcgis_route_cli.main import app

# A path 1-2-3 that is required, and two paths back from 3 to 1.
SPANISH = """\
 NOMBRE : pequeño
 VERTICES : 3
 ARISTAS_REQ : 2
 ARISTAS_NOREQ : 2
 VEHICULOS : 1
 CAPACIDAD : 5
 LISTA_ARISTAS_REQ :
 ( 1, 2)  coste 10 demanda 3
 ( 2, 3)  coste 20 demanda 3
 LISTA_ARISTAS_NOREQ :
 ( 3, 1)  coste 9
 ( 1, 3)  coste 4
 DEPOSITO :   1
"""
ENGLISH = """\
NAME : from zero
NODES : 3
EDGES_REQ : 2
EDGES_NOREQ : 1
CAPACITY : 6
----
EDGE_REQ_LIST :
( 0, 1)   cost 10    demand 3
( 1, 2)   cost 20    demand 3
EDGE_NOREQ_LIST :
( 2, 0)   cost 4
DEPOT : 0"""
MIXED = """\
NODES : 3
REQ_EDGES : 1
NOREQ_EDGES : 0
REQ_ARCS : 1
NOREQ_ARCS : 1
CAPACITY : 6
DUMPING_COST : 300
LIST_REQ_EDGES :
( 1, 2)   serv_cost 15   trav_cost 10   demand 3
LIST_REQ_ARCS :
( 3, 2)   serv_cost 27   trav_cost 20   demand 3
LIST_NOREQ_ARCS :
( 1, 3)   cost 4
DEPOT : 1
"""
POSTMAN = """\
VERTICES :  3
ARISTAS_REQ :  4
ARISTAS_NOREQ :    0
LISTA_ARISTAS_REQ :
(   1,   2)   coste         10 99999999
(   1,   2)   coste         11 99999999
(2,3)   coste         20       20
(   1,   3)   coste   99999999        4
LISTA_ARISTAS_NOREQ :

 COORDENADAS DE LOS VERTICES:
 ===========================
   1   653   993
componentes conexas (antes de añadir):  25
"""


@pytest.fixture
def solve(tmp_path):
    def run(text, *options, encoding="latin-1"):
        (tmp_path / "instance").write_bytes(text.encode(encoding))
        return CliRunner().invoke(app, ["solve", str(tmp_path / "instance"), "--iterations", "3000", *options])

    return run


@pytest.mark.parametrize(
    ("text", "options", "cost"),
    [
        (SPANISH, [], 20 + 34),
        (SPANISH, ["--open", "--vehicles", "2"], 30),
        (ENGLISH, [], 34),
        (ENGLISH, ["--open"], 30),
        (MIXED, [], 4 + 27 + 15 + 300),
        (POSTMAN, [], 34 + 35),
    ],
    ids=["spanish", "open", "english", "fewest", "mixed", "postman"],
)
def test_each_format_is_solved_to_its_optimum(solve, text, options, cost):
    assert json.loads(solve(text, "--json", *options).stdout)["cost"] == cost


def test_the_answer_uses_the_numbers_of_the_file(solve):
    steps = [(2, 1, 3, False), (1, 3, 2, True), (0, 2, 1, True)]
    expected = [dict(zip(("link", "from", "to", "serve"), step, strict=True)) for step in steps]
    assert json.loads(solve(MIXED, "--json").stdout)["routes"] == [{"steps": expected}]
    assert solve(MIXED).stdout.startswith("Route 1: 1-3=2=1\nCost 346 with 1 route")


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_files_saved_on_windows(solve, encoding):
    assert json.loads(solve(SPANISH.replace("\n", "\r\n"), "--json", encoding=encoding).stdout)["cost"] == 54


@pytest.mark.parametrize(
    ("old", "new", "status", "message"),
    [
        (SPANISH, "", 2, "line 1: the file ends"),
        (SPANISH, "x,y\n40,40\n", 2, "line 1: 'x,y' is no header line"),
        (SPANISH[SPANISH.index(" ( 2, 3)") :], "", 2, "line 8: the list ends after 1 required edges, but line 3"),
        (" DEPOSITO :   1\n", "", 2, "line 12: the file ends with no DEPOT"),
        ("DEPOSITO :   1", "DEPOSITO : 7", 2, "line 13: the depot, node 7"),
        ("coste 20", "coste -20", 2, "line 9: '( 2, 3)  coste -20 demanda 3' is not a link"),
        ("20 demanda 3", "20", 2, "line 9: a required link needs a demand"),
        ("( 2, 3)", "( 2, 4)", 2, "line 9: node 4 is beyond"),
        ("( 2, 3)", "( 0, 0)", 2, "line 9: no route from node 1"),
        ("CAPACIDAD : 5", "CAPACIDAD : 5,5", 2, "line 6: '5,5' must be a whole number"),
        ("CAPACIDAD : 5", "CAPACIDAD : 2", 1, "line 8: a demand of 3 does not fit"),
    ],
    ids=range(11),
)
def test_a_bad_file_is_refused_with_its_line(solve, old, new, status, message):
    result = solve(SPANISH.replace(old, new))
    assert result.exit_code == status and message in result.stderr


def test_too_few_vehicles_is_said_in_numbers(solve):
    result = solve(SPANISH, "--vehicles", "1")
    assert result.exit_code == 1 and "1 x 5 = 5; needs at least 2 vehicles" in result.stderr


@settings(max_examples=300)
@given(
    st.sampled_from([SPANISH, ENGLISH, MIXED, POSTMAN]),
    st.integers(0, 300),
    st.integers(0, 40),
    st.text("019 (),:\n-x", max_size=14),
)
def test_damage_gives_a_problem_or_a_clear_error(tmp_path_factory, text, at, length, scribble):
    path = tmp_path_factory.getbasetemp() / "damaged"
    path.write_text(text[:at] + scribble + text[at + length :], encoding="utf-8")
    try:
        problem = ArcInstance(read_arc_file(path)).problem
    except ar.RouteError as error:
        assert "line" in str(error) or "costs add up" in str(error)
    else:
        assert set(problem.modes["task"]) == set(range(problem.size)) != set()


def test_every_published_file_is_read(data):
    paths = [path for folder in ("carp", "large", "mixed", "postman") for path in (data / "bench" / folder).iterdir()]
    assert len(paths) > 100
    for path in paths:
        assert len(read_arc_file(path).links) == sum(
            line.strip()[:1] == b"(" for line in path.read_bytes().splitlines()
        )


@pytest.mark.parametrize(
    ("name", "options", "optimum"),
    [
        ("carp/gdb1.dat", [], 316),
        ("mixed/Lpr-a-01.txt", [], 13484),
        ("carp/egl-e1-A.dat", ["--open", "--vehicles", "5"], None),
        ("large/Hefei-1.txt", [], None),
        ("postman/MA0532.txt", [], None),
    ],
)
def test_an_outside_checker_accepts_the_answer(data, name, options, optimum):
    path = data / "bench" / name
    answer = CliRunner().invoke(app, ["solve", str(path), "--json", "--iterations", "50000", *options]).stdout
    command = [sys.executable, data.parent / "tools" / "check_solution.py", path, *options]
    verdict = subprocess.run(command, input=answer, capture_output=True, text=True)
    assert verdict.returncode == 0, verdict.stderr
    assert optimum in (None, int(verdict.stdout))
