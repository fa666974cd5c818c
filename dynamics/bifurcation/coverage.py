"""Which starting points lie on curves that have already been followed, so that each curve appears once."""

import numpy as np

from dynamics.arrays import Floats
from dynamics.bifurcation.family import Family
from dynamics.kernel import kernel


class Coverage:
    """A point is a row: the state or an orbit's extent, and then the free parameters."""

    def __init__(self, family: Family, slack: float = 0.01, parameter_slack: float = 2e-3) -> None:
        self._family, self._slack, self._parameter_slack = family, slack, parameter_slack
        self._curves: list[tuple[Floats, Floats]] = []

    def add(self, line: Floats) -> None:
        # Features are compared at the scale of their change along the curve, which tells close sheets apart.
        line = line[np.isfinite(line).all(axis=1)]
        features = line[:, : -len(self._family.free)]
        scale = np.repeat(self._family.system.scale, features.shape[1] // 2)
        change = np.minimum(features.max(axis=0) - features.min(axis=0), scale)
        far = np.maximum(np.abs(features) - 3 * np.maximum(scale, np.abs(features).min(axis=0)), 0)
        slack = np.empty_like(line)
        slack[:, : features.shape[1]] = self._slack * (change + far) + 1e-7 * scale
        if features.shape[1] == 4:  # one side of an orbit may stay put while the orbit changes
            slack[:, :4] += 0.3 * self._slack * np.repeat(features[:, 1::2] - features[:, ::2], 2, axis=1)
        slack[:, features.shape[1] :] = self._parameter_slack * self._family.span
        self._curves.append((np.ascontiguousarray(line), slack))

    def lacks(self, points: Floats) -> Floats:
        missing = np.ones(len(points), bool)
        for line, slack in self._curves:
            strike_off(line, slack, np.ascontiguousarray(points), missing)
        return missing


@kernel
def strike_off(line: Floats, slack: Floats, points: Floats, missing: Floats) -> None:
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
