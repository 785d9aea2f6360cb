"""Compiling many small functions as one program.

Left to itself, Numba optimises each function and turns it into machine code, then does so again
inside every caller. That takes most of the time of compiling. It also leaves two copies of a
function, which may round differently: the process that compiled runs the first, and a process that
loads the cache runs the second. Here a part is only translated, and the whole is optimised once.
"""

from __future__ import annotations

from typing import Any

from llvmlite import binding as llvm
from numba.core.codegen import JITCodeLibrary
from numba.core.compiler import Compiler


class _PartLibrary(JITCodeLibrary):  # type: ignore[misc]
    _final_module: Any

    def _optimize_final_module(self) -> None:
        """Keep the code for the callers, and leave only the variables to be made into an object."""
        code = self._shared_module = self._final_module
        _set_linkage(code, "linkonce_odr")
        own = [str(each) for each in code.global_variables if each.linkage == llvm.Linkage.common]
        self._final_module = llvm.parse_assembly("\n".join(own))
        self._final_module.triple, self._final_module.data_layout = code.triple, code.data_layout


class _WholeLibrary(JITCodeLibrary):  # type: ignore[misc]
    counts_references = True

    def _optimize_final_module(self) -> None:
        """Make the parts private, so that no other program's copy can stand in for them."""
        code = self._final_module
        _set_linkage(code, "internal", was=llvm.Linkage.linkonce_odr)
        if self.counts_references:  # Numba's own passes remove most of that counting
            super()._optimize_final_module()
            return
        # Most loops have a few steps, so unrolled copies would only be more code to get through.
        tuning = llvm.create_pipeline_tuning_options(speed_level=3)
        tuning.loop_vectorization = True
        tuning.loop_unrolling = tuning.loop_interleaving = tuning.slp_vectorization = False
        builder = llvm.create_pass_builder(self.codegen._tm, tuning)
        builder.getModulePassManager().run(code, builder)


def _set_linkage(module: Any, linkage: str, was: Any = llvm.Linkage.external) -> None:
    for function in module.functions:
        if not function.is_declaration and function.linkage == was:
            function.linkage = linkage


class Whole(Compiler):  # type: ignore[misc]
    """Numba's `pipeline_class` for a function that Python calls."""

    library: Any = _WholeLibrary

    def compile_extra(self, function: Any) -> Any:
        self.state.flags.no_cfunc_wrapper = True
        self.state.library = self.library(self.state.targetctx.codegen(), function.__qualname__)
        self.state.library.counts_references = self.state.flags.nrt
        self.state.library.enable_object_caching()
        return super().compile_extra(function)


class Part(Whole):
    """For a function that only compiled code calls."""

    library = _PartLibrary


class PartOnDistinctArrays(Part):
    """For a part whose arguments never share memory that it writes to.

    Its loops then use vector instructions without first testing each pair of arrays for overlap.
    """

    def compile_extra(self, function: Any) -> Any:
        self.state.flags.noalias = True
        return super().compile_extra(function)
