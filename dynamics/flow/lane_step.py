"""One explicit step of many orbits at once, in vector instructions. Each orbit has a *lane*: a column of a table.

A single orbit leaves the processor mostly idle, since every stage waits for the one before it.
"""

from functools import lru_cache

from dynamics.arrays import Floats, Ints
from dynamics.flow.assembly import Body, machine_code
from dynamics.flow.dop853 import END, ERROR_3, ERROR_5, WEIGHTS
from dynamics.flow.native import native_field
from dynamics.model.derivative import with_jacobian
from dynamics.model.expression import Expr, X, Y

LANES = 16  # orbits side by side, which fill a few vector registers

# The rows of the table. The step reads the first three, and the rates of stage 0.
OLD_X, OLD_Y, LENGTH, NEW_X, NEW_Y, DIVERGENCE = range(6)  # the divergence is that at the new point
FIFTH_X, FIFTH_Y, THIRD_X, THIRD_Y = range(6, 10)  # the estimates of the error, of those orders
RATE_X = 10  # a row for each stage, from this one on
RATE_Y = RATE_X + END + 1
ROWS = RATE_Y + END + 1


@lru_cache(maxsize=16)
def lane_step(rates: tuple[Expr, Expr]) -> Ints:
    """The address of the step comes first. It is called as `array_functions` are, with the table for its results."""
    native, declarations = native_field(rates), set[str]()
    a, _, _, d = with_jacobian(rates)[2:]
    functions = {"step": _step()}
    for name, roots in (("rates", rates), ("rates_and_divergence", (*rates, a + d))):
        body = Body(native.slots, declarations, lanes=LANES)
        f, g, *divergence = body.compute_all(roots, {X: body.load("%table", NEW_X), Y: body.load("%table", NEW_Y)})
        body.store(f, "%stage", RATE_X)
        body.store(g, "%stage", RATE_Y)
        for value in divergence:
            body.store(value, "%table", DIVERGENCE)
        head = f"define void @{name}(ptr %table, ptr noalias %slots, ptr %stage) {{"
        functions[name] = "\n".join([head, *body.lines, "ret void", "}"])
    return machine_code(functions, declarations, native.size)


def _step() -> str:
    body = Body((), set(), lanes=LANES)
    for stage in range(1, END + 1):
        for old, new, rate in ((OLD_X, NEW_X, RATE_X), (OLD_Y, NEW_Y, RATE_Y)):
            change = body.arithmetic("mul", body.load("%table", LENGTH), _weighted(body, WEIGHTS[stage, :stage], rate))
            body.store(body.arithmetic("add", body.load("%table", old), change), "%table", new)
        shifted = body.emit(f"getelementptr {body.number}, ptr %table, i64 {stage}")
        callee = "rates_and_divergence" if stage == END else "rates"
        body.lines.append(f"call void @{callee}(ptr %table, ptr %slots, ptr {shifted})")
    for weights, row_x, row_y in ((ERROR_5, FIFTH_X, FIFTH_Y), (ERROR_3, THIRD_X, THIRD_Y)):
        body.store(_weighted(body, weights, RATE_X), "%table", row_x)
        body.store(_weighted(body, weights, RATE_Y), "%table", row_y)
    return "\n".join(["define void @step(ptr %unused, ptr %slots, ptr %table) {", *body.lines, "ret void", "}"])


def _weighted(body: Body, weights: Floats, first_row: int) -> str:
    total = None
    for stage, weight in enumerate(weights.tolist()):
        if weight:
            term = body.arithmetic("mul", body.constant(weight), body.load("%table", first_row + stage))
            total = body.arithmetic("add", total, term) if total else term
    assert total
    return total
