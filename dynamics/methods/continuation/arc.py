"""A stretch of a continued curve, and what is done with one: interpolation, location of zeros, and cutting."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import Generic, NamedTuple, TypeVar

import numpy as np
import scipy

from dynamics.arrays import Floats
from dynamics.lazy import cached_property
from dynamics.methods.continuation.interpolation import PARTS, densified, sign_changes
from dynamics.methods.continuation.problem import NOISE, Halt, Problem, Rules, Run
from dynamics.results.ledger import Ledger

P = TypeVar("P", bound=Problem)

FIRST, LAST = 0, -1  # the two ends of an arc

# For exact equations, and for costly ones
_POINT_TOLERANCE = 1e-13  # of the corrector's last move
_COSTLY_POINT_TOLERANCE = 1e-9  # integration leaves no more digits
_SHARE_TOLERANCE = 1e-14  # of a step, in the location of a zero
_COSTLY_SHARE_TOLERANCE = 1e-7  # likewise
_LOCATING_ITERATIONS = 60  # enough for plain bisection to reach rounding
_VANISHED = 1e-3  # of a test's size at the ends of the step; a test that stays larger has a pole or a jump


class Row(NamedTuple):
    """One point of a curve."""

    point: Floats
    tangent: Floats
    orientation: float
    monitors: Floats

    @property
    def state(self) -> Floats:
        return self.point[:2]


class Cut(NamedTuple):
    step: int  # it lies between this point of an arc and the next
    row: Row


class Zeros(NamedTuple):
    located: list[Cut]
    missed: list[Row]  # the row before each change of sign that could not be located


class _OffCurveError(Exception):
    pass


@dataclass(frozen=True)
class Arc(Generic[P]):
    problem: P
    rules: Rules
    points: Floats
    tangents: Floats
    orientations: Floats
    monitors: Floats
    halts: tuple[Halt, Halt]
    next_step: float = 0.0

    def __len__(self) -> int:
        return len(self.points)

    def row(self, index: int) -> Row:
        return Row(self.points[index], self.tangents[index], self.orientations[index], self.monitors[index])

    def through(self, *parts: Row | slice) -> "Arc[P]":
        """The arc made of these rows, and these slices of its own."""
        tables = (self.points, self.tangents, self.orientations, self.monitors)
        pieces = [
            [table[part] for table in tables] if isinstance(part, slice) else [[v] for v in part] for part in parts
        ]
        points, tangents, orientations, monitors = map(np.concatenate, zip(*pieces, strict=True))
        return Arc(self.problem, self.rules, points, tangents, orientations, monitors, self.halts, self.next_step)

    def sharpened(self) -> "Arc[P]":
        return replace(self, problem=self.problem.sharpened())

    @cached_property
    def dense(self) -> Floats:
        """Enough points to draw."""
        return densified(self.points, self.tangents, self.rules.scale)

    def guess_between(self, step: int, share: float) -> Floats:
        part = min(int(share * PARTS), PARTS - 1)
        low, high = self.dense[PARTS * step + part : PARTS * step + part + 2]
        return low + (share * PARTS - part) * (high - low)

    def between(self, step: int, share: float) -> Row | None:
        """The row on the curve a share of the way through a step, at full precision."""
        chord = self.points[step + 1] - self.points[step]
        return corrected(self.problem, self.guess_between(step, share), chord, self.rules)

    def middle(self) -> Row:
        """A row on the curve that is clear of both ends, where anything that they stand for is over."""
        step = (len(self) - 1) // 2
        return self.between(step, 0.5) or self.row(step)

    def rough_middle(self) -> Row:
        """As `middle`, but by interpolation."""
        first, second = self.row((len(self) - 1) // 2), self.row(len(self) // 2)
        return first._replace(point=(first.point + second.point) / 2, monitors=(first.monitors + second.monitors) / 2)

    def locate(self, step: int, test: Callable[[Row], float]) -> Row | None:
        """The row within a step at which a test changes sign, whether through zero or not."""
        rows = {0.0: self.row(step), 1.0: self.row(step + 1)}

        def value(share: float) -> float:
            row = rows.get(share) or self.between(step, share)
            if row is None:
                raise _OffCurveError
            rows[share] = row
            return test(row)

        tolerance = _SHARE_TOLERANCE if self.rules.exact else _COSTLY_SHARE_TOLERANCE
        try:
            zero = scipy.optimize.brentq(value, 0.0, 1.0, xtol=tolerance, maxiter=_LOCATING_ITERATIONS, disp=False)
            return rows[zero]
        except (_OffCurveError, ValueError):  # the second is brentq's, for NaN or no change of sign
            # At a branch point the corrector is singular, and fails only once it is as good as there.
            nearest = min(rows.values(), key=lambda row: abs(test(row)))
            return nearest if abs(test(nearest)) < _VANISHED * max(abs(test(rows[0.0])), abs(test(rows[1.0]))) else None

    def zeros(self, monitor: int, ledger: Ledger) -> Zeros:
        """Where a monitor changes sign, but for poles and jumps. If it is only rounding, there may be thousands."""
        values, found = self.monitors[:, monitor], Zeros([], [])
        for step in ledger.while_in_time(sign_changes(values)):
            is_at_end = abs(values[step + 1]) <= NOISE
            row = self.row(step + 1) if is_at_end else self.locate(step, lambda row: row.monitors[monitor])
            if row is None:
                found.missed.append(self.row(step))
            elif abs(row.monitors[monitor]) <= _VANISHED * max(abs(values[step]), abs(values[step + 1])) + NOISE:
                found.located.append(Cut(step, row))
        return found

    def with_rows(self, cuts: Sequence[Cut]) -> "Arc[P]":
        """The same arc, with these rows put in."""
        parts: list[Row | slice] = []
        first = 0
        for step, row in sorted(cuts, key=self._order):
            parts, first = [*parts, slice(first, step + 1), row], step + 1
        return self.through(*parts, slice(first, None)) if cuts else self

    def cut(self, cuts: Sequence[Cut]) -> list["Arc[P]"]:
        """The pieces between these rows."""
        whole = self.with_rows(cuts)
        places = [cut.step + 1 + before for before, cut in enumerate(sorted(cuts, key=self._order))]
        halts = pairwise([self.halts[FIRST], *[Halt.CUT] * len(cuts), self.halts[LAST]])
        pieces = []
        for (first, last), pair in zip(pairwise([0, *places, len(whole) - 1]), halts, strict=True):
            part = slice(first, last + 1)
            if (whole.points[part] != whole.points[first]).any():
                run = whole.points[part], whole.tangents[part], whole.orientations[part], whole.monitors[part]
                pieces.append(Arc(self.problem, self.rules, *run, pair))
        return pieces

    def _order(self, cut: Cut) -> tuple[int, float]:
        return cut.step, float(np.square((cut.row.point - self.points[cut.step]) / self.rules.scale).sum())


def corrected(problem: Problem, guess: Floats, across: Floats, rules: Rules, tolerance: float = 0.0) -> Row | None:
    """The row on the curve in the plane through `guess` that is normal to `across`."""
    full_precision = _POINT_TOLERANCE if rules.exact else min(_COSTLY_POINT_TOLERANCE, rules.tolerance)
    precise = rules._replace(points=1, tolerance=tolerance or full_precision)
    run, halt, _ = problem.follow(np.ascontiguousarray(guess), np.ascontiguousarray(across), precise)
    return None if halt == Halt.NO_START else Row(run.points[0], run.tangents[0], run.orientations[0], run.monitors[0])


def trace(problem: P, start: Floats, heading: Floats, rules: Rules) -> Arc[P] | None:
    run, halt, step = problem.follow(np.ascontiguousarray(start), np.ascontiguousarray(heading), rules)
    return None if halt == Halt.NO_START else Arc(problem, rules, *run, (Halt.NO_START, halt), step)


def trace_both_ways(problem: P, start: Floats, heading: Floats, rules: Rules) -> Arc[P] | None:
    ahead = trace(problem, start, heading, rules)
    if ahead is None:
        return None
    if ahead.halts[LAST] == Halt.CLOSED:
        return replace(ahead, halts=(Halt.CLOSED, Halt.CLOSED))
    behind = trace(problem, ahead.points[FIRST], -ahead.tangents[FIRST], rules)
    if behind is None:
        return replace(ahead, halts=(Halt.STALLED, ahead.halts[LAST]))
    run = Run(
        np.concatenate([behind.points[:0:-1], ahead.points]),
        np.concatenate([-behind.tangents[:0:-1], ahead.tangents]),
        np.concatenate([-behind.orientations[:0:-1], ahead.orientations]),
        np.concatenate([behind.monitors[:0:-1], ahead.monitors]),
    )
    return Arc(problem, rules, *run, (behind.halts[LAST], ahead.halts[LAST]))


def axis(size: int, index: int) -> Floats:
    """A heading along one unknown."""
    heading = np.zeros(size)
    heading[index] = 1.0
    return heading
