"""One saddle connection along one parameter, solved for from a guess."""

from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from dynamics.arrays import Floats
from dynamics.flow.outline import COARSELY_SAMPLED, Extent, Outline, extent_of
from dynamics.flow.steps import DIVERGENCE_ROW, ROWS, TIME_ROW, X_ROW, Y_ROW
from dynamics.flow.winding import same_orbit_on
from dynamics.kinds.planar.shooting.chart import outline_of
from dynamics.kinds.planar.shooting.cycle_chart import BESIDE_SADDLE, CycleChart
from dynamics.kinds.planar.shooting.loop_chart import loop_chart, loop_rules
from dynamics.kinds.planar.shooting.problem import LEAVING, OTHER, Shooting
from dynamics.methods.continuation.arc import axis, corrected
from dynamics.methods.continuation.family import Family
from dynamics.methods.equilibria.nearby import equilibrium_near

_ROUGH_TOLERANCE = 1e-6  # of the first solve
_TOLERANCE = 1e-11  # of the last
_SAME_PARAMETER = 1e-5  # of the range
_COINCIDENT = 1e-9  # of the range, and in scales
_SAME_SADDLE = 1e-7  # in scales
_OVER_EDGE = 1e-7  # of the orbit's size


@dataclass(frozen=True)
class Connection:
    family: Family
    problem: Shooting
    unknowns: Floats  # of the problem, which has the parameter and a dummy
    outline: Outline

    @property
    def kind(self) -> str:
        return "HL" if self.problem.is_homoclinic else "HET"

    @property
    def point(self) -> Floats:
        """The unknowns of the family."""
        return self.unknowns[[0, 1, -2]]

    @property
    def parameter(self) -> float:
        return float(self.point[-1])

    @property
    def extent(self) -> Extent:
        return extent_of(self.outline.x, self.outline.y, self.problem.shift)

    @property
    def is_wanted(self) -> bool:
        margins = self.family.domain.margins(self.outline.lowest)
        return self.family.holds(self.point) and bool((margins > -_OVER_EDGE * self.problem.size).all())

    def coincides_with(self, other: "Connection") -> bool:
        """Whether both leave one saddle at one value of the parameter."""
        apart = max(self.family.apart(self.point, other.point), self.family.domain.gap(self.point, other.point))
        return self.kind == other.kind and apart < _COINCIDENT

    def same_as(self, other: "Connection") -> bool:
        return bool(
            self.family.apart(self.point, other.point) < _SAME_PARAMETER
            and same_orbit_on(self.family.domain, self.extent, other.extent, COARSELY_SAMPLED)
            and self.problem.ends[LEAVING] / self.problem.size**2 @ other.problem.ends[LEAVING] > 0
        )


class Transit(NamedTuple):
    """The stretch of a cycle from one saddle that it passes to the next."""

    saddle: Floats
    outline: Outline


def connection_near(family: Family, problem: Shooting, guess: Floats) -> Connection | None:
    """Solves for the parameter twice: with the given section, and then with the one that suits the orbit.

    The problem and the guess are of the family with a dummy.
    """
    plane = family.with_dummy()
    rough = _solved(family, problem, guess, _ROUGH_TOLERANCE)
    if rough is None:
        return None
    # An orbit to a copy of its own saddle is a loop round a circle.
    is_loop = problem.is_homoclinic or family.domain.gap(problem.ends[OTHER], guess) < _SAME_SADDLE
    chart = loop_chart(plane, rough.outline, rough.unknowns, is_loop)
    return _solved(family, chart.problem.sharpened(), chart.unknowns, _TOLERANCE)


def transits_of(chart: CycleChart, within: float = BESIDE_SADDLE) -> list[Transit]:
    """`within` is how near a saddle must be passed, in the cycle's frame."""
    outline, speeds, flow = chart.outline, chart.frame.speeds, chart.family.flow_at(chart.unknowns)
    saddles: dict[int, Floats] = {}  # by the sample that is nearest to each
    for index in np.flatnonzero((speeds < np.roll(speeds, 1)) & (speeds <= np.roll(speeds, -1))):
        near = equilibrium_near(flow, *outline.point(index))
        if near.is_saddle and (distances := chart.frame.distances(near.at)).min() <= within:
            nearest = int(distances.argmin())
            saddles[nearest] = np.array(chart.family.domain.nearest_copy(near.at, outline.point(nearest)))
    lap = np.zeros((ROWS, 1))
    lap[DIVERGENCE_ROW], lap[TIME_ROW] = outline.log_multiplier, outline.duration
    lap[X_ROW], lap[Y_ROW] = chart.frame.shift
    twice, places, transits = np.hstack([outline.table, outline.table + lap]), sorted(saddles), []
    for first, last in pairwise([*places, *(place + len(outline) for place in places[:1])]):
        piece = Outline(twice[:, first : last + 1].copy())
        if len(saddles) > 1:
            piece.points[:, -1] = saddles[last % len(outline)] + np.multiply(chart.frame.shift, last // len(outline))
        transits.append(Transit(saddles[first], piece))
    return transits


def _solved(family: Family, problem: Shooting, guess: Floats, tolerance: float) -> Connection | None:
    rules = loop_rules(family.with_dummy(), problem, np.ones(len(problem.rays)))
    row = corrected(problem, guess, axis(len(guess), -1), rules, tolerance)
    outline = None if row is None else outline_of(problem, row.point)
    return None if row is None or outline is None else Connection(family, problem, row.point, outline)
