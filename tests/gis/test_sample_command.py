"""`arcgis-route sample` writes the district, and never over the user's own files."""

import pytest

import arcgis_route as ar
from arcgis_route.api.sample import write_sample
from arcgis_route.inputs.job_file import read_command


def test_the_sample_has_its_credit_and_all_that_its_jobs_name(tmp_path):
    files = write_sample(tmp_path / "new" / "sample")
    assert "OpenStreetMap contributors" in (tmp_path / "new" / "sample" / "README.txt").read_text()
    jobs = [path for path in files if path.suffix == ".toml"]
    assert {"meters", "collect", "sectors"} <= {path.stem for path in jobs}
    for job in jobs:
        _, options = read_command(job)
        for keyword in options.keys() & {"area", "within", "points", "fleet", "corrections"}:
            assert str(options[keyword]) in map(str, files)


def test_writing_again_restores_what_is_missing_and_keeps_other_files(tmp_path):
    write_sample(tmp_path)
    (tmp_path / "fleet.csv").unlink()
    (tmp_path / "mine.txt").write_text("mine")
    assert all(path.is_file() for path in write_sample(tmp_path))
    assert (tmp_path / "mine.txt").read_text() == "mine"


def test_an_edited_file_is_kept_and_nothing_is_written(tmp_path):
    (tmp_path / "meters.toml").write_text("mine")
    with pytest.raises(ar.InputError, match=r"meters\.toml differs from the sample's"):
        write_sample(tmp_path)
    assert [path.read_text() for path in tmp_path.iterdir()] == ["mine"]


def test_a_file_in_place_of_the_folder_is_named(tmp_path):
    (tmp_path / "sample").write_text("mine")
    with pytest.raises(ar.InputError, match="sample cannot be written"):
        write_sample(tmp_path / "sample")
