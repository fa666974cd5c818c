"""Samples a return map until every gap between samples is known to hold no fixed point.

Places are in scales, and the width of a gap is relative to its outer end.
"""

import math
from dataclasses import dataclass, field
from itertools import pairwise
from typing import NamedTuple

from dynamics import budgets
from dynamics.kinds.planar.cycles.return_map import ReturnMap, Sample
from dynamics.kinds.planar.landmarks import FORWARD, Elsewhere
from dynamics.results.ledger import Ledger

# The first ladder of samples
_VISIBLE_LOW = 0.02  # from this place
_VISIBLE_HIGH = 2.0  # to this one, its rungs are closer
_CLOSE_RUNGS = 1.7  # the ratio of neighbouring places there
_WIDE_RUNGS = 4.0  # and elsewhere
_FAMILY_RUNGS = 4  # closed orbits in a row, beyond the visible, show a family that goes on
GENTLE_GAIN = 0.3  # a map that changes less in a turn may hide a pair of cycles
_GENTLE_DIVERGENCE = 3.0  # likewise, of the divergence's integral

# The narrowest gap that is divided
_BETWEEN_DESTINATIONS = 1e-3  # where neither orbit returns
_AT_EDGE_OF_FAMILY = 1e-2  # whose last orbit is only drawn
_BETWEEN_RETURNS = 1e-7  # closer cycles are one, which is semistable
_ROUND_A_ROOT = 1e-11  # between two signs
_BESIDE_A_ROOT = 1e-6  # between a sign and a closed orbit

_CLEAR_MULTIPLIER = 400  # the square of a log multiplier must be so many times the noise of the gain
_MAGNIFIED_NOISE = 1e-6  # a gain that stays below this across the narrowest gap is rounding

# Newton's method
_LANDING_ERROR = 1e-7  # a landing is only as exact as the integration
_CLEAR_OF_ROOT = 1e-3  # a guess that is nearer a known root would only find that one again

# The cubic that stands in for the map
_SLOPE_RATIO = 1.4  # the slopes over a gap may differ so much
_LEAST_SLOPE = 0.2  # smaller ones count as this
_SHARES = (0.03, 0.15, 0.32, 0.5, 0.68, 0.85, 0.97)
_CUBIC_ERROR = 0.5  # of its bend
_CLEAR_OF_ENDS = 1e-3  # of a gap, so that a new sample is a new one


@dataclass
class Scan:
    map: ReturnMap
    samples: list[Sample] = field(default_factory=list)
    escaped: bool = False  # an orbit from the ray leaves for good, so no cycle crosses further out
    cut_short: bool = False  # by a budget
    unresolved: list[float] = field(default_factory=list)  # orbits spiral toward these places, yet none closes


class _Probe(NamedTuple):
    place: float
    direction: int  # of time, to try first


def scan_ray(return_map: ReturnMap, low: float, high: float, edge: float, ledger: Ledger) -> Scan:
    scan = Scan(return_map)
    return refined(scan, _climb(scan, low, high, edge, ledger), ledger)


def refined(scan: Scan, ladder: list[Sample], ledger: Ledger) -> Scan:
    """With these first samples, and all that are needed between them."""
    waiting, scan.samples = ladder[:0:-1], ladder[:1]
    while waiting:
        scan.cut_short = len(scan.samples) + len(waiting) > budgets.RAY_SAMPLES
        if scan.cut_short or ledger.out_of_time():
            scan.samples += waiting[::-1]
            break
        probe = _next_probe(scan, scan.samples[-1], waiting[-1])
        if probe is None:
            scan.samples.append(waiting.pop())
        else:
            waiting.append(scan.map.sample(*probe))
    scan.cut_short |= any(a.sign is None and _ran_out(a) and _ran_out(b) for a, b in pairwise(scan.samples))
    return scan


def is_lost_at_line(scan: Scan) -> bool:
    """Whether orbits spiral out, in one direction of time, until rounding takes over, and no cycle is found beyond."""
    outward, is_lost = 0, False
    for sample in scan.samples:
        outward = outward if sample.sign is None else sample.sign
        is_lost = sample.sign != 0 and (is_lost or sample.destinations.get(outward) == Elsewhere.ON_LINE)
        outward = 0 if sample.sign is None else outward
    return is_lost


def hyperbolic_sign(sample: Sample) -> int:
    """Of a closed orbit: +1 if it repels, −1 if it attracts, and 0 if its multiplier is too near 1 to tell."""
    divergence = sample.image.divergence
    if divergence**2 < _CLEAR_MULTIPLIER * sample.noise:
        return 0
    return sample.direction if divergence > 0 else -sample.direction


def _climb(scan: Scan, low: float, high: float, edge: float, ledger: Ledger) -> list[Sample]:
    """Beyond `edge` it goes on only while orbits move fast, as a cycle may reach very far out."""
    place, ladder = low, []
    while not scan.escaped and not ledger.out_of_time():
        sample = scan.map.sample(place)
        ladder.append(sample)
        scan.escaped = not {Elsewhere.OUTSIDE, Elsewhere.ON_LINE}.isdisjoint(sample.destinations.values())
        in_family = place > _VISIBLE_HIGH and [rung.sign for rung in ladder[-_FAMILY_RUNGS:]] == [0] * _FAMILY_RUNGS
        if place >= high or in_family or (place >= edge and _is_gentle(sample)):
            break
        ratio = _CLOSE_RUNGS if _VISIBLE_LOW < place < _VISIBLE_HIGH else _WIDE_RUNGS
        place = min(max(place * ratio, sample.high), high, edge if place < edge else high)
    return ladder


def _ran_out(sample: Sample) -> bool:
    return Elsewhere.CUT_SHORT in sample.destinations.values()


def _is_gentle(sample: Sample) -> bool:
    images = sample.images.values()
    return any(abs(image.gain) < GENTLE_GAIN and abs(image.divergence) < _GENTLE_DIVERGENCE for image in images)


def _next_probe(scan: Scan, a: Sample, b: Sample) -> _Probe | None:
    """Where to look between two neighbours; None if nothing can hide there."""
    width, middle = (b.low - a.high) / b.low, math.sqrt(a.high * b.low)
    if _share_a_destination(a, b):
        return None  # a cycle between them would part them
    if a.sign is None or b.sign is None:
        return _Probe(middle, FORWARD) if width > _narrowest_without_return(a, b) else None
    after_a, before_b = a.sign or hyperbolic_sign(a), b.sign or -hyperbolic_sign(b)
    if after_a * before_b < 0:
        return _toward_root(scan, a, b, after_a)
    if width <= _BETWEEN_RETURNS or (after_a == 0 and before_b == 0):
        return None
    if a.images.keys().isdisjoint(b.images) and scan.map.complete(b, a.direction) is None:
        scan.map.complete(a, b.direction)
    shared = [direction for direction in a.images if direction in b.images]
    if not shared:
        return _Probe(middle, a.direction)
    direction = min(shared, key=lambda d: max(a.images[d].divergence, b.images[d].divergence))
    if not _is_smooth(a, b, direction):
        return _Probe(middle, direction)
    share = _possible_dip(a, b, direction, (after_a or before_b) * direction, after_a != 0 and before_b != 0)
    if share is None:
        return None
    return _Probe(min(max(a.place + share * (b.place - a.place), a.high), b.low), direction)


def _share_a_destination(a: Sample, b: Sample) -> bool:
    return any(
        destination == b.destinations.get(direction) and destination not in (Elsewhere.UNKNOWN, Elsewhere.CUT_SHORT)
        for direction, destination in a.destinations.items()
    )


def _narrowest_without_return(a: Sample, b: Sample) -> float:
    if a.sign is None and b.sign is None:
        return math.inf if a.destinations == b.destinations else _BETWEEN_DESTINATIONS
    in_family = any(sample.sign == 0 and not hyperbolic_sign(sample) for sample in (a, b))
    return _AT_EDGE_OF_FAMILY if in_family else _BETWEEN_RETURNS


def _toward_root(scan: Scan, a: Sample, b: Sample, direction: int) -> _Probe | None:
    """Newton's method in the direction of time in which the root attracts, with bisection as the fall-back."""
    signed = [sample for sample in (a, b) if sample.sign and scan.map.complete(sample, direction)]
    nearest = min(signed, key=lambda sample: abs(sample.images[direction].gain), default=None)
    both_signed = bool(a.sign and b.sign)
    if b.place - a.place < (_ROUND_A_ROOT if both_signed else _BESIDE_A_ROOT) * b.place:
        if both_signed and nearest is not None and abs(nearest.images[direction].gain) < _MAGNIFIED_NOISE:
            nearest.sign = 0
        elif both_signed:
            scan.unresolved.append(a.place)
        return None
    low, high = (a.high, b.low) if a.high < b.low else (a.place, b.place)
    if nearest is not None and nearest.images[direction].slope < 0 and nearest.map_slope(direction) < 1:
        guess = nearest.place + (nearest.landing(direction) - nearest.place) / (1 - nearest.map_slope(direction))
        in_gap = low - _LANDING_ERROR * high < guess < high + _LANDING_ERROR * high and a.place < guess < b.place
        if in_gap and all(sample.sign or abs(guess / sample.place - 1) > _CLEAR_OF_ROOT for sample in (a, b)):
            return _Probe(guess, direction)
    low, high = max(a.place, low * (1 - _LANDING_ERROR)), min(b.place, high * (1 + _LANDING_ERROR))
    return _Probe(math.sqrt(low * high), direction)


def _is_smooth(a: Sample, b: Sample, direction: int) -> bool:
    """Whether the map's slope hardly changes over the gap, so that an interpolant can stand in for it."""
    mean = (b.landing(direction) - a.landing(direction)) / (b.place - a.place)
    slopes = (a.map_slope(direction), b.map_slope(direction), mean)
    return max(slopes) < _SLOPE_RATIO * max(min(slopes), _LEAST_SLOPE)


def _possible_dip(a: Sample, b: Sample, direction: int, sign: int, wary: bool) -> float | None:
    """The share of the gap at which the gain might reach zero, judged from its cubic Hermite interpolant."""
    span, first, last = b.place - a.place, a.images[direction], b.images[direction]
    start, end = sign * first.gain, sign * last.gain
    falls, rises = sign * first.slope * span, sign * last.slope * span
    bend_a, bend_b = falls - (end - start), (end - start) - rises
    error = _CUBIC_ERROR * max(abs(bend_a), abs(bend_b)) if wary else 0.0
    if not math.isfinite(error + bend_a + bend_b):
        return 0.5
    lowest = min(start + t * (end - start) + t * (1 - t) * ((1 - t) * bend_a + t * bend_b - error) for t in _SHARES)
    if falls < 0 < rises and a.sign and b.sign:
        # There is a minimum between them, perhaps a double root, however close it is to one end.
        share = falls / (falls - rises)
        if min(start + falls * share, end - rises * (1 - share)) < 0 or lowest < 0:
            return min(max(share, _CLEAR_OF_ENDS), 1 - _CLEAR_OF_ENDS)
    return 0.5 if lowest < (0.0 if wary else -2 * a.noise) else None
