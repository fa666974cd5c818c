"""The engine and the follower, on curves that are known in closed form."""

import math
from dataclasses import dataclass, replace

import numpy as np
import pytest

from dynamics import budgets, parse_model
from dynamics.flow.system import System
from dynamics.methods.continuation.arc import FIRST, LAST, trace, trace_both_ways
from dynamics.methods.continuation.engine import follow
from dynamics.methods.continuation.family import Family
from dynamics.methods.continuation.follower import Arrival, bridge, follow_both_ways, follow_curve
from dynamics.methods.continuation.problem import Halt, Rules
from dynamics.model.domain import bounded_domain
from dynamics.model.expression import X, Y, symbol
from dynamics.results.ends import End
from dynamics.results.ledger import Ledger


class Implicit:
    """So many equations that they leave a curve, and then any monitors. It differentiates by complex steps."""

    def __init__(self, function):
        self.function = function

    def evaluate(self, u):
        return np.array(self.function(*u))

    def differentiate(self, u, values):
        columns = [self.evaluate(u + 1e-30j * move).imag / 1e-30 for move in np.eye(len(u))]
        return np.ascontiguousarray(np.transpose(columns)[: len(u) - 1])

    def follow(self, start, heading, rules):
        return follow(self, start, heading, rules)


def rules(size=2, **changes):
    bound = np.full(size, 2.0)
    return Rules(np.ones(size), -bound, bound, 0.02, 1e-9, 0.1, 1e-11, 500, exact=True)._replace(**changes)


def traced(function, start, heading, **changes):
    return trace(Implicit(function), np.array(start, float), np.array(heading, float), rules(len(start), **changes))


@pytest.mark.parametrize("exact", [True, False], ids=["Newton", "Broyden"])
def test_a_circle_closes_after_one_turn(exact):
    arc = traced(lambda x, y: [x * x + y * y - 1], (1.05, 0), (0, 1), exact=exact)
    x, y = arc.points.T
    assert arc.halts[LAST] == Halt.CLOSED
    assert np.hypot(x, y) == pytest.approx(1, abs=1e-10)
    assert np.unwrap(np.arctan2(y, x))[LAST] == pytest.approx(2 * math.pi)
    assert arc.tangents == pytest.approx(np.column_stack([-y, x]), abs=1e-9)
    assert np.hypot(*arc.dense.T) == pytest.approx(1, abs=1e-6)


@pytest.mark.parametrize("unit", [1e-6, 1e6])
def test_the_points_do_not_depend_on_the_units(unit):
    plain, scale = traced(lambda x, y: [x * x + y * y - 1], (1, 0), (0, 1)), np.array([unit, 1])
    bounds = {"scale": scale, "low": -2 * scale, "high": 2 * scale}
    other = traced(lambda x, y: [(x / unit) ** 2 + y * y - 1], (unit, 0), (0, 1), **bounds)
    assert other.points / scale == pytest.approx(plain.points, abs=1e-9)


def test_both_folds_of_a_cubic_are_located_and_it_stops_on_the_bounds():
    cubic = Implicit(lambda x, a: [x**3 - x - a, 3 * x * x - 1])
    arc = trace_both_ways(cubic, np.zeros(2), np.array([1.0, 0.0]), rules())
    assert arc.halts == (Halt.AT_BOUND, Halt.AT_BOUND)
    assert arc.points[[FIRST, LAST], 1] == pytest.approx([-2, 2], abs=1e-12)
    zeros, fold = arc.zeros(0, Ledger(math.inf)), np.array([1, -2 / 3]) / math.sqrt(3)
    assert np.array([cut.row.point for cut in zeros.located]) == pytest.approx(np.array([-fold, fold]), abs=1e-12)
    assert not zeros.missed


def test_a_watched_monitor_shows_two_zeros_that_one_step_would_hide():
    def line(x, y):
        return [y, (x - 0.5) ** 2 - 0.003**2]

    assert not traced(line, (0, 0), (1, 0)).zeros(0, Ledger(math.inf)).located
    zeros = traced(line, (0, 0), (1, 0), watched=1).zeros(0, Ledger(math.inf))
    assert [cut.row.point[0] for cut in zeros.located] == pytest.approx([0.497, 0.503], abs=1e-12)


def test_a_pole_of_a_monitor_is_no_zero():
    arc = traced(lambda x, y: [y, 1 / (x - 0.1 * math.pi)], (0, 0), (1, 0))
    assert arc.zeros(0, Ledger(math.inf)) == ([], [])


def test_it_goes_straight_through_a_crossing_where_the_orientation_flips():
    arc = traced(lambda x, y: [(y - x) * (y + x)], (-1, -1), (1, 1))
    assert arc.points[LAST] == pytest.approx([2, 2])
    assert arc.orientations * arc.orientations[FIRST] == pytest.approx(-np.sign(arc.points[:, 0]))


def test_it_keeps_to_its_own_half_of_a_narrow_hyperbola():
    arc = traced(lambda x, y: [y * y - x * x - 1e-6], (-1, 1), (1, -1))
    assert arc.points[LAST, 0] > 1.99 and arc.points[:, 1].min() > 0


def test_a_helix_in_three_unknowns_does_not_close():
    arc = traced(lambda x, y, z: [x - np.cos(8 * z), y - np.sin(8 * z)], (1, 0, 0), (0, 8, 1))
    assert arc.halts[LAST] == Halt.AT_BOUND
    assert arc.points[LAST] == pytest.approx([math.cos(16), math.sin(16), 2], abs=1e-10)


def test_each_way_of_giving_up_is_named():
    assert traced(lambda x, y: [x * x + y * y + 1], (1, 0), (0, 1)) is None
    assert traced(lambda x, y: [y], (0, 0), (1, 0), points=3).halts[LAST] == Halt.FULL
    broken = traced(lambda x, y: [y if x.real < 0.5 else y * np.nan], (0, 0), (1, 0))
    assert broken.halts[LAST] == Halt.STALLED and broken.points[LAST, 0] == pytest.approx(0.5, abs=1e-8)


@dataclass(frozen=True)
class ToyLeg:
    """The unknowns are x, y, a and b. The state copies the parameters, which lie on a curve."""

    function: object
    unknowns: np.ndarray
    heading: np.ndarray
    vanishing: object = None  # a measure of ORBIT_SHRINKS
    needed_tries: int = 0

    @property
    def measures(self):
        return {End.ORBIT_SHRINKS: self.vanishing(*self.unknowns[2:])} if self.vanishing else {}

    def trace(self):
        if self.needed_tries:
            return None
        bound = np.array([9.0, 9.0, 2.0, 2.0])
        return traced(self.equations, self.unknowns, self.heading, points=6, low=-bound, high=bound)

    def equations(self, x, y, a, b):
        return [x - a, y - b, self.function(a, b)]

    def after(self, arc):
        return replace(self, unknowns=arc.points[LAST], heading=arc.tangents[LAST])

    def retried(self, failures):
        return replace(self, needed_tries=max(self.needed_tries - 1, 0))

    def turned(self):
        return replace(self, heading=-self.heading)

    def features(self, arc):
        return arc.points


def leg(function, start, heading, **options):
    return ToyLeg(function, np.tile(np.array(start, float), 2), np.tile(np.array(heading, float), 2), **options)


def family(seconds=math.inf):
    free, domain = (symbol("a"), symbol("b")), bounded_domain(parse_model("x' = -x; y' = -y"), (-2, 2, -2, 2))
    system = System((free[0] - X, free[1] - Y), dict.fromkeys(free, 0.0), domain)
    return Family(system, free, np.full(2, -2.0), np.full(2, 2.0), Ledger(seconds))


def followed(first, arrives=lambda track: None):
    return follow_curve(family(), first, arrives)


def parameters(track):
    return np.vstack([arc.points[:, 2:] for arc in track.arcs])


def parabola(a, b):
    return b - a * a


def broken_line(a, b):
    return b if a.real < 0.5 else b * np.nan


def test_a_curve_of_many_legs_closes_once_and_has_no_second_half():
    behind, ahead = follow_both_ways(leg(lambda a, b: a * a + b * b - 1, (1, 0), (0, 1)), followed)
    a, b = parameters(ahead).T
    assert (behind.end, ahead.end, behind.arcs) == (End.CLOSES, End.CLOSES, [])
    assert len(ahead.arcs) > 10
    assert np.unwrap(np.arctan2(b, a))[LAST] == pytest.approx(2 * math.pi, abs=1e-3)


def test_both_halves_of_an_open_curve_end_on_the_window():
    behind, ahead = follow_both_ways(leg(parabola, (1, 1), (1, 2)), followed)
    assert behind.end == ahead.end == End.LEAVES_WINDOW
    assert parameters(behind)[LAST] == pytest.approx([-math.sqrt(2), 2], abs=1e-10)
    assert parameters(ahead)[LAST] == pytest.approx([math.sqrt(2), 2], abs=1e-10)


def test_a_kind_ends_its_curve_where_it_says():
    def arrives(track):
        return Arrival(End.AT_BT) if track.last.unknowns[2] > 0.5 else None

    track = followed(leg(parabola, (0, 0), (1, 0)), arrives)
    assert track.end == End.AT_BT and track.before.unknowns[2] <= 0.5 < track.last.unknowns[2]


@pytest.mark.parametrize(
    ("vanishing", "end"),
    [
        (None, End.LOST),
        (lambda a, b: 10 * (0.5 - a), End.ORBIT_SHRINKS),
        (lambda a, b: 0.7 - a, End.LOST),
        (lambda a, b: 1e-3, End.LOST),
    ],
    ids=["no measure", "it vanishes there", "it would vanish further on", "it is small but does not fall"],
)
def test_a_stall_has_a_reason_only_if_a_measure_vanishes_there(vanishing, end):
    track = followed(leg(broken_line, (0, 0), (1, 0), vanishing=vanishing))
    assert track.end == end and parameters(track)[LAST] == pytest.approx([0.5, 0], abs=1e-8)


@pytest.mark.parametrize(("tries", "end"), [(2, End.LEAVES_WINDOW), (3, End.LOST)])
def test_a_leg_that_fails_is_tried_twice_more(tries, end):
    assert followed(leg(parabola, (0, 0), (1, 0), needed_tries=tries)).end == end


def test_a_curve_that_is_cut_short_says_by_what(monkeypatch):
    first = leg(parabola, (0, 0), (1, 0))
    assert follow_curve(family(seconds=-1), first, lambda track: None).end == End.OUT_OF_TIME
    monkeypatch.setattr(budgets, "LEGS", 2)
    track = followed(first)
    assert (track.end, len(track.arcs)) == (End.OVER_BUDGET, 2)


def test_a_bridge_is_built_only_to_a_point_for_which_the_curve_is_heading():
    row = leg(parabola, (0, 0), (1, 0)).trace().row(FIRST)
    a, b = bridge(family(), row, np.array([0.05, 0.0025]), longest=0.1).T
    assert b == pytest.approx(a * a, abs=1e-12) and a[LAST] == 0.05
    assert bridge(family(), row, np.array([-0.05, 0.0025]), longest=0.1) is None
    assert bridge(family(), row, np.array([0.05, 0.05]), longest=0.1) is None
