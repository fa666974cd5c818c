"""The ways in which an orbit can end, and how each is located within a step."""

from collections.abc import Iterable
from enum import IntEnum
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from dynamics.flow.field import Flow
from dynamics.flow.steps import Record, crossing, value_at
from dynamics.kernel import inner_kernel

ROUNDING = 4e-16  # of one step's sum, relative to the state
NOTHING = -1  # in place of the number of a section or a target


class Stop(IntEnum):
    RUNNING = 0
    TIME_UP = 1
    EXTINCTION = 2  # it left through an edge of the domain
    ESCAPE = 3
    SINGULAR = 4
    BUDGET = 5
    CROSSED = 6  # a section
    ARRIVED = 7  # at a target
    TURNED = 8  # as often as was allowed
    LAPPED = 9  # an angle has gone round as often as was allowed
    JUMPED = 10  # a reset has fired
    ENDLESS_RESETS = 11  # infinitely many, in a finite time
    STUCK = 12  # it crosses jumps infinitely often, and gets nowhere


class Limits(NamedTuple):
    time: float  # negative for backward; may be infinite
    tolerance: float
    size_x: float  # errors are relative to a coordinate or to this size, whichever is less
    size_y: float
    far: float  # an orbit beyond this many scales has escaped
    steps: int
    turns: int  # how often x may pass a maximum
    laps: float  # how many periods an angle may move from its start


class Ending(NamedTuple):
    stop: Stop
    which: int  # the section crossed or the target reached
    t: float
    x: float
    y: float
    divergence: float  # its integral along the orbit
    place: float  # on the section
    work: int  # steps tried


class Section(NamedTuple):
    """A stretch of a line through (x, y). An orbit ends where forward time carries it through, along the normal."""

    x: float
    y: float
    normal_x: float
    normal_y: float
    ruler_x: float  # the place of a point z on the line is ruler·(z − (x, y))
    ruler_y: float
    low: float  # the stretch, as places
    high: float


class Target(NamedTuple):
    """An orbit ends inside this ellipse, or inside a copy of it whole periods away."""

    x: float
    y: float
    radius_x: float
    radius_y: float


SECTION = np.dtype([(name, float) for name in Section._fields])
TARGET = np.dtype([(name, float) for name in Target._fields])
Sections = NDArray[np.void]
Targets = NDArray[np.void]


def as_sections(sections: Iterable[Section]) -> Sections:
    return np.array(list(sections), SECTION)


def as_targets(targets: Iterable[Target]) -> Targets:
    return np.array(list(targets), TARGET)


NO_SECTIONS, NO_TARGETS = as_sections([]), as_targets([])


class Event(NamedTuple):
    stop: Stop
    reach: float  # the θ at which it happens
    which: int
    place: float


Chord = tuple[float, float, float, float]  # x and y before a step, and after it


@inner_kernel
def with_time(limits: Limits, time: float) -> Limits:
    _, tolerance, size_x, size_y, far, steps, turns, laps = limits
    return Limits(time, tolerance, size_x, size_y, far, steps, turns, laps)


@inner_kernel
def with_steps(limits: Limits, steps: int) -> Limits:
    time, tolerance, size_x, size_y, far, _, turns, laps = limits
    return Limits(time, tolerance, size_x, size_y, far, steps, turns, laps)


@inner_kernel
def has_event(flow: Flow, sections: Sections, direction: float, chord: Chord, is_first: bool) -> bool:
    """Whether a step leaves the domain, or passes the line of a section. Only then is its polynomial needed."""
    _, _, new_x, new_y = chord
    found = new_x < flow.exit_x or new_y < flow.exit_y
    for index in range(len(sections)):
        found = found or _passes(sections[index], direction, chord, is_first)
    return found


@inner_kernel
def first_event(flow: Flow, sections: Sections, direction: float, chord: Chord, is_first: bool, step: Record) -> Event:
    _, _, new_x, new_y = chord
    event = Event(Stop.RUNNING, 1.0, NOTHING, 0.0)
    if new_x < flow.exit_x or new_y < flow.exit_y:
        through_left = crossing(step, -1.0, 0.0, flow.exit_x, 0.0) if new_x < flow.exit_x else 1.0
        through_bottom = crossing(step, 0.0, -1.0, 0.0, flow.exit_y) if new_y < flow.exit_y else 1.0
        event = Event(Stop.EXTINCTION, min(through_left, through_bottom), NOTHING, 0.0)
    for index in range(len(sections)):
        section = sections[index]
        if _passes(section, direction, chord, is_first):
            theta = crossing(step, direction * section.normal_x, direction * section.normal_y, section.x, section.y)
            across, up = value_at(step.x, theta) - section.x, value_at(step.y, theta) - section.y
            place = section.ruler_x * across + section.ruler_y * up
            if theta <= event.reach and section.low <= place <= section.high:
                event = Event(Stop.CROSSED, theta, index, place)
    return event


@inner_kernel
def _passes(section: Record, direction: float, chord: Chord, is_first: bool) -> bool:
    x, y, new_x, new_y = chord
    before = direction * (section.normal_x * (x - section.x) + section.normal_y * (y - section.y))
    after = direction * (section.normal_x * (new_x - section.x) + section.normal_y * (new_y - section.y))
    margin = 0.0
    if is_first:  # an orbit that starts on the section, to within rounding, has not crossed it yet
        blur_x, blur_y = abs(x) + abs(section.x), abs(y) + abs(section.y)
        margin = 4 * ROUNDING * (abs(section.normal_x) * blur_x + abs(section.normal_y) * blur_y)
    return before < -margin and after >= 0
