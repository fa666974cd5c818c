"""The fates that a basin can have."""

from collections.abc import Callable
from typing import NamedTuple

from dynamics.arrays import Floats, Ints
from dynamics.flow.events import Stop
from dynamics.methods.drawing.nouns import noun_of
from dynamics.model.domain import NO_WINDING, Winding
from dynamics.results.portrait import Equilibrium, Fate, Path, SingularPoint
from dynamics.results.sentences import place_in_words

OUTSIDE_DOMAIN = -1
UNDECIDED, EXTINCT, ESCAPED = range(3)  # places in COMMON_FATES, with which every list of fates starts
COMMON_FATES = (Fate("undecided", "undecided"), Fate("extinction", "extinction"), Fate("escape", "escape to infinity"))
FATE_OF_STOP = {Stop.EXTINCTION: EXTINCT, Stop.ESCAPE: ESCAPED}
AT_REST = Fate("equilibrium", "rest on a jump")
FAR = 1e3  # in scales: an orbit that gets so far has escaped


class Fates(NamedTuple):
    follow: Callable[[Floats], Ints]  # from starts, rows x and y, to their places in `fates`
    fates: list[Fate]
    edges: list[Path]  # curves known to part one basin from another
    finest: int = 1  # cells between the starts that are followed, at the least
    batch: int = 16  # starts between looks at the clock
    remarks: tuple[str, ...] = ()  # for the user, on what the starts are


def fate_of(point: Equilibrium | SingularPoint, dimension: int) -> Fate:
    noun = noun_of(point, dimension)
    return Fate("equilibrium", f"the {noun} at {place_in_words((point.x, point.y)[:dimension], 4)}")


def cycle_fate(period: float, winding: Winding = NO_WINDING) -> Fate:
    return Fate("cycle", f"the {'rotation' if any(winding) else 'cycle'} of period {period:.4g}")
