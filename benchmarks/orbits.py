"""The twenty orbits beside scipy and heyoka, at equal or better error."""

import time
from collections.abc import Callable, Iterator

import numpy as np

from benchmarks.measure import DURATION, PARAMETERS, RTOL, STARTS, Figure, least_time, scipy_orbits, unit
from dynamics import load_model
from dynamics.arrays import Floats
from dynamics.entry.setting import system_for
from dynamics.flow.events import NO_SECTIONS, NO_TARGETS
from dynamics.flow.native import NativeField
from dynamics.flow.ordinary import integrate
from dynamics.results.ledger import Ledger

TOLERANCES = RTOL * 0.5 ** np.arange(12)


def at_equal_error(orbits: Callable[[float], Floats], exact: Floats, error: float) -> float:
    """CPU seconds at the loosest tolerance that is at least as accurate."""
    tolerance = next(float(t) for t in TOLERANCES if np.abs(orbits(float(t)) - exact).max() <= error)
    return least_time(lambda: orbits(tolerance), 30, time.process_time)


def run() -> Iterator[Figure]:
    exact = scipy_orbits(1e-13, 1e-15)
    error, peer = float(np.abs(scipy_orbits() - exact).max()), unit() * len(STARTS)
    system, _ = system_for(load_model("fear-saturating"), PARAMETERS, None, None, Ledger(np.inf))

    def ours(tolerance: float, record: bool = False) -> Floats:
        limits = system.limits(time=DURATION, tolerance=tolerance)
        ends = [integrate(system.flow, x, y, limits, NO_SECTIONS, NO_TARGETS, record)[0] for x, y in STARTS]
        return np.array([(end.x, end.y) for end in ends])

    yield Figure(
        "Twenty orbits, speed over scipy's DOP853", peer / at_equal_error(ours, exact, error), "×", at_least=150
    )
    dense = at_equal_error(lambda tolerance: ours(tolerance, True), exact, error)
    yield Figure("The same, keeping dense output", peer / dense, "×", at_least=150)
    yield Figure("Compiling a new model", 1e3 * least_time(lambda: NativeField(system.rates)), "ms")
    if (taylor := heyoka_orbits()) is not None:
        yield Figure("heyoka's speed over scipy's DOP853", peer / at_equal_error(taylor, exact, error), "×")


def heyoka_orbits() -> Callable[[float], Floats] | None:
    try:
        import heyoka
    except ImportError:
        return None
    x, y = heyoka.make_vars("x", "y")
    q, s = PARAMETERS["q"], PARAMETERS["s"]
    field = [(x, x**2 * (49 / 3 / (1 + y / 6) - 1 - x - 2 * y) - q * x**2 / (1 + x)), (y, s * y * (x - y))]
    compiled = {}

    def orbits(tolerance: float) -> Floats:
        if tolerance not in compiled:
            compiled[tolerance] = heyoka.taylor_adaptive(field, list(STARTS[0]), tol=tolerance)
        solver, ends = compiled[tolerance], []
        for start in STARTS:
            solver.time, solver.state[:] = 0.0, start
            solver.propagate_until(DURATION)
            ends.append(solver.state.copy())
        return np.array(ends)

    return orbits
