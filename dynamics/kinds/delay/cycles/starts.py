"""First cycles of a branch: beside a Hopf point, beside a junction of branches, or from a simulation."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from dynamics.arrays import Floats
from dynamics.flow.system import System
from dynamics.kinds.delay.cycles.critical import Critical
from dynamics.kinds.delay.cycles.leg import DelayLeg
from dynamics.kinds.delay.cycles.profile import FEWEST_INTERVALS, ROUGH, Profile
from dynamics.kinds.delay.delayed import Delayed
from dynamics.kinds.delay.past import states_at
from dynamics.kinds.delay.periodic import Periodic
from dynamics.methods.continuation.family import Family
from dynamics.methods.cycles.branch_finder import CycleEvent

_SMALL_SIZES = 0.03 / 4.0 ** np.arange(9)  # in scales
_OFFSHOOTS = (0.02, 0.005, 0.06)  # of the cycle's swing
_BESIDE_JUNCTION = 5e-3  # of the range


def small_cycles(
    family: Family, state: Floats, omega: float, parameters: Floats, multiplier: float | None = None
) -> Iterator[DelayLeg]:
    """Ever smaller ones beside a Hopf point, heading away from it."""
    system = family.at(parameters)
    vector, _ = Delayed(system).linearised(state).eigenvectors(1j * omega, family.domain.scales)
    for size in _SMALL_SIZES:
        if start := DelayLeg.growing(
            family, Profile.of_mode(state, size * vector, omega, system), parameters, multiplier
        ).solved():
            yield start.on_mesh_for(ROUGH)


def beside_junction(junction: CycleEvent[DelayLeg]) -> list[DelayLeg | None]:
    """One doubled cycle, or a cycle on each side of a branch point. None for one that could not be solved for."""
    parent = junction.solved.on_mesh_for(junction.solved.tolerance)
    profile, is_doubling = parent.profile, junction.kind == "PD"
    change = Critical(parent.family, profile, -1.0 if is_doubling else 1.0, parent.parameters).null_change
    if is_doubling:
        mesh, swing = np.append(profile.mesh, 1 + profile.mesh[1:]) / 2, change[: profile.values.size]
        profile = Profile(mesh, np.vstack([profile.values] * 2), 2 * profile.period, profile.coordinates)
        headings = [np.concatenate([swing, -swing, [0, 0]])]
    else:
        headings = [change, -change]

    def start_along(heading: Floats) -> DelayLeg | None:
        for share in _OFFSHOOTS:
            moved = replace(profile, values=profile.values + share * heading[: profile.values.size].reshape(-1, 2))
            start = replace(parent, profile=moved, heading=heading, step=share).solved()
            if start and parent.family.apart(start.parameters, parent.parameters) < _BESIDE_JUNCTION:
                return start
        return None

    return list(map(start_along, headings))


def profile_of(cycle: Periodic, system: System) -> Profile:
    """On a mesh of its own steps."""
    starts = cycle.turn["start"] / cycle.period
    places = np.linspace(0, len(starts), max(len(starts) // 2, FEWEST_INTERVALS) + 1)
    mesh = np.interp(places, np.arange(len(starts) + 1), np.append(starts, 1.0))
    return Profile.through(lambda phases: states_at(cycle.steps, phases * cycle.period).T, mesh, cycle.period, system)
