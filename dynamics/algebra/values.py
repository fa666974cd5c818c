"""A parameter's value as a graph, so that 49/3 or 7/2 − 2√3 stays exact."""

from dynamics.algebra.messages import Graph, Step
from dynamics.model.text.constants import PLAIN_NUMBER, constant_formula
from dynamics.model.text.syntax import Node

_OPERATIONS = {"+": "add", "-": "sub", "/": "div"}  # any other sign multiplies
_NAMES = {"power": "pow", "neg": "neg"}


def value_graph(given: float | str) -> Graph:
    if not isinstance(given, str) or PLAIN_NUMBER.fullmatch(given):
        return (Step("const", value=float(given)),)
    steps: list[Step] = []

    def add(step: Step) -> int:
        steps.append(step)
        return len(steps) - 1

    def place_of(node: Node) -> int:
        args = tuple(map(place_of, node.args))
        if node.kind == "number":
            return add(Step("const", value=float(node.text)))
        if node.kind not in ("sum", "product", "fraction", "group"):
            return add(Step(_NAMES.get(node.kind, node.text), args))
        total = args[0]
        for sign, arg in zip(node.signs or "/", args[1:], strict=False):
            total = add(Step(_OPERATIONS.get(sign, "mul"), (total, arg)))
        return total

    place_of(constant_formula(given))
    return tuple(steps)
