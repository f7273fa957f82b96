"""A kernel is compiled anew after a change in anything that it may call, and only then."""

import ast
import os
import shutil
import subprocess
import sys
from pathlib import Path

import arcgis_route
from arcgis_route.model.kernel_cache import sources_of

PACKAGE = Path(arcgis_route.__file__).parent

# The kernel calls a function in a second folder, which reads a constant in a third.
FILES = {
    "near/caller.py": """
from arcgis_route.far import callee
from arcgis_route.model.compiled import kernel

@kernel
def answer():
    return callee.scaled(10)
""",
    "far/callee.py": """
from arcgis_route.model.compiled import inner
from ..farther.constants import (  # a comment (with brackets)
    FACTOR,
)

@inner
def scaled(number):
    return FACTOR * number
""",
    "farther/constants.py": "FACTOR = 2\n",
    "far/unrelated.py": "FACTOR = 2\n",
}
RUN = "from arcgis_route.near.caller import answer; print(answer(), sum(answer.stats.cache_hits.values()))"


def test_a_change_in_another_folder_is_noticed(tmp_path):
    package = tmp_path / "arcgis_route"
    for folder in ("base", "model"):
        shutil.copytree(PACKAGE / folder, package / folder)
    for name, text in {"__init__.py": "", **FILES}.items():
        (package / name).parent.mkdir(exist_ok=True)
        (package / name).write_text(text)
    environment = os.environ | {"PYTHONPATH": str(tmp_path), "NUMBA_CACHE_DIR": str(tmp_path / "cache")}

    def answer_and_cache_hits():
        command = [sys.executable, "-B", "-c", RUN]
        result = subprocess.run(command, cwd=tmp_path, env=environment, capture_output=True, text=True)
        assert result.returncode == 0, result.stderr
        return [int(word) for word in result.stdout.split()]

    def edit(name, old, new):
        (package / name).write_text(FILES[name].replace(old, new))

    assert answer_and_cache_hits() == [20, 0]
    edit("far/unrelated.py", "2", "7")
    assert answer_and_cache_hits() == [20, 1]
    edit("far/callee.py", "FACTOR * number", "FACTOR + number")
    assert answer_and_cache_hits() == [12, 0]
    edit("farther/constants.py", "2", "3")
    assert answer_and_cache_hits() == [13, 0]


def imported_names(path):
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            yield node.module or ""
            yield from (f"{node.module}.{alias.name}" for alias in node.names)


def test_the_patterns_find_every_import_that_pythons_parser_does():
    for path in [*PACKAGE.glob("model/*.py"), *PACKAGE.glob("solvers/**/*.py")]:
        files = {PACKAGE.parent / f"{name.replace('.', '/')}.py" for name in imported_names(path)}
        assert {file for file in files if PACKAGE in file.parents and file.is_file()} <= sources_of(path), path


def test_code_with_no_file_has_no_other_sources():
    assert sources_of(Path("<stdin>")) == {Path("<stdin>")}
