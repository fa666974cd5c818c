"""Whether an orbit has met its attractor, as closely as a picture can show."""

import numpy as np

from dynamics.methods.lines import nearest_on
from dynamics.model.domain import Domain
from dynamics.model.model import Box
from dynamics.results.portrait import Equilibrium, Orbit, Path, SingularPoint

_AT_POINT = 0.01  # of the view, which is under the point's marker
_ON_LINE = 0.003  # likewise, under a cycle's line
_AT_REST = 1e-3  # of the view: the most that a resting orbit moves in the last part of its time
_LAST_PART = 0.25


def is_at(point: Equilibrium | SingularPoint, orbit: Orbit, domain: Domain, view: Box) -> bool:
    x, y = domain.nearest_copy((point.x, point.y), (orbit.x[-1], orbit.y[-1]))
    left, right, bottom, top = view
    return bool(np.hypot((x - orbit.x[-1]) / (right - left), (y - orbit.y[-1]) / (top - bottom)) < _AT_POINT)


def is_on(line: Path, orbit: Orbit, view: Box) -> bool:
    """The line's angles are wrapped as the orbit's are."""
    sides = np.diff(view)[::2]
    points = np.column_stack([line.x, line.y]) / sides
    points = points[np.isfinite(points).all(axis=1)]
    return len(points) > 1 and nearest_on(points, np.array([orbit.x[-1], orbit.y[-1]]) / sides).distance < _ON_LINE


def is_at_rest(orbit: Orbit, view: Box) -> bool:
    """As on a curve of equilibria."""
    first = min(int(np.argmax(orbit.t >= (1 - _LAST_PART) * orbit.t[-1])), max(len(orbit.t) - 2, 0))
    moves = np.array([np.ptp(orbit.x[first:]), np.ptp(orbit.y[first:])])
    return bool((moves < _AT_REST * np.diff(view)[::2]).all())
