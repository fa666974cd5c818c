"""Homoclinic loops of a delay equation: along one parameter, and as curves in a plane."""

from collections.abc import Iterator
from functools import partial
from typing import NamedTuple

import numpy as np

from dynamics.arrays import Floats
from dynamics.kinds.delay.delayed import Delayed
from dynamics.kinds.delay.loop_problem import FULL_PRECISION, NEARNESS, DelayedLoop, DelayedLoopLeg
from dynamics.kinds.delay.unstable_manifold import CLOSE_RETURN, real_unstable_root
from dynamics.methods.continuation.arc import axis, corrected
from dynamics.methods.continuation.family import Family, spread
from dynamics.methods.continuation.surface import GAP
from dynamics.methods.local.bt_loops import LoopCurves, LoopStart
from dynamics.methods.local.equilibrium_branches import Equilibria, Strand
from dynamics.methods.local.scan_lines import ScanLine
from dynamics.methods.local.unfolding import SmallLoop
from dynamics.results.diagrams import Curve, SpecialPoint
from dynamics.results.doubts import Trouble

_GUESSED_SIZE = 0.1  # in scales, of a loop that is not yet known
_SCAN_TOLERANCE = 1e-7  # of integration, in the scan
_LOCATED = 1e-10  # of the loop's parameter
_BISECTIONS = 10  # of a change of sign that could not be solved for, to see whether the orbit comes close there
_CLOSING = 0.25  # of the first gap: one that has not shrunk below this by then has a jump

# Beside a BT point
_SMALL_LOOP_SIZE = 1.5  # times the distance from the saddle to the focus
_SMALL_LOOP_TOLERANCE = 1e-11  # of integration
_SMALL_LOOP_DIFFERENCE = 1e-4  # for its derivatives
_START_TOLERANCE = 1e-7  # of the corrector, for its first point
_SMALL_LOOP_RETURN = 0.05  # of its size: so near must it come back to be a loop


class FoundLoop(NamedTuple):
    problem: DelayedLoop
    point: Floats  # its saddle and its parameter


class _Shot(NamedTuple):
    unknowns: Floats
    gap: float
    nearness: float
    size: float


def find_loops(family: Family, equilibria: Equilibria, samples: int) -> Iterator[FoundLoop]:
    plane = family.with_dummy()
    for strand in (strand for strand in equilibria.strands() if strand.is_saddle):
        values = spread(strand.parameter[0], strand.parameter[-1], samples)
        points = np.column_stack([strand.states_at(values), values, np.zeros(samples)])
        for leaving in _sides(family, strand):
            problem = DelayedLoop(plane, leaving, _GUESSED_SIZE, _SCAN_TOLERANCE)
            shots = [_shot(problem, point) for point in points]
            for step in range(samples - 1):
                if shots[step].gap * shots[step + 1].gap < 0:
                    yield from _loop_between(family, problem, shots[step], shots[step + 1])


def loop_curves(
    family: Family, lines: list[tuple[ScanLine, list[FoundLoop]]], bt_points: list[SpecialPoint]
) -> list[Curve]:
    """Each line comes with the loops that were found on it."""
    curves: LoopCurves[DelayedLoopLeg] = LoopCurves(family, "HL", bt_points)
    curves.add_from_bt_points(partial(_start_beside_bt, family))
    for line, loops in lines:
        for loop in loops:
            start, held = line.in_plane(loop.point), line.held.which
            heading = axis(len(start), held - 2) * family.span[held]
            leg = DelayedLoopLeg(DelayedLoop(family, loop.problem.leaving, loop.problem.size), start, heading)
            curves.add_through(leg, start, curves.follow)
    return curves.curves


def _sides(family: Family, strand: Strand) -> list[Floats]:
    middle = strand.parameter[[0, -1]].mean(keepdims=True)
    linear = Delayed(family.at(middle)).linearised(strand.states_at(middle)[0])
    if (root := real_unstable_root(linear)) is None:
        return []
    vector, _ = linear.eigenvectors(root, family.domain.scales)
    return [vector.real, -vector.real]


def _shot(problem: DelayedLoop, unknowns: Floats) -> _Shot:
    return _Shot(unknowns, *problem.evaluate(unknowns)[GAP:].tolist())


def _loop_between(family: Family, rough: DelayedLoop, first: _Shot, last: _Shot) -> Iterator[FoundLoop]:
    """A gap also changes sign where the orbit's nearest return jumps, or is not near at all."""
    bounds = first.unknowns[-2], last.unknowns[-2]
    if found := _solved(rough, first, last, bounds):
        yield found
        return
    jump = abs(first.gap - last.gap)
    for _ in range(_BISECTIONS):
        middle = _shot(rough, (first.unknowns + last.unknowns) / 2)
        if not np.isfinite(middle.gap):
            return
        first, last = (first, middle) if first.gap * middle.gap < 0 else (middle, last)
    if max(first.nearness, last.nearness) < CLOSE_RETURN and abs(first.gap - last.gap) < _CLOSING * jump:
        if found := _solved(rough, first, last, bounds):
            yield found
        elif not family.ledger.out_of_time():
            family.report(Trouble.POINT_NOT_LOCATED, first.unknowns[:-1], "HL")


def _solved(rough: DelayedLoop, first: _Shot, last: _Shot, bounds: tuple[float, float]) -> FoundLoop | None:
    sharp = DelayedLoop(rough.family, rough.leaving, first.size, FULL_PRECISION)
    guess = first.unknowns + first.gap / (first.gap - last.gap) * (last.unknowns - first.unknowns)
    row = corrected(sharp, guess, axis(len(guess), -1), sharp.rules(), _LOCATED)
    if row is None or not row.monitors[NEARNESS] < CLOSE_RETURN:
        return None
    return FoundLoop(sharp, row.point[:-1]) if bounds[0] <= row.point[-2] <= bounds[1] else None


def _start_beside_bt(family: Family, guess: SmallLoop) -> LoopStart[DelayedLoopLeg] | None:
    axis_of_loop = guess.focus - guess.saddle
    size = _SMALL_LOOP_SIZE * family.domain.distance(axis_of_loop)
    problem = DelayedLoop(family, axis_of_loop, size, _SMALL_LOOP_TOLERANCE, _SMALL_LOOP_DIFFERENCE)
    unknowns, same_size = np.append(guess.saddle, guess.parameters), np.array([*-axis_of_loop, 0.0, 0.0])
    row = corrected(problem, unknowns, same_size, problem.rules(), _START_TOLERANCE)
    if row is None or not row.monitors[NEARNESS] < _SMALL_LOOP_RETURN:
        return None
    return LoopStart(row, DelayedLoopLeg(problem, row.point, row.tangent))
