"""What a diagram asks of a field that jumps, or has resets.

Its equilibria are followed piece by piece, with the smooth kind's theory. So are the cycles that meet no jump and
no reset. All other cycles are followed as fixed points.
"""

from dataclasses import replace
from typing import Any

import numpy as np

from dynamics.kinds.kind import CycleBranches, DiagramKind, GlobalCurves
from dynamics.kinds.switching.cycle_branches import CycleSearch
from dynamics.kinds.switching.grazing import joined_at_ends
from dynamics.kinds.switching.portrait_kind import SwitchingPortraits
from dynamics.kinds.switching.untouched import cycles_within_pieces, untouched_cycles
from dynamics.methods.continuation.copies import lies_on
from dynamics.methods.continuation.family import Family
from dynamics.methods.local.curves import LocalCurves
from dynamics.methods.local.equilibrium_branches import Equilibria
from dynamics.methods.local.scan_lines import ScanLine, every_other
from dynamics.methods.maps.curves import CurveStart, curves_through
from dynamics.results.diagrams import CURVE_ACCURACY
from dynamics.results.doubts import Trouble

_SAMPLES = 6  # along the range, whose cycles start branches
_SAMPLES_OF_LINE = 3  # likewise, along a line across a plane


class SwitchingDiagrams:
    def __init__(self, smooth: DiagramKind, portraits: SwitchingPortraits) -> None:
        self._smooth, self._portraits = smooth, portraits

    def __getattr__(self, name: str) -> Any:
        """The local theory is that of each smooth piece."""
        return getattr(self._smooth, name)

    def cycle_branches(self, family: Family, equilibria: Equilibria) -> CycleBranches:
        if family.domain.dimension == 1 and not family.system.resets:
            return self._smooth.cycle_branches(family, equilibria)
        if family.system.jumps:
            smooth, is_all = cycles_within_pieces(self._smooth, family, equilibria), False
        else:
            smooth, is_all = untouched_cycles(self._smooth, family, equilibria)
        search = CycleSearch(family, equilibria, self._portraits, smooth, only_resets=is_all)
        search.run(_SAMPLES)
        return smooth.joined(CycleBranches(search.finder.lines, search.points(), search.ends.snics))

    def global_curves(self, family: Family, lines: list[ScanLine], local: LocalCurves) -> GlobalCurves:
        if family.domain.dimension == 1 and not family.system.resets:
            return self._smooth.global_curves(family, lines, local)
        is_smooth = not family.system.jumps and all(map(self._has_only_untouched_cycles, every_other(lines)))
        curves, points = self._smooth.global_curves(family, lines, local) if is_smooth else ([], [])
        starts = (start for line in every_other(lines) for start in self._starts_on(family, line, is_smooth))
        own = joined_at_ends(family, curves_through(family, starts))
        loops = [curve for curve in curves if curve.kind in ("HL", "HET")]
        family.ledger.settle(
            [Trouble.LOOP_NOT_FOLLOWED],
            lambda one: lies_on(loops, np.array(one.parameters), family.span, CURVE_ACCURACY),
        )
        return GlobalCurves(curves + own, points)

    def _has_only_untouched_cycles(self, line: ScanLine) -> bool:
        draft = replace(line.family, ledger=line.family.ledger.draft())
        return untouched_cycles(self._smooth, draft, line.equilibria)[1]

    def _starts_on(self, plane: Family, line: ScanLine, only_resets: bool) -> list[CurveStart]:
        search = CycleSearch(
            line.family, line.equilibria, self._portraits, CycleBranches([], []), only_resets=only_resets
        )
        search.run(_SAMPLES_OF_LINE)
        for loop in search.ends.loops:
            line.family.report(Trouble.LOOP_NOT_FOLLOWED, loop.p)
        starts = [CurveStart.of_event(plane, line, event) for event in search.finder.events]
        return starts + [CurveStart(line, graze.problem_in(plane), graze.unknowns) for graze in search.grazes]
