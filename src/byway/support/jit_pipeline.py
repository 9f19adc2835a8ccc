"""Numba pipelines that optimise each kernel once, with all its steps.

Left to itself, Numba optimises every step and makes machine code of it, together with all that it
calls. The innermost steps are then compiled again for each level above them.
"""

from collections.abc import Callable
from types import SimpleNamespace
from typing import Any

from numba.core import codegen, compiler

_OWN = "_ZN5byway"  # how the names of this package's functions begin


class _StepLibrary(codegen.JITCodeLibrary):  # type: ignore[misc]
    """A step's code, which is only ever linked into kernels."""

    codegen = SimpleNamespace(set_env=lambda *_: None)

    def add_llvm_module(self, module: Any) -> None:
        # LLVM would inline even the largest step, to save passing its hundreds of arguments.
        for function in module.functions:
            if _is_own(function) and b"alwaysinline" not in b" ".join(function.attributes):
                function.add_function_attribute("noinline")
        super().add_llvm_module(module)

    def _optimize_final_module(self) -> None:
        """Leave it to the kernel."""

    def _finalize_final_module(self) -> None:
        self._finalized = True


class _KernelLibrary(codegen.JITCodeLibrary):  # type: ignore[misc]
    def _optimize_final_module(self) -> None:
        # LLVM drops the unused arguments of a private function, which are most of them.
        # An "internal" one would keep its symbol, and later code would call it with them all.
        for function in self._final_module.functions:
            if _is_own(function) and function.linkage.name == "linkonce_odr":
                function.linkage = "private"
        super()._optimize_final_module()


def _is_own(function: Any) -> bool:
    return bool(function.name.startswith(_OWN) and not function.is_declaration)


class StepCompiler(compiler.Compiler):  # type: ignore[misc]
    """The pipeline of a step."""

    library_class: type = _StepLibrary

    def compile_extra(self, function: Callable[..., Any]) -> Any:
        library = self.library_class(self.state.targetctx.codegen(), function.__qualname__)
        library.enable_object_caching()
        self.state.library = library
        return super().compile_extra(function)


class KernelCompiler(StepCompiler):
    """The pipeline of a kernel."""

    library_class = _KernelLibrary
