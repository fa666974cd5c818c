"""Orbits of fear-saturating beside scipy and heyoka. Nobody's compile time is counted."""

from collections.abc import Iterator
from functools import cache
from typing import Any

import numpy as np
from scipy.integrate import solve_ivp

from benchmarks.measure import ATOL, DURATION, PARAMETERS, RTOL, STARTS, Figure, field, least_time, ratio
from benchmarks.precision import Solver, work_against_precision
from dynamics import compute_portrait, load_model
from dynamics.arrays import Floats
from dynamics.entry.setting import system_for
from dynamics.flow.events import NO_SECTIONS, NO_TARGETS
from dynamics.flow.lane_step import lane_step
from dynamics.flow.lanes import advance
from dynamics.flow.native import NativeField
from dynamics.flow.ordinary import integrate
from dynamics.results.ledger import Ledger

ERRORS = 1e-5, 1e-7, 1e-9  # at the most
REFERENCE_TOLERANCE = 3e-14


def scipy_orbits(tolerance: float) -> Floats:
    options = {"rtol": tolerance, "atol": tolerance * ATOL / RTOL}
    return np.array([solve_ivp(field, (0, DURATION), start, "DOP853", **options).y[:, -1] for start in STARTS])


def run() -> Iterator[Figure]:
    model, reference = load_model("fear-saturating"), scipy_orbits(REFERENCE_TOLERANCE)
    system, _ = system_for(model, PARAMETERS, None, None, Ledger(np.inf))
    columns = np.array(STARTS).T.copy()

    def one_by_one(tolerance: float) -> Floats:
        limits = system.limits(time=DURATION, tolerance=tolerance)
        ends = [integrate(system.flow, x, y, limits, NO_SECTIONS, NO_TARGETS, False)[0] for x, y in STARTS]
        return np.array([(end.x, end.y) for end in ends])

    def in_lanes(tolerance: float) -> Floats:
        limits = system.limits(time=DURATION, tolerance=tolerance)
        ends = advance(system.flow, lane_step(system.rates), columns, limits, NO_SECTIONS, NO_TARGETS)
        return np.column_stack([ends["x"], ends["y"]])

    def portrait() -> None:
        if warnings := compute_portrait(model, PARAMETERS, orbits=STARTS, time=DURATION).warnings:
            raise RuntimeError(warnings)

    speed = ratio(lambda: scipy_orbits(RTOL), portrait)
    yield Figure("compute_portrait with the orbits both ways, speed over scipy's forward ones", speed, "×")
    yield Figure("Compiling a new model", 1e3 * least_time(lambda: NativeField(system.rates)), "ms")
    solvers: dict[str, Solver] = {"ours, one by one": one_by_one, "ours, in lanes": in_lanes}
    solvers["scipy DOP853"] = scipy_orbits
    try:
        import heyoka
    except ImportError:
        yield Figure("heyoka is not installed", np.nan)
    else:
        solvers |= {"heyoka, one by one": heyoka_orbits(heyoka), "heyoka, in batches": heyoka_batches(heyoka)}
        doubt = float(np.abs(heyoka_orbits(heyoka)(1e-18) - reference).max())
        yield Figure("The reference, which is scipy's, against heyoka", doubt, at_most=min(ERRORS) / 100)
    yield from work_against_precision(
        solvers, reference, ERRORS, next((one for one in solvers if "heyoka" in one), None)
    )


def _equations(heyoka: Any) -> list[tuple[Any, Any]]:
    variables = heyoka.make_vars("x", "y")
    return list(zip(variables, field(0.0, variables), strict=True))


def heyoka_orbits(heyoka: Any) -> Solver:
    compiled = cache(lambda tolerance: heyoka.taylor_adaptive(_equations(heyoka), list(STARTS[0]), tol=tolerance))

    def orbits(tolerance: float) -> Floats:
        solver, ends = compiled(tolerance), []
        for start in STARTS:
            solver.time, solver.state[:] = 0.0, start
            solver.propagate_until(DURATION)
            ends.append(solver.state.copy())
        return np.array(ends)

    return orbits


def heyoka_batches(heyoka: Any) -> Solver:
    batches = [batch.T.copy() for batch in np.reshape(STARTS, (-1, heyoka.recommended_simd_size(), 2))]
    compiled = cache(lambda tolerance: heyoka.taylor_adaptive_batch(_equations(heyoka), batches[0], tol=tolerance))

    def orbits(tolerance: float) -> Floats:
        solver, ends = compiled(tolerance), []
        for batch in batches:
            solver.set_time(0.0)
            solver.state[:] = batch
            solver.propagate_until(DURATION)
            ends.append(solver.state.T.copy())
        return np.vstack(ends)

    return orbits
