"""The ends of the orbits that a search follows, whether or not the field jumps."""

import math

import numpy as np

from dynamics.arrays import Floats
from dynamics.flow.events import Ending, Limits, Sections, Stop, Targets
from dynamics.flow.general.motion import Itinerary
from dynamics.flow.lane_step import lane_step
from dynamics.flow.lanes import PROGRESS, advance
from dynamics.flow.system import System
from dynamics.kinds.planar import batches
from dynamics.model.model import Point

_MOST_LAPS = 100  # after which an orbit's fate is undecided


def first_return(
    system: System, start: Point, limits: Limits, sections: Sections, targets: Targets
) -> tuple[Ending, float]:
    """To one section, with the slope of the map."""
    if not system.follows_jumps:
        return batches.first_return(system.flow, *start, limits, sections, targets)
    journey = system.motion_of_field.travel(np.array([start]), limits, Itinerary(sections=sections, targets=targets))
    end, record, normal = journey.ending, journey.ends[0, 0], (sections[0]["normal_x"], sections[0]["normal_y"])
    ratio = system.rates_at(start) @ normal / np.dot((record["rate_x"], record["rate_y"]), normal)
    return end, math.exp(min(end.divergence, batches.LARGEST_EXPONENT)) * float(ratio)


def endings(system: System, starts: Floats, limits: Limits, sections: Sections, targets: Targets) -> batches.Endings:
    """`starts` has rows x and y. The limits set no time."""
    if not system.follows_jumps:
        if system.is_large:  # its step would be slow to compile
            progress = np.zeros(starts.shape[1], PROGRESS)
            progress["x"], progress["y"] = starts
        else:
            progress = advance(system.flow, lane_step(system.rates), starts, limits, sections, targets)
        return batches.endings(system.flow, progress, limits, sections, targets)
    itinerary = Itinerary(_MOST_LAPS if system.domain.angles else 1, Stop.LAPPED, sections=sections, targets=targets)
    ends = system.motion_of_field.travel(starts.T, limits, itinerary).ends
    last = ends[np.arange(len(ends)), (ends["work"] > 0).sum(axis=1) - 1]
    return batches.Endings(last["stop"], last["which"], last["x"], last["y"])
