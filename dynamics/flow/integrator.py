"""Calling a flow's integrator from another kernel. Its address says which: the ordinary one, or that for a delay."""

from collections.abc import Callable
from functools import cache
from typing import Any

import numba
import numpy as np

from dynamics.compiling.addresses import caller
from dynamics.flow.events import NO_SECTIONS, NO_TARGETS, Ending, Limits, Sections, Stop, Targets
from dynamics.flow.field import Flow
from dynamics.flow.steps import NO_STEPS, Steps
from dynamics.kernel import inner_kernel

_ANY_FLOW = Flow(np.empty(0, np.int64), 0, np.empty(0), *[0.0] * 10)  # type: ignore[arg-type]
_ANY_LIMITS = Limits(0.0, 0.0, 0.0, 0.0, 0.0, 0, 0, 0.0)
_ARGUMENTS = tuple(map(numba.typeof, (_ANY_FLOW, 0.0, 0.0, _ANY_LIMITS, NO_SECTIONS, NO_TARGETS, True)))
_RESULT = numba.typeof((Ending(Stop.RUNNING, 0, 0.0, 0.0, 0.0, 0.0, 0.0, 0), NO_STEPS))
_call = caller(_RESULT, *_ARGUMENTS)


@cache
def address_of(integrator: Callable[..., tuple[Ending, Steps]]) -> int:
    """Of a kernel with the arguments of `follow_orbit`. This loads it, or compiles it."""
    dispatcher: Any = integrator
    dispatcher.compile(_ARGUMENTS)
    compiled = dispatcher.overloads[_ARGUMENTS]
    if compiled.signature.return_type != _RESULT:
        raise TypeError(f"An integrator must return {_RESULT}, not {compiled.signature.return_type}.")
    return int(compiled.library.get_pointer_to_function(compiled.fndesc.llvm_func_name))


@inner_kernel
def follow_orbit(
    flow: Flow, x: float, y: float, limits: Limits, sections: Sections, targets: Targets, record: bool
) -> tuple[Ending, Steps]:
    return _call(flow.integrator, (flow, x, y, limits, sections, targets, record))
