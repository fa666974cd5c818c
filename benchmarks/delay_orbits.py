"""Orbits of the delayed model beside jitcdde. Nobody's compile time is counted."""

import contextlib
import tempfile
import warnings
from collections.abc import Callable, Iterator, Sequence
from typing import Any

import numpy as np
from scipy.integrate import solve_ivp

from benchmarks.measure import Figure
from benchmarks.precision import Solver, work_against_precision
from dynamics import load_model
from dynamics.arrays import Floats
from dynamics.entry.setting import system_for
from dynamics.kinds.delay.delayed import Delayed
from dynamics.kinds.delay.past import states_at
from dynamics.results.ledger import Ledger

VALUES = {"r": 1, "K": 1, "m": 1, "f": 2, "d": 1.14159, "h": 0.004011932025, "c": 1.855, "tau": 1.5}
STARTS = [(0.2 + 0.003 * i, 0.14) for i in range(4)]
DELAYS = 400  # the length of an orbit
DURATION = DELAYS * VALUES["tau"]
ERRORS = 1e-4, 1e-6, 1e-8


def field(present: Sequence[Any], past: Sequence[Any]) -> list[Any]:
    (x, y), (old_x, old_y), (c, d, f, h) = present, past, (VALUES[name] for name in "cdfh")
    return [x * (1 - x) - c * x * y / (x + y) - h, y * (f * old_x / (old_x + old_y) - d)]


def reference_end(start: tuple[float, float]) -> Floats:
    """By the method of steps, with scipy's DOP853 and its dense output."""
    state, tau = np.array(start), VALUES["tau"]
    past: Callable[[float], Any] = lambda _: start  # noqa: E731
    for _ in range(DELAYS):
        options = {"rtol": 1e-13, "atol": 1e-15, "dense_output": True, "args": (past,)}
        piece = solve_ivp(lambda t, z, past: field(z, past(t)), (0, tau), state, "DOP853", **options)
        state, past = piece.y[:, -1], piece.sol
    return state


def run() -> Iterator[Figure]:
    delayed = Delayed(system_for(load_model("delayed-ratio"), VALUES, None, None, Ledger(np.inf))[0])

    def ours(tolerance: float) -> Floats:
        limits = delayed.system.limits(time=DURATION, tolerance=tolerance)
        paths = (delayed.run(delayed.constant(start), limits)[1] for start in STARTS)
        return np.array([states_at(steps, np.array([DURATION]))[:, 0] for steps in paths])

    solvers: dict[str, Solver] = {"ours": ours}
    try:
        solvers["jitcdde"] = jitcdde_orbits()
    except ImportError:
        yield Figure("jitcdde is not installed", np.nan)
    yield from work_against_precision(solvers, np.array(list(map(reference_end, STARTS))), ERRORS)


def jitcdde_orbits() -> Solver:
    from jitcdde import jitcdde, t, y

    tau = VALUES["tau"]
    solver = jitcdde(field([y(0), y(1)], [y(0, t - tau), y(1, t - tau)]), max_delay=tau, verbose=False)
    with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder):  # or setuptools reads our pyproject.toml
        solver.compile_C()

    def orbits(tolerance: float) -> Floats:
        ends = []
        for start in STARTS:
            with warnings.catch_warnings(action="ignore"):
                solver.purge_past()
                solver.constant_past(start)
                solver.set_integration_parameters(
                    rtol=tolerance, atol=tolerance / 100, first_step=tau / 100, max_step=tau
                )
                solver.adjust_diff(1e-8)
                ends.append(solver.integrate(DURATION))
        return np.array(ends)

    return orbits
