from arcgis_route.inputs.job_file import read_command
from arcgis_route.request.commands import COMMANDS


def test_the_command_may_have_capitals(tmp_path):
    (tmp_path / "job.toml").write_text('command = "Collect"\ncapacity = 5000\n')
    assert read_command(tmp_path / "job.toml") == (COMMANDS["collect"], {"capacity": 5000})
