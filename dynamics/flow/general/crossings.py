"""Where, within a step, a switch first leaves its mode."""

import math
from typing import NamedTuple

from dynamics.arrays import Floats
from dynamics.flow.dop853 import END
from dynamics.flow.events import NOTHING, ROUNDING
from dynamics.flow.general.machine import PROBE, Machine, bound_of, fill_rates, guards_in_use, place_of, value_of
from dynamics.flow.steps import DEGREE
from dynamics.kernel import bare_kernel, hot_kernel

_CLEAR = 1.5  # times the furthest that a switch can move in the step
_PARTS = 8  # of a step, in each of which a switch is taken to turn at most once
_BISECTIONS = 70  # for a crossing, which takes it down to rounding
_BISECTIONS_OF_TURN = 24  # for a turning point, where a rough place will do
_GRAZING = 1e-13  # of its change in the step: a switch that passes its bound by less has not crossed
_CORRECTIONS = 3  # by Newton's method, of the place of a crossing
_LONGEST_CORRECTION = 1e-3  # of the step; a longer one is not trusted
_AT_BORDER = 1e-13  # of a switch's size


class Crossing(NamedTuple):
    reach: float  # the share of the step
    guard: int
    way: int


@bare_kernel
def may_cross(machine: Machine, h: float) -> bool:
    """From the stages of an explicit step, whose polynomial is needed only if it does."""
    stages = machine.stages
    for guard in range(guards_in_use(machine)):
        place, least, most = place_of(machine, guard), math.inf, -math.inf
        for stage in range(END + 1):
            least, most = min(least, h * stages[stage, place]), max(most, h * stages[stage, place])
        start, end = machine.state[place], value_of(machine, stages[END], guard)
        low, high = bound_of(machine, guard, -1), bound_of(machine, guard, 1)
        turns = least < 0 < most and not low - _CLEAR * least < start < high - _CLEAR * most
        if guard != machine.memory[0].sliding and (turns or end < low or end > high):
            return True
    return False


@bare_kernel
def first_crossing(machine: Machine, h: float) -> Crossing:
    first, terms = Crossing(1.0, NOTHING, 0), machine.terms
    for guard in range(guards_in_use(machine)):
        place = place_of(machine, guard)
        # The polynomial is made to end on the exact value.
        missed = value_of(machine, machine.stages[END], guard) - value_of(machine, machine.stages[0], guard)
        for power in range(DEGREE):
            missed -= terms[power, place]
        terms[DEGREE - 1, place] += missed
        for way in range(-1, 2 if guard != machine.memory[0].sliding else -1, 2):
            room = way * (bound_of(machine, guard, way) - machine.state[place])
            reach = _first_passage(terms, place, way, room)
            if reach < first.reach or (reach == 1 and first.guard == NOTHING):
                first = Crossing(reach, guard, way)
    return first if first.guard == NOTHING else _corrected(machine, h, first)


@bare_kernel
def border_ahead(machine: Machine, h: float) -> Crossing:
    """By the rates at the start alone, for a field that is undefined beyond the border. Zero if it is reached."""
    first = Crossing(1.0, NOTHING, 0)
    for guard in range(guards_in_use(machine)):
        place = place_of(machine, guard)
        change = h * machine.stages[0, place]
        way = 1 if change > 0 else -1
        room = bound_of(machine, guard, way) - machine.state[place]
        if guard != machine.memory[0].sliding and 0 <= room / change < first.reach:
            first = Crossing(0.0 if abs(room) <= _AT_BORDER * machine.peaks[place] else room / change, guard, way)
    return first


@hot_kernel
def change_at(terms: Floats, place: int, theta: float) -> float:
    change = 0.0
    for power in range(DEGREE - 1, -1, -1):
        change = (change + terms[power, place]) * theta
    return change


@hot_kernel
def _slope_at(terms: Floats, place: int, theta: float) -> float:
    slope = 0.0
    for power in range(DEGREE - 1, -1, -1):
        slope = slope * theta + (power + 1) * terms[power, place]
    return slope


@bare_kernel
def _first_passage(terms: Floats, place: int, way: int, room: float) -> float:
    """The θ at which it has moved further than `room` that way, or ∞."""
    furthest = 0.0
    for power in range(DEGREE):
        furthest += abs(terms[power, place])
    for part in range(_PARTS if furthest > room else 0):
        low, high = part / _PARTS, (part + 1) / _PARTS
        if way * _slope_at(terms, place, low) > 0 > way * _slope_at(terms, place, high):
            high = _turn_between(terms, place, way, low, high)
        if way * change_at(terms, place, high) > room + _GRAZING * furthest:
            for _ in range(_BISECTIONS):
                middle = (low + high) / 2
                if middle in (low, high):
                    break
                low, high = (low, middle) if way * change_at(terms, place, middle) > room else (middle, high)
            return low
    return math.inf


@bare_kernel
def _turn_between(terms: Floats, place: int, way: int, low: float, high: float) -> float:
    for _ in range(_BISECTIONS_OF_TURN):
        middle = (low + high) / 2
        low, high = (middle, high) if way * _slope_at(terms, place, middle) > 0 else (low, middle)
    return high


@bare_kernel
def _corrected(machine: Machine, h: float, found: Crossing) -> Crossing:
    """By Newton's method on the switch's exact value."""
    point, rates, place, reach = machine.points[1], machine.rows[PROBE], place_of(machine, found.guard), found.reach
    for _ in range(_CORRECTIONS):
        for index in range(machine.time + 1):
            point[index] = machine.state[index] + change_at(machine.terms, index, reach)
        fill_rates(machine, point, rates)
        miss = bound_of(machine, found.guard, found.way) - value_of(machine, rates, found.guard)
        move = miss / (h * rates[place])
        if not (abs(miss) > ROUNDING * machine.peaks[place] and abs(move) < _LONGEST_CORRECTION):
            break
        reach = max(reach + move, 0.0)
    return Crossing(reach, found.guard, found.way)
