"""From a system as read to a Model: solve for the derivatives, and make a slider of every free name."""

from collections.abc import Iterable
from graphlib import CycleError, TopologicalSorter

from dynamics.model import limits
from dynamics.model.derivative import differentiate
from dynamics.model.expression import TIME, ZERO, Expr, in_order, state_symbols, substitute, symbol
from dynamics.model.model import Model, Parameter, Reset, with_resets
from dynamics.model.shapes.drawn import drawn_model
from dynamics.model.shapes.shape import Shape, Written
from dynamics.model.text.constants import constant_value, slider_range
from dynamics.model.text.lowering import TOO_MANY_OPERATIONS, Lowering, rate_symbol
from dynamics.model.text.syntax import Misreading
from dynamics.model.text.system import Equation, Rule, System
from dynamics.model.text.tex import definition_tex, rule_tex, tex
from dynamics.model.text.vocabulary import TOO_MANY_PARAMETERS

_MOST_NAMED = 8  # in a warning


def assemble(system: System, shape: Shape) -> Model:
    lowering = Lowering(system)
    rates = _rates(system, lowering)
    resets = tuple(_reset(rule, system, lowering) for rule in system.rules)
    _checked_nodes(with_resets(rates, resets), system.equations[0])

    free = sorted(lowering.free, key=lowering.free.__getitem__)
    values = system.values | {name: "1" for name in free if name not in system.values}
    delay = lowering.delay
    if lowering.delay_value is not None:
        taken = {name.lower() for name in (*values, *system.definitions, *system.variables)}
        delay = next(name for i in range(len(taken) + 1) if (name := f"tau{i or ''}") not in taken)
        values[delay] = repr(lowering.delay_value).removesuffix(".0")
    if delay and lowering.time_at is not None:
        raise Misreading("forcing, or any use of the time t, cannot be combined with a delay.", lowering.time_at)
    if delay and resets:
        raise Misreading("a reset cannot be combined with a delay.", system.rules[0].condition.at)
    if len(values) > limits.PARAMETERS:
        raise Misreading(TOO_MANY_PARAMETERS, 0)
    meanings = ({delay: "delay"} if delay else {}) | system.meanings
    parameters = tuple(
        Parameter(
            name, text, *slider_range(constant_value(text), shape.quadrant or name == delay), meanings.get(name, "")
        )
        for name, text in values.items()
    )

    lines = [(equation.left.at, f"{tex(equation.left)} = {tex(equation.right.bare)}") for equation in system.equations]
    lines += [(system.definitions[name].body.at, definition_tex(system.definitions[name])) for name in lowering.used]
    lines += [(rule.condition.at, rule_tex(rule)) for rule in system.rules]
    quantities = _quantities(system, lowering, {TIME, *state_symbols(len(rates)), *map(symbol, values)})
    warnings = list(system.warnings)
    if lost := [name for name in system.asked_for if name not in quantities]:
        names = [*lost[:_MOST_NAMED], "others"] if len(lost) > _MOST_NAMED else lost
        warnings.append(f"The time series does not offer {', '.join(names)}, which could not be read.")
    base = Model(
        rates=(ZERO, ZERO),
        parameters=parameters,
        delay=delay,
        warnings=tuple(warnings),
        title="Your equations",
        tex=tuple(line for _, line in sorted(lines)),
        ignores_case=system.ignores_case,
        quantities={name: one for name, one in quantities.items() if one.varies or TIME in in_order([one])},
    )
    written = Written(system.variables, rates, system.start, parameters, system.ignores_case, resets)
    return drawn_model(written, shape, system.folds, base)


def _checked_nodes(roots: Iterable[Expr], equation: Equation) -> list[Expr]:
    nodes = in_order(roots)
    if sum(bool(node.args) for node in nodes) > limits.OPERATIONS:
        raise Misreading(TOO_MANY_OPERATIONS, equation.left.at)
    return nodes


def _rates(system: System, lowering: Lowering) -> tuple[Expr, ...]:
    """One for each variable. One equation may use another's derivative, as in y' = x' - y."""
    solved = {rate_symbol(equation.rate): _solve(equation, lowering) for equation in system.equations}
    uses = {unknown: solved.keys() & set(in_order([rate])) for unknown, rate in solved.items()}
    try:
        for unknown in TopologicalSorter(uses).static_order():
            (solved[unknown],) = substitute([solved[unknown]], {other: solved[other] for other in uses[unknown]})
    except CycleError:
        message = "each equation uses the other's derivative. Solve them for the derivatives first."
        raise Misreading(message, system.equations[-1].left.at) from None
    states = dict(zip(system.variables, state_symbols(len(system.variables)), strict=True))
    return tuple(states.get(f"{name}'") or solved[rate_symbol(f"{name}'")] for name in system.variables)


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


def _reset(rule: Rule, system: System, lowering: Lowering) -> Reset:
    comparison, states = rule.condition, state_symbols(len(system.variables))
    if comparison.kind != "compare" or comparison.signs not in (("<",), ("<=",), (">",), (">=",)):
        raise Misreading("a reset needs one comparison with < or >, as in: when v >= 30: v = c.", comparison.at)
    left, right = map(lowering.expression, comparison.args)
    condition, values = left - right if ">" in comparison.signs[0] else right - left, dict[Expr, Expr]()
    for name, formula in rule.assignments.items():
        (value,) = substitute([lowering.expression(formula)], values if rule.is_in_turn else {})
        values[states[system.variables.index(name)]] = value
    nodes = set(in_order([condition]))
    if any(node.name.startswith("@rate") for node in in_order([condition, *values.values()])):
        raise Misreading("a reset cannot use a derivative that is no variable. Write its formula.", comparison.at)
    if not condition.varies and TIME not in nodes:
        raise Misreading("this condition has no variable and no t in it, so it never changes.", comparison.at)
    is_wall = not rule.is_in_turn and TIME not in nodes and not nodes.isdisjoint(values)
    return Reset(condition, tuple(values.get(state, state) for state in states), is_wall)


def _quantities(system: System, lowering: Lowering, known: set[Expr]) -> dict[str, Expr]:
    """Those that depend on these symbols alone. One that cannot be read is left out, and spoils nothing else."""
    found, operations = {}, 0
    for name, formula in list(system.quantities.items())[: limits.QUANTITIES]:
        try:
            lowering.define([formula])
            quantity = lowering.expression(formula)
        except Misreading:
            continue
        nodes = in_order([quantity])
        operations += len(nodes)
        if operations > limits.OPERATIONS:
            break
        if known.issuperset(node for node in nodes if node.op == "symbol"):
            found[name] = quantity
    return found
