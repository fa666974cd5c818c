"""An orbit, with the defining system that suits its neighbours."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from dynamics.arrays import Floats
from dynamics.flow.outline import Outline
from dynamics.kinds.planar.shooting.frame import OrbitFrame
from dynamics.kinds.planar.shooting.problem import PLACE, SADDLE, Shooting, extents_along, shoot
from dynamics.kinds.planar.shooting.shots import RAY, Course, Ray, Rays
from dynamics.methods.continuation.algebra import norm
from dynamics.methods.continuation.arc import LAST, Arc, trace
from dynamics.methods.continuation.family import Family
from dynamics.methods.continuation.problem import Rules
from dynamics.methods.continuation.step_control import scale_at
from dynamics.model.increments import BASE
from dynamics.results.ends import End

FAR = 300.0  # times the scale, or the orbit's size: a shot that goes further has missed
GREATEST_RISES = (4.0, 2.5, 7.0)  # the logarithm of the magnification that one shot may have, at each attempt

# The place on a ray is a logarithm. Its scale is the stride, and it may change by the reach within one chart.
STRIDE = 7.0
REACH = 0.7  # the most that it may change within one leg
_PINNED_SHARE = 0.3  # beside an axis both grow with the logarithm of the distance from it

_CLEAR_MOVEMENT = 0.02  # of the parameters, as a share of the tangent: with more, that gives the way on
_STANDSTILL = 1e-3  # likewise: with less, only the growth does
_CLEAR_SHIFT = 0.5  # along the rays, likewise

# When an end is near
_SMALL = 5e-3  # in scales
_LARGE = 10.0  # in scales
_NEAR_EDGE = 2e-3  # of the orbit's size
CRAWL = 0.02  # of its greatest speed: it is about to pass through an equilibrium


class Trend(NamedTuple):
    """The way on along a curve, in terms that all its charts share."""

    movement: Floats  # of the parameters, as shares of their spans
    # Where they all but stand still, as along canards, the orbits are of one field. They cannot cross, so each lies
    # to one side of the last: to the right of the flow if this is positive.
    rightward: float = 0.0
    drift: Floats = np.zeros(2)  # of the anchor, in scales; a saddle moves on where the parameters stop at its fold

    def turned(self) -> "Trend":
        return Trend(-self.movement, -self.rightward, -self.drift)


@dataclass(frozen=True)
class Chart:
    family: Family
    problem: Shooting
    unknowns: Floats
    frame: OrbitFrame

    @property
    def outline(self) -> Outline:
        return self.frame.outline

    @property
    def parameters(self) -> Floats:
        return self.family.parameters_of(self.unknowns)

    @property
    def features(self) -> Floats:
        return np.array([*self.frame.extent, *self.parameters])

    @property
    def relative_size(self) -> float:
        return self.family.domain.distance(self.frame.size)

    def ray_factors(self) -> Floats:
        """On the stride and the reach of each ray."""
        rays = self.problem.rays
        depths = -np.log(np.hypot(rays["dx"] / self.frame.size[0], rays["dy"] / self.frame.size[1]))
        return np.where(rays["is_pinned"], np.maximum(_PINNED_SHARE * depths, 1.0), 1.0)

    def trace(self, rules: Rules, trend: Trend) -> Arc | None:
        """Along the curve, to the side where the orbit changes as the trend says."""
        scale = scale_at(rules, self.unknowns)
        if np.abs(trend.movement).max() >= _CLEAR_MOVEMENT:
            heading = np.append(np.zeros(len(scale) - len(trend.movement)), trend.movement * self.family.span)
            return trace(self.problem, self.unknowns, heading / norm(heading, scale), rules)
        return self._trace_along_tangent(rules, trend, scale)

    def _trace_along_tangent(self, rules: Rules, trend: Trend, scale: Floats) -> Arc | None:
        heading = self._tangent(scale)
        if heading is None:
            return None
        agreement = self.family.parameters_of(heading) / self.family.span @ trend.movement
        if self.problem.anchor >= SADDLE:
            agreement += heading[:2] / self.family.domain.scales @ trend.drift
        if trend.rightward:
            agreement += trend.rightward * self._rightward(heading / scale)
        return trace(self.problem, self.unknowns, math.copysign(1, agreement) * heading, rules)

    def trend_at_end(self, arc: Arc) -> Trend:
        """Of an arc of this chart."""
        tangent = arc.tangents[LAST]
        movement = self.family.parameters_of(tangent) / self.family.span
        rightward = self._rightward(tangent / arc.rules.scale) if np.abs(movement).max() < _STANDSTILL else 0.0
        drift = tangent[:2] / self.family.domain.scales * (self.problem.anchor >= SADDLE)
        return Trend(movement, rightward if abs(rightward) > _CLEAR_SHIFT else 0.0, drift)

    def _rightward(self, tangent: Floats) -> float:
        system, total = self.family.at(self.unknowns), 0.0
        for index, (x, y, dx, dy, is_pinned) in enumerate(self.problem.rays.tolist()):
            f, g = system.rates_at(np.array([x + dx, y + dy]) + (0.0 if is_pinned else self.unknowns[:2]))
            total += math.copysign(1, g * dx - f * dy) * tangent[PLACE + index]
        return total

    def _tangent(self, scale: Floats) -> Floats | None:
        matrix = self.problem.differentiate(self.unknowns, self.problem.evaluate(self.unknowns)) * scale
        if not np.isfinite(matrix).all():
            return None
        row_sizes = np.abs(matrix).max(axis=1, keepdims=True).clip(min=np.finfo(float).tiny)
        return np.linalg.svd(matrix / row_sizes).Vh[-1] * scale

    def size_measures(self) -> dict[End, float]:
        family, frame = self.family, self.frame
        margins = family.domain.margins(frame.outline.lowest) / frame.size
        # An orbit comes exponentially close to an invariant axis without ever reaching it.
        to_open_edge = np.where(family.system.invariant_axes, np.inf, margins).min()
        return {
            End.ORBIT_SHRINKS: self.relative_size / _SMALL,
            End.ORBIT_GROWS: _LARGE / self.relative_size,
            End.ORBIT_REACHES_EDGE: max(float(to_open_edge), 0.0) / _NEAR_EDGE,
        }


def outline_of(problem: Shooting, unknowns: Floats) -> Outline | None:
    _, table = shoot(problem, np.ascontiguousarray(unknowns), True)
    return Outline(table) if table.size else None


def features_along(family: Family, problem: Shooting, points: Floats) -> Floats:
    return np.hstack([extents_along(problem, points), family.parameters_of(points)])


def far_for(family: Family, size: Floats) -> float:
    return FAR * max(1.0, family.domain.distance(size))


def as_rays(rays: Sequence[Ray]) -> Rays:
    return np.array(list(rays), RAY)


def course_for(family: Family, in_offsets: bool, rays: Sequence[Ray]) -> Course:
    if not in_offsets or any(ray.is_pinned for ray in rays):
        return Course(family.system.flow.with_own_slots(), family.slots, False)
    slots = family.offsets.native.slots_of([*BASE, *[None] * len(rays), *family.free])
    return Course(family.offsets.flow.with_own_slots(), slots, True)
