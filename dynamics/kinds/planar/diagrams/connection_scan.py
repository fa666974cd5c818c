"""Saddle connections along one parameter, found as changes of sign in the gap between two separatrices."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise, product
from typing import NamedTuple

import numpy as np

from dynamics import budgets
from dynamics.arrays import Floats
from dynamics.flow.events import Section
from dynamics.kinds.planar.diagrams.connection import Connection, connection_near
from dynamics.kinds.planar.shooting.chart import FAR
from dynamics.kinds.planar.shooting.gap_scan import SIDES, STABLE, UNSTABLE, Crossings, crossings
from dynamics.kinds.planar.shooting.loop_chart import Sketch, loop_problem
from dynamics.kinds.planar.shooting.problem import ARRIVING, LEAVING, OTHER
from dynamics.methods.continuation.family import Family, spread
from dynamics.methods.local.equilibrium_branches import Equilibria, Strand
from dynamics.results.doubts import Trouble

_TOLERANCE = 3e-6  # of integration; only the signs of the gaps matter
_TURNS = 3  # for which a separatrix is followed
_FAR_FROM_BOX = 30.0  # in scales, where the search is bounded
_NOISE = 1e-5  # of a gap; a connection that persists, as along an invariant line, has no more
_SHORTEST_OVERLAP = 1e-6  # of the range
_ON_EDGE = 1e-12  # in scales
_SAME_SADDLE = 0.1  # of the distance between the two equilibria

# An interval that may hold a connection is divided, and scanned again.
_FINER_VALUES = 6
_SOLVING_DEPTH = 2  # there a change of sign is solved for
_GREATEST_DEPTH = 5  # if that fails
_DEPTH_OF_JUMP = 3  # a gap that is not closing by then has a jump, as where a separatrix passes another saddle
_CLOSING = 0.5  # of the gap at the last try


class _Bracket(NamedTuple):
    """Two values between which a gap changes sign."""

    first: int
    last: int
    leaving: int  # the sides of the two manifolds
    arriving: int
    jump: float  # of the gap


def scan_for_connections(family: Family, equilibria: Equilibria, known: list[Connection], samples: int) -> None:
    """Adds to `known`."""
    strands = list(equilibria.strands())
    if len(strands) > budgets.STRANDS:
        family.ledger.report(Trouble.TOO_MANY_SHEETS, count=budgets.STRANDS)
    for source, other in product(strands[: budgets.STRANDS], repeat=2):
        low, high = max(source.parameter[0], other.parameter[0]), min(source.parameter[-1], other.parameter[-1])
        may_connect = other.is_saddle or not (_lies_on_edge(family, source) or _lies_on_edge(family, other))
        if source.is_saddle and may_connect and high - low > _SHORTEST_OVERLAP * family.span[0]:
            for copy in _copies_beside(family, source, other, (low + high) / 2):
                _PairScan(family, source, copy, known, source is other).scan(spread(low, high, samples))


def _copies_beside(family: Family, source: Strand, other: Strand, value: float) -> Iterator[Strand]:
    """Those of the other that lie within a period of the source, but not the source itself."""
    domain, at = family.domain, np.array([value])
    offset = other.states_at(at)[0] - source.states_at(at)[0]
    for winding in domain.neighbours():
        across, up = shift = domain.shift(winding)
        if (other is not source or any(winding)) and (np.abs(offset + shift) <= domain.periods).all():
            yield other._replace(x=other.x + across, y=other.y + up)


def _lies_on_edge(family: Family, strand: Strand) -> bool:
    return family.domain.edge_distance((strand.x.max(), strand.y.max())) < _ON_EDGE


@dataclass(frozen=True)
class _PairScan:
    """From one strand of saddles: to a second, or back to itself round a strand of other equilibria."""

    family: Family
    source: Strand
    other: Strand
    known: list[Connection]
    is_own_copy: bool  # the other is the source, a turn away

    def scan(self, values: Floats, depth: int = 0, failed_jump: float = np.inf) -> None:
        if self.family.ledger.out_of_time():
            return
        found = self._crossings(values)
        closer = {(step, step + 1): np.inf for step in _sweeps(found)} if depth < _SOLVING_DEPTH else {}
        for bracket in _brackets(found):
            if self._is_known(found, values, bracket):
                continue
            is_worth_solving = depth >= _SOLVING_DEPTH and bracket.jump < _CLOSING * failed_jump
            if is_worth_solving and self._solve(found, values, bracket):
                continue
            if depth < (_GREATEST_DEPTH if is_worth_solving else _DEPTH_OF_JUMP):
                closer[bracket.first, bracket.last] = bracket.jump if is_worth_solving else failed_jump
            elif is_worth_solving:
                self.family.report(Trouble.POINT_NOT_LOCATED, [values[bracket.first]], self._kind)
        for (first, last), jump in sorted(closer.items()):
            self.scan(np.linspace(values[first], values[last], _FINER_VALUES), depth + 1, jump)

    @property
    def _kind(self) -> str:
        return "HET" if self.other.is_saddle and not self.is_own_copy else "HL"

    def _crossings(self, values: Floats) -> Crossings:
        family, system = self.family, self.family.system
        far = FAR if family.domain.is_whole else _FAR_FROM_BOX
        limits = system.limits(tolerance=_TOLERANCE, far=far, steps=budgets.SCAN_STEPS, turns=_TURNS)
        guesses = self.source.states_at(values), self.other.states_at(values)
        found = crossings(system.flow.with_own_slots(), limits, family.slots, values, *guesses, self.other.is_saddle)
        if found.starved.any():
            family.report(Trouble.CONNECTIONS_BUDGET, [values[found.starved.argmax()]])
        return found

    def _sketch(self, found: Crossings, bracket: _Bracket) -> Sketch:
        index = bracket.first
        section, (x, y) = Section(*found.sections[index].tolist()), found.saddles[index]
        way = found.ways[index, UNSTABLE, bracket.leaving]
        leaving = SIDES[bracket.leaving] * found.directions[index, UNSTABLE]
        arriving = SIDES[bracket.arriving] * found.directions[index, STABLE]
        ends = [leaving, arriving, found.others[index]] if self.other.is_saddle else [leaving, arriving]
        section = section._replace(normal_x=way * section.normal_x, normal_y=way * section.normal_y)
        return Sketch(
            found.saddles[index], found.sizes[index], ends, [section._replace(x=section.x - x, y=section.y - y)]
        )

    def _is_known(self, found: Crossings, values: Floats, bracket: _Bracket) -> bool:
        """Whether a connection in the bracket joins the same sides of the same saddles."""
        for known in self.known:
            if known.kind != self._kind or not values[bracket.first] <= known.parameter <= values[bracket.last]:
                continue
            sketch, weights, at = self._sketch(found, bracket), 1 / known.problem.size**2, known.point[-1:]
            saddle = self.source.states_at(at)[0]
            shift = np.array(self.family.domain.shift(self.family.domain.winding(known.point, saddle)))
            goal = known.point[:2] + known.problem.shift if known.problem.is_homoclinic else known.problem.ends[OTHER]
            wanted = self.other.states_at(at)[0] if self.other.is_saddle else saddle
            misses = [known.point[:2] + shift - saddle, goal + shift - wanted]
            if (
                (np.abs(misses) < _SAME_SADDLE * sketch.size).all()
                and known.problem.ends[LEAVING] * weights @ sketch.ends[LEAVING] > 0
                and known.problem.ends[ARRIVING] * weights @ sketch.ends[ARRIVING] > 0
            ):
                return True
        return False

    def _solve(self, found: Crossings, values: Floats, bracket: _Bracket) -> bool:
        guess = np.append(found.saddles[bracket.first], [values[bracket.first], 0.0])
        connection = connection_near(
            self.family, loop_problem(self.family.with_dummy(), self._sketch(found, bracket)), guess
        )
        if connection is not None and connection.is_wanted and not any(map(connection.same_as, self.known)):
            self.known.append(connection)
        return connection is not None


def _brackets(found: Crossings) -> Iterator[_Bracket]:
    for leaving, arriving in product(range(len(SIDES)), repeat=2):
        ways = found.ways[:, UNSTABLE, leaving]
        gaps = found.places[:, UNSTABLE, leaving] - found.places[:, STABLE, arriving]
        gaps[ways != found.ways[:, STABLE, arriving]] = np.nan
        if not ((gaps > _NOISE).any() and (gaps < -_NOISE).any()):
            continue
        for first, last in pairwise(np.flatnonzero(~(np.abs(gaps) < _NOISE)).tolist()):
            if gaps[first] * gaps[last] < 0 and ways[first] == ways[last]:
                yield _Bracket(first, last, leaving, arriving, abs(gaps[last] - gaps[first]))


def _sweeps(found: Crossings) -> list[int]:
    """The steps in which a separatrix stops reaching the section, and so may have swept across another."""
    reaches = np.isfinite(found.places)
    others = reaches[:, ::-1]
    changes, other_stays = (reaches[1:] != reaches[:-1]).any(axis=2), (others[1:] & others[:-1]).any(axis=2)
    return list(np.flatnonzero((changes & other_stays).any(axis=1)).tolist())
