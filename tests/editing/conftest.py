import pytest

from tests.editing.plans import Plans


@pytest.fixture(scope="session")
def plans(tmp_path_factory):
    return Plans(tmp_path_factory.mktemp("plans"))
