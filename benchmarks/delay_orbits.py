"""Orbits of the delayed model beside jitcdde, at equal or better error. Its compile time is not counted."""

import contextlib
import tempfile
import time
import warnings
from collections.abc import Callable, Iterator

import numpy as np

from benchmarks.measure import Figure, least_time
from dynamics import load_model
from dynamics.arrays import Floats
from dynamics.entry.setting import system_for
from dynamics.kinds.delay.delayed import Delayed
from dynamics.kinds.delay.past import states_at
from dynamics.results.ledger import Ledger

VALUES = {"r": 1, "K": 1, "m": 1, "f": 2, "d": 1.14159, "h": 0.004011932025, "c": 1.855, "tau": 1.5}
STARTS = [(0.2 + 0.001 * i, 0.14) for i in range(10)]
DURATION = 600.0


def run() -> Iterator[Figure]:
    delayed = Delayed(system_for(load_model("delayed-ratio"), VALUES, None, None, Ledger(np.inf))[0])

    def ours(tolerance: float) -> Floats:
        limits = delayed.system.limits(time=DURATION, tolerance=tolerance)
        paths = (delayed.run(delayed.constant(start), limits)[1] for start in STARTS)
        return np.array([states_at(steps, np.array([DURATION]))[:, 0] for steps in paths])

    peer = jitcdde_orbits()
    if peer is None:
        return
    exact = ours(1e-13)
    error = np.abs(peer() - exact).max()
    tolerance = next(t for t in (1e-5 * 0.5**k for k in range(24)) if np.abs(ours(t) - exact).max() <= error)
    times = [least_time(action, 5, time.process_time) for action in (peer, lambda: ours(tolerance))]
    yield Figure(f"Delay orbits at an error of {error:.0e}, speed over jitcdde", times[0] / times[1], "×", at_least=1)


def jitcdde_orbits() -> Callable[[], Floats] | None:
    try:
        from jitcdde import jitcdde, t, y
    except ImportError:
        return None
    c, d, f, h, tau = (VALUES[name] for name in ("c", "d", "f", "h", "tau"))
    past = [y(index, t - tau) for index in (0, 1)]
    field = [y(0) * (1 - y(0)) - c * y(0) * y(1) / (y(0) + y(1)) - h, y(1) * (f * past[0] / (past[0] + past[1]) - d)]
    solver = jitcdde(field, max_delay=tau, verbose=False)
    with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder):  # or setuptools reads our pyproject.toml
        solver.compile_C()

    def orbits() -> Floats:
        ends = []
        for start in STARTS:
            with warnings.catch_warnings(action="ignore"):
                solver.purge_past()
                solver.constant_past(start)
                solver.set_integration_parameters(rtol=1e-8, atol=1e-10)
                solver.adjust_diff(1e-8)
                ends.append(solver.integrate(DURATION))
        return np.array(ends)

    return orbits
