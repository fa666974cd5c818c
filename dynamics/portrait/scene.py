"""What the field alone shows of a portrait, before any orbit is followed."""

from dynamics.deadline import Deadline
from dynamics.flow.old.system import System
from dynamics.model.expression import ZERO
from dynamics.model.model import Box
from dynamics.portrait.background import direction_field, streamlines
from dynamics.portrait.equilibria.search import Meetings
from dynamics.portrait.nullclines import equilibrium_curves, find_nullclines
from dynamics.portrait.results import Portrait


def empty_portrait(system: System, view: Box, meetings: Meetings, deadline: Deadline) -> Portrait:
    nullclines = find_nullclines(system, view, deadline)
    curves = equilibrium_curves(system, view, nullclines) if meetings.not_isolated else []
    directions = direction_field(system, view)
    warnings = []
    if system.rates == (ZERO, ZERO):
        warnings.append("Both rates are zero, so every point is an equilibrium.")
    elif not len(directions.x) and (not system.quadrant or min(view[1], view[3]) > 0):
        warnings.append("The field is zero or undefined all over this view.")
    elif curves:
        warnings.append("There is a whole curve of equilibria. It is drawn, but its points are not classified.")
    elif meetings.incomplete:
        warnings.append("The search for equilibria ran out of its budget, so there may be more than those listed.")
    return Portrait(
        view=view,
        equilibria=(),
        singular_points=(),
        nullclines=tuple(nullclines),
        separatrices=(),
        cycles=(),
        orbits=(),
        directions=directions,
        streamlines=streamlines(system, view),
        summary="",
        warnings=tuple(warnings),
        equilibrium_curves=tuple(curves),
    )
