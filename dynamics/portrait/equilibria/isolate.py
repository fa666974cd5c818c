"""All roots of two equations in a box, by interval bisection with Krawczyk's test.

See Neumaier, Interval Methods for Systems of Equations, chapter 5. The tape gives both equations and then
their Jacobian.
"""

import math

import numpy as np

from dynamics.arrays import Floats
from dynamics.flow.interval import SMOOTH, UNDEFINED, bound_box, interval_registers
from dynamics.flow.tape import Tape, run_rows
from dynamics.kernel import inner_kernel, kernel

# A row of the result is (x, y, half width, half height, one of these).
SIMPLE, UNRESOLVED, NOT_SMOOTH, UNFINISHED = 0, 1, 2, 3
_SPLIT = 0.4817  # off centre, so that roots at round numbers lie inside a box


@kernel
def isolate(tape: Tape, box: tuple[float, float, float, float], scale: tuple[float, float], budget: int) -> Floats:
    """Breadth first, so that a curve of roots cannot use up the budget before the simple roots are found."""
    queue, found = np.empty((2 * budget + 1, 4)), np.empty((2 * budget + 1, 5))
    bounds, out = interval_registers(tape), tape.outputs
    queue[0, 0], queue[0, 1], queue[0, 2], queue[0, 3] = box
    taken, added, count = 0, 1, 0
    while taken < added:
        left, right, bottom, top = queue[taken, 0], queue[taken, 1], queue[taken, 2], queue[taken, 3]
        taken += 1
        x, y = (left + right) / 2, (bottom + top) / 2
        least_x, least_y = _least_radius(x, scale[0]), _least_radius(y, scale[1])
        rx, ry = max((right - left) / 2, least_x), max((top - bottom) / 2, least_y)
        quality = bound_box(tape, bounds, x - rx, x + rx, y - ry, y + ry)
        if (
            quality == UNDEFINED
            or max(bounds[out[0], 0], bounds[out[1], 0], -bounds[out[0], 1], -bounds[out[1], 1]) > 0
        ):
            continue
        verdict = UNFINISHED if taken > budget else -1
        if rx == least_x and ry == least_y:
            verdict = UNRESOLVED if quality == SMOOTH else NOT_SMOOTH
        split_x = _spread(left, right, scale[0]) > _spread(bottom, top, scale[1])
        a, da = _middle_and_radius(bounds, out[2])
        b, db = _middle_and_radius(bounds, out[3])
        c, dc = _middle_and_radius(bounds, out[4])
        d, dd = _middle_and_radius(bounds, out[5])
        if quality == SMOOTH and math.isfinite(da + db + dc + dd):
            bound_box(tape, bounds, x, x, y, y)
            f, df = _middle_and_radius(bounds, out[0])
            g, dg = _middle_and_radius(bounds, out[1])
            fx, fy, gx, gy = (abs(a) + da) * rx, (abs(b) + db) * ry, (abs(c) + dc) * rx, (abs(d) + dd) * ry
            if abs(f) > df + fx + fy or abs(g) > dg + gx + gy:
                continue
            if fx + fy > 0 and gx + gy > 0 and fx + fy + gx + gy < np.inf:
                split_x = fx / (fx + fy) + gx / (gx + gy) > 1
            # Krawczyk's test, multiplied through by the determinant so that it also holds where that is zero.
            determinant = a * d - b * c
            size = abs(determinant)
            xx, xy = abs(d) * da + abs(b) * dc, abs(d) * db + abs(b) * dd
            yx, yy = abs(c) * da + abs(a) * dc, abs(c) * db + abs(a) * dd
            doubt_x = xx * rx + xy * ry + abs(d) * (df + 1e-15 * fx + 1e-15 * fy) + abs(b) * (dg + 1e-15 * (gx + gy))
            doubt_y = yx * rx + yy * ry + abs(c) * (df + 1e-15 * fx + 1e-15 * fy) + abs(a) * (dg + 1e-15 * (gx + gy))
            step_x, step_y = b * g - d * f, c * f - a * g
            if abs(step_x) > doubt_x + size * rx or abs(step_y) > doubt_y + size * ry:
                continue
            if size > 1e-14 * abs(a * d) and max(xx, yy) + math.sqrt(xy * yx) < 0.7 * size:
                root_x, root_y, converged = newton(tape, x, y, least_x, least_y)
                if converged and abs(root_x - x) <= rx and abs(root_y - y) <= ry:
                    x, y, verdict = root_x, root_y, SIMPLE
                elif verdict < 0:
                    left = max(left, x + step_x / determinant - doubt_x / size - 0.01 * least_x)
                    right = min(right, x + step_x / determinant + doubt_x / size + 0.01 * least_x)
                    bottom = max(bottom, y + step_y / determinant - doubt_y / size - 0.01 * least_y)
                    top = min(top, y + step_y / determinant + doubt_y / size + 0.01 * least_y)
                    if left > right or bottom > top:
                        continue
        if verdict >= 0:
            found[count, 0], found[count, 1], found[count, 2], found[count, 3] = x, y, rx, ry
            found[count, 4], count = verdict, count + 1
            continue
        for half in (added, added + 1):
            queue[half, 0], queue[half, 1], queue[half, 2], queue[half, 3] = left, right, bottom, top
        if (split_x and rx > least_x) or ry == least_y:
            queue[added, 1] = queue[added + 1, 0] = _split(left, right, scale[0])
        else:
            queue[added, 3] = queue[added + 1, 2] = _split(bottom, top, scale[1])
        added += 2
    return found[:count].copy()


@kernel
def simple_roots_along(
    tape: Tape, box: tuple[float, float, float, float], scale: tuple[float, float], values: Floats, budget: int
) -> Floats:
    """Rows (x, y, value, 1) of the simple roots at each value of the tape's third unknown, and (x, y, value, 0) of
    the first box that may hold a multiple one.

    Where the budget runs out, Newton's method starts from some of the boxes that are left.
    """
    roots, count = np.empty((64 * len(values), 4)), 0
    for value in values:
        tape.registers[2] = value
        found = isolate(tape, box, scale, budget)
        first, noted = count, False
        for row in range(len(found)):
            x, y, converged = found[row, 0], found[row, 1], found[row, 4] == SIMPLE
            if found[row, 4] == UNFINISHED and row % (len(found) // 30 + 1) == 0:
                x, y, converged = newton(tape, x, y, 1e-10 * scale[0], 1e-10 * scale[1])
                converged = converged and box[0] <= x <= box[1] and box[2] <= y <= box[3]
                for known in range(first, count):
                    converged &= abs(x - roots[known, 0]) / scale[0] + abs(y - roots[known, 1]) / scale[1] > 1e-8
            multiple = found[row, 4] == UNRESOLVED and not noted
            if (converged or multiple) and count < len(roots):
                roots[count, 0], roots[count, 1], roots[count, 2], roots[count, 3] = x, y, value, converged
                noted |= multiple
                count += 1
    return roots[:count].copy()


@kernel
def newton(tape: Tape, x: float, y: float, size_x: float, size_y: float) -> tuple[float, float, bool]:
    """Runs down to rounding. It has converged if the last step is small beside the sizes."""
    registers, out = tape.registers, tape.outputs
    last = np.inf
    for _ in range(40):
        registers[0], registers[1] = x, y
        run_rows(tape.code, registers, tape.first_varying)
        f, g = registers[out[0]], registers[out[1]]
        a, b, c, d = registers[out[2]], registers[out[3]], registers[out[4]], registers[out[5]]
        if f == 0 and g == 0:
            return x, y, True
        dx, dy = (b * g - d * f) / (a * d - b * c), (c * f - a * g) / (a * d - b * c)
        change = abs(dx) / size_x + abs(dy) / size_y
        if not change < np.inf or (change >= last and last < 1):
            break
        x, y, last = x + dx, y + dy, change
        if change < 1e-20:
            break
    return x, y, last < 1


@kernel
def enclose(tape: Tape, x: float, y: float, radius_x: float, radius_y: float) -> Floats:
    """[low, high] of every output near a point, with the rounding of the parameters and of each operation."""
    bounds = interval_registers(tape)
    radius_x, radius_y = radius_x + 2e-16 * abs(x), radius_y + 2e-16 * abs(y)
    bound_box(tape, bounds, x - radius_x, x + radius_x, y - radius_y, y + radius_y)
    outputs = np.empty((len(tape.outputs), 2))
    for index in range(len(outputs)):
        outputs[index, 0], outputs[index, 1] = bounds[tape.outputs[index], 0], bounds[tape.outputs[index], 1]
    return outputs


@inner_kernel
def _least_radius(at: float, scale: float) -> float:
    return 5e-7 * min(max(abs(at), 1e-4 * scale), scale) + 1e-10 * abs(at)


@inner_kernel
def _middle_and_radius(bounds: Floats, register: int) -> tuple[float, float]:
    low, high = bounds[register, 0], bounds[register, 1]
    return (low + high) / 2, (high - low) / 2


@inner_kernel
def _spread(low: float, high: float, scale: float) -> float:
    return (high - low) / (scale + min(abs(low), abs(high)))


@inner_kernel
def _split(low: float, high: float, scale: float) -> float:
    """Far beyond the scale, a box is cut by orders of magnitude."""
    if _spread(low, high, scale) < 2:
        return low + _SPLIT * (high - low)
    return scale * math.sinh((1 - _SPLIT) * math.asinh(low / scale) + _SPLIT * math.asinh(high / scale))
