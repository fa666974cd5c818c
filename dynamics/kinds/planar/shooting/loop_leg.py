"""Saddle connections, for the curve follower."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np

from dynamics.arrays import Floats
from dynamics.flow.outline import Outline
from dynamics.kinds.planar.shooting.frame import Frame, frame_of
from dynamics.kinds.planar.shooting.loop_chart import FIRST_STEP, LONGEST_STEP, loop_along, loop_outline, loop_rules
from dynamics.kinds.planar.shooting.loop_problem import LoopProblem
from dynamics.kinds.planar.shooting.measures import size_measures
from dynamics.lazy import cached_property
from dynamics.methods.continuation.algebra import norm
from dynamics.methods.continuation.arc import FIRST, LAST, Arc, trace
from dynamics.methods.continuation.family import Family
from dynamics.methods.continuation.snap import PLANE
from dynamics.methods.continuation.step_control import scale_at
from dynamics.methods.equilibria.linear import Matrix
from dynamics.methods.equilibria.nearby import equilibrium_near
from dynamics.results.ends import End

_FIRST_LONGEST = 2  # times the orbit's size in scales
_MOST_CHANGE = 0.4  # of the logarithm of the orbit's size in one step; with more, its section would be left behind
_FEATURE_LOOSENESS = 100  # times the tolerance, for extents that only tell curves apart
_AT_EDGE = 1e-6  # in scales for the saddle, and as a share of its size for the orbit

# When an end is near
_WEAK_EIGENVALUE = 0.02  # of the strong one
_NEAR_SADDLE, _CLEAR_OF_ENDS = 0.05, 0.2  # in the orbit's frame


@dataclass(frozen=True)
class ConnectionLeg:
    family: Family
    problem: LoopProblem
    unknowns: Floats
    outline: Outline
    heading: Floats
    step: float = FIRST_STEP
    longest: float = LONGEST_STEP

    @classmethod
    def along(
        cls, family: Family, outline: Outline, unknowns: Floats, is_homoclinic: bool, heading: Floats
    ) -> "ConnectionLeg":
        problem = loop_along(family, outline, unknowns, is_homoclinic)
        longest = min(LONGEST_STEP, _FIRST_LONGEST * family.domain.distance(problem.size))
        return cls(family, problem, unknowns, outline, heading, longest=longest)

    @property
    def size(self) -> Floats:
        return self.problem.size

    @property
    def start_features(self) -> Floats:
        return np.array([*self.outline.extent, *self.unknowns[PLANE]])

    def trace(self) -> Arc | None:
        return trace(
            self.problem, self.unknowns, self.heading, loop_rules(self.family, self.problem, self.step, self.longest)
        )

    def after(self, arc: Arc) -> "ConnectionLeg | None":
        last = arc.row(LAST)
        outline = loop_outline(self.problem, last.point)
        if outline is None:
            return None
        problem = loop_along(self.family, outline, last.point, self.problem.is_homoclinic)
        length = norm(last.point - arc.points[FIRST], scale_at(arc.rules, last.point))
        change = float(np.abs(np.log(problem.size / self.size)).max())
        longest = min(LONGEST_STEP, _MOST_CHANGE * length / change) if change else LONGEST_STEP
        return ConnectionLeg(self.family, problem, last.point, outline, last.tangent, 2 * arc.next_step, longest)

    def retried(self, failures: int) -> None:
        return None

    def turned(self) -> "ConnectionLeg":
        return replace(self, heading=-self.heading)

    def features(self, arc: Arc) -> Floats:
        limits = self.problem.limits
        rough = self.problem._replace(limits=limits._replace(tolerance=_FEATURE_LOOSENESS * limits.tolerance))
        outlines = (loop_outline(rough, point) for point in arc.points)
        extents = [(math.nan,) * 4 if outline is None else outline.extent for outline in outlines]
        return np.hstack([extents, arc.points[:, PLANE]])

    def leaves_domain(self) -> End | None:
        domain, (x, y) = self.family.domain, self.unknowns[:2]
        inward = -_AT_EDGE * domain.scales
        is_on_edge = abs(domain.edge_distance((x, y))) < _AT_EDGE / 2  # it may lie there for all parameters
        if not is_on_edge and not domain.searches(x, y, inward):
            return End.SADDLE_LEAVES
        return End.ORBIT_LEAVES if (domain.margins(self.outline.lowest) < -_AT_EDGE * self.size).any() else None

    @cached_property
    def measures(self) -> Mapping[End, float]:
        system, is_homoclinic = self.family.at(self.unknowns), self.problem.is_homoclinic
        frame = frame_of(system.flow, self.outline, is_homoclinic)
        saddles = [self.unknowns[:2]] if is_homoclinic else [self.unknowns[:2], self.problem.target]
        rates = [sorted(map(abs, Matrix.of(system.jacobian_at(saddle)).eigenvalues())) for saddle in saddles]
        measures = {End.SADDLE_MERGES: min(weak / strong for weak, strong in rates) / _WEAK_EIGENVALUE}
        measures |= size_measures(self.family, frame)
        distances = np.min([frame.distances(saddle) for saddle in saddles], axis=0)
        (away,) = np.nonzero(distances > _CLEAR_OF_ENDS)
        if len(away):
            measures[End.ORBIT_SPLITS] = float(distances[away[0] : away[-1] + 1].min()) / _NEAR_SADDLE
            measures[End.MEETS_SADDLE] = self._distance_to_other_saddle(frame, away) / _NEAR_SADDLE
        return measures

    def _distance_to_other_saddle(self, frame: Frame, away: np.ndarray) -> float:
        slowest = self.outline.point(away[frame.speeds[away].argmin()])
        other = equilibrium_near(self.family.flow_at(self.unknowns), *slowest)
        return float(frame.distances(other.at)[away].min()) if other.is_saddle else math.inf
