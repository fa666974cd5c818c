"""The defining system of a homoclinic loop of a delay equation, and its leg for the curve follower."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np

from dynamics.arrays import Floats
from dynamics.kinds.delay.delayed import Delayed
from dynamics.kinds.delay.unstable_manifold import first_return
from dynamics.methods.continuation.arc import LAST, Arc, trace
from dynamics.methods.continuation.engine import follow
from dynamics.methods.continuation.family import Family
from dynamics.methods.continuation.problem import Halt, Rules, Run
from dynamics.methods.continuation.surface import jacobian_along_surface, projected, surface_slopes
from dynamics.results.ends import End

NEARNESS, SIZE = 0, 1  # the monitors, as in a Return
FULL_PRECISION = 1e-12  # of integration, for a point that is reported

_FIRST_STEP = 0.01  # in scales and spans
_LONGEST_STEP = 0.1  # likewise
_SHORTEST_STEP = 5e-4  # of the longest
_SADDLE_STEP = 0.4  # of the loop's size: so far may its saddle move in a step
_TOLERANCE = 1e-5  # of the corrector, which is enough to draw
_POINTS = 6  # in one leg, since the loop's size soon changes
_FURTHEST_RETURN = 0.1  # a nearness; beyond it a zero gap no longer shows a loop
_NEAR_EDGE = 2e-3  # in scales: so near an edge, the saddle is leaving
_NEARLY_A_POINT = 5e-3  # in scales: so small a loop is vanishing


@dataclass(frozen=True)
class DelayedLoop:
    """f = g = 0 at the saddle, and its unstable manifold has no unstable coordinate where it first comes back.

    The unknowns are the saddle and the parameters.
    """

    family: Family
    leaving: Floats  # roughly the direction in which the orbit leaves
    size: float  # roughly the loop's, in scales
    tolerance: float = 1e-10  # of integration
    difference: float = 1e-5

    @property
    def metric(self) -> Floats:
        return np.array([*self.size * self.family.domain.scales, *self.family.span])

    def evaluate(self, u: Floats) -> Floats:
        family, back = self.family, None
        f, g, point = projected(family.flow_at(u), family.slots, np.ascontiguousarray(u), self.metric)
        if np.isfinite(point).all() and not family.ledger.out_of_time():
            system, saddle = family.at(point), point[:2]
            if family.domain.loses_digits(saddle, self.size * family.domain.scales):
                system, saddle = system.around(saddle), np.zeros(2)
            back = first_return(Delayed(system), saddle, self.leaving, self.size, self.tolerance)
        return np.array([f, g, np.nan, np.nan, np.nan] if back is None else [f, g, back.gap, back.nearness, back.size])

    def differentiate(self, u: Floats, values: Floats) -> Floats:
        _, _, slopes = surface_slopes(self.family.flow_at(u), self.family.slots, u, self.metric)
        return jacobian_along_surface(self, u, values, slopes, self.metric, self.difference)

    def follow(self, start: Floats, heading: Floats, rules: Rules) -> tuple[Run, Halt, float]:
        return follow(self, start, heading, rules)

    def sharpened(self) -> "DelayedLoop":
        return replace(self, family=self.family.refreshed(), tolerance=FULL_PRECISION)

    def rules(self, step: float = _FIRST_STEP) -> Rules:
        """A step moves the saddle by no more than a share of the loop, however small that is."""
        rules = self.family.algebraic_rules()
        shrinking = min(1.0, _SADDLE_STEP * self.size / _LONGEST_STEP)
        return rules._replace(
            scale=rules.scale * [shrinking, shrinking, 1, 1],
            step=min(step, _LONGEST_STEP),
            min_step=_SHORTEST_STEP * _LONGEST_STEP,
            max_step=_LONGEST_STEP,
            tolerance=_TOLERANCE,
            points=_POINTS,
            exact=False,
            growing=0,
        )


@dataclass(frozen=True)
class DelayedLoopLeg:
    problem: DelayedLoop
    unknowns: Floats
    heading: Floats
    step: float = _FIRST_STEP

    @property
    def size(self) -> Floats:
        return self.problem.size * self.problem.family.domain.scales

    @property
    def measures(self) -> Mapping[End, float]:
        to_edge = self.problem.family.domain.edge_distance(self.unknowns)
        return {End.SADDLE_LEAVES: to_edge / _NEAR_EDGE, End.ORBIT_SHRINKS: self.problem.size / _NEARLY_A_POINT}

    def trace(self) -> Arc | None:
        return trace(self.problem, self.unknowns, self.heading, self.problem.rules(self.step))

    def after(self, arc: Arc) -> "DelayedLoopLeg | None":
        last = arc.row(LAST)
        if last.monitors[NEARNESS] > _FURTHEST_RETURN:
            return None
        return DelayedLoopLeg(
            replace(self.problem, size=float(last.monitors[SIZE])), last.point, last.tangent, arc.next_step
        )

    def retried(self, failures: int) -> None:
        return None

    def turned(self) -> "DelayedLoopLeg":
        return replace(self, heading=-self.heading)

    def features(self, arc: Arc) -> Floats:
        return arc.points

    def leaves_domain(self) -> End | None:
        return None if self.problem.family.holds(self.unknowns) else End.SADDLE_LEAVES
