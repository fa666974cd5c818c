"""Putting a point of the plane exactly on a curve."""

from dataclasses import dataclass

import numpy as np

from dynamics.bifurcation.engine.arc import Arc, corrected, nearest_on
from dynamics.bifurcation.engine.family import Family


@dataclass(frozen=True)
class Snap:
    family: Family  # also keeps the compiled field alive
    arcs: list[Arc]

    def __call__(self, p1: float, p2: float, hold: int | None = None) -> tuple[float, float] | None:
        """The nearest point, or the one with the same first (0) or second (1) parameter."""
        span = self.family.span
        arcs = [arc for arc in self.arcs if len(arc.rows) > 1]
        nearest = [nearest_on(arc.dense[:, -2:] / span, np.array([p1, p2]) / span) for arc in arcs]
        if not nearest:
            return None
        (_, index, share), arc = min(zip(nearest, arcs, strict=True), key=lambda item: item[0][0])
        with np.errstate(all="ignore"):
            row = arc.sharpened().between(index // 5, (index % 5 + share) / 5)
            if row is not None and hold is not None:
                guess, column = row[: arc.size].copy(), arc.size - 2 + hold
                tangent = row[arc.size : 2 * arc.size]
                guess += tangent * ((p1, p2)[hold] - guess[column]) / tangent[column]
                row = corrected(arc.problem.sharpened(), guess, np.eye(arc.size)[column], arc.rules)
        return None if row is None else (float(row[arc.size - 2]), float(row[arc.size - 1]))
