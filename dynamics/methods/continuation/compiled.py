"""The engine, compiled once for all equations. It reaches them through addresses."""

from collections.abc import Callable
from typing import Any, NamedTuple

from numba import types

from dynamics.arrays import Floats
from dynamics.compiling.addresses import address_of_copy, caller, function_address, stored_at
from dynamics.kernel import called_kernel, kernel
from dynamics.methods.continuation.engine import follow
from dynamics.methods.continuation.problem import Equations, Halt, Rules, Run

_VECTOR, _MATRIX = types.float64[::1], types.float64[:, ::1]
_EVALUATE = _VECTOR, types.int64, _VECTOR  # the result, and then the arguments
_DIFFERENTIATE = _MATRIX, types.int64, _VECTOR, _VECTOR


def _evaluate_for(kind: Any) -> Callable[[int, Floats], Floats]:
    return lambda address, u: stored_at(address, kind).evaluate(u)  # type: ignore[call-arg]


def _differentiate_for(kind: Any) -> Callable[[int, Floats, Floats], Floats]:
    return lambda address, u, values: stored_at(address, kind).differentiate(u, values)  # type: ignore[call-arg]


_address_of_evaluate = function_address(_evaluate_for, *_EVALUATE)
_address_of_differentiate = function_address(_differentiate_for, *_DIFFERENTIATE)
_call_evaluate, _call_differentiate = caller(*_EVALUATE), caller(*_DIFFERENTIATE)


class _Addressed(NamedTuple):
    """Equations of any type."""

    equations: int
    evaluate_at: int
    differentiate_at: int

    def evaluate(self, u: Floats) -> Floats:
        return _call_evaluate(self.evaluate_at, (self.equations, u))

    def differentiate(self, u: Floats, values: Floats) -> Floats:
        return _call_differentiate(self.differentiate_at, (self.equations, u, values))


@kernel
def _follow_addressed(equations: _Addressed, start: Floats, heading: Floats, rules: Rules) -> tuple[Run, Halt, float]:
    return follow(equations, start, heading, rules)


@called_kernel
def follow_compiled(equations: Equations, start: Floats, heading: Floats, rules: Rules) -> tuple[Run, Halt, float]:
    """The engine's `follow`, for a kernel to call with a NamedTuple."""
    place: int = address_of_copy(equations)  # type: ignore[call-arg]
    addressed = _Addressed(place, _address_of_evaluate(equations), _address_of_differentiate(equations))
    return _follow_addressed(addressed, start, heading, rules)
