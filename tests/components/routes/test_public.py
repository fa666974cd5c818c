import json
import math

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import dynamics
from components.api import answer
from components.query import pack
from components.replies import MAX_REQUEST_BYTES

SPIRAL = {"eq": "x' = -x - 2y; y' = 2x - y", "view": "-1,1,-1,1", "orbit": ["1,0", "0,1"], "time": "1"}


def test_get_post_and_the_command_line_agree(client):
    got = client.get("/api/portrait", query_string=SPIRAL).data
    assert got == client.post("/api/portrait", data=SPIRAL).data == answer("portrait", SPIRAL)


def test_a_portrait_has_the_documented_shape(client):
    data = client.get("/api/portrait", query_string=SPIRAL).data
    reply = json.loads(data, parse_constant=pytest.fail)
    (focus,) = reply["equilibria"]
    assert (focus["kind"], focus["attracts"], focus["codimension"]) == ("stable focus", True, 0)
    assert sorted(focus["eigenvalues"]) == [pytest.approx([-1, -2]), pytest.approx([-1, 2])]
    assert reply["orbits"][0]["x"][-1] == pytest.approx(math.cos(2) / math.e)
    assert reply["orbits"][1]["x"][-1] == pytest.approx(-math.sin(2) / math.e)
    assert None in reply["streamlines"]["x"]
    assert reply["warnings"] == []


def test_points_carry_their_coefficients_and_curves_no_function(client):
    reply = client.get("/api/diagram?model=bogdanov-takens&plane=mu1,mu2&window=-1,0.5,-1,1").json
    (point,) = [point for point in reply["points"] if point["kind"] == "BT"]
    assert (abs(point["a"]), point["a"] * point["b"]) == pytest.approx((1, 1))
    assert set(reply["curves"][0]) == {"kind", "p1", "p2", "asymptotic", "criticality", "ends", "order"}


def test_packed_equations_mean_the_same(client):
    packed = {"eqz" if key == "eq" else key: value for key, value in SPIRAL.items()} | {"eqz": pack(SPIRAL["eq"])}
    assert client.post("/api/portrait", data=packed).data == answer("portrait", SPIRAL)


@pytest.mark.parametrize(
    ("route", "query", "key", "cause"),
    [
        ("portrait", "", "model", "eq="),
        ("portrait", "model=nope", "model", "nope"),
        ("portrait", "model=fear-effort&eq=x", "eq", "not both"),
        ("portrait", "model=fear-effort&p.k=1/", "p.k", "value of k"),
        ("portrait", "model=fear-effort&p.z=1", "p.z", "“z”"),
        ("portrait", "model=fear-effort&orbit=1", "orbit", "x,y"),
        ("portrait", "model=fear-effort" + "&orbit=1,1" * 101, "orbit", "limit is 100"),
        ("portrait", "model=fear-effort&time=1e7", "time", "limit of 1,000,000"),
        ("portrait", "model=fear-effort&time=0", "time", "above 0"),
        ("diagram", "model=fear-effort&plane=k,k", "plane", "two different"),
        ("diagram", "model=fear-effort&window=1,0,0,1", "window", "minimum"),
        ("branches", "model=fear-effort&vary=z", "vary", "“z”"),
    ],
)
def test_bad_input_names_its_key_and_cause(client, route, query, key, cause):
    reply = client.get(f"/api/{route}?{query}")
    assert (reply.status_code, reply.json["key"]) == (400, key)
    assert cause in reply.json["error"]


def test_an_oversized_request_names_the_limit(client):
    reply = client.post("/api/portrait", data={"eq": "x" * MAX_REQUEST_BYTES})
    assert reply.status_code == 400
    assert "limit of 1,000,000 bytes" in reply.json["error"]


def test_a_fault_is_owned_up_to(client, monkeypatch):
    monkeypatch.setattr(dynamics, "compute_portrait", lambda *_, **__: 1 / 0)
    reply = client.get("/api/portrait?model=fear-effort", headers={"Cache-Control": "no-cache"})
    assert (reply.status_code, reply.json["fault"]) == (400, True)


NUMBERS = st.sampled_from(["0", "1", "-1", "0.3", "2", "1e-30", "1e30", "-1e99", "1/3", "nan", "", "x"])
WORDS = st.sampled_from(["mu1", "mu2", "mu1,mu2", "all", "1", "<"])
KEYS = "p.mu1 p.mu2 view search orbit time plane window vary range quadrant"
VALUES = st.lists(NUMBERS, min_size=1, max_size=4).map(",".join) | WORDS


@settings(derandomize=True, max_examples=120, deadline=None)
@given(
    st.sampled_from(["api/portrait", "api/branches", "api/diagram"]),
    st.dictionaries(st.sampled_from(KEYS.split()), VALUES, max_size=3),
)
def test_any_keys_get_an_answer_or_a_reason(client, route, keys):
    reply = client.post(f"/{route}", data={"model": "bogdanov-takens"} | keys)
    assert reply.status_code in (200, 400)
    assert "fault" not in reply.json
