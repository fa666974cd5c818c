"""The curves on which the field jumps or a reset fires, and the stretches along which orbits slide."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from dynamics.arrays import Floats
from dynamics.flow.system import System
from dynamics.kinds.switching.resting import is_at_rest
from dynamics.methods.drawing.nullclines import Grid, zero_set
from dynamics.methods.pieces.borders import jumps_in, margins
from dynamics.model.expression import Expr
from dynamics.model.model import Box
from dynamics.results.portrait import Path, Sliding, Threshold

_REFINEMENTS = 4  # of the chord in which a stretch ends
_PARTS = np.linspace(0, 1, 33)  # of that chord, in each


class Lines(NamedTuple):
    thresholds: list[Threshold]
    sliding: list[Sliding]
    at_rest: list[Sliding]  # those on which every point is an equilibrium


def lines_of(system: System, view: Box) -> Lines:
    grid, lines = Grid(system, view), Lines([], [], [])
    if grid.empty:
        return lines
    for reset in system.resets:
        lines.thresholds.extend(
            Threshold(one.x, one.y, "reset") for one in _where(system, zero_set(system, grid, reset.condition), ())
        )
    for border in jumps_in(system):
        curve, (rising, falling) = zero_set(system, grid, border.value), border.approaches
        lines.thresholds.extend(Threshold(one.x, one.y, "jump") for one in _where(system, curve, border.guards))
        for attracts, tests in (
            ((True, (rising, -falling)), (False, (-rising, falling))) if system.domain.dimension > 1 else ()
        ):
            stretches = [Sliding(one.x, one.y, attracts) for one in _where(system, curve, (*border.guards, *tests))]
            lines.sliding.extend(stretches)
            lines.at_rest.extend(stretches if stretches and is_at_rest(system, border) else ())
    return lines


def _where(system: System, curve: Floats, guards: Sequence[Expr]) -> list[Path]:
    """The stretches of a curve on which these are all positive."""

    def holds(points: Floats) -> np.ndarray:
        return (margins(system, guards, points) > 0) & np.isfinite(points[0])

    paths = []
    for run in np.ma.clump_unmasked(np.ma.masked_equal(holds(curve), False)) if curve.size else ():
        first, last = run.start, run.stop - 1
        ends = (
            _last_inside(holds, curve[:, inner], curve[:, outer])
            for inner, outer in ((first, max(first - 1, 0)), (last, min(last + 1, curve.shape[1] - 1)))
        )
        before, after = ends
        paths.append(Path(*np.column_stack([before, curve[:, run], after])))
    return paths


def _last_inside(holds: Callable[[Floats], np.ndarray], inside: Floats, outside: Floats) -> Floats:
    for _ in range(_REFINEMENTS if np.isfinite(outside[0]) and (inside != outside).any() else 0):
        points = inside[:, None] + (outside - inside)[:, None] * _PARTS
        first_out = max(int(np.argmin(holds(points))), 1)
        inside, outside = points[:, first_out - 1], points[:, first_out]
    return inside
