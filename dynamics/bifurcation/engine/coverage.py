"""Which starting points lie on curves that have already been followed, so that each curve appears once."""

from collections.abc import Iterable

import numpy as np

from dynamics.arrays import Flags, Floats
from dynamics.bifurcation.engine.arc import nearest_on
from dynamics.bifurcation.engine.family import Family
from dynamics.bifurcation.results import LOST, Curve
from dynamics.kernel import kernel


class Coverage:
    """A point is a row: the state or an orbit's extent, and then the free parameters."""

    def __init__(self, family: Family, slack: float = 0.01, parameter_slack: float = 2e-3) -> None:
        self._family, self._slack, self._parameter_slack = family, slack, parameter_slack
        self._curves: list[tuple[Floats, Floats]] = []

    def add(self, line: Floats) -> None:
        line = np.ascontiguousarray(line[np.isfinite(line).all(axis=1)])
        scale = np.repeat(self._family.system.scale, (line.shape[1] - len(self._family.free)) // 2)
        if len(line):
            self._curves.append((line, _slacks(line, scale, self._slack, self._parameter_slack * self._family.span)))

    def lacks(self, points: Floats) -> Flags:
        missing = np.ones(len(points), bool)
        for line, slack in self._curves:
            strike_off(line, slack, np.ascontiguousarray(points), missing)
        return missing


def lies_on(family: Family, curves: Iterable[Curve], point: Floats, slack: float) -> bool:
    """Whether a point of the plane is within a share of the window of one of the curves."""
    lines = (np.array([curve.p1, curve.p2]).T / family.span for curve in curves)
    return any(nearest_on(line, point / family.span)[0] < slack for line in lines)


def without_copies(family: Family, curves: list[Curve]) -> list[Curve]:
    """A symmetry makes several equilibria or loops bifurcate at once, on what is one curve in the plane.

    A stretch that was lost and then followed again from further on goes too.
    """
    kept: list[Curve] = []
    for curve in sorted(curves, key=lambda curve: LOST in curve.ends):
        line = np.array([curve.p1, curve.p2]).T
        twins = [
            other
            for other in kept
            if (other.kind, other.criticality) == (curve.kind, curve.criticality)
            and all(lies_on(family, [other], point, 1e-3) for point in line[:: len(line) // 4 + 1])
        ]
        if not any(_coincide(family, curve, twin, line) for twin in twins):
            kept.append(curve)
    return kept


def _coincide(family: Family, curve: Curve, other: Curve, line: Floats) -> bool:
    for point in line[[len(line) // 7, len(line) // 2, -1 - len(line) // 7]]:
        exact = curve.snap(point[0], point[1]) if curve.snap else None
        twin = other.snap(*exact) if exact and other.snap else None
        if not exact or not twin or (np.abs(np.subtract(twin, exact)) > 1e-6 * family.span).any():
            return False
    return True


@kernel
def _slacks(line: Floats, scale: Floats, share: float, parameter_slack: Floats) -> Floats:
    """Features are compared at the scale of their change along the curve, which tells close sheets apart."""
    slack, features = np.empty(line.shape), len(scale)
    for column in range(features):
        low, high, least = line[:, column].min(), line[:, column].max(), np.abs(line[:, column]).min()
        for row in range(len(line)):
            far = max(abs(line[row, column]) - 3 * max(scale[column], least), 0.0)
            # One side of an orbit may stay put while the orbit changes.
            width = line[row, column | 1] - line[row, column & 2] if features == 4 else 0.0
            slack[row, column] = share * (min(high - low, scale[column]) + far + 0.3 * width) + 1e-7 * scale[column]
    for row in range(len(line)):
        for column in range(len(parameter_slack)):
            slack[row, features + column] = parameter_slack[column]
    return slack


@kernel
def strike_off(line: Floats, slack: Floats, points: Floats, missing: Flags) -> None:
    for point in range(len(points)):
        for index in range(len(line) - 1 if missing[point] else 0):
            offset = along = chord = 0.0
            for column in range(line.shape[1]):
                a = (points[point, column] - line[index, column]) / slack[index, column]
                b = (line[index + 1, column] - line[index, column]) / slack[index, column]
                offset, along, chord = offset + a * a, along + a * b, chord + b * b
            share = min(max(along / (chord + 1e-300), 0.0), 1.0)
            if offset - 2 * share * along + share * share * chord < 1:
                missing[point] = False
                break
