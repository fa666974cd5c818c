"""Orbits from the user's starting points: how long they run, what they may cost, and how they are drawn."""

import math
from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from dynamics import budgets
from dynamics.flow.events import Ending, Limits, Stop
from dynamics.flow.steps import Steps
from dynamics.flow.system import System
from dynamics.flow.winding import line_on
from dynamics.methods.equilibria.site import Site
from dynamics.model.domain import Domain
from dynamics.model.model import Box, Point
from dynamics.results.doubts import Trouble
from dynamics.results.ledger import Ledger
from dynamics.results.portrait import Equilibrium, Orbit, OrbitEnd, Path

# The most points in one line
CYCLE_POINTS = 6000
SEPARATRIX_POINTS = 4000
FAMILY_POINTS = 2000
ATTRACTOR_POINTS = 8000
_ORBIT_POINTS = 20_000  # in one of the user's orbits
_ALL_ORBIT_POINTS = 100_000  # in all of them

_TOLERANCE = 1e-10  # of integration, so that a reply has eight digits
_PAST_LOOSENESS = 100  # times the tolerance, since the past is only drawn
_PAST_THRIFT = 10  # it gets so many times fewer steps
_PAST_LAPS = 12  # round a circle; more would fill the picture
_FAR = 1e3  # times the scale, or the start's own distance: there an orbit has escaped
_SHORT_OF_OVERFLOW = 1e100  # likewise, for one whose time was chosen
_TURNS_SHOWN = 12  # enough to see a spiral close in, and few enough to tell apart
USUAL_PERIOD = 4.0  # where no equilibrium gives a time scale
_ROUNDING = 1e-12  # of the view
_UNSEEN_GAP = 2e-3  # of the view, which is under the mark of an equilibrium

ENDS: dict[Stop, OrbitEnd] = {
    Stop.EXTINCTION: "extinction",
    Stop.ESCAPE: "escape",
    Stop.SINGULAR: "singular",
    Stop.BUDGET: "budget",
    Stop.ENDLESS_RESETS: "resets",
    Stop.STUCK: "singular",
}
_TROUBLES = {"budget": Trouble.ORBIT_BUDGET, "singular": Trouble.ORBIT_SINGULAR, "resets": Trouble.ENDLESS_RESETS}


@dataclass(frozen=True)
class OrbitPlan:
    """What the orbits of one portrait share."""

    system: System
    view: Box
    time: float
    is_time_chosen: bool  # by the user, so an orbit runs on however far it goes
    count: int

    def limits(self, start: Point) -> Limits:
        far = _SHORT_OF_OVERFLOW if self.is_time_chosen else self._escape_radius(start)
        return self.system.limits(time=self.time, tolerance=_TOLERANCE, far=far, steps=self._steps, laps=math.inf)

    def limits_of_past(self, start: Point) -> Limits:
        tolerance, steps = _PAST_LOOSENESS * _TOLERANCE, self._steps // _PAST_THRIFT
        far = self._escape_radius(start)
        return self.system.limits(time=-self.time, tolerance=tolerance, far=far, steps=steps, laps=_PAST_LAPS)

    def drawn(self, start: Point, stop: Stop, steps: Steps) -> Orbit:
        if not len(steps):
            return unmoved(start, stop)
        t, x, y = line_on(self.system.domain, steps, self.view, self.points)
        return Orbit(*self.system.domain.clipped(x, y), t, ENDS.get(stop, "time"))

    @property
    def points(self) -> int:
        return min(_ALL_ORBIT_POINTS // self.count, _ORBIT_POINTS)

    @property
    def _steps(self) -> int:
        return min(budgets.ALL_ORBIT_STEPS // self.count, budgets.ORBIT_STEPS)

    def _escape_radius(self, start: Point) -> float:
        return _FAR * max(1.0, self.system.domain.distance(start))


def unmoved(start: Point, stop: Stop) -> Orbit:
    x, y = start
    return Orbit(np.array([x]), np.array([y]), np.zeros(1), ENDS.get(stop, "time"))


def path_of(domain: Domain, steps: Steps, view: Box, most_points: int) -> Path:
    _, x, y = line_on(domain, steps, view, most_points)
    return Path(x, y)


def time_of_turns(system: System, equilibria: Iterable[Equilibrium], periods: Iterable[float]) -> float:
    """Of a dozen turns of the slowest motion."""
    known = [*periods, *(2 * math.pi / rate for rate in rates_of(equilibria) if rate > 0)]
    slowest = max(known) if known else USUAL_PERIOD / (system.pace if system.domain.is_whole else 1.0)
    return _TURNS_SHOWN * slowest


def rates_of(equilibria: Iterable[Equilibrium]) -> list[float]:
    return [max(map(abs, point.eigenvalues[:2]), default=0.0) for point in equilibria]


def is_in_view(view: Box, x: float, y: float) -> bool:
    left, right, bottom, top = view
    return left <= x <= right and bottom <= y <= top


def report_early_end(orbit: Orbit, number: int, view: Box, ledger: Ledger) -> None:
    """Nobody asked for the past, so how that ends matters only where it shows."""
    if orbit.held_from is not None:
        state = [
            at * (abs(at) > _ROUNDING * size)
            for at, size in zip((orbit.x[-1], orbit.y[-1]), np.diff(view)[::2], strict=True)
        ]
        ledger.report(Trouble.ORBIT_STUCK, state=np.add(state, 0.0), number=number, time=orbit.held_from)
        return
    past = orbit.backward
    for half in [orbit, past] if past and is_in_view(view, past.x[-1], past.y[-1]) else [orbit]:
        if half.end in _TROUBLES:
            ledger.report(_TROUBLES[half.end], state=(half.x[-1], half.y[-1]), number=number, time=float(half.t[-1]))


def report_cut_separatrix(end: Ending, domain: Domain, view: Box, others: Iterable[Site], ledger: Ledger) -> None:
    """If its budget has left a visible gap: in the view, and short of every other equilibrium."""
    if end.stop != Stop.BUDGET or not is_in_view(view, *domain.wrapped(end.x, end.y)):
        return
    if all(domain.gap(site.at, (end.x, end.y)) > _UNSEEN_GAP * domain.share_of(view) for site in others):
        ledger.report(Trouble.SEPARATRIX_BUDGET, state=(end.x, end.y))
