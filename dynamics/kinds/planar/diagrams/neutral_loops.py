"""Neutral saddles on homoclinic curves, and the stretch along which their folds of cycles hide behind the loops.

The logarithm of the multiplier of a cycle beside a loop is the integral of the divergence along the loop, as far as
the cycle's distance from the saddle. Closer in, the saddle's trace adds to it without bound. So if the trace and the
loop's integral have opposite signs, a fold lies between the saddle and the loop's start: too near to tell apart.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from dynamics.arrays import Floats
from dynamics.kinds.planar.shooting.problem import Shooting
from dynamics.kinds.planar.shooting.shots import DIVERGENCE
from dynamics.methods.continuation.arc import Arc
from dynamics.methods.continuation.curve_set import CurveSet
from dynamics.methods.continuation.family import Family
from dynamics.methods.continuation.interpolation import sign_changes
from dynamics.methods.continuation.snap import PLANE
from dynamics.methods.equilibria.linear import Matrix
from dynamics.methods.local.defining import evaluate_at
from dynamics.model.derivative import with_jacobian
from dynamics.results.diagrams import Curve, SpecialPoint, special_point
from dynamics.results.doubts import Trouble

_ALWAYS_NEUTRAL = 1e-7  # a trace that stays below this along a whole arc is zero by symmetry


class Loop(NamedTuple):
    problem: Shooting
    unknowns: Floats


class NeutralLoop(NamedTuple):
    point: SpecialPoint
    loop: Loop
    curve: Curve
    last_hiding: Loop  # the furthest along that curve that hides the fold
    comes_out: bool  # beyond that one; otherwise the curve ends there, or has another neutral saddle


class _Station(NamedTuple):
    arc: Arc
    row: int
    trace: float
    integral: float


def neutral_loops(loops: CurveSet, first: int = 0) -> Iterator[NeutralLoop]:
    """On its curves from the one with this index on."""
    family = loops.family
    for curve, (behind, ahead) in zip(loops.curves[first:], loops.halves[first:], strict=True):
        stations = _stations(family, behind)[::-1] + _stations(family, ahead)
        for index in sign_changes(np.array([station.trace for station in stations])):
            before, after = stations[index : index + 2]
            arc, step = before.arc, min(before.row, after.row)
            if after.arc is not arc or np.abs(_saddle_traces(family, arc.points)).max() <= _ALWAYS_NEUTRAL:
                continue
            row = arc.sharpened().locate(step, lambda row: _saddle_traces(family, row.point[None])[0])
            if row is None:
                family.report(Trouble.POINT_NOT_LOCATED, arc.points[step], "NS")
                continue
            rate, _ = Matrix.of(family.at(row.point).jacobian_at(row.state)).eigenvalues()
            point = special_point("NS", row.point[PLANE], row.state, eigenvalue=rate.real)
            onward = stations[index + 1 :] if after.trace * row.monitors[DIVERGENCE] < 0 else stations[index::-1]
            yield NeutralLoop(point, Loop(arc.problem, row.point), curve, *_end_of_hiding(onward))


def _stations(family: Family, arcs: list[Arc]) -> list[_Station]:
    return [
        _Station(arc, row, trace, arc.row(row).monitors[DIVERGENCE])
        for arc in arcs
        for row, trace in enumerate(_saddle_traces(family, arc.points))
    ]


def _end_of_hiding(stations: list[_Station]) -> tuple[Loop, bool]:
    last, comes_out = stations[0], False
    for station in stations:
        if station.trace * last.trace < 0:
            break
        if comes_out := station.trace * station.integral > 0:
            break
        last = station
    return Loop(last.arc.problem, last.arc.points[last.row]), bool(comes_out)


def _saddle_traces(family: Family, points: Floats) -> Floats:
    """Each over the difference of the eigenvalues."""
    a, b, c, d = evaluate_at(family, with_jacobian(family.system.rates)[2:], points)
    return (a + d) / np.sqrt((a - d) ** 2 + 4 * b * c)
