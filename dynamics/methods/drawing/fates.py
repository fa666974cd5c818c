"""The fates that a basin can have."""

from collections.abc import Callable
from typing import NamedTuple

from dynamics.arrays import Floats, Ints
from dynamics.flow.events import Stop
from dynamics.methods.drawing.summary import noun_of
from dynamics.results.portrait import Equilibrium, Fate, Path, SingularPoint

OUTSIDE_DOMAIN = -1
UNDECIDED, EXTINCT, ESCAPED = range(3)  # places in COMMON_FATES, with which every list of fates starts
COMMON_FATES = (Fate("undecided", "undecided"), Fate("extinction", "extinction"), Fate("escape", "escape to infinity"))
FATE_OF_STOP = {Stop.EXTINCTION: EXTINCT, Stop.ESCAPE: ESCAPED}
FAR = 1e3  # in scales: an orbit that gets so far has escaped


class Fates(NamedTuple):
    follow: Callable[[Floats], Ints]  # from starts, rows x and y, to their places in `fates`
    fates: list[Fate]
    edges: list[Path]  # curves known to part one basin from another


def fate_of(point: Equilibrium | SingularPoint) -> Fate:
    noun = noun_of(point) if isinstance(point, Equilibrium) else "singular point"
    return Fate("equilibrium", f"the {noun} at ({point.x:.4g}, {point.y:.4g})")


def cycle_fate(period: float) -> Fate:
    return Fate("cycle", f"the cycle of period {period:.4g}")
