"""The orbits from the user's starting points, each run until it meets its attractor unless a time was chosen."""

from dataclasses import replace

import numpy as np

from dynamics.entry.whole_orbits import quantities_along
from dynamics.entry.wrapping import wrapped_orbit, wrapped_path
from dynamics.flow.events import Stop
from dynamics.kinds.kind import Features, PortraitKind
from dynamics.methods.drawing import arrival
from dynamics.methods.drawing.orbits import OrbitPlan, is_in_view, report_early_end, unmoved
from dynamics.model.model import Model, Point
from dynamics.results.ledger import Ledger
from dynamics.results.portrait import Orbit, Path

_FURTHER_RUNS = 2  # so some 200 turns in all; more would fill the picture with ink
_LONGER = 4  # times, for each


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
        if any(arrival.is_at(point, orbit, domain, view) for point in self._points) or arrival.is_at_rest(orbit, view):
            return True
        lines = [wrapped_path(domain, Path(line.x, line.y)) for line in self._lines]
        if self._features.closed_families:  # a closed orbit ends on its own beginning
            half = int(np.argmax(orbit.t >= orbit.t[-1] / 2))
            lines.append(Path(orbit.x[:half], orbit.y[:half]))
        return any(arrival.is_on(line, orbit, view) for line in lines)
