import gc
import os
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

import arcgis_route as ar
from tests.town import HELSINKI

settings.register_profile(
    "quick", derandomize=True, deadline=None, database=None, suppress_health_check=list(HealthCheck)
)
settings.load_profile("quick")

gc.set_threshold(200_000)  # as the command line does: by default Python keeps rescanning all that is loaded


@pytest.fixture(autouse=True)
def _only_loopback(monkeypatch):
    """A test that downloads by mistake meets a closed local port, not a public server."""
    for service in ("OVERPASS", "NOMINATIM"):
        monkeypatch.setenv(f"ARCGIS_ROUTE_{service}_URL", "http://127.0.0.1:9")
    monkeypatch.setenv("NO_PROXY", "127.0.0.1")


@pytest.fixture(scope="session")
def data():
    folder = os.environ.get("ARCGIS_ROUTE_DATA")
    if not folder or not Path(folder).is_dir():
        pytest.skip("set ARCGIS_ROUTE_DATA to the folder of street extracts and benchmark instances")
    return Path(folder).resolve()


@pytest.fixture(scope="session")
def helsinki_plan():
    network = ar.load_network(HELSINKI)
    return ar.collect(network, depot=(60.17, 24.945), capacity=8000, iterations=5000, workers=1)
