"""What a diagram asks of a delay equation, and all in it that needs orbits."""

from itertools import product

import numpy as np

from dynamics.kinds.delay.closed_orbits import closed_orbits
from dynamics.kinds.delay.cycles.curves import MULTIPLIERS, CriticalCurves
from dynamics.kinds.delay.cycles.events import leaves_axis
from dynamics.kinds.delay.cycles.profile import Profile
from dynamics.kinds.delay.cycles.starts import profile_of
from dynamics.kinds.delay.cycles.tracer import DelayTracer
from dynamics.kinds.delay.homoclinic import FoundLoop, find_loops, loop_curves
from dynamics.kinds.delay.theory import DelayTheory
from dynamics.kinds.kind import CycleBranches, GlobalCurves
from dynamics.methods.continuation.family import Family, spread
from dynamics.methods.cycles.branch_finder import BranchFinder, values_for_portraits
from dynamics.methods.equilibria.search import find_meetings
from dynamics.methods.local.curves import LocalCurves
from dynamics.methods.local.equilibrium_branches import Equilibria
from dynamics.methods.local.scan_lines import GAP_SAMPLES, LINES, ScanLine, every_other
from dynamics.model.structure import has_jumps
from dynamics.results.diagrams import SpecialPoint, Unfolding, special_point
from dynamics.results.doubts import Trouble

_PORTRAITS = 4  # along the range, whose cycles start branches
_GAP_SAMPLES = 41  # along the range, in the scan for loops
_BESIDE_INVASION = 0.01  # of the range
_DIGITS = 6  # to which two loops agree if they are one event
_NARROWEST = 1e-3  # of the range: between events that are closer, no portrait is taken


def all_cycle_branches(family: Family, equilibria: Equilibria) -> CycleBranches:
    (low,), (high,) = family.low, family.high
    tracer = DelayTracer(family, equilibria, list(map(_loop_point, find_loops(family, equilibria, _GAP_SAMPLES))))
    finder = BranchFinder(tracer)
    finder.add_from_hopf_points()
    # Whole portraits show the cycles that no Hopf point in the range gives rise to.
    for value in values_for_portraits(equilibria, _PORTRAITS, _NARROWEST):
        finder.add_through(tracer.seeds(_cycles_at(family, value), value))
    for event, side in product(list(filter(leaves_axis, finder.events)), (-1, 1)):
        value = float(np.clip(event.parameter + side * _BESIDE_INVASION * (high - low), low, high))
        finder.add_through(tracer.seeds(_cycles_at(family, value), value))
    finder.report_unreached_hopf_points()
    # The two loops of a figure-eight are one event.
    loops = {tuple(np.round([*loop.p / family.span, loop.x, loop.y], _DIGITS)): loop for loop in tracer.loops}
    return CycleBranches(finder.lines, [*loops.values(), *finder.points()], tracer.snics)


def all_global_curves(family: Family, lines: list[ScanLine], local: LocalCurves) -> GlobalCurves:
    """Of cycles with one turn: the curves on which those with more double again lie too close together to draw."""
    searched = [(line, list(find_loops(line.family, line.equilibria, GAP_SAMPLES))) for line in every_other(lines)]
    loops = loop_curves(family, searched, local.points_of("BT"))
    sets = {kind: CriticalCurves(family, kind, local.points_of("GH"), loops) for kind in MULTIPLIERS}
    sets["LPC"].add_from_gh_points()
    sightings: dict[tuple[float, ...], list[Profile]] = {}  # where the lines cross
    for line, own_loops in searched:
        tracer = DelayTracer(line.family, line.equilibria, list(map(_loop_point, own_loops)))
        finder = BranchFinder(tracer)
        finder.add_from_hopf_points()
        for value in spread(line.family.low[0], line.family.high[0], LINES)[::2].tolist():
            place = tuple(line.family.in_diagram([value]).tolist())
            if place not in sightings:
                sightings[place] = _cycles_at(line.family, value, of_one_turn=True)
            finder.add_through(tracer.seeds(sightings[place], value))
        finder.report_unreached_hopf_points()
        for event in (event for event in finder.events if event.kind in sets):
            sets[event.kind].add_from(line, event)
    return GlobalCurves([*loops, *(curve for one in sets.values() for curve in one.curves)], [])


def _cycles_at(family: Family, value: float, *, of_one_turn: bool = False) -> list[Profile]:
    system, ledger = family.at([value]), family.ledger_at([value])
    if ledger.out_of_time():
        return []
    found = closed_orbits(system, find_meetings(system, ledger), ledger, of_one_turn=of_one_turn)
    return [profile_of(cycle, system) for cycle in found.cycles]


def _loop_point(loop: FoundLoop) -> SpecialPoint:
    return special_point("HL", loop.point[-1:], loop.point)


class DelayDiagrams(DelayTheory):
    follows_borders = False

    def check(self, family: Family) -> None:
        super().check(family)
        if has_jumps(family.system.rates):
            family.ledger.report(Trouble.BORDERS)

    def cycle_branches(self, family: Family, equilibria: Equilibria) -> CycleBranches:
        return all_cycle_branches(family, equilibria)

    def global_curves(self, family: Family, lines: list[ScanLine], local: LocalCurves) -> GlobalCurves:
        return all_global_curves(family, lines, local)

    def bt_series(self, family: Family, unfolding: Unfolding, order: int) -> None:
        return None
