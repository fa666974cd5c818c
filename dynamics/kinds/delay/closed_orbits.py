"""Every cycle of one portrait: those that collocation finds round the equilibria, and those that orbits reach."""

import math
from typing import NamedTuple

import numpy as np

from dynamics.flow.system import System
from dynamics.kinds.delay.attractors import Attractors
from dynamics.kinds.delay.cycles.damping import FoundCycle, cycles_round
from dynamics.kinds.delay.cycles.floquet import TRUSTED
from dynamics.kinds.delay.cycles.starts import profile_of
from dynamics.kinds.delay.delayed import Delayed
from dynamics.kinds.delay.periodic import Periodic
from dynamics.methods.equilibria.search import Meetings
from dynamics.results.doubts import Trouble
from dynamics.results.ledger import Ledger

_AT_FOLD = 0.02  # a multiplier's distance from 1


class ClosedOrbits(NamedTuple):
    attractors: Attractors
    cycles: list[Periodic]  # stable or not


def closed_orbits(system: System, meetings: Meetings, ledger: Ledger, *, of_one_turn: bool = False) -> ClosedOrbits:
    delayed = Delayed(system)
    attractors = Attractors(delayed, meetings, ledger)
    unstable: list[Periodic] = []
    undecided: list[Periodic] = []
    for found in cycles_round(delayed, attractors.sites, ledger):
        cycle = _with_history(found, delayed.tau)
        if found.multipliers.error > TRUSTED:
            undecided.append(cycle)
        elif cycle.attracts or cycle.semistable:
            attractors.add_cycle(cycle)
        else:
            unstable.append(cycle)
    attractors.follow_starts(attractors.cycles + unstable if of_one_turn else ())
    for cycle in undecided:
        if not any(map(cycle.same_as, attractors.cycles)):
            ledger.report(Trouble.UNDECIDED_CYCLE, period=cycle.period)
    cycles = attractors.cycles + unstable
    return ClosedOrbits(
        attractors, [cycle for cycle in cycles if not of_one_turn or profile_of(cycle, system).turns == 1]
    )


def _with_history(found: FoundCycle, tau: float) -> Periodic:
    turn, period = found.profile.in_states().steps, found.profile.period
    earlier = math.ceil(tau / period)
    steps = np.tile(turn, earlier + 1)
    steps["start"] += period * np.repeat(np.arange(-earlier, 1), len(turn))
    # At a fold one multiplier is 1. If a larger one leads, the cycle is plainly unstable.
    leading = complex(found.multipliers.values[0])
    is_semistable = found.semistable and abs(leading - 1) < _AT_FOLD
    return Periodic(period, 1 if is_semistable else leading, steps, is_semistable)
