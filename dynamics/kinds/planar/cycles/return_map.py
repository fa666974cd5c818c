"""The first-return map on a stretch of a ray that the flow crosses in one direction.

There the map is increasing, and a closed orbit crosses at most once (Jordan's curve theorem).
"""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from dynamics import budgets
from dynamics.flow.events import Ending, Limits, Section, Stop, Target, as_sections, as_targets
from dynamics.flow.outline import Outline
from dynamics.flow.steps import Steps
from dynamics.flow.system import System
from dynamics.kinds.planar.landmarks import BACKWARD, FORWARD, Destination, Elsewhere, Landmarks
from dynamics.kinds.planar.orbit_ends import first_return
from dynamics.model.domain import NO_WINDING
from dynamics.model.expression import ZERO, evaluate
from dynamics.model.model import Point
from dynamics.model.structure import invariant_lines

TIGHT = 1e-12  # the tolerance where a return's sign is in doubt
_LOOSE = 1e-8  # and at a first try
_TURNS = 8  # an orbit that makes so many without returning goes round something else
_SMALL_ORBIT = 0.3  # in scales; errors of a smaller one are relative to its size
_FAR = 1e4  # in scales: no orbit is expected back from further out
FAR_IN_WHOLE = 1e14  # likewise, in a search of the whole plane
_AT_CENTRE = 1e-16  # of its start: a landing that is nearer is rounding, and may even be zero
_EXPLOSIVE = 5.0  # the growth of an orbit in one turn
_GONE = 10  # scales from the centre: an orbit that spends its budget further out has left

# The noise of a gain
_LEAST_NOISE = 2e-11
_ROUNDING_NOISE = 3e-14  # times the centre's distance from the origin, over the place
_NOISE_PER_STEP = 0.1 * TIGHT

# One direction of time is enough where the map is this mild.
_MILD_GAIN = 0.05  # the relative change of place in one turn
_MILD_DIVERGENCE = 0.5  # the logarithm of the change of areas in it

# Closer than this to an invariant axis, floating point cannot say where an orbit leaves it again.
_UNDERFLOW = 1e-250  # the half-width of a target along an axis
_ALL_ALONG = 1e150  # and its half-length
_ON_LINE = 1e-8  # of its distance from the axis, for any other invariant line
_AXIS_TARGETS = (Target(0.0, 0.0, _UNDERFLOW, _ALL_ALONG), Target(0.0, 0.0, _ALL_ALONG, _UNDERFLOW))


class Image(NamedTuple):
    """Of a place s under the map for one direction of time."""

    gain: float  # image / s − 1
    slope: float  # of the gain, with respect to s
    divergence: float


@dataclass(slots=True)
class Sample:
    place: float
    images: dict[int, Image]  # by direction of time, where the orbit returns
    destinations: dict[int, Destination]  # and where it does not
    sign: int | None  # +1 if orbits spiral out, −1 if in, 0 if the orbit closes; None if it never returns
    low: float  # the orbit itself passes `low` and `high`, so no closed orbit crosses between them
    high: float
    noise: float

    @property
    def direction(self) -> int:
        """That in which the map contracts more, and so is better conditioned."""
        forward, backward = self.images.get(FORWARD), self.images.get(BACKWARD)
        if forward is None or (backward is not None and backward.divergence < forward.divergence):
            return BACKWARD
        return FORWARD

    @property
    def image(self) -> Image:
        return self.images[self.direction]

    def landing(self, direction: int) -> float:
        return self.place * (1 + self.images[direction].gain)

    def map_slope(self, direction: int) -> float:
        image = self.images[direction]
        return 1 + image.gain + image.slope * self.place


class ReturnMap:
    """Places on the ray are in scales, measured from its centre."""

    winding = NO_WINDING  # of the orbits that it closes, in forward time
    unclear_gain = 1e-6  # at the loose tolerance, in thinnesses; a smaller gain is computed again

    def __init__(self, system: System, section: Section, thinness: float, landmarks: Landmarks) -> None:
        self.system, self.section, self.thinness, self.landmarks = system, section, thinness, landmarks
        self.centre = section.x, section.y
        scale_x, scale_y = system.domain.scale
        across, up = section.ruler_x * scale_x, section.ruler_y * scale_y
        self._step = across * scale_x / (across**2 + up**2), up * scale_y / (across**2 + up**2)
        self._sections = dict.fromkeys((FORWARD, BACKWARD), as_sections([section]))
        axes = as_targets(axis for axis, bound in zip(_AXIS_TARGETS, system.invariant_axes, strict=True) if bound)
        self._targets = {direction: np.concatenate([found, axes]) for direction, found in landmarks.targets.items()}
        off_axes = (line for line in invariant_lines(system.rates) if line.value is not ZERO)
        self._lines = [(line.place, evaluate(line.value, system.values)) for line in off_axes]
        self._offset = system.domain.distance(self.centre)
        self._usual = system.limits(far=_FAR, steps=budgets.RETURN_STEPS, turns=_TURNS)
        self._escaping: set[int] = set()  # the directions of time in which an orbit has left for good
        self._is_explosive = False

    def point(self, place: float) -> Point:
        (x, y), (across, up) = self.centre, self._step
        return x + place * across, y + place * up

    def sample(self, place: float, first: int = FORWARD) -> Sample:
        noise = self.thinness * (_LEAST_NOISE + _ROUNDING_NOISE * self._offset / place)
        sample = Sample(place, {}, {}, None, place, place, noise)
        for direction in (first, -first):
            image = self.complete(sample, direction)
            if image is not None and abs(image.gain) < _MILD_GAIN and image.divergence < _MILD_DIVERGENCE:
                break
        if sample.images:
            direction, gain = sample.direction, sample.image.gain
            sample.sign = 0 if abs(gain) <= noise else direction if gain > 0 else -direction
        return sample

    def complete(self, sample: Sample, direction: int) -> Image | None:
        """Follows its orbit in this direction of time too, unless that is done."""
        if direction in sample.images or direction in sample.destinations:
            return sample.images.get(direction)
        image = self._follow(sample, direction, _LOOSE)
        if image is not None and abs(image.gain) < self.unclear_gain * self.thinness:
            image = self._follow(sample, direction, TIGHT)
        if image is not None:
            sample.images[direction] = image
            landing = max(sample.landing(direction), _AT_CENTRE * sample.place)
            sample.low, sample.high = min(sample.low, landing), max(sample.high, landing)
        return image

    def turn(self, place: float, direction: int) -> tuple[Ending, Steps]:
        """One whole turn, at full precision."""
        limits = self._limits(place, direction, TIGHT)
        return self.system.follow(self.point(place), limits, self._sections[direction])

    def owns(self, cycle: Outline) -> bool:
        """A cycle round another point is found from that point's own ray."""
        return cycle.encloses(*self.centre)

    def _limits(self, place: float, direction: int, tolerance: float) -> Limits:
        (scale_x, scale_y), usual = self.system.domain.scale, self._usual
        size = place if place < _SMALL_ORBIT else math.inf
        # The way out is costly, so unless the map throws orbits far, only the first is followed all of it.
        goes_far = self.system.domain.is_whole and (self._is_explosive or direction not in self._escaping)
        far = FAR_IN_WHOLE if goes_far else usual.far
        time = direction * math.inf
        return Limits(time, tolerance, size * scale_x, size * scale_y, far, usual.steps, usual.turns, usual.laps)

    def _follow(self, sample: Sample, direction: int, tolerance: float) -> Image | None:
        place, limits = sample.place, self._limits(sample.place, direction, tolerance)
        end, slope = first_return(
            self.system, self.point(place), limits, self._sections[direction], self._targets[direction]
        )
        if end.stop != Stop.CROSSED:
            sample.destinations[direction] = self._destination(end, direction)
            self._escaping |= {direction} if sample.destinations[direction] == Elsewhere.OUTSIDE else set()
            return None
        self._is_explosive |= end.place > _EXPLOSIVE * place
        sample.noise = max(sample.noise, _NOISE_PER_STEP * end.work)
        return Image(end.place / place - 1, (slope - end.place / place) / place, end.divergence)

    def _has_reached_line(self, point: Point) -> bool:
        """An orbit that runs off along one has only come close to it."""
        slack = -_ON_LINE if self.system.domain.distance(point, self.centre) > _GONE else _ON_LINE
        return any(
            math.copysign(1, self.centre[place] - value) * (point[place] - value) < slack * abs(value)
            for place, value in self._lines
        )

    def _destination(self, end: Ending, direction: int) -> Destination:
        domain, known = self.system.domain, self.landmarks.destinations[direction]
        if end.stop != Stop.ARRIVED and self._has_reached_line((end.x, end.y)):
            return Elsewhere.ON_LINE
        match end.stop:
            case Stop.ARRIVED:
                x, y, *_ = self._targets[direction][end.which].tolist()
                return self._copy(known[end.which], (x, y), end) if end.which < len(known) else Elsewhere.OUTSIDE
            case Stop.TURNED if self.landmarks.centres:
                nearest = min(self.landmarks.centres, key=lambda centre: domain.gap(centre.at, (end.x, end.y)))
                return self._copy(nearest.place, nearest.at, end)
            case Stop.ESCAPE | Stop.EXTINCTION | Stop.LAPPED:
                return Elsewhere.OUTSIDE
            case Stop.BUDGET:
                return Elsewhere.OUTSIDE if domain.gap((end.x, end.y), self.centre) > _GONE else Elsewhere.CUT_SHORT
        return Elsewhere.UNKNOWN

    def _copy(self, place: Destination, point: Point, end: Ending) -> Destination:
        """In the covering plane a cycle can part a point from its own copies."""
        winding = self.system.domain.winding(point, (end.x, end.y))
        return (place, winding) if any(winding) and isinstance(place, int) else place
