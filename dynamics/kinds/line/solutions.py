"""Solutions against time, as the orbits of t' = 1, x' = f(t, x) in the plane of t and x."""

import math
from dataclasses import replace

import numpy as np

from dynamics.arrays import Floats
from dynamics.flow.events import Ending, Section, as_sections
from dynamics.flow.steps import Steps
from dynamics.flow.system import System
from dynamics.flow.tape import values_over
from dynamics.methods.drawing.background import direction_field, streamlines
from dynamics.methods.drawing.journeys import Pen
from dynamics.methods.drawing.orbits import OrbitPlan
from dynamics.model.domain import PLANE, Domain
from dynamics.model.expression import ONE, TIME, X, Y
from dynamics.model.model import Box
from dynamics.model.special_values import substituted
from dynamics.model.switches import frozen
from dynamics.results.portrait import Orbit, SlopeField

_TURN_TOLERANCE = 1e-12  # of integration, for a period that is reported


class LinePen(Pen):
    """One variable is made smooth against the time, and its height is its rate."""

    def picture_of(self, domain: Domain, steps: Steps, view: Box) -> tuple[Domain, Steps, Box]:
        times = np.append(steps["start"], steps["start"][-1] + steps["length"][-1])
        steps["y"][:, 0], steps["y"][:, 1] = steps["start"], steps["length"]
        view = (*view[:2], float(times.min()), float(times.max()))
        return Domain(PLANE, view, view, periods=domain.periods), steps, view

    def heights(self, system: System, t: Floats, x: Floats, y: Floats) -> Floats:
        return values_over(system.tape(system.rates[:1], (X, Y, TIME)), np.array([x, 0 * x, t]))[0]


def against_time(system: System, duration: float) -> System:
    domain = system.domain
    rate, _ = substituted(system.rates, ((X, Y), (TIME, X)))
    frame = (0.0, duration, *domain.frame[:2])
    plane = Domain(
        (-math.inf, domain.lowest[0]), frame, frame, outermost=domain.outermost, periods=(math.inf, domain.periods[0])
    )
    return System((ONE, rate), system.values, plane, jumps=system.jumps and frozen((ONE, rate)))


def slope_field(plan: OrbitPlan) -> SlopeField:
    system, view = against_time(plan.system, plan.time), (0.0, plan.time, *plan.view[:2])
    return SlopeField(plan.time, direction_field(system, view), streamlines(system, view))


def solution(plan: OrbitPlan, start: float) -> Orbit:
    """Its y is the rate."""
    own = replace(plan, system=against_time(plan.system, plan.time), view=(0.0, plan.time, *plan.view[:2]))
    end, steps = own.system.follow((0.0, start), own.limits((0.0, start)))
    drawn = own.drawn((0.0, start), end.stop, steps)
    (rate,) = values_over(own.system.tape(own.system.rates[1:]), np.array([drawn.t, drawn.y]))
    return Orbit(drawn.y, rate, drawn.t, drawn.end)


def one_turn(system: System, way: float, steps: int) -> tuple[Ending, Steps]:
    """Round a circle, from one side of its seam to the other. The steps have the time for x, and the angle for y."""
    plane, half = against_time(system, 1 / system.pace), way * system.domain.periods[0] / 2
    limits = plane.limits(tolerance=_TURN_TOLERANCE, far=math.inf, steps=steps)
    seam = as_sections([Section(0.0, half, 0.0, way, 1.0, 0.0, -math.inf, math.inf)])
    return plane.follow((0.0, -half), limits, seam)
