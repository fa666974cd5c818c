"""What the local methods ask of a kind of system: its stability, and its defining system of a Hopf point."""

from typing import NamedTuple, NoReturn, Protocol

from dynamics.arrays import Floats
from dynamics.methods.continuation.arc import Arc, Cut, Row
from dynamics.methods.continuation.family import Family
from dynamics.methods.continuation.problem import NOISE, Rules
from dynamics.methods.local.algebraic import Algebraic
from dynamics.methods.local.defining import Pair
from dynamics.methods.local.lyapunov import HopfCoefficients
from dynamics.model.structure import shared_factors
from dynamics.results.diagrams import Stability, Unfolding
from dynamics.results.doubts import Trouble


class HopfEvent(NamedTuple):
    cut: Cut  # of the branch of equilibria
    unknowns: Floats  # of the Hopf system
    kind: str = "H"  # or "BT", if the frequency is zero there


class HopfPieces(NamedTuple):
    pieces: list[Arc]  # on which there is a Hopf point, and not only a solution of its equations
    double_zeros: list[Floats]  # the state and the parameters at which those pieces were cut


class LocalTheory(Protocol):
    has_equilibria: bool = True
    follows_borders: bool = True  # of a field that is defined piecewise

    def check(self, family: Family) -> None:
        """Reports what this kind cannot follow in the family, or raises InputError if it has no diagram at all."""
        system = family.system
        if system.has_still_variable or shared_factors(system.vanishing):
            family.ledger.report(Trouble.SHARED_FACTOR)

    def stability_on_jump(self, determinant: float, *, jump_attracts: bool) -> Stability:
        """Of a point at which a slide stops. Its eigenvalue is the determinant over how strongly the jump attracts."""
        if abs(determinant) <= NOISE:
            return "neutral"
        if determinant > 0:
            return "saddle"
        return "stable" if jump_attracts else "unstable"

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


class WithoutHopfPoints(LocalTheory):
    """For a kind whose diagrams have none."""

    def hopf_events(self, family: Family, pair: Pair, branch: Arc) -> list[HopfEvent]:
        return []

    def bt_series(self, family: Family, unfolding: Unfolding, order: int) -> None:
        return None

    def _no_hopf_point(self, *_: object, **__: object) -> NoReturn:
        raise TypeError("There is no Hopf point to ask about.")

    hopf_unknowns = hopf_system = hopf_pieces = hopf_coefficients = _no_hopf_point
