"""The first-return map on a stretch of a ray that the flow crosses in one direction.

There the map is increasing, and a closed orbit crosses at most once (Jordan's curve theorem).
"""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from dynamics.arrays import Floats
from dynamics.flow.native import call_rates
from dynamics.flow.old.integrate import (
    ARRIVED,
    BUDGET,
    CROSSED,
    ESCAPE,
    EXTINCTION,
    TURNED,
    UNRECORDED,
    Flow,
    Limits,
    integrate,
    slots_address,
)
from dynamics.flow.old.system import System
from dynamics.kernel import kernel
from dynamics.portrait.landmarks import CUT_SHORT, OUTSIDE, UNKNOWN, Landmarks
from dynamics.portrait.results import Vector

TIGHT = 1e-12
_LOOSE = 1e-8
_TURNS = 8


class Image(NamedTuple):
    """Of a place s under the map for one direction of time."""

    gain: float  # image / s − 1
    slope: float  # of the gain, with respect to s
    time: float
    divergence: float


@dataclass(slots=True)
class Sample:
    place: float
    images: dict[int, Image]  # by direction of time, where the orbit returns
    fates: dict[int, int]  # and where it does not
    sign: int | None  # +1 if orbits spiral out, −1 if in, 0 if the orbit closes; None if it never returns
    low: float  # the orbit itself passes `low` and `high`, so no closed orbit crosses between them
    high: float
    noise: float

    def best(self) -> tuple[int, Image]:
        """The direction in which the map contracts more, and so is better conditioned."""
        forward, backward = self.images.get(1), self.images.get(-1)
        if forward is None or (backward is not None and backward.divergence < forward.divergence):
            return -1, self.images[-1]
        return 1, forward


class ReturnMap:
    """Places on the ray are in scales, measured from its centre."""

    def __init__(self, system: System, centre: Vector, section: Floats, thinness: float, landmarks: Landmarks) -> None:
        self.system, self.centre, self.section = system, centre, section
        self.thinness, self.landmarks = thinness, landmarks
        ruler = section[0, 4:6]
        self.step: list[float] = (ruler * np.square(system.scale) / np.sum(np.square(ruler * system.scale))).tolist()
        # Closer than this to an invariant axis, floating point cannot say where an orbit leaves it again.
        floors = ((system.flow.floor_x, (1e-250, 1e150)), (system.flow.floor_y, (1e150, 1e-250)))
        underflow = [(0.0, 0.0, *radii) for floor, radii in floors if floor < 1e-200]
        self._targets = {direction: np.vstack([rows, *underflow]) for direction, rows in landmarks.targets.items()}
        self._offset = system.distance(centre)
        self._limits = system.limits(steps=6000, turns=_TURNS)

    def point(self, place: float) -> Vector:
        return self.centre[0] + place * self.step[0], self.centre[1] + place * self.step[1]

    def limits(self, place: float, direction: int, tolerance: float) -> Limits:
        (scale_x, scale_y), usual = self.system.scale, self._limits
        size = place if place < 0.3 else math.inf
        return Limits(direction * math.inf, tolerance, size * scale_x, size * scale_y, usual.far, usual.steps, _TURNS)

    def sample(self, place: float, first: int = 1) -> Sample:
        noise = self.thinness * (2e-11 + 3e-14 * self._offset / place)
        sample = Sample(place, {}, {}, None, place, place, noise)
        for direction in (first, -first):
            image = self._follow(sample, direction, _LOOSE)
            if image is not None and abs(image.gain) < 1e-6 * self.thinness:
                image = self._follow(sample, direction, TIGHT)
            if image is not None:
                sample.images[direction] = image
                landing = place * (1 + image.gain)
                sample.low, sample.high = min(sample.low, landing), max(sample.high, landing)
                if abs(image.gain) < 0.05 and image.divergence < 0.5:
                    break
        if sample.images:
            direction, image = sample.best()
            sample.sign = 0 if abs(image.gain) <= noise else direction if image.gain > 0 else -direction
        return sample

    def _follow(self, sample: Sample, direction: int, tolerance: float) -> Image | None:
        place, landmarks = sample.place, self.landmarks
        x, y = self.point(place)
        limits = self.limits(place, direction, tolerance)
        status, which, x, y, landing, slope, time, divergence, work = first_return(
            self.system.flow, x, y, limits, self.section, self._targets[direction]
        )
        if status == CROSSED:
            sample.noise = max(sample.noise, 0.1 * TIGHT * work)
            return Image(landing / place - 1, (slope - landing / place) / place, abs(time), divergence)
        if status == ARRIVED:
            fate = [*landmarks.fates[direction], OUTSIDE, OUTSIDE][which]
        elif status == TURNED:
            fate = min(landmarks.centres, key=lambda centre: self.system.distance(centre[1], (x, y)))[0]
        else:
            gone = status in (ESCAPE, EXTINCTION) or (
                status == BUDGET and self.system.distance((x, y), self.centre) > 10
            )
            fate = OUTSIDE if gone else CUT_SHORT if status == BUDGET else UNKNOWN
        sample.fates[direction] = fate
        return None


@kernel
def first_return(
    flow: Flow, x: float, y: float, limits: Limits, section: Floats, targets: Floats
) -> tuple[int, int, float, float, float, float, float, float, int]:
    """The map's slope follows from Liouville's formula, with no variational equation."""
    end, _ = integrate(flow, x, y, limits, section, targets, UNRECORDED)
    slots = slots_address(flow)
    f0, g0, _ = call_rates(flow.rates, slots, x, y)
    f1, g1, _ = call_rates(flow.rates, slots, end.x, end.y)
    ratio = (section[0, 2] * f0 + section[0, 3] * g0) / (section[0, 2] * f1 + section[0, 3] * g1)
    slope = math.exp(min(end.divergence, 600.0)) * ratio
    return end.status, end.which, end.x, end.y, end.place, slope, end.t, end.divergence, end.work
