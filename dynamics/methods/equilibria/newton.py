"""Newton's method for two equations. The tape gives both equations and then their Jacobian."""

import numpy as np

from dynamics.flow.tape import Tape, run_rows
from dynamics.kernel import kernel

_ITERATIONS = 40  # enough for the linear convergence toward a double root
_NEGLIGIBLE = 1e-20  # of the sizes; a root at zero would be approached for ever


@kernel
def newton(tape: Tape, x: float, y: float, size_x: float, size_y: float) -> tuple[float, float, bool]:
    """Runs down to rounding. It has converged if the last step is small beside the sizes."""
    registers = tape.registers
    at_f, at_g, at_a, at_b, at_c, at_d = tape.outputs[:6]
    last = np.inf
    for _ in range(_ITERATIONS):
        registers[0], registers[1] = x, y
        run_rows(tape.code, registers, tape.first_varying)
        f, g = registers[at_f], registers[at_g]
        a, b, c, d = registers[at_a], registers[at_b], registers[at_c], registers[at_d]
        if f == 0 and g == 0:
            return x, y, True
        dx, dy = (b * g - d * f) / (a * d - b * c), (c * f - a * g) / (a * d - b * c)
        change = abs(dx) / size_x + abs(dy) / size_y
        if not change < np.inf or (change >= last and last < 1):
            break
        x, y, last = x + dx, y + dy, change
        if change < _NEGLIGIBLE:
            break
    return x, y, last < 1
