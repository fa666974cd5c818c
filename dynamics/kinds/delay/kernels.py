"""The shortest way to call every kernel of a delay diagram, which itself would take seconds."""

import numpy as np

from dynamics.kinds.delay.cycles.leg import DelayLeg
from dynamics.kinds.delay.cycles.profile import Profile
from dynamics.kinds.delay.loop_problem import DelayedLoop
from dynamics.kinds.delay.theory import spectra_at
from dynamics.methods.continuation.engine import follow, is_rounding
from dynamics.methods.continuation.family import Family
from dynamics.methods.local.defining import equilibrium_system

_OFF_CURVE = 1e-3  # so that the corrector has work to do
_POINTS = 6  # enough for the engine to look whether the curve has closed


def load_diagram_kernels(family: Family) -> None:
    """For a family of one parameter, with an equilibrium at the origin.

    A delay loop runs the engine as plain Python, which calls the engine's own kernels one by one.
    """
    origin, loop = np.array([0.0, 0.0, family.low[0]]), DelayedLoop(family.with_dummy(), np.ones(2), 1.0)
    problem, rules = equilibrium_system(family, family.system.rates), family.algebraic_rules()
    follow(problem, origin + _OFF_CURVE, origin, rules._replace(points=_POINTS))
    unknowns = np.append(origin, 0.0)
    loop.differentiate(unknowns, loop.evaluate(unknowns))
    spectra_at(family, origin[None])
    is_rounding(1.0, origin, rules)
    cycle = Profile.of_mode(np.zeros(2), np.full(2, _OFF_CURVE + 0j), 1.0, family.at(origin))
    doubling = DelayLeg.growing(family.with_dummy(), cycle, unknowns[-2:], multiplier=-1.0)
    doubling.problem.differentiate(doubling.unknowns, doubling.problem.evaluate(doubling.unknowns))
