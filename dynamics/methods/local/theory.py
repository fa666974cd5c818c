"""What the local methods ask of a kind of system: its stability, and its defining system of a Hopf point."""

from typing import NamedTuple, Protocol

from dynamics.arrays import Floats
from dynamics.methods.continuation.arc import Arc, Cut, Row
from dynamics.methods.continuation.family import Family
from dynamics.methods.continuation.problem import Rules
from dynamics.methods.local.algebraic import Algebraic
from dynamics.methods.local.defining import Pair
from dynamics.methods.local.lyapunov import HopfCoefficients
from dynamics.results.diagrams import Stability


class HopfEvent(NamedTuple):
    cut: Cut  # of the branch of equilibria
    unknowns: Floats  # of the Hopf system
    kind: str = "H"  # or "BT", if the frequency is zero there


class HopfPieces(NamedTuple):
    pieces: list[Arc]  # on which there is a Hopf point, and not only a solution of its equations
    double_zeros: list[Floats]  # the state and the parameters at which those pieces were cut


class LocalTheory(Protocol):
    def stability(self, family: Family, row: Row) -> Stability:
        """Of a row of a branch of equilibria."""

    def hopf_events(self, family: Family, pair: Pair, branch: Arc) -> list[HopfEvent]: ...

    def hopf_unknowns(self, family: Family, point: Floats, frequency: float | None) -> Floats:
        """From a state and parameters. With no frequency the point is a BT point, where a Hopf curve is to start."""

    def hopf_system(self, family: Family, pair: Pair, near: Floats) -> tuple[Algebraic, Rules]: ...

    def hopf_pieces(self, family: Family, curve: Arc) -> HopfPieces: ...

    def hopf_coefficients(self, family: Family, points: Floats) -> HopfCoefficients:
        """`points` has a row of the Hopf system's unknowns for each."""

    def higher_coefficients(self, family: Family, kind: str, point: Floats) -> dict[str, float]:
        """Of a CP or GH point, as far as this kind computes them."""
