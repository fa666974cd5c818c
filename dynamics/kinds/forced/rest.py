"""Curves on which a forced field vanishes at all times, as I = 0 does in a seasonal epidemic with no births."""

from dataclasses import replace

import numpy as np

from dynamics.arrays import Floats
from dynamics.flow.system import System
from dynamics.kinds.forced.strobe import StroboscopicMap
from dynamics.methods.drawing.nullclines import equilibrium_curves, find_nullclines
from dynamics.methods.maps.period_map import KEEPS_VOLUMES, LOOSE
from dynamics.model.expression import Expr
from dynamics.model.model import Box
from dynamics.model.structure import depends_on_time, shared_factors
from dynamics.results.ledger import Ledger
from dynamics.results.portrait import EquilibriumCurve

_STAYS = 1e-3  # in scales: an orbit that moves further in a period tells nothing of the point where it began


def factors_of_rest(system: System) -> list[Expr]:
    """Those of both rates in which the time does not appear."""
    return [factor for factor in shared_factors(system.vanishing) if not depends_on_time((factor,))]


def curves_of_rest(system: System, view: Box, ledger: Ledger) -> tuple[EquilibriumCurve, ...]:
    curves: list[EquilibriumCurve] = []
    for factor in factors_of_rest(system):
        alone = replace(system.smooth((factor, factor)), period=None)
        curves += equilibrium_curves(alone, view, find_nullclines(alone, view, ledger))
    return tuple(replace(one, attraction=_attraction(system, np.column_stack([one.x, one.y]))) for one in curves)


def _attraction(system: System, points: Floats) -> Floats:
    """Along the curve one multiplier is 1, so the other is the growth of areas in a period."""
    attraction, is_drawn = np.full(len(points), np.nan), np.isfinite(points).all(axis=1)
    period_map, starts = StroboscopicMap(system), np.column_stack(system.domain.clipped(*points[is_drawn].T))
    images = period_map.images(starts, 1, LOOSE)
    stays = images.is_whole & (np.abs((images.points[:, 0] - starts) / system.domain.scales).max(axis=1) < _STAYS)
    logs = images.log_volumes.reshape(-1)
    attraction[is_drawn] = np.where(stays, np.where(np.abs(logs) > KEEPS_VOLUMES, -np.sign(logs), 0.0), np.nan)
    return attraction
