"""The fates that a basin can have."""

from collections.abc import Callable
from typing import NamedTuple

from dynamics.arrays import Floats, Ints
from dynamics.portrait.results import Equilibrium, Fate, Path, SingularPoint
from dynamics.portrait.summary import noun_of

UNDECIDED, EXTINCT, ESCAPED = 0, 1, 2
COMMON_FATES = (Fate("undecided", "undecided"), Fate("extinction", "extinction"), Fate("escape", "escape to infinity"))


class Fates(NamedTuple):
    follow: Callable[[Floats], Ints]  # from starts, rows x and y, to their places in `fates`
    fates: list[Fate]
    edges: list[Path]  # curves known to part one basin from another


def fate_of(point: Equilibrium | SingularPoint) -> Fate:
    noun = noun_of(point) if isinstance(point, Equilibrium) else "singular point"
    return Fate("equilibrium", f"the {noun} at ({point.x:.4g}, {point.y:.4g})")


def cycle_fate(period: float) -> Fate:
    return Fate("cycle", f"the cycle of period {period:.4g}")
