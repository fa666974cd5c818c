"""The orbits from the user's starting points, each run until it meets its attractor unless a time was chosen."""

from dataclasses import replace

import numpy as np

from dynamics.entry.choice import kind_of
from dynamics.entry.whole_orbits import quantities_along
from dynamics.entry.wrapping import wrapped_orbit, wrapped_path
from dynamics.flow.events import Stop
from dynamics.flow.system import System
from dynamics.kinds.kind import Features, PortraitKind
from dynamics.methods.drawing.orbits import OrbitPlan, is_in_view, report_early_end, unmoved
from dynamics.methods.lines import nearest_on
from dynamics.model.domain import Domain
from dynamics.model.model import Box, Model, Point
from dynamics.results.ledger import Ledger
from dynamics.results.portrait import Equilibrium, Orbit, Path, SingularPoint

_FURTHER_RUNS = 2  # so some 200 turns in all; more would fill the picture with ink
_LONGER = 4  # times, for each

_AT_POINT = 0.01  # of the view, which is under the point's marker
_ON_LINE = 0.003  # likewise, under a cycle's line
_AT_REST = 1e-3  # of the view: the most that a resting orbit moves in the last part of its time
_LAST_PART = 0.25  # of its time


def running_time(model: Model, system: System, features: Features) -> float:
    """The model's own, or a round one that suits what the portrait holds."""
    return float(model.time or f"{kind_of(system).portraits().natural_time(system, features):.1g}")


class UserOrbits:
    def __init__(self, model: Model, kind: PortraitKind, plan: OrbitPlan, features: Features, ledger: Ledger) -> None:
        self._model, self._kind, self._plan, self._features, self._ledger = model, kind, plan, features, ledger
        self._points = features.sinks
        cycles = [cycle for cycle in features.cycles if (cycle.stable and not cycle.is_neutral) or cycle.semistable]
        self._lines = [*cycles, *(loop for loop in features.loops if loop.attracts)]

    def traced(self, start: Point, number: int) -> Orbit:
        """`number` is what a warning calls it."""
        model, plan = self._model, self._plan
        if not plan.system.domain.contains(*start):
            return unmoved(start, Stop.EXTINCTION)
        if self._ledger.out_of_time():
            return unmoved(start, Stop.BUDGET)
        orbit = self._run(plan, start)
        report_early_end(orbit, number, plan.view, self._ledger)
        orbit = replace(orbit, onward=self._run_on(orbit, start))
        if model.whole or not model.quantities:
            return orbit
        states = (orbit.x, orbit.y)[: len(model.variables)]
        return replace(orbit, quantities=quantities_along(model, plan.system.values, orbit.t, states))

    def _run(self, plan: OrbitPlan, start: Point) -> Orbit:
        orbit = wrapped_orbit(plan.system.domain, self._kind.orbit(plan, start))
        return replace(orbit, has_arrived=self._has_arrived(orbit))

    def _run_on(self, orbit: Orbit, start: Point) -> Orbit | None:
        """One that has still not arrived is drawn with an arrow at its tip, so no doubt is raised."""
        plan, onward = self._plan, orbit
        has_goal = (self._points or self._lines) and not self._features.aperiodic_attractors
        if plan.is_time_chosen or not has_goal or plan.system.domain.dimension == 1:
            return None
        for _ in range(_FURTHER_RUNS):
            is_under_way = onward.end == "time" and is_in_view(plan.view, onward.x[-1], onward.y[-1])
            if onward.has_arrived or not is_under_way or not self._ledger.deadline.seconds_left():
                break
            plan = replace(plan, time=_LONGER * plan.time)
            longer = self._run(plan, start)
            if longer.end == "budget":
                break
            onward = longer
        return None if onward is orbit else onward

    def _has_arrived(self, orbit: Orbit) -> bool:
        domain, view = self._plan.system.domain, self._plan.view
        if any(_is_at(point, orbit, domain, view) for point in self._points) or _is_at_rest(orbit, view):
            return True
        lines = [wrapped_path(domain, Path(line.x, line.y)) for line in self._lines]
        if self._features.closed_families:  # a closed orbit ends on its own beginning
            half = int(np.argmax(orbit.t >= orbit.t[-1] / 2))
            lines.append(Path(orbit.x[:half], orbit.y[:half]))
        return any(_is_on(line, orbit, view) for line in lines)


def _is_at(point: Equilibrium | SingularPoint, orbit: Orbit, domain: Domain, view: Box) -> bool:
    x, y = domain.nearest_copy((point.x, point.y), (orbit.x[-1], orbit.y[-1]))
    left, right, bottom, top = view
    return bool(np.hypot((x - orbit.x[-1]) / (right - left), (y - orbit.y[-1]) / (top - bottom)) < _AT_POINT)


def _is_on(line: Path, orbit: Orbit, view: Box) -> bool:
    """The line's angles are wrapped as the orbit's are."""
    sides = np.diff(view)[::2]
    points = np.column_stack([line.x, line.y]) / sides
    points = points[np.isfinite(points).all(axis=1)]
    return len(points) > 1 and nearest_on(points, np.array([orbit.x[-1], orbit.y[-1]]) / sides).distance < _ON_LINE


def _is_at_rest(orbit: Orbit, view: Box) -> bool:
    """As on a curve of equilibria."""
    first = min(int(np.argmax(orbit.t >= (1 - _LAST_PART) * orbit.t[-1])), max(len(orbit.t) - 2, 0))
    moves = np.array([np.ptp(orbit.x[first:]), np.ptp(orbit.y[first:])])
    return bool((moves < _AT_REST * np.diff(view)[::2]).all())
