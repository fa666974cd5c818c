"""Carrying many orbits side by side through their uneventful stretches.

No orbit ends here, except by its time. Each stops before the step in which anything might happen to it, or where the
field turns stiff, and the ordinary integrator takes it on from there. So that one alone decides how an orbit ends.
"""

import math

import numpy as np
from numpy.typing import NDArray

from dynamics.arrays import Floats, Ints
from dynamics.flow.dop853 import END, RATES, STAGES, Stages, blended_error, evaluate_stage, explicit_dense
from dynamics.flow.events import Limits, Sections, Stop, Targets, first_event, has_event
from dynamics.flow.field import Flow, calls_of, within_period
from dynamics.flow.lane_step import (
    DIVERGENCE,
    FIFTH_X,
    FIFTH_Y,
    LANES,
    LENGTH,
    NEW_X,
    NEW_Y,
    OLD_X,
    OLD_Y,
    RATE_X,
    RATE_Y,
    ROWS,
    THIRD_X,
    THIRD_Y,
)
from dynamics.flow.native import call_on_arrays
from dynamics.flow.ordinary import STEPS_BEFORE_SWITCH, STIFF_DAMPING
from dynamics.flow.step_size import MOST_GROWTH, cut_after_rejection, explicit_growth
from dynamics.flow.stepping import (
    END_OF_TIME,
    STALLED_STEP,
    Position,
    begin_step,
    first_step,
    tolerances_at,
)
from dynamics.flow.steps import STEP, Record
from dynamics.kernel import hot_kernel, kernel

# How far an orbit has come, and how many steps it has tried
PROGRESS = np.dtype([("x", float), ("y", float), ("t", float), ("work", np.int64)])
Progress = NDArray[np.void]

_LANE = np.dtype([("orbit", np.int64), ("t", float), ("work", np.int64), ("votes", np.int64), ("most_growth", float)])
_Lanes = NDArray[np.void]
_IDLE = -1  # in place of an orbit


@kernel
def advance(flow: Flow, step: Ints, starts: Floats, limits: Limits, sections: Sections, targets: Targets) -> Progress:
    """Forward in time, with angles wrapped. `step` is the field's `lane_step`, and `starts` has rows x and y."""
    progress, table, lanes = np.empty(starts.shape[1], PROGRESS), np.zeros((ROWS, LANES)), np.empty(LANES, _LANE)
    errors, growths = np.empty(LANES), np.empty(LANES)
    stages, dense = np.zeros(STAGES, RATES), np.zeros(1, STEP)
    for lane in range(LANES):
        lanes[lane].orbit = _IDLE
    started = finished = 0
    while finished < len(progress):
        for lane in range(LANES):
            if lanes[lane].orbit == _IDLE and started < len(progress):
                _start(flow, limits, table, lanes, lane, starts[0, started], starts[1, started], stages[0])
                lanes[lane].orbit, started = started, started + 1
        call_on_arrays(step[0], table, flow.slots, table)  # type: ignore[call-arg]
        _judge(flow, limits, table, errors, growths)
        for lane in range(LANES):
            own = lanes[lane]
            if own.orbit == _IDLE:
                continue
            is_accepted = errors[lane] <= 1
            is_eventful = is_accepted and (
                _may_end(flow, limits, table, lane, targets) or _crosses(flow, table, lane, sections, stages, dense[0])
            )
            if is_eventful or not _move_on(flow, limits, table, lanes, lane, is_accepted, growths[lane]):
                reached = progress[own.orbit]
                reached.x, reached.y, reached.t, reached.work = table[OLD_X, lane], table[OLD_Y, lane], own.t, own.work
                if _has_stalled(table[LENGTH, lane], own.t) and own.t < limits.time:  # only its whole past says why
                    reached.x, reached.y, reached.t, reached.work = starts[0, own.orbit], starts[1, own.orbit], 0.0, 0
                own.orbit, table[LENGTH, lane], finished = _IDLE, 0.0, finished + 1
    return progress


@hot_kernel
def _start(
    flow: Flow, limits: Limits, table: Floats, lanes: _Lanes, lane: int, x: float, y: float, rates: Record
) -> None:
    own, x, y = lanes[lane], within_period(x, flow.period_x), within_period(y, flow.period_y)
    evaluate_stage(calls_of(flow), rates, x, y)
    own.t, own.work, own.votes, own.most_growth = 0.0, 0, 0, MOST_GROWTH
    table[OLD_X, lane], table[OLD_Y, lane], table[RATE_X, lane], table[RATE_Y, lane] = x, y, rates.x, rates.y
    table[LENGTH, lane] = min(first_step(flow, limits, x, y, rates), limits.time)


@hot_kernel
def _judge(flow: Flow, limits: Limits, table: Floats, errors: Floats, growths: Floats) -> None:
    """The error of each step, in units of the tolerance, and the factor on its length that this suggests."""
    for lane in range(LANES):
        size_x = max(abs(table[OLD_X, lane]), abs(table[NEW_X, lane]))
        size_y = max(abs(table[OLD_Y, lane]), abs(table[NEW_Y, lane]))
        tolerance_x, tolerance_y = tolerances_at(flow, limits, size_x, size_y, 0.0)
        fifth = (table[FIFTH_X, lane] / tolerance_x) ** 2 + (table[FIFTH_Y, lane] / tolerance_y) ** 2
        third = (table[THIRD_X, lane] / tolerance_x) ** 2 + (table[THIRD_Y, lane] / tolerance_y) ** 2
        errors[lane] = error = blended_error(table[LENGTH, lane], fifth, third, 2)
        growths[lane] = explicit_growth(error)


@hot_kernel
def _may_end(flow: Flow, limits: Limits, table: Floats, lane: int, targets: Targets) -> bool:
    """By where the step arrives."""
    x, y, f, g = table[NEW_X, lane], table[NEW_Y, lane], table[RATE_X + END, lane], table[RATE_Y + END, lane]
    is_inside = x >= flow.lowest_x and y >= flow.lowest_y and math.isfinite(f + g)
    found = not (is_inside and abs(x) <= limits.far * flow.scale_x and abs(y) <= limits.far * flow.scale_y)
    for index in range(len(targets)):
        target = targets[index]
        across, up = within_period(x - target.x, flow.period_x), within_period(y - target.y, flow.period_y)
        found |= abs(across) < target.radius_x and abs(up) < target.radius_y
    return found


@hot_kernel
def _crosses(flow: Flow, table: Floats, lane: int, sections: Sections, stages: Stages, step: Record) -> bool:
    """`stages` and `step` are scratch space."""
    x, y = table[OLD_X, lane], table[OLD_Y, lane]
    chord = (x, y, table[NEW_X, lane], table[NEW_Y, lane])
    if not has_event(flow, sections, 1.0, chord, False):
        return False
    for stage in range(END + 1):
        stages[stage].x, stages[stage].y = table[RATE_X + stage, lane], table[RATE_Y + stage, lane]
    begin_step(step, Position(0.0, x, y), table[LENGTH, lane], 0.0)
    explicit_dense(calls_of(flow), stages, x, y, step)
    return first_event(flow, sections, 1.0, chord, False, step).stop != Stop.RUNNING


@hot_kernel
def _move_on(
    flow: Flow, limits: Limits, table: Floats, lanes: _Lanes, lane: int, is_accepted: bool, growth: float
) -> bool:
    """Sets up the next step, and says whether the orbit stays in its lane for it."""
    own, h = lanes[lane], table[LENGTH, lane]
    own.work += 1
    if is_accepted:
        own.t = limits.time if h == limits.time - own.t else own.t + h
        own.votes = own.votes + 1 if -h * table[DIVERGENCE, lane] > STIFF_DAMPING else 0
        table[OLD_X, lane] = within_period(table[NEW_X, lane], flow.period_x)
        table[OLD_Y, lane] = within_period(table[NEW_Y, lane], flow.period_y)
        table[RATE_X, lane], table[RATE_Y, lane] = table[RATE_X + END, lane], table[RATE_Y + END, lane]
        h, own.most_growth = h * min(growth, own.most_growth), MOST_GROWTH
    else:
        h, own.most_growth = h * cut_after_rejection(growth), 1.0
    table[LENGTH, lane] = min(h, limits.time - own.t)
    is_running = own.t < min(limits.time, END_OF_TIME) and own.work < limits.steps
    return is_running and own.votes < STEPS_BEFORE_SWITCH and not _has_stalled(h, own.t)


@hot_kernel
def _has_stalled(h: float, t: float) -> bool:
    return not h > STALLED_STEP * t
