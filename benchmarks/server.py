"""A real server on loopback, started as a user starts it. The tests of serving use it too."""

import http.client
import json
import os
import re
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from http import HTTPStatus
from pathlib import Path
from typing import Any
from urllib.parse import urlencode, urlsplit

import psutil

from benchmarks.callbacks import ROUTE as CALLBACK_ROUTE

ROOT = Path(__file__).resolve().parent.parent
_FRESH = {"Cache-Control": "no-cache"}
LONGEST_START = 900  # seconds, which leaves room for a first compile
_POLLING_SECONDS = 0.2


@dataclass(frozen=True)
class Reply:
    status: int
    headers: http.client.HTTPMessage
    body: bytes
    seconds: float


class Client:
    """One kept-alive connection, as a browser has."""

    def __init__(self, url: str) -> None:
        parts = urlsplit(url)
        self.prefix = parts.path
        self.connection = http.client.HTTPConnection(parts.netloc, timeout=60)

    def post(self, route: str, query: Mapping[str, Any], *, fresh: bool = False) -> Reply:
        """`route` is such as "api/portrait". With `fresh` the server takes nothing from its result cache."""
        headers = {"Content-Type": "application/x-www-form-urlencoded"} | (_FRESH if fresh else {})
        return self._send("POST", self.prefix + route, urlencode(query, doseq=True), headers)

    def call_back(self, request: Mapping[str, Any], *, fresh: bool = False) -> Reply:
        headers = {"Content-Type": "application/json"} | (_FRESH if fresh else {})
        return self._send("POST", self.prefix + CALLBACK_ROUTE, json.dumps(request), headers)

    def get(self, path: str, headers: Mapping[str, str] | None = None) -> Reply:
        return self._send("GET", path if path.startswith("/") else self.prefix + path, None, headers or {})

    def _send(self, method: str, path: str, body: str | None, headers: Mapping[str, str]) -> Reply:
        start = time.perf_counter()
        self.connection.request(method, path, body and body.encode(), dict(headers))
        reply = self.connection.getresponse()
        return Reply(reply.status, reply.headers, reply.read(), time.perf_counter() - start)


@dataclass(frozen=True)
class Server:
    url: str  # ends with "/"
    process: psutil.Process
    began: float  # when the command was given, by time.perf_counter

    def client(self) -> Client:
        return Client(self.url)

    def workers(self) -> list[psutil.Process]:
        return self.process.children() or [self.process]

    def seconds_until_answered(self, path: str) -> float:
        """From the command. Until then the server may only say that it is not ready."""
        client = self.client()
        while (status := client.get(path).status) != HTTPStatus.OK:
            if status != HTTPStatus.SERVICE_UNAVAILABLE or time.perf_counter() > self.began + LONGEST_START:
                raise RuntimeError(f"The server answers {path} with status {status}.")
            time.sleep(_POLLING_SECONDS)
        return time.perf_counter() - self.began


@contextmanager
def running_server(*options: str, program: Sequence[str] = ("app.py",)) -> Iterator[Server]:
    """One that is ready. `options` go to the `separatrix` command, and `program` to Python."""
    with starting_server(*options, program=program) as server:
        server.seconds_until_answered("healthz")
        yield server


@contextmanager
def starting_server(*options: str, program: Sequence[str] = ("app.py",), cache: Path | None = None) -> Iterator[Server]:
    """One that serves the page, and may still be compiling."""
    command = [sys.executable, *program, "--no-browser", "--port", "0", *options]
    variables = os.environ | ({"SEPARATRIX_CACHE": str(cache)} if cache else {})
    with tempfile.TemporaryDirectory() as folder, (log := Path(folder, "log")).open("wb") as output:
        began = time.perf_counter()
        process = subprocess.Popen(command, cwd=ROOT, stderr=output, env=variables)
        try:
            while not (address := re.search(r" at (http\S+) ", log.read_text("utf-8"))):
                if process.poll() is not None or time.perf_counter() > began + LONGEST_START:
                    raise RuntimeError(f"The server did not start:\n{log.read_text('utf-8')}")
                time.sleep(0.02)
            yield Server(address[1], psutil.Process(process.pid), began)
        finally:
            process.terminate()
            process.wait(30)
