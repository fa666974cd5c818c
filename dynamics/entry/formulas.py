"""The closed forms of a plane, in one call.

The quick diagram gives points of each curve. The algebra keeps only what vanishes at them, so every formula has been
checked against the computed curve, and takes its kind from it.
"""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from dynamics import budgets
from dynamics.algebra.messages import Done, Exact, Failed, Look, NoClosedForm, Sample, Task, graph_of
from dynamics.algebra.process import AlgebraProcess
from dynamics.algebra.series import number_tex, series_lines
from dynamics.algebra.values import value_graph
from dynamics.arrays import Floats
from dynamics.entry.choice import kind_of
from dynamics.entry.diagram import compute_diagram
from dynamics.entry.setting import doubts_in, family_for
from dynamics.errors import InputError
from dynamics.methods.continuation.family import Family, Held
from dynamics.methods.continuation.snap import PLANE, Snap
from dynamics.methods.local.equilibrium_branches import find_equilibrium_branches
from dynamics.model.expression import ZERO, Y, constant, substitute
from dynamics.model.model import Model, Parameter
from dynamics.model.names import name_tex
from dynamics.model.shapes.polar import BLUNTING
from dynamics.model.timing import is_timed
from dynamics.model.values import Parameters, parameter_name
from dynamics.results.deadline import DEFAULT_SECONDS
from dynamics.results.diagrams import HIGHEST_ORDER, Diagram, SpecialPoint
from dynamics.results.doubts import Trouble
from dynamics.results.formulas import CurveFormula, EquilibriumFormula, Formulas, PointFormula
from dynamics.results.ledger import Ledger

_CURVES, _POINTS = ("SN", "TC", "PF", "H"), ("BT", "CP")
_SHARES_OF_CURVE = (0.17, 0.46, 0.81)  # at which a curve is sampled
_CLEAR = 0.05  # of the window: so far from special points, a sample is a plain one
_SHARE_FOR_DIAGRAM = 0.5  # of the time
# A look beside a point that the algebra suggests
_BELOW = 0.011  # of the parameter's size
_ABOVE = 0.017  # likewise; uneven, so that no sample is the point itself
_AT_POINT = 1e-6  # likewise: an event so near is that point
_ROOT_SAMPLES = 3  # of that short range
_DIGITS = 12  # of a point that has no exact form
# They make up a plane for a model with too few parameters. Nothing depends on them.
_IDLE = (Parameter("#idle 1", "0", -1.0, 1.0), Parameter("#idle 2", "0", -1.0, 1.0))


def compute_formulas(
    model: Model,
    parameters: Parameters = None,
    *,
    plane: Sequence[str] | None = None,
    window: Sequence[float] | None = None,
    view: Sequence[float] | None = None,
    seconds: float = DEFAULT_SECONDS,
) -> Formulas:
    """The equilibria with their Jacobians, and the fold, crossing and Hopf curves of a plane, in closed form.

    The BT and cusp points in the window are given exactly where they can be. The arguments are those of
    compute_diagram. Write a value as text, such as "49/3" or "2 - sqrt(3)", to have it taken exactly.
    """
    ledger, own = Ledger(seconds), model.names
    if is_timed(model, parameters):
        raise InputError("Closed forms are those of equilibria, and a field that depends on time has none.", key="eq")
    if plane is None and len(own) < len(_IDLE):
        model, window = replace(model, parameters=(*model.parameters, *_IDLE)[: len(_IDLE)]), None
    where: dict[str, Any] = {"plane": plane, "window": window, "view": view}
    diagram = compute_diagram(model, parameters, quick=True, seconds=_SHARE_FOR_DIAGRAM * seconds, **where)
    family = family_for(model, parameters, diagram.plane, diagram.window, view, ledger)
    points = [point for point in diagram.points if point.kind in _POINTS]
    if len(points) > budgets.EXACT_POINTS:
        ledger.report(Trouble.TOO_MANY_POINTS, count=budgets.EXACT_POINTS)
        points = points[: budgets.EXACT_POINTS]
    with np.errstate(all="ignore"):
        results = list(_derive(family, _task(model, parameters, family, diagram, points)))
        exact = [one for one in results if isinstance(one, Exact)]
        typeset = tuple(
            _point_formula(model, family, diagram, point, [one for one in exact if one.point == place])
            for place, point in enumerate(points)
        )
    curves = [one for one in results if isinstance(one, CurveFormula)]
    curves.sort(key=lambda one: (one.expression is None, _CURVES.index(one.kind)))
    # One time limit speaks for both parts.
    own_doubts = doubts_in(family)
    is_late = Trouble.TIME_LIMIT.code in {doubt.code for doubt in own_doubts}
    earlier = (doubt for doubt in diagram.doubts if not (is_late and doubt.code == Trouble.TIME_LIMIT.code))
    held = {name for one in curves for name in (*one.held, *one.held_in_tex)}
    return Formulas(
        plane=tuple(name for name in diagram.plane if name in own),
        window=diagram.window[: 2 * len(own)],
        equilibria=tuple(one for one in results if isinstance(one, EquilibriumFormula)),
        formulas=tuple(curves),
        points=typeset,
        held=tuple(name for name in model.names if name in held),
        doubts=tuple(dict.fromkeys((*earlier, *own_doubts))),
    )


def _task(model: Model, parameters: Parameters, family: Family, diagram: Diagram, points: list[SpecialPoint]) -> Task:
    given: dict[str, float | str] = {one.name: one.default for one in model.parameters}
    given |= {parameter_name(model, name): value for name, value in (parameters or {}).items()}
    has_delay = family.system.delay is not ZERO
    # For the algebra an idle variable decays at the rate 1, and rests at zero.
    rates = substitute(model.rates[: len(model.variables)], {constant(BLUNTING): ZERO} if model.polar else {})
    f, g = (*rates, -Y)[:2]
    curves = [
        [_sample(family, curve.kind, unknowns, has_delay) for unknowns in _plain_points(family, curve.snap, diagram)]
        for curve in diagram.curves
        if curve.kind in _CURVES and isinstance(curve.snap, Snap)
    ]
    return Task(
        rates=(graph_of(f), graph_of(g)),
        variables=model.variables,
        values={name: value_graph(value) for name, value in given.items()},
        plane=diagram.plane,
        window=diagram.window,
        scales=family.domain.scale,
        delay=model.delay if has_delay else None,
        quadrant=model.quadrant,
        may_change_sign=model.id is None,
        curves=curves,
        points=[_sample_of_point(family, point) for point in points],
    )


def _plain_points(family: Family, snap: Snap, diagram: Diagram) -> Floats:
    """A few, clear of the special points: at a cusp a formula does not change its sign across the curve."""
    points = snap.inner_points()
    room = np.full(len(points), _CLEAR)
    for special in diagram.points:
        room = np.minimum(room, (np.abs(points[:, PLANE] - special.p) / family.span).max(axis=1))
    points = points[room >= room.max() / 2]
    return points[np.unique((np.array(_SHARES_OF_CURVE) * len(points)).astype(int))]


def _state(family: Family, unknowns: Sequence[float] | Floats) -> tuple[float, float]:
    x, y = family.domain.in_plane(unknowns).tolist()
    return x, y


def _sample(family: Family, kind: str, unknowns: Floats, has_delay: bool) -> Sample:
    """With a delay, the frequency of a Hopf point follows its state."""
    return Sample.of(kind, _state(family, unknowns), unknowns[PLANE], unknowns[2] if has_delay and kind == "H" else 0.0)


def _sample_of_point(family: Family, point: SpecialPoint) -> Sample:
    a, b = (point.coefficients.get(name, 0.0) for name in "ab")
    return Sample.of(point.kind, _state(family, (point.x, point.y)), point.p)._replace(coefficients=(a, b))


def _derive(family: Family, task: Task) -> Iterator[object]:
    """The results, for as long as they come."""
    ledger = family.ledger
    with AlgebraProcess(ledger.deadline.seconds_left()) as process:
        process.send(task)
        for message in process.messages():
            match message:
                case Done():
                    return
                case Look():
                    process.send(_look(family, message))
                case NoClosedForm(kind):
                    ledger.report(Trouble.NO_CLOSED_FORM, subject=kind)
                case Failed(subject, is_out_of_memory):
                    ledger.report(
                        Trouble.ALGEBRA_MEMORY if is_out_of_memory else Trouble.ALGEBRA_FAILED, subject=subject
                    )
                case _:
                    yield message
        if process.was_out_of_time:
            ledger.deadline.noticed = True
        else:
            ledger.report(Trouble.ALGEBRA_MEMORY)  # FLINT ends the process when it gets none


def _look(family: Family, look: Look) -> list[Sample]:
    """The bifurcations at a point, by a short branch through it. That one finds nothing is no fault."""
    value, held = look.parameters[look.varied], Held(1 - look.varied, look.parameters[1 - look.varied])
    size = abs(value) or family.span[look.varied]
    low, high = np.array([value - _BELOW * size]), np.array([value + _ABOVE * size])
    line = replace(family.line(held), low=low, high=high, ledger=family.ledger.draft())
    events = find_equilibrium_branches(line, kind_of(family.system).diagrams(), _ROOT_SAMPLES).events
    return [
        Sample.of(event.kind, _state(family, event.point), line.in_diagram(event.point))
        for event in events
        if event.kind in _CURVES and abs(event.point[-1] - value) < _AT_POINT * size
    ]


def _point_formula(
    model: Model, family: Family, diagram: Diagram, point: SpecialPoint, exact: list[Exact]
) -> PointFormula:
    values = zip(map(name_tex, (*diagram.plane, *model.variables)), (*point.p, point.x, point.y), strict=False)
    numbers = dict(zip(("p1", "p2", "x", "y"), values, strict=False))
    if point.kind == "BT":
        numbers |= {name: (name, point.coefficients[name]) for name in "ab"}
    known, lines = {one.name: one for one in exact}, []
    for name, (symbol, number) in numbers.items():
        decimal, found = rf"{symbol} \approx {number_tex(number, _DIGITS)}", known.get(name)
        lines.append(
            decimal if not (found and found.tex) else found.tex if found.text else rf"{decimal}\colon\ {found.tex}"
        )
    series = resummed = tuple[str, ...]()
    if point.unfolding:
        terms = kind_of(family.system).diagrams().bt_series(family, point.unfolding, HIGHEST_ORDER)
        series, resummed = series_lines(diagram.plane, model.names, point.unfolding, terms)
    a, b = (numbers[name][1] if name in numbers else None for name in "ab")
    texts = {one.name: one.text for one in exact if one.text}
    return PointFormula(point.kind, point.p, point.x, point.y, a, b, texts, series, resummed, lines=tuple(lines))
