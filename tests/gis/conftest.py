import pytest

import arcgis_route as ar
from tests.layers import layer
from tests.town import HOSTILE, QUICK, latlon

NAMES = ["улица Ленина", "شارع النيل", "Οδός Ερμού", "{nb} " + HOSTILE, "Long Lane", "Island Road"]


@pytest.fixture(scope="session")
def centrelines():
    """A block, a lane of 3 km that ends in the middle of its south side, and a street that nothing leads to."""
    block = [(0, 0), (200, 0), (200, 100), (0, 100), (0, 0)]
    lane = [[(100, -y), (100, -y - 500)] for y in range(0, 3000, 500)]
    lines = [*(block[i : i + 2] for i in range(4)), *lane, [(500, 0), (600, 0)]]
    names = [*NAMES[:4], *[NAMES[4]] * len(lane), NAMES[5]]
    return layer(*lines, name=names, SEG_ID=[5_000_000_000 + i for i in range(len(lines))]).to_crs(32722)


@pytest.fixture(scope="session")
def truck_plan(centrelines):
    network = ar.load_network(centrelines)
    sites = {"depot": latlon(0, 0), "dump": latlon(200, 100)}
    return ar.collect(network, **sites, capacity=1e4, crews=2, start_time="06:30", **QUICK)
