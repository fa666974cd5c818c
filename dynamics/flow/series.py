"""Truncated power series. A *jet* is one in two variables: an array in which [i, j] multiplies u^i v^j."""

import numpy as np

from dynamics.arrays import Floats
from dynamics.kernel import kernel

ORDER = 7  # enough for the third Lyapunov coefficient
SIZE = ORDER + 1
DEGREES = np.add.outer(np.arange(SIZE), np.arange(SIZE))


def linear(value: float, along_u: float = 0.0, along_v: float = 0.0, size: int = SIZE) -> Floats:
    jet = np.zeros((size, size))
    jet[0, 0], jet[1, 0], jet[0, 1] = value, along_u, along_v
    return jet


def derivative(jet: Floats, axis: int) -> Floats:
    weights = np.arange(SIZE)
    return np.roll(jet * (weights if axis else weights[:, None]), -1, axis)


@kernel
def multiply(a: Floats, b: Floats) -> Floats:
    """Of jets of any one size."""
    size, product = len(a), np.zeros(a.shape)
    for i in range(size):
        for j in range(size - i):
            for k in range(size - i - j):
                for m in range(size - i - j - k):
                    product[i + k, j + m] += a[i, j] * b[k, m]
    return product


@kernel
def compose(series: Floats, argument: Floats) -> Floats:
    """The jet of a function of a jet, from the function's Taylor series at that jet's constant term."""
    offset, result = argument.copy(), np.zeros(argument.shape)
    offset[0, 0], result[0, 0] = offset[0, 0] - argument[0, 0], series[-1]
    for power in range(len(series) - 2, -1, -1):
        result = multiply(result, offset)
        result[0, 0] += series[power]
    return result


@kernel
def on_curve(jet: Floats, curve: Floats) -> Floats:
    """The series in u of jet(u, curve(u)), by Horner's rule in v."""
    series = np.zeros(SIZE)
    for column in range(ORDER, -1, -1):
        for power in range(ORDER, -1, -1):
            total = jet[power, column]
            for lower in range(power + 1):
                total += series[lower] * curve[power - lower]
            series[power] = total
    return series


@kernel
def zero_curve(jet: Floats) -> Floats:
    """The series v(u) along which the jet vanishes. Its coefficient of v must not be zero."""
    curve = np.zeros(SIZE)
    for _ in range(SIZE + 1):
        residual = on_curve(jet, curve)
        for power in range(SIZE):
            curve[power] -= residual[power] / jet[0, 1]
    return curve


@kernel
def shifted_series(series: Floats, origin: float) -> Floats:
    """The same polynomial in powers of u − origin."""
    shifted = series.copy()
    for done in range(len(series) - 1):
        for power in range(len(series) - 2, done - 1, -1):
            shifted[power] += origin * shifted[power + 1]
    return shifted
