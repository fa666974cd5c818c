"""The plane of a linear system's trace and determinant, in which such systems are taught."""

from collections.abc import Mapping, Sequence
from itertools import combinations

import numpy as np

from dynamics.entry.framing import rounded_span
from dynamics.entry.rescaling import Affine
from dynamics.model.derivative import differentiate, has_constant_jacobian, with_jacobian
from dynamics.model.expression import Expr, evaluate, in_order, symbol
from dynamics.model.model import Box, Layout, Model
from dynamics.model.structure import depends_on_time, has_jumps
from dynamics.results.diagrams import Pair

NO_TRACE_AXES = "These two parameters do not set the trace and determinant of a linear system freely"
_SINGULAR = 1e-9  # of the terms of the map's determinant
_WIDER = 1.6  # than the system's own trace and determinant
_TOP = 0.2  # times the square of the greatest trace
_SADDLES = 0.6  # how far the window reaches below the axis, over how far above


def trace_determinant_axes(
    model: Model, values: Mapping[str, float], plane: Sequence[str], window: Box | None = None
) -> Affine | None:
    """None unless the system is linear, and the two parameters set its trace and determinant freely and linearly."""
    invariants = _invariants(model)
    if invariants is None:
        return None
    free, numbers = [symbol(name) for name in plane], {symbol(name): value for name, value in values.items()}
    slopes = [differentiate([invariant], one)[0] for invariant in invariants for one in free]
    if any(one in in_order(slopes) for one in free):
        return None
    a, b, c, d = (evaluate(slope, numbers) for slope in slopes)
    trace, determinant = (evaluate(invariant, numbers | dict.fromkeys(free, 0.0)) for invariant in invariants)
    if not (abs(a * d - b * c) > _SINGULAR * (abs(a * d) + abs(b * c)) and np.isfinite(trace + determinant)):
        return None
    own = evaluate(invariants[0], numbers), evaluate(invariants[1], numbers)
    return Affine(("trace", "determinant"), (a, b, c, d), (trace, determinant), window or _window_round(own))


def plane_for_trace(model: Model, values: Mapping[str, float]) -> tuple[str, str] | None:
    """The first two parameters that have such axes."""
    pairs = combinations(model.names, 2) if _invariants(model) else ()
    return next((pair for pair in pairs if trace_determinant_axes(model, values, pair)), None)


def _invariants(model: Model) -> tuple[Expr, Expr] | None:
    is_plain = model.layout == Layout.PLANE and not (model.delay or model.resets or model.quadrant)
    if not is_plain or depends_on_time(model.rates) or has_jumps(model.rates) or not has_constant_jacobian(model.rates):
        return None
    a, b, c, d = with_jacobian(model.rates)[2:]
    return a + d, a * d - b * c


def _window_round(own: Pair) -> Box:
    """It holds the system, and the parabola leaves it near the top corners."""
    half = _WIDER * max(abs(own[0]), 2 * abs(own[1]) ** 0.5) or 2.0
    top = _TOP * half**2
    return *rounded_span(-half, half), *rounded_span(-_SADDLES * top, top)
