"""Where the unstable manifold of a saddle with one unstable root λ comes back to the saddle.

At its nearest return, its unstable coordinate, from the adjoint eigenfunction, is e^(λt) times a number that passes
through zero at a homoclinic loop.
"""

import math
from typing import NamedTuple

import numpy as np
from scipy.optimize import brentq

from dynamics import budgets
from dynamics.arrays import Floats
from dynamics.flow.outline import Outline
from dynamics.flow.steps import Steps
from dynamics.kinds.delay.delayed import Delayed
from dynamics.kinds.delay.past import states_at
from dynamics.kinds.delay.roots import Linearised
from dynamics.model.structure import fixed_invariant_lines

CLOSE_RETURN = 0.02  # a nearness below which a zero gap is a loop
FAR = 30.0  # in scales

_START = 1e-5  # of the excursion's size
_PATIENCE = 80  # in units of 1/λ: how long a manifold is followed
_TURNS = 5  # at the most, in that time
_COMES_BACK = 0.5  # of its greatest distance so far
_LEAVES_AGAIN = 0.6  # likewise
_SAMPLES_PER_STEP = 2  # enough to see where it comes nearest
_ON_LINE = 1e-9  # in scales
_ABOVE_BOUND = 1.001  # times a bound on the roots, so that the bracket holds
_ROOT_TOLERANCE = 1e-15  # of the real root
_GAUSS_NODES, _GAUSS_WEIGHTS = np.polynomial.legendre.leggauss(12)


class Return(NamedTuple):
    gap: float
    nearness: float  # the least distance from the saddle, as a share of the greatest
    size: float  # of the excursion, in scales
    steps: Steps  # up to the nearest return


def first_return(delayed: Delayed, saddle: Floats, leaving: Floats, size: float, tolerance: float) -> Return | None:
    """`leaving` picks the side, and `size` is roughly that of the excursion. None if the orbit does not come back."""
    linear, tau, scales = delayed.linearised(saddle), delayed.tau, delayed.system.domain.scales
    root = real_unstable_root(linear)
    if root is None:
        return None
    right, left = (vector.real for vector in linear.eigenvectors(root, scales))
    if _leaves_invariant_line(delayed, saddle, right):
        return None
    offset = math.copysign(_START * size, right / scales @ (leaving / scales))
    time, most_steps = _PATIENCE / root, budgets.SEPARATRIX_STEPS
    limits = delayed.system.limits(
        time=time, tolerance=tolerance, size=size * scales, far=FAR, steps=most_steps, turns=_TURNS
    )
    _, steps = delayed.run(delayed.along_mode(saddle, root, offset * right), limits)

    outline = Outline.of(steps, _SAMPLES_PER_STEP)
    past = states_at(steps, np.maximum(outline.t - tau, -tau))
    now, before = (np.hypot(*(states - saddle[:, None]) / scales[:, None]) for states in (outline.points, past))
    distance = now + before
    furthest = np.maximum.accumulate(distance)
    is_back = (distance < _COMES_BACK * furthest) & (outline.t > 0)
    if not is_back.any():
        return None
    back = int(is_back.argmax())
    (away,) = np.nonzero(distance[back:] > _LEAVES_AGAIN * furthest[back])
    nearest = back + int(distance[back : back + away[0] if len(away) else None].argmin())

    t, lags = outline.t[nearest], tau * (_GAUSS_NODES + 1) / 2
    memory = (states_at(steps, t - tau + lags) - saddle[:, None]) @ (_GAUSS_WEIGHTS * np.exp(-root * lags)) * tau / 2
    unstable = left @ (outline.point(nearest) - saddle + linear.delayed @ memory)
    gap = float(unstable * math.exp(-root * t) / offset)
    return Return(
        gap, distance[nearest] / furthest[back], furthest[back] / 2, steps[: nearest // _SAMPLES_PER_STEP + 1]
    )


def _leaves_invariant_line(delayed: Delayed, saddle: Floats, direction: Floats) -> bool:
    """Such a line repels at the saddle, so the orbit cannot tend to it again, however close rounding takes it."""
    scales = delayed.system.domain.scales
    return any(
        abs(saddle[variable] - place) < _ON_LINE * scales[variable] < abs(direction[variable])
        for variable in (0, 1)
        for _, place in fixed_invariant_lines(delayed.system.equations, variable)
    )


def real_unstable_root(linear: Linearised) -> float | None:
    """There is one if χ(0) < 0."""
    (a, b, c, d), (p, q, r, s) = linear.present.ravel().tolist(), linear.delayed.ravel().tolist()

    def chi(root: float) -> float:
        lag = math.exp(-root * linear.tau)
        return (root - a - p * lag) * (root - d - s * lag) - (b + q * lag) * (c + r * lag)

    bound = _ABOVE_BOUND * sum(map(abs, (a, b, c, d, p, q, r, s)))
    return float(brentq(chi, 0.0, bound, xtol=_ROOT_TOLERANCE)) if chi(0.0) < 0 else None
