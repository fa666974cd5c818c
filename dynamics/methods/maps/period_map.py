"""The map whose fixed points are the periodic orbits. Its derivative is integrated with it, across jumps too."""

import math
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from dynamics import budgets
from dynamics.arrays import Flags, Floats
from dynamics.flow.events import NO_SECTIONS, NO_TARGETS, Section, Stop, as_sections
from dynamics.flow.general.motion import Journey, Legs
from dynamics.flow.general.pulses import marks_for
from dynamics.flow.system import System
from dynamics.model.domain import NO_WINDING, Winding
from dynamics.model.expression import TIME, Expr, evaluate

FORWARD, BACKWARD = 1, -1
LOOSE = 1e-5  # the tolerance of a search
TIGHT = 1e-12  # and of what it finds

_JUST_AFTER = 1e-9  # of the period: a reset at the very time of the strobe has fired
_FAR = 1e4  # in scales: an orbit that gets so far has escaped
_FAR_BACKWARD = 30.0  # likewise. Backward, damping throws most orbits out, at a great cost in steps
_TURNS = 30  # an orbit that makes so many, and is not reset and does not come back, never will


class Chart(NamedTuple):
    """Which map. With no section it is that of the forcing, or else of the resets."""

    order: int = 1  # of its legs
    direction: int = FORWARD
    winding: Winding = NO_WINDING  # over all the legs, in that direction of time
    section: Section | None = None
    is_split: bool = False  # see PeriodMap._split_images


class Images(NamedTuple):
    """Each array has a row for each start, and in that one for each leg."""

    points: Floats  # NaN, from a leg that ended in any other way
    matrices: Floats
    legs: np.ndarray

    @property
    def is_whole(self) -> Flags:
        return np.isfinite(self.points[:, -1, 0])

    def product(self, first: int = 0, count: int | None = None) -> Floats:
        """The derivative over some legs in a row."""
        result, *later = self.matrices[:, first:][:, :count].swapaxes(0, 1)
        for matrix in later:
            result = matrix @ result
        return result


class PeriodMap:
    """It has scratch space, so it serves one thread."""

    def __init__(self, system: System) -> None:
        self.system, self.domain, self.values = system, system.domain, dict(system.values)
        self.motion = system.new_motion()
        self.targets = NO_TARGETS
        self.longest = math.inf  # of a leg that is not timed
        self.work = 0  # steps so far
        self._limits = system.limits(
            size=[period if period < math.inf else math.inf for period in self.domain.periods],
            far=_FAR,
            steps=budgets.LEG_STEPS,
            turns=budgets.LEG_STEPS if system.is_timed else _TURNS,
            laps=math.inf,
        )
        self.set((), ())

    def set(self, parameters: Iterable[Expr], numbers: Iterable[float]) -> None:
        for parameter, number in zip(parameters, numbers, strict=True):
            self.values[parameter] = number
            self.motion.set(parameter, number)
        self.period = math.nan if self.system.period is None else evaluate(self.system.period, self.values)
        if 0 < self.period < math.inf:
            self.motion.marks = marks_for(self.system.formulas, self.values, self.period, self.period)

    @property
    def is_forced(self) -> bool:
        return self.system.period is not None

    @property
    def is_reversible(self) -> bool:
        return not self.system.resets and not self.motion.program.can_slide

    @property
    def start(self) -> float:
        """The time of the strobe."""
        return self.values[TIME] + (_JUST_AFTER * self.period if self.is_forced and self.system.resets else 0.0)

    def journey(
        self, starts: Floats, chart: Chart, tolerance: float, *, tangents: bool, records: bool = False
    ) -> Journey:
        time, goes_on, sections = self.longest, Stop.JUMPED, NO_SECTIONS
        if self.is_forced:
            time, goes_on = self.period if 0 < self.period < math.inf else math.nan, Stop.TIME_UP
        elif section := chart.section:
            across, up = self.domain.shift(chart.winding)
            sections, goes_on = as_sections([section._replace(x=section.x + across, y=section.y + up)]), Stop.CROSSED
            starts = starts - np.outer((starts - section[:2]) @ section[2:4], self._across(section))
        limits = self._limits._replace(time=chart.direction * time, tolerance=tolerance)
        limits = limits._replace(far=_FAR_BACKWARD) if chart.direction == BACKWARD else limits
        limits = limits._replace(steps=0) if math.isnan(time) else limits
        legs = Legs(chart.order, goes_on, self.start, self.domain.dimension * tangents, records, sections, self.targets)
        return self.motion.travel(starts, limits, legs)

    def images(self, starts: Floats, chart: Chart, tolerance: float, *, tangents: bool = True) -> Images:
        if chart.is_split:
            return self._split_images(starts, tolerance)
        legs = self.journey(starts, chart, tolerance, tangents=tangents).legs
        self.work += int(legs["work"].sum())
        wanted = Stop.TIME_UP if self.is_forced else Stop.CROSSED if chart.section else Stop.JUMPED
        points, matrices = np.stack([legs["x"], legs["y"]], axis=-1), legs["matrix"]
        points[legs["stop"] != wanted.value] = np.nan
        if chart.section and tangents:  # the orbit starts on the section, and stops there whenever it gets there
            normal, rates = np.array(chart.section[2:4]), np.stack([legs["rate_x"], legs["rate_y"]], axis=-1)
            matrices = matrices - (rates / (rates @ normal)[..., None])[..., None] * (normal @ matrices)[..., None, :]
            matrices = matrices @ (np.eye(2) - np.outer(self._across(chart.section), normal))
        return Images(points, matrices, legs)

    def _split_images(self, starts: Floats, tolerance: float) -> Images:
        """Of another map with the same fixed points. It adds the gap between the orbit's ends, half a period each way.

        A saddle stretches by only the square root of its multiplier in that time, so Newton's method reaches further.
        """
        period = self.period
        self.period /= 2
        ahead, behind = (self.images(starts, Chart(1, way), tolerance) for way in (FORWARD, BACKWARD))
        self.period = period
        points = starts[:, None] + ahead.points - behind.points
        return Images(points, np.eye(2) + ahead.matrices - behind.matrices, ahead.legs)

    def offsets(self, points: Floats, origins: Floats) -> Floats:
        """The short way round, in scales. The last axis has x and y."""
        offsets = (points - origins) / self.domain.scales
        for place in self.domain.angles:
            offsets[..., place] -= np.round(offsets[..., place])
        return offsets

    def gaps(self, points: Floats, origins: Floats) -> Floats:
        return np.abs(self.offsets(points, origins)).max(axis=-1)

    def _across(self, section: Section) -> Floats:
        direction = np.array(section[2:4]) * self.domain.scales**2
        return direction / (direction @ section[2:4])
