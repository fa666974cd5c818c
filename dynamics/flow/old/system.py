"""A model at given parameter values, ready for the numerical work."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np

from dynamics.arrays import Floats
from dynamics.flow.native import NativeField, native_field
from dynamics.flow.old.integrate import Flow, Limits
from dynamics.flow.tape import Tape, bind, values_at
from dynamics.lazy import cached_property
from dynamics.model.derivative import with_jacobian
from dynamics.model.expression import X_DELAYED, Y_DELAYED, ZERO, Expr, X, Y, in_order, substitute, symbol
from dynamics.model.factors import factors
from dynamics.model.model import Box, Model

WHOLE_DOMAIN = 1e7  # how many scales from the origin a search of the whole domain reaches
LARGE = 2000  # operations in a field beyond which pictures are coarser, and diagrams are refused
_STEP_WORK = 4e6  # the most that one integration may cost, in steps times the size of the field


@dataclass(frozen=True)
class System:
    equations: tuple[Expr, Expr]  # as the model has them, delays included
    values: Mapping[Expr, float]
    quadrant: bool
    frame: Box  # sets the scales: the model's own view, or the box that is searched
    search: Box
    delay: Expr | None = None

    def at(self, values: Mapping[Expr, float]) -> "System":
        return replace(self, values={**self.values, **values})

    @cached_property
    def rates(self) -> tuple[Expr, Expr]:
        """The field of a constant history, which for an ordinary equation is the field."""
        return _substituted(self.equations, ((X_DELAYED, X), (Y_DELAYED, Y)))

    @cached_property
    def scale(self) -> tuple[float, float]:
        return self.frame[1] - self.frame[0], self.frame[3] - self.frame[2]

    @cached_property
    def native(self) -> NativeField:
        return native_field(self.rates)

    @cached_property
    def flow(self) -> Flow:
        return self.flow_of(self.native, self.equations)

    @property
    def is_large(self) -> bool:
        return self.native.size > LARGE

    def flow_of(self, native: NativeField, rates: tuple[Expr, Expr]) -> Flow:
        slots = np.array([self.values.get(slot, 0.0) for slot in native.slots])
        floors = [
            1e-280 if _axis_is_invariant(rate, variable) else 0.01 * scale
            for rate, variable, scale in zip(rates, (X, Y), self.scale, strict=True)
        ]
        return Flow(native.rates, native.jacobian, slots, *self.scale, floors[0], floors[1], self.quadrant)

    def limits(
        self,
        time: float = np.inf,
        tolerance: float = 1e-9,
        size: tuple[float, float] = (np.inf, np.inf),
        far: float = 1e4,
        steps: int = 20_000,
        turns: int = 1_000_000,
    ) -> Limits:
        offset = max(abs(self.frame[0]) / self.scale[0], abs(self.frame[2]) / self.scale[1])
        return Limits(
            float(time),
            tolerance,
            float(size[0]),
            float(size[1]),
            far + offset,
            min(steps, int(_STEP_WORK / self.native.size)),
            turns,
        )

    def tape(self, roots: Iterable[Expr], unknowns: tuple[Expr, ...] = (X, Y)) -> Tape:
        return bind(tuple(roots), unknowns, self.values)

    @cached_property
    def linearisation(self) -> Tape:
        """Gives the two rates and then the Jacobian, row after row."""
        return self.tape(with_jacobian(self.rates))

    def jacobian_at(self, x: float, y: float) -> Floats:
        return values_at(self.linearisation, np.array([x, y]))[2:].reshape(2, 2)

    def holds(self, x: float, y: float) -> bool:
        return self.search[0] <= x <= self.search[1] and self.search[2] <= y <= self.search[3]

    def distance(self, a: Sequence[float] | Floats, b: Sequence[float] | Floats = (0.0, 0.0)) -> float:
        """In units of the scales; from the origin unless `b` is given."""
        return float(max(abs(a[0] - b[0]) / self.scale[0], abs(a[1] - b[1]) / self.scale[1]))


def make_system(model: Model, values: Mapping[str, float], box: Box, free: Iterable[str] = ()) -> System:
    """`box` is where typed equations are searched. Parameters not named in `free` will keep their values."""
    # A harvest of zero leaves factors and invariant axes that the general equations lack.
    vanishing = [name for name, value in values.items() if value == 0 and name not in free]
    replacements = [(symbol(name), ZERO) for name in vanishing]
    delay = None if model.delay is None or model.delay in vanishing else symbol(model.delay)
    if delay is None:
        replacements += [(X_DELAYED, X), (Y_DELAYED, Y)]
    frame = search = box
    if model.id is not None and not uses(model.rates, ("sin", "cos", "tan")):
        left, right, bottom, top = model.view or box
        frame = (min(left, 0.0), max(right, 0.0), min(bottom, 0.0), max(top, 0.0))
        reach_x, reach_y = WHOLE_DOMAIN * (frame[1] - frame[0]), WHOLE_DOMAIN * (frame[3] - frame[2])
        search = (-reach_x, reach_x, -reach_y, reach_y)
    if model.quadrant:
        search = (max(search[0], 0.0), max(search[1], 0.0), max(search[2], 0.0), max(search[3], 0.0))
    equations = _substituted(model.rates, tuple(replacements))
    return System(equations, {symbol(k): v for k, v in values.items()}, model.quadrant, frame, search, delay)


@lru_cache(maxsize=256)
def _substituted(rates: tuple[Expr, Expr], replacements: tuple[tuple[Expr, Expr], ...]) -> tuple[Expr, Expr]:
    f, g = substitute(rates, dict(replacements))
    return f, g


@lru_cache(maxsize=256)
def _axis_is_invariant(rate: Expr, variable: Expr) -> bool:
    return variable in factors(rate).zeros


@lru_cache(maxsize=256)
def uses(rates: tuple[Expr, Expr], operations: tuple[str, ...]) -> bool:
    """Whether any of these operations acts on the state."""
    return any(node.varies and node.op in operations for node in in_order(rates))
