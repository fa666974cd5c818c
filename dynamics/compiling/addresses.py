"""Calls through an address, so that a kernel is compiled once for callees of many types."""

from collections.abc import Callable
from typing import Any

from numba import types
from numba.core import cgutils
from numba.core.imputils import impl_ret_borrowed
from numba.extending import intrinsic


def caller(result: Any, *arguments: Any) -> Any:
    """What a kernel calls with the address of a compiled function of these types, and a tuple of its arguments."""

    def generate(context: Any, builder: Any, _: Any, values: Any) -> Any:
        convention = context.call_conv
        callee = builder.inttoptr(values[0], convention.get_function_type(result, arguments).as_pointer())
        given = cgutils.unpack_tuple(builder, values[1])
        status, returned = convention.call_function(builder, callee, result, arguments, given)
        with cgutils.if_unlikely(builder, status.is_error):
            convention.return_status_propagate(builder, status)
        return returned

    return intrinsic(lambda _, address, given: (result(types.int64, types.Tuple(arguments)), generate))


@intrinsic
def address_of_copy(_: Any, value: Any) -> Any:
    """It holds until the kernel that calls this returns. That kernel must have `value` as an argument."""

    def generate(context: Any, builder: Any, _: Any, values: Any) -> Any:
        return builder.ptrtoint(cgutils.alloca_once_value(builder, values[0]), context.get_value_type(types.int64))

    return types.int64(value), generate


@intrinsic
def stored_at(_: Any, address: Any, kind: Any) -> Any:
    """The value behind an `address_of_copy`, given its type."""

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        pointer = builder.inttoptr(values[0], context.get_value_type(signature.return_type).as_pointer())
        return impl_ret_borrowed(context, builder, signature.return_type, builder.load(pointer))

    return kind.instance_type(types.int64, kind), generate


def function_address(function_for: Callable[[Any], Callable[..., Any]], result: Any, *arguments: Any) -> Any:
    """What a kernel calls with a value, for the address of the function that `function_for` gives for its type."""

    def generate(context: Any, builder: Any, signature: Any, _: Any) -> Any:
        compiled = context.compile_subroutine(builder, function_for(signature.args[0]), result(*arguments))
        function = context.declare_function(builder.module, compiled.fndesc)
        return builder.ptrtoint(function, context.get_value_type(types.int64))

    return intrinsic(lambda _, value: (types.int64(value), generate))
