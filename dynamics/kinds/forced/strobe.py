"""The stroboscopic map: from the state at one time to that a period of the forcing later."""

import math
from collections.abc import Iterable
from dataclasses import replace

import numpy as np

from dynamics.arrays import Floats
from dynamics.flow.events import Stop
from dynamics.flow.general.pulses import marks_for
from dynamics.flow.system import System
from dynamics.methods.drawing.journeys import JUST_AFTER, Pen
from dynamics.methods.maps.flow_map import FlowMap, Shot
from dynamics.methods.maps.periodic import FORWARD, Link, Periodic
from dynamics.model.derivative import has_constant_jacobian, with_jacobian
from dynamics.model.expression import TIME, Expr, evaluate
from dynamics.model.model import Box
from dynamics.results.portrait import Cycle, Path

_OFF_ROUND = 0.0137  # of a piece, so that no cut falls on the edge of a pulse


class StroboscopicMap(FlowMap):
    """A cut is a share of the period."""

    def __init__(self, system: System) -> None:
        super().__init__(system)
        self.is_invertible = not system.resets and not self.motion.program.can_slide
        if self.is_invertible and self.space.dimension == 1 and not self.space.angles:
            self.highest_order = 1  # it is monotone
        self.set((), ())

    def set(self, parameters: Iterable[Expr], numbers: Iterable[float]) -> None:
        super().set(parameters, numbers)
        assert self.system.period is not None
        self.period = evaluate(self.system.period, self.values)
        if 0 < self.period < math.inf:
            self.motion.marks = marks_for(self.system.formulas, self.values, self.period, self.period)
        else:
            self.period = math.nan

    def shot(self, link: Link, direction: int) -> Shot:
        strobe = self.values[TIME] + (JUST_AFTER * self.period if self.system.resets else 0.0)
        begin, end = _shares_of(link)
        start = begin if direction == FORWARD else end % 1
        return Shot(strobe + start * self.period, (end - begin) * self.period, Stop.TIME_UP)

    def cuts(self, start: Floats, link: Link, direction: int, count: int) -> list[float]:
        begin, end = _shares_of(link)
        return [begin + (end - begin) * (place + _OFF_ROUND) / count for place in range(1, count)]

    def is_affine(self) -> bool:
        return not self.has_corners and has_constant_jacobian(self.system.rates)

    def has_uniform_volumes(self) -> bool:
        _, _, a, _, _, d = with_jacobian(self.system.rates)
        return not (a + d).varies

    def cycle_of(self, orbit: Periodic, pen: Pen, view: Box) -> Cycle:
        strobe = Path(*self.domain.wrapped(*np.ascontiguousarray(self.domain.in_plane(orbit.points).T)))
        # Those that are on the unit circle but for noise are put on it.
        multipliers = orbit.multipliers._replace(logs=orbit.exponents + 1j * orbit.multipliers.logs.imag)
        return replace(super().cycle_of(orbit, pen, view), strobe=strobe, multipliers=tuple(multipliers.values))


def _shares_of(link: Link) -> tuple[float, float]:
    return link.begin or 0.0, link.end or 1.0
