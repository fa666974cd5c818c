from urllib.parse import urlencode

import pytest

from benchmarks.callbacks import ROUTE, callback_request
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
def call(client):
    """Calls back as Dash does, and gives every property that the reply sets, by "id.property"."""
    dependencies = client.get("/_dash-dependencies").json

    def post(values):
        reply = client.post(f"/{ROUTE}", json=callback_request(dependencies, values))
        assert reply.status_code == 200
        assert "its fault" not in reply.text
        changes = reply.json.get("response", {}), reply.json.get("sideUpdate", {})
        return {f"{id}.{name}": one for part in changes for id, props in part.items() for name, one in props.items()}

    return post


@pytest.fixture(scope="session")
def ask(call):
    """A panel's answer to a question, after its last stage."""

    def answer(panel, question):
        values = {f"{panel}-question.data": question if isinstance(question, str) else urlencode(question)}
        while f"{panel}-stage.data" in (filling := call(values)):
            values[f"{panel}-stage.data"] = filling[f"{panel}-stage.data"]
        return filling

    return answer
