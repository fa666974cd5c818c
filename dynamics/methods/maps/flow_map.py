"""A map that is made by following a flow. Its derivative is integrated with it, across jumps too."""

import copy
import math
from collections.abc import Iterable
from typing import NamedTuple, Self

import numpy as np

from dynamics import budgets
from dynamics.arrays import Floats
from dynamics.flow.events import NO_SECTIONS, NO_TARGETS, Section, Stop, as_sections
from dynamics.flow.general.motion import Itinerary, Journey
from dynamics.flow.general.transitions import COLLAPSE
from dynamics.flow.outline import Extent
from dynamics.flow.steps import DEGREE, Steps
from dynamics.flow.system import System
from dynamics.methods.drawing.journeys import Pen
from dynamics.methods.drawing.orbits import CYCLE_POINTS
from dynamics.methods.maps.period_map import TIGHT, PeriodMap
from dynamics.methods.maps.periodic import FORWARD, WHOLE, Images, Link, Periodic
from dynamics.model.expression import Expr
from dynamics.model.model import Box
from dynamics.results.portrait import Cycle

FOR_DRAWING = 1e-7  # a tolerance
# The powers of places along a step, so close together that little of a peak is missed between two.
# Both ends are among them, since a reset's near side is the start of no step.
ALONG_STEP = np.linspace(0, 1, 65) ** np.arange(DEGREE + 1)[:, None]

_FAR = 1e4  # in scales: an orbit that gets so far has escaped
_FAR_BACKWARD = 30.0  # likewise. Backward, damping throws most orbits out, at a great cost in steps


class Shot(NamedTuple):
    """How one link is shot."""

    start: float  # the time
    duration: float  # at the most. NaN if the map is not defined at these parameters
    ends_by: Stop  # each whole iterate
    leaves: Section | None = None  # a start is first put onto this
    reaches: Section | None = None  # the link ends on this


class FlowMap(PeriodMap):
    """The integrator follows tangents in the plane, so this has one or two variables."""

    def __init__(self, system: System) -> None:
        self.system, self.domain, self.space = system, system.domain, system.domain.space
        self.values, self.motion, self.targets = dict(system.values), system.new_motion(), NO_TARGETS
        self.rank = self.space.dimension
        self.is_continuous, self.has_corners = not system.resets, self.motion.program.guards > 0
        self.limits = system.limits(size=self.domain.periods, far=_FAR, steps=budgets.ITERATE_STEPS, laps=math.inf)
        self._to_scales = self.space.scales / self.space.scales[:, None]

    def shot(self, link: Link, direction: int) -> Shot:
        raise NotImplementedError

    def set(self, parameters: Iterable[Expr], numbers: Iterable[float]) -> None:
        for parameter, number in zip(parameters, numbers, strict=True):
            self.values[parameter] = number
            self.motion.set(parameter, number)

    def copy(self) -> Self:
        own = copy.copy(self)
        own.values, own.motion = dict(self.values), self.system.new_motion()
        own.set(self.values, self.values.values())
        return own

    def images(
        self,
        starts: Floats,
        count: int,
        tolerance: float,
        direction: int = FORWARD,
        *,
        link: Link = WHOLE,
        tangents: bool = True,
    ) -> Images:
        shot, size = self.shot(link, direction), self.space.dimension
        moved, shifts = self._onto(shot.leaves, self.domain.in_plane(starts))
        ends = self._travel(moved, shot, count, tolerance, direction, tangents=size if tangents else 0).ends
        self.work += int(ends["work"].sum())
        stopped_at = _pairs(ends, "x", "y")[..., :size] - shifts
        has_arrived = ends["stop"] == (Stop.CROSSED if shot.reaches else shot.ends_by).value
        matrices = self._between_sections(shot, ends) if tangents else ends["matrix"]
        return Images(
            points=np.where(has_arrived[..., None], stopped_at, np.nan),
            matrices=matrices[..., :size, :size] * self._to_scales,
            times=ends["t"],
            log_volumes=np.where(ends["area"] < COLLAPSE / 2, -np.inf, ends["area"]),
            steps=ends["work"],
            stops=ends["stop"],
            stopped_at=stopped_at,
            targets=ends["which"],
        )

    def journey(self, starts: Floats, count: int, tolerance: float, direction: int, link: Link = WHOLE) -> Journey:
        """With its steps."""
        shot = self.shot(link, direction)
        moved, _ = self._onto(shot.leaves, self.domain.in_plane(starts))
        return self._travel(moved, shot, count, tolerance, direction, records=True)

    def steps_of(self, orbit: Periodic, tolerance: float = FOR_DRAWING) -> Steps:
        """Each link from its own node."""
        chart, starts = orbit.chart, orbit.nodes[orbit.chart.shots[0]]
        if not chart.is_cut:
            return self.journey(starts, 1, tolerance, chart.direction).steps
        shots = zip(starts[:, None], chart.links, strict=True)
        return np.concatenate([self.journey(start, 1, tolerance, chart.direction, link).steps for start, link in shots])

    def extent(self, orbit: Periodic) -> Extent:
        steps, (x, y) = self.steps_of(orbit), self.domain.in_plane(orbit.point)
        if not len(steps):
            return Extent(x, x, y, y)
        across, up = steps["x"] @ ALONG_STEP, steps["y"] @ ALONG_STEP
        return Extent(across.min(), across.max(), up.min(), up.max())

    def cycle_of(self, orbit: Periodic, pen: Pen, view: Box) -> Cycle:
        """As a portrait holds it."""
        direction, point = orbit.chart.direction, orbit.point - self.space.shift_of(orbit.point)
        journey = self.journey(point[None], orbit.order, TIGHT, direction).in_one_time()
        t, x, y = np.ascontiguousarray(pen.line_of(self.domain, journey, view, CYCLE_POINTS)[:, ::direction])
        t, resets = t - t[0], int(journey.follows_reset.sum())
        if journey.ending.stop == Stop.JUMPED:  # its last reset takes it back to its start
            t, x, y, resets = np.append(t, t[-1]), np.append(x, x[0]), np.append(y, y[0]), orbit.order
        y = pen.heights(self.system, t + self.shot(WHOLE, FORWARD).start, x, y)
        exponent, slides = orbit.log_multiplier, bool(journey.slides.any())
        return Cycle(x, y, t, exponent <= 0, orbit.period, exponent, False, orbit.winding, slides, resets)

    def _travel(
        self,
        starts: Floats,
        shot: Shot,
        count: int,
        tolerance: float,
        direction: int,
        *,
        tangents: int = 0,
        records: bool = False,
    ) -> Journey:
        limits = self.limits._replace(
            time=direction * shot.duration,
            tolerance=tolerance,
            far=self.limits.far if direction == FORWARD else _FAR_BACKWARD,
            steps=0 if math.isnan(shot.duration) else self.limits.steps,
        )
        sections = as_sections([shot.reaches]) if shot.reaches else NO_SECTIONS
        itinerary = Itinerary(count, shot.ends_by, shot.start, tangents, records, sections, self.targets)
        return self.motion.travel(starts, limits, itinerary)

    def _onto(self, section: Section | None, starts: Floats) -> tuple[Floats, Floats | float]:
        """The starts on a section, and the whole turns that their angles were moved by, to come near it."""
        if section is None:
            return starts, 0.0
        size, origin = self.space.dimension, np.array(section[:2])
        shifts = self.space.shift_of(origin[:size] - starts[:, :size])
        starts = starts + self.domain.in_plane(shifts)
        return starts - np.outer((starts - origin) @ section[2:4], self._across(section)), shifts[:, None]

    def _between_sections(self, shot: Shot, ends: np.ndarray) -> Floats:
        """The derivative of a link that starts on one section, and stops on another whenever it gets there."""
        matrices = ends["matrix"]
        if shot.reaches:
            normal, rates = np.array(shot.reaches[2:4]), _pairs(ends, "rate_x", "rate_y")
            matrices = matrices - (rates / (rates @ normal)[..., None])[..., None] * (normal @ matrices)[..., None, :]
        if shot.leaves:
            matrices = matrices @ (np.eye(2) - np.outer(self._across(shot.leaves), shot.leaves[2:4]))
        return matrices

    def _across(self, section: Section) -> Floats:
        direction = np.array(section[2:4]) * self.domain.scales**2
        return direction / (direction @ section[2:4])


def _pairs(ends: np.ndarray, first: str, second: str) -> Floats:
    """Two fields along a new last axis, in a fifth of the time that np.stack takes."""
    pairs = np.empty((*ends.shape, 2))
    pairs[..., 0], pairs[..., 1] = ends[first], ends[second]
    return pairs
