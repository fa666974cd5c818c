"""A map that is no flow's, in more than two variables, gets the search and the branches from its formula alone."""

import copy
import math
from functools import partial

import numpy as np
import pytest

from dynamics import compute_branches, compute_portrait, parse_model
from dynamics.entry.setting import family_for
from dynamics.flow.events import Stop
from dynamics.flow.outline import extent_of
from dynamics.methods.cycles.branch_finder import BranchFinder
from dynamics.methods.maps.newton import fixed_points
from dynamics.methods.maps.period_map import PeriodMap, periodic_at
from dynamics.methods.maps.periodic import FORWARD, WHOLE, Images
from dynamics.methods.maps.search import MapSearch
from dynamics.methods.maps.tracer import MapTracer
from dynamics.model.space import Space
from dynamics.results.ledger import Ledger

MIXING = np.array([[1.0, 0.2, 0.1], [-0.1, 1.0, 0.2], [0.3, -0.2, 1.0]])


class ToyMap(PeriodMap):
    """A formula in three variables and one parameter, in coordinates that mix them."""

    def __init__(self, formula, value):
        box = np.array([[-0.2] * 3, [1.2] * 3])
        self.space, self.rank = Space(box, 1e9 * np.sign(box), np.full(3, -np.inf), np.full(3, np.inf)), 3
        self.formula, self.value = formula, value

    def set(self, parameters, numbers):
        (self.value,) = numbers

    def image(self, points):
        return np.array(self.formula(*np.linalg.solve(MIXING, points.T), self.value)).T @ MIXING.T

    def images(self, starts, count, tolerance, direction=FORWARD, *, link=WHOLE, tangents=True):
        points, matrices = [starts], []
        for _ in range(count):
            matrices.append(np.stack([self.image(points[-1] + 1e-30j * one).imag / 1e-30 for one in np.eye(3)], -1))
            image = self.image(points[-1])
            points.append(np.where(np.abs(image).max(axis=1, keepdims=True) < 1e3, image, np.nan))
        points, matrices = np.stack(points[1:], 1), np.stack(matrices, 1)
        ones, stops = np.ones(points.shape[:2]), np.where(np.isnan(points[..., 0]), Stop.ESCAPE, Stop.TIME_UP)
        return Images(points, matrices, ones, np.linalg.slogdet(matrices)[1], ones, stops, points, 0 * stops)

    def extent(self, orbit):
        return extent_of(*orbit.points.T[:2])

    def copy(self):
        return copy.copy(self)


def logistic(x, y, z, r):
    return r * x * (1 - x), 0.5 * y + 0.1 * x, -0.3 * z + y**2


def delayed_logistic(x, y, z, r):
    return r * x * (1 - y), x, 0.4 * z + x * y


def fold(x, y, z, r):
    return x + r - (x - 0.5) ** 2, 0.2 * y - 0.3 * z + x, 0.3 * y + 0.2 * z


@np.errstate(all="ignore")
def branches_through(formula, guess, value, span):
    family = family_for(parse_model("x' = r - x; r = 1"), None, ["r"], span, None, Ledger(60))
    toy, tracer = ToyMap(formula, value), MapTracer(family)
    (point,), _ = fixed_points(toy.space, partial(toy.images, count=1, tolerance=0), (MIXING @ guess)[None], 1e-14)
    finder = BranchFinder(tracer)
    finder.add_through([tracer.seed(toy, periodic_at(toy, point, 1), value)])
    doubts = [concern.trouble.code for concern in family.ledger.concerns]
    return [(event.kind, pytest.approx(event.parameter, abs=1e-9)) for event in finder.events], doubts


def test_the_doublings_of_the_logistic_map():
    events, doubts = branches_through(logistic, [0.6, 0.1, 0], 2.5, (2, 3.55))
    assert events == [("PD", 3), ("PD", 1 + math.sqrt(6)), ("PD", 3.544090359552)]
    assert doubts == ["many-turns"]


def test_a_branch_point_leads_to_a_torus():
    assert branches_through(delayed_logistic, [0, 0, 0], 0.6, (0.5, 2.2)) == ([("BPC", 1), ("TR", 2)], [])


def test_a_fold():
    assert branches_through(fold, [0.8, 1, 0], 0.1, (-0.1, 0.3)) == ([("LPC", 0)], [])


@np.errstate(all="ignore")
def test_the_search_finds_orbits_and_chaos():
    found = MapSearch(ToyMap(logistic, 3.2), Ledger(60)).run()
    assert sorted((one.order, one.attracts) for one in found.periodic) == [(1, False), (1, False), (2, True)]
    (doubled,) = (one for one in found.periodic if one.attracts)
    assert doubled.multipliers.values == pytest.approx([0.25, 4 + 2 * 3.2 - 3.2**2, 0.09])
    (cloud,) = MapSearch(ToyMap(logistic, 3.999999), Ledger(60)).run().clouds
    assert (cloud.kind, cloud.lyapunov) == ("chaotic", pytest.approx(math.log(2), abs=0.02))


def test_a_saddle_is_followed_to_where_no_single_shot_could_hold_it():
    """At w = 0.05 its multipliers are e^±126."""
    model = parse_model("x' = x + cos(w t); y' = -y + x^2; w = 1")
    found = compute_branches(model, vary="w", range=(0.05, 2), seconds=60)
    (branch,) = found.cycles
    assert (branch.p.min(), branch.p.max(), branch.stable, found.doubts) == (0.05, 2, False, ())
    assert branch.x_max == pytest.approx(1 / np.hypot(1, branch.p), abs=2e-4)


@pytest.mark.parametrize("rate", [0.01, 0.004])
def test_a_cycle_may_turn_many_times_between_two_resets(rate):
    found = compute_portrait(parse_model(f"x' = {rate} x - y; y' = x + {rate} y; when y >= 1: x = 0.1, y = 0"))
    (cycle,) = found.cycles
    assert 0.1 * math.exp(rate * cycle.period) * math.sin(cycle.period) == pytest.approx(1, abs=1e-8)
    assert 0 < cycle.period - math.log(10) / rate < 2 * math.pi and not found.doubts


def test_more_turns_than_can_be_followed_are_a_doubt():
    found = compute_portrait(parse_model("x' = 0.0001 x - y; y' = x + 0.0001 y; when y >= 1: x = 0.1, y = 0"))
    assert [doubt.code for doubt in found.doubts] == ["responses-budget"]


@pytest.mark.parametrize("field", ["x' = -0.001 x - y; y' = x", "x' = -y; y' = x", "x' = y; y' = 0.1 (1 - x^2) y - x"])
def test_orbits_that_turn_for_ever_and_are_never_reset_are_no_doubt(field):
    found = compute_portrait(parse_model(f"{field}; when y >= 5: x = 0.1, y = 0"), view=(-3, 3, -3, 3))
    assert not found.doubts and not any(cycle.resets for cycle in found.cycles)
