"""Hopf points of a delay equation: where the number of unstable characteristic roots changes by a pair."""

import numpy as np

from dynamics.arrays import Floats
from dynamics.bifurcation.arc import Arc, corrected
from dynamics.bifurcation.coefficients import evaluate_at
from dynamics.bifurcation.defining import Pair, axis, hopf_system
from dynamics.bifurcation.family import Family
from dynamics.delay.roots import Complexes, rightmost_roots
from dynamics.model.characteristic import characteristic_of

_LEAST_FREQUENCY = 1e-4  # of the equilibrium's own rate; a Hopf curve ends there, at a BT point


def _linear_parts(family: Family, points: Floats) -> Floats:
    delay = family.system.delay
    assert delay is not None
    spectrum = characteristic_of(family.system.equations, delay)
    return evaluate_at(family, (*spectrum.present, *spectrum.delayed, delay), points).T


def roots_at(family: Family, points: Floats) -> list[Complexes]:
    parts = _linear_parts(family, points)
    return [rightmost_roots(row[:4].reshape(2, 2), row[4:8].reshape(2, 2), max(row[8], 0.0)) for row in parts]


def frequency_range(family: Family, point: Floats) -> tuple[float, float, float]:
    """The scale and the bounds of the frequency as an unknown."""
    row = np.abs(_linear_parts(family, point[None])[0])
    a, b, c, d = row[:4] + row[4:8]
    rate = float(max(a, d) + np.sqrt(b * c))
    return rate, _LEAST_FREQUENCY * rate, np.inf


def hopf_seed_beside(family: Family, bt: Floats) -> Floats:
    return np.insert(bt, 2, 10 * frequency_range(family, bt)[1])


def delayed_hopf_points(family: Family, pair: Pair, arc: Arc) -> list[tuple[int, Floats]]:
    """Each with its step, as the unknowns (x, y, ω, parameter)."""
    kept = np.flatnonzero([family.holds(point) and not family.deadline.passed() for point in arc.points])
    spectra = dict(zip(kept.tolist(), roots_at(family, arc.points[kept]), strict=True))
    plane = family.with_dummy()
    problem = hopf_system(plane, pair)
    found: list[tuple[int, Floats]] = []
    for index in (index for index in spectra if index + 1 in spectra):
        before, after = spectra[index], spectra[index + 1]
        counts = sorted(int((roots.real > 0).sum()) for roots in (before, after))
        if counts[1] - counts[0] < 1:
            continue
        first, second = arc.points[index : index + 2]
        rules = plane.algebraic_rules(extra=[frequency_range(family, first)])
        chord = (second - first) / arc.rules.scale
        for roots, start in ((before, first), (after, second)):
            for root in (root for root in roots[max(counts[0] - 2, 0) : counts[1] + 2] if root.imag > 0):
                row = corrected(problem, np.array([*start[:2], root.imag, start[2], 0.0]), axis(5, 4), rules)
                if row is None or abs(row[2]) < rules.low[2]:
                    continue
                point = np.array([*row[:2], abs(row[2]), row[3]])
                offset = (point[[0, 1, 3]] - first) / arc.rules.scale
                in_step = np.linalg.norm(offset - chord / 2) <= 0.501 * np.linalg.norm(chord)
                if in_step and not any(np.allclose(point, other, rtol=1e-7, atol=0) for _, other in found):
                    found.append((index, point))
    return found
