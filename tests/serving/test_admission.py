import threading
from concurrent.futures import ThreadPoolExecutor, as_completed
from itertools import islice

import pytest
from flask import Blueprint, Flask

from components.serving import admission
from components.serving.admission import MOST_REQUESTS, SLOW_LANE, Lane


@pytest.fixture
def held(monkeypatch):
    """Sends requests to a server whose diagrams do not finish until the test lets them."""
    monkeypatch.setattr(admission, "LONGEST_WAIT", 60)
    monkeypatch.setattr(admission, "STALL", 60)
    release, started = threading.Event(), threading.Semaphore(0)
    routes = Blueprint("api", __name__)

    @routes.get("/api/<route>")
    def answer(route):
        if route == "diagram":
            started.release()
            release.wait(60)
        return str(1 / (route != "fault"))

    server = Flask(__name__)
    server.register_blueprint(routes)
    admission.limit_load(server)
    with ThreadPoolExecutor(2 * MOST_REQUESTS) as pool:
        yield (lambda path: pool.submit(server.test_client().get, path)), started, release
        release.set()


def test_overload_is_refused_at_once_and_sliders_still_move(held):
    send, _, release = held
    replies = [send(f"/api/diagram?q={i}") for i in range(sum(SLOW_LANE) + 5)]
    refused = [reply.result() for reply in islice(as_completed(replies, 30), 5)]
    assert [(reply.status_code, reply.headers["Retry-After"]) for reply in refused] == [(503, "1")] * 5
    assert send("/api/portrait").result(30).status_code == 200
    release.set()
    assert sum(reply.result(30).status_code == 200 for reply in replies) == sum(SLOW_LANE)


def test_a_room_that_opens_one_link_is_not_overload(held):
    send, started, release = held
    replies = [send("/api/diagram?q=1") for _ in range(40)]
    assert all(started.acquire(timeout=30) for _ in replies)
    release.set()
    assert {reply.result(30).status_code for reply in replies} == {200}


def test_failed_requests_give_their_slots_back(held):
    send = held[0]
    assert {send(f"/api/fault?q={i}").result(30).status_code for i in range(MOST_REQUESTS + 1)} == {500}


def test_nobody_waits_in_a_queue_that_has_stopped(monkeypatch):
    monkeypatch.setattr(admission, "STALL", 0.01)
    lane = Lane(slots=1, queue=1)
    assert [lane.enter(), lane.enter()] == [True, False]
    lane.leave()
    assert lane.enter()
