"""Curves on which a forced field is at rest at all times."""

import numpy as np
import pytest

from dynamics import compute_portrait, parse_model


@pytest.mark.parametrize("at", [0, 2.5])
def test_a_seasonal_epidemic_ends_below_the_threshold_of_its_mean_contact_rate(at):
    model = parse_model("S' = -2 (1 + 0.3 cos(t)) S I; I' = 2 (1 + 0.3 cos(t)) S I - 0.4 I", quadrant=True)
    portrait = compute_portrait(model, at=at)
    (curve,) = portrait.equilibrium_curves
    is_drawn = np.isfinite(curve.x)
    assert np.abs(curve.y[is_drawn]).max() < 1e-9
    assert (curve.attraction[is_drawn] == np.sign(0.4 / 2 - curve.x[is_drawn])).all()
    assert not portrait.closed_families
    assert "come to rest" in portrait.summary
    assert not portrait.warnings_beside_picture


def test_a_curve_attracts_by_its_mean_though_it_repels_at_the_time_shown():
    portrait = compute_portrait(parse_model("x' = y; y' = -y (1 - 3 cos(t))"))
    (curve,) = portrait.equilibrium_curves
    assert (curve.attraction[np.isfinite(curve.x)] == 1).all()


def test_a_field_that_vanishes_only_for_an_instant_has_no_curve():
    assert not compute_portrait(parse_model("x' = -x sin(t)^2; y' = -y sin(t)^2")).equilibrium_curves
