"""What a diagram asks of an ordinary planar equation."""

from dynamics.kinds.kind import CycleBranches, GlobalCurves
from dynamics.kinds.planar.diagrams.cycle_branches import all_cycle_branches
from dynamics.kinds.planar.diagrams.plane import all_global_curves
from dynamics.kinds.planar.polar_origin import check_origin
from dynamics.kinds.planar.theory import PlanarTheory
from dynamics.methods.continuation.family import Family
from dynamics.methods.local.bt_series import bt_series
from dynamics.methods.local.curves import LocalCurves
from dynamics.methods.local.equilibrium_branches import Equilibria
from dynamics.methods.local.scan_lines import ScanLine
from dynamics.model.structure import has_jumps
from dynamics.results.diagrams import BTSeries, Unfolding
from dynamics.results.doubts import Trouble


class PlanarDiagrams(PlanarTheory):
    def check(self, family: Family) -> None:
        super().check(family)
        if family.domain.is_polar and has_jumps(family.system.rates):
            family.ledger.report(Trouble.BORDERS)

    def cycle_branches(self, family: Family, equilibria: Equilibria) -> CycleBranches:
        check_origin(family)
        return all_cycle_branches(family, equilibria)

    def global_curves(self, family: Family, lines: list[ScanLine], local: LocalCurves) -> GlobalCurves:
        check_origin(family)
        return all_global_curves(family, lines, local)

    def bt_series(self, family: Family, unfolding: Unfolding, order: int) -> BTSeries | None:
        series = bt_series(family, unfolding, order)
        if series is None:
            family.ledger.report(Trouble.NO_SERIES)
        return series
