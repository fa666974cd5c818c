"""What a diagram asks of periodically forced equations. They have no equilibria, only responses."""

from collections.abc import Callable, Iterator
from itertools import pairwise

import numpy as np
from scipy.optimize import brentq

from dynamics.arrays import Floats
from dynamics.errors import InputError
from dynamics.kinds.forced.strobe import StroboscopicMap
from dynamics.kinds.kind import CycleBranches, GlobalCurves
from dynamics.methods.continuation.arc import Row
from dynamics.methods.continuation.family import Family, spread
from dynamics.methods.cycles.branch_finder import BranchFinder
from dynamics.methods.local.curves import LocalCurves
from dynamics.methods.local.equilibrium_branches import Equilibria
from dynamics.methods.local.scan_lines import ScanLine, every_other
from dynamics.methods.local.theory import WithoutHopfPoints
from dynamics.methods.maps.curves import CurveStart, curves_through
from dynamics.methods.maps.endings import is_in_family
from dynamics.methods.maps.period_map import LOOSE, TIGHT, periodic_at
from dynamics.methods.maps.periodic import Periodic
from dynamics.methods.maps.search import HIGHEST_ORDER, MapSearch
from dynamics.methods.maps.tracer import MapFinder, MapTracer
from dynamics.model.expression import evaluate
from dynamics.model.forcing import repeats_after
from dynamics.results.diagrams import Stability

_PERIOD_SHARES = (0.23, 0.81)  # of the range, at which the field must repeat
_SAMPLES = 7  # along the range, whose responses start branches
_SAMPLES_OF_LINE = 4  # likewise, along a line across a plane
_SAMPLES_OF_CIRCLE = 40  # of the range, between which tongues are sought
_OFF_MIDDLE = 0.53  # of the circle: the point whose lead is watched
_EXACT = 1e-11  # of their spacing, in the location of a locked orbit


class ForcedDiagrams(WithoutHopfPoints):
    has_equilibria = False

    def check(self, family: Family) -> None:
        for system in (family.at(family.low + share * family.span) for share in _PERIOD_SHARES):
            period = None if system.period is None else evaluate(system.period, system.values)
            if period is None or not repeats_after(system.formulas, system.values, period):
                message = "The field depends on time, and does not repeat all over this range, so it has no diagram."
                raise InputError(message, key="eq")

    def stability(self, family: Family, row: Row) -> Stability:
        raise TypeError("Forced equations have no equilibrium to ask about.")

    def higher_coefficients(self, family: Family, kind: str, point: Floats) -> dict[str, float]:
        return {}

    def cycle_branches(self, family: Family, equilibria: Equilibria) -> CycleBranches:
        finder = _branches(family, _SAMPLES)
        return CycleBranches(finder.lines, finder.points(), noun="response")

    def global_curves(self, family: Family, lines: list[ScanLine], local: LocalCurves) -> GlobalCurves:
        starts = (
            CurveStart.of_event(family, line, event)
            for line in family.ledger.while_in_time(every_other(lines))
            for event in _branches(line.family, _SAMPLES_OF_LINE).events
        )
        return GlobalCurves(curves_through(family, starts), [])


def _branches(family: Family, samples: int) -> MapFinder:
    """The simplest orbits come first, since the others may branch from them."""
    (low,), (high,), period_map, tracer = family.low, family.high, StroboscopicMap(family.system), MapTracer(family)
    if period_map.space.is_circle:
        # A tongue may be wider than the range.
        orbits = [*_lockings(family, period_map), *_responses(family, spread(low, high, 2))]
    else:
        orbits = list(_responses(family, spread(low, high, samples)))
    finder = BranchFinder(tracer)
    finder.add_through(tracer.seed(period_map, *one) for one in sorted(orbits, key=lambda one: one[0].order))
    return finder


def _responses(family: Family, values: Floats) -> Iterator[tuple[Periodic, float]]:
    for value in family.ledger.while_in_time(values.tolist()):
        search = MapSearch(StroboscopicMap(family.at([value])), family.ledger_at([value]), is_thorough=False)
        yield from ((orbit, value) for orbit in search.run().periodic if orbit.order <= HIGHEST_ORDER)


def _lockings(family: Family, period_map: StroboscopicMap) -> Iterator[tuple[Periodic, float]]:
    """On a circle a tongue can be very narrow. But one point's lead passes a whole turn somewhere in each."""
    start, period = np.array([family.domain.in_frame(_OFF_MIDDLE, 0.0)[:1]]), family.domain.periods[0]

    def turns(value: float, order: int, tolerance: float) -> Floats:
        period_map.set(family.free, [value])
        return (period_map.images(start, order, tolerance, tangents=False).points[0, :, 0] - start[0, 0]) / period

    values = spread(family.low[0], family.high[0], _SAMPLES_OF_CIRCLE).tolist()
    for (low, before), (high, after) in pairwise((value, turns(value, HIGHEST_ORDER, LOOSE)) for value in values):
        orders: list[int] = (np.flatnonzero(np.abs(np.floor(after) - np.floor(before)) > 0) + 1).tolist()
        for order in family.ledger.while_in_time(orders):
            whole = int(np.floor(max(before[order - 1], after[order - 1])))
            if np.gcd(whole, order) == 1:
                value = _root(lambda value: turns(value, order, TIGHT)[-1] - whole, low, high)  # noqa: B023
                if value is None:
                    continue
                orbit = periodic_at(period_map, start[0], order)
                if orbit and not is_in_family(period_map, orbit):
                    yield orbit, value


def _root(function: Callable[[float], float], low: float, high: float) -> float | None:
    """It leaves the function evaluated there."""
    try:
        root = brentq(function, low, high, xtol=_EXACT * (high - low))
    except ValueError:  # the loose samples had the sign wrong, so a neighbour has it
        return None
    function(root)
    return root
