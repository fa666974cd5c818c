"""Decides what sort of system a model is at some values, and picks the kind that analyses it.

A kind's code, and its kernels, load when it is first chosen.
"""

from collections.abc import Callable, Collection, Mapping
from dataclasses import replace
from typing import TYPE_CHECKING, NamedTuple

from dynamics.flow.general.program import can_locate_jumps
from dynamics.flow.jumps import jumps_of
from dynamics.flow.system import System
from dynamics.kinds.kind import DiagramKind, PortraitKind, SmoothPortraits
from dynamics.model.domain import Domain
from dynamics.model.expression import PACE, TIME, ZERO, symbol
from dynamics.model.forcing import declared_or_own_period
from dynamics.model.model import Model
from dynamics.model.special_values import at_values, resets_at_values
from dynamics.model.structure import has_jumps

if TYPE_CHECKING:
    from dynamics.kinds.switching.portrait_kind import SwitchingPortraits


_IDLE_PACE = 10.0  # times that of a single equation, at most, for its idle variable
_UNROUND = 1.0137  # a factor that takes a value off any special one


class Kind(NamedTuple):
    portraits: Callable[[], PortraitKind]
    diagrams: Callable[[], DiagramKind]


class _SmoothKind(NamedTuple):
    portraits: Callable[[], SmoothPortraits]
    diagrams: Callable[[], DiagramKind]


def make_system(model: Model, values: Mapping[str, float], domain: Domain, free: Collection[str] = ()) -> System:
    """Parameters that are not named in `free` will keep their values."""
    fixed = {symbol(name): value for name, value in values.items() if name not in free}
    numbers = {TIME: 0.0} | {symbol(name): value for name, value in values.items()}
    system = System(at_values(model.rates, fixed), numbers, domain, resets=resets_at_values(model.resets, fixed))
    if model.is_scalar:
        # Much slower than the cycles, the idle variable would not settle; much faster, it would be stiff.
        delay, pace = values.get(model.delay or "", 0.0), system.at({PACE: 0.0}).without_delay().pace
        system = system.at({PACE: min(2 / delay, _IDLE_PACE * pace) if delay else pace})
    # A free parameter may have a value at which the jump or the forcing is special, as zero is.
    usual = {**system.values, **{symbol(name): _UNROUND * values[name] or _UNROUND for name in free}}
    if system.is_timed:
        system = replace(system, period=declared_or_own_period(system.formulas, usual, model.period))
    elif has_jumps(system.rates) and can_locate_jumps(system.rates):
        system = replace(system, jumps=jumps_of(system.rates, usual, domain))
    if model.delay is None or fixed.get(symbol(model.delay)) == 0:
        return system.without_delay()
    return replace(system, delay=symbol(model.delay))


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
