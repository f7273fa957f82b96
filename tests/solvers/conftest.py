import pytest

from arcgis_route.solvers.routes import groups, improve


@pytest.fixture(params=["whole", "groups"])
def _either_size(request, monkeypatch):
    """Run a test twice: as it is, and with its small problem searched by groups, as a large one would be."""
    if request.param == "groups":
        monkeypatch.setattr(improve, "LARGEST_WHOLE", 0)
        monkeypatch.setattr(groups, "_GROUP_TASKS", 40)
