"""Quantities that vanish where a curve of closed orbits ends. Each is below 1 when that end is near."""

import numpy as np

from dynamics.kinds.planar.shooting.frame import Frame
from dynamics.methods.continuation.family import Family
from dynamics.results.ends import End

_SMALL, _LARGE = 5e-3, 10.0  # in scales
_NEAR_EDGE = 2e-3  # of the orbit's size


def size_measures(family: Family, frame: Frame) -> dict[End, float]:
    size = family.domain.distance(frame.size)
    margins = family.domain.margins(frame.outline.lowest) / frame.size
    # An orbit comes exponentially close to an invariant axis without ever reaching it.
    to_open_edge = np.where(family.system.invariant_axes, np.inf, margins).min()
    return {
        End.ORBIT_SHRINKS: size / _SMALL,
        End.ORBIT_GROWS: _LARGE / size,
        End.ORBIT_REACHES_EDGE: max(float(to_open_edge), 0.0) / _NEAR_EDGE,
    }
