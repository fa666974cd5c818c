"""What a diagram asks of periodically forced equations. They have no equilibria, only responses."""

from collections.abc import Callable, Iterator
from itertools import pairwise

import numpy as np
from scipy.optimize import brentq

from dynamics.arrays import Floats
from dynamics.kinds.kind import CycleBranches, GlobalCurves
from dynamics.methods.continuation.arc import Row
from dynamics.methods.continuation.family import Family, spread
from dynamics.methods.local.curves import LocalCurves
from dynamics.methods.local.equilibrium_branches import Equilibria
from dynamics.methods.local.scan_lines import Line, every_other
from dynamics.methods.local.without_hopf import WithoutHopfPoints
from dynamics.methods.maps.curves import MapCurves
from dynamics.methods.maps.endings import is_in_family
from dynamics.methods.maps.period_map import LOOSE, TIGHT, Chart, PeriodMap
from dynamics.methods.maps.periodic import Periodic, periodic_at
from dynamics.methods.maps.periodic_branches import MapBranches
from dynamics.methods.maps.search import HIGHEST_ORDER, MapSearch
from dynamics.results.diagrams import Stability

_SAMPLES = 7  # along the range, whose responses start branches
_SAMPLES_OF_LINE = 4  # likewise, along a line across a plane
_SAMPLES_OF_CIRCLE = 40  # of the range, between which tongues are sought
_EXACT = 1e-11  # of their spacing, in the location of a locked orbit


class ForcedDiagrams(WithoutHopfPoints):
    def stability(self, family: Family, row: Row) -> Stability:
        raise TypeError("Forced equations have no equilibrium to ask about.")

    def higher_coefficients(self, family: Family, kind: str, point: Floats) -> dict[str, float]:
        return {}

    def cycle_branches(self, family: Family, equilibria: Equilibria) -> CycleBranches:
        found = _branches(family, _SAMPLES)
        return CycleBranches(found.lines(), found.points())

    def global_curves(self, family: Family, lines: list[Line], local: LocalCurves) -> GlobalCurves:
        found = MapCurves(family)
        for line in family.ledger.while_in_time(every_other(lines)):
            for event in family.ledger.while_in_time(_branches(line.family, _SAMPLES_OF_LINE).events):
                found.add_through(line, event)
        return GlobalCurves(found.curves, [])


def _branches(family: Family, samples: int) -> MapBranches:
    found, domain = MapBranches(family), family.domain
    if len(domain.angles) == domain.dimension == 1:
        seeds = list(_lockings(family))
    else:
        seeds = []
        for value in family.ledger.while_in_time(spread(family.low[0], family.high[0], samples).tolist()):
            search = MapSearch(PeriodMap(family.at([value])), family.ledger_at([value]), is_thorough=False)
            seeds += [(orbit, value) for orbit in search.run().periodic if orbit.chart.order <= HIGHEST_ORDER]
    for orbit, value in family.ledger.while_in_time(sorted(seeds, key=lambda seed: seed[0].chart.order)):
        found.add_through(orbit, value)
    return found


def _lockings(family: Family) -> Iterator[tuple[Periodic, float]]:
    """On a circle a tongue can be very narrow. But one point's lead passes a whole turn somewhere in each."""
    period_map, period = PeriodMap(family.system), family.domain.periods[0]
    start = np.array([family.domain.in_frame(0.53, 0.5)])

    def turns(value: float, order: int, tolerance: float) -> Floats:
        period_map.set(family.free, [value])
        return (
            period_map.images(start, Chart(order), tolerance, tangents=False).points[0, :, 0] - start[0, 0]
        ) / period

    values = spread(family.low[0], family.high[0], _SAMPLES_OF_CIRCLE).tolist()
    for (low, before), (high, after) in pairwise((value, turns(value, HIGHEST_ORDER, LOOSE)) for value in values):
        orders: list[int] = (np.flatnonzero(np.abs(np.floor(after) - np.floor(before)) > 0) + 1).tolist()
        for order in family.ledger.while_in_time(orders):
            whole = int(np.floor(max(before[order - 1], after[order - 1])))
            if np.gcd(whole, order) == 1:
                value = _root(lambda value: turns(value, order, TIGHT)[-1] - whole, low, high)  # noqa: B023
                if value is None:
                    continue
                orbit = periodic_at(period_map, start[0], Chart(order))
                if orbit and not is_in_family(period_map, orbit):
                    yield orbit, value
    for value in values[:: _SAMPLES_OF_CIRCLE - 1]:  # a tongue may be wider than the range
        search = MapSearch(PeriodMap(family.at([value])), family.ledger_at([value]), is_thorough=False)
        yield from ((orbit, value) for orbit in search.run().periodic if orbit.chart.order <= HIGHEST_ORDER)


def _root(function: Callable[[float], float], low: float, high: float) -> float | None:
    """It leaves the function evaluated there."""
    try:
        root = brentq(function, low, high, xtol=_EXACT * (high - low))
    except ValueError:  # the loose samples had the sign wrong, so a neighbour has it
        return None
    function(root)
    return root
