"""Expressions as a list of register operations, which one compiled loop evaluates for any model."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from dynamics.arrays import Floats, Ints
from dynamics.kernel import inner_kernel, kernel
from dynamics.model.expression import Expr, in_order, integer_exponent

OPCODES = (
    *("add", "sub", "mul", "div", "neg", "whole power", "pow", "less", "select", "exp", "log", "sqrt"),
    *("sin", "cos", "tan", "sinh", "cosh", "tanh", "asin", "acos", "atan", "erf", "abs", "floor"),
)
ADD, SUB, MUL, DIV, NEG, WHOLE_POWER, POW, LESS, SELECT, EXP, LOG, SQRT = range(12)
SIN, COS, TAN, SINH, COSH, TANH, ASIN, ACOS, ATAN, ERF, ABS, FLOOR = range(12, 24)

_BLOCK = 128  # points; the registers of a usual field then fit the first cache
_SQUARE = 2.0  # the power that is a plain product


class Tape(NamedTuple):
    """The registers hold the unknowns, the other leaves, and then one result for each row of `code`.

    A row is an opcode and three argument registers, of which the unused repeat the first.
    Rows before `first_varying` ignore the unknowns.
    A tape is scratch space, so each thread binds its own.
    """

    code: Ints
    registers: Floats
    outputs: Ints
    first_varying: int


@dataclass(frozen=True)
class _Program:
    tape: Tape
    parameters: tuple[Expr, ...]
    parameter_registers: Ints


def bind(roots: tuple[Expr, ...], unknowns: tuple[Expr, ...], values: Mapping[Expr, float]) -> Tape:
    """A tape for the roots as functions of the unknowns, with every other symbol taken from `values`."""
    program = _assemble(roots, unknowns)
    code, registers, outputs, first_varying = program.tape
    registers = registers.copy()
    registers[program.parameter_registers] = [values[name] for name in program.parameters]
    run_rows(code, registers, 0)
    return Tape(code, registers, outputs, first_varying)


@lru_cache(maxsize=512)
def _assemble(roots: tuple[Expr, ...], unknowns: tuple[Expr, ...]) -> _Program:
    nodes = in_order(roots)
    varying = set(unknowns)
    for node in nodes:
        if not varying.isdisjoint(node.args):
            varying.add(node)
    leaves = [*unknowns, *(node for node in nodes if not node.args and node not in varying)]
    fixed = [node for node in nodes if node.args and node not in varying]
    operations = fixed + [node for node in nodes if node.args and node in varying]
    place = {node: index for index, node in enumerate(leaves + operations)}
    rows = []
    for node in operations:
        op = "whole power" if integer_exponent(node) is not None else node.op
        first, *others = (place[arg] for arg in node.args)
        rows.append([OPCODES.index(op), first, *others, first, first][:4])
    parameters = tuple(node for node in leaves[len(unknowns) :] if node.op == "symbol")
    tape = Tape(
        np.array(rows, np.int64).reshape(-1, 4),
        np.array([node.value for node in place]),
        np.array([place[root] for root in roots], np.int64),
        len(fixed),
    )
    return _Program(tape, parameters, np.array([place[name] for name in parameters], np.int64))


@inner_kernel
def whole_power(base: float, exponent: int) -> float:
    result = 1.0
    for _ in range(abs(exponent)):
        result *= base
    return result if exponent >= 0 else 1.0 / result


@inner_kernel
def operate(op: int, a: float, b: float, c: float) -> float:
    """Every operation but the four of arithmetic, which the loops do themselves."""
    if op == NEG:
        return -a
    if op == WHOLE_POWER:
        return whole_power(a, int(b))
    if op == POW:
        return math.pow(a, b)
    if op == LESS:
        return 1.0 if a < b else 0.0
    if op == SELECT:
        return b if a != 0.0 else c
    return function_of(op, a)


@inner_kernel
def function_of(op: int, a: float) -> float:
    if op == EXP:
        return math.exp(a)
    if op == LOG:
        return math.log(a)
    if op == SQRT:
        return math.sqrt(a)
    if op == ERF:
        return math.erf(a)
    if op == ABS:
        return abs(a)
    return np.floor(a) if op == FLOOR else _trigonometric(op, a)


@inner_kernel
def _trigonometric(op: int, a: float) -> float:
    if op == SIN:
        return math.sin(a)
    if op == COS:
        return math.cos(a)
    if op == TAN:
        return math.tan(a)
    if op == SINH:
        return math.sinh(a)
    if op == COSH:
        return math.cosh(a)
    if op == TANH:
        return math.tanh(a)
    if op == ASIN:
        return math.asin(a)
    return math.acos(a) if op == ACOS else math.atan(a)


@kernel
def run_rows(code: Ints, registers: Floats, first_row: int) -> None:
    offset = len(registers) - len(code)
    for row in range(first_row, len(code)):
        op, a, b = code[row, 0], registers[np.uint64(code[row, 1])], registers[np.uint64(code[row, 2])]
        if op == MUL:
            result = a * b
        elif op == ADD:
            result = a + b
        elif op == SUB:
            result = a - b
        elif op == DIV:
            result = a / b
        else:
            result = operate(op, a, b, registers[code[row, 3]])
        registers[np.uint64(offset + row)] = result


@kernel
def values_at(tape: Tape, point: Floats) -> Floats:
    for index in range(len(point)):
        tape.registers[index] = point[index]
    run_rows(tape.code, tape.registers, tape.first_varying)
    values = np.empty(len(tape.outputs))
    for index in range(len(values)):
        values[index] = tape.registers[tape.outputs[index]]
    return values


@kernel
def values_over(tape: Tape, points: Floats) -> Floats:
    """`points[unknown, i]` gives `values[output, i]`. Each operation runs over a block, which vectorises."""
    code, count, block = tape.code, points.shape[1], _BLOCK
    offset = len(tape.registers) - len(code)
    values = np.empty((len(tape.outputs), count))
    work = np.empty((len(tape.registers), block))
    for register in range(offset + tape.first_varying):
        for i in range(block):
            work[register, i] = tape.registers[register]
    for start in range(0, count, block):
        size = min(block, count - start)
        for unknown in range(points.shape[0]):
            for i in range(size):
                work[unknown, i] = points[unknown, start + i]
        for row in range(tape.first_varying, len(code)):
            op, first, second, third = code[row, 0], work[code[row, 1]], work[code[row, 2]], work[code[row, 3]]
            _operate_on_block(op, first, second, third, work[offset + row], size)
        for output in range(len(tape.outputs)):
            for i in range(size):
                values[output, start + i] = work[tape.outputs[output], i]
    return values


@inner_kernel
def _operate_on_block(op: int, a: Floats, b: Floats, c: Floats, out: Floats, size: int) -> None:
    if op == MUL:
        for i in range(size):
            out[i] = a[i] * b[i]
    elif op == ADD or op == SUB:  # noqa: SIM109
        sign = 1.0 if op == ADD else -1.0
        for i in range(size):
            out[i] = a[i] + sign * b[i]
    elif op == DIV:
        for i in range(size):
            out[i] = a[i] / b[i]
    elif op == WHOLE_POWER and b[0] == _SQUARE:
        for i in range(size):
            out[i] = a[i] * a[i]
    else:
        for i in range(size):
            out[i] = operate(op, a[i], b[i], c[i])
