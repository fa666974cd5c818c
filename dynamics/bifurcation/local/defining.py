"""The algebraic defining systems, derived symbolically from two factors of the rates."""

from collections.abc import Mapping
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from dynamics.arrays import Floats
from dynamics.bifurcation.engine.continuation import Rules, follow
from dynamics.bifurcation.engine.family import Family
from dynamics.flow.old.system import System
from dynamics.flow.tape import Tape, bind, values_at
from dynamics.kernel import kernel
from dynamics.model.characteristic import SCALES, characteristic_of, hopf_conditions
from dynamics.model.derivative import differentiate, with_jacobian
from dynamics.model.expression import ZERO, Expr, X, Y, apply, symbol
from dynamics.model.factors import factors

Pair = tuple[Expr, Expr]
FREQUENCY, SLACK = symbol("#frequency"), symbol("#slack")
# Fixed vectors of Moore's system: the slack's direction, a column of the Jacobian, a direction of the parameters.
BORDERS = tuple(symbol(f"#border {index}") for index in range(6))


class Algebraic(NamedTuple):
    tape: Tape
    slopes: Tape

    def values(self, u: Floats) -> Floats:
        return values_at(self.tape, u)

    def jacobian(self, u: Floats, values: Floats) -> Floats:
        return values_at(self.slopes, u).reshape(len(u) - 1, len(u))

    def follow(self, start: Floats, heading: Floats, rules: Rules) -> tuple[Floats, int, float]:
        return _follow_algebraic(self, start, heading, rules)

    def sharpened(self) -> "Algebraic":
        """A copy with scratch space of its own, since a cached curve serves many threads."""
        return Algebraic(*(tape._replace(registers=tape.registers.copy()) for tape in self))


@kernel
def _follow_algebraic(problem: Algebraic, start: Floats, heading: Floats, rules: Rules) -> tuple[Floats, int, float]:
    return follow(problem, start, heading, rules)


def algebraic(
    family: Family, roots: tuple[Expr, ...], extra: tuple[Expr, ...] = (), borders: Mapping[Expr, float] | None = None
) -> Algebraic:
    """`roots` are the equations and then the monitors."""
    unknowns = (X, Y, *extra, *family.free)
    values = {**family.values, **(borders or {})}
    equations = roots[: len(unknowns) - 1]
    slopes = with_jacobian(equations, unknowns)[len(equations) :]
    return Algebraic(bind(roots, unknowns, values), bind(slopes, unknowns, values))


def other_factors(system: System, pair: Pair) -> tuple[Expr, ...]:
    return tuple(dict.fromkeys(f for rate in system.rates for f in factors(rate).zeros if f not in pair and f.varies))


def pole_factors(system: System) -> tuple[Expr, ...]:
    return tuple(dict.fromkeys(pole for rate in system.rates for pole in factors(rate).poles))


@lru_cache(maxsize=256)
def determinant(pair: Pair) -> Expr:
    a, b, c, d = with_jacobian(pair)[2:]
    return a * d - b * c


@lru_cache(maxsize=256)
def distance_to_zero(factor: Expr) -> Expr:
    """Roughly the signed distance to where a factor vanishes, in scales, levelling off at 1."""
    _, slope_x, slope_y = with_jacobian((factor,))
    return factor / (
        apply("abs", factor) + apply("abs", slope_x) * SCALES[0] + apply("abs", slope_y) * SCALES[1] + 1e-300
    )


@lru_cache(maxsize=256)
def fold_test(pair: Pair) -> Expr:
    a, b, c, d = (apply("abs", entry) for entry in with_jacobian(pair)[2:])
    rows = (a * SCALES[0] + b * SCALES[1]) * (c * SCALES[0] + d * SCALES[1]) / (SCALES[0] * SCALES[1])
    return determinant(pair) / (apply("sqrt", rows) * apply("sqrt", rows + 1) + 1e-300)


def equilibrium_system(family: Family, pair: Pair) -> Algebraic:
    """Monitors: the pair's determinant, the trace, the other factors, the poles, and the full determinant."""
    system = family.system
    spectrum = characteristic_of(system.equations, system.delay)
    nearby = [distance_to_zero(f) for f in other_factors(system, pair) + pole_factors(system)]
    return algebraic(family, (*pair, fold_test(pair), spectrum.trace_test, *nearby, spectrum.determinant_test))


def fold_system(family: Family, pair: Pair) -> Algebraic:
    """Its monitor is zero at a double zero eigenvalue."""
    spectrum = characteristic_of(family.system.equations, family.system.delay)
    return algebraic(family, (*pair, determinant(pair), spectrum.trace_test))


def hopf_system(family: Family, pair: Pair) -> Algebraic:
    """With no delay it runs on through BT points as neutral saddles, where its monitor is negative.

    With a delay the frequency is an unknown, after the state.
    """
    system = family.system
    spectrum = characteristic_of(system.equations, system.delay)
    if system.delay is None:
        return algebraic(family, (*pair, spectrum.series[1], spectrum.determinant_test))
    return algebraic(family, (*pair, *hopf_conditions(system.equations, system.delay, FREQUENCY)), (FREQUENCY,))


def crossing_system(family: Family, pair: Pair, factor: Expr) -> Algebraic:
    """Where the pair's equilibrium meets those of a third factor."""
    return algebraic(family, (*pair, factor))


def branch_point_system(family: Family, pair: Pair, point: Floats, across: Floats) -> Algebraic:
    """Moore's regular system for two branches that cross. Its extra unknown is zero on a true branch point."""
    matrix = values_at(bind(with_jacobian(pair)[2:], (X, Y, *family.free), family.system.values), point).reshape(2, 2)
    left, _, right = np.linalg.svd(matrix)
    borders = dict(zip(BORDERS, [*left[:, 1], *right[0], *across], strict=False))
    return algebraic(family, _moore_equations(pair, family.free), (SLACK,), borders)


@lru_cache(maxsize=64)
def _moore_equations(pair: Pair, free: tuple[Expr, ...]) -> tuple[Expr, ...]:
    a, b, c, d = with_jacobian(pair)[2:]
    image = (a * BORDERS[2] + b * BORDERS[3], c * BORDERS[2] + d * BORDERS[3])
    in_range = ZERO
    for name, weight in zip(free, BORDERS[4:], strict=False):
        f, g = differentiate(pair, name)
        in_range = in_range + weight * (image[0] * g - image[1] * f)
    return pair[0] + SLACK * BORDERS[0], pair[1] + SLACK * BORDERS[1], determinant(pair), in_range


def axis(size: int, index: int) -> Floats:
    return np.eye(size)[index]
