"""Equations for a radius and an angle, as equations for x and y.

Each part is kept as a formula in x and y times a power of r, so that r cos θ becomes x and r² becomes x² + y². A field
that is smooth at the origin is then written so.
"""

from typing import NamedTuple

from dynamics.model.derivative import differentiate
from dynamics.model.expression import ONE, ZERO, Expr, X, Y, apply, in_order, integer_exponent, substitute
from dynamics.model.names import name_key
from dynamics.model.structure import Rates
from dynamics.model.text.functions import BUILT_IN

# Where an odd power of r is left, this keeps the field and its derivatives finite at the origin. It changes no float
# that is further out than 1e-32.
BLUNTING = 1e-80
SQUARE = X**2 + Y**2
BLUNT_SQUARE = SQUARE + BLUNTING
RADIUS = apply("sqrt", BLUNT_SQUARE)

_RADII, _ANGLES = ("r", "rho"), ("theta", "phi", "psi", "vartheta", "varphi", "th")
_HIGHEST_HARMONIC = 12  # that is written out in x and y


class _Part(NamedTuple):
    """`formula` times r to the `power`."""

    formula: Expr
    power: int = 0

    @property
    def whole(self) -> Expr:
        if self.power < 0:
            return self.formula / (RADIUS**-self.power if self.power % 2 else BLUNT_SQUARE ** (-self.power // 2))
        return self.formula * (RADIUS**self.power if self.power % 2 else SQUARE ** (self.power // 2))


def has_polar_names(names: tuple[str, ...]) -> bool:
    radius, angle = (name_key(name).lower() for name in names)
    return radius in _RADII and angle in _ANGLES


def cartesian(rates: Rates) -> Rates:
    """x' and y', from r' and θ' with X for r and Y for θ."""
    _, angle_of = BUILT_IN["atan2"]
    parts = {X: _Part(ONE, 1), Y: _Part(angle_of(Y, X))}
    for node in in_order(rates):
        if not node.varies:
            parts[node] = _Part(node)
        elif node not in parts:
            parts[node] = _harmonic(node) or _combined(node, [parts[arg] for arg in node.args])
    radial, angular = (parts[rate] for rate in rates)
    growth, turning = _Part(radial.formula, radial.power - 1).whole, angular.whole
    return growth * X - turning * Y, growth * Y + turning * X


def spin_of(rates: Rates) -> Rates:
    """r'/r and θ' again, from what `cartesian` gave, whatever has been put in for its parameters since."""
    f, _ = rates
    along, across = f.args if f.op == "sub" else (ZERO, *f.args) if f.op == "neg" else (f, ZERO)
    return _over(along, X), _over(across, Y)


def _over(product: Expr, variable: Expr) -> Expr:
    return ZERO if product is ZERO else ONE if product is variable else product.args[0]


def _combined(node: Expr, args: list[_Part]) -> _Part:
    a, b = args[0], args[-1]
    if node.op == "neg":
        return _Part(-a.formula, a.power)
    if node.op in ("mul", "div"):
        return _Part(apply(node.op, a.formula, b.formula), a.power + (b.power if node.op == "mul" else -b.power))
    if (exponent := integer_exponent(node)) is not None:
        return _Part(a.formula**exponent, a.power * exponent)
    if node.op in ("add", "sub"):
        shared = min(a.power, b.power)
        return _Part(apply(node.op, *(_Part(one.formula, one.power - shared).whole for one in args)), shared)
    return _Part(apply(node.op, *(arg.whole for arg in args)))


def _harmonic(node: Expr) -> _Part | None:
    """sin, cos or tan of kθ + φ, with k whole and φ constant, by de Moivre's formula."""
    if node.op not in ("sin", "cos", "tan"):
        return None
    (slope,), (phase,) = differentiate(node.args, Y), substitute(node.args, {Y: ZERO})
    order = abs(slope.value)
    if slope.op != "const" or not order.is_integer() or not 0 < order <= _HIGHEST_HARMONIC or phase.varies:
        return None
    real, imaginary, up = apply("cos", phase), apply("sin", phase), Y if slope.value > 0 else -Y
    for _ in range(int(order)):
        real, imaginary = real * X - imaginary * up, real * up + imaginary * X
    if node.op == "tan":
        return _Part(imaginary / real)
    return _Part(imaginary if node.op == "sin" else real, -int(order))
