"""Picks the kind that analyses a system. A kind's code, and its kernels, load when it is first chosen."""

from collections.abc import Callable
from typing import TYPE_CHECKING, NamedTuple

from dynamics.flow.system import System
from dynamics.kinds.kind import DiagramKind, PortraitKind, SmoothPortraits
from dynamics.model.expression import ZERO

if TYPE_CHECKING:
    from dynamics.kinds.switching.portrait_kind import SwitchingPortraits


class Kind(NamedTuple):
    portraits: Callable[[], PortraitKind]
    diagrams: Callable[[], DiagramKind]


class _SmoothKind(NamedTuple):
    portraits: Callable[[], SmoothPortraits]
    diagrams: Callable[[], DiagramKind]


def kind_of(system: System) -> Kind:
    if system.delay is not ZERO:
        return _DELAY
    smooth = _LINE if system.domain.dimension == 1 else _PLANAR
    if system.is_timed:
        return _forced(smooth)
    return _switching(smooth) if system.resets or system.follows_jumps else Kind(*smooth)


def _forced(smooth: _SmoothKind) -> Kind:
    def portraits() -> PortraitKind:
        from dynamics.kinds.forced.portrait_kind import ForcedPortraits

        return ForcedPortraits(smooth.portraits())

    def diagrams() -> DiagramKind:
        from dynamics.kinds.forced.diagram_kind import ForcedDiagrams

        return ForcedDiagrams()

    return Kind(portraits, diagrams)


def _switching(smooth: _SmoothKind) -> Kind:
    def portraits() -> "SwitchingPortraits":
        from dynamics.kinds.switching.portrait_kind import SwitchingPortraits

        return SwitchingPortraits(smooth.portraits())

    def diagrams() -> DiagramKind:
        from dynamics.kinds.switching.diagram_kind import SwitchingDiagrams

        return SwitchingDiagrams(smooth.diagrams(), portraits())

    return Kind(portraits, diagrams)


def _line_portraits() -> SmoothPortraits:
    from dynamics.kinds.line.portrait_kind import LinePortraits

    return LinePortraits()


def _line_diagrams() -> DiagramKind:
    from dynamics.kinds.line.diagram_kind import LineDiagrams

    return LineDiagrams()


def _planar_portraits() -> SmoothPortraits:
    from dynamics.kinds.planar.portrait_kind import PlanarPortraits

    return PlanarPortraits()


def _planar_diagrams() -> DiagramKind:
    from dynamics.kinds.planar.diagram_kind import PlanarDiagrams

    return PlanarDiagrams()


def _delay_portraits() -> PortraitKind:
    from dynamics.kinds.delay.portrait_kind import DelayPortraits

    return DelayPortraits()


def _delay_diagrams() -> DiagramKind:
    from dynamics.kinds.delay.diagram_kind import DelayDiagrams

    return DelayDiagrams()


_LINE = _SmoothKind(_line_portraits, _line_diagrams)
_PLANAR = _SmoothKind(_planar_portraits, _planar_diagrams)
_DELAY = Kind(_delay_portraits, _delay_diagrams)
