"""An orbit of many variables, followed in stretches and thinned as it comes, so that its memory stays small."""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from dynamics.arrays import Floats
from dynamics.flow.events import NO_SECTIONS, NO_TARGETS, Limits, Stop
from dynamics.flow.field import Flow
from dynamics.flow.general.machine import Machine
from dynamics.flow.general.pulses import Marks
from dynamics.flow.general.thinning import thinned
from dynamics.flow.general.travel import FOLLOWS_RESET, LENGTH, START, Plan, travel
from dynamics.flow.steps import DEGREE

OWN_FLOOR = 1e-3  # of the most that a variable has been

_TOLERANCE = 1e-11  # of integration. It is tight, since such orbits are often chaotic
_STRETCH_WORK = 2e6  # steps times operations, between looks at the clock
_SHORTEST_STRETCH = 20  # steps
_LONGEST_STRETCH = 2000  # steps
_THETAS = np.linspace(0, 1, 7)
_POWERS = _THETAS ** np.arange(DEGREE + 1)[:, None]


class Samples(NamedTuple):
    stop: Stop
    t: Floats
    states: Floats  # a row for each variable


class Voyage(NamedTuple):
    time: float
    marks: Marks
    steps: int
    most_points: int
    operations: int  # in the field
    is_late: Callable[[], bool]  # is asked between stretches


def follow(machine: Machine, start: Floats, voyage: Voyage) -> Samples:
    size, pieces = max(float(np.abs(start).max()), 1.0), [np.append(0.0, start)[None]]
    unbounded = dict.fromkeys(("lowest_x", "lowest_y", "exit_x", "exit_y"), -math.inf)
    unbounded |= {"period_x": math.inf, "period_y": math.inf}
    flow = Flow(machine.code, 0, start, scale_x=size, scale_y=size, floor_x=0.0, floor_y=0.0, **unbounded)
    stretch = int(np.clip(_STRETCH_WORK / (voyage.operations + len(start) ** 2), _SHORTEST_STRETCH, _LONGEST_STRETCH))
    plan, stop = Plan(0.0, Stop.RUNNING.value, 0, True, False, voyage.marks.times, voyage.marks.period), Stop.BUDGET
    for left in range(voyage.steps, 0, -stretch):
        limits = Limits(voyage.time, _TOLERANCE, math.inf, math.inf, math.inf, min(left, stretch), stretch, math.inf)
        ends, rows = travel(machine, flow, limits, NO_SECTIONS, NO_TARGETS, plan, start[None], 1)
        stop, plan = Stop(ends[0, 0]["stop"]), plan._replace(resumes=True)
        pieces += [thinned(samples := _sampled(rows, len(start)), len(samples))] if len(rows) else []
        if sum(map(len, pieces)) > 2 * voyage.most_points:
            pieces = [thinned(np.vstack(pieces), voyage.most_points)]
        if stop != Stop.BUDGET or voyage.is_late():
            break
    table = np.vstack(pieces)
    table[-1, 0] = voyage.time if stop == Stop.TIME_UP else table[-1, 0]
    table = (thinned(table, voyage.most_points) if len(table) > voyage.most_points else table).T.copy()
    return Samples(stop, table[0], table[1:])


def _sampled(rows: Floats, variables: int) -> Floats:
    """A step's first point is the last of the one before, unless a reset parts them. It is then a moment later."""
    times = rows[:, START, None] + rows[:, LENGTH, None] * _THETAS
    times[:, 0] += 4 * np.spacing(times[:, 0])
    states = rows[:, :START].reshape(len(rows), variables, DEGREE + 1) @ _POWERS
    is_kept = (_THETAS > 0) | (rows[:, FOLLOWS_RESET, None] > 0)
    return np.concatenate([times[:, None], states], axis=1).swapaxes(1, 2)[is_kept]
