"""Samples a return map until every gap between samples is known to hold no fixed point."""

import math
from dataclasses import dataclass, field
from itertools import pairwise

from dynamics.deadline import Deadline
from dynamics.portrait.cycles.return_map import ReturnMap, Sample
from dynamics.portrait.landmarks import CUT_SHORT, OUTSIDE, UNKNOWN

_MAX_SAMPLES = 400
_SHARES = (0.03, 0.15, 0.32, 0.5, 0.68, 0.85, 0.97)


@dataclass
class Scan:
    map: ReturnMap
    samples: list[Sample] = field(default_factory=list)
    escaped: bool = False  # an orbit from the ray leaves for good, so no cycle crosses further out
    cut_short: bool = False
    unresolved: bool = False  # orbits spiral toward a place from both sides, yet no cycle was found there


def scan_ray(return_map: ReturnMap, low: float, high: float, edge: float, deadline: Deadline) -> Scan:
    """Beyond `edge` the search goes on only while orbits move fast, as a relaxation cycle may reach far out of view."""
    scan = Scan(return_map)
    place, ladder = low, []
    while not scan.escaped and not deadline.passed():
        sample = return_map.sample(place)
        ladder.append(sample)
        scan.escaped = OUTSIDE in sample.fates.values()
        in_family = place > 2 and len(ladder) > 3 and all(recent.sign == 0 for recent in ladder[-4:])
        if place >= high or in_family or (place >= edge and _is_gentle(sample)):
            break
        place = min(max(place * (1.7 if 0.02 < place < 2 else 4), sample.high), high, edge if place < edge else high)
    waiting, scan.samples = ladder[:0:-1], ladder[:1]
    while waiting:
        if len(scan.samples) + len(waiting) > _MAX_SAMPLES or deadline.passed():
            scan.samples += waiting[::-1]
            scan.cut_short = True
            break
        wanted = _next_sample(scan, scan.samples[-1], waiting[-1])
        if wanted is None:
            scan.samples.append(waiting.pop())
        else:
            waiting.append(return_map.sample(*wanted))
    scan.cut_short |= any(
        CUT_SHORT in a.fates.values() and CUT_SHORT in b.fates.values() and a.sign is None
        for a, b in pairwise(scan.samples)
    )
    return scan


def _is_gentle(sample: Sample) -> bool:
    return any(abs(image.gain) < 0.3 and abs(image.divergence) < 3 for image in sample.images.values())


def hyperbolic_sign(sample: Sample) -> int:
    """Of a closed orbit: +1 if it repels, −1 if it attracts, and 0 if its multiplier is too near 1 to tell."""
    direction, image = sample.best()
    return 0 if image.divergence**2 < 400 * sample.noise else direction if image.divergence > 0 else -direction


def _next_sample(scan: Scan, a: Sample, b: Sample) -> tuple[float, int] | None:
    """Where to look between two neighbours, and in which direction of time; None if nothing can hide there."""
    low, high = a.high, b.low
    width, middle = (high - low) / high, math.sqrt(low * high)
    if any(fate == b.fates.get(direction) and fate not in (UNKNOWN, CUT_SHORT) for direction, fate in a.fates.items()):
        return None  # a cycle between them would part their fates
    if a.sign is None or b.sign is None:
        if a.sign is None and b.sign is None:
            return (middle, 1) if a.fates != b.fates and width > 1e-3 else None
        closes = any(sample.sign == 0 and not hyperbolic_sign(sample) for sample in (a, b))
        return (middle, 1) if width > (1e-2 if closes else 1e-7) else None
    after_a, before_b = a.sign or hyperbolic_sign(a), b.sign or -hyperbolic_sign(b)
    if after_a * before_b < 0:
        return _toward_root(scan, a, b, after_a)
    if width <= 1e-7 or (after_a == 0 and before_b == 0):
        return None
    shared = [direction for direction in a.images if direction in b.images]
    if not shared:
        return middle, a.best()[0]
    direction = min(shared, key=lambda d: max(a.images[d].divergence, b.images[d].divergence))
    if not _is_smooth(a, b, direction):
        return middle, direction
    share = _possible_dip(a, b, direction, (after_a or before_b) * direction, after_a != 0 and before_b != 0)
    return None if share is None else (min(max(a.place + share * (b.place - a.place), low), high), direction)


def _toward_root(scan: Scan, a: Sample, b: Sample, direction: int) -> tuple[float, int] | None:
    """Newton's method in the direction of time in which the root attracts, with bisection as the fall-back."""
    signed = [sample for sample in (a, b) if sample.sign and direction in sample.images]
    nearest = min(signed, key=lambda sample: abs(sample.images[direction].gain), default=None)
    if b.place - a.place < (1e-11 if a.sign and b.sign else 1e-6) * b.place:
        if a.sign and b.sign and nearest is not None and abs(nearest.images[direction].gain) < 1e-6:
            nearest.sign = 0  # rounding, magnified along the orbit, keeps the gain above the noise
        elif a.sign and b.sign:
            scan.unresolved = True
        return None
    low, high = (a.high, b.low) if a.high < b.low else (a.place, b.place)
    if nearest is not None and (image := nearest.images[direction]).slope < 0:
        landing, slope = nearest.place * (1 + image.gain), image.slope * nearest.place + 1 + image.gain
        guess = nearest.place + (landing - nearest.place) / (1 - slope) if slope < 1 else -1.0
        margin = 1e-7 * high  # the landing itself is only as exact as the integration
        clear_of_roots = all(sample.sign or abs(guess / sample.place - 1) > 1e-3 for sample in (a, b))
        if low - margin < guess < high + margin and a.place < guess < b.place and clear_of_roots:
            return guess, direction
    return math.sqrt(low * high), direction


def _is_smooth(a: Sample, b: Sample, direction: int) -> bool:
    """Whether the map's slope hardly changes over the gap, so that an interpolant can stand in for it."""
    first, last = (1 + s.images[direction].gain + s.images[direction].slope * s.place for s in (a, b))
    rise = b.place * (1 + b.images[direction].gain) - a.place * (1 + a.images[direction].gain)
    slopes = (first, last, rise / (b.place - a.place))
    return max(slopes) < 1.4 * max(min(slopes), 0.2)


def _possible_dip(a: Sample, b: Sample, direction: int, sign: int, wary: bool) -> float | None:
    """The share of the gap at which the gain might reach zero, judged from its cubic Hermite interpolant."""
    span = b.place - a.place
    first, last = a.images[direction], b.images[direction]
    start, end = sign * first.gain, sign * last.gain
    bend_a, bend_b = sign * first.slope * span - (end - start), (end - start) - sign * last.slope * span
    doubt = 0.5 * max(abs(bend_a), abs(bend_b)) if wary else 0.0
    if not math.isfinite(doubt + bend_a + bend_b):
        return 0.5
    lowest = min(start + t * (end - start) + t * (1 - t) * ((1 - t) * bend_a + t * bend_b - doubt) for t in _SHARES)
    falls, rises = sign * first.slope, sign * last.slope
    if falls < 0 < rises and a.sign and b.sign:
        # There is a minimum between them, perhaps a double root, however close it is to one end.
        share = falls / (falls - rises)
        if min(start + falls * span * share, end - rises * span * (1 - share)) < 0 or lowest < 0:
            return min(max(share, 1e-3), 1 - 1e-3)
    return 0.5 if lowest < (0.0 if wary else -2 * a.noise) else None
