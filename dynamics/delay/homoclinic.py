"""Homoclinic loops of a delay equation: along one parameter, and as curves in a plane."""

from dataclasses import dataclass, replace

import numpy as np

from dynamics.arrays import Floats
from dynamics.bifurcation.engine.arc import Arc, corrected, trace
from dynamics.bifurcation.engine.continuation import AT_BOUND, CLOSED, FULL, Rules, follow
from dynamics.bifurcation.engine.family import Family
from dynamics.bifurcation.engine.snap import Snap
from dynamics.bifurcation.local.defining import axis
from dynamics.bifurcation.local.equilibrium_branches import Equilibria, spread
from dynamics.bifurcation.orbits.anchoring import jacobian_along_surface, projected, surface_slopes
from dynamics.bifurcation.orbits.connections import equilibrium_sheets
from dynamics.bifurcation.orbits.cycle_tracks import covering
from dynamics.bifurcation.orbits.loop_curves import NEAR_BT, away_from, joined_line, loop_predictions
from dynamics.bifurcation.results import CLOSED_UP, LEFT_BOX, LOST, Curve, SpecialPoint
from dynamics.delay.history import Delayed
from dynamics.delay.roots import rightmost_roots
from dynamics.delay.unstable_manifold import first_return

_MAX_ARCS = 80
_AT_BT = "it reaches a BT point"


@dataclass(frozen=True)
class DelayedLoop:
    """The unknowns are the saddle and the parameters. The monitors are the nearest return and the loop's size."""

    family: Family
    leaving: Floats  # roughly the direction in which the orbit leaves
    size: float  # roughly the loop's, in scales
    tolerance: float = 1e-10
    difference: float = 1e-5

    @property
    def metric(self) -> Floats:
        return np.array([*self.size * np.array(self.family.system.scale), *self.family.span])

    def values(self, u: Floats) -> Floats:
        family = self.family
        f, g, point = projected(family.own_flow(), family.slots, np.ascontiguousarray(u), self.metric)
        found = None
        if np.isfinite(point).all() and not family.deadline.passed():
            found = first_return(Delayed(family.at(point[2:])), point[:2], self.leaving, self.size, self.tolerance)
        return np.array([f, g, *(found[:3] if found else (np.nan,) * 3)])

    def jacobian(self, u: Floats, values: Floats) -> Floats:
        slopes = surface_slopes(self.family.own_flow(), self.family.slots, u, self.metric)[2]
        return jacobian_along_surface(self, u, values, slopes, self.metric)

    def follow(self, start: Floats, heading: Floats, rules: Rules) -> tuple[Floats, int, float]:
        return follow(self, start, heading, rules)

    def sharpened(self) -> "DelayedLoop":
        return replace(self, family=self.family.refreshed(), tolerance=1e-12)

    def rules(self, step: float = 0.01, longest: float = 0.05) -> Rules:
        rules = self.family.algebraic_rules()._replace(
            growing=0, exact=False, points=6, tolerance=1e-6 * min(1, 10 * self.size)
        )
        return rules._replace(step=min(step, longest), min_step=1e-3 * longest, max_step=longest)


def find_loops(family: Family, equilibria: Equilibria, samples: int) -> list[tuple[DelayedLoop, Floats]]:
    """Along one parameter: each loop's problem, and its saddle and parameter."""
    plane, found = family.with_dummy(), []
    for sheet, is_saddle in equilibrium_sheets(family, equilibria):
        values = spread(sheet[0, 2], sheet[-1, 2], samples)
        points = np.array([*(np.interp(values, sheet[:, 2], sheet[:, k]) for k in (0, 1)), values, 0 * values]).T
        for leaving in _sides(family, points[len(points) // 2]) if is_saddle else []:
            problem = DelayedLoop(plane, leaving, 0.1, 1e-7)
            gaps = np.array([problem.values(point)[2:] for point in points])
            for index in np.flatnonzero(gaps[1:, 0] * gaps[:-1, 0] < 0):
                share = gaps[index, 0] / (gaps[index, 0] - gaps[index + 1, 0])
                sharp = DelayedLoop(plane, leaving, gaps[index, 2], 1e-12)
                guess = points[index] + share * (points[index + 1] - points[index])
                row = corrected(sharp, guess, axis(4, 3), sharp.rules(), 1e-10)
                if row is not None and row[-2] < 0.02 and values[index] <= row[2] <= values[index + 1]:
                    found.append((sharp, row[:3]))
    return found


def _sides(family: Family, point: Floats) -> list[Floats]:
    delayed = Delayed(family.at(point[2:3]))
    present, lagged = delayed.matrices(point[:2])
    roots = rightmost_roots(present, lagged, delayed.tau)
    real = [root.real for root in roots if root.imag == 0 and root.real > 0]
    vectors = [delayed.eigenvectors(point[:2], root)[0].real for root in real[:1]]
    return [side * vector for vector in vectors for side in (1, -1)]


def delayed_loop_curves(
    family: Family, bt_points: list[SpecialPoint], seeds: list[tuple[DelayedLoop, Floats, int]]
) -> list[Curve]:
    """From each BT point, and from each seed: a loop, its unknowns in the plane, and the parameter that was held."""
    curves: list[Curve] = []
    coverage = covering(family)

    def add(
        behind: tuple[list[Arc], str, list[tuple[float, ...]]], ahead: tuple[list[Arc], str, list[tuple[float, ...]]]
    ) -> None:
        arcs = behind[0] + ahead[0]
        if not arcs:
            family.warn("A homoclinic curve was met, but could not be followed.")
            return
        coverage.add(np.vstack([*(arc.dense[::-1] for arc in behind[0][::-1]), *(arc.dense for arc in ahead[0])]))
        line = joined_line(behind[0], ahead[0], behind[2], ahead[2])
        curves.append(
            Curve("HL", line[:, 0].copy(), line[:, 1].copy(), ends=(behind[1], ahead[1]), snap=Snap(family, arcs))
        )

    for point in bt_points:
        reached = any(curve.p1[end] == point.p[0] for curve in curves for end in (0, -1))
        for saddle, focus, parameters in loop_predictions(family, point) if point.unfolding and not reached else []:
            problem = DelayedLoop(family, focus - saddle, 1.5 * family.system.distance(focus, saddle), 1e-11, 1e-4)
            row = corrected(
                problem, np.array([*saddle, *parameters]), np.array([*(saddle - focus), 0, 0]), problem.rules(), 1e-7
            )
            if row is not None and row[-2] < 0.05:
                add(([], _AT_BT, [point.p]), _follow(problem, row[:4], away_from(family, point, row), bt_points))
                break
        else:
            if point.unfolding and not reached:
                family.warn(f"No loop could be started at the BT point {family.place(np.array(point.p))}.")
    for loop, start, held in seeds:
        if coverage.lacks(start[None])[0] and not family.deadline.passed():
            problem, heading = DelayedLoop(family, loop.leaving, loop.size), axis(4, 2 + held) * family.span[held]
            ahead = _follow(problem, start, heading, bt_points)
            add(([], CLOSED_UP, []) if ahead[1] == CLOSED_UP else _follow(problem, start, -heading, bt_points), ahead)
    return curves


def _follow(
    problem: DelayedLoop, start: Floats, heading: Floats, bt_points: list[SpecialPoint]
) -> tuple[list[Arc], str, list[tuple[float, ...]]]:
    family, arcs, step = problem.family, [], 0.01
    for _ in range(_MAX_ARCS):
        arc = trace(problem, start, heading, problem.rules(step, min(0.05, problem.size)))
        if arc is None or len(arc.rows) < 2 or arc.monitors[-1, 0] > 0.1:
            break
        arcs.append(arc)
        start, heading, step, size = arc.points[-1], arc.tangents[-1], arc.next_step, float(arc.monitors[-1, 1])
        if arc.ends[1] in (AT_BOUND, CLOSED):
            return arcs, LEFT_BOX if arc.ends[1] == AT_BOUND else CLOSED_UP, []
        near = [bt.p for bt in bt_points if (np.abs(start[2:] - bt.p) < NEAR_BT * family.span).all()]
        if near and size < problem.size:
            return arcs, _AT_BT, near[:1]
        if arc.ends[1] != FULL and len(arc.rows) < 3:
            break
        problem = replace(problem, size=size)
    at_edge = family.system.quadrant and (start[:2] / family.system.scale).min() < 2e-3
    return arcs, "the saddle reaches an axis" if at_edge else LOST, []
