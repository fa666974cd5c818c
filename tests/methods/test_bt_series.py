"""The analytic curves at a BT point, against the computed ones and against a published series."""

from functools import cache

import numpy as np
import pytest
from scipy.interpolate import CubicSpline

from dynamics import InputError, compute_diagram, load_model, parse_model
from dynamics.entry.setting import family_for
from dynamics.entry.surroundings import crossing_beside
from dynamics.methods.local.bt_series import bt_series
from dynamics.methods.local.resummation import resummed
from dynamics.results.diagrams import HIGHEST_ORDER
from dynamics.results.ledger import Ledger

PAPERS = ["fear-saturating", "fear-effort", "beddington-deangelis", "predator-yield"]
NORMAL_FORM = "x' = y; y' = a + b y + x^2 + x y; a = -0.1; b = 0.1"
WINDOW = (-1, 1, -1, 1)


def unfolding_of(model, window=None):
    points = compute_diagram(model, window=window, quick=True).points
    return min((point for point in points if point.unfolding), key=lambda point: point.p).unfolding


def series_of(text):
    model = parse_model(text)
    return bt_series(family_for(model, None, ("a", "b"), WINDOW, None, Ledger(60)), unfolding_of(model, WINDOW), 5)


@cache
def true_diagram(id):
    model = load_model(id)
    unfolding = unfolding_of(model)
    left, *others = unfolding.window
    return compute_diagram(model, unfolding=unfolding, window=(2 * left, *others), seconds=60)


def error(id, order, kind, share):
    """In μ1, at a share of the reach."""
    diagram = true_diagram(id)
    unfolding = diagram.unfolding
    mu2 = unfolding.sign * share * unfolding.reach
    approximate = compute_diagram(load_model(id), unfolding=unfolding, order=order, quick=True)
    (curve,) = [curve for curve in approximate.curves if curve.asymptotic and curve.kind == kind]
    assert curve.order == order
    return abs(CubicSpline(curve.p2, curve.p1)(mu2) - crossing_beside(diagram, unfolding, kind, mu2)[0])


def test_the_normal_forms_loop_has_its_published_second_term():
    """Kuznetsov, Meijer, Al-Hdaibat and Govaerts (2014): β1 = −4ε⁴ and β2 = (10/7 + 288/2401 ε²) ε²."""
    series, first, second = series_of(NORMAL_FORM), 5 / 7, 72 / 2401
    assert series.loop[:2] == pytest.approx((first**-2, -2 * second / first**4), rel=1e-11)
    assert series.hopf == pytest.approx((1, 0, 0, 0, 0), abs=1e-12) and series.fold == pytest.approx([0] * 8, abs=1e-12)


def test_the_series_do_not_depend_on_coordinates_or_on_the_clock():
    """The normal form in u = e^x − 1 and v = y + x², at a pace that varies."""
    text = "U = exp(x) - 1; V = y + x^2; P = 1 + x/3; F = P V exp(-x); x' = F; y' = P (a + b V + U^2 + U V) - 2 x F"
    changed, plain = series_of(f"{text}; a = -0.1; b = 0.1"), series_of(NORMAL_FORM)
    assert changed.loop == pytest.approx(plain.loop, rel=1e-7) and changed.hopf == pytest.approx(plain.hopf, abs=1e-8)


@pytest.mark.parametrize("kind", ["H", "HL"])
@pytest.mark.parametrize("order", range(1, HIGHEST_ORDER + 1))
def test_each_order_gains_one_power(order, kind):
    near = {4: 0.02, 5: 0.03}.get(order, 0.01)  # the error must stay above that of the computed curve
    far_error, near_error = (error("fear-saturating", order, kind, share) for share in (2 * near, near))
    assert np.log2(far_error / near_error) == pytest.approx(order + 2, abs=0.35)


@pytest.mark.parametrize("kind", ["H", "HL"])
@pytest.mark.parametrize("id", PAPERS)
def test_far_out_order_three_is_four_times_nearer_than_order_one(id, kind):
    assert error(id, 1, kind, 0.8) > 4 * error(id, 3, kind, 0.8)


def test_the_curves_are_the_same_in_the_models_own_parameters():
    model, unfolding = load_model("fear-effort"), true_diagram("fear-effort").unfolding
    own, in_mu = (compute_diagram(model, order=3, quick=True, unfolding=one) for one in (None, unfolding))
    for curve, other in zip(*([one for one in found.curves if one.asymptotic] for found in (own, in_mu)), strict=True):
        mu1, mu2 = unfolding.to_mu(curve.p1, curve.p2)
        assert mu1 == pytest.approx(CubicSpline(other.p2, other.p1)(mu2), abs=1e-9)


def test_a_rational_function_is_recovered_and_a_pole_in_reach_is_refused():
    geometric = (-2.0) ** np.arange(3)
    assert resummed(geometric, (0, 3))(np.array([3.0])) == pytest.approx(1 / 7)
    assert list(resummed(geometric, (-1, 0)).below) == [1]


def test_a_delay_keeps_the_leading_order_and_a_bad_order_is_refused():
    diagram = compute_diagram(load_model("delayed-ratio"), order=3, quick=True)
    assert {curve.order for curve in diagram.curves if curve.asymptotic} == {1}
    with pytest.raises(InputError, match="from 1 to 5"):
        compute_diagram(load_model("fear-effort"), order=6)
