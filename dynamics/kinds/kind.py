"""What a kind of system supplies. The entry points choose one, and ask it."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import TYPE_CHECKING, NamedTuple, Protocol

from dynamics.arrays import Floats
from dynamics.flow.outline import Extent
from dynamics.flow.system import System
from dynamics.methods.drawing.background import Background
from dynamics.methods.drawing.census import Census
from dynamics.methods.drawing.fates import Fates
from dynamics.methods.drawing.journeys import Pen
from dynamics.methods.drawing.orbits import OrbitPlan
from dynamics.methods.drawing.ways_out import WaysOut
from dynamics.methods.equilibria.search import Meetings
from dynamics.methods.local.theory import LocalTheory
from dynamics.model.model import Box, Point
from dynamics.results.diagrams import BTSeries, ClosedFamily, Curve, SpecialPoint, Unfolding
from dynamics.results.ledger import Ledger
from dynamics.results.portrait import (
    Cycle,
    Equilibrium,
    Loop,
    Orbit,
    Path,
    PseudoEquilibrium,
    Separatrix,
    SingularPoint,
    attracting,
    is_searched,
)

if TYPE_CHECKING:  # a portrait need not load these
    from dynamics.methods.continuation.family import Family
    from dynamics.methods.cycles.cycle_lines import CyclePoint
    from dynamics.methods.local.curves import LocalCurves
    from dynamics.methods.local.equilibrium_branches import Equilibria
    from dynamics.methods.local.scan_lines import ScanLine


@dataclass(frozen=True)
class Features:
    """The parts of a portrait that depend on the kind. They have the names of Portrait's fields."""

    equilibria: tuple[Equilibrium, ...] = ()
    singular_points: tuple[SingularPoint, ...] = ()
    separatrices: tuple[Separatrix, ...] = ()
    loops: tuple[Loop, ...] = ()
    cycles: tuple[Cycle, ...] = ()
    closed_families: tuple[Path, ...] = ()
    aperiodic_attractors: tuple[Path, ...] = ()
    delayed: bool = False
    rotation_number: float | None = None
    pseudo_equilibria: tuple[PseudoEquilibrium, ...] = ()
    at: float | None = None
    forcing_period: float | None = None

    @property
    def was_searched(self) -> bool:
        return is_searched(self.at, self.forcing_period)

    @property
    def periods(self) -> list[float]:
        return [cycle.period for cycle in self.cycles]

    @property
    def sinks(self) -> list[Equilibrium | SingularPoint]:
        return attracting(self.equilibria, self.singular_points, self.pseudo_equilibria)


@dataclass(frozen=True)
class CycleBranches:
    lines: list[list[CyclePoint]]
    points: list[SpecialPoint]  # those that need orbits
    snics: list[Floats] = field(default_factory=list)  # the folds of equilibria that lie on a cycle
    closed_families: list[ClosedFamily] = field(default_factory=list)
    extents: list[Extent] = field(default_factory=list)  # of each point's orbit, from a kind that others build on
    noun: str = "cycle"

    def joined(self, other: CycleBranches) -> CycleBranches:
        return CycleBranches(
            self.lines + other.lines,
            self.points + other.points,
            self.snics + other.snics,
            self.closed_families + other.closed_families,
        )


class GlobalCurves(NamedTuple):
    curves: list[Curve]
    points: list[SpecialPoint]


class PortraitKind(Protocol):
    def meetings(self, system: System, ledger: Ledger) -> Meetings: ...

    def features(self, system: System, meetings: Meetings, view: Box, ledger: Ledger) -> tuple[Features, WaysOut]: ...

    def natural_time(self, system: System, features: Features) -> float:
        """For which orbits should run, to show what they do."""

    def background(self, plan: OrbitPlan, meetings: Meetings, ledger: Ledger) -> Background: ...

    def orbit(self, plan: OrbitPlan, start: Point) -> Orbit:
        """From a start that lies in the domain."""

    def fates(self, system: System, meetings: Meetings, view: Box, ledger: Ledger) -> Fates: ...

    def census(self, system: System, meetings: Meetings, ledger: Ledger) -> Census | None:
        """None if the parameters lie on a bifurcation of cycles, and so in no region."""


class SmoothPortraits(PortraitKind, Protocol):
    """A kind on which forcing and switching build."""

    pen: Pen


class DiagramKind(LocalTheory, Protocol):
    def cycle_branches(self, family: Family, equilibria: Equilibria) -> CycleBranches: ...

    def global_curves(self, family: Family, lines: list[ScanLine], local: LocalCurves) -> GlobalCurves:
        """The curves of a plane that need orbits. `lines` cross the plane, with their equilibria found."""

    def bt_series(self, family: Family, unfolding: Unfolding, order: int) -> BTSeries | None:
        """None if only the leading order is known."""
