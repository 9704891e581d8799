import pytest
from live import serving


@pytest.fixture(scope="module")
def orders(travel_graphs):
    with serving(travel_graphs / "grammar") as server:
        yield server


@pytest.fixture(scope="module")
def translator(travel_graphs):
    with serving(travel_graphs / "joint") as server:
        yield server
