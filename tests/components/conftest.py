import pytest

from components.application import create_app
from dynamics.entry.warm_up import warm_up


@pytest.fixture(scope="session", autouse=True)
def compiled_kernels():
    """A first compile would use up the time limit of the computation that met it."""
    warm_up()


@pytest.fixture(scope="session")
def client():
    return create_app().server.test_client()


@pytest.fixture(scope="session")
def ui(client):
    """Posts to one of the page's routes, and gives the JSON of a reply that has the expected status."""

    def post(route, query, status=200):
        reply = client.post(f"/ui/{route}", data=query, content_type="application/x-www-form-urlencoded")
        assert reply.status_code == status, reply.json
        assert "fault" not in reply.json
        return reply.json

    return post
