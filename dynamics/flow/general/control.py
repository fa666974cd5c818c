"""The general integrator's tolerances, the length of its steps, and its choice between the two methods."""

import math

import numpy as np

from dynamics.arrays import Floats
from dynamics.flow.dop853 import END
from dynamics.flow.events import ROUNDING, Limits
from dynamics.flow.field import Flow
from dynamics.flow.general.explicit import explicit_error, fastest_rate, fill_stages
from dynamics.flow.general.implicit import implicit_trial
from dynamics.flow.general.machine import SIZES, TOLERANCES, Machine, guards_in_use, is_planar, place_of
from dynamics.flow.step_size import explicit_growth, implicit_growth
from dynamics.kernel import bare_kernel, hot_kernel

LEAST = 1e-280  # of a floor or a step

LEAST_TANGENT = 1e-150  # following one down to its underflow would cost thousands of steps, and then fail

_STIFF = 2.5  # the step times the fastest rate: above this, stability limits an explicit step
_MILD = 1.5  # likewise: below this, an explicit step is cheaper
_STEPS_BEFORE_SWITCH = 10  # of method, so that one odd step does not flip it
_TOLERANCE_OF_SWITCHES = 1e-8  # at least; a crossing is then corrected on the exact value
_SHARED_FLOOR = 1e-3  # of the largest variable's floor, since one that stays at zero is the rounding of the others

# The first step
_FIRST_STEP = 0.2  # of the time in which the state changes by its own size
_LEAST_SIZE = 0.01  # in scales: a smaller state counts as this large
_SHARE_OF_TIME = 0.1  # of the whole time, at the most
_SHARE_WITHOUT_SCALES = 1e-7  # likewise, where the state has no scale
_SLOWEST_RATE = 1e-4  # assumed of a field that is at rest for all time
_AT_MARK = 1e-13  # of the time


@bare_kernel
def first_step(machine: Machine, flow: Flow, time: float) -> float:
    if not is_planar(machine):
        return _SHARE_WITHOUT_SCALES * time
    state, rates = machine.state, machine.stages[0]
    across = abs(rates[0]) / max(abs(state[0]), _LEAST_SIZE * flow.scale_x)
    up = abs(rates[1]) / max(abs(state[1]), _LEAST_SIZE * flow.scale_y)
    step = _FIRST_STEP / max(across, up, _SLOWEST_RATE if math.isinf(time) else 0.0)
    return math.copysign(min(step, _SHARE_OF_TIME * abs(time)), time)


@hot_kernel
def room_before_mark(marks: Floats, period: float, t: float) -> float:
    """Marks are times that no forward step may pass. If the period is finite they repeat, and the last is that."""
    phase = t % period if period < math.inf else t
    low, high = 0, len(marks)
    while low < high:
        middle = (low + high) // 2
        low, high = (low, middle) if marks[middle] > phase + _AT_MARK * abs(t) else (middle + 1, high)
    if low < len(marks):
        return marks[low] - phase
    return marks[0] + period - phase if len(marks) else math.inf


@hot_kernel
def trial(machine: Machine, flow: Flow, limits: Limits, h: float) -> tuple[float, float, float]:
    """The step's error in units of the tolerance, the factor on h that it suggests, and the field's fastest rate."""
    if machine.memory[0].is_stiff:
        _fill_tolerances(machine, flow, limits, machine.state, h)
        error, rate = implicit_trial(machine, h)
        growth = implicit_growth(error)
    else:
        fill_stages(machine, h, 1, END)
        _fill_tolerances(machine, flow, limits, machine.points[END], h)
        error, rate = explicit_error(machine, h), fastest_rate(machine)
        growth = explicit_growth(error)
    return error if is_defined(machine, END) else np.nan, growth, rate


@hot_kernel
def is_defined(machine: Machine, stage: int) -> bool:
    total = 0.0
    for index in range(machine.variables):
        total += machine.stages[stage, index]
    return math.isfinite(total)


@hot_kernel
def choose_method(machine: Machine, h: float, rate: float) -> None:
    """After a step that was accepted."""
    memory = machine.memory[0]
    favours_other = abs(h) * rate < _MILD if memory.is_stiff else abs(h) * rate > _STIFF
    memory.votes = memory.votes + 1 if favours_other else max(memory.votes - 1, 0)
    memory.last_implicit = h if memory.is_stiff else math.inf
    if memory.votes == _STEPS_BEFORE_SWITCH:
        memory.is_stiff, memory.votes = not memory.is_stiff, 0


@hot_kernel
def _fill_tolerances(machine: Machine, flow: Flow, limits: Limits, after: Floats, h: float) -> None:
    state, peaks, sizes, tolerances = machine.state, machine.peaks, machine.rows[SIZES], machine.rows[TOLERANCES]
    largest = 0.0
    for index in range(machine.variables):
        largest = max(largest, peaks[index], abs(state[index]), abs(after[index]))
    for index in range(machine.variables):
        size = max(abs(state[index]), abs(after[index]))
        floor = machine.floors[index] + machine.floor_shares[index] * max(peaks[index], _SHARED_FLOOR * largest)
        sizes[index] = max(size, floor, LEAST)
        ceiling = limits.size_x if index == 0 else limits.size_y
        tolerances[index] = limits.tolerance * min(sizes[index], ceiling) + ROUNDING * size
    first_tangent = place_of(machine, machine.guards)
    for index in range(machine.variables, first_tangent):
        sizes[index], tolerances[index] = abs(state[index]) + abs(h), math.inf
    for guard in range(guards_in_use(machine)):
        place = place_of(machine, guard)
        size = peaks[place] + abs(after[place])
        if guard != machine.memory[0].sliding and 0 < size < math.inf:
            tolerances[place] = max(limits.tolerance, _TOLERANCE_OF_SWITCHES) * size
    if machine.memory[0].size > first_tangent:
        # The errors of all four are relative to the largest, so the leading multiplier is exact down to the floor.
        xx, xy, yx, yy = state[first_tangent:]
        largest = max(max(abs(xx), abs(xy)) / flow.scale_x, max(abs(yx), abs(yy)) / flow.scale_y, LEAST_TANGENT)
        for entry in range(4):
            sizes[first_tangent + entry] = largest * (flow.scale_y if entry // 2 else flow.scale_x)
            tolerances[first_tangent + entry] = (limits.tolerance + ROUNDING) * sizes[first_tangent + entry]
