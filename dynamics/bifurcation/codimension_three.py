"""Following a BT point in a third parameter, to where its coefficient b vanishes."""

from collections.abc import Sequence

import numpy as np

from dynamics.bifurcation.engine.arc import sign_changes, trace_both_ways
from dynamics.bifurcation.local.bogdanov_takens import bt_coefficients
from dynamics.bifurcation.local.defining import algebraic, axis
from dynamics.bifurcation.results import SpecialPoint, special_point
from dynamics.bifurcation.setting import Parameters, make_family, plane_names
from dynamics.deadline import DEFAULT_SECONDS
from dynamics.errors import InputError
from dynamics.model.characteristic import characteristic_of
from dynamics.model.model import Model
from dynamics.model.values import parameter_name, parameter_values

_REACH = 10  # how far each parameter may go, in slider ranges


def find_degenerate_bt(
    model: Model,
    parameters: Parameters,
    plane: Sequence[str],
    point: SpecialPoint,
    third: str,
    *,
    view: Sequence[float] | None = None,
    seconds: float = DEFAULT_SECONDS,
) -> tuple[SpecialPoint, ...]:
    """The cusps of codimension 3 on the curve of BT points through `point`, nearest first."""
    names = [*plane_names(model, plane), parameter_name(model, third, key="third")]
    if names[2] in names[:2]:
        raise InputError("The third parameter must differ from the two of the plane.", key="third")
    start = np.array([point.x, point.y, *point.p, parameter_values(model, parameters)[names[2]]])
    family = make_family(model, parameters, names, None, view, seconds)
    rules = family.algebraic_rules()
    rules.scale[2:] = np.maximum(family.span, np.abs(start[2:]))
    rules.low[2:], rules.high[2:] = start[2:] - _REACH * rules.scale[2:], start[2:] + _REACH * rules.scale[2:]
    # A population model's positive parameters stay positive, and so does a delay.
    positive = (start[2:] > 0) & (model.quadrant | (np.array(names) == model.delay))
    rules.low[2:][positive] = 0.0
    system = family.system
    problem = algebraic(family, (*system.rates, *characteristic_of(system.equations, system.delay).series[:2]))

    def product(row: np.ndarray) -> float:
        """a·b, which unlike b does not hang on the sign of the null vector."""
        found = bt_coefficients(family, row[:5], 0.0)
        return np.nan if found is None else found[0] * found[1]

    points = []
    with np.errstate(all="ignore"):
        arc = trace_both_ways(problem, start, axis(5, 4), rules)
        if arc is None:
            return ()
        signs = np.sign([0.0 if family.deadline.passed() else product(row) for row in arc.rows])
        for index in sign_changes(np.nan_to_num(signs)):
            row = arc.locate(index, product)
            found, before = (None if r is None else bt_coefficients(family, r[:5]) for r in (row, arc.rows[index]))
            if row is None or found is None or before is None or not family.system.holds(*row[:2]):
                continue
            if abs(found[1] * before[0]) < 1e-6 * abs(before[1] * found[0]):
                points.append(special_point("BT3", row[2:5], row, a=found[0], b=0.0))
    return tuple(sorted(points, key=lambda found: float(np.abs((found.p - start[2:]) / rules.scale[2:]).max())))
