"""The kernels that find where a function on a grid comes to zero."""

import numpy as np

from dynamics.arrays import Floats
from dynamics.flow.tape import Tape, values_over
from dynamics.kernel import kernel

_BISECTIONS = 12  # of a cell's edge, to far less than a pixel
# Over the second half of the bisections, the rise across a zero shrinks 64-fold, and that across a jump does not.
_JUMP_SHRINKING = 0.5
_VALLEY_DEPTH = 7  # a parabola that touches zero within half a cell is 10 times higher at the two neighbours together


@kernel
def bisect_edges(tape: Tape, low: Floats, high: Floats) -> Floats:
    """The zero on each edge, or NaN where the change of sign is a pole or a jump. Points are rows x and y."""
    at_low, at_high = values_over(tape, low)[0], values_over(tape, high)[0]
    count = low.shape[1]
    earlier_rise, middle = np.empty(count), np.empty((2, count))
    for bisection in range(_BISECTIONS):
        for i in range(count):
            middle[0, i], middle[1, i] = (low[0, i] + high[0, i]) / 2, (low[1, i] + high[1, i]) / 2
            if bisection == _BISECTIONS // 2:
                earlier_rise[i] = abs(at_high[i] - at_low[i])
        values = values_over(tape, middle)[0]
        for i in range(count):
            if (values[i] > 0) == (at_low[i] > 0):
                low[0, i], low[1, i], at_low[i] = middle[0, i], middle[1, i], values[i]
            else:
                high[0, i], high[1, i], at_high[i] = middle[0, i], middle[1, i], values[i]
    for i in range(count):
        rise = at_high[i] - at_low[i]
        share = min(max(-at_low[i] / rise, 0.0), 1.0) if rise != 0 else 0.5
        for axis in range(2):
            zero = low[axis, i] + share * (high[axis, i] - low[axis, i])
            middle[axis, i] = zero if abs(rise) <= _JUMP_SHRINKING * earlier_rise[i] else np.nan
    return middle


@kernel
def touches_zero(values: Floats) -> bool:
    """Whether some three values in a row or column have one sign, yet fit a parabola that comes down to zero."""
    for row in range(1, values.shape[0] - 1):
        for column in range(1, values.shape[1] - 1):
            here = values[row, column]
            for a, b in (
                (values[row, column - 1], values[row, column + 1]),
                (values[row - 1, column], values[row + 1, column]),
            ):
                is_lowest = abs(here) <= min(abs(a), abs(b)) and a * b > 0 and a * here >= 0
                if is_lowest and _VALLEY_DEPTH * abs(here) < abs(a + b):
                    return True
    return False
