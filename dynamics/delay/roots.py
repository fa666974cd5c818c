"""The rightmost roots of χ(λ) = det(λI − A − B e^(−λτ)).

Chebyshev collocation of the history turns the equation into a matrix, whose rightmost eigenvalues converge
spectrally (Breda, Maset and Vermiglio, 2005). Newton's method on χ then takes them to full precision.
"""

import math
from functools import cache

import numpy as np

from dynamics.arrays import Complexes, Floats
from dynamics.kernel import kernel

MAX_NODES = 80
_FEW_NODES = 8


@cache
def _differentiation(count: int) -> Floats:
    """On count + 1 Chebyshev points from 0 down to −1."""
    nodes = (np.cos(np.pi * np.arange(count + 1) / count) - 1) / 2
    weights = (-1.0) ** np.arange(count + 1) * np.r_[2, np.ones(count - 1), 2]
    matrix = np.outer(weights, 1 / weights) / (np.subtract.outer(nodes, nodes) + np.eye(count + 1))
    return matrix - np.diag(matrix.sum(axis=1))


def nodes_needed(present: Floats, delayed: Floats, tau: float) -> int:
    """Enough to resolve every root with a real part of 0 or more, since its modulus is at most this bound."""
    (a, b), (c, d) = np.abs(present) + np.abs(delayed)
    if a > 0 and present[0, 0] < 0:  # damping moves no root to the right
        a = abs(delayed[0, 0])
    if d > 0 and present[1, 1] < 0:
        d = abs(delayed[1, 1])
    return _FEW_NODES + int(min(tau * (max(a, d) + np.sqrt(b * c)), 1e6))


def characteristic(present: Floats, delayed: Floats, tau: float, roots: Complexes) -> tuple[Complexes, Complexes]:
    """χ and χ′."""
    lag = np.exp(-tau * roots)
    a, b, c, d, p, q, r, s = np.append(present, delayed).tolist()
    once, twice = lag * (a * s + d * p - b * r - c * q - (p + s) * roots), lag * lag * (p * s - q * r)
    value = (roots - a) * (roots - d) - b * c + once + twice
    return value, 2 * roots - (a + d) - lag * (p + s) - tau * (once + 2 * twice)


@kernel
def unstable_count(k: Floats, tau: float) -> tuple[int, Floats]:
    """The number of roots with a positive real part, by the argument principle; −1 if that is too much work.

    χ = λ² + k[0] λ + k[1] + (k[2] λ + k[3]) e^(−λτ) + k[4] e^(−2λτ). Also gives the frequencies at which |χ(iω)|
    has a local minimum, as it does beside each root that is near the axis.
    """
    linear, constant = abs(k[0]) + abs(k[2]), abs(k[1]) + abs(k[3]) + abs(k[4])
    top = 2 * (linear + math.sqrt(constant))  # beyond this λ² outweighs the rest
    dips, count = np.empty(64), 0
    omega, turned, value, falling = 0.0, 0.0, complex(k[1] + k[3] + k[4]), False
    for _ in range(20_000):
        steepest = 3 * omega + linear + tau * (1.5 * abs(k[2]) * omega + abs(k[3]) + 2 * abs(k[4]))
        step = max(min(0.4 * abs(value) / steepest, 0.3 * math.sqrt(abs(value)), 0.3 / (tau + 1e-300)), 1e-12 * top)
        root = 1j * (omega + step)
        lag = complex(math.cos(root.imag * tau), -math.sin(root.imag * tau))
        ahead = root * (root + k[0]) + k[1] + lag * (k[2] * root + k[3] + k[4] * lag)
        ratio = ahead * value.conjugate()
        if falling and abs(ahead) > abs(value) and count < len(dips):
            dips[count], count = omega, count + 1
        omega, turned, value, falling = (
            omega + step,
            turned + math.atan2(ratio.imag, ratio.real),
            ahead,
            abs(ahead) < abs(value),
        )
        if omega > top:
            return round(1 - turned / math.pi), dips[:count]
    return -1, dips[:0]


def rightmost_roots(present: Floats, delayed: Floats, tau: float, extra_nodes: int = 0) -> Complexes:
    """Rightmost first, with the upper of a conjugate pair before the lower."""
    if not np.isfinite(present + delayed).all():
        return np.empty(0, complex)
    size = float(np.abs(np.linalg.eigvals(np.abs(present) + np.abs(delayed))).max())
    if tau * size < 1e-5:
        guesses = np.linalg.eigvals(present + delayed).astype(complex)  # the other roots are near −log(1/τ)/τ
    else:
        count = min(nodes_needed(present, delayed, tau) + extra_nodes, MAX_NODES)
        matrix = np.kron(_differentiation(count) / tau, np.eye(2))
        matrix[:2] = 0
        matrix[:2, :2], matrix[:2, -2:] = present, delayed
        guesses = np.linalg.eigvals(matrix).astype(complex)
        guesses = guesses[np.abs(guesses) * tau < 1.2 * count + tau * size]
    roots = guesses = guesses[guesses.imag >= 0]
    for _ in range(6):
        value, slope = characteristic(present, delayed, tau, roots)
        change = value / (slope + 1e-300)
        roots = roots - change
    scale = np.abs(roots) + size
    genuine = (np.abs(change) <= 1e-7 * scale) & (np.abs(roots - guesses) <= 0.02 * scale)
    roots = roots[genuine]
    roots = np.concatenate([roots, roots[guesses[genuine].imag > 0].conj()])
    return roots[np.lexsort((-roots.imag, -roots.real))]
