"""The general integrator's loop. It follows many orbits in one call, each for several iterates of a map."""

import math
from typing import NamedTuple

import numpy as np

from dynamics.arrays import Floats
from dynamics.flow.dop853 import END
from dynamics.flow.events import NOTHING, Limits, Sections, Stop, Targets, first_event, has_event
from dynamics.flow.field import Flow, distance_from_origin, within_period
from dynamics.flow.general.control import (
    LEAST,
    LEAST_TANGENT,
    choose_method,
    first_step,
    is_defined,
    room_before_mark,
    trial,
)
from dynamics.flow.general.crossings import Crossing, border_ahead, change_at, first_crossing, may_cross
from dynamics.flow.general.explicit import explicit_polynomial
from dynamics.flow.general.machine import (
    AREA,
    FIRST_RESET_ROLE,
    NOT_SLIDING,
    Machine,
    is_planar,
    place_of,
    refresh,
    take_values,
)
from dynamics.flow.general.transitions import MOST_AT_ONCE, cross, enter
from dynamics.flow.step_size import DEEPEST_CUT, cut_after_rejection
from dynamics.flow.steps import DEGREE, STEP, Record, Steps
from dynamics.kernel import bare_kernel, hot_kernel, kernel

# A recorded step is a row: the polynomial of each part of the state before the time, and then these.
START, LENGTH, REACH, FOLLOWS_RESET, SLIDES = range(-5, 0)
END_OF_ITERATE = np.dtype(
    [
        *((name, np.int64) for name in ("stop", "which", "work")),
        *((name, float) for name in ("t", "x", "y", "area", "place", "rate_x", "rate_y")),
        ("matrix", float, (2, 2)),  # the derivative of the end by the start
    ]
)

_AT_START = 1e-9  # of the step: an earlier crossing is at its start
_AFTER_CROSSING = 30.0  # times the part of the step that was used
_SHORT_OF_BORDER = 0.9  # of the way to a border beyond which the field is undefined
_STALLED_STEP = 1e-15  # of the time
_END_OF_TIME = _ESCAPED = 1e100  # far short of overflow, even when squared
_SPIKE_MOVE = 1e-7  # of the state, in a step; toward a pole its steps shrink without end
_BLOWN_UP_DISTANCE = 30.0  # in scales
_BLOWN_UP_RATE = 1e9  # in e-folds over the time so far
_ON_EDGE = 1e-9  # in scales
_AT_ONCE = 1e-12  # of the time so far, and of the step
_MOST_IN_NO_TIME = 60  # events in a row, beyond which time has stopped
_MOST_RECORDED = 200_000  # steps


class Plan(NamedTuple):
    start: float  # the time at which each iterate starts
    goes_on: int  # the Stop after which another iterate follows. With JUMPED, an iterate ends at each reset
    tangents: int  # the number of variables whose tangents are followed
    records: bool
    resumes: bool  # the machine goes on from where it stopped
    marks: Floats  # see room_before_mark
    period_of_marks: float


class _Course(NamedTuple):
    flow: Flow
    limits: Limits
    sections: Sections
    targets: Targets
    plan: Plan
    dense: Steps  # one item: the latest step in the plane


@kernel
def travel(
    machine: Machine,
    flow: Flow,
    limits: Limits,
    sections: Sections,
    targets: Targets,
    plan: Plan,
    starts: Floats,
    iterates: int,
) -> tuple[np.ndarray, Floats]:
    """The end of each iterate from each row of starts, and the steps. An iterate that is never reached is all zeros."""
    course, ends = (
        _Course(flow, limits, sections, targets, plan, np.zeros(1, STEP)),
        np.zeros((len(starts), iterates), END_OF_ITERATE),
    )
    # Memory that is never written costs nothing.
    room = min(len(starts) * iterates * limits.steps, _MOST_RECORDED) if plan.records else 0
    rows, count = np.empty((room, machine.time * (DEGREE + 1) - START)), 0
    for orbit in range(len(starts)):
        for index in range(0 if plan.resumes else machine.variables):
            machine.state[index] = starts[orbit, index]
        for iterate in range(iterates):
            if not plan.resumes:
                _begin(machine, course, iterate == 0)
            count = _follow(machine, course, ends[orbit, iterate], rows, count)
            if ends[orbit, iterate].stop != plan.goes_on:
                break
    return ends, rows[:count].copy()


@bare_kernel
def _begin(machine: Machine, course: _Course, is_first: bool) -> None:
    memory, state, flow, plan = machine.memory[0], machine.state, course.flow, course.plan
    if plan.goes_on == Stop.LAPPED.value:
        state[0], state[1] = within_period(state[0], flow.period_x), within_period(state[1], flow.period_y)
    for index in range(len(state)):
        state[index] = state[index] if index < machine.variables else 0.0
        machine.peaks[index] = abs(state[index])
    state[machine.time] = plan.start
    if plan.tangents:
        state[-4], state[-1] = flow.scale_x, flow.scale_y * (plan.tangents - 1)
    memory.size = len(state) if plan.tangents else place_of(machine, machine.guards)
    memory.direction, memory.resets, memory.last_implicit = math.copysign(1.0, course.limits.time), 0, math.inf
    enter(machine, flow.scale_x, flow.scale_y, plan.goes_on == Stop.JUMPED.value)
    memory.resets += plan.goes_on == Stop.JUMPED.value and not is_first
    if is_first:
        memory.h, memory.is_stiff, memory.votes = first_step(machine, flow, course.limits.time), False, 0


@bare_kernel
def _follow(machine: Machine, course: _Course, end: Record, rows: Floats, count: int) -> int:
    """One iterate. Gives the number of rows that are filled after it."""
    memory, state, limits, plan = machine.memory[0], machine.state, course.limits, course.plan
    x, y, turns, idle, was_rejected = state[0], state[1], 0, 0, False
    last_crossing, end.which = state[machine.time], NOTHING
    stop = (
        Stop.ENDLESS_RESETS
        if memory.resets >= MOST_AT_ONCE
        else Stop.RUNNING
        if is_defined(machine, 0)
        else Stop.SINGULAR
    )
    while stop == Stop.RUNNING and end.work < limits.steps and (count < len(rows) or not plan.records):
        end.work += 1
        t, rising = state[machine.time], machine.stages[0, 0] > 0
        h, is_last = _next_length(machine, course)
        if abs(memory.h) <= LEAST or (
            abs(memory.h) <= _STALLED_STEP * abs(t) and not _is_spiking(machine, course.flow)
        ):
            stop = _why_stalled(machine, course)
            break
        error, growth, rate = trial(machine, course.flow, limits, h)
        crossing = Crossing(1.0, NOTHING, 0) if math.isfinite(error) else border_ahead(machine, h)
        if error <= 1:
            crossing, stop = _look_within(machine, course, h, end)
            choose_method(machine, h, rate)
            memory.h = memory.h if is_last else h * (min(growth, 1.0) if was_rejected else growth)
            if crossing.guard != NOTHING and crossing.reach > _AT_START:
                # Between bounces every step may be exact, and would grow until it hid them.
                share = max(_AFTER_CROSSING * crossing.reach, DEEPEST_CUT, _AT_ONCE * abs(t / h))
                memory.h = h * min(share, growth)
            was_rejected = False
            if plan.records and crossing.reach > 0:
                _record(machine, h * crossing.reach, rows[count])
                count += 1
            is_whole = crossing.guard == NOTHING and stop == Stop.RUNNING
            _move_on(
                machine,
                course.flow,
                plan.start + limits.time if is_last and is_whole else t + h * crossing.reach,
                is_whole,
            )
        elif crossing.reach > 0:
            cut = cut_after_rejection(growth)
            memory.h, was_rejected = h * (cut if crossing.guard == NOTHING else _SHORT_OF_BORDER * crossing.reach), True
            continue
        if crossing.guard != NOTHING:
            now = state[machine.time]
            idle = idle + 1 if abs(now - last_crossing) <= _AT_ONCE * (abs(now) + abs(h)) else 0
            last_crossing, stop = now, _pass(machine, course, crossing, idle)
            if memory.resets and not idle and abs(memory.h) <= _STALLED_STEP * abs(now):  # a spike is over
                memory.h = first_step(machine, course.flow, limits.time)
        turns += rising and machine.stages[0, 0] <= 0
        if stop == Stop.RUNNING:
            stop = _limit_reached(machine, course, x, y, turns, end)
    _describe(machine, course, Stop.BUDGET if stop == Stop.RUNNING else stop, end)
    return count


@hot_kernel
def _next_length(machine: Machine, course: _Course) -> tuple[float, bool]:
    h, t, plan = machine.memory[0].h, machine.state[machine.time], course.plan
    h = min(h, room_before_mark(plan.marks, plan.period_of_marks, t))
    left = plan.start + course.limits.time - t
    return (left, True) if abs(h) >= abs(left) else (h, False)


@hot_kernel
def _look_within(machine: Machine, course: _Course, h: float, end: Record) -> tuple[Crossing, Stop]:
    """For a switch, a section or an edge. The step's terms and its end are then those of the part before it."""
    state, after, flow, is_stiff = machine.state, machine.points[END], course.flow, machine.memory[0].is_stiff
    direction, is_first = machine.memory[0].direction, abs(state[machine.time] - course.plan.start) <= _AT_ONCE * abs(h)
    crossing, may_switch = Crossing(1.0, NOTHING, 0), machine.guards > 0 and (is_stiff or may_cross(machine, h))
    may_end = has_event(flow, course.sections, direction, (state[0], state[1], after[0], after[1]), is_first)
    if (may_switch or may_end or course.plan.records) and not is_stiff:
        explicit_polynomial(machine, h)
    if may_switch:
        crossing = first_crossing(machine, h)
    if crossing.guard != NOTHING:
        _shorten(machine, crossing.reach)
    chord = (state[0], state[1], after[0], after[1])
    if not ((may_end or may_switch) and has_event(flow, course.sections, direction, chord, is_first)):
        return crossing, Stop.RUNNING
    step = course.dense[0]
    step.x[0], step.y[0] = state[0], state[1]
    for power in range(DEGREE):
        step.x[power + 1], step.y[power + 1] = machine.terms[power, 0], machine.terms[power, 1]
    event = first_event(flow, course.sections, direction, chord, is_first, step)
    if event.stop == Stop.RUNNING:
        return crossing, Stop.RUNNING
    _shorten(machine, event.reach)
    end.which, end.place = event.which, event.place
    return Crossing(crossing.reach * event.reach, NOTHING, 0), event.stop


@bare_kernel
def _shorten(machine: Machine, share: float) -> None:
    for index in range(machine.memory[0].size):
        factor = 1.0
        for power in range(DEGREE):
            factor *= share
            machine.terms[power, index] *= factor
        machine.points[END, index] = machine.state[index] + change_at(machine.terms, index, 1.0)


@bare_kernel
def _record(machine: Machine, length: float, row: Floats) -> None:
    memory = machine.memory[0]
    for index in range(machine.time):
        row[index * (DEGREE + 1)] = machine.state[index]
        for power in range(DEGREE):
            row[index * (DEGREE + 1) + power + 1] = machine.terms[power, index]
    row[START], row[LENGTH], row[REACH] = machine.state[machine.time], length, 1.0
    row[FOLLOWS_RESET], row[SLIDES] = memory.resets > 0, memory.sliding != NOT_SLIDING


@hot_kernel
def _move_on(machine: Machine, flow: Flow, t: float, is_whole_step: bool) -> None:
    state, memory = machine.state, machine.memory[0]
    if t != state[machine.time]:
        memory.resets = 0
    for index in range(memory.size):
        state[index] = machine.points[END, index]
    for index in range(machine.variables):
        machine.peaks[index] = max(machine.peaks[index], abs(state[index]))
    state[0], state[1], state[machine.time] = max(state[0], flow.lowest_x), max(state[1], flow.lowest_y), t
    if is_whole_step:
        for index in range(machine.stages.shape[1]):
            machine.stages[0, index] = machine.stages[END, index]
        take_values(machine)
    else:
        memory.last_implicit = math.inf
        refresh(machine)


@bare_kernel
def _pass(machine: Machine, course: _Course, crossing: Crossing, idle: int) -> Stop:
    """`idle` counts the crossings in a row between which no time has passed."""
    memory, flow, ends_at_reset = machine.memory[0], course.flow, course.plan.goes_on == Stop.JUMPED.value
    is_reset = crossing.guard < len(machine.roles) and machine.roles[crossing.guard] >= FIRST_RESET_ROLE
    if is_reset and idle and crossing.way > 0 > machine.stages[0, place_of(machine, crossing.guard)]:
        return Stop.ENDLESS_RESETS  # the way out and back has become too short to resolve
    earlier, memory.resets = memory.resets, 0
    cross(machine, crossing.guard, crossing.way, flow.scale_x, flow.scale_y, ends_at_reset)
    has_fired, memory.resets = memory.resets > 0, memory.resets + earlier
    if memory.resets >= MOST_AT_ONCE or idle > _MOST_IN_NO_TIME + machine.guards:
        return Stop.ENDLESS_RESETS if memory.resets else Stop.STUCK
    if not is_defined(machine, 0):
        return Stop.SINGULAR
    if machine.state[0] < flow.exit_x or machine.state[1] < flow.exit_y:
        return Stop.EXTINCTION
    return Stop.JUMPED if has_fired and ends_at_reset else Stop.RUNNING


@hot_kernel
def _limit_reached(machine: Machine, course: _Course, x: float, y: float, turns: int, end: Record) -> Stop:
    state, rates, flow, limits = machine.state, machine.stages[0], course.flow, course.limits
    for index in range(len(course.targets)):
        target = course.targets[index]
        across = within_period(state[0] - target.x, flow.period_x) / target.radius_x
        if across**2 + (within_period(state[1] - target.y, flow.period_y) / target.radius_y) ** 2 < 1:
            end.which = index
            return Stop.ARRIVED
    memory, t = machine.memory[0], state[machine.time]
    speed = max(abs(rates[0]) / flow.scale_x, abs(rates[1]) / flow.scale_y)
    rests = math.isinf(limits.time) and memory.sliding != NOT_SLIDING and speed <= memory.resting_speed
    if memory.direction * (t - (course.plan.start + limits.time)) >= 0 or abs(t) > _END_OF_TIME or rests:
        return Stop.TIME_UP
    if distance_from_origin(flow, state[0], state[1]) > limits.far or _largest(machine) > _ESCAPED:
        return Stop.ESCAPE
    if max(abs(state[0] - x) / flow.period_x, abs(state[1] - y) / flow.period_y) > limits.laps:
        return Stop.LAPPED
    return Stop.TURNED if turns > limits.turns else Stop.RUNNING


@bare_kernel
def _is_spiking(machine: Machine, flow: Flow) -> bool:
    """A spike may take less than the rounding of the time. While the state still moves, a reset may lie ahead."""
    has_resets, move = False, 0.0
    for role in machine.roles:
        has_resets |= role >= FIRST_RESET_ROLE
    for index in range(machine.variables):
        size = abs(machine.state[index]) + (flow.scale_x if index == 0 else flow.scale_y)
        move = max(move, abs(machine.memory[0].h * machine.stages[0, index]) / size)
    return has_resets and move > _SPIKE_MOVE


@hot_kernel
def _largest(machine: Machine) -> float:
    largest = 0.0
    for index in range(machine.variables):
        largest = max(largest, abs(machine.state[index]))
    return largest


@bare_kernel
def _why_stalled(machine: Machine, course: _Course) -> Stop:
    """It is blowing up if it is far out, and still growing fast."""
    state, rates, flow, direction = machine.state, machine.stages[0], course.flow, machine.memory[0].direction
    for index in range(machine.variables):
        is_far = abs(state[index]) > _BLOWN_UP_DISTANCE * (flow.scale_x if index == 0 else flow.scale_y)
        if is_far and direction * rates[index] / state[index] * abs(state[machine.time]) > _BLOWN_UP_RATE:
            return Stop.ESCAPE
    leaves_left = state[0] - flow.lowest_x < _ON_EDGE * flow.scale_x and direction * rates[0] < 0
    leaves_bottom = state[1] - flow.lowest_y < _ON_EDGE * flow.scale_y and direction * rates[1] < 0
    return Stop.EXTINCTION if leaves_left or leaves_bottom else Stop.SINGULAR


@bare_kernel
def _describe(machine: Machine, course: _Course, stop: Stop, end: Record) -> None:
    state, rates, flow = machine.state, machine.stages[0], course.flow
    end.stop, end.t = stop.value, state[machine.time] - course.plan.start
    end.x, end.y, end.rate_x, end.rate_y = state[0], state[1], rates[0], rates[1]
    if is_planar(machine):
        end.area = state[AREA]
        xx, xy, yx, yy = state[-4:]
        # Below their floor the tangents have no digits left, and stand for zero.
        if not max(max(abs(xx), abs(xy)) / flow.scale_x, max(abs(yx), abs(yy)) / flow.scale_y) < LEAST_TANGENT:
            end.matrix[0, 0], end.matrix[0, 1] = xx / flow.scale_x, xy / flow.scale_y
            end.matrix[1, 0], end.matrix[1, 1] = yx / flow.scale_x, yy / flow.scale_y
