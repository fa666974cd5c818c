"""What a diagram asks of a single equation. It has no Hopf point, and its only cycles go round a circle."""

import math
from itertools import pairwise

import numpy as np

from dynamics.arrays import Floats
from dynamics.flow.outline import extent_of
from dynamics.kinds.kind import CycleBranches, GlobalCurves
from dynamics.kinds.line.phase_line import rate_at
from dynamics.kinds.line.rotation import rotation_of
from dynamics.methods.continuation.arc import Row
from dynamics.methods.continuation.family import Family
from dynamics.methods.continuation.problem import NOISE
from dynamics.methods.cycles.cycle_lines import CyclePoint
from dynamics.methods.equilibria.search import find_meetings
from dynamics.methods.local.curves import LocalCurves
from dynamics.methods.local.defining import DETERMINANT
from dynamics.methods.local.equilibrium_branches import Equilibria
from dynamics.methods.local.folds import cubic_coefficient, fold_at
from dynamics.methods.local.scan_lines import ScanLine
from dynamics.methods.local.snic_curves import snic_curves
from dynamics.methods.local.theory import WithoutHopfPoints
from dynamics.results.diagrams import Stability

_ROUND_CIRCLE = np.linspace(0, 1, 2000)
_ROUNDING = 1e-9  # of the largest rate on the circle
_NARROWEST = 1e-7  # of the range, for a branch of rotations
# Along one, closer toward its ends, where the period may grow without bound
_SHARES = (1 - np.cos(np.linspace(0.01, math.pi - 0.01, 49))) / 2


class LineDiagrams(WithoutHopfPoints):
    def stability(self, family: Family, row: Row) -> Stability:
        """The idle variable decays, so the determinant has the sign opposite to the slope's."""
        determinant = row.monitors[DETERMINANT]
        return "stable" if determinant > NOISE else "unstable" if determinant < -NOISE else "neutral"

    def stability_on_jump(self, determinant: float, *, jump_attracts: bool) -> Stability:
        """A jump is a point, so there is no sliding along it."""
        return "stable" if jump_attracts else "unstable"

    def higher_coefficients(self, family: Family, kind: str, point: Floats) -> dict[str, float]:
        fold = fold_at(family, point)
        return {} if fold is None else {"c": cubic_coefficient(family, point, fold)}

    def cycle_branches(self, family: Family, equilibria: Equilibria) -> CycleBranches:
        if not family.domain.angles:
            return CycleBranches([], [])
        ends = sorted([*family.low, *family.high, *(event.point[-1] for event in equilibria.events)])
        stretches = (one for one in pairwise(ends) if one[1] - one[0] > _NARROWEST * family.span[0])
        lines = [line for low, high in stretches for line in _rotations(family, low, high)]
        return CycleBranches(lines, [], [point for point in equilibria.points_of("SN") if _is_snic(family, point)])

    def global_curves(self, family: Family, lines: list[ScanLine], local: LocalCurves) -> GlobalCurves:
        return GlobalCurves(snic_curves(family, local, _is_snic) if family.domain.angles else [], [])


def _is_snic(family: Family, fold: Floats) -> bool:
    """It is, if the rate keeps one sign all round."""
    rates = rate_at(family.at(fold), fold[0] + family.domain.periods[0] * _ROUND_CIRCLE)
    return bool(min(rates.max(), -rates.min()) < _ROUNDING * np.abs(rates).max())


def _rotations(family: Family, low: float, high: float) -> list[list[CyclePoint]]:
    """Between two neighbouring bifurcations. A rate can change its sign as a whole, which parts two branches."""
    middle = low + (high - low) * _SHARES[len(_SHARES) // 3]
    meetings = find_meetings(family.at([middle]), family.ledger_at([middle]))
    if meetings.equilibria or meetings.singular:
        return []
    values, lines = low + (high - low) * _SHARES, dict[tuple[int, int], list[CyclePoint]]()
    values[[0, -1]] = np.where(np.isin([low, high], [*family.low, *family.high]), [low, high], values[[0, -1]])
    for value in family.ledger.while_in_time(values.tolist()):
        at_end = value in (low, high)  # a fold may lie just there
        if cycle := rotation_of(family.at([value]), family.ledger.draft() if at_end else family.ledger_at([value])):
            point = CyclePoint(extent_of(cycle.x, cycle.y), value, cycle.log_multiplier, cycle.period, cycle.winding)
            lines.setdefault(cycle.winding, []).append(point)
    return list(lines.values())
