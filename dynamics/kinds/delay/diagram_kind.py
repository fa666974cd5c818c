"""What a diagram asks of a delay equation."""

from dynamics.kinds.delay.cycle_branches import attracting_branches
from dynamics.kinds.delay.homoclinic import find_loops, loop_curves
from dynamics.kinds.delay.theory import DelayTheory
from dynamics.kinds.kind import CycleBranches, GlobalCurves
from dynamics.methods.continuation.family import Family
from dynamics.methods.local.branches import Equilibria
from dynamics.methods.local.curves import LocalCurves
from dynamics.methods.local.scan_lines import Line
from dynamics.results.diagrams import Unfolding, special_point

_GAP_SAMPLES = 41


class DelayDiagrams(DelayTheory):
    def cycle_branches(self, family: Family, equilibria: Equilibria) -> CycleBranches:
        lines, loops = attracting_branches(family, equilibria), find_loops(family, equilibria, _GAP_SAMPLES)
        return CycleBranches(lines, [special_point("HL", loop.point[-1:], loop.point) for loop in loops])

    def global_curves(self, family: Family, lines: list[Line], local: LocalCurves) -> GlobalCurves:
        return GlobalCurves(loop_curves(family, lines, local.points_of("BT")), [])

    def bt_series(self, family: Family, unfolding: Unfolding, order: int) -> None:
        return None
