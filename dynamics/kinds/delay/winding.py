"""The number of characteristic roots with a positive real part, by the argument principle."""

import math

import numpy as np

from dynamics.arrays import Floats
from dynamics.kernel import kernel

UNCOUNTED = -1
_MOST_DIPS = 64  # that are kept, of the characteristic function along the axis

# A step along the imaginary axis is so short that χ cannot wind round zero within it.
_SLOPE_SHARE = 0.4  # of the distance in which χ could vanish by its slope
_CURVATURE_SHARE = 0.3  # likewise, by its curvature
_LAG_ANGLE = 0.3  # radians of the delay's factor
_SHORTEST_STEP = 1e-12  # of the whole way


@kernel
def unstable_count(coefficients: Floats, tau: float, most_steps: int) -> tuple[int, Floats, float]:
    """For χ = λ² + k0 λ + k1 + (k2 λ + k3) e^(−λτ) + k4 e^(−2λτ), or UNCOUNTED if the steps run out.

    Also gives the frequencies at which |χ(iω)| has a local minimum, as it does beside each root that is near the axis,
    and the least of those minima.
    """
    k0, k1, k2, k3, k4 = coefficients
    linear = abs(k0) + abs(k2)
    top = 2 * (linear + math.sqrt(abs(k1) + abs(k3) + abs(k4)))  # beyond this λ² outweighs the rest
    dips, count, least = np.empty(_MOST_DIPS), 0, np.inf
    omega, turned, value, is_falling = 0.0, 0.0, complex(k1 + k3 + k4), False
    for _ in range(most_steps):
        steepest = 3 * omega + linear + tau * (1.5 * abs(k2) * omega + abs(k3) + 2 * abs(k4))
        step = min(
            _SLOPE_SHARE * abs(value) / steepest, _CURVATURE_SHARE * math.sqrt(abs(value)), np.divide(_LAG_ANGLE, tau)
        )
        step = max(step, _SHORTEST_STEP * top)
        root, angle = 1j * (omega + step), (omega + step) * tau
        lag = complex(math.cos(angle), -math.sin(angle))
        ahead = root * (root + k0) + k1 + lag * (k2 * root + k3 + k4 * lag)
        if is_falling and abs(ahead) > abs(value) and count < len(dips):
            dips[count], count, least = omega, count + 1, min(least, abs(value))
        ratio = ahead * value.conjugate()
        turned += math.atan2(ratio.imag, ratio.real)
        omega, value, is_falling = omega + step, ahead, abs(ahead) < abs(value)
        if omega > top:
            return round(1 - turned / math.pi), dips[:count], least
    return UNCOUNTED, dips[:0], np.inf
