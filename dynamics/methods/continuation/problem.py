"""What the continuation engine is given: n − 1 equations in n unknowns, and the rules for following their curve."""

from enum import IntEnum
from typing import NamedTuple, Protocol, Self

import numpy as np

from dynamics.arrays import Floats
from dynamics.kernel import compiled_interface

NOISE = 1e-12  # monitors are scaled to be at most about 1, and count as zero below this


class Rules(NamedTuple):
    scale: Floats  # of each unknown: steps, angles and the tolerance are in these units
    low: Floats  # the curve stops at these bounds
    high: Floats
    step: float  # the first
    min_step: float  # a curve that needs a shorter one has stalled
    max_step: float
    tolerance: float  # of the corrector's last move
    points: int  # the most that one run gives
    exact: bool  # the Jacobian is cheap and exact; otherwise it is costly, and Broyden's update stands in for it
    residuals: Floats = np.empty(0)  # how well the leading equations must hold too, if some are very sensitive
    growing: int = 0  # so many leading unknowns add their own size to their scale
    watched: int = 0  # steps shorten where one of so many leading monitors heads for zero
    crossing_step: float = 1e-5  # a flip of orientation may be a jump to another curve, and needs a step this short


class Halt(IntEnum):
    """Why a run of points stops."""

    NO_START = 0
    AT_BOUND = 1
    CLOSED = 2
    STALLED = 3
    FULL = 4  # it has as many points as the rules allow
    STRAINED = 5  # the corrector failed with a costly Jacobian, where a new problem helps more than a shorter step
    CUT = 6  # not by the engine: it is a piece of a longer run
    RUNS_OFF = 7  # likewise: beyond it the state grows at one value of the parameter


class Run(NamedTuple):
    """Each array has a row for each point."""

    points: Floats
    tangents: Floats  # of unit length
    orientations: Floats  # ±1, which flips at a branch point
    monitors: Floats


@compiled_interface(allocates=True)
class Equations(Protocol):
    def evaluate(self, u: Floats) -> Floats:
        """The equations, and then any monitors. NaN where they cannot be computed."""

    def differentiate(self, u: Floats, values: Floats) -> Floats:
        """The Jacobian of the equations, given `evaluate(u)`."""


class Problem(Equations, Protocol):
    def follow(self, start: Floats, heading: Floats, rules: Rules) -> tuple[Run, Halt, float]:
        """The engine's `follow` for these equations: compiled, if they are a NamedTuple."""

    def sharpened(self) -> Self:
        """At full precision, and with scratch space of its own, since a cached curve serves many threads."""
