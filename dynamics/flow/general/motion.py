"""Orbits in the plane, or on a line, by the general integrator."""

import math
from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from dynamics.arrays import Flags, Floats
from dynamics.flow.events import NO_SECTIONS, NO_TARGETS, Ending, Limits, Sections, Stop, Targets
from dynamics.flow.field import Flow
from dynamics.flow.general.program import Program
from dynamics.flow.general.pulses import NO_MARKS
from dynamics.flow.general.transitions import COLLAPSE
from dynamics.flow.general.travel import FOLLOWS_RESET, LENGTH, SLIDES, START, Plan, travel
from dynamics.flow.steps import STEP, Steps
from dynamics.model.expression import Expr


class Journey(NamedTuple):
    ends: np.ndarray  # of END_OF_ITERATE, for each start and each iterate
    rows: Floats  # its steps, if they were recorded

    @property
    def ending(self) -> Ending:
        """Of the first iterate."""
        stop, which, work, t, x, y, area, place, *_ = self.ends[0, 0].tolist()
        return Ending(Stop(stop), which, t, x, y, area, place, work)

    @property
    def steps(self) -> Steps:
        return np.ascontiguousarray(self.rows[:, :FOLLOWS_RESET]).view(STEP)[:, 0]

    def in_one_time(self) -> "Journey":
        """From 0, where each iterate starts at the same time."""
        rows = self.rows.copy()
        rows[:, START] = np.cumsum(rows[:, LENGTH]) - rows[:, LENGTH]
        return self._replace(rows=rows)

    @property
    def follows_reset(self) -> Flags:
        return self.rows[:, FOLLOWS_RESET] > 0

    @property
    def slides(self) -> Flags:
        return self.rows[:, SLIDES] > 0


class Itinerary(NamedTuple):
    """How an orbit is cut into the iterates of a map, and what is wanted of it."""

    iterates: int = 1
    goes_on: Stop = Stop.RUNNING  # the end of each iterate
    start: float = 0.0  # the time
    tangents: int = 0  # of so many variables
    records: bool = False
    sections: Sections = NO_SECTIONS
    targets: Targets = NO_TARGETS


class Motion:
    """It has scratch space, so it serves one thread."""

    def __init__(self, program: Program, values: Mapping[Expr, float], flow: Flow) -> None:
        self.program, self.flow, self.marks = program, flow, NO_MARKS
        self._machine = program.machine(values, np.array([flow.floor_x, flow.floor_y]), np.zeros(2))

    def set(self, parameter: Expr, value: float) -> None:
        if (slot := self.program.slot_of(parameter)) is not None:
            self._machine.slots[slot] = value

    def travel(self, starts: Floats, limits: Limits, itinerary: Itinerary) -> Journey:
        """`starts` has a row for each orbit."""
        plan = Plan(
            float(itinerary.start),
            itinerary.goes_on.value,
            itinerary.tangents,
            itinerary.records,
            False,
            *self.marks[:2],
        )
        starts = np.ascontiguousarray(starts, float)
        return Journey(
            *travel(
                self._machine,
                self.flow,
                limits,
                itinerary.sections,
                itinerary.targets,
                plan,
                starts,
                itinerary.iterates,
            )
        )


def without_collapse(log_multiplier: float) -> float:
    """For an orbit that has slid, or been reset onto one point, on the way."""
    return math.copysign(math.inf, log_multiplier) if abs(log_multiplier) > -COLLAPSE / 2 else log_multiplier
