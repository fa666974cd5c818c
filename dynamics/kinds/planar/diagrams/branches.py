"""Everything along one parameter that needs orbits."""

from itertools import pairwise

from dynamics.kinds.kind import CycleBranches
from dynamics.kinds.planar.diagrams.cycle_finder import CycleFinder, cycles_of
from dynamics.methods.continuation.family import Family, spread
from dynamics.methods.local.branches import Equilibria
from dynamics.results.diagrams import special_point

_PORTRAITS, _GAP_SAMPLES = 7, 41
_NARROWEST = 1e-5  # of the range: between events that are closer, no portrait is taken


def all_cycle_branches(family: Family, equilibria: Equilibria) -> CycleBranches:
    finder, (low,), (high,) = CycleFinder(family, equilibria), family.low, family.high
    finder.from_hopf_points()
    # Whole portraits show the cycles that no Hopf point in the range gives rise to.
    events = sorted(event.point[-1] for event in equilibria.events)
    between = [(a + b) / 2 for a, b in pairwise([low, *events, high]) if b - a > _NARROWEST * (high - low)]
    for value in [*spread(low, high, _PORTRAITS).tolist(), *between]:
        if not family.ledger.out_of_time():
            finder.from_cycles(cycles_of(family.at([value]), family.ledger_at([value])), value)
    finder.from_connections(_GAP_SAMPLES)
    finder.report_what_is_left()
    loops = [special_point(loop.kind, loop.point[-1:], loop.point) for loop in finder.connections]
    return CycleBranches(finder.lines, loops + [fold.special_point for fold in finder.folds], finder.snics)
