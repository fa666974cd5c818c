"""One half of a branch of cycles as it is drawn, with its stability and its events."""

import math
from itertools import pairwise

import numpy as np

from dynamics.flow.outline import Extent
from dynamics.kinds.delay.cycles.events import Crossing, birth_within, crossings_on, multipliers_at
from dynamics.kinds.delay.cycles.floquet import TRUSTED
from dynamics.kinds.delay.cycles.leg import DelayLeg, features_of
from dynamics.methods.continuation.arc import Arc
from dynamics.methods.continuation.family import Family
from dynamics.methods.continuation.interpolation import PARTS
from dynamics.methods.cycles.branch_finder import CycleEvent
from dynamics.methods.cycles.cycle_lines import CyclePoint
from dynamics.methods.cycles.multipliers import Multipliers
from dynamics.results.doubts import Trouble
from dynamics.results.ends import End

_UNSIGNED = 1e-5  # a log multiplier that may be only the mesh's error
_CLEAR = 1e-3  # a change of it that is not
_UNSIGNED_AT_JUNCTION = 0.02  # there the mesh also shifts the junction itself


class BranchLine:
    def __init__(self, family: Family, *, is_offshoot: bool, ends_at_doubling: bool) -> None:
        self.points: list[CyclePoint] = []
        self.events: list[CycleEvent[DelayLeg]] = []
        self.end: End | None = None  # if it has stopped within an arc
        self._family, self._ends_at_doubling = family, ends_at_doubling
        self._first_sign = _UNSIGNED_AT_JUNCTION if is_offshoot else _UNSIGNED
        self._arcs_seen = 0
        self._multipliers: list[Multipliers] = []

    def catch_up(self, arcs: list[Arc]) -> None:
        """With the arcs that have been followed so far."""
        for arc in arcs[self._arcs_seen :]:
            if self.end is None:
                self._add(arc)
        self._arcs_seen = len(arcs)
        # Cycles at the start that have no sign yet take the first one that comes.
        first = next((place for place, point in enumerate(self.points) if point.log_multiplier), 0)
        self.points[:first] = [
            one._replace(log_multiplier=self.points[first].log_multiplier) for one in self.points[:first]
        ]

    def _add(self, arc: Arc) -> None:
        known = self._multipliers[-1:]  # an arc starts where the last one stopped
        self._multipliers = known + [multipliers_at(arc, row) for row in range(len(known), len(arc))]
        logs, crossings = self._leading_logs(), list(crossings_on(arc, self._multipliers))
        places = _drawn_points(arc, logs, crossings)
        if not self.points and self._multipliers[0].error > TRUSTED:
            self._family.ledger_at(arc.points[0]).report(Trouble.UNDECIDED_CYCLE, period=places[0].period)
        if not crossings and any(
            before * after < 0 and abs(before - after) > _CLEAR for before, after in pairwise(logs)
        ):
            self._family.report(Trouble.POINT_NOT_LOCATED, arc.points[0], "LPC or PD")
        births = (step + share for step in range(len(arc) - 1) if (share := birth_within(arc, step)) is not None)
        doublings = (one.place for one in crossings if self._ends_at_doubling and one.event.kind == "PD")
        birth, doubling = next(births, math.inf), next(doublings, math.inf)
        last = min(birth, doubling)
        self.end = None if math.isinf(last) else End.AT_PARENT if birth < doubling else End.AT_DOUBLING
        self.events += [one.event for one in crossings if one.place <= last]
        self.points += [places[place] for place in sorted(places) if place <= last][bool(self.points) :]

    def _leading_logs(self) -> list[float]:
        """Where its multipliers no longer decide, as beside a loop, a cycle keeps its last stability."""
        logs, last = [], self.points[-1].log_multiplier if self.points else 0.0
        for one in self._multipliers:
            least = _UNSIGNED if last else self._first_sign
            last = float(one.exponents[0]) if one.error <= TRUSTED and abs(one.exponents[0]) > least else last
            logs.append(last)
        return logs


def _drawn_points(arc: Arc, logs: list[float], crossings: list[Crossing]) -> dict[float, CyclePoint]:
    """By their place, counted in steps. Between two rows the log multiplier changes its sign exactly at an event."""
    zeros = [(one.place, 0.0) for one in crossings if logs[one.step] * logs[one.step + 1] < 0]
    known_places, known_logs = zip(*sorted([*enumerate(logs), *zeros]), strict=True)

    def log_at(place: float) -> float:
        return float(np.interp(place, known_places, known_logs))

    rows, periods = features_of(arc.problem, arc.dense).tolist(), np.exp(arc.dense[:, -2]).tolist()
    points = {
        index / PARTS: CyclePoint(Extent(*row[:-1]), row[-1], log_at(index / PARTS), periods[index])
        for index, row in enumerate(rows)
    }
    return points | {one.place: one.event.cycle._replace(log_multiplier=log_at(one.place)) for one in crossings}
