"""A random model, and its text in each language, with no bracket that the language does not need."""

import math
from typing import NamedTuple

from hypothesis import strategies as st

VALUES = {"x": 0.7, "y": 1.9, "a": 0.25, "e": 1.5, "kx": 3.0}
SUM, PRODUCT, SIGN, POWER, ATOM = range(5)
FUNCTIONS = {"sin": math.sin, "tanh": math.tanh, "abs": abs}


def _longer(trees):
    return st.one_of(
        st.tuples(st.sampled_from("+-*"), trees, trees),
        st.tuples(st.just("/"), trees, st.sampled_from([*VALUES, ("^", "y", "2"), ("*", "a", "x")])),
        st.tuples(st.just("^"), trees, st.sampled_from("23")),
        st.tuples(st.just("^"), st.sampled_from(list(VALUES)), st.sampled_from([("neg", "a"), ("^", "a", "2")])),
        st.tuples(st.sampled_from(["neg", *FUNCTIONS]), trees),
    )


TREES = st.recursive(st.sampled_from([*VALUES, "2", "0.5"]), _longer, max_leaves=9)


def value_of(tree):
    if isinstance(tree, str):
        return VALUES.get(tree) or float(tree)
    sign, (first, *rest) = tree[0], [value_of(part) for part in tree[1:]]
    if not rest:
        return -first if sign == "neg" else FUNCTIONS[sign](first)
    return {"+": float.__add__, "-": float.__sub__, "*": float.__mul__, "/": float.__truediv__, "^": pow}[sign](
        first, *rest
    )


class Dialect(NamedTuple):
    script: str
    signs: dict = {}  # noqa: RUF012
    names: dict = {}  # noqa: RUF012
    call: str = "{}({})"
    powers_from_left: bool = False

    def text(self, tree, least=SUM):
        own, rank = self._ranked(tree)
        return own if rank >= least else f"({own})"

    def _ranked(self, tree):
        if isinstance(tree, str):
            return self.names.get(tree, tree), ATOM
        sign, first, *rest = tree
        if sign == "neg":
            return "-" + self.text(first, POWER), SIGN
        if not rest:
            return self.call.format(self.names.get(sign, sign), self.text(first)), ATOM
        if sign == "^":
            left, right = (POWER, ATOM) if self.powers_from_left else (ATOM, SIGN)
            return self.text(first, left) + self.signs.get(sign, sign) + self.text(rest[0], right), POWER
        rank = SUM if sign in "+-" else PRODUCT
        written = self.signs.get(sign, f" {sign} ")
        return self.text(first, rank) + written + self.text(rest[0], rank + 1 if written != " " else POWER), rank

    def whole(self, first, second):
        return self.script.replace("FIRST", self.text(first)).replace("SECOND", self.text(second))


DIALECTS = {
    "Python": Dialect(
        "a, e = 0.25, 1.5\ndef f(t, z, kx):\n    x, y = z\n    return [FIRST, SECOND]\n"
        "solve_ivp(f, (0, 9), [1, 2], args=(3,))",
        {"^": "**"},
        {"sin": "np.sin", "tanh": "math.tanh"},
    ),
    "MATLAB": Dialect(
        "p = [0.25 1.5 3];\node45(@(t, u) f(t, u, p), [0 9], [1; 2]);\nfunction du = f(t, u, p)\n"
        "a = p(1); e = p(2); kx = p(3); du = zeros(2, 1);\ndu(1) = FIRST;\ndu(2) = SECOND;\nend",
        {"^": ".^", "/": "./"},
        {"x": "u(1)", "y": "u(2)"},
        powers_from_left=True,
    ),
    "Julia": Dialect(
        "function f!(du, u, p, t)\n  x, y = u\n  a, e, kx = p\n  du[1] = FIRST\n  du[2] = SECOND\nend\n"
        "prob = ODEProblem(f!, [1.0, 2.0], (0.0, 9.0), (0.25, 1.5, 3))"
    ),
    "R": Dialect(
        "f <- function(t, s, p) with(as.list(c(s, p)), {\n  dx <- FIRST\n  list(c(dx, SECOND))\n})\n"
        "ode(c(x = 1, y = 2), seq(0, 9, 0.1), f, c(a = 0.25, e = 1.5, kx = 3))"
    ),
    "Mathematica": Dialect(
        "a = 0.25; e = 1.5;\n"
        "NDSolve[{x'[t] == FIRST, y'[t] == SECOND, x[0] == 1, y[0] == 2} /. kx -> 3, {x, y}, {t, 0, 9}]",
        {"*": " "},
        {"x": "x[t]", "y": "y[t]", "sin": "Sin", "tanh": "Tanh", "abs": "Abs"},
        "{}[{}]",
    ),
}
