"""The stepping loop of the plane. A stepper supplies the method, and the loop the control of errors and the events."""

import math
from typing import NamedTuple, Protocol

from dynamics.flow.dop853 import END, Stages
from dynamics.flow.events import NOTHING, ROUNDING, Ending, Limits, Sections, Stop, first_event, has_event
from dynamics.flow.field import Flow, distance_from_origin
from dynamics.flow.step_size import cut_after_rejection
from dynamics.flow.steps import Record, Steps, value_at, with_more_room
from dynamics.kernel import compiled_interface, inner_kernel

# The first step
_FIRST_STEP = 0.05  # of the time in which the state changes by its own size
_LEAST_SIZE = 0.01  # in scales: a smaller coordinate counts as this large
_SLOWEST_RATE = 1e-4  # assumed of a field that is at rest

_MOST_CANCELLING = 3e3  # roundings that the tolerance may allow for
END_OF_TIME = 1e100  # an orbit that has run so long is at rest

# An orbit whose clock has stopped
STALLED_STEP = 1e-13  # of the time so far
_SHORTEST_STEP = 1e-250  # for the time 0, of which no share is small
_BLOW_UP_GROWTH = 1.001  # while each step moves the orbit outward by this factor, it is blowing up
_MOST_STALLS = 100  # such steps, before an orbit that is not blowing up is given up
_BLOWN_UP_DISTANCE = 1e6  # in scales: where time stops so far out, the orbit has escaped
_BLOWN_UP_RATE = 1e100  # likewise, with so large a rate
_ON_EDGE = 1e-9  # in scales


class Position(NamedTuple):
    t: float
    x: float
    y: float


class Trial(NamedTuple):
    """A step that has been tried."""

    h: float
    end: Position
    gain: float  # in the integral of the divergence
    error: float  # in units of the tolerance
    growth: float  # the factor on h that this error suggests


@compiled_interface(allocates=False)
class Stepper(Protocol):
    """A NamedTuple. `steps[:count]` is the orbit so far, and has room for one more, if it is being recorded."""

    @property
    def flow(self) -> Flow: ...

    @property
    def limits(self) -> Limits: ...

    @property
    def stages(self) -> Stages:
        """The first has the rates at the present position, and after a trial stage END has those at its end."""

    @property
    def dense(self) -> Steps:
        """One item: the latest step."""

    def begin(self, x: float, y: float, steps: Steps, count: int) -> None:
        """Fills in the first stage."""

    def attempt(self, at: Position, h: float, steps: Steps, count: int) -> Trial:
        """The step may be shorter than h, and never passes the time limit."""

    def interpolate(self, at: Position) -> None:
        """Fills in the polynomials of the step that was accepted, whose constant terms and times are set."""

    def target_at(self, at: Position, steps: Steps, count: int) -> int:
        """The target that the orbit has reached, or NOTHING."""

    def move_on(self, at: Position, trial: Trial, growth: float) -> float:
        """After an accepted step from `at`, with the first stage filled in anew. Gives the next h."""


@inner_kernel
def march(
    stepper: Stepper, x: float, y: float, sections: Sections, steps: Steps, count: int, record: bool
) -> tuple[Ending, Steps]:
    """Follows an orbit from t = 0. Gives how it ended and, if asked to record, `steps[:count]` and then its own."""
    flow, limits, stages = stepper.flow, stepper.limits, stepper.stages
    direction = 1.0 if limits.time > 0 else -1.0
    stepper.begin(x, y, steps, count)
    at, integral, h = Position(0.0, x, y), 0.0, direction * first_step(flow, limits, x, y, stages[0])
    stop = Stop.RUNNING if _is_finite(stages[0]) else Stop.SINGULAR
    which, place, tried, turns, stalls, was_rejected = NOTHING, 0.0, 0, 0, 0, False
    while stop == Stop.RUNNING and tried < limits.steps:
        tried += 1
        if record and count == len(steps):
            steps = with_more_room(steps)
        trial = stepper.attempt(at, h, steps, count)
        if abs(trial.h) <= max(STALLED_STEP * abs(at.t), _SHORTEST_STEP):
            stalls = 0 if _is_blowing_up(flow, at, trial) else stalls + 1
            if stalls > _MOST_STALLS:
                stop = _why_stalled(flow, at, stages[0])
                break
        if not (trial.error <= 1 and _is_finite(stages[END])):
            h, was_rejected = trial.h * cut_after_rejection(trial.growth), True
            continue

        before, at, gain = at, trial.end, trial.gain
        chord = (before.x, before.y, at.x, at.y)
        if record or has_event(flow, sections, direction, chord, before.t == 0):
            step = stepper.dense[0]
            begin_step(step, before, trial.h, integral)
            stepper.interpolate(before)
            stop, step.reach, which, place = first_event(flow, sections, direction, chord, before.t == 0, step)
            if stop != Stop.RUNNING:
                at, gain = _end_of(step), value_at(step.divergence, step.reach) - integral
            if record:
                steps[count], count = step, count + 1
        at, integral = Position(at.t, max(at.x, flow.lowest_x), max(at.y, flow.lowest_y)), integral + gain
        if stop == Stop.RUNNING:
            turns += stages[0].x > 0 >= stages[END].x
            which = stepper.target_at(at, steps, count)
            laps = max(abs(at.x - x) / flow.period_x, abs(at.y - y) / flow.period_y)
            stop = _limit_reached(flow, limits, at, turns, laps) if which == NOTHING else Stop.ARRIVED
            stages[0] = stages[END]
            h = stepper.move_on(before, trial, min(trial.growth, 1.0) if was_rejected else trial.growth)
            was_rejected = False
    stop = Stop.BUDGET if stop == Stop.RUNNING else stop
    return Ending(stop, which, at.t, at.x, at.y, integral, place, tried), steps[:count]


@inner_kernel
def begin_step(step: Record, at: Position, h: float, integral: float) -> None:
    step.start, step.length, step.reach = at.t, h, 1.0
    step.x[0], step.y[0], step.divergence[0] = at.x, at.y, integral


@inner_kernel
def tolerances_at(flow: Flow, limits: Limits, x: float, y: float, cancelling: float) -> tuple[float, float]:
    """For coordinates of these sizes.

    `cancelling` is the step times the Jacobian's size: where it is large, the rates are differences of big terms.
    """
    rounding = ROUNDING * (1 + min(cancelling * (10 + cancelling), _MOST_CANCELLING))
    return (
        limits.tolerance * min(max(x, flow.floor_x), limits.size_x) + rounding * x,
        limits.tolerance * min(max(y, flow.floor_y), limits.size_y) + rounding * y,
    )


@inner_kernel
def _is_finite(rates: Record) -> bool:
    return math.isfinite(rates.x + rates.y)


@inner_kernel
def first_step(flow: Flow, limits: Limits, x: float, y: float, rates: Record) -> float:
    size_x = min(max(abs(x), _LEAST_SIZE * flow.scale_x), limits.size_x)
    size_y = min(max(abs(y), _LEAST_SIZE * flow.scale_y), limits.size_y)
    spreading = abs(rates.divergence) if math.isfinite(rates.divergence) else 0.0
    return _FIRST_STEP / max(abs(rates.x) / size_x, abs(rates.y) / size_y, spreading, _SLOWEST_RATE)


@inner_kernel
def _end_of(step: Record) -> Position:
    return Position(step.start + step.reach * step.length, value_at(step.x, step.reach), value_at(step.y, step.reach))


@inner_kernel
def _limit_reached(flow: Flow, limits: Limits, at: Position, turns: int, laps: float) -> Stop:
    if abs(at.t) >= min(abs(limits.time), END_OF_TIME):
        return Stop.TIME_UP
    if distance_from_origin(flow, at.x, at.y) > limits.far:
        return Stop.ESCAPE
    if laps > limits.laps:
        return Stop.LAPPED
    return Stop.TURNED if turns > limits.turns else Stop.RUNNING


@inner_kernel
def _is_blowing_up(flow: Flow, at: Position, trial: Trial) -> bool:
    before, after = distance_from_origin(flow, at.x, at.y), distance_from_origin(flow, trial.end.x, trial.end.y)
    return trial.error <= 1 and after > _BLOW_UP_GROWTH * before


@inner_kernel
def _why_stalled(flow: Flow, at: Position, rates: Record) -> Stop:
    if distance_from_origin(flow, at.x, at.y) > _BLOWN_UP_DISTANCE or max(abs(rates.x), abs(rates.y)) > _BLOWN_UP_RATE:
        return Stop.ESCAPE
    leaves_left = at.x - flow.lowest_x < _ON_EDGE * flow.scale_x and rates.x < 0
    leaves_bottom = at.y - flow.lowest_y < _ON_EDGE * flow.scale_y and rates.y < 0
    return Stop.EXTINCTION if leaves_left or leaves_bottom else Stop.SINGULAR
