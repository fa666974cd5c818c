"""What a portrait holds. In coordinate arrays NaN marks a break in a curve."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Literal

import numpy as np

from dynamics.arrays import Floats, Ints
from dynamics.model.domain import NO_WINDING, Winding
from dynamics.model.model import Box
from dynamics.results.doubts import Doubtful, Trouble
from dynamics.results.drawable import Drawable

OrbitEnd = Literal["time", "extinction", "escape", "singular", "budget", "resets"]
Vector = tuple[float, float]

_NEUTRAL_SADDLE = 1e-8  # the accuracy to which parameters can be put on a loop


@dataclass(frozen=True)
class Equilibrium:
    x: float
    y: float
    kind: str
    eigenvalues: tuple[complex, ...]  # rightmost first; for a delay equation, the rightmost roots
    attracts: bool | None  # an open set of orbits in the domain tends to it; None if undecided
    codimension: int | None  # 0 if hyperbolic, None if unknown
    reason: str = ""  # what decided the kind, as a sentence
    jacobian: tuple[Vector, Vector] | None = None  # None for a delay equation
    eigenvectors: tuple[Vector, ...] = ()  # the real ones, of unit length, in the order of the eigenvalues
    coefficients: dict[str, float] = field(default_factory=dict)  # those that decided the kind
    index: int | None = None  # Poincaré index


def loop_attracts(saddle: Equilibrium) -> bool | None:
    """A homoclinic loop attracts if its saddle contracts faster than it expands."""
    expansion, contraction = saddle.eigenvalues[0].real, -saddle.eigenvalues[1].real
    return None if math.isclose(expansion, contraction, rel_tol=_NEUTRAL_SADDLE) else contraction > expansion


@dataclass(frozen=True)
class SingularPoint:
    """A point where the nullclines meet and the field is undefined."""

    x: float
    y: float
    attracts: bool | None
    reason: str


@dataclass(frozen=True)
class PseudoEquilibrium(SingularPoint):
    """A point of a jump at which orbits rest."""

    kind: str


def attracting(*groups: Iterable[Equilibrium | SingularPoint]) -> list[Equilibrium | SingularPoint]:
    """The points of all these groups at which orbits settle."""
    return [point for group in groups for point in group if point.attracts]


@dataclass(frozen=True)
class Path:
    x: Floats
    y: Floats


@dataclass(frozen=True)
class Nullcline(Path):
    of: Literal["x", "y"]


@dataclass(frozen=True)
class Separatrix(Path):
    """The points run away from the equilibrium, so against the flow if `stable`."""

    stable: bool
    equilibrium: int | None  # its place in Portrait.equilibria
    cycle: int | None = None  # for a manifold of a forced saddle, instead: its place in Portrait.cycles


@dataclass(frozen=True)
class Sliding(Path):
    """A stretch of a jump, on whose two sides the field points toward it, or away."""

    attracts: bool


@dataclass(frozen=True)
class Threshold(Path):
    kind: Literal["jump", "reset"]


@dataclass(frozen=True)
class Attractor(Path):
    """That is not periodic. With forcing or resets it is a cloud of points, one for each period or reset."""

    kind: Literal["chaotic", "quasi-periodic", "undecided"]
    lyapunov: float  # the largest exponent, for a unit of time


@dataclass(frozen=True)
class Loop(Path):
    """A separatrix that ends on a saddle, in the direction of the flow."""

    kind: Literal["homoclinic", "heteroclinic"]
    attracts: bool | None = None  # the orbits beside it. None if it is heteroclinic, or its saddle is neutral


@dataclass(frozen=True)
class EquilibriumCurve(Path):
    """A curve on which every point is an equilibrium."""

    attraction: Floats  # at each point 1 if it attracts, −1 if it repels, 0 if neither; NaN if that is not known

    @property
    def attracts_somewhere(self) -> bool:
        return bool((self.attraction > 0).any())


@dataclass(frozen=True)
class Cycle(Path):
    """One turn of a limit cycle, in the direction of the flow. It is in one piece, so its angles are not wrapped."""

    t: Floats
    stable: bool
    period: float
    log_multiplier: float  # −∞ on a circle, where no other orbit is near
    semistable: bool = False
    winding: Winding = NO_WINDING
    slides: bool = False
    resets: int = 0  # in one turn. At each, two points have the same time
    # Of a response to forcing
    strobe: Path | None = None  # its point in each period of the forcing
    multipliers: tuple[complex, ...] = ()  # the largest first

    @property
    def is_saddle(self) -> bool:
        return not self.stable and any(abs(multiplier) < 1 for multiplier in self.multipliers[1:])

    @property
    def is_neutral(self) -> bool:
        """Nearby orbits stay near, and come no nearer."""
        return self.stable and self.log_multiplier == 0


@dataclass(frozen=True)
class WholeOrbit:
    """Of the system of more than two variables behind a portrait. Its angles are not wrapped."""

    t: Floats
    states: dict[str, Floats]  # every variable, and then the model's quantities
    end: OrbitEnd


@dataclass(frozen=True)
class Orbit(Path):
    t: Floats
    end: OrbitEnd
    backward: "Orbit | None" = None  # from the same start, with t falling from 0
    whole: WholeOrbit | None = None  # from the same start
    quantities: dict[str, Floats] = field(default_factory=dict)  # the model's, unless `whole` has them
    strobe: Path | None = None  # with periodic forcing, its point in each period
    held_from: float | None = None  # the time from which it is caught where jumps meet
    # For drawing, and not data
    has_arrived: bool = field(default=False, repr=False, compare=False)  # it ends on what attracts it, or is closed
    onward: "Orbit | None" = field(default=None, repr=False, compare=False)  # run for longer, toward its attractor


def as_drawn(orbit: Orbit) -> Orbit:
    return orbit.onward or orbit


@dataclass(frozen=True)
class DirectionField(Path):
    """Directions on a grid, of unit length once the view is scaled to a unit square."""

    dx: Floats
    dy: Floats


@dataclass(frozen=True)
class SlopeField:
    """Of a single equation. In it x is the time, and y the variable."""

    duration: float
    directions: DirectionField
    solutions: Path


def is_searched(at: float | None, forcing_period: float | None) -> bool:
    """Of a portrait with these fields. Nothing is sought in a field that depends on the time and does not repeat."""
    return at is None or forcing_period is not None


@dataclass(frozen=True)
class Portrait(Drawable):
    view: Box
    equilibria: tuple[Equilibrium, ...]
    singular_points: tuple[SingularPoint, ...]
    nullclines: tuple[Nullcline, ...]
    separatrices: tuple[Separatrix, ...]
    cycles: tuple[Cycle, ...]
    orbits: tuple[Orbit, ...]
    directions: DirectionField
    streamlines: Path
    summary: str  # what the portrait means, in one sentence
    loops: tuple[Loop, ...] = ()
    closed_families: tuple[Path, ...] = ()  # sample orbits of each family of closed orbits round a centre
    equilibrium_curves: tuple[EquilibriumCurve, ...] = ()
    aperiodic_attractors: tuple[Path, ...] = ()
    delayed: bool = False  # a projection, whose field and nullclines are those of a constant history
    rotation_number: float | None = None  # on a torus with no cycle: the turns of y for each turn of x
    graph: Path | None = None  # of a single equation's rate
    slopes: SlopeField | None = None
    at: float | None = None  # of a field that depends on the time: the time at which it is drawn
    forcing_period: float | None = None
    thresholds: tuple[Threshold, ...] = ()
    sliding: tuple[Sliding, ...] = ()
    pseudo_equilibria: tuple[PseudoEquilibrium, ...] = ()
    # The summary's clauses on extinction and escape, which hold in any close-up too. Not data.
    other_fates: tuple[str, ...] = field(default=(), repr=False, compare=False)

    @property
    def was_searched(self) -> bool:
        return is_searched(self.at, self.forcing_period)

    @property
    def warnings_beside_picture(self) -> tuple[str, ...]:
        """A list of equilibria lacks those of a curve. A picture shows them all, if it is known which attract."""
        is_drawn = all(np.isfinite(curve.attraction).any() for curve in self.equilibrium_curves)
        needless = Trouble.CURVE_OF_EQUILIBRIA.code if is_drawn else None
        return tuple(doubt.message for doubt in self.doubts if doubt.code != needless)


@dataclass(frozen=True)
class Fate:
    kind: Literal["equilibrium", "cycle", "attractor", "extinction", "escape", "undecided"]
    description: str


@dataclass(frozen=True)
class Basins(Doubtful):
    """`grid[row, column]` is the place in `fates` for the start (x[column], y[row]), or -1 outside the domain."""

    x: Floats
    y: Floats
    grid: Ints
    fates: tuple[Fate, ...]
    remarks: tuple[str, ...] = ()  # on what the starts are
