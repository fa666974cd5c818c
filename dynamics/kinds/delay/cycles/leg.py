"""A cycle on a mesh that suits it, with its way on: a leg for the curve follower."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np

from dynamics import budgets
from dynamics.arrays import Floats
from dynamics.kinds.delay.cycles.collocation import Collocation, unit_of
from dynamics.kinds.delay.cycles.critical import Critical
from dynamics.kinds.delay.cycles.profile import FINE, ROUGH, Profile, extents_of
from dynamics.lazy import cached_property
from dynamics.methods.continuation.arc import FIRST, LAST, Arc, axis, corrected, trace
from dynamics.methods.continuation.family import Family
from dynamics.methods.continuation.problem import Halt, Rules
from dynamics.results.ends import End

# Steps, in the cycle's own swing. A shrinking cycle must not pass through a point within one leg.
_POINTS = 3  # in one leg
_FIRST_STEP = 0.15  # bold, since a cycle's shape changes slowly
_SHORTEST_STEP = 1e-6  # a curve that needs a shorter one has stalled
_LONGEST_STEP = 0.9  # while it grows
_LONGEST_SHRINKING = 0.35  # while it shrinks
# No mesh has a cycle's symmetry, so where two branches cross, short steps would turn from one onto the other.
_CROSSING_STEP = 0.25
_PARAMETER_SCALE = 0.3  # of its span
_TOLERANCE = 1e-3  # of Newton's last move, which leaves an error of its square
_CAREFUL = 1e-6  # likewise, on a fine mesh
_PRECISE = 1e-8  # likewise, for a point that is reported
_FINER = math.sqrt(ROUGH * FINE)
_FINEST_MESH = 2  # times the budget, for a single cycle
_NEARLY_A_POINT = 5e-3  # in scales
_LARGE = 20.0  # in scales
_AT_WALL = 1e-6  # in scales: a variable that stays below this has died out
_ROUNDING = 1e-9  # in scales, by which a cycle may seem to leave the domain
_NEARLY_AT_REST = 0.02  # its least speed, as a share of its greatest


@dataclass(frozen=True)
class DelayLeg:
    family: Family
    profile: Profile
    parameters: Floats
    heading: Floats  # with the same entries as the unknowns
    multiplier: float | None = None  # 1 or −1, if it is to keep that one
    step: float = _FIRST_STEP
    tolerance: float = ROUGH  # of its meshes

    @classmethod
    def moving(
        cls, family: Family, profile: Profile, parameters: Floats, which: int, multiplier: float | None = None
    ) -> "DelayLeg":
        """It sets off along one parameter."""
        heading = np.zeros(profile.values.size + 1 + len(parameters))
        heading[profile.values.size + 1 + which] = family.span[which]
        return cls(family, profile, parameters, heading, multiplier)

    @classmethod
    def growing(
        cls, family: Family, profile: Profile, parameters: Floats, multiplier: float | None = None
    ) -> "DelayLeg":
        swing = profile.values - profile.values.mean(axis=0)
        return cls(family, profile, parameters, np.append(swing, np.zeros(1 + len(parameters))), multiplier)

    @classmethod
    def on(cls, arc: Arc, point: Floats, heading: Floats) -> "DelayLeg":
        """At or near a point of an arc."""
        problem = arc.problem
        multiplier = problem.multiplier if isinstance(problem, Critical) else None
        return cls(problem.family, problem.profile_of(point), problem.family.parameters_of(point), heading, multiplier)

    @cached_property
    def problem(self) -> Collocation:
        if self.multiplier is None:
            return Collocation(self.family, self.profile)
        return Critical(self.family, self.profile, self.multiplier, self.parameters)

    @cached_property
    def unknowns(self) -> Floats:
        return self.problem.unknowns_of(self.profile, self.parameters)

    @property
    def relative_size(self) -> float:
        return float((np.ptp(self.profile.states, axis=0) / self.family.domain.scales).max())

    @cached_property
    def slowness(self) -> float:
        """It tends to zero as the cycle runs into an equilibrium."""
        return float(self.profile.speeds(self.problem.unit).min())

    @property
    def measures(self) -> Mapping[End, float]:
        return {
            End.ORBIT_SHRINKS: self.relative_size / _NEARLY_A_POINT,
            End.ORBIT_GROWS: _LARGE / self.relative_size,
            End.GRAZES_SADDLE: self.slowness / _NEARLY_AT_REST,
        }

    @cached_property
    def rules(self) -> Rules:
        family, scale, place = self.family, self.problem.scale.copy(), self.problem.period_place
        scale[place + 1 :] *= _PARAMETER_SCALE
        swing = (self.profile.values - self.profile.values.mean(axis=0)).ravel()
        longest = _LONGEST_STEP if swing / scale[:place] ** 2 @ self.heading[:place] > 0 else _LONGEST_SHRINKING
        unbounded = np.full(place + 1, np.inf)
        return Rules(
            scale=scale,
            low=np.append(-unbounded, family.low),
            high=np.append(unbounded, family.high),
            step=min(self.step, longest),
            min_step=_SHORTEST_STEP,
            max_step=longest,
            tolerance=_TOLERANCE if self.tolerance >= ROUGH else _CAREFUL,
            points=_POINTS,
            exact=True,
            crossing_step=_CROSSING_STEP,
        )

    def trace(self) -> Arc | None:
        if len(self.profile.mesh) - 1 > budgets.DELAY_INTERVALS:
            return None
        arc = trace(self.problem, self.unknowns, self.heading, self.rules)
        return arc and _within_box(arc)

    def at(self, point: Floats, heading: Floats) -> "DelayLeg":
        """With other unknowns, on the same mesh."""
        profile, parameters = self.problem.profile_of(point), self.family.parameters_of(point)
        return replace(self, profile=profile, parameters=parameters, heading=heading)

    def mesh_for(self, tolerance: float) -> tuple[Floats, float]:
        """With its shift."""
        mesh, shift = self.profile.fitting_mesh(tolerance, unit_of(self.family, self.profile))
        if len(mesh) > (most := _FINEST_MESH * budgets.DELAY_INTERVALS):
            mesh = np.interp(np.linspace(0, len(mesh) - 1, most), np.arange(len(mesh)), mesh)
        return mesh, shift

    def on_mesh_for(self, tolerance: float, chosen: tuple[Floats, float] | None = None) -> "DelayLeg":
        """`chosen` is such a mesh of a cycle nearby."""
        mesh, shift = chosen or self.mesh_for(tolerance)
        place = self.profile.values.size
        change = replace(self.profile, values=self.heading[:place].reshape(-1, 2)).on(mesh, shift)
        heading = np.append(change.values, self.heading[place:])
        return replace(self, profile=self.profile.on(mesh, shift), heading=heading, tolerance=tolerance)

    def solved(self, *, holding: int | None = None) -> "DelayLeg | None":
        """The true cycle across its heading, or at the same value of one parameter."""
        across = (
            self.heading
            if holding is None
            else DelayLeg.moving(self.family, self.profile, self.parameters, holding).heading
        )
        row = corrected(
            self.problem, self.unknowns, across, self.rules, _PRECISE if self.tolerance < ROUGH else _TOLERANCE
        )
        return None if row is None else self.at(row.point, row.tangent)

    def refined(self, *, holding: int | None = None) -> "DelayLeg | None":
        """Likewise, at full precision."""
        return self.on_mesh_for(FINE).solved(holding=holding)

    def after(self, arc: Arc) -> "DelayLeg":
        """A stall most often comes of a coarse mesh, or of a point that was left too far from the curve."""
        last = self.at(arc.points[LAST], arc.tangents[LAST])
        if arc.halts[LAST] == Halt.STALLED:
            return replace(last, step=_FIRST_STEP).on_mesh_for(_FINER)
        return replace(last, step=arc.next_step).on_mesh_for(self.tolerance)

    def retried(self, failures: int) -> "DelayLeg":
        return replace(self, step=_FIRST_STEP).on_mesh_for(_FINER if failures == 1 else FINE)

    def turned(self) -> "DelayLeg":
        return replace(self, heading=-self.heading)

    def features(self, arc: Arc) -> Floats:
        return features_of(arc.problem, arc.points)

    def leaves_domain(self) -> End | None:
        profile, domain = self.profile, self.family.domain
        if (profile.values.max(axis=0) < np.log(_AT_WALL * domain.scales))[profile.coordinates.is_logarithmic].any():
            return End.ORBIT_REACHES_EDGE
        return None if domain.contains(*profile.states.min(axis=0) + _ROUNDING * domain.scales) else End.ORBIT_LEAVES


def _within_box(arc: Arc) -> Arc:
    """The steps are long, and the corrector may carry one well past a bound. The arc is then cut there."""
    family, (low, high) = arc.problem.family, (arc.rules.low, arc.rules.high)
    step = next((step for step, point in enumerate(arc.points[1:]) if family.margin(point) < -_ROUNDING), None)
    if step is None:
        return arc
    first, second = arc.points[step : step + 2]
    bounds = np.clip(second, low, high)
    shares = np.where(bounds != second, (bounds - first) / (second - first), np.inf)
    crossed = int(shares.argmin())
    guess = arc.guess_between(step, min(max(shares[crossed], 0.0), 1.0))
    guess[crossed] = bounds[crossed]
    across = axis(len(guess), crossed) * (second - first)
    row = corrected(arc.problem, guess, across, arc.rules, _TOLERANCE)
    inside = arc.through(slice(step + 1), *[row] if row else [])
    return replace(inside, halts=(arc.halts[FIRST], Halt.AT_BOUND if row else Halt.STALLED))


def features_of(problem: Collocation, points: Floats) -> Floats:
    """A row of the extent and the parameters for each row of unknowns."""
    tables = points[:, : problem.period_place].reshape(len(points), -1, 2)
    return np.column_stack([extents_of(tables, problem.reference.coordinates), problem.family.parameters_of(points)])
