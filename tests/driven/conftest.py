import pytest

import arcgis_route as ar
from tests.driven.drives import bin_table
from tests.town import Town, collect


@pytest.fixture(scope="session")
def ladder_file(tmp_path_factory):
    """Two long streets 200 m apart, with a rung every 200 m, and a close off the northern one."""
    town = Town()
    for x in (0, 200, 400):
        town.way((x, 0), (x + 200, 0), name="South")
        town.way((x, 200), (x + 200, 200), name="North")
    for x in (0, 200, 400, 600):
        town.way((x, 0), (x, 200), name=f"Rung {x}")
    town.way((200, 200), (200, 500), name="Close")
    return town.save(tmp_path_factory.mktemp("ladder") / "ladder.osm")


@pytest.fixture(scope="session")
def ladder(ladder_file):
    """One route that serves every street by its length."""
    return collect(ar.load_network(ladder_file))


@pytest.fixture(scope="session")
def ladder_with_bins(ladder_file):
    bins = bin_table([(100, -10), (210, 260), (210, 480), (410, 100), (590, 100)])
    return collect(ar.load_network(ladder_file), points=bins, demand=None)
