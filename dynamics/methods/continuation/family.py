"""A system with one, two or three parameters set free inside a box."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from dynamics import budgets
from dynamics.arrays import Floats, Ints
from dynamics.flow.field import Flow, set_parameters
from dynamics.flow.system import System
from dynamics.flow.tape import bind, values_over
from dynamics.lazy import cached_property
from dynamics.methods.continuation.problem import Rules
from dynamics.model.characteristic import SCALES
from dynamics.model.derivative import with_jacobian
from dynamics.model.domain import Coordinates, Domain
from dynamics.model.expression import Expr, X, Y, symbol
from dynamics.model.factors import factors
from dynamics.model.structure import Rates
from dynamics.results.deadline import DEFAULT_SECONDS
from dynamics.results.doubts import Trouble
from dynamics.results.ledger import Ledger

_DUMMY = symbol("#dummy")
_BEYOND_EDGE = 1e-3  # in scales: curves run a little past an edge, so that what happens on it is a change of sign
_SLACK = 1e-9  # of a scale or a span, for the rounding of a point that lies on a border
_SLACK_OF_GUARD = 1e-8  # likewise, for a guard, whose distance is only estimated
_SIGN_SAMPLES = 9  # along each parameter

# Algebraic curves, in scales and spans
_FIRST_STEP = 0.01
_SHORTEST_STEP = 1e-9  # a curve that needs a shorter one has stalled
_LONGEST_STEP = 0.05  # the cubic between two points is then within the accuracy of a curve
_TOLERANCE = 1e-10  # of the corrector's last move


class Unknown(NamedTuple):
    scale: float
    low: float
    high: float


class Held(NamedTuple):
    """A parameter of a plane that is constant along a line."""

    which: int
    value: float


class Part(NamedTuple):
    """Of a field that is defined piecewise."""

    rates: Rates  # for a slide, the two equations of its pseudo-equilibria
    guards: tuple[Expr, ...]  # it applies where they are all positive
    slides: int = 0  # +1 on a jump that attracts, and −1 on one that repels


ROUNDING = 1e-15  # of a span or a scale


@dataclass(frozen=True)
class Family:
    """In every list of unknowns the state comes first and the free parameters last."""

    system: System
    free: tuple[Expr, ...]
    low: Floats
    high: Floats
    ledger: Ledger
    held: Held | None = None  # if it is a line across a plane
    part: Part | None = None

    @cached_property
    def domain(self) -> Domain:
        return self.system.domain

    @property
    def is_rough(self) -> bool:
        """What is found on a line only starts the curves of its plane, so a few digits will do."""
        return self.held is not None

    @cached_property
    def span(self) -> Floats:
        return self.high - self.low

    @cached_property
    def slots(self) -> Ints:
        """Where the compiled field keeps each free parameter."""
        return self.system.native.slots_of(self.free)

    @cached_property
    def offsets(self) -> System:
        """As `System.around` gives it, for an equilibrium that the caller will put in its slots."""
        return self.system.around((0.0, 0.0))

    @cached_property
    def values(self) -> dict[Expr, float]:
        return {**self.system.values, **dict(zip(SCALES, self.domain.scale, strict=True))}

    @cached_property
    def vanishing_coefficients(self) -> tuple[Expr, ...]:
        """The factors of whole rates, such as ε in y' = ε (x − y), that change their sign inside the box."""
        grid = np.meshgrid(*(spread(low, high, _SIGN_SAMPLES) for low, high in zip(self.low, self.high, strict=True)))
        coefficients = tuple(dict.fromkeys(factors(rate).coefficient for rate in self.system.rates))
        own = tuple(one for one in coefficients if not one.varies and one.op != "const")
        values = values_over(bind(own, self.free, self.values), np.reshape(grid, (len(grid), -1))) if own else ()
        return tuple(one for one, row in zip(own, values, strict=True) if row.min() < 0 < row.max())

    def parameters_of(self, unknowns: Floats) -> Floats:
        """Of one list, or of each row of a table."""
        return unknowns[..., -len(self.free) :]

    def at(self, unknowns: Coordinates) -> System:
        """The system at the parameters with which a list ends."""
        return self.system.at(dict(zip(self.free, map(float, unknowns[-len(self.free) :]), strict=True)))

    def flow_at(self, unknowns: Floats) -> Flow:
        """Likewise. The caller may change its parameters."""
        flow = self.system.flow.with_own_slots()
        set_parameters(flow, self.slots, np.ascontiguousarray(unknowns))
        return flow

    def within(self, part: Part | None) -> "Family":
        return self if part is None else replace(self, system=self.system.smooth(part.rates), part=part)

    def line(self, held: Held) -> "Family":
        """Of a plane: the family along its other parameter."""
        kept = slice(1 - held.which, 2 - held.which)
        system = self.system.at({self.free[held.which]: held.value})
        return Family(system, self.free[kept], self.low[kept], self.high[kept], self.ledger, held, self.part)

    def in_diagram(self, unknowns: Coordinates) -> Floats:
        """The parameters of a list, and for a line the held one too."""
        parameters = list(unknowns[-len(self.free) :])
        if self.held is not None:
            parameters.insert(self.held.which, self.held.value)
        return np.array(parameters, float)

    def with_dummy(self) -> "Family":
        """One more free parameter, on which nothing depends. It turns a square system into a curve."""
        return self._with_dummy

    @cached_property
    def _with_dummy(self) -> "Family":
        low, high = np.append(self.low, -1.0), np.append(self.high, 1.0)
        return replace(self, free=(*self.free, _DUMMY), low=low, high=high)

    def refreshed(self) -> "Family":
        """With a new time limit, for work that is done later on a stored curve."""
        return replace(self, ledger=Ledger(DEFAULT_SECONDS))

    def report(self, trouble: Trouble, unknowns: Coordinates, subject: str = "") -> None:
        self.ledger.report(trouble, parameters=self.in_diagram(unknowns), subject=subject)

    def ledger_at(self, unknowns: Coordinates) -> Ledger:
        return self.ledger.at(self.in_diagram(unknowns))

    def margin(self, unknowns: Floats) -> float:
        """How far the parameters lie inside their box, as a share of it. It is negative outside."""
        rows = zip(self.parameters_of(unknowns).tolist(), self.low.tolist(), self.high.tolist(), strict=True)
        return min(min(value - low, high - value) / (high - low) for value, low, high in rows)

    def is_leaving(self, unknowns: Floats, heading: Floats, slack: float) -> bool:
        """Whether some parameter is within a share of its span of the bound for which it is heading."""
        values, moves = self.parameters_of(unknowns), self.parameters_of(heading)
        return bool((np.where(moves > 0, self.high - values, values - self.low) < slack * self.span).any())

    def with_exact_zeros(self, parameters: Coordinates, noise: float = ROUNDING) -> Floats:
        """Those that are within `noise` of zero, as a share of their spans, become 0."""
        return np.where(np.abs(parameters) < noise * self.span, 0.0, parameters)

    def apart(self, first: Coordinates, second: Coordinates) -> float:
        """How far the parameters of two lists differ, as a share of the box."""
        count = len(self.free)
        return float(max(abs(first[k] - second[k]) / self.span[k] for k in range(-count, 0)))

    def holds(self, unknowns: Floats) -> bool:
        """Whether the state lies where the domain is searched, and the parameters in the box."""
        (x, y), (scale_x, scale_y) = unknowns[:2].tolist(), self.domain.scale
        is_searched = self.domain.searches(x, y, (_SLACK * scale_x, _SLACK * scale_y))
        return is_searched and self.margin(unknowns) >= -_SLACK and self.applies_at(unknowns)

    def applies_at(self, unknowns: Floats) -> bool:
        return self.part is None or bool((self.guards_at(unknowns[None]) > -_SLACK_OF_GUARD).all())

    def guards_at(self, points: Floats) -> Floats:
        """For each guard a row, of roughly how far each list of unknowns lies inside it, in scales and spans."""
        assert self.part
        unknowns, count = (X, Y, *self.free), len(self.part.guards)
        tape = bind(with_jacobian(self.part.guards, unknowns), unknowns, self.values)
        table = values_over(tape, np.concatenate([points[:, :2], self.parameters_of(points)], axis=1).T.copy())
        slopes = np.abs(table[count:]).reshape(count, len(unknowns), -1)
        sizes = (slopes * np.append(self.domain.scales, self.span)[:, None]).sum(axis=1)
        return np.where(table[:count] == 0, 0.0, table[:count] / (sizes + np.abs(table[:count])))

    def algebraic_rules(self, watched: int = 0, extra: Sequence[Unknown] = ()) -> Rules:
        """`extra` are the unknowns between the state and the parameters."""
        (scale_x, scale_y), (left, right, bottom, top) = self.domain.scale, self.domain.search
        beyond = _BEYOND_EDGE if self.domain.has_edges else 0.0
        state = [Unknown(scale_x, left - beyond * scale_x, right), Unknown(scale_y, bottom - beyond * scale_y, top)]
        scale, low, high = np.array([*state, *extra, *zip(self.span, self.low, self.high, strict=True)]).T.copy()
        return Rules(
            scale=scale,
            low=low,
            high=high,
            step=_FIRST_STEP,
            min_step=_SHORTEST_STEP,
            max_step=_LONGEST_STEP,
            tolerance=_TOLERANCE,
            points=budgets.CURVE_POINTS,
            exact=True,
            growing=len(state) if self.domain.is_whole else 0,
            watched=watched,
        )


def spread(low: float, high: float, count: int) -> Floats:
    """Values from just inside one end to just inside the other, avoiding the round ones, which are often special."""
    return low + (high - low) * _shares(count)


@lru_cache(maxsize=16)
def _shares(count: int) -> Floats:
    first, last, shift = 0.00031, 0.99957, 0.0137
    shares = np.linspace(first, last, count)
    shares[1:-1] += shift / count
    return shares
