"""Fewer samples of an orbit, that draw the same lines against time."""

import numpy as np

from dynamics.arrays import Floats
from dynamics.kernel import kernel

_SMOOTHNESS = 2e-4  # of a variable's range: the error of the thinned line
_COARSENING = 2.0  # its factor while there are too many points
_ROUNDING = 1e-12  # of a variable's size
_GROWTHS = 30.0 ** np.arange(1, 13)  # times its first size


def thinned(rows: Floats, most: int) -> Floats:
    """Each row is a time and the state."""
    parts = _by_size(rows[np.append(np.diff(rows[:, 0]) > 0, True)])  # the clock may have stopped
    slacks = np.array([_SMOOTHNESS * np.ptp(part, axis=0) + _ROUNDING * np.abs(part).max(axis=0) for part in parts])
    while True:
        kept = np.vstack([_needed(part, slack[1:]) for part, slack in zip(parts, slacks, strict=True)])
        if len(kept) <= max(most, 2 * len(parts)) or not np.isfinite(slacks).all():
            return kept
        slacks *= _COARSENING


def _by_size(rows: Floats) -> list[Floats]:
    """Cut where the orbit has grown much, or its start would be thinned away beside its end."""
    sizes = np.maximum.accumulate(np.abs(rows[:, 1:]).max(axis=1))
    levels = np.searchsorted(sizes[sizes > 0].min(initial=np.inf) * _GROWTHS, sizes)
    return np.split(rows, np.flatnonzero(np.diff(levels)) + 1)


@kernel
def _needed(samples: Floats, slacks: Floats) -> Floats:
    """The rows without which a line against time would miss a variable by more than its slack (the swinging door)."""
    kept, count, anchor = np.empty(samples.shape), 0, 0
    least, most = np.empty(len(slacks)), np.empty(len(slacks))
    for row in range(len(samples)):
        is_needed = row in (0, len(samples) - 1)
        for index in range(0 if is_needed else len(slacks)):
            span, start = samples[row, 0] - samples[anchor, 0], samples[anchor, 1 + index]
            rise = samples[row, 1 + index] - start
            least[index] = max(least[index], (rise - slacks[index]) / span)
            most[index] = min(most[index], (rise + slacks[index]) / span)
            onward = (samples[row + 1, 1 + index] - start) / (samples[row + 1, 0] - samples[anchor, 0])
            is_needed |= not least[index] <= onward <= most[index]
        if is_needed:
            for column in range(samples.shape[1]):
                kept[count, column] = samples[row, column]
            count, anchor = count + 1, row
            for index in range(len(slacks)):
                least[index], most[index] = -np.inf, np.inf
    return kept[:count].copy()
