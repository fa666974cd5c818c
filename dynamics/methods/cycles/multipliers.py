"""Floquet multipliers, the tests for their bifurcations, and Lyapunov exponents, for any number of variables."""

import cmath
import math
from itertools import combinations
from typing import NamedTuple

import numpy as np
import scipy

from dynamics.arrays import Complexes, Floats
from dynamics.kernel import inner_kernel, kernel

_LARGEST_EXPONENT = 700.0  # beyond it a float overflows
_REAL = 1e-12  # radians: a multiplier so near the real axis lies on it
_ROUGHLY_REAL = 1e-3  # likewise, for one that was found on a mesh
_KEEPS_AREAS = 1e-9  # the logarithm of a product of two multipliers that is 1 but for the errors of integration
_RESOLVED = 1e-6  # of a product of matrices: a smaller eigenvalue has lost too many digits in it
_ROUNDING = 1e-14  # of one matrix: a smaller eigenvalue has lost them all
_TINY = 1e-300  # in place of zero, where that would be divided by or have no logarithm
_PAIR = 2  # of complex conjugates, or of roots of a quadratic


class Tests(NamedTuple):
    """Each lies between −1 and 1 (Kuznetsov, Elements of Applied Bifurcation Theory, section 10.3)."""

    fold: float  # it has the sign of ∏ (1 − μ), and so changes it at a fold or a branch point (LPC, BPC)
    flip: float  # likewise ∏ (1 + μ), at a period doubling (PD)
    torus: float  # likewise ∏ (1 − μ·μ′) over all pairs, at a torus bifurcation (TR) or a neutral saddle
    pair: float  # it tells those two apart: it is positive if the pair with the product nearest to 1 is complex


class Multipliers(NamedTuple):
    logs: Complexes  # the largest first, without the trivial one. In this form they cannot overflow
    error: float = 0.0  # of the trivial one, which should be 1, where that is computed. Infinite if they are unknown

    @classmethod
    def of_values(cls, values: Complexes, error: float) -> "Multipliers":
        values = values[np.argsort(-np.abs(values))]
        return cls(np.log(np.abs(values) + _TINY) + 1j * np.angle(values), error)

    @property
    def exponents(self) -> Floats:
        """The logarithms of their moduli."""
        return self.logs.real

    @property
    def values(self) -> list[complex]:
        return list(map(_value_of, self.logs.tolist()))

    @property
    def unstable(self) -> int:
        return int((self.exponents > 0).sum())

    def reversed(self) -> "Multipliers":
        """Those of the same orbit in the other direction of time."""
        return self._replace(logs=-self.logs[::-1])

    def tests(self) -> Tests:
        logs = self.logs.tolist()
        fold = _product([_short_of_one(log) for log in logs])
        flip = _product([_short_of_one(log + 1j * math.pi) for log in logs])
        pairs = list(combinations(logs, 2))
        if not pairs:
            return Tests(fold, flip, 1.0, -1.0)
        factors = [_short_of_one(one + other) for one, other in pairs]
        nearest = min(range(len(pairs)), key=lambda place: abs(factors[place]))
        torus = 0.0 if abs(factors[nearest]) < _KEEPS_AREAS / 2 else _product(factors)
        one, other = map(_value_of, pairs[nearest])
        return Tests(fold, flip, torus, -(((one - other) / (1 + abs(one) + abs(other))) ** 2).real)

    def bifurcation(self, rank: int, *, branches_cross: bool) -> str:
        """What it is called that the multiplier at this place in the list lies on the unit circle."""
        angle = self.logs[rank].imag
        if abs(math.sin(angle)) > _ROUGHLY_REAL:
            return "TR"
        if math.cos(angle) < 0:
            return "PD"
        return "BPC" if branches_cross else "LPC"


UNKNOWN = Multipliers(np.full(1, np.nan, complex), math.inf)


def _value_of(log: complex) -> complex:
    value = cmath.rect(math.exp(min(log.real, _LARGEST_EXPONENT)), log.imag)
    return complex(value.real) if abs(math.sin(log.imag)) < _REAL else value


def _short_of_one(log: complex) -> complex:
    """(1 − μ) / (1 + |μ|), however large μ is."""
    smaller, phase = math.exp(-abs(log.real)), cmath.rect(1.0, log.imag)
    return (smaller - phase if log.real > 0 else 1 - smaller * phase) / (1 + smaller)


def _product(factors: list[complex]) -> float:
    """Only the two smallest keep their size, or a product of many would vanish in the noise."""
    factors = sorted(factors, key=abs)
    size = math.prod(abs(factor) for factor in factors[:2])
    return size and math.copysign(size, math.prod(factor / abs(factor) for factor in factors).real)


def multipliers_of_chain(matrices: Floats, count: int, log_product: float) -> Multipliers:
    """The `count` eigenvalues that are not zero, of the product of some matrices, which act in the order given.

    `log_product` is the logarithm of the modulus of their product, as Liouville's formula gives it. It sets the
    smallest, however small that is. An orbit that has none attracts at once, and is given one multiplier of 0.
    """
    if count == 0:
        return Multipliers(np.full(1, -np.inf, complex))
    logs = _log_eigenvalues(matrices, count)
    smallest = _PAIR if abs(math.sin(logs[-1].imag)) > _REAL else 1  # a complex pair shares what the others leave
    larger = logs[:-smallest]
    if math.isfinite(used := sum(log.real for log in larger)) and not cmath.isnan(logs[-1]):
        logs = [*larger, *(complex((log_product - used) / smallest, log.imag) for log in logs[-smallest:])]
    return Multipliers(np.array(sorted(logs, key=lambda log: (-log.real, -log.imag))))


def _log_eigenvalues(matrices: Floats, count: int) -> list[complex]:
    """The product gives the largest. Those that drown in its rounding come from the chain with these taken out.

    Of the very last only the angle is wanted. One that cannot be had at all is 0.
    """
    product, log_size = _scaled_product(matrices)
    if not math.isfinite(log_size):
        return [complex(math.nan)] * count
    values = _largest_eigenvalues(product, count)
    least = _RESOLVED if len(matrices) > 1 and abs(values[0]) > _RESOLVED else _ROUNDING
    logs = [cmath.log(value) + log_size for value in values if abs(value) > least]
    if len(logs) == count or least == _ROUNDING:
        return logs + [complex(-math.inf)] * (count - len(logs))
    if len(logs) + 1 == len(product):
        turns_over = np.count_nonzero(np.linalg.det(matrices) < 0) + sum(value.real < 0 for value in values[:-1])
        return [*logs, complex(-math.inf, math.pi * (turns_over % 2))]
    return logs + _log_eigenvalues(_deflated(matrices, product), count - len(logs))


def _largest_eigenvalues(matrix: Floats, count: int) -> list[complex]:
    """The others are zero. So one or two follow from traces, which is several times faster."""
    trace = float(matrix.trace())
    if count == 1:
        return [trace]
    if count == _PAIR:
        spread = math.copysign(1.0, trace) * cmath.sqrt(2 * float((matrix @ matrix).trace()) - trace**2)
        return [(trace + spread) / 2, (trace - spread) / 2]
    return sorted(np.linalg.eigvals(matrix).tolist(), key=abs, reverse=True)[:count]


def _scaled_product(matrices: Floats) -> tuple[Floats, float]:
    """With its largest entry 1, and the logarithm of what it was divided by."""
    product, log_size = matrices[0], 0.0
    for place in range(len(matrices)):
        product = matrices[place] @ product if place else product
        size = float(np.abs(product).max()) or 1.0
        product, log_size = product / size, log_size + math.log(size)
    return product, log_size


def _deflated(matrices: Floats, product: Floats) -> Floats:
    """What each matrix does across the subspace of the product's large eigenvalues, which is carried round by QR."""
    _, first, large = scipy.linalg.schur(product, sort=lambda real, imag: math.hypot(real, imag) > _RESOLVED)
    basis, blocks = first, []
    for matrix in matrices:
        basis, triangle = np.linalg.qr(matrix @ basis)
        blocks.append(triangle[large:, large:])
    return np.array([*blocks[:-1], (first.T @ basis)[large:, large:] @ blocks[-1]])


def log_stretches(matrices: Floats, count: int) -> Floats:
    """A row for each matrix, of how it stretches so many tangents that are kept at right angles.

    Summed over an orbit and divided by its time, they are its largest Lyapunov exponents (Benettin and others, 1980).
    """
    size = matrices.shape[1]
    askew, _ = np.linalg.qr(np.random.default_rng(0).normal(size=(size, size)))  # so that no invariant plane holds one
    return _log_stretches(np.ascontiguousarray(matrices), np.ascontiguousarray(askew[:count]))


@kernel
def _log_stretches(matrices: Floats, first: Floats) -> Floats:
    (count, size), tangents = first.shape, first.copy()
    logs, image = np.empty((len(matrices), count)), np.empty(size)
    for step in range(len(matrices)):
        for place in range(count):
            for row in range(size):
                image[row] = _dot(matrices[step, row], tangents[place])
            for earlier in range(place):
                share = _dot(image, tangents[earlier])
                for row in range(size):
                    image[row] -= share * tangents[earlier, row]
            length = math.sqrt(_dot(image, image))
            logs[step, place] = math.log(length) if length > 0 else -math.inf
            for row in range(size):  # one that a slide or a reset has squeezed to nothing starts afresh
                tangents[place, row] = image[row] / length if length > 0 else first[place, row]
    return logs


@inner_kernel
def _dot(one: Floats, other: Floats) -> float:
    total = 0.0
    for index in range(len(one)):
        total += one[index] * other[index]
    return total
