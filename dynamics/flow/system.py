"""A model at given parameter values, in its domain, ready for the numerical work."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace

import numpy as np

from dynamics.arrays import Floats
from dynamics.flow.events import NO_SECTIONS, NO_TARGETS, Ending, Limits, Sections, Targets
from dynamics.flow.field import Flow
from dynamics.flow.general.motion import Itinerary, Motion
from dynamics.flow.general.program import program_of
from dynamics.flow.integrator import address_of
from dynamics.flow.native import NativeField, native_field
from dynamics.flow.ordinary import integrate
from dynamics.flow.steps import Steps
from dynamics.flow.tape import Tape, bind, values_at, values_over
from dynamics.lazy import cached_property
from dynamics.model.derivative import with_jacobian
from dynamics.model.domain import Coordinates, Domain
from dynamics.model.expression import X_DELAYED, Y_DELAYED, ZERO, Expr, X, Y, substitute
from dynamics.model.factors import meeting_pairs
from dynamics.model.increments import BASE, increments
from dynamics.model.model import Point, Reset, with_resets
from dynamics.model.shapes.polar import BLUNT_SQUARE, SQUARE, spin_of
from dynamics.model.special_values import substituted
from dynamics.model.structure import Rates, depends_on_time, invariant_axes, zero_factors
from dynamics.model.switches import Frozen, frozen

LARGE = 2000  # operations in a field beyond which pictures are coarser, and diagrams are refused
_STEP_WORK = 4e6  # the most that one integration may cost, in steps times the size of the field
LAPS = 3.0  # an orbit that goes so often round a circle is not expected back
_USUAL_FLOOR = 0.01  # in scales
# Beside an invariant axis errors stay relative, since the time spent there goes with the logarithm of the distance.
_FLOOR_AT_INVARIANT_AXIS = 1e-280
PROBES = ((0.06, 0.07), (0.07, 0.94), (0.93, 0.06), (0.94, 0.93), (0.48, 0.53))  # shares of the frame
BESIDE_ORIGIN = 1e-20  # in scales: there a polar field has its limit, and is not yet blunted
_AT_REST = 1e-6  # of the pace, so near the origin
_CONSTANT_HISTORY = ((X_DELAYED, X), (Y_DELAYED, Y))


@dataclass(frozen=True)
class System:
    equations: Rates  # as the model has them, with any delayed state
    values: Mapping[Expr, float]
    domain: Domain
    delay: Expr = ZERO
    resets: tuple[Reset, ...] = ()
    jumps: Frozen | None = None  # of a field that does not depend on the time
    period: Expr | None = None  # of a field that does, if it repeats

    def at(self, values: Mapping[Expr, float]) -> "System":
        values = {**self.values, **values}
        return System(self.equations, values, self.domain, self.delay, self.resets, self.jumps, self.period)

    def substituted(self, replacements: Mapping[Expr, Expr]) -> "System":
        """With some parameters written in terms of others."""
        f, g, delay, period = substitute([*self.equations, self.delay, self.period or ZERO], replacements)
        resets = tuple(reset.with_formulas(substitute(reset.formulas, replacements)) for reset in self.resets)
        nodes = substitute(self.jumping_nodes, replacements)
        jumps = self.jumps and frozen(substituted((f, g), _CONSTANT_HISTORY), frozenset(nodes))
        return System((f, g), self.values, self.domain, delay, resets, jumps, self.period and period)

    def smooth(self, rates: Rates) -> "System":
        """Another field in its place, such as one of its pieces."""
        return System(rates, self.values, self.domain)

    @property
    def formulas(self) -> tuple[Expr, ...]:
        return with_resets(self.equations, self.resets)

    @property
    def is_timed(self) -> bool:
        return depends_on_time(self.formulas)

    @property
    def jumping_nodes(self) -> list[Expr]:
        """The parts of its formulas at which the field truly jumps."""
        return [node for switch in self.jumps.switches for node in switch.nodes] if self.jumps else []

    @property
    def follows_jumps(self) -> bool:
        """With a delay or in polar coordinates they are only warned of."""
        return self.jumps is not None and self.delay is ZERO and not self.domain.is_polar

    def new_motion(self, *, has_resets: bool = True) -> Motion:
        return Motion(program_of(self.true_rates, self.resets if has_resets else ()), self.values, self.flow)

    @cached_property
    def motion_of_field(self) -> Motion:
        return self.new_motion(has_resets=False)

    def follow(
        self, start: Coordinates, limits: Limits, sections: Sections = NO_SECTIONS, targets: Targets = NO_TARGETS
    ) -> tuple[Ending, Steps]:
        """An orbit of the field, with its steps. It crosses jumps and slides along them, but knows of no reset."""
        if not self.follows_jumps:
            return integrate(self.flow, float(start[0]), float(start[1]), limits, sections, targets, True)
        itinerary = Itinerary(records=True, sections=sections, targets=targets)
        journey = self.motion_of_field.travel(np.array([start]), limits, itinerary)
        return journey.ending, journey.steps

    def without_delay(self) -> "System":
        return replace(self, equations=self.rates, delay=ZERO)

    def around(self, equilibrium: Coordinates) -> "System":
        """The system of the offset from an equilibrium, in which small orbits keep their precision."""
        values = {**self.values, **dict(zip(BASE, map(float, equilibrium), strict=True))}
        return System(increments(self.equations), values, self.domain.of_offsets(), self.delay)

    @cached_property
    def rates(self) -> Rates:
        """The field of a constant history, which for an ordinary equation is the field."""
        return substituted(self.equations, _CONSTANT_HISTORY)

    @property
    def true_rates(self) -> Rates:
        """Those of the variables that the user wrote. An idle one stands still."""
        f, g = (*self.rates[: self.domain.dimension], ZERO)[:2]
        return f, g

    @property
    def is_still(self) -> bool:
        """Nothing moves, anywhere."""
        return self.true_rates == (ZERO, ZERO) and not self.resets

    @property
    def has_still_variable(self) -> bool:
        return ZERO in zero_factors(self.vanishing) and not self.resets

    @property
    def is_of_populations(self) -> bool:
        """Two variables that each stay at zero, and so keep their signs."""
        return all(self.invariant_axes) and self.domain.dimension > 1 and not self.domain.is_polar

    @property
    def vanishing(self) -> Rates:
        """Two expressions whose common zeros are the equilibria, apart from the origin of polar coordinates."""
        return spin_of(self.rates) if self.domain.is_polar else self.rates

    @property
    def pairs(self) -> list[Rates]:
        """Each has a factor of both of those. Every isolated equilibrium is a root of some pair."""
        pairs = meeting_pairs(self.vanishing)
        if not self.domain.is_polar:
            return pairs
        elsewhere = [pair for pair in pairs if {SQUARE, BLUNT_SQUARE}.isdisjoint(pair) and set(pair) != {X, Y}]
        return [(X, Y), *elsewhere] if self._rests_at_origin else elsewhere

    @cached_property
    def _rests_at_origin(self) -> bool:
        points = BESIDE_ORIGIN * self.domain.scales[:, None] * (np.transpose(PROBES) - 0.5)
        rates = values_over(self.tape(self.rates), np.ascontiguousarray(points))
        return self.domain.distance(np.abs(rates).max(axis=1)) < _AT_REST * self.pace

    @cached_property
    def native(self) -> NativeField:
        return native_field(self.rates)

    @cached_property
    def flow(self) -> Flow:
        return self.flow_of(self.native)

    @property
    def is_large(self) -> bool:
        return self.native.size > LARGE

    @property
    def invariant_axes(self) -> tuple[bool, bool]:
        return invariant_axes(self.equations)

    @cached_property
    def pace(self) -> float:
        """A typical speed in the frame, in scales: the inverse of time's natural scale. It is 1 if there is none."""
        points = np.array([self.domain.in_frame(*shares) for shares in PROBES]).T.copy()
        speeds = np.abs(values_over(self.tape(self.rates), points) / self.domain.scales[:, None]).max(axis=0)
        speeds = speeds[(speeds > 0) & np.isfinite(speeds)]
        return float(np.median(speeds)) if len(speeds) else 1.0

    def flow_of(self, native: NativeField) -> Flow:
        slots = np.array([self.values.get(slot, 0.0) for slot in native.slots])
        scale, lowest, (x_is_bound, y_is_bound) = self.domain.scale, self.domain.lowest, self.invariant_axes
        return Flow(
            addresses=native.addresses,
            integrator=address_of(integrate),
            slots=slots,
            scale_x=scale[0],
            scale_y=scale[1],
            floor_x=_FLOOR_AT_INVARIANT_AXIS if x_is_bound else _USUAL_FLOOR * scale[0],
            floor_y=_FLOOR_AT_INVARIANT_AXIS if y_is_bound else _USUAL_FLOOR * scale[1],
            lowest_x=lowest[0],
            lowest_y=lowest[1],
            exit_x=-math.inf if x_is_bound else lowest[0],
            exit_y=-math.inf if y_is_bound else lowest[1],
            period_x=self.domain.periods[0],
            period_y=self.domain.periods[1],
        )

    def limits(
        self,
        *,
        time: float = math.inf,
        tolerance: float = 1e-9,
        size: Coordinates = (math.inf, math.inf),
        far: float = 1e4,
        steps: int = 20_000,
        turns: int = 1_000_000,
        laps: float = LAPS,
    ) -> Limits:
        """The fields of Limits, but `far` is counted from the frame, and grows with the domain's `outermost`."""
        left, _, bottom, _ = self.domain.frame
        width, height = size
        return Limits(
            time=float(time),
            tolerance=float(tolerance),
            size_x=float(width),
            size_y=float(height),
            far=far * self.domain.outermost + self.domain.distance((left, bottom)),
            steps=min(steps, int(_STEP_WORK / self.native.size)),
            turns=turns,
            laps=float(laps),
        )

    def tape(self, roots: Iterable[Expr], unknowns: tuple[Expr, ...] = (X, Y)) -> Tape:
        return bind(tuple(roots), unknowns, self.values)

    @cached_property
    def linearisation(self) -> Tape:
        """Gives the two rates and then the Jacobian, row after row."""
        return self.tape(with_jacobian(self.rates))

    def rates_at(self, point: Point | Floats) -> Floats:
        return values_at(self.linearisation, np.array(point, float))[:2]

    def jacobian_at(self, point: Point | Floats) -> Floats:
        return values_at(self.linearisation, np.array(point, float))[2:].reshape(2, 2)
