"""The times of the user's orbits: how long they run, and where one must start to pass a chosen point later."""

import math

import numpy as np

from dynamics.entry.arguments import checked_starts
from dynamics.entry.setting import SEARCH_ALL, system_for
from dynamics.entry.user_orbits import running_time
from dynamics.flow.events import Stop
from dynamics.flow.general.motion import Itinerary
from dynamics.kinds.kind import Features
from dynamics.model.model import Box, Model, Start
from dynamics.model.values import Parameters
from dynamics.results.deadline import DEFAULT_SECONDS
from dynamics.results.ledger import Ledger

_DIGITS = 10  # an orbit that leaves an unstable equilibrium late needs many
_TOLERANCE = 1e-11  # of integration, so that those digits are right


@np.errstate(all="ignore")
def usual_time(model: Model, parameters: Parameters) -> float:
    """Of a model that depends on the time."""
    system, _ = system_for(model, parameters, None, SEARCH_ALL, Ledger(DEFAULT_SECONDS))
    return running_time(model, system, Features())


@np.errstate(all="ignore")
def start_through(model: Model, parameters: Parameters, t: float, point: Start, view: Box | None) -> Start:
    """If the orbit through the point at the time t does not reach back so far, or resets, it is the point itself."""
    system, _ = system_for(model, parameters, view, SEARCH_ALL, Ledger(DEFAULT_SECONDS))
    limits = system.limits(time=-t, tolerance=_TOLERANCE, laps=math.inf)
    end = system.motion_of_field.travel(
        np.array(checked_starts(model, [point], None)), limits, Itinerary(start=t)
    ).ending
    if end.stop != Stop.TIME_UP or system.resets:
        return point
    return tuple(float(f"{value:.{_DIGITS}g}") for value in system.domain.wrapped(end.x, end.y)[: len(point)])
