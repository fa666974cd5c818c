"""Where the two angles of a torus lock in a simple ratio. Such a stretch is often too narrow for a sample to hit."""

import math
from collections.abc import Iterator
from itertools import pairwise, product

from dynamics.kinds.planar.cycles.drift import heading_of
from dynamics.methods.continuation.family import Family, spread

_MOST_LAPS = 3  # of a cycle that is sought
_LAPS = range(-_MOST_LAPS, _MOST_LAPS + 1)
_HEADINGS = sorted(math.atan2(up, across) for across, up in product(_LAPS, _LAPS) if math.gcd(across, up) == 1)
_SAMPLES = 7  # of the range, between which a ratio is sought
_BISECTIONS = 10  # so a stretch may be 1e-4 of the range
_LOCKED = 1e-6  # radians


def locked_values(family: Family) -> Iterator[float]:
    """Of the one parameter, at which the mean motion has such a ratio, as it passes it on its way."""
    if not family.domain.angles[1:]:
        return
    values = spread(family.low[0], family.high[0], _SAMPLES).tolist()
    samples = [(value, heading_of(family.at([value]))) for value in family.ledger.while_in_time(values)]
    for (low, before), (high, after) in pairwise(samples):
        if before is None or after is None:
            continue
        for heading in family.ledger.while_in_time(_HEADINGS):
            first, last = (math.remainder(one - heading, math.tau) for one in (before, after))
            if first * last < 0 and min(abs(first), abs(last)) > _LOCKED and abs(first - last) < math.pi:
                yield _bisected(family, heading, *((low, high) if first < 0 else (high, low)))


def _bisected(family: Family, heading: float, short: float, beyond: float) -> float:
    for _ in range(_BISECTIONS):
        middle = (short + beyond) / 2
        found = heading_of(family.at([middle]))
        miss = 0.0 if found is None else math.remainder(found - heading, math.tau)
        if abs(miss) < _LOCKED:
            break
        short, beyond = (middle, beyond) if miss < 0 else (short, middle)
    return middle
