"""Optimising each piece of code once.

Left to itself, numba optimises every function and turns it into machine code, together with copies of all that it
calls. A helper under six layers is so compiled seven times. Here only what Python can call is finished, and one such
kernel calls another by a symbol, with no copy.
"""

import contextlib
from collections.abc import Iterator
from functools import cache
from typing import Any

import llvmlite.binding as llvm
from llvmlite import ir
from numba.core.codegen import JITCodeLibrary
from numba.core.compiler import Compiler

SYMBOL_PREFIX = "separatrix."

# For closures, comprehensions, array expressions and inlining by numba, none of which a kernel should use
_IDLE_PASSES = ("inline_closure_likes", "inline_inlinables", "inline_overloads", "nopython_rewrites")


class LeanCompiler(Compiler):
    def define_pipelines(self) -> Any:
        (pipeline,) = super().define_pipelines()
        pipeline.passes = [(step, words) for step, words in pipeline.passes if step._name not in _IDLE_PASSES]
        return [pipeline]


class _Unfinished:
    """Stands for the code generator of a library that has no machine code, and so no variable to set."""

    def set_env(self, *_: object) -> None:
        pass


class _LazyLibrary(JITCodeLibrary):
    """Its modules are only linked, until someone asks for the address of a function."""

    _is_finished = False

    @property
    def codegen(self) -> Any:
        return self._codegen if self._is_finished else _Unfinished()

    def _optimize_functions(self, module: Any) -> None:
        """Lightly, since the whole is optimised later. numba also sets up its passes for each mere declaration."""
        module.data_layout = self._codegen._data_layout
        for function in module.functions:
            if not function.is_declaration:
                passes, builder = self._codegen._function_pass_manager(opt=1)
                passes.run(function, builder)

    def _optimize_final_module(self) -> None:
        pass

    def _finalize_final_module(self) -> None:
        if self._is_finished:
            super()._finalize_final_module()
        self._finalized = True

    def _set_compiled_object(self, machine_code: bytes) -> None:
        """It comes from the cache."""
        super()._set_compiled_object(machine_code)
        self._is_finished = True

    def get_pointer_to_function(self, name: str) -> int:
        self._ensure_finalized()
        if not self._is_finished:
            if name not in {function.name for function in self.get_defined_functions()}:
                return 0
            self._finish()
        return super().get_pointer_to_function(name)

    def _finish(self) -> None:
        # Copies stay private: numba's names for them are unique only within the process that compiled them.
        for function in self.get_defined_functions():
            if function.linkage == llvm.Linkage.linkonce_odr and function.name.startswith("_Z"):
                function.linkage = llvm.Linkage.internal
        super()._optimize_final_module()
        super()._finalize_final_module()
        self._is_finished = True


@contextlib.contextmanager
def finishing_lazily(target_context: Any) -> Iterator[None]:
    """Holds for what is compiled within it. The caller has numba's compiler lock."""
    generator = target_context.codegen()
    usual, generator._library_class = generator._library_class, _LazyLibrary
    try:
        yield
    finally:
        generator._library_class = usual


def symbols_called(compiled: Any) -> list[str]:
    return [one.name for one in compiled.library._final_module.functions if one.name.startswith(SYMBOL_PREFIX)]


def stored_form(compiled: Any) -> tuple[Any, ...]:
    """What numba would store, less its annotated source and its code for linking. Of that code only names are read."""
    names = compiled.target_context.create_module("names")
    for name in (compiled.fndesc.llvm_func_name, compiled.fndesc.llvm_cpython_wrapper_name):
        ir.IRBuilder(ir.Function(names, ir.FunctionType(ir.VoidType(), []), name).append_basic_block()).ret_void()
    compiled.library._shared_module = llvm.parse_assembly(str(names))
    return compiled._replace(type_annotation=None)._reduce()


def export(compiled: Any, symbol: str) -> None:
    """From now on, other kernels call this one by the symbol."""
    library, description = compiled.library, compiled.fndesc
    llvm.add_symbol(symbol, library.get_pointer_to_function(description.llvm_func_name))

    @cache
    def forwarder() -> Any:
        context = compiled.target_context
        module = context.create_module("forwarder")
        kind = context.call_conv.get_function_type(description.restype, description.argtypes)
        function = ir.Function(module, kind, description.llvm_func_name)
        function.linkage = "linkonce_odr"
        function.attributes.add("alwaysinline")
        builder = ir.IRBuilder(function.append_basic_block())
        builder.ret(builder.call(ir.Function(module, kind, symbol), function.args))
        return llvm.parse_assembly(str(module))

    library._get_module_for_linking = forwarder
