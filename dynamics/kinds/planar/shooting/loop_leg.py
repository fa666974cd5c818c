"""Saddle connections, for the curve follower."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np

from dynamics.arrays import Floats
from dynamics.kinds.planar.shooting.chart import CRAWL, Chart, Trend, features_along, outline_of
from dynamics.kinds.planar.shooting.loop_chart import FIRST_STEP, LONGEST_STEP, loop_chart, loop_rules
from dynamics.kinds.planar.shooting.problem import LAST_SADDLE, OTHER, SADDLE
from dynamics.lazy import cached_property
from dynamics.methods.continuation.algebra import norm
from dynamics.methods.continuation.arc import FIRST, LAST, Arc
from dynamics.methods.continuation.step_control import scale_at
from dynamics.methods.equilibria.linear import Matrix
from dynamics.methods.equilibria.nearby import equilibrium_near
from dynamics.results.ends import End

_FIRST_LONGEST = 2  # times the orbit's size in scales
_MOST_CHANGE = 0.4  # of the logarithm of the orbit's size in one step; with more, its section would be left behind
_STEP_AFTER_FAILURE = 0.25  # of the last
_FEATURE_LOOSENESS = 100  # times the tolerance, for extents that only tell curves apart
_AT_EDGE = 1e-6  # in scales for the saddle, and as a share of its size for the orbit

# When an end is near
_WEAK = 0.1
_NEAR_SADDLE = 0.05  # of the furthest that the orbit goes from its saddles, before and after


@dataclass(frozen=True)
class ConnectionLeg:
    chart: Chart
    trend: Trend
    step: float
    longest: float

    @classmethod
    def moving(cls, chart: Chart, movement: Floats) -> "ConnectionLeg":
        """`movement` is that of the parameters, as shares of their spans."""
        return cls(chart, Trend(movement), FIRST_STEP, min(LONGEST_STEP, _FIRST_LONGEST * chart.relative_size))

    @property
    def unknowns(self) -> Floats:
        return self.chart.unknowns

    @property
    def size(self) -> Floats:
        return self.chart.frame.size

    def trace(self) -> Arc | None:
        chart = self.chart
        rules = loop_rules(chart.family, chart.problem, chart.ray_factors(), self.step, self.longest)
        return chart.trace(rules, self.trend)

    def after(self, arc: Arc) -> "ConnectionLeg | None":
        family, point = self.chart.family, arc.points[LAST]
        outline = outline_of(arc.problem, point)
        if outline is None:
            return None
        anchor, anchored = self._next_anchor(point)
        chart = loop_chart(family, outline, anchored, arc.problem.is_homoclinic, anchor=anchor)
        length = norm(point - arc.points[FIRST], scale_at(arc.rules, point))
        change = float(np.abs(np.log(chart.frame.size / self.size)).max())
        longest = min(LONGEST_STEP, _MOST_CHANGE * length / change) if change else LONGEST_STEP
        trend = self.chart.trend_at_end(arc)
        if anchor != arc.problem.anchor:
            trend = trend._replace(drift=np.zeros(2))
        return ConnectionLeg(chart, trend, 2 * arc.next_step, longest)

    def _next_anchor(self, point: Floats) -> tuple[int, Floats]:
        """The sections move with the anchor, so it is the saddle that would run into one first. With the point."""
        family, problem = self.chart.family, self.chart.problem
        if problem.is_homoclinic:
            return problem.anchor, point
        sections = self.unknowns[:2] + np.column_stack([problem.sections["x"], problem.sections["y"]])

        def haste(was: Floats, now: Floats) -> float:
            return family.domain.distance(was, now) / min(family.domain.distance(was, at) for at in sections)

        was, now = (equilibrium_near(family.flow_at(u), *problem.ends[OTHER]).at for u in (self.unknowns, point))
        if haste(was, now) > haste(self.unknowns, point):
            return SADDLE if problem.anchor == LAST_SADDLE else LAST_SADDLE, np.append(now, point[2:])
        return problem.anchor, point

    def retried(self, failures: int) -> "ConnectionLeg":
        old, problem = self.chart, self.chart.problem
        chart = loop_chart(old.family, old.outline, old.unknowns, problem.is_homoclinic, failures, problem.anchor)
        return replace(self, chart=chart, step=_STEP_AFTER_FAILURE * self.step)

    def turned(self) -> "ConnectionLeg":
        return replace(self, trend=self.trend.turned())

    def features(self, arc: Arc) -> Floats:
        limits = arc.problem.limits
        rough = arc.problem._replace(limits=limits._replace(tolerance=_FEATURE_LOOSENESS * limits.tolerance))
        return features_along(self.chart.family, rough, arc.points)

    def leaves_domain(self) -> End | None:
        domain, (x, y) = self.chart.family.domain, self.unknowns[:2]
        is_on_edge = abs(domain.edge_distance((x, y))) < _AT_EDGE / 2  # it may lie there for all parameters
        if not is_on_edge and not domain.searches(x, y, -_AT_EDGE * domain.scales):
            return End.SADDLE_LEAVES
        return End.ORBIT_LEAVES if (domain.margins(self.chart.outline.lowest) < -_AT_EDGE * self.size).any() else None

    @cached_property
    def measures(self) -> Mapping[End, float]:
        chart, system = self.chart, self.chart.family.at(self.unknowns)
        saddles = [self.unknowns[:2], *chart.problem.ends[OTHER:]]
        measures = {End.SADDLE_MERGES: min(_regularity(Matrix.of(system.jacobian_at(at))) for at in saddles) / _WEAK}
        measures |= chart.size_measures()
        distances = np.min([chart.frame.distances(saddle) for saddle in saddles], axis=0)
        measures[End.ORBIT_SPLITS] = _deepest_dip(distances) / _NEAR_SADDLE
        measures[End.MEETS_EQUILIBRIUM] = _deepest_dip(chart.frame.speeds) / CRAWL
        return measures


def _regularity(jacobian: Matrix) -> float:
    """Vanishes at a fold: with the ratio of the eigenvalues or, if both are small, as the determinant cancels."""
    (weak, strong), (a, b, c, d) = sorted(map(abs, jacobian.eigenvalues())), jacobian
    return min(weak / strong, abs(jacobian.determinant) / (abs(a * d) + abs(b * c)))


def _deepest_dip(values: Floats) -> float:
    """The least ratio of a value to the lower of the highest before it and the highest after it."""
    brim = np.minimum(np.maximum.accumulate(values), np.maximum.accumulate(values[::-1])[::-1])
    return float((values[brim > 0] / brim[brim > 0]).min())
