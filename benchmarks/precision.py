"""Work against precision: each solver's time at the loosest tolerance with which it reaches an error."""

import statistics
from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import cache, partial

import numpy as np

from benchmarks.measure import REPEATS, Figure, least_time
from dynamics.arrays import Floats

Solver = Callable[[float], Floats]  # from a tolerance to the orbits' ends, a row for each

TOLERANCES = [10 ** (-step / 4) for step in range(4, 55)]  # the same ladder for every solver
_ROUNDING = 1.01  # so that the same method in batches still counts as matching


def work_against_precision(
    solvers: Mapping[str, Solver], reference: Floats, errors: Sequence[float], coarsest: str | None = None
) -> Iterator[Figure]:
    """The errors of the `coarsest` solver come in large steps. So all others must match what that one reaches."""

    @cache
    def error_of(name: str, tolerance: float) -> float:
        with np.errstate(all="ignore"):  # the loosest tolerances can overflow
            return float(np.abs(solvers[name](tolerance) - reference).max())

    def loosest(name: str, error: float) -> float | None:
        return next((tolerance for tolerance in TOLERANCES if error_of(name, tolerance) <= error), None)

    for asked in errors:
        error = error_of(coarsest, loosest(coarsest, asked)) * _ROUNDING if coarsest else asked
        chosen = {name: tolerance for name in solvers if (tolerance := loosest(name, error))}
        # They take turns, so that a change in the machine's speed falls on all alike.
        rounds = [
            {name: least_time(partial(solvers[name], tolerance), 1) for name, tolerance in chosen.items()}
            for _ in range(3 * REPEATS)
        ]
        for name in solvers:
            if name not in chosen:
                yield Figure(f"Error {error:.1e}: {name} does not reach it", np.nan)
                continue
            seconds = statistics.median(times[name] for times in rounds) / len(reference)
            yield Figure(
                f"Error {error:.1e}: {name}, at {error_of(name, chosen[name]):.1e}", 1e6 * seconds, "µs an orbit"
            )
