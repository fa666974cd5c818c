"""Homoclinic and heteroclinic curves in a plane."""

import numpy as np

from dynamics.kinds.planar.diagrams.connection import Connection
from dynamics.kinds.planar.shooting.chart import outline_of
from dynamics.kinds.planar.shooting.loop_chart import loop_chart, loop_problem, loop_rules, sketch_round_focus
from dynamics.kinds.planar.shooting.loop_leg import ConnectionLeg
from dynamics.methods.continuation.arc import axis, corrected
from dynamics.methods.continuation.family import Family
from dynamics.methods.continuation.snap import PLANE
from dynamics.methods.local.bt_loops import LoopCurves, LoopStart
from dynamics.methods.local.scan_lines import Line
from dynamics.methods.local.unfolding import SmallLoop

_START_TOLERANCE = 1e-7


def start_beside_bt(family: Family, guess: SmallLoop) -> LoopStart[ConnectionLeg] | None:
    sketch, same_size = sketch_round_focus(family, guess), np.array([*(guess.saddle - guess.focus), 0.0, 0.0])
    problem = loop_problem(family, sketch)
    rules = loop_rules(family, problem, np.empty(0))
    row = corrected(problem, sketch.unknowns(guess.parameters), same_size, rules, _START_TOLERANCE)
    outline = None if row is None else outline_of(problem, row.point)
    if row is None or outline is None:
        return None
    chart = loop_chart(family, outline, row.point, True)
    return LoopStart(row, ConnectionLeg.moving(chart, row.tangent[PLANE] / family.span))


def add_connection(curves: LoopCurves[ConnectionLeg], line: Line, connection: Connection) -> None:
    point, is_homoclinic = line.in_plane(connection.point), connection.problem.is_homoclinic
    chart = loop_chart(curves.family, connection.outline, point, is_homoclinic)
    curves.add_through(ConnectionLeg.moving(chart, axis(2, line.held.which)), chart.features, curves.follow)
