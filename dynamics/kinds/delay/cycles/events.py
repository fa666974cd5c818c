"""Where a multiplier crosses the unit circle on a branch of cycles."""

import contextlib
import math
from collections.abc import Iterator
from dataclasses import replace
from itertools import pairwise
from typing import NamedTuple

from scipy.optimize import brentq

from dynamics.kinds.delay.cycles.floquet import TRUSTED, multipliers_of
from dynamics.kinds.delay.cycles.leg import DelayLeg
from dynamics.kinds.delay.cycles.profile import FINE, ROUGH
from dynamics.methods.continuation.arc import Arc
from dynamics.methods.cycles.branch_finder import CycleEvent
from dynamics.methods.cycles.cycle_lines import CyclePoint
from dynamics.methods.cycles.multipliers import UNKNOWN, Multipliers
from dynamics.results.doubts import Trouble

_SHARE_TOLERANCE = 1e-7  # of a step, in the location of an event
_ROUGH_SHARE_TOLERANCE = 0.02  # likewise, on a rough branch
_GOOD_ENOUGH = TRUSTED / 3
_OVERLAP = 0.1  # of a step: on a finer mesh a crossing at its end may lie just outside it
_ON_CIRCLE = 0.05  # of the critical multiplier's logarithm
_FLAT = 1e-7  # of its length: so thin a cycle lies in an axis
_UNSIGNED = 1e-7  # the logarithm of a multiplier that is 1 within the mesh's error


class Crossing(NamedTuple):
    """Of the unit circle, on an arc."""

    step: int
    share: float  # of that step
    event: CycleEvent[DelayLeg]

    @property
    def place(self) -> float:
        """Counted in steps."""
        return self.step + self.share


def leaves_axis(event: CycleEvent[DelayLeg]) -> bool:
    """Whether this cycle lies in an axis, and others cross it there, as when a second species invades."""
    sides = event.cycle.extent.size / event.solved.family.domain.scales
    return event.kind == "BPC" and bool(sides.min() < _FLAT * sides.max())


class _OffBranchError(Exception):
    pass


def multipliers_at(arc: Arc, row: int) -> Multipliers:
    """Beside a saddle they need a finer mesh than the cycle does."""
    found = multipliers_of(arc.problem, arc.points[row])
    finer = DelayLeg.on(arc, arc.points[row], arc.tangents[row]).refined() if found.error > _GOOD_ENOUGH else None
    return multipliers_of(finer.problem, finer.unknowns) if finer else found


def birth_within(arc: Arc, step: int) -> float | None:
    """The share of a step at which a doubled cycle passes through its parent, and its two halves swap."""
    if arc.tangents[step, -1] * arc.tangents[step + 1, -1] >= 0:
        return None
    before, after = (arc.problem.profile_of(point).unevenness for point in arc.points[step : step + 2])
    return float(before @ before / (before @ (before - after))) if before @ after < 0 else None


def crossings_on(arc: Arc, multipliers: list[Multipliers]) -> Iterator[Crossing]:
    """`multipliers` are those of the arc's rows."""
    for step, (before, after) in enumerate(pairwise(multipliers)):
        if max(before.error, after.error) > TRUSTED or birth_within(arc, step) is not None:
            continue
        rank, last = sorted((before.unstable, after.unstable))
        while rank < last:
            crossing = None
            if max(abs(one.exponents[rank]) for one in (before, after)) > _UNSIGNED:
                try:
                    crossing = _located(arc, step, rank)
                except (_OffBranchError, ValueError):  # the second is brentq's
                    arc.problem.family.report(Trouble.POINT_NOT_LOCATED, arc.points[step], "LPC or PD")
            if crossing:
                yield crossing
            rank += 2 if crossing and crossing.event.kind == "TR" else 1


def _located(arc: Arc, step: int, rank: int) -> Crossing | None:
    """Where the multiplier of this rank has modulus 1. None if the crossing was an error of the mesh."""
    is_rough, chord = arc.problem.family.is_rough, arc.points[step + 1] - arc.points[step]
    fine_mesh = None if is_rough else DelayLeg.on(arc, arc.guess_between(step, 0.5), chord).mesh_for(FINE)
    solved: dict[float, tuple[DelayLeg, Multipliers]] = {}

    def log_modulus(share: float) -> float:
        if share not in solved:
            inside = min(max(share, 0.0), 1.0)
            guess = DelayLeg.on(arc, arc.guess_between(step, inside) + (share - inside) * chord, chord)
            cycle = (guess.on_mesh_for(FINE, fine_mesh) if fine_mesh else guess).solved()
            multipliers = UNKNOWN if cycle is None else multipliers_of(cycle.problem, cycle.unknowns)
            if cycle is None or multipliers is UNKNOWN:  # a long delay's history may be too large on the finer mesh
                raise _OffBranchError
            solved[share] = cycle, multipliers
        return float(solved[share][1].exponents[rank])

    bracket = next(
        (ends for ends in ((0.0, 1.0), (-_OVERLAP, 1 + _OVERLAP)) if math.prod(map(log_modulus, ends)) < 0), None
    )
    if bracket is None:
        return None
    # At a branch point the corrector is singular, and fails once it is as good as there.
    with contextlib.suppress(_OffBranchError):
        brentq(log_modulus, *bracket, xtol=_ROUGH_SHARE_TOLERANCE if is_rough else _SHARE_TOLERANCE)
    share = min(solved, key=lambda share: abs(log_modulus(share)))
    cycle, multipliers = solved[share]
    if not is_rough and abs(log_modulus(share)) > _ON_CIRCLE:
        raise _OffBranchError
    kind = multipliers.bifurcation(rank, branches_cross=arc.orientations[step] != arc.orientations[step + 1])
    return Crossing(step, min(max(share, 0.0), 1.0), _event(kind, replace(cycle, tolerance=ROUGH)))


def _event(kind: str, leg: DelayLeg) -> CycleEvent[DelayLeg]:
    """It is marked at the cycle's largest x."""
    profile = leg.profile
    mark = profile.extent.right, float(profile.states[profile.states[:, 0].argmax(), 1])
    cycle = CyclePoint(profile.extent, float(leg.parameters[0]), 0.0, profile.period)
    return CycleEvent(kind, cycle, mark, leg, profile.turns)
