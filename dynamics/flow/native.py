"""A model's field as machine code, which the integrators call through a pointer.

LLVM takes a few milliseconds for a field, where specialising a numba kernel would take seconds.
"""

from collections.abc import Iterable, Sequence
from functools import lru_cache
from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic

from dynamics.arrays import Ints
from dynamics.flow.assembly import Body, machine_code
from dynamics.model.derivative import with_jacobian
from dynamics.model.expression import X_DELAYED, Y_DELAYED, Expr, X, Y, in_order

UNUSED_SLOT = -1  # of a parameter on which the field does not depend


class NativeField:
    """Two functions of (x, y, slots). `rates` gives (f, g, divergence) and `jacobian` gives its four entries.

    `slots` is an array with a value for each of `self.slots`. It starts with the delayed state.
    `addresses` has those of the two functions. That array owns the machine code, so whoever can call it keeps it alive.
    """

    def __init__(self, rates: tuple[Expr, Expr]) -> None:
        nodes = in_order(rates)
        symbols = [node for node in nodes if node.op == "symbol" and not node.varies]
        self.slots = (X_DELAYED, Y_DELAYED, *symbols)
        self.size = len(nodes)
        entries = with_jacobian(rates)[2:]
        declarations: set[str] = set()
        functions = [
            _function("rates", [*rates, entries[0] + entries[3]], self.slots, declarations),
            _function("jacobian", entries, self.slots, declarations),
        ]
        self.addresses = machine_code(dict(zip(("rates", "jacobian"), functions, strict=True)), declarations, self.size)

    def slots_of(self, symbols: Iterable[Expr | None]) -> Ints:
        return np.array([self.slots.index(one) if one in self.slots else UNUSED_SLOT for one in symbols], np.int64)


def array_functions(outputs: Sequence[Sequence[Expr]], state: Sequence[Expr], slots: Sequence[Expr]) -> Ints:
    """A function of three arrays for each list of outputs: the state, the slots, and room for its results.

    Products are not fused with sums, so that a·b − b·a is exactly zero.
    """
    declarations: set[str] = set()
    functions: dict[str, str] = {}
    for roots in outputs:
        body, value = Body(slots, declarations, flags=""), dict[Expr, str]()
        for node in in_order(roots):
            is_state = node.op == "symbol" and node in state
            value[node] = (
                body.load("%state", state.index(node))
                if is_state
                else body.compute(node, [value[arg] for arg in node.args])
            )
        for index, root in enumerate(roots):
            body.store(value[root], "%results", index)
        name = f"function{len(functions)}"
        head = f"define void @{name}(ptr noalias %state, ptr noalias %slots, ptr noalias %results) {{"
        functions[name] = "\n".join([head, *body.lines, "ret void", "}"])
    return machine_code(functions, declarations, max(len(in_order(roots)) for roots in outputs))


@lru_cache(maxsize=64)
def native_field(rates: tuple[Expr, Expr]) -> NativeField:
    return NativeField(rates)


def _function(name: str, roots: Sequence[Expr], slots: Sequence[Expr], declarations: set[str]) -> str:
    """The first two results return in registers, since the next stage of a step waits for them."""
    body = Body(slots, declarations)
    first, second, *rest = body.compute_all(roots, {X: "%x", Y: "%y"})
    for index, result in enumerate(rest):
        body.store(result, "%rest", index)
    pair = body.emit(f"insertvalue {{double, double}} undef, double {first}, 0")
    pair = body.emit(f"insertvalue {{double, double}} {pair}, double {second}, 1")
    head = f"define {{double, double}} @{name}(double %x, double %y, ptr noalias %slots, ptr noalias %rest) {{"
    return "\n".join([head, *body.lines, f"ret {{double, double}} {pair}", "}"])


def _caller(count: int) -> Any:
    """A kernel's way to call such a function, given its address and the address of the slots."""

    def typed(_: Any, function: Any, slots: Any, x: Any, y: Any) -> Any:
        result = types.UniTuple(types.float64, count)

        def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
            double = ir.DoubleType()
            pointer = double.as_pointer()
            kind = ir.FunctionType(ir.LiteralStructType([double, double]), [double, double, pointer, pointer])
            rest = cgutils.alloca_once(builder, double, size=count - 2)
            callee = builder.inttoptr(args[0], kind.as_pointer())
            pair = builder.call(callee, [args[2], args[3], builder.inttoptr(args[1], pointer), rest])
            values = [builder.extract_value(pair, 0), builder.extract_value(pair, 1)]
            values += [builder.load(cgutils.gep(builder, rest, index)) for index in range(count - 2)]
            return context.make_tuple(builder, result, values)

        return result(types.int64, types.int64, types.float64, types.float64), generate

    return intrinsic(typed)


@intrinsic
def call_on_arrays(_: Any, function: Any, state: Any, slots: Any, results: Any) -> Any:
    """A kernel's way to call one of `array_functions`, given its address."""

    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        arrays = zip(signature.args[1:], args[1:], strict=True)
        pointers = [context.make_array(kind)(context, builder, array).data for kind, array in arrays]
        kind = ir.FunctionType(ir.VoidType(), [pointer.type for pointer in pointers])
        builder.call(builder.inttoptr(args[0], kind.as_pointer()), pointers)
        return context.get_dummy_value()

    return types.none(types.int64, state, slots, results), generate


call_rates = _caller(3)
call_jacobian = _caller(4)
