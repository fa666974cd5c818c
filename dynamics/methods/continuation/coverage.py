"""Which starting points lie on curves that have already been followed, so that each curve appears once."""

from itertools import product
from typing import NamedTuple

import numpy as np

from dynamics.arrays import Flags, Floats
from dynamics.flow.steps import extremes
from dynamics.kernel import kernel
from dynamics.model.domain import Domain

_FAR = 3  # scales, beyond which the slack grows with the value
_SHARE_OF_ORBIT = 0.3  # of an orbit's size, which counts as change, since one side of it may stay put
_LEAST_SLACK = 1e-7  # in scales
_LEAST_SLACK_ROUND = 1e-3  # in scales, for an orbit on a circle, which may be flat and stay so along a branch
_SIDES = 4  # of an extent
_TINY = 1e-300  # in place of zero, where that would be divided by or have no logarithm


class Slack(NamedTuple):
    features: float  # as a share of their change along the curve, which tells close strands apart
    parameters: float  # as a share of their spans


DENSE_CURVES = Slack(0.01, 2e-3)
SPARSE_CURVES = Slack(0.03, 6e-3)  # whose points are far apart


class Coverage:
    """A point is a row of *features*: a state or an orbit's extent, and then the free parameters."""

    def __init__(self, domain: Domain, spans: Floats, slack: Slack) -> None:
        self._domain, self._share, self._parameter_slack = domain, slack.features, slack.parameters * spans
        self._curves: list[tuple[Floats, Floats]] = []

    def add(self, line: Floats) -> None:
        line = np.ascontiguousarray(line[np.isfinite(line).all(axis=1)])
        scales = np.repeat(self._domain.scales, (line.shape[1] - len(self._parameter_slack)) // 2)
        if len(line):
            slack = _slacks(line, scales, self._share, self._parameter_slack)
            if self._has_copies(line):
                slack[:, :_SIDES] += _LEAST_SLACK_ROUND * scales
            self._curves.append((line, slack))

    def lacks(self, points: Floats) -> Flags:
        missing = np.ones(len(points), bool)
        for line, slack in self._curves:
            for shift in self._shifts(line, points) if self._has_copies(line) else (0.0,):
                _strike_off(line, slack, np.ascontiguousarray(points + shift), missing)
        return missing

    def _has_copies(self, line: Floats) -> bool:
        """Curves of equilibria are cut where the search cuts a circle, but those of orbits run on."""
        return bool(self._domain.angles) and line.shape[1] - len(self._parameter_slack) == _SIDES

    def _shifts(self, line: Floats, points: Floats) -> list[Floats]:
        """To each copy of the points that can lie on the line."""
        ways = []
        for column, spacing in zip((0, 2), self._domain.spacing(line[0, 1] - line[0, 0]), strict=True):
            gaps = np.nan_to_num(np.subtract.outer(line[:, column], points[:, column]) / spacing).round()
            ways.append(spacing * np.unique(gaps) if spacing < np.inf else [0.0])
        return [np.append(np.repeat(way, 2), 0 * self._parameter_slack) for way in product(*ways)]

    def has(self, point: Floats) -> bool:
        return not self.lacks(point[None])[0]


@kernel
def _slacks(line: Floats, scales: Floats, share: float, parameter_slack: Floats) -> Floats:
    slack, features = np.empty(line.shape), len(scales)
    for column in range(features):
        scale, low_side = scales[column], column - column % 2
        (low, high), least = extremes(line[:, column]), np.inf
        for row in range(len(line)):
            least = min(least, abs(line[row, column]))
        for row in range(len(line)):
            far = max(abs(line[row, column]) - _FAR * max(scale, least), 0.0)
            size = line[row, low_side + 1] - line[row, low_side] if features == _SIDES else 0.0
            slack[row, column] = share * (min(high - low, scale) + far + _SHARE_OF_ORBIT * size) + _LEAST_SLACK * scale
    for row in range(len(line)):
        for column in range(len(parameter_slack)):
            slack[row, features + column] = parameter_slack[column]
    return slack


@kernel
def _strike_off(line: Floats, slack: Floats, points: Floats, missing: Flags) -> None:
    for point in range(len(points)):
        for index in range(len(line) - 1 if missing[point] else 0):
            offset = along = chord = 0.0
            for column in range(line.shape[1]):
                a = (points[point, column] - line[index, column]) / slack[index, column]
                b = (line[index + 1, column] - line[index, column]) / slack[index, column]
                offset, along, chord = offset + a * a, along + a * b, chord + b * b
            share = min(max(along / (chord + _TINY), 0.0), 1.0)
            if offset - 2 * share * along + share * share * chord < 1:
                missing[point] = False
                break
