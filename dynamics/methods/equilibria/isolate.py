"""All roots of two equations in a box, by interval bisection with Krawczyk's test.

See Neumaier, Interval Methods for Systems of Equations, chapter 5. The tape gives both equations and then
their Jacobian.
"""

import math
from enum import IntEnum
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from dynamics.arrays import Floats
from dynamics.flow.interval import HIGH, LOW, bound_box, interval_registers
from dynamics.flow.interval_functions import SMOOTH, UNDEFINED
from dynamics.flow.steps import Record
from dynamics.flow.tape import Tape
from dynamics.kernel import inner_kernel, kernel
from dynamics.methods.equilibria.newton import newton


class Verdict(IntEnum):
    SIMPLE = 0  # the box has exactly one root, at (x, y)
    UNRESOLVED = 1  # it is as small as a box gets, and may hold a multiple root
    NOT_SMOOTH = 2  # it is that small, and holds a kink, a jump or a pole
    UNFINISHED = 3  # the budget ran out before it was settled
    NO_ROOT = 4  # the last two are not returned
    OPEN = 5


CELL = np.dtype([*((name, float) for name in ("x", "y", "radius_x", "radius_y")), ("verdict", np.int64)])
Cells = NDArray[np.void]
_BOX = np.dtype([(name, float) for name in ("left", "right", "bottom", "top")])

_SPLIT = 0.4817  # off centre, so that roots at round numbers lie inside a box
_WIDE = 2  # a box that spans more than so many scales, and times its distance, is cut by orders of magnitude

# The least radius of a box. Below it, a double root's rounding error would fill many boxes.
_LEAST_RADIUS = 5e-7  # of the coordinate, or of the scale if that is less
LEAST_COORDINATE = 1e-4  # in scales: a smaller one counts as this large
_FAR_RADIUS = 1e-10  # of a coordinate that is far beyond the scale

# Krawczyk's test
_OWN_ROUNDING = 1e-15  # of the terms of the test itself
_LEAST_DETERMINANT = 1e-14  # of its first term; a smaller one is rounding
_CONTRACTION = 0.7  # Newton's map must shrink the box by this factor
_SAFETY = 0.01  # of the least radius, left round a box that is contracted


class _Spread(NamedTuple):
    """A value that is known to within a radius."""

    middle: float
    radius: float


class _Cell(NamedTuple):
    x: float
    y: float
    radius_x: float
    radius_y: float
    least_x: float
    least_y: float


class _Linearisation(NamedTuple):
    """The equations at the middle of a cell, and their Jacobian all over it."""

    f: _Spread
    g: _Spread
    a: _Spread
    b: _Spread
    c: _Spread
    d: _Spread


class _Finding(NamedTuple):
    verdict: Verdict
    x: float
    y: float
    splits_x: bool  # whether cutting across x is likely to settle more than cutting across y


@kernel
def isolate(tape: Tape, box: tuple[float, float, float, float], scale: tuple[float, float], budget: int) -> Cells:
    """Breadth first, so that a curve of roots cannot use up the budget before the simple roots are found."""
    queue, found = np.empty(2 * budget + 1, _BOX), np.empty(2 * budget + 1, CELL)
    bounds, (scale_x, scale_y) = interval_registers(tape), scale
    queue[0].left, queue[0].right, queue[0].bottom, queue[0].top = box
    taken, added, count = 0, 1, 0
    while taken < added:
        current, taken = queue[taken], taken + 1
        cell = _cell_of(current, scale_x, scale_y)
        finding = _examine(tape, bounds, current, cell, scale, taken > budget)
        if finding.verdict == Verdict.OPEN:
            first, second = queue[added], queue[added + 1]
            queue[added], queue[added + 1], added = current, current, added + 2
            if (finding.splits_x and cell.radius_x > cell.least_x) or cell.radius_y == cell.least_y:
                first.right = second.left = _split(current.left, current.right, scale_x)
            else:
                first.top = second.bottom = _split(current.bottom, current.top, scale_y)
        elif finding.verdict != Verdict.NO_ROOT:
            item, count = found[count], count + 1
            item.x, item.y, item.verdict = finding.x, finding.y, finding.verdict.value
            item.radius_x, item.radius_y = cell.radius_x, cell.radius_y
    return found[:count].copy()


@inner_kernel
def _examine(tape: Tape, bounds: Floats, box: Record, cell: _Cell, scale: tuple[float, float], late: bool) -> _Finding:
    """It may contract the box. A box that comes `late` is examined, but not left open."""
    x, y, rx, ry = cell.x, cell.y, cell.radius_x, cell.radius_y
    scale_x, scale_y = scale
    at_f, at_g, at_a, at_b, at_c, at_d = tape.outputs[:6]
    quality = bound_box(tape, bounds, x - rx, x + rx, y - ry, y + ry)
    if quality == UNDEFINED or max(bounds[at_f, LOW], bounds[at_g, LOW], -bounds[at_f, HIGH], -bounds[at_g, HIGH]) > 0:
        return _Finding(Verdict.NO_ROOT, x, y, False)
    verdict = Verdict.UNFINISHED if late else Verdict.OPEN
    if rx == cell.least_x and ry == cell.least_y:
        verdict = Verdict.UNRESOLVED if quality == SMOOTH else Verdict.NOT_SMOOTH
    splits_x = _width(box.left, box.right, scale_x) > _width(box.bottom, box.top, scale_y)
    a, b, c, d = _spread(bounds, at_a), _spread(bounds, at_b), _spread(bounds, at_c), _spread(bounds, at_d)
    if quality != SMOOTH or not math.isfinite(a.radius + b.radius + c.radius + d.radius):
        return _Finding(verdict, x, y, splits_x)
    bound_box(tape, bounds, x, x, y, y)
    linear = _Linearisation(_spread(bounds, at_f), _spread(bounds, at_g), a, b, c, d)
    return _krawczyk(tape, box, cell, linear, _Finding(verdict, x, y, splits_x))


@inner_kernel
def _krawczyk(tape: Tape, box: Record, cell: _Cell, linear: _Linearisation, so_far: _Finding) -> _Finding:
    """The test is multiplied through by the determinant, so that it also holds where that is zero."""
    x, y, rx, ry = cell.x, cell.y, cell.radius_x, cell.radius_y
    (f, df), (g, dg), (a, da), (b, db), (c, dc), (d, dd) = linear
    no_root = _Finding(Verdict.NO_ROOT, x, y, False)

    # By the mean value theorem, each equation changes by at most so much along each axis.
    fx, fy, gx, gy = (abs(a) + da) * rx, (abs(b) + db) * ry, (abs(c) + dc) * rx, (abs(d) + dd) * ry
    if abs(f) > df + fx + fy or abs(g) > dg + gx + gy:
        return no_root
    splits_x = so_far.splits_x
    if fx + fy > 0 and gx + gy > 0 and fx + fy + gx + gy < np.inf:
        splits_x = fx / (fx + fy) + gx / (gx + gy) > 1

    # Any root lies within doubt/|determinant| of Newton's step from the middle.
    determinant = a * d - b * c
    size = abs(determinant)
    xx, xy = abs(d) * da + abs(b) * dc, abs(d) * db + abs(b) * dd
    yx, yy = abs(c) * da + abs(a) * dc, abs(c) * db + abs(a) * dd
    blur_f, blur_g = df + _OWN_ROUNDING * (fx + fy), dg + _OWN_ROUNDING * (gx + gy)
    doubt_x = xx * rx + xy * ry + abs(d) * blur_f + abs(b) * blur_g
    doubt_y = yx * rx + yy * ry + abs(c) * blur_f + abs(a) * blur_g
    step_x, step_y = b * g - d * f, c * f - a * g
    if abs(step_x) > doubt_x + size * rx or abs(step_y) > doubt_y + size * ry:
        return no_root

    is_contraction = size > _LEAST_DETERMINANT * abs(a * d) and max(xx, yy) + math.sqrt(xy * yx) < _CONTRACTION * size
    if is_contraction:  # so the cell has one root at most
        root_x, root_y, converged = newton(tape, x, y, cell.least_x, cell.least_y)
        if converged and abs(root_x - x) <= rx and abs(root_y - y) <= ry:
            return _Finding(Verdict.SIMPLE, root_x, root_y, False)
        if so_far.verdict == Verdict.OPEN:
            aim_x, reach_x = x + step_x / determinant, doubt_x / size + _SAFETY * cell.least_x
            aim_y, reach_y = y + step_y / determinant, doubt_y / size + _SAFETY * cell.least_y
            box.left, box.right = max(box.left, aim_x - reach_x), min(box.right, aim_x + reach_x)
            box.bottom, box.top = max(box.bottom, aim_y - reach_y), min(box.top, aim_y + reach_y)
            if box.left > box.right or box.bottom > box.top:
                return no_root
    return _Finding(so_far.verdict, x, y, splits_x)


@inner_kernel
def _cell_of(box: Record, scale_x: float, scale_y: float) -> _Cell:
    x, y = (box.left + box.right) / 2, (box.bottom + box.top) / 2
    least_x, least_y = least_radius(x, scale_x), least_radius(y, scale_y)
    radius_x, radius_y = max((box.right - box.left) / 2, least_x), max((box.top - box.bottom) / 2, least_y)
    return _Cell(x, y, radius_x, radius_y, least_x, least_y)


@kernel
def least_radius(at: float, scale: float) -> float:
    return _LEAST_RADIUS * min(max(abs(at), LEAST_COORDINATE * scale), scale) + _FAR_RADIUS * abs(at)


@inner_kernel
def _spread(bounds: Floats, register: int) -> _Spread:
    low, high = bounds[register, LOW], bounds[register, HIGH]
    return _Spread((low + high) / 2, (high - low) / 2)


@inner_kernel
def _width(low: float, high: float, scale: float) -> float:
    return (high - low) / (scale + min(abs(low), abs(high)))


@inner_kernel
def _split(low: float, high: float, scale: float) -> float:
    if _width(low, high, scale) < _WIDE:
        return low + _SPLIT * (high - low)
    return scale * math.sinh((1 - _SPLIT) * math.asinh(low / scale) + _SPLIT * math.asinh(high / scale))
