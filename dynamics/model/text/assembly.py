"""From a system as read to a Model: solve for the derivatives, and make a slider of every free name."""

import math
from collections.abc import Iterable

from dynamics.model import limits
from dynamics.model.derivative import differentiate
from dynamics.model.expression import ZERO, Expr, Y, in_order, substitute
from dynamics.model.model import Model, Parameter
from dynamics.model.text.constants import constant_value
from dynamics.model.text.lowering import TOO_MANY_OPERATIONS, Lowering, rate_symbol
from dynamics.model.text.syntax import Misreading
from dynamics.model.text.system import Equation, System
from dynamics.model.text.tex import definition_tex, tex
from dynamics.model.text.vocabulary import TOO_MANY_PARAMETERS


def assemble(system: System, *, quadrant: bool) -> Model:
    lowering = Lowering(system)
    rates = _rates(system.equations, lowering)
    _checked_nodes(rates, system.equations[0])

    free = sorted(lowering.free, key=lowering.free.__getitem__)
    values = system.values | {name: "1" for name in free if name not in system.values}
    delay = lowering.delay
    if lowering.delay_value is not None:
        taken = {name.lower() for name in (*values, *system.definitions, *system.variables)}
        delay = next(name for i in range(len(taken) + 1) if (name := f"tau{i or ''}") not in taken)
        values[delay] = repr(lowering.delay_value).removesuffix(".0")
    if len(values) > limits.PARAMETERS:
        raise Misreading(TOO_MANY_PARAMETERS, 0)
    meanings = ({delay: "delay"} if delay else {}) | system.meanings
    parameters = tuple(
        Parameter(name, text, *_slider_range(constant_value(text), quadrant or name == delay), meanings.get(name, ""))
        for name, text in values.items()
    )

    lines = [(equation.left.at, f"{tex(equation.left)} = {tex(equation.right.bare)}") for equation in system.equations]
    lines += [(system.definitions[name].body.at, definition_tex(system.definitions[name])) for name in lowering.used]
    first, second = (system.start.get(name, 0.0) for name in system.variables)
    return Model(
        rates=rates,
        parameters=parameters,
        variables=system.variables,
        quadrant=quadrant,
        delay=delay,
        warnings=tuple(system.warnings),
        title="Your equations",
        tex=tuple(line for _, line in sorted(lines)),
        orbits=((first, second),) if system.start and not (quadrant and min(first, second) < 0) else (),
    )


def _checked_nodes(roots: Iterable[Expr], equation: Equation) -> list[Expr]:
    nodes = in_order(roots)
    if sum(bool(node.args) for node in nodes) > limits.OPERATIONS:
        raise Misreading(TOO_MANY_OPERATIONS, equation.left.at)
    return nodes


def _rates(equations: list[Equation], lowering: Lowering) -> tuple[Expr, Expr]:
    solved = [_solve(equation, lowering) for equation in equations]
    if len(solved) == 1:
        return Y, solved[0]
    # One equation may use the other's derivative, as in y' = x' - y.
    unknowns = [rate_symbol(equation.rate) for equation in equations]
    first = substitute(solved[:1], {unknowns[1]: solved[1]})[0]
    second = substitute(solved[1:], {unknowns[0]: solved[0]})[0]
    if not set(unknowns).isdisjoint(in_order([first, second])):
        message = "each equation uses the other's derivative. Solve them for the two derivatives first."
        raise Misreading(message, equations[1].left.at)
    return first, second


def _solve(equation: Equation, lowering: Lowering) -> Expr:
    left, right = lowering.expression(equation.left), lowering.expression(equation.right)
    unknown = rate_symbol(equation.rate)
    nodes = _checked_nodes([right], equation)
    if left is unknown and unknown not in nodes:
        return right
    nodes += _checked_nodes([left], equation)
    coefficient = differentiate([left - right], unknown)[0]
    jumps = (node.args for node in nodes if node.op in ("less", "floor"))
    if coefficient is ZERO or unknown in in_order([coefficient, *(arg for args in jumps for arg in args)]):
        raise Misreading(
            f"this cannot be solved for {equation.rate}. Write it as {equation.rate} = …", equation.left.at
        )
    return substitute([right - left], {unknown: ZERO})[0] / coefficient


def _slider_range(value: float, positive: bool) -> tuple[float, float]:
    """From zero to a round number about twice the value."""
    if not 1e-300 < abs(value) < 1e300:
        return min(value, 0.0 if positive else -1.0), max(value, 1.0)
    exponent = math.floor(math.log10(2 * abs(value)))
    end = next(end for step in (1, 2, 3, 5, 10, 20) if (end := float(f"{step}e{exponent}")) >= 2 * abs(value))
    return (0.0, end) if value > 0 else (-end, 0.0 if abs(value) > 1 else end)
