"""Where the unstable manifold of a saddle with one unstable root λ comes back to the saddle.

At its nearest return, its unstable coordinate, from the adjoint eigenfunction, is e^(λt) times a number that passes
through zero at a homoclinic loop.
"""

import math
from typing import NamedTuple

import numpy as np
from scipy.optimize import brentq

from dynamics.arrays import Floats
from dynamics.delay.history import Delayed
from dynamics.delay.integrate import states_at
from dynamics.flow.old.steps import sample_steps

_GAUSS, _WEIGHTS = np.polynomial.legendre.leggauss(12)


class Return(NamedTuple):
    gap: float
    nearness: float  # the least distance from the saddle, as a share of the greatest
    size: float  # of the excursion, in scales
    steps: Floats  # up to the nearest return


def first_return(delayed: Delayed, saddle: Floats, leaving: Floats, size: float, tolerance: float) -> Return | None:
    """`leaving` picks the side, and `size` is roughly that of the excursion. None if the orbit does not come back."""
    (present, lagged), tau, scale = delayed.matrices(saddle), delayed.tau, np.array(delayed.system.scale)
    a, b, c, d, p, q, r, s = np.append(present, lagged).tolist()

    def chi(root: float) -> float:
        lag = math.exp(-root * tau)
        return (root - a - p * lag) * (root - d - s * lag) - (b + q * lag) * (c + r * lag)

    if not chi(0.0) < 0:
        return None
    root = brentq(chi, 0.0, 1.001 * float((np.abs(present) + np.abs(lagged)).sum()), xtol=1e-15)
    right, left = (vector.real for vector in delayed.eigenvectors(saddle, root))
    offset = math.copysign(1e-5 * size, right / scale @ (leaving / scale))
    limits = delayed.system.limits(80 / root, tolerance, tuple(size * scale), 30.0, 3000, 5)
    steps = delayed.run(delayed.along_mode(saddle, root, offset * right), limits)[2]
    x, y, _, t = sample_steps(steps, 2)
    past = states_at(steps, np.maximum(t - tau, -tau))
    distance = np.hypot(*(np.array([x, y]) - saddle[:, None]) / scale[:, None]) + np.hypot(
        *(past - saddle[:, None]) / scale[:, None]
    )
    furthest = np.maximum.accumulate(distance)
    back = np.flatnonzero((distance < 0.5 * furthest) & (t > 0))
    if not len(back):
        return None
    away = np.flatnonzero(distance[back[0] :] > 0.6 * furthest[back[0]])
    nearest = back[0] + int(distance[back[0] : back[0] + away[0] if len(away) else None].argmin())
    lags = tau * (_GAUSS + 1) / 2
    memory = (states_at(steps, t[nearest] - tau + lags) - saddle[:, None]) @ (_WEIGHTS * np.exp(-root * lags)) * tau / 2
    unstable = left @ (np.array([x[nearest], y[nearest]]) - saddle + lagged @ memory)
    gap = float(unstable * math.exp(-root * t[nearest]) / offset)
    return Return(gap, distance[nearest] / furthest[back[0]], furthest[back[0]] / 2, steps[: nearest // 2 + 1])
