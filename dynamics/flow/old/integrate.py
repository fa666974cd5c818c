"""The one integration loop: step control, the switch to the stiff method, and every way in which an orbit ends."""

import math
from typing import NamedTuple, cast

import numpy as np

from dynamics.arrays import Floats
from dynamics.flow.native import call_jacobian, call_rates
from dynamics.flow.old.dop853 import STAGES, explicit_dense, explicit_error, explicit_step
from dynamics.flow.old.radau import WORK_SHAPE, implicit_dense, implicit_step
from dynamics.flow.old.steps import REACH, TIME, appended, crossing, value_at
from dynamics.kernel import inner_kernel, kernel

TIME_UP, EXTINCTION, ESCAPE, SINGULAR, BUDGET, CROSSED, ARRIVED, TURNED = range(8)
NO_SECTIONS = np.empty((0, 8))
NO_TARGETS = np.empty((0, 4))
# A literal True or False would make numba compile a copy of the integrator for each.
RECORDED, UNRECORDED = cast(bool, np.True_), cast(bool, np.False_)
_ROUNDING = 4e-16


class Flow(NamedTuple):
    """A field as the kernels take it. Whoever holds one keeps its NativeField alive."""

    rates: int
    jacobian: int
    slots: Floats
    scale_x: float
    scale_y: float
    # Below its floor a coordinate's error is absolute. Beside an invariant axis the floor is almost zero,
    # because the time that an orbit spends there depends on the logarithm of its distance.
    floor_x: float
    floor_y: float
    quadrant: bool


class Limits(NamedTuple):
    time: float  # negative for backward; may be infinite
    tolerance: float
    size_x: float  # errors are relative to a coordinate or to this size, whichever is less
    size_y: float
    far: float  # an orbit beyond this many scales has escaped
    steps: int
    turns: int  # how often x may pass a maximum


class Ending(NamedTuple):
    status: int
    which: int  # the section crossed or the target reached
    t: float
    x: float
    y: float
    divergence: float  # its integral along the orbit
    place: float  # on the section
    work: int  # steps tried


@kernel
def integrate(
    flow: Flow, x: float, y: float, limits: Limits, sections: Floats, targets: Floats, record: bool
) -> tuple[Ending, Floats]:
    """Follows an orbit, and returns how it ended and, if asked, its steps.

    A section is a row (x, y, normal x, normal y, ruler x, ruler y, low, high): the orbit ends where forward time
    carries it along the normal through that line, if ruler·(z − (x, y)) lies between low and high.
    A target is a row (x, y, radius in x, radius in y): the orbit ends inside that ellipse.
    """
    rates, slots = flow.rates, slots_address(flow)
    stages, work, polynomial = np.empty((STAGES, 3)), np.empty(WORK_SHAPE), np.zeros((4, 8))
    steps, count = np.empty((0, 4, 8)), 0
    direction = 1.0 if limits.time > 0 else -1.0
    stages[0, 0], stages[0, 1], stages[0, 2] = call_rates(rates, slots, x, y)
    tried = 0
    t = integral = previous_h = place = 0.0
    status, which, turns, stalls, stiffness, stiff, rejected = BUDGET, -1, 0, 0, 0, False, False
    if not math.isfinite(stages[0, 0] + stages[0, 1]):
        return Ending(SINGULAR, which, t, x, y, integral, place, 0), steps
    a, b, c, d = call_jacobian(flow.jacobian, slots, x, y)
    rate = abs(a) + abs(d) + math.sqrt(abs(b * c)) if math.isfinite(a + b + c + d) else 0.0
    h = direction * first_step(flow, x, y, stages[0, 0], stages[0, 1], stages[0, 2], limits)
    for tried in range(limits.steps):  # noqa: B007
        last = abs(t + h) >= abs(limits.time)
        h = limits.time - t if last else h
        if stiff:
            tolerances = tolerances_at(flow, limits, x, x, y, y, abs(h) * rate)
            functions = (rates, flow.jacobian, slots)
            new_x, new_y, gain, error = implicit_step(
                functions, work, stages, (x, y, h), tolerances, polynomial, previous_h
            )
            growth = min(0.9 * error ** (-1 / 6), 4.0)
        else:
            new_x, new_y, gain = explicit_step(rates, slots, stages, x, y, h)
            tolerance_x, tolerance_y = tolerances_at(flow, limits, x, new_x, y, new_y, abs(h) * rate)
            error = explicit_error(stages, h, tolerance_x, tolerance_y)
            growth = min(0.85 / math.sqrt(math.sqrt(math.sqrt(error))), 6.0)
        if abs(h) <= 1e-13 * abs(t) or abs(h) < 1e-250:
            # The clock has stopped. That is a blow-up while the orbit keeps growing, and else a singularity.
            stalls = 0 if error <= 1 and _extent(flow, new_x, new_y) > 1.001 * _extent(flow, x, y) else stalls + 1
            if stalls > 100:
                status = stalled_status(flow, x, y, stages[0, 0], stages[0, 1])
                break
        if not (error <= 1 and math.isfinite(stages[12, 0] + stages[12, 1])):
            h *= growth if 0.2 < growth < 1 else 0.2
            rejected = True
            continue

        leaves = flow.quadrant and ((new_x < 0 and flow.floor_x > 1e-200) or (new_y < 0 and flow.floor_y > 1e-200))
        crosses = False
        for index in range(len(sections)):
            crosses = crosses or _crosses(sections, index, direction, x, y, new_x, new_y, t == 0)
        reach = 1.0
        if stiff or record or leaves or crosses:
            polynomial[0, 0], polynomial[1, 0], polynomial[2, 0] = x, y, integral
            if stiff:
                implicit_dense(work, h, polynomial)
            else:
                explicit_dense(rates, slots, stages, x, y, h, polynomial)
            if leaves:
                status, reach = EXTINCTION, leaving_time(polynomial, new_x, new_y)
            for index in range(len(sections)):
                if _crosses(sections, index, direction, x, y, new_x, new_y, t == 0):
                    theta, along = _meeting(polynomial, sections, index, direction)
                    if theta <= reach and sections[index, 6] <= along <= sections[index, 7]:
                        status, which, reach, place = CROSSED, index, theta, along
            if status != BUDGET:
                new_x, new_y = value_at(polynomial, 0, reach), value_at(polynomial, 1, reach)
                gain = value_at(polynomial, 2, reach) - integral
            if record:
                polynomial[TIME, 0], polynomial[TIME, 1], polynomial[TIME, REACH] = t, h, reach
                steps, count = appended(steps, count, polynomial), count + 1
        t, x, y, integral = limits.time if last and reach == 1 else t + reach * h, new_x, new_y, integral + gain
        if flow.quadrant:
            x, y = max(x, 0.0), max(y, 0.0)
        if status != BUDGET:
            break
        for index in range(len(targets)):
            if ((x - targets[index, 0]) / targets[index, 2]) ** 2 + (
                (y - targets[index, 1]) / targets[index, 3]
            ) ** 2 < 1:
                status, which = ARRIVED, index
        turns += stages[0, 0] > 0 >= stages[12, 0]
        if status == BUDGET:
            if last or abs(t) > 1e200:
                status = TIME_UP
            elif _extent(flow, x, y) > limits.far:
                status = ESCAPE
            elif turns > limits.turns:
                status = TURNED
        if status != BUDGET:
            break

        stages[0, 0], stages[0, 1], stages[0, 2] = stages[12, 0], stages[12, 1], stages[12, 2]
        # In the plane a stiff field contracts areas fast, so the divergence stands in for the eigenvalues.
        damping = -h * stages[0, 2]
        stiffness = stiffness + 1 if (damping < 2 if stiff else damping > 2) else 0
        previous_h = h if stiff else 0.0
        if stiffness > 7 or (stiff and damping < 0):
            stiff, stiffness = not stiff, 0
        h *= min(growth, 1.0) if rejected else growth
        rejected = False
    return Ending(status, which, t, x, y, integral, place, tried), steps[:count]


@inner_kernel
def slots_address(flow: Flow) -> int:
    return np.int64(flow.slots.ctypes.data)  # type: ignore[return-value]


@inner_kernel
def first_step(flow: Flow, x: float, y: float, f: float, g: float, divergence: float, limits: Limits) -> float:
    rate = max(
        abs(f) / min(max(abs(x), 0.01 * flow.scale_x), limits.size_x),
        abs(g) / min(max(abs(y), 0.01 * flow.scale_y), limits.size_y),
    )
    return 0.05 / max(rate, abs(divergence) if math.isfinite(divergence) else 0.0, 1e-4)


@inner_kernel
def tolerances_at(
    flow: Flow, limits: Limits, x: float, new_x: float, y: float, new_y: float, cancelling: float
) -> tuple[float, float]:
    """`cancelling` is the step times the Jacobian's size: where it is large, the rates are differences of big terms."""
    rounding = _ROUNDING * (1 + min(cancelling * (10 + cancelling), 3e3))
    x, y = max(abs(x), abs(new_x)), max(abs(y), abs(new_y))
    return (
        limits.tolerance * min(max(x, flow.floor_x), limits.size_x) + rounding * x,
        limits.tolerance * min(max(y, flow.floor_y), limits.size_y) + rounding * y,
    )


@inner_kernel
def _extent(flow: Flow, x: float, y: float) -> float:
    return max(abs(x) / flow.scale_x, abs(y) / flow.scale_y)


@inner_kernel
def stalled_status(flow: Flow, x: float, y: float, f: float, g: float) -> int:
    if _extent(flow, x, y) > 1e6 or max(abs(f), abs(g)) > 1e100:
        return ESCAPE
    at_edge = (x < 1e-9 * flow.scale_x and f < 0) or (y < 1e-9 * flow.scale_y and g < 0)
    return EXTINCTION if flow.quadrant and at_edge else SINGULAR


@inner_kernel
def leaving_time(polynomial: Floats, new_x: float, new_y: float) -> float:
    """The θ at which a step first reaches an axis."""
    through_y_axis = crossing(polynomial, -1.0, 0.0, 0.0, 0.0) if new_x < 0 else 1.0
    return min(through_y_axis, crossing(polynomial, 0.0, -1.0, 0.0, 0.0) if new_y < 0 else 1.0)


@inner_kernel
def _crosses(
    sections: Floats, index: int, direction: float, x: float, y: float, new_x: float, new_y: float, first: bool
) -> bool:
    at_x, at_y, normal_x, normal_y = sections[index, 0], sections[index, 1], sections[index, 2], sections[index, 3]
    before = direction * (normal_x * (x - at_x) + normal_y * (y - at_y))
    # An orbit that starts on the section, to within rounding, has not crossed it yet.
    margin = 4 * _ROUNDING * (abs(normal_x) * (abs(x) + abs(at_x)) + abs(normal_y) * (abs(y) + abs(at_y)))
    return (
        before < (-margin if first else 0.0)
        and direction * (normal_x * (new_x - at_x) + normal_y * (new_y - at_y)) >= 0
    )


@inner_kernel
def _meeting(polynomial: Floats, sections: Floats, index: int, direction: float) -> tuple[float, float]:
    at_x, at_y = sections[index, 0], sections[index, 1]
    theta = crossing(polynomial, direction * sections[index, 2], direction * sections[index, 3], at_x, at_y)
    x, y = value_at(polynomial, 0, theta), value_at(polynomial, 1, theta)
    return theta, sections[index, 4] * (x - at_x) + sections[index, 5] * (y - at_y)
