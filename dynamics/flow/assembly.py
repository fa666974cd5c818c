"""Expressions as LLVM assembly, and assembly as machine code."""

import ctypes
import struct
import weakref
from collections.abc import Mapping, Sequence
from functools import lru_cache
from typing import Any

import llvmlite.binding as llvm
import numpy as np
from numba.core.compiler_lock import global_compiler_lock

from dynamics.arrays import Ints
from dynamics.model.expression import Expr, in_order, integer_exponent

_ARITHMETIC = {"add": "fadd", "sub": "fsub", "mul": "fmul", "div": "fdiv"}
_INTRINSICS = {"abs": "llvm.fabs", "sqrt": "llvm.sqrt"}
_MAX_OPTIMISED_NODES = 1500  # LLVM's scheduling is superlinear in the size of a block


class Body:
    """The instructions of one function. With several `lanes`, each value is a vector of so many numbers."""

    def __init__(self, slots: Sequence[Expr], declarations: set[str], flags: str = "contract", lanes: int = 1) -> None:
        self.lines: list[str] = []
        self._flags, self._lanes = flags, lanes
        self.number, self._truth = (kind if lanes == 1 else f"<{lanes} x {kind}>" for kind in ("double", "i1"))
        self._slot_of = {slot: index for index, slot in enumerate(slots)}
        self._declarations = declarations

    def emit(self, instruction: str) -> str:
        register = f"%v{len(self.lines)}"
        self.lines.append(f"{register} = {instruction}")
        return register

    def load(self, array: str, index: int) -> str:
        address = self.emit(f"getelementptr {self.number}, ptr {array}, i64 {index}")
        return self.emit(f"load {self.number}, ptr {address}, align 8")

    def store(self, value: str, array: str, index: int) -> None:
        address = self.emit(f"getelementptr {self.number}, ptr {array}, i64 {index}")
        self.lines.append(f"store {self.number} {value}, ptr {address}, align 8")

    def constant(self, value: float) -> str:
        digits = "0x" + struct.pack(">d", value).hex()
        return digits if self._lanes == 1 else f"splat (double {digits})"

    def arithmetic(self, op: str, first: str, second: str) -> str:
        return self.emit(f"{_ARITHMETIC[op]} {self._flags} {self.number} {first}, {second}")

    def compute_all(self, roots: Sequence[Expr], known: Mapping[Expr, str]) -> list[str]:
        value = dict(known)
        for node in in_order(roots):
            if node not in value:
                value[node] = self.compute(node, [value[arg] for arg in node.args])
        return [value[root] for root in roots]

    def compute(self, node: Expr, args: list[str]) -> str:
        emit, number = self.emit, self.number
        if node.op == "const":
            return self.constant(node.value)
        if node.op == "symbol":
            return self._slot(self._slot_of[node])
        if node.op in _ARITHMETIC:
            return self.arithmetic(node.op, *args)
        if node.op == "neg":
            return emit(f"fneg {number} {args[0]}")
        if node.op == "less":
            is_less = emit(f"fcmp olt {number} {', '.join(args)}")
            return emit(f"uitofp {self._truth} {is_less} to {number}")
        if node.op == "select":
            condition, chosen, otherwise = args
            holds = emit(f"fcmp une {number} {condition}, zeroinitializer")
            return emit(f"select {self._truth} {holds}, {number} {chosen}, {number} {otherwise}")
        if (exponent := integer_exponent(node)) is not None:
            return self._whole_power(args[0], exponent)
        if node.op in _INTRINSICS:
            operand = f"v{self._lanes}f64" if self._lanes > 1 else "f64"
            return self._call(f"{_INTRINSICS[node.op]}.{operand}", number, args)
        return self._call(node.op, number, args) if self._lanes == 1 else self._call_for_each_lane(node.op, args)

    def _slot(self, index: int) -> str:
        """It is the same in every lane."""
        value = self.emit(f"load double, ptr {self.emit(f'getelementptr double, ptr %slots, i64 {index}')}")
        if self._lanes == 1:
            return value
        first = self.emit(f"insertelement {self.number} poison, double {value}, i32 0")
        mask = f"<{self._lanes} x i32> zeroinitializer"
        return self.emit(f"shufflevector {self.number} {first}, {self.number} poison, {mask}")

    def _call(self, callee: str, kind: str, args: list[str]) -> str:
        self._declarations.add(f"declare {kind} @{callee}({', '.join([kind] * len(args))})")
        return self.emit(f"call {kind} @{callee}({', '.join(f'{kind} {arg}' for arg in args)})")

    def _call_for_each_lane(self, callee: str, args: list[str]) -> str:
        """The C library has no functions of vectors."""
        result = "poison"
        for lane in range(self._lanes):
            own = [self.emit(f"extractelement {self.number} {arg}, i32 {lane}") for arg in args]
            value = self._call(callee, "double", own)
            result = self.emit(f"insertelement {self.number} {result}, double {value}, i32 {lane}")
        return result

    def _whole_power(self, base: str, exponent: int) -> str:
        """By repeated squaring."""
        result = base
        for bit in f"{abs(exponent):b}"[1:]:
            result = self.emit(f"fmul {self.number} {result}, {result}")
            if bit == "1":
                result = self.emit(f"fmul {self.number} {result}, {base}")
        return self.emit(f"fdiv {self.number} {self.constant(1.0)}, {result}") if exponent < 0 else result


def machine_code(functions: Mapping[str, str], declarations: set[str], size: int) -> Ints:
    """The address of each function, in an array that owns the machine code."""
    features = _host_features()
    with global_compiler_lock:
        context = llvm.create_context()
        module = llvm.parse_assembly("\n".join([*sorted(declarations), *functions.values()]), context)
        machine = llvm.Target.from_default_triple().create_target_machine(
            cpu=llvm.get_host_cpu_name(), features=features, opt=1 if size <= _MAX_OPTIMISED_NODES else 0, jit=True
        )
        engine = llvm.create_mcjit_compiler(module, machine)
        engine.finalize_object()
        owner = (ctypes.c_int64 * len(functions))(*map(engine.get_function_address, functions))
    weakref.finalize(owner, _release, engine, context).atexit = False
    return np.ctypeslib.as_array(owner)


def _release(engine: Any, context: Any) -> None:
    engine.close()
    context.close()


@lru_cache(maxsize=1)
def _host_features() -> str:
    llvm.initialize_native_target()
    llvm.initialize_native_asmprinter()
    if hasattr(ctypes, "WinDLL"):  # only POSIX exposes the C library's functions to the JIT by itself
        llvm.load_library_permanently("ucrtbase.dll")
    try:
        return str(llvm.get_host_cpu_features().flatten())
    except RuntimeError:
        return ""
