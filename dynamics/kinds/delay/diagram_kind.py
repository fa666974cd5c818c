"""What a diagram asks of a delay equation."""

from dynamics.kinds.delay.cycle_diagrams import all_cycle_branches, all_global_curves
from dynamics.kinds.delay.theory import DelayTheory
from dynamics.kinds.kind import CycleBranches, GlobalCurves
from dynamics.methods.continuation.family import Family
from dynamics.methods.local.curves import LocalCurves
from dynamics.methods.local.equilibrium_branches import Equilibria
from dynamics.methods.local.scan_lines import Line
from dynamics.results.diagrams import Unfolding


class DelayDiagrams(DelayTheory):
    def cycle_branches(self, family: Family, equilibria: Equilibria) -> CycleBranches:
        return all_cycle_branches(family, equilibria)

    def global_curves(self, family: Family, lines: list[Line], local: LocalCurves) -> GlobalCurves:
        return all_global_curves(family, lines, local)

    def bt_series(self, family: Family, unfolding: Unfolding, order: int) -> None:
        return None
