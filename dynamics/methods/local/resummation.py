"""Padé approximants. The series at a BT point often diverge well inside its window, where these still hold."""

from typing import NamedTuple

import numpy as np
import scipy
from numpy.polynomial import polynomial

from dynamics.arrays import Floats

_NEGLIGIBLE = 1e-9  # a term, at the end of the stretch that is wanted
_CLEAR_OF_POLE = 0.15  # of that stretch's length
_SINGULAR = 1e10  # a condition number


class Ratio(NamedTuple):
    """Of two polynomials, lowest power first. The denominator starts with 1."""

    above: Floats
    below: Floats

    def __call__(self, at: Floats) -> Floats:
        return polynomial.polyval(at, self.above) / polynomial.polyval(at, self.below)

    def clear_stretch(self) -> tuple[float, float]:
        """Round zero, short of the nearest real pole each way."""
        poles = [(1 - _CLEAR_OF_POLE) * pole.real for pole in polynomial.polyroots(self.below) if not pole.imag]
        return max((at for at in poles if at < 0), default=-np.inf), min((at for at in poles if at > 0), default=np.inf)


def resummed(series: Floats, stretch: tuple[float, float], unit: float = 1.0) -> Ratio:
    """The approximant of these terms that is nearest the diagonal, and has no pole beside a stretch round zero.

    Terms are negligible or not by comparison with `unit`. The last resort is the series itself.
    """
    length, powers = max(map(abs, stretch)), np.arange(len(series))
    terms = series * length**powers / unit
    terms[np.abs(terms) < _NEGLIGIBLE] = 0.0
    plain = Ratio(polynomial.polytrim(terms * unit / length**powers).astype(float), np.ones(1))
    if len(plain.above) < len(terms):
        return plain  # it has converged, or is exact
    for poles in range(len(terms) // 2, 0, -1):
        kept = len(terms) - poles
        matrix = scipy.linalg.toeplitz(terms, np.zeros(poles + 1))[kept:, 1:]
        if not np.linalg.cond(matrix) < _SINGULAR:
            continue
        below = np.append(1.0, np.linalg.solve(matrix, -terms[kept:]))
        roots = polynomial.polyroots(below) * length
        if (np.abs(roots - np.clip(roots.real, *stretch)) > _CLEAR_OF_POLE * length).all():
            above = np.convolve(terms, below)[:kept] * unit
            return Ratio(above / length ** powers[:kept], below / length ** powers[: poles + 1])
    return plain
