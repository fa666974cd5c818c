"""What a diagram asks of a field that jumps, or has resets.

Its equilibria are followed piece by piece, with the smooth kind's theory. So are the cycles of a smooth field, if no
reset comes near them. All other cycles are followed as fixed points.
"""

from collections.abc import Iterable
from dataclasses import replace
from itertools import product
from typing import Any

import numpy as np

from dynamics.flow.tape import bind, values_over
from dynamics.kinds.kind import CycleBranches, DiagramKind, GlobalCurves
from dynamics.kinds.switching.cycle_branches import CycleSearch
from dynamics.kinds.switching.grazing import joined_at_ends
from dynamics.kinds.switching.portrait_kind import SwitchingPortraits
from dynamics.methods.continuation.copies import lies_on
from dynamics.methods.continuation.cycle_lines import CyclePoint
from dynamics.methods.continuation.family import Family
from dynamics.methods.local.curves import LocalCurves
from dynamics.methods.local.equilibrium_branches import Equilibria
from dynamics.methods.local.scan_lines import Line, every_other
from dynamics.methods.maps.curves import MapCurves
from dynamics.model.expression import X, Y
from dynamics.results.diagrams import CURVE_ACCURACY
from dynamics.results.doubts import Trouble

_SAMPLES = 6  # along the range, whose cycles start branches
_SAMPLES_OF_LINE = 3  # likewise, along a line across a plane
_SHARES_OF_BOX = tuple(product((0.0, 0.5, 1.0), repeat=2))
_ENDS_OF_CYCLES = ("HL", "HET", "SN", "BE")  # kinds of curve


class SwitchingDiagrams:
    def __init__(self, smooth: DiagramKind, portraits: SwitchingPortraits) -> None:
        self._smooth, self._portraits = smooth, portraits

    def __getattr__(self, name: str) -> Any:
        """The local theory is that of each smooth piece."""
        return getattr(self._smooth, name)

    def cycle_branches(self, family: Family, equilibria: Equilibria) -> CycleBranches:
        if family.domain.dimension == 1 and not family.system.resets:
            return self._smooth.cycle_branches(family, equilibria)
        smooth = self._untouched_cycles(family, equilibria)
        search = CycleSearch(family, equilibria, self._portraits, only_resets=smooth is not None)
        smooth = smooth or CycleBranches([], [])
        search.run(_SAMPLES, smooth.points)
        return replace(smooth, lines=smooth.lines + search.found.lines(), points=smooth.points + search.points())

    def global_curves(self, family: Family, lines: list[Line], local: LocalCurves) -> GlobalCurves:
        if family.domain.dimension == 1 and not family.system.resets:
            return self._smooth.global_curves(family, lines, local)
        is_smooth = all(self._untouched_cycles(_in_draft(one.family), one.equilibria) for one in every_other(lines))
        curves, points = self._smooth.global_curves(family, lines, local) if is_smooth else ([], [])
        found = MapCurves(family)
        for line in family.ledger.while_in_time(every_other(lines)):
            search = CycleSearch(line.family, line.equilibria, self._portraits, only_resets=is_smooth)
            search.run(_SAMPLES_OF_LINE, [])
            for event in search.found.events:
                found.add_through(line, event)
            for graze in search.grazes:
                found.add_from(line, graze.problem_in(family), line.in_plane(graze.unknowns))
            for loop in search.loops:
                line.family.report(Trouble.LOOP_NOT_FOLLOWED, loop.p)
        ends = [curve for curve in (*local.curves, *curves) if curve.kind in _ENDS_OF_CYCLES]
        family.ledger.settle(
            [Trouble.BRANCH_LOST, Trouble.LOOP_NOT_FOLLOWED],
            lambda one: lies_on(ends, np.array(one.parameters), family.span, CURVE_ACCURACY),
        )
        return GlobalCurves(curves + joined_at_ends(family, found.curves), points)

    def _untouched_cycles(self, family: Family, equilibria: Equilibria) -> CycleBranches | None:
        """Those of the field alone, if it is smooth and every one keeps clear of the resets."""
        if family.system.jumps:
            return None
        draft = _in_draft(family)
        found = self._smooth.cycle_branches(draft, equilibria)
        if not all(_keep_clear(family, line) for line in found.lines):
            return None
        family.ledger.adopt(draft.ledger.concerns)
        return found


def _in_draft(family: Family) -> Family:
    return replace(family, ledger=family.ledger.draft())


def _keep_clear(family: Family, cycles: Iterable[CyclePoint]) -> bool:
    """Whether each reset's condition has one sign all over the box round each cycle, and is false if it is a wall."""
    resets = family.system.resets
    left, right, bottom, top, parameter = np.array([cycle.features for cycle in cycles]).T
    tape = bind(tuple(reset.condition for reset in resets), (X, Y, *family.free), family.values)
    places = (np.array([left + a * (right - left), bottom + b * (top - bottom), parameter]) for a, b in _SHARES_OF_BOX)
    is_true = np.array([values_over(tape, place) > 0 for place in places])
    may_be_true = np.array([[not reset.is_wall] for reset in resets])
    return bool((~is_true.any(axis=0) | (is_true.all(axis=0) & may_be_true)).all())
