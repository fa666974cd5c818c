"""Putting a point of the plane exactly on a curve."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from dynamics.arrays import Floats
from dynamics.methods.continuation.arc import Arc, axis, corrected
from dynamics.methods.continuation.interpolation import PARTS
from dynamics.methods.lines import Nearest, nearest_on

PLANE = slice(-2, None)  # of the unknowns


@dataclass(frozen=True)
class Snap:
    span: Floats  # of the window
    arcs: Sequence[Arc]

    def inner_points(self) -> Floats:
        """The unknowns of its solved points, but for its ends, with a row for each."""
        return np.vstack([arc.points[1:-1] if len(arc.points[1:-1]) else [arc.middle().point] for arc in self.arcs])

    def nearest(self, p1: float, p2: float) -> tuple[Nearest, Arc]:
        """On the arcs as they are drawn."""
        wanted = np.array([p1, p2]) / self.span
        places = [(nearest_on(arc.dense[:, PLANE] / self.span, wanted), arc) for arc in self.arcs]
        return min(places, key=lambda place: place[0].distance)

    def __call__(self, p1: float, p2: float, hold: int | None = None) -> tuple[float, float] | None:
        """The nearest point, or the one with the same first (0) or second (1) parameter."""
        wanted, (nearest, arc) = np.array([p1, p2]), self.nearest(p1, p2)
        step, part = divmod(nearest.segment, PARTS)
        arc = arc.sharpened()
        with np.errstate(all="ignore"):
            row = arc.between(step, (part + nearest.share) / PARTS)
            if row is not None and hold is not None:
                held = hold - len(wanted)
                guess = row.point + row.tangent * (wanted[held] - row.point[held]) / row.tangent[held]
                row = corrected(arc.problem, guess, axis(len(guess), held), arc.rules)
        if row is None:
            return None
        first, second = row.point[PLANE].tolist()
        return first, second
