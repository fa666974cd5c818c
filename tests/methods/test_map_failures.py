"""A solve that fails while periodic orbits are followed loses nothing in silence."""

import numpy as np
import pytest
from scipy.special import mathieu_a, mathieu_b

from dynamics import compute_branches, compute_diagram, parse_model
from dynamics.methods.continuation.curve_set import CurveSet
from dynamics.methods.continuation.snap import Snap
from dynamics.methods.maps import curves, events
from dynamics.methods.maps.equations import FixedPoints
from dynamics.methods.maps.tracer import MapTracer

MATHIEU = "x' = y; y' = -(a - 2 q cos(2 t)) x; a = 1; q = 0.5"


def edges_of_tongue():
    found = compute_diagram(parse_model(MATHIEU), plane=("q", "a"), window=(0.4, 0.6, 0.2, 1.8), seconds=60)
    lines = (curve.line()[np.argsort(curve.line()[:, 0])] for curve in found.curves)
    return sorted(np.interp(0.5, *line.T) for line in lines)


def test_a_curve_is_not_taken_for_known_because_it_could_not_be_compared(monkeypatch):
    exact = pytest.approx([mathieu_b(1, 0.5), mathieu_a(1, 0.5)], abs=1e-5)
    assert edges_of_tongue() == exact
    monkeypatch.setattr(CurveSet, "knows", lambda *_: True)
    monkeypatch.setattr(curves, "lies_on", lambda *_: True)
    monkeypatch.setattr(Snap, "__call__", lambda *_: None)
    found = edges_of_tongue()
    assert [found[0], found[-1]] == exact


def test_a_bifurcation_whose_orbit_cannot_be_integrated_is_a_doubt(monkeypatch):
    def branches():
        return compute_branches(parse_model(MATHIEU), vary="a", range=(0.2, 1), seconds=60)

    assert [point.kind for point in branches().points] == ["PD"] and not branches().doubts
    note = MapTracer._events_at

    def note_without_orbit(*arguments):
        with monkeypatch.context() as patch:
            patch.setattr(FixedPoints, "orbit_at", lambda *_: None)
            return note(*arguments)

    monkeypatch.setattr(MapTracer, "_events_at", note_without_orbit)
    assert [doubt.code for doubt in branches().doubts] == ["point-not-located"]


def test_a_point_that_the_corrector_fails_at_is_not_guessed(monkeypatch):
    def fold():
        model = parse_model("x' = a - x^2 + cos(t); a = 1")
        found = compute_branches(model, vary="a", range=(-1, 2), seconds=60)
        return [point.p[0] for point in found.points], [doubt.code for doubt in found.doubts]

    # The Riccati substitution x = u'/u gives Mathieu's equation.
    assert fold() == (pytest.approx([-mathieu_a(0, 2) / 4], abs=1e-9), [])
    monkeypatch.setattr(events, "corrected", lambda *_: None)
    assert fold() == ([], ["point-not-located"])
