"""The folds, doublings, tori and branch points on an arc of a branch."""

from collections.abc import Iterator

import numpy as np

from dynamics.arrays import Floats
from dynamics.methods.continuation.arc import LAST, Arc, Cut, Row, corrected
from dynamics.methods.continuation.interpolation import sign_changes
from dynamics.methods.maps.equations import FLIP, FOLD, PAIR, TORUS, FixedPoints
from dynamics.methods.maps.periodic import SAME_POINT
from dynamics.results.doubts import Trouble

_ITERATIONS = 40  # of regula falsi
_LOCATED = 1e-9  # of a step
_ROUGHLY_LOCATED = 1e-3  # likewise, on a rough branch
_CURVED = 0.03  # likewise: within less, the curve is as good as straight
_MET = 1e-7  # in scales: a point that misses by less is a solution


def events_on(arc: Arc[FixedPoints]) -> Iterator[tuple[str, Cut]]:
    """Each with its kind."""
    family = arc.problem.family
    for monitor, kind in ((FOLD, "LPC"), (FLIP, "PD"), (TORUS, "TR")):
        for step in family.ledger.while_in_time(sign_changes(arc.monitors[:, monitor])):
            if monitor == TORUS and arc.monitors[step : step + 2, PAIR].max() < 0:
                continue  # a neutral saddle
            row = _located(arc, step, monitor, _ROUGHLY_LOCATED if family.is_rough else _LOCATED)
            goes_straight_on = arc.tangents[step, LAST] * arc.tangents[step + 1, LAST] >= 0
            if row is None:
                family.report(Trouble.POINT_NOT_LOCATED, arc.points[step], kind)
            elif monitor != TORUS or row.monitors[PAIR] > 0:
                yield "BPC" if monitor == FOLD and goes_straight_on else kind, Cut(step, row)


def _located(arc: Arc[FixedPoints], step: int, monitor: int, accuracy: float) -> Row | None:
    """By the regula falsi of Anderson and Björck, which also ends where the monitor jumps over zero."""
    ends = [(0.0, arc.row(step)), (1.0, arc.row(step + 1))]
    weights, chord, last = [row.monitors[monitor] for _, row in ends], arc.points[step + 1] - arc.points[step], -1.0
    for _ in range(_ITERATIONS):
        (low, below), (high, above) = ends
        part = weights[0] / (weights[0] - weights[1])
        share = low + (high - low) * part
        is_straight = high - low < _CURVED
        guess = below.point + part * (above.point - below.point) if is_straight else arc.guess_between(step, share)
        row = corrected(arc.problem, guess, chord, arc.rules, SAME_POINT) or _if_solution(arc.problem, guess, below)
        if row is None or abs(share - last) < accuracy or row.monitors[monitor] == 0:
            return row
        side = int((row.monitors[monitor] > 0) != (below.monitors[monitor] > 0))
        weights[1 - side] *= max(1 - row.monitors[monitor] / ends[side][1].monitors[monitor], 0.0) or 0.5
        ends[side], weights[side], last = (share, row), row.monitors[monitor], share
    return row if ends[1][0] - ends[0][0] < _ROUGHLY_LOCATED else None


def _if_solution(problem: FixedPoints, point: Floats, neighbour: Row) -> Row | None:
    """At a branch point the corrector is singular. But so near, a point between two solutions may be one itself."""
    misses, monitors = np.split(problem.evaluate(point), [len(point) - 1])
    return neighbour._replace(point=point, monitors=monitors) if np.abs(misses).max() < _MET else None
