"""What a delay equation's portrait shows: the present state, or with one variable its present and delayed values."""

from dataclasses import replace

import numpy as np

from dynamics.flow.steps import Steps
from dynamics.flow.system import System
from dynamics.kinds.delay.delayed import Delayed
from dynamics.kinds.delay.past import NODES, TO_COEFFICIENTS, states_at
from dynamics.methods.drawing.background import Background, draw_background
from dynamics.methods.drawing.nullclines import find_nullclines
from dynamics.model.expression import X_DELAYED, ZERO, Y
from dynamics.model.model import Box
from dynamics.model.special_values import substituted
from dynamics.results.ledger import Ledger
from dynamics.results.portrait import DirectionField, Path

_SAME_TIME = 1e-9  # of the delay


def projected(delayed: Delayed, steps: Steps, shown: Steps) -> Steps:
    """Of some of an orbit's steps. With one variable, those whose past is not among the steps are left out."""
    if delayed.system.domain.dimension > 1 or not len(shown):
        return shown
    has_past = shown["start"] >= steps["start"][0] + (1 - _SAME_TIME) * delayed.tau
    shown = shown[has_past] if has_past.any() else shown[-1:].copy()
    times = shown["start"][:, None] + shown["length"][:, None] * NODES - delayed.tau
    past = states_at(steps, times.ravel())[0].reshape(times.shape)
    shown["y"] = (past - past[:, :1]) @ TO_COEFFICIENTS.T
    shown["y"][:, 0] = past[:, 0]
    return shown


def background_of(system: System, view: Box, may_have_curve: bool, ledger: Ledger) -> Background:
    """With one variable there is no field to draw, but its nullcline is exact: orbits turn where they cross it."""
    if system.domain.dimension > 1:
        background = draw_background(system, view, may_have_curve, ledger)
        curves = (replace(one, attraction=np.full_like(one.x, np.nan)) for one in background.equilibrium_curves)
        return background._replace(equilibrium_curves=tuple(curves))
    rate, _ = substituted(system.equations, ((X_DELAYED, Y),))
    plane = System((rate, ZERO), system.values, replace(system.domain, lowest=system.domain.lowest[:1] * 2))
    nothing = np.empty(0)
    directions = DirectionField(nothing, nothing, nothing, nothing)
    return Background(tuple(find_nullclines(plane, view, ledger)), (), directions, Path(nothing, nothing))
