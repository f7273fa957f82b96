"""The plugin, as far as it can be tried without QGIS. in_qgis/ has the rest."""

import ast
import configparser
import os
import sys
import zipfile

import pytest

import arcgis_route as ar
from arcgis_route.base.options import Group
from arcgis_route.network.lines.fields import SYNONYMS
from arcgis_route.request.commands import COMMANDS
from arcgis_route_gis.archive import write_plugin
from arcgis_route_gis.commands import PICKERS, plugin_commands
from arcgis_route_qgis import program
from arcgis_route_qgis.declared import Kind, read_commands


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    place = tmp_path_factory.mktemp("plugin")
    write_plugin(place / "plugin.zip")
    with zipfile.ZipFile(place / "plugin.zip") as archive:
        assert {name.split("/")[0] for name in archive.namelist()} == {"arcgis_route_qgis"}
        archive.extractall(place)
    return place / "arcgis_route_qgis"


def test_the_zip_describes_a_processing_plugin_and_its_algorithms(folder):
    metadata = configparser.ConfigParser()
    metadata.read(folder / "metadata.txt")
    assert metadata.getboolean("general", "hasProcessingProvider")
    assert (folder / metadata["general"]["icon"]).is_file()
    assert read_commands(folder / "algorithms.json") == plugin_commands()


def test_its_code_is_python_3_9_and_imports_only_qgis_and_the_standard_library(folder):
    imported = set()
    for path in folder.glob("*.py"):
        for node in ast.walk(ast.parse(path.read_text("utf-8"), feature_version=(3, 9))):
            if isinstance(node, ast.Import):
                imported |= {alias.name for alias in node.names}
            elif isinstance(node, ast.ImportFrom) and not node.level:
                imported.add(node.module)
    assert {name.split(".")[0] for name in imported} - sys.stdlib_module_names == {"qgis", "processing"}


@pytest.mark.parametrize("command", plugin_commands(), ids=lambda command: command.name)
def test_an_algorithm_has_every_option_of_its_command_and_no_other(command):
    names = [parameter.name for parameter in command.parameters]
    assert len(set(names)) == len(names) and "LOAD" not in names
    assert all(parameter.parent in names for parameter in command.parameters if parameter.kind is Kind.FIELD)
    if command.is_job:
        options = COMMANDS[command.name].options.values()
        flags = {option.flag for option in options if option.help.group is not Group.HIDDEN}
        assert {parameter.flag or "--area" for parameter in command.parameters} == flags
        assert {"STREETS", "TIME_LIMIT", "OUT"} <= set(names)


def test_the_field_pickers_are_for_roles_that_there_are():
    assert set(PICKERS["fields"][1]) <= SYNONYMS.keys()


def test_only_an_earlier_plugin_is_replaced(tmp_path):
    for _ in range(2):
        write_plugin(tmp_path / "plugin.zip")
    (tmp_path / "streets.zip").write_text("mine")
    with pytest.raises(ar.InputError, match="not overwritten"):
        write_plugin(tmp_path / "streets.zip")
    assert (tmp_path / "streets.zip").read_text() == "mine"


class Log:
    def __init__(self, cancel_at=None):
        self.said = []
        self._cancel_at = cancel_at

    def isCanceled(self):
        return ("pushConsoleInfo", self._cancel_at) in self.said

    def __getattr__(self, method):
        return lambda value: self.said.append((method, value))


def run_python(code, log):
    program.run(sys.executable, ["-c", code], log)
    return log.said[1:]


def test_the_program_runs_without_qgiss_variables_and_is_heard_in_any_script(monkeypatch):
    for name in ("PYTHONHOME", "PYTHONPATH", "PROJ_LIB", "PROJ_NETWORK", "GDAL_DATA", "PYTHONIOENCODING"):
        monkeypatch.setenv(name, "cp1252")
    code = "import os; print('cp1252' in os.environ.values()); print('Warning: \\u6771'); print('Searching: 40%, best')"
    assert run_python(code, Log()) == [
        ("pushConsoleInfo", "False"),
        ("pushWarning", "Warning: 東"),
        ("pushConsoleInfo", "Searching: 40%, best"),
        ("setProgress", 40),
    ]


def test_an_error_is_raised_whole():
    with pytest.raises(program.ProgramError, match=r"^Error: it fails:\n  one fault$"):
        run_python("print('Reading'); exit('Error: it fails:\\n  one fault')", Log())


def test_cancel_ends_a_silent_program():
    with pytest.raises(program.ProgramError, match="Cancelled"):
        run_python("import time; print('Reading'); time.sleep(3600)", Log(cancel_at="Reading"))


def test_where_the_program_is_looked_for(monkeypatch, tmp_path):
    for name in ("PATH", "HOME", "USERPROFILE"):
        monkeypatch.setenv(name, str(tmp_path))
    monkeypatch.delenv(program.PROGRAM_SETTING, raising=False)
    with pytest.raises(program.ProgramError, match="pipx install"):
        program.find_program()
    installed = tmp_path / ".local" / "bin" / ("arcgis-route.exe" if os.name == "nt" else "arcgis-route")
    installed.parent.mkdir(parents=True)
    installed.touch(0o755)
    assert installed.samefile(program.find_program())
    assert program.find_program(f'"{sys.executable}"') == sys.executable
    monkeypatch.setenv(program.PROGRAM_SETTING, str(tmp_path / "gone"))
    with pytest.raises(program.ProgramError, match="There is no program at"):
        program.find_program(sys.executable)
