"""Homoclinic and heteroclinic curves in a plane, and the neutral saddles on them."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from dynamics.arrays import Floats
from dynamics.kinds.planar.diagrams.connection import Connection
from dynamics.kinds.planar.shooting.loop_chart import loop_outline, loop_round_focus, loop_rules
from dynamics.kinds.planar.shooting.loop_leg import ConnectionLeg
from dynamics.kinds.planar.shooting.loop_problem import SADDLE_TRACE, LoopProblem
from dynamics.methods.continuation.arc import Arc, axis, corrected
from dynamics.methods.continuation.family import Family
from dynamics.methods.continuation.interpolation import sign_changes
from dynamics.methods.continuation.snap import PLANE
from dynamics.methods.equilibria.linear import Matrix
from dynamics.methods.local.bt_loops import LoopCurves, LoopStart
from dynamics.methods.local.scan_lines import Line
from dynamics.methods.local.unfolding import SmallLoop
from dynamics.results.diagrams import SpecialPoint, special_point
from dynamics.results.doubts import Trouble

_START_TOLERANCE = 1e-7
_ALWAYS_NEUTRAL = 1e-7  # a trace that stays below this along a whole arc is zero by symmetry


class NeutralLoop(NamedTuple):
    point: SpecialPoint
    problem: LoopProblem
    unknowns: Floats


def start_beside_bt(family: Family, guess: SmallLoop) -> LoopStart[ConnectionLeg] | None:
    problem, same_size = loop_round_focus(family, guess), np.array([*(guess.saddle - guess.focus), 0.0, 0.0])
    unknowns = np.append(guess.saddle, guess.parameters)
    row = corrected(problem, unknowns, same_size, loop_rules(family, problem), _START_TOLERANCE)
    outline = None if row is None else loop_outline(problem, row.point)
    if row is None or outline is None:
        return None
    return LoopStart(row, ConnectionLeg.along(family, outline, row.point, True, row.tangent))


def add_connection(curves: LoopCurves[ConnectionLeg], line: Line, connection: Connection) -> None:
    family, unknowns, held = curves.family, line.in_plane(connection.point), line.held.which
    heading = axis(len(unknowns), held - 2) * family.span[held]
    leg = ConnectionLeg.along(family, connection.outline, unknowns, connection.problem.is_homoclinic, heading)
    curves.add_through(leg, leg.start_features, curves.follow)


def neutral_loops(family: Family, arcs: list[Arc]) -> Iterator[NeutralLoop]:
    for arc in (arc for arc in arcs if np.abs(arc.monitors).max() > _ALWAYS_NEUTRAL):
        for step in sign_changes(arc.monitors[:, SADDLE_TRACE]):
            row = arc.sharpened().locate(step, lambda row: row.monitors[SADDLE_TRACE])
            if row is None:
                family.report(Trouble.POINT_NOT_LOCATED, arc.points[step], "NS")
                continue
            rate, _ = Matrix.of(family.at(row.point).jacobian_at(row.state)).eigenvalues()
            yield NeutralLoop(
                special_point("NS", row.point[PLANE], row.state, eigenvalue=rate.real), arc.problem, row.point
            )
