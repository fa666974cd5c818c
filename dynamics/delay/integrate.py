"""Delay equations by the method of steps, with DOP853 and its dense output as the history.

See Bellen and Zennaro, Numerical Methods for Delay Differential Equations, chapters 4 and 7.
"""

import math

import numpy as np

from dynamics.arrays import Floats
from dynamics.flow.native import call_rates
from dynamics.flow.old.dop853 import NODES, STAGES, explicit_error, fill_polynomial, stage_point
from dynamics.flow.old.integrate import (
    ARRIVED,
    BUDGET,
    ESCAPE,
    EXTINCTION,
    SINGULAR,
    TIME_UP,
    TURNED,
    Flow,
    Limits,
    first_step,
    leaving_time,
    stalled_status,
    tolerances_at,
)
from dynamics.flow.old.steps import REACH, TIME, appended, value_at
from dynamics.kernel import inner_kernel, kernel

NO_TARGETS = np.empty((0, 6))
_BREAKPOINTS = 8  # the kink at t = 0 returns at each multiple of the delay, one derivative smoother each time


@inner_kernel
def state_at(steps: Floats, count: int, t: float, index: int) -> tuple[float, float, int]:
    """From the first `count` steps, searching from `index`. Beyond either end it extrapolates."""
    while index + 1 < count and steps[index + 1, TIME, 0] <= t:
        index += 1
    while index > 0 and steps[index, TIME, 0] > t:
        index -= 1
    theta = (t - steps[index, TIME, 0]) / steps[index, TIME, 1]
    x = y = 0.0
    for power in range(7, -1, -1):
        x, y = x * theta + steps[index, 0, power], y * theta + steps[index, 1, power]
    return x, y, index


@kernel
def states_at(steps: Floats, times: Floats) -> Floats:
    states, index = np.empty((2, len(times))), 0
    for place in range(len(times)):
        states[0, place], states[1, place], index = state_at(steps, len(steps), times[place], index)
    return states


@kernel
def integrate_delayed(
    flow: Flow, tau: float, history: Floats, limits: Limits, targets: Floats, mesh: Floats
) -> tuple[int, int, Floats]:
    """From a history on [−τ, 0], as steps. Gives the status, the target reached, and the history with the orbit.

    A target is a row (x, y, delayed x, delayed y, radius in x, radius in y). If `mesh` is not empty, the steps
    end at those times whatever their error, which makes the orbit a smooth function of its history.
    """
    slots = flow.slots.copy()
    address = np.int64(slots.ctypes.data)
    steps, count = np.empty((0, 4, 8)), 0
    for index in range(len(history)):
        steps, count = appended(steps, count, history[index]), count + 1
    stages, polynomial = np.empty((STAGES, 3)), np.zeros((4, 8))
    x, y, _ = state_at(steps, count, 0.0, 0)
    slots[0], slots[1], cursor = state_at(steps, count, -tau, 0)
    stages[0, 0], stages[0, 1], stages[0, 2] = call_rates(flow.rates, address, x, y)
    if not math.isfinite(stages[0, 0] + stages[0, 1]):
        return SINGULAR, -1, steps[:count]
    t, h = 0.0, first_step(flow, x, y, stages[0, 0], stages[0, 1], stages[0, 2], limits)
    status, which, turns, breakpoint, joint, rejected = BUDGET, -1, 0, 1, 1, False
    for attempt in range(limits.steps):
        stop = min(breakpoint * tau, limits.time) if breakpoint <= _BREAKPOINTS else limits.time
        while joint < len(history) and history[joint, TIME, 0] + tau <= t + 1e-12 * tau:
            joint += 1
        at_joint = joint < len(history) and history[joint, TIME, 0] + tau < stop  # the history may have a kink there
        stop = history[joint, TIME, 0] + tau if at_joint else stop
        wanted, h = h, tau if tau < h < 3 * tau else h  # a step just over the delay would cost more than it gains
        lands = t + 1.01 * h >= stop and (h != tau or t + h >= stop)
        if len(mesh):
            stop, lands = mesh[min(attempt, len(mesh) - 1)], True
        h = stop - t if lands else h
        # A step longer than the delay needs its own dense output, which starts as a straight line and is iterated.
        overlaps = h > tau * (1 + 1e-9)
        for power in range(8):
            polynomial[0, power] = polynomial[1, power] = 0.0
        polynomial[0, 0], polynomial[1, 0], polynomial[0, 1], polynomial[1, 1] = (
            x,
            y,
            h * stages[0, 0],
            h * stages[0, 1],
        )
        polynomial[TIME, 0], polynomial[TIME, 1], polynomial[TIME, REACH] = t, h, 1.0
        new_x, new_y, error, last_change = x, y, np.inf, np.inf
        for _ in range(10):
            steps = appended(steps, count, polynomial)
            before_x, before_y = new_x, new_y
            for stage in range(1, STAGES):
                at_x, at_y = stage_point(stages, stage, x, y, h)
                time = t + NODES[stage] * h
                slots[0], slots[1], cursor = state_at(steps, count + overlaps, time - tau, min(cursor, count - 1))
                if (
                    overlaps
                ):  # only the change over one delay is taken from the iterate, so tiny delays converge at once
                    now_x, now_y, _ = state_at(steps, count + 1, time, count)
                    slots[0], slots[1] = slots[0] + (at_x - now_x), slots[1] + (at_y - now_y)
                stages[stage, 0], stages[stage, 1], stages[stage, 2] = call_rates(flow.rates, address, at_x, at_y)
                new_x, new_y = (at_x, at_y) if stage == 12 else (new_x, new_y)
            fill_polynomial(stages, h, polynomial)
            tolerance_x, tolerance_y = tolerances_at(flow, limits, x, new_x, y, new_y, 0.0)
            change = abs(new_x - before_x) / tolerance_x + abs(new_y - before_y) / tolerance_y
            if not overlaps or change < 0.3:
                error = 0.0 if len(mesh) else explicit_error(stages, h, tolerance_x, tolerance_y)
                break
            if not change < last_change:
                break
            last_change = change
        growth = min(0.8 / math.sqrt(math.sqrt(math.sqrt(error))), 5.0)
        if not (error <= 1 and math.isfinite(polynomial[0, 7] + polynomial[1, 7])):
            h, rejected = h * (growth if 0.3 < growth < 1 else 0.3), True
            if h < 1e-14 * t or h < 1e-200:
                status = stalled_status(flow, x, y, stages[0, 0], stages[0, 1])
                break
            continue
        if flow.quadrant and ((new_x < 0 and flow.floor_x > 1e-200) or (new_y < 0 and flow.floor_y > 1e-200)):
            status, polynomial[TIME, REACH] = EXTINCTION, leaving_time(polynomial, new_x, new_y)
        steps, count = appended(steps, count, polynomial), count + 1
        t, x, y = stop if lands else t + h, new_x, new_y
        turns += stages[0, 0] > 0 >= stages[12, 0]
        if len(targets) and attempt % 4 == 0:
            past_x, past_y, cursor = state_at(steps, count, t - tau, cursor)
            which = _reached(targets, x, y, past_x, past_y)
        if status == BUDGET:
            far = max(abs(x) / flow.scale_x, abs(y) / flow.scale_y) > limits.far
            status = TIME_UP if t >= limits.time or t > 1e100 else ESCAPE if far else ARRIVED if which >= 0 else BUDGET
            status = TURNED if status == BUDGET and turns > limits.turns else status
        if status != BUDGET:
            break
        stages[0, 0], stages[0, 1], stages[0, 2] = stages[12, 0], stages[12, 1], stages[12, 2]
        breakpoint += lands and not at_joint
        h = max(h * min(growth, 1.0 if rejected else 5.0), wanted if growth > 1 else 0.0)
        rejected = False
    return status, which, steps[:count]


@inner_kernel
def _reached(targets: Floats, x: float, y: float, past_x: float, past_y: float) -> int:
    for index in range(len(targets)):
        radius_x, radius_y = targets[index, 4], targets[index, 5]
        if abs(x - targets[index, 0]) < radius_x and abs(y - targets[index, 1]) < radius_y:  # noqa: SIM102
            if abs(past_x - targets[index, 2]) < radius_x and abs(past_y - targets[index, 3]) < radius_y:
                return index
    return -1


@kernel
def peaks(steps: Floats, component: int) -> Floats:
    """Rows t, x and y at each local maximum of one variable."""
    found, count = np.empty((3, len(steps))), 0
    for index in range(len(steps) - 1):
        if steps[index, component, 1] > 0 >= steps[index + 1, component, 1]:
            low, high = 0.0, 1.0
            for _ in range(40):
                theta, slope = (low + high) / 2, 0.0
                for power in range(7, 0, -1):
                    slope = slope * theta + power * steps[index, component, power]
                low, high = (theta, high) if slope > 0 else (low, theta)
            found[0, count] = steps[index, TIME, 0] + low * steps[index, TIME, 1]
            found[1, count], found[2, count] = value_at(steps[index], 0, low), value_at(steps[index], 1, low)
            count += 1
    return found[:, :count].copy()
