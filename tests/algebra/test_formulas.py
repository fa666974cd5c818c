"""The derived formulas, against closed forms worked out by hand and against the catalogue's own."""

import json
import math
import re
from functools import cache

import numpy as np
import pytest
import sympy

from components.api import answer
from components.page.formulas import mathml_terms
from dynamics import compute_formulas, load_model, parse_model
from dynamics.algebra.process import AlgebraProcess
from dynamics.model.catalogue import catalogue_ids
from dynamics.model.values import parameter_values
from tests.model.catalogue.test_closed_forms import point

PREDATION = "x' = x (1 - x/K) - x y/(1 + x); y' = c x y/(1 + x) - m y; K = 4; c = 1; m = 0.5"
MORRIS_LECAR = """
V' = (I - 2 (V + 60) - 2 (1 + tanh((V + 1.2)/18)) (V - 120) - 8 w (V + 84))/20
w' = phi ((1 + tanh((V - 12)/17.4))/2 - w) cosh((V - 12)/34.8)
I = 40; phi = 0.067
"""
RECORDED = [id for id in catalogue_ids() if load_model(id).closed_forms]


@cache
def derived(source, plane=None, window=None):
    model = parse_model(source) if "'" in source else load_model(source)
    return compute_formulas(model, plane=plane, window=window, seconds=60)


def as_sympy(text):
    names = set(re.findall(r"[A-Za-z_]\w*", text)) - {"sqrt", "exp", "pi"}
    return sympy.sympify(text.replace("lambda", "lam"), {name: sympy.Symbol(name) for name in names})


def zero_sets(found, kind):
    return [as_sympy(one.expression) for one in found.formulas if one.kind == kind]


def same_curves(found, kind, *expected):
    """Equal up to a number, so with no spurious or repeated factor."""
    own = zero_sets(found, kind)
    matches = [sum(sympy.cancel(one / as_sympy(text)).is_number for one in own) for text in expected]
    return len(own) == len(expected) and matches == [1] * len(expected)


def changes_sign(expression, values, names):
    def at(name, side):
        moved = values | {name: values[name] + side * 1e-8 * (abs(values[name]) or 1)}
        return expression.subs({key.replace("lambda", "lam"): sympy.Rational(one) for key, one in moved.items()})

    return any(at(name, -1) * at(name, 1) < 0 for name in names)


def test_a_typed_model_gets_its_curves_with_every_parameter_symbolic():
    found = derived(PREDATION, ("K", "m"))
    assert same_curves(found, "H", "m*(K + 1) - c*(K - 1)") and same_curves(found, "TC", "m*(K + 1) - c*K")
    assert (found.held, found.warnings) == ((), ())
    (hopf,) = [one for one in found.formulas if one.kind == "H"]
    assert hopf.form == "solved" and hopf.condition.startswith(r"\det J")
    assert [one.lines[0] for one in found.equilibria] == ["x = 0", "x = K", r"x = \frac{m}{c - m}"]
    assert found.equilibria[0].determinant == r"\det J = - m"


def test_a_curve_outside_the_window_is_found_and_a_neutral_saddle_is_not():
    found = derived(PREDATION, ("K", "m"), (0.1, 0.2, 0.8, 0.9))
    # The trace also vanishes at the origin for m = 1, where it is a saddle.
    assert same_curves(found, "H", "m*(K + 1) - c*(K - 1)") and same_curves(found, "TC", "m*(K + 1) - c*K")


@pytest.mark.parametrize("id", RECORDED)
def test_the_derived_formulas_vanish_on_the_catalogues_own(id):
    model = load_model(id)
    for form in model.closed_forms:
        found = derived(id, form.plane)
        places = [point(model, form, along) for along in np.linspace(*form.along[1:], 3)]
        assert found.warnings == ()
        if form.kind == "BT":
            (exact,) = [one.exact for one in found.points if one.kind == "BT"]
            assert [float(as_sympy(exact[name])) for name in ("p1", "p2")] == pytest.approx(places[0], rel=1e-12)
            continue
        for place in places:
            values = parameter_values(model) | dict(zip(form.plane, place, strict=True))
            assert any(changes_sign(one, values, form.plane) for one in zero_sets(found, form.kind)), form.kind


@pytest.mark.parametrize("id", RECORDED[:5])
def test_every_line_can_be_typeset(id):
    found = derived(id, load_model(id).plane)
    lines = [line for one in found.equilibria for line in (one.tex, one.jacobian, one.trace, one.determinant)]
    lines += [line for one in found.formulas for line in (*one.lines, one.condition or "x")]
    lines += [line for one in found.points for line in (one.tex, *one.series, *one.resummed)]
    for line in lines:
        typeset = "".join(term.mathml for term in mathml_terms(line))
        assert typeset and "\\" not in typeset and line.count(r"\left") == line.count(r"\right"), line


def test_the_opening_models_bt_point_is_exact():
    (bt,) = derived("fear-saturating", ("q", "s")).points
    assert bt.exact == {"p1": "20", "p2": "4", "x": "1", "y": "1", "a": "-31*sqrt(2)/7", "b": "-sqrt(2)/2"}
    assert (bt.a, bt.b) == pytest.approx((-31 * math.sqrt(2) / 7, -math.sqrt(0.5)), rel=1e-9)
    assert any(r"- 1.96\,\mu_{2}^{2} + 154.64" in line for line in bt.series)


def test_irrational_values_stay_exact_and_a_cusp_is_found():
    text = "x' = (a - c) + (b - sqrt(2)) x - x^3; y' = -y; a = 0; b = 1; c = 2 - sqrt(3)"
    found = derived(text, ("a", "b"), (-1, 1, 0, 3))
    (cusp,) = found.points
    assert (cusp.kind, cusp.exact["p1"], cusp.exact["p2"]) == ("CP", "2 - sqrt(3)", "sqrt(2)")
    (fold,) = zero_sets(found, "SN")
    assert sympy.simplify(fold / as_sympy("27*(a - c)**2 - 4*(b - sqrt(2))**3")).is_number


def test_a_curve_that_is_too_long_says_which_values_were_put_in():
    found = derived("fear-saturating", ("q", "s"))
    (hopf,) = [one for one in found.formulas if one.kind == "H"]
    assert (hopf.form, hopf.held_in_tex, set(found.held)) == ("parametric", (), {"r", "k", "d", "c", "alpha"})
    assert as_sympy(hopf.expression).free_symbols == set(sympy.symbols("q s"))


def test_equations_that_are_linear_in_no_variable_are_solved_by_resultants():
    found = derived("x' = m x - w y - x (x^2 + y^2); y' = w x + m y - y (x^2 + y^2); m = 1; w = 1")
    assert [one.lines for one in found.equilibria] == [("x = 0", "y = 0")] and same_curves(found, "H", "m")


def test_a_field_that_is_not_rational_gets_a_parametric_form():
    found = derived(MORRIS_LECAR, ("I", "phi"), (-20, 120, 0.01, 0.5))
    assert {(one.kind, one.form, one.expression) for one in found.formulas} == {
        ("SN", "parametric", None),
        ("H", "parametric", None),
    }
    assert all(one.lines[-1].startswith("I = ") for one in found.formulas) and found.warnings == ()


def test_where_there_is_no_closed_form_it_says_so():
    found = derived("u' = -u + tanh(3 u - 2 v + p); v' = -v + tanh(2 u + v/2 + q); p = 0; q = 0", None, (-2, 2, -2, 2))
    assert found.formulas == ()
    assert {doubt.code for doubt in found.doubts} == {"no-closed-form"} and "no closed form" in found.warnings[0]


def test_a_delays_hopf_curve_is_given_by_its_frequency():
    found = derived("x' = -a x(t - tau); y' = x - y; a = 1; tau = 1", ("a", "tau"), (0.5, 3, 0.5, 3))
    (hopf,) = found.formulas
    assert (hopf.kind, hopf.lines[-2].endswith("= 0"), found.warnings) == ("H", True, ())
    assert hopf.lines[-2].startswith(r"\cos") and hopf.lines[-1].startswith(r"\sin")


def test_one_parameter_is_enough():
    found = derived("x' = y; y' = (m - 2 - x^2) y - x; m = 1")
    assert found.plane == ("m",) and same_curves(found, "H", "m - 2")


def test_a_name_is_never_taken_for_sympys_or_pythons_own():
    found = derived("x' = lambda - E x^2 + S; y' = -y; lambda = 1; E = 1; S = 1/2", ("lambda", "S"), (-2, 2, -2, 2))
    assert same_curves(found, "SN", "lambda + S")


def test_a_process_that_runs_on_is_killed_and_the_result_says_so(monkeypatch):
    send = AlgebraProcess.send

    def stop_at_first_question(process, message):
        return process._stop_at_limit() if isinstance(message, list) else send(process, message)

    monkeypatch.setattr(AlgebraProcess, "send", stop_at_first_question)
    found = compute_formulas(parse_model(PREDATION), plane=("K", "m"), window=(1.5, 2, 0.55, 0.7), seconds=60)
    assert [doubt.code for doubt in found.doubts] == ["time-limit"]
    assert len(found.equilibria) == 3 and [one.kind for one in found.formulas] == ["TC"]


def test_the_route_gives_them_and_keeps_them(monkeypatch):
    query = {"eq": "x' = a - (b + 1) x + x^2 y; y' = b x - x^2 y", "plane": "a,b", "window": "0,2,0,4"}
    reply = json.loads(answer("formulas", query))
    (hopf,) = reply["formulas"]
    assert (hopf["kind"], hopf["tex"], reply["held"], reply["points"]) == ("H", "b = a^{2} + 1", [], [])
    monkeypatch.delattr(AlgebraProcess, "send")
    assert json.loads(answer("formulas", query | {"p.a": "0.3"}))["formulas"] == reply["formulas"]


@pytest.mark.parametrize("harvest", ["h/(0.1 + y)", "h/(0.2 + y)"])
def test_exact_bt_coefficients_have_the_signs_of_the_numbers(harvest):
    """Its null vector is (1, −1), which has no larger component to choose a sign by."""
    model = parse_model(f"x' = x (1 - x - y); y' = y (k x - 0.2 - {harvest}); k = 1; h = 0.12", quadrant=True)
    (point,) = compute_formulas(model, plane=("h", "k"), window=(0.01, 0.6, 0.3, 3), seconds=60).points
    assert [float(sympy.sympify(point.exact[name])) for name in "ab"] == pytest.approx([point.a, point.b], rel=1e-7)
