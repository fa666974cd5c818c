"""Grazing-sliding folds: an unstable cycle grows until it touches a jump, and there meets a cycle that slides.

No multiplier passes through 1 on the way. The point is where a cycle of one smooth piece touches that piece's border
(Kuznetsov, Rinaldi and Gragnani, 2003).
"""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from dynamics.arrays import Floats
from dynamics.flow.steps import DEGREE
from dynamics.kinds.switching.event_maps import SectionMap
from dynamics.methods.continuation.arc import FIRST, LAST, axis, corrected
from dynamics.methods.continuation.family import Family
from dynamics.methods.cycles.cycle_lines import CyclePoint
from dynamics.methods.maps.equations import FOLD, FixedPoints
from dynamics.methods.maps.leg import rules_of
from dynamics.methods.maps.period_map import TIGHT
from dynamics.methods.maps.periodic import Chart, Periodic
from dynamics.methods.pieces.borders import margins, pieces_of, rates_of, values_of_guards
from dynamics.model.switches import Piece
from dynamics.results.diagrams import Curve
from dynamics.results.ends import End

_SHARES = np.linspace(0, 1, 9)  # of a step, and then of the part round its lowest sample
_REFINEMENTS = 10  # each makes that part four times shorter
_NEAR_BORDER = 0.01  # in scales
_JOINED = 3e-3  # of the window


class Grazing(FixedPoints):
    """A cycle of one piece, whose least distance from that piece's border is zero."""

    map: SectionMap

    def __init__(self, family: Family, piece: Piece, like: SectionMap, chart: Chart) -> None:
        super().__init__(family, like.of_field(family.system.smooth(rates_of(piece))), chart, "LPC")
        self._guards = values_of_guards(piece.guards)
        self.ending = FOLD, End.TURNS_STABLE

    def test(self, orbit: Periodic, monitors: Floats) -> float:
        return self.room_of(orbit)

    def room_of(self, orbit: Periodic) -> float:
        """Its least distance from the border, in scales, which is negative beyond that."""
        system, steps = self.map.system.at(self.map.values), self.map.steps_of(orbit, TIGHT)
        low, high = np.zeros(len(steps)), np.ones(len(steps))
        for refinement in range(_REFINEMENTS):
            shares = low[:, None] + (high - low)[:, None] * _SHARES
            powers = shares[..., None] ** np.arange(DEGREE + 1)
            points = np.array([(powers * steps[name][:, None]).sum(axis=-1).ravel() for name in "xy"])
            rooms = margins(system, self._guards, points).reshape(shares.shape)
            best, width = shares[np.arange(len(steps)), rooms.argmin(axis=1)], (high - low) * _SHARES[1]
            # The lowest point may lie just beyond an end of the step that has the lowest sample.
            kept = np.argsort(rooms.min(axis=1))[:2] if refinement == 0 else slice(None)
            steps, low, high = steps[kept], np.maximum(best - width, 0)[kept], np.minimum(best + width, 1)[kept]
        return float(rooms.min())


class Graze(NamedTuple):
    unknowns: Floats
    cycle: CyclePoint
    piece: Piece
    problem: Grazing

    def problem_in(self, family: Family) -> Grazing:
        return Grazing(family, self.piece, self.problem.map, self.problem.chart)


def graze_beside(problem: FixedPoints, point: Floats) -> Graze | None:
    """Near a cycle of a branch, if there is one."""
    system, family = problem.family.at(point), problem.family.with_dummy()
    if not isinstance(problem.map, SectionMap):
        return None
    for piece in pieces_of(system, system.jumps) or ():
        if margins(system, values_of_guards(piece.guards), point[:2, None])[0] < 0:
            continue
        grazing, guess = Grazing(family, piece, problem.map, problem.chart), np.append(point, 0.0)
        orbit = grazing.orbit_at(guess)
        if orbit is None or abs(grazing.room_of(orbit)) > _NEAR_BORDER:
            continue
        row = corrected(grazing, guess, axis(len(guess), LAST), rules_of(grazing))
        orbit = row and grazing.orbit_at(row.point)
        if row and orbit and orbit.log_multiplier > 0:  # a stable one only starts to slide
            cycle = CyclePoint(grazing.map.extent(orbit), float(row.point[-2]), 0.0, orbit.period, orbit.winding)
            return Graze(row.point[:LAST], cycle, piece, grazing)
    return None


def joined_at_ends(family: Family, curves: list[Curve]) -> list[Curve]:
    """Where a grazing cycle turns stable, a curve of smooth folds takes over."""
    sides = (FIRST, LAST)
    joints = [one.line()[side] for one in curves for side in sides if one.ends[side] == End.TURNS_STABLE]

    def end_of(curve: Curve, side: int) -> End:
        is_joined = curve.kind == "LPC" and any(family.apart(at, curve.line()[side]) < _JOINED for at in joints)
        return End.GRAZES_JUMP if is_joined and curve.ends[side] == End.LOST else curve.ends[side]

    return [replace(curve, ends=(end_of(curve, FIRST), end_of(curve, LAST))) for curve in curves]
