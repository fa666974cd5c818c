"""Every operation's bounds hold the exact value, which mpmath gives to 60 digits."""

import mpmath
import numpy as np
import pytest

from dynamics.flow.tape import OPCODES, bind
from dynamics.methods.equilibria.enclosure import enclose
from dynamics.model.expression import FUNCTIONS, X, Y, apply

EXACT = {name: (apply(name, X), lambda x, y, name=name: getattr(mpmath, name, abs)(x)) for name in FUNCTIONS}
EXACT |= {f"x^{n}": (X**n, lambda x, y, n=n: x**n) for n in (2, 3, 4, 5, 12, 63, 66, 1001, -1, -2, -7, -66, 0.5, -2.5)}
EXACT |= {
    "add": (X + Y, lambda x, y: x + y),
    "sub": (X - Y, lambda x, y: x - y),
    "mul": (X * Y, lambda x, y: x * y),
    "div": (X / Y, lambda x, y: x / y),
    "neg": (-X, lambda x, y: -x),
    "pow": (apply("abs", X) ** Y, lambda x, y: abs(x) ** y),
    "less": (apply("less", X, Y), lambda x, y: int(x < y)),
    "select": (apply("select", apply("less", X, 1), -X, 1 / X), lambda x, y: -x if x < 1 else 1 / x),
}


def test_every_operation_is_tried():
    assert set(OPCODES) - set(EXACT) == {"whole power"}


def draw(random):
    """Usual numbers, those beside the crests and poles of the waves, and those at which results under- or overflow."""
    sort = random.integers(4)
    if sort == 0:
        return random.integers(-40, 40) * np.pi / 2 + random.normal() * 10.0 ** random.integers(-17, -1)
    exponent = (random.uniform(-1.5, 0.3), random.uniform(-3, 3), random.uniform(-200, 200))[sort - 1]
    return random.choice([-1, 1]) * 10**exponent


@pytest.mark.parametrize("name", EXACT)
def test_bounds_hold_the_exact_value(name):
    (expression, exact), random, tried = EXACT[name], np.random.default_rng(0), 0
    tape = bind((expression,), (X, Y), {})
    for _ in range(400):
        centre = np.array([draw(random), draw(random)])
        if name in ("exp", "sinh", "cosh", "tanh", "erf", "pow"):
            centre = centre.clip(-1e4, 1e4)
        radius = np.abs(centre) * random.choice([0, 1e-12, 1e-3, 3], 2)
        (low,), (high,), _ = enclose(tape, centre, radius)
        for share in (-1, random.uniform(-1, 1), 1):
            with mpmath.workdps(60):
                value = exact(*(mpmath.mpf(c) + share * mpmath.mpf(r) for c, r in zip(centre, radius, strict=True)))
            if not isinstance(value, mpmath.mpc):
                assert mpmath.mpf(low) <= value <= mpmath.mpf(high), (centre, radius)
                tried += 1
    assert tried > 200


@pytest.mark.parametrize("name", ["mul", "div", "x^12", "tanh", "exp"])
def test_bounds_at_a_point_are_a_few_roundings_wide(name):
    (low,), (high,), is_smooth = enclose(bind((EXACT[name][0],), (X, Y), {}), (0.7, 1.3))
    assert is_smooth
    assert 0 < high - low < 1e-14 * abs(high)


def test_a_pole_in_a_branch_that_is_not_taken_leaves_the_rest_smooth():
    tape = bind((EXACT["select"][0],), (X, Y), {})
    assert enclose(tape, (0, 0), (0.5, 0)).is_smooth
    assert not enclose(tape, (1, 0), (0.5, 0)).is_smooth
