"""Where the equilibrium of a linear system turns from a node into a focus.

That is no bifurcation. But linear systems are taught by these kinds, so their regions tell them apart.
"""

import numpy as np

from dynamics.arrays import Floats
from dynamics.methods.continuation.arc import axis, trace_both_ways
from dynamics.methods.continuation.coverage import DENSE_CURVES, Coverage
from dynamics.methods.continuation.family import Family, spread
from dynamics.methods.continuation.interpolation import sign_changes
from dynamics.methods.drawing.census import Census
from dynamics.methods.local.curves import as_curve
from dynamics.methods.local.defining import algebraic, evaluate_at
from dynamics.model.derivative import has_constant_jacobian, with_jacobian
from dynamics.model.expression import ZERO, Expr, X, Y
from dynamics.results.diagrams import Curve
from dynamics.results.doubts import Trouble
from dynamics.results.ends import End

_LINES = 9  # across the plane, each way
_SAMPLES = 400  # along each
_STABILITY = {"sink": "stable", "source": "unstable"}


def is_linear(family: Family) -> bool:
    system = family.system
    is_planar = system.delay is ZERO and system.domain.dimension > 1
    return is_planar and has_constant_jacobian(system.rates)


def node_focus_curves(family: Family) -> list[Curve]:
    """The curves trace² = 4 det. The state plays no part, so it is pinned."""
    (x, y), discriminant = family.domain.in_frame(0.5, 0.5), _discriminant(family)
    problem, rules = algebraic(family, (X - x, Y - y, discriminant)), family.algebraic_rules()
    curves, coverage = [], Coverage(family.domain, family.span, DENSE_CURVES)
    for held in (0, 1):
        along = spread(family.low[1 - held], family.high[1 - held], _SAMPLES)
        for value in spread(family.low[held], family.high[held], _LINES):
            points = np.tile([x, y, value, value], (_SAMPLES, 1))
            points[:, 3 - held] = along
            (values,) = evaluate_at(family, (discriminant,), points)
            for step in sign_changes(values):
                share = values[step] / (values[step] - values[step + 1])
                start = points[step] + share * (points[step + 1] - points[step])
                if coverage.has(start):
                    continue
                arc = trace_both_ways(problem, start, axis(len(start), held - 2) * rules.scale, rules)
                if arc is None or len(arc) <= 1:
                    family.report(Trouble.CURVE_NOT_STARTED, start, "NF")
                else:
                    coverage.add(arc.dense)
                    curves.append(as_curve(family, "NF", arc, End.LOST))
    return curves


def with_node_or_focus(family: Family, census: Census, at: Floats) -> Census:
    ((discriminant,),) = evaluate_at(family, (_discriminant(family),), np.array([[0.0, 0.0, *at]]))
    shape = "focus" if discriminant < 0 else "node"
    sorts = (f"{_STABILITY[sort]} {shape}" if sort in _STABILITY else sort for sort in census.inside)
    return census._replace(inside=tuple(sorts))


def _discriminant(family: Family) -> Expr:
    a, b, c, d = with_jacobian(family.system.rates)[2:]
    return (a - d) * (a - d) + 4 * b * c
