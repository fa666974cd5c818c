"""The rightmost roots of χ(λ) = det(λI − A − B e^(−λτ)).

Chebyshev collocation of the history turns the equation into a matrix, whose rightmost eigenvalues converge
spectrally (Breda, Maset and Vermiglio, 2005). Newton's method on χ then takes them to full precision.
"""

from dataclasses import dataclass
from functools import cache

import numpy as np

from dynamics import budgets
from dynamics.arrays import Complexes, Floats
from dynamics.kinds.delay.winding import unstable_count
from dynamics.lazy import cached_property

_FEW_NODES = 8  # and more for each wave that a root can make within the delay
_ABSURD = 1e6  # nodes; it keeps an infinite bound countable
_SHORT_DELAY = 1e-5  # times the rates: the roots are then those with no delay, and others near −log(1/τ)/τ
_RESOLVED = 1.2  # |λ|τ for each node; larger eigenvalues of the matrix are artefacts
_NEWTON_STEPS = 6  # which polish a collocated root to full precision
_CONVERGED = 1e-7  # of the root's modulus plus the rates: Newton's last move
_STRAYED = 0.02  # likewise: further from its guess, it is another root
_TINY = 1e-300  # in place of zero, where that would be divided by or have no logarithm


@dataclass(frozen=True)
class Linearised:
    """z' = present·z + delayed·z(t − τ)."""

    present: Floats
    delayed: Floats
    tau: float

    @cached_property
    def rate(self) -> float:
        """A bound on the eigenvalues with no delay."""
        return float(np.abs(np.linalg.eigvals(np.nan_to_num(np.abs(self.present) + np.abs(self.delayed)))).max())

    @property
    def nodes_needed(self) -> int:
        """Enough to resolve every root with a real part of 0 or more, since its modulus is at most this bound."""
        undamped = np.where(np.eye(2, dtype=bool) & (self.present < 0), 0.0, self.present)  # damping moves none right
        (a, b), (c, d) = np.abs(undamped) + np.abs(self.delayed)
        return _FEW_NODES + int(min(self.tau * (max(a, d) + np.sqrt(b * c)), _ABSURD))

    @cached_property
    def coefficients(self) -> Floats:
        """The k of χ = λ² + k0 λ + k1 + (k2 λ + k3) e^(−λτ) + k4 e^(−2λτ)."""
        (a, b, c, d), (p, q, r, s) = self.present.ravel(), self.delayed.ravel()
        return np.array([-(a + d), a * d - b * c, -(p + s), a * s + d * p - b * r - c * q, p * s - q * r])

    def characteristic(self, roots: Complexes) -> tuple[Complexes, Complexes]:
        """χ and χ′."""
        (a, b, c, d), (k0, _, k2, k3, k4), lag = self.present.ravel(), self.coefficients, np.exp(-self.tau * roots)
        once, twice = lag * (k3 + k2 * roots), lag * lag * k4
        value = (roots - a) * (roots - d) - b * c + once + twice
        return value, 2 * roots + k0 + lag * k2 - self.tau * (once + 2 * twice)

    def has_every_unstable(self, roots: Complexes) -> bool:
        """Of some roots. Where the nodes are too few to be sure of that, the argument principle counts them."""
        if self.nodes_needed <= budgets.DELAY_NODES:
            return True
        count, _, _ = unstable_count(self.coefficients, float(self.tau), budgets.DELAY_WINDING_STEPS)
        return bool(count == (roots.real > 0).sum())

    def eigenvectors(self, root: complex, scales: Floats) -> tuple[Complexes, Complexes]:
        """Right, of unit length in scales, and left, such that left·Δ′(root)·right = 1."""
        lagged = self.delayed * np.exp(-root * self.tau)
        (a, b), (c, d) = root * np.eye(2) - self.present - lagged
        right = np.array([-b, a] if abs(a) + abs(b) > abs(c) + abs(d) else [-d, c])
        left = np.array([-c, a] if abs(a) + abs(c) > abs(b) + abs(d) else [-d, b])
        right = right / np.linalg.norm(right / scales)
        return right, left / (left @ (np.eye(2) + self.tau * lagged) @ right)

    def rightmost_roots(self, extra_nodes: int = 0) -> Complexes:
        """Rightmost first, with the upper of a conjugate pair before the lower."""
        if not np.isfinite(self.present + self.delayed).all():
            return np.empty(0, complex)
        guesses = self._guesses(min(self.nodes_needed + extra_nodes, budgets.DELAY_NODES))
        roots = guesses = guesses[guesses.imag >= 0]
        for _ in range(_NEWTON_STEPS):
            value, slope = self.characteristic(roots)
            change = value / (slope + _TINY)
            roots = roots - change
        size = np.abs(roots) + self.rate
        is_genuine = (np.abs(change) <= _CONVERGED * size) & (np.abs(roots - guesses) <= _STRAYED * size)
        roots = roots[is_genuine]
        roots = np.concatenate([roots, roots[guesses[is_genuine].imag > 0].conj()])
        return roots[np.lexsort((-roots.imag, -roots.real))]

    def _guesses(self, nodes: int) -> Complexes:
        if self.tau * self.rate < _SHORT_DELAY:
            return np.linalg.eigvals(self.present + self.delayed).astype(complex)
        matrix = np.kron(_differentiation(nodes) / self.tau, np.eye(2))
        matrix[:2] = 0
        matrix[:2, :2], matrix[:2, -2:] = self.present, self.delayed
        guesses = np.linalg.eigvals(matrix).astype(complex)
        return guesses[np.abs(guesses) * self.tau < _RESOLVED * nodes + self.tau * self.rate]


@cache
def _differentiation(count: int) -> Floats:
    """On count + 1 Chebyshev points from 0 down to −1."""
    nodes = (np.cos(np.pi * np.arange(count + 1) / count) - 1) / 2
    weights = (-1.0) ** np.arange(count + 1) * np.r_[2, np.ones(count - 1), 2]
    matrix = np.outer(weights, 1 / weights) / (np.subtract.outer(nodes, nodes) + np.eye(count + 1))
    return matrix - np.diag(matrix.sum(axis=1))
