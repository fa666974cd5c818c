"""The derivative of the map that carries a history through one period."""

import numpy as np

from dynamics.arrays import Floats
from dynamics.flow.events import Limits, Stop
from dynamics.flow.field import Flow
from dynamics.kernel import kernel
from dynamics.kinds.delay.past import history_through, states_at
from dynamics.kinds.delay.stepper import DELAYED_TARGET, integrate_delayed


@kernel
def monodromy(
    flow: Flow, tau: float, state: Floats, unit: Floats, limits: Limits, times: Floats, mesh: Floats, difference: float
) -> Floats:
    """By differences on one mesh. The last pass nudges nothing, and the others are compared with it.

    `state` is the history's x and then its y at its nodes, in units of `unit`, and `times` are those nodes a period on.
    """
    size, count = len(state), len(times)
    images, values = np.empty((size, size + 1)), np.empty((2, count))
    for column in range(size + 1):
        for row in range(size):
            values[row // count, row % count] = (state[row] + difference * (row == column)) * unit[row]
        end, steps = integrate_delayed(
            flow, tau, history_through(values, tau), limits, np.empty(0, DELAYED_TARGET), mesh
        )
        image = states_at(steps, times)
        for row in range(size):
            images[row, column] = image[row // count, row % count] / unit[row] if end.stop == Stop.TIME_UP else np.nan
    for row in range(size):
        for column in range(size):
            images[row, column] = (images[row, column] - images[row, size]) / difference
    return images[:, :size]
