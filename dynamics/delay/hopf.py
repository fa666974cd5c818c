"""Hopf points of a delay equation: where the number of unstable characteristic roots changes by a pair."""

from itertools import pairwise

import numpy as np

from dynamics.arrays import Floats
from dynamics.bifurcation.engine.arc import Arc, corrected
from dynamics.bifurcation.engine.family import Family
from dynamics.bifurcation.local.coefficients import evaluate_at
from dynamics.bifurcation.local.defining import Pair, axis, hopf_system
from dynamics.delay.roots import unstable_count
from dynamics.model.characteristic import characteristic_of

_LEAST_FREQUENCY = 1e-4  # of the equilibrium's own rate; a Hopf curve ends there, at a BT point


def unstable_counts(family: Family, points: Floats) -> list[tuple[int, Floats]]:
    delay = family.system.delay
    assert delay is not None
    rows = evaluate_at(
        family, (*characteristic_of(family.system.equations, delay).coefficients, delay), points
    ).T.copy()
    return [unstable_count(row[:5], max(row[5], 0.0)) if np.isfinite(row).all() else (-1, row[:0]) for row in rows]


def frequency_range(family: Family, point: Floats) -> tuple[float, float, float]:
    """The scale and the bounds of the frequency as an unknown."""
    spectrum = characteristic_of(family.system.equations, family.system.delay)
    row = np.abs(evaluate_at(family, (*spectrum.present, *spectrum.delayed), point[None])[:, 0])
    a, b, c, d = row[:4] + row[4:8]
    rate = float(max(a, d) + np.sqrt(b * c))
    return rate, _LEAST_FREQUENCY * rate, np.inf


def hopf_seed_beside(family: Family, bt: Floats) -> Floats:
    return np.insert(bt, 2, 10 * frequency_range(family, bt)[1])


def delayed_hopf_points(family: Family, pair: Pair, arc: Arc) -> list[tuple[int, Floats]]:
    """Each with its step, as the unknowns (x, y, ω, parameter)."""
    spectra = unstable_counts(family, arc.points)
    plane = family.with_dummy()
    problem = hopf_system(plane, pair)
    found: list[tuple[int, Floats]] = []
    for index, (before, after) in enumerate(pairwise(spectra)):
        first, second = arc.points[index : index + 2]
        if before[0] == after[0] or min(before[0], after[0]) < 0 or family.deadline.passed():
            continue
        rules = plane.algebraic_rules(extra=[frequency_range(family, first)])
        chord = (second - first) / arc.rules.scale
        for omega, start in [*((omega, first) for omega in before[1]), *((omega, second) for omega in after[1])]:
            row = corrected(problem, np.array([*start[:2], omega, start[2], 0.0]), axis(5, 4), rules)
            if row is None or abs(row[2]) < rules.low[2]:
                continue
            point = np.array([*row[:2], abs(row[2]), row[3]])
            in_step = np.linalg.norm(
                (point[[0, 1, 3]] - first) / arc.rules.scale - chord / 2
            ) <= 0.501 * np.linalg.norm(chord)
            if in_step and not any((np.abs(point - other) < 1e-7 * rules.scale[:4]).all() for _, other in found):
                found.append((index, point))
    return found
