"""How long a user waits: at a first start, at a later one, and for a command."""

import json
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

from benchmarks.measure import Figure, in_units, unit
from benchmarks.server import ROOT, starting_server
from dynamics.model.catalogue import OPENING_MODEL


def _command() -> None:
    answer = json.loads(subprocess.check_output([sys.executable, "app.py", "portrait", "van-der-pol"], cwd=ROOT))
    if answer["warnings"] or not answer["cycles"]:
        raise RuntimeError("The command did not find van der Pol's cycle.")


def run() -> Iterator[Figure]:
    before = unit()
    with tempfile.TemporaryDirectory() as cache, starting_server(cache=Path(cache)) as server:
        paths = "", f"api/portrait?model={OPENING_MODEL}", f"api/diagram?model={OPENING_MODEL}", "healthz"
        page, portrait, plane, ready = map(server.seconds_until_answered, paths)
    seconds = (before + unit()) / 2
    yield Figure("Empty cache: the page is served", page, "s", at_most=5)
    yield Figure(f"Empty cache: the first portrait, after {portrait:.1f} s", portrait / seconds, "units", at_most=500)
    yield Figure(f"Empty cache: the first plane, after {plane:.1f} s", plane / seconds, "units")
    yield Figure(f"Empty cache: all is ready, after {ready:.1f} s", ready / seconds, "units", at_most=2000)
    times = []
    for _ in range(4):
        with starting_server() as server:
            times.append(server.seconds_until_answered("healthz"))
    yield Figure("Warm cache: all is ready, median of 3", sorted(times[1:])[1], "s", at_most=5)  # the first may compile
    yield Figure("Warm cache: separatrix portrait van-der-pol", in_units(_command), "units", at_most=30)
