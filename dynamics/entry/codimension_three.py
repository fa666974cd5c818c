"""Following a BT point in a third parameter, to where its coefficient b vanishes."""

from collections.abc import Iterator, Sequence

import numpy as np

from dynamics.arrays import Floats
from dynamics.entry.arguments import plane_names
from dynamics.entry.setting import doubts_in, family_for
from dynamics.errors import InputError
from dynamics.methods.continuation.arc import FIRST, LAST, Arc, Row, axis, trace_both_ways
from dynamics.methods.continuation.family import Family
from dynamics.methods.continuation.interpolation import sign_changes
from dynamics.methods.local.bogdanov_takens import normal_form_at
from dynamics.methods.local.defining import algebraic, spectrum_of
from dynamics.methods.local.halts import end_of
from dynamics.methods.local.settling import CURVE_TROUBLES
from dynamics.model.model import Model
from dynamics.model.values import Parameters, parameter_name, parameter_values
from dynamics.results.deadline import DEFAULT_SECONDS
from dynamics.results.diagrams import DegeneratePoints, SpecialPoint, special_point
from dynamics.results.doubts import Trouble
from dynamics.results.ends import End
from dynamics.results.ledger import Ledger

_REACH = 10  # how far each parameter may go, in slider ranges or in its own size
_VANISHED = 1e-6  # of b/a one step earlier; where it stays larger, a has vanished instead


def find_degenerate_bt(
    model: Model,
    parameters: Parameters,
    plane: Sequence[str],
    point: SpecialPoint,
    third: str,
    *,
    view: Sequence[float] | None = None,
    seconds: float = DEFAULT_SECONDS,
) -> DegeneratePoints:
    """On the curve of BT points through `point`."""
    first, second = plane_names(model, plane)
    third = parameter_name(model, third, key="third")
    if third in (first, second):
        raise InputError("The third parameter must differ from the two of the plane.", key="third")
    names, start = (first, second, third), np.array([*point.p, parameter_values(model, parameters)[third]])
    sliders = family_for(model, parameters, names, None, view, Ledger(seconds))
    sizes = np.maximum(sliders.span, np.abs(start))
    # A population model's positive parameters stay positive, and so does a delay.
    stays_positive = (start > 0) & (sliders.domain.has_edges | (np.array(names) == model.delay))
    low, high = np.where(stays_positive, 0.0, start - _REACH * sizes), start + _REACH * sizes
    family = Family(sliders.system, sliders.free, low, high, sliders.ledger)
    with np.errstate(all="ignore"):
        arc = _curve_of_bt_points(family, np.array([point.x, point.y, *start]), sizes)
        points = [] if arc is None else list(_zeros_of_b(family, arc))
    points.sort(key=lambda found: float(np.abs((found.p - start) / sizes).max()))
    return DegeneratePoints(tuple(points), doubts=doubts_in(family))


def _curve_of_bt_points(family: Family, start: Floats, sizes: Floats) -> Arc | None:
    value, slope, *_ = spectrum_of(family.system).series
    rules = family.algebraic_rules()._replace(scale=np.append(family.domain.scales, sizes))
    arc = trace_both_ways(algebraic(family, (*family.system.rates, value, slope)), start, axis(len(start), -1), rules)
    if arc is None:
        family.report(Trouble.CURVE_NOT_STARTED, start, "BT")
        return None
    for side in (FIRST, LAST):
        if trouble := CURVE_TROUBLES.get(end_of(family, arc, side, End.LEAVES_SEARCH)):
            family.report(trouble, arc.points[side], "BT")
    return arc


def _zeros_of_b(family: Family, arc: Arc) -> Iterator[SpecialPoint]:
    def product(row: Row) -> float:
        """a·b, which unlike b does not hang on the sign of the null vector."""
        form = normal_form_at(family, row.point, cancelled=0.0)
        return np.nan if form is None else form.a * form.b

    products = [0.0 if family.ledger.out_of_time() else product(arc.row(index)) for index in range(len(arc))]
    for step in sign_changes(np.nan_to_num(np.sign(products))):
        row = arc.locate(step, product)
        if row is None:
            if family.holds(arc.points[step]):
                family.report(Trouble.POINT_NOT_LOCATED, arc.points[step], "BT3")
            continue
        form, before = normal_form_at(family, row.point), normal_form_at(family, arc.points[step])
        if form and before and abs(form.b * before.a) < _VANISHED * abs(before.b * form.a) and family.holds(row.point):
            yield special_point("BT3", family.parameters_of(row.point), row.state, a=form.a, b=0.0)
