"""The first cycle beside a Hopf point or a loop. With two parameters it is a fold, beside a GH or NS point."""

import math
from typing import NamedTuple

import numpy as np

from dynamics.arrays import Floats
from dynamics.flow.outline import Outline
from dynamics.kinds.planar.shooting.chart import as_rays, course_for, outline_of
from dynamics.kinds.planar.shooting.cycle_chart import CycleChart, chart_at, cycle_chart
from dynamics.kinds.planar.shooting.loop_chart import loop_rules
from dynamics.kinds.planar.shooting.problem import ARRIVING, LEAVING, NO_ENDS, PLACE, Shooting
from dynamics.kinds.planar.shooting.shots import DIVERGENCE, DURATION, Ray
from dynamics.kinds.planar.theory import planar_hopf_coefficients
from dynamics.methods.continuation.arc import axis, corrected
from dynamics.methods.continuation.family import Family
from dynamics.methods.equilibria.nearby import saddle_direction

UNSIGNED_MULTIPLIER = 1e-8  # a logarithm below this has no reliable sign
_PHASES = np.linspace(0, 2 * np.pi, 33)
_ROUGH_TOLERANCE = 1e-6  # of the corrector, for a first cycle
_ANY_STEP = 0.01  # the rules need one, though none is taken


class _Smallness(NamedTuple):
    """When a cycle is near enough to its Hopf point to be nearly an ellipse."""

    amplitudes: Floats  # in scales, tried in turn
    period: float  # its relative difference from 2π/ω
    parameters: float  # as a share of their spans
    size: float  # in scales


# By the number of parameters. A small fold of cycles is so weak that it must be started larger.
_SMALLNESS = {
    1: _Smallness(0.02 * 0.3 ** np.arange(11), period=0.02, parameters=5e-3, size=0.06),
    2: _Smallness(0.12 * 0.6 ** np.arange(22), period=0.08, parameters=1e-2, size=0.24),
}
_ARRIVING_SLACK = 1.5  # so that a branch cannot step over the whole of that neighbourhood
_CENTRE_SLACK = 0.01  # in scales

_CORNER_DISTANCES = (1e-3, 1e-2, 1e-4)  # from the saddle, as shares of the loop's size
_LOOP_PERIODS = 3  # times the loop's duration: the longest that a cycle beside it may take
_LOOP_INTEGRATION = 1e-11  # the tolerance of that integration
_LOOP_TOLERANCE = 1e-8  # and of the corrector


def start_at_hopf(family: Family, point: Floats) -> CycleChart | None:
    (omega,), (l1,), (vector,) = planar_hopf_coefficients(family, point[None])
    small, parameters = _SMALLNESS[len(family.free)], family.parameters_of(point)
    wave = (vector[:, None] * np.exp(1j * _PHASES)).real / family.domain.distance(np.abs(vector))
    for amplitude in small.amplitudes:
        ellipse = Outline(np.array([*(point[:2, None] + amplitude * wave), np.zeros_like(_PHASES), _PHASES / omega]))
        chart = cycle_chart(family, ellipse, parameters)
        same_size = axis(len(chart.unknowns), PLACE)
        row = corrected(chart.problem, chart.unknowns, same_size, chart.rules(_ANY_STEP), _ROUGH_TOLERANCE)
        if row is None or abs(row.monitors[DURATION] * omega / (2 * math.pi) - 1) > small.period:
            continue
        if len(parameters) == 1:  # a multiplier on the wrong side of 1 means that a fold has been stepped over
            log_multiplier = row.monitors[DIVERGENCE]
            if log_multiplier * l1 <= 0 and abs(log_multiplier) >= UNSIGNED_MULTIPLIER:
                continue
        if family.apart(row.point, point) < small.parameters:
            return chart_at(family, chart.problem, row.point)
    return None


def shrinks_to(chart: CycleChart, before: CycleChart, point: Floats, omega: float) -> bool:
    """Whether a cycle is about to vanish at a Hopf or GH point."""
    family, size = chart.family, chart.frame.size
    small = _SMALLNESS[len(family.free)]
    return bool(
        chart.relative_size < small.size
        and family.apart(chart.unknowns, point) < _ARRIVING_SLACK * small.parameters
        and (size < before.frame.size).all()
        and math.isclose(chart.outline.duration * omega, 2 * math.pi, rel_tol=_ARRIVING_SLACK * small.period)
        and surrounds(chart, point)
    )


def surrounds(chart: CycleChart, point: Floats) -> bool:
    """Roughly, for a point at slightly other parameters."""
    reach = chart.frame.size + _CENTRE_SLACK * chart.family.domain.scales
    offset = chart.frame.centre - chart.family.domain.nearest_copy(point, chart.frame.centre)
    return not chart.frame.laps and bool((np.abs(offset) < reach).all())


def start_at_loop(family: Family, loop: Shooting, unknowns: Floats) -> CycleChart | None:
    """`unknowns` are the loop's, which end with a dummy if the family has one parameter."""
    outline = outline_of(loop, unknowns)
    if outline is None:
        return None
    (x, y), relays = unknowns[:2], [Ray(*ray) for ray in loop.rays.tolist()]
    sides = ((1.0, loop.ends[LEAVING]), (-1.0, loop.ends[ARRIVING]))
    across, up = np.sum([saddle_direction(loop.flow, x, y, sign, like, loop.size) for sign, like in sides], axis=0)
    start = np.insert(unknowns[: PLACE + len(relays) + len(family.free)], PLACE, 0.0)
    rules = loop_rules(family, loop, np.ones(1 + len(relays)))
    for distance in _CORNER_DISTANCES:
        rays = [Ray(0.0, 0.0, distance * across, distance * up, False), *relays]
        problem = loop._replace(
            course=course_for(family, loop.course.in_offsets, rays),
            limits=loop.limits._replace(time=_LOOP_PERIODS * outline.duration, tolerance=_LOOP_INTEGRATION),
            slots=family.slots,
            rays=as_rays(rays),
            ends=NO_ENDS,
            metric=np.array([*loop.size, *[1.0] * len(rays), *family.span]),
        )
        row = corrected(problem, start, axis(len(start), PLACE), rules, _LOOP_TOLERANCE)
        if row is not None and family.holds(row.point):
            return chart_at(family, problem, row.point)
    return None
