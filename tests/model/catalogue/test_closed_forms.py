"""Each closed form that the page shows must lie on the curve that is computed from the equations alone."""

from functools import cache

import numpy as np
import pytest
from scipy.optimize import brentq

import dynamics
from dynamics.model.catalogue import catalogue_ids
from dynamics.model.expression import evaluate, symbol
from dynamics.model.values import parameter_values

FORMS = [(model, form) for model in map(dynamics.load_model, catalogue_ids()) for form in model.closed_forms]


def value(formula, known):
    model = dynamics.parse_model(f"u' = {formula}; v' = 0; e = 0")  # e is a parameter in these formulas
    return evaluate(model.rates[0], {symbol(name): number for name, number in known.items()})


def point(model, form, along):
    """The formulas in order. "0 = ..." is solved for x, or else for the plane's second parameter.

    Of several solutions this takes the largest that gives positive parameters.
    """
    known = parameter_values(model) | {form.along[0]: along}
    formulas = [[side.strip() for side in formula.split("=")] for formula in form.formulas]

    def worked_out(start, steps):
        values = dict(start)
        for name, formula in steps:
            values[name] = value(formula, values)
        return values

    if "0" not in dict(formulas):
        return [worked_out(known, formulas)[name] for name in form.plane]
    unknown = "x" if "x" in dict(formulas)["0"] else form.plane[1]
    steps = formulas[: [name for name, _ in formulas].index("0") + 1]

    def residual(guess):
        return worked_out(known | {unknown: guess}, steps)["0"]

    grid = np.linspace(0.013, 3, 300)
    signs = np.sign([residual(guess) for guess in grid])
    roots = [brentq(residual, *grid[i : i + 2], xtol=1e-14) for i in np.flatnonzero(signs[:-1] * signs[1:] < 0)]
    solutions = [worked_out(known | {unknown: root}, formulas) for root in roots]
    points = [[solved[name] for name in form.plane] for solved in solutions if abs(solved["0"]) < 1e-9]  # not poles
    return [point for point in points if min(point) > 0][-1]


@cache
def diagram(model, plane, window):
    return dynamics.compute_diagram(model, plane=plane, window=window, quick=True, seconds=60)


def distance(target, curve, scale):
    nodes = (curve.p1 - target[0]) / scale[0] + 1j * (curve.p2 - target[1]) / scale[1]
    steps = np.diff(nodes)
    with np.errstate(invalid="ignore", divide="ignore"):
        return np.nanmin(np.abs(nodes[:-1] + np.clip((-nodes[:-1] / steps).real, 0, 1) * steps))


@pytest.mark.parametrize(("model", "form"), FORMS, ids=[f"{model.id} {form.kind}" for model, form in FORMS])
def test_closed_form_lies_on_the_computed_curve(model, form):
    points = np.array([point(model, form, along) for along in np.linspace(*form.along[1:], 7)])
    # The model's own window, moved if the curve lies outside it.
    window = np.reshape(model.window, (2, 2)).copy()
    scale = np.ptp(window, axis=1)
    for axis in range(2):
        if points[:, axis].min() < window[axis, 0] or points[:, axis].max() > window[axis, 1]:
            window[axis] = points[:, axis].min() - 0.02 * scale[axis], points[:, axis].max() + 0.02 * scale[axis]
    computed = diagram(model, form.plane, tuple(window.ravel()))
    if form.kind == "BT":
        assert [p.p for p in computed.points if p.kind == "BT"] == [pytest.approx(points[0], rel=1e-8)]
        return
    curves = [curve for curve in computed.curves if curve.kind == form.kind and not curve.asymptotic]
    for target in points:
        assert min(distance(target, curve, np.ptp(window, axis=1)) for curve in curves) < 1e-3
