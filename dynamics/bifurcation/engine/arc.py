"""A stretch of a continued curve, and what is done with one: interpolation, location of zeros, and snapping."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import Any

import numpy as np
from scipy.optimize import brentq

from dynamics.arrays import Floats, Ints
from dynamics.bifurcation.engine.continuation import CLOSED, CUT, NO_START, NOISE, Rules, combined, inner
from dynamics.kernel import kernel
from dynamics.lazy import cached_property


@dataclass(frozen=True)
class Arc:
    problem: Any  # it has the method `follow(start, heading, rules)`
    rules: Rules
    rows: Floats
    ends: tuple[int, int]
    next_step: float = 0.0

    @property
    def size(self) -> int:
        return len(self.rules.scale)

    @property
    def points(self) -> Floats:
        return self.rows[:, : self.size]

    @property
    def tangents(self) -> Floats:
        return self.rows[:, self.size : 2 * self.size]

    @property
    def orientations(self) -> Floats:
        return self.rows[:, 2 * self.size]

    @property
    def monitors(self) -> Floats:
        return self.rows[:, 2 * self.size + 1 :]

    def with_rows(self, rows: Floats) -> "Arc":
        return replace(self, rows=rows)

    def sharpened(self) -> "Arc":
        """With orbits at full precision, and scratch space of its own."""
        return replace(self, problem=self.problem.sharpened())

    @cached_property
    def dense(self) -> Floats:
        """The points, with four more in each step from the cubic that has the right tangents."""
        return _densified(np.ascontiguousarray(self.rows), self.rules.scale)

    def between(self, index: int, share: float) -> Floats | None:
        """The row on the curve a share of the way through a step, at full precision."""
        first, second = self.rows[index : index + 2, : self.size]
        place = min(int(share * 5), 4)
        low, high = self.dense[5 * index + place : 5 * index + place + 2]
        return corrected(self.problem, low + (share * 5 - place) * (high - low), second - first, self.rules)

    def locate(self, index: int, test: Callable[[Floats], float]) -> Floats | None:
        """The row within a step at which `test` of the row changes sign."""
        found = {0.0: self.rows[index], 1.0: self.rows[index + 1]}

        def value(share: float) -> float:
            row = found[share] if share in found else self.between(index, share)
            if row is None:
                raise ValueError
            found[share] = row
            return test(row)

        try:
            return found[brentq(value, 0.0, 1.0, xtol=1e-14 if self.rules.exact else 1e-7, maxiter=60, disp=False)]
        except (ValueError, KeyError):
            # At a branch point the corrector is singular, so the nearest row has to do.
            nearest = min(found.values(), key=lambda row: abs(test(row)))
            return nearest if abs(test(nearest)) < 1e-3 * max(abs(test(found[0.0])), abs(test(found[1.0]))) else None

    def zeros(self, monitor: int) -> list[tuple[int, Floats]]:
        """Each change of sign of a monitor, as its step and its row. Poles and jumps are left out."""
        column = 2 * self.size + 1 + monitor
        found = []
        for index in sign_changes(self.rows[:, column]):
            row = self.rows[index + 1] if abs(self.rows[index + 1, column]) <= NOISE else None
            row = self.locate(index, lambda row: row[column]) if row is None else row
            if (
                row is not None
                and abs(row[column]) <= 1e-3 * np.abs(self.rows[index : index + 2, column]).max() + NOISE
            ):
                found.append((index, row))
        return found

    def cut(self, cuts: list[tuple[int, Floats]]) -> list["Arc"]:
        """The pieces between some rows, each given with the step that holds it."""

        def along(cut: tuple[int, Floats]) -> tuple[int, float]:
            return cut[0], float(np.square((cut[1][: self.size] - self.points[cut[0]]) / self.rules.scale).sum())

        pieces, first, head = [], 0, self.rows[:0]
        for index, row in sorted(cuts, key=along):
            pieces.append(np.concatenate([head, self.rows[first : index + 1], row[None]]))
            first, head = index + 1, row[None]
        pieces.append(np.concatenate([head, self.rows[first:]]))
        ends = pairwise([self.ends[0], *[CUT] * len(cuts), self.ends[1]])
        return [
            replace(self, rows=piece, ends=pair)
            for piece, pair in zip(pieces, ends, strict=True)
            if (piece[0, : self.size] != piece[:, : self.size]).any()
        ]


def sign_changes(values: Floats) -> list[int]:
    """The steps in which the values leave one sign for the other, whatever zeros lie between."""
    return list(_sign_changes(np.ascontiguousarray(values)).tolist())


@kernel
def _sign_changes(values: Floats) -> Ints:
    found, count, last = np.empty(len(values), np.int64), 0, -1
    for index in range(len(values)):
        if abs(values[index]) > NOISE:
            if last >= 0 and (values[index] > 0) != (values[last] > 0):
                found[count], count = last, count + 1
            last = index
    return found[:count]


@kernel
def _densified(rows: Floats, scale: Floats) -> Floats:
    size = len(scale)
    dense = np.empty((5 * len(rows) - 4, size))
    for index in range(len(rows)):
        first, second = rows[index], rows[min(index + 1, len(rows) - 1)]
        chord = combined(second[:size], -1.0, first[:size])
        length = math.sqrt(inner(chord, chord, scale))
        leaving = length / math.sqrt(inner(first[size:], first[size:], scale))
        arriving = length / math.sqrt(inner(second[size:], second[size:], scale))
        for part in range(5 if index + 1 < len(rows) else 1):
            t = part / 5
            for column in range(size):
                bend = (1 - t) * leaving * first[size + column] - t * arriving * second[size + column]
                dense[5 * index + part, column] = (
                    first[column] + t * t * (3 - 2 * t) * chord[column] + t * (1 - t) * bend
                )
    return dense


def corrected(problem: Any, guess: Floats, across: Floats, rules: Rules, tolerance: float = 0.0) -> Floats | None:
    """The row on the curve in the plane through `guess` that is normal to `across`."""
    precise = rules._replace(points=1, tolerance=tolerance or (1e-13 if rules.exact else min(1e-9, rules.tolerance)))
    rows, end, _ = problem.follow(np.ascontiguousarray(guess), np.ascontiguousarray(across), precise)
    return None if end == NO_START else rows[0]


def trace(problem: Any, start: Floats, heading: Floats, rules: Rules) -> Arc | None:
    rows, end, step = problem.follow(np.ascontiguousarray(start), np.ascontiguousarray(heading), rules)
    return None if end == NO_START else Arc(problem, rules, rows, (NO_START, end), step)


def trace_both_ways(problem: Any, start: Floats, heading: Floats, rules: Rules) -> Arc | None:
    ahead = trace(problem, start, heading, rules)
    if ahead is None or ahead.ends[1] == CLOSED:
        return ahead and replace(ahead, ends=(CLOSED, CLOSED))
    behind = trace(problem, ahead.points[0], -ahead.tangents[0], rules)
    if behind is None:
        return ahead
    reversed_rows = behind.rows[:0:-1].copy()
    reversed_rows[:, ahead.size : 2 * ahead.size + 1] *= -1
    return Arc(problem, rules, np.concatenate([reversed_rows, ahead.rows]), (behind.ends[1], ahead.ends[1]))


def nearest_on(line: Floats, point: Floats) -> tuple[float, int, float]:
    """The distance from a point to a polyline, and the segment and the share of it that come nearest."""
    if len(line) < 2:
        return float(np.linalg.norm(line[0] - point)), 0, 0.0
    offsets, chords = line[:-1] - point, line[1:] - line[:-1]
    shares = np.clip(-np.einsum("ij,ij->i", offsets, chords) / (np.einsum("ij,ij->i", chords, chords) + 1e-300), 0, 1)
    misses = offsets + shares[:, None] * chords
    squares = np.einsum("ij,ij->i", misses, misses)
    index = int(squares.argmin())
    return float(squares[index]) ** 0.5, index, float(shares[index])
