"""Two equations with the same roots as a given pair, which bisection finds easier.

Where one term dominates both equations, as a reaction does far out, their zero sets run side by side for ever, and
intervals cannot part them. A combination without that term can.
"""

from collections import Counter
from functools import lru_cache

from dynamics.model.expression import ONE, ZERO, Expr, X, Y, in_order, integer_exponent, substitute
from dynamics.model.structure import Rates, only_root

_Product = frozenset[tuple[Expr, int]]  # factors that vary, with their powers
_Terms = dict[_Product, Expr]  # with their coefficients

_LARGEST = 300  # operations, since a sum is taken apart as a tree
_MOST_TERMS = 30  # a longer expansion would be harder to bound than the formula as written
_LINEAR: tuple[_Product, ...] = (frozenset(), frozenset({(X, 1)}), frozenset({(Y, 1)}))


@lru_cache(maxsize=256)
def easier_pair(pair: Rates) -> Rates:
    for line, other in (pair, pair[::-1]):
        if _is_polynomial(other) and (replacements := _solved(line)):
            (on_line,) = substitute([other], replacements)
            return pair if on_line is ZERO else (line, on_line)
    nodes = in_order(pair)
    if len(nodes) > _LARGEST:
        return pair
    (shorter, first), (_, second) = sorted(((rate, _terms_of(rate)) for rate in pair), key=lambda item: len(item[1]))
    shared = [product for product in first if product in second and product not in _LINEAR]
    if not shared:
        return pair
    gone = max(shared, key=lambda product: sum(power for _, power in product))
    combination = ZERO
    for product in (product for product in first | second if product != gone):
        coefficient = second[gone] * first.get(product, ZERO) - first[gone] * second.get(product, ZERO)
        combination += coefficient * _written_out(product, nodes)
    return (shorter, combination) if combination.varies else pair


def _solved(equation: Expr) -> dict[Expr, Expr]:
    """What follows from it, if it only gives one variable a value."""
    for variable in (X, Y) if _is_polynomial(equation) else ():
        if (value := only_root(equation, variable)) is not None:
            return {variable: value, equation: ZERO}
    return {}


def _is_polynomial(expression: Expr) -> bool:
    return all(
        node.op in ("symbol", "add", "sub", "neg", "mul")
        or (node.op == "div" and not node.args[1].varies)
        or (integer_exponent(node) or 0) > 0
        for node in in_order([expression])
        if node.varies
    )


def _terms_of(expression: Expr) -> _Terms:
    terms: dict[Expr, _Terms] = {}
    for node in in_order([expression]):
        found = _from_arguments(node, terms) if node.varies else {frozenset(): node}
        terms[node] = found if found and len(found) <= _MOST_TERMS else {frozenset({(node, 1)}): ONE}
    return terms[expression]


def _from_arguments(node: Expr, terms: dict[Expr, _Terms]) -> _Terms | None:
    if not node.args:
        return None
    first, last = node.args[0], node.args[-1]
    left, right = terms[first], terms[last]
    if node.op == "neg":
        return {product: -coefficient for product, coefficient in left.items()}
    if node.op in ("add", "sub"):
        sign = 1 if node.op == "add" else -1
        return {product: left.get(product, ZERO) + sign * right.get(product, ZERO) for product in left | right}
    if node.op in ("mul", "div") and not last.varies:
        return {product: part * last if node.op == "mul" else part / last for product, part in left.items()}
    if node.op == "mul" and not first.varies:
        return {product: first * part for product, part in right.items()}
    if (exponent := integer_exponent(node)) is not None:
        return _power(_as_one_term(first, left), exponent)
    if node.op == "div":
        return _times(_opened(first, left), _power(_as_one_term(last, right), -1))
    return _times(_opened(first, left), _opened(last, right)) if node.op == "mul" else None


def _opened(node: Expr, terms: _Terms) -> _Terms:
    """A linear sum stays one factor."""
    return _power(_as_one_term(node, terms), 1) if all(product in _LINEAR for product in terms) else terms


def _power(term: tuple[dict[Expr, int], Expr], exponent: int) -> _Terms:
    powers, coefficient = term
    return {frozenset((factor, power * exponent) for factor, power in powers.items()): coefficient**exponent}


def _times(left: _Terms, right: _Terms) -> _Terms:
    terms: _Terms = {}
    for first, first_coefficient in left.items():
        for second, second_coefficient in right.items():
            powers = Counter(dict(first))
            powers.update(dict(second))
            product = frozenset(item for item in powers.items() if item[1])
            terms[product] = terms.get(product, ZERO) + first_coefficient * second_coefficient
    return terms


def _as_one_term(node: Expr, terms: _Terms) -> tuple[dict[Expr, int], Expr]:
    if len(terms) > 1:
        coefficient = ONE
        while node.op == "neg" or (node.op in ("mul", "div") and not all(arg.varies for arg in node.args)):
            inner = next(arg for arg in node.args if arg.varies)
            coefficient, node = coefficient * substitute([node], {inner: ONE})[0], inner
        return {node: 1}, coefficient
    ((product, coefficient),) = terms.items()
    return dict(product), coefficient


def _written_out(product: _Product, nodes: list[Expr]) -> Expr:
    """In the order of the nodes, since that of a set would change the rounding from run to run."""
    result = ONE
    for factor, power in sorted(product, key=lambda item: nodes.index(item[0])):
        result *= factor**power
    return result
