"""Let a few computations run at once, a few more wait, and tell the rest to come back.

Quick requests have a lane of their own, so that nobody's diagram holds up somebody's slider.
"""

import threading
import time
from collections import deque

from flask import Flask, Response, current_app, g, request

from components.application import SLOW_CALLBACKS
from components.replies import is_callback, is_computed, json_reply, wants_fresh
from components.serialize import to_json

QUICK_ROUTES = {"portrait", "live", "thumbnail"}
QUICK_LANE, SLOW_LANE = (4, 40), (4, 16)  # how many may run, and how many more may wait
MOST_REQUESTS = 48  # running or waiting in one process; servers get more threads than this, to say "busy" with
STALL = 1.5  # seconds for which a queue may stand still
LONGEST_WAIT = 5.0  # seconds that a request may spend in it


class Lane:
    """A semaphore whose queue is short and first come, first served. Nobody waits in a queue that has stopped."""

    def __init__(self, slots: int, queue: int) -> None:
        self._free = slots
        self._room = queue
        self._waiting: deque[threading.Event] = deque()
        self._moved = 0.0
        self._lock = threading.Lock()

    def enter(self) -> bool:
        arrival = time.monotonic()
        with self._lock:
            if self._free:
                self._free -= 1
                self._moved = arrival
                return True
            if len(self._waiting) >= self._room:
                return False
            self._waiting.append(turn := threading.Event())
        while (patience := min(self._moved + STALL, arrival + LONGEST_WAIT) - time.monotonic()) > 0:
            if turn.wait(patience):
                break
        with self._lock:
            if not turn.is_set():
                self._waiting.remove(turn)
            return turn.is_set()

    def leave(self) -> None:
        with self._lock:
            self._moved = time.monotonic()
            if self._waiting:
                self._waiting.popleft().set()
            else:
                self._free += 1


class Gate:
    def __init__(self) -> None:
        self.quick = Lane(*QUICK_LANE)
        self.slow = Lane(*SLOW_LANE)
        self._present = threading.BoundedSemaphore(MOST_REQUESTS)
        self._running: set[object] = set()
        self._lock = threading.Lock()

    def admit(self) -> Response | None:
        if not is_computed():
            return None
        body = request.get_data()  # read before taking a slot, which a slow sender would otherwise hold
        if not self._present.acquire(blocking=False):
            return _busy()
        g.present = True
        question = object() if wants_fresh() else (request.path, b"" if is_callback() else request.query_string, body)
        # The result cache makes a repeat of a running request wait for that one's answer, so it needs no slot.
        if question not in self._running:
            lane = self.quick if _is_quick() else self.slow
            if not lane.enter():
                return None if question in self._running else _busy()
            with self._lock:
                is_repeat = question in self._running
                if not is_repeat:
                    self._running.add(question)
                    g.lane, g.question = lane, question
            if is_repeat:
                lane.leave()
        return None

    def release(self, _: BaseException | None) -> None:
        if "lane" in g:
            with self._lock:
                self._running.remove(g.question)
            g.pop("lane").leave()
        if g.pop("present", False):
            self._present.release()


def limit_load(server: Flask) -> None:
    gate = Gate()
    server.before_request(gate.admit)
    server.teardown_request(gate.release)


def _is_quick() -> bool:
    if not is_callback():
        return request.path.rpartition("/")[2] in QUICK_ROUTES
    body = request.get_json(silent=True)
    if not isinstance(body, dict):
        return True
    is_later_stage = "-stage.data" in str(body.get("changedPropIds"))  # of a panel, such as the portrait's basins
    return not (is_later_stage or str(body.get("output")) in current_app.config[SLOW_CALLBACKS])


def _busy() -> Response:
    reply = json_reply(to_json({"error": "The server is busy. Try again in a second."}), 503)
    reply.headers["Retry-After"] = "1"
    return reply
