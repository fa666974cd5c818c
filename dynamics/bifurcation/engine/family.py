"""A system with one, two or three parameters set free inside a box."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from dynamics.arrays import Floats, Ints
from dynamics.bifurcation.engine.continuation import Rules
from dynamics.deadline import Deadline
from dynamics.flow.old.integrate import Flow
from dynamics.flow.old.system import System
from dynamics.lazy import cached_property
from dynamics.model.characteristic import SCALES
from dynamics.model.expression import Expr, symbol
from dynamics.portrait.framing import checked_span

_BEYOND_AXIS = 1e-3  # curves run a little past an axis, so that what happens on it is a change of sign


@dataclass(frozen=True)
class Family:
    """In every list of unknowns the state comes first and the free parameters last."""

    system: System
    free: tuple[Expr, ...]
    low: Floats
    high: Floats
    deadline: Deadline
    warnings: list[str] = field(default_factory=list)
    rough: bool = False  # its results only start other curves, so a few digits will do

    @cached_property
    def span(self) -> Floats:
        return self.high - self.low

    @cached_property
    def slots(self) -> Ints:
        """Where the compiled field keeps each free parameter; −1 if it does not use it."""
        slots = self.system.native.slots
        return np.array([slots.index(name) if name in slots else -1 for name in self.free], np.int64)

    def own_flow(self) -> Flow:
        """One whose parameters the caller may change."""
        return self.system.flow._replace(slots=self.system.flow.slots.copy())

    def refreshed(self) -> "Family":
        """With a new time limit, for work that is done later on a stored curve."""
        return replace(self, deadline=Deadline())

    @cached_property
    def values(self) -> dict[Expr, float]:
        return {**self.system.values, **dict(zip(SCALES, self.system.scale, strict=True))}

    def at(self, parameters: Sequence[float] | Floats) -> System:
        return self.system.at(dict(zip(self.free, map(float, parameters), strict=True)))

    def line(self, varied: int, held: float) -> "Family":
        """Of a plane: the family along one parameter, with the other held."""
        keep = slice(varied, varied + 1)
        system = self.system.at({self.free[1 - varied]: held})
        return replace(self, system=system, free=self.free[keep], low=self.low[keep], high=self.high[keep])

    def within(self, window: Sequence[float], free: tuple[Expr, ...], system: System) -> "Family":
        low, high = np.array(checked_span(window, "window")).reshape(2, 2).T.copy()
        return replace(self, system=system, free=free, low=low, high=high)

    def with_dummy(self) -> "Family":
        """One more free parameter, on which nothing depends. It turns a square system into a curve."""
        low, high = np.append(self.low, -1.0), np.append(self.high, 1.0)
        return replace(self, free=(*self.free, symbol("#dummy")), low=low, high=high)

    def holds(self, point: Floats) -> bool:
        """Whether a list of unknowns lies in the domain and in the box."""
        parameters, (sx, sy) = point[-len(self.free) :], self.system.scale
        left, right, bottom, top = self.system.search
        in_state = left - 1e-9 * sx <= point[0] <= right and bottom - 1e-9 * sy <= point[1] <= top
        return bool(in_state and (np.abs(parameters - (self.low + self.high) / 2) <= (0.5 + 1e-9) * self.span).all())

    def warn(self, sentence: str) -> None:
        if sentence not in self.warnings:
            self.warnings.append(sentence)

    def place(self, point: Floats) -> str:
        return f"({', '.join(f'{value:.6g}' for value in point[-len(self.free) :])})"

    def algebraic_rules(self, watched: int = 0, extra: Sequence[tuple[float, float, float]] = ()) -> Rules:
        """`extra` gives the scale and the bounds of each unknown between the state and the parameters."""
        (sx, sy), (left, right, bottom, top) = self.system.scale, self.system.search
        margin = _BEYOND_AXIS * self.system.quadrant
        state = [(sx, left - margin * sx, right), (sy, bottom - margin * sy, top)]
        columns = [*state, *extra, *zip(self.span, self.low, self.high, strict=True)]
        scale, low, high = np.array(columns).T.copy()
        growing = 2 if right - left > 10 * sx else 0
        return Rules(scale, low, high, growing, 0.01, 1e-9, 0.05, 1e-10, 3000, watched, True)
