"""What the form of a field says about it, before any number is put in."""

from functools import lru_cache
from typing import NamedTuple

from dynamics.model.derivative import with_jacobian
from dynamics.model.expression import TIME, X_DELAYED, Y_DELAYED, ZERO, Expr, X, Y, in_order, substitute
from dynamics.model.factors import factors

Rates = tuple[Expr, Expr]


@lru_cache(maxsize=256)
def periodic_in(rates: Rates) -> tuple[Expr, ...]:
    """The variables on which a periodic function acts, so that there may be no end of equilibria."""
    inside = set(in_order(node for node in in_order(rates) if node.op in ("sin", "cos", "tan", "floor")))
    return tuple(now for now, past in ((X, X_DELAYED), (Y, Y_DELAYED)) if not inside.isdisjoint((now, past)))


@lru_cache(maxsize=256)
def depends_on_time(formulas: tuple[Expr, ...]) -> bool:
    return TIME in in_order(formulas)


@lru_cache(maxsize=256)
def has_jumps(rates: Rates) -> bool:
    return any(node.varies and node.op in ("less", "floor") for node in in_order(rates))


@lru_cache(maxsize=256)
def invariant_axes(rates: Rates) -> tuple[bool, bool]:
    """Whether x = 0, and y = 0, are invariant, because the variable is a factor of its own rate."""
    f, g = rates
    return X in factors(f).zeros, Y in factors(g).zeros


class InvariantLine(NamedTuple):
    """It is parallel to an axis, or is one."""

    place: int  # of the variable that is constant on it
    factor: Expr  # of that one's rate
    value: Expr


@lru_cache(maxsize=256)
def invariant_lines(rates: Rates) -> tuple[InvariantLine, ...]:
    return tuple(
        InvariantLine(place, factor, value)
        for place, variable in enumerate((X, Y))
        for factor in factors(rates[place]).zeros
        if (value := only_root(factor, variable)) is not None
    )


def fixed_invariant_lines(rates: Rates, variable: int) -> list[tuple[Expr, float]]:
    """Those on which one variable is a number: each as its factor of the rate, and that number."""
    own = (line for line in invariant_lines(rates) if line.place == variable)
    return [(line.factor, line.value.value) for line in own if line.value.op == "const"]


def only_root(equation: Expr, variable: Expr) -> Expr | None:
    """If the equation is linear in this variable, and free of the other."""
    _, slope_x, slope_y = with_jacobian((equation,))
    slope, other = (slope_x, slope_y) if variable is X else (slope_y, slope_x)
    if other is not ZERO or slope.varies or slope is ZERO:
        return None
    (at_zero,) = substitute([equation], {X: ZERO, Y: ZERO})
    return -at_zero / slope


@lru_cache(maxsize=256)
def zero_factors(rates: Rates) -> tuple[Expr, ...]:
    return tuple(dict.fromkeys(factor for rate in rates for factor in factors(rate).zeros))


@lru_cache(maxsize=256)
def pole_factors(rates: Rates) -> tuple[Expr, ...]:
    return tuple(dict.fromkeys(pole for rate in rates for pole in factors(rate).poles))


def shared_factors(rates: Rates) -> tuple[Expr, ...]:
    """Where one of these vanishes, both rates do."""
    first, second = (factors(rate).zeros for rate in rates)
    return tuple(factor for factor in first if factor in second)
